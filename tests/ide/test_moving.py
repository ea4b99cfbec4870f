from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrgen.diagnostics.context import Tier
from lrgen.ide import Diagnostic, Fix, Severity, Source, Span
from lrgen.ide.moving import moved

PATH = Path("/grammar.dcg")


def move(old, start, end, new):
    span = Span(Source(PATH, old), start, end)
    diagnostic = Diagnostic("code", Severity.WARNING, span, "", fixes=(Fix("", ((span, ""),)),))
    return moved({Tier.CONFLICTS: [diagnostic]}, {PATH: Source(PATH, new)})[Tier.CONFLICTS]


@pytest.mark.parametrize(
    "edited",
    [
        "a.\ns(new).\n<s(X)> --> t.\nb.\n",
        "a.\n  <s(X)> --> t.\nb.\n",
        "a.\n<s(X, Y)> --> t.\nb.\n",
        "a1.\n\n<s(X)> --> t.\nb1.\n",
        "a.\nu --> t.\nb.\n",
    ],
)
def test_a_diagnostic_follows_its_text_or_goes_with_it(edited):
    new = edited.replace("<s", "s").replace(")>", ")")
    kept = move("a.\ns(X) --> t.\nb.\n", 3, 7, new)
    expected = [(edited.index("<"), edited.index(")>"), ())] if "<" in edited else []
    assert [(found.span.start, found.span.end, found.fixes) for found in kept] == expected


@given(st.text("ab\n\r", min_size=1, max_size=20), st.text("ab\n\r", max_size=20), st.data())
def test_a_moved_span_begins_and_ends_as_it_did(old, new, data):
    start = data.draw(st.integers(0, len(old) - 1))
    end = data.draw(st.integers(start + 1, len(old)))
    for found in move(old, start, end, new):
        assert (found.span.text[0], found.span.text[-1]) == (old[start], old[end - 1])
