"""A naive generator that shares nothing with lrgen's but unification.

It enumerates derivations from the top down, always expanding a constituent whose meaning is known,
and keeps those in which no constituent recurs inside itself. For a ground logical form that is a
finite search, so it needs no bound on a derivation's size.
"""

from lrgen.terms import Var, depth, identical, is_ground, rename, resolve, subterms, unify

HELPERS = """
has(T, T).
has(f(A), T) :- has(A, T).
has(h(A), T) :- has(A, T).
has(g(A, B), T) :- has(A, T) ; has(B, T).
height(T, 0) :- atom(T).
height(T, N) :- T =.. [_, A], height(A, M), N is M + 1.
height(g(A, B), N) :- height(A, L), height(B, R), N is max(L, R) + 1.
mirror(T, T) :- atom(T).
mirror(f(A), f(B)) :- mirror(A, B).
mirror(h(A), h(B)) :- mirror(A, B).
mirror(g(A, B), g(D, C)) :- mirror(A, C), mirror(B, D).
low(T) :- height(T, N), N < 2.
lacks(T, Part) :- \\+ has(T, Part).
number_of(x, sg).
number_of(y, pl).
number_of(T, N) :- compound(T), member(N, [sg, pl]).
"""


def _mirrored(term):
    return term if type(term) is str else (term[0], *map(_mirrored, term[:0:-1]))


GOALS = {
    "dif": (2, lambda one, other: [()] * (one != other)),
    "==": (2, lambda one, other: [()] * (one == other)),
    "has": (2, lambda term, part: [()] * (part in subterms(term))),
    "lacks": (2, lambda term, part: [()] * (part not in subterms(term))),
    "atom": (1, lambda term: [()] * (type(term) is str)),
    "low": (1, lambda term: [()] * (depth(term) < 2)),
    "height": (1, lambda term: [(depth(term),)]),
    "mirror": (1, lambda term: [(_mirrored(term),)]),
    "number_of": (
        1,
        lambda term: {"x": [("sg",)], "y": [("pl",)], "z": []}.get(term, [("sg",), ("pl",)]),
    ),
}
"""For each goal in braces, how many inputs it has, and its outputs as Python works them out."""


class TooLarge(Exception):
    """The search took too long."""


def _is_ready(literal, bindings):
    if literal[0] in GOALS:
        return is_ground(resolve(literal[1 : 1 + GOALS[literal[0]][0]], bindings))
    meaning = resolve(literal[-1], bindings)
    return literal[0] == "aux" or is_ground(meaning[2] if literal[0] == "v" else meaning)


def derivations(rules, goal, size=None, most_steps=5000):
    """Yields the goal's instances with their words.

    A rule is `(head, body)`. A body holds nonterminals, `("word", W)` and goals. With a `size`, it
    uses at most so many rules, and the meaning may be unknown: goals that wait are then dropped.
    """
    words = Var()
    stack = [(((goal, (), words),), {}, (), size or most_steps)]
    while stack:
        most_steps -= 1
        if most_steps < 0:
            raise TooLarge
        todo, bindings, distinct, room = stack.pop()
        if any(identical(*resolve(pair, bindings)) for pair in distinct):
            continue
        ready = [task for task in todo if _is_ready(task[0], bindings)]
        ready = ready or [task for task in todo if task[0][0] not in GOALS]
        if not ready:
            assert size or not todo
            tree = resolve(("words", words), bindings)
            yield resolve(goal, bindings), [w for w in subterms(tree) if type(w) in (str, int)]
            continue
        literal, above, said = ready[0]
        rest = tuple(task for task in todo if task is not ready[0])
        if literal[0] in GOALS:
            inputs, solve = GOALS[literal[0]]
            for outputs in solve(*resolve(literal[1 : 1 + inputs], bindings)):
                extended = dict(bindings)
                if unify(literal[1 + inputs :], outputs, extended):
                    stack.append((rest, extended, distinct, room))
            continue
        apart = (*distinct, *((literal, outer) for outer in above if outer[0] == literal[0]))
        for rule in reversed(rules) if room else ():
            head, body = rename(rule)
            extended = dict(bindings)
            if unify(literal, head, extended):
                parts = [part[1] if part[0] == "word" else Var() for part in body]
                extended[said] = ("words", *parts)
                pairs = zip(body, parts, strict=True)
                new = [(part, (*above, literal), its) for part, its in pairs if part[0] != "word"]
                stack.append(((*new, *rest), extended, apart, room - 1))


def sentences(rules, goal):
    return {" ".join(map(str, words)) for _, words in derivations(rules, goal)}
