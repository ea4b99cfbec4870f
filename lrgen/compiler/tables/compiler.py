"""From an inverted grammar to generation tables."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence

from lrgen.compiler.inversion.model import ANY_TERM, Argument, InvertedGrammar, InvertedRule, Label
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.terminals import Terminals
from lrgen.compiler.tables.alphabet import Alphabet
from lrgen.compiler.tables.guards import Guards, MayHold
from lrgen.compiler.tables.items import ItemIndex, items_of
from lrgen.compiler.tables.lookahead import Lookahead
from lrgen.compiler.tables.model import ROW, TERM, Reduction, Spacing, StartState, Tables
from lrgen.compiler.tables.states import build_states
from lrgen.compiler.tables.training import train
from lrgen.engine.definitions import Definitions, callee
from lrgen.engine.rules import Rule
from lrgen.terms import Compound, Term, TermPath, Var, arguments, variables


def exported_places(inverted: InvertedGrammar) -> list[list[int]]:
    """For each goal, the places of its exports among its variables."""
    # A goal's variables begin with those of its focus, which the rule above can see for itself.
    in_focus = [len(variables(goal.focus)) for goal in inverted.goals]
    needed = [
        (goal, place)
        for goals in inverted.reentries.values()
        for goal in goals
        for place in range(len(inverted.goals[goal].variables))
    ]
    passed_up: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for rule in inverted.rules:
        supplied = [
            (value, (argument.goal, place))
            for argument in filter(None, rule.arguments)
            for place, value in enumerate(argument.values)
            if place >= in_focus[argument.goal]
        ]
        if not supplied:
            continue
        uses = Counter(each for value, _ in supplied for each in variables(value))
        uses.update(variables((rule.focus, rule.words, *(each.term for each in rule.residual))))
        needed += [slot for value, slot in supplied if type(value) is not Var or uses[value] > 1]
        for place, value in enumerate(rule.values):
            inside = variables(value)
            below = [slot for each, slot in supplied if type(each) is Var and each in inside]
            passed_up.setdefault((rule.goal, place), []).extend(below)

    places: list[set[int]] = [set() for _ in inverted.goals]
    for goal, place in needed:
        if place >= in_focus[goal] and place not in places[goal]:
            places[goal].add(place)
            needed += passed_up.get((goal, place), ())
    return [sorted(each) for each in places]


def reduction_of(rule: InvertedRule, exported: Sequence[Sequence[int]]) -> Reduction:
    def pick(goal: int, values: Compound) -> Compound:
        return tuple(values[place] for place in exported[goal])

    goals = tuple(each and Argument(each.goal, pick(*each)) for each in rule.arguments)
    exports = pick(rule.goal, rule.values)
    given = list(_given(rule))
    uses = Counter(each for _, term, _ in given for each in variables(term))
    elsewhere = (*(each.values for each in goals if each), *(each.term for each in rule.residual))
    uses.update(variables((exports, *elsewhere)))
    matches = tuple(
        (path, term)
        for path, term, is_checked in given
        if not is_checked or any(uses[each] > 1 for each in variables(term))
    )
    return Reduction(rule.goal, matches, goals, exports, rule.residual, rule.strings, rule.sources)


def _given(rule: InvertedRule) -> Iterator[tuple[TermPath, Term, bool]]:
    """What the node supplies, and whether the tables have already checked its structure."""
    if rule.label == ANY_TERM or type(rule.focus) is not tuple:
        yield (TERM,), rule.focus, True
    else:
        yield (TERM, 0), rule.focus[0], True
    for place, (part, goal) in enumerate(zip(arguments(rule.focus), rule.arguments, strict=True)):
        yield (TERM, place + 1), part, goal is not None or type(part) is Var
    for place, word in enumerate(rule.words):
        yield (ROW, place + 1), word, type(word) is Var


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
