"""Bounds that turn runaway work into a clear refusal. `docs/limits.md` lists them."""

FILE_BYTES = 64 * 2**20
LINE_CHARACTERS = 4 * 2**20
NESTING = 100_000
INVERTED_RULES = 40_000
INVERSION_STEPS = 60_000
STATES = 100_000
LOOKAHEAD = 8
GOAL_STEPS = 200_000
REENTRIES = 20_000
