"""Compares what a logical form gives with what an example expects of it."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, product
from math import inf

from lrgen.diagnostics.explaining.diagnosis import why_not
from lrgen.diagnostics.explaining.sites import Cause
from lrgen.engine.solver import goal_steps, lowered_goal_steps
from lrgen.generator.forest import Edge, Node, Said, Spelt, answers_from_the_leaves
from lrgen.generator.generator import Forest, Generator
from lrgen.generator.probes import value_at
from lrgen.generator.spelling import Spelling
from lrgen.pipeline import Compilation
from lrgen.support import limits
from lrgen.support.cancellation import UNBOUNDED, Budget, OutOfSteps, checkpoint
from lrgen.support.errors import GoalError, LimitError, LrgenError, ReadError
from lrgen.support.prose import as_prose
from lrgen.support.source import Span
from lrgen.syntax import InlineExample, normalise
from lrgen.terms import Term

SHOWN = 10
"""How many sentences are kept to show."""
_LOWERING = 8


@dataclass(frozen=True)
class Comparison:
    lf: Term | None = None
    """None if it could not be read, or its sentences cannot be known."""
    sentences: tuple[str, ...] = ()
    """The first few."""
    has_more: bool = False
    missing: tuple[str, ...] = ()
    unexpected: tuple[str, ...] = ()
    """Those found among the first few, where the set of sentences must be exact."""
    undecided: tuple[str, ...] = ()
    """Expected sentences that could be neither found nor ruled out among so many."""
    problem: str | None = None
    is_unreadable: bool = False
    has_run_away: bool = False
    is_cut_short: bool = False
    """Whether it failed at the lower limit that follows another's failure. It may be sound."""
    cause: Cause | None = None
    """Why there is no sentence, if that is the problem."""

    @property
    def has_failed(self) -> bool:
        return bool(self.problem or self.missing or self.unexpected)

    @property
    def has_held(self) -> bool:
        return not (self.has_failed or self.undecided)


def compare(
    compilation: Compilation,
    lf_text: str,
    expected: Sequence[str],
    *,
    is_exact: bool = False,
    pinned: str | None = None,
    explains: bool = True,
) -> Comparison:
    """A `pinned` sentence is missing unless it comes first.

    Without `explains`, the cause of having no sentence is not sought.
    """
    generator = compilation.generator
    most = SHOWN + (len(expected) if is_exact else 0)
    first: list[str] = []
    has_run_away = False
    try:
        lf = compilation.program.notation.read_lf(lf_text)
        first.extend(islice(generator.sentences(lf), most + 1))
    except ReadError as error:
        return Comparison(problem=f"cannot read the logical form: {error}", is_unreadable=True)
    except (GoalError, LimitError) as error:
        # A rule that cannot be solved does not fail an example that the others satisfy.
        has_run_away = isinstance(error, LimitError)
        said = {form for sentence in first for form in written_forms(sentence)}
        if is_exact or not first or not said.issuperset(expected):
            return Comparison(problem=str(error), has_run_away=has_run_away)

    if not first and (expected or not is_exact):
        if not explains:
            return Comparison(lf, missing=tuple(expected), problem="no sentence")
        cause = why_not(generator, lf, compilation.normal, compilation.inverted)
        problem = f"no sentence: {cause.message}"
        return Comparison(lf, missing=tuple(expected), problem=problem, cause=cause)
    forms = list(map(written_forms, first))
    seen = set().union(*forms)
    verdicts: dict[str, bool | None] = {text: False for text in expected if text not in seen}
    if verdicts and len(first) > most:
        verdicts = {text: _is_among_many(generator, lf, text) for text in verdicts}
    if pinned is not None and forms and pinned not in forms[0]:
        verdicts[pinned] = False
    wanted = set(expected)
    others = (text for text, some in zip(first, forms, strict=True) if wanted.isdisjoint(some))
    return Comparison(
        lf,
        tuple(first[:SHOWN]),
        len(first) > SHOWN,
        tuple(text for text, verdict in verdicts.items() if verdict is False),
        tuple(islice(others, SHOWN + 1)) if is_exact else (),
        tuple(text for text, verdict in verdicts.items() if verdict is None),
        has_run_away=has_run_away,
    )


@dataclass(frozen=True, eq=False)
class Expectation:
    """An example, wherever it is written."""

    lf: str
    sentences: tuple[str, ...]
    spans: tuple[Span, ...]
    """Those of the logical form and of each sentence, or just the line that holds them all."""
    is_exact: bool = False
    pinned: str | None = None

    @classmethod
    def inline(cls, example: InlineExample) -> "Expectation":
        sentences = tuple(normalise(span.text) for span in example.expected)
        pinned = normalise(example.first.text) if example.first else None
        return cls(example.lf.text, sentences, (example.lf, *example.expected), pinned=pinned)

    def span_of(self, sentence: str) -> Span:
        is_one_line = len(self.spans) == 1
        return self.spans[0 if is_one_line else self.sentences.index(sentence) + 1]

    def compare(self, compilation: Compilation, *, explains: bool = True) -> Comparison:
        try:
            return compare(
                compilation,
                self.lf,
                self.sentences,
                is_exact=self.is_exact,
                pinned=self.pinned,
                explains=explains,
            )
        except LrgenError as error:
            return Comparison(problem=str(error))


