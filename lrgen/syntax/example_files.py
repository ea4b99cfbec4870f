"""Example files: a logical form a line, with a tab and a sentence or without, or JSON Lines."""

import json
import re
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

from lrgen.syntax.decoding import normalise, read_lines

_JSON_OBJECT = re.compile(r'\{\s*"(?:[^"\\]|\\.)*+"\s*:')


class ExampleLine(NamedTuple):
    number: int
    lf: str
    """The text of the logical form, or the whole line if there is an error."""
    sentences: tuple[str, ...] | None
    is_json: bool
    error: str | None


def read_examples(stream: BinaryIO, name: str) -> Iterator[ExampleLine]:
    """Each example as soon as its line has arrived. A bad line never stops the rest."""
    for number, line in enumerate(read_lines(stream, name), 1):
        line = line.strip()
        if not line or line[0] == "%":
            continue
        if line[0] == "{" and _JSON_OBJECT.match(line):
            yield from _json_examples(number, line)
        elif "\t" in line:
            lf, *columns = map(str.strip, line.split("\t"))
            sentences = tuple(normalise(column) for column in columns if column)
            yield ExampleLine(number, lf, sentences, False, None)
        else:
            yield ExampleLine(number, line, None, False, None)


def _json_examples(number: int, line: str) -> list[ExampleLine]:
    try:
        lfs, sentences = _fields(json.loads(line.replace("\xa0", " ")))
    except json.JSONDecodeError as error:
        problem = f"column {error.colno}: this is not valid JSON: {error.msg}"
    except RecursionError:
        problem = "this JSON passes the nesting limit"
    except ValueError as error:
        problem = str(error)
    else:
        return [ExampleLine(number, lf, sentences, True, None) for lf in lfs]
    return [ExampleLine(number, line, None, True, problem)]


def _fields(record: dict[str, Any]) -> tuple[list[str], tuple[str, ...] | None]:
    if "lf" not in record and "lfs" not in record:
        raise ValueError('this JSON object has no "lf"')
    lfs = [record["lf"]] if "lf" in record else record["lfs"]
    if not _is_list_of_text(lfs):
        raise ValueError('"lf" must be a string, and "lfs" a list of strings')
    sentences = record.get("sentences", [record["sentence"]] if "sentence" in record else None)
    if sentences is None:
        return lfs, None
    if not _is_list_of_text(sentences):
        raise ValueError('"sentence" must be a string, and "sentences" a list of strings')
    return lfs, tuple(normalise(sentence.strip()) for sentence in sentences)


def _is_list_of_text(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)
