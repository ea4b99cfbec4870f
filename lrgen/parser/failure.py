"""Says why a sentence has no parse: an unknown word, or the furthest point and what fits there."""

from collections import Counter, deque
from collections.abc import Hashable, Iterable
from contextlib import suppress
from difflib import SequenceMatcher
from itertools import islice

from lrgen.compiler.display.notation import RuleWriter
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.model import Spacing
from lrgen.engine.program import LinkedProgram
from lrgen.engine.rules import Kind, Literal
from lrgen.parser.chart import Chart, ChartItem, FoundConstituent, Link, Prediction, items_of
from lrgen.parser.goals import GoalRunner, Goals, terms_of
from lrgen.parser.scanner import Match
from lrgen.parser.states import RuleState, Stepper
from lrgen.parser.vocabulary import Vocabulary
from lrgen.support.errors import GoalError
from lrgen.support.spelling import nearest
from lrgen.terms import is_ground, rename, unifiable, variables

_PASSES = 3
"""Items come after those that first led to them. Further passes add the ways found later."""


def best_positions(chart: Chart) -> list[int]:
    """Where the readings that matched most stop, in order. They differ in what they guessed."""
    return sorted({item.end for item in _furthest_items(chart)}) or [0]


def rules_in(chart: Chart) -> set[int]:
    """The rules of the complete parses, or failing those, of the items that got furthest."""
    if chart.root:
        items = items_of(chart.root)
    else:
        items = [item for item in _furthest_items(chart) if item.links]
        seen = set()
        for item in items:
            if item.prediction not in seen:
                seen.add(item.prediction)
                items += item.prediction.waiting
    return {item.dotted.production.number for item in items if item.prediction is not chart.top}


def _furthest_items(chart: Chart) -> list[ChartItem]:
    """An open terminal takes anything, so progress is the text that the grammar's words matched."""
    inside: Counter[ChartItem | FoundConstituent] = Counter()
    before: Counter[Prediction] = Counter()
    completed = {
        item: constituent
        for prediction in {item.prediction for item in chart.items}
        for constituent in prediction.found
        for item in constituent.items
    }

    def matched(link: Link) -> int:
        left, child = link
        if isinstance(child, Match):
            return inside[left] + (child.end - left.end) * child.is_known
        return inside[left] + inside[child]

    def total(item: ChartItem) -> int:
        return before[item.prediction] + inside[item]

    for _ in range(_PASSES):
        entered = {chart.top}
        for item in chart.items:
            if item.prediction not in entered:
                entered.add(item.prediction)
                before[item.prediction] = max(map(total, item.prediction.waiting))
            inside[item] = max(map(matched, item.links), default=0)
            if constituent := completed.get(item):
                inside[constituent] = max(inside[constituent], inside[item])
    stops = [item for item in chart.items if not item.dotted.answer or item.prediction is chart.top]
    most = max(map(total, stops), default=0)
    return [item for item in stops if total(item) == most]


_FITS = "the words fit the rules, but"
_NAMED = 3
_GOAL_CHARACTERS = 100


def dead_end(
    normal: NormalForm, chart: Chart, runner: GoalRunner, unmet: Goals, failed: Goals
) -> str:
    """No values were found for the `unmet` goals. The `failed` ones had theirs, and are false."""
    if named := _named(normal, chart, unmet):
        return f"{_FITS} they leave a value open, and none was found that passes {named}"
    with suppress(GoalError):
        alone = (goal for goal in failed if not runner.run((goal,), terms_of(failed)))
        failed = tuple(alone)[:1] or failed
    if named := _named(normal, chart, failed):
        return f"{_FITS} every reading fails, one of them on {named}"
    return f"{_FITS} the meanings of the parts do not fit together"


def _named(normal: NormalForm, chart: Chart, goals: Goals) -> str:
    writer = RuleWriter(goals, normal)
    texts = []
    for goal in [goal for goal in goals if goal.kind is not Kind.ENTRY][:_NAMED]:
        text = writer.body([goal], in_braces=False)
        text = text if len(text) <= _GOAL_CHARACTERS else f"{text[:_GOAL_CHARACTERS]}..."
        texts.append(f"`{text}`{_line(normal, chart, goal)}")
    return f"the goal{'s' * (len(texts) > 1)} {' and '.join(texts)}" if texts else ""


def _line(normal: NormalForm, chart: Chart, goal: Literal) -> str:
    rules = normal.definitions.rules
    used = (item.dotted.production.number for item in chart.items if item.dotted.answer)
    for rule in (rules[number] for number in dict.fromkeys((*used, *rules)) if number in rules):
        if rule.clause and rule.clause.source in normal.grammar.program.sources:
            for literal in rule.body:
                if literal.path == goal.path and unifiable(rename(literal.term), goal.term):
                    span = rule.clause.span_at(goal.path)
                    return f" ({span.source.path.name}:{span.line})"
    return ""


_STATES_TRIED = 1500
_LARGEST_STATE = 200
_BRANCHES = 60
_POSITIONS_TRIED = 8
_WORDS_SHOWN = 8
_CHARACTERS_SHOWN = 40


