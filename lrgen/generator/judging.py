"""Generates for a grammar whose rules depend on Prolog's order.

If it was written to parse, the tables propose sentences from its pure reading, and Prolog disposes.
If it was written to generate, Prolog's own answers are the sentences.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, TypeAlias

from lrgen.compiler.tables.model import Spacing, Tables
from lrgen.engine.prolog import Direction
from lrgen.engine.prolog.dcg import characters
from lrgen.engine.prolog.judge import Judge
from lrgen.engine.rules import PUSHBACK, Kind
from lrgen.generator.generator import Forest, Generator
from lrgen.generator.sentences import Derivation
from lrgen.generator.spelling import Spelling
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import LimitError
from lrgen.terms import String, Term, arguments, functor, identical, split_list, subterms

Terminals: TypeAlias = Iterable[tuple[Kind, Term]]

_STEPS_A_WORD = 4
_STEPS_A_SYMBOL = 100
_WORDINGS_COMPARED = 1000


@dataclass(frozen=True)
class JudgedForest(Forest):
    """Its nodes hold every proposal. Only its derivations and sentences are judged."""

    judge: Judge
    lf: Term

    def derivations(self) -> Iterator[Derivation]:
        steps = limits.GOAL_STEPS + _STEPS_A_SYMBOL * sum(1 for _ in subterms(self.lf))
        budget = Budget(steps, _too_many_proposals)
        for derivation in super().derivations():
            if (sentence := self.sentence_of(derivation, budget)) is not None:
                budget.left = steps
                yield derivation.saying(self.runtime.spelling.before_word + sentence)

    def sentences(self) -> Iterator[str]:
        if self.judge.direction is Direction.GENERATE:
            return _answers(self.judge, self.runtime.spelling, self.lf)
        return _distinct(super().sentences())

    def sentence_of(self, derivation: Derivation, budget: Budget | None = None) -> str | None:
        spelling = self.runtime.spelling
        terminals = word_list(derivation.terminals(), spelling, self.judge)
        if budget:
            budget.spend(_STEPS_A_WORD * (len(terminals or ()) + 10))
        if terminals is None:
            return None
        sentence = spelling.finish("".join(spelling.spell(*terminal) for terminal in terminals))
        if self.judge.direction is Direction.GENERATE:
            return sentence if sentence in self._first_sentences else None
        words = [term for _, term in terminals]
        return sentence if self.judge.parses_as(words, self.lf, budget) else None

    @cached_property
    def _first_sentences(self) -> frozenset[str]:
        return frozenset(islice(self.sentences(), _WORDINGS_COMPARED))


class JudgedGenerator(Generator):
    has_exact_forests = False

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        assert tables.judge is not None
        self.judge = tables.judge

    def __reduce__(self) -> tuple[Any, tuple[Tables]]:
        return JudgedGenerator, (self.tables,)

    def forest(self, lf: Term) -> Forest:
        found = super().forest(lf)
        return JudgedForest(found.runtime, found.root, found.reduced, found.steps, self.judge, lf)

    def first(self, lf: Term) -> str | None:
        return next(self.sentences(lf), None)

    def sentences(self, lf: Term) -> Iterator[str]:
        if self.judge.direction is Direction.GENERATE:
            return _answers(self.judge, self.runtime.spelling, lf)
        return self.forest(lf).sentences()


def _answers(judge: Judge, spelling: Spelling, lf: Term) -> Iterator[str]:
    numbers = {part for part in subterms(lf) if type(part) is int}

    def spelt(word: Term) -> str:
        # Prolog's list no longer tells a character's code from a number.
        is_code = type(word) is int and word >= ord(" ") and word not in numbers
        is_character = is_code and spelling.spacing is Spacing.MIXED
        return spelling.spell(Kind.CHARACTERS if is_character else Kind.WORD, word)

    return _distinct(spelling.finish("".join(map(spelt, words))) for words in judge.wordings(lf))


def word_list(
    terminals: Terminals, spelling: Spelling, judge: Judge
) -> list[tuple[Kind, Term]] | None:
    """A derivation's words as Prolog is given them. None if its pushback does not fit."""
    return _without_pushback(_items(terminals, spelling, judge))


def _items(
    terminals: Terminals, spelling: Spelling, judge: Judge
) -> Iterator[tuple[Kind, Term, bool]]:
    """The elements of Prolog's word list, each with whether it is pushed back."""
    is_in_words = spelling.spacing is Spacing.WORDS
    for kind, term in terminals:
        is_pushed = functor(term) == (PUSHBACK, 1)
        term = arguments(term)[0] if is_pushed else term
        kind, items = list_elements(kind, term, judge.database.spells_atoms)
        kind = Kind.WORD if kind is Kind.WORDS or is_in_words else kind
        yield from ((kind, item, is_pushed) for item in items)


def list_elements(kind: Kind, term: Term, spells_atoms: bool) -> tuple[Kind, Sequence[Term]]:
    """What a terminal puts in Prolog's word list, and the kind that those elements are spelt as."""
    if kind is not Kind.WORD and type(term) is String:
        return Kind.CHARACTERS, characters(term.text, spells_atoms)
    if kind is Kind.WORDS or (kind is Kind.CHARACTERS and type(term) in (tuple, str)):
        return kind, split_list(term)[0]
    return kind, [term]


def _without_pushback(items: Iterable[tuple[Kind, Term, bool]]) -> list[tuple[Kind, Term]] | None:
    """A word that is pushed back is the next to be read. None if another one is."""
    left: list[tuple[Kind, Term]] = []
    pushed: list[Term] = []
    for kind, term, is_pushed in [*reversed(list(items)), (Kind.WORD, "", False)]:
        if is_pushed:
            pushed.append(term)
            continue
        while pushed:
            if not left or not identical(left.pop()[1], pushed.pop()):
                return None
        left.append((kind, term))
    return left[-2::-1]


def _distinct(sentences: Iterable[str]) -> Iterator[str]:
    seen = set()
    for sentence in sentences:
        if sentence not in seen:
            seen.add(sentence)
            yield sentence


def _too_many_proposals() -> LimitError:
    return LimitError(
        f"Prolog rejects so many proposals that judging them passes the limit of "
        f"{limits.GOAL_STEPS:,} steps"
    )
