"""Groups clauses that look alike, so that later stages study a lexicon once, not once an entry."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from operator import itemgetter

from lrgen.engine.rules import Predicate
from lrgen.grammar.translation import head_of
from lrgen.syntax import Clause, Shape
from lrgen.terms import CONS, String, Term, Var
from lrgen.terms.control import CLAUSE_STRUCTURE, names_of

_STRUCTURE = names_of(*CLAUSE_STRUCTURE)


@dataclass(frozen=True, eq=False)
class Family:
    """Clauses of one predicate that have the same shape and call the same predicates."""

    predicate: Predicate
    clauses: Sequence[Clause]
    numbers: Sequence[int]
    """Each clause's place in load order."""
    calling_holes: frozenset[int]
    """The holes of the shape that name predicates, and so are the same in every clause."""


def families_by_predicate(clauses: Sequence[Clause]) -> dict[Predicate, list[Family]]:
    groups_by_key: dict[Hashable, dict[Hashable, list[int]]] = {}
    sorters: dict[Shape, tuple[dict[Hashable, list[int]], Picker]] = {}
    groups: list[list[int]] = []
    for number, clause in enumerate(clauses):
        sorter = sorters.get(clause.shape)
        if sorter is None:
            same_shape = groups_by_key.setdefault(clause.shape.key, {})
            sorter = sorters[clause.shape] = same_shape, picker(_calling_holes(clause))
        same_shape, pick = sorter
        names = pick(clause.constants)
        if names in same_shape:
            same_shape[names].append(number)
        else:
            groups.append(same_shape.setdefault(names, [number]))

    families: dict[Predicate, list[Family]] = {}
    for numbers in groups:
        first = clauses[numbers[0]]
        if head := head_of(first.term):
            members = [clauses[number] for number in numbers]
            family = Family(head[0], members, numbers, frozenset(_calling_holes(first)))
            families.setdefault(head[0], []).append(family)
    return families


Picker = Callable[[tuple[Term, ...]], tuple[Term, ...]]


def picker(holes: Sequence[int]) -> Picker:
    """A fast function from a clause's constants to those in the given holes."""
    if len(holes) > 1:
        return itemgetter(*holes)
    return itemgetter(slice(holes[0], holes[0] + 1) if holes else slice(0))


def _calling_holes(clause: Clause) -> list[int]:
    index_of = {hole: index for index, hole in enumerate(clause.shape.holes)}
    found = []
    parts = [clause.shape.template]
    while parts:
        part = parts.pop()
        name = part[0] if type(part) is tuple else part
        if type(name) is Var:
            if name in index_of and type(clause.constants[index_of[name]]) is not String:
                found.append(index_of[name])
        elif type(part) is tuple and name != CONS:
            if name in _STRUCTURE:
                parts += part[1:]
            elif name == ":":
                parts += part[1 : 2 if _is_arrow_rule(clause) else 3]
    return sorted(found)


def _is_arrow_rule(clause: Clause) -> bool:
    """In a `--->` rule a colon attaches the meaning; elsewhere it names a module."""
    template = clause.shape.template
    return type(template) is tuple and template[0] == "--->"
