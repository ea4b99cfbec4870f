"""What calls are resolved against: rules, indexed and compiled on demand, and lexical classes."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from heapq import merge

from lrgen.engine.procedural import proposer_of
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.engine.unfolding import Unfold, compile_rule
from lrgen.terms import Bindings, Compound, Opaque, Term, Var, functor, unifiable

_WORTH_LOOKING = 8
"""With fewer rules than this, an opaque argument is left to their heads."""
_NO_BINDINGS: Bindings = {}


def callee(literal: Literal) -> Predicate | None:
    if literal.is_call or literal.kind is Kind.NEGATION:
        return literal.predicate
    proposer = proposer_of(literal.term) if literal.kind is Kind.BUILTIN else None
    return None if proposer is None else Predicate(*functor(proposer), False)


class _ArgumentIndex:
    """A predicate's rules by the principal functor of one argument of their heads."""

    def __init__(self, place: int, heads: Mapping[int, Compound]) -> None:
        self.place = place
        self.open_heads: list[int] = []
        self._by_key: dict[Hashable, list[int]] = {}
        for number, head in heads.items():
            part = head[place]
            if type(part) is Var or (type(part) is tuple and type(part[0]) is Var):
                self.open_heads.append(number)
            else:
                key = (part[0], len(part)) if type(part) is tuple else part
                self._by_key.setdefault(key, []).append(number)
        self._merged = {} if self.open_heads else self._by_key

    def __call__(self, term: Term) -> Hashable:
        """The key of a ground term, or False for all terms that no head names."""
        key = (term[0], len(term)) if type(term) is tuple else term
        return key in self._by_key and (key,)

    def numbers(self, key: Hashable) -> list[int]:
        if (found := self._merged.get(key)) is not None:
            return found
        if key not in self._by_key:
            return self.open_heads
        found = self._merged[key] = list(merge(self._by_key[key], self.open_heads))
        return found


class Procedure:
    """The rules of one predicate, by number, indexed on each argument that tells some apart."""

    def __init__(self, numbers: list[int], rules: Mapping[int, Rule]) -> None:
        self._numbers = numbers
        heads = {
            number: head for number in numbers if type(head := rules[number].head.term) is tuple
        }
        places = range(1, len(heads[numbers[0]])) if len(heads) > 1 else ()
        indexes = (_ArgumentIndex(place, heads) for place in places)
        self._indexes = [index for index in indexes if len(index.open_heads) < len(numbers)]

    def candidates(self, call: Term, bindings: Bindings = _NO_BINDINGS) -> list[int]:
        """The rules, in order, whose heads might unify with the call."""
        best = self._numbers
        for index in self._indexes:
            part = call[index.place]  # type: ignore[index]
            while type(part) is Var and part in bindings:
                part = bindings[part]
            if type(part) is tuple:
                if not isinstance(part[0], str):
                    continue
                found = index.numbers((part[0], len(part)))
            elif type(part) is Var:
                continue
            elif not isinstance(part, Opaque):
                found = index.numbers(part)
            elif len(best) >= _WORTH_LOOKING:
                known = part.passes(index)
                found = index.numbers(known[0]) if known else index.open_heads
            else:
                continue
            if len(found) < len(best):
                best = found
                if len(best) < 2:
                    break
        return best


