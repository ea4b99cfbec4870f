"""Puts terms and their places into a few words."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import Any, TypeAlias

from lrgen.compiler.display.notation import as_written
from lrgen.compiler.inversion.model import parts_of
from lrgen.diagnostics.explaining.sites import Site, is_variable
from lrgen.engine.procedural import goal_of
from lrgen.support.source import Span
from lrgen.syntax import Notation, PrologNotation
from lrgen.terms import CONS, Opaque, Term, Var, functor, subterms
from lrgen.terms.writing import is_symbol_character

ELLIPSIS = "..."
_SYMBOLS = 16
_CHARACTERS = 100
_LISTED = 5
_SHORTEST_RANGE = 3

Functor: TypeAlias = tuple[Any, int]


def functors_in(term: Term) -> Iterator[Functor]:
    return (symbol for symbol in map(functor, subterms(term)) if type(symbol[0]) is not Var)


def pruned(term: Term, symbols: int = _SYMBOLS) -> Term:
    """The top of a term, with about so many symbols, and an ellipsis for each part left out."""
    top: list[Any] = [term]
    holes = [(top, 0)]
    opened = []
    for parent, place in holes:
        part = parent[place]
        part = parent[place] = part.revealed() if isinstance(part, Opaque) else part
        if type(part) is not tuple or is_variable(part):
            continue
        if symbols <= 0:
            parent[place] = ELLIPSIS
            continue
        parts = list(part) if len(part) <= 2 * _SYMBOLS else [*part[:_SYMBOLS], ELLIPSIS]
        symbols -= len(parts) - 1
        opened.append((parent, place, parts))
        holes += [(parts, index) for index in range(len(parts))]
    for parent, place, parts in reversed(opened):
        parent[place] = tuple(parts)
    result: Term = top[0]
    return result


def shortened(text: str, most: int = _CHARACTERS) -> str:
    return text if len(text) <= most else text[: most - len(ELLIPSIS)] + ELLIPSIS


def either(choices: Iterable[str]) -> str:
    first = list(islice(choices, _LISTED + 1))
    if len(first) > _LISTED:
        return ", ".join([*first[:_LISTED], ELLIPSIS])
    return joined(first, "or")


def joined(texts: Sequence[str], conjunction: str) -> str:
    return f" {conjunction} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def line_of(span: Span) -> str:
    return f"{span.source.path.name}:{span.line}"


class Wording:
    def __init__(self, notation: Notation) -> None:
        self._notation = notation

    def plain(self, term: Term) -> str:
        parts = parts_of(term) or (term,)
        return shortened(", ".join(self._notation.write(pruned(part)) for part in parts))

    def call(self, call: Term) -> str:
        return shortened(self._notation.write_category(pruned(call)))

    def word(self, word: Term) -> str:
        return shortened(self._notation.write_words([pruned(word)]))

    def term(self, term: Term) -> str:
        return f"`{self.plain(term)}`"

    def functor(self, symbol: Functor) -> str:
        name, arity = symbol
        if symbol == (CONS, 2):
            return "`[_|_]`"
        if arity and not isinstance(self._notation, PrologNotation):
            return self.term((name, *[Var()] * arity))
        text = self.plain(name)
        if arity and all(map(is_symbol_character, text)):
            text = f"({text})"
        return f"`{text}/{arity}`" if arity else f"`{text}`"

    def kind(self, symbol: Functor) -> str:
        if isinstance(self._notation, PrologNotation):
            return "functor" if symbol[1] else "atom"
        return "node" if symbol[1] else "word"

    def functors(self, symbols: Iterable[Functor]) -> Iterator[str]:
        """Integers that follow each other make one range."""

        def run_of(numbered_symbol: tuple[int, Functor]) -> object:
            place, (name, _) = numbered_symbol
            return name - place if type(name) is int else numbered_symbol

        for _, numbered in groupby(enumerate(symbols), run_of):
            run = [symbol for _, symbol in numbered]
            if len(run) < _SHORTEST_RANGE:
                yield from map(self.functor, run)
            else:
                yield f"{self.functor(run[0])} to {self.functor(run[-1])}"

    def goal(self, goal: Term) -> str:
        """Without quotes. Unlike a logical form, `X is Y` reads best with its operator."""
        goal = goal_of(goal)
        if type(goal) is tuple and functor(goal) == ("is", 2):
            return f"{self.plain(goal[1])} is {self.plain(goal[2])}"
        if type(goal) is tuple and functor(goal) == ("dif", 2):
            # So the solver keeps a constituent from recurring inside itself.
            goal = ("dif", *map(as_written, goal[1:]))
        return self.call(as_written(goal))

    def position(self, site: Site) -> str:
        if site.above is None:
            return "the whole logical form"
        if not site.argument:
            return f"a meaning computed from {self.term(site.above.term)}"
        if parts_of(site.above.term):
            return f"one of {self.term(site.above.term)}"
        if functor(site.above.term) == (CONS, 2):
            return "an element of a list" if site.argument == 1 else "the rest of a list"
        return f"argument {site.argument} of {self.functor(functor(site.above.term))}"
