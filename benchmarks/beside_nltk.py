"""Parsing and generating with a feature grammar, beside NLTK's parser on the same sentences."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import lrgen
from benchmarks.harness import (
    ROOT,
    BenchmarkError,
    Findings,
    Row,
    Setting,
    at_least,
    durations,
    timed,
)

_EXAMPLE = ROOT / "grammars/english.fcfg"
_COPYING_RULE = (
    r"NP[NUM=pl, SEM=<\P.(?one(P) & ?other(P))>] -> Name[SEM=?one] 'and' Name[SEM=?other]"
)
_SENTENCES = 60


def measure(setting: Setting) -> Findings:
    rows = []
    for path in filter(None, (_EXAMPLE, setting.fcfg)):
        parsing, first, warm, from_text = _ratios(path, setting.sizes.rounds)
        rows += [
            at_least(f"Parsing `{path.name}`, against NLTK", parsing[0], 5, parsing[1]),
            at_least(f"Generating `{path.name}`, against NLTK's parse", warm[0], 50, warm[1]),
            _row("The same, from the text of the meaning", from_text),
            _row("The same, the first time after loading", first),
        ]
    copying = setting.file("copying.fcfg", f"{_EXAMPLE.read_text('utf-8')}{_COPYING_RULE}\n")
    matched = _ratios(copying, setting.sizes.rounds, subject="Alex and ")[2]
    return Findings([*rows, _row("Generating where a function is used twice", matched)])


def _row(what: str, ratio: tuple[float, str]) -> Row:
    return Row(what, f"{ratio[0]:.1f}× ({ratio[1]})")


def _ratios(path: Path, rounds: int, subject: str = "") -> list[tuple[float, str]]:
    """NLTK's time over lrgen's: to parse, and to generate at first, once warm, and from text."""
    from nltk.grammar import FeatureGrammar  # type: ignore[import-untyped]
    from nltk.parse import FeatureChartParser  # type: ignore[import-untyped]

    drawn = lrgen.load(path).sample(_SENTENCES * (20 if subject else 1))
    pairs = [(str(lf), said) for lf, said in drawn if said.startswith(subject)][:_SENTENCES]
    grammar = lrgen.load(path)
    peer = FeatureChartParser(FeatureGrammar.fromstring(path.read_text("utf-8")))
    lfs = [grammar.read(text) for text, _ in pairs]

    def by_nltk() -> list[Any]:
        return [list(peer.parse(said.split())) for _, said in pairs]

    if not pairs or not all(by_nltk()):
        raise BenchmarkError(f"NLTK does not parse the sentences drawn from {path}")
    first = timed(lambda: list(map(grammar.generate, lfs))).per_result
    works: Sequence[Callable[[], list[Any]]] = (
        by_nltk,
        lambda: [list(grammar.parse(said)) for _, said in pairs],
        lambda: list(map(grammar.generate, lfs)),
        lambda: [grammar.generate(text) for text, _ in pairs],
    )
    runs = [[timed(work).per_result for work in works] for _ in range(rounds)]
    theirs, parsing, warm, from_text = map(min, zip(*runs, strict=True))
    return [(theirs / ours, durations(ours, theirs)) for ours in (parsing, first, warm, from_text)]
