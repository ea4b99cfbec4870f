"""Chooses what the page shows, and renders it. A link is made only to what is shown."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING

from lrgen.compiler.display.entries import count_entries
from lrgen.compiler.display.rules import ShownRule
from lrgen.diagnostics.conflicts import CONFLICT
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Diagnostic
from lrgen.support.errors import LimitError
from lrgen.support.source import Span
from lrgen.tools.listings import count_inverted_rules
from lrgen.tools.report.drawing import Box, lay_out
from lrgen.tools.report.excerpts import Line, choose_lines, runs_of
from lrgen.tools.report.graph import StateGraph, clipped
from lrgen.tools.report.links import Links, places_of

if TYPE_CHECKING:
    from jinja2 import Template


@dataclass(frozen=True)
class Caps:
    """How much a page holds."""

    diagnostics: int = 200
    lines: int = 2000
    rules: int = 800
    states: int = 300
    drawn_states: int = 150
    in_a_list: int = 12
    """The items or edges of one state, or the links in one place."""


@dataclass(frozen=True)
class Compiled:
    """The part of the page that needs tables. Each mapping holds only what is shown."""

    graph: StateGraph
    links: Links
    entries: int
    boxes: Mapping[int, Box]
    states: Mapping[int, None]
    rules: Mapping[int, ShownRule]
    rule_count: int
    shown_rule_count: int
    """Both count each member of a lexical class, though a class has one row."""


def html_report(compilation: Compilation, caps: Caps | None = None) -> str:
    """A page that runs no script and loads nothing. It shows a faulty grammar as far as it can."""
    from lrgen.diagnostics.checking import check

    caps = caps or Caps()
    everything = check(compilation)
    diagnostics = everything[: caps.diagnostics]
    compilation = compilation.executed
    compiled = _compiled(compilation, diagnostics, caps)
    wanted: list[Span] = [span for diagnostic in diagnostics for span in places_of(diagnostic)]
    if compiled:
        wanted += (clause.span for rule in compiled.rules.values() for clause in rule.clauses)
    program = compilation.program
    lines = choose_lines(program, compilation.normal if compiled else None, wanted, caps.lines)
    marks: dict[Line, list[int]] = {}
    for number, diagnostic in enumerate(diagnostics):
        for line in set(map(Line.of, places_of(diagnostic))):
            marks.setdefault(line, []).append(number)
    return _template().render(
        compilation=compilation,
        caps=caps,
        compiled=compiled,
        diagnostics=diagnostics,
        diagnostic_count=len(everything),
        conflict_count=sum(diagnostic.code == CONFLICT for diagnostic in everything),
        sources=program.sources,
        runs={source: list(runs_of(source, lines, program.notation)) for source in program.sources},
        lines=lines,
        marks=marks,
        Line=Line,
        command_line=partial(_command_line, compilation),
    )


def _compiled(
    compilation: Compilation, diagnostics: Sequence[Diagnostic], caps: Caps
) -> Compiled | None:
    """None if there are no tables; a diagnostic then says why."""
    try:
        tables = compilation.tables
    except LimitError:
        return None
    if tables.start is None:
        return None
    normal, inverted = compilation.normal, compilation.inverted
    graph = StateGraph(normal, inverted, tables)
    links = Links(normal, inverted, tables, diagnostics)
    boxes = lay_out(graph, min(caps.drawn_states, caps.states))
    in_conflict = (state for states in links.states_of_diagnostic for state in states[:1])
    states = _first(caps.states, boxes, in_conflict, range(len(tables.states)))
    in_states = (
        tables.items[item].reductions[0]
        for state in states
        for item in tables.states[state].items[: caps.in_a_list]
    )
    every_rule = range(len(inverted.rules))
    rules = _first(caps.rules, links.first_rule_of_each_source(), in_states, every_rule)
    return Compiled(
        graph,
        links,
        count_entries(tables),
        boxes,
        dict.fromkeys(states),
        {number: graph.rule(number) for number in rules},
        count_inverted_rules(compilation),
        count_inverted_rules(compilation, rules),
    )


def _first(limit: int, *in_order_of_priority: Iterable[int]) -> list[int]:
    return sorted(islice(dict.fromkeys(chain(*in_order_of_priority)), limit))


def _command_line(compilation: Compilation, command: str) -> str:
    """The command with the report's options, and so with its numbers for rules and states."""
    words = ["lrgen", *command.split(), str(compilation.path)]
    for name, value in asdict(compilation.options).items():
        if value is not None and (command, name) != ("check", "examples"):
            words += f"--{name.replace('_', '-')}", str(value)
    return shlex.join(words)


def _template() -> "Template":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("lrgen.tools.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(clipped=clipped, grouped="{:,}".format)
    return environment.get_template("page.html")
