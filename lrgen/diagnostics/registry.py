"""Every check, in the order in which they run: causes come before what they may cause."""

from collections.abc import Mapping
from types import MappingProxyType

from lrgen.diagnostics.codes import (
    ambiguous_start,
    argument_cycle,
    example_failed,
    example_skipped,
    invalid_hint,
    limit_exceeded,
    lost_meaning,
    missing_file,
    missing_flow,
    no_start,
    not_invertible,
    reduce_conflict,
    singleton_variable,
    syntax_error,
    undefined_nonterminal,
    unreachable_rule,
    unsupported_goal,
)

CHECKS = (
    syntax_error.CHECK,
    missing_file.CHECK,
    invalid_hint.CHECK,
    no_start.CHECK,
    ambiguous_start.CHECK,
    undefined_nonterminal.CHECK,
    unsupported_goal.CHECK,
    not_invertible.CHECK,
    missing_flow.CHECK,
    lost_meaning.CHECK,
    singleton_variable.CHECK,
    argument_cycle.CHECK,
    unreachable_rule.CHECK,
    limit_exceeded.CHECK,
    example_skipped.CHECK,
    example_failed.CHECK,
    reduce_conflict.CHECK,
)

EXPLANATIONS: Mapping[str, str] = MappingProxyType({each.code: each.explanation for each in CHECKS})
"""Markdown, by code."""
