"""Measures lrgen against its peers. `python -m benchmarks --help` lists the options."""
