import pytest

from lrgen.diagnostics.explaining.explanation import explain
from tests.helpers import bundled, compilation, lf_of

OPEN = """
    s(f(X, Y)) --> list(X), name(Y).
    list([]) --> [].
    list([X|Xs]) --> name(X), list(Xs).
    name(猫) --> [neko].
    name(a) --> [a].
"""


def lines_of(compiled, text):
    return explain(compiled, lf_of(compiled, text)).split("\n")


@pytest.mark.parametrize(
    ("lf", "marks"),
    [
        ("f([a, b], a)", "      ^"),
        ("f([a | b], a)", "       ^"),
        ("f([猫], 犬)", "        ^^"),
        ("f([a], [a, a])", "       ^^^^^^"),
    ],
)
def test_the_marks_stand_under_the_fault(tmp_path, lf, marks):
    assert lines_of(compilation(tmp_path, OPEN), lf)[:2] == [lf, marks]


def test_of_a_deep_logical_form_the_part_around_the_fault_is_shown():
    lf = "mod(" * 2000 + "sleep(jon)" + ", today)" * 2000
    text, marks, *_ = lines_of(bundled("basic"), lf)
    assert text[marks.index("^") : len(marks)] == "jon"
    assert len(text) < 110


def test_a_deep_derivation_is_cut_short():
    lines = lines_of(bundled("basic"), "mod(" * 2000 + "sleep(john)" + ", today)" * 2000)
    assert any("deeper levels are left out" in line for line in lines)
    assert len(lines) < 300


def test_residual_rules_and_the_members_of_classes_have_their_own_lines():
    text = "\n".join(lines_of(bundled("agreement"), "not(sleep(lee))"))
    assert "agreement.dcg:21  do(sg) --> [does]." in text
    assert "agreement.dcg:25  name(lee) --> ['Lee']." in text
    assert "Kim" not in text


def test_other_sentences_are_counted_up_to_a_bound(tmp_path):
    compiled = compilation(tmp_path, "s(z) --> [].\ns(s(X)) --> ([a] ; [b]), s(X).")
    assert lines_of(compiled, "s(s(z))")[-1].startswith("There are 3 other sentences")
    many = lines_of(compiled, "s(" * 60 + "z" + ")" * 60)
    assert many[-1].startswith("There are more than 100 other sentences")


def test_the_entry_of_a_name_below_its_rule_s_functor_is_shown(tmp_path):
    grammar = compilation(tmp_path, "pn(name(kim)) --> ['Kim'].\npn(name(lee)) --> ['Lee'].\n")
    assert "pn(name(lee)) --> ['Lee']." in explain(grammar, ("name", "lee"))
