from lrgen.support import limits
from lrgen.tools.tuning import (
    ExampleSplit,
    Measurement,
    measure,
    measurements,
    recommend,
    sampled_examples,
    split_examples,
)
from tests.helpers import bundled

QUESTION = ("mod", ("sleep", "john"), "ynq")


def setting(lookahead, trained_on, size, discarded):
    return Measurement(lookahead, trained_on, 0, 0, size, 0, 1000, discarded)


def test_no_held_out_example_is_trained_on():
    assert split_examples(list("abacdbe")) == (["b", "c", "e"], ["a", "d"])


def test_measuring_stops_when_nothing_is_left_to_gain():
    found = list(measurements(bundled("basic"), ExampleSplit([QUESTION], [QUESTION])))
    assert [(row.lookahead, row.trained_on) for row in found] == [(0, 0), (0, 1), (1, 0), (2, 0)]
    assert [row.discarded > 0 for row in found] == [True, False, False, False]


def test_measuring_stops_at_a_limit(monkeypatch):
    compiled = bundled("compounds")
    monkeypatch.setattr(limits, "STATES", measure(compiled, 0, [], []).states)
    assert [row.lookahead for row in measurements(compiled, ExampleSplit([], []))] == [0]


def test_the_smallest_of_the_nearly_best_is_recommended():
    found = [setting(0, 0, 100, 300), setting(1, 0, 200, 5), setting(2, 0, 900, 0)]
    assert recommend(found).lookahead == 1


def test_training_on_a_sample_must_gain_much():
    small, large = ([setting(0, 0, 100, waste), setting(0, 9, 110, 0)] for waste in (30, 300))
    assert recommend(small).trained_on
    assert not recommend(small, is_sample=True).trained_on
    assert recommend(large, is_sample=True).trained_on


def test_the_current_setting_stays_unless_another_is_much_better():
    smallest = setting(1, 0, 100, 0)
    fine, large, wasteful = setting(2, 0, 110, 0), setting(2, 0, 200, 0), setting(0, 0, 90, 50)
    assert recommend([smallest, fine], fine) is fine
    assert recommend([smallest, large], large) is smallest
    assert recommend([smallest, wasteful], wasteful) is smallest


def test_training_must_earn_its_keep():
    assert not recommend([setting(0, 9, 190, 0), setting(1, 0, 200, 0)]).trained_on
    assert recommend([setting(0, 9, 100, 0), setting(1, 0, 200, 0)]).trained_on


def test_a_sample_that_is_dear_to_draw_is_cut_short(monkeypatch):
    monkeypatch.setattr("lrgen.tools.tuning._STEPS_TO_SAMPLE", 10_000)
    assert 0 < len(sampled_examples(bundled("agreement"))) < 100
