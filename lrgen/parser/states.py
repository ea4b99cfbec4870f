"""A rule in the middle of being matched. The chart and the readings advance it alike."""

from collections.abc import Hashable
from typing import NamedTuple

from lrgen.engine.rules import Kind, Rule
from lrgen.parser.goals import GoalRunner, Goals, terms_of, with_terms
from lrgen.terms import (
    Bindings,
    Compound,
    Term,
    Var,
    dereference,
    rename,
    resolve,
    unify,
    variables,
    variant_key,
)


class RuleState(NamedTuple):
    head: Term
    symbols: Goals
    """The terminals and nonterminals still to come."""
    goals: Goals

    @classmethod
    def of(cls, rule: Rule) -> "RuleState":
        symbols = tuple(literal for literal in rule.body if literal.has_words)
        return cls(
            rule.head.term,
            symbols,
            tuple(literal for literal in rule.body if not literal.has_words),
        )

    def key(self) -> tuple[Hashable, ...]:
        negations = [goal.kind is Kind.NEGATION for goal in self.goals]
        return variant_key((*self.terms(), *negations))

    def resolved(self, bindings: Bindings) -> "RuleState":
        return self.with_terms(resolve(self.terms(), bindings))

    def renamed(self) -> "RuleState":
        return self.with_terms(rename(self.terms()))

    def terms(self) -> Compound:
        return self.head, terms_of(self.symbols), terms_of(self.goals)

    def with_terms(self, terms: Compound) -> "RuleState":
        return RuleState(
            terms[0], with_terms(self.symbols, terms[1]), with_terms(self.goals, terms[2])
        )


class Stepper:
    def __init__(self, runner: GoalRunner, is_exact: bool) -> None:
        """Unless `is_exact`, terms have been cut short, so any variable may yet be bound."""
        self._runner = runner
        self._is_exact = is_exact
        self.failed: Goals = ()
        """The last goals that had no solution."""

    def begin(self, state: RuleState, call: Term) -> list[RuleState]:
        bindings: Bindings = {}
        if not unify(state.head, call, bindings):
            return []
        state = state.resolved(bindings)
        return [state] if state.symbols else self.run(state, state.goals)

    def advance(self, state: RuleState, found: Term, waiting: Goals = ()) -> list[RuleState]:
        """Past the next symbol. `found`, with the goals that wait in it, has its own variables."""
        symbol, *rest = state.symbols
        bindings: Bindings = {}
        if not unify(symbol.term, found, bindings):
            return []
        goals = (*state.goals, *waiting)
        after = RuleState(state.head, tuple(rest), goals).resolved(bindings)
        if not (rest and goals):
            return self.run(after, after.goals)
        # A goal that ran before its words were read would go through a whole lexicon.
        is_word = symbol.kind is not Kind.NONTERMINAL
        unread = set() if is_word else set(variables(terms_of(after.symbols)))
        ready = [
            now
            for before, now in zip(goals, after.goals, strict=True)
            if any(
                type(dereference(variable, bindings)) is not Var
                for variable in variables(before.term)
            )
            and unread.isdisjoint(variables(now.term))
        ]
        return self.run(after, tuple(ready))

    def run(self, state: RuleState, ready: Goals) -> list[RuleState]:
        """Runs those of the state's goals."""
        if not ready:
            return [state]
        chosen = set(map(id, ready))
        others = [goal for goal in state.goals if id(goal) not in chosen]
        kept_open = () if self._is_exact else terms_of(ready)
        exports = state.head, terms_of(state.symbols), terms_of(others), kept_open
        solutions = self._runner.run(ready, exports)
        self.failed = self.failed if solutions else ready
        return [
            RuleState(
                head, with_terms(state.symbols, symbols), (*with_terms(others, goals), *waiting)
            )
            for (head, symbols, goals, _), waiting in solutions
        ]
