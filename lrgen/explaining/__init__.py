"""Explains how a logical form is said, or why it is not."""

from lrgen.explaining.cause import Cause, Place
from lrgen.explaining.diagnosis import why_not

__all__ = ["Cause", "Place", "why_not"]
