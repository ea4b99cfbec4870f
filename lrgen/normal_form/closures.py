"""Defines `call//N` by ordinary rules, one for each closure that the grammar passes around."""

from collections.abc import Collection, Iterable, Sequence

from lrgen.builtins import BUILTINS
from lrgen.grammar.rules import Kind, Literal, Predicate, Rule
from lrgen.grammar.simple_parts import CALL, with_arguments
from lrgen.terms import CONS, NIL, Var, arguments, functor, subterms, variables


def closures_in(rules: Iterable[Rule]) -> list[tuple[str, int]]:
    """The functors in arguments, any of which might be called."""
    found = (
        functor(part)
        for rule in rules
        for literal in (rule.head, *rule.body)
        if literal.is_call
        for argument in arguments(literal.term)
        for part in subterms(argument)
    )
    return [(name, arity) for name, arity in dict.fromkeys(found) if type(name) is str]


def call_rules(
    caller: Predicate, closures: Sequence[tuple[str, int]], defined: Collection[Predicate]
) -> list[Rule]:
    """The rules of `$call`, whose first argument is the closure."""
    kind = Kind.NONTERMINAL if caller.is_nonterminal else Kind.PREDICATE
    rules = _word_list_rules() if caller == Predicate(CALL, 1, True) else []
    for name, arity in closures:
        called = Predicate(name, arity + caller.arity - 1, caller.is_nonterminal)
        is_builtin = not caller.is_nonterminal and (name, called.arity) in BUILTINS
        if called in defined or is_builtin:
            parts = tuple(Var(f"A{number}") for number in range(1, called.arity + 1))
            head = Literal(kind, (CALL, with_arguments(name, parts[:arity]), *parts[arity:]))
            body = Literal(kind if called in defined else Kind.BUILTIN, with_arguments(name, parts))
            rules.append(Rule(head, (body,)))
    return rules


def call_passed_bodies(rule: Rule) -> Rule:
    """A variable in the body that the caller supplies may be a nonterminal as well as words."""
    if not any(literal.kind is Kind.WORDS for literal in rule.body):
        return rule
    supplied = set(variables(rule.head.term))
    body = tuple(
        Literal(Kind.NONTERMINAL, (CALL, each.term), each.path)
        if each.kind is Kind.WORDS and type(each.term) is Var and each.term in supplied
        else each
        for each in rule.body
    )
    return Rule(rule.head, body, rule.clause)


def _word_list_rules() -> list[Rule]:
    words, text = (CONS, Var("Word"), Var("Words")), Var("Text")
    spelt = Literal(Kind.BUILTIN, ("string", text)), Literal(Kind.CHARACTERS, text)
    return [
        Rule(Literal(Kind.NONTERMINAL, (CALL, NIL)), ()),
        Rule(Literal(Kind.NONTERMINAL, (CALL, words)), (Literal(Kind.WORDS, words),)),
        Rule(Literal(Kind.NONTERMINAL, (CALL, text)), spelt),
    ]
