"""Between tables and JSON values. To add a part, give it a line in both `tables` methods.

Decoding trusts nothing: the generator's fast path builds code from the tables' numbers, so each
must be shown to be one. States and choices are most of a large file, and a sentence needs few of
them. Since version 2 each is a string of JSON, which is decoded when it is first reached.
"""

import json
from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import TYPE_CHECKING, Any, TypeVar

from lrgen.compiler.inversion.model import Argument, Label, Piece
from lrgen.compiler.tables.alphabet import SORTS, Alphabet
from lrgen.compiler.tables.model import (
    ROW,
    TERM,
    Action,
    Choice,
    Descend,
    Inspect,
    Item,
    LazySequence,
    Reduction,
    Spacing,
    StartState,
    State,
    Tables,
    WrittenRules,
)
from lrgen.engine.definitions import Definitions, Lexicon
from lrgen.engine.prolog import Direction
from lrgen.engine.prolog.database import Database, indicator_of
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.syntax import Notation, PrologNotation, notation_from_json
from lrgen.terms import (
    Compound,
    Float,
    QuotedNil,
    Rational,
    String,
    Term,
    Var,
    make_atom,
    make_rational,
)

if TYPE_CHECKING:
    from lrgen.engine.prolog.judge import Judge

Value = TypeVar("Value")

_EXACT_IN_JSON = 2**53

compact = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class TermPool:
    """Terms as one flat list, in which a compound holds the numbers of earlier elements."""

    def __init__(self) -> None:
        self.elements: list[object] = []
        self._numbers: dict[Hashable, int] = {}

    def add(self, term: Term) -> int:
        """The term's number. Equal terms have the same one."""
        if type(term) is not tuple:
            return self._number(term)
        done: list[int] = []
        pending = iter((term,))
        above = []
        while True:
            for part in pending:
                if type(part) is tuple:
                    above.append((done, pending))
                    done, pending = [], iter(part)
                    break
                done.append(self._number(part))
            else:
                if not above:
                    return done[0]
                number = self._number(tuple(done))
                done, pending = above.pop()
                done.append(number)

    def _number(self, flat: Term) -> int:
        number = self._numbers.setdefault(flat, len(self.elements))
        if number == len(self.elements):
            self.elements.append(_element(flat))
        return number


def _element(flat: Term) -> object:
    if type(flat) is Var:
        return {"variable": flat.name}
    if type(flat) is String:
        return {"string": flat.text}
    if type(flat) is Float:
        return {"float": flat.hex()}
    if type(flat) is Rational:
        return {"rational": [hex(flat.numerator), hex(flat.denominator)]}
    if type(flat) is QuotedNil:
        return {"atom": str(flat)}
    if type(flat) is int and abs(flat) >= _EXACT_IN_JSON:
        return {"integer": hex(flat)}
    return flat


def terms_of(elements: list[Any]) -> dict[int, Any]:
    """The terms by number. Raises LookupError, TypeError or ValueError on a bad element."""
    terms: dict[int, Any] = {}
    for number, element in enumerate(elements):
        if type(element) is list:
            terms[number] = tuple([terms[part] for part in element])
        elif type(element) in (str, int):
            terms[number] = element
        else:
            terms[number] = _tagged(element)
    return terms


def _tagged(element: object) -> Term:
    match element:
        case {"variable": str(name)}:
            return Var(name)
        case {"string": str(text)}:
            return String(text)
        case {"float": str(digits)}:
            return Float.fromhex(digits)
        case {"integer": str(digits)}:
            return int(digits, 16)
        case {"rational": [str(numerator), str(denominator)]} if int(denominator, 16) > 0:
            return make_rational(int(numerator, 16), int(denominator, 16))
        case {"atom": str(text)}:
            return make_atom(text)
    raise ValueError("not a term")


