"""Which symbols a rule accepts when it takes any term and then tests it, as in `{ number(N) }`.

Without this, such a rule would stand in every state of its goal, and no lookahead could help.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import islice

from lrgen.compiler.inversion.model import InvertedRule, Label
from lrgen.compiler.tables.alphabet import OTHER, SORTS, Alphabet
from lrgen.engine.builtins import Trait, builtin_of
from lrgen.engine.definitions import callee
from lrgen.engine.rules import TERMINALS, Kind, Literal, Predicate, linked_to, variant_key_with
from lrgen.terms import (
    NIL,
    NUMBERED_VARIABLE,
    Term,
    Var,
    functor,
    substitute,
    subterms,
)

MayHold = Callable[[Sequence[Literal], int], bool]
"""False only if the literals are shown, within so many steps, to have no solution."""

_STEPS = 300
_STEPS_FOR_AN_EXAMPLE = 20_000
_MAX_MEMBERS_TRIED = 200


class Guards:
    def __init__(self, rules: Sequence[InvertedRule], may_hold: MayHold) -> None:
        self._may_hold = may_hold
        self._guards: dict[Hashable, tuple[Var, list[Literal]]] = {}
        self._keys: dict[int, Hashable] = {}
        self._verdicts: dict[Hashable, bool] = {}
        self._impossible: set[int] = set()
        for number, rule in enumerate(rules):
            if type(rule.focus) is int and rule.residual:
                if not may_hold(
                    [part for part in rule.residual if part.kind not in TERMINALS], _STEPS
                ):
                    self._impossible.add(number)
            elif type(rule.focus) is Var:
                tasks = [part for part in rule.residual if part.kind not in TERMINALS]
                literals, _ = linked_to([rule.focus], tasks)
                if literals:
                    key = variant_key_with(rule.focus, literals)
                    self._keys[number] = key
                    self._guards.setdefault(key, (rule.focus, literals))

    @property
    def called(self) -> set[Predicate]:
        """The predicates whose rules decide the verdicts."""
        literals = (literal for _, literals in self._guards.values() for literal in literals)
        return set(filter(None, map(callee, literals)))

    @property
    def tested(self) -> set[int]:
        """The rules that may refuse a symbol."""
        return self._keys.keys() | self._impossible

    def adopt_verdicts(self, earlier: "Guards") -> None:
        self._verdicts = dict(earlier._verdicts)

    def labels(self) -> list[Label]:
        """Further symbols, for the terms that tests commonly tell apart."""
        sorts = [Label(None, None, 0, sort) for sort in SORTS]
        return (
            [*sorts, Label(NIL, None, 0), Label(NUMBERED_VARIABLE, None, 1)] if self._keys else []
        )

    def labels_for_examples(self, examples: Iterable[Term], alphabet: Alphabet) -> list[Label]:
        """Symbols for the constants of the examples that fail a test which their sort may pass."""
        labels = []
        parts = (part for lf in examples for part in subterms(lf) if type(part) is not tuple)
        for constant in dict.fromkeys(parts) if self._keys else ():
            symbol = alphabet.row(constant)[0]
            label = Label(constant, None, 0)
            if any(
                self._accepts(key, alphabet, symbol) and not self._passes_fully(key, constant)
                for key in self._guards
            ):
                labels.append(label)
        return labels

    def accepts(self, rule: int, alphabet: Alphabet, symbol: int, is_example: bool) -> bool:
        if rule not in self._keys:
            return rule not in self._impossible
        name = alphabet.symbols[symbol].name
        if is_example and name is not None:
            return self._passes_fully(self._keys[rule], name)
        return self._accepts(self._keys[rule], alphabet, symbol)

    def _passes_fully(self, key: Hashable, constant: Term) -> bool:
        if (key, constant) not in self._verdicts:
            focus, literals = self._guards[key]
            holds = self._may_hold(_applied(literals, focus, constant), _STEPS_FOR_AN_EXAMPLE)
            self._verdicts[key, constant] = holds
        return self._verdicts[key, constant]

    def _accepts(self, key: Hashable, alphabet: Alphabet, symbol: int) -> bool:
        label = alphabet.symbols[symbol]
        if (key, label) not in self._verdicts:
            self._verdicts[key, label] = self._decide(key, alphabet, symbol)
        return self._verdicts[key, label]

    def _decide(self, key: Hashable, alphabet: Alphabet, symbol: int) -> bool:
        focus, literals = self._guards[key]
        name, lexical_class, arity, sort = alphabet.symbols[symbol]
        tests = [literal for literal in literals if not literal.has_words]
        if arity and not self._accepts(key, alphabet, OTHER):
            return False  # Its type tests let no compound pass.
        samples: Iterable[Term] = [alphabet.general_term(symbol)]
        members = () if lexical_class is None else alphabet.lexicon.classes[lexical_class]
        if arity == 0 and 0 < len(members) <= _MAX_MEMBERS_TRIED:
            samples = members
        elif name is None:
            # The name is unknown, so only what holds for every name can be decided.
            tests = [test for test in tests if _is_type_test(test, focus)]
            samples = (
                [SORTS[sort]] if sort else [("f", "a")] if arity or symbol == OTHER else members
            )
        tried = islice(samples, _MAX_MEMBERS_TRIED)
        return any(self._may_hold(_applied(tests, focus, sample), _STEPS) for sample in tried)


def _applied(literals: Sequence[Literal], focus: Var, term: Term) -> list[Literal]:
    return [part.with_term(substitute(part.term, {focus: term})) for part in literals]


def _is_type_test(literal: Literal, focus: Var) -> bool:
    is_test = literal.kind is Kind.BUILTIN and Trait.TYPE_TEST in builtin_of(literal.term).traits
    return is_test and literal.term == (functor(literal.term)[0], focus)
