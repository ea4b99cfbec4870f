"""Generates by matching a grammar's unreduced meanings against a logical form in normal form.

A meaning is reduced only until its head is known. While the head is the meaning of a constituent,
that constituent is unfolded. So the logical form guides the search, even where a function is used
twice and unification cannot stand in for application.

Matching a term against one node of the logical form is a subproblem. Each is solved once, and its
answers are packed by what the rest of the derivation can see of them.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from lrgen.compiler.tables.model import Tables
from lrgen.engine.program import LinkedProgram
from lrgen.engine.resolution import Event, Outcome, Resolution
from lrgen.engine.rules import TERMINALS, Kind, Literal, Predicate, linked_to
from lrgen.engine.solver import Deferred, Solver, goal_steps
from lrgen.generator.spelling import Spelling
from lrgen.generator.targets import Target, Targets, names_in
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import LimitError
from lrgen.terms import (
    Compound,
    Term,
    TermPath,
    Var,
    dereference,
    identical,
    positions,
    rename,
    substitute,
    subterm_at,
    subterms,
    unbound,
    variables,
    variant_key,
)
from lrgen.terms.beta import UNKNOWN, Calculus, grouped, is_variable

_DEEPEST_INDEXED = 12
_MATCHES_TRACED = 100


class MatchedSentence(NamedTuple):
    sentence: str
    tree: Compound
    """`(rule number, call, part...)`, where a part is such a tree, or `(kind, terminal)`."""


class Matcher:
    """Safe to share between threads."""

    def __init__(self, tables: Tables) -> None:
        rules, notation = tables.written, tables.notation
        assert rules and notation.calculus
        self._judge = tables.judge
        self.rules = rules
        self.calculus: Calculus = notation.calculus
        self.program = LinkedProgram(
            rules.definitions, rules.lexicon, notation.operators, tables.database
        )
        self.spelling = Spelling(rules.spacing, notation.operators)
        self._indexes: dict[tuple[Predicate, TermPath], _RuleIndex] = {}
        self._drops_operands = any(
            self.calculus.is_abstraction(part) and part[1] not in variables(part[2])
            for rule in rules.definitions.rules.values()
            for literal in (rule.head, *rule.body)
            for part in subterms(literal.term)
            if type(part) is tuple
        )

    def words(self, tree: Compound) -> str:
        return self._spelt(_terminals(tree))

    def sentence(self, tree: Compound, lf: Term, budget: Budget) -> str | None:
        """None if the rules depend on Prolog's order, and Prolog finds another meaning or none."""
        if self._judge is None:
            return self.words(tree)
        from lrgen.generator.judging import word_list

        if (terminals := word_list(_terminals(tree), self.spelling, self._judge)) is None:
            return None
        meanings = self._judge.meanings([word for _, word in terminals], budget)
        holds = any(identical(self.calculus.comparable(meaning), lf) for meaning in meanings)
        return self._spelt(terminals) if holds else None

    def _spelt(self, terminals: Iterable[tuple[Kind, Term]]) -> str:
        return self.spelling.finish("".join(self.spelling.spell(*part) for part in terminals))

    def candidates(self, call: Literal, hole: Var | None, names: Targets) -> Sequence[int]:
        """The rules for a call, less those that put into the hole a name that is not wanted."""
        places = positions(call.term, _DEEPEST_INDEXED) if hole else ()
        path = next((path for path, part in places if part is hole), None)
        if path is None or self._drops_operands:
            return self.program.definitions.candidates(call.predicate, call.term)
        key = call.predicate, path
        if key not in self._indexes:
            self._indexes[key] = _RuleIndex(self, *key)
        index = self._indexes[key]
        if index not in names.rules:
            names.rules[index] = index.rules_within(names.names)
        return names.rules[index]


def _steps_in(trees: Compound) -> Iterator[tuple[int, Term]]:
    nodes = (part for part in subterms(trees) if type(part) is tuple)
    return (node[:2] for node in nodes if type(node[0]) is int)


