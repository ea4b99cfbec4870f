"""Keeps apart the predicates of one name that several modules define.

Later stages know one name space. The predicate that the main file sees keeps its name there, and
each of its namesakes is called `module:name`, as Prolog's own messages call it.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from lrgen.engine.prolog.database import Indicator
from lrgen.engine.prolog.dcg import conjunction, conjuncts, unqualified, with_arguments
from lrgen.grammar.calls import META_PREDICATES
from lrgen.grammar.translation import head_of
from lrgen.grammar.word_lists import may_have_word_lists
from lrgen.support.source import Source
from lrgen.syntax import Clause, ExpandedClause, Program
from lrgen.terms import CONS, Term, Var, arguments, functor, split_list, subterm_at
from lrgen.terms.control import ARROWS, BRACES, CONJUNCTION, CONTROL, NECKS

USER = "user"
"""The module of all that is in no other. Every module sees its predicates."""
CHANGERS = ("assert", "asserta", "assertz", "retract", "retractall")

_CLAUSE, _BODY, _INDICATORS = "clause", "//", "indicators"
_MODES = {"/": _BODY, "n": 3, **{str(added): added for added in range(10)}}
_CALLED: dict[Indicator, tuple[Any, ...]] = {
    **{
        (name, arity + 2 * is_nonterminal): tuple(map(_MODES.get, meta.arguments))
        for (name, arity, is_nonterminal), meta in META_PREDICATES.items()
    },
    **{(name, 1): (_CLAUSE,) for name in CHANGERS},
    **{(name, 1): (_INDICATORS,) for name in ("dynamic", "discontiguous", "table")},
    **{(name, 2): (None, _INDICATORS) for name in ("module", "use_module", "reexport")},
    **{("initialization", arity): (0,) for arity in (1, 2)},
    ("clause", 2): (_CLAUSE,),
}
"""What the libraries do with their first arguments, in the notation of `meta_predicate/1`."""


class _Use(NamedTuple):
    """Where a term is called, and with how many more arguments, the two word lists among them."""

    module: str
    added: int = 0
    is_grammar: bool = False
    is_head: bool = False
    is_declared: bool = False
    """Whether the term lists predicates by name and arity, and calls none."""


def listed(terms: Term) -> list[Term]:
    """The items of a declaration, which commas join or a list holds."""
    return [item for part in conjuncts(terms, {}) for item in split_list(part)[0] or [part]]


def declared(item: Term) -> Indicator | None:
    """The predicate that `name/2` or `name//0` stands for."""
    match unqualified(item, {}):
        case ("/" | "//" as slashes, name, int(arity)) if type(unqualified(name, {})) is str:
            return unqualified(name, {}), arity + 2 * (slashes == "//")
        case ("as", inner, _):
            return declared(inner)
    return None


def goals_of(directive: Term) -> list[Term]:
    return conjuncts(arguments(directive)[0], {})


class Modules:
    def __init__(self, program: Program, in_a_library: Callable[[Indicator], bool]) -> None:
        self._in_a_library = in_a_library
        self._modules: dict[Source, str] = {}
        self._exports: dict[str, dict[Indicator, None]] = {}
        self._imports: dict[str, dict[Indicator, tuple[str, Indicator]]] = {}
        self._owners: dict[Indicator, set[str]] = {}
        self._without_word_lists: set[Indicator] = set()
        self._called: dict[Indicator, tuple[Any, ...]] = {}
        self._dispatchers: dict[_Use, Clause] = {}
        self._affected: set[str] | None = None
        """The modules in which some name stands for another. None until that is asked."""
        self._read_headers(program)
        self._main = self.of(program.main)
        self._has_several = len({*self._modules.values()}) > 1
        if self._has_several:
            self._read_imports(program)
            self.define((*program.directives, *program.clauses))

    def of(self, source: Source) -> str:
        return self._modules.get(source, USER)

    def define(self, clauses: Iterable[Clause]) -> None:
        """Notes the predicates that clauses define, and that directives declare."""
        self._affected = None
        for clause in clauses if self._has_several else ():
            if head := head_of(clause.term):
                (name, arity, is_nonterminal), _ = head
                owners = self._owners.setdefault((name, arity + 2 * is_nonterminal), set())
                owners.add(self.owner(clause))
                if not is_nonterminal and arity >= 2 and not may_have_word_lists(clause):
                    self._without_word_lists.add((name, arity))
            elif functor(clause.term) == (":-", 1):
                for goal in goals_of(clause.term):
                    self._declare(goal, self.of(clause.source))

    def owner(self, clause: Clause) -> str:
        """The module that gets the clause: its file's, unless its head names another."""
        head = head_of(clause.term)
        path = head[1] if head and functor(clause.term) != ("--->", 2) else ()
        match subterm_at(clause.term, path[:-1]):
            case (":", str(module), _) if path:
                return USER if module == "system" else module
        return self.of(clause.source)

    def name(self, module: str, indicator: Indicator) -> Any:
        """The name, in the one name space, of what a module means by a predicate."""
        owner, (name, arity) = self._meant(module, indicator)
        has_namesake = len(self._owners.get((name, arity), ())) > 1
        if owner is None or not (has_namesake or self._in_a_library((name, arity))):
            return name
        is_mains = self._meant(self._main, (name, arity))[0] == owner
        return name if is_mains else f"{owner}:{name}"

    def dynamic(self, items: Term, module: str) -> Iterator[Indicator]:
        """The predicates that a module's `:- dynamic` declares."""
        for item in listed(items):
            if indicator := declared(item):
                yield self.name(_module_in(item, module), indicator), indicator[1]

    def separated(self, clauses: Iterable[Clause]) -> list[Clause]:
        """The clauses or directives, one for one, with the names of the one name space."""
        if not self._has_several:
            return list(clauses)
        if self._affected is None:
            self._affected = {
                name for name in self._modules.values() if any(self._renamed_in(name))
            }
        if not self._affected:
            return list(clauses)
        affected = self._affected
        return [self._separated(clause, self.of(clause.source) in affected) for clause in clauses]

    def dispatchers(self) -> Iterator[Clause]:
        """The clauses of `module:call`, which calls a closure that is only known as it runs."""
        for use, origin in self._dispatchers.items():
            neck, caller = "-->" if use.is_grammar else ":-", f"{use.module}:call"
            extra = [Var("Argument") for _ in range(use.added - 2 * use.is_grammar)]
            closure, shape = Var("Closure"), (Var("Name"), Var("Arity"))
            tests: list[Term] = [("functor", closure, *shape)]
            for (name, arity), new_name in self._renamed_in(use.module):
                if arity >= use.added:
                    given = [Var("Given") for _ in range(arity - use.added)]
                    head = caller, with_arguments(name, given), *extra
                    body = with_arguments(new_name, [*given, *extra])
                    if not (use.is_grammar and (name, arity) in self._without_word_lists):
                        yield ExpandedClause(origin, (neck, head, body))
                    tests.append(("\\==", ("/", *shape), ("/", name, len(given))))
            test = ("{}", conjunction(tests)) if use.is_grammar else conjunction(tests)
            body = ",", test, ("call", closure, *extra) if extra else closure
            yield ExpandedClause(origin, (neck, (caller, closure, *extra), body))

    def _read_headers(self, program: Program) -> None:
        for directive in program.directives:
            match arguments(directive.term)[0]:
                case ("module", str(module), exports, *_):
                    self._modules.setdefault(directive.source, module)
                    found = filter(None, map(declared, listed(exports)))
                    self._exports[module] = dict.fromkeys(found)
        self._modules.setdefault(program.main, USER)
        for directive, source in program.loads:
            self._modules.setdefault(source, self.of(directive.source))

    def _read_imports(self, program: Program) -> None:
        # Backwards, so that what a module passes on is known before the module is imported.
        for directive, source in reversed(program.loads):
            importer, exporter = self.of(directive.source), self.of(source)
            goal = arguments(directive.term)[0]
            has_list = functor(goal) in (("use_module", 2), ("reexport", 2))
            exports = self._exports.get(exporter, {}) if importer != exporter else {}
            for local, own in _imported(exports, arguments(goal)[1] if has_list else None):
                self._imports.setdefault(importer, {})[local] = exporter, own
                if functor(goal)[0] == "reexport":
                    self._exports.setdefault(importer, {})[local] = None

    def _declare(self, goal: Term, module: str) -> None:
        match goal:
            case ("dynamic", items):
                for item in listed(items):
                    if indicator := declared(item):
                        self._owners.setdefault(indicator, set()).add(_module_in(item, module))
            case ("meta_predicate", items):
                heads = (unqualified(item, {}) for item in listed(items))
                self._called.update({functor(head): arguments(head) for head in heads})

    def _meant(self, module: str, indicator: Indicator) -> tuple[str | None, Indicator]:
        """The module that defines it, if the given one sees any, and what it is called there."""
        seen = set()
        while (module, indicator) not in seen:
            if module in self._owners.get(indicator, ()):
                return module, indicator
            seen.add((module, indicator))
            module, indicator = self._imports.get(module, {}).get(indicator, (USER, indicator))
        return None, indicator

    def _renamed_in(self, module: str) -> Iterator[tuple[Indicator, str]]:
        for indicator in {**self._owners, **self._imports.get(module, {})}:
            if (name := self.name(module, indicator)) != indicator[0]:
                yield indicator, name

    def _separated(self, clause: Clause, dispatches: bool) -> Clause:
        whole: list[Any] = [clause.term]
        todo = [(whole, 0, _Use(self.of(clause.source), is_head=True))]
        opened, has_changed = [], False
        passed = self._passed_closures(clause) if dispatches else ()
        for holder, place, use in todo:
            term = holder[place]
            if type(term) is Var:
                if dispatches and not (use.is_head or use.is_declared) and term not in passed:
                    holder[place], has_changed = (f"{use.module}:call", term), True
                    self._dispatchers.setdefault(use, clause)
            elif type(term) in (str, tuple) and (use.is_declared or functor(term) != (CONS, 2)):
                name, inner = self._uses_in(term, use, functor(clause.term) == ("--->", 2))
                closure = term[1] if name == "call" and inner else None
                if dispatches and type(closure) is Var and closure not in passed:
                    self._dispatchers.setdefault(inner.pop(1), clause)
                    name = f"{use.module}:call"
                has_changed |= name != functor(term)[0]
                opened.append((holder, place, parts := [name, *arguments(term)]))
                todo += [(parts, number, inner[number]) for number in inner]
        for holder, place, parts in reversed(opened):
            holder[place] = tuple(parts) if parts[1:] else parts[0]
        return ExpandedClause(clause, whole[0], keeps_places=True) if has_changed else clause

    def _passed_closures(self, clause: Clause) -> list[Term]:
        """The head's arguments that `meta_predicate` has the caller's module answer for."""
        head = head_of(clause.term)
        if head is None:
            return []
        (name, arity, is_nonterminal), path = head
        modes = self._called.get((name, arity + 2 * is_nonterminal), ())
        given = arguments(subterm_at(clause.term, path) or "")
        return [part for part, mode in zip(given, modes, strict=False) if _is_called(mode)]

    def _uses_in(self, term: Any, use: _Use, has_meanings: bool) -> tuple[Any, dict[int, _Use]]:
        """The term's new name, and how those of its arguments are used that name predicates."""
        name, arity = shape = functor(term)
        goal, body = _Use(use.module), _Use(use.module, 2, True)
        if shape == (":", 2) and has_meanings and use.is_grammar:
            return name, {1: use._replace(added=3)}
        if shape == (":", 2):
            return name, {2: use._replace(module=_module_in(term, use.module))}
        if use.is_declared:
            match term:
                case ("/" | "//", _, int(count)):
                    return name, {1: _Use(use.module, count + 2 * (name == "//"), is_head=True)}
            return name, dict.fromkeys(range(1, arity + 1), use)
        if use.is_head:
            if shape in NECKS:
                inner = body if shape in ARROWS else goal
                return name, {1: inner._replace(is_head=True), 2: inner}
            if shape in (CONJUNCTION, (":-", 1)):
                return name, {1: use if shape == CONJUNCTION else goal}
        elif shape in CONTROL or shape == BRACES:
            return name, dict.fromkeys(range(1, arity + 1), goal if shape == BRACES else use)
        elif name == "call" and arity:
            return name, {1: use._replace(added=use.added + arity - 1)}
        indicator = name, arity + use.added
        is_own = self._meant(use.module, indicator)[0] is not None
        modes = () if use.is_head else (self._called if is_own else _CALLED).get(indicator, ())
        uses = {} if use.is_head else dict(self._qualified_closures(term))
        for place, mode in enumerate(modes[:arity], 1):
            if mode == _CLAUSE:
                uses[place] = goal._replace(is_head=True)
            elif mode == _INDICATORS:
                uses[place] = goal._replace(is_declared=True)
            elif _is_called(mode):
                added = {_BODY: 2, "^": 0}.get(mode, mode)
                uses[place] = _Use(
                    use.module, added, mode == _BODY or (use.is_grammar and added > 1)
                )
        return self.name(use.module, indicator), uses

    def _qualified_closures(self, call: Term) -> Iterator[tuple[int, _Use]]:
        """The arguments such as `lexicon:noun`, which name a module and one of its predicates."""
        for place, argument in enumerate(arguments(call), 1):
            if (module := _module_in(argument, "")) in self._modules.values():
                name, given = functor(unqualified(argument, {}))
                for (own_name, arity), _ in self._renamed_in(module):
                    if own_name == name and arity >= given:
                        yield place, _Use(module, arity - given)


def _is_called(mode: Term) -> bool:
    return type(mode) is int or mode in (_BODY, "^")


def _module_in(term: Term, otherwise: str) -> str:
    match term:
        case (":", str(module), _) | ("/" | "//", (":", str(module), _), _):
            return USER if module == "system" else module
    return otherwise


def _imported(
    exports: Iterable[Indicator], wanted: Term | None
) -> Iterator[tuple[Indicator, Indicator]]:
    """Each predicate as the importer calls it and as the exporter does, given an import list."""
    is_exception = wanted is not None and functor(wanted) == ("except", 1)
    items = [] if wanted is None else listed(arguments(wanted)[0] if is_exception else wanted)
    named = {declared(item): item for item in items}
    for indicator in list(exports):
        match named.get(indicator):
            case ("as", _, str(alias)):
                yield (alias, indicator[1]), indicator
            case item if wanted is None or (item is None) == is_exception:
                yield indicator, indicator
