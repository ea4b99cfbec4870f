import re
from textwrap import dedent

import pytest
from click.testing import CliRunner

from lrgen.cli import main
from tests.helpers import GRAMMARS


@pytest.fixture
def explain(monkeypatch):
    monkeypatch.chdir(GRAMMARS)
    return lambda *arguments: CliRunner().invoke(main, ["explain", *arguments])


def test_a_derivation(explain):
    result = explain("basic.dcg", "mod(sleep(mary), ynq)")
    assert result.exit_code == 0
    assert re.sub(r"(?<=[es>] )\d+", "N", result.stdout) == dedent("""\
        Mary sleeps ?

        mod(sleep(mary), ynq)  "Mary sleeps ?"  states N > N > N
          | basic.dcg:4  s(mod(X, Y)) --> s(X), qm(Y).
            sleep(mary)  "Mary sleeps"  states N > N
              | basic.dcg:5   s(Y) --> np(X), vp(X^Y).
              | basic.dcg:8   vp(X) --> vi(X).
              | basic.dcg:15  vi(X^sleep(X)) --> [sleeps].
                mary  "Mary"  state N
                  | basic.dcg:13  np(mary) --> ['Mary'].
            ynq  "?"  state N
              | basic.dcg:19  qm(ynq) --> [?].

        There is no other sentence.
    """)


def test_the_states_are_numbered_as_in_the_tables(explain):
    last = re.search(r'"Paris"  state (\d+)', explain("basic.dcg", "sleep(paris)").stdout)[1]
    tables = CliRunner().invoke(main, ["show", "tables", "basic.dcg"]).stdout
    assert f"john, {last})." in tables


def test_no_sentence(explain):
    result = explain("agreement.dcg", "sleep(and(kim, pro(they)))", "--lookahead", "0")
    assert result.exit_code == 1
    assert result.stdout == dedent("""\
        sleep(and(kim, pro(they)))
                           ^^^^
        No sentence: `they` does not fit as argument 1 of `pro/1`: \
the features `sg` (agreement.dcg:9) and `pl` (agreement.dcg:28) clash

        This gives `sg`:
          agreement.dcg:9  np(pl, Case, and(A, B)) --> name(A), [and], np(sg, Case, B).

        This gives `pl`:
          agreement.dcg:28  pronoun(pl, nom, they) --> [they].
    """)


def test_another_start_goal(explain):
    assert explain("basic.dcg", "in(paris)", "--start", "pp(LF)").stdout.startswith("in Paris\n")


def test_an_unreadable_logical_form(explain):
    result = explain("basic.dcg", "see(mary")
    assert result.exit_code == 1
    assert result.stderr.startswith("cannot read the logical form: column")


def test_a_missing_grammar(explain):
    result = explain("absent.dcg", "a")
    assert result.exit_code == 2
    assert "absent.dcg" in result.stderr
