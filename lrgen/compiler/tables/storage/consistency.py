"""Checks that the parts of loaded tables fit together, so that a walk over them ends."""

from graphlib import TopologicalSorter

from lrgen.compiler.tables.model import ROW, TERM, Inspect, Tables


def require(holds: bool) -> None:
    if not holds:
        raise ValueError("the tables are inconsistent")


def check_consistency(tables: Tables) -> None:
    """Raises ValueError or LookupError."""
    _check_reductions(tables)
    _check_states(tables)
    below = {
        number: {
            action.choice
            for action in (*choice.cases.values(), choice.otherwise)
            if type(action) is Inspect
        }
        for number, choice in enumerate(tables.choices)
    }
    TopologicalSorter(below).prepare()


def _check_reductions(tables: Tables) -> None:
    goals = {rule.goal: rule for rule in tables.reductions}
    for rule in tables.reductions:
        require(len(rule.strings) == len(goals[rule.goal].strings))
        require(len(rule.exports) == len(goals[rule.goal].exports))
        require(all(path[0] in (TERM, ROW) for path, _ in rule.matches))
        for place, string in (piece for template in rule.strings for piece in template):
            if place is None:
                require(string < len(rule.residual))
            else:
                argument = rule.arguments[place]
                said_by = argument and goals.get(argument.goal)
                require(argument is not None and (not said_by or string < len(said_by.strings)))
    for item in tables.items:
        for rule in (tables.reductions[each] for each in item.reductions):
            require(rule.goal == item.goal)
            require(tuple([each and each.goal for each in rule.arguments]) == item.arguments)


def _check_states(tables: Tables) -> None:
    states = tables.states
    for state in states:
        require(state.descend is None or tables.choices[state.descend].path == ())
        for target in state.goto.values():
            require(states[target].dot == state.dot + 1)
    entrances = [tables.start, *(each for some in tables.reentries.values() for each in some)]
    require(all(states[each.state].descend is not None for each in entrances if each))
