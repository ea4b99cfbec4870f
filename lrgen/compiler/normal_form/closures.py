"""Defines `call//N` by ordinary rules, one for each closure that the grammar passes around."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from lrgen.engine.builtins import BUILTINS
from lrgen.engine.procedural import NO_PROPOSER, goal_of, procedural_goal
from lrgen.engine.prolog.dcg import with_arguments
from lrgen.engine.prolog.predicates import is_debugging_output
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.grammar.calls import IN_PROLOGS_ORDER, Impurity
from lrgen.grammar.clause_parts import Part
from lrgen.grammar.model import Grammar
from lrgen.grammar.refusals import PASSED_CONTROL, unknown_goal
from lrgen.grammar.simple_parts import CALL, is_callable
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.terms import CONS, NIL, Compound, Term, Var, arguments, functor, subterms, variables
from lrgen.terms.control import BRACES, CONDITIONALS, CONJUNCTION, DISJUNCTIONS, NEGATION

_BUILDERS = ("=..", "functor", "compound_name_arguments")
_ADDED_ARGUMENTS = {
    **{Predicate("maplist", lists + 1, False): lists for lists in (1, 2, 3)},
    Predicate("foldl", 4, False): 3,
    Predicate("include", 3, False): 1,
    Predicate("exclude", 3, False): 1,
    Predicate("partition", 4, False): 1,
}


def closures_in(
    rules: Sequence[Rule], constants: Iterable[Term], defined: Collection[Predicate]
) -> list[tuple[str, int]]:
    """The functors in arguments, and the lexicon's constants, any of which might be called."""
    literals = [literal for rule in rules for literal in (rule.head, *rule.body)]
    goals = [
        goal_of(literal.term)
        for literal in literals
        if literal.is_call or literal.kind is Kind.BUILTIN
    ]
    parts = (part for goal in goals for argument in arguments(goal) for part in subterms(argument))
    found = dict.fromkeys(map(functor, (*parts, *constants)))
    builds = any(type(name) is Var and arity for name, arity in found)
    if builds or any(functor(goal)[0] in _BUILDERS for goal in goals):
        named = sorted(known for known in defined if (known.name, 0) in found)
        found |= {(known.name, arity): None for known in named for arity in range(known.arity + 1)}
    return [(name, arity) for name, arity in found if type(name) is str]


def call_rules(
    caller: Predicate, closures: Sequence[tuple[str, int]], grammar: Grammar
) -> list[Rule]:
    """The rules of `$call`, whose first argument is the closure."""
    kind = Kind.NONTERMINAL if caller.is_nonterminal else Kind.PREDICATE
    defined = grammar.defined
    rules = _word_list_rules() if caller == Predicate(CALL, 1, True) else []
    for name, arity in closures:
        called = Predicate(name, arity + caller.arity - 1, caller.is_nonterminal)
        is_builtin = not caller.is_nonterminal and (name, called.arity) in BUILTINS
        if called in defined or is_builtin or called in IN_PROLOGS_ORDER:
            parts = tuple(Var(f"A{number}") for number in range(1, called.arity + 1))
            head = Literal(kind, (CALL, with_arguments(name, parts[:arity]), *parts[arity:]))
            body = Literal(kind if called in defined else Kind.BUILTIN, with_arguments(name, parts))
            rules.append(
                Rule(head, (body if caller.is_nonterminal else _in_order(body, arity, grammar),))
            )
        elif not caller.is_nonterminal and is_debugging_output((name, *[NIL] * called.arity), {}):
            parts = tuple(Var() for _ in range(called.arity))
            head = Literal(kind, (CALL, with_arguments(name, parts[:arity]), *parts[arity:]))
            rules.append(Rule(head, ()))
        elif (name, arity) == (":", 2):
            closure, *parts_added = (Var("Argument") for _ in range(caller.arity))
            head = Literal(kind, (CALL, (":", Var("Module"), closure), *parts_added))
            rules.append(Rule(head, (Literal(kind, (CALL, closure, *parts_added)),)))
        elif caller.arity == 1:
            rules += _control_rules(name, arity, kind)
    return rules


