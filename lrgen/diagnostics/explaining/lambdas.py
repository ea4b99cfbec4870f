"""Derivations and failures where meanings are lambda terms. The matcher has the written rules."""

from collections.abc import Iterator
from typing import Any

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.diagnostics.explaining.sites import Cause
from lrgen.diagnostics.explaining.wording import shortened
from lrgen.engine.rules import Literal
from lrgen.generator.lambdas import LambdaGenerator
from lrgen.generator.matching import Matching
from lrgen.generator.targets import Target, names_in
from lrgen.support.spelling import nearest
from lrgen.syntax import Clause, Notation
from lrgen.terms import Term, TermPath, Var, functor, positions, replace_leaves, subterms
from lrgen.terms.beta import UNKNOWN, is_variable

_DEEPEST_PLACE = 200
_CATEGORIES_NAMED = 3


def unmatched(generator: LambdaGenerator, lf: Term) -> Cause:
    """Why a logical form has no sentence: a name that no rule has, or the part that none says."""
    matching, notation = generator.matching(lf), generator.tables.notation
    if cause := _unknown_name(matching, lf):
        return cause
    tried: dict[Target, list[Literal]] = {}
    said = {problem.target for problem in matching.subproblems.values() if problem.answers}
    for problem in (matching.root, *matching.subproblems.values()):
        if problem.demanded and problem.target not in said:
            tried.setdefault(problem.target, []).append(problem.demanded)
    whole = matching.targets.root
    paths = {id(part): path for path, part in positions(whole.term, _DEEPEST_PLACE)}
    placed = (target for target in tried if target.parts and id(target.term) in paths)
    target = min(placed, key=lambda target: target.size, default=whole)
    path = paths[id(target.term)]
    part = dict(positions(lf, len(path))).get(path, lf)
    calls = tried.get(target) or [matching.matcher.rules.start]
    names = list(dict.fromkeys(_category(call, notation) for call in calls))[:_CATEGORIES_NAMED]
    return Cause(f"no {' or '.join(names)} can say `{shortened(notation.write(part))}`", path)


def _category(call: Literal, notation: Notation) -> str:
    anonymous = replace_leaves(call.term, lambda leaf: Var() if type(leaf) is Var else leaf)
    return shortened(notation.write_category(anonymous))


def _unknown_name(matching: Matching, lf: Term) -> Cause | None:
    rules, calculus = matching.matcher.rules, matching.matcher.calculus
    literals = [
        part for rule in rules.definitions.rules.values() for part in (rule.head, *rule.body)
    ]
    if not calculus.is_closed and not all(part.is_call or part.has_words for part in literals):
        return None
    rows = (row for members in rules.lexicon.classes for row in members.items())
    terms = [
        *(part.term for part in literals if part.is_call),
        *(("", name, *row) for name, row in rows),
    ]
    known = {name for term in terms for name in names_in(term, calculus)}
    variables: set[TermPath] = set()
    for path, part in positions(lf, _DEEPEST_PLACE):
        if is_variable(part):
            variables.add(path)
        elif not (path and path[:-1] in variables):
            for name in names_in(functor(part)[0], calculus):
                if name not in known and name != UNKNOWN:
                    near = nearest(str(name), sorted(map(str, known)))
                    question = f"; did you mean `{near}`?" if near else ""
                    return Cause(f"no meaning in the grammar has `{name}`{question}", path)
    return None


def clause_used(normal: NormalForm, number: int, call: Term) -> Clause | None:
    """The clause behind one use of a rule. Of a lexical class, the call must show the member."""
    clause = normal.definitions.rules[number].clause
    if entry := normal.class_entries.get(clause) if clause else None:
        names = (functor(part)[0] for part in subterms(call))
        return next((entry.clauses[name] for name in names if name in entry.clauses), None)
    return clause


def constituents(tree: Any) -> Iterator[tuple[int, Any]]:
    """The nodes of a match's tree from the top, each with its depth."""
    stack = [(0, tree)]
    while stack:
        depth, node = stack.pop()
        yield depth, node
        stack += [(depth + 1, part) for part in node[:1:-1] if type(part[0]) is int]
