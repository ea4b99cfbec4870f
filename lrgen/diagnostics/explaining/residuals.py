"""Finds which of a rule's residual literals fails: a goal in braces, or a constituent."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from itertools import chain, islice

from lrgen.compiler.display.notation import is_auxiliary
from lrgen.diagnostics.explaining.causes import Attempt, rule_clash, unknown_functor
from lrgen.diagnostics.explaining.knowledge import Knowledge
from lrgen.diagnostics.explaining.near_misses import calls_another, disagreements
from lrgen.diagnostics.explaining.sites import Cause, Site, Suspect, is_variable
from lrgen.diagnostics.explaining.wording import ELLIPSIS, either, joined, line_of, shortened
from lrgen.diagnostics.places import RuleUse
from lrgen.engine.builtins import builtin_of
from lrgen.engine.builtins.model import Trait
from lrgen.engine.definitions import callee
from lrgen.engine.rules import TERMINALS, Kind, Literal
from lrgen.engine.solver import Deferred, Solver, may_hold
from lrgen.generator.forest import Node
from lrgen.generator.probes import Probe, revealed
from lrgen.generator.residual import entry_by
from lrgen.support.diagnostic import Related
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import (
    Bindings,
    String,
    Term,
    Var,
    arguments,
    functor,
    identical,
    is_ground,
    rename,
    resolve,
    subterms,
    unifiable,
    unify,
)

_STEPS = 5000
_MAX_UNFOLDINGS = 20
_MAX_NAMED = 3
_NEAR_SYMBOLS = 1000
_MAX_BRANCHES = 6
_TESTS = (Kind.BUILTIN, Kind.NEGATION)


def _is_numeric(goal: Literal) -> bool:
    return goal.kind is Kind.BUILTIN and Trait.NUMERIC in builtin_of(goal.term).traits


def _is_no_number(term: Term) -> bool:
    return type(term) in (str, String) and term not in ("pi", "e", "inf")


class Residual:
    """The residual literals of one attempt."""

    def __init__(self, known: Knowledge, attempt: Attempt, visited: Sequence[Node]) -> None:
        self._known = known
        self._attempt = attempt
        self._visited = visited
        self._program = known.open_tables.runtime.program
        self._bindings = attempt.bindings.copy()
        self._unfolded: list[int] = []
        literals = (*known.tables.reductions[attempt.reduction].residual, *attempt.waiting)
        self._literals = [literal for literal in literals if literal.kind not in TERMINALS]

    def fault(self) -> list[Cause] | Suspect | None:
        """A cause for each rule that might have applied. None if nothing can be shown to fail."""
        while True:
            self._run_what_is_certain()
            if suspect := next(self._failed_reentries(), None):
                return suspect
            failing = self._smallest_failing_set()
            if len(failing) != 1:
                return [self._cause(failing)] if failing else None
            rules = self._rules_for(failing[0])
            if len(rules) != 1:
                return self._failed_tests(failing[0], rules) or [self._cause(failing)]
            # Where just one rule could have derived a constituent, the fault lies in that rule.
            self._unfold(failing[0], rules[0])

    def named(self, literals: Sequence[Literal] | None = None) -> str:
        """Some of the literals or all, with their values."""
        literals = self._literals if literals is None else literals
        texts = [f"`{shortened(self._written(self._resolved(literal)))}`" for literal in literals]
        return joined(texts[:_MAX_NAMED] + ["others"] * (len(texts) > _MAX_NAMED), "and")

    def _resolved(self, literal: Literal) -> Literal:
        return literal.with_term(revealed(resolve(literal.term, self._bindings)))

    def _may_hold(self, literals: Sequence[Literal]) -> bool:
        return may_hold(self._program, [self._resolved(literal) for literal in literals], _STEPS)

    def _run_what_is_certain(self) -> None:
        """A literal with one solution gives the others the values to be named with."""
        known = -1
        while known < len(self._bindings):
            known = len(self._bindings)
            for literal in map(self._resolved, self._literals):
                if not is_ground(literal.term) and (only := self._only_solution(literal)):
                    unify(literal.term, only[0], self._bindings)

    def _only_solution(self, literal: Literal) -> list[Term]:
        only: list[Term] = []
        solver = Solver(self._program, (literal.term,), may_defer=True, steps=_STEPS)
        with suppress(Deferred, GoalError, LimitError):
            for value, waiting in solver.solutions([literal], literal.term):
                if waiting or not is_ground(value) or (only and not identical(value, only[0])):
                    return []
                only = [value]
            return only
        return []

    def _failed_reentries(self) -> Iterator[Suspect]:
        suspect = self._attempt.suspect
        reentries = self._known.tables.reentries
        for call in (literal for literal in self._literals if literal.is_call):
            for start in reentries.get(call.predicate, ()):
                entering = entry_by(start, call.term, self._bindings, [])
                focus = revealed(resolve(entering[0], self._bindings)) if entering else Var()
                nodes = (node for node in self._visited if node.signature.goals == {start.goal})
                node = next((node for node in nodes if identical(node.term, focus)), None)
                if node and node is not suspect.node and start.goal not in node.signature.by_goal:
                    near = islice(suspect.site.descendants(), _NEAR_SYMBOLS)
                    site = next((site for site in near if identical(site.term, focus)), None)
                    yield Suspect(site or Site(focus, suspect.site), node, (start.goal,))

    def _smallest_failing_set(self) -> list[Literal]:
        if alone := next(
            (literal for literal in self._literals if not self._may_hold([literal])), None
        ):
            return [alone]
        failing = [] if self._may_hold(self._literals) else self._literals
        for literal in failing:
            rest = [other for other in failing if other is not literal]
            failing = failing if self._may_hold(rest) else rest
        return failing

    def _rules_for(self, literal: Literal) -> list[int]:
        """The first few whose heads match a constituent."""
        if literal.kind is not Kind.NONTERMINAL or len(self._unfolded) == _MAX_UNFOLDINGS:
            return []
        definitions, call = self._program.definitions, self._resolved(literal)
        numbers = definitions.candidates(call.predicate, call.term)
        matching = (n for n in numbers if unifiable(call.term, definitions.rules[n].head.term))
        return list(islice(matching, _MAX_BRANCHES + 1))

    def _failed_tests(self, literal: Literal, rules: Sequence[int]) -> list[Cause]:
        """For a constituent whose few rules each fail on a test, as those for ranges do."""
        causes = []
        for number in rules if len(rules) <= _MAX_BRANCHES else ():
            branch = copy(self)
            branch._bindings = self._bindings.copy()
            branch._unfold(literal, number)
            branch._run_what_is_certain()
            failing = branch._smallest_failing_set()
            if not failing or any(other.kind not in _TESTS for other in failing):
                return []
            causes.append(branch._cause(failing))
        return causes

    def _unfold(self, literal: Literal, number: int) -> None:
        body = self._program.definitions.unfold(number, literal.term, self._bindings) or ()
        self._literals = [part for part in body if part.kind not in TERMINALS]
        self._unfolded = [number, *self._unfolded]

    def _cause(self, failing: Sequence[Literal]) -> Cause:
        known, suspect = self._known, self._attempt.suspect
        terms = (resolve(literal.term, self._bindings) for literal in failing)
        probes = {
            subterm.path: subterm
            for term in terms
            for subterm in subterms(term)
            if type(subterm) is Probe
        }
        parts = [suspect.site_of(probe) for probe in probes.values()]
        if any(literal.kind in (Kind.NONTERMINAL, Kind.ENTRY) for literal in failing):
            for site in (below for part in parts for below in part.descendants()):
                if known.is_unknown(functor(site.term)):
                    return unknown_functor(known, site)
        if len(failing) == 1 and (clash := self._feature_clash(failing[0])):
            return clash
        site = parts[0] if len(parts) == 1 else suspect.site
        if len(failing) == 1 and failing[0].kind is Kind.ENTRY:
            return self._no_member(failing[0], parts[0] if parts else site)
        places = [self._place(literal) for literal in failing[:_MAX_NAMED]]
        named = self.named(failing)
        if lines := ", ".join(dict.fromkeys(line_of(place.span) for place in places if place)):
            named += f" ({lines})"
        if len(failing) > 1:
            message = f"{named} cannot hold together"
        elif failing[0].kind is Kind.NONTERMINAL:
            message = f"no rule derives {named}"
        else:
            message = f"the goal {named} fails"
        if is_variable(site.term):
            message += f": {known.wording.term(site.term)} is a variable"
        elif len(failing) == 1 and _is_numeric(failing[0]):
            for part in [part for part in parts if _is_no_number(part.term)][:1]:
                message += f", as {known.wording.term(part.term)} is not a number"
        return Cause(message, site.path, tuple(filter(None, places)))

    def _place(self, literal: Literal) -> Related | None:
        if origins := self._known.origins:
            uses = chain(map(RuleUse, self._unfolded), self._attempt.rules(origins))
            if span := origins.goal(self._resolved(literal), uses):
                return Related(span, "fails")
        return None

    def _no_member(self, entry: Literal, site: Site) -> Cause:
        wording = self._known.wording
        members = self._program.lexicon.classes[functor(entry.term)[0]]
        message = f"{wording.term(site.term)} does not fit as {wording.position(site)}"
        return Cause(f"{message}: expected {either(map(wording.term, members))}", site.path)

    def _feature_clash(self, literal: Literal) -> Cause | None:
        """If no rule's head matches a constituent, and one would but for one feature."""
        definitions = self._program.definitions
        if literal.kind is not Kind.NONTERMINAL or any(
            definitions.matching(self._resolved(literal))
        ):
            return None
        call = resolve(literal.term, self._bindings)
        for number in definitions.numbers.get(literal.predicate, ()):
            rule = definitions.rules[number]
            if calls_another(literal.with_term(call), rule):
                continue
            clashes = list(disagreements(call, rename(rule.head.term), {}))
            if len(clashes) == 1 and {Probe, Var}.isdisjoint(map(type, clashes[0])):
                return rule_clash(self._known, self._attempt, *clashes[0], number)
        return None

    def _written(self, literal: Literal, levels: int = 3) -> str:
        """As in the source: a predicate that stands for part of a body is replaced by that part."""
        wording, term = self._known.wording, literal.term
        if literal.kind is Kind.ENTRY:
            return f"an entry for {wording.plain(arguments(term)[0])}"
        if not callee(literal):
            return wording.goal(term) if not literal.has_words else wording.word(term)
        options = []
        is_part = is_auxiliary(literal._replace(kind=Kind.PREDICATE))
        definitions = self._program.definitions
        for number in definitions.numbers.get(literal.predicate, ()) if is_part and levels else ():
            bindings: Bindings = {}
            if (body := definitions.unfold(number, term, bindings)) is not None:
                parts = (part.with_term(resolve(part.term, bindings)) for part in body)
                options.append([self._written(part, levels - 1) for part in parts])
        text = " ; ".join(", ".join(option) or "true" for option in options)
        text = text or (ELLIPSIS if is_part else wording.goal(term))
        text = f"({text})" if sum(map(len, options)) > 1 else text
        return f"\\+ {text}" if literal.kind is Kind.NEGATION else text
