"""Each stage in full, as `lrgen show` prints it: as lines of text, or as JSON objects."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, groupby, islice
from typing import TYPE_CHECKING

from lrgen.compiler.display.entries import Entry, entries, shared_entries
from lrgen.compiler.display.rules import InvertedDisplay, ShownRule, items_of_state, normal_rules
from lrgen.compiler.normal_form.roles import RuleKind
from lrgen.compiler.tables.model import State, Tables
from lrgen.support.source import Source
from lrgen.syntax import Clause, Notation, Program

if TYPE_CHECKING:
    from lrgen.pipeline import Compilation

Record = dict[str, object]

LEGENDS = {
    "normal": "% In `A with B`, A is the semantic head, which carries the rule's meaning.",
    "inverted": "% A rule says one functor. `A ... B`: phrases made together, but placed apart.",
    "states": "% `<A>` says an argument, `•` marks the next one, `A ... B` are placed apart.",
    "tables": "% descend(State, LF, Next) enters an LF, reduce(State, Rule) says it, goto leaves.",
}

_COMMENT_COLUMN = 36
_MOST_PLAIN_ENTRIES = 10_000
_REMEMBERED_RULES = 4096
_HEADINGS = {
    RuleKind.FUNCTOR_INTRODUCING: "Functor-introducing rules",
    RuleKind.ARGUMENT_FILLING: "Argument-filling rules",
    RuleKind.OPEN: "Open rules, which take whatever the logical form has",
    RuleKind.WITHOUT_MEANING: "Rules without meaning",
}
_SHARED_LEGEND = (
    "% These tables are large, so what states share is printed once.",
    "% descend(S, like(T)): state S has the descend entries of state T.",
    "% goto(S, goals(G), N): from S, go to N after descending to a state T with goals(T, G).",
)


def marked(legend: str, notation: Notation) -> str:
    """The line with the notation's own comment mark."""
    return notation.comment + legend.removeprefix("%")


def listing(compilation: "Compilation", stage: str) -> Iterator[str]:
    """`stage` is `normal`, `inverted`, `states` or `tables`."""
    if stage == "tables":
        return table_lines(compilation.executed.tables)
    sections = {"normal": _normal, "inverted": _inverted, "states": _states}[stage]
    legend = [marked(LEGENDS[stage], compilation.program.notation)]
    return _set_apart(chain([legend], sections(compilation.executed), _left_out(compilation)))


def _left_out(compilation: "Compilation") -> Iterator[list[str]]:
    program = compilation.program
    if clauses := compilation.execution.left_out if compilation.execution else ():
        heading = "Rules that the tables cannot take. What needs them is found by slower matching"
        lines = (_commented(" ".join(clause.text.split()), [clause], program) for clause in clauses)
        yield [f"{program.notation.comment} {heading}", *lines]


def records(compilation: "Compilation", stage: str) -> Iterator[Record]:
    compilation = compilation.executed
    if stage == "tables":
        return table_records(compilation.tables)
    make = {"normal": _normal_records, "inverted": _inverted_records, "states": _state_records}
    return make[stage](compilation)


def count_inverted_rules(compilation: "Compilation", among: Iterable[int] | None = None) -> int:
    """As many as the listing has: a lexical class's rule counts once for each member."""
    display = InvertedDisplay(compilation.normal, compilation.inverted)
    rules = compilation.inverted.rules
    numbers = range(len(rules)) if among is None else among
    return sum(len(display.members(number)) for number in numbers if rules[number].sources)


def table_lines(tables: Tables) -> Iterator[str]:
    is_shared, found = _table_entries(tables)
    legend = (LEGENDS["tables"], *(_SHARED_LEGEND if is_shared else ()))
    states = (map(str, some) for _, some in groupby(found, lambda entry: entry.state))
    return _set_apart(chain([[marked(line, tables.notation) for line in legend]], states))


def table_records(tables: Tables) -> Iterator[Record]:
    for table, state, pattern, target in _table_entries(tables)[1]:
        number = None if target is None else target + 1
        yield {"table": table, "state": state + 1, "pattern": pattern, "target": number}


def _table_entries(tables: Tables) -> tuple[bool, Iterable[Entry]]:
    plain = list(islice(entries(tables), _MOST_PLAIN_ENTRIES + 1))
    return (True, shared_entries(tables)) if len(plain) > _MOST_PLAIN_ENTRIES else (False, plain)


def _normal(compilation: "Compilation") -> Iterator[list[str]]:
    rules = list(normal_rules(compilation.normal))
    program = compilation.program
    for kind, heading in _HEADINGS.items():
        found = [rule for rule in rules if rule.kind is kind]
        found.sort(key=lambda rule: _file_order(rule.clause, program.main))
        lines = [_commented(rule.text, [rule.clause], program) for rule in found]
        if lines:
            yield [f"{program.notation.comment} {heading}", *lines]


