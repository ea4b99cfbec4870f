"""What is worked out once for a grammar, to explain any number of its failures."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from threading import Lock

from lrgen.compiler.inversion.inverter import invert
from lrgen.compiler.inversion.model import Goal, InvertedGrammar
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.model import Tables
from lrgen.diagnostics.explaining.cause import Place
from lrgen.diagnostics.explaining.near_misses import NearMiss, near_miss
from lrgen.diagnostics.explaining.open_tables import OpenTables
from lrgen.diagnostics.explaining.origins import Origins, Use
from lrgen.diagnostics.explaining.vocabulary import Vocabulary
from lrgen.diagnostics.explaining.wording import Functor, Wording, either, line_of
from lrgen.support.source import Span
from lrgen.terms import NUMBERED_VARIABLE, Term

_REMEMBERED = 1024
_MAX_PLACES = 4


class Knowledge:
    def __init__(
        self, tables: Tables, normal: NormalForm | None, inverted: InvertedGrammar | None
    ) -> None:
        self.tables = tables
        self.lock = Lock()
        self.open_tables = OpenTables(tables)
        self.vocabulary = Vocabulary(tables)
        self.wording = Wording(tables.operators)
        self.origins = Origins(normal, tables) if normal else None
        self._inverted = inverted
        self.near_miss = lru_cache(_REMEMBERED)(self._near_miss)
        self.suggestion = lru_cache(_REMEMBERED)(self._suggestion)

    def is_unknown(self, symbol: Functor) -> bool:
        """Whether it is a name that no rule in reach has. Numbers and strings are not names."""
        name = symbol[0]
        if type(name) is not str or name == NUMBERED_VARIABLE or self.vocabulary.knows(symbol):
            return False
        return not (self.origins and self.origins.saying(symbol))

    def places(self, note: str, uses: Callable[[Origins], Iterable[Use]]) -> tuple[Place, ...]:
        """The first few of some rules, if there is a source to find them in."""
        found: dict[Span, None] = {}
        for use in uses(self.origins) if self.origins else ():
            assert self.origins is not None
            if clause := self.origins.clause(use):
                found[clause.span] = None
            if len(found) == _MAX_PLACES:
                break
        return tuple(Place(span, note) for span in found)

    def clash(self, *features: tuple[Term, Span | None]) -> tuple[str, tuple[Place, ...]]:
        """Words for two features that clash, and their places."""
        shown = [(self.wording.term(value), span) for value, span in features]
        one, other = (f"{text} ({line_of(span)})" if span else text for text, span in shown)
        places = tuple(Place(span, f"gives {text}") for text, span in shown if span)
        return f"the features {one} and {other} clash", places

    def goals(self, numbers: Iterable[int]) -> list[Goal]:
        """With their constituents, which tables do not keep."""
        assert self.origins is not None
        inverted = self._inverted = self._inverted or invert(self.origins.normal)
        return [inverted.goals[each] for each in numbers]

    def _near_miss(self, goals: tuple[int, ...], symbol: Functor) -> NearMiss | None:
        if self.origins is None or not self.origins.saying(symbol):
            return None
        return near_miss(self.origins.normal, self.goals(goals), symbol)

    def _suggestion(self, symbol: Functor, goals: tuple[int, ...]) -> str:
        """For an unknown functor, a question that names one that the goals accept, or nothing."""
        if not self.is_unknown(symbol):
            return ""
        vocabulary = self.vocabulary
        meant = vocabulary.namesakes(symbol[0], goals) or vocabulary.nearest(symbol, goals)
        names = either(map(self.wording.functor, meant))
        return names and f"; did you mean {names}?"
