"""Ranks clauses by how they figure in failing and in passing examples.

This is spectrum-based fault localisation (Raselimo and Fischer, SLE 2019), with the Ochiai score.
A failing example has no derivation to trace, so it implicates clauses by degrees: by its words, by
where generating its logical form fails, and by how far the parse of its sentence gets.
"""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from functools import partial
from itertools import islice
from math import sqrt

from lrgen.compiler.tables.compiler import spacing_of
from lrgen.compiler.tables.model import Spacing
from lrgen.diagnostics.examples.comparison import Outcome, letters, words_in
from lrgen.diagnostics.examples.naming import Naming
from lrgen.diagnostics.explaining.clauses import clauses_used
from lrgen.diagnostics.places import clause_at
from lrgen.diagnostics.variables import variables_of
from lrgen.engine.definitions import callee
from lrgen.engine.rules import TERMINALS, Kind, Predicate, Rule
from lrgen.engine.solver import lowered_goal_steps
from lrgen.parser import Parser
from lrgen.pipeline import Compilation
from lrgen.support import limits
from lrgen.support.cancellation import Budget, OutOfSteps
from lrgen.support.errors import LrgenError
from lrgen.support.lazy import Lazy
from lrgen.support.spelling import near_names, slip_for
from lrgen.syntax import Clause
from lrgen.terms import String, Term, Var, functor, subterm_at, subterms, variables

STUDIED = 20
"""How many failing examples count. Ten times as many passing ones do."""

_MAY_TAKE_PART = 0.2
_SAYS_A_PART = 0.2
_IN_A_DERIVATION = 0.3
_IN_THE_PARSE = 0.3
_AT_THE_FAILURE = 0.4
_SAYS_A_SLIP = 0.6
_STEPS_A_PARSE = 10_000
_STEPS_A_TRACE = 20_000
_NEAR_NAMES = 3
_LARGE_GRAMMAR = 100
_SMALL_TABLE = 32
_WITH_A_SINGLETON = 3
"""The factor for a clause with a variable that occurs once, as most mistyped clauses have."""
_WITH_A_STRAY = 2


Usable = dict[Predicate, list[tuple[Rule, Clause]]]


