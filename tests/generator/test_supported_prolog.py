"""Keeps docs/prolog.md true."""

import re

import pytest

from lrgen.diagnostics.checking import check
from lrgen.engine.builtins import BUILTINS
from lrgen.grammar.calls import IN_PROLOGS_ORDER
from lrgen.grammar.library import LIBRARY_PREDICATES
from lrgen.support.diagnostic import Severity
from tests.helpers import ROOT, compilation, sentences

SUPPORTED = [
    ("s(a) --> [W, 0x1F, 16'FF, 1_000], { W = 'caf\\xE9' }.", ["café 31 255 1000"]),
    ("#!/usr/bin/env swipl\ns(a) --> [ő, {b}].", ["ő {b}"]),
    (":- module(m, [s//1]).\n:- table s//1.\ns(a) --> m:t.\nt --> [b] | [c].", ["b", "c"]),
    ("s(a) --> ( { member(W, [b, c]) } -> [W] ; [d] ).", ["b", "c"]),
    ("s(a) --> ( { member(W, []) } *-> [W] ; [d] ).", ["d"]),
    ("s(X) --> \\+ { X = b }, [c].", ["c"]),
    ("s(a) --> { var(X) }, t(X).\nt(b) --> [bound].\nt(_) --> [free].", ["free"]),
    ("s(a) --> { forall(member(X, [1, 2]), X > 0) }, phrase(t).\nt --> [b].", ["b"]),
    ('s(a) --> [take, 2, "tea cups"].', ["take 2 tea cups"]),
    ('s(a) --> "f(", [0\'x], blanks, `)`, blank.', ["f(x) "]),
    ('s(a) --> [press], "F", "1".', ["press F1"]),
]
PURE = "% lrgen: direction pure\n"
IGNORED = [
    PURE + "s(a) --> [b], !.\ns(a) --> [c].",
    PURE + "s(a) --> ( [b] -> [] ; [c] ).",
    "s(a) --> [b], !.\ns(a) --> [c].\ns(f(X)) --> s(X), [again].",
]

REFUSED = [
    "s(a) --> [{|html||text|}].",
    "s(a) --> [\u2018b\u2019].",
    ":- consult(absent).\ns(a) --> [b].",
    PURE + "s(a) --> [b], !, { fail }.",
    PURE + "s(a) --> \\+ [b], [c].",
    PURE + "s(a), [b] --> [c].",
    PURE + "s(a) --> [b], { b_setval(k, 1) }.",
    "% lrgen: direction sideways\ns(a) --> [b].",
    "s(a) --> \\+ absent, [c].",
    *(
        f"s(a) --> [b], {{ {goal} }}."
        for goal in (
            "assert(b)",
            "random(_)",
            "label([])",
            "findall(X, shell(X), _)",
            "once(absent)",
        )
    ),
]


def severities(compiled):
    return {problem.severity for problem in check(compiled)}


@pytest.mark.parametrize(("text", "expected"), SUPPORTED)
def test_supported(text, expected, tmp_path):
    compiled = compilation(tmp_path, text)
    assert Severity.ERROR not in severities(compiled)
    assert sentences(compiled, "a") == expected


@pytest.mark.parametrize("text", IGNORED)
def test_ignored_with_a_warning(text, tmp_path):
    compiled = compilation(tmp_path, text)
    found = [problem.severity for problem in check(compiled) if problem.code == "unsupported-goal"]
    assert found == [Severity.WARNING]
    assert sentences(compiled, "a") == ["b", "c"]


@pytest.mark.parametrize("text", REFUSED)
def test_refused(text, tmp_path):
    assert Severity.ERROR in severities(compilation(tmp_path, text))


def test_the_list_of_built_ins_is_complete():
    page = (ROOT / "docs/prolog.md").read_text("utf-8")
    section = page.partition("## Built-ins")[2].partition("\n## ")[0]
    library = [str(known) for known in LIBRARY_PREDICATES if not known.name.startswith("$")]
    built_in = [f"{name}/{arity}" for name, arity in BUILTINS if "$" not in name]
    built_in += [str(goal) for goal in IN_PROLOGS_ORDER if goal.name != ">>"]
    assert sorted(re.findall("`(.+?)`", section)) == sorted(built_in + library)
