"""Drops the inverted rules that no sentence can use."""

from collections.abc import Iterable, Sequence

from lrgen.compiler.inversion.model import InvertedRule


def useful_rules(rules: Sequence[InvertedRule], roots: Iterable[int]) -> list[InvertedRule]:
    """Those whose arguments' goals can all succeed, and that a root goal reaches."""
    needed = {rule: {each.goal for each in rule.arguments if each} for rule in rules}
    waiting: dict[int, list[InvertedRule]] = {}
    for rule, goals in needed.items():
        for goal in goals:
            waiting.setdefault(goal, []).append(rule)
    productive = [rule for rule in rules if not needed[rule]]
    by_goal: dict[int, list[InvertedRule]] = {}
    for rule in productive:
        by_goal.setdefault(rule.goal, []).append(rule)
        for user in waiting.pop(rule.goal, ()):
            needed[user].remove(rule.goal)
            if not needed[user]:
                productive.append(user)

    reached: set[InvertedRule] = set()
    todo = list(roots)
    for goal in todo:
        for rule in by_goal.pop(goal, ()):
            reached.add(rule)
            todo += [each.goal for each in rule.arguments if each]
    return [rule for rule in rules if rule in reached]
