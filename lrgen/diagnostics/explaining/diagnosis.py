"""Why not? Finds the subterm at fault in a logical form that has no sentence, and the cause."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from lrgen.compiler.inversion.model import ANY_TERM, InvertedGrammar
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.model import Item, Tables
from lrgen.diagnostics.explaining.causes import (
    Attempt,
    attempts,
    clash_cause,
    deferred_suspects,
    misfit,
)
from lrgen.diagnostics.explaining.knowledge import Knowledge
from lrgen.diagnostics.explaining.residuals import Residual
from lrgen.diagnostics.explaining.sites import Cause, Site, Suspect, is_variable
from lrgen.diagnostics.explaining.wording import ELLIPSIS, shortened
from lrgen.engine.prolog import Direction
from lrgen.generator.forest import Node
from lrgen.generator.generator import Generator
from lrgen.generator.lambdas import LambdaGenerator
from lrgen.generator.sentences import Reader
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import LimitError
from lrgen.terms import String, Term, TermPath, arguments, functor, make_list, subterms

if TYPE_CHECKING:
    from lrgen.engine.prolog.judge import Judge

_MAX_REDUCTIONS = 64
_MAX_RESIDUALS = 8
_MAX_SUSPECTS = 200
_MAX_LISTED = 6
_REASON = re.compile(r"(?<= fails), as .*")
_LINES = re.compile(r" \([^()]*:\d+\)")

_KNOWLEDGE: WeakKeyDictionary[Generator, dict[bool, Knowledge]] = WeakKeyDictionary()
"""With the source, and without."""


def why_not(
    generator: Generator,
    lf: Term,
    normal: NormalForm | None = None,
    inverted: InvertedGrammar | None = None,
) -> Cause:
    """For a logical form that has no sentence.

    With the `normal` form that the tables were made from, the cause names categories and rules.
    Passing its `inverted` grammar as well saves inverting it again.
    """
    if isinstance(generator, LambdaGenerator):
        from lrgen.diagnostics.explaining.lambdas import unmatched

        return unmatched(generator, lf)
    if generator.tables.judge and (verdict := _verdict(generator, generator.tables.judge, lf)):
        return Cause(verdict)
    both = _KNOWLEDGE.setdefault(generator, {})
    has_source = normal is not None
    if has_source not in both:
        both[has_source] = Knowledge(generator.tables, normal, inverted)
    with both[has_source].lock:
        cause = _cause(both[has_source], lf)
        if cause is None:
            raise ValueError("this logical form has a sentence")
        return _with_repair(both[has_source], lf, cause)


def _verdict(generator: Generator, judge: "Judge", lf: Term) -> str | None:
    """What Prolog has against the logical form, unless the pure reading already rules it out."""
    forest = generator.forest(lf)
    if not forest.root.signature.answers:
        return None
    if judge.direction is Direction.GENERATE or not forest.root.signature.is_sentence:
        return "Prolog, given this logical form, finds no words for it"
    spelling = forest.runtime.spelling
    proposal = next(Reader(spelling).derivations(forest.root, 0)).strings(spelling)[0]
    return (
        f"the rules propose `{shortened(proposal)}`, but Prolog does not read it so, nor any other"
    )


def _with_repair(known: Knowledge, lf: Term, cause: Cause) -> Cause:
    def fault_in(other: Term) -> TermPath | None:
        found = _cause(known, other)
        return found.path if found else None

    if cause.message.endswith("?"):
        return cause
    question = repair(known, Site(lf).below(cause.path), fault_in)
    return replace(cause, message=cause.message + question)


def _cause(known: Knowledge, lf: Term) -> Cause | None:
    start = known.tables.start
    if start is None:
        return Cause("the grammar has no start goal")
    if not any(item.goal == start.goal for item in known.tables.items):
        return Cause(
            f"the start goal `{known.wording.call(start.call)}` derives no sentence at all"
        )
    try:
        forest = known.open_tables.forest(lf)
        root, visited = forest.root, forest.reduced
    except LimitError as error:
        return Cause(str(error))
    for answer in root.signature.answers:
        return Cause(answer.error.message) if answer.error else None

    blame = Blame(known.open_tables.tables)
    suspects = deque([Suspect(Site(lf), root, (start.goal,))])
    certain = None
    for _ in range(_MAX_SUSPECTS):
        if not suspects:
            break
        suspect, items = blame.deepest(suspects.popleft())
        if not items:
            return misfit(known, suspect.site, suspect.goals)
        tried = _best_attempts(known, suspect, items)
        found = _examine(known, tried, visited)
        if isinstance(found, Cause):
            return _with_named_rules(known, suspect, items, found)
        suspects += found
        # A deferred argument is only under suspicion: it is known to fail once it is seen to.
        is_certain = suspect.given is None and (suspect.site.argument or not suspect.site.above)
        certain = tried[0] if is_certain else certain
    assert certain is not None
    return _unexplained(known, certain, visited)


def _unexplained(known: Knowledge, attempt: Attempt, visited: Sequence[Node]) -> Cause:
    """A search among recursive rules has failed, and no one step of it can be singled out."""
    site = attempt.suspect.site
    message = _no_rule(known, site)
    if not attempt.deferred and (named := Residual(known, attempt, visited).named()):
        message += f": there is no solution for {named}"
    message += known.suggestion(functor(site.term), attempt.suspect.goals)
    return Cause(message, site.path, known.places("fails", attempt.nearest_chain))


def _best_attempts(known: Knowledge, suspect: Suspect, items: Sequence[Item]) -> list[Attempt]:
    reductions = islice(
        (reduction for item in items for reduction in item.reductions), _MAX_REDUCTIONS
    )
    tried = [attempt for number in reductions for attempt in attempts(known, suspect, number)]
    return sorted(tried, key=lambda attempt: attempt.progress, reverse=True)


def _examine(
    known: Knowledge, tried: Sequence[Attempt], visited: Sequence[Node]
) -> Cause | list[Suspect]:
    """The cause, or where else to look for it."""
    if tried[0].clash:
        return clash_cause(known, tried[0])
    unified = [attempt for attempt in tried[:_MAX_RESIDUALS] if not attempt.clash]
    faults = [Residual(known, attempt, visited).fault() for attempt in unified]
    further = [fault for fault in faults if isinstance(fault, Suspect)]
    for attempt, fault in zip(unified, faults, strict=True):
        further += deferred_suspects(known, attempt) if fault is None else ()
    causes = [cause for fault in faults if isinstance(fault, list) for cause in fault]
    if further or None in faults:
        return further[:1]
    return _together(known, tried[0].suspect, causes)


def _together(known: Knowledge, suspect: Suspect, causes: Sequence[Cause]) -> Cause:
    """Where several rules might have applied, the failure of one is not the whole cause."""
    site = suspect.site
    distinct = list({_LINES.sub("", cause.message): cause for cause in causes}.values())
    cause = distinct[0]
    if len(distinct) > 1:
        listed = [cause.message for cause in distinct[:_MAX_LISTED]]
        # A reason that several share is given with the last of them.
        for at, text in enumerate(listed[:-1]):
            if (reason := _REASON.search(text)) and listed[-1].endswith(reason[0]):
                listed[at] = text[: reason.start()]
        listed += [ELLIPSIS] * (len(distinct) > _MAX_LISTED)
        cause = Cause(
            f"{_no_rule(known, site)}: {'; '.join(listed)}",
            cause.path if all(other.path == cause.path for other in distinct) else site.path,
            tuple(dict.fromkeys(place for cause in distinct for place in cause.places)),
        )
    return cause


def _with_named_rules(
    known: Knowledge, suspect: Suspect, items: Sequence[Item], cause: Cause
) -> Cause:
    """A failed test is only part of the cause where other rules name their values."""
    site = suspect.site
    is_about_whole = cause.path == site.path and all(item.label == ANY_TERM for item in items)
    if not (is_about_whole and any(known.vocabulary.accepted_by(suspect.goals))):
        return cause
    main = misfit(known, site, suspect.goals)
    if is_variable(site.term) or known.suggestion(functor(site.term), suspect.goals):
        return main
    rest = cause.message.removeprefix(f"{_no_rule(known, site)}: ")
    message = f"{main.message}; other values must pass a test, and {rest}"
    return Cause(message, main.path, (*main.places, *cause.places))


def _no_rule(known: Knowledge, site: Site) -> str:
    return f"no rule says {known.wording.term(site.term)} as {known.wording.position(site)}"


class Blame:
    """Follows a failure down to the subterm at fault, among the nodes of one run of the driver.

    A functor has many readings, and each may fail somewhere else. The one to believe is the one
    that leaves the fewest symbols of the logical form unexplained.
    """

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._items = tables.items
        self._sizes: dict[Node, list[int]] = {}
        """Those of each node's arguments."""
        self._costs: dict[Node, dict[int, int]] = {}
        """For each goal that has an item at the node, the fewest symbols left unexplained."""

    def deepest(self, suspect: Suspect) -> tuple[Suspect, list[Item]]:
        """The node at fault, with the items that fail there though their arguments are fine.

        There are no such items if none of its goals has a rule for the node's functor.
        """
        self._measure(suspect.node)
        while True:
            node = suspect.node
            items = [item for item in self._items_at(node) if item.goal in suspect.goals]
            costs = [self._cost(node, item) for item in items]
            least = min(costs, default=0)
            best = [item for item, cost in zip(items, costs, strict=True) if cost == least]
            failed = [(item, _failed_arguments(node, item)) for item in best]
            if not best or not all(places for _, places in failed):
                return suspect, [item for item, places in failed if not places]
            place = failed[0][1][0]
            alike = [item for item, places in failed if place in places]
            goals = dict.fromkeys(item.arguments[place] for item in alike)
            suspect = Suspect(
                suspect.site.below((place + 1,), tuple(item.reductions[0] for item in alike)),
                node.children[place],
                tuple(goal for goal in goals if goal is not None),
            )

    def _items_at(self, node: Node) -> list[Item]:
        """All that apply to the node's functor, for the goals that were asked of it."""
        items = self._tables.states[node.states[0]].items if node.states else ()
        return [self._items[item] for item in items]

    def _measure(self, root: Node) -> None:
        order = [root]
        for node in order:
            if node not in self._costs:
                order += filter(_was_visited, _argument_nodes(node))
        for node in reversed(order):
            checkpoint()
            if node in self._costs:
                continue
            children = dict(enumerate(_argument_nodes(node)))
            self._sizes[node] = [
                self._size(children.get(place), part)
                for place, part in enumerate(arguments(node.term))
            ]
            costs = self._costs[node] = {}
            for item in self._items_at(node):
                cost = 0 if item.goal in node.signature.by_goal else self._cost(node, item)
                costs[item.goal] = min(cost, costs.get(item.goal, cost))

    def _size(self, node: Node | None, term: Term) -> int:
        if node in self._sizes and not is_variable(term):
            return 1 + sum(self._sizes[node])
        return sum(not is_variable(part) for part in subterms(term))

    def _cost(self, node: Node, item: Item) -> int:
        sizes = self._sizes[node]
        below = sum(
            self._costs[node.children[place]].get(goal, sizes[place])
            for place, goal in enumerate(item.arguments)
            if goal is not None
        )
        # An argument that no goal says is explained only if it is a variable, as it should be.
        unsaid = sum(
            sizes[place]
            for place, part in enumerate(arguments(node.term))
            if item.goal_at(place) is None and not is_variable(part)
        )
        return max(below, 1) + unsaid


