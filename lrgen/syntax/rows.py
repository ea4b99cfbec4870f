"""Cuts a stream of data into rows: the lines of a CSV or TSV file, or JSON values.

A row that is faulty is reported in its place, and the rows after it are still read.
"""

import json
import re
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

from lrgen.support import limits
from lrgen.support.errors import ReadError

LINES_ABOVE_THE_HEADER = 50
DELIMITERS = ",;\t|"
TOO_LARGE = f"the row passes the size limit of {limits.ROW_CHARACTERS:,} characters"

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_JSON_OBJECT = re.compile(rf"\s*\{{\s*{_STRING}\s*:")
_TO_BRACKET = re.compile(rf'(?:[^][{{}}"]++|{_STRING})*+')
_TO_BRACKET_OR_COMMA = re.compile(rf'(?:[^][{{}}",]++|{_STRING})*+')
_BEFORE_KEY = re.compile(r'\s*[{,]\s*(?=")')
_COLON = re.compile(r"\s*:\s*")
_BETWEEN_VALUES = re.compile(r"[\s,]*+")


class Row(NamedTuple):
    line: int
    text: str
    fault: str | None = None
    column: int = 0
    """How many characters of its first line come before it."""


class Cell(NamedTuple):
    text: str
    """Without its quotes, and without the spaces around it."""
    start: int
    end: int


def is_json_object(text: str) -> bool:
    """By how it begins."""
    return _JSON_OBJECT.match(text) is not None


def load_json(text: str) -> Any:
    """Raises ReadError."""
    try:
        return json.loads(text.replace("\xa0", " "))
    except json.JSONDecodeError as error:
        line = f"line {error.lineno} of it, " if error.lineno > 1 else ""
        message = f"{line}column {error.colno}: this is not valid JSON: {error.msg}"
    except RecursionError:
        message = "this JSON passes the nesting limit"
    except ValueError:
        message = f"a number in this JSON passes the limit of {limits.NUMBER_DIGITS:,} digits"
    raise ReadError(message)


def value_places(text: str) -> dict[str, slice]:
    """Where the value of each key stands, in the text of a valid JSON object."""
    text = text.replace("\xa0", " ")
    read = json.JSONDecoder().raw_decode
    places = {}
    end = 0
    while found := _BEFORE_KEY.match(text, end):
        key, end = read(text, found.end())
        colon = _COLON.match(text, end)
        assert colon is not None
        _, end = read(text, colon.end())
        places[key] = slice(colon.end(), end)
    return places


def json_rows(pieces: Iterable[str], first_line: int = 1) -> Iterator[Row]:
    """The elements of JSON arrays, and any objects outside arrays, however they are laid out.

    Each piece is a line with its line break, or a part of a long line. Only brackets and strings
    are followed here, so a fault inside one value leaves the others whole.
    """
    line, column, depth, size = first_line, 0, 0, 0
    in_array = False
    held: list[str] = []
    start: tuple[int, int] | None = None
    unread = ""
    for piece in pieces:
        text, unread, at = unread + piece, "", 0
        while at < len(text):
            if start is None:
                at = _end(_BETWEEN_VALUES, text, at)
                if text[at : at + 1] == ("]" if in_array else "["):
                    in_array, at = not in_array, at + 1
                elif at < len(text):
                    start = line, column + at
                continue
            stop = _end(_TO_BRACKET if depth else _TO_BRACKET_OR_COMMA, text, at)
            mark = text[stop : stop + 1]
            if (
                mark == '"'
                and not text.endswith("\n")
                and len(text) - stop <= limits.ROW_CHARACTERS
            ):
                text, unread = text[:stop], text[stop:]
            ends_before = not depth and (mark == "," or (mark == "]" and in_array))
            depth = max(depth + (mark in ("[", "{")) - (mark in ("]", "}")), 0)
            stop = stop if ends_before else min(stop + 1, len(text))
            size += stop - at
            if size <= limits.ROW_CHARACTERS:
                held.append(text[at:stop])
            at = stop
            if ends_before or (not depth and mark in ("]", "}")):
                fault = TOO_LARGE if size > limits.ROW_CHARACTERS else None
                yield Row(start[0], "".join(held).rstrip(), fault, start[1])
                held, size, start = [], 0, None
        line, column = (line + 1, 0) if text.endswith("\n") else (line, column + len(text))
    if start is not None or in_array:
        text = "".join((*held, unread)).rstrip()
        yield Row(start[0] if start else line - (not column), text, "the JSON is cut short here")


