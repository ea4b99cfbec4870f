"""From a sentence to its logical forms, over the normal form.

The `chart` recognises the sentence with meanings cut short, so ambiguity stays packed. It asks the
`scanner` for words, and the `vocabulary` for the rules that can begin with them. The `readings`
are then built from the chart one at a time, with whole terms.
"""

from lrgen.parser.parser import Parser

__all__ = ["Parser"]
