"""Whole processes: their time and their peak memory."""

import json
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import lrgen
from benchmarks.harness import (
    CHECKOUT,
    CONSTANT_MEMORY,
    BenchmarkError,
    Findings,
    Row,
    Setting,
    Usage,
    at_most,
    duration,
    megabytes,
    timed,
)
from benchmarks.makers import Lexicon, distinct, large_grammar, large_lexicon, modified_clauses
from benchmarks.peers import seconds_to_load


def measure_check(setting: Setting) -> Findings:
    grammar = setting.file("large.dcg", large_grammar(large_lexicon(setting.sizes.entries)))
    loads, checks = [], []
    for _ in range(setting.sizes.rounds + 1):  # The first writes the byte code.
        loads.append(seconds_to_load(grammar))
        checks.append(CHECKOUT.lrgen(["check", grammar], setting.folder / "output").seconds)
    load, check = min(loads), min(checks)
    figures = f"{duration(check)} against {duration(load)}"
    return Findings(
        [at_most("Cold `lrgen check` against SWI-Prolog's load", check / load, 1.5, figures)]
    )


def measure_scale(setting: Setting) -> Findings:
    fewer, more = counts = setting.sizes.entries, 10 * setting.sizes.entries
    grammars = {n: setting.file(f"{n}.dcg", large_grammar(large_lexicon(n))) for n in counts}
    usages: dict[int, list[Usage]] = {n: [] for n in counts}
    states = {}
    output, tables = setting.folder / "output", setting.folder / "tables.lrt"
    for _ in range(setting.sizes.rounds):
        for n, grammar in grammars.items():
            usages[n].append(CHECKOUT.lrgen(["compile", grammar, "--stats", "-o", tables], output))
            states[n] = json.loads(output.read_bytes())["states"]
    time = {n: min(each.seconds for each in usages[n]) for n in counts}
    memory = {n: min(each.peak_bytes for each in usages[n]) for n in counts}
    what = f"`lrgen compile`, {more:,} entries against {fewer:,}"
    times = f"{duration(time[more])} against {duration(time[fewer])}"
    memories = f"{megabytes(memory[more])} against {megabytes(memory[fewer])}"
    state_counts = f"{states[more]} against {states[fewer]}"
    return Findings(
        [
            at_most(f"{what}: time", time[more] / time[fewer], 12, times),
            at_most(f"{what}: peak memory", memory[more] / memory[fewer], 12, memories),
            Row(f"{what}: states", state_counts, "no more", states[more] <= states[fewer]),
        ]
    )


_MODIFIERS = 3


def measure_memory(setting: Setting) -> Findings:
    lexicon = large_lexicon(setting.sizes.entries)
    grammar = setting.file("large.dcg", large_grammar(lexicon))
    lines = setting.sizes.lines
    short, long = (_stream(grammar, lexicon, n, setting.folder) for n in (lines // 10, lines))
    what = f"Peak memory of `generate --input`, {lines:,} lines against {lines // 10:,}"
    figures = (
        f"{megabytes(long.peak_bytes)} against {megabytes(short.peak_bytes)}; "
        f"{lines:,} lines in {duration(long.seconds)}"
    )
    return Findings([at_most(what, long.peak_bytes / short.peak_bytes, CONSTANT_MEMORY, figures)])


def measure_reading(setting: Setting) -> Findings:
    sizes = setting.sizes
    lexicon = large_lexicon(sizes.entries)
    grammar = lrgen.load(setting.file("large.dcg", large_grammar(lexicon)))
    fresh = distinct(modified_clauses(lexicon, _MODIFIERS))
    _, *rounds = (
        _read_and_generate(grammar, list(islice(fresh, sizes.batch)))
        for _ in range(sizes.rounds + 1)
    )
    reading, generating = map(min, zip(*rounds, strict=True))
    what = f"Reading an LF against generating from it, {_MODIFIERS} modifiers"
    figures = f"{duration(reading)} against {duration(generating)}"
    return Findings([at_most(what, reading / generating, 3, figures)])


def _read_and_generate(grammar: lrgen.Grammar, texts: Sequence[str]) -> tuple[float, float]:
    reading = timed(lambda: [grammar.read(text) for text in texts])
    return reading.per_result, timed(
        lambda: [grammar.generate(lf) for lf in reading.results]
    ).per_result


def _stream(grammar: Path, lexicon: Lexicon, lines: int, folder: Path) -> Usage:
    lfs, output = folder / "input.lf", folder / "output"
    with lfs.open("w", encoding="utf-8") as file:
        file.writelines(f"{lf}\n" for lf in islice(modified_clauses(lexicon, _MODIFIERS), lines))
    usage = CHECKOUT.lrgen(["generate", grammar, "--input", lfs], output)
    with output.open("rb") as sentences:
        if (count := sum(1 for line in sentences if line.strip())) != lines:
            raise BenchmarkError(f"`lrgen generate` gave {count:,} sentences for {lines:,} LFs")
    return usage
