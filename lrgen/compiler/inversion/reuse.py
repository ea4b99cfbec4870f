"""After an edit, carries over the inverted rules of each goal that the edit does not bear on.

A goal's chains see the grammar only through the patterns of their constituents. So its rules stand
if those patterns carry what they did, and the unfolded ones match the same rules as before. Only
the numbers of rules and goals then change.
"""

from collections.abc import Hashable, Sequence

from lrgen.compiler.inversion.chains import ChainFinder, GoalWork
from lrgen.compiler.inversion.constituents import Pattern
from lrgen.compiler.inversion.goals import GoalTable
from lrgen.compiler.inversion.model import Argument, Goal, InvertedGrammar, InvertedRule
from lrgen.compiler.inversion.rewording import outline, rule_outline
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.rules import Literal
from lrgen.terms import substitute


class EarlierInversion:
    def __init__(
        self, earlier: InvertedGrammar, normal: NormalForm, finder: ChainFinder, table: GoalTable
    ) -> None:
        """`earlier` is the result of `invert`. The others belong to the inversion under way."""
        self._earlier = earlier
        self._normal = normal
        self._finder = finder
        self._table = table
        self._work = {
            _goal_outline(goal): (goal, work)
            for goal, work in zip(earlier.goals, earlier.basis.work, strict=True)
            if work.is_self_contained and work.growth_bound == finder.growth_bound
        }
        # From the earlier inversion's to this one's. None is no counterpart.
        self._patterns: dict[Pattern, Pattern | None] = {}
        self._unfolded: dict[Pattern, bool] = {}
        self._rules: dict[int, int] = {}
        self._literals: dict[int, Literal] = {}
        self._goals: dict[int, int] = {}

    def carried_over(self, number: int) -> GoalWork | None:
        """What inverting the goal would give, with the goals that it would add. None if unknown."""
        twin, work = self._work.get(_goal_outline(self._table.goals[number]), (None, None))
        if not (twin and work and self._stands(work)):
            return None
        arguments = (argument for rule in work.rules for argument in rule.arguments if argument)
        if not all(argument.goal in self._goals or self._add(argument) for argument in arguments):
            return None
        # The rules are in the twin's variables.
        self._table.goals[number] = twin

        def counterparts(patterns: dict[Pattern, None]) -> dict[Pattern, None]:
            return dict.fromkeys(filter(None, map(self._patterns.__getitem__, patterns)))

        return GoalWork(
            work.growth_bound,
            [self._renumbered(rule, number) for rule in work.rules],
            [self._sources(cycle) for cycle in work.cycles],
            counterparts(work.met),
            counterparts(work.unfolded),
            counterparts(work.residual),
            work.classes_read,
            work.steps,
        )

    def _stands(self, work: GoalWork) -> bool:
        before, now = self._earlier.basis.classes, self._normal.lexicon.classes
        return (
            all(map(self._counterpart, work.met))
            and all(map(self._unfolds_alike, work.unfolded))
            and all(now[number : number + 1] == [before[number]] for number in work.classes_read)
        )

    def _counterpart(self, old: Pattern) -> Pattern | None:
        if old not in self._patterns:
            new = self._finder.constituents.make(old.sample, old.sample.term).pattern
            self._patterns[old] = new if new.acts_like(old) else None
        return self._patterns[old]

    def _unfolds_alike(self, old: Pattern) -> bool:
        if old not in self._unfolded:
            new = self._counterpart(old)
            self._unfolded[old] = (
                new is not None
                and len(old.rules) == len(new.rules)
                and all(map(self._is_same_rule, old.rules, new.rules))
            )
        return self._unfolded[old]

    def _is_same_rule(self, old: int, new: int) -> bool:
        if self._rules.get(old) != new:
            was, now = self._earlier.basis.rules[old], self._normal.definitions.rules[new]
            if rule_outline((was.head, *was.body)) != rule_outline((now.head, *now.body)):
                return False
            self._rules[old] = new
            self._literals.update(zip(map(id, was.body), now.body, strict=True))
        return True

    def _add(self, argument: Argument) -> bool:
        """Adds an argument's goal, in the variables of the rule that is first to need it."""
        goal = self._earlier.goals[argument.goal]
        values = dict(zip(goal.variables, argument.values, strict=True))
        pending = [call.with_term(substitute(call.term, values)) for call in goal.pending]
        number = self._table.add_unless_generalised(substitute(goal.focus, values), pending)
        if number is not None:
            self._goals[argument.goal] = number
        return number is not None

    def _renumbered(self, rule: InvertedRule, goal: int) -> InvertedRule:
        goals, literals = self._goals, self._literals
        return InvertedRule(
            goal,
            rule.focus,
            rule.values,
            rule.label,
            rule.words,
            tuple([old and Argument(goals[old.goal], old.values) for old in rule.arguments]),
            rule.residual,
            rule.strings,
            self._sources(rule.sources),
            tuple([literals.get(id(literal), literal) for literal in rule.as_written]),
        )

    def _sources(self, rules: Sequence[int]) -> tuple[int, ...]:
        return tuple(map(self._rules.__getitem__, rules))


def _goal_outline(goal: Goal) -> Hashable:
    kinds = tuple([literal.kind for literal in goal.pending])
    return kinds, outline((goal.focus, *(literal.term for literal in goal.pending)))
