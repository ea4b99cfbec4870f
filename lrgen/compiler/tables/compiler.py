"""From an inverted grammar to generation tables."""

from collections.abc import Callable, Collection, Sequence

from lrgen.compiler.inversion.model import InvertedGrammar, Label
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.terminals import Terminals
from lrgen.compiler.tables.alphabet import Alphabet
from lrgen.compiler.tables.guards import Guards, MayHold
from lrgen.compiler.tables.items import ItemIndex, items_of
from lrgen.compiler.tables.lookahead import Lookahead
from lrgen.compiler.tables.model import Spacing, StartState, Tables
from lrgen.compiler.tables.reductions import exported_places, reduction_of
from lrgen.compiler.tables.states import build_states
from lrgen.compiler.tables.training import train
from lrgen.engine.definitions import Definitions, callee
from lrgen.engine.rules import Rule
from lrgen.terms import Term

Progress = Callable[[int, int], None]


class TableCompiler:
    """Holds what tables at every lookahead have in common."""

    def __init__(self, normal: NormalForm, inverted: InvertedGrammar, may_hold: MayHold) -> None:
        self._normal = normal
        self._inverted = inverted
        self._exported = exported_places(inverted)
        self._reductions = [reduction_of(rule, self._exported) for rule in inverted.rules]
        self._items = items_of(inverted.rules, self._reductions)
        self._guards = Guards(inverted.rules, may_hold)
        self.index = self._index(())

    def compile(
        self,
        lookahead: int,
        *,
        fixed_depth: int | None = None,
        examples: Sequence[Term] = (),
        progress: Progress | None = None,
    ) -> Tables:
        constants = self._guards.labels_for_examples(examples, self.index.alphabet)
        index = self._index(constants) if constants else self.index
        entries = Lookahead(index, lookahead, fixed_depth)
        if examples:
            train(entries, examples, progress or (lambda done, total: None))
        inverted = self._inverted
        goals = [0] if inverted.goals else []
        goals += [goal for each in inverted.reentries.values() for goal in each]
        automaton = build_states(entries, goals)
        entrances = {
            goal: self._entrance(goal, state) for goal, state in automaton.entrances.items()
        }
        return Tables(
            index.alphabet,
            self._reductions,
            self._items,
            automaton.choices,
            automaton.states,
            entrances.get(0),
            {name: [entrances[goal] for goal in each] for name, each in inverted.reentries.items()},
            self._residual_rules(),
            spacing_of(self._normal),
            self._normal.grammar.program.operators,
        )

    def _index(self, constants: Collection[Label]) -> ItemIndex:
        labels = [*(rule.label for rule in self._inverted.rules), *self._guards.labels()]
        alphabet = Alphabet([*labels, *constants], self._normal.lexicon)
        from_examples = set(constants)

        def accepts(rule: int, symbol: int) -> bool:
            is_example = alphabet.symbols[symbol] in from_examples
            return self._guards.accepts(rule, alphabet, symbol, is_example)

        return ItemIndex(self._items, alphabet, accepts)

    def _entrance(self, number: int, state: int) -> StartState:
        goal = self._inverted.goals[number]
        exports = tuple(goal.variables[place] for place in self._exported[number])
        return StartState(number, state, goal.pending[0].term, goal.focus, exports)

    def _residual_rules(self) -> Definitions:
        definitions = self._normal.definitions
        called = (callee(each) for rule in self._reductions for each in rule.residual)
        reached = set(definitions.reachable(filter(None, called)))
        return Definitions(
            {
                number: Rule(rule.head, rule.body)
                for number, rule in definitions.rules.items()
                if rule.head.predicate in reached
            }
        )


def spacing_of(normal: NormalForm) -> Spacing:
    terminals = Terminals(normal)
    if not terminals.have_characters:
        return Spacing.WORDS
    return Spacing.MIXED if terminals.have_words else Spacing.CHARACTERS
