"""Time to the first sentence from each kind of input, on logical forms never seen before."""

import json
from itertools import islice

from benchmarks.harness import (
    CHECKOUT,
    BenchmarkError,
    Findings,
    Setting,
    at_most,
    duration,
    durations,
    table,
)
from benchmarks.makers import distinct, large_grammar, large_lexicon, modified_clauses

_INPUTS = ("Already read", "Tuples", "Text")
_MODIFIERS = (0, 3, 8)
_JUDGED = 3
_WARM_UP_ROUNDS = 2
_NOISE = 1.05

_TIMER = """
import gc, json, sys, time, zlib, lrgen
grammar = lrgen.load(sys.argv[1])
generate, read = grammar.generate, grammar.read

def as_tuple(lf):
    return (lf.name, *map(as_tuple, lf.arguments)) if lf.arguments else lf.name

kinds, checksum, times = (read, lambda text: as_tuple(read(text)), str), 0, []
for line in open(sys.argv[2]):
    lfs = list(map(kinds[len(times) % 3], json.loads(line)))
    gc.collect()
    began = time.process_time()
    said = [generate(lf) for lf in lfs]
    times.append((time.process_time() - began) / len(lfs))
    checksum = zlib.crc32(repr(said).encode(), checksum)
print(json.dumps([checksum, times]))
"""


def measure(setting: Setting) -> Findings:
    sizes = setting.sizes
    lexicon = large_lexicon(sizes.entries)
    grammar = setting.file("large.dcg", large_grammar(lexicon))
    fresh = {count: distinct(modified_clauses(lexicon, count, seed=count)) for count in _MODIFIERS}
    trials = [(count, kind) for count in _MODIFIERS for kind in _INPUTS]
    order = trials * (_WARM_UP_ROUNDS + sizes.rounds)
    batches = (json.dumps(list(islice(fresh[count], sizes.batch))) for count, _ in order)
    lfs = setting.file("batches.jsonl", "\n".join(batches))
    runs = [version.python(_TIMER, grammar, lfs) for version in (CHECKOUT, setting.release) * 2]
    if len({checksum for checksum, _ in runs}) > 1:
        raise BenchmarkError("the release gives other sentences")
    first = _WARM_UP_ROUNDS * len(trials)
    ours, theirs = (
        {
            trial: min(min(times[at :: len(trials)]) for _, times in runs[version::2])
            for at, trial in enumerate(trials, first)
        }
        for version in (0, 1)
    )
    read, tuples, text = (ours[_JUDGED, kind] for kind in _INPUTS)
    before = theirs[_JUDGED, _INPUTS[0]]
    rows = [
        at_most(
            f"{_JUDGED} modifiers: tuples against forms already read",
            tuples / read,
            1.5,
            durations(tuples, read),
        ),
        at_most("The same: text", text / read, 1.75, durations(text, read)),
        at_most(
            "Forms already read, against the release",
            read / before,
            _NOISE,
            durations(read, before),
        ),
    ]
    cells = (
        [kind, *(f"{duration(ours[n, kind])} ({duration(theirs[n, kind])})" for n in _MODIFIERS)]
        for kind in _INPUTS
    )
    method = (
        "Processor time to the first sentence on the large grammar (the release's in brackets): "
        f"the best of {2 * sizes.rounds} rounds of {sizes.batch:,} logical forms, none used twice."
    )
    header = ["Input", *(f"{count} modifiers" for count in _MODIFIERS)]
    return Findings(rows, f"{method}\n\n{table(header, cells)}")
