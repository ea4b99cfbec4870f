from itertools import islice

from hypothesis import HealthCheck, assume, given, seed, settings
from hypothesis import strategies as st

from lrgen.generator.generator import Generator
from lrgen.terms import Var, substitute, variables
from tests import reference
from tests.helpers import compilation
from tests.random_grammars import random_grammar, text_of

MOST_SENTENCES = 100
TERMS = st.recursive(
    st.sampled_from("xyz"),
    lambda inner: st.tuples(st.sampled_from("fh"), inner) | st.tuples(st.just("g"), inner, inner),
    max_leaves=3,
)


def sayable(rules):
    goals = islice(reference.derivations(rules, ("s", "sg", Var()), size=5), 100)
    ground = (substitute(goal[2], dict.fromkeys(variables(goal), "y")) for goal, _ in goals)
    return list(dict.fromkeys(ground))


@seed(1995)
@settings(max_examples=200, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.randoms(use_true_random=True), st.lists(TERMS, max_size=2))
def test_every_lookahead_and_training_set_gives_the_reference_sentences(tmp_path, random, others):
    rules = random_grammar(random, has_helpers=True)
    text = text_of(rules, has_helpers=True)
    compiler = compilation(tmp_path, text).compiler
    try:
        known = sayable(rules)
        lfs = random.sample(known, min(4, len(known))) + others
        examples = random.sample(known, min(random.randint(1, 6), len(known)))
        tables = [compiler.compile(lookahead) for lookahead in (0, 1, 2, 3)]
        tables += [compiler.tables(0, fixed_depth=1), compiler.compile(1, examples=examples)]
        tables += [compiler.compile(0, examples=lfs)]
        tables += [compilation(tmp_path, text, is_coarse=True).compiler.tables(0)]
        generators = [Generator(table) for table in tables]
        for lf in lfs:
            # The first generator comes again, to answer from its cache.
            said = [
                list(islice(g.sentences(lf), MOST_SENTENCES)) for g in generators + generators[:1]
            ]
            assert all(sentences == said[0] for sentences in said)
            assert len(set(said[0])) == len(said[0])
            if len(said[0]) < MOST_SENTENCES:
                assert set(said[0]) == reference.sentences(rules, ("s", "sg", lf))
    except reference.TooLarge:
        assume(False)
