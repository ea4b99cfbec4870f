"""What a program does while Prolog loads it: it expands terms, and asserts and retracts clauses.

That runs in lrgen's own engine, which has no input, output or files, and under a step budget.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, filterfalse, islice
from operator import attrgetter, itemgetter
from typing import Any

from lrgen.engine.builtins import BUILTINS
from lrgen.engine.prolog.database import (
    Database,
    Indicator,
    head_and_body,
    in_library,
    indicator_of,
)
from lrgen.engine.prolog.dcg import Translator, conjunction, conjuncts, unqualified, with_arguments
from lrgen.engine.prolog.machine import Prolog
from lrgen.engine.prolog.predicates import standard_error
from lrgen.engine.resolution import Outcome
from lrgen.engine.rules import Predicate
from lrgen.grammar.families import families_by_predicate
from lrgen.grammar.library import Library
from lrgen.grammar.modules import CHANGERS, USER, Modules, goals_of
from lrgen.grammar.simple_parts import is_callable
from lrgen.grammar.translation import head_of
from lrgen.support import limits
from lrgen.support.cancellation import Budget, OutOfSteps, checkpoint
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import GoalError, LimitError
from lrgen.support.source import Source
from lrgen.syntax import Clause, ExpandedClause, Program
from lrgen.syntax.prolog.directives import SetDoubleQuotes, requests
from lrgen.terms import (
    NIL,
    Term,
    Var,
    arguments,
    dereference,
    functor,
    rename,
    split_list,
    subterms,
    variant_key,
)
from lrgen.terms.control import CONTROL, NECKS
from lrgen.terms.operators import Operators
from lrgen.terms.writing import write_term

LOAD_FAILED = "load-failed"

_RUNNERS = frozenset(["call", "initialization", *CHANGERS])
_SIGNS_OF_WORK = ("assert", "retract", "term_expansion")
_EXPANDERS = (("term_expansion", 4), ("term_expansion", 2))
_DIRECTIVES = ((":-", 1), ("?-", 1))
_BRANCHES = (("if", 1), ("elif", 1), ("else", 0), ("endif", 0))
_META_CALLS = (*CONTROL, ("findall", 3), ("findall", 4), ("catch", 3), ("phrase", 2), ("phrase", 3))
_DECLARATIONS = """
    autoload compile_predicates consult discontiguous encoding ensure_loaded include meta_predicate
    module multifile op reexport set_prolog_flag style_check table use_module
"""
"""The reader has done what these ask, as far as they bear on a grammar."""
_FLAGS = {"dialect": "swi", "bounded": "false", "version": 90004}
_STEPS_AN_ASSERTION = 15
_STEPS_A_CLAUSE_LOOKED_AT = 1 / 50


@dataclass(frozen=True)
class Loaded:
    clauses: Sequence[Clause]
    """Those that Prolog would have in the end, each predicate's in its order."""
    written: Program
    """The program as its files have it, but with the modules' names kept apart."""
    problems: tuple[Diagnostic, ...]


def load(program: Program, libraries: Sequence[Library] = ()) -> Loaded:
    def in_a_library(indicator: Indicator) -> bool:
        name, arity = indicator
        spellings = (name, arity, False), (name, arity - 2, True)
        is_listed = any(not library.predicates.isdisjoint(spellings) for library in libraries)
        return is_listed or indicator in BUILTINS or in_library(indicator)

    modules = Modules(program, in_a_library)
    written = replace(
        program,
        clauses=tuple(modules.separated(program.clauses)),
        directives=tuple(modules.separated(program.directives)),
    )
    declarations = [(line, goal) for line in program.directives for goal in goals_of(line.term)]
    clauses, problems = written.clauses, []
    may_run = any(word in source.text for source in program.sources for word in _SIGNS_OF_WORK)
    if may_run or any(functor(goal) in _BRANCHES for _, goal in declarations):
        loader = _Loader(program, written, modules, libraries)
        clauses, dynamic, problems = loader.clauses(), loader.store.dynamic, loader.problems
    else:
        dynamic = {
            indicator: directive
            for directive, goal in declarations
            if functor(goal) == ("dynamic", 1)
            for indicator in modules.dynamic(arguments(goal)[0], modules.of(directive.source))
        }
    made = (*modules.dispatchers(), *_failing_clauses(dynamic, clauses))
    return Loaded((*clauses, *made), written, tuple(problems))