class Encoder:
    def __init__(self) -> None:
        self._pool = TermPool()
        self.term = self._pool.add
        self._goal_sets: dict[frozenset[int], int] = {}

    def tables(self, tables: Tables) -> dict[str, object]:
        labels = {label: number for number, label in enumerate(tables.alphabet.symbols)}
        return {
            "spacing": tables.spacing.value,
            "notation": tables.notation.as_json(),
            "reads_as_version_1": tables.operators.is_version_1,
            "lexicon": self.lexicon(tables.alphabet.lexicon),
            "symbols": [
                [None if name is None else self.term(name), *rest] for name, *rest in labels
            ],
            "reductions": [self._reduction(rule) for rule in tables.reductions],
            "items": [
                [item.goal, labels[item.label], item.arguments, item.reductions]
                for item in tables.items
            ],
            "choices": [compact(self._choice(choice)) for choice in tables.choices],
            "states": [compact(self._state(state)) for state in tables.states],
            "start": tables.start and self._start_state(tables.start),
            "reentries": [
                [*predicate, [self._start_state(start) for start in starts]]
                for predicate, starts in tables.reentries.items()
            ],
            "residual_rules": self.definitions(tables.residual_rules),
            **({"written": self._written(tables.written)} if tables.written else {}),
            **({"prolog": self._prolog(tables.database, tables.judge)} if tables.database else {}),
            # These two are filled by the parts above.
            "goal_sets": [sorted(goals) for goals in self._goal_sets],
            "terms": self._pool.elements,
        }

    def lexicon(self, lexicon: Lexicon) -> list[object]:
        return [
            [[self.term(name), *map(self.term, words)] for name, words in members.items()]
            for members in lexicon.classes
        ]

    def definitions(self, definitions: Definitions) -> list[object]:
        rules = definitions.rules.items()
        return [[number, *map(self.literal, (rule.head, *rule.body))] for number, rule in rules]

    def literal(self, literal: Literal) -> list[object]:
        return [literal.kind.value, self.term(literal.term)]

    def _prolog(self, database: Database, judge: "Judge | None") -> list[object]:
        clauses = database.clauses.items()
        return [
            [
                [self.term(name), arity, list(map(self.term, terms))]
                for (name, arity), terms in clauses
            ],
            database.spells_atoms,
            judge and [judge.direction.value, self.term(judge.start), self.term(judge.lf)],
        ]

    def _written(self, rules: WrittenRules) -> list[object]:
        triggers = sorted((sorted(names, key=repr) for names in rules.triggers), key=repr)
        return [
            self.definitions(rules.definitions),
            self.lexicon(rules.lexicon),
            self.literal(rules.start),
            self.term(rules.lf),
            rules.spacing.value,
            [list(map(self.term, names)) for names in triggers],
        ]

    def _reduction(self, rule: Reduction) -> list[object]:
        return [
            rule.goal,
            [[path, self.term(pattern)] for path, pattern in rule.matches],
            [part and [part.goal, self.term(part.values)] for part in rule.arguments],
            self.term(rule.exports),
            [self.literal(literal) for literal in rule.residual],
            rule.strings,
            rule.sources,
        ]

    def _choice(self, choice: Choice) -> list[object]:
        """An action is a state's number, or the complement of a choice's."""
        otherwise, *actions = [
            action and (action.state if isinstance(action, Descend) else ~action.choice)
            for action in (choice.otherwise, *choice.cases.values())
        ]
        return [choice.path, list(choice.cases), actions, otherwise]

    def _state(self, state: State) -> list[object]:
        goals = self._goal_set(state.goals)
        goto = [[self._goal_set(offer), target] for offer, target in state.goto.items()]
        return [state.items, state.dot, int(state.is_reductive), goals, state.descend, goto]

    def _goal_set(self, goals: frozenset[int]) -> int:
        return self._goal_sets.setdefault(goals, len(self._goal_sets))

    def _start_state(self, start: StartState) -> list[int]:
        return [start.goal, start.state, *map(self.term, (start.call, start.focus, start.exports))]


