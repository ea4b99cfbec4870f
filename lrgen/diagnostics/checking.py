"""Runs the checks, in tiers, so that a fast one never waits for a slow one."""

from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType

from lrgen.diagnostics.codes import (
    ambiguous_start,
    argument_cycle,
    example_failed,
    example_skipped,
    invalid_hint,
    irreducible_application,
    limit_exceeded,
    load_failed,
    lost_meaning,
    missing_file,
    missing_flow,
    misspelt_feature,
    no_start,
    not_invertible,
    reduce_conflict,
    singleton_variable,
    syntax_error,
    undefined_nonterminal,
    unreachable_rule,
    unread_meaning,
    unsupported_goal,
)
from lrgen.diagnostics.context import Check, CheckContext, Tier, nonterminals_called
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import checkpoint
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.syntax import Program

CHECKS = (
    syntax_error.CHECK,
    missing_file.CHECK,
    load_failed.CHECK,
    invalid_hint.CHECK,
    no_start.CHECK,
    unread_meaning.CHECK,
    misspelt_feature.CHECK,
    ambiguous_start.CHECK,
    undefined_nonterminal.CHECK,
    unsupported_goal.CHECK,
    not_invertible.CHECK,
    missing_flow.CHECK,
    lost_meaning.CHECK,
    irreducible_application.CHECK,
    singleton_variable.CHECK,
    unreachable_rule.CHECK,
    argument_cycle.CHECK,
    example_failed.CHECK,
    limit_exceeded.CHECK,
    example_skipped.CHECK,
    reduce_conflict.CHECK,
)
"""In the order in which they run: causes come before what they may cause."""

EXPLANATIONS: Mapping[str, str] = MappingProxyType(
    {known.code: known.explanation for known in CHECKS}
)
"""Markdown, by code."""


def check(compilation: Compilation) -> list[Diagnostic]:
    """All that no hint allows, in file order.

    Raises only FileError, for the main file, and ReadError, for a start goal in the options.
    """
    return run(CHECKS, compilation)


def errors_in(compilation: Compilation) -> list[Diagnostic]:
    """The errors that stand in the way of generation. No tables are built to find them."""
    found = run((known for known in CHECKS if known.stops_generation), compilation)
    return [fault for fault in found if fault.severity is Severity.ERROR]


def check_in_tiers(
    compilation: Compilation, checks: Iterable[Check] = CHECKS
) -> Iterator[tuple[Tier, list[Diagnostic]]]:
    """Each tier in turn, with its diagnostics in file order. Raises what `check` raises.

    A tier comes again, to replace its first list, if a later one withdraws some of it. That of the
    conflicts does not come if a variable is mistyped, which can make any rule compete with any.
    """
    context = CheckContext(compilation, codes=EXPLANATIONS.keys())
    checks = list(checks)
    done: dict[Tier, list[Diagnostic]] = {}
    for tier in Tier:
        if context.has_mistyped_variable:
            return
        found: dict[object, Diagnostic] = {}
        for current in (candidate for candidate in checks if candidate.tier is tier):
            checkpoint()
            for fault in current.find(context):
                if not context.allowances.silence(fault):
                    # A clause with branches is several rules, which share its faults.
                    found.setdefault((fault.code, fault.span, fault.message), context.safe(fault))
                    context.reported.append(fault)
                    if current.stops_generation and fault.severity is Severity.ERROR:
                        context.error_codes.add(current.code)
        for earlier, faults in done.items():
            if len(kept := [f for f in faults if f not in context.withdrawn]) < len(faults):
                done[earlier] = kept
                yield earlier, kept
        done[tier] = _in_file_order(found.values(), compilation.program)
        yield tier, done[tier]


def run(checks: Iterable[Check], compilation: Compilation) -> list[Diagnostic]:
    found = [
        fault for faults in dict(check_in_tiers(compilation, checks)).values() for fault in faults
    ]
    return _in_file_order(found, compilation.program)


def _in_file_order(diagnostics: Iterable[Diagnostic], program: Program) -> list[Diagnostic]:
    files = {source: number for number, source in enumerate(program.sources)}
    return sorted(
        diagnostics, key=lambda fault: (files.get(fault.span.source, 0), fault.span.start)
    )


def is_fragment(compilation: Compilation, others: Iterable[Program] = ()) -> bool:
    """Whether a file that names no start goal is loaded by one of `others`, or is a lexicon."""
    grammar, program = compilation.grammar, compilation.program
    if compilation.options.start or grammar.settings.start:
        return False
    own = {source.path.resolve() for source in program.sources}
    path = program.main.path.resolve()
    for other in others:
        is_loader = any(source.path.resolve() == path for source in other.sources[1:])
        if is_loader and other.main.path.resolve() not in own:
            return True
    nonterminals = [predicate for predicate in grammar.definitions if predicate.is_nonterminal]
    families = (
        family for nonterminal in nonterminals for family in grammar.definitions[nonterminal]
    )
    has_phrases = any(nonterminals_called(grammar, family) for family in families)
    # One nonterminal that lists its words is a whole grammar, if a small one.
    return bool(grammar.definitions) and len(nonterminals) != 1 and not has_phrases


def check_fragment(compilation: Compilation) -> list[Diagnostic]:
    """What is wrong with a file whichever grammar loads it: syntax, and singletons in its rules."""
    return run((syntax_error.CHECK, singleton_variable.IN_FRAGMENT), compilation)