def _failing_clauses(
    dynamic: Mapping[Indicator, Clause], clauses: Sequence[Clause]
) -> Iterator[Clause]:
    """One for each dynamic predicate without clauses, so that it is defined, and fails."""
    defined = families_by_predicate(clauses) if dynamic else {}
    for (name, arity), origin in dynamic.items():
        if defined.keys().isdisjoint([(name, arity, False), (name, arity - 2, True)]):
            # With the last two arguments the same, it also reads as a nonterminal.
            parts = [Var() for _ in range(arity - 1)]
            head = with_arguments(name, [*parts, *parts[-1:]] or [Var()] * arity)
            yield ExpandedClause(origin, (":-", head, "fail"))


@dataclass(eq=False)
class _Entry:
    clause: Clause
    """As it is run, with the names that modules give it."""
    place: tuple[int, int]
    """Its rank among all the clauses."""
    spells_atoms: bool
    unseparated: Clause | None = None
    """As the file has it, or as term expansion made it. None if it was asserted."""

    @cached_property
    def translated(self) -> tuple[Any, Term]:
        """The head and the body that Prolog has."""
        term = unqualified(self.clause.term, {})
        if functor(term) == ("-->", 2):
            term = Translator(self.spells_atoms, {}).rule(*arguments(term))
        head, body = head_and_body(term)
        return unqualified(head, {}), body


class _Store:
    """The clauses so far. Dynamic predicates are not compiled, since they keep changing."""

    def __init__(self, spells_atoms: bool) -> None:
        self.database = Database({}, spells_atoms)
        self.entries: dict[Indicator, dict[_Entry, None]] = {}
        self.dynamic: dict[Indicator, Clause] = {}
        """Each with the directive that made it so."""
        self._numbers = count(1)

    def add(
        self, clause: Clause, is_first: bool = False, unseparated: Clause | None = None
    ) -> None:
        indicator, number = indicator_of(clause.term), next(self._numbers)
        entries, spells_atoms = self.entries.setdefault(indicator, {}), self.database.spells_atoms
        if is_first and entries:
            entry = _Entry(clause, (next(iter(entries)).place[0], -number), spells_atoms)
            self.entries[indicator] = {entry: None, **entries}
        else:
            entries[_Entry(clause, (number, 0), spells_atoms, unseparated)] = None
        if indicator not in self.dynamic:
            self.database.changing(indicator).append(clause.term)

    def forget(self, is_unwanted: Callable[[_Entry], bool]) -> None:
        for indicator in self.dynamic.keys() & self.entries.keys():
            self.entries[indicator] = dict.fromkeys(
                filterfalse(is_unwanted, self.entries[indicator])
            )


