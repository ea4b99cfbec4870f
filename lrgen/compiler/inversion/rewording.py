"""Carries an inversion over to an edited grammar, if the edit changed no more than words.

Inversion never looks at a terminal, and sees a lexicon only through its classes. So a new word
needs only to be written into the residual literals that had the old one.
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from lrgen.compiler.inversion.model import InvertedGrammar, InvertedRule
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.definitions import Definitions
from lrgen.engine.rules import Kind, Literal
from lrgen.terms import Term, Var, arguments, functor, subterms, variables, variant_key


def reworded(inverted: InvertedGrammar, normal: NormalForm) -> InvertedGrammar | None:
    """What inverting `normal` would give, or None if it must be inverted anew.

    `inverted` is the result of `invert`, not of an earlier rewording.
    """
    basis, start = inverted.basis, normal.grammar.start
    rules, classes = normal.definitions.rules, normal.lexicon.classes
    if start is None or not inverted.goals or rules.keys() != basis.rules.keys():
        return None
    first = inverted.goals[0]
    if outline((start.lf, start.goal.term)) != outline((first.focus, first.pending[0].term)):
        return None
    if any(classes[number : number + 1] != [members] for number, members in basis.classes.items()):
        return None
    changed: dict[int, Literal] = {}
    for old, new in zip(basis.rules.values(), rules.values(), strict=True):
        before, after = (old.head, *old.body), (new.head, *new.body)
        if rule_outline(before) == rule_outline(after):
            continue
        masked = (
            [rule.head, *(_without_words(part, inverted, normal) for part in rule.body)]
            for rule in (old, new)
        )
        if len(set(map(rule_outline, masked))) > 1:
            return None
        pairs = zip(old.body, new.body, strict=True)
        changed |= {id(was): now for was, now in pairs if outline(was.term) != outline(now.term)}
    if not changed:
        return inverted
    return replace(inverted, rules=[_with_words(rule, changed) for rule in inverted.rules])


def outline(term: Term) -> Hashable:
    """Equal for variants whose variables have the same names, which listings show."""
    return variant_key(term), tuple([variable.name for variable in variables(term)])


def rule_outline(literals: Sequence[Literal]) -> Hashable:
    marks = tuple([(literal.kind, literal.path, literal.is_marked_head) for literal in literals])
    return marks, outline(tuple([literal.term for literal in literals]))


def _is_constant(term: Term) -> bool:
    return type(term) is not tuple and type(term) is not Var


def _without_words(literal: Literal, inverted: InvertedGrammar, normal: NormalForm) -> Literal:
    """Blanks a terminal, or the constants of a call such as `agree(Num, city, cities)`."""
    term = literal.term
    if literal.kind in (Kind.WORD, Kind.CHARACTERS) and _is_constant(term):
        return literal.with_term("")
    if type(term) is not tuple or not literal.is_call or literal.predicate in inverted.basis.calls:
        return literal
    parts = (
        "" if _is_constant(part) and _takes_anything(literal, place, normal.definitions) else part
        for place, part in enumerate(arguments(term))
    )
    return literal.with_term((term[0], *parts))


def _takes_anything(call: Literal, place: int, definitions: Definitions) -> bool:
    """True if that argument has no say in which rules match the call."""
    for rule in definitions.of(call.predicate):
        part = arguments(rule.head.term)[place]
        if type(part) is not Var or sum(other is part for other in subterms(rule.head.term)) > 1:
            return False
    return True


def _with_words(rule: InvertedRule, changed: dict[int, Literal]) -> InvertedRule:
    if changed.keys().isdisjoint(map(id, rule.as_written)):
        return rule
    residual = list(rule.residual)
    for place, written in enumerate(rule.as_written):
        if new := changed.get(id(written)):
            term = new.term
            if type(term) is tuple:
                pairs = zip(term[1:], arguments(residual[place].term), strict=True)
                term = (
                    functor(term)[0],
                    *(now if _is_constant(now) else was for now, was in pairs),
                )
            residual[place] = new.with_term(term)
    return replace(rule, residual=tuple(residual))
