"""Explains how a logical form is said, or why it is not."""

from lrgen.diagnostics.explaining.cause import Cause, Place
from lrgen.diagnostics.explaining.diagnosis import why_not
from lrgen.diagnostics.explaining.explanation import explain

__all__ = ["Cause", "Place", "explain", "why_not"]
