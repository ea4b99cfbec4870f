"""Generates for a grammar whose meanings are lambda terms: by the tables, or by the matcher.

The tables are those of the grammar with its applications executed, less the rules that would make
that unsound. Their sentences come first. The matcher adds any that need one of those rules.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import product
from math import comb, prod
from typing import TYPE_CHECKING, Any

from lrgen.compiler.tables.model import Tables
from lrgen.generator.generator import Forest, Generator
from lrgen.support.errors import LimitError
from lrgen.terms import Term, depth
from lrgen.terms.beta import EXECUTED, TUPLE, is_variable, linked, operands_of, visible_pieces

if TYPE_CHECKING:
    from lrgen.generator.matching import Matcher, Matching

_MOST_GROUPINGS = 42
_DEEPEST_GROUPED = 100
"""Past these, one run of the matcher beats a run of the tables for each grouping of the chains."""


def generator_for(tables: Tables) -> Generator:
    if tables.written:
        return LambdaGenerator(tables)
    if tables.judge is None:
        return Generator(tables)
    from lrgen.generator.judging import JudgedGenerator

    return JudgedGenerator(tables)


class LambdaGenerator(Generator):
    """It takes logical forms in normal form, as the notation reads them."""

    has_exact_forests = False

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        assert tables.written and tables.notation.calculus
        self._written = tables.written
        self._calculus = tables.notation.calculus
        self._binders = {self._calculus.abstraction, *(n for n, _ in self._calculus.quantifiers)}
        self._executed = Generator(tables)

    def __reduce__(self) -> tuple[Any, tuple[Tables]]:
        return LambdaGenerator, (self.tables,)

    def first(self, lf: Term) -> str | None:
        try:
            for form in self._forms(lf)[0]:
                if (sentence := self._executed.first(form)) is not None:
                    return sentence
        except LimitError:
            pass
        return next(self._matched(lf), None)

    def sentences(self, lf: Term) -> Iterator[str]:
        seen = set()
        forms, suffice = self._forms(lf)
        with suppress(LimitError):
            for sentences in map(self._executed.sentences, forms):
                for sentence in sentences:
                    if sentence not in seen:
                        seen.add(sentence)
                        yield sentence
            if seen and suffice:
                return
        yield from (sentence for sentence in self._matched(lf) if sentence not in seen)

    def forest(self, lf: Term) -> Forest:
        """What the tables do. It holds only some of the sentences, or none."""
        return self._executed.forest(self.served_form(lf) or lf)

    def served_form(self, lf: Term) -> Term | None:
        """The form for which the tables give the first sentence, if they do."""
        with suppress(LimitError):
            forms = self._forms(lf)[0]
            return next((form for form in forms if self._executed.first(form) is not None), None)
        return None

    def matching(self, lf: Term) -> "Matching":
        from lrgen.generator.matching import Matching

        return Matching(self._matcher, lf)

    def _forms(self, lf: Term) -> tuple[Sequence[Term], bool]:
        """Each grouping of the form for the tables, and whether they have all its sentences."""
        calculus = self._calculus
        if type(lf) is tuple and lf[0] == TUPLE:
            pieces = [piece for item in lf[1:] for piece in visible_pieces(item)]
            return (linked(pieces),), not self._written.triggers
        names: set[Term] = set()
        chains: list[int] = []
        stack: list[Any] = [lf]
        while stack:
            if type(term := stack.pop()) is not tuple:
                names.add(term)
            elif term[0] in calculus.associative:
                operands = operands_of(term)
                chains.append(len(operands) - 1)
                stack += (term[0], *operands)
            elif term[0] in self._binders and len(term) > 2 and not is_variable(term[1]):
                return (), False  # The tables would take the constant for a bound variable.
            else:
                stack += term
        if EXECUTED in names:
            return (), False
        suffice = not any(map(names.issuperset, self._written.triggers))
        groupings = prod(comb(2 * links, links) // (links + 1) for links in chains)
        if groupings == 1:
            return (lf,), suffice
        if groupings > _MOST_GROUPINGS or depth(lf) > _DEEPEST_GROUPED:
            return (), False
        return self._groupings(lf), suffice

    def _groupings(self, term: Any) -> list[Term]:
        if type(term) is not tuple:
            return [term]
        if term[0] in self._calculus.associative:
            return _joined(term[0], [self._groupings(operand) for operand in operands_of(term)])
        return list(product(*map(self._groupings, term)))

    def _matched(self, lf: Term) -> Iterator[str]:
        return (match.sentence for match in self.matching(lf).matches())

    @cached_property
    def _matcher(self) -> "Matcher":
        from lrgen.generator.matching import Matcher

        return Matcher(self.tables)


def _joined(name: str, operands: Sequence[list[Term]]) -> list[Term]:
    """Each way to join them, from the one that groups to the left."""
    if len(operands) == 1:
        return operands[0]
    return [
        (name, left, right)
        for cut in range(len(operands) - 1, 0, -1)
        for left, right in product(_joined(name, operands[:cut]), _joined(name, operands[cut:]))
    ]
