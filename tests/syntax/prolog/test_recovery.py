import random
from pathlib import Path

import pytest

from lrgen.terms import positions
from tests.syntax.programs import program_of, written

GRAMMARS = Path(__file__).parents[3] / "grammars"


@pytest.mark.parametrize(
    ("broken", "place", "message"),
    [
        ("np(bo --> [bo].", "(", "`(` is never closed"),
        ("np(bo) --> [bo).", "[", "`]` is missing before `)`"),
        ("np(bo)) --> [bo].", ")", "closes no bracket"),
        ("np(bo) --> ['bo].", "'bo", "quote ' is never closed"),
        ("np(bo) --> ['bo].  % isn't closed", "'bo", "quote ' is never closed"),
        ("aux --> [don't].", "don't", "apostrophe as in 'don''t'"),
        ('np(bo) -->\n  ["bo],\n  [x].', '"bo', 'quote " is never closed'),
        ("np(bo) --> [bo]", "]", "a full stop is missing"),
        ("name(bo)  % a fact", ")", "a full stop is missing"),
        ("np(bo) --> [bo],", ",", "ends with `,`, not a full stop"),
        ("np(bo) -->\n  det(X)\n  noun(X).", "noun", "a comma or an operator is missing"),
        ("np (bo) --> [bo].", "(", "no space can stand between `np` and its `(`"),
        ("NP(bo) --> [bo].", "NP", "is a variable"),
        ("np(a & b) --> [bo].", "&", "`&` is not a declared operator"),
        ("np(~a) --> [bo].", "~", "`~` is not a declared prefix operator"),
        ("np(a = b = c).", "=", "priorities clash"),
        ("np(bo) --> .", "-->", "a term is missing after"),
        ("np(bo,) --> [].", ")", "a term is missing before"),
        ("np(bo) --> [a|b,c].", "|", "tail"),
        ("np(bo) --> noun{bo}.", "{", "a comma or an operator is missing"),
        ("np(bo) --> [‘Bo’].", "‘", "curly quote (U+2018"),
        ("np(bo) --> ['Bo’].", "'Bo’", "’ is a curly quote"),
        ("np(bo) --> [bo\u200b].", "\u200b", "U+200B zero width space"),
        ("np('c:\\path').", "'c:\\path'", "`\\p` is not an escape"),
        ("np('\\x110000\\').", "'\\x110000\\'", "not the code of a character"),
        ("np(0'\\x\u0301).", "0'\\x\u0301", "not the code of one character"),
        ("np(2'12).", "2'12", "not a valid number"),
        (":- op(5000, xfx, of).", "op(5000, xfx, of)", "priority"),
        (".", ".", "a term is missing"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_one_fault_gives_one_error_and_costs_one_clause(broken, place, message, line_end):
    text = f"np(a) --> ['A'].\n{broken}\nnp(c) --> ['C'].\nname(d).\n"
    program = program_of(text.replace("\n", line_end))
    [error] = program.errors
    assert (error.code, error.span.text) == ("syntax-error", place)
    assert message in error.message
    assert written(program) == ["np(a) --> ['A']", "np(c) --> ['C']", "name(d)"]


def test_two_unclosed_quotes_do_not_close_each_other():
    program = program_of("a --> ['a].\nb --> [b].\nc --> [c'].\nd --> [d].")
    assert [span.text for span in program.broken] == ["a --> ['a].", "c --> [c']."]
    assert written(program) == ["b --> [b]", "d --> [d]"]


@pytest.mark.parametrize("text", ["a --> [a]\n  b --> [b].", "a --> [a],\nb --> [b].", "a.\nb"])
def test_the_fix_supplies_the_full_stop(text):
    [error] = program_of(text).errors
    [(span, replacement)] = error.fixes[0].edits
    fixed = program_of(text[: span.start] + replacement + text[span.end :])
    assert (fixed.errors, len(fixed.clauses)) == ((), 2)


def test_an_unclosed_comment_is_named():
    [error] = program_of("a.\n/* b.\nc.").errors
    assert (error.span.text, error.message) == ("/*", "this comment is never closed with `*/`")


def test_every_missing_full_stop_is_found():
    assert len(program_of("".join(f"np(n{n}) --> [n{n}]\n" for n in range(2000))).errors) == 2000


SPLINTERS = [
    *"()[]{}'\"`.,|%\\ \n\r\t\0_0-“\ufeff\u0301∧",
    "0'",
    "/*",
    "*/",
    ". ",
    ":- ",
    "%? ",
    "1'",
]


def mutated(text, chance):
    for _ in range(chance.randint(1, 6)):
        start = chance.randrange(len(text) + 1)
        end = start + chance.choice([0, 0, 1, 1, 5, 60])
        text = text[:start] + chance.choice(["", *SPLINTERS]) + text[end:]
    return text


@pytest.mark.parametrize("name", ["basic", "characters", "modules", "numerals", "quantifiers"])
def test_no_mutation_makes_the_reader_raise(name):
    chance, original = random.Random(name), (GRAMMARS / f"{name}.dcg").read_text("utf-8")
    for _ in range(100):
        text = mutated(original, chance)
        program = program_of(text)
        assert all(0 <= error.span.start < error.span.end <= len(text) for error in program.errors)
        for clause in program.clauses:
            for path, _ in positions(clause.term, 2):
                span = clause.span_at(path)
                assert clause.start <= span.start < span.end < clause.end
