"""Whole processes: a cold check against SWI-Prolog's load, and a lexicon ten times as large."""

import json

from benchmarks.makers import large_grammar, large_lexicon
from benchmarks.markdown import duration, megabytes
from benchmarks.model import Findings, Row, Setting, at_most
from benchmarks.prolog import seconds_to_load
from benchmarks.timing import Usage, run_lrgen


def measure_check(setting: Setting) -> Findings:
    grammar = setting.file("large.dcg", large_grammar(large_lexicon(setting.sizes.entries)))
    loads, checks = [], []
    for _ in range(setting.sizes.rounds + 1):  # The first writes the byte code.
        loads.append(seconds_to_load(grammar))
        checks.append(run_lrgen(["check", grammar], setting.folder / "output").seconds)
    load, check = min(loads), min(checks)
    figures = f"{duration(check)} against {duration(load)}"
    return Findings(
        [at_most("Cold `lrgen check` against SWI-Prolog's load", check / load, 2, figures)]
    )


def measure_scale(setting: Setting) -> Findings:
    fewer, more = counts = setting.sizes.entries, 10 * setting.sizes.entries
    grammars = {n: setting.file(f"{n}.dcg", large_grammar(large_lexicon(n))) for n in counts}
    usages: dict[int, list[Usage]] = {n: [] for n in counts}
    states = {}
    output, tables = setting.folder / "output", setting.folder / "tables.lrt"
    for _ in range(setting.sizes.rounds):
        for n, grammar in grammars.items():
            usages[n].append(run_lrgen(["compile", grammar, "--stats", "-o", tables], output))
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