def _end(pattern: re.Pattern[str], text: str, start: int) -> int:
    found = pattern.match(text, start)
    assert found is not None
    return found.end()


def line_rows(pieces: Iterable[str], first_line: int = 1) -> Iterator[Row]:
    """Each line, without its line break. Of one that is too long, only the beginning is kept."""
    number, held = first_line, ""
    for piece in pieces:
        held += piece if len(held) <= limits.ROW_CHARACTERS else ""
        if piece.endswith("\n"):
            yield _line_row(number, held.removesuffix("\n"))
            number, held = number + 1, ""
    if held:
        yield _line_row(number, held)


def _line_row(number: int, text: str) -> Row:
    return Row(number, text, TOO_LARGE if len(text) > limits.ROW_CHARACTERS else None)


def table_rows(lines: Iterator[Row], delimiter: str) -> Iterator[Row]:
    """Joins the lines that a quoted cell spans. A quote that is never closed spoils one line."""
    ahead: deque[Row] = deque()
    while row := ahead.popleft() if ahead else next(lines, None):
        if '"' in row.text and not row.fault and _is_open(row.text, delimiter):
            row = _joined(row, ahead, lines, delimiter)
        yield row


def _joined(first: Row, ahead: deque[Row], lines: Iterator[Row], delimiter: str) -> Row:
    taken: list[Row] = []
    text = first.text
    while len(text) <= limits.ROW_CHARACTERS and len(taken) < limits.QUOTE_LINES:
        if (row := ahead.popleft() if ahead else next(lines, None)) is None:
            break
        taken.append(row)
        text += "\n" + row.text
        if '"' in row.text and not _is_open(f'" {row.text}', delimiter):
            spanning = (found for found in _matches(text, delimiter) if "\n" in found[0])
            if any(found["quoted"] is None for found in spanning):
                break
            return Row(first.line, text)
    ahead.extendleft(reversed(taken))
    return Row(first.line, first.text, "a quotation mark opens a cell here, and none closes it")


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    """Quotes that do not enclose the whole cell are a part of its text."""
    mark, space = re.escape(delimiter), rf"[^\S{re.escape(delimiter)}]"
    return re.compile(
        rf'{space}*+(?:"(?P<quoted>(?:[^"]++|"")*+)(?:"{space}*+(?={mark}|\Z)|(?P<open>\Z))'
        rf"|[^{mark}]*+)"
    )


def _matches(text: str, delimiter: str) -> Iterator[re.Match[str]]:
    match, at = _cell_pattern(delimiter).match, 0
    while at <= len(text) and (found := match(text, at)):
        yield found
        at = found.end() + 1


def _is_open(text: str, delimiter: str) -> bool:
    return any(found["open"] is not None for found in _matches(text, delimiter))


def _cell(found: re.Match[str]) -> Cell:
    written, inner = found[0].strip(), found["quoted"]
    start = found.start() + found[0].find(written)
    text = written if inner is None else inner.replace('""', '"').strip()
    return Cell(text, start, start + len(written))


def cells(text: str, delimiter: str) -> list[Cell]:
    return list(map(_cell, _matches(text, delimiter)))


def cell_texts(text: str, delimiter: str) -> list[str]:
    if '"' in text:
        return [cell.text for cell in cells(text, delimiter)]
    return list(map(str.strip, text.split(delimiter)))


def as_cell(text: str, delimiter: str) -> str:
    needs_quotes = any(character in text for character in f'"\n\r{delimiter}')
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text
