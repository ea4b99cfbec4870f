"""Answers an editor's questions about a grammar, in plain values that owe nothing to a protocol.

An `Analysis` is one version of a grammar, and a `View` one file of it. Each question is a function
of a view and an offset or a span. It blocks, and ends early inside `cancellable`.
"""

from lrgen.ide.actions import CodeAction, awaits_fixes, code_actions, format_text, quick_fixes
from lrgen.ide.analysis import Analysis, View, failure, time_limit
from lrgen.ide.annotations import lenses, semantic_tokens
from lrgen.ide.completion import Completion, complete
from lrgen.ide.examples import inlay_hints, run_examples
from lrgen.ide.hover import hover
from lrgen.ide.listings import LISTINGS, explanation_uri, show, write_page
from lrgen.ide.navigation import definitions, highlights, references
from lrgen.ide.neighbours import EXAMPLE_SUFFIXES, GRAMMAR_SUFFIXES, Neighbours, links_in
from lrgen.ide.outline import Symbol, document_symbols, folds, workspace_symbols
from lrgen.ide.renaming import CannotRename, renamable_at, rename
from lrgen.ide.sentences import Sentences, generate, paraphrase, save_example
from lrgen.support.cancellation import cancellable, checkpoint
from lrgen.support.diagnostic import Diagnostic, Fix, Severity
from lrgen.support.errors import Cancelled
from lrgen.support.files import resolved
from lrgen.support.limits import LOOKAHEAD as MOST_LOOKAHEAD
from lrgen.support.source import Source, Span

__all__ = [
    "EXAMPLE_SUFFIXES",
    "GRAMMAR_SUFFIXES",
    "LISTINGS",
    "MOST_LOOKAHEAD",
    "Analysis",
    "Cancelled",
    "CannotRename",
    "CodeAction",
    "Completion",
    "Diagnostic",
    "Fix",
    "Neighbours",
    "Sentences",
    "Severity",
    "Source",
    "Span",
    "Symbol",
    "View",
    "awaits_fixes",
    "cancellable",
    "checkpoint",
    "code_actions",
    "complete",
    "definitions",
    "document_symbols",
    "explanation_uri",
    "failure",
    "folds",
    "format_text",
    "generate",
    "highlights",
    "hover",
    "inlay_hints",
    "lenses",
    "links_in",
    "paraphrase",
    "quick_fixes",
    "references",
    "renamable_at",
    "rename",
    "resolved",
    "run_examples",
    "save_example",
    "semantic_tokens",
    "show",
    "time_limit",
    "workspace_symbols",
    "write_page",
]
