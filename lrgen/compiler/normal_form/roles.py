"""The two kinds of rule in the paper's normal form (section 4, Fig. 5)."""

from dataclasses import dataclass
from enum import StrEnum

from lrgen.compiler.normal_form.flow import Carries, Flow
from lrgen.compiler.normal_form.positions import core, descend, sites
from lrgen.engine.rules import Rule
from lrgen.terms import Term, Var


class RuleKind(StrEnum):
    FUNCTOR_INTRODUCING = "functor-introducing"
    ARGUMENT_FILLING = "argument-filling"
    OPEN = "open"
    """Nothing carries the head's core: it takes whatever the logical form has there."""
    WITHOUT_MEANING = "without meaning"


@dataclass(frozen=True)
class Role:
    kind: RuleKind
    core: Term | None
    carriers: tuple[int, ...] = ()
    """The body literals that carry the core. The first is the semantic head.

    An argument-filling rule has none if it hands its core to another of its own arguments.
    """


def role_of(rule: Rule, flow: Flow) -> Role:
    position = flow.core_position(rule.head.predicate)
    found = position and descend(rule.head.term, position.steps)
    if not found:
        return Role(RuleKind.WITHOUT_MEANING, None)
    meaning, below = core(found[0]), found[1]
    if type(meaning) is not Var:
        return Role(RuleKind.FUNCTOR_INTRODUCING, meaning)
    strengths = [flow.carried_by(literal, meaning, below) for literal in rule.body]
    carriers = [index for index, strength in enumerate(strengths) if strength > Carries.NOTHING]
    if carriers and not any(rule.body[index].is_call for index in carriers):
        return Role(RuleKind.FUNCTOR_INTRODUCING, meaning)
    carriers = [index for index in carriers if rule.body[index].is_call]
    carriers.sort(key=lambda index: (not rule.body[index].is_marked_head, -strengths[index]))
    hands_on = sum(part is meaning for _, part in sites(rule.head.term)) > 1
    kind = RuleKind.ARGUMENT_FILLING if carriers or hands_on else RuleKind.OPEN
    return Role(kind, meaning, tuple(carriers))
