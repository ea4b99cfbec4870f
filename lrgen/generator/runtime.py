"""Tables, with what the generator works out from them once."""

from collections.abc import Hashable
from functools import cached_property

from lrgen.compiler.tables.model import Tables
from lrgen.engine.program import LinkedProgram
from lrgen.engine.rules import Predicate
from lrgen.generator.spelling import Spelling
from lrgen.grammar.simple_parts import CALL


class Runtime:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.spelling = Spelling(tables.spacing, tables.operators)
        self.program = LinkedProgram(
            tables.residual_rules,
            tables.alphabet.lexicon,
            tables.operators,
            tables.database,
            tables.judge is not None,
        )
        self.runaways: dict[Hashable, str] = {}
        """The searches that passed the step limit without looking at the logical form."""

    @cached_property
    def passing_closures(self) -> frozenset[Predicate]:
        return frozenset(
            caller
            for caller, called in self.program.definitions.callees.items()
            if any(predicate.name == CALL for predicate in (caller, *called))
        )
