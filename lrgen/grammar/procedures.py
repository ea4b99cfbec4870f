"""The helper predicates that only make sense in Prolog's order, and the clauses to run them by."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from lrgen.engine.builtins import BUILTINS, Trait
from lrgen.engine.prolog import WAITING
from lrgen.engine.prolog.database import Database, Indicator, in_library
from lrgen.engine.prolog.dcg import conjunction, conjuncts, unqualified, with_arguments
from lrgen.engine.prolog.predicates import is_debugging_output
from lrgen.engine.rules import Predicate
from lrgen.grammar import refusals
from lrgen.grammar.bodies import as_arithmetic
from lrgen.grammar.calls import (
    GLOBAL_VARIABLES,
    IN_PROLOGS_ORDER,
    Impurity,
    is_call,
    parts_in,
    predicate_of,
    takes_goals,
)
from lrgen.grammar.clause_parts import Part
from lrgen.grammar.library import COMMON
from lrgen.grammar.modes import DryRun
from lrgen.grammar.translation import body_of, head_literal, nonterminal_term
from lrgen.grammar.word_lists import WordListClause
from lrgen.support.cancellation import checkpoint
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.syntax import Clause
from lrgen.syntax.prolog.directives import SetDoubleQuotes, requests
from lrgen.terms import Term, Var, arguments, functor, subterms, variables
from lrgen.terms.control import BRACES, CONDITIONALS, DISJUNCTIONS, NECKS, NEGATION

if TYPE_CHECKING:
    from lrgen.grammar.model import Grammar

_HIDDEN_CUTS = (Predicate("once", 1, False), Predicate("ignore", 1, False))
_SEEING_VARIABLES = (Predicate("var", 1, False), Predicate("copy_term", 2, False))
_OPERATIONS = frozenset((name, 2) for name in ("+", "-", "*", "/"))
_PURE_CONTROL = ("call", "not", "forall", "freeze", "when", "phrase", "$characters")


class Procedures:
    """Each answer is worked out on demand, so that a pure grammar pays next to nothing."""

    def __init__(self, grammar: "Grammar") -> None:
        self._grammar = grammar
        self._parts: dict[Predicate, list[tuple[Clause, Part]]] = {}
        self._impurities: dict[Predicate, Impurity] = {}

    @cached_property
    def dry_run(self) -> DryRun | None:
        """Of the start goal, given the words and no meaning."""
        if (start := self._grammar.start) is None:
            return None
        return DryRun(self._grammar, start.goal.term, start.goal.predicate, (), True)

    def parts_in(self, body: Part) -> Iterator[Part]:
        return parts_in(body, own=self._grammar.definitions)

    def parts_of(self, predicate: Predicate) -> list[tuple[Clause, Part]]:
        """The parts of its bodies. Of clauses that make the same calls, one stands for all."""
        if predicate not in self._parts:
            checkpoint()
            found: list[tuple[Clause, Part]] = []
            for family in self._grammar.definitions.get(predicate, ()):
                for clause in family.clauses:
                    body = body_of(clause.term)
                    parts = list(self.parts_in(body)) if body else []
                    found += [(clause, part) for part in parts]
                    if not any(map(takes_goals, parts)):
                        break
            self._parts[predicate] = found
        return self._parts[predicate]

    def reached(self, roots: Iterable[Predicate]) -> list[Predicate]:
        """The roots and all that they call, as they are written."""
        found = dict.fromkeys(roots)
        todo = list(found)
        for predicate in todo:
            calls = (self.called_by(part) for _, part in self.parts_of(predicate) if is_call(part))
            todo += (new := [called for called in dict.fromkeys(calls) if called not in found])
            found |= dict.fromkeys(new)
        return todo

    def called_by(self, call: Part) -> Predicate:
        """A goal may call a nonterminal, by giving it its two word lists."""
        predicate, defined = predicate_of(call), self._grammar.defined
        if predicate in defined or predicate[:2] in BUILTINS or not call.is_goal:
            return predicate
        nonterminal = Predicate(predicate.name, predicate.arity - 2, True)
        return nonterminal if nonterminal in defined else predicate

    def evaluates_a_constituent(self, clause: Clause, goal: Part) -> bool:
        """As in `sum(Tree), { Value is Tree }`, where no equation gives the tree back."""
        if functor(goal.term) != ("is", 2) or type(tree := arguments(goal.term)[1]) is not Var:
            return False
        parts = self.parts_in(body_of(clause.term) or goal)
        calls = (part for part in parts if is_call(part) and not part.is_goal)
        return self._builds_expressions(
            predicate_of(call) for call in calls if tree in variables(call.term)
        )

    def _builds_expressions(self, roots: Iterable[Predicate]) -> bool:
        """Whether they or their callees hold a term such as `A + B` without evaluating it."""
        for predicate in self.reached(roots):
            families = self._grammar.definitions.get(predicate, ())
            heads = (head_literal(family.clauses[0].term) for family in families)
            terms = [head.term for head in heads if head]
            for _, part in self.parts_of(predicate):
                builtin = BUILTINS.get(functor(part.term)) if part.is_goal else None
                if is_call(part) and not (builtin and builtin.traits & Trait.NUMERIC):
                    terms.append(part.term)
            if any(functor(part) in _OPERATIONS for term in terms for part in subterms(term)):
                return True
        return False

    def impurity_of_goal(self, goal: Part) -> Impurity:
        found = Impurity.NONE
        if functor(goal.term) in BUILTINS and predicate_of(goal) not in self._grammar.definitions:
            return found
        for part in self.parts_in(goal):
            found |= self._own_impurity(part)
            if is_call(part):
                found |= self.impurity(self.called_by(part))
        return found

    def impurity(self, predicate: Predicate) -> Impurity:
        if predicate not in self._impurities:
            found = Impurity.NONE
            for called in self.reached([predicate]):
                for _, part in self.parts_of(called):
                    found |= self._own_impurity(part)
            self._impurities[predicate] = found
        return self._impurities[predicate]

    def _own_impurity(self, part: Part) -> Impurity:
        if part.term == "!":
            return Impurity.CUT
        if not part.is_goal or not is_call(part):
            return Impurity.NONE
        predicate = self.called_by(part)
        if predicate.is_nonterminal:
            return Impurity.NO_PURE_READING
        if predicate in self._grammar.definitions:
            return Impurity.NONE
        if predicate in GLOBAL_VARIABLES:
            return Impurity.GLOBAL_VARIABLE
        if predicate in IN_PROLOGS_ORDER:
            return Impurity.CUT if predicate in _HIDDEN_CUTS else Impurity.NO_PURE_READING
        return Impurity.SEES_VARIABLES if predicate in _SEEING_VARIABLES else Impurity.NONE

    def problems(self, parts: Iterable[tuple[Clause, Part]]) -> Iterator[Diagnostic]:
        """What the translation would say of these calls, had they a pure reading to translate."""
        defined = self._grammar.defined
        for clause, part in parts:
            if not is_call(part) or (called := self.called_by(part)) in defined:
                continue
            span = clause.span_at(part.path)
            if called.name in _PURE_CONTROL or called.name == refusals.WORD_LIST_MARK:
                continue
            if called.is_nonterminal:
                yield Diagnostic(
                    "undefined-nonterminal", Severity.ERROR, span, f"{called} has no rules."
                )
            elif is_debugging_output(part.term, {}):
                yield Diagnostic("unsupported-goal", Severity.HINT, span, refusals.output(called))
            elif not (
                called in IN_PROLOGS_ORDER or called[:2] in BUILTINS or as_arithmetic(part.term)
            ):
                message = refusals.unknown_goal(called, defined)
                yield Diagnostic("unsupported-goal", Severity.ERROR, span, message)

    def database(self, goals: Iterable[Term]) -> Database:
        """The clauses of every predicate whose name the goals, or those clauses, mention."""
        clauses: dict[Indicator, list[Term]] = {}
        unnamed = dict(self._by_name)
        todo = list(goals)
        for term in todo:
            checkpoint()
            for name, _ in map(functor, subterms(term)):
                for predicate in unnamed.pop(name, ()):
                    arity = predicate.arity + 2 * predicate.is_nonterminal
                    terms = list(self._runnable(predicate))
                    clauses.setdefault((name, arity), []).extend(terms)
                    todo += terms
        directives = self._grammar.program.directives
        flags = (request for directive in directives for request in requests(directive.term))
        return Database(clauses, SetDoubleQuotes("chars") in flags)

    @cached_property
    def _by_name(self) -> dict[Term, list[Predicate]]:
        grammar = self._grammar
        by_name: dict[Term, list[Predicate]] = {}
        for predicate in sorted(grammar.defined):
            indicator = predicate.name, predicate.arity + 2 * predicate.is_nonterminal
            if not (grammar.library_of(predicate) is COMMON and in_library(indicator)):
                by_name.setdefault(predicate.name, []).append(predicate)
        return by_name

    def _runnable(self, predicate: Predicate) -> Iterator[Term]:
        library = self._grammar.library_of(predicate)
        clauses = library.clauses[predicate] if library else self._grammar.clauses(predicate)
        for clause in clauses:
            term = unqualified(_as_written(clause).term, {})
            if type(term) is tuple and functor(term) in NECKS:
                neck, head, body = term
                rewriter = _Rewriter(self._grammar, neck == "--->", waits=library is not None)
                head = nonterminal_term(head) if neck == "--->" else head
                term = neck.replace("--->", "-->"), head, rewriter.body(body, neck == ":-")
            yield term


class _Rewriter:
    """Spells out what lrgen reads and Prolog does not: a colon's meaning, and goals that wait."""

    def __init__(self, grammar: "Grammar", colon_adds_meaning: bool, waits: bool) -> None:
        self._defined = grammar.defined
        self._colon_adds_meaning = colon_adds_meaning
        self._waits = waits

    def body(self, body: Term, is_goal: bool) -> Term:
        return conjunction([self._part(part, is_goal) for part in conjuncts(body, {})])

    def _part(self, part: Term, is_goal: bool) -> Term:
        shape = functor(part)
        if is_goal and self._waits and (shape == NEGATION or shape in BUILTINS):
            return WAITING, part
        if shape in (*DISJUNCTIONS, *CONDITIONALS, NEGATION, BRACES):
            inner: Sequence[Term] = arguments(part)
            return with_arguments(
                shape[0], [self.body(b, is_goal or shape == BRACES) for b in inner]
            )
        if not is_goal:
            return nonterminal_term(part) if self._colon_adds_meaning else part
        if Predicate(*shape, False) not in self._defined and (goals := as_arithmetic(part)):
            return conjunction([(WAITING, goal) for goal in goals])
        return part


def _as_written(clause: Clause) -> Clause:
    return clause.origin if isinstance(clause, WordListClause) else clause
