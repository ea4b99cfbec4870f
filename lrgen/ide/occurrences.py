"""Where the names of nonterminals, predicates and variables are written."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrgen.engine.rules import Predicate
from lrgen.grammar.calls import META_PREDICATES
from lrgen.grammar.model import Grammar
from lrgen.grammar.simple_parts import is_callable
from lrgen.grammar.translation import head_of
from lrgen.ide.dialects import dialect_of
from lrgen.ide.layout import FileLayout
from lrgen.support.cancellation import checkpoint
from lrgen.support.source import Span
from lrgen.syntax import Clause, normalise
from lrgen.terms import Term, TermPath, Var, arguments, functor, positions, subterm_at
from lrgen.terms.control import CONTROL

_DIRECTIVE_DEPTH = 2_000


class Call(NamedTuple):
    predicate: Predicate
    path: TermPath


class _Use(NamedTuple):
    """How a term is called: as a nonterminal or a goal, and with how many more arguments."""

    is_nonterminal: bool
    extra: int = 0


_GOAL, _NONTERMINAL = _Use(False), _Use(True)
_BODIES = {(":-", 1): _GOAL, (":-", 2): _GOAL, ("-->", 2): _NONTERMINAL, ("--->", 2): _NONTERMINAL}
_USES = {"/": _NONTERMINAL, "n": _Use(True, 1), **{str(n): _Use(False, n) for n in range(10)}}
_CALLED_ARGUMENTS = {
    predicate: {place: _USES[mark] for place, mark in enumerate(meta.arguments, 1) if mark in _USES}
    for predicate, meta in META_PREDICATES.items()
} | {Predicate("{}", 1, True): {1: _GOAL}}


class Calls:
    """Knows which arguments a grammar's predicates call, as `many(word, Words)` calls `word`.

    Unlike `grammar.calls.parts_in`, it keeps exact paths at any depth, since edits depend on them.
    """

    def __init__(self, grammar: Grammar) -> None:
        known = _CALLED_ARGUMENTS.items()
        self._called = {name: uses for name, uses in known if name not in grammar.definitions}
        samples = [
            (predicate, family.clauses[0].term)
            for predicate in (*grammar.library_predicates, *grammar.definitions)
            for family in grammar.families(predicate)
        ]
        while sum(self._learn(predicate, clause) for predicate, clause in samples):
            checkpoint()

    def made_by(self, clause: Term) -> Iterator[Call]:
        """In the order of the text."""
        for term, path, use in self._called_terms(clause):
            if is_callable(term) and term not in ("!", "{}"):
                name, arity = functor(term)
                yield Call(Predicate(name, arity + use.extra, use.is_nonterminal), path)

    def _learn(self, predicate: Predicate, clause: Term) -> bool:
        """Notes the head's arguments that the body calls, and tells whether any is new."""
        called = {term: use for term, _, use in self._called_terms(clause) if type(term) is Var}
        head = head_of(clause) if called else None
        if head is None:
            return False
        given = enumerate(arguments(subterm_at(clause, head[1]) or ()), 1)
        found = {
            place: called[argument]
            for place, argument in given
            if type(argument) is Var and argument in called
        }
        known = self._called.get(predicate, {})
        self._called[predicate] = found | known
        return not found.keys() <= known.keys()

    def _called_terms(self, clause: Term) -> Iterator[tuple[Term, TermPath, _Use]]:
        neck = functor(clause)
        if neck not in _BODIES:
            return
        stack: list[tuple[Term, TermPath, _Use]]
        stack = [(arguments(clause)[-1], (neck[1],), _BODIES[neck])]
        while stack:
            term, path, use = stack.pop()
            name, arity = shape = functor(term)
            if shape in CONTROL:
                inner = dict.fromkeys(range(1, arity + 1), use)
            elif shape == (":", 2):
                adds_meaning = neck[0] == "--->" and use.is_nonterminal
                inner = {1: _Use(True, 1)} if adds_meaning else {2: use}
            elif name == "call" and arity:
                inner = {1: _Use(use.is_nonterminal, use.extra + arity - 1)}
            else:
                if shape != ("{}", 1):
                    yield term, path, use
                inner = self._called.get(Predicate(name, arity + use.extra, use.is_nonterminal), {})
            for place in sorted(inner, reverse=True):
                if place <= arity:
                    stack.append((arguments(term)[place - 1], (*path, place), inner[place]))


class Variable(NamedTuple):
    name: str
    clause: Clause


class Occurrence(NamedTuple):
    symbol: Predicate | Variable
    span: Span
    """Just the name."""
    is_definition: bool = False


