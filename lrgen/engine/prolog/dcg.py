"""Translates grammar rules to clauses with two word lists, as SWI-Prolog does."""

from collections.abc import Sequence

from lrgen.terms import (
    CONS,
    NIL,
    Bindings,
    String,
    Term,
    Var,
    arguments,
    dereference,
    functor,
    make_list,
)
from lrgen.terms.control import BRACES, CONDITIONALS, CONJUNCTION, DISJUNCTIONS, NEGATION


def with_arguments(closure: Term, extra: Sequence[Term]) -> Term:
    return (functor(closure)[0], *arguments(closure), *extra) if extra else closure


def conjunction(goals: Sequence[Term]) -> Term:
    joined = goals[-1] if goals else "true"
    for goal in reversed(goals[:-1]):
        joined = ",", goal, joined
    return joined


def conjuncts(body: Term, bindings: Bindings) -> list[Term]:
    found = []
    stack = [body]
    while stack:
        part = dereference(stack.pop(), bindings)
        if type(part) is tuple and functor(part) == CONJUNCTION:
            stack += part[2], part[1]
        else:
            found.append(part)
    return found


def unqualified(term: Term, bindings: Bindings) -> Term:
    """Without the names of modules before it."""
    term = dereference(term, bindings)
    while type(term) is tuple and functor(term) == (":", 2):
        term = dereference(term[2], bindings)
    return term


def characters(text: str, as_atoms: bool) -> list[Term]:
    return [character if as_atoms else ord(character) for character in text]


class Translator:
    def __init__(self, spells_atoms: bool, bindings: Bindings) -> None:
        """A string stands for its character codes, or with `spells_atoms` for its characters."""
        self._spells_atoms = spells_atoms
        self._bindings = bindings

    def rule(self, head: Term, body: Term) -> Term:
        head, *pushed = conjuncts(head, self._bindings)
        before: Term = Var("S0")
        after, parts = Var("S"), conjuncts(body, self._bindings)
        middle: Term = Var("S1") if pushed else after
        rest = before
        # Words that open the rule go into its head, where the index can see them.
        if (words := self._words(parts[0])) is not None:
            rest = Var("S1") if parts[1:] else middle
            before, parts = make_list(words, rest), parts[1:]
        goals = self._sequence(parts, rest, middle)
        goals += self._sequence(pushed, after, middle)
        head = with_arguments(unqualified(head, self._bindings), (before, after))
        return (":-", head, conjunction(goals)) if goals else head

    def body(self, body: Term, before: Term, after: Term) -> Term:
        return conjunction(self._sequence(conjuncts(body, self._bindings), before, after))

    def _sequence(self, parts: Sequence[Term], before: Term, after: Term) -> list[Term]:
        goals: list[Term] = []
        for place, part in enumerate(parts, 1):
            rest = after if place == len(parts) else Var("S")
            goals += self._part(unqualified(part, self._bindings), before, rest)
            before = rest
        return goals

    def _part(self, part: Term, before: Term, after: Term) -> list[Term]:
        shape, inner = functor(part), arguments(part)
        if (words := self._words(part)) is not None:
            return [("=", before, make_list(words, after))]
        if type(part) is Var:
            return [("phrase", part, before, after)]
        if shape == (CONS, 2):
            return [("append", part, after, before)]
        if shape in DISJUNCTIONS:
            return [(";", self.body(inner[0], before, after), self.body(inner[1], before, after))]
        if shape in CONDITIONALS:
            middle = Var("S")
            condition = self.body(inner[0], before, middle)
            return [(shape[0], condition, self.body(inner[1], middle, after))]
        if shape == CONJUNCTION:
            return [self.body(part, before, after)]
        if shape == NEGATION:
            return [("\\+", self.body(inner[0], before, Var())), ("=", before, after)]
        if shape == BRACES or part in ("!", "{}"):
            goals = inner or ["!"] * (part == "!")
            return [*goals, ("=", before, after)]
        return [with_arguments(part, (before, after))]

    def _words(self, part: Term) -> list[Term] | None:
        """The terminals of a string or a proper list."""
        if type(part) is String:
            return characters(part.text, self._spells_atoms)
        words = []
        while type(part) is tuple and functor(part) == (CONS, 2):
            words.append(part[1])
            part = dereference(part[2], self._bindings)
        return words if part == NIL else None
