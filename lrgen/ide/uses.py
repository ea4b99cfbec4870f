"""What the compiler made of a clause, a nonterminal or a functor."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from lrgen.compiler.display.notation import entries_among
from lrgen.compiler.display.rules import InvertedDisplay
from lrgen.compiler.inversion.model import InvertedGrammar
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.roles import RuleKind, role_of
from lrgen.engine.rules import Predicate
from lrgen.syntax import Clause
from lrgen.terms import CONS, NIL, Term, TermPath, Var, functor, subterms


class Use(NamedTuple):
    """A rule of the normal form or an inverted rule, for one member of its lexical class."""

    number: int
    member: Term | None = None


def normal_rules_of(normal: NormalForm, clause: Clause) -> list[Use]:
    """Empty if the start goal does not reach the clause."""
    member = None
    for first, entry in normal.class_entries.items():
        if first.shape.key == clause.shape.key:
            name = clause.constants[entry.columns.name]
            if entry.clauses.get(name) is clause:
                clause, member = first, name
                break
    rules = normal.definitions.rules.items()
    return [Use(number, member) for number, rule in rules if rule.clause is clause]


def inverted_rules_through(inverted: InvertedGrammar, normal_rules: Iterable[Use]) -> list[Use]:
    members = dict(normal_rules)
    return [
        Use(number, members[used[0]])
        for number, rule in enumerate(inverted.rules)
        if (used := [each for each in rule.sources if each in members])
    ]


def inverted_rule_counts(normal: NormalForm, inverted: InvertedGrammar) -> Counter[Predicate]:
    """How many inverted rules have a chain through each predicate, counting a class's members."""
    display, rules = InvertedDisplay(normal, inverted), normal.definitions.rules
    counts: Counter[Predicate] = Counter()
    for number, rule in enumerate(inverted.rules):
        predicates = {rules[each].head.predicate for each in rule.sources}
        counts.update(dict.fromkeys(predicates, len(display.members(number))))
    return counts


def members_in(display: InvertedDisplay, use: Use) -> Sequence[Term | None]:
    """Each counts as an inverted rule of its own."""
    return display.members(use.number) if use.member is None else [use.member]


def inverted_rules_saying(
    normal: NormalForm, inverted: InvertedGrammar, name: Term, arity: int
) -> list[Use]:
    lexical_class = normal.lexicon.class_of(name)
    found = []
    for number, rule in enumerate(inverted.rules):
        if rule.sources and rule.label.arity == arity:
            if rule.label.name == name:
                found.append(Use(number))
            elif lexical_class is not None and rule.label.lexical_class == lexical_class:
                found.append(Use(number, name))
    return found


def semantic_heads(normal: NormalForm) -> Iterator[tuple[Clause, TermPath]]:
    """Each semantic head, as a clause and a path in it."""
    for rule in normal.definitions.rules.values():
        role = role_of(rule, normal.flow)
        if rule.clause and role.carriers:
            yield rule.clause, rule.body[role.carriers[0]].path


def functors(normal: NormalForm) -> Iterator[tuple[str, int, Use]]:
    """The names and arities that logical forms are made of, with each rule that brings one in."""
    for number, rule in normal.definitions.rules.items():
        role = role_of(rule, normal.flow)
        if role.kind is not RuleKind.FUNCTOR_INTRODUCING or role.core is None:
            continue
        classes = {entry[1]: normal.lexicon.classes[entry[0]] for entry in entries_among(rule.body)}
        for name, arity in map(functor, subterms(role.core)):
            names: Iterable[Any] = classes.get(name, ()) if type(name) is Var else [name]
            for each in names:
                if type(each) is str and each not in (CONS, NIL, "^"):
                    yield each, arity, Use(number, each if type(name) is Var else None)
