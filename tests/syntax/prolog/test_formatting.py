import re
from pathlib import Path
from textwrap import dedent

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrgen.support.source import Span
from lrgen.syntax import read_program
from lrgen.syntax.prolog.formatting import LINE_WIDTH
from lrgen.terms import variant_key
from lrgen.tools.formatting import format_edits
from tests.helpers import GRAMMARS
from tests.terms.strategies import seeded

PATH = Path("formatted.dcg").resolve()


def program_of(text, path=PATH):
    return read_program(path, buffers={path: text})


def formatted(text, within=None, path=PATH):
    program = program_of(text, path)
    span = within and Span(program.main, text.index(within), text.index(within) + len(within))
    for place, new in reversed(format_edits(program, program.main, span)):
        text = text[: place.start] + new + text[place.end :]
    return text


def content(text, path=PATH):
    """All that formatting must keep."""
    program = program_of(text, path)
    return (
        [variant_key(clause.term) for clause in (*program.clauses, *program.directives)],
        [clause.shape.head_marks for clause in program.clauses],
        re.findall(r"(?s)% [^\r\n]*|/\*.*?\*/", text),
        [hint.trails and variant_key(hint.trails.term) for hint in program.hints],
        [span.text for span in program.broken],
        "".join(text.split()),
    )


CASES = {
    "arrows line up within a group": (
        """
        s(S)-->np(X),vp( X^S ) .
        % A comment does not end the group.
          name(john) -->   ['John'].  % trailing

        a-->[]. b(日本) --> {true}.
        """,
        """
        s(S)       --> np(X), vp(X^S).
        % A comment does not end the group.
        name(john) --> ['John'].  % trailing

        a       --> [].
        b(日本) --> { true }.
        """,
    ),
    "the author's breaks stay": (
        """
        s(X) --> a(X),
          % why
                 /*head*/ b(X) % because
           , c.
        """,
        """
        s(X) -->
            a(X),
            % why
            /*head*/ b(X) % because
            , c.
        """,
    ),
    "choices on several lines make a block": (
        """
        s(N) --> a, ({N=1}->[one];
           [N]), (b|c).
        t --> [a] |
          [b].
        """,
        """
        s(N) -->
            a,
            (   { N=1 }
            ->  [one]
            ;   [N]
            ),
            ( b | c ).
        t -->
            [a]
          | [b].
        """,
    ),
    "a hanging list keeps its form": (
        """
        :- module(m,[
          a//1,
                b//2
           ]).
        """,
        """
        :- module(m, [
            a//1,
            b//2
        ]).
        """,
    ),
    "comments set off to the right keep their column": (
        "words([ a,b,      % two\n c   % one\n]).\n",
        "words([ a, b,     % two\n        c % one\n      ]).\n",
    ),
    "a clause with a syntax error is left": (
        """
        a-->b,c.
        b  -->  [x   y],c.
        long-->[z].
        """,
        """
        a    --> b, c.
        b  -->  [x   y],c.
        long --> [z].
        """,
    ),
    "text after the end of the file is left": (
        "a-->b.\nend_of_file.\n  x-->y.  ",
        "a --> b.\nend_of_file.\n  x-->y.  ",
    ),
    "line ends stay": ("a-->b,\r\nc.  \r\nd-->e.", "a -->\r\n    b,\r\n    c.\r\nd --> e.\r\n"),
}


@pytest.mark.parametrize(("text", "expected"), CASES.values(), ids=CASES)
def test_layout(text, expected):
    assert formatted(dedent(text)) == dedent(expected)


def test_long_bodies_and_lists_are_wrapped():
    words = ", ".join(f"word{number}" for number in range(40))
    lines = formatted(f"s(X) --> {words}, [{words}].").splitlines()
    assert lines[0] == "s(X) -->"
    assert [line[:11] for line in lines[1::4]] == ["    word0, ", "    [word0,"]
    assert max(map(len, lines)) <= LINE_WIDTH


def test_a_range_is_lined_up_with_its_whole_group():
    assert formatted("a-->b.\nc-->d.\nlong-->e.\n", "c--") == "a-->b.\nc    --> d.\nlong-->e.\n"


def test_deep_nesting_takes_bounded_room():
    text = f"s --> {'(a ; ' * 3000}b{')' * 3000}."
    assert max(map(len, formatted(text).splitlines())) <= LINE_WIDTH


@pytest.mark.parametrize("path", sorted(GRAMMARS.glob("*.dcg")), ids=lambda path: path.stem)
def test_the_example_grammars_read_the_same_when_formatted(path):
    text = path.read_text("utf-8")
    once = formatted(text, path=path)
    assert content(once, path) == content(text, path)
    assert formatted(once, path=path) == once


_GAP = "\0"
_gaps = st.sampled_from(
    [
        *["", " "] * 8,
        *("   ", "\t", "\n", "\n      ", "\r\n", "\n\n\n"),
        *(" % why\n", "\n% lrgen: allow lost-meaning\n", " /*head*/ ", " /* a\n b */"),
    ]
)
_leaves = st.sampled_from(
    [
        *("a", "X", "[]", "!", "-1", "- 1", "0' ", "0',", "'a,b'", '"%"', "'a\nb'", "(+)", "f()"),
        *("[.]", "1 000", "é", ";(a,b)", "{}(a)", "-(a)", "- (a)", "X= #", "a_long_name" * 4),
    ]
)


def _compounds(terms):
    def joined(pattern, separator):
        return st.lists(terms, min_size=1, max_size=4).map(
            lambda parts: pattern.format(f"\0{separator}\0".join(parts))
        )

    return st.one_of(
        *(joined("(\0{}\0)", operator) for operator in (",", ";", "|", " -> ", " + ")),
        *(joined(pattern, ",") for pattern in ("f(\0{}\0)", "[\0{}\0]", "{{\0{}\0}}", "\\+ ({})")),
        joined("{{\0{}\0}}", ";"),
    )


_terms = st.recursive(_leaves, _compounds, max_leaves=12)
_bodies = st.builds(
    str.join, st.sampled_from(["\0,\0", "\0;\0"]), st.lists(_terms, min_size=1, max_size=3)
)
_clauses = st.one_of(
    st.builds("h({})\0{} \0{} \0.".format, _terms, st.sampled_from(["-->", ":-"]), _bodies),
    st.builds("fact({})\0.".format, _terms),
    st.builds(":- \0run(({})).".format, _bodies),
    st.sampled_from(["bad --> [a  b].", "bad(  --> c.", "bad-->'d."]),
)


@st.composite
def _texts(draw):
    ends = st.sampled_from(["\n", "\n", " ", "\n\n", " % lrgen: allow lost-meaning\n"])
    text = "".join(draw(_clauses) + draw(ends) for _ in range(draw(st.integers(1, 4))))
    return re.sub(_GAP, lambda _: draw(_gaps), text)


@settings(seeded, max_examples=150)
@given(_texts())
def test_the_clauses_read_the_same_and_a_second_run_changes_nothing(text):
    once = formatted(text)
    assert content(once) == content(text)
    assert formatted(once) == once
