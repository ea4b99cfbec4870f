"""A program seen as a grammar: its definitions, its start goal and its settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from lrgen.engine.rules import Predicate
from lrgen.grammar.families import Family, families_by_predicate
from lrgen.grammar.library import LIBRARY_PREDICATES, library_clauses
from lrgen.grammar.settings import Settings, Start, default_start, read_settings, read_start
from lrgen.grammar.translation import Translation, head_of, translate
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import ReadError
from lrgen.support.source import Span
from lrgen.syntax import Clause, Program
from lrgen.terms import Term


@dataclass(frozen=True, eq=False)
class Grammar:
    program: Program
    definitions: Mapping[Predicate, Sequence[Family]]
    """The program's own predicates and nonterminals, in order of first clause."""
    settings: Settings
    start: Start | None
    """None if there is no usable start goal; `errors` then says why."""
    errors: tuple[Diagnostic, ...]

    @cached_property
    def defined(self) -> frozenset[Predicate]:
        return LIBRARY_PREDICATES | self.definitions.keys()

    def families(self, predicate: Predicate) -> Sequence[Family]:
        """The program's definition, or failing that the library's."""
        if predicate in self.definitions or predicate not in LIBRARY_PREDICATES:
            return self.definitions.get(predicate, ())
        return families_by_predicate(library_clauses()[predicate])[predicate]

    def clauses(self, predicate: Predicate) -> list[Clause]:
        """The program's own clauses for a predicate, in load order."""
        families = self.definitions.get(predicate, ())
        numbers = sorted(number for family in families for number in family.numbers)
        return [self.program.clauses[number] for number in numbers]

    def translate(self, clause: Clause, term: Term | None = None) -> Translation:
        """The rules of a clause, or of `term`, which is the clause with constants left open."""
        term = clause.term if term is None else term
        return translate(clause, term, self.defined, self.program.operators)


def build_grammar(program: Program, start: str | None = None) -> Grammar:
    """`start` overrides the grammar's own start goal. Raises ReadError if it is unusable."""
    definitions = families_by_predicate(program.clauses)
    settings = read_settings(program)
    errors = [*program.errors, *settings.errors]
    if start is not None:
        goal: Start | Diagnostic = _given_start(start, program, definitions)
    else:
        goal = _own_start(program, settings, definitions)
    if isinstance(goal, Diagnostic):
        return Grammar(program, definitions, settings, None, (*errors, goal))
    return Grammar(program, definitions, settings, goal, tuple(errors))


def _given_start(
    text: str, program: Program, definitions: Mapping[Predicate, Sequence[Family]]
) -> Start:
    try:
        start = read_start(text, None, program.operators, definitions)
    except ReadError as error:
        raise ReadError(f"cannot use the start goal: {error}") from None
    wanted = start.goal.predicate
    if wanted not in definitions:
        namesakes = [str(each) for each in definitions if each.name == wanted.name]
        advice = f"; it has {' and '.join(namesakes)}" if namesakes else ""
        raise ReadError(f"{program.main.path} does not define the start goal {wanted}{advice}")
    return start


def _own_start(
    program: Program, settings: Settings, definitions: Mapping[Predicate, Sequence[Family]]
) -> Start | Diagnostic:
    place = Span(program.main, 0, 0)
    try:
        if hint := settings.start:
            place = hint.argument_span
            return read_start(hint.argument, place, program.operators, definitions)
        firsts = [
            families[0].clauses[0]
            for predicate, families in definitions.items()
            if predicate.is_nonterminal
        ]
        if not firsts:
            message = "there is no grammar rule here, such as `s(hello) --> [hello].`"
            return Diagnostic("no-start", Severity.ERROR, place, message)
        first = next((each for each in firsts if each.source is program.main), firsts[0])
        head = head_of(first.term)
        assert head is not None
        place = first.span_at(head[1])
        return default_start(head[0], place)
    except ReadError as error:
        advice = "" if settings.start else "; name the start goal, as in `% lrgen: start s(LF)`"
        return Diagnostic("no-start", Severity.ERROR, place, f"{error}{advice}")