class Explainer:
    def __init__(self, program: LinkedProgram, vocabulary: Vocabulary, stepper: Stepper) -> None:
        self._definitions = program.definitions
        self._lexicon = program.lexicon
        self._vocabulary = vocabulary
        self._stepper = stepper

    def cause(self, chart: Chart) -> str:
        """For a chart without a root."""
        text, position = chart.scanner.text, self._sticking_point(chart)
        expected, is_open = self._expected_at(chart, position)
        options = [f"`{word}`" for word in expected[:_WORDS_SHOWN]]
        options += ["another word"] * (len(expected) > _WORDS_SHOWN)
        options += ["a name or a value"] * (is_open and len(expected) <= _WORDS_SHOWN)
        options += ["the end of the sentence"] * any(
            found.end == position for found in chart.top.found
        )
        advice = f"; expected {_one_of(options)}" if options else ""
        read = text[:position].strip()
        read = read if len(read) <= _CHARACTERS_SHOWN else f"...{read[-_CHARACTERS_SHOWN:]}"
        place = f"after `{read}`" if read else "at the start"
        if position == len(text):
            problem = f"the sentence ends too soon, {place}" if read else "the sentence is empty"
            return f"{problem}{advice}"
        word = self._word_at(chart, position)
        if self._vocabulary.spacing is not Spacing.WORDS or word in self._vocabulary.longest:
            other = next((option for option in expected if _differs_in_case(option, word)), None)
            advice = f"; did you mean `{other}`?" if other else advice
            return f"`{word}` cannot come {place}{advice}"
        meant = nearest(word, expected) or nearest(word, self._vocabulary.constants)
        advice = f"; did you mean `{meant}`?" if meant else advice
        return f"unknown word `{word[:_CHARACTERS_SHOWN]}` {place}{advice}"

    def _sticking_point(self, chart: Chart) -> int:
        """Where an open class may end at several places, a misspelt word tells which is meant."""
        first, *further = positions = best_positions(chart)[:_POSITIONS_TRIED]
        if not further or self._vocabulary.spacing is Spacing.CHARACTERS:
            return first
        slips = {}
        for position in positions:
            word = self._word_at(chart, position)
            if meant := nearest(word, self._expected_at(chart, position)[0]):
                slips[position] = SequenceMatcher(None, word.lower(), meant.lower()).ratio()
        if slips:
            return max(slips, key=slips.__getitem__)
        # A name is taken to be one word, or a run of words with capitals.
        ends = (end for end in further if not self._word_at(chart, end)[:1].isupper())
        return next(ends, further[-1])

    def _expected_at(self, chart: Chart, position: int) -> tuple[list[str], bool]:
        going_on = (item for item in chart.items if item.end == position)
        words, is_open = self._next_words(
            item.dotted.state for item in going_on if item.links or item.prediction is chart.top
        )
        # A reading that matched less may go on with the very word at which the best one stops.
        found = position < len(chart.scanner.text) and self._word_at(chart, position)
        return [word for word in words if word != found], is_open

    def _word_at(self, chart: Chart, position: int) -> str:
        if self._vocabulary.spacing is Spacing.CHARACTERS:
            return chart.scanner.text[position]
        return chart.scanner.token_at(position)

    def _next_words(self, states: Iterable[RuleState]) -> tuple[list[str], bool]:
        """Words that can come next in those states, and whether a terminal there is open."""
        words: dict[str, None] = {}
        is_open = False
        seen: set[Hashable] = set()
        queue = deque(states)
        while queue and len(seen) < _STATES_TRIED:
            state = queue.popleft()
            if not state.symbols or (key := state._replace(head=()).key()) in seen:
                continue
            seen.add(key)
            if len(key) > _LARGEST_STATE:
                continue  # A left recursion can make its calls ever larger.
            for known in self._with_first_symbol_known(state):
                symbol = known.symbols[0]
                if symbol.kind is Kind.NONTERMINAL:
                    queue += self._expansions(known)
                elif is_ground(symbol.term):
                    words[self._vocabulary.spelt(symbol)] = None
                else:
                    is_open = True
        return list(filter(None, words)), is_open

    def _with_first_symbol_known(self, state: RuleState) -> list[RuleState]:
        unknown = set(variables(state.symbols[0].term))
        about = tuple(goal for goal in state.goals if unknown.intersection(variables(goal.term)))
        for entry in (goal.term for goal in about if goal.kind is Kind.ENTRY):
            # The solver would not go through a whole class, of which a few members will do.
            assert type(entry) is tuple
            rows = islice(self._lexicon.solutions(entry), _WORDS_SHOWN + 1)
            with_entry = state._replace(head=entry)
            return [begun for row in rows for begun in self._stepper.begin(with_entry, row)]
        return self._stepper.run(state, about)[:_BRANCHES]

    def _expansions(self, state: RuleState) -> Iterable[RuleState]:
        call, *rest = state.symbols
        for rule in islice(
            self._definitions.matching(call.with_term(rename(call.term))), _BRANCHES
        ):
            fresh = RuleState.of(rule).renamed()
            # Only the first word is wanted, but a rule may have none.
            symbols = (*fresh.symbols, *rest)[:2]
            joined = RuleState((fresh.head, call.term), symbols, (*fresh.goals, *state.goals))
            if symbols:
                yield from self._stepper.begin(joined, (call.term, call.term))


def _differs_in_case(one: str, other: str) -> bool:
    return one != other and one.lower() == other.lower()


def _one_of(options: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(options[:-1]), options[-1])))
