"""Says why a sentence has no parse: an unknown word, or the furthest point and what fits there."""

from collections import deque
from collections.abc import Hashable, Iterable
from difflib import SequenceMatcher, get_close_matches
from itertools import islice

from lrgen.compiler.tables.model import Spacing
from lrgen.engine.rules import Kind
from lrgen.generator.runtime import ResidualProgram
from lrgen.parser.chart import Chart
from lrgen.parser.progress import best_positions
from lrgen.parser.states import State, Stepper
from lrgen.parser.vocabulary import Vocabulary
from lrgen.terms import is_ground, rename, variables

_STATES_TRIED = 1500
_BRANCHES = 60
_POSITIONS_TRIED = 8
_WORDS_SHOWN = 8
_CHARACTERS_SHOWN = 40


class Explainer:
    def __init__(self, program: ResidualProgram, vocabulary: Vocabulary, stepper: Stepper) -> None:
        self._definitions = program.definitions
        self._lexicon = program.lexicon
        self._vocabulary = vocabulary
        self._stepper = stepper

    def cause(self, chart: Chart) -> str:
        """For a chart without a root."""
        text, position = chart.scanner.text, self._sticking_point(chart)
        expected, is_open = self._expected_at(chart, position)
        options = [f"`{each}`" for each in expected[:_WORDS_SHOWN]]
        options += ["another word"] * (len(expected) > _WORDS_SHOWN)
        options += ["a name or a value"] * (is_open and len(expected) <= _WORDS_SHOWN)
        options += ["the end of the sentence"] * (position in chart.top.by_end)
        advice = f"; expected {_one_of(options)}" if options else ""
        read = text[:position].strip()
        read = read if len(read) <= _CHARACTERS_SHOWN else f"...{read[-_CHARACTERS_SHOWN:]}"
        place = f"after `{read}`" if read else "at the start"
        if position == len(text):
            problem = f"the sentence ends too soon, {place}" if read else "the sentence is empty"
            return f"{problem}{advice}"
        word = self._word_at(chart, position)
        if self._vocabulary.spacing is not Spacing.WORDS or word in self._vocabulary.longest:
            other = next((each for each in expected if _differs_in_case(each, word)), None)
            advice = f"; did you mean `{other}`?" if other else advice
            return f"`{word}` cannot come {place}{advice}"
        nearest = _nearest(word, expected) or _nearest(word, self._vocabulary.constants)
        advice = f"; did you mean `{nearest}`?" if nearest else advice
        return f"unknown word `{word[:_CHARACTERS_SHOWN]}` {place}{advice}"

    def _sticking_point(self, chart: Chart) -> int:
        """Where an open class may end at several places, a misspelt word tells which is meant."""
        first, *further = positions = best_positions(chart)[:_POSITIONS_TRIED]
        if not further or self._vocabulary.spacing is Spacing.CHARACTERS:
            return first
        slips = {}
        for position in positions:
            word = self._word_at(chart, position)
            if meant := _nearest(word, self._expected_at(chart, position)[0]):
                slips[position] = SequenceMatcher(None, word.lower(), meant.lower()).ratio()
        if slips:
            return max(slips, key=slips.__getitem__)
        # A name is taken to be one word, or a run of words with capitals.
        ends = (each for each in further if not self._word_at(chart, each)[:1].isupper())
        return next(ends, further[-1])

    def _expected_at(self, chart: Chart, position: int) -> tuple[list[str], bool]:
        going_on = (item for item in chart.items.values() if item.end == position)
        words, is_open = self._next_words(
            item.state for item in going_on if item.links or item.prediction is chart.top
        )
        # A reading that matched less may go on with the very word at which the best one stops.
        found = position < len(chart.scanner.text) and self._word_at(chart, position)
        return [each for each in words if each != found], is_open

    def _word_at(self, chart: Chart, position: int) -> str:
        if self._vocabulary.spacing is Spacing.CHARACTERS:
            return chart.scanner.text[position]
        return str(chart.scanner.word_at(position).term)

    def _next_words(self, states: Iterable[State]) -> tuple[list[str], bool]:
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
            for each in self._with_first_symbol_known(state):
                symbol = each.symbols[0]
                if symbol.kind is Kind.NONTERMINAL:
                    queue += self._expansions(each)
                elif is_ground(symbol.term):
                    spelling = self._vocabulary.spelling
                    words[spelling.finish(spelling.spell(symbol.kind, symbol.term))] = None
                else:
                    is_open = True
        return list(filter(None, words)), is_open

    def _with_first_symbol_known(self, state: State) -> list[State]:
        unknown = set(variables(state.symbols[0].term))
        about = tuple(each for each in state.goals if unknown.intersection(variables(each.term)))
        for entry in (each.term for each in about if each.kind is Kind.ENTRY):
            # The solver would not go through a whole class, of which a few members will do.
            assert type(entry) is tuple
            rows = islice(self._lexicon.solutions(entry), _WORDS_SHOWN + 1)
            with_entry = state._replace(head=entry)
            return [each for row in rows for each in self._stepper.begin(with_entry, row)]
        return self._stepper.run(state, about)[:_BRANCHES]

    def _expansions(self, state: State) -> Iterable[State]:
        call, *rest = state.symbols
        for rule in islice(
            self._definitions.matching(call.with_term(rename(call.term))), _BRANCHES
        ):
            fresh = State.of(rule).renamed()
            # Only the first word is wanted, but a rule may have none.
            symbols = (*fresh.symbols, *rest)[:2]
            joined = State((fresh.head, call.term), symbols, (*fresh.goals, *state.goals))
            if symbols:
                yield from self._stepper.begin(joined, (call.term, call.term))


def _nearest(word: str, words: Iterable[str]) -> str | None:
    by_lower_case = {each.lower(): each for each in words}
    close = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.7)
    return by_lower_case[close[0]] if close else None


def _differs_in_case(one: str, other: str) -> bool:
    return one != other and one.lower() == other.lower()


def _one_of(options: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(options[:-1]), options[-1])))
