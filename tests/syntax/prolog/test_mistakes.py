import pytest

from lrgen.support.errors import ReadError
from lrgen.syntax import read_lf
from tests.syntax.programs import program_of, written


@pytest.mark.parametrize(
    ("broken", "place", "replacements"),
    [
        ("a(P) --> { P <= 70 }.", "<=", ["=<"]),
        ("a(P) --> { P != 70 }.", "!=", ["\\=", "=\\="]),
        ("a(P) --> { P!==70 }.", "!==", ["\\=="]),
        ("a(P) :- P <> 70.", "<>", ["\\=", "=\\="]),
        ("a(P) :- P => 70.", "=>", [">="]),
        ("a(P) --> { P > 1 && P < 9 }.", "&&", [","]),
        ("a(P) --> { P < 1 || P > 9 }.", "||", [";"]),
        ("a --> [,].", ",", ["','"]),
        ("a --> [yes, ,, sir].", ",", ["','"]),
        ("a --> [yes, . ], b.", ".", ["'.'"]),
        ("a --> [(], b.", "(", ["'('"]),
        ("a --> b, [c, )].", ")", ["')'"]),
        ("a --> [|].", "|", ["'|'"]),
        ("a --> [5, %].", "%", ["'%'"]),
        ("a --> ['].", "'", ["''''"]),
        ('a --> ["].', '"', ["'\"'"]),
        ("a --> [don't].", "don't", ["'don''t'"]),
        ("a --> ['don't'].", "'don't'", ["'don''t'"]),
        ("a --> [rock'n'roll].", "rock'n'roll", ["'rock''n''roll'"]),
        ("a --> [the, 3rd].", "3rd", ["'3rd'"]),
        ("a --> [hello!].", "hello!", ["'hello!'"]),
        ("sky(part sun) --> [a].", "part sun", ["part, sun", "'part sun'", "part_sun"]),
        ("a --> [in, New York].", "New York", ["New, York", "'New York'"]),
        ("a(X) --> b(sg X).", "sg X", ["sg, X"]),
        ("a --> (b c).", "c", []),
        ("a --> [',', '('] b.", "b", []),
    ],
)
def test_a_mistake_gets_one_error_whose_fixes_all_mend_it(broken, place, replacements):
    text = f"{broken}\nz --> ['Z'].\n"
    program = program_of(text)
    [error] = program.errors
    assert written(program) == ["z --> ['Z']"]
    assert error.span.text == place
    edits = [edit for fix in error.fixes for edit in fix.edits]
    assert [new for _, new in edits] == replacements
    for span, new in edits:
        assert program_of(text[: span.start] + new + text[span.end :]).errors == ()


def test_a_full_stop_that_touches_its_bracket_is_a_word():
    assert program_of("a --> [.].").clauses[0].term == program_of("a --> ['.'].").clauses[0].term


def test_a_declared_operator_is_no_mistake():
    [error] = program_of(":- op(700, xfx, <=).\na(b <= c <= d).").errors
    assert ("clash" in error.message, error.fixes) == (True, ())


def test_a_logical_form_gets_the_same_advice():
    with pytest.raises(ReadError, match=r"column 12: .*`'partly cloudy'` or `partly_cloudy`"):
        read_lf("sky(partly cloudy)")
