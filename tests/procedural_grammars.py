"""Seeded random grammars that depend on Prolog's order, and SWI-Prolog's verdicts on them.

Each grammar has a lax twin, without cuts and negations. The twin's pairs of a meaning and a
sentence are the questions, so they include those that the grammar itself shuts out.
"""

import subprocess
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

LONGEST = 6
"""Prolog is asked about the sentences of up to so many words."""
_MOST_PAIRS = 1500
_LAYERS = 3
_WORDS = "abc"
_COMPARISONS = (">", "=<", "=:=", "=\\=")

_HELPERS = """
size(0, none) :- !.
size(1, one) :- !.
size(_, many).
larger(A, B, A) :- A >= B, !.
larger(_, B, B).
allowed(2) :- !, fail.
allowed(_).
total(0, 0) :- !.
total(N, Sum) :- N > 0, M is N - 1, total(M, Part), Sum is Part + N.
numeral(0, a).
numeral(1, b).
numeral(2, b).
numeral(3, c).
"""

_ORACLE = """
ask(Number, Direction, Own, Lax) :-
    load_files(Own:Own, []), load_files(Lax:Lax, []),
    findall(M-W, limit(MOST, (between(0, LONGEST, N), length(W, N), phrase(Lax:s(M), W))), Pairs),
    (   length(Pairs, MOST) -> true
    ;   forall(member(M-W, Pairs), say(Number, asked, M, W)),
        forall(right(Direction, Own, Pairs, M, W), say(Number, right, M, W))
    ).
right(parse, Own, Pairs, M, W) :- distinct(W, member(_-W, Pairs)), phrase(Own:s(M), W).
right(generate, Own, Pairs, M, W) :- distinct(M, member(M-_, Pairs)), phrase(Own:s(M), W).
say(Number, Kind, M, W) :-
    atomic_list_concat(W, ' ', Text), format("~w\\t~w\\t~q\\t~w~n", [Number, Kind, M, Text]).
""".replace("MOST", str(_MOST_PAIRS)).replace("LONGEST", str(LONGEST))


class Part(NamedTuple):
    """A part of a body, in the grammar and in its lax twin."""

    own: str
    lax: str


@dataclass
class Case:
    seed: int
    direction: str
    text: str
    lax_text: str
    asked: set[tuple[str, str]] = field(default_factory=set)
    """Pairs of a logical form and a sentence. Empty if there were too many."""
    right: set[tuple[str, str]] = field(default_factory=set)


