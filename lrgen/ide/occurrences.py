"""Where the names of nonterminals, predicates and variables are written."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrgen.engine.rules import Predicate
from lrgen.grammar.model import Grammar
from lrgen.grammar.translation import head_of
from lrgen.ide.calls import Calls
from lrgen.ide.layout import FileLayout
from lrgen.support.cancellation import checkpoint
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen.syntax.prolog.literals import normalise
from lrgen.syntax.prolog.tokens import lexer_for
from lrgen.terms import TermPath, functor, positions, subterm_at
from lrgen.terms.writing import starts_variable

_DIRECTIVE_DEPTH = 2_000
_OPENING = re.compile(r"[\s(]*")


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
        self.calls = Calls(grammar)

    def at(self, layout: FileLayout, offset: int) -> Occurrence | None:
        """The name that holds the offset, or failing that ends just before it."""
        found = [each for each in self._in_start_hint() if each.span.source is layout.source]
        if clause := layout.clause_at(offset):
            found += (*self._in_clause(clause), *variables_in(clause))
        touching = (each for each in found if each.span.start <= offset <= each.span.end)
        return max(touching, key=lambda each: each.span.start, default=None)

    def of(
        self, symbol: Predicate | Variable, clauses: Sequence[Clause] | None = None
    ) -> list[Occurrence]:
        """In the start hint, the directives, and the given clauses or else all."""
        if isinstance(symbol, Variable):
            return [each for each in variables_in(symbol.clause) if each.symbol == symbol]
        program = self.grammar.program
        # An operator is part of a clause's shape, and so is not among its constants.
        is_word = symbol.name.isidentifier() and symbol.name not in program.operators.names
        found = [each for each in self._in_start_hint() if each.symbol == symbol]
        for clause in (*program.directives, *(program.clauses if clauses is None else clauses)):
            if not is_word or symbol.name in clause.constants:
                checkpoint()
                found += self._in_clause(clause, symbol)
        return found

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

    def _in_start_hint(self) -> Iterator[Occurrence]:
        hint, start = self.grammar.settings.start, self.grammar.start
        if hint and start:
            span = hint.argument_span
            opening = _OPENING.match(span.source.text, span.start, span.end)
            assert opening
            name = next(_tokens(Span(span.source, opening.end(), span.end)))
            yield Occurrence(start.goal.predicate, name)


def head_name_span(clause: Clause, head: TermPath) -> Span:
    has_meaning_attached = functor(subterm_at(clause.term, head) or "") == (":", 2)
    return clause.name_span_at((*head, 1) if has_meaning_attached else head)


def definition_span(clause: Clause) -> Span:
    """The name in a clause's head."""
    head = head_of(clause.term)
    return head_name_span(clause, head[1]) if head else clause.span


def variables_in(clause: Clause) -> Iterator[Occurrence]:
    """A variable's first occurrence counts as its definition."""
    seen = set()
    for token in _tokens(clause.span):
        name = normalise(token.text)
        if starts_variable(name[0]) and name != "_":
            yield Occurrence(Variable(name, clause), token, name not in seen)
            seen.add(name)


def _tokens(span: Span) -> Iterator[Span]:
    found = lexer_for(span.text).token.finditer(span.source.text, span.start, span.end)
    return (Span(span.source, *token.span(1)) for token in found)
