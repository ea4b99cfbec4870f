"""What the compiler made of a clause, a nonterminal or a functor: its rules and its states."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lrgen.compiler.display.entries import patterns
from lrgen.compiler.display.notation import entries_among
from lrgen.compiler.display.rules import InvertedDisplay, clause_of
from lrgen.compiler.inversion.model import InvertedGrammar
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.positions import Position, Step
from lrgen.compiler.normal_form.roles import RuleKind, role_of
from lrgen.compiler.tables.model import Action, Choice, Inspect, Tables
from lrgen.engine.rules import Literal, Predicate
from lrgen.ide.dialects import dialect_of
from lrgen.ide.layout import FileLayout
from lrgen.ide.selection import example_on, line_span
from lrgen.support.cancellation import checkpoint
from lrgen.support.source import Source, Span
from lrgen.syntax import Clause, Notation, PrologNotation
from lrgen.terms import CONS, NIL, Term, TermPath, Var, functor, subterm_at, subterms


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
        if (used := [source for source in rule.sources if source in members])
    ]


def inverted_rule_counts(normal: NormalForm, inverted: InvertedGrammar) -> Counter[Predicate]:
    """How many inverted rules have a chain through each predicate, counting a class's members."""
    display, rules = InvertedDisplay(normal, inverted), normal.definitions.rules
    counts: Counter[Predicate] = Counter()
    for number, rule in enumerate(inverted.rules):
        predicates = {rules[source].head.predicate for source in rule.sources}
        counts.update(dict.fromkeys(predicates, len(display.members(number))))
    return counts


def members_in(display: InvertedDisplay, use: Use) -> Sequence[Term | None]:
    """Each counts as an inverted rule of its own. A rule is shown by its first lexical class."""
    members = display.members(use.number)
    return [use.member] if use.member is not None and use.member in members else members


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
            for entry_name in names:
                if type(entry_name) is str and entry_name not in (CONS, NIL, "^"):
                    yield entry_name, arity, Use(number, entry_name if type(name) is Var else None)


def functor_at(
    normal: NormalForm, file: FileLayout | Source, offset: int
) -> tuple[Term, Span] | None:
    """The subterm whose name holds the offset, and that name. A bare source is an example file."""
    notation = normal.grammar.program.notation
    dialect, found = dialect_of(notation), None
    if isinstance(file, FileLayout) and (clause := file.clause_at(offset)):
        found = _in_clause(normal, clause, offset)
    elif lf := _lf_around(file, offset, notation):
        name = next((token for token in dialect.tokens(lf) if offset < token.end), None)
        if name and name.start <= offset and (term := dialect.term_named(name, lf)) is not None:
            found = term, name
    is_functor = found and type(found[0]) is not Var and functor(found[0])[0] not in (CONS, "^")
    return found if is_functor else None


def features_of(notation: Notation, nonterminal: Predicate) -> list[str]:
    """The names that its author gives to its arguments, in a notation that has such names."""
    name, arity, _ = nonterminal
    found = (notation.feature_name(name, arity, place) for place in range(1, arity + 1))
    return [feature for feature in found if feature and feature not in ("slash", "tree")]


def is_said_as_written(notation: Notation) -> bool:
    """False where a logical form is reduced or is a tree, so that a rule does not spell it out."""
    return notation.calculus is None and isinstance(notation, PrologNotation)


def clauses_saying(normal: NormalForm, term: Term) -> list[Clause]:
    """The clauses that bring the term's functor into a logical form."""
    program = normal.grammar.program
    if not is_said_as_written(program.notation):
        name = functor(term)[0]
        holding = {clause.span: clause for clause in program.clauses if name in clause.constants}
        return list(holding.values())
    uses = (use for name, arity, use in functors(normal) if (name, arity) == functor(term))
    clauses = (clause_of(normal, normal.definitions.rules[n], member) for n, member in uses)
    return list(dict.fromkeys(filter(None, clauses)))


def _lf_around(file: FileLayout | Source, offset: int, notation: Notation) -> Span | None:
    if isinstance(file, FileLayout):
        inline = file.example_at(offset)
        return inline.lf if inline else None
    line = line_span(file, file.position(offset)[0])
    example = example_on(line, notation)
    start = file.text.find(example.lf, line.start, line.end) if example else -1
    return Span(file, start, start + len(example.lf)) if example and start >= 0 else None


def _in_clause(normal: NormalForm, clause: Clause, offset: int) -> tuple[Term, Span] | None:
    path = clause.path_at(offset)
    name, term = clause.name_span_at(path), subterm_at(clause.term, path)
    if term is None or not name.start <= offset < name.end:
        return None
    rules = (normal.definitions.rules[use.number] for use in normal_rules_of(normal, clause))
    calls = (literal for rule in rules for literal in (rule.head, *rule.body) if literal.is_call)
    return (term, name) if any(_is_meaning(normal, clause, call, path) for call in calls) else None


def _is_meaning(normal: NormalForm, clause: Clause, call: Literal, path: TermPath) -> bool:
    if path[: len(call.path)] != call.path:
        return False
    steps: list[Step] = []
    term = subterm_at(clause.term, call.path)
    for place in path[len(call.path) :]:
        assert type(term) is tuple
        steps.append((*functor(term), place))
        term = term[place]
    return normal.flow.is_within_meaning(Position(call.predicate, tuple(steps)))


_Step = tuple[int, int | None]
"""A choice, and the symbol that was seen there; None for any other."""


class StateFinder:
    """Finds the states in which inverted rules begin, and a logical form that leads to each."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._into_state: dict[int, _Step] = {}
        self._into_choice: dict[int, _Step | None] = {
            state.descend: None for state in tables.states if state.descend is not None
        }
        # Breadth first, so that each state gets one of its smallest patterns.
        queue = list(self._into_choice)
        for number in queue:
            checkpoint()
            choice = tables.choices[number]
            for symbol, action in (*choice.cases.items(), (None, choice.otherwise)):
                if isinstance(action, Inspect):
                    if action.choice not in self._into_choice:
                        self._into_choice[action.choice] = number, symbol
                        queue.append(action.choice)
                elif action:
                    self._into_state.setdefault(action.state, (number, symbol))

    def states_of(self, inverted_rules: Iterable[int]) -> list[int]:
        """The states that a descend entry leads to, and that hold any of the rules."""
        wanted, tables = set(inverted_rules), self._tables
        items = {n for n, item in enumerate(tables.items) if not wanted.isdisjoint(item.reductions)}
        return [n for n in sorted(self._into_state) if not items.isdisjoint(tables.states[n].items)]

    def pattern(self, state: int) -> str:
        """Written as in `show tables`, from a table that holds just the one route."""
        route: list[Choice] = []
        step: _Step | None = self._into_state[state]
        while step:
            number, symbol = step
            choice = self._tables.choices[number]
            action: Action | None = choice.otherwise if symbol is None else choice.cases[symbol]
            action = Inspect(len(route) - 1) if route else action
            if symbol is None:
                route.append(Choice(choice.path, {}, action))
            else:
                route.append(Choice(choice.path, {symbol: action}, None))
            step = self._into_choice[number]
        return next(patterns(replace(self._tables, choices=route), len(route) - 1))[0]
