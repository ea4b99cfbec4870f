"""Diagnostics as `lrgen check` prints them: for people, for programs and for CI services."""
