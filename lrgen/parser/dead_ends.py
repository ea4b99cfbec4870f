"""Names the goal on which a sentence fails though its words fit the rules."""

from contextlib import suppress

from lrgen.compiler.display.notation import Notation
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.rules import Kind, Literal
from lrgen.parser.chart import Chart
from lrgen.parser.goals import GoalRunner, Goals, terms_of
from lrgen.support.errors import GoalError
from lrgen.terms import rename, unifiable

_FITS = "the words fit the rules, but"
_NAMED = 3
_CHARACTERS_SHOWN = 100


def dead_end(
    normal: NormalForm, chart: Chart, runner: GoalRunner, unmet: Goals, failed: Goals
) -> str:
    """No values were found for the `unmet` goals. The `failed` ones had theirs, and are false."""
    if named := _named(normal, chart, unmet):
        return f"{_FITS} they leave a value open, and none was found that passes {named}"
    with suppress(GoalError):
        alone = (each for each in failed if not runner.run((each,), terms_of(failed)))
        failed = tuple(alone)[:1] or failed
    if named := _named(normal, chart, failed):
        return f"{_FITS} every reading fails, one of them on {named}"
    return f"{_FITS} the meanings of the parts do not fit together"


def _named(normal: NormalForm, chart: Chart, goals: Goals) -> str:
    notation = Notation(goals, normal)
    texts = []
    for goal in [each for each in goals if each.kind is not Kind.ENTRY][:_NAMED]:
        text = notation.body([goal], in_braces=False)
        text = text if len(text) <= _CHARACTERS_SHOWN else f"{text[:_CHARACTERS_SHOWN]}..."
        texts.append(f"`{text}`{_line(normal, chart, goal)}")
    return f"the goal{'s' * (len(texts) > 1)} {' and '.join(texts)}" if texts else ""


def _line(normal: NormalForm, chart: Chart, goal: Literal) -> str:
    rules = normal.definitions.rules
    used = (each.rule for each in chart.items.values() if not each.state.symbols)
    for rule in (rules[each] for each in dict.fromkeys((*used, *rules)) if each in rules):
        if rule.clause and rule.clause.source in normal.grammar.program.sources:
            for each in rule.body:
                if each.path == goal.path and unifiable(rename(each.term), goal.term):
                    span = rule.clause.span_at(goal.path)
                    return f" ({span.source.path.name}:{span.line})"
    return ""
