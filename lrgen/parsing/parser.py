"""Tries the ways to take a typed sentence, and gives each logical form once."""

from collections.abc import Hashable, Iterator

from lrgen.errors import GrammarError, NoParse
from lrgen.normal_form.model import NormalForm
from lrgen.parsing.budget import Budget
from lrgen.parsing.chart import Chart, ChartGrammar
from lrgen.parsing.failure import Explainer
from lrgen.parsing.goals import GoalRunner, program_of
from lrgen.parsing.readings import Readings
from lrgen.parsing.restriction import Restrictor
from lrgen.parsing.scanner import ANYTHING, LIKELY, Guessing, Scanner
from lrgen.parsing.states import State, Stepper
from lrgen.parsing.typing_habits import texts_for
from lrgen.parsing.vocabulary import Vocabulary
from lrgen.terms import Term, variant_key

_HELD_BACK = 50
"""How many readings with redundant words it takes to give up on finding one without."""


class Parser:
    """Safe to share between threads."""

    def __init__(self, normal: NormalForm) -> None:
        start = normal.grammar.start
        if start is None:
            raise GrammarError(f"{normal.grammar.program.main.path} has no start goal")
        self._program = program_of(normal)
        self._grammar = ChartGrammar(
            State(("$start", start.lf), (start.goal,), ()),
            Vocabulary(normal),
            Restrictor(normal),
            normal.definitions.recursive,
        )

    def parse(self, sentence: str) -> Iterator[Term]:
        """The logical forms, lazily. Raises NoParse, LimitError or GoalError while iterating."""
        budget = Budget()
        runner = GoalRunner(self._program, budget.spend)
        recogniser = Stepper(runner, is_exact=False)
        seen: set[Hashable] = set()
        charts: list[Chart] = []

        def attempt(text: str, guessing: Guessing) -> Iterator[Term]:
            scanner = Scanner(self._grammar.vocabulary, text, guessing)
            charts.append(Chart(self._grammar, scanner, recogniser, budget))
            for lf in _logical_forms(charts[-1], runner, budget):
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
        if not seen:
            explainer = Explainer(self._program, self._grammar.vocabulary, recogniser)
            raise NoParse(explainer.cause(charts[0]))


def _logical_forms(chart: Chart, runner: GoalRunner, budget: Budget) -> Iterator[Term]:
    """Readings with redundant words, such as `((x))`, are given only if there are no others."""
    if chart.root is None:
        return
    held: list[Term] = []
    has_proper = False
    for reading in Readings(chart.root, Stepper(runner, is_exact=True), budget):
        head = reading.state.head
        assert type(head) is tuple
        for (lf,) in runner.conclude(reading.state.goals, head[1]):
            if not reading.recurs or len(held) > _HELD_BACK:
                has_proper = True
                yield lf
            elif not has_proper:
                held.append(lf)
                if len(held) > _HELD_BACK:
                    yield from held
    if not has_proper:
        yield from held