def _terminals(tree: Compound) -> Iterator[tuple[Kind, Term]]:
    stack = [tree]
    while stack:
        if type((part := stack.pop())[0]) is int:
            stack += part[:1:-1]
        else:
            yield Kind(part[0]), part[1]


class _RuleIndex:
    """A predicate's rules, by the names that they put at one place in a call."""

    def __init__(self, matcher: Matcher, predicate: Predicate, path: TermPath) -> None:
        definitions = matcher.program.definitions
        self._by_name: dict[Term | None, list[tuple[int, frozenset[Term]]]] = {}
        for number in definitions.numbers.get(predicate, ()):
            part = subterm_at(definitions.rules[number].head.term, path)
            names = [] if part is None else names_in(part, matcher.calculus)
            key = min(names, key=lambda name: len(self._by_name.get(name, ())), default=None)
            self._by_name.setdefault(key, []).append((number, frozenset(names)))

    def rules_within(self, wanted: frozenset[Term]) -> list[int]:
        rules = (rule for name in (None, *wanted) for rule in self._by_name.get(name, ()))
        return sorted(number for number, names in rules if names <= wanted)


class Matching:
    """The search for one logical form. Raises GoalError or LimitError if the answer is unknown."""

    def __init__(self, matcher: Matcher, lf: Term) -> None:
        self.matcher = matcher
        self.targets = Targets(lf, matcher.calculus)
        self.subproblems: dict[Hashable, Subproblem] = {}
        self._steps = goal_steps.get() + limits.MATCH_STEPS_A_NODE * self.targets.root.size
        self.budget = Budget(self._steps, self._refusal)
        call, meaning = rename((matcher.rules.start.term, matcher.rules.lf))
        start = _Pending(matcher.rules.start.with_term(call), Var())
        self._wanted = (meaning, start.tree)
        self.root = Subproblem(meaning, self.targets.root, (start,), ())
        searches = [_Search(self, self.root)]
        while searches:
            if (needed := searches[-1].advance()) is None:
                searches.pop().problem.is_solved = True
            else:
                searches.append(_Search(self, needed))

    def matches(self) -> Iterator[MatchedSentence]:
        """One for each sentence. Each is checked forwards: its meaning must reduce to the form."""
        seen = set()
        reader = _Reader(self.budget)
        for answer in self.root.answers.values():
            use = answer, (self.root.variables, rename(answer.shared))
            for _ in reader.read(use):
                meaning, tree = reader.resolved(self._wanted)
                sentence = self.matcher.sentence(tree, self.targets.root.term, self.budget)
                if sentence is not None and sentence not in seen and self._is_the_form(meaning):
                    seen.add(sentence)
                    self.budget.left = self._steps
                    yield MatchedSentence(sentence, tree)

    def rules_used(self) -> Iterator[tuple[int, Term]]:
        """The rule and the call at each step of any derivation.

        A packed call may not yet show its lexical class's member, so whole ones are added.
        """
        for match in islice(self.matches(), _MATCHES_TRACED):
            yield from _steps_in(match.tree)
        answers = dict.fromkeys(self.root.answers.values())
        for answer in (found := list(answers)):
            for values, used in answer.derivations:
                yield from _steps_in(("", *values[0][0]))
                found += [other for other in dict.fromkeys(used) if other not in answers]
                answers.update(dict.fromkeys(used))

    def _is_the_form(self, meaning: Term) -> bool:
        return identical(self.matcher.calculus.comparable(meaning), self.targets.root.term)

    def _refusal(self) -> LimitError:
        return LimitError(f"matching the logical form passes the limit of {self._steps:,} steps")


class _Ancestor(NamedTuple):
    predicate: Predicate
    demand: Hashable
    """The term that was being matched when it was unfolded, up to renaming."""
    features: Term
    """The call without the meanings in that term."""
    above: _Ancestor | None


