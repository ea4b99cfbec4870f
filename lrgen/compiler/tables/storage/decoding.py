"""From JSON values to tables, trusting nothing.

The generator's fast path builds code from the tables' numbers, so each must be shown to be one.
References are resolved through dicts, which checks their type and their range at once.
"""

from typing import Any, TypeVar

from lrgen.compiler.inversion.model import Argument, Label, Piece
from lrgen.compiler.normal_form.lexicon import Lexicon
from lrgen.compiler.tables.alphabet import SORTS, Alphabet
from lrgen.compiler.tables.model import (
    Action,
    Choice,
    Descend,
    Inspect,
    Item,
    Reduction,
    Spacing,
    StartState,
    State,
    Tables,
)
from lrgen.compiler.tables.storage.consistency import check_consistency, require
from lrgen.compiler.tables.storage.term_pool import terms_of
from lrgen.engine.definitions import Definitions
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.terms import Compound
from lrgen.terms.operators import STANDARD_OPERATORS

T = TypeVar("T")


def decode_tables(body: Any) -> Tables:
    """Raises LookupError, TypeError or ValueError unless `encode_tables` could have made it."""
    tables = _Decoder(body).tables()
    check_consistency(tables)
    return tables


class _Decoder:
    def __init__(self, body: Any) -> None:
        self._body = body
        self._terms = terms_of(body["terms"])
        self._goal_sets = dict(enumerate(frozenset(_naturals(each)) for each in body["goal_sets"]))
        self._classes, self._symbols, self._reductions, self._items, self._choices, self._states = (
            {number: number for number in range(len(body[part]))}
            for part in ("lexicon", "symbols", "reductions", "items", "choices", "states")
        )
        self._actions: dict[int | None, Action | None] = {None: None}
        self._actions.update((state, Descend(state)) for state in self._states)
        self._actions.update((~choice, Inspect(choice)) for choice in self._choices)

    def tables(self) -> Tables:
        body = self._body
        labels = [self._label(*each) for each in body["symbols"]]
        alphabet = Alphabet(labels, Lexicon([self._members(each) for each in body["lexicon"]]))
        require(alphabet.symbols == labels)
        operators = STANDARD_OPERATORS
        for priority, type_, name in body["operators"]:
            operators = operators.declare(_natural(priority), type_, _typed(name, str))
        if body.get("reads_as_version_1", True):
            operators = operators.of_version_1()
        return Tables(
            alphabet,
            [self._reduction(*each) for each in body["reductions"]],
            [self._item(labels, *each) for each in body["items"]],
            [self._choice(*each) for each in body["choices"]],
            [self._state(*each) for each in body["states"]],
            None if body["start"] is None else self._entrance(*body["start"]),
            {
                Predicate(_typed(name, str), _natural(arity), _typed(is_nonterminal, bool)): [
                    self._entrance(*each) for each in entrances
                ]
                for name, arity, is_nonterminal, entrances in body["reentries"]
            },
            Definitions(
                {_natural(number): self._rule(*parts) for number, *parts in body["residual_rules"]}
            ),
            Spacing(body["spacing"]),
            operators,
        )

    def _members(self, rows: Any) -> dict[Any, Compound]:
        require(len(set(map(len, rows))) == 1)
        term = self._terms.__getitem__
        members = {term(name): tuple(map(term, words)) for name, *words in rows}
        require(tuple not in map(type, members))
        return members

    def _label(self, name: Any, lexical_class: Any, arity: Any, sort: Any) -> Label:
        require(sort is None or sort in SORTS)
        return Label(
            None if name is None else self._terms[name],
            None if lexical_class is None else self._classes[lexical_class],
            _natural_or_none(arity),
            sort,
        )

    def _reduction(
        self,
        goal: Any,
        matches: Any,
        arguments: Any,
        exports: Any,
        residual: Any,
        strings: Any,
        sources: Any,
    ) -> Reduction:
        return Reduction(
            _natural(goal),
            tuple([(_naturals(path), self._terms[term]) for path, term in matches]),
            tuple([None if each is None else self._argument(*each) for each in arguments]),
            self._tuple(exports),
            tuple([self._literal(*each) for each in residual]),
            tuple([tuple([_piece(*each) for each in template]) for template in strings]),
            _naturals(sources),
        )

    def _argument(self, goal: Any, values: Any) -> Argument:
        return Argument(_natural(goal), self._tuple(values))

    def _literal(self, kind: Any, term: Any) -> Literal:
        return Literal(Kind(kind), self._terms[term])

    def _rule(self, head: Any, *body: Any) -> Rule:
        return Rule(self._literal(*head), tuple([self._literal(*each) for each in body]))

    def _item(self, labels: list[Label], goal: Any, label: Any, arguments: Any, forms: Any) -> Item:
        return Item(
            _natural(goal),
            labels[self._symbols[label]],
            tuple(map(_natural_or_none, arguments)),
            tuple(map(self._reductions.__getitem__, forms)),
        )

    def _choice(self, path: Any, symbols: Any, actions: Any, otherwise: Any) -> Choice:
        symbol, action = self._symbols.__getitem__, self._actions.__getitem__
        cases = dict(zip(map(symbol, symbols), map(action, actions), strict=True))
        return Choice(_naturals(path), cases, action(otherwise))

    def _state(
        self, items: Any, dot: Any, is_reductive: Any, goals: Any, descend: Any, goto: Any
    ) -> State:
        return State(
            tuple(map(self._items.__getitem__, items)),
            _natural(dot),
            bool(_natural(is_reductive)),
            self._goal_sets[goals],
            None if descend is None else self._choices[descend],
            {self._goal_sets[offer]: self._states[target] for offer, target in goto},
        )

    def _entrance(self, goal: Any, state: Any, call: Any, focus: Any, exports: Any) -> StartState:
        terms = self._terms[call], self._terms[focus], self._tuple(exports)
        return StartState(_natural(goal), self._states[state], *terms)

    def _tuple(self, number: Any) -> Compound:
        return _typed(self._terms[number], tuple)


def _piece(argument: Any, string: Any) -> Piece:
    return Piece(_natural_or_none(argument), _natural(string))


def _typed(value: Any, wanted: type[T]) -> T:
    if type(value) is not wanted:
        raise TypeError(f"not of type {wanted.__name__}")
    return value


def _natural(value: Any) -> int:
    if type(value) is not int or value < 0:
        raise ValueError("not a natural number")
    return value


def _natural_or_none(value: Any) -> int | None:
    return None if value is None else _natural(value)


def _naturals(values: Any) -> tuple[int, ...]:
    return tuple(map(_natural, values))
