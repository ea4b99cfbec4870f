"""Explains how a logical form is said, or why it is not."""

from lrgen.diagnostics.explaining.diagnosis import why_not
from lrgen.diagnostics.explaining.explanation import explain
from lrgen.diagnostics.explaining.sites import Cause

__all__ = ["Cause", "explain", "why_not"]
