"""All paraphrases on the large grammar, against the peers, as modifiers are added."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import islice
from math import ceil, floor, log10
from pathlib import Path

import lrgen
from benchmarks.harness import (
    BenchmarkError,
    Findings,
    Setting,
    Sizes,
    Timed,
    duration,
    table,
    timed,
)
from benchmarks.makers import Lexicon, distinct, large_grammar, large_lexicon, modified_clauses
from benchmarks.peers import PrologPeers, generator_by_hand, prolog_peers
from lrgen.syntax import read_lf
from lrgen.terms.operators import STANDARD_OPERATORS

Series = Mapping[str, Mapping[int, float]]

_WIDTH, _HEIGHT = 760, 420
_LEFT, _RIGHT, _TOP, _BOTTOM = 76, 580, 52, 364
_LABEL_HEIGHT = 16
# These stay apart for readers who are colour-blind.
_COLOURS = ("#0072b2", "#d55e00", "#b07800", "#b0568c", "#00855f")


def plot(series: Series) -> str:
    """Seconds by name and number of modifiers. The first series is drawn bold."""
    drawn = {name: times for name, times in series.items() if times}
    elements = "\n".join(_Plot(drawn).elements())
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
        f'viewBox="0 0 {_WIDTH} {_HEIGHT}" font-family="sans-serif" font-size="13" fill="#333">\n'
        f"{elements}\n</svg>\n"
    )


class _Plot:
    def __init__(self, series: Series) -> None:
        self._series = series
        self._counts = sorted({count for times in series.values() for count in times})
        powers = [log10(seconds) for times in series.values() for seconds in times.values()]
        self._powers = range(floor(min(powers)), ceil(max(powers)) + 1)

    def elements(self) -> Iterator[str]:
        title = "Time to generate all paraphrases of a logical form"
        yield f"<title>{title}</title>"
        yield '<rect width="100%" height="100%" rx="8" fill="#fff"/>'
        yield _text(_LEFT, 28, title, 'font-size="15" font-weight="bold"')
        yield from self._axes()
        yield from self._lines()

    def _axes(self) -> Iterator[str]:
        for power in self._powers:
            y = self._y(10**power)
            yield f'<path d="M{_LEFT} {y:.1f}H{_RIGHT}" stroke="#e2e2e2"/>'
            yield _text(_LEFT - 10, y + 4, duration(10**power), 'text-anchor="end"')
        for count in self._counts:
            yield _text(self._x(count), _BOTTOM + 20, str(count), 'text-anchor="middle"')
        yield _text((_LEFT + _RIGHT) / 2, _BOTTOM + 42, "Modifiers", 'text-anchor="middle"')

    def _lines(self) -> Iterator[str]:
        ends = []
        for number, (name, times) in enumerate(self._series.items()):
            colour = _COLOURS[number % len(_COLOURS)]
            points = [(self._x(count), self._y(times[count])) for count in sorted(times)]
            path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
            stroke = f'stroke="{colour}" stroke-width="{3.5 if number == 0 else 1.8}"'
            yield f'<polyline points="{path}" fill="none" {stroke}/>'
            for x, y in points:
                yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.2" fill="{colour}"/>'
            ends.append((points[-1][1], points[-1][0], name, colour))
        lowest = 0.0
        for y, x, name, colour in sorted(ends):
            lowest = max(y + 4, lowest + _LABEL_HEIGHT)
            yield _text(x + 10, lowest, name, f'fill="{colour}" font-weight="bold"')

    def _x(self, count: int) -> float:
        first, last = self._counts[0], self._counts[-1]
        return _LEFT + (_RIGHT - _LEFT) * (count - first) / (last - first)

    def _y(self, seconds: float) -> float:
        first, last = self._powers[0], self._powers[-1]
        return _BOTTOM - (_BOTTOM - _TOP) * (log10(seconds) - first) / (last - first)


def _text(x: float, y: float, text: str, attributes: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(text)}</text>'


LRGEN = "lrgen"
BY_HAND = "Python by hand"
SHDG = "SHDG"
MODIFIER_FIRST = "SHDG, modifier first"
PHRASE = "phrase/2"
CONTESTANTS = (LRGEN, SHDG, MODIFIER_FIRST, PHRASE, BY_HAND)

_COUNTS = (1, 3, 5, 8)
_LFS_FOR_PHRASE = 2
_IMAGE = "![Time against the number of modifiers, for each contestant](images/modifiers.svg)"

Answers = Timed[list[str]]


class Contest:
    def __init__(self, grammar: Path, lexicon: Lexicon, prolog: PrologPeers) -> None:
        self._grammar = lrgen.load(grammar)
        self._by_hand = generator_by_hand(lexicon)
        self._prolog = prolog

    def round(self, texts: Sequence[str], patience: float | None) -> dict[str, Answers]:
        """`phrase/2` gets the first few LFs and `patience` seconds for each, or does not run."""
        paraphrases, by_hand = self._grammar.paraphrases, self._by_hand
        lfs = [self._grammar.read(text) for text in texts]
        terms = [read_lf(text, STANDARD_OPERATORS) for text in texts]
        few = texts[:_LFS_FOR_PHRASE]
        ran = {
            LRGEN: timed(lambda: [list(paraphrases(lf)) for lf in lfs]),
            SHDG: self._prolog.run("shdg", texts),
            MODIFIER_FIRST: self._prolog.run("shdg_modifier_first", texts),
            BY_HAND: timed(lambda: [by_hand(term) for term in terms]),
            PHRASE: self._prolog.run("phrase", few, patience * len(few)) if patience else None,
        }
        finished = {name: answers for name, answers in ran.items() if answers}
        check_agreement(texts, finished)
        return finished


def check_agreement(texts: Sequence[str], answers: Mapping[str, Answers]) -> None:
    for name, theirs in answers.items():
        for text, ours, given in zip(texts, answers[LRGEN].results, theirs.results, strict=False):
            if sorted(given) != sorted(ours):
                raise BenchmarkError(f"for {text}, {name} gives {given} but lrgen gives {ours}")


def measure(setting: Setting) -> Findings:
    lexicon = large_lexicon(setting.sizes.entries)
    grammar = setting.file("large.dcg", large_grammar(lexicon))
    with prolog_peers(grammar) as prolog:
        best = _best_times(Contest(grammar, lexicon, prolog), lexicon, setting.sizes)
    if setting.plot:
        setting.plot.parent.mkdir(parents=True, exist_ok=True)
        setting.plot.write_text(plot(best), encoding="utf-8")
    cells = (
        [str(n), *(duration(times[n]) if n in times else "not finished" for times in best.values())]
        for n in _COUNTS
    )
    return Findings(
        [], "\n\n".join([_method(setting.sizes), table(["Modifiers", *best], cells), _IMAGE])
    )


def _best_times(contest: Contest, lexicon: Lexicon, sizes: Sizes) -> dict[str, dict[int, float]]:
    """Seconds an LF, by contestant and number of modifiers."""
    best: dict[str, dict[int, float]] = {name: {} for name in CONTESTANTS}
    fresh = {count: distinct(modified_clauses(lexicon, count, seed=count)) for count in _COUNTS}
    out_of_reach = max(_COUNTS) + 1
    for is_warm in (False, *[True] * sizes.rounds):
        for count in _COUNTS:
            patience = sizes.phrase_seconds if count < out_of_reach else None
            finished = contest.round(list(islice(fresh[count], sizes.batch)), patience)
            if PHRASE not in finished:
                out_of_reach = min(out_of_reach, count)
            for name, answers in finished.items() if is_warm else ():
                best[name][count] = min(
                    answers.per_result, best[name].get(count, answers.per_result)
                )
    return best


def _method(sizes: Sizes) -> str:
    return (
        f"Processor time for all paraphrases of an LF, with {sizes.entries:,} more entries in "
        f"`basic.dcg`: the best of {sizes.rounds} rounds of {sizes.batch:,} LFs, after one to warm "
        "up. No LF is used twice, and all contestants gave the same sentences. Prolog is timed to "
        "lists of words, and Python to joined strings. SHDG, the paper's baseline, takes "
        "constituents from left to right, as published; modifier first reorders the three rules "
        f"for `mod/2` by hand. `phrase/2` gets {_LFS_FOR_PHRASE} LFs a round and "
        f"{sizes.phrase_seconds:g} s for each."
    )
