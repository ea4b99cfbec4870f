"""The states as a graph, with one edge for all the entries that join two states."""

from functools import lru_cache
from typing import Literal, NamedTuple

from lrgen.compiler.display.entries import patterns
from lrgen.compiler.display.rules import InvertedDisplay, items_of_state
from lrgen.compiler.inversion.model import InvertedGrammar
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.model import Tables
from lrgen.support.cancellation import checkpoint

_PATTERNS_IN_LABEL = 3
_CACHED = 4096


class Patterns(NamedTuple):
    """The first few patterns of some entries, and how many entries there are."""

    first: tuple[str, ...] = ()
    total: int = 0

    def plus(self, other: "Patterns") -> "Patterns":
        return Patterns((self.first + other.first)[:_PATTERNS_IN_LABEL], self.total + other.total)

    def __str__(self) -> str:
        rest = self.total - len(self.first)
        return " | ".join(self.first) + (f" and {rest:,} more" if rest else "")


class Transition(NamedTuple):
    table: Literal["descend", "goto"]
    target: int
    patterns: Patterns


class Caption(NamedTuple):
    """A state in a few words."""

    categories: str
    functor: str
    """Such as `mod(X, •Y)`."""


class StateGraph:
    def __init__(self, normal: NormalForm, inverted: InvertedGrammar, tables: Tables) -> None:
        self.tables = tables
        self.display = InvertedDisplay(normal, inverted)
        self.rule = lru_cache(_CACHED)(self.display.rule)
        self._inverted = inverted
        self._descents = lru_cache(_CACHED)(self._find_descents)

    def edges(self, number: int) -> list[Transition]:
        checkpoint()
        state = self.tables.states[number]
        descents = {} if state.descend is None else self._descents(state.descend)
        gotos: dict[int, Patterns] = {}
        for target, found in descents.items() if state.goto else ():
            following = state.goto[self.tables.states[target].goals]
            gotos[following] = gotos.get(following, Patterns()).plus(found)
        if (otherwise := state.goto.get(frozenset())) is not None:
            gotos[otherwise] = gotos.get(otherwise, Patterns()).plus(Patterns(("_",), 1))
        return [
            *(Transition("descend", *entry) for entry in descents.items()),
            *(Transition("goto", *entry) for entry in gotos.items()),
        ]

    def items(self, number: int, limit: int) -> list[str]:
        state = self.tables.states[number]
        if not state.items:
            return items_of_state(self.tables, self.display, number)
        items = (self.tables.items[item] for item in state.items[:limit])
        return [self.rule(item.reductions[0]).item(state.dot) for item in items]

    def caption(self, number: int) -> Caption:
        state = self.tables.states[number]
        if not state.items:
            return Caption("top", self.items(number, 1)[0].partition(" => ")[2])
        goals = (self._inverted.goals[goal] for goal in sorted(state.goals))
        names = (
            " ".join(call.predicate.name for call in goal.pending if call.is_call) for goal in goals
        )
        rule = self.rule(self.tables.items[state.items[0]].reductions[0])
        categories = " | ".join(dict.fromkeys(filter(None, names)))
        if state.is_reductive:
            return Caption(categories, f"{rule.lf} •")
        parts = [term for term, _ in rule.arguments]
        name = rule.lf.removesuffix(f"({', '.join(parts)})")
        if name == rule.lf:  # An operator or a list.
            return Caption(categories, f"•{parts[state.dot]} in {rule.lf}" if parts else name)
        parts[state.dot] = f"•{parts[state.dot]}"
        return Caption(categories, f"{name}({', '.join(parts)})")

    def _find_descents(self, choice: int) -> dict[int, Patterns]:
        found: dict[int, Patterns] = {}
        for pattern, target in patterns(self.tables, choice):
            found[target] = found.get(target, Patterns()).plus(Patterns((pattern,), 1))
        return found


def clipped(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width - 1]}…"
