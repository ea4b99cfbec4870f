"""What a grammar's `% lrgen:` comments ask for."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from lrgen.engine.prolog import Direction
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.grammar.translation import nonterminal_term
from lrgen.support import limits
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import ReadError
from lrgen.support.source import Span
from lrgen.syntax import Hint, Notation, Program, PrologNotation
from lrgen.terms import NIL, Term, Var, functor, variables

DEFAULT_LOOKAHEAD = 2
HINT_NAMES = ("start", "lookahead", "examples", "direction", "allow")


@dataclass(frozen=True)
class Settings:
    start: Hint | None
    lookahead: int
    examples: tuple[tuple[Path, Hint], ...]
    direction: Hint | None
    errors: tuple[Diagnostic, ...]


def read_settings(program: Program) -> Settings:
    """Only the main file has a say, so that a grammar may load another one."""
    start = direction = None
    lookahead = DEFAULT_LOOKAHEAD
    examples = []
    errors = []
    for hint in program.hints:
        if hint.name not in (names := (*HINT_NAMES, *program.notation.hint_names)):
            known = ", ".join(names)
            errors.append(invalid_hint(hint, f"`{hint.name}` is not a hint; the hints are {known}"))
        elif not hint.argument:
            errors.append(invalid_hint(hint, f"the hint `{hint.name}` needs an argument"))
        elif hint.span.source is not program.main:
            continue
        elif hint.name == "start":
            if start is not None:
                errors.append(invalid_hint(hint, f"line {start.span.line} already sets the start"))
            start = start or hint
        elif hint.name == "examples":
            examples.append((program.main.path.parent / hint.argument, hint))
        elif hint.name == "direction":
            if hint.argument in tuple(Direction):
                direction = hint
            else:
                errors.append(invalid_hint(hint, "the direction is parse, generate or pure"))
        elif hint.name == "lookahead":
            if hint.argument in map(str, range(limits.LOOKAHEAD + 1)):
                lookahead = int(hint.argument)
            else:
                wanted = f"a whole number from 0 to the limit of {limits.LOOKAHEAD}"
                errors.append(invalid_hint(hint, f"the lookahead must be {wanted}"))
    return Settings(start or program.start, lookahead, tuple(examples), direction, tuple(errors))


def invalid_hint(hint: Hint, message: str) -> Diagnostic:
    return Diagnostic("invalid-hint", Severity.ERROR, hint.span, message)


_INDICATOR = re.compile(r"\s*([^\W\d]\w*)\s*(?://\s*(\d{1,3}))?\s*\.?\s*")


@dataclass(frozen=True)
class Start:
    goal: Literal
    lf: Var
    span: Span | None
    """The hint or the first rule's head. None if the caller chose the goal."""
    is_default: bool = False


def default_start(predicate: Predicate, span: Span | None) -> Start:
    """The nonterminal with the logical form in its last argument."""
    if predicate.arity == 0:
        raise ReadError(f"{predicate} has no argument that could hold a logical form")
    lf = Var("LF")
    others = [Var("_") for _ in range(predicate.arity - 1)]
    return Start(Literal(Kind.NONTERMINAL, (predicate.name, *others, lf)), lf, span, True)


def read_start(
    text: str, span: Span | None, notation: Notation, defined: Collection[Predicate]
) -> Start:
    """Reads `s(finite, LF)`, or the short forms `s//2` and `s`."""
    if isinstance(notation, PrologNotation) and (short := _INDICATOR.fullmatch(text)):
        name, arity = short.groups()
        arities = [other.arity for other in defined if other.is_nonterminal and other.name == name]
        start = default_start(Predicate(name, int(arity or min(arities or [1])), True), span)
        return Start(start.goal, start.lf, span)
    term = nonterminal_term(notation.read_category(text))
    if type(term) is not tuple:
        raise ReadError(f"`{text}` is not a nonterminal with arguments, such as s(LF)")
    # `s(LF, Words, [])` is the start goal with its word lists.
    if term[-1] == NIL and Predicate(*functor(term), True) not in defined and len(term) > 3:
        term = term[:-2] if type(term[-2]) is Var else term
    return Start(Literal(Kind.NONTERMINAL, term), _lf_variable(term, text), span)


def _lf_variable(term: Term, text: str) -> Var:
    found = variables(term)
    named = [variable for variable in found if variable.name != "_"]
    marked = [variable for variable in named if variable.name == "LF"] or named or found
    if len(marked) != 1:
        raise ReadError(f"`{text}` does not mark the logical form: write the variable LF there")
    return marked[0]
