from tests.helpers import TYPED, compilation, sentences


def test_a_coarse_inversion_has_fewer_goals_and_the_same_sentences(tmp_path):
    fine, coarse = (compilation(tmp_path, TYPED, is_coarse=flag) for flag in (False, True))
    assert len(coarse.inverted.goals) < len(fine.inverted.goals) / 3
    for compiled in (fine, coarse):
        assert sentences(compiled, "fn(x, fn(y, fn(z, v(x))))") == ["fun x fun y fun z x"]
        assert sentences(compiled, "fn(x, fn(y, fn(z, v(w))))") == []


def test_few_variants_of_a_goal_that_runs_away_are_tried(tmp_path):
    compiled = compilation(tmp_path, TYPED.replace("to(From, To)", "to(F, To)"))
    assert len(compiled.inverted.goals) < 50


def test_goals_that_differ_in_how_often_they_call_a_predicate_are_generalised_together(tmp_path):
    compiled = compilation(tmp_path, TYPED.replace("if(C, A, B)", "if(C, A, C)"))
    assert len(compiled.inverted.goals) < 250