class Occurrences:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.dialect = dialect_of(grammar.program.notation)
        self.calls = Calls(grammar)

    def at(self, layout: FileLayout, offset: int) -> Occurrence | None:
        """The name that holds the offset, or failing that ends just before it."""
        found = [name for name in self._in_start_goals() if name.span.source is layout.source]
        if clause := layout.clause_at(offset):
            found += (
                *self._in_clause(clause),
                *self._variables(clause),
                *self._labels(clause.span),
            )
        elif example := layout.example_at(offset):
            found += self._labels(example.lf)
        touching = (name for name in found if name.span.start <= offset <= name.span.end)
        return max(touching, key=lambda name: name.span.start, default=None)

    def of(
        self, symbol: Predicate | Variable, clauses: Sequence[Clause] | None = None
    ) -> list[Occurrence]:
        """In the start hint, the directives, the examples, and the given clauses or else all."""
        if isinstance(symbol, Variable):
            return [name for name in self._variables(symbol.clause) if name.symbol == symbol]
        program = self.grammar.program
        # An operator is part of a clause's shape, and so is not among its constants.
        is_word = symbol.name.isidentifier() and symbol.name not in program.operators.names
        found = list(self._in_start_goals())
        for clause in (*program.directives, *(program.clauses if clauses is None else clauses)):
            if not is_word or symbol.name in clause.constants:
                checkpoint()
                found += (*self._in_clause(clause, symbol), *self._labels(clause.span))
        found += (
            label for example in program.inline_examples for label in self._labels(example.lf)
        )
        return list({name.span: name for name in found if name.symbol == symbol}.values())

    def _in_clause(self, clause: Clause, only: Predicate | None = None) -> Iterator[Occurrence]:
        head = head_of(clause.term)
        if head and only in (None, head[0]):
            yield Occurrence(head[0], head_name_span(clause, head[1]), is_definition=True)
        for written, path in self.calls.made_by(clause.term) if head else self._named_by(clause):
            if only in (None, predicate := self._meant_by(written)):
                yield Occurrence(predicate, clause.name_span_at(path))

    def _named_by(self, directive: Clause) -> Iterator[tuple[Predicate, TermPath]]:
        """A directive's calls of the grammar, and its indicators such as `np//1`."""
        for call in self.calls.made_by(directive.term):
            if self._meant_by(call.predicate) in self.grammar.definitions:
                yield call
        for path, term in positions(directive.term, _DIRECTIVE_DEPTH):
            match term:
                case ("/" | "//" as slashes, str(name), int(arity)):
                    yield Predicate(name, arity, slashes == "//"), (*path, 1)

    def _meant_by(self, written: Predicate) -> Predicate:
        """Plain Prolog knows `np//1` as `np/3`."""
        defined = self.grammar.definitions
        nonterminal = Predicate(written.name, written.arity - 2, True)
        is_alias = not written.is_nonterminal and written not in defined and nonterminal in defined
        return nonterminal if is_alias else written

    def _in_start_goals(self) -> Iterator[Occurrence]:
        hint, start = self.grammar.settings.start, self.grammar.start
        directive = self.grammar.program.start
        if directive and (name := self._first_name(directive.argument_span)):
            yield from self._nonterminals_named(name)
        if hint and hint != directive and start and (name := self._first_name(hint.argument_span)):
            yield Occurrence(start.goal.predicate, name)

    def _first_name(self, goal: Span) -> Span | None:
        return next((token for token in self.dialect.tokens(goal) if token.text != "("), None)

    def _labels(self, span: Span) -> Iterator[Occurrence]:
        for label in self.dialect.labels(span):
            yield from self._nonterminals_named(label)

    def _nonterminals_named(self, name: Span) -> Iterator[Occurrence]:
        defined = self.grammar.definitions
        return (Occurrence(symbol, name) for symbol in defined if symbol.name == name.text)

    def _variables(self, clause: Clause) -> Iterator[Occurrence]:
        """A variable's first occurrence counts as its definition."""
        seen = set()
        for token in self.dialect.tokens(clause.span):
            if self.dialect.is_variable(name := normalise(token.text)):
                yield Occurrence(Variable(name, clause), token, name not in seen)
                seen.add(name)


def head_name_span(clause: Clause, head: TermPath) -> Span:
    has_meaning_attached = functor(subterm_at(clause.term, head) or "") == (":", 2)
    return clause.name_span_at((*head, 1) if has_meaning_attached else head)


def definition_span(clause: Clause) -> Span:
    """The name in a clause's head."""
    head = head_of(clause.term)
    return head_name_span(clause, head[1]) if head else clause.span
