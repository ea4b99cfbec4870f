"""Tables, with what the generator works out from them once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from lrgen.compiler.normal_form.lexicon import Lexicon
from lrgen.compiler.tables.model import StartState, Tables
from lrgen.engine.definitions import Definitions
from lrgen.engine.rules import Predicate
from lrgen.generator.ranges import ArgumentRanges, argument_ranges, never_negative
from lrgen.generator.recursion import Recursion, recursions
from lrgen.generator.spelling import Spelling
from lrgen.grammar.simple_parts import CALL
from lrgen.terms.operators import Operators


@dataclass(frozen=True)
class ResidualProgram:
    """What residual literals are solved against."""

    definitions: Definitions
    lexicon: Lexicon
    operators: Operators
    reentries: Mapping[Predicate, Sequence[StartState]] = field(default_factory=dict)

    @cached_property
    def recursions(self) -> Mapping[Predicate, Recursion]:
        return recursions(self.definitions)

    @cached_property
    def passing_closures(self) -> frozenset[Predicate]:
        calls = self.definitions.callees.items()
        return frozenset(
            each for each, called in calls if any(one.name == CALL for one in (each, *called))
        )

    @cached_property
    def ranges(self) -> ArgumentRanges:
        return argument_ranges(self.definitions, self.lexicon)

    @cached_property
    def never_negative(self) -> frozenset[tuple[Predicate, int]]:
        return never_negative(self.definitions, self.lexicon)


class Runtime:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.spelling = Spelling(tables.spacing, tables.operators)
        self.program = ResidualProgram(
            tables.residual_rules, tables.alphabet.lexicon, tables.operators, tables.reentries
        )
