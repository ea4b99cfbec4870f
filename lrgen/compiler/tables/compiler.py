"""From an inverted grammar to generation tables."""

from collections.abc import Callable, Collection, Hashable, Sequence
from functools import cache, partial
from typing import Any

from lrgen.compiler.inversion.model import InvertedGrammar, Label
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.terminals import Terminals
from lrgen.compiler.tables.alphabet import Alphabet
from lrgen.compiler.tables.guards import Guards, MayHold
from lrgen.compiler.tables.items import ItemIndex, items_of
from lrgen.compiler.tables.lookahead import Lookahead
from lrgen.compiler.tables.model import (
    Item,
    LazySequence,
    Reduction,
    Spacing,
    StartState,
    Tables,
    WrittenRules,
)
from lrgen.compiler.tables.reductions import exported_places, reduction_of
from lrgen.compiler.tables.states import Automaton
from lrgen.engine.definitions import Definitions, callee
from lrgen.engine.rules import Rule
from lrgen.support.lazy import Lazy
from lrgen.terms import Term, variant_key

Progress = Callable[[int, int], None]


class TableCompiler:
    """Holds what tables at every lookahead have in common."""

    def __init__(
        self,
        normal: NormalForm,
        inverted: InvertedGrammar,
        may_hold: MayHold,
        earlier: "TableCompiler | None" = None,
        written: WrittenRules | None = None,
    ) -> None:
        """If `earlier` had the same inverted rules but for their words, its states may serve."""
        self._normal = normal
        self._written = written
        self._inverted = inverted
        rules = inverted.rules
        self._guards = Guards(rules, may_hold)
        if earlier and self._guards.called and earlier._tested == self._tested:
            self._guards.adopt_verdicts(earlier._guards)
        if earlier and earlier._inverted.goals is not inverted.goals:
            earlier = None
        self._exported: list[list[int]] = (
            earlier._exported if earlier else exported_places(inverted)
        )
        exported = self._exported
        self._reductions: Sequence[Reduction] = LazySequence(
            len(rules), lambda number: reduction_of(rules[number], exported)
        )
        self._items: list[Item] = earlier._items if earlier else items_of(rules, self._reductions)
        self.index = self._index(())
        self._complete: dict[Hashable, Automaton] = {}
        self.memo: dict[Hashable, Any] = {}
        """For others' findings about the states. It is handed on with them."""
        if earlier and earlier._complete and self.index.matches_like(earlier.index):
            self._complete, self.memo = earlier._complete, earlier.memo

    def tables(
        self,
        lookahead: int,
        *,
        fixed_depth: int | None = None,
        examples: Sequence[Term] = (),
        progress: Progress | None = None,
        is_kept: bool = True,
    ) -> Tables:
        """Tables whose states are built on demand, unless they are all there already."""
        constants = self._guards.labels_for_examples(examples, self.index.alphabet)
        index = self._index(constants) if constants else self.index
        setting = lookahead, fixed_depth, variant_key(tuple(examples)), tuple(constants)
        if known := self._complete.get(setting):
            return self._tables(index, known)
        entries = Lookahead(index, lookahead, fixed_depth)
        if examples:
            from lrgen.compiler.tables.training import train

            train(entries, examples, progress or (lambda done, total: None))

        def complete() -> Tables:
            automaton = Automaton(entries.copy())
            automaton.build_all(self._start_goals)
            if is_kept and not constants:
                self._complete = {setting: automaton}
            return self._tables(index, automaton)

        return self._tables(index, Automaton(entries.copy()), cache(complete))

    def compile(self, lookahead: int, *, examples: Sequence[Term] = ()) -> Tables:
        """Complete tables on trial, which the next edit does not inherit."""
        return self.tables(lookahead, examples=examples, is_kept=False).complete()

    def _tables(
        self, index: ItemIndex, automaton: Automaton, completion: Callable[[], Tables] | None = None
    ) -> Tables:
        starts = {goal: self._start_state(goal, automaton) for goal in self._start_goals}
        reentries = self._inverted.reentries
        return Tables(
            index.alphabet,
            self._reductions,
            self._items,
            automaton.choices,
            automaton.states,
            starts.get(0),
            {called: [starts[goal] for goal in goals] for called, goals in reentries.items()},
            self._residual_rules,
            self._spacing,
            self._normal.grammar.program.notation,
            completion,
            self._written,
            self._normal.database,
            self._normal.judge,
            automaton,
        )

    def _index(self, constants: Collection[Label]) -> ItemIndex:
        labels = [*(item.label for item in self._items), *self._guards.labels(), *constants]
        alphabet = Alphabet(labels, self._normal.lexicon)
        accepts = partial(_accepts, self._guards, alphabet, set(constants))
        return ItemIndex(self._items, alphabet, accepts, self._guards.tested)

    @Lazy
    def _tested(self) -> list[object]:
        """All that the guards' verdicts can depend on."""
        normal, grammar = self._normal, self._normal.grammar
        called = set(normal.definitions.reachable(self._guards.called))
        clauses = list(grammar.program.directives)
        for predicate in grammar.definitions:
            if predicate in called or not predicate.is_nonterminal:
                clauses += grammar.clauses(predicate)
        names = [list(members) for members in normal.lexicon.classes]
        return [*names, *((clause.shape.key, clause.constants) for clause in clauses)]

    @Lazy
    def _start_goals(self) -> list[int]:
        reentries = (goal for goals in self._inverted.reentries.values() for goal in goals)
        return [0, *reentries] if self._inverted.goals else []

    def _start_state(self, number: int, automaton: Automaton) -> StartState:
        goal = self._inverted.goals[number]
        exports = tuple(goal.variables[place] for place in self._exported[number])
        state = automaton.start_state(number)
        return StartState(number, state, goal.pending[0].term, goal.focus, exports)

    @Lazy
    def _residual_rules(self) -> Definitions:
        definitions = self._normal.definitions
        written = {id(call): call for rule in self._inverted.rules for call in rule.as_written}
        reached = set(definitions.reachable(filter(None, map(callee, written.values()))))
        return Definitions(
            {
                number: Rule(rule.head, rule.body)
                for number, rule in definitions.rules.items()
                if rule.head.predicate in reached
            }
        )

    @Lazy
    def _spacing(self) -> Spacing:
        return spacing_of(self._normal)


def _accepts(
    guards: Guards, alphabet: Alphabet, from_examples: Collection[Label], rule: int, symbol: int
) -> bool:
    return guards.accepts(rule, alphabet, symbol, alphabet.symbols[symbol] in from_examples)


def spacing_of(normal: NormalForm) -> Spacing:
    terminals = Terminals(normal.definitions.rules.values(), normal.grammar.program)
    if not terminals.have_characters:
        return Spacing.WORDS
    return Spacing.MIXED if terminals.have_words else Spacing.CHARACTERS