def _normal_records(compilation: "Compilation") -> Iterator[Record]:
    for rule in normal_rules(compilation.normal):
        yield {
            "kind": rule.kind.value,
            "text": rule.text,
            "core": rule.core,
            "semantic_head": rule.semantic_head,
            "sources": _sources([rule.clause]),
        }


def _inverted(compilation: "Compilation") -> Iterator[list[str]]:
    program = compilation.program
    display = InvertedDisplay(compilation.normal, compilation.inverted)
    rules = compilation.inverted.rules
    digits = len(str(len(rules))) + 1
    for goal, shown in groupby(display.rules(), lambda rule: rules[rule.number].goal):
        lines = [f"{program.notation.comment} Goal {goal + 1}   {display.goal(goal)}"]
        for rule in shown:
            text = f"{rule.number + 1:>{digits}}  {rule.text}"
            lines.append(_commented(text, rule.clauses, program))
            asked = _arguments(compilation, rule)
            if goals := [f"{term}: goal {goal}" for term, goal in asked if goal]:
                lines.append(f"{'':>{digits}}      {program.notation.comment} {', '.join(goals)}")
        yield lines


def _inverted_records(compilation: "Compilation") -> Iterator[Record]:
    for rule in InvertedDisplay(compilation.normal, compilation.inverted).rules():
        yield {
            "rule": rule.number + 1,
            "goal": compilation.inverted.rules[rule.number].goal + 1,
            "lf": rule.lf,
            "text": rule.text,
            "arguments": [{"lf": lf, "goal": goal} for lf, goal in _arguments(compilation, rule)],
            "sources": _sources(rule.clauses),
        }


def _arguments(compilation: "Compilation", rule: ShownRule) -> list[tuple[str, int | None]]:
    """Each argument of the functor, with the goal that says it."""
    goals = compilation.inverted.rules[rule.number].arguments
    pairs = zip(rule.arguments, goals, strict=True)
    return [
        (term, None if argument is None else argument.goal + 1) for (term, _), argument in pairs
    ]


def _states(compilation: "Compilation") -> Iterator[list[str]]:
    program = compilation.program
    for number, state, items in _shown_states(compilation):
        heading = f"State {number}{' (reductive)' if state.is_reductive else ''}"
        yield [heading, *(_commented(f"  {text}", clauses, program) for text, clauses in items)]


def _state_records(compilation: "Compilation") -> Iterator[Record]:
    for number, state, items in _shown_states(compilation):
        listed = [{"text": text, "sources": _sources(clauses)} for text, clauses in items]
        yield {"state": number, "reductive": state.is_reductive, "items": listed}


def _shown_states(
    compilation: "Compilation",
) -> Iterator[tuple[int, State, list[tuple[str, Sequence[Clause]]]]]:
    tables = compilation.tables
    display = InvertedDisplay(compilation.normal, compilation.inverted)
    shown_rule = lru_cache(_REMEMBERED_RULES)(display.rule)
    for number, state in enumerate(tables.states):
        if state.items:
            rules = [shown_rule(tables.items[item].reductions[0]) for item in state.items]
            yield number + 1, state, [(rule.item(state.dot), rule.clauses) for rule in rules]
        else:
            yield number + 1, state, [(top, ()) for top in items_of_state(tables, display, number)]


def _set_apart(sections: Iterable[Iterable[str]]) -> Iterator[str]:
    for number, section in enumerate(sections):
        if number:
            yield ""
        yield from section


def _commented(text: str, clauses: Sequence[Clause | None], program: Program) -> str:
    """With the clauses' lines, and their files unless all are in the main one."""
    spans = [clause.span for clause in clauses if clause]
    if not spans:
        return text
    if all(span.source is program.main for span in spans):
        places = f"line{'s' * (len(spans) > 1)} {', '.join(str(span.line) for span in spans)}"
    else:
        places = ", ".join(f"{span.source.path.name}:{span.line}" for span in spans)
    return f"{text:<{_COMMENT_COLUMN}}  {program.notation.comment} {places}"


def _sources(clauses: Sequence[Clause | None]) -> list[Record]:
    return [
        {"file": str(clause.source.path), "line": clause.span.line} for clause in clauses if clause
    ]


def _file_order(clause: Clause | None, main: Source) -> tuple[bool, str, int]:
    if clause is None:
        return True, "", 0
    return clause.source is not main, str(clause.source.path), clause.start
