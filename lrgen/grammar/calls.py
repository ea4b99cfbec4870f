"""The calls that a clause makes as it is written, also through `findall/3` and lambdas."""

from collections.abc import Container, Iterator
from enum import Flag, auto
from typing import NamedTuple

from lrgen.engine.prolog.dcg import with_arguments
from lrgen.engine.rules import Predicate
from lrgen.grammar.clause_parts import Part
from lrgen.grammar.simple_parts import is_callable
from lrgen.terms import Var, functor
from lrgen.terms.control import BRACES, CONTROL


class Impurity(Flag):
    NONE = 0
    CUT = auto()
    """Without its cuts it has the same solutions, and perhaps more."""
    NO_PURE_READING = auto()
    GLOBAL_VARIABLE = auto()
    SEES_VARIABLES = auto()
    """Alone this is pure. Beside a cut, it leaves no pure reading."""

    @property
    def is_procedural(self) -> bool:
        return bool(self & ~Impurity.SEES_VARIABLES)


class MetaPredicate(NamedTuple):
    arguments: str
    """A mark for each argument.

    A digit is a goal that gets so many more arguments, `/` a body, and `n` a nonterminal that gets
    one more. `t` is a template, whose variables are local, `-` a result, and `?` anything else.
    """
    summary: str = ""


def _goals(*entries: tuple[str, str, str]) -> dict[Predicate, MetaPredicate]:
    return {
        Predicate(name, len(marks), False): MetaPredicate(marks, summary)
        for names, marks, summary in entries
        for name in names.split()
    }


IN_PROLOGS_ORDER = _goals(
    ("once", "0", "The first solution of a goal."),
    ("ignore", "0", "The first solution of a goal, if it has one."),
    ("findall", "t0-", "A template, a goal, and an instance for each solution."),
    ("findall", "t0--", "As findall/3, with a tail for the list."),
    ("bagof", "t0-", "As findall/3, for each value of the goal's other variables."),
    ("setof", "t0-", "As bagof/3, sorted and without repeats."),
    ("^", "t0", "A goal, whose variable bagof/3 and setof/3 do not group by."),
    ("aggregate_all", "t0-", "The count, sum, max, min, bag or set of a goal's solutions."),
    ("phrase", "/?", "A body, and the words that it derives."),
    ("phrase", "/??", "A body, some words, and those left after what it derives."),
    ("catch", "0?0", "A goal, an exception to catch, and the goal to run then."),
    ("throw", "?", "Raises an exception."),
    ("assertion", "0", "Raises an exception unless the goal holds."),
    ("must_be type_error domain_error", "??", "Raises an exception about a term's type."),
    ("existence_error", "??", "Raises an exception about something that is missing."),
    ("instantiation_error representation_error syntax_error", "?", "Raises an exception."),
    ("predsort", "3?-", "A comparison, a list, and the list sorted without equals."),
    ("apply", "??", "Calls a goal with a list of further arguments."),
    ("term_variables", "?-", "A term, and its variables."),
    ("numbervars", "??-", "Binds a term's variables to numbered terms."),
    ("=@= \\=@= subsumes_term", "??", "Compares two terms up to their variables."),
    ("b_setval b_getval", "??", "A global variable, and its value until backtracking."),
    *((">>", "t0" + "?" * extra, "A lambda: its parameters, and its body.") for extra in range(6)),
)
"""The predicates that have no pure reading, and so are always run as Prolog would run them."""

GLOBAL_VARIABLES = (Predicate("b_setval", 2, False), Predicate("b_getval", 2, False))

META_PREDICATES = {
    **IN_PROLOGS_ORDER,
    **_goals(
        ("not", "0", "The goal has no solution."),
        ("forall", "00", "The second goal holds for each solution of the first."),
        ("freeze when", "?0", "A goal that waits, as every pure goal does."),
        *(("call", f"{extra}{'?' * extra}", "") for extra in range(8)),
        *(("maplist", f"{lists}{'?' * lists}", "") for lists in (1, 2, 3, 4)),
        ("foldl", "3???", ""),
        ("foldl", "4????", ""),
        ("include exclude", "1??", ""),
        ("partition", "1???", ""),
    ),
    Predicate("phrase", 1, True): MetaPredicate("/", "A body, which may be given as an argument."),
    Predicate("optional", 2, True): MetaPredicate("//"),
    Predicate("sequence", 2, True): MetaPredicate("n?"),
    Predicate("sequence", 3, True): MetaPredicate("n/?"),
    Predicate("sequence", 5, True): MetaPredicate("/n//?"),
}


def predicate_of(part: Part) -> Predicate:
    return Predicate(*functor(part.term), not part.is_goal)


def is_control(part: Part) -> bool:
    return functor(part.term) in (*CONTROL, BRACES, ("!", 0), ("{}", 0), (":", 2))


def is_call(part: Part) -> bool:
    return is_callable(part.term) and not is_control(part)


def takes_goals(part: Part) -> bool:
    return predicate_of(part) in META_PREDICATES


def parts_in(
    body: Part, enters_goals: bool = True, own: Container[Predicate] = ()
) -> Iterator[Part]:
    """The body and all its constructs, calls and terminals, from left to right.

    Without `enters_goals`, what is passed to a goal such as `phrase/2` is left out. A grammar's
    `own` namesake of such a goal, as in the fact `when(ate, past)`, may take plain data.
    """
    stack = [body]
    while stack:
        yield (part := stack.pop())
        if enters_goals or not part.is_goal or is_control(part):
            inner = _inner_parts(part)
            if inner and is_call(part) and predicate_of(part) in own:
                inner = [called for called in inner if predicate_of(called) in own]
            stack += reversed(inner)


def _inner_parts(part: Part) -> list[Part]:
    name, arity = functor(part.term)
    if (name, arity) == (":", 2):
        module, called = part.argument(1), part.argument(2)
        if part.colon_adds_meaning and not part.is_goal and is_callable(module.term):
            return [module.standing_for(with_arguments(module.term, (called.term,)))]
        return [called]
    if is_control(part):
        return [part.argument(number) for number in range(1, arity + 1)]
    if name == "call" and arity and not part.is_goal:
        return [_extended(part.argument(1), arity - 1, is_goal=False)]
    marks = META_PREDICATES.get(predicate_of(part), MetaPredicate("")).arguments
    return [
        _extended(
            part.argument(number), int(mark) if mark.isdigit() else int(mark == "n"), mark.isdigit()
        )
        for number, mark in enumerate(marks, 1)
        if mark in "/n" or mark.isdigit()
    ]


def _extended(closure: Part, extra: int, is_goal: bool) -> Part:
    while extra and functor(closure.term) == (":", 2):
        closure = closure.argument(2)
    more = [Var() for _ in range(extra)] if is_callable(closure.term) else []
    return closure._replace(term=with_arguments(closure.term, more), is_goal=is_goal)
