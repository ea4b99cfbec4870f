"""Corpus-sized input: memory as the lines go by, and the cost of reading them."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import lrgen
from benchmarks.makers import Lexicon, distinct, large_grammar, large_lexicon, modified_clauses
from benchmarks.markdown import duration, megabytes
from benchmarks.model import CONSTANT_MEMORY, BenchmarkError, Findings, Setting, at_most
from benchmarks.timing import Usage, run_lrgen, timed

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
    return reading.each, timed(lambda: [grammar.generate(lf) for lf in reading.results]).each


def _stream(grammar: Path, lexicon: Lexicon, lines: int, folder: Path) -> Usage:
    lfs, output = folder / "input.lf", folder / "output"
    with lfs.open("w", encoding="utf-8") as file:
        file.writelines(f"{lf}\n" for lf in islice(modified_clauses(lexicon, _MODIFIERS), lines))
    usage = run_lrgen(["generate", grammar, "--input", lfs], output)
    with output.open("rb") as sentences:
        if (count := sum(1 for line in sentences if line.strip())) != lines:
            raise BenchmarkError(f"`lrgen generate` gave {count:,} sentences for {lines:,} LFs")
    return usage
