"""Reduce conflicts that explain themselves.

`forks` finds where competing alternatives part. `search` proposes small logical forms for each
such place, `evidence` reads off what the generator makes of them, and `classify` decides.
"""

from lrgen.diagnostics.conflicts.diagnostics import conflict_diagnostics
from lrgen.diagnostics.conflicts.forks import count_conflicts
from lrgen.diagnostics.conflicts.messages import CONFLICT

__all__ = ["CONFLICT", "conflict_diagnostics", "count_conflicts"]
