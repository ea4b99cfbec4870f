"""Finds values for a meaning that the words only constrain, as `likely` does in `P >= 70`."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from lrgen.engine.builtins import Trait, builtin_of
from lrgen.engine.builtins.spelling import as_codes
from lrgen.engine.rules import Kind, Literal
from lrgen.engine.solver import Solution
from lrgen.parser.goals import GoalRunner, Goals, terms_of, with_terms
from lrgen.support import limits
from lrgen.support.errors import GoalError
from lrgen.terms import (
    NIL,
    Float,
    String,
    Term,
    Var,
    arguments,
    functor,
    make_list,
    substitute,
    subterms,
    variables,
)

_WORDS = ("alder", "birch", "cedar", "hazel", "juniper", "larch", "maple", "rowan", "willow")
_NAMES: list[Term] = [*_WORDS, "Aspen", "Linden"]
_INTEGERS: list[Term] = [2, 3, 1, 4, 5, 7, 10, 12, 25, 40, 100, 365, 0]
_FLOATS: list[Term] = [Float(number) for number in (0.5, 2.5, 3.75, 12.25)]
_STRINGS: list[Term] = [String(word) for word in _WORDS]
_CODES: list[Term] = [ord(character) for character in "abkxyz147AQ.-"]
_CHARACTERS: list[Term] = list("abkxyz147AQ.-")
_CODE_LISTS: list[Term] = [as_codes(word)[0] for word in (*_WORDS[:4], "7", "42", "365")]
_WORD_LISTS: list[Term] = [make_list(_WORDS[at : 2 * at + 1]) for at in range(3)]
_ANYTHING: list[Term] = [
    *_NAMES[:2], _NAMES[-1], *_INTEGERS[:3], _FLOATS[0], _STRINGS[0], *_CODE_LISTS[3:6],
    *_WORD_LISTS[:2], _CODES[0], _CHARACTERS[0], -3, NIL, ("f", "x"),
]  # fmt: skip

_BOUNDS = 8
_REACH = 12
"""How far from a bound to look for a value that passes a test such as `N mod 10 =:= 3`."""

_BY_SORT: dict[str, list[Term]] = {
    "number": _INTEGERS,
    "atom": _NAMES,
    "float": _FLOATS,
    "string": _STRINGS,
    "code": _CODES,
    "char": _CHARACTERS,
    "list": _WORD_LISTS,
}
_BY_TERMINAL = {Kind.WORD: _NAMES, Kind.CHARACTERS: _CODE_LISTS, Kind.WORDS: _WORD_LISTS}


def open_variable(lf: Term, goals: Sequence[Literal], said: Sequence[Literal]) -> Var | None:
    """A variable that needs a value. Inputs come first: the goals compute the rest from them."""
    needed = variables(tuple(literal.term for literal in (*filter(_needs_values, goals), *said)))
    computed = _computed(goals)
    meaning = set(variables(lf))
    return min(
        needed, key=lambda variable: (variable in computed, variable not in meaning), default=None
    )


def values_for(
    variable: Var, goals: Sequence[Literal], said: Sequence[Literal]
) -> tuple[list[Term], list[Term]]:
    """The values that suit the goals and terminals in which it occurs, and some last resorts."""
    about = [goal for goal in goals if variable in variables(goal.term)]
    hints = [_suited_to(goal, variable) for goal in about if goal.kind is Kind.BUILTIN]
    hints += [_BY_TERMINAL[literal.kind] for literal in said if literal.term is variable]
    likely = next(filter(None, hints), _NAMES)
    numbers = [part for goal in about for part in subterms(goal.term) if type(part) in (int, Float)]
    bounds = [number for number in numbers if type(number) is int][:_BOUNDS]
    near: list[Term] = [bound + step for bound in bounds for step in (1, 0, -1, 7)]
    if likely is _INTEGERS:
        likely = list(dict.fromkeys((*likely, *near)))
    around = [bound + step for bound in bounds for step in range(-_REACH, _REACH + 1)]
    others = dict.fromkeys((*near, *_fractions(numbers[:_BOUNDS]), *_ANYTHING, *around))
    return likely, [value for value in others if value not in likely]


def _suited_to(goal: Literal, variable: Var) -> list[Term] | None:
    builtin = builtin_of(goal.term)
    if Trait.NUMERIC in builtin.traits or Trait.BOUND in builtin.traits:
        return _INTEGERS
    sorts = zip(arguments(goal.term), builtin.sorts, strict=False)
    return next((_BY_SORT.get(sort) for argument, sort in sorts if argument is variable), None)


def _fractions(numbers: Sequence[Term]) -> list[Term]:
    """At, between and beyond the bounds, for ranges that hold no integer or that floats bound."""
    exact = (
        number for number in numbers if isinstance(number, int | float) and abs(number) < 2**53
    )
    ordered = sorted(set(map(float, exact)))
    between = [low / 2 + high / 2 for low, high in pairwise(ordered)]
    beyond = [number + step for number in ordered for step in (0, 1, -1)]
    return [Float(number) for number in (*between, *beyond)]


def _needs_values(goal: Literal) -> bool:
    if goal.kind is Kind.BUILTIN:
        return not builtin_of(goal.term).holds_when_open
    return goal.kind is Kind.PREDICATE


def _computed(goals: Sequence[Literal]) -> set[Term]:
    """The results of `is/2`, but for those in a cycle, where one has to be given."""
    inputs: dict[Term, set[Var]] = {}
    for goal in filter(_is_evaluation, goals):
        result, expression = arguments(goal.term)
        inputs.setdefault(result, set()).update(variables(expression))

    def needs_itself(result: Term) -> bool:
        reached = list(inputs[result])
        seen = set(reached)
        for variable in reached:
            new = inputs.get(variable, set()) - seen
            seen |= new
            reached += new
        return result in seen

    return {result for result in inputs if not needs_itself(result)}


def _is_evaluation(goal: Literal) -> bool:
    term = goal.term
    return type(term) is tuple and functor(term) == ("is", 2) and type(term[1]) is Var


def witness(runner: GoalRunner, goals: Goals, lf: Term, known: Sequence[Term]) -> Term | None:
    """An instance of the logical form for which the goals hold, if a short search finds one.

    The `known` constants of the grammar are the last values that it tries.
    """
    stack = [iter([Solution((lf,), goals)])]
    for _ in range(limits.WITNESS_TRIES):
        while stack and (partial := next(stack[-1], None)) is None:
            stack.pop()
        if not stack or partial is None:
            break
        with suppress(GoalError):
            if variable := open_variable(partial.values[0], partial.waiting, ()):
                stack.append(_with_values(runner, partial, variable, known))
            else:
                for values in runner.conclude(partial.waiting, partial.values[0]):
                    found: Term = values[0]
                    return found
    return None


def _with_values(
    runner: GoalRunner, partial: Solution, variable: Var, known: Sequence[Term]
) -> Iterator[Solution]:
    exports, goals = partial
    likely, others = values_for(variable, goals, ())
    for value in (*likely, *others, *known):
        given, terms = substitute((exports, terms_of(goals)), {variable: value})
        with suppress(GoalError):
            yield from runner.run(with_terms(goals, terms), given)
