"""Table entries as the paper prints them: `descend(1, mod(_,ynq), 2).` States count from 1."""

from collections.abc import Iterator
from typing import NamedTuple

from lrgen.tables.alphabet import OTHER
from lrgen.tables.model import Action, Inspect, Tables
from lrgen.terms import Bindings, Term, TermPath, Var, resolve
from lrgen.terms.writing import write_term


class Entry(NamedTuple):
    table: str
    """`descend`, `goto` or `reduce`."""
    state: int
    pattern: str | None
    target: int
    """A state, or in the reduce table an inverted rule."""

    def __str__(self) -> str:
        fields = (self.state + 1, self.pattern, self.target + 1)
        return f"{self.table}({', '.join(str(each) for each in fields if each is not None)})."


def entries(tables: Tables) -> Iterator[Entry]:
    for number in range(len(tables.states)):
        yield from entries_of(tables, number)


def entries_of(tables: Tables, number: int) -> Iterator[Entry]:
    """A pattern `_` is for whatever the entries before it do not match."""
    state = tables.states[number]
    found = [] if state.descend is None else list(patterns(tables, state.descend))
    for pattern, target in found:
        yield Entry("descend", number, pattern, target)
    for pattern, target in found if state.goto else ():
        yield Entry("goto", number, pattern, state.goto[tables.states[target].goals])
    if frozenset() in state.goto:
        yield Entry("goto", number, "_", state.goto[frozenset()])
    for item in state.items if state.is_reductive else ():
        yield from (Entry("reduce", number, None, each) for each in tables.items[item].reductions)


def count_entries(tables: Tables) -> int:
    """As many as `entries` gives, without making them."""
    leaves: dict[int, int] = {}
    stack = list(range(len(tables.choices)))
    while stack:
        actions = [action for _, action in _cases(tables, stack[-1])]
        below = [each.choice for each in actions if isinstance(each, Inspect)]
        if unknown := [each for each in below if each not in leaves]:
            stack += unknown
        else:
            leaves[stack.pop()] = len(actions) - len(below) + sum(leaves[each] for each in below)
    return sum(
        (0 if state.descend is None else leaves[state.descend]) * (2 if state.goto else 1)
        + (frozenset() in state.goto)
        + state.is_reductive * sum(len(tables.items[each].reductions) for each in state.items)
        for state in tables.states
    )


def patterns(tables: Tables, choice: int) -> Iterator[tuple[str, int]]:
    """The logical forms that a descend choice tells apart, each with the state that it leads to."""
    whole = Var()
    stack: list[tuple[Action, dict[TermPath, Var], Bindings]] = [(Inspect(choice), {(): whole}, {})]
    while stack:
        action, holes, seen = stack.pop()
        if not isinstance(action, Inspect):
            yield write_term(resolve(whole, seen), tables.operators, compact=True), action.state
            continue
        path = tables.choices[action.choice].path
        for symbol, following in reversed(_cases(tables, action.choice)):
            term = _symbol_term(tables, symbol)
            below = enumerate(term[1:], 1) if type(term) is tuple else ()
            opened = {(*path, place): variable for place, variable in below}
            stack.append((following, holes | opened, {**seen, holes[path]: term}))


def _symbol_term(tables: Tables, symbol: int) -> Term:
    sort = tables.alphabet.symbols[symbol].sort
    return Var(sort.capitalize()) if sort else tables.alphabet.general_term(symbol)


def _cases(tables: Tables, number: int) -> list[tuple[int, Action]]:
    choice = tables.choices[number]
    cases = [*choice.cases.items(), (OTHER, choice.otherwise)]
    return [(symbol, action) for symbol, action in cases if action]