class Decoder:
    """Raises LookupError, TypeError or ValueError on what `Encoder` could not have made."""

    def __init__(
        self, body: Any, version: int, reporting: Callable[[], AbstractContextManager[None]]
    ) -> None:
        """What is decoded later is decoded inside `reporting()`."""
        self._body = body
        self._version = version
        self._reporting = reporting
        self.term = terms_of(body.pop("terms")).__getitem__
        self._goal_sets = dict(enumerate(frozenset(_naturals(some)) for some in body["goal_sets"]))
        parts = "lexicon", "symbols", "reductions", "items", "choices", "states"
        self._sizes = {part: len(body[part]) for part in parts}

    def tables(self) -> Tables:
        body = self._body
        labels = [self._label(*label) for label in body["symbols"]]
        alphabet = Alphabet(labels, self.lexicon(body.pop("lexicon")))
        _require(alphabet.symbols == labels)
        tables = Tables(
            alphabet,
            [self._reduction(*rule) for rule in body.pop("reductions")],
            [self._item(labels, *item) for item in body.pop("items")],
            self._records(body.pop("choices"), self._choice),
            self._records(body.pop("states"), self._state),
            None if body["start"] is None else self._start_state(*body["start"]),
            {
                Predicate(_typed(name, str), _natural(arity), _typed(is_nonterminal, bool)): [
                    self._start_state(*start) for start in starts
                ]
                for name, arity, is_nonterminal, starts in body["reentries"]
            },
            self.definitions(body["residual_rules"]),
            Spacing(body["spacing"]),
            self._notation(),
            written=self._written(*body["written"]) if "written" in body else None,
        )
        if "prolog" in body:
            tables = self._with_prolog(tables, *body["prolog"])
        _require(not tables.written or tables.notation.calculus is not None)
        _check_reductions(tables)
        _require(
            all(tables.states[start.state].descend is not None for start in tables.start_states)
        )
        if self._version == 1:
            _check_states(tables)
        return tables

    def lexicon(self, classes: Any) -> Lexicon:
        return Lexicon([self._members(rows) for rows in classes])

    def definitions(self, rules: Any) -> Definitions:
        return Definitions({_natural(number): self._rule(*parts) for number, *parts in rules})

    def literal(self, kind: Any, term: Any) -> Literal:
        return Literal(_KINDS[kind], self.term(term))

    def _with_prolog(
        self, tables: Tables, predicates: Any, spells_atoms: Any, judged: Any
    ) -> Tables:
        from lrgen.engine.prolog.judge import Judge

        clauses = {
            (self.term(name), _natural(arity)): list(map(self.term, terms))
            for name, arity, terms in predicates
        }
        _require(all(indicator_of(term) == key for key in clauses for term in clauses[key]))
        database, judge = Database(clauses, _typed(spells_atoms, bool)), None
        if judged is not None:
            direction, start, lf = judged
            lf = _typed(self.term(lf), Var)
            judge = Judge(Direction(direction), database, self.term(start), lf, tables.operators)
        return replace(tables, database=database, judge=judge)

    def _written(self, *parts: Any) -> WrittenRules:
        rules, classes, start, lf, spacing, triggers = parts
        return WrittenRules(
            self.definitions(rules),
            self.lexicon(classes),
            self.literal(*start),
            self.term(lf),
            Spacing(spacing),
            frozenset(frozenset(map(self.term, names)) for names in triggers),
        )

    def _notation(self) -> Notation:
        body = self._body
        stored = body["notation"] if self._version > 1 else {**body, "name": PrologNotation.name}
        notation = notation_from_json(stored)
        if isinstance(notation, PrologNotation) and body.get("reads_as_version_1", True):
            return replace(notation, operators=notation.operators.of_version_1())
        return notation

    def _records(self, stored: Any, decode: Callable[..., Value]) -> Sequence[Value]:
        if self._version == 1:
            return [decode(*record) for record in stored]

        def record(number: int) -> Value:
            with self._reporting():
                return decode(*json.loads(stored[number]))

        return LazySequence(len(stored), record)

    def _place(self, part: str, number: Any) -> int:
        _require(_natural(number) < self._sizes[part])
        return int(number)

    def _members(self, rows: Any) -> dict[Any, Compound]:
        _require(len(set(map(len, rows))) == 1)
        members = {self.term(name): tuple(map(self.term, words)) for name, *words in rows}
        _require(tuple not in map(type, members))
        return members

    def _label(self, name: Any, lexical_class: Any, arity: Any, sort: Any) -> Label:
        _require(sort is None or sort in SORTS)
        return Label(
            None if name is None else self.term(name),
            None if lexical_class is None else self._place("lexicon", lexical_class),
            _natural_or_none(arity),
            sort,
        )

    def _reduction(self, *fields: Any) -> Reduction:
        goal, matches, arguments, exports, residual, strings, sources = fields
        return Reduction(
            _natural(goal),
            tuple([(_naturals(path), self.term(term)) for path, term in matches]),
            tuple([None if part is None else self._argument(*part) for part in arguments]),
            _typed(self.term(exports), tuple),
            tuple([self.literal(*literal) for literal in residual]),
            tuple([tuple([_piece(*piece) for piece in template]) for template in strings]),
            _naturals(sources),
        )

    def _argument(self, goal: Any, values: Any) -> Argument:
        return Argument(_natural(goal), _typed(self.term(values), tuple))

    def _rule(self, head: Any, *body: Any) -> Rule:
        return Rule(self.literal(*head), tuple([self.literal(*literal) for literal in body]))

    def _item(self, labels: list[Label], goal: Any, label: Any, arguments: Any, forms: Any) -> Item:
        subgoals = tuple(map(_natural_or_none, arguments))
        return Item(_natural(goal), labels[_natural(label)], subgoals, _naturals(forms))

    def _choice(self, path: Any, symbols: Any, actions: Any, otherwise: Any) -> Choice:
        _require(max(_naturals(symbols), default=0) < self._sizes["symbols"])
        decoded = {action: self._action(action) for action in {otherwise, *actions}}
        cases = dict(zip(symbols, map(decoded.get, actions), strict=True))
        return Choice(_naturals(path), cases, decoded[otherwise])

    def _action(self, number: Any) -> Action | None:
        if number is None:
            return None
        if number < 0:
            return Inspect(self._place("choices", ~number))
        return Descend(self._place("states", number))

    def _state(
        self, items: Any, dot: Any, is_reductive: Any, goals: Any, descend: Any, goto: Any
    ) -> State:
        _require(max(_naturals(items), default=-1) < self._sizes["items"])
        return State(
            tuple(items),
            _natural(dot),
            bool(_natural(is_reductive)),
            self._goal_sets[goals],
            None if descend is None else self._place("choices", descend),
            {self._goal_sets[offer]: self._place("states", target) for offer, target in goto},
        )

    def _start_state(
        self, goal: Any, state: Any, call: Any, focus: Any, exports: Any
    ) -> StartState:
        terms = self.term(call), self.term(focus), _typed(self.term(exports), tuple)
        return StartState(_natural(goal), self._place("states", state), *terms)


