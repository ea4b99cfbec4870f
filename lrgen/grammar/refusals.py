"""What an author is told about the parts of Prolog that cannot be run as they stand."""

from collections.abc import Container, Iterable

from lrgen.engine.builtins import BUILTINS, why_unsupported
from lrgen.engine.rules import Predicate
from lrgen.support import limits
from lrgen.support.spelling import nearest

WORD_LIST_MARK = "$word_lists"
"""In a rule made from a predicate, stands for what it does with its word lists that no rule can."""

_NOT_IN_ORDER = "The rules are read as pure logic, because {reason}."
_RESTATE_CHOICE = (
    f"{_NOT_IN_ORDER} To keep a choice, give each alternative a condition that excludes the others."
)
CUT = (
    "The cut is ignored, so the alternatives that it would cut off give sentences too.\n"
    + _RESTATE_CHOICE
)
CONDITION_WITH_WORDS = (
    "This condition has words, so it acts as a cut and is ignored: both branches give sentences.\n"
    + _RESTATE_CHOICE
)
CUT_AND_FAIL = (
    "A cut followed by fail is a negation that depends on the order of clauses.\n"
    f"{_NOT_IN_ORDER} Remove this alternative, and put \\+ Condition in those that it excludes."
)
NEGATED_WORDS = (
    "\\+ before words or a nonterminal looks ahead in the sentence, which needs Prolog's order.\n"
    f"{_NOT_IN_ORDER} Test the word or the meaning in braces instead."
)
PUSHBACK = (
    "Pushback (Head, Words --> Body) rewrites the input, which needs Prolog's order.\n"
    f"{_NOT_IN_ORDER} Pass the words on in an argument, to the rule that says them."
)
WORD_LISTS = (
    "This predicate does more with its word lists than a rule can, which needs Prolog's order.\n"
    f"{_NOT_IN_ORDER} Write it with -->."
)
GLOBAL_VARIABLE = (
    "A global variable needs Prolog's order.\n"
    f"{_NOT_IN_ORDER} Pass the value in an argument instead."
)
PASSED_CONTROL = (
    "A body with {name} in it is passed as an argument.\n"
    "Give that body a rule of its own, and pass the rule's name."
)
NOT_A_NAME = "Arguments cannot be added to this.\nName a nonterminal or a predicate here."
TOO_DEEP = (
    f"Branches and negations nest deeper here than the limit of {limits.CONTROL_NESTING:,}.\n"
    "Move the inner ones to a rule of their own."
)


def output(goal: Predicate) -> str:
    return f"{goal} prints nothing here: it just succeeds."


def unknown_goal(goal: Predicate, defined: Container[Predicate]) -> str:
    """Why a goal that is neither defined nor built in cannot be run, and what to do."""
    if reason := why_unsupported(goal.name, goal.arity):
        return f"{goal} is not supported: {reason}"
    nonterminal = Predicate(goal.name, goal.arity, True)
    if nonterminal in defined:
        advice = f"{nonterminal} is a nonterminal: call it in a grammar rule, outside braces."
    elif meant := _nearest(goal, defined):
        advice = f"Did you mean {meant}?"
    else:
        advice = "Define it with facts or clauses, or load the file that does."
    return f"{goal} is neither defined nor a built-in that lrgen can run.\n{advice}"


def _nearest(goal: Predicate, defined: Container[Predicate]) -> Predicate | None:
    known = [Predicate(name, arity, False) for name, arity in BUILTINS]
    if isinstance(defined, Iterable):
        known += [predicate for predicate in defined if not predicate.is_nonterminal]
    names = {predicate.name for predicate in known if not predicate.name.startswith("$")}
    closest = goal.name if goal.name in names else nearest(goal.name, sorted(names))
    return min(
        (predicate for predicate in known if predicate.name == closest),
        key=lambda predicate: (abs(predicate.arity - goal.arity), predicate.arity),
        default=None,
    )
