"""Explains how a logical form is said, or why it is not."""

from lrgen.explaining.cause import Cause, Place
from lrgen.explaining.diagnosis import why_not
from lrgen.explaining.explanation import explain

__all__ = ["Cause", "Place", "explain", "why_not"]
