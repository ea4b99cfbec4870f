"""Example files: a logical form a line with its sentence or without, a spreadsheet, or JSON."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, BinaryIO, NamedTuple

from lrgen.support.errors import ReadError
from lrgen.support.files import to_json
from lrgen.support.spelling import nearest
from lrgen.syntax.decoding import normalise, read_lines
from lrgen.syntax.notation import Notation
from lrgen.syntax.records import Records, loosely
from lrgen.syntax.rows import (
    DELIMITERS,
    LINES_ABOVE_THE_HEADER,
    Cell,
    Row,
    cell_texts,
    cells,
    is_json_object,
    json_rows,
    load_json,
    table_rows,
)

PIN = "%=1 "
"""In a column, this comes before a sentence that must be the first."""

_EXPECTING_KEYS = ("sentences", "sentence", "first")
_KEYS = ("lf", "lfs", *_EXPECTING_KEYS, "records", "reason", "error", "complete")
_LF_HEADINGS = ("lf", "logicalform", "meaning", "record")
_SENTENCE_HEADING = re.compile(r"(?:expected)?(?:sentences?|text|output)\d*|expected")
_ARRAY = re.compile(r'\[\s*(?:\Z|\{\s*(?:\Z|"(?:[^"\\]|\\.)*+"\s*:)|"[^"(]+\(.*\)\.?"\s*[],])')
_QUOTED_LF = re.compile(r'"(?:[^"]|"")*[])}]\.?" *([,;\t]|\Z)')
_TITLE = re.compile(r'(?!.*\w\()(?:[,;\s"]*(?:\w|\Z)|[%#])')
_CELL_OF_PROSE = re.compile(r'"[^()]*"|[^\s(),;]+(?: [^\s();]+)+')


class Columns(NamedTuple):
    """How the lines of an example file are cut, and what each column holds."""

    delimiter: str = "\t"
    is_quoted: bool = False
    """Whether cells may stand in quotes, as a spreadsheet writes them."""
    lf: int = 0
    sentences: tuple[int, ...] | None = None
    """None if no header names them."""
    width: int = 0
    """How many headings there are."""

    def cells(self, text: str) -> list[Cell]:
        if self.is_quoted:
            return cells(text, self.delimiter)
        indent = len(text) - len(text.lstrip())
        found = re.finditer(r"(?:\A|\t)[^\S\t]*((?:[^\S\t]*\S)*+)[^\t]*", text[indent:])
        return [Cell(cell[1], indent + cell.start(1), indent + cell.end(1)) for cell in found]

    def sentence_cells(self, row: list[Cell]) -> list[Cell]:
        """Those that are sure to hold a sentence. Without a header, the first that is filled."""
        places = range(1, len(row)) if self.sentences is None else self.sentences
        filled = [row[place] for place in places if place < len(row) and row[place].text]
        sure = filled[:1] if self.sentences is None else filled
        return sure + [cell for cell in row if cell.text.startswith(PIN) and cell not in sure]


_TABS = Columns()


class ExampleLine(NamedTuple):
    number: int
    lf: str
    """The text of the logical form, or the whole line if there is an error."""
    sentences: tuple[str, ...] | None = None
    is_json: bool = False
    error: str | None = None
    first: str | None = None
    """The sentence that must come first."""
    further: tuple[str, ...] = ()
    """Columns with no heading after the sentence, which may be sentences or notes."""
    notice: str | None = None
    """Something that looks like an expectation, and is not compared."""
    row: Row | None = None
    """As it was written. None if there is an error."""
    columns: Columns = _TABS


def read_examples(
    stream: BinaryIO, name: str, notation: Notation | None = None
) -> Iterator[ExampleLine]:
    """Each example as soon as its line has arrived. A bad line never stops the rest.

    Where the notation has records, a JSON object with no key of an example is a logical form.
    """
    has_records = bool(notation and notation.records.types)
    comments = ("%", notation.comment) if notation else "%"
    lines: Iterator[tuple[int, str]] = enumerate(read_lines(stream, name), 1)
    if name.lower().endswith((".csv", ".tsv")):
        lines = _without_titles(lines)
    columns, is_first = _TABS, True
    is_csv = name.lower().endswith(".csv")
    for number, written in lines:
        line = written.strip()
        if not line or line.startswith(comments) or (is_first and line in ("sep=,", "sep=;")):
            continue
        row = Row(number, written)
        if line[0].isalpha() and columns is _TABS and not is_csv:
            # Nearly every line of a corpus ends here.
            lf, _, sentence = line.partition("\t")
            if lf[-1] == ")" and "\t" not in sentence and not sentence.startswith(PIN):
                sentences = (normalise(sentence.strip()),) if sentence else None
                yield ExampleLine(number, lf, sentences, False, None, None, (), None, row)
                is_first = False
                continue
        if is_first and (line == "{" or _ARRAY.match(line) or _is_json_file(name, line)):
            pieces = (f"{text}\n" for _, text in chain([(number, written)], lines))
            for row in json_rows(pieces, number):
                yield from _json_examples(row, has_records)
        elif is_json_object(line) and not _has_columns(line):
            yield from _json_examples(row, has_records)
        elif header := _header(line, is_first):
            columns = header
        elif is_first and notation and _names_fields(line, notation.records):
            error = (
                "this is a file of records, not of examples: give it to `lrgen generate "
                "--records`, which with `--format examples` makes an example file of it"
            )
            yield ExampleLine(number, line, error=error)
            return
        else:
            columns = columns if columns.is_quoted else _guessed_columns(line, is_csv)
            more = (Row(*numbered) for numbered in lines)
            for row in _spanned(Row(number, written), more, columns):
                yield from _column_examples(row, columns)
        is_first = False


def _without_titles(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """From a spreadsheet's header on, if no line above it looks like an example."""
    seen = []
    for number, line in islice(lines, LINES_ABOVE_THE_HEADER):
        seen.append((number, line))
        if header := _header(line.strip(), is_first=True):
            return chain(seen[-1:] if header.sentences else seen, lines)
        if not _TITLE.match(line) or (line.lstrip('" ')[:1].islower() and line[:4] != "sep="):
            break
    return chain(seen, lines)