class _Pending(NamedTuple):
    """A literal that is still to be solved."""

    literal: Literal
    tree: Term
    above: _Ancestor | None = None
    has_waited: bool = False
    """Whether the goal was tried just as it is written here, and could not run."""


@dataclass(eq=False)
class _Answer:
    shared: Compound
    """The values of the exports, the literals left over with their trees, and the terms left."""
    literals: Sequence[Literal]
    targets: Sequence[Target]
    derivations: list[tuple[Compound, list[_Answer]]] = field(default_factory=list)
    """For each, the values of all the variables, and the answers that it uses in turn."""


class Subproblem:
    """To match a term against a target, with the literals that can give its variables values."""

    def __init__(
        self, term: Term, target: Target, pending: tuple[_Pending, ...], exports: Compound
    ) -> None:
        self.term = term
        self.target = target
        self.pending = pending
        self.exports = exports
        """The variables that it shares with the rest of the derivation."""
        whole = (term, exports, *[(goal.literal.term, goal.tree) for goal in pending])
        self.variables = tuple(variables(whole))
        self.key = target, variant_key(whole), *[goal.literal.kind for goal in pending]
        self.answers: dict[Hashable, _Answer] = {}
        self.is_solved = False
        self.demanded: Literal | None = None
        """The first constituent that was asked for the target."""


class _Task(NamedTuple):
    term: Term
    target: Target
    is_own: bool = False
    """Whether it is the subproblem's whole term, and so is no new subproblem."""


