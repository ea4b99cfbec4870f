"""Runs a grammar's inline examples and example files as a regression suite."""

from lrgen.testing.inline import Outcome, check_inline_examples

__all__ = ["Outcome", "check_inline_examples"]
