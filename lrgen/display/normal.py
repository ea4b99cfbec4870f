"""The normal form (Fig. 5)."""

from collections.abc import Iterator
from dataclasses import dataclass

from lrgen.display.notation import Notation, is_auxiliary, members_of
from lrgen.grammar.rules import Kind, Literal, Rule
from lrgen.inversion.placement import place
from lrgen.normal_form.model import NormalForm
from lrgen.normal_form.roles import RuleKind, role_of
from lrgen.reading import Clause
from lrgen.terms import Term


@dataclass(frozen=True)
class NormalRule:
    number: int
    clause: Clause | None
    kind: RuleKind
    text: str
    """Constituents in the order of the functor's arguments, or the head `with` its arguments."""
    as_written: str
    core: str | None
    semantic_head: str | None


def normal_rule(normal: NormalForm, number: int, member: Term | None = None) -> NormalRule:
    rule = normal.definitions.rules[number]
    role = role_of(rule, normal.flow)
    notation = Notation((rule.head, *rule.body), normal, member)
    is_grammar_rule = rule.head.kind is Kind.NONTERMINAL
    body = [each for each in rule.body if each.kind is not Kind.ENTRY]

    def written(*parts: list[Literal]) -> str:
        texts = [notation.body(each, in_braces=is_grammar_rule) for each in parts if each]
        neck = " --> " if is_grammar_rule else " :- " if texts else ""
        empty = "[]" if is_grammar_rule else ""
        return f"{notation.term(rule.head.term)}{neck}{' with '.join(texts) or empty}."

    head = rule.body[role.carriers[0]] if role.carriers else None
    if head is not None:
        text = written([head], [each for each in body if each is not head])
    elif role.kind is RuleKind.FUNCTOR_INTRODUCING and role.core is not None:
        order = [
            index
            for group in place(role.core, dict(enumerate(body)), normal.flow)
            for index in group
        ]
        rest = [each for index, each in enumerate(body) if index not in order]
        text = written([body[index] for index in order] + rest)
    else:
        text = written(body)
    return NormalRule(
        number,
        clause_of(normal, rule, member),
        role.kind,
        text,
        written(body),
        None if role.core is None else notation.term(role.core),
        head and notation.term(head.term),
    )


def normal_rules(normal: NormalForm) -> Iterator[NormalRule]:
    """Every rule that the author wrote, with a lexical class's members listed one by one."""
    for number, rule in normal.definitions.rules.items():
        if rule.clause is None or is_auxiliary(rule.head):
            continue
        for member in members_of(rule.body, normal.lexicon):
            yield normal_rule(normal, number, member)


def clause_of(normal: NormalForm, rule: Rule, member: Term | None) -> Clause | None:
    """The member's own clause, if the rule is of its class."""
    if member is not None and rule.clause and rule.clause in normal.class_entries:
        return normal.class_entries[rule.clause].clauses.get(member, rule.clause)
    return rule.clause
