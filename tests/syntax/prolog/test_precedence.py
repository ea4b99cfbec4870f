import pytest

from lrgen.support import limits
from lrgen.support.errors import ReadError
from lrgen.syntax import read_term
from lrgen.terms import QUOTED_NIL, Float, Rational, String, identical, make_list, variables
from tests.syntax.programs import clause_of, program_of, written
from tests.terms.strategies import nested


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("0'a", 97),
        ("0'.", 46),
        ("0'%", 37),
        ("0'''", 39),
        ("0' ", 32),
        ("0'\\n", 10),
        ("0'e\u0301", 233),
        ("[0xff, 0o17, 0b11, 36'z, 1_000, 1 000]", make_list([255, 15, 3, 35, 1000, 1000])),
        ("[1.5, 1e3, -2.0E-1, 1.0Inf]", make_list([*map(Float, [1.5, 1000, -0.2, "inf"])])),
        ("2r6", Rational(1, 3)),
        ("-2r6", Rational(-1, 3)),
        ("6r2", 3),
        ("'caf\\xE9'", "café"),
        ("'\\xE9\\t\\101\\\\u00e9\\e\\s'", "étAé\x1b "),
        ("'a\\\nb\\c  \n c'", "abc"),
        ("'two\r\nlines'", "two\nlines"),
        ("'it''s. % /* \"'", "it's. % /* \""),
        ('"say ""hi"""', String('say "hi"')),
        ("`ab`", make_list([97, 98])),
        ("cafe\u0301", "café"),
        ("'New\xa0York'", "New York"),
        ("f(\xa0हिन्दी, 日本語, ñu, ¿, ∧)", ("f", "हिन्दी", "日本語", "ñu", "¿", "∧")),
        ("a - 1 -1 - -1", ("-", ("-", ("-", "a", 1), 1), -1)),
        ("- 1 + -(1)", ("+", ("-", 1), ("-", 1))),
        ("-a^b^c", ("-", ("^", "a", ("^", "b", "c")))),
        ("-(a, b) - (a, b)", ("-", ("-", "a", "b"), (",", "a", "b"))),
        ("\\+ (a, b)", ("\\+", (",", "a", "b"))),
        ("f(+, - = *, dynamic, [is])", ("f", "+", ("=", "-", "*"), "dynamic", make_list(["is"]))),
        ("dynamic mod/2", ("dynamic", ("/", "mod", 2))),
        ("\\+ is - 1", ("\\+", ("-", "is", 1))),
        ("table, leg", (",", "table", "leg")),
        ("f(a :- b, c)", ("f", (":-", "a", "b"), "c")),
        ("(a | b)", ("|", "a", "b")),
        ("[fair-haired | b]", make_list([("-", "fair", "haired")], "b")),
        ("{a, b}", ("{}", (",", "a", "b"))),
        ("f({}, [ ], '[]', {}(a), g())", ("f", "{}", "[]", QUOTED_NIL, ("{}", "a"), ("g",))),
        ("a =.. /* b. */ c % d.\n", ("=..", "a", "c")),
        ("point{x: 1}", ("dict", "point", (":", "x", 1))),
    ],
)
def test_a_term_reads_alone_and_in_a_file(text, term):
    assert read_term(text) == term
    assert clause_of(f"t(({text})).").term == ("t", term)


def test_variables_are_shared_by_name_except_the_anonymous():
    term = read_term("f(X, _, Émile, X, _, E\u0301mile).")
    assert [variable.name for variable in variables(term)] == ["X", "_", "Émile", "_"]


def test_operators_hold_from_their_declaration_on():
    program = program_of(
        "#!/usr/bin/env swipl\n"
        "a - b - c.\n"
        ":- op(500, xfy, -), op(1200, xfx, --->), op(200, xf, [ago, !]).\n"
        "a - b - c.\n"
        "np(N) : S ---> day ago.\n"
        "end_of_file.\n"
        "not ( read"
    )
    assert written(program) == ["a - b - c", "a - (b - c)", "--->(np(N):S, ago(day))"]
    assert program.errors == ()


def test_double_quotes_leave_terminals_alone():
    program = program_of(
        ':- set_prolog_flag(double_quotes, codes).\na("x") --> "x", ("y" ; b), {c("z")}.\n'
        ':- set_prolog_flag(double_quotes, chars).\nd("xy").'
    )
    assert written(program) == ['a([120]) --> "x", ("y" ; b), {c([122])}', "d([x, y])"]


def test_deep_terms_read():
    depth = 10_000
    assert identical(clause_of("f(" * depth + "end" + ")" * depth + ".").term, nested(depth))
    assert identical(read_term("[" + "0," * depth + "0]"), make_list([0] * (depth + 1)))
    assert read_term("(" * depth + "a" + ")" * depth) == "a"


@pytest.mark.parametrize(
    "text", ["g(" * 51 + "a" + ")" * 51, "[" + "b," * 51 + "b]", "c+" * 51 + "c"]
)
def test_nesting_past_the_limit_is_refused(text, monkeypatch):
    monkeypatch.setattr(limits, "NESTING", 50)
    with pytest.raises(ReadError, match="nesting limit of 50"):
        read_term(text)


@pytest.mark.parametrize(
    "text", ["1" * 4001, "f(" + "a," * 250_000 + "a)"], ids=["number", "clause"]
)
def test_sizes_past_the_limit_are_refused(text):
    with pytest.raises(ReadError, match="passes the limit"):
        read_term(text)
