"""Writes a logical form with marks under the subterms that a cause points to."""

from collections.abc import Sequence
from itertools import takewhile
from operator import eq

from lrgen.diagnostics.explaining.cause import Cause
from lrgen.diagnostics.explaining.wording import ELLIPSIS, pruned
from lrgen.support.terminal import width
from lrgen.terms import Term, TermPath, Var, subterm_at
from lrgen.terms.operators import Operators
from lrgen.terms.writing import write_term

_LEVELS = 40
_COLUMNS = 96
_HOLE = Var("\0")


def underlined(lf: Term, cause: Cause, operators: Operators) -> list[str]:
    """Two lines. Of a long logical form they show only the part around the fault."""
    above = cause.path[:-_LEVELS]
    marks = {"^": cause.path[len(above) :]}
    other = cause.other_path
    if other is not None and other[: len(above)] == above and len(other) <= len(above) + _LEVELS:
        marks = {"-": other[len(above) :], **marks}
    top = subterm_at(lf, above)
    assert top is not None
    paths = list(marks.values())
    text = write_term(_outline(top, paths), operators)
    under = [" "] * len(text)
    for mark, path in marks.items():
        with_hole = write_term(_outline(top, paths, path), operators)
        start = _common_length(text, with_hole)
        end = len(text) - _common_length(text[start:][::-1], with_hole[::-1])
        start += text.startswith(", ", start) * 2 + text.startswith(" ", start)
        under[start : max(end, start + 1)] = mark * max(end - start, 1)

    first = max(0, min(under.index("^") - _COLUMNS // 2, len(text) - _COLUMNS))
    shown = slice(first, first + _COLUMNS)
    before = f"{ELLIPSIS} " if first or above else ""
    after = f" {ELLIPSIS}" if shown.stop < len(text) or above else ""
    line = "".join(
        mark * width(each) for mark, each in zip(under[shown], text[shown], strict=False)
    )
    return [f"{before}{text[shown]}{after}", f"{' ' * len(before)}{line}".rstrip()]


def _outline(term: Term, paths: Sequence[TermPath], hole: TermPath | None = None) -> Term:
    """The term, whole along the paths, which are short, and abbreviated beside them."""
    if hole == ():
        return _HOLE
    if type(term) is not tuple or not any(paths):
        return pruned(term)
    parts = (
        _outline(
            part,
            [path[1:] for path in paths if path[:1] == (place,)],
            hole[1:] if hole and hole[0] == place else None,
        )
        for place, part in enumerate(term[1:], 1)
    )
    return (term[0], *parts)


def _common_length(one: str, other: str) -> int:
    return sum(1 for _ in takewhile(bool, map(eq, one, other)))
