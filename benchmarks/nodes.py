"""Time a node of the logical form, to the first sentence, on real grammars against `basic.dcg`."""

import pickle
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from random import Random

import lrgen
from benchmarks.harness import (
    ROOT,
    BenchmarkError,
    Findings,
    Setting,
    duration,
    table,
    timed,
)
from benchmarks.makers import distinct
from lrgen.generator.training_set import read_training_set
from lrgen.pipeline import Compilation
from lrgen.syntax import read_lf
from lrgen.terms import NUMBERED_VARIABLE, Term, arguments, functor, subterms
from lrgen.terms.writing import write_term
from lrgen.tools.sampling import sample

_NAMES = ("basic", "agreement", "quantifiers", "geoquery")
_NODES = range(6, 31)
_DRAWS_AN_LF = 5


class Trial:
    """Some LFs warm a fresh copy of the grammar, and others are timed."""

    def __init__(
        self, compilation: Compilation, lfs: Sequence[Term], others: Sequence[Term] = ()
    ) -> None:
        """Without `others` to time, half of the LFs are timed."""
        operators = compilation.program.operators
        texts = list(distinct(write_term(lf, operators) for lf in lfs))
        Random(0).shuffle(texts)
        self.warming, self.timed = texts[::2], texts[1::2]
        if others:
            unseen = {write_term(lf, operators) for lf in others}.difference(texts)
            self.warming, self.timed = texts, sorted(unseen)
            Random(0).shuffle(self.timed)
        if not self.timed:
            raise BenchmarkError(f"there are too few logical forms for {compilation.path}")
        self.nodes = sum(_size(read_lf(text, operators)) for text in self.timed)
        self._pickled = pickle.dumps(lrgen.load(compilation.path))

    def seconds_a_node(self) -> float:
        grammar: lrgen.Grammar = pickle.loads(self._pickled)
        for text in self.warming:
            grammar.generate(text)
        lfs = [grammar.read(text) for text in self.timed]
        return timed(lambda: [grammar.generate(lf) for lf in lfs]).seconds / self.nodes


def measure(setting: Setting) -> Findings:
    trials = _trials(setting.sizes.batch, setting.queries)
    rounds = [
        [trial.seconds_a_node() for trial in trials.values()] for _ in range(setting.sizes.rounds)
    ]
    best = dict(zip(trials, map(min, zip(*rounds, strict=True)), strict=True))
    header = ("Grammar", "LFs to warm up", "LFs timed", "Nodes an LF", "Time a node")
    cells = (
        (
            name,
            f"{len(trial.warming):,}",
            f"{len(trial.timed):,}",
            f"{trial.nodes / len(trial.timed):.1f}",
            duration(best[name]),
        )
        for name, trial in trials.items()
    )
    method = (
        f"Processor time to the first sentence: the best of {setting.sizes.rounds} rounds, each "
        "with a fresh copy of the grammar, warmed up on other LFs than those timed. Sampled LFs "
        f"have {_NODES[0]} to {_NODES[-1]} nodes."
    )
    return Findings([], f"{method}\n\n{table(header, cells)}")


def sampled(compilation: Compilation, count: int) -> list[Term]:
    lfs = (pair.lf for pair in sample(compilation, count * _DRAWS_AN_LF))
    return list(islice((lf for lf in lfs if _size(lf) in _NODES), count))


def _trials(batch: int, queries: Path | None) -> dict[str, Trial]:
    trials = {}
    for name in _NAMES:
        compilation = Compilation(ROOT / f"grammars/{name}.dcg")
        # Sampling takes far longer than what is timed, and most of all on the largest grammar.
        count = batch // 8 if name == "geoquery" else batch
        trials[name] = Trial(compilation, sampled(compilation, count))
        if name == "geoquery" and queries:
            real = read_training_set([queries], compilation.compiler).examples
            trials[f"{name} (real queries)"] = Trial(compilation, real)
            trials[f"{name} (the same, of other states)"] = Trial(compilation, real, _moved(real))
    return trials


def _moved(queries: Sequence[Term]) -> list[Term]:
    """New queries of familiar kinds, as a long corpus has: each about a state drawn at random."""
    parts = (part for query in queries for part in subterms(query))
    states = list(dict.fromkeys(arguments(e)[0] for e in parts if functor(e) == ("stateid", 1)))
    random = Random(0)

    def moved(term: Term) -> Term:
        if functor(term) == ("stateid", 1):
            return "stateid", random.choice(states)
        return (term[0], *map(moved, term[1:])) if type(term) is tuple else term

    return [moved(query) for query in queries for _ in range(_DRAWS_AN_LF)]


def _size(lf: Term) -> int:
    """A variable is one node, though it is held as a compound around its number."""
    return sum(functor(part) != (NUMBERED_VARIABLE, 1) for part in subterms(lf))
