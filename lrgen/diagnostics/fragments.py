"""Files that are parts of grammars. On its own, such a file has no start goal to judge it by."""

from collections.abc import Iterable

from lrgen.diagnostics.codes import singleton_variable, syntax_error
from lrgen.diagnostics.context import nonterminals_called
from lrgen.diagnostics.running import run
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Diagnostic
from lrgen.syntax import Program


def is_fragment(compilation: Compilation, others: Iterable[Program] = ()) -> bool:
    """Whether a file that names no start goal is loaded by one of `others`, or is a lexicon."""
    grammar, program = compilation.grammar, compilation.program
    if compilation.options.start or grammar.settings.start:
        return False
    own = {source.path.resolve() for source in program.sources}
    path = program.main.path.resolve()
    for other in others:
        is_loader = any(source.path.resolve() == path for source in other.sources[1:])
        if is_loader and other.main.path.resolve() not in own:
            return True
    nonterminals = [each for each in grammar.definitions if each.is_nonterminal]
    families = (family for each in nonterminals for family in grammar.definitions[each])
    has_phrases = any(nonterminals_called(grammar, family) for family in families)
    # One nonterminal that lists its words is a whole grammar, if a small one.
    return bool(grammar.definitions) and len(nonterminals) != 1 and not has_phrases


def check_fragment(compilation: Compilation) -> list[Diagnostic]:
    """What is wrong with a file whichever grammar loads it: syntax, and singletons in its rules."""
    return run((syntax_error.CHECK, singleton_variable.IN_FRAGMENT), compilation)
