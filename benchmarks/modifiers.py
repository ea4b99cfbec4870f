"""All paraphrases on the large grammar, against the peers, as modifiers are added."""

from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path

import lrgen
from benchmarks.harness import (
    BenchmarkError,
    Findings,
    Row,
    Setting,
    Sizes,
    Timed,
    duration,
    durations,
    table,
    timed,
)
from benchmarks.makers import Lexicon, distinct, large_grammar, large_lexicon, modified_clauses
from benchmarks.peers import PrologPeers, generator_by_hand, prolog_peers
from benchmarks.plot import plot
from lrgen.syntax import read_lf
from lrgen.terms.operators import STANDARD_OPERATORS

LRGEN = "lrgen"
BY_HAND = "Python by hand"
SHDG = "SHDG"
MODIFIER_FIRST = "SHDG, modifier first"
PHRASE = "phrase/2"
CONTESTANTS = (LRGEN, SHDG, MODIFIER_FIRST, PHRASE, BY_HAND)

_COUNTS = (1, 3, 5, 8)
_LFS_FOR_PHRASE = 2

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
    ours = best[LRGEN]
    rows = [
        Row(
            f"Speed against {peer}, {count} modifier{'s' * (count > 1)}",
            f"{best[peer][count] / ours[count]:.1f}× ({durations(ours[count], best[peer][count])})",
        )
        for peer in (SHDG, MODIFIER_FIRST)
        for count in _COUNTS
    ]
    cells = (
        [str(n), *(duration(times[n]) if n in times else "not finished" for times in best.values())]
        for n in _COUNTS
    )
    return Findings(rows, f"{_method(setting.sizes)}\n\n{table(['Modifiers', *best], cells)}")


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
        "lists of words, and Python to joined strings. SHDG generates "
        "constituents from left to right, as published; modifier first reorders the three rules "
        f"for `mod/2` by hand. `phrase/2` gets {_LFS_FOR_PHRASE} LFs a round and "
        f"{sizes.phrase_seconds:g} s for each."
    )
