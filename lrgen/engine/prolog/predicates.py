"""Built-ins as Prolog runs them: at once, on whatever is bound, or else with an exception."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import count
from typing import TYPE_CHECKING, Any

from lrgen.engine.builtins import BUILTINS, Builtin, Trait, is_determinate
from lrgen.engine.builtins.expressions import evaluate
from lrgen.engine.builtins.spelling import atomic_text
from lrgen.engine.prolog.dcg import Translator
from lrgen.engine.resolution import Outcome
from lrgen.terms import (
    NUMBERED_VARIABLE,
    Bindings,
    Compound,
    Term,
    Var,
    arguments,
    dereference,
    functor,
    is_ground,
    make_list,
    rename,
    replace_leaves,
    substitute,
    subterms,
    variables,
    variant_key,
)

if TYPE_CHECKING:
    from lrgen.engine.prolog.machine import Prolog

_OUTPUT = {
    **dict.fromkeys(("write", "writeln", "writeq", "print", "write_canonical", "tab"), (1, 2)),
    **dict.fromkeys(("put_char", "portray_clause", "writef", "display"), (1, 2)),
    **dict.fromkeys(("nl", "flush_output"), (0, 1)),
    **dict.fromkeys(("debug", "write_term"), (1, 2, 3)),
    "format": (1, 2),
    "print_message": (2,),
}
"""The arities of the predicates that only print."""
_BELOW_ALL_NUMBERS = -(10**400)


class PrologError(Exception):
    def __init__(self, ball: Term) -> None:
        self.ball = ball
        self.goal = ""
        """The goal that raised it, as it is shown."""

    def described(self, show: Callable[[Term], str]) -> str:
        return show(arguments(self.ball)[0] if functor(self.ball) == ("error", 2) else self.ball)


def standard_error(kind: Term) -> PrologError:
    return PrologError(("error", kind, Var()))


def is_debugging_output(goal: Term, bindings: Bindings) -> bool:
    name, arity = functor(goal)
    if (name, arity) == ("format", 3):
        return type(dereference(arguments(goal)[0], bindings)) is str
    return arity in _OUTPUT.get(name, ())


def in_prologs_modes(prolog: "Prolog", builtin: Builtin, goal: Term, is_shallow: bool) -> Outcome:
    """Runs one of the pure built-ins. Where that would wait, Prolog decides at once."""
    if builtin.if_identical is not None:
        return prolog.would_unify(*arguments(goal))[1] == builtin.if_identical
    if is_shallow:
        given = tuple([dereference(part, prolog.bindings) for part in arguments(goal)])
    else:
        given = prolog.resolved(arguments(goal))
    is_evaluated = builtin.is_test or functor(goal)[0] in ("is", "=:=")
    expressions = given[functor(goal)[0] == "is" :] if Trait.NUMERIC in builtin.traits else ()
    if is_evaluated and not is_ground(expressions):
        raise standard_error("instantiation_error")
    found = builtin.solve(*given)
    if found is None:
        if builtin.holds_when_open is None:
            raise standard_error("instantiation_error")
        return builtin.holds_when_open
    if not is_determinate(found):
        return prolog.unifying(given, _one_for_each_text(found))
    for solution in found:
        return prolog.unify(given, solution)
    for expression in expressions if is_evaluated else ():
        _require_a_value(expression)
    return False


def _require_a_value(expression: Term) -> None:
    if evaluate(expression) is None:
        innermost = [part for part in subterms(expression) if evaluate(part) is None][-1]
        name, arity = functor(innermost)
        if arity and evaluate((name, *[1] * arity)) is not None:
            cause = "zero_divisor" if evaluate(arguments(innermost)[-1]) == 0 else "undefined"
            raise standard_error(("evaluation_error", cause))
        raise standard_error(("type_error", "evaluable", ("/", name, arity)))


def _one_for_each_text(solutions: Iterable[Compound]) -> Iterator[Compound]:
    """Run backwards, a pure built-in offers both `'12'` and `12`. Prolog gives only the atom."""
    seen: set[Hashable] = set()
    for solution in solutions:
        key = variant_key(replace_leaves(solution, lambda leaf: atomic_text(leaf) or leaf))
        if key not in seen:
            seen.add(key)
            yield solution


def _with_frozen_variables(prolog: "Prolog", goal: Term, inputs: Term) -> Outcome:
    """Runs a built-in that orders terms, with the inputs' variables before all other terms."""
    given = prolog.resolved(goal)
    frozen: dict[Var, Term] = dict(
        zip(variables(prolog.resolved(inputs)), count(_BELOW_ALL_NUMBERS))
    )
    thawed: dict[Term, Term] = {number: variable for variable, number in frozen.items()}
    found = BUILTINS[functor(given)].solve(*substitute(given[1:], frozen))
    if found is None:
        raise standard_error("instantiation_error")
    solutions = (replace_leaves(terms, lambda leaf: thawed.get(leaf, leaf)) for terms in found)
    return prolog.unifying(given[1:], solutions)


def _throw(prolog: "Prolog", ball: Term) -> bool:
    raise PrologError(rename(prolog.resolved(ball)))


def _number_variables(prolog: "Prolog", term: Term, first: Term, end: Term) -> bool:
    found, start = variables(prolog.resolved(term)), prolog.resolved(first)
    if type(start) is not int:
        raise standard_error(("type_error", "integer", start))
    for number, variable in enumerate(found, start):
        prolog.bindings[variable] = NUMBERED_VARIABLE, number
    return prolog.unify(end, start + len(found))


def _are_variants(prolog: "Prolog", left: Term, right: Term) -> bool:
    return variant_key(prolog.resolved(left)) == variant_key(prolog.resolved(right))


def _translate_rule(prolog: "Prolog", rule: Term, clause: Term) -> bool:
    rule = prolog.resolved(rule)
    translator = Translator(prolog.database.spells_atoms, {})
    return functor(rule) == ("-->", 2) and prolog.unify(clause, translator.rule(*arguments(rule)))


def _builtin(prolog: "Prolog", goal: Term) -> Outcome:
    return in_prologs_modes(prolog, BUILTINS[functor(goal)], goal, is_shallow=False)


PREDICATES: dict[tuple[Any, int], Callable[..., Outcome]] = {
    ("\\=", 2): lambda prolog, left, right: not prolog.would_unify(left, right)[0],
    ("copy_term", 2): lambda prolog, term, copy: prolog.unify(copy, rename(prolog.resolved(term))),
    ("term_variables", 2): lambda prolog, term, found: prolog.unify(
        found, make_list(variables(prolog.resolved(term)))
    ),
    ("numbervars", 3): _number_variables,
    ("=@=", 2): _are_variants,
    ("throw", 1): _throw,
    ("dcg_translate_rule", 2): _translate_rule,
    ("$builtin", 1): _builtin,
    ("$frozen", 2): _with_frozen_variables,
}
"""Those that have no pure counterpart, or differ from it, and cannot be written in `library.pl`."""
