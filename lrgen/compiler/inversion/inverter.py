"""Inverts a grammar: every chain of every goal that the start goal leads to."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from lrgen.compiler.inversion.chains import Chain, ChainFinder, GoalWork, Runaway
from lrgen.compiler.inversion.constituents import Constituent
from lrgen.compiler.inversion.goals import GoalTable, reentry_goals
from lrgen.compiler.inversion.model import (
    ANY_TERM,
    Argument,
    Basis,
    InvertedGrammar,
    InvertedRule,
    Label,
    Piece,
)
from lrgen.compiler.inversion.parts import Splitter
from lrgen.compiler.inversion.placement import place
from lrgen.compiler.inversion.reuse import EarlierInversion
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.support import limits
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import LimitError
from lrgen.terms import (
    Bindings,
    Compound,
    Term,
    Var,
    arguments,
    functor,
    identical,
    resolve,
    unify,
)

# There are few, and a named tuple is slow to make.
_piece = lru_cache(maxsize=1024)(Piece)


class TooManyRules(LimitError):
    def __init__(self, message: str, rules: Sequence[int] = ()) -> None:
        super().__init__(message)
        self.rules = rules
        """The rules of the normal form that most of the inverted rules pass through."""


def invert(
    normal: NormalForm, earlier: InvertedGrammar | None = None, *, is_coarse: bool = False
) -> InvertedGrammar:
    """`earlier` is what this gave before an edit. It saves work, and changes no result.

    A coarse inversion generalises its goals sooner. It is quicker to make, and slower to run.
    """
    return _Inverter(normal, earlier, is_coarse).run()


class _Inverter:
    def __init__(
        self, normal: NormalForm, earlier: InvertedGrammar | None, is_coarse: bool
    ) -> None:
        self._normal = normal
        self._finder = ChainFinder(normal)
        self._table = GoalTable(self._finder.constituents, is_coarse)
        self._rules: list[InvertedRule] = []
        self._runaways: set[int] = set()
        self._reentries: dict[Predicate, list[int]] = {}
        self._splitter = Splitter(normal, self._table)
        self._earlier = earlier and EarlierInversion(earlier, normal, self._finder, self._table)
        self._work: list[GoalWork] = []
        self._steps = 0

    def run(self) -> InvertedGrammar:
        if start := self._normal.grammar.start:
            self._table.add(start.lf, [start.goal])
        for number, _ in enumerate(self._table.goals):
            work = self._carried_over(number) or self._inverted(number)
            self._work.append(work)
            self._rules += work.rules
            self._steps += work.steps
            if number == len(self._table.goals) - 1:
                self._add_reentries()
        reentries = {
            predicate: [
                goal
                for ways in (self._splitter.reentries, self._reentries)
                for goal in ways.get(predicate, ())
                if goal not in self._runaways
            ]
            for predicate in self._reentries | self._splitter.reentries
        }
        roots = [0, *(goal for goals in reentries.values() for goal in goals)]
        rules = _useful_rules(self._rules, roots)
        cycles = dict.fromkeys(cycle for work in self._work for cycle in work.cycles)
        return InvertedGrammar(self._table.goals, rules, reentries, list(cycles), self._basis())

    def _basis(self) -> Basis:
        calls = [call for goal in self._table.goals for call in goal.pending if call.is_call]
        calls += (pattern.sample for work in self._work for pattern in work.unfolded)
        read = self._splitter.classes_read.union(*(work.classes_read for work in self._work))
        classes = {number: self._normal.lexicon.classes[number] for number in read}
        predicates = {call.predicate for call in calls}
        return Basis(self._normal.definitions.rules, classes, predicates, self._work)

    def _carried_over(self, number: int) -> GoalWork | None:
        checkpoint()
        work = self._earlier and self._earlier.carried_over(number)
        # Each chain takes a step. Near a limit the goal is done anew, for the same refusal.
        return work if work and not self._excess(work.steps, work.steps) else None

    def _inverted(self, number: int) -> GoalWork:
        goal, work = self._table.goals[number], GoalWork(self._finder.growth_bound)
        found: list[tuple[Term, Chain]] = []
        try:
            for focus_and_chain in self._finder.chains(goal, work):
                found.append(focus_and_chain)
                self._refuse_if_too_many(found, work)
        except Runaway as runaway:
            self._runaways.add(number)
            self._refuse_if_too_many([(goal.focus, Chain({}, (), runaway.rules))], work)
            unstarted = self._finder.empty_chain(goal)
            self._table.note_runaway(unstarted.pending)
            found = [(goal.focus, unstarted)]
        before = self._table.generalised, self._splitter.straddlers
        for focus, chain in found:
            if _can_succeed(chain):
                work.rules.append(self._rule(number, focus, chain, work))
        is_plain = before == (self._table.generalised, self._splitter.straddlers)
        work.is_self_contained = is_plain and not (goal.is_of_parts or number in self._runaways)
        return work

    def _rule(self, number: int, focus: Term, chain: Chain, work: GoalWork) -> InvertedRule:
        checkpoint(len(chain.pending))
        goal = self._table.goals[number]
        label, words, pending = _label(focus, chain.pending)
        parts = arguments(focus) if label is not ANY_TERM else ()
        free = {at: part for at, part in enumerate(pending) if not part.is_set_aside}
        if number in self._runaways:
            free = {}
        reentering = self._splitter.take_straddlers(goal, focus, free)
        groups = place(focus, free)
        if goal.is_of_parts:
            groups[1:] = [self._splitter.movable(group, free) for group in groups[1:]]

        pieces: dict[int, Piece] = {}
        goals: list[Argument | None] = []
        for position, (part, group) in enumerate(zip(parts, groups, strict=True)):
            argument = None
            if group or type(part) is not Var:
                argument = self._table.add_or_generalise(part, [pending[at] for at in group])
            goals.append(argument)
            string = 0
            for at in group if argument else ():
                pieces[at] = _piece(position, string)
                string += pending[at].pattern.has_words

        residual: list[Literal] = []
        as_written: list[Literal] = []
        recurrences = list(chain.recurrences)
        places: Iterable[int] = range(len(pending))
        if reentering:
            places = [*(at for at in places if at not in reentering), *reentering]
        for at in places:
            if at not in pieces:
                constituent, pattern = pending[at], pending[at].pattern
                pieces[at] = _piece(None, len(residual))
                residual.append(constituent.instance)
                as_written.append(constituent.literal)
                if predicate := pattern.predicate:
                    if at not in reentering:
                        work.residual[pattern] = None
                    for above in constituent.ancestors:
                        if above.predicate == predicate:
                            recurrences.append((above.term, constituent.term))
        strings: list[list[Piece]] = [[] for _ in goal.pending]
        for at, constituent in enumerate(pending):
            if constituent.pattern.has_words:
                strings[constituent.origin].append(pieces[at])
        if recurrences:
            residual += _recurrence_tests(recurrences, chain.bindings)
        return InvertedRule(
            number,
            focus,
            resolve(goal.variables, chain.bindings),
            label,
            words,
            tuple(goals),
            tuple(residual),
            tuple([tuple(strings[origin]) for origin in goal.worded]),
            chain.sources,
            tuple(as_written),
        )

    def _add_reentries(self) -> None:
        rules = self._normal.definitions.rules
        # A call that only lexical rules match leads no further, whatever its predicate could do.
        called = [
            pattern.predicate
            for pattern in {pattern: None for work in self._work for pattern in work.residual}
            if pattern.predicate
            and any(part.is_call for n in pattern.rules for part in rules[n].body)
        ]
        for predicate, goals in reentry_goals(self._rules, called, self._normal.flow).items():
            self._reentries[predicate] = [self._table.add(g.focus, g.pending).goal for g in goals]

    def _excess(self, chains: int, steps: int) -> str | None:
        """The limit that so many more chains and steps would pass."""
        if len(self._rules) + chains > limits.INVERTED_RULES:
            return f"the inverted grammar passes the limit of {limits.INVERTED_RULES:,} chains"
        if self._steps + steps > limits.INVERSION_STEPS:
            return f"inverting the grammar passes the limit of {limits.INVERSION_STEPS:,} steps"
        return None

    def _refuse_if_too_many(self, found: Sequence[tuple[Term, Chain]], work: GoalWork) -> None:
        if not (message := self._excess(len(found), work.steps)):
            return
        chains = [rule.sources for rule in self._rules] + [chain.sources for _, chain in found]
        uses = Counter(rule for sources in chains for rule in dict.fromkeys(sources))
        raise TooManyRules(message, [rule for rule, _ in uses.most_common(5)])


def _can_succeed(chain: Chain) -> bool:
    for constituent in chain.pending:
        if constituent.pattern.predicate and not constituent.pattern.rules:
            return False
    recurrences = chain.recurrences
    return not (recurrences and any(identical(*resolve(r, chain.bindings)) for r in recurrences))


def _label(
    focus: Term, pending: Sequence[Constituent]
) -> tuple[Label, Compound, Sequence[Constituent]]:
    """The rule's label, its class's words, and the constituents that are left."""
    name, arity = functor(focus)
    if type(focus) is tuple and not arity:
        return ANY_TERM, (), pending  # A label of arity 0 is the atom `f`, which `f()` is not.
    if type(name) is not Var:
        return Label(name, None, arity), (), pending
    for entry in pending:
        if (
            entry.pattern.kind is Kind.ENTRY
            and type(term := entry.term) is tuple
            and term[1] is name
        ):
            rest = [other for other in pending if other is not entry]
            return Label(None, term[0], arity), term[2:], rest
    return (ANY_TERM if name is focus else Label(None, None, arity)), (), pending


def _recurrence_tests(pairs: Iterable[tuple[Term, Term]], bindings: Bindings) -> Iterator[Literal]:
    """Keeps a constituent from turning out, at reduce time, the same as one that it lies in."""
    for pair in pairs:
        equal: Bindings = {}
        above, below = resolve(pair, bindings)
        if unify(above, below, equal):
            yield Literal(Kind.BUILTIN, ("dif", ("t", *equal), ("t", *equal.values())))


def _useful_rules(rules: Sequence[InvertedRule], roots: Iterable[int]) -> list[InvertedRule]:
    """The rules whose arguments' goals can all succeed, and that a root goal reaches."""
    demands = [frozenset([argument.goal for argument in r.arguments if argument]) for r in rules]
    # Many rules of a goal make the same demands, and they stand or fall together.
    needed = {(rule.goal, goals): set(goals) for rule, goals in zip(rules, demands, strict=True)}
    waiting: dict[int, list[tuple[int, frozenset[int]]]] = {}
    for way in needed:
        for goal in way[1]:
            waiting.setdefault(goal, []).append(way)
    productive = [way for way in needed if not way[1]]
    by_goal: dict[int, list[frozenset[int]]] = {}
    for goal, goals in productive:
        by_goal.setdefault(goal, []).append(goals)
        for user in waiting.pop(goal, ()):
            needed[user].remove(goal)
            if not needed[user]:
                productive.append(user)

    reached: set[tuple[int, frozenset[int]]] = set()
    todo = list(roots)
    for goal in todo:
        for goals in by_goal.pop(goal, ()):
            reached.add((goal, goals))
            todo += goals
    return [r for r, goals in zip(rules, demands, strict=True) if (r.goal, goals) in reached]
