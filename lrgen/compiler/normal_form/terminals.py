"""What a grammar's terminals are made of, where they are variables: words, or characters.

Variables and arguments that are ever unified share one sort, which gathers the clues about them.
"""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import replace
from enum import Flag, auto

from lrgen.compiler.normal_form.inlining import CODE_RANGES
from lrgen.engine.builtins import Trait, builtin_of
from lrgen.engine.rules import TERMINALS, Kind, Literal, Rule
from lrgen.syntax import Program
from lrgen.syntax.prolog.directives import SetDoubleQuotes, requests
from lrgen.terms import (
    CONS,
    NIL,
    String,
    Term,
    Var,
    arguments,
    functor,
    split_list,
    subterm_at,
    variables,
)


class Clue(Flag):
    CODE = auto()
    CHARACTER = auto()
    ATOM = auto()
    """It may be a word or a character."""
    WORD = auto()
    STRING = auto()


_NONE = Clue(0)
_SPELT = Clue.CODE | Clue.CHARACTER
_CLUES = {"atom": Clue.ATOM, "code": Clue.CODE}
_ELEMENT_CLUES = {"codes": Clue.CODE, "chars": Clue.CHARACTER}


class _Sort:
    __slots__ = ("clues", "element", "merged_into")

    def __init__(self) -> None:
        self.clues = _NONE
        self.element: _Sort | None = None
        self.merged_into: _Sort | None = None

    def root(self) -> "_Sort":
        sort = self
        while above := sort.merged_into:
            sort.merged_into = above.merged_into or above
            sort = above
        return sort

    def elements(self) -> "_Sort":
        root = self.root()
        root.element = root.element or _Sort()
        return root.element.root()

    def merge(self, other: "_Sort") -> None:
        left, right = self.root(), other.root()
        while left is not right:
            right.merged_into = left
            if right.clues is not _NONE:
                left.clues |= right.clues
            if not (left.element and right.element):
                left.element = left.element or right.element
                return
            left, right = left.element.root(), right.element.root()


