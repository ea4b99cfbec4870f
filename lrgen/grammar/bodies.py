"""Control constructs, flattened into alternatives that are plain conjunctions."""

from collections import deque
from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple, TypeAlias
from zlib import crc32

from lrgen.engine.builtins import BUILTINS
from lrgen.engine.procedural import LEFT_TO_THE_JUDGE, NO_PROPOSER, PROCEDURAL
from lrgen.engine.prolog import Direction
from lrgen.engine.prolog.dcg import with_arguments
from lrgen.engine.prolog.predicates import is_debugging_output
from lrgen.engine.rules import PUSHBACK, Kind, Literal, Rule
from lrgen.grammar import refusals
from lrgen.grammar.calls import Impurity, is_call, predicate_of
from lrgen.grammar.clause_parts import (
    Part,
    Scope,
    bindable,
    conjuncts,
    may_have_words,
    scopes,
    unbound_deletions,
)
from lrgen.grammar.simple_parts import CALL, SimpleParts, is_callable
from lrgen.support import limits
from lrgen.support.diagnostic import Severity
from lrgen.syntax import Clause
from lrgen.terms import NIL, Term, TermPath, Var, arguments, functor, identical, variables
from lrgen.terms.control import CONDITIONALS, DISJUNCTIONS

if TYPE_CHECKING:
    from lrgen.grammar.model import Grammar

_COMPARISONS = {"#\\=": "=\\=", "#<": "<", "#>": ">", "#=<": "=<", "#>=": ">="}


def as_arithmetic(goal: Term) -> list[Term] | None:
    """The goals that stand for a constraint, or None if it is no such constraint."""
    name, arity = functor(goal)
    if arity != 2:
        return None
    left, right = arguments(goal)
    if name in _COMPARISONS:
        return [(_COMPARISONS[name], left, right)]
    if name == "in" and functor(right) == ("..", 2):
        low, high = arguments(right)
        return None if low == "inf" else [("between", low, "inf" if high == "sup" else high, left)]
    if name != "#=":
        return None
    if type(left) is Var or type(right) is Var:
        return [("is", left, right) if type(left) is Var else ("is", right, left)]
    return [("=:=", left, right)]


MAX_ALTERNATIVES = 64
_RECURSION_DEPTH = 32
_OPPOSITES = {"=": "\\=", "\\=": "=", "==": "\\==", "\\==": "=="}

Alternatives: TypeAlias = list[list[Literal]]


class _Postponed(NamedTuple):
    head: Literal
    body: Part
    scope: Scope
    depth: int


