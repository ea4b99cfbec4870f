"""Inverts a grammar: every chain of every goal that the start goal leads to."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence

from lrgen.compiler.inversion.chains import Chain, ChainFinder, Pending, Runaway, empty_chain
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
from lrgen.compiler.inversion.reentries import reentry_goals
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.positions import MAX_DEPTH
from lrgen.engine.rules import Kind, Literal, Predicate, variant_key_with
from lrgen.support import limits
from lrgen.support.errors import LimitError
from lrgen.terms import (
    Bindings,
    Compound,
    Term,
    Var,
    arguments,
    depth,
    functor,
    identical,
    rename,
    resolve,
    unify,
    variables,
)

_KEPT_DEPTHS = ((64, 12), (160, 3), (320, 1))
"""With fewer than so many goals over the same predicates, features are kept so deep."""


class GoalTable:
    def __init__(self) -> None:
        self.goals: list[Goal] = []
        self._numbers: dict[Hashable, int] = {}
        self._crowding: Counter[Hashable] = Counter()

    def add(self, focus: Term, pending: Sequence[Literal]) -> Argument:
        """The goal exactly as given."""
        key = variant_key_with(focus, pending)
        if key not in self._numbers:
            self._numbers[key] = len(self.goals)
            self._crowding[_outline(pending)] += 1
            fresh: dict[Var, Term] = {}
            own = tuple(Literal(each.kind, rename(each.term, fresh)) for each in pending)
            self.goals.append(Goal(rename(focus, fresh), own))
        return Argument(self._numbers[key], Goal(focus, tuple(pending)).variables)

    def add_or_generalise(self, focus: Term, pending: Sequence[Literal]) -> Argument | None:
        """A goal that subsumes the given one, or None if the work is better left to reduce time."""
        if variant_key_with(focus, pending) in self._numbers:
            return self.add(focus, pending)
        if depth((focus, *(each.term for each in pending if each.is_call))) > MAX_DEPTH:
            return None
        crowding = self._crowding[_outline(pending)] if pending else 0
        kept_depth = next((kept for most, kept in _KEPT_DEPTHS if crowding < most), None)
        meaning = set(variables(focus))
        removed: dict[Var, Term] = {}

        def cut(term: Term, levels: int) -> Term:
            if type(term) is Var:
                return term
            if levels <= 0 and meaning.isdisjoint(variables(term)):
                removed[variable := Var("_")] = term
                return variable
            if type(term) is not tuple:
                return term
            return (term[0], *(cut(each, levels - 1) for each in term[1:]))

        general = [
            each.with_term(cut(each.term, kept_depth or 1)) if each.is_call else each
            for each in pending
        ]
        if kept_depth is None and variant_key_with(focus, general) not in self._numbers:
            return None
        goal, values = self.add(focus, general)
        return Argument(goal, tuple(removed.get(each, each) for each in values))


def _outline(pending: Sequence[Literal]) -> Hashable:
    return tuple(each.predicate if each.is_call else each.kind for each in pending)


def useful_rules(rules: Sequence[InvertedRule], roots: Iterable[int]) -> list[InvertedRule]:
    """Those whose arguments' goals can all succeed, and that a root goal reaches."""
    needed = {rule: {each.goal for each in rule.arguments if each} for rule in rules}
    waiting: dict[int, list[InvertedRule]] = {}
    for rule, goals in needed.items():
        for goal in goals:
            waiting.setdefault(goal, []).append(rule)
    productive = [rule for rule in rules if not needed[rule]]
    by_goal: dict[int, list[InvertedRule]] = {}
    for rule in productive:
        by_goal.setdefault(rule.goal, []).append(rule)
        for user in waiting.pop(rule.goal, ()):
            needed[user].remove(rule.goal)
            if not needed[user]:
                productive.append(user)

    reached: set[InvertedRule] = set()
    todo = list(roots)
    for goal in todo:
        for rule in by_goal.pop(goal, ()):
            reached.add(rule)
            todo += [each.goal for each in rule.arguments if each]
    return [rule for rule in rules if rule in reached]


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
    if type(focus) is tuple and not arity:
        return ANY_TERM, (), pending  # A label of arity 0 is the atom `f`, which `f()` is not.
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