class _Loader:
    def __init__(
        self, program: Program, written: Program, modules: Modules, libraries: Sequence[Library]
    ) -> None:
        self._program = program
        self._written = written
        self._libraries = libraries
        self.modules = modules
        flags = (request for line in program.directives for request in requests(line.term))
        self.store = _Store(spells_atoms=SetDoubleQuotes("chars") in flags)
        self.problems: list[Diagnostic] = []
        self.declared: set[Indicator] = set()
        """The dynamic predicates that a file may add clauses to."""
        self.postponed: list[tuple[Clause, Term]] = []
        """The goals of `initialization/1`, which wait for the end of their file."""
        self._files = _files(program)
        self._branches: list[bool | None] = []
        """For each open `:- if`, whether its branch is loaded. None once no other can be."""
        self._budget = Budget(limits.LOAD_STEPS)

    def clauses(self) -> list[Clause]:
        for clause in self.modules.dispatchers():
            self.store.database.changing(indicator_of(clause.term)).append(clause.term)
        for item in _in_load_order(self._program, self._written):
            checkpoint()
            self._budget.left = max(self._budget.left, 0) + limits.LOAD_STEPS_A_CLAUSE
            if isinstance(item, Source):
                self._finish(item)
            elif not self._is_skipped(item[1]):
                self._read(*item)
        entries = [entry for some in self.store.entries.values() for entry in some]
        entries.sort(key=attrgetter("place"))
        # Expansion may have given a predicate a namesake. Asserted clauses keep their names.
        self.modules.define(entry.unseparated for entry in entries if entry.unseparated)
        settled = iter(self.modules.separated(filter(None, (e.unseparated for e in entries))))
        return [next(settled) if entry.unseparated else entry.clause for entry in entries]

    def _read(self, clause: Clause, separated: Clause) -> None:
        terms = self._expansion(clause, clause.term)
        if terms is None:
            self._take(separated, clause)
        else:
            self._take_all(clause, terms)

    def _take_all(self, origin: Clause, terms: Iterable[Term]) -> None:
        for term in terms:
            if variant_key(term) == variant_key(origin.term):
                made = origin
            else:
                made = ExpandedClause(origin, term)
            if functor(term) in _DIRECTIVES or head_of(term):
                self._take(self.modules.separated([made])[0], made)
            else:
                self._warn(
                    origin, f"term_expansion makes `{self._shown(term)}`, which is no clause"
                )

    def _take(self, clause: Clause, unseparated: Clause) -> None:
        if functor(clause.term) in _DIRECTIVES:
            self._direct(clause, goals_of(clause.term))
            return
        store, indicator = self.store, indicator_of(clause.term)
        if indicator in store.dynamic and indicator not in self.declared:
            del store.dynamic[indicator]
            if store.entries.pop(indicator, None):
                name = f"{indicator[0]}/{indicator[1]}"
                advice = f"To keep both, write `:- dynamic {name}.` before them."
                self._warn(clause, f"this clause replaces those asserted for {name}.\n{advice}")
        store.add(clause, unseparated=unseparated)

    def _finish(self, source: Source) -> None:
        """An expansion of `end_of_file` adds what earlier ones have collected."""
        for indicator in self._expanders(source):
            for entry in list(self.store.entries[indicator]):
                if arguments(entry.translated[0])[0] == "end_of_file":
                    origin = entry.clause
                    terms = self._expansion(origin, "end_of_file", source) or ()
                    self._take_all(origin, (term for term in terms if term != "end_of_file"))
                    break
        place = self._files[source]
        for waiting in list(self.postponed):
            if self._files[waiting[0].source][: len(place)] == place:
                self.postponed.remove(waiting)
                self._direct(waiting[0], conjuncts(waiting[1], {}))

    def _is_skipped(self, clause: Clause) -> bool:
        """Follows `:- if`, `:- elif`, `:- else` and `:- endif`, which are themselves skipped."""
        branches = self._branches
        goal = arguments(clause.term)[0] if functor(clause.term) in _DIRECTIVES else ""
        if functor(goal) not in _BRANCHES:
            return not all(branches)
        if functor(goal) == ("if", 1):
            branches.append(False if all(branches) else None)
        if not branches:
            self._warn(clause, "no `:- if` comes before this directive")
        elif goal == "endif":
            branches.pop()
        elif branches[-1] is not False:
            branches[-1] = None
        else:
            branches[-1] = goal == "else" or bool(self._run(clause, arguments(goal)[0]))
        return True

    def _expanders(self, source: Source) -> Iterator[Indicator]:
        """A module's own `term_expansion`, and then that which holds for all modules."""
        for module in dict.fromkeys([self.modules.of(source), USER]):
            for expander in _EXPANDERS:
                indicator = self.modules.name(module, expander), expander[1]
                entries = self.store.entries.get(indicator)
                if entries and self.modules.owner(next(iter(entries)).clause) == module:
                    yield indicator
                    break

    def expanding(self, source: Source, term: Term, result: Term) -> Iterator[Term]:
        """The calls that expand a term of a file, to be tried one after the other."""
        for name, arity in self._expanders(source):
            yield (name, term, result) if arity == 2 else (name, term, Var(), result, Var())

    def _expansion(
        self, clause: Clause, term: Term, source: Source | None = None
    ) -> list[Term] | None:
        """What is loaded in place of a term. None if no expansion applies to it."""
        terms, applies = [term], False
        given, result = Var("Term"), Var("Expansion")
        for call in self.expanding(source or clause.source, given, result):
            expanded: list[Term] = []
            for part in terms:
                answer = self._run(clause, (",", ("=", given, part), call), result)
                if not answer:
                    expanded.append(part)
                else:
                    items, tail = split_list(answer[0])
                    expanded += items if tail == NIL else answer
                    applies = True
            terms = expanded
        return terms if applies else None

    def _direct(self, directive: Clause, goals: list[Term]) -> None:
        if not any(map(self._may_change_clauses, goals)):
            goals = [goal for goal in goals if functor(goal) == ("dynamic", 1)]
        if goals and self._run(directive, conjunction(goals)) == []:
            self._warn(directive, "this directive fails, so it may not have made all its clauses")

    def _may_change_clauses(self, goal: Term) -> bool:
        indicator = functor(goal := unqualified(goal, {}))
        is_known = indicator in self.store.entries or in_library(indicator)
        if not (is_known or indicator in _META_CALLS or indicator[0] in _RUNNERS):
            return False
        return not self._changers.isdisjoint(name for name, _ in map(functor, subterms(goal)))

    @cached_property
    def _changers(self) -> set[Term]:
        """The names of the predicates that can come to assert or retract."""
        callers: dict[Term, set[Term]] = {}
        for clause in self._written.clauses:
            if functor(clause.term) in NECKS:
                for name, _ in map(functor, subterms(arguments(clause.term)[1])):
                    callers.setdefault(name, set()).add(indicator_of(clause.term)[0])
        found: list[Term] = list(CHANGERS)
        for name in found:
            found += callers.pop(name, ())
        return set(found)

    def _run(self, origin: Clause, goal: Term, result: Term = "true") -> list[Term] | None:
        """The result of the goal's first solution, if it has one. None after an error."""
        prolog = _Loading(self, origin, self._program.operators, self._budget)
        subject = "this directive" if result == "true" else "term_expansion of this clause"
        try:
            return [prolog.resolved(result) for _ in islice(prolog.solve(goal), 1)]
        except (GoalError, LimitError) as error:
            self._warn(origin, f"{subject} stops: {error}")
        except OutOfSteps:
            self.store.forget(lambda entry: entry.clause in prolog.asserted)
            steps = f"{limits.LOAD_STEPS:,}"
            self._warn(
                origin, f"{subject} passes the limit of {steps} steps, so it makes no clauses"
            )
        return None

    def library_clauses(self, indicator: Indicator) -> list[Term]:
        name, arity = indicator
        return [
            clause.term
            for library in self._libraries
            for predicate in (Predicate(name, arity, False), Predicate(name, arity - 2, True))
            if predicate in library.predicates
            for clause in library.clauses[predicate]
        ]

    def _shown(self, term: Term) -> str:
        return write_term(term, self._program.operators)

    def _warn(self, clause: Clause, message: str) -> None:
        self.problems.append(Diagnostic(LOAD_FAILED, Severity.WARNING, clause.span, message))


