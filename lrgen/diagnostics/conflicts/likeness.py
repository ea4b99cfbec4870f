"""What can be told about a fork from its two rules alone."""

from collections.abc import Hashable, Sequence
from itertools import zip_longest

from lrgen.compiler.inversion.model import InvertedRule
from lrgen.compiler.tables.model import Tables
from lrgen.diagnostics.conflicts.forks import Fork
from lrgen.diagnostics.conflicts.search import Seed
from lrgen.engine.rules import TERMINALS
from lrgen.pipeline import Compilation
from lrgen.terms import Term, Var, unifiable, variables


def excluded_by_features(tables: Tables, fork: Fork) -> bool:
    """Whether the rules are inflected forms of each other, which only came to be in two items."""
    one, other = (tables.items[each] for each in fork.items)
    if (one.label, one.arguments) != (other.label, other.arguments):
        return False
    rules = (tables.reductions[each] for each in fork.rules)
    features = [(rule.exports, *(each.values for each in rule.arguments if each)) for rule in rules]
    return not unifiable(*features)


def is_inflection(compilation: Compilation, fork: Fork) -> bool:
    """Whether the rules want the same constituents of each argument, in other forms."""
    goals = compilation.inverted.goals

    def outline(goal: int | None) -> Hashable:
        if goal is None:
            return None
        phrases = [
            each.predicate for each in goals[goal].pending if each.is_call and each.has_words
        ]
        return tuple(phrases) or goal

    demands = (compilation.tables.items[each].arguments for each in fork.items)
    return all(outline(one) == outline(other) for one, other in zip_longest(*demands))


def echoing_seeds(compilation: Compilation, forks: Sequence[Fork]) -> list[Seed]:
    """Where a duplicate may hide behind a paraphrase: the rules add the same words themselves."""
    seeds = []
    names: dict[Hashable, Term | None] = {}
    for fork in forks:
        one, other = (compilation.inverted.rules[each] for each in fork.rules)
        if _words(one) != _words(other):
            continue
        lexical_class = one.label.lexical_class
        if lexical_class is None or one.label != other.label:
            seeds.append(Seed(fork))
            continue
        key = _, mine, theirs = lexical_class, _columns(one), _columns(other)
        if key not in names:
            members = compilation.normal.lexicon.classes[lexical_class].items()
            echoes = (n for n, row in members if [row[i] for i in mine] == [row[i] for i in theirs])
            names[key] = next(echoes, None)
        if (name := names[key]) is not None:
            parts = [Var() for _ in one.arguments]
            seeds.append(Seed(fork, (name, *parts) if parts else name))
    return seeds


def _words(rule: InvertedRule) -> list[Term | None]:
    terminals = (each.term for each in rule.residual if each.kind in TERMINALS)
    return [None if type(term) is Var else term for term in terminals]


def _columns(rule: InvertedRule) -> tuple[int, ...]:
    """Which of a class member's words the rule uses."""
    handed_down = (each.values for each in rule.arguments if each)
    used = variables((*handed_down, *(each.term for each in rule.residual)))
    return tuple(place for place, word in enumerate(rule.words) if word in used)