@dataclass(frozen=True, eq=False)
class Outcome:
    example: Expectation
    found: Comparison


class ExampleRunner:
    """Lowers the limit on steps for the next example whenever one has used it up."""

    def __init__(self) -> None:
        self._most = self._steps = goal_steps.get()
        self._fewest = limits.FEWEST_GOAL_STEPS
        self._is_to_blame = False
        """Whether one has used up the full limit and failed. Until then, none fails at less."""

    def run(self, compare: Callable[[], Comparison]) -> Comparison:
        found, is_used_up = self._within_the_limit(compare)
        while self._steps < self._most and not (found.has_held or self._is_to_blame):
            self._steps = min(self._steps * _LOWERING, self._most)
            found, is_used_up = self._within_the_limit(compare)
            self._fewest = self._steps if found.has_held else self._fewest
        if self._is_to_blame and found.has_run_away and found.has_failed:
            found = replace(found, is_cut_short=True)
        if is_used_up:
            self._steps = max(self._steps // _LOWERING, self._fewest)
            self._is_to_blame |= found.has_failed
        return found

    def _within_the_limit(self, compare: Callable[[], Comparison]) -> tuple[Comparison, bool]:
        """With whether it used up the limit, which need not show in its first sentences."""
        # The sound rules' sentences still come at a lower limit for goals. Other searches just end.
        budget, in_all = Budget(UNBOUNDED), 4 * self._steps if self._is_to_blame else inf
        try:
            with lowered_goal_steps(self._steps):
                found = budget.run(in_all, compare)
        except OutOfSteps:
            problem = f"stopped after {in_all:,} steps, since an earlier example passed its limit"
            found = Comparison(problem=problem, has_run_away=True)
        return found, found.has_run_away or budget.spent >= self._steps


def check_inline_examples(compilation: Compilation) -> list[Outcome]:
    """One for each example, in order. Without examples, nothing is compiled."""
    runner = ExampleRunner()
    examples = map(Expectation.inline, compilation.program.inline_examples)
    return [Outcome(case, runner.run(partial(case.compare, compilation))) for case in examples]


def words_in(text: str) -> list[str]:
    """The names in a logical form, or the words in a sentence."""
    return re.findall(r"\w+", text)


_CHARACTERS_A_TRY = 1000
_LINE_OR_COLUMN_BREAK = re.compile(r"\r\n|[\r\n\t]")

_Answer = tuple[Node, int]
_Wording = tuple[str, ...]


def on_one_line(sentence: str) -> str:
    """As a comment or a column can hold it."""
    return _LINE_OR_COLUMN_BREAK.sub(" ", sentence).strip()


def written_forms(sentence: str) -> set[str]:
    """The ways in which an example may give a sentence that was generated."""
    forms = sentence, as_prose(sentence)
    return {normalise(text) for form in forms for text in (form.strip(), on_one_line(form))}


def _is_among_many(generator: Generator, lf: Term, sentence: str) -> bool | None:
    if generator.has_exact_forests:
        return holds(generator.forest(lf), sentence)
    for count, said in enumerate(generator.sentences(lf)):
        if sentence in written_forms(said):
            return True
        if count == limits.MATCHED_SENTENCES:
            return None
    return False


def holds(forest: Forest, sentence: str) -> bool | None:
    """Whether a forest holds a sentence, or None if it takes too long to tell.

    Each answer keeps only those of its wordings that occur in the sentence, which are few even
    when it has astronomically many.
    """
    spelling = forest.runtime.spelling
    target = letters(sentence)
    fitting: dict[_Answer, set[_Wording]] = {}
    work = 0
    for node, answer in answers_from_the_leaves(forest.root):
        checkpoint()
        found = fitting[node, answer] = set()
        for edge in node.action.edges[answer]:
            for parts in product(*(fitting[part] for part in node.parts(edge))):
                wording = _wording(node, edge, parts, spelling)
                work += _CHARACTERS_A_TRY + sum(map(len, wording))
                if work > limits.MATCHED_CHARACTERS:
                    return None
                if all(letters(spelling.finish(text)) in target for text in wording):
                    found.add(wording)
    whole = fitting.get((forest.root, 0), ())
    return any(sentence in written_forms(spelling.finish(strings[0])) for strings in whole)


def letters(text: str) -> str:
    """What all written forms have in common, and what the parts of a text have of the whole."""
    return "".join(unicodedata.normalize("NFKD", text.upper().casefold()).split())


def _wording(node: Node, edge: Edge, parts: tuple[_Wording, ...], spelling: Spelling) -> _Wording:
    def text(piece: str | Spelt | Said) -> str:
        if isinstance(piece, Said):
            return parts[piece.part][piece.string]
        if isinstance(piece, Spelt):
            return spelling.spell(piece.kind, value_at(node.inputs, piece.path))
        return piece

    return tuple("".join(map(text, template)) for template in edge.strings)
