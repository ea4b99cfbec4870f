"""Prints each stage in the grammar's own notation and variable names."""
