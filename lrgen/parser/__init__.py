"""From a sentence to its logical forms, over the normal form.

The chart recognises the sentence with meanings cut short, so ambiguity stays packed. The
readings are then built from it one at a time, with whole terms.
"""

from lrgen.parser.parser import Parser

__all__ = ["Parser"]
