"""Random terms and operator tables for the property tests."""

import unicodedata

from hypothesis import settings
from hypothesis import strategies as st

from lrgen.terms import QUOTED_NIL, Float, String, Var, make_list, make_rational
from lrgen.terms.operators import STANDARD_OPERATORS

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)

USER_OPERATORS = STANDARD_OPERATORS
for declaration in [
    (500, "xfy", "&"),
    (500, "fy", "~"),
    (700, "xfx", "likes"),
    (300, "fx", "not"),
    (200, "yf", "++"),
    (500, "yf", "ago"),
    (200, "xf", "?"),
    (600, "xfy", "?"),
    (400, "xfy", "∧"),
    (400, "xfx", "two words"),
]:
    USER_OPERATORS = USER_OPERATORS.declare(*declaration)

_VARIABLES = [Var("X"), Var("X"), Var("X1"), Var("_"), Var("_"), Var("Émile"), Var("_Rest")]
_NAMES = [*"abf!;,|.{[(%-", "[]", "{}", "[|]", "/*", "", "A", "é", "हिन्दी", "end_of_file"]

_names = st.sampled_from([*_NAMES, QUOTED_NIL, *sorted(USER_OPERATORS.names)])
_texts = st.text(st.characters(exclude_categories=["Cs"]), max_size=5) | st.just(
    unicodedata.normalize("NFD", "café")
)
_leaves = st.one_of(
    _names,
    _texts,
    st.integers(),
    st.builds(make_rational, st.integers(), st.integers(1, 99)),
    st.floats().map(Float),
    _texts.map(String),
    st.sampled_from(_VARIABLES),
)


def _compounds(terms):
    operators = st.sampled_from([*"-+^&~?,;:=|", "++", "ago", "not", "likes", "\\+", ":-"])
    return st.one_of(
        st.tuples(operators | _names, terms),
        st.tuples(operators | _names, terms, terms),
        st.tuples(_names, terms, terms, terms),
        st.lists(terms, max_size=3).map(make_list),
    )


terms = st.recursive(_leaves, _compounds, max_leaves=10)


def nested(depth, leaf="end"):
    for _ in range(depth):
        leaf = ("f", leaf)
    return leaf
