"""A program seen as a grammar: its definitions, its start goal and its settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from operator import itemgetter
from weakref import proxy

from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.grammar.direction import DirectionVerdict, infer_reading
from lrgen.grammar.families import Family, families_by_predicate
from lrgen.grammar.inputs import is_procedural, with_inputs
from lrgen.grammar.library import Library, libraries_of
from lrgen.grammar.loading import load
from lrgen.grammar.procedures import Procedures
from lrgen.grammar.settings import Settings, Start, default_start, read_settings, read_start
from lrgen.grammar.translation import Translation, head_of, translate
from lrgen.grammar.word_lists import with_rules_for_word_lists
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import ReadError
from lrgen.support.source import Span
from lrgen.syntax import Clause, Program
from lrgen.terms import Term, Var, functor, subterms


@dataclass(frozen=True, eq=False)
class Grammar:
    program: Program
    """As it is written. `definitions` has the clauses that loading it leaves."""
    definitions: Mapping[Predicate, Sequence[Family]]
    """The program's own predicates and nonterminals, in order of first clause."""
    settings: Settings
    start: Start | None
    """None if there is no usable start goal; `errors` then says why."""
    errors: tuple[Diagnostic, ...]
    libraries: Sequence[Library]

    @cached_property
    def _translations(self) -> dict[Clause, Translation]:
        return {}

    @cached_property
    def defined(self) -> frozenset[Predicate]:
        return self.library_predicates.union(self.definitions)

    @cached_property
    def library_predicates(self) -> frozenset[Predicate]:
        return frozenset().union(*(library.predicates for library in self.libraries))

    @cached_property
    def reading(self) -> DirectionVerdict:
        return infer_reading(self)

    @cached_property
    def procedures(self) -> Procedures:
        return Procedures(proxy(self))  # Weak, so that a grammar is freed without the collector.

    @cached_property
    def made_clauses(self) -> list[Clause]:
        """Those that lrgen or the program made, and that have no text of their own to edit."""
        families = chain.from_iterable(self.definitions.values())
        return [clause for family in families for clause in family.clauses if not clause.is_written]

    def families(self, predicate: Predicate) -> Sequence[Family]:
        """The program's definition, or failing that a library's."""
        if library := self.library_of(predicate):
            return families_by_predicate(library.clauses[predicate])[predicate]
        return self.definitions.get(predicate, ())

    def clauses(self, predicate: Predicate) -> list[Clause]:
        """The program's own clauses for a predicate, in load order."""
        families = self.definitions.get(predicate, ())
        numbered = (zip(family.numbers, family.clauses, strict=True) for family in families)
        return [clause for _, clause in sorted(chain(*numbered), key=itemgetter(0))]

    def translate(self, clause: Clause, term: Term | None = None) -> Translation:
        """The rules of a clause, or of `term`, which is the clause with constants left open."""
        if term is None:
            if clause not in self._translations:
                self._translations[clause] = self.translate(clause, clause.term)
            return self._translations[clause]
        translation = translate(clause, term, self)
        if any(is_procedural(literal) for rule in translation.rules for literal in rule.body):
            pairs = zip(subterms(term), subterms(clause.term), strict=False)
            holes = [
                name
                for part, own in pairs
                if type(name := functor(part)[0]) is Var and type(functor(own)[0]) is not Var
            ]
            translation = replace(translation, rules=with_inputs(translation.rules, self, holes))
        if not self.program.notation.records.types:
            return translation
        rules = (replace(r, body=tuple(map(self._inlined, r.body))) for r in translation.rules)
        return replace(translation, rules=tuple(rules))

    def _inlined(self, literal: Literal) -> Literal:
        library = self.library_of(literal.predicate) if literal.kind is Kind.PREDICATE else None
        return library.inlined(literal) if library else literal

    def library_of(self, predicate: Predicate) -> Library | None:
        if predicate in self.definitions:
            return None
        return next((found for found in self.libraries if predicate in found.predicates), None)


def build_grammar(program: Program, start: str | None = None) -> Grammar:
    """`start` overrides the grammar's own start goal. Raises ReadError if it is unusable."""
    libraries, library_errors = libraries_of(program)
    loaded = load(program, libraries)
    program = loaded.written
    definitions = families_by_predicate(loaded.clauses)
    settings = read_settings(program)
    hinted = settings.start.argument if settings.start else None
    named = _named_start(start or hinted, program, definitions)
    clauses = with_rules_for_word_lists(loaded.clauses, definitions, named)
    if clauses is not loaded.clauses:
        definitions = families_by_predicate(clauses)
    errors = [*program.errors, *library_errors, *loaded.problems, *settings.errors]
    if start is not None:
        goal: Start | Diagnostic = _given_start(start, program, definitions)
    else:
        goal = _own_start(program, settings, definitions)
    if isinstance(goal, Diagnostic):
        return Grammar(program, definitions, settings, None, (*errors, goal), libraries)
    return Grammar(program, definitions, settings, goal, tuple(errors), libraries)


def _named_start(
    text: str | None, program: Program, definitions: Mapping[Predicate, Sequence[Family]]
) -> Predicate | None:
    """The start goal's nonterminal, which may so far be a predicate with two word lists."""
    possible = [
        predicate
        if predicate.is_nonterminal
        else Predicate(predicate.name, predicate.arity - 2, True)
        for predicate in definitions
        if predicate.is_nonterminal or predicate.arity > 2
    ]
    if text is None:
        has_rules = any(predicate.is_nonterminal for predicate in definitions)
        return None if has_rules else next(iter(possible), None)
    try:
        return read_start(text, None, program.notation, possible).goal.predicate
    except ReadError:
        return None


def _given_start(
    text: str, program: Program, definitions: Mapping[Predicate, Sequence[Family]]
) -> Start:
    try:
        start = read_start(text, None, program.notation, definitions)
    except ReadError as error:
        raise ReadError(f"cannot use the start goal: {error}") from None
    wanted = start.goal.predicate
    if wanted not in definitions:
        namesakes = [str(other) for other in definitions if other.name == wanted.name]
        advice = f"; it has {' and '.join(namesakes)}" if namesakes else ""
        name = program.notation.write_nonterminal(wanted.name, wanted.arity)
        raise ReadError(f"{program.main.path} does not define the start goal {name}{advice}")
    return start


def _own_start(
    program: Program, settings: Settings, definitions: Mapping[Predicate, Sequence[Family]]
) -> Start | Diagnostic:
    place = Span(program.main, 0, 0)
    try:
        if hint := settings.start:
            place = hint.argument_span
            return read_start(hint.argument, place, program.notation, definitions)
        firsts = [
            families[0].clauses[0]
            for predicate, families in definitions.items()
            if predicate.is_nonterminal
        ]
        if not firsts:
            message = f"there is no grammar rule here, such as `{program.notation.example_rule}`"
            return Diagnostic("no-start", Severity.ERROR, place, message)
        first = min(firsts, key=lambda rule: (rule.source is not program.main, not rule.is_written))
        head = head_of(first.term)
        assert head is not None
        place = first.span_at(head[1])
        return default_start(head[0], place)
    except ReadError as error:
        advice = "" if settings.start else "; name the start goal, as in `% lrgen: start s(LF)`"
        return Diagnostic("no-start", Severity.ERROR, place, f"{error}{advice}")
