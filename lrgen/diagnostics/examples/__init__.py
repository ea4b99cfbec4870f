"""Runs examples, and traces those that fail to one fault: `suspects`, `edits`, `repairs`."""
