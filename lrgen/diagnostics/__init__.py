"""Finds a grammar's faults: see `checking`. A file in `codes` holds all there is to one code."""
