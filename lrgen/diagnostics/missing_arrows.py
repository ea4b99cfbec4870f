"""Facts and `:-` clauses that were probably meant as rules of the nonterminal of their name."""

from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from lrgen.engine.builtins import BUILTINS
from lrgen.engine.rules import Predicate
from lrgen.grammar.families import Family
from lrgen.grammar.model import Grammar
from lrgen.support.diagnostic import Fix
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen.terms import CONS, NIL, String, Term, arguments, functor, subterms
from lrgen.terms.control import CONNECTIVES
from lrgen.terms.writing import write_term


class MissingArrow(NamedTuple):
    clauses: Sequence[Clause]
    nonterminal: Predicate
    calls: list[Predicate]
    """The nonterminals that its body would call."""
    is_certain: bool
    """Whether the body makes sense only in a grammar rule."""


def missing_arrows(grammar: Grammar, reached: Set[Predicate]) -> list[MissingArrow]:
    suspects = [
        predicate
        for predicate in grammar.definitions
        if predicate not in reached
        and not predicate.is_nonterminal
        and predicate._replace(is_nonterminal=True) in grammar.definitions
    ]
    used = set(_mentions(grammar, set(suspects))) if suspects else set()
    families = (
        f
        for predicate in suspects
        if predicate[:2] not in used
        for f in grammar.definitions[predicate]
    )
    return [lost for family in families if (lost := _as_rule(family, grammar))]


def arrow_fixes(clause: Clause) -> tuple[Fix, ...]:
    if _body(clause) is not None:
        return (Fix("Change :- to -->", ((clause.name_span_at(()), "-->"),)),)
    atoms = [part for part in list(subterms(clause.term))[1:] if type(part) is str and part != NIL]
    if not atoms:
        return ()
    body, end = f"--> [{write_term(atoms[-1])}]", clause.span_at(()).end
    return (Fix(f"Add {body}", ((Span(clause.source, end, end), f" {body}"),)),)


def _body(clause: Clause) -> Term | None:
    return arguments(clause.term)[1] if functor(clause.term) == (":-", 2) else None


def _as_rule(family: Family, grammar: Grammar) -> MissingArrow | None:
    nonterminal, body = family.predicate._replace(is_nonterminal=True), _body(family.clauses[0])
    if body is None:
        return MissingArrow(family.clauses, nonterminal, [], False)
    parts, calls, is_certain = [body], [], False
    for part in parts:
        name, arity = functor(part)
        if (name, arity) in CONNECTIVES:
            parts += arguments(part)
        elif type(part) is String or name in (CONS, NIL):
            is_certain = True
        elif type(name) is str and (call := Predicate(name, arity, True)) in grammar.definitions:
            calls.append(call)
            is_goal = Predicate(name, arity, False) in grammar.defined or (name, arity) in BUILTINS
            is_certain |= not is_goal
    return (
        MissingArrow(family.clauses, nonterminal, calls, is_certain)
        if is_certain or calls
        else None
    )


def _mentions(grammar: Grammar, suspects: Set[Predicate]) -> Iterator[tuple[object, object]]:
    """Each name and arity that other code may call or export."""
    code: list[Term] = [directive.term for directive in grammar.program.directives]
    for predicate, families in grammar.definitions.items():
        for clause in (family.clauses[0] for family in families if predicate not in suspects):
            if predicate.is_nonterminal:
                code += (part for part in subterms(clause.term) if functor(part) == ("{}", 1))
            elif (body := _body(clause)) is not None:
                code.append(body)
    for part in subterms(("", *code)):
        match part:
            case ("/", str(name), int(arity)):
                yield name, arity
            case _:
                yield functor(part)
