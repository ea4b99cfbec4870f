"""Tables, with what the generator works out from them once."""

from lrgen.generation.recursion import recursions
from lrgen.generation.spelling import Spelling
from lrgen.tables.model import Tables


class Runtime:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.spelling = Spelling(tables.spacing, tables.operators)
        self.recursions = recursions(tables.residual_rules)
