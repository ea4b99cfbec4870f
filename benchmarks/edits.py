"""The language server under edits: how soon it publishes diagnostics, and what it keeps."""

from collections.abc import Iterator
from itertools import chain, count, islice, pairwise
from pathlib import Path
from statistics import median
from time import sleep
from typing import NamedTuple

from benchmarks.editor import editing
from benchmarks.makers import grammar_of_many_rules, large_grammar, large_lexicon
from benchmarks.markdown import duration, megabytes
from benchmarks.model import CONSTANT_MEMORY, Findings, Row, Setting, at_most
from benchmarks.prolog import seconds_to_load

_PAUSE = 0.2
"""Between timed edits, so that each finds the server at rest."""
_EDITS_A_ROUND = 3


class Edit(NamedTuple):
    original: str
    template: str
    """Filled with a new number each time, so the server never sees a text twice."""

    def replacements(self) -> Iterator[tuple[str, str]]:
        return pairwise(chain([self.original], map(self.template.format, count())))


LARGE_GRAMMAR_EDITS = {
    "lexicon": Edit("np(name7) --> ['Name7']", "np(other{0}) --> ['Other{0}']"),
    "rule": Edit("vp(X^Y), pp(Z)", "vp(X^Y), [just{}], pp(Z)"),
}
MANY_RULES_EDITS = {
    "lexicon": Edit("name(lee) --> ['Lee']", "name(other{0}) --> ['Other{0}']"),
    "rule": Edit("[not], vp1(base, X^S)", "[not, ever{}], vp1(base, X^S)"),
}


def measure_latency(setting: Setting) -> Findings:
    sizes = setting.sizes
    large = setting.file("large.dcg", large_grammar(large_lexicon(sizes.entries)))
    many = setting.file("rules.dcg", grammar_of_many_rules(sizes.rules))
    rows = []
    for kind, edit in LARGE_GRAMMAR_EDITS.items():
        latencies, loads = [], []
        for seconds in _rounds(large, edit, sizes.rounds):
            latencies += seconds
            loads.append(seconds_to_load(large))
        what = f"Diagnostics after a {kind} edit against SWI-Prolog's load"
        figures = f"{_spread(latencies)}, against {_spread(loads)}"
        rows.append(at_most(what, min(latencies) / min(loads), 0.5, figures))
    for kind, edit in MANY_RULES_EDITS.items():
        latencies = list(chain.from_iterable(_rounds(many, edit, sizes.rounds)))
        what = f"Diagnostics after a {kind} edit, {sizes.rules} rules with features"
        rows.append(Row(what, _spread(latencies)))
    return Findings(rows)


def measure_memory(setting: Setting) -> Findings:
    edits = setting.sizes.edits
    large = setting.file("large.dcg", large_grammar(large_lexicon(setting.sizes.entries)))
    kinds = (each.replacements() for each in LARGE_GRAMMAR_EDITS.values())
    in_turn = chain.from_iterable(zip(*kinds, strict=True))
    window = edits // 10
    with editing(large) as editor:
        resident = []
        for old, new in islice(in_turn, window + edits):
            editor.replace(old, new)
            resident.append(editor.resident_bytes())
    # Memory rises and falls between collections, so peaks are compared.
    early, late = max(resident[:window]), max(resident[-window:])
    what = f"The server's memory after {edits:,} more edits, against its first {window}"
    figures = f"{megabytes(late)} against {megabytes(early)}"
    return Findings([at_most(what, late / early, CONSTANT_MEMORY, figures)])


def _rounds(grammar: Path, edit: Edit, rounds: int) -> Iterator[list[float]]:
    replacements = edit.replacements()
    with editing(grammar) as editor:
        for _ in range(rounds):
            latencies = []
            for old, new in islice(replacements, _EDITS_A_ROUND):
                latencies.append(editor.replace(old, new))
                sleep(_PAUSE)
            yield latencies


def _spread(seconds: list[float]) -> str:
    return f"best {duration(min(seconds))}, median {duration(median(seconds))}"
