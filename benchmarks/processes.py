"""Whole processes: their time and their peak memory."""

import json
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from benchmarks.harness import (
    CHECKOUT,
    CONSTANT_MEMORY,
    ROOT,
    BenchmarkError,
    Findings,
    Row,
    Setting,
    Usage,
    at_least,
    at_most,
    duration,
    durations,
    least,
    megabytes,
)
from benchmarks.makers import Lexicon, large_grammar, large_lexicon, modified_clauses
from benchmarks.peers import seconds_to_load

_MODIFIERS = 3
_GEOQUERY = ROOT / "grammars/geoquery.dcg"
_QUERY = "answer(count(river(loc_2(stateid(utah)))))"
_ENDLESS = "s(N) --> { count(0, N) }, [x].\ncount(M, N) :- K is M + 1, count(K, N).\n"
_GROWING = "s(X) --> { grows(X) }, [x].\ngrows(X) :- grows(f(X)).\n"
_AMBIGUOUS = "s(f(A, B)) --> s(A), s(B).\ns(a) --> [a].\n"
_LOAD = """
import json, sys, time, tracemalloc, lrgen
load, query = lrgen.load, sys.argv[2]
load(sys.argv[3]).generate("sleep(john)")  # So that the imports are done.
began = time.process_time()
load(sys.argv[1]).generate(query)
seconds = time.process_time() - began
tracemalloc.start()
load(sys.argv[1]).generate(query)
print(json.dumps([seconds, tracemalloc.get_traced_memory()[1]]))
"""


def measure_check(setting: Setting) -> Findings:
    grammar = setting.file("large.dcg", large_grammar(large_lexicon(setting.sizes.entries)))
    output, loads, ours, theirs = setting.folder / "output", [], [], []
    for _ in range(2 * setting.sizes.rounds):  # The first writes the byte code.
        loads.append(seconds_to_load(grammar))
        ours.append(CHECKOUT.lrgen(["check", grammar], output))
        theirs.append(setting.release.lrgen(["check", grammar], output))
    load, check = min(loads), least(ours).seconds
    what = "Cold `lrgen check` of the large grammar"
    against = at_most(
        f"{what}, against SWI-Prolog's load", check / load, 1.5, durations(check, load)
    )
    return Findings([against, *_against_release(what, ours, theirs, 1)])


def measure_geoquery(setting: Setting) -> Findings:
    """Commands on the largest grammar here, with nothing kept on disk."""
    tables = setting.folder / "geoquery.lrt"
    commands: dict[str, tuple[Sequence[str | Path], float]] = {
        "One sentence from `geoquery.dcg`": (["generate", _GEOQUERY, _QUERY], 1),
        "`lrgen compile geoquery.dcg`": (["compile", _GEOQUERY, "-o", tables], 1),
    }
    if setting.queries:
        commands["All the real queries"] = ["generate", _GEOQUERY, "--input", setting.queries], 3
    outputs = setting.folder / "ours", setting.folder / "theirs"
    rows = []
    for what, (command, speed) in commands.items():
        ours, theirs = [], []
        for _ in range(min(setting.sizes.rounds, 3)):
            ours.append(CHECKOUT.lrgen(command, outputs[0]))
            theirs.append(setting.release.lrgen(command, outputs[1]))
        if outputs[0].read_bytes() != outputs[1].read_bytes():
            raise BenchmarkError(f"`lrgen {command[0]}` does not print what the release does")
        rows += _against_release(what, ours, theirs, speed)
    return Findings(rows)


def measure_loading(setting: Setting) -> Findings:
    """Each version loads the tables that it compiled."""
    usages = []
    for version in (CHECKOUT, setting.release):
        large, small = setting.folder / "geoquery.lrt", setting.folder / "basic.lrt"
        for tables in (large, small):
            grammar = ROOT / "grammars" / f"{tables.stem}.dcg"
            version.lrgen(["compile", grammar, "-o", tables], setting.folder / "output")
        rounds = range(min(setting.sizes.rounds, 3))
        usages.append([Usage(*version.python(_LOAD, large, _QUERY, small)) for _ in rounds])
    ours, theirs = usages
    return Findings(_against_release("Loading `geoquery.lrt` for one sentence", ours, theirs, 3))


def measure_refusals(setting: Setting) -> Findings:
    """How long it takes to be told that a step limit is passed, without the start-up."""
    letters = " ; ".join(f"[{letter}]" for letter in "abcdefghi")
    chains = "".join(f"n{n}(X) --> ({letters}), n{n + 1}(X).\n" for n in range(5)) + "n5(a) --> []."
    trials = {
        "generating with an endless goal": (_ENDLESS, "generate", "a", 1),
        "generating with an ever larger term": (_GROWING, "generate", "a", 1),
        "parsing with an endless goal": (_ENDLESS, "parse", "x", 1),
        "parsing 300 ambiguous words": (_AMBIGUOUS, "parse", "a " * 300, 1),
        "compiling too many chains": (chains, "generate", "a", 2),
    }
    output = setting.folder / "output"
    basic = ["generate", str(ROOT / "grammars/basic.dcg"), "sleep(john)"]
    start_up = least([CHECKOUT.lrgen(basic, output) for _ in range(2)]).seconds
    rows = []
    for what, (text, command, argument, status) in trials.items():
        grammar = setting.file("refused.dcg", text)
        seconds = CHECKOUT.lrgen([command, grammar, argument], output, status).seconds - start_up
        rows.append(Row(f"Refusal in {what}", duration(seconds), "about 1 s", seconds < 1.5))
    return Findings(rows)


def _against_release(
    what: str, ours: Sequence[Usage], theirs: Sequence[Usage], speed: float
) -> list[Row]:
    (now, peak), (before, peak_before) = least(ours), least(theirs)
    memories = f"{megabytes(peak)} against {megabytes(peak_before)}"
    return [
        at_least(f"{what}: speed against the release", before / now, speed, durations(now, before)),
        at_most("The same: peak memory", peak / peak_before, 1, memories),
    ]


def measure_scale(setting: Setting) -> Findings:
    fewer, more = counts = setting.sizes.entries, 10 * setting.sizes.entries
    grammars = {n: setting.file(f"{n}.dcg", large_grammar(large_lexicon(n))) for n in counts}
    usages: dict[int, list[Usage]] = {n: [] for n in counts}
    states = {}
    output, tables = setting.folder / "output", setting.folder / "tables.lrt"
    for _ in range(min(setting.sizes.rounds, 3)):
        for n, grammar in grammars.items():
            usages[n].append(CHECKOUT.lrgen(["compile", grammar, "--stats", "-o", tables], output))
            states[n] = json.loads(output.read_bytes())["states"]
    time = {n: least(usages[n]).seconds for n in counts}
    memory = {n: least(usages[n]).peak_bytes for n in counts}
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


def _stream(grammar: Path, lexicon: Lexicon, lines: int, folder: Path) -> Usage:
    lfs, output = folder / "input.lf", folder / "output"
    with lfs.open("w", encoding="utf-8") as file:
        file.writelines(f"{lf}\n" for lf in islice(modified_clauses(lexicon, _MODIFIERS), lines))
    usage = CHECKOUT.lrgen(["generate", grammar, "--input", lfs], output)
    with output.open("rb") as sentences:
        if (count := sum(1 for line in sentences if line.strip())) != lines:
            raise BenchmarkError(f"`lrgen generate` gave {count:,} sentences for {lines:,} LFs")
    return usage
