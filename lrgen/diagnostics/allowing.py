"""The hint `% lrgen: allow CODE, CODE`: what it silences, and the edits that add one."""

import re
from collections.abc import Iterator

from lrgen.diagnostics.places import clause_at, line_on_top
from lrgen.support.diagnostic import Diagnostic, Fix
from lrgen.support.source import Span
from lrgen.syntax import Clause, Hint, Program, PrologNotation

ALWAYS_REPORTED = frozenset({"invalid-hint", "no-start", "limit-exceeded"})
"""Silencing these would only hide why nothing works."""


class Allowances:
    def __init__(self, program: Program) -> None:
        self._scopes: dict[str, list[Span]] = {}
        for hint in program.hints:
            for code in allowed_codes(hint):
                if code.text not in ALWAYS_REPORTED:
                    self._scopes.setdefault(code.text, []).append(_scope(hint, program))

    def silence(self, diagnostic: Diagnostic) -> bool:
        places = (diagnostic.span, *(related.span for related in diagnostic.related))
        return any(
            scope.source is place.source and scope.start <= place.start <= scope.end
            for scope in self._scopes.get(diagnostic.code, ())
            for place in places
        )


def allowed_codes(hint: Hint) -> Iterator[Span]:
    if hint.name == "allow":
        span = hint.argument_span
        for found in re.finditer(r"[^\s,]+", span.text):
            yield Span(span.source, span.start + found.start(), span.start + found.end())


def _scope(hint: Hint, program: Program) -> Span:
    source = hint.span.source
    if hint.trails:
        return Span(source, hint.trails.start, hint.trails.end - 1)
    line_start = source.line_starts[hint.span.line - 1]
    for broken in program.broken:
        if broken.source is source and broken.start < hint.span.start and broken.end > line_start:
            return Span(source, broken.start, broken.end - 1)
    return Span(source, 0, len(source.text))


def allow_fixes(diagnostic: Diagnostic, program: Program) -> list[Fix]:
    """Edits that silence a diagnostic in its clause, and in its whole file."""
    code = diagnostic.code
    if code in ALWAYS_REPORTED:
        return []
    in_file = line_on_top(diagnostic.span.source, f"{program.notation.comment} lrgen: allow {code}")
    fixes = [Fix(f"Allow {code} in this file", (in_file,))]
    # NLTK does not read a comment that follows a production.
    if isinstance(program.notation, PrologNotation) and (
        clause := clause_at(program, diagnostic.span)
    ):
        fixes.insert(0, Fix(f"Allow {code} in this clause", (_after(clause, code, program),)))
    return fixes


def _after(clause: Clause, code: str, program: Program) -> tuple[Span, str]:
    source = clause.source
    for hint in program.hints:
        if hint.name == "allow" and hint.argument and hint.trails is clause:
            return Span(source, hint.argument_span.end, hint.argument_span.end), f", {code}"
    line, column = source.position(clause.end)
    rest = source.line(line)[column - 1 :]
    # A plain comment can follow a hint. A clause, a hint or an example needs a line of its own.
    can_follow = re.match(r"\s*$|\s+%(?![?=]|%*\s*lrgen)", rest)
    ending = "" if can_follow else source.line_break
    return Span(source, clause.end, clause.end), f"  % lrgen: allow {code}{ending}"
