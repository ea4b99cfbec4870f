"""Does at compile time the goals that only build terms, so that flow sees the meaning."""

from lrgen.engine.rules import Kind, Literal, Rule
from lrgen.terms import NIL, Bindings, Term, Var, functor, resolve, split_list, unify


def inline_unifications(rule: Rule) -> Rule | None:
    """The rule without its `=` and `=..` goals, or None if they cannot all hold."""
    bindings: Bindings = {}
    body = list(rule.body)
    while True:
        rest = []
        for literal in body:
            sides = _equation(literal, bindings)
            if sides is None:
                rest.append(literal)
            elif not unify(*sides, bindings):
                return None
        if len(rest) == len(body):
            break
        body = rest
    if len(body) == len(rule.body):
        return rule
    head, *body = (part.with_term(resolve(part.term, bindings)) for part in (rule.head, *body))
    return Rule(head, tuple(body), rule.clause)


def _equation(literal: Literal, bindings: Bindings) -> tuple[Term, Term] | None:
    if literal.kind is not Kind.BUILTIN or functor(literal.term) not in (("=", 2), ("=..", 2)):
        return None
    goal = resolve(literal.term, bindings)
    assert type(goal) is tuple
    if goal[0] == "=":
        return goal[1], goal[2]
    parts, tail = split_list(goal[2])
    if tail == NIL and len(parts) > 1 and type(parts[0]) in (str, Var):
        return goal[1], tuple(parts)
    return None
