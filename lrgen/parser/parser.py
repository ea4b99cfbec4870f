"""Tries the ways to take a typed sentence, and gives each logical form once."""

from collections.abc import Hashable, Iterator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.prolog import Direction
from lrgen.parser.chart import Chart, EarleyAutomaton
from lrgen.parser.goals import GoalRunner, Goals
from lrgen.parser.readings import Recurrences, Unpacker
from lrgen.parser.scanner import (
    ANYTHING,
    LIKELY,
    Latitude,
    Scanner,
    Text,
    likely_texts,
    unlikely_texts,
)
from lrgen.parser.states import RuleState, Stepper
from lrgen.parser.vocabulary import ChartProduction, Vocabulary
from lrgen.parser.witnesses import witness
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import GrammarError, LimitError, NoParse
from lrgen.terms import Term, variant_key

if TYPE_CHECKING:
    from lrgen.parser.judging import JudgedParse

_REMEMBERED_MOVES = 50_000
_CHARACTERS_REREAD = 400
"""A failed sentence is parsed again without pruning from this far before where it stopped."""


class Parser:
    """Safe to share between threads."""

    def __init__(self, normal: NormalForm) -> None:
        start = normal.grammar.start
        if start is None:
            raise GrammarError(f"{normal.grammar.program.main.path} has no start goal")
        self._normal = normal
        self._recurrences = Recurrences(normal)
        top = ChartProduction(-1, RuleState(("$start", start.lf), (start.goal,), ()))
        self._new_automaton = partial(EarleyAutomaton, normal, Vocabulary(normal), top)
        self._automaton = self._new_automaton()

    def parse(self, sentence: str) -> Iterator[Term]:
        """The logical forms, lazily. Raises NoParse, LimitError or GoalError while iterating."""
        return self._begin(sentence).logical_forms()

    def rules_in(self, sentence: str) -> tuple[set[int], bool]:
        """The rules of the sentence's parses and True, or those that got furthest and False."""
        from lrgen.parser.failure import rules_in

        parse = self._begin(sentence)
        chart = parse.chart(parse.likely[0], LIKELY)
        return rules_in(chart if chart.root else parse.unpruned(chart)), bool(chart.root)

    def _begin(self, sentence: str) -> "_Parse":
        if self._automaton.size > _REMEMBERED_MOVES:
            self._automaton = self._new_automaton()
        return _Parse(self._normal, self._automaton, self._recurrences, sentence)


