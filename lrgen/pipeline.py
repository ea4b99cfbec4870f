"""The passes, in order. Each runs when its result is first asked for, and only once."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import InitVar, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from lrgen.compiler.inversion.inverter import TooManyRules, invert
from lrgen.compiler.inversion.model import InvertedGrammar
from lrgen.compiler.inversion.rewording import reworded
from lrgen.compiler.normal_form.flow import Flow
from lrgen.compiler.normal_form.model import NormalForm, normalise
from lrgen.compiler.tables.compiler import Progress, TableCompiler, spacing_of
from lrgen.compiler.tables.model import Tables, WrittenRules
from lrgen.compiler.tables.states import TooManyStates
from lrgen.engine.solver import may_hold
from lrgen.generator.generator import Generator
from lrgen.generator.lambdas import generator_for
from lrgen.generator.training_set import TrainingSet, read_training_set
from lrgen.grammar.model import Grammar, build_grammar
from lrgen.support.errors import LimitError
from lrgen.support.lazy import Lazy
from lrgen.support.source import Span
from lrgen.syntax import Program, read_program
from lrgen.terms import Term

if TYPE_CHECKING:
    from lrgen.compiler.execution import Execution


@dataclass(frozen=True)
class Options:
    """What a caller may set. Each overrides the grammar's own hint."""

    start: str | None = None
    lookahead: int | None = None
    fixed_depth: int | None = None
    examples: Path | None = None


class GrammarTooLarge(LimitError):
    def __init__(self, reason: str, rules: tuple[Span, ...] = ()) -> None:
        places = ", ".join(f"{span.source.path}:{span.line}" for span in rules)
        super().__init__(f"{reason}, mostly through the rules at {places}" if rules else reason)
        self.reason = reason
        self.rules = rules
        """The clauses that contribute most."""


class _Reusable(NamedTuple):
    """What a compilation hands on to that of the next edit."""

    flows: tuple[Flow, ...] = ()
    inverted: InvertedGrammar | None = None
    """As it was last inverted, and not only reworded."""
    compiler: TableCompiler | None = None


