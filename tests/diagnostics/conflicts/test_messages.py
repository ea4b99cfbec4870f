"""The text that authors read."""

from textwrap import dedent

import pytest

from lrgen.diagnostics.conflicts.diagnostics import conflict_diagnostics
from lrgen.pipeline import Compilation
from tests.helpers import DIAGNOSTICS, bundled, compilation


def only(compiled):
    (diagnostic,) = conflict_diagnostics(compiled)
    return diagnostic


def without_state(message):
    *lines, last = message.splitlines()
    assert last.split()[0] == "state"
    return "\n".join(lines)


def text(block):
    return dedent(block).strip("\n")


def test_spurious_conflict_that_lookahead_removes():
    found = only(Compilation(DIAGNOSTICS / "conflict_at_lookahead_0.dcg"))
    assert without_state(found.message) == text("""
        spurious conflict: s//1 wastes work on mod(_, _), but the sentences are right
          example  mod(sleep(john), ynq)
          works    line 4  s(mod(X, Y)) --> s(X), qm(Y).
                             says "John sleeps ?"
          fails    line 5  s(Y) --> np(X), vp(X^Y).
                   line 6    vp(X^mod(Y, Z)) --> vp(X^Y), advp(Z).
                             no advp rule says ynq
          remedy   set `% lrgen: lookahead 1`, which tells the rules apart
    """)
    assert (found.code, found.severity) == ("reduce-conflict", "warning")
    assert (found.span.line, found.span.text) == (4, "s(mod(X, Y))")
    assert [(related.span.line, related.message) for related in found.related] == [
        (5, "the rule that is tried in vain")
    ]
    assert found.details == {
        "kind": "spurious",
        "resolved_at": 1,
        "example": "mod(sleep(john), ynq)",
    }


def test_spurious_conflict_that_no_lookahead_removes():
    found = only(bundled("compounds", lookahead=0))
    assert without_state(found.message) == text("""
        spurious conflict: nbar//1 wastes work on mod(_, _), but the sentences are right
          example  q(the, mod(car, sky))
          works    line 7  nbar(mod(X, Y)) --> nbar(Y), nbar(X).
                             says "the sky car"
          fails    line 8  nbar(mod(X, Y)) --> ap(Y), n(X).
                             no ap rule says sky
          cause    no lookahead up to 8 tells the rules apart
          remedy   train on typical logical forms with `% lrgen: examples FILE`
    """)
    assert (found.details["resolved_at"], found.fixes) == (None, ())


def test_paraphrase():
    found = only(Compilation(DIAGNOSTICS / "paraphrase.dcg"))
    assert found.message == text("""
        paraphrase: two rules for vp//1 say leave(_) in different words
          example  leave(ann)
          line 3   vp(X^leave(X)) --> [leaves].      says "ann leaves"
          line 4   vp(X^leave(X)) --> [goes, away].  says "ann goes away"
    """)
    assert found.severity == "info"


def test_a_failing_constituent_is_named_with_its_features(tmp_path):
    grammar = """
        s(f(X, Y)) --> a(X), n(pl, Y).
        s(f(X, Y)) --> b(X), n(sg, Y).
        a(x) --> [a].
        b(x) --> [b].
        n(pl, cats) --> [cats].
        n(sg, kim) --> [kim], [lee].
    """
    assert "no n(sg, _) rule says cats" in only(compilation(tmp_path, grammar, lookahead=0)).message


@pytest.mark.parametrize("shared", [6, 40])
def test_long_rules_are_shown_where_they_differ(tmp_path, shared):
    rules = (f"s(x) --> {'[very], ' * shared}[{end}].\n" for end in ("good", "fine"))
    message = only(compilation(tmp_path, "".join(rules))).message
    assert "[very], [good]." in message
    assert "[very], [fine]." in message


def test_duplicate_shows_both_derivations():
    found = only(Compilation(DIAGNOSTICS / "same_words_twice.dcg"))
    assert found.message == text("""
        duplicate: two rules for vp//1 say leave(_) in the same words, \
so "ann leaves" is derived more than once
          example  leave(ann)
          line 3   vp(P) --> iv(P).
          line 5     iv(X^leave(X)) --> [leaves].
                     says "ann leaves"
          line 4   vp(X^leave(X)) --> [leaves].
                     says "ann leaves"
          remedy   remove one of them, or narrow it so that they do not overlap
    """)
    assert found.severity == "warning"


def test_a_class_of_synonyms_is_one_paraphrase(tmp_path):
    entries = (f"n(m{n}) --> [{word}{n}].\n" for n in range(50) for word in "abc")
    found = only(compilation(tmp_path, "s(X) --> [the], n(X).\n" + "".join(entries)))
    assert found.message == text("""
        paraphrase: three rules for n//1 say m0 in different words
          example  m0
          line 2   n(m0) --> [a0].  says "the a0"
          line 3   n(m0) --> [b0].  says "the b0"
          line 4   n(m0) --> [c0].  says "the c0"
          also     49 other entries have rules like these
    """)


def test_says_where_it_gave_up(tmp_path):
    grammar = """
        s(n(N)) --> [one], { integer(N), N * N > 1000000 }.
        s(n(N)) --> [other], { integer(N), N mod 977 =:= 976 }.
        s(f(X)) --> a(X).
        s(f(X)) --> b(X).
        a(N) --> [a], { integer(N), N * N =:= 1522756 }.
        b(N) --> [b], { integer(N), N * N =:= 1522756 }.
    """
    found = only(compilation(tmp_path, grammar))
    assert found.message == text("""
        2 conflicts were left unclassified: the search for an example reached its limit
          s//1  line 1 and line 2
          s//1  line 3 and line 4
    """)
    assert found.severity == "info"
    assert found.details == {"kind": None, "resolved_at": None, "example": None}


def test_a_line_break_in_a_sentence_stays_on_its_line(tmp_path):
    found = only(compilation(tmp_path, 's(x) --> "a\\nb".\ns(x) --> "a", "\\nb".\n'))
    assert found.message.splitlines()[0].endswith('so "a\\nb" is derived more than once')


def test_names_the_file_of_a_rule_elsewhere(tmp_path):
    (tmp_path / "more.pl").write_text("t(x) --> [b].\n")
    grammar = ":- include(more).\n% lrgen: start t(LF)\nt(x) --> [a], [c].\n"
    assert "more.pl:1" in only(compilation(tmp_path, grammar)).message