class Bodies:
    """Translates one clause's body. Each method returns new lists, which its caller may extend.

    Where Prolog judges the sentences, whatever depends on its order is left out. The rules then
    propose every right sentence, and perhaps others.
    """

    def __init__(self, clause: Clause, simple: SimpleParts, grammar: "Grammar") -> None:
        self._clause = clause
        self._simple = simple
        self._grammar = grammar
        self._is_judged = grammar.reading.direction is not Direction.PURE
        self._is_proposer = False
        """Whether this is the pure reading of a procedural goal, which is run as well."""
        self._left_to_the_judge: Collection[TermPath] = ()
        self._omissions = 0
        """How many parts have been left to the judge. A test with one cannot be negated."""
        self._auxiliary_rules: list[Rule] = []
        self._auxiliary_count = 0
        self._postponed: deque[_Postponed] = deque()

    def rules(self, head: Literal, body: Part, pushback: Part | None) -> tuple[Rule, ...]:
        """The clause's alternatives, then the auxiliary rules that they call."""
        if pushback and not self._is_judged:
            return (Rule(head, (self._refuse(pushback, refusals.PUSHBACK),), self._clause),)
        if head.kind is Kind.PREDICATE:
            self._is_proposer = self._grammar.procedures.impurity(head.predicate).is_procedural
        elif self._is_judged:
            self._left_to_the_judge = [part.path for part in unbound_deletions(body)]
        known = frozenset(variables(head.term))
        alternatives = self._conjunction(conjuncts(body), Scope(known, known), 1)
        if pushback:
            pushed = [word for part in conjuncts(pushback) for word in self._simple.literals(part)]
            alternatives = [_with_pushback(literals, pushed) for literals in alternatives]
        own = self._rules(head, alternatives)
        while self._postponed:
            head, body, scope, depth = self._postponed.popleft()
            self._define(head, self._part(body, scope, depth))
        return (*own, *self._auxiliary_rules)

    def _conjunction(self, parts: list[Part], around: Scope, depth: int) -> Alternatives:
        alternatives: Alternatives = [[]]
        for index, (part, scope) in enumerate(zip(parts, scopes(parts, around), strict=True)):
            if part.term == "!" and not self._honours_cuts and _ends_in_failure(parts, index):
                refusal = self._refuse(part, refusals.CUT_AND_FAIL)
                return [[*literals, refusal] for literals in alternatives]
            options = self._nested(part, scope, depth)
            if len(alternatives) * len(options) > MAX_ALTERNATIVES:
                call = self._auxiliary("or", part, scope, _kind_of(options))
                self._define(call, options)
                is_marked = any(literal.is_marked_head for option in options for literal in option)
                options = [[call._replace(is_marked_head=is_marked)]]
            if len(options) == 1:
                for literals in alternatives:
                    literals += options[0]
            else:
                alternatives = [left + right for left in alternatives for right in options]
        return alternatives

    def _nested(self, part: Part, scope: Scope, depth: int) -> Alternatives:
        if depth > limits.CONTROL_NESTING:
            return [[self._simple.refuse(part, refusals.TOO_DEEP)]]
        if depth % _RECURSION_DEPTH or type(part.term) is not tuple:
            return self._part(part, scope, depth + 1)
        kind = Kind.NONTERMINAL if may_have_words(part) else Kind.PREDICATE
        call = self._auxiliary("nested", part, scope, kind)
        self._postponed.append(_Postponed(call, part, scope, depth + 1))
        return [[call]]

    def _part(self, part: Part, scope: Scope, depth: int) -> Alternatives:
        shape = functor(part.term)
        if shape in DISJUNCTIONS or shape in CONDITIONALS:
            return self._disjunction(part, scope, depth)
        if shape == ("\\+", 1) or (shape == ("not", 1) and part.is_goal):
            if may_have_words(part.argument(1)):
                return self._omitted(part, refusals.NEGATED_WORDS)
            return [self._denial(part, part.argument(1), scope, depth)]
        if shape == ("!", 0):
            self._warn(part, refusals.CUT)
            self._omissions += self._honours_cuts
            return [[]]
        if shape == (refusals.WORD_LIST_MARK, 0):
            return self._omitted(part, refusals.WORD_LISTS)
        if shape == (":", 2) and (part.is_goal or not part.colon_adds_meaning):
            inner = part.argument(2)._replace(follows_mark=part.is_marked)
            return self._conjunction(conjuncts(inner), scope, depth)
        is_defined = self._simple.is_defined(part)
        if not is_defined and (shape == (":", 2) or (shape[0] == "call" and shape[1])):
            return self._call(part, scope, depth)
        if part.is_goal and (procedural := self._procedural(part, scope, depth)):
            return [[procedural]]
        if not is_defined:
            if shape == ("phrase", 1) and not part.is_goal:
                return self._phrase(part.argument(1), scope, depth)
            if part.is_goal:
                return self._goal(part, scope, depth)
        return [self._simple.literals(part)]

    def _goal(self, part: Part, scope: Scope, depth: int) -> Alternatives:
        name, arity = shape = functor(part.term)
        if is_debugging_output(part.term, {}):
            self._simple.warn(part, refusals.output(predicate_of(part)), Severity.HINT)
            return [[]]
        if self._is_judged and shape in (("var", 1), ("\\==", 2)):
            self._omissions += 1
            return [[]]
        if self._is_judged and shape == ("==", 2):
            # As a unification, it can give a value to a word that the rule has read.
            return [[part.literal(Kind.BUILTIN, ("=", *arguments(part.term)))]]
        if shape in (("\\=", 2), ("\\==", 2)):
            opposite = part.literal(Kind.BUILTIN, (_OPPOSITES[name], *arguments(part.term)))
            return [[self._negation(part, [[opposite]], scope)]]
        if goals := as_arithmetic(part.term):
            return [[part.literal(Kind.BUILTIN, goal) for goal in goals]]
        if shape == ("forall", 2):
            condition, action = part.argument(1), part.argument(2)
            known = scope.shared | bindable(condition)
            holds = self._conjunction(conjuncts(action), Scope(known, known), depth)
            fails = self._negation(action, holds, Scope(known, known))
            before = self._omissions
            cases = self._conjunction(conjuncts(condition), scope, depth)
            if self._omissions > before:
                return [[]]
            return [[self._negation(part, [[*case, fails] for case in cases], scope)]]
        if shape in (("freeze", 2), ("when", 2)):
            return self._conjunction(conjuncts(part.argument(2)), scope, depth)
        if name in ("once", "ignore") and arity == 1:
            options = self._conjunction(conjuncts(part.argument(1)), scope, depth)
            return options if name == "once" else [*options, [self._negation(part, options, scope)]]
        return [self._simple.literals(part)]

    def _procedural(self, part: Part, scope: Scope, depth: int) -> Literal | None:
        """The literal for a goal that is to be run as Prolog would. `inputs` then finishes it."""
        impurity = self._grammar.procedures.impurity_of_goal(part)
        if self._grammar.procedures.evaluates_a_constituent(self._clause, part):
            impurity = Impurity.NO_PURE_READING
        proposer: Term = NO_PROPOSER
        if Impurity.GLOBAL_VARIABLE in impurity and not self._is_judged:
            return self._refuse(part, refusals.GLOBAL_VARIABLE)
        if Impurity.GLOBAL_VARIABLE in impurity or part.path in self._left_to_the_judge:
            proposer = LEFT_TO_THE_JUDGE
            self._omissions += 1
        elif impurity is Impurity.CUT:
            if self._is_proposer:
                self._omissions += 1
                return None
            proposer = self._proposer(part, scope, depth)
        elif not impurity.is_procedural and not (
            impurity and self._is_judged and self._simple.is_defined(part)
        ):
            return None
        return part.literal(Kind.BUILTIN, (PROCEDURAL[0], part.term, NIL, NIL, proposer))

    def _proposer(self, part: Part, scope: Scope, depth: int) -> Term:
        if predicate_of(part) in self._grammar.definitions:
            return part.term
        self._is_proposer = True
        call = self._auxiliary("pure", part, scope, Kind.PREDICATE)
        self._define(call, self._part(part, scope, depth))
        self._is_proposer = False
        return call.term

    def _may_see_variables(self, test: Part) -> bool:
        """Whether the judge may find that a test fails, though it holds once all is bound."""
        if not self._is_judged:
            return False
        procedures = self._grammar.procedures
        parts = list(procedures.parts_in(test))
        for helper in procedures.reached(predicate_of(part) for part in parts if is_call(part)):
            if not procedures.impurity(helper):
                parts += [part for _, part in procedures.parts_of(helper)]
        goals = (functor(part.term) for part in parts if part.is_goal)
        return any(
            goal in BUILTINS and BUILTINS[goal].holds_when_open is not None for goal in goals
        )

    @property
    def _honours_cuts(self) -> bool:
        return self._is_judged or self._is_proposer

    def _warn(self, part: Part, message: str) -> None:
        if not self._honours_cuts:
            self._simple.warn(part, message.format(reason=self._grammar.reading.reason))

    def _refuse(self, part: Part, message: str) -> Literal:
        return self._simple.refuse(part, message.format(reason=self._grammar.reading.reason))

    def _call(self, part: Part, scope: Scope, depth: int) -> Alternatives:
        closure, extra = part.argument(1), arguments(part.term)[1:]
        is_marked = closure.is_marked
        while functor(closure.term) == (":", 2):
            closure = closure.argument(2)
        if type(closure.term) is Var:
            called = part.standing_for((CALL, closure.term, *extra))
        elif extra and is_callable(closure.term):
            called = part.standing_for(with_arguments(closure.term, extra))
        elif extra:
            return [[self._simple.refuse(closure, refusals.NOT_A_NAME)]]
        else:
            called = closure
        return self._conjunction(conjuncts(called._replace(follows_mark=is_marked)), scope, depth)

    def _phrase(self, body: Part, scope: Scope, depth: int) -> Alternatives:
        if type(body.term) is not Var:
            return self._conjunction(conjuncts(body), scope, depth)
        return [
            [body.literal(Kind.NONTERMINAL, (CALL, body.term))],
            [Literal(Kind.BUILTIN, ("is_list", body.term), body.path), body.literal(Kind.WORDS)],
            [Literal(Kind.BUILTIN, ("string", body.term), body.path), body.literal(Kind.WORDS)],
        ]

    def _disjunction(self, part: Part, scope: Scope, depth: int) -> Alternatives:
        alternatives: Alternatives = []
        while functor(part.term) in DISJUNCTIONS:
            first, part = part.argument(1), part.argument(2)
            if functor(first.term) in CONDITIONALS:
                return alternatives + self._conditional(first, part, scope, depth)
            alternatives += self._conjunction(conjuncts(first), scope, depth)
        if functor(part.term) in CONDITIONALS:
            return alternatives + self._conditional(part, None, scope, depth)
        return alternatives + self._conjunction(conjuncts(part), scope, depth)

    def _conditional(
        self, part: Part, otherwise: Part | None, scope: Scope, depth: int
    ) -> Alternatives:
        condition, then = part.argument(1), part.argument(2)
        has_words = may_have_words(condition)
        if has_words and (otherwise is not None or functor(part.term)[0] == "->"):
            self._warn(condition, refusals.CONDITION_WITH_WORDS)
        taken = self._conjunction(conjuncts(condition) + conjuncts(then), scope, depth)
        if otherwise is None:
            return taken
        others = self._conjunction(conjuncts(otherwise), scope, depth)
        if has_words:
            self._omissions += self._is_judged
            return taken + others
        inputs = Scope(scope.shared - _results(condition, otherwise, scope), scope.earlier)
        fails = self._denial(condition, condition, inputs, depth)
        return taken + [[*fails, *literals] for literals in others]

    def _denial(self, place: Part, test: Part, scope: Scope, depth: int) -> list[Literal]:
        """The negation of a test, or nothing if only the judge can tell whether it fails."""
        before = self._omissions
        if self._may_see_variables(test):
            self._omissions += 1
            return []
        options = self._conjunction(conjuncts(test), scope, depth)
        return [self._negation(place, options, scope)] if self._omissions == before else []

    def _omitted(self, part: Part, refusal: str) -> Alternatives:
        self._omissions += self._is_judged
        return [[] if self._is_judged else [self._refuse(part, refusal)]]

    def _negation(self, part: Part, options: Alternatives, scope: Scope) -> Literal:
        if len(options) == 1 and len(options[0]) == 1:
            kind, term = options[0][0][:2]
            name = functor(term)[0]
            is_closed = scope.shared.issuperset(variables(term))
            if kind is Kind.BUILTIN and name in _OPPOSITES and is_closed:
                return Literal(kind, (_OPPOSITES[name], *arguments(term)), part.path)
        call = self._auxiliary("not", part, scope, Kind.PREDICATE)
        self._define(call, options)
        return call._replace(kind=Kind.NEGATION)

    def _auxiliary(self, role: str, part: Part, scope: Scope, kind: Kind) -> Literal:
        self._auxiliary_count += 1
        span = self._clause.span
        # The checksum tells clauses apart. An offset would change with every edit above the
        # clause, and nothing compiled before the edit could be used again.
        checksum = crc32(span.text.encode(errors="replace"))
        name = f"${role}{self._auxiliary_count}@{span.source.path.name}:{checksum:x}"
        shared: list[Term] = [
            variable for variable in variables(part.term) if variable in scope.shared
        ]
        return Literal(kind, with_arguments(name, tuple(shared)), part.path)

    def _define(self, head: Literal, alternatives: Alternatives) -> None:
        self._auxiliary_rules += self._rules(head, alternatives)

    def _rules(self, head: Literal, alternatives: Alternatives) -> list[Rule]:
        return [Rule(head, tuple(literals), self._clause) for literals in alternatives]


def _with_pushback(literals: list[Literal], pushed: list[Literal]) -> list[Literal]:
    """A rule that gives back the words that it ends with has only looked at them."""
    said = [literal for literal in literals if literal.has_words][-len(pushed) :] if pushed else []
    if identical(tuple([word.term for word in said]), tuple([word.term for word in pushed])):
        return [literal for literal in literals if not any(literal is word for word in said)]
    return literals + [word.with_term((PUSHBACK, word.term)) for word in pushed]


def _results(condition: Part, otherwise: Part, scope: Scope) -> set[Var]:
    """What a condition looks up, as `P` in `{ irregular(N, P) -> true ; regular(N, P) }, [P]`."""
    bound = bindable(condition)
    has_key = not bound.isdisjoint(scope.earlier)
    return (bound & bindable(otherwise)) - scope.earlier if has_key else set()


def _ends_in_failure(parts: list[Part], cut: int) -> bool:
    last = parts[-1]
    return cut < len(parts) - 1 and last.is_goal and last.term in ("fail", "false")


def _kind_of(alternatives: Alternatives) -> Kind:
    has_words = any(literal.has_words for literals in alternatives for literal in literals)
    return Kind.NONTERMINAL if has_words else Kind.PREDICATE
