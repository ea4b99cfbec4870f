"""What `lrgen explain` prints: a derivation, or why there is none."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, takewhile
from operator import eq
from typing import TYPE_CHECKING

from lrgen.compiler.display.rules import GAP
from lrgen.diagnostics.explaining.clauses import ClauseFinder
from lrgen.diagnostics.explaining.diagnosis import why_not
from lrgen.diagnostics.explaining.fields import field_at_fault
from lrgen.diagnostics.explaining.sites import Cause
from lrgen.diagnostics.explaining.wording import ELLIPSIS, Wording, pruned, shortened
from lrgen.generator.lambdas import LambdaGenerator
from lrgen.generator.sentences import Derivation
from lrgen.support.source import Span
from lrgen.support.terminal import visible, width
from lrgen.syntax import Notation
from lrgen.terms import Term, TermPath, Var, subterm_at

if TYPE_CHECKING:
    from lrgen.pipeline import Compilation

_INDENT = "    "
_QUOTED = 200
_COUNTED = 100
_MAX_NODES = 300
_MAX_DEPTH = 30


def explain(compilation: "Compilation", lf: Term) -> str:
    """Lines without a last line break. Raises GoalError or LimitError as generating does."""
    if isinstance(compilation.generator, LambdaGenerator):
        return "\n".join(_of_lambdas(compilation, compilation.generator, lf))
    forest = compilation.numbered_generator.forest(lf)
    derivation = next(forest.derivations(), None)
    if derivation is None:
        return "\n".join(_failure(compilation, lf))
    sentences = forest.sentences()
    first, others = next(sentences), sum(1 for _ in islice(sentences, _COUNTED + 1))
    return "\n".join([visible(first), "", *_tree(compilation, derivation), "", _others(others)])


def _of_lambdas(compilation: "Compilation", generator: LambdaGenerator, lf: Term) -> Iterator[str]:
    """Each constituent with its reduced meaning, by the rules as they are written."""
    from lrgen.diagnostics.explaining.lambdas import clause_used, constituents

    sentences = list(islice(generator.sentences(lf), _COUNTED + 2))
    if not sentences:
        yield from _failure(compilation, lf)
        return
    matching, notation = generator.matching(lf), compilation.program.notation
    matches = list(islice(matching.matches(), _COUNTED))
    first = (match for match in matches if match.sentence == sentences[0])
    sentence, tree = next(chain(first, matches), (sentences[0], ()))
    yield from (visible(sentence), "")
    for count, (depth, node) in enumerate(constituents(tree) if tree else ()):
        if count == _MAX_NODES:
            yield f"{ELLIPSIS} (the rest of the derivation is left out)"
            break
        name, *parts = node[1] if type(node[1]) is tuple else [node[1]]
        call = (name, *map(notation.reduced, parts)) if parts else name
        words, indent = matching.matcher.words(node), _INDENT * min(depth, _MAX_DEPTH)
        said = f'"{visible(shortened(words))}"' if words else "(no words)"
        yield f"{indent}{shortened(notation.write_category(call), _QUOTED)}  {said}"
        if clause := clause_used(compilation.normal, *node[:2]):
            yield f"{indent}  | {_quoted(clause.span)[0]}  {_squeezed(clause.text)}"
    yield from ("", _others(len(sentences) - 1))


def _quoted(span: Span) -> tuple[str, str]:
    """The file and line of a stretch of source, and the line's text."""
    return f"{span.source.path}:{span.line}", _squeezed(span.source.line(span.line))


def _squeezed(text: str) -> str:
    return shortened(" ".join(text.split()), _QUOTED)


def _tree(compilation: "Compilation", root: Derivation) -> Iterator[str]:
    runtime = compilation.numbered_generator.runtime
    wording, finder = Wording(runtime.tables.notation), ClauseFinder(compilation.normal, runtime)
    stack = [(root, 0)]
    for _ in range(_MAX_NODES):
        if not stack:
            return
        derivation, depth = stack.pop()
        node, indent = derivation.node, _INDENT * depth
        words = shortened(GAP.join(filter(None, derivation.strings(runtime.spelling))))
        states = " > ".join(str(state + 1) for state in node.states)
        label = "states" if len(node.states) > 1 else "state"
        said = f'"{visible(words)}"' if words else "(no words)"
        yield f"{indent}{wording.plain(node.term)}  {said}  {label} {states}"
        clauses = finder.clauses(node, derivation.edge)
        rows = [(_quoted(clause.span)[0], _squeezed(clause.text)) for clause in clauses]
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
    if fault := field_at_fault(compilation.generator, compilation.program.notation.records, lf):
        yield f"No sentence: {fault}"
        return
    cause = why_not(compilation.generator, lf, compilation.normal, compilation.inverted)
    yield from underlined(lf, cause, compilation.program.notation)
    yield f"No sentence: {cause.message}"
    notes: dict[str, list[tuple[str, str]]] = {}
    for place in cause.places:
        notes.setdefault(place.message, []).append(_quoted(place.span))
    for note, rows in notes.items():
        yield from ("", f"This {note}:")
        yield from (f"  {row}" for row in _aligned(list(dict.fromkeys(rows))))


_LEVELS = 40
_COLUMNS = 96
_HOLE = Var("\0")


def underlined(lf: Term, cause: Cause, notation: Notation) -> list[str]:
    """Two lines. Of a long logical form they show only the part around the fault."""
    above = cause.path[:-_LEVELS]
    marks = {"^": cause.path[len(above) :]}
    other = cause.other_path
    if other is not None and other[: len(above)] == above and len(other) <= len(above) + _LEVELS:
        marks = {"-": other[len(above) :], **marks}
    top = subterm_at(lf, above)
    assert top is not None
    paths = list(marks.values())
    text = notation.write(_outline(top, paths))
    under = [" "] * len(text)
    for mark, path in marks.items():
        with_hole = notation.write(_outline(top, paths, path))
        start = _common_length(text, with_hole)
        end = len(text) - _common_length(text[start:][::-1], with_hole[::-1])
        start += text.startswith(", ", start) * 2 + text.startswith(" ", start)
        under[start : max(end, start + 1)] = mark * max(end - start, 1)

    first = max(0, min(under.index("^") - _COLUMNS // 2, len(text) - _COLUMNS))
    shown = slice(first, first + _COLUMNS)
    before = f"{ELLIPSIS} " if first or above else ""
    after = f" {ELLIPSIS}" if shown.stop < len(text) or above else ""
    line = "".join(
        mark * width(character) for mark, character in zip(under[shown], text[shown], strict=False)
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