class Definitions:
    """Rules by number. Each stage refers to a rule by that number."""

    def __init__(self, rules: Mapping[int, Rule]) -> None:
        self.rules = rules
        self.numbers: dict[Predicate, list[int]] = {}
        for number, rule in rules.items():
            self.numbers.setdefault(rule.head.predicate, []).append(number)
        self._procedures: dict[Predicate, Procedure] = {}
        self._compiled: dict[int, Unfold] = {}

    def __reduce__(self) -> tuple[type["Definitions"], tuple[Mapping[int, Rule]]]:
        return Definitions, (self.rules,)

    def of(self, predicate: Predicate) -> list[Rule]:
        return [self.rules[number] for number in self.numbers.get(predicate, ())]

    def procedure(self, predicate: Predicate) -> Procedure:
        if predicate not in self._procedures:
            self._procedures[predicate] = Procedure(self.numbers.get(predicate, []), self.rules)
        return self._procedures[predicate]

    def candidates(self, predicate: Predicate, call: Term) -> Sequence[int]:
        """The rules, in order, whose heads might unify with a resolved call."""
        return self.procedure(predicate).candidates(call)

    def matching(self, call: Literal) -> Iterator[Rule]:
        """The rules whose heads unify with a resolved call that shares no variable with them."""
        rules = (self.rules[number] for number in self.candidates(call.predicate, call.term))
        return (rule for rule in rules if unifiable(call.term, rule.head.term))

    def compiled(self, number: int) -> Unfold:
        if number not in self._compiled:
            self._compiled[number] = compile_rule(self.rules[number])
        return self._compiled[number]

    def unfold(self, number: int, call: Term, bindings: Bindings) -> list[Literal] | None:
        """A fresh copy of a rule's body, with its head unified with the call, or else None.

        It adds to the bindings even when it fails.
        """
        terms = self.compiled(number)(call, bindings, None)
        if terms is None:
            return None
        return list(map(Literal.with_term, self.rules[number].body, terms))

    @cached_property
    def callees(self) -> dict[Predicate, list[Predicate]]:
        calls: dict[Predicate, dict[Predicate, None]] = {head: {} for head in self.numbers}
        for rule in self.rules.values():
            called = calls[rule.head.predicate]
            called.update((other, None) for other in map(callee, rule.body) if other)
        return {predicate: list(called) for predicate, called in calls.items()}

    def reachable(self, roots: Iterable[Predicate]) -> list[Predicate]:
        """The roots and all that they call, nearest first."""
        found = list(dict.fromkeys(roots))
        seen = set(found)
        for predicate in found:
            for called in self.callees.get(predicate, ()):
                if called not in seen:
                    seen.add(called)
                    found.append(called)
        return found

    @cached_property
    def finite(self) -> Set[Predicate]:
        """The predicates that reach no recursion, each after those that it calls."""
        callers: dict[Predicate, list[Predicate]] = {}
        waiting = {}
        for predicate, called in self.callees.items():
            defined = [other for other in called if other in self.numbers]
            waiting[predicate] = len(defined)
            for other in defined:
                callers.setdefault(other, []).append(predicate)
        done = [predicate for predicate, count in waiting.items() if count == 0]
        for predicate in done:
            for caller in callers.get(predicate, ()):
                waiting[caller] -= 1
                if waiting[caller] == 0:
                    done.append(caller)
        return dict.fromkeys(done).keys()

    @cached_property
    def recursive(self) -> frozenset[Predicate]:
        """The predicates that can call themselves."""
        return frozenset(
            predicate
            for predicate, called in self.callees.items()
            if predicate not in self.finite and predicate in self.reachable(called)
        )


@dataclass(frozen=True)
class Lexicon:
    classes: Sequence[Mapping[Term, Compound]]
    """For each lexical class, its members' names in file order, with their words."""
    _by_word: dict[tuple[int, int], dict[Term, list[Term]]] = field(
        default_factory=dict, compare=False, repr=False
    )

    def class_of(self, name: Term) -> int | None:
        return next((number for number, known in enumerate(self.classes) if name in known), None)

    def representative(self, lexical_class: int) -> Term:
        return next(iter(self.classes[lexical_class]))

    def solutions(self, entry: Compound) -> Iterator[Compound]:
        """The rows that an ENTRY literal's resolved term might unify with."""
        number, name, *words = entry
        members = self.classes[number]
        known = [
            (place, word) for place, word in enumerate(words) if type(word) not in (Var, tuple)
        ]
        names: Iterable[Term] = members
        if type(name) is not Var:
            names = [name] if type(name) is not tuple and name in members else []
        elif known:
            names = self._names_by_word(number, known[0][0]).get(known[0][1], ())
        return (
            (number, member, *members[member])
            for member in names
            if all(members[member][place] == word for place, word in known)
        )

    def _names_by_word(self, number: int, place: int) -> dict[Term, list[Term]]:
        if (number, place) not in self._by_word:
            names: dict[Term, list[Term]] = {}
            for name, words in self.classes[number].items():
                names.setdefault(words[place], []).append(name)
            self._by_word[number, place] = names
        return self._by_word[number, place]