class Spectrum:
    """The clauses that the examples exercise, for a grammar in which some of them fail."""

    def __init__(self, compilation: Compilation, outcomes: Sequence[Outcome]) -> None:
        self._compilation = compilation
        self._normal = compilation.normal
        self._outcomes = outcomes
        self._parsing_budget = Budget(3 * _STEPS_A_PARSE)
        self._tracing_budget = Budget(4 * _STEPS_A_TRACE)
        self._derivations: dict[Outcome, list[Clause]] = {}
        self._usable: dict[Outcome, Usable] = {}
        self._slices: dict[Outcome, list[Clause]] = {}
        self._oddities: dict[Clause, float] = {}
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
            * self._oddity(clause)
            for clause, degree in involved.items()
        }
        return dict(sorted(scores.items(), key=lambda pair: (-pair[1], pair[0].start)))

    def involvement(self, outcome: Outcome) -> Counter[Clause]:
        """How far each clause figures in a failing example, from 0 to about 1."""
        if outcome not in self._involvements:
            names = set(self.names(outcome))
            possible, slips = self.slice(outcome), _slips_said(outcome) | self._slips_for(names)
            evidence = [
                (_MAY_TAKE_PART, possible),
                (_SAYS_A_PART, [c for c in possible if not names.isdisjoint(c.constants)]),
                (_SAYS_A_SLIP, [c for c in possible if not slips.isdisjoint(c.constants)]),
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
            reached = list(usable) if self._makes_rules else reached
            for predicate in reached:
                calls = (call for rule, _ in usable.get(predicate, ()) for call in _callees(rule))
                reached += [call for call in dict.fromkeys(calls) if call not in reached]
            clauses = (clause for predicate in reached for _, clause in usable.get(predicate, ()))
            self._slices[outcome] = list(dict.fromkeys(clauses))
        return self._slices[outcome]

    def usable(self, outcome: Outcome) -> Usable:
        """The rules, in reach or not, that need no words but the example's, give or take a slip."""
        if outcome not in self._usable:
            if self._makes_rules:
                usable = self._usable[outcome] = {}
                for rule, clauses in self.rules:
                    usable.setdefault(rule.head.predicate, []).extend((rule, c) for c in clauses)
            else:
                self._usable[outcome] = self._productive(list(self._fitting(outcome)))
        return self._usable[outcome]

    def _fitting(self, outcome: Outcome) -> Iterator[tuple[Rule, Clause]]:
        sentence = " ".join(outcome.example.sentences)
        text, words = letters(sentence), set(map(letters, words_in(sentence)))
        names = set(self.names(outcome))
        slips = self._slips_for(names)
        for name in {*names, *words_in(sentence)}.difference(self.constants):
            slips.update(islice(near_names(name, self.constants), _NEAR_NAMES))
        derived = set(self._generating(outcome))

        def is_said(word: str) -> bool:
            if self._spells_characters:
                return letters(word) in text
            return words.issuperset(map(letters, words_in(word)))

        def fits(rule: Rule, clause: Clause, is_entry: bool) -> bool:
            if clause in derived or not slips.isdisjoint(clause.constants):
                return True
            # A rule may run away or raise an error whatever its words.
            if outcome.found.lf is None and self._oddity(clause) > 1:
                return True
            meaning = self._functor_of(rule, is_entry)
            if not names.isdisjoint(clause.constants[1:] if meaning is None else [meaning]):
                return True
            if is_entry:
                return any(map(is_said, filter(None, map(_spelling, clause.constants[1:]))))
            # A computed meaning can have other functors, but a large slice makes trials slow.
            if meaning is not None and len(self.rules) > _LARGE_GRAMMAR:
                return False
            terminals = (_spelling(part.term) for part in rule.body if part.kind in TERMINALS)
            return not sentence or all(map(is_said, terminals))

        for rule, clauses in self.rules:
            is_entry = len(clauses) > (1 if rule.head.has_words else _SMALL_TABLE)
            yield from ((rule, clause) for clause in clauses if fits(rule, clause, is_entry))

    def _slips_for(self, names: Set[str]) -> set[str]:
        """The functors that are written just once, and are nearly one of a logical form's names."""
        return {name for name in self._lone_functors if name not in names and slip_for(name, names)}

    @Lazy
    def _lone_functors(self) -> list[str]:
        heads = (rule.head for rule, clauses in self.rules if len(clauses) == 1)
        functors = {_spelling(functor(self._normal.flow.core_of(head) or "")[0]) for head in heads}
        clauses = self._compilation.program.clauses
        counts = Counter(name for clause in clauses for name in clause.constants)
        return [name for name in functors if counts[name] == 1]

    def _functor_of(self, rule: Rule, is_entry: bool) -> str | None:
        """The name that a phrase rule gives its meaning, if it has one and is no lambda term."""
        if is_entry or not rule.head.has_words or self._compilation.program.notation.calculus:
            return None
        core = self._normal.flow.core_of(rule.head)
        return _spelling(core[0]) or None if type(core) is tuple else None

    def _productive(self, todo: Sequence[tuple[Rule, Clause]]) -> Usable:
        usable: Usable = {}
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

    def names(self, outcome: Outcome) -> dict[str, None]:
        """The atoms and strings of an example's logical form, with the defaults of its records."""
        lf = self._compilation.program.notation.read_lf(outcome.example.lf)
        return dict.fromkeys(filter(None, (_spelling(functor(part)[0]) for part in subterms(lf))))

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
    def naming(self) -> Naming:
        return Naming([rule for rule, _ in self.rules])

    @Lazy
    def _makes_rules(self) -> bool:
        """True of a small grammar with rules that are made from others. Any clause may matter."""
        grammar = self._normal.grammar
        expands = any(predicate.name == "term_expansion" for predicate in grammar.definitions)
        is_small = len(grammar.program.clauses) <= _LARGE_GRAMMAR
        return is_small and (expands or bool(grammar.made_clauses))

    @Lazy
    def _spells_characters(self) -> bool:
        return spacing_of(self._normal) is not Spacing.WORDS

    @Lazy
    def _written(self) -> set[Predicate]:
        return {rule.head.predicate for rule, _ in self.rules}

    @Lazy
    def _passing(self) -> Counter[Clause]:
        passed = (outcome for outcome in self._outcomes if not outcome.found.has_failed)
        return Counter(
            clause
            for outcome in islice(passed, 10 * STUDIED)
            for clause in self._generating(outcome)
        )

    def _generating(self, outcome: Outcome) -> list[Clause]:
        """The clauses that derive the sentences which the logical form does have."""
        found = outcome.found
        if found.lf is None or not found.sentences:
            return []
        if outcome not in self._derivations:
            # The sound rules need few steps, and the other one has had its share.
            steps = limits.FEWEST_GOAL_STEPS if found.has_run_away else limits.GOAL_STEPS
            used: list[Clause] = []
            trace = partial(used.extend, clauses_used(self._compilation, [found.lf]))
            with lowered_goal_steps(steps), suppress(OutOfSteps):
                self._tracing_budget.run(_STEPS_A_TRACE, trace)
            self._derivations[outcome] = list(dict.fromkeys(used))
        return self._derivations[outcome]

    def _at_the_failure(self, outcome: Outcome) -> Iterator[Clause]:
        """The clauses that the deepest failure names, and those for the subterm at fault."""
        lf, cause = outcome.found.lf, outcome.found.cause
        if lf is None and outcome.found.has_run_away:
            # It may be any rule, whatever its words.
            yield from (clauses[0] for _, clauses in self.rules if self._oddity(clauses[0]) > 1)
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

    def _oddity(self, clause: Clause) -> float:
        if clause not in self._oddities:
            rules = self._normal.grammar.translate(clause).rules
            if singletons_in(clause, rules):
                self._oddities[clause] = _WITH_A_SINGLETON
            else:
                has_strays = any(map(self.naming.has_strays, rules))
                self._oddities[clause] = _WITH_A_STRAY if has_strays else 1
        return self._oddities[clause]

    def _is_own(self, clause: Clause) -> bool:
        return clause.source in self._compilation.program.sources


def singletons_in(clause: Clause, rules: Sequence[Rule]) -> set[str]:
    """The variables that occur once in the clause, or once in a branch and not in its head."""
    found = set(variables_of(clause.shape).singletons)
    for rule in rules if len(rules) > 1 and len({r.head.predicate for r in rules}) == 1 else ():
        parts = (part for literal in rule.body for part in subterms(literal.term))
        counts = Counter(part for part in parts if type(part) is Var and part.name[0] != "_")
        outer = variables(rule.head.term)
        found.update(part.name for part in counts if counts[part] == 1 and part not in outer)
    return found


def _slips_said(outcome: Outcome) -> set[str]:
    """The words that were said in place of an expected one, and are nearly the same."""
    said = dict.fromkeys(words_in(" ".join(outcome.found.sentences)))
    expected = dict.fromkeys(words_in(" ".join(outcome.found.missing)))
    unsaid = [word for word in expected if word not in said]
    return {word for word in said if word not in expected and slip_for(word, unsaid)}


def _callees(rule: Rule) -> Iterator[Predicate]:
    return filter(None, map(callee, rule.body))


def _spelling(term: Term) -> str:
    return term.text if type(term) is String else term if type(term) is str else ""
