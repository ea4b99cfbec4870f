import pytest

from lrgen.diagnostics.conflicts import classify
from lrgen.diagnostics.conflicts.diagnostics import conflict_diagnostics
from lrgen.pipeline import Compilation

GRAMMAR = """\
% A comment.
s(go(X)) --> np(X), [goes].
s(go(X)) --> np(X), [leaves].
s(stop) --> [stop].
s(stop) --> [halt].
np(ann) --> [ann].
np(bo) --> [bo].
"""


def shown(compilation):
    return [(str(found.span), found.message) for found in conflict_diagnostics(compilation)]


@pytest.mark.parametrize(
    ("old", "new", "searches"),
    [
        ("% A comment.", "% A longer\n% comment.", 0),
        ("[bo]", "[bob]", 0),
        ("[halt]", "[whoa]", 0),
        ("[halt]", "[stop]", 1),
        ("[ann]", "[anne]", 0),
        ("np(ann)", "np(al)", 1),
        ("s(stop) --> [stop].", "s(stop) --> [stop].\ns(wait) --> [wait].", 2),
    ],
)
def test_only_conflicts_that_an_edit_bears_on_are_redone(tmp_path, monkeypatch, old, new, searches):
    path = tmp_path.resolve() / "g.dcg"
    earlier = Compilation(path, buffers={path: GRAMMAR})
    assert len(shown(earlier)) == 2
    buffers = {path: GRAMMAR.replace(old, new)}
    afresh = shown(Compilation(path, buffers=buffers))

    searched, verdict = [], classify._Classifier.verdict
    monkeypatch.setattr(
        classify._Classifier, "verdict", lambda *given: searched.append(given) or verdict(*given)
    )
    assert shown(Compilation(path, buffers=buffers, earlier=earlier)) == afresh
    assert len(searched) == searches
