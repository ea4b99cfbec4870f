"""Rules made ready for the solver: what each literal needs, looked up once and not at each call."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from lrgen.engine.builtins import Builtin, builtin_of
from lrgen.engine.definitions import Definitions, Lexicon, Procedure
from lrgen.engine.prolog.database import Database
from lrgen.engine.ranges import ArgumentRanges, argument_ranges, never_negative
from lrgen.engine.recursion import Recursion, recursion_of
from lrgen.engine.rules import TERMINALS, Kind, Literal, Predicate
from lrgen.engine.unfolding import Unfold, compile_rule
from lrgen.terms.operators import Operators


class CallSite:
    """A literal that is not a terminal, with what it calls."""

    __slots__ = ("builtin", "kind", "literal", "predicate", "procedure", "recursion")

    builtin: Builtin
    predicate: Predicate
    procedure: Procedure
    recursion: Recursion | None

    def __init__(self, literal: Literal, program: "LinkedProgram") -> None:
        self.literal = literal
        self.kind = literal.kind
        if literal.kind is Kind.BUILTIN:
            self.builtin = builtin_of(literal.term)
        elif literal.is_call or literal.kind is Kind.NEGATION:
            self.predicate = literal.predicate
            self.procedure = program.definitions.procedure(self.predicate)
            self.recursion = program.recursion(self.predicate)


class Body(NamedTuple):
    """The call sites of a conjunction, each after its place in it."""

    queued: list[tuple[int, CallSite]]
    """The calls of plain predicates, last first. They are looked at only in their turn."""
    examined: list[tuple[int, CallSite]]
    """The others, which are looked at as soon as they enter the resolvent."""


class LinkedProgram:
    """What the solver resolves goals against. Threads may share it."""

    def __init__(
        self,
        definitions: Definitions,
        lexicon: Lexicon,
        operators: Operators,
        database: Database | None = None,
        is_judged: bool = False,
    ) -> None:
        self.is_judged = is_judged
        """Whether the solutions are only proposals, which Prolog's order then judges."""
        self.database = database or Database({}, spells_atoms=False)
        """The clauses that procedural goals are run by."""
        self.definitions = definitions
        self.lexicon = lexicon
        self.operators = operators
        self.linked: dict[int, tuple[Unfold, Body]] = {}
        self._recursions: dict[Predicate, Recursion | None] = {}

    def __reduce__(self) -> tuple[object, ...]:
        parts = self.definitions, self.lexicon, self.operators, self.database, self.is_judged
        return LinkedProgram, parts

    def link(self, number: int) -> tuple[Unfold, Body]:
        rule = self.definitions.rules[number]
        linked = compile_rule(rule, runs_guards=True), self.body(rule.body)
        return self.linked.setdefault(number, linked)

    def body(self, literals: Iterable[Literal]) -> Body:
        body = Body([], [])
        for place, literal in enumerate(literals):
            if literal.kind not in TERMINALS:
                sites = body.queued if literal.kind is Kind.PREDICATE else body.examined
                sites.append((place, CallSite(literal, self)))
        body.queued.reverse()
        return body

    def recursion(self, predicate: Predicate) -> Recursion | None:
        if predicate not in self._recursions:
            self._recursions[predicate] = recursion_of(predicate, self.definitions)
        return self._recursions[predicate]

    @cached_property
    def ranges(self) -> ArgumentRanges:
        return argument_ranges(self.definitions, self.lexicon)

    @cached_property
    def never_negative(self) -> frozenset[tuple[Predicate, int]]:
        return never_negative(self.definitions, self.lexicon)
