"""What is worked out once for a grammar, to explain any number of its failures."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import chain
from threading import Lock

from lrgen.compiler.inversion.inverter import invert
from lrgen.compiler.inversion.model import Goal, InvertedGrammar, Label
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.model import Tables
from lrgen.compiler.tables.states import open_tables
from lrgen.diagnostics.explaining.near_misses import NearMiss, near_miss
from lrgen.diagnostics.explaining.origins import Origins
from lrgen.diagnostics.explaining.wording import Functor, Wording, either, functors_in, line_of
from lrgen.diagnostics.places import RuleUse
from lrgen.generator.generator import Generator
from lrgen.support.diagnostic import Related
from lrgen.support.source import Span
from lrgen.support.spelling import nearest
from lrgen.terms import NUMBERED_VARIABLE, Term


class KnownFunctors:
    def __init__(self, tables: Tables) -> None:
        self._classes = tables.alphabet.lexicon.classes
        self._labels: dict[int, dict[Label, None]] = {}
        for item in tables.items:
            self._labels.setdefault(item.goal, {})[item.label] = None
        self._said = dict.fromkeys(self.accepted_by(self._labels))
        literals = chain(
            (literal for rule in tables.reductions for literal in rule.residual),
            (
                literal
                for rule in tables.residual_rules.rules.values()
                for literal in (rule.head, *rule.body)
            ),
        )
        terms = chain(
            (literal.term for literal in literals if literal.is_call or not literal.has_words),
            (term for rule in tables.reductions for _, term in rule.matches),
            *(rule.exports for rule in tables.reductions),
            *(
                argument.values
                for rule in tables.reductions
                for argument in rule.arguments
                if argument
            ),
        )
        self._mentioned = {symbol for term in terms for symbol in functors_in(term)}

    def knows(self, symbol: Functor) -> bool:
        name, arity = symbol
        is_member = not arity and any(name in members for members in self._classes)
        return symbol in self._said or symbol in self._mentioned or is_member

    def constants(self) -> list[Term]:
        """Those that rules say, those that goals mention, and the members of lexical classes."""
        named = (
            name for name, arity in (*self._said, *sorted(self._mentioned, key=str)) if not arity
        )
        return list(dict.fromkeys(chain(named, *self._classes)))

    def accepted_by(self, goals: Iterable[int]) -> Iterator[Functor]:
        """Each functor that a rule of the goals names, once."""
        labels = dict.fromkeys(label for goal in goals for label in self._labels.get(goal, ()))
        seen = set()
        for name, lexical_class, arity, _ in labels:
            names = [name] if lexical_class is None else self._classes[lexical_class]
            for member in names:
                if member is not None and arity is not None and (member, arity) not in seen:
                    seen.add((member, arity))
                    yield member, arity

    def namesakes(self, name: Term, goals: tuple[int, ...]) -> list[Functor]:
        """Those that the goals accept, with any number of arguments."""
        return sorted(symbol for symbol in self.accepted_by(goals) if symbol[0] == name)

    def nearest(self, symbol: Functor, goals: tuple[int, ...] | None) -> list[Functor]:
        """The one that it likely misspells, if any, of those that the goals accept, or of all."""
        name, arity = symbol
        known = list(self._said if goals is None else self.accepted_by(goals))
        names = (other for other, _ in known if type(other) is str)
        meant = nearest(name, names) if type(name) is str else None
        namesakes = [other for other in known if other[0] == meant]
        return sorted(namesakes, key=lambda other: abs(other[1] - arity))[:1]


_REMEMBERED = 1024
_MAX_PLACES = 4


class Knowledge:
    def __init__(
        self, tables: Tables, normal: NormalForm | None, inverted: InvertedGrammar | None
    ) -> None:
        self.tables = tables
        self.lock = Lock()
        self.open_tables = Generator(open_tables(tables))
        self.vocabulary = KnownFunctors(tables)
        self.wording = Wording(tables.notation)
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

    def places(
        self, note: str, uses: Callable[[Origins], Iterable[RuleUse]]
    ) -> tuple[Related, ...]:
        """The first few of some rules, if there is a source to find them in."""
        found: dict[Span, None] = {}
        for use in uses(self.origins) if self.origins else ():
            assert self.origins is not None
            if clause := self.origins.clause(use):
                found[clause.span] = None
            if len(found) == _MAX_PLACES:
                break
        return tuple(Related(span, note) for span in found)

    def clash(self, *features: tuple[Term, Span | None]) -> tuple[str, tuple[Related, ...]]:
        """Words for two features that clash, and their places."""
        shown = [(self.wording.term(value), span) for value, span in features]
        one, other = (f"{text} ({line_of(span)})" if span else text for text, span in shown)
        places = tuple(Related(span, f"gives {text}") for text, span in shown if span)
        return f"the features {one} and {other} clash", places

    def goals(self, numbers: Iterable[int]) -> list[Goal]:
        """With their constituents, which tables do not keep."""
        assert self.origins is not None
        inverted = self._inverted = self._inverted or invert(self.origins.normal)
        return [inverted.goals[number] for number in numbers]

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
