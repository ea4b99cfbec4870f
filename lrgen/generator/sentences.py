"""Reads sentences off a packed forest, lazily, each once, earlier rules first."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lrgen.engine.rules import Kind
from lrgen.generator.forest import Edge, Fixed, Node, Said, Spelt
from lrgen.generator.probes import value_at
from lrgen.generator.spelling import Spelling
from lrgen.support.cancellation import checkpoint
from lrgen.terms import Term

_PRIME = 2**128 - 159


class _Rope(NamedTuple):
    """A string in pieces, with a fingerprint that can be had without joining them.

    Joining at every node would make a deep logical form cost the square of its length.
    """

    fingerprint: int
    shift: int
    pieces: Sequence["str | _Rope"]

    def joined(self) -> str:
        texts = []
        stack: list[str | _Rope] = [self]
        while stack:
            piece = stack.pop()
            if isinstance(piece, str):
                texts.append(piece)
            else:
                stack += reversed(piece.pieces)
        return "".join(texts)


def _rope(pieces: Sequence[str | _Rope]) -> _Rope:
    fingerprint, shift = 0, 1
    for piece in pieces:
        if isinstance(piece, str):
            data = piece.encode(errors="surrogatepass")
            own, own_shift = int.from_bytes(data), 1 << 8 * len(data)
        else:
            own, own_shift, _ = piece
        fingerprint = (fingerprint * own_shift + own) % _PRIME
        shift = shift * own_shift % _PRIME
    return _Rope(fingerprint, shift, pieces)


class Derivation(NamedTuple):
    """One way of saying a node: the edge taken, and the derivation of each of its parts."""

    node: Node
    edge: Edge
    parts: Sequence["Derivation"]
    ropes: Sequence[_Rope]

    def strings(self, spelling: Spelling) -> list[str]:
        """One for each constituent of the goal."""
        return [spelling.finish(rope.joined()) for rope in self.ropes]

    def terminals(self) -> Iterator[tuple[Kind, Term]]:
        """Those of the first string, in the forest of a grammar that has a judge."""
        stack: list[tuple[Derivation, str | Spelt | Said]] = []
        stack += [(self, piece) for piece in reversed(self.edge.strings[0])]
        while stack:
            derivation, piece = stack.pop()
            if isinstance(piece, Said):
                part = derivation.parts[piece.part]
                stack += [(part, inner) for inner in reversed(part.edge.strings[piece.string])]
            elif isinstance(piece, Spelt):
                yield piece.kind, value_at(derivation.node.inputs, piece.path)
            else:
                assert isinstance(piece, Fixed)
                yield piece.terminal

    def saying(self, text: str) -> "Derivation":
        return self._replace(ropes=[_rope([text])])


class _Stream:
    """The distinct strings of one answer of one node, found as they are needed."""

    __slots__ = ("choices", "edges", "found", "node", "seen")

    def __init__(self, node: Node, edges: Sequence[Edge]) -> None:
        self.node = node
        self.edges = list(reversed(edges))
        """Those not yet used up, the current one last."""
        self.choices = [0] * len(edges[0].parts)
        """Which derivation of each of its parts comes next."""
        self.found: list[Derivation] = []
        self.seen: set[tuple[tuple[int, int], ...]] = set()

    def turn(self, place: int) -> None:
        """Moves on like an odometer: the parts after `place` start again."""
        if place >= 0:
            self.choices[place:] = [self.choices[place] + 1] + [0] * (len(self.choices) - place - 1)
        else:
            self.edges.pop()
            self.choices = [0] * len(self.edges[-1].parts) if self.edges else []


class Reader:
    def __init__(self, spelling: Spelling, chosen: Mapping[tuple[Node, int], Edge] = {}) -> None:
        """Of an answer that is in `chosen`, only that edge is read."""
        self._spelling = spelling
        self._chosen = chosen
        self._streams: dict[tuple[Node, int], _Stream] = {}

    def derivations(
        self, node: Node, answer: int, edges: Sequence[Edge] | None = None
    ) -> Iterator[Derivation]:
        """The first derivation of each distinct wording of an answer, or of some of its edges."""
        stream = self._stream(node, answer) if edges is None else _Stream(node, edges)
        wanted = 0
        while self._fill(stream, wanted):
            yield stream.found[wanted]
            wanted += 1

    def _stream(self, node: Node, answer: int) -> _Stream:
        if (node, answer) not in self._streams:
            edge = self._chosen.get((node, answer))
            self._streams[node, answer] = _Stream(
                node, [edge] if edge else node.action.edges[answer]
            )
        return self._streams[node, answer]

    def _fill(self, root: _Stream, index: int) -> bool:
        """Whether the stream has a derivation of that number."""
        checkpoint()
        stack = [(root, index)]
        while stack:
            stream, wanted = stack[-1]
            if wanted < len(stream.found) or not stream.edges:
                stack.pop()
                continue
            parts = []
            for place, (child, answer) in enumerate(stream.edges[-1].parts):
                below, choice = (
                    self._stream(stream.node.children[child], answer),
                    stream.choices[place],
                )
                if choice < len(below.found):
                    parts.append(below.found[choice])
                    continue
                if below.edges:
                    stack.append((below, choice))
                else:
                    stream.turn(place - 1)
                break
            else:
                self._add(stream, parts)
                stream.turn(len(parts) - 1)
        return index < len(root.found)

    def _add(self, stream: _Stream, parts: Sequence[Derivation]) -> None:
        edge = stream.edges[-1]
        ropes = []
        for template in edge.strings:
            pieces: list[str | _Rope] = []
            for piece in template:
                if isinstance(piece, Said):
                    pieces.append(parts[piece.part].ropes[piece.string])
                elif isinstance(piece, Spelt):
                    term = value_at(stream.node.inputs, piece.path)
                    pieces.append(self._spelling.spell(piece.kind, term))
                else:
                    pieces.append(piece)
            ropes.append(_rope(pieces))
        wording = tuple([rope[:2] for rope in ropes])
        if wording not in stream.seen:
            stream.seen.add(wording)
            stream.found.append(Derivation(stream.node, edge, parts, ropes))