@dataclass(eq=False)
class Compilation:
    path: Path
    options: Options = field(default_factory=Options)
    buffers: Mapping[Path, str] = field(default_factory=dict)
    """Unsaved texts that stand in for files, by resolved path."""
    progress: Progress | None = None
    """Told how training goes."""
    earlier: InitVar["Compilation | None"] = None
    """A compilation of the text before an edit, finished or not. It changes no result."""
    is_coarse: bool = False
    """Whether to invert with fewer goals, for tables used once. `earlier` must be alike."""

    def __post_init__(self, earlier: "Compilation | None") -> None:
        self._reusable: _Reusable = earlier._reusable if earlier else _Reusable()
        self._written: WrittenRules | None = None

    @Lazy
    def program(self) -> Program:
        return read_program(self.path, buffers=self.buffers)

    @Lazy
    def grammar(self) -> Grammar:
        return build_grammar(self.program, self.options.start)

    @Lazy
    def normal(self) -> NormalForm:
        normal = normalise(self.grammar, self._reusable.flows)
        self._reusable = self._reusable._replace(flows=normal.flows)
        return normal

    @Lazy
    def execution(self) -> "Execution | None":
        """None unless meanings are lambda terms."""
        calculus = self.program.notation.calculus
        if calculus is None or self.grammar.start is None or self._written:
            return None
        from lrgen.compiler.execution import execute

        return execute(self.normal, calculus)

    @property
    def executed(self) -> "Compilation":
        """The compilation whose tables generate: this one, unless meanings are lambda terms."""
        return self._executed if self.execution else self

    @Lazy
    def _executed(self) -> "Compilation":
        """A grammar that is too large to invert once executed is left to the matcher."""
        assert self.execution
        if self.normal.database:
            # What runs in Prolog's order must see the terms that the author wrote.
            return self._inverted_from(self.execution.abandoned())
        try:
            return self._inverted_from(self.execution)
        except GrammarTooLarge:
            return self._inverted_from(self.execution.abandoned())

    def _inverted_from(self, execution: "Execution") -> "Compilation":
        normal, start = self.normal, self.grammar.start
        assert start
        executed = replace(self, earlier=None)
        vars(executed).update(program=execution.grammar.program, grammar=execution.grammar)
        executed._written = WrittenRules(
            normal.definitions,
            normal.lexicon,
            start.goal,
            start.lf,
            spacing_of(normal),
            execution.triggers,
        )
        vars(executed.normal).update(database=normal.database, judge=normal.judge)
        _ = executed.inverted
        return executed

    @Lazy
    def inverted(self) -> InvertedGrammar:
        earlier = self._reusable.inverted
        if earlier and (inverted := reworded(earlier, self.normal)):
            return inverted
        try:
            inverted = invert(self.normal, earlier, is_coarse=self.is_coarse)
        except TooManyRules as error:
            raise self._too_large(error, error.rules) from None
        self._reusable = self._reusable._replace(inverted=inverted)
        return inverted

    @Lazy
    def compiler(self) -> TableCompiler:
        normal = self.normal
        inverted, earlier = self.inverted, self._reusable.compiler
        holds = partial(may_hold, normal.linked)
        compiler = TableCompiler(normal, inverted, holds, earlier, self._written)
        self._reusable = self._reusable._replace(compiler=compiler)
        return compiler

    @property
    def memo(self) -> dict[Hashable, Any]:
        """A place for findings about the states. It is handed on while the states stay the same."""
        return self.compiler.memo

    @Lazy
    def training_set(self) -> TrainingSet:
        if self.execution:
            return self.executed.training_set
        paths = [path for path, _ in self.grammar.settings.examples]
        if self.options.examples is not None:
            paths = [self.options.examples]
        return read_training_set(paths, self.compiler) if paths else TrainingSet()

    @Lazy
    def tables_on_demand(self) -> Tables:
        return self.compiler.tables(
            self.lookahead,
            fixed_depth=self.options.fixed_depth,
            examples=self.training_set.examples,
            progress=self.progress,
        )

    @Lazy
    def tables(self) -> Tables:
        """With every state, numbered as `lrgen show` prints them."""
        try:
            return self.tables_on_demand.complete()
        except TooManyStates as error:
            items = (self.compiler.index.items[item] for item in error.largest_state_items)
            rules = (self.inverted.rules[item.reductions[0]] for item in items)
            raise self._too_large(error, (n for rule in rules for n in rule.sources[-1:])) from None

    @Lazy
    def generator(self) -> Generator:
        return generator_for(self.executed.tables_on_demand)

    @Lazy
    def numbered_generator(self) -> Generator:
        """For what prints the states that a logical form passes. It needs them all built."""
        return generator_for(self.executed.tables)

    @property
    def lookahead(self) -> int:
        given = self.options.lookahead
        return self.grammar.settings.lookahead if given is None else given

    def tuned(self, lookahead: int, examples: Sequence[Term]) -> "Compilation":
        """The same grammar with another lookahead and other training examples."""
        own = self.executed
        tuned = Compilation(self.path, Options(self.options.start, lookahead), self.buffers)
        for done in ("program", "grammar", "normal", "inverted", "compiler", "_written"):
            vars(tuned)[done] = getattr(own, done)
        vars(tuned).update(training_set=TrainingSet(list(examples)))
        return tuned

    def using(self, generator: Generator) -> "Compilation":
        """Skips the last passes, for a grammar whose tables were compiled elsewhere."""
        vars(self).update(generator=generator)
        if not generator.tables.written:
            vars(self).update(tables_on_demand=generator.tables)
        return self

    def _too_large(self, error: LimitError, rules: Iterable[int]) -> GrammarTooLarge:
        return GrammarTooLarge(str(error), tuple(dict.fromkeys(self._spans(rules)))[:5])

    def _spans(self, rules: Iterable[int]) -> Iterator[Span]:
        clauses = (self.normal.definitions.rules[number].clause for number in rules)
        return (clause.span for clause in clauses if clause)
