"""A naive generator that shares nothing with lrgen's but unification.

It enumerates every derivation of the start goal up to a size, top down and left to right, and keeps
those in which no constituent recurs inside itself.
"""

from lrgen.terms import identical, rename, resolve, unify


class TooLarge(Exception):
    """Some derivation was cut short, or the search took too long."""


def derivations(rules, goal, size, patience=5000):
    """Yields the goal's instances with their words, for derivations of at most `size` rules.

    A rule is `(head, body)`. A body holds nonterminals, `("word", W)` and `("dif", A, B)`.
    """
    stack = [(((goal, ()),), {}, (), (), size)]
    while stack:
        patience -= 1
        if patience < 0:
            raise TooLarge
        todo, bindings, words, distinct, room = stack.pop()
        if any(identical(*resolve(pair, bindings)) for pair in distinct):
            continue
        if not todo:
            yield resolve(goal, bindings), resolve(words, bindings), resolve(distinct, bindings)
            continue
        (first, above), rest = todo[0], todo[1:]
        if first[0] == "word":
            stack.append((rest, bindings, (*words, first[1]), distinct, room))
        elif first[0] == "dif":
            stack.append((rest, bindings, words, (*distinct, first[1:]), room))
        elif room > sum(each[0] not in ("word", "dif") for each, _ in rest):
            apart = (*distinct, *((first, each) for each in above if each[0] == first[0]))
            for rule in reversed(rules):
                if rule[0][0] == first[0]:
                    head, body = rename(rule)
                    extended = dict(bindings)
                    if unify(first, head, extended):
                        daughters = tuple((each, (*above, first)) for each in body)
                        stack.append(((*daughters, *rest), extended, words, apart, room - 1))


def sentences(rules, goal, size):
    return {" ".join(words) for _, words, _ in derivations(rules, goal, size)}
