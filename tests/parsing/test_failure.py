import pytest

from lrgen.errors import NoParse
from tests.parsing.readings import readings
from tests.support import bundled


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
            "the words fit the rules, but every reading fails on its meaning or on a goal",
        ),
    ],
)
def test_a_failure_has_its_cause(name, sentence, cause):
    with pytest.raises(NoParse) as raised:
        readings(bundled(name), sentence)
    assert str(raised.value) == cause


def test_only_words_that_agree_are_expected():
    with pytest.raises(NoParse, match="`sleeps` cannot come after `they`") as raised:
        readings(bundled("agreement"), "they sleeps")
    expected = str(raised.value).partition("expected")[2]
    assert "`sleep`" in expected
    assert "`chases`" not in expected
