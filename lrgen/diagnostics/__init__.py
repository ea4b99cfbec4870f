"""Finds a grammar's faults. Each file in `codes` holds all there is to one diagnostic."""

from lrgen.diagnostics.allowing import allow_fixes
from lrgen.diagnostics.checking import EXPLANATIONS, check, check_fragment, errors_in, is_fragment

__all__ = ["EXPLANATIONS", "allow_fixes", "check", "check_fragment", "errors_in", "is_fragment"]
