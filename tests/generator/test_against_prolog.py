"""Random grammars with cuts, negation, conditions, arithmetic and helpers, held to SWI-Prolog.

`LRGEN_SEEDS=2000` tries that many grammars, and `LRGEN_SEEDS=500-600` those of the given seeds.
"""

import os
import shutil
from random import Random

import pytest

import lrgen
from lrgen.compiler.tables.storage import dump_tables
from lrgen.pipeline import Compilation
from tests.procedural_grammars import LONGEST, judged_cases

pytestmark = pytest.mark.skipif(
    not shutil.which("swipl"), reason="SWI-Prolog is not installed, so nothing is compared with it"
)

SEEDS = range(*map(int, os.environ.get("LRGEN_SEEDS", "20").split("-")))
QUESTIONS = 8


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("prolog")


@pytest.fixture(scope="module")
def cases(folder):
    return {case.seed: case for case in judged_cases(SEEDS, folder)}


def questions(case):
    """Some pairs that Prolog accepts, and some that it does not."""
    random = Random(case.seed)
    for pairs in (case.right & case.asked, case.asked - case.right):
        yield from random.sample(sorted(pairs), min(len(pairs), QUESTIONS // 2))


def sentences(grammar, lf):
    found = list(grammar.paraphrases(lf))
    assert len(set(found)) == len(found)
    return short(found)


def short(found):
    return {sentence for sentence in found if len(sentence.split()) <= LONGEST}


def meanings(grammar, sentence):
    try:
        return {str(lf).replace(" ", "") for lf in grammar.parse(sentence)}
    except lrgen.NoParse:
        return set()


def test_the_grammars_both_accept_and_shut_out_pairs_in_each_direction(cases):
    for direction in ("parse", "generate"):
        some = [case for case in cases.values() if case.direction == direction]
        telling = [case for case in some if len(case.right) > 1 and case.asked - case.right]
        assert len(telling) > len(some) / 2


@pytest.mark.parametrize("seed", SEEDS)
def test_generating_and_parsing_agree_with_prolog(seed, cases, folder):
    case, path = cases[seed], folder / f"own{seed}.pl"
    grammar = lrgen.load(path)
    tables = path.with_suffix(".lrt")
    tables.write_bytes(dump_tables(Compilation(path).tables))
    compiled = lrgen.load(tables)
    for lf, sentence in questions(case):
        expected = short(said for meant, said in case.right if meant == lf)
        assert sentences(grammar, lf) == expected, f"{lf} in\n{case.text}"
        assert sentences(compiled, lf) == expected, f"{lf} in the tables of\n{case.text}"
        expected = {meant for meant, said in case.right if said == sentence}
        assert meanings(grammar, sentence) == expected, f"{sentence!r} in\n{case.text}"
