"""Tries the ways to take a typed sentence, and gives each logical form once."""

from collections.abc import Hashable, Iterator

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.parser.chart import Chart, ChartGrammar, Restrictor
from lrgen.parser.failure import Explainer, dead_end
from lrgen.parser.goals import GoalRunner, Goals
from lrgen.parser.readings import Readings
from lrgen.parser.scanner import ANYTHING, LIKELY, Guessing, Scanner, Vocabulary
from lrgen.parser.states import State, Stepper
from lrgen.parser.typing_habits import texts_for
from lrgen.parser.witnesses import witness
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import GrammarError, LimitError, NoParse
from lrgen.terms import Term, variant_key

_HELD_BACK = 50
"""How many readings with redundant words it takes to give up on finding one without."""


class Parser:
    """Safe to share between threads."""

    def __init__(self, normal: NormalForm) -> None:
        start = normal.grammar.start
        if start is None:
            raise GrammarError(f"{normal.grammar.program.main.path} has no start goal")
        self._normal = normal
        self._program = normal.linked
        self._grammar = ChartGrammar(
            State(("$start", start.lf), (start.goal,), ()),
            Vocabulary(normal),
            Restrictor(normal),
            normal.definitions.recursive,
        )

    def parse(self, sentence: str) -> Iterator[Term]:
        """The logical forms, lazily. Raises NoParse, LimitError or GoalError while iterating."""
        budget = Budget(limits.PARSE_STEPS, _refusal)
        runner = GoalRunner(self._program, budget)
        recogniser = Stepper(runner, is_exact=False)
        seen: set[Hashable] = set()
        charts: list[Chart] = []
        unpackers: list[_Unpacker] = []

        def attempt(text: str, guessing: Guessing) -> Iterator[Term]:
            scanner = Scanner(self._grammar.vocabulary, text, guessing)
            charts.append(Chart(self._grammar, scanner, recogniser, budget))
            unpackers.append(_Unpacker(runner, budget))
            for lf in unpackers[-1].logical_forms(charts[-1]):
                if (key := variant_key(lf)) not in seen:
                    seen.add(key)
                    yield lf

        likely, unlikely = texts_for(sentence, self._grammar.vocabulary)
        for text in likely:
            yield from attempt(text, LIKELY)
        for text in unlikely:
            if not seen:
                yield from attempt(text, LIKELY)
        for text in [chart.scanner.text for chart in charts if chart.scanner.has_guessed]:
            if not seen:
                yield from attempt(text, ANYTHING)
        if seen:
            return
        if charts[0].root is None:
            explainer = Explainer(self._program, self._grammar.vocabulary, recogniser)
            raise NoParse(explainer.cause(charts[0]))
        unmet, failed = unpackers[0].unmet, unpackers[0].stepper.failed
        raise NoParse(dead_end(self._normal, charts[0], runner, unmet, failed))


class _Unpacker:
    """Takes the logical forms out of one chart, and remembers what stood in the way."""

    def __init__(self, runner: GoalRunner, budget: Budget) -> None:
        self.stepper = Stepper(runner, is_exact=True)
        self.unmet: Goals = ()
        self._runner = runner
        self._budget = budget

    def logical_forms(self, chart: Chart) -> Iterator[Term]:
        """Readings with redundant words, such as `((x))`, are given only if there are no others."""
        if chart.root is None:
            return
        held: list[Term] = []
        has_proper = False
        for reading in Readings(chart.root, self.stepper, self._budget):
            for lf in self._concluded(reading.state):
                if not reading.recurs or len(held) > _HELD_BACK:
                    has_proper = True
                    yield lf
                elif not has_proper:
                    held.append(lf)
                    if len(held) > _HELD_BACK:
                        yield from held
        if not has_proper:
            yield from held

    def _concluded(self, state: State) -> Iterator[Term]:
        """A variable stays one if the goals allow. If they need a value, it gets an example."""
        assert type(state.head) is tuple
        lf, has_any = state.head[1], False
        for (each,) in self._runner.conclude(state.goals, lf):
            has_any = True
            yield each
        if has_any or not state.goals:
            return
        if (example := witness(self._runner, state.goals, lf)) is None:
            self.unmet = self.unmet or state.goals
        else:
            yield example


def _refusal() -> LimitError:
    return LimitError(f"parsing the sentence passes the limit of {limits.PARSE_STEPS:,} steps")
