"""Small random grammars with features, lambdas, chain rules, cycles, classes and goals."""

from functools import partial

from lrgen.terms import Var, subterms
from lrgen.terms.writing import write_term
from tests.reference import GOALS, HELPERS

CATEGORIES = ["s", "a", "b"]
NAMES = ["x", "y", "z"]
FEATURES = ["sg", "pl"]


def random_grammar(random, has_helpers=False):
    """Each of s, a and b has a feature and a meaning; v's meaning is `Subject^Meaning`."""
    words = (f"w{number}" for number in range(1000))
    makers = [_entry] * 3 + [_functor] * 4 + [_chain] * 2 + [_subject, _verb, _verb, _modifier]
    makers += [_computed, _open_class, *[partial(_functor, has_helpers=True)] * 3] * has_helpers
    rules = [_entry(random, words, category) for category in CATEGORIES]
    rules += [_verb(random, words, None), *_inflections(random)]
    for _ in range(random.randint(3, 8)):
        rules.append(random.choice(makers)(random, words, random.choice(["s", *CATEGORIES])))
    random.shuffle(rules)
    return rules


def text_of(rules, has_helpers=False):
    lines = ["% lrgen: start s(sg, LF)"]
    for head, body in rules:
        parts = [_written(literal) for literal in body]
        written = parts.pop() if parts else "[]"
        for part in reversed(parts):
            written = (",", part, written)
        lines.append(write_term(("-->", head, written)) + ".")
    return "\n".join(lines) + (HELPERS if has_helpers else "\n")


def _written(literal):
    if literal[0] == "word":
        return "[|]", literal[1], "[]"
    return ("{}", literal) if literal[0] in GOALS else literal


def _inflections(random):
    forms = [(("aux", number), (("word", f"is_{number}"),)) for number in FEATURES]
    return forms + [(("aux", Var("_")), ())] * random.randint(0, 1)


def _feature(random, shared):
    return random.choice([shared, shared, shared, *FEATURES])


def _dressed(random, words, head, daughters, shared):
    body = list(daughters)
    body += [("word", next(words))] * (random.random() < 0.7)
    body += [("aux", shared)] * (random.random() < 0.2)
    random.shuffle(body)
    return head, tuple(body)


def _entry(random, words, category):
    name = random.choice(NAMES)
    meaning = random.choice([name, name, name, ("f", name)])
    return (category, random.choice([Var("_"), *FEATURES]), meaning), (("word", next(words)),)


def _functor(random, words, category, has_helpers=False):
    shared, x, y = Var("N"), Var("X"), Var("Y")
    meaning, said = random.choice(
        [
            (("f", x), [x]),
            (("g", x, y), [x, y]),
            (("g", x, y), [x, y]),
            (("g", x, y), [x]),
            (("g", x, x), [x]),
            (("g", x, "x"), [x]),
            (("f", x), [x, x]),
            (("g", ("f", x), y), [x, y]),
            (("g", ("f", x), y), [("f", x), y]),
        ]
    )
    daughters = [(random.choice(CATEGORIES), _feature(random, shared), part) for part in said]
    daughters += [("dif", x, y)] * (len(said) == 2 and said == [x, y] and random.random() < 0.2)
    if has_helpers:
        daughters += _goals(random, x, y if y in subterms(meaning) else "y", shared)
    return _dressed(random, words, (category, _feature(random, shared), meaning), daughters, shared)


def _goals(random, x, y, shared):
    """Tests, a feature that is looked up, and a word that is computed."""
    height = Var("H")
    tests = [("dif", x, y), ("==", x, y), ("has", x, y), ("lacks", x, y), ("atom", x), ("low", x)]
    others = [[("number_of", x, shared)], [("height", x, height), ("word", height)]]
    return random.choice([*([test] for test in tests), *others]) if random.random() < 0.8 else []


def _computed(random, words, category):
    shared, x, y = Var("N"), Var("X"), Var("Y")
    daughters = [("mirror", x, y), (random.choice(CATEGORIES), _feature(random, shared), y)]
    return _dressed(random, words, (category, shared, ("h", x)), daughters, shared)


def _open_class(random, words, category):
    shared, x = Var("N"), Var("X")
    daughters = [("atom", x), ("word", x), *_goals(random, x, "y", shared)]
    return _dressed(random, words, (category, shared, x), daughters, shared)


def _chain(random, words, category):
    shared, x = Var("N"), Var("X")
    daughter = (random.choice(CATEGORIES), _feature(random, shared), x)
    return _dressed(random, words, (category, _feature(random, shared), x), [daughter], shared)


def _subject(random, words, category):
    shared, x, s = Var("N"), Var("X"), Var("S")
    daughters = [(random.choice(CATEGORIES), shared, x), ("v", shared, ("^", x, s))]
    return _dressed(random, words, (category, _feature(random, shared), s), daughters, shared)


def _verb(random, words, _):
    shared, x, y = Var("N"), Var("X"), Var("Y")
    complement = (random.choice(CATEGORIES), _feature(random, shared), y)
    meaning, daughters = random.choice(
        [
            (("f", x), []),
            (("h", x), []),
            (("g", x, y), [complement]),
            (("g", y, x), [complement]),
            (("g", x, y), [("v", "pl", ("^", x, y))]),
        ]
    )
    head = ("v", _feature(random, shared), ("^", x, meaning))
    return _dressed(random, words, head, daughters, shared)


def _modifier(random, words, _):
    shared, x, s, m = Var("N"), Var("X"), Var("S"), Var("M")
    daughters = [("v", shared, ("^", x, s)), (random.choice(CATEGORIES), "sg", m)]
    return _dressed(random, words, ("v", shared, ("^", x, ("g", s, m))), daughters, shared)
