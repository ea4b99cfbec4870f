"""What `lrgen explain` prints: a derivation, or why there is none."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from lrgen.compiler.display.rules import GAP
from lrgen.diagnostics.explaining.clauses import ClauseFinder
from lrgen.diagnostics.explaining.diagnosis import why_not
from lrgen.diagnostics.explaining.underlining import underlined
from lrgen.diagnostics.explaining.wording import ELLIPSIS, Wording, shortened
from lrgen.generator.sentences import Derivation
from lrgen.support.source import Span
from lrgen.support.terminal import visible
from lrgen.terms import Term

if TYPE_CHECKING:
    from lrgen.pipeline import Compilation

_INDENT = "    "
_QUOTED = 200
_COUNTED = 100
_MAX_NODES = 300
_MAX_DEPTH = 30


def explain(compilation: "Compilation", lf: Term) -> str:
    """Lines without a last line break. Raises GoalError or LimitError as generating does."""
    forest = compilation.generator.forest(lf)
    derivation = next(forest.derivations(), None)
    if derivation is None:
        return "\n".join(_failure(compilation, lf))
    sentences = forest.sentences()
    first, others = next(sentences), sum(1 for _ in islice(sentences, _COUNTED + 1))
    return "\n".join([visible(first), "", *_tree(compilation, derivation), "", _others(others)])


def _quoted(span: Span) -> tuple[str, str]:
    """The file and line of a stretch of source, and the line's text."""
    return f"{span.source.path}:{span.line}", _squeezed(span.source.line(span.line))


def _squeezed(text: str) -> str:
    return shortened(" ".join(text.split()), _QUOTED)


def _tree(compilation: "Compilation", root: Derivation) -> Iterator[str]:
    runtime = compilation.generator.runtime
    wording, finder = Wording(runtime.tables.operators), ClauseFinder(compilation.normal, runtime)
    stack = [(root, 0)]
    for _ in range(_MAX_NODES):
        if not stack:
            return
        derivation, depth = stack.pop()
        node, indent = derivation.node, _INDENT * depth
        words = shortened(GAP.join(filter(None, derivation.strings(runtime.spelling))))
        states = " > ".join(str(each + 1) for each in node.states)
        label = "states" if len(node.states) > 1 else "state"
        said = f'"{visible(words)}"' if words else "(no words)"
        yield f"{indent}{wording.plain(node.term)}  {said}  {label} {states}"
        spans = [clause.span for clause in finder.clauses(node, derivation.edge)]
        rows = [(_quoted(span)[0], _squeezed(span.text)) for span in spans]
        yield from (f"{indent}  | {row}" for row in _aligned(rows))
        if depth == _MAX_DEPTH and derivation.parts:
            yield f"{indent}{_INDENT}{ELLIPSIS} (deeper levels are left out)"
        else:
            stack += [(part, depth + 1) for part in reversed(derivation.parts)]
    if stack:
        yield f"{ELLIPSIS} (the rest of the derivation is left out)"


def _aligned(rows: Sequence[tuple[str, str]]) -> list[str]:
    width = max((len(place) for place, _ in rows), default=0)
    return [f"{place:{width}}  {text}" for place, text in rows]


def _others(count: int) -> str:
    if not count:
        return "There is no other sentence."
    if count == 1:
        return "There is 1 other sentence; `lrgen generate --all` lists both."
    number = f"more than {_COUNTED}" if count > _COUNTED else count
    return f"There are {number} other sentences; `lrgen generate --all` lists them."


def _failure(compilation: "Compilation", lf: Term) -> Iterator[str]:
    cause = why_not(compilation.generator, lf, compilation.normal, compilation.inverted)
    yield from underlined(lf, cause, compilation.program.operators)
    yield f"No sentence: {cause.message}"
    notes: dict[str, list[tuple[str, str]]] = {}
    for span, note in cause.places:
        notes.setdefault(note, []).append(_quoted(span))
    for note, rows in notes.items():
        yield from ("", f"This {note}:")
        yield from (f"  {row}" for row in _aligned(list(dict.fromkeys(rows))))