def judged_cases(seeds, folder):
    """A grammar for each seed, in `folder`, with the answers from one process of SWI-Prolog."""
    cases = {seed: _Writer(seed).case() for seed in seeds}
    questions = []
    for seed, case in cases.items():
        (folder / f"own{seed}.pl").write_text(case.text)
        (folder / f"lax{seed}.pl").write_text(case.lax_text)
        questions.append(f":- ask({seed}, {case.direction}, own{seed}, lax{seed}).\n")
    (folder / "oracle.pl").write_text(_ORACLE + "".join(questions))
    command = ["swipl", "-q", "-g", "halt", "oracle.pl"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.stderr == ""
    for line in done.stdout.splitlines():
        seed, kind, lf, sentence = line.split("\t")
        getattr(cases[int(seed)], kind).add((lf, sentence))
    return list(cases.values())


def _plain(text):
    return Part(text, text)


def _joined(parts):
    return Part(*(", ".join(texts) or "[]" for texts in zip(*parts or [("", "")], strict=True)))


class _Writer:
    """Even seeds are written to parse, and odd ones to generate. Half of each have no hint."""

    def __init__(self, seed):
        self.seed = seed
        self.random = Random(seed)
        self.parses = seed % 2 == 0
        self.has_hint = seed % 4 < 2
        self.has_pushback = self.parses and self.chance(0.25)
        self.variables = 0

    def chance(self, probability):
        return self.random.random() < probability

    def variable(self):
        self.variables += 1
        return f"V{self.variables}"

    def case(self):
        rules = []
        if not self.parses:
            rules.append(("s(special)", Part("!, [c]", "[c]")))
        rules.append(("s(top(M))", _plain("n0(_, M)")))
        for layer in range(_LAYERS):
            rules += [self.rule(layer) for _ in range(self.random.randint(2, 3))]
        rules += [("filler", _plain(self.word())), ("filler", self.wordless_part())]
        if self.has_pushback:
            rules.append((f"filler, {self.word()}", _plain(self.word())))
        direction = "parse" if self.parses else "generate"
        top = "% lrgen: start s(LF)\n:- style_check(-singleton).\n"
        hint = f"% lrgen: direction {direction}\n" * self.has_hint
        own = "".join(f"{head} --> {body.own}.\n" for head, body in rules)
        lax = "".join(f"{head} --> {body.lax}.\n" for head, body in rules)
        lax_helpers = _HELPERS.replace("!, fail", "true").replace("!", "true")
        return Case(self.seed, direction, hint + top + own + _HELPERS, top + lax + lax_helpers)

    def rule(self, layer):
        self.variables = 0
        feature = self.random.choice(["F", "F", "F", "sg", "pl"])
        parts, meanings = [], []
        for _ in range(self.random.randint(1, 3)):
            roll = self.random.random()
            if roll < 0.4 and layer + 1 < _LAYERS and len(meanings) < 2:
                parts.append(self.call(self.random.randint(layer + 1, _LAYERS - 1), meanings))
            elif roll < 0.6 and len(meanings) < 2:
                parts += self.number(meanings)
            else:
                parts.append(self.wordless_part() if self.chance(0.4) else _plain(self.word()))
            if self.chance(0.1):
                parts.append(_plain("filler"))
        if self.chance(0.12):
            parts += _plain(self.word()), self.call(layer, meanings)
        self.add_cut(parts)
        name = self.random.choice("fg")
        meaning = f"{name}({', '.join(meanings)})" if meanings else name
        return f"n{layer}({feature}, {meaning})", _joined(parts)

    def call(self, layer, meanings):
        meanings.append(meaning := self.variable())
        return _plain(f"n{layer}({self.random.choice(['F', 'F', '_', 'sg'])}, {meaning})")

    def word(self):
        return f"[{self.random.choice(_WORDS)}]"

    def wordless_part(self):
        """A part that adds no meaning."""
        first, then, other = self.word(), self.word(), self.random.choice([self.word(), "[]"])
        choices = [_plain(f"( {first} ; {other} )")]
        if self.parses or self.has_hint:
            choices += [
                Part(f"\\+ {first}", "[]"),
                Part(f"\\+ ( {first}, {then} ), {other}", other),
                Part(f"( {first} -> {then} ; {other} )", f"( {first}, {then} ; {other} )"),
                Part(f"( {first}, ! ; {other} )", f"( {first} ; {other} )"),
            ]
        return self.random.choice(choices)

    def number(self, meanings):
        """Parts that say a number, and that may test it or compute another from it."""
        number, result, bound = self.variable(), self.variable(), self.random.randint(0, 2)
        test = f"{number} {self.random.choice(_COMPARISONS)} {bound}"
        word, other = self.word(), self.word()
        goals = [
            f"size({number}, {result})",
            f"larger({number}, {bound}, {result})",
            f"total({number}, {result})",
            f"{result} is {number} * 2 + {bound}",
            f"{result} is {number} mod 2",
        ]
        computed = _plain(f"{{ {self.random.choice(goals)} }}")
        tests = [
            Part(f"{{ {test} }}", "[]"),
            Part(f"{{ \\+ {test} }}", "[]"),
            _plain(f"{{ allowed({number}) }}"),
            Part(f"( {{ {test} }} -> {word} ; {other} )", f"( {word} ; {other} )"),
        ]
        said = _plain(f"[W{number}], {{ numeral({number}, W{number}) }}")
        if not self.parses:
            said = _plain(f"{{ numeral({number}, W{number}) }}, [W{number}]")
        parts = [said, *self.random.sample(tests, self.random.randint(0, 1))]
        if self.chance(0.5):
            meanings.append(number)
            return parts
        meanings.append(result if self.parses else number)
        return [*parts, computed] if self.parses else [*parts, computed, _plain(f"[{result}]")]

    def add_cut(self, parts):
        """Without a hint, a cut before any word would be a sign of the other direction."""
        places = range(len(parts) + 1)
        if self.parses and not self.has_hint:
            words = [place for place, part in enumerate(parts) if part.own.startswith("[")]
            places = places[words[0] + 1 :] if words else ()
        if places and self.chance(0.45):
            cut = "!, { fail }" if self.chance(0.1) else "!"
            parts.insert(self.random.choice(places), Part(cut, "[]"))