def _files(program: Program) -> dict[Source, tuple[int, ...]]:
    """The place of each file: those of the directives that lead to it from the main one."""
    files: dict[Source, tuple[int, ...]] = {program.main: ()}
    for number, (directive, source) in enumerate(program.loads):
        files.setdefault(source, (*files[directive.source], directive.start, number))
    return files


def _in_load_order(program: Program, written: Program) -> list[tuple[Clause, Clause] | Source]:
    """Each clause and directive beside its twin in `written`, and each file where it ends."""
    files = _files(program)
    twins = zip(
        (*program.directives, *program.clauses),
        (*written.directives, *written.clauses),
        strict=True,
    )
    items: list[tuple[tuple[int, ...], tuple[Clause, Clause] | Source]]
    items = [((*files[pair[0].source], pair[0].start), pair) for pair in twins]
    included = {
        source for line, source in program.loads if functor(goals_of(line.term)[0])[0] == "include"
    }
    items += [((*files[file], len(file.text)), file) for file in files if file not in included]
    return [item for _, item in sorted(items, key=itemgetter(0))]


class _Loading(Prolog):
    """Prolog with the predicates that read and change the program, for one directive or clause."""

    def __init__(
        self, loader: _Loader, origin: Clause, operators: Operators, budget: Budget
    ) -> None:
        super().__init__(loader.store.database, operators, budget)
        self._loader = loader
        self._store = loader.store
        self._origin = origin
        self.asserted: set[Clause] = set()

    def _call(self, goal: Term) -> Outcome:
        indicator = functor(goal)
        if indicator in self._store.dynamic:
            height = len(self.choice_points)
            return self._matching(goal, lambda _, body: self._push(body, height))
        return super()._call(goal)

    def unknown(self, goal: Term) -> Outcome:
        indicator = functor(goal)
        if own := _WHILE_LOADING.get(indicator):
            return own(self, *arguments(goal))
        if indicator[0] in _DECLARATIONS.split():
            return True
        if type(indicator[0]) is str and (clauses := self._loader.library_clauses(indicator)):
            self.database.changing(indicator).extend(clauses)
            return self._push(goal)
        return super().unknown(goal)

    def _matching(self, head: Term, then: Callable[[_Entry, Term], bool]) -> Iterator[bool]:
        """Goes on with each clause that matches the head, of those there are at the call."""
        entries = list(self._store.entries.get(functor(head), ()))
        self.steps += len(entries) * _STEPS_A_CLAUSE_LOOKED_AT
        for place, part in enumerate(arguments(head), 1):
            if type(constant := dereference(part, self.bindings)) in (str, int):
                entries = [
                    entry
                    for entry in entries
                    if type(own := entry.translated[0][place]) is Var or own == constant
                ]
        for entry in entries:
            own_head, body = arguments(rename((":-", *entry.translated)))
            yield self.unify(head, own_head) and then(entry, body)

    def _changeable(self, head: Term) -> Term:
        """The head, whose predicate is dynamic from now on."""
        name, arity = indicator = functor(head := unqualified(head, self.bindings))
        if type(name) is Var:
            raise standard_error("instantiation_error")
        if not is_callable(head):
            raise standard_error(("type_error", "callable", head))
        if indicator == ("-->", 2):
            raise GoalError("a grammar rule is not a clause until expand_term/2 has translated it")
        if indicator not in self._store.dynamic:
            if self._store.entries.get(indicator) or indicator in (*CONTROL, ("=", 2), ("!", 0)):
                raise GoalError(f"{name}/{arity} cannot be changed, as it is not declared dynamic")
            self._store.dynamic[indicator] = self._origin
        return head

    def _assert(self, term: Term, is_first: bool = False) -> bool:
        [clause] = self._loader.modules.separated(
            [ExpandedClause(self._origin, self.resolved(term))]
        )
        head = self._changeable(head_and_body(unqualified(clause.term, {}))[0])
        self.steps += _STEPS_AN_ASSERTION + len(clause.constants)
        if is_first:
            self.steps += (
                len(self._store.entries.get(functor(head), ())) * _STEPS_A_CLAUSE_LOOKED_AT
            )
        self._store.add(clause, is_first)
        self.asserted.add(clause)
        return True

    def _retract(self, clause: Term) -> Outcome:
        head, body = head_and_body(unqualified(clause, self.bindings))
        entries, indicator = self._store.entries, functor(head := self._changeable(head))

        def remove(entry: _Entry, own_body: Term) -> bool:
            if entry not in entries[indicator] or not self.unify(body, own_body):
                return False
            del entries[indicator][entry]
            return True

        return self._matching(head, remove)

    def _declare_dynamic(self, items: Term) -> bool:
        module = self._loader.modules.of(self._origin.source)
        for indicator in self._loader.modules.dynamic(self.resolved(items), module):
            self._store.dynamic.setdefault(indicator, self._origin)
            self._loader.declared.add(indicator)
        return True

    def _postpone(self, goal: Term, when: Term = "after_load") -> bool:
        """Any other time than these two comes after loading."""
        if (when := self.resolved(when)) == "after_load":
            self._loader.postponed.append((self._origin, self.resolved(goal)))
        return when != "now" or self._push(goal)

    def _expand_term(self, term: Term, clause: Term) -> bool:
        result = Var("Expansion")
        expansion: Term = "=", result, term
        for call in reversed(list(self._loader.expanding(self._origin.source, term, result))):
            expansion = ";", ("->", call, "true"), expansion
        translation = (
            ";",
            ("->", ("dcg_translate_rule", result, clause), "true"),
            ("=", result, clause),
        )
        return self._push((",", expansion, translation))

    def _load_context(self, key: Term, value: Term) -> Outcome:
        module = self._loader.modules.of(self._origin.source)
        return self.unifying((key, value), [("module", module), ("dialect", "swi")])

    def _current_predicate(self, indicator: Term) -> Outcome:
        known = (known for known, entries in self._store.entries.items() if entries)
        return self.unifying(unqualified(indicator, self.bindings), [("/", *one) for one in known])


_WHILE_LOADING: dict[Indicator, Callable[..., Outcome]] = {
    ("assert", 1): _Loading._assert,
    ("assertz", 1): _Loading._assert,
    ("asserta", 1): lambda prolog, clause: prolog._assert(clause, is_first=True),
    ("retract", 1): _Loading._retract,
    ("retractall", 1): lambda prolog, head: prolog._push(
        (";", (",", ("retract", (":-", head, Var())), "fail"), "true")
    ),
    ("clause", 2): lambda prolog, head, body: prolog._matching(
        unqualified(head, prolog.bindings), lambda _, own_body: prolog.unify(body, own_body)
    ),
    ("dynamic", 1): _Loading._declare_dynamic,
    ("initialization", 1): _Loading._postpone,
    ("initialization", 2): _Loading._postpone,
    ("expand_term", 2): _Loading._expand_term,
    ("prolog_load_context", 2): _Loading._load_context,
    ("current_predicate", 1): _Loading._current_predicate,
    ("current_prolog_flag", 2): lambda prolog, *flag: prolog.unifying(flag, _FLAGS.items()),
    ("exists_source", 1): lambda prolog, file: functor(prolog.resolved(file)) == ("library", 1),
}
