"""Finds a grammar's faults. Each file in `codes` holds all there is to one diagnostic."""

from lrgen.diagnostics.allowing import allow_fixes
from lrgen.diagnostics.fragments import check_fragment, is_fragment
from lrgen.diagnostics.registry import EXPLANATIONS
from lrgen.diagnostics.running import check, errors_in

__all__ = ["EXPLANATIONS", "allow_fixes", "check", "check_fragment", "errors_in", "is_fragment"]