def _names_fields(line: str, records: Records) -> bool:
    return any(
        len(set(map(record.field_for, cell_texts(line, delimiter))) - {None}) > 1
        for record in records.types.values()
        for delimiter in DELIMITERS
    )


def _is_json_file(name: str, line: str) -> bool:
    return name.lower().endswith(".json") and line.startswith(('["', "[]"))


def _has_columns(line: str) -> bool:
    """True for a record with a tab and a sentence after it."""
    if "\t" not in line:
        return False
    try:
        load_json(line.partition("\t")[0])
    except ReadError:
        return False
    return True


def _header(line: str, is_first: bool) -> Columns | None:
    for delimiter in "\t,;":
        headings = list(map(loosely, cell_texts(line, delimiter)))
        lfs = [place for place, heading in enumerate(headings) if heading in _LF_HEADINGS]
        said = [place for place, text in enumerate(headings) if _SENTENCE_HEADING.fullmatch(text)]
        if lfs and (said or (is_first and not line.islower() and "(" not in line)):
            return Columns(delimiter, True, lfs[0], tuple(said), len(headings))
    return None


def _guessed_columns(line: str, is_csv: bool) -> Columns:
    """Without a header, the first line that can only be a spreadsheet's settles the rest."""
    if found := _QUOTED_LF.match(line):
        return Columns(found[1] or ",", True)
    depth = 0
    for mark in re.finditer(r"[][(){},;]", "" if "\t" in line else line):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if mark[0] in ",;" and not depth:
            is_call = line[mark.start() - 1] == ")"
            is_cell = is_csv or (is_call and _CELL_OF_PROSE.fullmatch(line, mark.end()))
            return Columns(mark[0], True) if is_cell else _TABS
    return _TABS