def _argument_nodes(node: Node) -> Sequence[Node]:
    return node.children[: len(node.states) - 1]


def _was_visited(node: Node) -> bool:
    return bool(node.states)


def _failed_arguments(node: Node, item: Item) -> list[int]:
    return [
        place
        for place, goal in enumerate(item.arguments)
        if goal is not None and goal not in node.children[place].signature.by_goal
    ]


_QUOTES = "Single quotes make an atom, and double quotes a string"
_TUPLES = "From Python, pass a list: a tuple is a compound term"


def repair(known: Knowledge, site: Site, fault_in: Callable[[Term], TermPath | None]) -> str:
    """A question to end the message with, or nothing. `fault_in` is None for a sound form."""
    path = site.path
    for term, question in _candidates(known, site.term):
        fault = fault_in(_replaced(site, term))
        # Faults are found from left to right.
        if fault is None or (fault > path and fault[: len(path)] != path):
            return f"; did you mean {question}"
    if type(site.term) is tuple and len(site.term) == 1:
        return f"; did you mean {_as_list(known, site.term)}"
    return ""


def _candidates(known: Knowledge, term: Term) -> Iterator[tuple[Term, str]]:
    wording, (name, arity) = known.wording, functor(term)
    if type(term) is String:
        yield term.text, f"the atom {wording.term(term.text)}? {_QUOTES}"
    if type(term) is tuple and known.vocabulary.knows((name, 0)):
        if not arity:
            yield name, f"the atom {wording.term(name)}?"
        yield make_list(term), _as_list(known, term)
    if known.is_unknown((name, arity)):
        for meant in known.vocabulary.nearest((name, arity), None):
            if meant[1] == arity:
                renamed = (meant[0], *term[1:]) if type(term) is tuple else meant[0]
                yield renamed, f"{wording.functor(meant)}?"


def _as_list(known: Knowledge, parts: tuple[Term, ...]) -> str:
    return f"the list {known.wording.term(make_list(parts))}? {_TUPLES}"


def _replaced(site: Site, term: Term) -> Term:
    """The whole logical form, with another term at the site."""
    for step in site.upwards():
        if step.above:
            parent = step.above.term
            assert type(parent) is tuple
            term = (*parent[: step.argument], term, *parent[step.argument + 1 :])
    return term
