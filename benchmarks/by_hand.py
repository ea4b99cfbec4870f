"""The limit for Python: a generator written for `basic.dcg` and nothing else."""

from collections.abc import Callable
from typing import Any

from benchmarks.makers import Lexicon


def generator_by_hand(lexicon: Lexicon) -> Callable[[Any], list[str]]:
    """It takes a logical form as nested tuples."""
    names, intransitives, transitives, adverbs = lexicon
    prepositions = {"in": "in"}

    def clause(lf: Any) -> str:
        if len(lf) == 2:
            return f"{names[lf[1]]} {intransitives[lf[0]]}"
        functor, first, second = lf
        if functor != "mod":
            return f"{names[second]} {transitives[functor]} {names[first]}"
        if type(second) is str:
            return f"{clause(first)} {adverbs[second]}"
        return f"{clause(first)} {prepositions[second[0]]} {names[second[1]]}"

    def sentence(lf: Any) -> str:
        return f"{sentence(lf[1])} ?" if lf[-1] == "ynq" and lf[0] == "mod" else clause(lf)

    def paraphrases(lf: Any) -> list[str]:
        try:
            return [sentence(lf)]
        except (KeyError, ValueError):
            return []

    return paraphrases