class _Parse:
    """The work on one sentence."""

    def __init__(
        self,
        normal: NormalForm,
        automaton: EarleyAutomaton,
        recurrences: Recurrences,
        sentence: str,
    ) -> None:
        self.likely = likely_texts(sentence, automaton.vocabulary)
        self._normal = normal
        self._automaton = automaton
        self._recurrences = recurrences
        steps = limits.PARSE_STEPS + limits.PARSE_STEPS_A_CHARACTER * len(sentence)
        self._budget = Budget(
            steps, lambda: LimitError(f"parsing the sentence passes the limit of {steps:,} steps")
        )
        self._runner = GoalRunner(
            normal.linked, self._budget, normal.grammar.program.notation.reduced
        )
        self._recogniser = Stepper(self._runner, is_exact=False)
        self._stepper = Stepper(self._runner, is_exact=True)
        self._seen: set[Hashable] = set()
        self._charts: list[Chart] = []
        self._unmet: Goals = ()
        self._judged: JudgedParse | None = None
        self._was_overruled = False
        if normal.judge is not None:
            from lrgen.parser import judging

            self._judged = judging.JudgedParse(normal.judge, automaton.vocabulary, self._budget)

    def logical_forms(self) -> Iterator[Term]:
        first, *others = self.likely
        yield from self._attempt(first, LIKELY)
        unmet, failed = self._unmet, self._stepper.failed
        for text in others:
            yield from self._attempt(text, LIKELY)
        if self._seen:
            return
        for text in unlikely_texts(self.likely, self._automaton.vocabulary):
            if not self._seen:
                yield from self._attempt(text, LIKELY)
        for text in [chart.scanner.given for chart in self._charts if chart.scanner.has_guessed]:
            if not self._seen:
                yield from self._attempt(text, ANYTHING)
        if not self._seen:
            if self._judged and self._judged.error:
                raise self._judged.error
            raise NoParse(self._why_not(self._charts[0], unmet, failed))

    def chart(self, text: Text, latitude: Latitude, prunes_before: int | None = None) -> Chart:
        scanner = Scanner(self._automaton.vocabulary, text, latitude)
        return Chart(self._automaton, scanner, self._recogniser, self._budget, prunes_before)

    def unpruned(self, chart: Chart) -> Chart:
        """With all that could have come next where the sentence went wrong."""
        furthest = chart.items[-1].end if chart.items else 0
        return self.chart(chart.scanner.given, LIKELY, furthest - _CHARACTERS_REREAD)

    def _attempt(self, text: Text, latitude: Latitude) -> Iterator[Term]:
        self._charts.append(chart := self.chart(text, latitude))
        judged = self._judged
        for lf in self._judged_meanings(chart, judged) if judged else self._meanings(chart):
            if (key := variant_key(lf)) not in self._seen:
                self._seen.add(key)
                yield lf

    def _judged_meanings(self, chart: Chart, judged: "JudgedParse") -> Iterator[Term]:
        if self._normal.grammar.reading.direction is Direction.GENERATE:
            for proposal in self._meanings(chart):
                if (lf := judged.said_instance(proposal, chart.scanner)) is not None:
                    yield lf
                self._was_overruled |= chart is self._charts[0]
        else:
            for meaning in judged.meanings(chart):
                yield from (values[0] for values in self._runner.conclude((), meaning))
            self._was_overruled |= chart is self._charts[0] and chart.root is not None

    def _meanings(self, chart: Chart) -> Iterator[Term]:
        """Readings with redundant words, such as `((x))`, are given only if there are no others."""
        if (root := chart.root) is None:
            return
        held: list[Term] = []
        has_proper = False
        for reading in Unpacker(root, self._recurrences, self._stepper, self._budget):
            for lf in self._concluded(reading.state):
                if not reading.recurs or len(held) > limits.REDUNDANT_READINGS:
                    has_proper = True
                    yield lf
                elif not has_proper:
                    held.append(lf)
                    if len(held) > limits.REDUNDANT_READINGS:
                        yield from held
        if not has_proper:
            yield from held

    def _concluded(self, state: RuleState) -> Iterator[Term]:
        """A variable stays one if the goals allow. If they need a value, it gets an example."""
        assert type(state.head) is tuple
        lf, has_any = state.head[1], False
        for (concluded,) in self._runner.conclude(state.goals, lf):
            has_any = True
            yield concluded
        if has_any or not state.goals:
            return
        clauses = self._normal.grammar.program.clauses
        constants = (constant for clause in clauses for constant in clause.constants)
        known = list(dict.fromkeys(islice(constants, limits.WITNESS_TRIES)))
        if (example := witness(self._runner, state.goals, lf, known)) is None:
            self._unmet = self._unmet or state.goals
        else:
            yield example

    def _why_not(self, chart: Chart, unmet: Goals, failed: Goals) -> str:
        from lrgen.parser.failure import Explainer, dead_end

        if self._was_overruled:
            return "the words fit the rules, but in Prolog's order a cut or a test rules them out"
        if self._judged and self._automaton.vocabulary.has_pushback:
            return "in Prolog's order, no rule takes these words"
        if chart.root is not None:
            return dead_end(self._normal, chart, self._runner, unmet, failed)
        explainer = Explainer(self._normal.linked, self._automaton.vocabulary, self._recogniser)
        return explainer.cause(self.unpruned(chart))