def _in_order(call: Literal, given: int, grammar: Grammar) -> Literal:
    """A procedural closure's last added argument is its output, unless it is the only one."""
    impurity = grammar.procedures.impurity_of_goal(Part(call.term, (), True, frozenset()))
    if not impurity.is_procedural:
        return call
    parts = arguments(call.term)
    inputs = parts[:-1] if len(parts) > given + 1 else parts
    has_reading = impurity is Impurity.CUT and call.kind is Kind.PREDICATE
    goal = procedural_goal(
        call.term, inputs, parts[len(inputs) :], call.term if has_reading else NO_PROPOSER
    )
    return Literal(Kind.BUILTIN, goal)


def _control_rules(name: str, arity: int, kind: Kind) -> list[Rule]:
    """For a whole body that is passed as an argument."""
    body: Compound = (name, *(Var("Part") for _ in range(arity)))
    head = Literal(kind, (CALL, body))
    if (name, arity) in (*CONDITIONALS, NEGATION, BRACES):
        return [Rule(head, (Literal(Kind.UNSUPPORTED, PASSED_CONTROL.format(name=name)),))]
    calls = tuple(Literal(kind, (CALL, part)) for part in body[1:])
    if (name, arity) in DISJUNCTIONS:
        return [Rule(head, (call,)) for call in calls]
    return [Rule(head, calls)] if (name, arity) == CONJUNCTION else []


def call_passed_bodies(rule: Rule, defined: Collection[Predicate]) -> Rule:
    """A variable in the body that the caller supplies, or `=..` builds, may be a nonterminal."""
    if not any(literal.kind is Kind.WORDS for literal in rule.body):
        return rule
    supplied = set(variables(rule.head.term))
    body = tuple(
        Literal(Kind.NONTERMINAL, (CALL, literal.term), literal.path)
        if literal.kind is Kind.WORDS and _may_be_call(literal.term, supplied, defined)
        else literal
        for literal in rule.body
    )
    return Rule(rule.head, body, rule.clause)


def unknown_closures(rule: Rule, grammar: Grammar) -> Iterator[Diagnostic]:
    """Errors for goals such as `maplist(assertz, List)`, which would otherwise merely fail."""
    for literal in rule.body:
        if literal.is_call and literal.predicate not in grammar.definitions and rule.clause:
            added = _ADDED_ARGUMENTS.get(literal.predicate)
            if added is None or not is_callable(closure := arguments(literal.term)[0]):
                continue
            name, arity = functor(closure)
            called = Predicate(name, arity + added, False)
            is_known = called in grammar.defined or called in IN_PROLOGS_ORDER
            if (
                not is_known
                and called[:2] not in BUILTINS
                and not is_debugging_output(with_arguments(closure, [NIL] * added), {})
            ):
                span = rule.clause.span_at(literal.path)
                message = unknown_goal(called, grammar.defined)
                yield Diagnostic("unsupported-goal", Severity.ERROR, span, message)


def _may_be_call(term: Term, supplied: Collection[Var], defined: Collection[Predicate]) -> bool:
    if type(term) is Var:
        return term in supplied
    name, arity = functor(term)
    return type(name) is Var or Predicate(name, arity, True) in defined


def _word_list_rules() -> list[Rule]:
    words, text = (CONS, Var("Word"), Var("Words")), Var("Text")
    spelt = Literal(Kind.BUILTIN, ("string", text)), Literal(Kind.CHARACTERS, text)
    return [
        Rule(Literal(Kind.NONTERMINAL, (CALL, NIL)), ()),
        Rule(Literal(Kind.NONTERMINAL, (CALL, words)), (Literal(Kind.WORDS, words),)),
        Rule(Literal(Kind.NONTERMINAL, (CALL, text)), spelt),
    ]
