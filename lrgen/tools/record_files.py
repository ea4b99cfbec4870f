"""Reads records from a stream: CSV or TSV as spreadsheets save it, a JSON array, or JSON Lines."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, count, islice
from typing import Any, BinaryIO, NamedTuple

from lrgen.support.errors import FileError, ReadError
from lrgen.syntax import RecordError, Records
from lrgen.syntax.decoding import read_pieces
from lrgen.syntax.records import NO_RECORDS, RecordType, loosely, quoted
from lrgen.syntax.rows import (
    DELIMITERS,
    LINES_ABOVE_THE_HEADER,
    Row,
    cell_texts,
    is_json_object,
    json_rows,
    line_rows,
    load_json,
    table_rows,
)


class GivenRecord(NamedTuple):
    place: int | str
    """Its line, and in an array its number too."""
    data: dict[str, Any] | str
    """The row's text, if there is a fault."""
    fault: str | None = None


class RecordFile:
    """The content tells the format. The records are read as they are asked for."""

    def __init__(
        self, stream: BinaryIO, name: str, records: Records, ignored: Iterable[str] = ()
    ) -> None:
        if not records.types:
            raise FileError(f"{name}: {NO_RECORDS}")
        self.noun = "field"
        """What the file calls a key."""
        self.complaints: list[str] = []
        """What is wrong with the header."""
        self._name = name
        self._misspelt: Collection[str] = ()
        self._types = records
        self._ignored = set(map(loosely, ignored))
        self.records = self._read(read_pieces(stream, name))

    def _read(self, pieces: Iterator[str]) -> Iterator[GivenRecord]:
        line = 1
        for first in pieces:
            if first.strip():
                break
            line += first.endswith("\n")
        else:
            return iter(())
        if "\0" in first or first.startswith("PK\3\4"):
            raise FileError(f"{self._name}: this is not a text file; save it as CSV")
        pieces, start = chain([first], pieces), first.strip()
        if start in ("[", "[]", "{") or (start[0] == "[" and start[1:].lstrip()[0] in '{["'):
            return self._objects(json_rows(pieces, line), is_numbered=True)
        lines = line_rows(pieces, line)
        if start[0] == "{" and (start.endswith("}") or is_json_object(start)):
            return self._objects((row for row in lines if row.text.strip()), is_numbered=False)
        self.noun = "column"
        return self._table(lines)

    def _objects(self, rows: Iterable[Row], is_numbered: bool) -> Iterator[GivenRecord]:
        for number, (line, text, fault, _) in enumerate(rows, 1):
            place = f"{line}: record {number}" if is_numbered else line
            try:
                data = None if fault else load_json(text)
            except ReadError as error:
                data, fault = None, str(error)
            if not isinstance(data, dict):
                yield GivenRecord(place, text, fault or f"{quoted(text)} is not a JSON object")
                continue
            if self._ignored:
                data = {key: data[key] for key in data if loosely(key) not in self._ignored}
            yield GivenRecord(place, data)

    def _table(self, lines: Iterator[Row]) -> Iterator[GivenRecord]:
        seen: list[Row] = []
        best = -1, 0, ","
        for row in islice(lines, LINES_ABOVE_THE_HEADER):
            seen.append(row)
            if is_json_object(row.text) and best[0] <= 0:
                raise FileError(
                    f"{self._name}:{seen[0].line}: this line is not JSON, but others are"
                )
            fits = ((self._fit(cell_texts(row.text, mark)), mark) for mark in DELIMITERS)
            (known, is_whole), delimiter = max(fits, key=lambda fit: fit[0])
            if known > best[0] or is_whole:
                best = known, len(seen) - 1, delimiter
            if is_whole:
                break
        known, top, delimiter = best
        if not known:
            delimiter = max(DELIMITERS, key=seen[top].text.count)
        rows = table_rows(chain(seen[top:], lines), delimiter)
        header = next(rows)
        headings = cell_texts(header.text, delimiter)
        return self._rows(rows, delimiter, headings, self._columns(headings, header.line))

    def _fit(self, headings: Sequence[str]) -> tuple[int, bool]:
        """How many of the cells name a field, and whether that settles it as the header."""
        named = [name for name in headings if name and loosely(name) not in self._ignored]
        fits = []
        for record in self._types.types.values():
            found = {record.field_for(_keys(record, name)[0]) for name in named} - {None}
            is_whole = all(field in found for field in record.fields if field.default is None)
            # A title may be one word that is also the name of a field.
            is_enough = len(found) >= min(2, len(record.fields))
            fits.append((len(found), is_whole and is_enough))
        return max(fits)

    def _columns(self, headings: Sequence[str], line: int) -> list[tuple[str, ...]]:
        """For each column, the keys that lead to its value. One that is left out has none.

        A heading that misspells a field is kept, so that no row is said without that value.
        """
        wanted = [name for name in headings if name and loosely(name) not in self._ignored]
        try:
            record = self._types.type_for(name.partition(".")[0] for name in wanted)
        except RecordError as error:
            raise FileError(f"{self._name}:{line}: {error}") from None
        if not any(
            record.meant_field(name) or record.field_for(_keys(record, name)[0]) for name in wanted
        ):
            fields = ", ".join(quoted(field.name) for field in record.fields)
            raise FileError(
                f"{self._name}:{line}: this is not JSON, nor a header with any of {fields}"
            )
        columns = [_keys(record, name) if name in wanted else () for name in headings]
        present = [record.field_for(keys[0]) for keys in columns if keys]
        for place, keys in enumerate(columns):
            if keys and keys in columns[:place]:
                raise FileError(f"{self._name}:{line}: two columns are headed {quoted(keys[-1])}")
            if keys and not record.field_for(keys[0]):
                complaint = record.unknown_key(keys[0]).message("column")
                if record.meant_field(keys[0]) in (None, *present):
                    complaint += " (the column is left out; --ignore allows that)"
                    columns[place] = ()
                self.complaints.append(f"{self._name}:{line}: {complaint}")
        self._misspelt = {keys[0] for keys in columns if keys and not record.field_for(keys[0])}
        return columns

    def _rows(
        self,
        rows: Iterable[Row],
        delimiter: str,
        headings: list[str],
        columns: Sequence[tuple[str, ...]],
    ) -> Iterator[GivenRecord]:
        is_flat = all(len(keys) == 1 for keys in columns) and not self._misspelt
        for line, text, fault, _ in rows:
            values = cell_texts(text, delimiter)
            if fault:
                yield GivenRecord(line, text, fault)
            elif not any(values) or values == headings:
                continue
            elif is_flat and len(values) <= len(headings):
                yield GivenRecord(line, dict(zip(headings, values, strict=False)))
            elif stray := _stray_cell(headings, values):
                yield GivenRecord(line, text, stray)
            else:
                yield GivenRecord(line, _nested(columns, values, self._misspelt))


def _keys(record: RecordType, heading: str) -> tuple[str, ...]:
    """`address.town` heads a field of the record in the field `address`."""
    keys = tuple(heading.split("."))
    return keys if record.field_for(keys[0]) and not record.field_for(heading) else (heading,)


def _stray_cell(headings: Sequence[str], values: Sequence[str]) -> str | None:
    """A first column with no heading only numbers the rows, as pandas and R write it."""
    for place, value in zip(count(2), values[1:]):
        if value and not "".join(headings[place - 1 : place]):
            return f"column {place} has no heading, but holds {quoted(value)}; is a quote missing?"
    return None


def _nested(
    columns: Sequence[tuple[str, ...]], values: Sequence[str], misspelt: Collection[str]
) -> dict[str, Any]:
    data: dict[str, Any] = {keys[0]: None for keys in columns if keys and keys[0] not in misspelt}
    for keys, value in zip(columns, values, strict=False):
        if keys and value:
            inner = data
            for key in keys[:-1]:
                if not isinstance(inner.get(key), dict):
                    inner[key] = {}
                inner = inner[key]
            inner[keys[-1]] = value
    return data
