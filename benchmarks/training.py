"""What training on real queries saves on other queries."""

from benchmarks.harness import ROOT, BenchmarkError, Findings, Row, Setting, table
from lrgen.generator.training_set import read_training_set
from lrgen.pipeline import Compilation
from lrgen.terms import variant_key
from lrgen.tools import tuning

_HELD_OUT = 200
_TARGET = 0.8
_COLUMNS = ("lookahead", "trained_on", "states", "entries", "bytes", "reductions", "discarded")


def measure(setting: Setting) -> Findings:
    if setting.queries is None:
        raise BenchmarkError("this needs --queries FILE, with logical forms for geoquery.dcg")
    most = max(setting.sizes.training_sets)
    compilation = Compilation(ROOT / "grammars/geoquery.dcg")
    queries = read_training_set([setting.queries], compilation.compiler)
    if len(queries.examples) < most + _HELD_OUT:
        raise BenchmarkError(
            f"{setting.queries} has {len(queries.examples)} queries with a sentence, "
            f"and {most + _HELD_OUT} are needed"
        )
    training, held_out = queries.examples[:most], queries.examples[-_HELD_OUT:]
    found = {
        (lookahead, size): tuning.measure(compilation, lookahead, training[:size], held_out)
        for lookahead in setting.sizes.lookaheads
        for size in setting.sizes.training_sets
    }
    # People ask the same thing in different words, so a held-out query may have been trained on.
    seen = set(map(variant_key, training))
    unseen = [lf for lf in held_out if variant_key(lf) not in seen]
    before, after = (
        tuning.measure(compilation, 0, examples, unseen) for examples in ((), training)
    )
    what = f"Fall in discarded reductions at lookahead 0, trained on {most} queries"
    rows = [
        _row(f"{what}, on the last {_HELD_OUT}", found[0, 0], found[0, most]),
        _row(f"{what}, on the {len(unseen)} of those that repeat no training query", before, after),
    ]
    header = [*(name.replace("_", " ").capitalize() for name in _COLUMNS), "Fall"]
    cells = (
        [*(f"{getattr(row, name):,}" for name in _COLUMNS), f"{_fall(found[0, 0], row):.1%}"]
        for row in found.values()
    )
    method = (
        f"`geoquery.dcg`, trained on the first queries of `{setting.queries.name}`. Reductions are "
        f"counted on the last {_HELD_OUT}. Lines skipped for want of a sentence: "
        f"{len(queries.skipped)}."
    )
    return Findings(rows, f"{method}\n\n{table(header, cells)}")


def _row(what: str, before: tuning.Measurement, after: tuning.Measurement) -> Row:
    fall = _fall(before, after)
    measured = f"{fall:.1%} ({after.discarded:,} against {before.discarded:,})"
    return Row(what, measured, f"at least {_TARGET:.0%}", fall >= _TARGET)


def _fall(before: tuning.Measurement, after: tuning.Measurement) -> float:
    return 1 - after.discarded / before.discarded if before.discarded else 0
