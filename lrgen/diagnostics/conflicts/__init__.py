"""Reduce conflicts that explain themselves.

`tracing` finds the rules at which competing alternatives part. `search` proposes small logical
forms for them, `evidence` reads off what the generator makes of those, and `classify` decides.
"""

CONFLICT = "reduce-conflict"
