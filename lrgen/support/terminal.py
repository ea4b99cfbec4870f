"""Users' text as a terminal shows it."""

import unicodedata

_TAB = "    "
_JOINERS = "\u200c\u200d"


def visible(text: str) -> str:
    """One line, with escapes for the characters that would control a terminal or not show."""
    return text if text.isprintable() else "".join(map(_visible_character, text))


def width(text: str) -> int:
    """How many columns visible text takes."""
    return sum(map(_character_width, text))


def _visible_character(character: str) -> str:
    if character == "\t":
        return _TAB
    if character.isprintable() or character in _JOINERS or unicodedata.category(character) == "Zs":
        return character
    return character.encode("unicode_escape").decode()


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
