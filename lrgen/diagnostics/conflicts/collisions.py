"""Runs the tables over an unfinished logical form, to see whether a fork's rules would collide.

The search fills just the holes that the tables ask about, so it drops a draft as soon as the
lookahead tells the rules apart.
"""

from collections.abc import Collection, Iterator

from lrgen.compiler.tables.model import Action, Inspect, State, Tables
from lrgen.diagnostics.conflicts.drafts import Draft
from lrgen.diagnostics.conflicts.forks import Fork
from lrgen.terms import Bindings, Term, Var, arguments, dereference


class _Unknown(Exception):
    def __init__(self, variable: Var) -> None:
        self.variable = variable


def collides(tables: Tables, draft: Draft, fork: Fork) -> bool | Var:
    """Whether both rules lead into one reductive state, or the variable on which that depends."""
    try:
        return _Run(tables, draft.bindings).collides(draft, fork)
    except _Unknown as unknown:
        return unknown.variable


class _Run:
    def __init__(self, tables: Tables, bindings: Bindings) -> None:
        self._tables = tables
        self._bindings = bindings

    def collides(self, draft: Draft, fork: Fork) -> bool:
        tables, (goal, term, path, _) = self._tables, draft.anchor
        entrances = (tables.start, *(e for each in tables.reentries.values() for e in each))
        entrance = next(each for each in entrances if each and each.goal == goal)
        first = self._descend(tables.states[entrance.state], term)
        for place in path:
            steps = (step for step in self._steps(first, term) if step[0].dot == place - 1)
            _, term, first = next(steps, (None, term, None))
        todo = [(first, term, {fork.items[0]}, {fork.items[1]})]
        for first, term, mine, theirs in todo:
            for state, part, below in self._steps(first, term):
                if mine.isdisjoint(state.items) or theirs.isdisjoint(state.items):
                    break
                if state.is_reductive:
                    return True
                if below:
                    own = self._serving(state, mine, below)
                    rivals = self._serving(state, theirs, below) - own
                    todo += [(below, part, own, rivals)] if own and rivals else []
        return False

    def _steps(self, state: State | None, term: Term) -> Iterator[tuple[State, Term, State | None]]:
        """Each state passed at a term, with the argument at its dot and the state descended to."""
        parts = arguments(dereference(term, self._bindings))
        while state and not state.is_reductive:
            below = self._descend(state, parts[state.dot])
            yield state, parts[state.dot], below
            following = state.goto.get(below.goals if below else frozenset())
            state = None if following is None else self._tables.states[following]
        if state:
            yield state, term, None

    def _serving(self, state: State, items: Collection[int], below: State) -> set[int]:
        known = self._tables.items
        wanted = {known[each].goal_at(state.dot) for each in state.items if each in items}
        return {each for each in below.items if known[each].goal in wanted}

    def _descend(self, state: State, term: Term) -> State | None:
        action: Action | None = None if state.descend is None else Inspect(state.descend)
        while isinstance(action, Inspect):
            choice = self._tables.choices[action.choice]
            part = term
            for place in choice.path:
                part = arguments(dereference(part, self._bindings))[place - 1]
            action = choice.cases.get(self._symbol(part), choice.otherwise)
        return self._tables.states[action.state] if action else None

    def _symbol(self, term: Term) -> int:
        term = dereference(term, self._bindings)
        name = dereference(term[0], self._bindings) if type(term) is tuple else term
        if type(name) is Var:
            raise _Unknown(name)
        shown = (name, *term[1:]) if type(term) is tuple else name
        symbol: int = self._tables.alphabet.row(shown)[0]
        return symbol
