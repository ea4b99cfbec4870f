"""Finds a feature's name or value that is written once, and is a slip away from another.

NLTK takes it in silence: a misspelt feature constrains nothing, and a misspelt value never agrees.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from lrgen.support.diagnostic import Diagnostic, Fix, Related, Severity
from lrgen.support.source import Source, Span
from lrgen.support.spelling import slip_for
from lrgen.syntax.fcfg.formulas import Written
from lrgen.syntax.fcfg.productions import (
    FALSE,
    SLASH,
    TRUE,
    TYPE,
    Production,
    categories_of,
    features_of,
    values_within,
)

_MOST_VALUES = 100
"""A feature with more is an open class, such as a lemma, in which near words are normal."""


def misspellings(
    source: Source, lines: Iterable[tuple[int, Production]], broken: Sequence[Span], meaning: str
) -> Iterator[Diagnostic]:
    names: dict[str, list[Span]] = {}
    values: dict[str, dict[str, list[Span]]] = {}
    excused = {word for line in broken for word in re.findall(r"\w+", line.text)}
    for start, production in lines:
        symbols = (symbol for symbols in production.alternatives for symbol in symbols)
        words = {symbol.term for symbol in symbols if isinstance(symbol, Written)}
        parts = (part for category in categories_of(production) for part in values_within(category))
        for name, place, value in (feature for part in parts for feature in features_of(part)):
            if name in (TYPE, SLASH):
                continue
            names.setdefault(name, []).append(Span(source, start + place[0], start + place[1]))
            text = value.term if isinstance(value, Written) and name != meaning else None
            if type(text) is str and text not in (TRUE, FALSE):
                span = Span(source, start + value.start, start + value.end)
                values.setdefault(name, {}).setdefault(text, []).append(span)
                excused.update([text] * (text in words))
    yield from _lone(names, excused, "The feature", "it constrains nothing")
    for name, uses in values.items():
        if len(uses) <= _MOST_VALUES:
            yield from _lone(uses, excused, f"As a value of {name},", "nothing else agrees with it")


def _lone(
    uses: Mapping[str, Sequence[Span]], excused: set[str], subject: str, effect: str
) -> Iterator[Diagnostic]:
    commonest_first = sorted(uses, key=lambda text: -len(uses[text]))
    for text, (span, *others) in uses.items():
        if others or text in excused:
            continue
        # ARG1 and ARG2 differ on purpose, and most words of two letters are near each other.
        candidates = (
            other
            for other in commonest_first
            if re.sub(r"\d", "0", other) != re.sub(r"\d", "0", text)
            and (len(uses[other]) > 1 + (len(text) < 3) or _is_anagram(text, other, uses))
        )
        if meant := slip_for(text, candidates):
            message = f"{subject} `{text}` occurs only here, so {effect}. Did you mean `{meant}`?"
            related = (Related(uses[meant][0], f"this has `{meant}`"),)
            fix = Fix(f"Change to {meant}", ((span, span.text.replace(text, meant)),))
            yield Diagnostic("misspelt-feature", Severity.WARNING, span, message, related, (fix,))


def _is_anagram(text: str, other: str, uses: Mapping[str, Sequence[Span]]) -> bool:
    """Whether only case and order differ. Of two spellings used once, the later is blamed."""
    is_first = len(uses[other]) > 1 or uses[other][0].start < uses[text][0].start
    return is_first and sorted(other.casefold()) == sorted(text.casefold())