class Terminals:
    def __init__(self, rules: Collection[Rule], program: Program) -> None:
        self._sorts: dict[Hashable, _Sort] = {}
        directives = program.directives
        asked = (request for directive in directives for request in requests(directive.term))
        self._quotes = {request.value for request in asked if isinstance(request, SetDoubleQuotes)}
        said = _terminals_in(rules)
        if any(type(_written(*terminal)) is Var for terminal in said):
            for rule in rules:
                self._study(rule)
        self._clues = {clue for terminal in said for clue in self._clues_to(*terminal)}
        written = [_written(literal, rule) for literal, rule in said]
        self._said = {self._sort(term) for term in written if type(term) is Var}
        self._reads_codes = _reads_codes(written)
        self._reads_atoms = any(type(term) is str for term in written)

    @property
    def are_atoms(self) -> bool | None:
        """Whether Prolog is given characters as atoms or as codes. None if the rules do not say."""
        if "chars" in self._quotes:
            return True
        return None if self._reads_atoms == self._reads_codes else self._reads_atoms

    @property
    def have_characters(self) -> bool:
        """Whether any terminal is spelt, with no space around it."""
        if any(clue & _SPELT for clue in self._clues):
            return True
        return not self._quotes.isdisjoint(("codes", "chars")) and not self.have_words

    @property
    def have_words(self) -> bool:
        atoms_spell = "chars" in self._quotes or any(Clue.CHARACTER in c for c in self._clues)
        wordy = Clue.WORD | Clue.STRING | (_NONE if atoms_spell else Clue.ATOM)
        return any(clue & wordy and not clue & _SPELT for clue in self._clues)

    def with_codes(self, goal: Literal) -> Literal:
        """`atom_codes` for an `atom_chars` whose list holds codes that were read from the text."""
        if not _converts_characters(goal) or "chars" in self._quotes:
            return goal
        converted, characters = arguments(goal.term)
        items, tail = split_list(characters)
        sorts = [self._sort(item) for item in items if type(item) is Var]
        sorts += [self._sort(tail).elements()] if type(tail) is Var else []
        if self._said.isdisjoint(sorts):
            return goal
        name = functor(goal.term)[0].replace("_chars", "_codes")
        return goal.with_term((name, converted, characters))

    def _clues_to(self, literal: Literal, rule: Rule) -> Iterator[Clue]:
        term = _written(literal, rule)
        if literal.kind is Kind.WORD:
            yield self._sort(term).clues if type(term) is Var else _clue_in(term)
        elif literal.kind is Kind.CHARACTERS and rule.clause:
            yield Clue.CODE
        else:
            if type(term) is tuple:
                term = term[-1]
            sort = self._sort(term) if type(term) is Var else _Sort()
            if type(term) is String or Clue.STRING in sort.clues:
                yield Clue.CODE
            yield sort.elements().clues

    def _sort(self, key: Hashable) -> _Sort:
        if (sort := self._sorts.get(key)) is None:
            sort = self._sorts[key] = _Sort()
        return sort.root()

    def _study(self, rule: Rule) -> None:
        for literal in (rule.head, *rule.body):
            if literal.is_call:
                # A nonterminal's own constants are meanings and features, not what it says.
                may_be_said = literal is not rule.head or literal.kind is Kind.PREDICATE
                predicate = literal.predicate
                for place, part in enumerate(arguments(literal.term)):
                    self._note(part, self._sort((predicate, place)), may_be_said)
            elif literal.kind is Kind.BUILTIN:
                self._study_builtin(literal, rule)
            elif literal.kind is Kind.WORDS:
                self._note(literal.term, _Sort())
            elif literal.kind is Kind.ENTRY:
                self._study_entry(rule)

    def _study_entry(self, rule: Rule) -> None:
        """A class of facts has variables where its clauses have constants."""
        if rule.clause and rule.head.kind is Kind.PREDICATE:
            head = subterm_at(rule.clause.term, rule.head.path)
            for place, part in enumerate(arguments(head) if head is not None else ()):
                self._note(part, self._sort((rule.head.predicate, place)))

    def _study_builtin(self, literal: Literal, rule: Rule) -> None:
        builtin, listed = builtin_of(literal.term), _Sort()
        sorts = [_Sort() for _ in arguments(literal.term)]
        for name, sort in zip(builtin.sorts, sorts, strict=False):
            if name in _ELEMENT_CLUES:
                sort.elements().clues |= _ELEMENT_CLUES[name]
            elif name in ("list", "item"):
                sort.merge(listed if name == "list" else listed.elements())
            else:
                sort.clues |= _CLUES.get(name, _NONE)
        if Trait.NUMERIC in builtin.traits and _mentions_a_character(literal, rule):
            for variable in variables(literal.term):
                self._sort(variable).clues |= Clue.CODE
        for part, sort in zip(arguments(literal.term), sorts, strict=True):
            self._note(part, sort)

    def _note(self, term: Term, sort: _Sort, may_be_said: bool = True) -> None:
        stack = [(term, sort)]
        while stack:
            term, sort = stack.pop()
            if type(term) is Var:
                sort.merge(self._sort(term))
            elif type(term) is not tuple:
                sort.root().clues |= _clue_in(term) if may_be_said else _NONE
            elif functor(term) == (CONS, 2):
                stack += (term[1], sort.elements()), (term[2], sort)
            else:
                places = enumerate(term[1:])
                stack += [(part, self._sort((functor(term), at))) for at, part in places]


def reading_codes(rules: list[Rule], program: Program) -> list[Rule]:
    """Prolog's `atom_chars/2` also takes codes, so run backwards it must give what was read."""
    if not any(_converts_characters(literal) for rule in rules for literal in rule.body):
        return rules
    if not _reads_codes([_written(*terminal) for terminal in _terminals_in(rules)]):
        return rules
    terminals = Terminals(rules, program)
    return [replace(rule, body=tuple(map(terminals.with_codes, rule.body))) for rule in rules]


def _terminals_in(rules: Collection[Rule]) -> list[tuple[Literal, Rule]]:
    return [(literal, rule) for rule in rules for literal in rule.body if literal.kind in TERMINALS]


def _reads_codes(terminals: Collection[Term]) -> bool:
    return any(type(term) in (int, String) for term in terminals)


def _converts_characters(goal: Literal) -> bool:
    return goal.kind is Kind.BUILTIN and builtin_of(goal.term).sorts[1:] == ("chars",)


def _clue_in(term: Term) -> Clue:
    if type(term) is int or term == NIL:
        return _NONE
    if type(term) is String:
        return Clue.STRING
    return Clue.ATOM if type(term) is str and len(term) == 1 else Clue.WORD


def _mentions_a_character(goal: Literal, rule: Rule) -> bool:
    if functor(goal.term)[0] == "between" and arguments(goal.term)[:2] in CODE_RANGES:
        return True
    text = rule.clause.span_at(goal.path).text if rule.clause else ""
    return "0'" in text or '"' in text


def _written(literal: Literal, rule: Rule) -> Term:
    """A lexical class has variables where its clauses have words."""
    if type(literal.term) is Var and rule.clause:
        written = subterm_at(rule.clause.term, literal.path)
        if written is not None and type(written) is not Var:
            return written
    return literal.term
