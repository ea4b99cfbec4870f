"""Writes, measures and opens compiled tables."""

from pathlib import Path

from lrgen.compiler.tables.storage import SUFFIX, is_table_file, load_tables, save_tables
from lrgen.generator.generator import Generator
from lrgen.generator.lambdas import generator_for
from lrgen.pipeline import Compilation

__all__ = ["SUFFIX", "is_table_file", "load_generator", "load_tables", "save_tables", "sizes"]


def load_generator(path: Path) -> Generator:
    return generator_for(load_tables(path))


def sizes(compilation: Compilation) -> dict[str, int]:
    from lrgen.compiler.display.entries import count_entries
    from lrgen.diagnostics.conflicts.tracing import count_conflicts
    from lrgen.tools.listings import count_inverted_rules

    compilation = compilation.executed
    return {
        "inverted_rules": count_inverted_rules(compilation),
        "states": len(compilation.tables.states),
        "entries": count_entries(compilation.tables),
        "conflicts": count_conflicts(compilation.tables),
    }
