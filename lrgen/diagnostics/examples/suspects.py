"""Ranks clauses by how they figure in failing and in passing examples.

This is spectrum-based fault localisation (Raselimo and Fischer, SLE 2019), with the Ochiai score.
A failing example has no derivation to trace, so it implicates clauses by degrees: by its words, by
where generating its logical form fails, and by how far the parse of its sentence gets.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from math import sqrt

from lrgen.diagnostics.examples.comparison import Outcome, letters, words_in
from lrgen.diagnostics.explaining.clauses import ClauseFinder
from lrgen.diagnostics.places import clause_at
from lrgen.diagnostics.variables import variables_of
from lrgen.engine.definitions import callee
from lrgen.engine.rules import TERMINALS, Kind, Predicate, Rule
from lrgen.generator.forest import used_answers
from lrgen.parser import Parser
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import Budget, OutOfSteps
from lrgen.support.errors import LrgenError
from lrgen.support.lazy import Lazy
from lrgen.support.spelling import near_names
from lrgen.syntax import Clause
from lrgen.terms import String, Term, functor, subterm_at

STUDIED = 20
"""How many failing examples count. Ten times as many passing ones do."""

_MAY_TAKE_PART = 0.2
_SAYS_A_PART = 0.2
_IN_A_DERIVATION = 0.3
_IN_THE_PARSE = 0.3
_AT_THE_FAILURE = 0.4
_STEPS_A_PARSE = 10_000
_SMALL_TABLE = 32
_WITH_A_SINGLETON = 3
"""The factor for a clause with a variable that occurs once, as most mistyped clauses have."""


class Spectrum:
    """The clauses that the examples exercise, for a grammar in which some of them fail."""

    def __init__(self, compilation: Compilation, outcomes: Sequence[Outcome]) -> None:
        self._compilation = compilation
        self._normal = compilation.normal
        self._outcomes = outcomes
        self._parsing_budget = Budget(3 * _STEPS_A_PARSE)
        self._slices: dict[Outcome, list[Clause]] = {}
        self._involvements: dict[Outcome, Counter[Clause]] = {}

    def scores(self, failing: Sequence[Outcome]) -> dict[Clause, float]:
        """The clauses that may be at fault, likeliest first."""
        failing = failing[:STUDIED]
        involved: Counter[Clause] = Counter()
        for outcome in failing:
            involved.update(self.involvement(outcome))
        scores = {
            clause: degree
            / sqrt(len(failing) * (degree + self._passing[clause]))
            * (_WITH_A_SINGLETON if variables_of(clause.shape).singletons else 1)
            for clause, degree in involved.items()
        }
        return dict(sorted(scores.items(), key=lambda pair: (-pair[1], pair[0].start)))

    def involvement(self, outcome: Outcome) -> Counter[Clause]:
        """How far each clause figures in a failing example, from 0 to about 1."""
        if outcome not in self._involvements:
            names = set(words_in(outcome.example.lf))
            possible = self.slice(outcome)
            evidence = [
                (_MAY_TAKE_PART, possible),
                (_SAYS_A_PART, [c for c in possible if not names.isdisjoint(c.constants)]),
                (_IN_A_DERIVATION, self._generating(outcome)),
                (_IN_THE_PARSE, self._parsing(outcome)),
                (_AT_THE_FAILURE, self._at_the_failure(outcome)),
            ]
            degrees = self._involvements[outcome] = Counter()
            for degree, clauses in evidence:
                degrees.update(dict.fromkeys(filter(self._is_own, clauses), degree))
        return self._involvements[outcome]

    def slice(self, outcome: Outcome) -> list[Clause]:
        """The clauses in reach that could take part in an example, going by its words alone."""
        if outcome not in self._slices:
            usable = self.usable(outcome)
            start = self._normal.grammar.start
            called = {call for rule, _ in self.rules for call in _callees(rule)}
            closures = sorted(self._normal.reached - called)
            reached = [start.goal.predicate, *closures] if start else []
            for predicate in reached:
                calls = (call for rule, _ in usable.get(predicate, ()) for call in _callees(rule))
                reached += [call for call in dict.fromkeys(calls) if call not in reached]
            clauses = (clause for predicate in reached for _, clause in usable.get(predicate, ()))
            self._slices[outcome] = list(dict.fromkeys(clauses))
        return self._slices[outcome]

    def usable(self, outcome: Outcome) -> dict[Predicate, list[tuple[Rule, Clause]]]:
        """The rules, in reach or not, that need no words but the example's, give or take a slip."""
        sentence = " ".join(outcome.example.sentences)
        text, names = letters(sentence), set(words_in(outcome.example.lf))
        near = set(names)
        for name in {*names, *words_in(sentence)}.difference(self.constants):
            near.update(near_names(name, self.constants))
        derived = set(self._generating(outcome))

        def fits(rule: Rule, clause: Clause, is_entry: bool) -> bool:
            if clause in derived or not near.isdisjoint(clause.constants):
                return True
            if is_entry:
                spellings = (_spelling(constant) for constant in clause.constants[1:])
                return any(letters(word) in text for word in spellings if word)
            words = (_spelling(part.term) for part in rule.body if part.kind in TERMINALS)
            return not sentence or all(letters(word) in text for word in words)

        todo = [
            (rule, clause)
            for rule, clauses in self.rules
            for clause in clauses
            if fits(
                rule, clause, is_entry=len(clauses) > (1 if rule.head.has_words else _SMALL_TABLE)
            )
        ]
        usable: dict[Predicate, list[tuple[Rule, Clause]]] = {}
        while True:
            waiting = []
            for rule, clause in todo:
                phrases = (part.predicate for part in rule.body if part.kind is Kind.NONTERMINAL)
                # What the library defines, or a closure calls, may derive anything.
                if all(phrase in usable or phrase not in self._written for phrase in phrases):
                    usable.setdefault(rule.head.predicate, []).append((rule, clause))
                else:
                    waiting.append((rule, clause))
            if len(waiting) == len(todo):
                return usable
            todo = waiting

    @Lazy
    def constants(self) -> dict[str, None]:
        """The grammar's names and words, in file order."""
        clauses = self._compilation.program.clauses
        spellings = (_spelling(constant) for clause in clauses for constant in clause.constants)
        return dict.fromkeys(filter(None, spellings))

    @Lazy
    def rules(self) -> list[tuple[Rule, Sequence[Clause]]]:
        """As they are written, each with the clauses that it stands for."""
        grammar, entries = self._normal.grammar, self._normal.class_entries
        members = {clause for entry in entries.values() for clause in entry.clauses.values()}
        rules: list[tuple[Rule, Sequence[Clause]]] = []
        for clause in grammar.program.clauses:
            if clause in entries or clause not in members:
                alike = list(entries[clause].clauses.values()) if clause in entries else [clause]
                rules += [(rule, alike) for rule in grammar.translate(clause).rules]
        return rules

    @Lazy
    def _written(self) -> set[Predicate]:
        return {rule.head.predicate for rule, _ in self.rules}

    @Lazy
    def _passing(self) -> Counter[Clause]:
        passed = (outcome for outcome in self._outcomes if not outcome.found.has_failed)
        return Counter(
            clause
            for outcome in islice(passed, 10 * STUDIED)
            for clause in set(self._generating(outcome))
        )

    @Lazy
    def _finder(self) -> ClauseFinder:
        return ClauseFinder(self._normal, self._compilation.generator.runtime)

    def _generating(self, outcome: Outcome) -> Iterator[Clause]:
        """The clauses that derive the sentences which the logical form does have."""
        if outcome.found.lf is not None and outcome.found.sentences:
            forest = self._compilation.generator.forest(outcome.found.lf)
            for node, answer in used_answers(forest.root):
                for edge in node.action.edges[answer]:
                    yield from self._finder.clauses(node, edge)

    def _at_the_failure(self, outcome: Outcome) -> Iterator[Clause]:
        """The clauses that the deepest failure names, and those for the subterm at fault."""
        lf, cause = outcome.found.lf, outcome.found.cause
        if lf is None or cause is None:
            return
        program = self._compilation.program
        yield from filter(None, (clause_at(program, place.span) for place in cause.places))
        name = functor(subterm_at(lf, cause.path) or lf)[0]
        names = {name} if name in self.constants else set(near_names(str(name), self.constants))
        yield from (c for c in self.slice(outcome) if not names.isdisjoint(c.constants))

    def _parsing(self, outcome: Outcome) -> Iterator[Clause]:
        """The clauses in the parse of the expected sentence, or where that parse gets stuck."""
        numbers: set[int] = set()
        # Running out of steps loses this evidence, and no more.
        with suppress(LrgenError, OutOfSteps):
            for sentence in outcome.found.missing[:1]:
                parse = partial(self._parser.rules_in, sentence)
                numbers = self._parsing_budget.run(_STEPS_A_PARSE, parse)[0]
        rules, possible = self._normal.definitions.rules, set(self.slice(outcome))
        clauses = (clause for n in sorted(numbers) for clause in self._normal.clauses_of(rules[n]))
        return (clause for clause in clauses if clause in possible)

    @Lazy
    def _parser(self) -> Parser:
        return Parser(self._normal)

    def _is_own(self, clause: Clause) -> bool:
        return clause.source in self._compilation.program.sources


def _callees(rule: Rule) -> Iterator[Predicate]:
    return filter(None, map(callee, rule.body))


def _spelling(term: Term) -> str:
    return term.text if type(term) is String else term if type(term) is str else ""
