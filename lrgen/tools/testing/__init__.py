"""Runs a grammar's inline examples and example files as a regression suite."""
