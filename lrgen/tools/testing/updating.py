"""Records what a grammar now gives as what its examples expect.

An expectation that still holds stays as it was written. So does one for a logical form whose
sentences are unknown, or that has none and no way to say so. Notes are never touched.
"""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeAlias

from lrgen.diagnostics.examples.comparison import on_one_line, written_forms
from lrgen.pipeline import Compilation
from lrgen.support.errors import FileError
from lrgen.support.files import write_atomically
from lrgen.support.prose import as_prose
from lrgen.support.source import Source, Span
from lrgen.syntax import ExampleLine, InlineExample, normalise
from lrgen.syntax.example_files import PIN
from lrgen.syntax.rows import Row, as_cell, value_places
from lrgen.tools.testing.suite import Result, json_keys, resembles
from lrgen.tools.testing.text_files import TextFile

MAX_RECORDED = 1000
"""The most sentences that a JSON line is given."""

_Edit: TypeAlias = tuple[Span, str]


def update(
    compilation: Compilation, results: Sequence[Result], *, pin: bool = False, prose: bool = False
) -> list[Result]:
    """For a grammar without errors. Returns the results, with those that were recorded marked.

    With `pin`, each example is made to name its first sentence.
    """
    edits: dict[Source, list[_Edit]] = {}
    # One JSON object may hold several logical forms, which need not have the same sentences.
    sharing = Counter(map(_place, results))
    marked = []
    for result, is_prose in zip(results, are_prose(results), strict=True):
        recorder = _Recorder(compilation, result, as_prose if prose or is_prose else str, pin)
        own = recorder.edits() if sharing[_place(result)] == 1 else []
        if own:
            edits.setdefault(result.example.source, []).extend(own)
        marked.append(replace(result, is_updated=bool(own) and recorder.mends_all()))
    rewritten = {source.path: _rewritten(source, own) for source, own in edits.items()}
    for path, data in rewritten.items():
        write_atomically(path, data)
    return marked


def _place(result: Result) -> object:
    written = result.example.written
    return result.example.source, written.row if isinstance(written, ExampleLine) else written


def _rewritten(source: Source, edits: list[_Edit]) -> bytes:
    file = TextFile.read(source.path) if source.path.is_file() else None
    if file is None or file.source.text != source.text:
        raise FileError(f"{source.path}: cannot be updated: it is no longer what was tested")
    return file.with_edits(sorted(edits, key=lambda edit: (edit[0].start, edit[0].end)))


