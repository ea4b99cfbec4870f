import pytest

from lrgen.support.errors import NoParse
from tests.helpers import bundled, compilation
from tests.parser.readings import readings


@pytest.mark.parametrize(
    ("name", "sentence", "cause"),
    [
        ("basic", "John slepps", "unknown word `slepps` after `John`; did you mean `sleeps`?"),
        ("basic", "John zzz", "unknown word `zzz` after `John`; expected `sleeps` or `sees`"),
        ("basic", "john sleeps", "`john` cannot come at the start; did you mean `John`?"),
        ("basic", "", "the sentence is empty; expected `John`, `Mary` or `Paris`"),
        (
            "basic",
            "John sees",
            "the sentence ends too soon, after `John sees`; expected `John`, `Mary` or `Paris`",
        ),
        (
            "arithmetic",
            "x y",
            "`y` cannot come after `x`; expected `*`, `+`, `-` or the end of the sentence",
        ),
        ("data", "Al orderd 2 lamps", "unknown word `orderd` after `Al`; did you mean `ordered`?"),
        ("characters", '<"x', '`x` cannot come after `<"`; expected `, ` or `>`'),
        (
            "commands",
            "swap the cup and the cup",
            "the words fit the rules, but every reading fails, one of them on the goal "
            r"`the(cup, any) \= the(cup, any)` (commands.dcg:9)",
        ),
        (
            "weather",
            "Rain are likely in Oslo today.",
            "`are` cannot come after `Rain`; expected `will`, `and`, `,` or `is`",
        ),
    ],
)
def test_a_failure_has_its_cause(name, sentence, cause):
    with pytest.raises(NoParse) as raised:
        readings(bundled(name), sentence)
    assert str(raised.value) == cause


@pytest.mark.parametrize(
    ("sentence", "cause"),
    [
        (
            "rain is expectd in Oslo",
            "unknown word `expectd` after `rain is`; did you mean `expected`?",
        ),
        ("new york wil rain", "unknown word `wil` after `new york`; did you mean `will`?"),
        ("New York zzz rain", "unknown word `zzz` after `New York`; expected `will`"),
        ("rain is will go", "`will` cannot come after `rain is`; expected `expected`"),
    ],
)
def test_an_open_class_does_not_hide_the_fault(tmp_path, sentence, cause):
    grammar = """
        s(f(P)) --> p(P), [will, rain].
        s(g(P)) --> [rain, is, expected, in], p(P).
        p(N) --> [N], { atom(N) }.
    """
    with pytest.raises(NoParse) as raised:
        readings(compilation(tmp_path, grammar), sentence)
    assert str(raised.value) == cause


def test_a_goal_that_no_value_passes_is_named(tmp_path):
    grammar = compilation(tmp_path, "s(p(P)) --> l(P).\nl(P) --> { P * P < 0 }, [never].")
    with pytest.raises(NoParse, match=r"leave a value open.* `P \* P < 0` \(grammar.dcg:2\)"):
        readings(grammar, "never")


def test_only_words_that_agree_are_expected():
    with pytest.raises(NoParse, match="`sleeps` cannot come after `they`") as raised:
        readings(bundled("agreement"), "they sleeps")
    expected = str(raised.value).partition("expected")[2]
    assert "`sleep`" in expected
    assert "`chases`" not in expected
