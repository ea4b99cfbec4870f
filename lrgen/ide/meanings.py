"""Finds the functor of a logical form at an offset: in a rule, an example or an example file."""

from lrgen.compiler.display.rules import clause_of
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.positions import Position, Step
from lrgen.engine.rules import Literal
from lrgen.ide.layout import FileLayout
from lrgen.ide.selection import example_on, line_span, subterm_under
from lrgen.ide.uses import functors, normal_rules_of
from lrgen.support.source import Source, Span
from lrgen.syntax import Clause
from lrgen.terms import CONS, Term, TermPath, Var, functor, subterm_at


def functor_at(
    normal: NormalForm, file: FileLayout | Source, offset: int
) -> tuple[Term, Span] | None:
    """The subterm whose name holds the offset, and that name. A bare source is an example file."""
    if isinstance(file, FileLayout) and (clause := file.clause_at(offset)):
        found = _in_clause(normal, clause, offset)
    elif lf := _lf_around(file, offset):
        found = subterm_under(lf, offset, normal.grammar.program.operators)
    else:
        return None
    is_functor = found and type(found[0]) is not Var and functor(found[0])[0] not in (CONS, "^")
    return found if is_functor else None


def clauses_saying(normal: NormalForm, term: Term) -> list[Clause]:
    """The clauses that bring the term's functor into a logical form."""
    uses = (use for name, arity, use in functors(normal) if (name, arity) == functor(term))
    clauses = (clause_of(normal, normal.definitions.rules[n], member) for n, member in uses)
    return list(dict.fromkeys(filter(None, clauses)))


def _lf_around(file: FileLayout | Source, offset: int) -> Span | None:
    if isinstance(file, FileLayout):
        inline = file.example_at(offset)
        return inline.lf if inline else None
    line = line_span(file, file.position(offset)[0])
    example = example_on(line)
    start = file.text.find(example.lf, line.start, line.end) if example else -1
    return Span(file, start, start + len(example.lf)) if example and start >= 0 else None


def _in_clause(normal: NormalForm, clause: Clause, offset: int) -> tuple[Term, Span] | None:
    path = clause.path_at(offset)
    name, term = clause.name_span_at(path), subterm_at(clause.term, path)
    if term is None or not name.start <= offset < name.end:
        return None
    rules = (normal.definitions.rules[each.number] for each in normal_rules_of(normal, clause))
    calls = (each for rule in rules for each in (rule.head, *rule.body) if each.is_call)
    return (term, name) if any(_is_meaning(normal, clause, each, path) for each in calls) else None


def _is_meaning(normal: NormalForm, clause: Clause, call: Literal, path: TermPath) -> bool:
    if path[: len(call.path)] != call.path:
        return False
    steps: list[Step] = []
    term = subterm_at(clause.term, call.path)
    for place in path[len(call.path) :]:
        assert type(term) is tuple
        steps.append((*functor(term), place))
        term = term[place]
    return normal.flow.is_within_meaning(Position(call.predicate, tuple(steps)))
