"""Counts the reductions of a walk, and those that no sentence uses."""

from collections.abc import Sequence
from typing import NamedTuple

from lrgen.generation.forest import Node
from lrgen.tables.model import Tables


class Work(NamedTuple):
    reductions: int = 0
    discarded: int = 0

    def plus(self, other: "Work") -> "Work":
        return Work(self.reductions + other.reductions, self.discarded + other.discarded)


def used_answers(root: Node) -> list[tuple[Node, int]]:
    """The answers that some sentence is made from, from the top down."""
    used = [(root, answer) for answer in range(len(root.profile.answers))]
    seen = set(used)
    for node, answer in used:
        for edge in node.plan.edges[answer]:
            for child, below in edge.parts:
                if (part := (node.children[child], below)) not in seen:
                    seen.add(part)
                    used.append(part)
    return used


def work_done(root: Node, reduced: Sequence[Node], tables: Tables) -> Work:
    # A resumed node shares its inputs with the node that it was made from.
    used = {
        (id(node.inputs), edge.reduction)
        for node, answer in used_answers(root)
        for edge in node.plan.edges[answer]
    }
    is_used = [
        any((id(node.inputs), form) in used for form in tables.items[item].reductions)
        for node in reduced
        for item in tables.states[node.states[-1]].items
    ]
    return Work(len(is_used), is_used.count(False))
