"""Table entries as the paper prints them: `descend(1, mod(_,ynq), 2).` States count from 1."""

from collections.abc import Iterator
from typing import NamedTuple

from lrgen.compiler.tables.alphabet import OTHER
from lrgen.compiler.tables.model import Action, Descend, Inspect, Tables
from lrgen.terms import Bindings, Term, TermPath, Var, resolve


class Entry(NamedTuple):
    table: str
    """`descend`, `goto`, `reduce`, or among shared entries `goals`."""
    state: int
    pattern: str | None
    target: int | None
    """A state, or in the reduce table an inverted rule."""

    def __str__(self) -> str:
        fields = (self.state + 1, self.pattern, None if self.target is None else self.target + 1)
        return f"{self.table}({', '.join(str(field) for field in fields if field is not None)})."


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
    yield from _reduce_entries(tables, number)


def shared_entries(tables: Tables) -> Iterator[Entry]:
    """As `entries`, without the repetition that makes millions of them in a large grammar.

    `descend(9, like(2))` gives state 9 the descend entries of state 2. A goto entry names the
    goals of the state descended to, as a `goals` entry gives them, in place of each pattern.
    """
    owners: dict[int, int] = {}
    actions = (
        action for choice in range(len(tables.choices)) for _, action in _cases(tables, choice)
    )
    targets = {action.state for action in actions if isinstance(action, Descend)}
    for number, state in enumerate(tables.states):
        if number in targets:
            yield Entry("goals", number, _goal_list(state.goals), None)
        if state.descend in owners:
            yield Entry("descend", number, f"like({owners[state.descend] + 1})", None)
        elif state.descend is not None:
            owners[state.descend] = number
            yield from (
                Entry("descend", number, *entry) for entry in patterns(tables, state.descend)
            )
        for goals, target in state.goto.items():
            yield Entry("goto", number, f"goals({_goal_list(goals)})" if goals else "_", target)
        yield from _reduce_entries(tables, number)


def count_entries(tables: Tables) -> int:
    """Those that are stored. Descend entries that several states share count once."""
    descend = sum(len(_cases(tables, number)) for number in range(len(tables.choices)))
    goto = sum(len(state.goto) for state in tables.states)
    reduced = (item for state in tables.states if state.is_reductive for item in state.items)
    return descend + goto + sum(len(tables.items[item].reductions) for item in reduced)


def patterns(tables: Tables, choice: int) -> Iterator[tuple[str, int]]:
    """The logical forms that a descend choice tells apart, each with the state that it leads to."""
    whole = Var()
    stack: list[tuple[Action, dict[TermPath, Var], Bindings]] = [(Inspect(choice), {(): whole}, {})]
    while stack:
        action, holes, seen = stack.pop()
        if not isinstance(action, Inspect):
            yield tables.notation.write(resolve(whole, seen), compact=True), action.state
            continue
        path = tables.choices[action.choice].path
        for symbol, following in reversed(_cases(tables, action.choice)):
            term = _symbol_term(tables, symbol)
            below = enumerate(term[1:], 1) if type(term) is tuple else ()
            opened = {(*path, place): variable for place, variable in below}
            stack.append((following, holes | opened, {**seen, holes[path]: term}))


def _reduce_entries(tables: Tables, number: int) -> Iterator[Entry]:
    state = tables.states[number]
    for item in state.items if state.is_reductive else ():
        yield from (Entry("reduce", number, None, rule) for rule in tables.items[item].reductions)


def _goal_list(goals: frozenset[int]) -> str:
    return f"[{','.join(str(goal + 1) for goal in sorted(goals))}]"


def _symbol_term(tables: Tables, symbol: int) -> Term:
    sort = tables.alphabet.symbols[symbol].sort
    return Var(sort.capitalize()) if sort else tables.alphabet.general_term(symbol)


def _cases(tables: Tables, number: int) -> list[tuple[int, Action]]:
    choice = tables.choices[number]
    cases = [*choice.cases.items(), (OTHER, choice.otherwise)]
    return [(symbol, action) for symbol, action in cases if action]
