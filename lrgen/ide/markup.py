"""Text for a hover, as Markdown or as plain text. What the user wrote stays text in both."""

import re
from collections.abc import Iterable

_WIDTH = 160
_SPECIAL = re.compile(r"[\\`*_\[\]<>&~|$#!]|(?<=\w):(?=\S)|^[-+=]|(?<=\d)[.)](?=\s)|(?<=www)\.")


def shorten(text: str, width: int = _WIDTH) -> str:
    """On one line."""
    text = " ".join(text.split())
    return text if len(text) <= width else text[: width - 1] + "…"


class Markup:
    def __init__(self, is_markdown: bool, language: str) -> None:
        self._language = language
        self._is_markdown = is_markdown
        self._blocks: list[str] = []

    def text(self, text: str, width: int = _WIDTH) -> str:
        text = shorten(text, width)
        return _SPECIAL.sub(r"\\\g<0>", text) if self._is_markdown else text

    def strong(self, text: str) -> str:
        return f"**{self.text(text)}**" if self._is_markdown else self.text(text)

    def code(self, text: str) -> str:
        text = shorten(text)
        if not self._is_markdown:
            return text
        fence, gap = _fence(text, 1), " " if "`" in text else ""
        return f"{fence}{gap}{text}{gap}{fence}"

    def add(self, paragraph: str) -> None:
        """Any part of it that the user wrote has come through one of the methods above."""
        self._blocks.append(paragraph)

    def add_code(self, lines: Iterable[str]) -> None:
        if self._is_markdown:
            text = "\n".join(map(shorten, lines))
            self._blocks.append(f"{_fence(text, 3)}{self._language}\n{text}\n{_fence(text, 3)}")
        else:
            self._blocks.append("\n".join(f"  {shorten(line)}" for line in lines))

    def __str__(self) -> str:
        return "\n\n".join(self._blocks)


def _fence(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
