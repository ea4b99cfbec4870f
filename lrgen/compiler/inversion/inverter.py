"""Inverts a grammar: every chain of every goal that the start goal leads to."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lrgen.compiler.inversion.chains import Chain, ChainFinder, Pending, Runaway, empty_chain
from lrgen.compiler.inversion.goals import GoalTable
from lrgen.compiler.inversion.model import (
    ANY_TERM,
    Argument,
    Goal,
    InvertedGrammar,
    InvertedRule,
    Label,
    Piece,
)
from lrgen.compiler.inversion.placement import place
from lrgen.compiler.inversion.pruning import useful_rules
from lrgen.compiler.inversion.reentries import reentry_goals
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.support import limits
from lrgen.support.errors import LimitError
from lrgen.terms import Bindings, Compound, Term, Var, arguments, functor, identical, resolve, unify


class TooManyRules(LimitError):
    def __init__(self, message: str, rules: Sequence[int] = ()) -> None:
        super().__init__(message)
        self.rules = rules
        """The rules of the normal form that most of the inverted rules pass through."""


def invert(normal: NormalForm) -> InvertedGrammar:
    return _Inverter(normal).run()


class _Inverter:
    def __init__(self, normal: NormalForm) -> None:
        self._normal = normal
        self._finder = ChainFinder(normal)
        self._table = GoalTable()
        self._rules: list[InvertedRule] = []
        self._runaways: set[int] = set()
        self._reentries: dict[Predicate, list[int]] = {}

    def run(self) -> InvertedGrammar:
        if start := self._normal.grammar.start:
            self._table.add(start.lf, [start.goal])
        for number, goal in enumerate(self._table.goals):
            self._rules += self._rules_of(number, goal)
            if number == len(self._table.goals) - 1:
                self._add_reentries()
        reentries = {
            predicate: [each for each in goals if each not in self._runaways]
            for predicate, goals in self._reentries.items()
        }
        roots = [0, *(each for goals in reentries.values() for each in goals)]
        return InvertedGrammar(
            self._table.goals,
            useful_rules(self._rules, roots),
            reentries,
            list(self._finder.cycles),
        )

    def _rules_of(self, number: int, goal: Goal) -> Iterator[InvertedRule]:
        definitions = self._normal.definitions
        chains: list[Chain] = []
        try:
            for chain in self._finder.chains(goal):
                chains.append(chain)
                self._refuse_if_too_many(chains)
        except Runaway as runaway:
            self._runaways.add(number)
            self._refuse_if_too_many([Chain({}, (), runaway.rules)])
            chains = [empty_chain(goal)]
        for chain in chains:
            recurs = any(identical(*resolve(pair, chain.bindings)) for pair in chain.recurrences)
            calls = (each.literal for each in chain.pending if each.literal.is_call)
            if not recurs and all(any(definitions.matching(each)) for each in calls):
                yield self._rule(number, goal, chain)

    def _rule(self, number: int, goal: Goal, chain: Chain) -> InvertedRule:
        focus = resolve(goal.focus, chain.bindings)
        label, words, pending = _label(focus, chain.pending)
        literals = [each.literal for each in pending]
        parts = arguments(focus) if label != ANY_TERM else ()
        is_free = [number not in self._runaways and not each.is_set_aside for each in pending]
        free = {index: each for index, each in enumerate(literals) if is_free[index]}
        groups = place(focus, free, self._normal.flow)

        pieces: dict[int, Piece] = {}
        goals: list[Argument | None] = []
        for position, (part, group) in enumerate(zip(parts, groups, strict=True)):
            argument = None
            if group or type(part) is not Var:
                argument = self._table.add_or_generalise(part, [literals[i] for i in group])
            goals.append(argument)
            string = 0
            for index in group if argument else ():
                pieces[index] = Piece(position, string)
                string += literals[index].has_words

        unplaced = [index for index in range(len(pending)) if index not in pieces]
        residual = [pending[index] for index in unplaced]
        pieces |= {index: Piece(None, string) for string, index in enumerate(unplaced)}
        strings = tuple(
            tuple(
                pieces[index]
                for index, each in enumerate(pending)
                if each.origin == origin and each.literal.has_words
            )
            for origin, literal in enumerate(goal.pending)
            if literal.has_words
        )
        return InvertedRule(
            number,
            focus,
            resolve(goal.variables, chain.bindings),
            label,
            words,
            tuple(goals),
            (*(each.literal for each in residual), *_recurrence_tests(chain, residual)),
            strings,
            chain.sources,
        )

    def _add_reentries(self) -> None:
        for predicate, goals in reentry_goals(self._rules, self._normal.flow).items():
            self._reentries[predicate] = [self._table.add(e.focus, e.pending).goal for e in goals]

    def _refuse_if_too_many(self, chains: Sequence[Chain]) -> None:
        if len(self._rules) + len(chains) > limits.INVERTED_RULES:
            message = f"the inverted grammar passes the limit of {limits.INVERTED_RULES:,} rules"
        elif self._finder.steps > limits.INVERSION_STEPS:
            message = f"inverting the grammar passes the limit of {limits.INVERSION_STEPS:,} steps"
        else:
            return
        sources = [each.sources for each in self._rules] + [each.sources for each in chains]
        uses = Counter(rule for each in sources for rule in dict.fromkeys(each))
        raise TooManyRules(message, [rule for rule, _ in uses.most_common(5)])


def _label(focus: Term, pending: Sequence[Pending]) -> tuple[Label, Compound, Sequence[Pending]]:
    """The rule's label, its class's words, and the constituents that are left."""
    name, arity = functor(focus)
    if type(name) is not Var:
        return Label(name, None, arity), (), pending
    for each in pending:
        term = each.literal.term
        if each.literal.kind is Kind.ENTRY and type(term) is tuple and term[1] is name:
            rest = [other for other in pending if other is not each]
            return Label(None, term[0], arity), term[2:], rest
    return (ANY_TERM if name is focus else Label(None, None, arity)), (), pending


def _recurrence_tests(chain: Chain, residual: Sequence[Pending]) -> Iterator[Literal]:
    """Keeps a constituent from turning out, at reduce time, the same as one that it lies in."""
    left_over = [
        (above.term, literal.term)
        for literal, _, ancestors, _ in residual
        for above in ancestors
        if literal.is_call and above.predicate == literal.predicate
    ]
    for pair in (*chain.recurrences, *left_over):
        equal: Bindings = {}
        above, below = resolve(pair, chain.bindings)
        if unify(above, below, equal):
            yield Literal(Kind.BUILTIN, ("dif", ("t", *equal), ("t", *equal.values())))