@dataclass
class _Recorder:
    """Works out the edits for one example."""

    compilation: Compilation
    result: Result
    style: Callable[[str], str]
    wants_pin: bool

    def edits(self) -> list[_Edit]:
        example, found = self.result.example, self.result.found
        lacks_pin = self.wants_pin and example.first is None
        is_settled = example.expected is not None and not found.has_failed and not lacks_pin
        if found.lf is None or is_settled or not (found.sentences or example.is_exact):
            return []
        written = example.written
        if isinstance(written, InlineExample):
            return self._inline(written)
        assert written.row is not None
        old = written.row.text
        new = self._json(written, old) if written.is_json else self._columns(written, old)
        return [] if new == old else [_row_edit(example.source, written.row, new)]

    def mends_all(self) -> bool:
        """False if a column that may be a note still fails, since those are left alone."""
        written = self.result.example.written
        further = written.further if isinstance(written, ExampleLine) else ()
        return set(further).isdisjoint(self.result.found.missing)

    def _revised(self, listed: Sequence[str]) -> list[tuple[str | None, bool]]:
        """For each listed sentence, and then for new ones, its text and whether it is pinned.

        The text is None for one that is dropped.
        """
        example, found = self.result.example, self.result.found
        first = found.sentences[0]
        pin = None
        if example.first is not None:
            pin = listed.index(example.first)
        elif self.wants_pin:
            same = (n for n, text in enumerate(listed) if text in written_forms(first))
            stale = (n for n, text in enumerate(listed) if text in found.missing)
            pin = next(same, next(stale, len(listed)))
        unused = found.sentences[pin is not None :]
        new = self._unlisted(unused, {*listed, *(example.expected or ())})
        revised = [
            (next(new, None) if text in found.missing and place != pin else text, False)
            for place, text in enumerate(listed)
        ]
        if pin is not None:
            holds = pin < len(listed) and listed[pin] in written_forms(first)
            revised[pin : pin + 1] = [(listed[pin] if holds else self._written(first), True)]
        return revised or [(text, False) for text in new]

    def _unlisted(self, sentences: Iterable[str], listed: set[str]) -> Iterator[str]:
        new = (sentence for sentence in sentences if listed.isdisjoint(written_forms(sentence)))
        return iter(dict.fromkeys(map(self._written, new)))

    def _written(self, sentence: str) -> str:
        return on_one_line(self.style(sentence))

    def _inline(self, inline: InlineExample) -> list[_Edit]:
        source, mark = inline.lf.source, f"{self.compilation.program.notation.comment}="
        listed = self.result.example.expected or ()
        revised = self._revised(listed)
        edits = []
        for span, old, (text, is_pinned) in zip(inline.expected, listed, revised, strict=False):
            start = source.line_starts[span.line - 1]
            after_mark = source.text.index(mark, start) + len(mark)
            if is_pinned and span is not inline.first:
                edits.append((Span(source, after_mark, after_mark), "1"))
            if text is None:
                edits.append(
                    (
                        Span(
                            source, _line_end(source, span.line - 1), _line_end(source, span.line)
                        ),
                        "",
                    )
                )
            elif text != old:
                edits.append(
                    (span, " " * (not source.text[span.start - 1].isspace() and bool(text)) + text)
                )
        line = source.line(inline.lf.line)
        end = _line_end(source, inline.lf.line)
        own_break = re.match(r"\r\n?|\n", source.text[end : end + 2])
        indent = (own_break[0] if own_break else source.line_break) + line[
            : len(line) - len(line.lstrip(" \t"))
        ]
        added = (f"{mark}{'1' * pin} {text}".rstrip() for text, pin in revised[len(listed) :])
        if lines := "".join(indent + line for line in added):
            edits.append((Span(source, end, end), lines))
        return edits

    def _columns(self, written: ExampleLine, text: str) -> str:
        columns, found = written.columns, self.result.found
        row = columns.cells(text)
        own = columns.sentence_cells(row)
        if columns.sentences is None and own and own[0] != row[1]:
            # Past an empty column stands either a sentence that is lined up, or a note.
            doubtful = normalise(own[0].text)
            own = own[doubtful in found.missing and not resembles(doubtful, found.sentences) :]
        listed = [normalise(cell.text).removeprefix(PIN) for cell in own]
        revised = self._revised(listed)[: len(listed) + 1]
        spelt = [PIN * is_pinned + (sentence or "") for sentence, is_pinned in revised]
        values = [as_cell(new, columns.delimiter) if columns.is_quoted else new for new in spelt]
        changes = [
            (cell, value)
            for cell, new, value in zip(own, spelt, values, strict=False)
            if new != normalise(cell.text)
        ]
        for value in filter(None, values[len(own) :]):
            places = (1,) if columns.sentences is None else columns.sentences
            free = next((n for n in places if n >= len(row) or not row[n].text), None)
            if free is not None and free < len(row):
                changes.append((row[free], value))
            else:
                width = max(len(row), columns.width) if free is None else free
                end = row[-1].end
                text = (
                    f"{text[:end]}{columns.delimiter * (width - len(row) + 1)}{value}{text[end:]}"
                )
        for cell, value in sorted(changes, key=lambda change: -change[0].start):
            text = text[: cell.start] + value + text[cell.end :]
        return text

    def _json(self, written: ExampleLine, text: str) -> str:
        example, found = self.result.example, self.result.found
        keys = json_keys(written)
        new: dict[str, object] = {}
        is_stale = example.expected is None or found.has_failed
        is_pinned = self.wants_pin or example.first is not None
        if example.is_exact or not (is_pinned or "sentence" in keys):
            assert found.lf is not None
            every = map(self.style, self.compilation.generator.sentences(found.lf))
            sentences = list(islice(every, MAX_RECORDED + 1)) if is_stale else None
            if sentences is not None and len(sentences) > MAX_RECORDED:
                return text
            new |= {} if sentences is None else {"sentences": sentences}
        elif written.sentences and written.sentences[0] in found.missing:
            new["sentence"] = self.style(found.sentences[0])
        if is_pinned and not found.sentences:
            return text
        if is_pinned and example.first not in written_forms(found.sentences[0]):
            new["first"] = self.style(found.sentences[0])
        if new and "lf" not in keys and "lfs" not in keys:
            text = text.replace(text.strip(), f'{{"lf": {text.strip()}}}')
        for key, value in new.items():
            text = _with_value(text, key, value)
        return text


def _with_value(text: str, key: str, value: object) -> str:
    """A JSON object with one value set, in the object's own style. A new key goes last."""
    comma, colon = (", ", ": ") if '": ' in text else (",", ":")
    escapes = text.isascii() and "\\u" in text
    written = json.dumps(value, ensure_ascii=escapes, separators=(comma, colon))
    places = value_places(text)
    if key in places:
        return text[: places[key].start] + written + text[places[key].stop :]
    end = max(place.stop for place in places.values())
    if indent := re.match(r"\s*\{(\n\s*)", text):
        comma = f",{indent[1]}"
    return f"{text[:end]}{comma}{json.dumps(key)}{colon}{written}{text[end:]}"


def _row_edit(source: Source, row: Row, new: str) -> _Edit:
    """A row's text has `\\n` for each line break, whichever kind the file has."""
    start = source.line_starts[row.line - 1] + row.column
    *earlier, last = row.text.split("\n")
    end = (source.line_starts[row.line - 1 + len(earlier)] if earlier else start) + len(last)
    return Span(source, start, end), new.replace("\n", source.line_break)


def _line_end(source: Source, number: int) -> int:
    return source.line_starts[number - 1] + len(source.line(number))


def are_prose(results: Sequence[Result]) -> list[bool]:
    """For each example, by its own expectations or, where they do not tell, by its file's."""
    own = [_leaning(result) for result in results]
    by_file: dict[Source, int] = {}
    for result, leaning in zip(results, own, strict=True):
        by_file[result.example.source] = by_file.get(result.example.source, 0) + leaning
    return [
        (leaning or by_file[result.example.source]) > 0
        for result, leaning in zip(results, own, strict=True)
    ]


def _leaning(result: Result) -> int:
    """1 for prose, -1 against, and 0 where both forms would look alike."""
    raw = result.found.sentences
    expected = result.example.expected or ()
    if any(as_prose(sentence) != sentence for sentence in expected):
        return -1
    added = _words(map(as_prose, raw)) - _words(raw)
    lost = _words(raw) - _words(map(as_prose, raw))
    # A word may have changed, and still have the punctuation attached that the grammar sets apart.
    attached = (word for word in _words(expected) - _words(raw) if word[-1] in lost and word[:-1])
    return int(not added.isdisjoint(_words(expected)) or any(attached))


def _words(sentences: Iterable[str]) -> set[str]:
    return {word for sentence in sentences for word in sentence.split()}