class _Search(Resolution):
    """Solves one subproblem, and pauses where it needs another."""

    def __init__(self, matching: Matching, problem: Subproblem) -> None:
        super().__init__(matching.budget)
        self.problem = problem
        self._matching = matching
        self._matcher = matching.matcher
        self._calculus = matching.matcher.calculus
        self._tasks: tuple[_Task, ...] = (_Task(problem.term, problem.target, is_own=True),)
        self._postponed: tuple[_Task, ...] = ()
        """Those that wait for an export."""
        self._pending = problem.pending
        self._uses: tuple[tuple[_Answer, Compound], ...] = ()
        self._needed: Subproblem | None = None
        self._events = self.run()

    def advance(self) -> Subproblem | None:
        """Searches on to the next subproblem that must be solved first, or to the end."""
        return self._needed if next(self._events, None) else None

    def save(self) -> Any:
        return self._tasks, self._postponed, self._pending, self._uses

    def restore(self, state: Any) -> None:
        self._tasks, self._postponed, self._pending, self._uses = state

    def step(self) -> Outcome:
        for goal in self._pending:
            if goal.literal.kind not in (Kind.NONTERMINAL, Kind.ENTRY) and not (
                goal.has_waited and identical(self.resolved(goal.literal.term), goal.literal.term)
            ):
                return self._run([goal], may_wait=True)
        if not self._tasks:
            return self._finish()
        task, self._tasks = self._tasks[0], self._tasks[1:]
        head, operands, hole = self._head_normal_form(task.term)
        if hole is None:
            ways = self._matching.targets.decompositions(head, operands, task.target, self)
            return (self._add(pairs) for pairs in ways)
        term = self.resolved(grouped(self._calculus.application, [head, *operands]))
        return self._fill(hole, task._replace(term=term))

    def _add(self, pairs: Iterable[tuple[Term, Target]]) -> bool:
        self._tasks = (*[_Task(*pair) for pair in pairs], *self._tasks)
        return True

    def _fill(self, hole: Var, task: _Task) -> Outcome:
        """Finds a value for the variable that keeps a term from being reduced further."""
        givers = [goal for goal in self._pending if hole in self._variables(goal)]
        if givers and not task.is_own:
            return self._subproblem(task)
        is_whole = task.term is hole
        if not givers:
            if hole in unbound(self.problem.exports, self.bindings):
                self._postponed += (task._replace(is_own=False),)
                return True
            if self._calculus.is_closed:
                self._tasks = (task, *self._tasks)
                return self.unify(hole, UNKNOWN)
            return is_whole and self.unify(hole, task.target.term)
        self._tasks = (task, *self._tasks)
        giver = min(givers, key=lambda goal: goal.literal.kind is not Kind.NONTERMINAL)
        if giver.literal.kind is Kind.NONTERMINAL:
            return self._unfold(giver, task, hole)
        if giver.literal.kind is Kind.ENTRY:
            return self._look_up(giver, hole, task.target)
        if is_whole and giver.literal.kind is not Kind.PREDICATE:
            return self.unify(hole, task.target.term)
        inputs = set(self._variables(giver))
        for goal in self._pending:
            if goal.literal.kind is Kind.NONTERMINAL and inputs.intersection(self._variables(goal)):
                return self._unfold(goal, task, None)
        return self.unify(hole, task.target.term) if is_whole else self._run([giver])

    def _subproblem(self, task: _Task) -> Iterator[Outcome]:
        holes = set(variables(task.term))
        own, others = [], []
        for goal in self._pending:
            if holes.isdisjoint(self._variables(goal)):
                others.append(goal)
            else:
                literal = goal.literal.with_term(self.resolved(goal.literal.term))
                own.append(_Pending(literal, goal.tree))
        rest = [other.term for other in (*self._tasks, *self._postponed)]
        rest += [goal.literal.term for goal in others]
        outside = set(unbound((*self.problem.exports, *rest), self.bindings, self.meter))
        inside = variables((task.term, *[goal.literal.term for goal in own]))
        exports = tuple([variable for variable in inside if variable in outside])
        asked = Subproblem(task.term, task.target, tuple(own), exports)
        problem = self._matching.subproblems.setdefault(asked.key, asked)
        self.spend(len(asked.variables))
        tasks = self._tasks
        if problem is asked:
            self._needed = problem
            yield Event.PAUSED
        # One that is still being solved has come round to itself without saying anything new.
        for answer in problem.answers.values() if problem.is_solved else ():
            values, leftovers, terms = shared = rename(answer.shared)
            left = zip(answer.literals, leftovers, strict=True)
            self._pending = (*others, *[_Pending(x.with_term(term), t) for x, (term, t) in left])
            self._tasks = (*map(_Task, terms, answer.targets), *tasks)
            self._uses += ((answer, (asked.variables, shared)),)
            yield self.unify(exports, values)

    def _unfold(self, goal: _Pending, task: _Task | None, hole: Var | None) -> Outcome:
        call = goal.literal.with_term(self.resolved(goal.literal.term))
        if task and not self.problem.demanded:
            self.problem.demanded = call
        above = None
        if call.predicate in self._matcher.program.definitions.recursive:
            meanings = (
                variables(task.term) if task else set(variables(call.term)) - self._seen(goal)
            )
            features = substitute(call.term, dict.fromkeys(meanings, UNKNOWN))
            demand = task and variant_key(task.term)
            above = _Ancestor(call.predicate, demand, features, goal.above)
            if (outcome := self._on_recursion(goal, above)) is not True:
                return outcome
        others = tuple([other for other in self._pending if other is not goal])
        numbers = self._matcher.candidates(call, hole, self._matching.targets)
        return (self._apply(number, call, goal.tree, above, others) for number in numbers)

    def _apply(
        self,
        number: int,
        call: Literal,
        tree: Any,
        above: _Ancestor | None,
        others: tuple[_Pending, ...],
    ) -> bool:
        self.spend(2)
        body = self._matcher.program.definitions.unfold(number, call.term, self.bindings)
        if body is None:
            return False
        parts: list[Term] = []
        added = []
        for literal in body:
            if literal.kind in TERMINALS:
                parts.append((literal.kind.value, literal.term))
            else:
                added.append(_Pending(literal, Var(), above))
                parts += [added[-1].tree] * literal.has_words
        self.bindings[tree] = (number, call.term, *parts)
        self._pending = (*added, *others)
        return True

    def _on_recursion(self, goal: _Pending, own: _Ancestor) -> Outcome:
        """No constituent recurs inside itself with the same features and the same meaning."""
        namesakes = []
        ancestor: _Ancestor | None = own
        while ancestor:
            namesakes += [ancestor] * (ancestor.predicate == own.predicate)
            ancestor = ancestor.above
        # A recursion that adds to the meaning cannot add more than the target holds.
        if len(namesakes) > self.problem.target.size + limits.IDLE_RECURSION:
            return False
        calls = [self.resolved(other.features) for other in namesakes if other.demand == own.demand]
        if len(calls) == 1:
            return True
        # The sisters decide whether the features differ, as an auxiliary does for its verb.
        features = set(variables(tuple(calls)))
        finite = self._matcher.program.definitions.finite
        wanted = set(unbound(tuple([task.term for task in self._tasks]), self.bindings))
        for sister in self._pending:
            if sister.literal.kind is Kind.NONTERMINAL and sister.literal.predicate in finite:
                own_variables = self._variables(sister)
                if features.intersection(own_variables) and wanted.isdisjoint(own_variables):
                    return self._unfold(sister, None, None)
        seen = {variable: id(variable) for variable in self._seen(goal)}
        return len({variant_key(substitute(call, seen)) for call in calls}) == len(calls)

    def _seen(self, goal: _Pending) -> set[Var]:
        """The variables that something else than the goal may yet bind."""
        others = [other.literal.term for other in self._pending if other is not goal]
        return set(unbound((*self.problem.exports, *others), self.bindings, self.meter))

    def _look_up(self, goal: _Pending, hole: Var, target: Target) -> Outcome:
        entry = self.resolved(goal.literal.term)
        lexicon = self._matcher.program.lexicon
        name = target.head_name(self._calculus) if entry[1] is hole else None
        rows = lexicon.solutions(entry if name is None else (entry[0], name, *entry[2:]))
        self._pending = tuple([other for other in self._pending if other is not goal])
        return self.unifying(entry, rows)

    def _run(self, goals: Sequence[_Pending], *, may_wait: bool = False) -> Outcome:
        """Hands goals in braces to the solver."""
        literals = [goal.literal.with_term(self.resolved(goal.literal.term)) for goal in goals]
        wanted = tuple(variables(tuple([literal.term for literal in literals])))
        others = [other for other in self._pending if all(other is not goal for goal in goals)]
        solver = Solver(self._matcher.program, wanted * may_wait, may_wait, within=self.budget)
        try:
            solutions = list(solver.solutions(literals, wanted))
        except Deferred:
            self._pending = (*others, _Pending(literals[0], goals[0].tree, has_waited=True))
            return True

        def taken(values: Compound, waiting: Sequence[Literal]) -> bool:
            self._pending = (*others, *[_Pending(x, Var(), has_waited=True) for x in waiting])
            return self.unify(wanted, values)

        return (taken(*solution) for solution in solutions)

    def _finish(self) -> Outcome:
        """Solves the literals that add nothing to the meaning, unless the caller has a say."""
        terms = tuple([task.term for task in self._postponed])
        literals = [x.literal.with_term(self.resolved(x.literal.term)) for x in self._pending]
        kept, _ = linked_to(unbound((*self.problem.exports, *terms), self.bindings), literals)
        idle = [
            x for x, literal in zip(self._pending, literals, strict=True) if literal not in kept
        ]
        for goal in idle:
            if goal.literal.kind is Kind.NONTERMINAL:
                return self._unfold(goal, None, None)
        if idle:
            return self._run(idle)
        leftovers = tuple([(goal.literal.term, goal.tree) for goal in self._pending])
        shared = self.resolved((self.problem.exports, leftovers, terms))
        targets = [task.target for task in self._postponed]
        key = variant_key(shared), *targets, *[literal.kind for literal in literals]
        answer = self.problem.answers.setdefault(key, _Answer(shared, literals, targets))
        values = self.resolved(((self.problem.variables, shared), *[use for _, use in self._uses]))
        answer.derivations.append((values, [used for used, _ in self._uses]))
        return False

    def _variables(self, goal: _Pending) -> Sequence[Var]:
        return unbound(goal.literal.term, self.bindings, self.meter)

    def is_flexible(self, term: Term, name: Term) -> bool:
        head, operands, hole = self._head_normal_form(term)
        return hole is not None or (not operands and type(head) is tuple and head[0] == name)

    def _head_normal_form(self, term: Any) -> tuple[Any, list[Term], Var | None]:
        """The head, its operands, and the variable that keeps the head from being known."""
        calculus, bindings = self._calculus, self.bindings
        operands: list[Term] = []
        while type(term := dereference(term, bindings)) is tuple:
            if type(term[0]) is Var:
                if type(name := dereference(term[0], bindings)) is Var:
                    return term, operands[::-1], name
                term = (name, *term[1:])
            if calculus.is_application(term):
                operands.append(term[2])
                term = term[1]
                continue
            if len(term) > 2 and type(term[1]) is Var:
                term = (term[0], dereference(term[1], bindings), *term[2:])
            if not (operands and calculus.is_abstraction(term)):
                break
            body = dereference(term[2], bindings)
            if type(body) is Var and body is not term[1] and body in self._may_hold(term[1]):
                return term, operands[::-1], body
            self.spend(1)
            term = self.substituted(body, term[1], operands.pop())
        return term, operands[::-1], term if type(term) is Var else None

    def _may_hold(self, bound: Term) -> set[Var]:
        """The holes that a DCG may fill with a bound variable, as in `s(lam(X,B)) --> vp(X,B)`."""
        if self._calculus.is_closed:
            return set()
        found = [self._variables(goal) for goal in self._pending]
        holes = {hole for some in found for hole in some}
        return holes if bound in holes else set()

    def substituted(self, term: Term, bound: Term, value: Term) -> Term:
        """The value is closed, so nothing is captured. Around a hole, the substitution waits."""
        calculus, holes = self._calculus, self._may_hold(bound)
        built: list[Any] = []
        pending: Iterator[Any] = iter((self.resolved(term),))
        above: list[tuple[list[Any], Iterator[Any]]] = []
        while True:
            for part in pending:
                if type(part) is Var:
                    if part is bound:
                        part = value
                    elif part in holes:
                        part = (calculus.application, (calculus.abstraction, bound, part), value)
                elif type(part) is tuple:
                    is_binder = calculus.is_binder(part)
                    if not is_binder and is_variable(part) and part == bound:
                        part = value
                    elif not is_binder or part[1] != bound:
                        above.append((built, pending))
                        built, pending = list(part[: 1 + is_binder]), iter(part[1 + is_binder :])
                        break
                built.append(part)
            else:
                if not above:
                    result: Term = built[0]
                    return result
                finished = tuple(built)
                built, pending = above.pop()
                built.append(finished)


class _Reader(Resolution):
    """Takes the derivations out of packed answers, one at a time."""

    _todo: Any

    def read(self, use: tuple[_Answer, Compound]) -> Iterator[Event]:
        self.undo(0)
        self._todo = use, None
        return self.run()

    def save(self) -> Any:
        return self._todo

    def restore(self, state: Any) -> None:
        self._todo = state

    def step(self) -> Outcome:
        if self._todo is None:
            return Event.SOLVED
        (answer, term), self._todo = self._todo
        return (self._take(term, *derivation) for derivation in answer.derivations)

    def _take(self, term: Term, values: Compound, used: Sequence[_Answer]) -> bool:
        own, *terms = rename(values)
        for use in reversed(list(zip(used, terms, strict=True))):
            self._todo = use, self._todo
        return self.unify(term, own)
