"""A nonterminal that no sentence can use."""

from collections.abc import Iterable, Iterator, Mapping

from lrgen.checks.codes.undefined_nonterminal import intended
from lrgen.checks.model import Check
from lrgen.checks.subject import Subject, is_internal, nonterminals_called
from lrgen.diagnostic import Diagnostic, Severity
from lrgen.grammar.rules import Predicate
from lrgen.grammar.translation import head_of

CODE = "unreachable-rule"


def find(subject: Subject) -> Iterator[Diagnostic]:
    grammar, reached = subject.grammar, subject.normal.reached
    start = grammar.start
    if start is None or start.goal.predicate not in grammar.definitions:
        return
    if subject.start_is_doubtful or subject.lacks_a_file:
        return
    calls = {
        predicate: {
            call.predicate for each in families for call in nonterminals_called(grammar, each)
        }
        for predicate, families in grammar.definitions.items()
        if predicate.is_nonterminal and predicate not in reached
    }
    if not calls:
        return
    undefined = (each for each in reached - grammar.defined if not is_internal(each))
    # Mending a syntax error or a misspelt call will bring these within reach.
    meant = [intended(each, grammar) for each in undefined]
    meant += [each for each in calls if each.name in subject.unread_names]
    excused = _closure(filter(None, meant), calls)
    called = {each for caller, callees in calls.items() for each in callees if each != caller}
    for predicate in calls:
        if predicate not in excused:
            clause = grammar.definitions[predicate][0].clauses[0]
            head = head_of(clause.term)
            why = (
                "Only rules that are out of reach call it"
                if predicate in called
                else "No other rule calls it"
            )
            message = f"{predicate} is not used in any sentence of {start.goal.predicate}. {why}."
            yield Diagnostic(CODE, Severity.HINT, clause.span_at(head[1] if head else ()), message)


def _closure(
    roots: Iterable[Predicate], calls: Mapping[Predicate, set[Predicate]]
) -> set[Predicate]:
    found, todo = set(), list(roots)
    for predicate in todo:
        if predicate not in found:
            found.add(predicate)
            todo += calls.get(predicate, ())
    return found


CHECK = Check(
    CODE,
    "hint",
    "The start goal never reaches a nonterminal.",
    find,
    advice="""
        Its rules take no part in generation. Call it from a rule that is reached, remove it, or
        name another start goal with `% lrgen: start`. It is marked once, at its first rule.

        Only grammar rules are marked. Other code in the file is left alone.
    """,
    faulty="""
        s(hums(X))  --> np(X), [hums].
        np(ann)     --> [ann].
        adv(softly) --> [softly].
    """,
    mended="""
        s(hums(X, How)) --> np(X), [hums], adv(How).
        np(ann)         --> [ann].
        adv(softly)     --> [softly].
    """,
)
