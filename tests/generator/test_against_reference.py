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
    goals = islice(reference.derivations(rules, ("s", "sg", Var()), size=5), 200)
    ground = (substitute(goal[2], dict.fromkeys(variables(goal), "y")) for goal, _, _ in goals)
    return list(dict.fromkeys(ground))


def expected_sentences(rules, lf, said):
    """Left recursion makes the search endless, so it deepens only if lrgen says more."""
    for size in (9, 40, 100):
        found = reference.sentences(rules, ("s", "sg", lf), size)
        if not found < set(said):
            break
    return found


@seed(1995)
@settings(max_examples=200, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.randoms(use_true_random=True), st.lists(TERMS, max_size=2))
def test_every_lookahead_and_training_set_gives_the_reference_sentences(tmp_path, random, others):
    rules = random_grammar(random)
    compiler = compilation(tmp_path, text_of(rules)).compiler
    try:
        known = sayable(rules)
        lfs = random.sample(known, min(4, len(known))) + others
        examples = random.sample(known, min(random.randint(1, 6), len(known)))
        tables = [compiler.compile(lookahead) for lookahead in (0, 1, 2, 3)]
        tables += [compiler.compile(0, fixed_depth=1), compiler.compile(1, examples=examples)]
        tables += [compiler.compile(0, examples=lfs)]
        generators = [Generator(each) for each in tables]
        for lf in lfs:
            # The first generator comes again, to answer from its cache.
            said = [
                list(islice(g.sentences(lf), MOST_SENTENCES)) for g in generators + generators[:1]
            ]
            assert all(each == said[0] for each in said)
            assert len(set(said[0])) == len(said[0])
            if len(said[0]) < MOST_SENTENCES:
                assert set(said[0]) == expected_sentences(rules, lf, said[0])
    except reference.TooLarge:
        assume(False)
