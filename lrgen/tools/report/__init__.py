"""A grammar and all that is compiled from it as one HTML page, and its states as a graph."""

from lrgen.tools.report.drawing import states_dot
from lrgen.tools.report.page import html_report

__all__ = ["html_report", "states_dot"]
