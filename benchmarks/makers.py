"""Seeded makers of the grammars and logical forms that are measured."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from benchmarks.harness import ROOT


class Lexicon(NamedTuple):
    """Each open class of `basic.dcg`, from a functor's name to its word."""

    names: dict[str, str]
    intransitives: dict[str, str]
    transitives: dict[str, str]
    adverbs: dict[str, str]


BASIC = Lexicon(
    {"john": "John", "mary": "Mary", "paris": "Paris"},
    {"sleep": "sleeps"},
    {"see": "sees"},
    {"today": "today"},
)
_HEADS = ("np({})", "vi(X^{}(X))", "vt(X^Y^{}(X, Y))", "advp({})")


def large_lexicon(entries: int) -> Lexicon:
    """That of `basic.dcg`, and `entries` more, a quarter in each class."""
    numbers = range(entries // 4)
    return Lexicon(
        BASIC.names | {f"name{n}": f"Name{n}" for n in numbers},
        BASIC.intransitives | {f"walk{n}": f"walks{n}" for n in numbers},
        BASIC.transitives | {f"like{n}": f"likes{n}" for n in numbers},
        BASIC.adverbs | {f"soon{n}": f"soon{n}" for n in numbers},
    )


def large_grammar(lexicon: Lexicon) -> str:
    """Each class's clauses stand together, so that Prolog loads the file without a warning."""
    text = (ROOT / "grammars/basic.dcg").read_text("utf-8")
    for head, words, present in zip(_HEADS, lexicon, BASIC, strict=True):
        added = (name for name in words if name not in present)
        clauses = "".join(f"{head.format(name)} --> ['{words[name]}'].\n" for name in added)
        end = text.index("\n", text.index(head.format(list(present)[-1]))) + 1
        text = text[:end] + clauses + text[end:]
    return text


def modified_clauses(lexicon: Lexicon, modifiers: int, seed: int = 0) -> Iterator[str]:
    """Endless LFs of a verb under `modifiers` adverbs and places. They may repeat."""
    random = Random(seed)
    pick = random.choice
    names, intransitives, transitives, adverbs = map(list, lexicon)
    while True:
        if random.random() < 0.5:
            lf = f"{pick(intransitives)}({pick(names)})"
        else:
            lf = f"{pick(transitives)}({pick(names)}, {pick(names)})"
        for _ in range(modifiers):
            modifier = pick(adverbs) if random.random() < 0.5 else f"in({pick(names)})"
            lf = f"mod({lf}, {modifier})"
        yield lf


def distinct(lfs: Iterator[str]) -> Iterator[str]:
    seen: set[str] = set()
    for lf in lfs:
        if lf not in seen:
            seen.add(lf)
            yield lf


_RULES_A_TOPIC = 12
_TOPIC = """
s{n}(S) --> np{n}(Num, nom, X), vp{n}(fin(Num), X^S).
np{n}(sg, _, X) --> name(X).
np{n}(Num, Case, pro(P)) --> pronoun(Num, Case, P).
np{n}(Num, _, q(D, N)) --> det(Num, D), nbar{n}(Num, N).
nbar{n}(Num, N) --> noun{n}(Num, N).
nbar{n}(Num, with(N, X)) --> noun{n}(Num, N), [with], np{next}(_, acc, X).
vp{n}(Form, X^S) --> iv{n}(Form, X^S).
vp{n}(Form, X^S) --> tv{n}(Form, Y^X^S), np{n}(_, acc, Y).
vp{n}(Form, X^S) --> sv{n}(Form, P^X^S), [that], s{next}(P).
vp{n}(fin(Num), X^not(S)) --> do(Num), [not], vp{n}(base, X^S).
vp{n}(Form, X^in(S, Y)) --> vp{n}(Form, X^S), [in], np{next}(_, acc, Y).
noun{n}(sg, thing{n}) --> [thing{n}].
noun{n}(pl, many(thing{n})) --> [things{n}].
iv{n}(Form, X^walk{n}(X)) --> verb(Form, walk{n}, walks{n}).
tv{n}(Form, Y^X^like{n}(X, Y)) --> verb(Form, like{n}, likes{n}).
sv{n}(Form, P^X^say{n}(X, P)) --> verb(Form, say{n}, says{n}).
"""
_SHARED = """
name(kim) --> ['Kim'].
name(lee) --> ['Lee'].
pronoun(sg, nom, she) --> [she].
pronoun(sg, acc, she) --> [her].
pronoun(pl, nom, they) --> [they].
pronoun(pl, acc, they) --> [them].
det(_, the) --> [the].
det(sg, near) --> [this].
det(pl, near) --> [these].
do(sg) --> [does].
do(pl) --> [do].
verb(base, W, _) --> [W].
verb(fin(pl), W, _) --> [W].
verb(fin(sg), _, W) --> [W].
"""


def grammar_of_many_rules(rules: int) -> str:
    """At least `rules` phrase rules with number, case and verb form, and a lexicon besides.

    They come in topics, each with its own nonterminals, and each calling the next one's.
    """
    count = -(-rules // _RULES_A_TOPIC)
    starts = (f"s(topic{n}(S)) --> [topic{n}], s{n}(S).\n" for n in range(count))
    topics = (_TOPIC.format(n=n, next=(n + 1) % count) for n in range(count))
    return "".join(["% lrgen: start s(LF)\n", *starts, *topics, _SHARED])
