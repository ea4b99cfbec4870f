"""The parts of a clause's body, each with its place, and the variables that they share."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrgen.engine.builtins import BUILTINS
from lrgen.engine.rules import Kind, Literal
from lrgen.terms import NIL, Term, TermPath, Var, arguments, functor, split_list, variables
from lrgen.terms.control import CONNECTIVES

PATH_DEPTH = 1_000
"""Deeper parts take the place of the term around them, or long bodies would cost n² memory."""

_NEGATIONS = (("\\+", 1), ("not", 1), ("forall", 2))


class Part(NamedTuple):
    term: Term
    path: TermPath
    is_goal: bool
    """Whether it is plain Prolog, as in braces, and not grammar notation."""
    head_marks: frozenset[TermPath]
    follows_mark: bool = False
    colon_adds_meaning: bool = False
    """In a `--->` rule, `np(N) : Sem` is `np(N, Sem)`. Elsewhere a colon follows a module."""

    @property
    def is_marked(self) -> bool:
        return self.follows_mark or (bool(self.head_marks) and self.path in self.head_marks)

    def argument(self, number: int) -> "Part":
        assert type(self.term) is tuple
        path = (*self.path, number) if len(self.path) < PATH_DEPTH else self.path
        is_goal = self.is_goal or functor(self.term) == ("{}", 1)
        follows_mark = number == 1 and self.is_marked
        return Part(
            self.term[number], path, is_goal, self.head_marks, follows_mark, self.colon_adds_meaning
        )

    def standing_for(self, term: Term) -> "Part":
        """Another term in this one's place. Its arguments have no places of their own."""
        return self._replace(term=term)

    def literal(self, kind: Kind, term: Term | None = None) -> Literal:
        return Literal(kind, self.term if term is None else term, self.path, self.is_marked)


class Scope(NamedTuple):
    """What the rest of a clause, other branches aside, knows of a part's variables."""

    shared: frozenset[Var]
    earlier: frozenset[Var]
    """Those of `shared` that the head or a part further left may bind."""


def conjuncts(body: Part) -> list[Part]:
    """The parts that commas join, in and out of braces."""
    found = []
    stack = [body]
    while stack:
        part = stack.pop()
        shape = functor(part.term)
        if shape == (",", 2):
            stack += part.argument(2), part.argument(1)
        elif shape == ("{}", 1) and not part.is_goal:
            stack.append(part.argument(1))
        else:
            found.append(part)
    return found


def scopes(parts: Sequence[Part], around: Scope) -> Iterator[Scope]:
    """The scope of each part of a conjunction."""
    bound = [bindable(part) for part in parts]
    binders = Counter(variable for found in bound for variable in found)
    earlier = set(around.earlier)
    for part, own in zip(parts, bound, strict=True):
        shared = frozenset(
            variable
            for variable in variables(part.term)
            if variable in around.shared or binders[variable] > (variable in own)
        )
        yield Scope(shared, shared & earlier)
        earlier |= own


def bindable(part: Part) -> set[Var]:
    """The variables that occur outside negations and tests."""
    found: set[Var] = set()
    for term, is_goal in _simple_parts(part):
        shape = functor(term)
        only_tests = shape in _NEGATIONS or (shape in BUILTINS and BUILTINS[shape].is_test)
        if shape != ("\\+", 1) and not (is_goal and only_tests):
            found.update(variables(term))
    return found


def may_have_words(part: Part) -> bool:
    """Whether it holds a terminal or a nonterminal, other than under a negation."""
    return any(
        not is_goal and functor(term) not in ((NIL, 0), ("{}", 0), ("!", 0), ("\\+", 1))
        for term, is_goal in _simple_parts(part)
    )


def _simple_parts(part: Part) -> Iterator[tuple[Term, bool]]:
    stack = [(part.term, part.is_goal)]
    while stack:
        term, is_goal = stack.pop()
        if type(term) is tuple and functor(term) in CONNECTIVES:
            stack += (term[2], is_goal), (term[1], is_goal)
        elif type(term) is tuple and functor(term) == ("{}", 1):
            stack.append((term[1], True))
        else:
            yield term, is_goal


def unbound_deletions(body: Part) -> list[Part]:
    """The calls of `delete/3` on an element that is still unbound, and that a later goal binds."""
    parts = conjuncts(body)
    found = []
    for place, part in enumerate(parts):
        if part.is_goal and functor(part.term) == ("delete", 3):
            listed, unwanted, _ = arguments(part.term)
            elements = {term for term in (*split_list(listed)[0], unwanted) if type(term) is Var}
            earlier = set().union(*map(bindable, parts[:place]))
            later = set().union(*(bindable(goal) for goal in parts[place + 1 :] if goal.is_goal))
            found += [part] if elements & later - earlier else []
    return found