def _spanned(first: Row, more: Iterator[Row], columns: Columns) -> Iterator[Row]:
    """The row that begins with a line, and any lines that were read in looking for its end."""
    if not columns.is_quoted:
        yield first
        return
    last = first

    def noted() -> Iterator[Row]:
        nonlocal last
        for last in chain([first], more):  # noqa: UP028 (the loop sets `last`)
            yield last

    for row in table_rows(noted(), columns.delimiter):
        yield row
        if row.line + row.text.count("\n") == last.line:
            return


def _column_examples(row: Row, columns: Columns) -> Iterator[ExampleLine]:
    found = columns.cells(row.text)
    lf = found[columns.lf].text if columns.lf < len(found) else ""
    if row.fault or (not lf and any(cell.text for cell in found)):
        error = row.fault or "this row has no logical form"
        yield ExampleLine(row.line, row.text.strip(), error=error)
    elif lf and not lf.startswith("%"):
        sure = columns.sentence_cells(found)
        texts = [normalise(cell.text) for cell in sure]
        rest = [cell for cell in found[1:] if cell.text and cell not in sure]
        yield ExampleLine(
            row.line,
            lf,
            tuple(text.removeprefix(PIN) for text in texts) or None,
            first=next((text.removeprefix(PIN) for text in texts if text.startswith(PIN)), None),
            further=tuple(normalise(cell.text) for cell in rest if columns.sentences is None),
            row=row,
            columns=columns,
        )


def _json_examples(row: Row, has_records: bool) -> list[ExampleLine]:
    text = row.text.strip()
    try:
        if row.fault:
            raise ReadError(row.fault)
        fields = load_json(text)
        if isinstance(fields, str) or (has_records and is_record(fields)):
            fields = {"lf": fields}
        lfs = _logical_forms(fields)
        sentences, first = _expectations(fields)
    except ReadError as error:
        return [ExampleLine(row.line, text, None, True, str(error))]
    notice = _notice(fields)
    return [ExampleLine(row.line, lf, sentences, True, None, first, (), notice, row) for lf in lfs]


def is_record(fields: object) -> bool:
    """True for a JSON object that is a logical form itself, and not an example of one."""
    return isinstance(fields, dict) and "lf" not in fields and "lfs" not in fields


def _logical_forms(fields: object) -> list[str]:
    if not isinstance(fields, dict):
        raise ReadError('an example is a JSON object with the key "lf"')
    if is_record(fields):
        raise ReadError('this JSON object has no "lf"')
    lfs = [fields["lf"]] if "lf" in fields else fields["lfs"]
    if not isinstance(lfs, list) or not all(isinstance(lf, str | dict) for lf in lfs):
        raise ReadError('"lf" must be a string or an object, and "lfs" a list of those')
    return [lf if isinstance(lf, str) else to_json(lf) for lf in lfs]


def _expectations(fields: dict[str, Any]) -> tuple[tuple[str, ...] | None, str | None]:
    sentences = fields.get("sentences", [fields["sentence"]] if "sentence" in fields else None)
    first = fields.get("first")
    if not isinstance(sentences, list | None) or not all(
        isinstance(sentence, str) for sentence in sentences or ()
    ):
        raise ReadError('"sentence" must be a string, and "sentences" a list of strings')
    if not isinstance(first, str | None):
        raise ReadError('"first" must be a string')
    listed = None if sentences is None else tuple(normalise(text.strip()) for text in sentences)
    return listed, first and normalise(first.strip())


def _notice(fields: dict[str, Any]) -> str | None:
    """Other keys are the user's own, unless one may have been meant as the expectation."""
    is_compared = any(key in fields for key in _EXPECTING_KEYS)
    for key in (key for key in fields if key not in _KEYS):
        meant = nearest(key, _EXPECTING_KEYS)
        if meant and meant not in fields and is_compared:
            return f'the key {to_json(key)} is unknown, and was not compared; is it "{meant}"?'
        if not is_compared and (meant or isinstance(fields[key], str | list)):
            return (
                f"the key {to_json(key)} is unknown, so no sentence was compared; "
                'write "sentence", "first" or "sentences"'
            )
    return None
