"""What an author is told about the parts of Prolog that have no pure reading."""

from collections.abc import Container, Iterable

from lrgen.engine.builtins import BUILTINS, why_unsupported
from lrgen.engine.rules import Predicate
from lrgen.support import limits
from lrgen.support.spelling import nearest

_RESTATE_CHOICE = (
    "To keep a choice, give each alternative a condition that excludes the others, "
    "or write ( { Condition } -> Then ; Else )."
)
CUT = (
    "The cut is ignored, so the alternatives that it would cut off give sentences too.\n"
    + _RESTATE_CHOICE
)
CONDITION_WITH_WORDS = (
    "This condition has words, so it acts as a cut and is ignored: both branches give sentences.\n"
    + _RESTATE_CHOICE
)
FIRST_SOLUTION = (
    "{name}/1 hides a cut, which is ignored: every solution of its goal gives sentences.\n"
    "To keep one solution, add a condition that excludes the others."
)
CUT_AND_FAIL = (
    "A cut followed by fail is a negation that depends on the order of clauses.\n"
    "Remove this alternative, and put \\+ Condition in those that it excludes."
)
NEGATED_WORDS = (
    "\\+ before words or a nonterminal looks ahead in the sentence, which is not yet written.\n"
    "Test the word or the meaning in braces instead, as in [W], { W \\= the }."
)
PUSHBACK = (
    "Pushback (Head, Words --> Body) rewrites the input, so it cannot be run backwards.\n"
    "Pass the words on in an argument, and let the rule that needs them say them."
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


def unknown_goal(goal: Predicate, defined: Container[Predicate]) -> str:
    """Why a goal that is neither defined nor built in cannot be run, and what to do."""
    if reason := why_unsupported(goal.name, goal.arity):
        return f"{goal} is not supported: {reason}"
    nonterminal = Predicate(goal.name, goal.arity, True)
    with_word_lists = Predicate(goal.name, goal.arity - 2, True)
    if nonterminal in defined:
        advice = f"{nonterminal} is a nonterminal: call it in a grammar rule, outside braces."
    elif with_word_lists in defined:
        advice = f"Call {with_word_lists} in a grammar rule, without its two word lists."
    elif meant := _nearest(goal, defined):
        advice = f"Did you mean {meant}?"
    else:
        advice = "Define it with facts or pure clauses, or load the file that does."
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
