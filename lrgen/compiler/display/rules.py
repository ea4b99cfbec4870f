"""Rules as `show` and hover print them: normal (Fig. 5), inverted (Fig. 6), items (Fig. 7)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lrgen.compiler.display.notation import RuleWriter, is_auxiliary, members_of
from lrgen.compiler.inversion.constituents import Constituents
from lrgen.compiler.inversion.model import Goal, InvertedGrammar, InvertedRule
from lrgen.compiler.inversion.placement import place
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.roles import RuleKind, role_of
from lrgen.compiler.tables.model import Tables
from lrgen.engine.rules import Kind, Literal, Rule
from lrgen.syntax import Clause, Notation
from lrgen.terms import Compound, Term, arguments, functor, substitute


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
    writer = RuleWriter((rule.head, *rule.body), normal, member)
    is_grammar_rule = rule.head.kind is Kind.NONTERMINAL
    body = [literal for literal in rule.body if literal.kind is not Kind.ENTRY]

    def written(*parts: list[Literal]) -> str:
        texts = [writer.body(part, in_braces=is_grammar_rule) for part in parts if part]
        head, text = writer.call(rule.head.term), " with ".join(texts)
        if is_grammar_rule:
            return writer.notation.write_rule(head, text or writer.body([]))
        return f"{head} :- {text}." if text else f"{head}."

    head = rule.body[role.carriers[0]] if role.carriers else None
    if head is not None:
        text = written([head], [literal for literal in body if literal is not head])
    elif role.kind is RuleKind.FUNCTOR_INTRODUCING and role.core is not None:
        make = Constituents(normal.flow).make
        constituents = {at: make(literal, literal.term) for at, literal in enumerate(body)}
        order = [index for group in place(role.core, constituents) for index in group]
        rest = [literal for index, literal in enumerate(body) if index not in order]
        text = written([body[index] for index in order] + rest)
    else:
        text = written(body)
    return NormalRule(
        number,
        clause_of(normal, rule, member),
        role.kind,
        text,
        written(body),
        None if role.core is None else writer.term(role.core),
        head and writer.call(head.term),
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


GAP = " ... "
"""Stands between the strings of a goal with several constituents."""


@dataclass(frozen=True)
class ShownRule:
    number: int
    lf: str
    head: str
    """The goal's constituents."""
    body: str
    """What they come to, in word order."""
    arguments: tuple[tuple[str, str | None], ...]
    """Each argument of the functor, with the constituents that say it, if any do."""
    clauses: tuple[Clause, ...]
    """The chain."""
    notation: Notation

    @property
    def text(self) -> str:
        return self.notation.write_rule(self.head, self.body)

    def item(self, dot: int) -> str:
        """The rule in argument order, with the dot before argument number `dot`."""
        parts = [f"<{said}>" if said else term for term, said in self.arguments]
        return " ".join([self.head, "=>", *parts[:dot], "•", *parts[dot:]])


class InvertedDisplay:
    def __init__(self, normal: NormalForm, inverted: InvertedGrammar) -> None:
        self._normal = normal
        self._inverted = inverted

    def goal(self, number: int) -> str:
        """Such as `S: np(X), vp(X^S)`."""
        goal = self._inverted.goals[number]
        writer = RuleWriter([Literal(Kind.WORDS, goal.focus), *goal.pending], self._normal)
        return f"{writer.term(goal.focus)}: {writer.body(goal.pending)}"

    def members(self, number: int) -> Sequence[Term | None]:
        """The names that a rule stands for, or just None if it has no lexical class."""
        return members_of(self._literals(self._inverted.rules[number]), self._normal.lexicon)

    def rules(self) -> Iterator[ShownRule]:
        """Every member of every rule, but for those that only take a pattern apart."""
        for number, rule in enumerate(self._inverted.rules):
            if rule.sources:
                yield from (self.rule(number, member) for member in self.members(number))

    def rule(self, number: int, member: Term | None = None) -> ShownRule:
        rule = self._inverted.rules[number]
        writer = RuleWriter(self._literals(rule), self._normal, member)
        own = _instance(self._inverted.goals[rule.goal], rule.values)
        said = self._arguments(rule)
        with_words = [[literal for literal in literals if literal.has_words] for literals in said]
        strings = [
            [rule.residual[at] if of is None else with_words[of][at] for of, at in template]
            for template in rule.strings
        ] or [[]]
        silent = (
            literal for part in (*said, rule.residual) for literal in part if not literal.has_words
        )
        strings[-1] += silent
        shown = [literal for literal in own if literal.kind is not Kind.ENTRY]
        head = GAP.join(writer.body([literal]) for literal in shown) or writer.term(rule.focus)
        definitions = self._normal.definitions.rules
        clauses = (clause_of(self._normal, definitions[source], member) for source in rule.sources)
        parts = arguments(rule.focus) if rule.arguments else ()
        return ShownRule(
            number,
            writer.term(rule.focus),
            head,
            GAP.join(map(writer.body, strings)),
            tuple(
                (writer.term(part), None if text == writer.body([]) else text)
                for part, text in zip(parts, map(writer.body, said), strict=True)
            ),
            tuple(clause for clause in clauses if clause),
            writer.notation,
        )

    def _arguments(self, rule: InvertedRule) -> list[list[Literal]]:
        goals = self._inverted.goals
        return [
            _instance(goals[argument.goal], argument.values) if argument else []
            for argument in rule.arguments
        ]

    def _literals(self, rule: InvertedRule) -> list[Literal]:
        """All that the rule mentions, its own lexical class first."""
        literals = []
        if rule.label.lexical_class is not None:
            entry = (rule.label.lexical_class, functor(rule.focus)[0], *rule.words)
            literals.append(Literal(Kind.ENTRY, entry))
        literals += _instance(self._inverted.goals[rule.goal], rule.values)
        literals += (literal for said in self._arguments(rule) for literal in said)
        return [*literals, *rule.residual, Literal(Kind.WORDS, rule.focus)]


def _instance(goal: Goal, values: Compound) -> list[Literal]:
    given = dict(zip(goal.variables, values, strict=True))
    return [literal.with_term(substitute(literal.term, given)) for literal in goal.pending]


def items_of_state(tables: Tables, display: InvertedDisplay, number: int) -> list[str]:
    """An item with several inflected forms is shown by its first."""
    state = tables.states[number]
    for start in tables.start_states:
        if start.state == number:
            focus, _, call = display.goal(start.goal).partition(": ")
            return [f"top({focus}) => • <{call}>"]
    forms = (tables.items[item].reductions[0] for item in state.items)
    return [display.rule(form).item(state.dot) for form in forms]
