"""Finds and replaces one value in a line of JSON, leaving the rest as it was written."""

import json
import re

_BEFORE_KEY = re.compile(r'\s*[{,]\s*(?=")')
_COLON = re.compile(r"\s*:\s*")


def value_places(line: str) -> dict[str, slice]:
    """Where the value of each key stands, in a line that holds a valid JSON object."""
    line = line.replace("\xa0", " ")
    read = json.JSONDecoder().raw_decode
    places = {}
    end = 0
    while found := _BEFORE_KEY.match(line, end):
        key, end = read(line, found.end())
        colon = _COLON.match(line, end)
        assert colon is not None
        _, end = read(line, colon.end())
        places[key] = slice(colon.end(), end)
    return places


def with_value(line: str, key: str, value: object) -> str:
    """Follows the line's own style. A new key goes last."""
    comma, colon = (", ", ": ") if '": ' in line else (",", ":")
    escapes = line.isascii() and "\\u" in line
    text = json.dumps(value, ensure_ascii=escapes, separators=(comma, colon))
    places = value_places(line)
    if key in places:
        return line[: places[key].start] + text + line[places[key].stop :]
    end = max(place.stop for place in places.values())
    return f"{line[:end]}{comma}{json.dumps(key)}{colon}{text}{line[end:]}"
