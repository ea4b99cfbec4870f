"""Seeded random grammars in NLTK's notation, and what NLTK makes of them."""

from functools import cache
from itertools import count, product
from random import Random

E, T = "e", "t"
PROPERTY = (E, T)
QUANTIFIER = (PROPERTY, T)
_TYPES = [E, T, PROPERTY, PROPERTY, QUANTIFIER, (E, PROPERTY), (PROPERTY, PROPERTY)]
_VALUES = {
    "NUM": ["sg", "pl", "?n", "?m"],
    "BAR": ["0", "1", "?b"],
    "AGR": ["[P=1]", "[P=3, G=f]", "[G=?g]", "[P=?b, +Z]", "?a", "?a"],
}
KINDS = ("lambdas", "linear", "trees", "tuples", "structures")


class RandomGrammar:
    """Categories call only later ones, or themselves after a word that adds to the meaning."""

    def __init__(self, seed, kind):
        self._random, self._kind = Random(f"{kind} {seed}"), kind
        self._numbers = count(1)
        self._names = ["S", "A", "B", "C", "D"]
        self._types = {name: self._random.choice(_TYPES) for name in self._names} | {"S": T}
        lines = [
            self._production(at, is_lexical=number < (at > 0) + (at > 2))
            for at in range(len(self._names))
            for number in range(3)
        ]
        self.text = "% start S\n" + "\n".join(lines) + "\n"

    def _production(self, at, is_lexical):
        random, name = self._random, self._names[at]
        later = [] if is_lexical else self._names[at + 1 :]
        called = random.choices(later, k=random.randint(1, 2)) if later else []
        words = [f"'{random.choice('uvwxyz')}'" for _ in range(random.random() < 0.5 or not called)]
        if not called and self._kind == "trees" and random.random() < 0.2:
            words = []
        holes = {f"?s{number}": self._types[callee] for number, callee in enumerate(called)}
        body = [self._category(callee, hole) for callee, hole in zip(called, holes, strict=True)]
        meaning = self._meaning(self._types[name], holes)
        if words and not is_lexical and self._kind != "structures" and random.random() < 0.3:
            body = [self._category(name, "?s0")]
            meaning = self._modified(self._types[name])
        symbols = random.sample([*body, *words], len(body) + len(words))
        return f"{self._category(name, meaning, is_start=not at)} -> {' '.join(symbols)}"

    def _category(self, name, meaning, is_start=False):
        random = self._random
        features = [f"{f}={random.choice(v)}" for f, v in _VALUES.items() if random.random() < 0.25]
        features += [f"{random.choice('+-')}W"] * (random.random() < 0.15)
        if random.random() < 0.05:
            features.append("X=(1)[P=?b], Y->(1)")
        elif random.random() < 0.1:
            features.append(f"X=[P={random.randint(1, 2)}], Y=[P={random.randint(1, 2)}]")
        features += [f"SEM={meaning}"] * (self._kind != "trees")
        has_slash = self._kind == "trees" and not is_start and random.random() < 0.2
        slash = random.choice(["/A", "/?x", "/B[NUM=sg]"]) if has_slash else ""
        return f"{name}[{', '.join(features)}]{slash}"

    def _meaning(self, wanted, holes):
        random = self._random
        if self._kind == "tuples":
            texts = random.choices(["''", "K", "'p q'", "'r, s'"], k=random.randint(not holes, 1))
            return f"({' + '.join(random.sample([*holes, *texts], len(holes) + len(texts)))} + '')"
        if self._kind == "structures":
            parts = [f"{name}={hole}" for name, hole in zip("LR", holes, strict=False)]
            parts += [f"K={random.choice('abc')}"] * random.randint(0, 1)
            return f"[{', '.join(parts)}]"
        return f"<{self._term(wanted, dict(holes), set(holes), 3)}>"

    def _modified(self, wanted):
        if self._kind == "tuples":
            return self._random.choice(["(?s0 + more)", "(more + ?s0)"])
        binders, applied = "", "?s0"
        while type(wanted) is tuple:
            variable = self._variable(wanted[0])
            binders, applied, wanted = (
                f"{binders}\\{variable}.",
                f"{applied}({variable})",
                wanted[1],
            )
        applied = applied.replace(")(", ",")
        forms = ["more({})", "({} & also)", "(also & {})"] if wanted == T else ["next({})"]
        return f"<{binders}{self._random.choice(forms).format(applied)}>"

    def _variable(self, of_type):
        return f"{'P' if type(of_type) is tuple else 'x'}{next(self._numbers)}"

    def _term(self, wanted, scope, unused, depth):
        """A well-typed term, which mostly uses each variable once."""
        random = self._random
        usable = [
            name
            for name, of_type in scope.items()
            if name in unused or of_type == E or (self._kind == "lambdas" and random.random() < 0.4)
        ]
        exact = [name for name in usable if scope[name] == wanted]
        if (exact and len(unused - {exact[0]}) == 0) or (exact and wanted == E):
            unused.discard(name := random.choice(exact))
            return name
        if type(wanted) is tuple:
            if not unused and wanted in (PROPERTY, (E, PROPERTY)) and random.random() < 0.4:
                return random.choice(["red", "big"] if wanted == PROPERTY else ["see", "red"])
            variable = self._variable(wanted[0])
            unused.add(variable)
            body = self._term(wanted[1], scope | {variable: wanted[0]}, unused, depth)
            return f"\\{variable}.{body}"
        if wanted == E:
            return random.choice(["ann", "bob"])
        if depth > 0 and (len(unused) > 1 or random.random() < 0.25):
            one, other = (self._term(T, scope, unused, depth - 1) for _ in "12")
            return f"({one} {random.choice(['&', '&', '|', '->'])} {other})"
        if depth > 0 and random.random() < 0.25:
            variable = self._variable(E)
            body = self._term(T, scope | {variable: E}, unused, depth - 1)
            return f"{random.choice(['all', 'exists'])} {variable}.{body}"
        heads = [name for name in usable if scope[name] != E and (depth > -2 or name in unused)]
        if not heads:
            return f"{random.choice(['red', 'big'])}({self._term(E, scope, unused, 0)})"
        unused.discard(head := random.choice(heads))
        operands, of_type = [], scope[head]
        while type(of_type) is tuple:
            operands.append(self._term(of_type[0], scope, unused, depth - 1))
            of_type = of_type[1]
        return f"{head}({','.join(operands)})" if operands else head


def candidate_sentences(grammar, most_words):
    """Every word list of an NLTK grammar, up to a length, if its features are ignored."""
    from nltk.featstruct import TYPE

    rules = {}
    for production in grammar.productions():
        rules.setdefault(production.lhs()[TYPE], []).append(production.rhs())

    @cache
    def phrases(name, room):
        found = set()
        for symbols in rules.get(name, ()):
            words = sum(type(symbol) is str for symbol in symbols)
            if words <= room:
                parts = [
                    [(symbol,)] if type(symbol) is str else phrases(symbol[TYPE], room - words)
                    for symbol in symbols
                ]
                joined = (sum(choice, ()) for choice in product(*parts))
                found.update(phrase for phrase in joined if len(phrase) <= room)
        return sorted(found)

    return phrases(grammar.start()[TYPE], most_words)