def _check_reductions(tables: Tables) -> None:
    goals = {rule.goal: rule for rule in tables.reductions}
    for rule in tables.reductions:
        _require(len(rule.strings) == len(goals[rule.goal].strings))
        _require(len(rule.exports) == len(goals[rule.goal].exports))
        _require(all(path[0] in (TERM, ROW) for path, _ in rule.matches))
        for place, string in (piece for template in rule.strings for piece in template):
            if place is None:
                _require(string < len(rule.residual))
            else:
                argument = rule.arguments[place]
                said_by = argument and goals.get(argument.goal)
                _require(argument is not None and (not said_by or string < len(said_by.strings)))
    for item in tables.items:
        for rule in (tables.reductions[form] for form in item.reductions):
            subgoals = tuple([argument and argument.goal for argument in rule.arguments])
            _require(rule.goal == item.goal and subgoals == item.arguments)


def _check_states(tables: Tables) -> None:
    for state in tables.states:
        _require(state.descend is None or tables.choices[state.descend].path == ())
        _require(all(tables.states[target].dot == state.dot + 1 for target in state.goto.values()))
    below = {
        number: {
            action.choice
            for action in (*choice.cases.values(), choice.otherwise)
            if type(action) is Inspect
        }
        for number, choice in enumerate(tables.choices)
    }
    TopologicalSorter(below).prepare()


_KINDS = {kind.value: kind for kind in Kind}


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError("the tables are inconsistent")


def _piece(argument: Any, string: Any) -> Piece:
    return Piece(_natural_or_none(argument), _natural(string))


def _typed(value: Any, wanted: type[Value]) -> Value:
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
