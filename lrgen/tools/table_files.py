"""Writes, measures and opens compiled tables."""

from pathlib import Path

from lrgen.compiler.tables.storage import SUFFIX, is_table_file, load_tables, save_tables
from lrgen.generator.generator import Generator
from lrgen.generator.lambdas import generator_for
from lrgen.pipeline import Compilation

__all__ = ["SUFFIX", "is_table_file", "load_generator", "load_tables", "save_tables", "sizes"]


def load_generator(path: Path) -> Generator:
    return generator_for(load_tables(path))


def count_conflicts(compilation: Compilation) -> int:
    """As many as `lrgen check` reports."""
    from lrgen.diagnostics.checking import run
    from lrgen.diagnostics.codes import reduce_conflict

    return len(run([reduce_conflict.CHECK], compilation))


def sizes(compilation: Compilation) -> dict[str, int]:
    from lrgen.compiler.display.entries import count_entries
    from lrgen.tools.listings import count_inverted_rules

    executed = compilation.executed
    return {
        "inverted_rules": count_inverted_rules(executed),
        "states": len(executed.tables.states),
        "entries": count_entries(executed.tables),
        "conflicts": count_conflicts(compilation),
    }
