"""Finds a grammar's faults. Each file in `codes` holds all there is to one diagnostic."""

from lrgen.checks.allowing import allow_fixes
from lrgen.checks.fragments import check_fragment, is_fragment
from lrgen.checks.registry import EXPLANATIONS
from lrgen.checks.running import check, errors_in

__all__ = ["EXPLANATIONS", "allow_fixes", "check", "check_fragment", "errors_in", "is_fragment"]
