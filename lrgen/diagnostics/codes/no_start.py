"""A grammar with no goal to generate from."""

from lrgen.diagnostics.context import Check, CheckContext
from lrgen.support.diagnostic import Diagnostic

CODE = "no-start"


def find(context: CheckContext) -> list[Diagnostic]:
    grammar = context.grammar
    has_rules = any(predicate.is_nonterminal for predicate in grammar.definitions)
    rules_may_be_unread = context.error_codes and (context.unread or context.lacks_a_file)
    if rules_may_be_unread and not has_rules and grammar.settings.start is None:
        return []
    return [error for error in grammar.errors if error.code == CODE]


CHECK = Check(
    CODE,
    "error",
    "There is no start goal with a place for the logical form.",
    find,
    stops_generation=True,
    advice="""
        By default the logical form is the last argument of the first rule's head, so that head
        needs one. To choose another, write `% lrgen: start s(finite, LF)`.
    """,
    faulty="s --> [it, rains].",
    mended="s(rain) --> [it, rains].",
)
