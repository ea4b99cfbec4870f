"""Records what a grammar now gives as what its examples expect.

An expectation that still holds stays as it was written. So does one for a logical form whose
sentences are unknown, or that has none and no way to say so.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from lrgen.diagnostics.examples.comparison import expectation, on_one_line, written_forms
from lrgen.pipeline import Compilation
from lrgen.support.errors import FileError
from lrgen.support.files import write_atomically
from lrgen.support.prose import as_prose
from lrgen.support.source import Source
from lrgen.syntax import normalise
from lrgen.tools.testing.json_lines import with_value
from lrgen.tools.testing.suite import Form, Result
from lrgen.tools.testing.text_files import TextFile

MAX_RECORDED = 1000
"""The most sentences that a JSON line is given."""

_COLUMN = re.compile(r"(\s*\t\s*)([^\t]*[^\s])")

_Style = Callable[[str], str]
_Changes = dict[int, str]
"""By line number, the text that replaces a line and its line break."""


def update(compilation: Compilation, results: Sequence[Result]) -> list[Result]:
    """For a grammar without errors. Returns the results, with those that were recorded marked."""
    sharing = Counter((result.example.source, result.example.line) for result in results)
    changes: dict[Source, _Changes] = {}
    marked = []
    for result, is_prose in zip(results, are_prose(results), strict=True):
        style = as_prose if is_prose else str
        example = result.example
        # One JSON line may hold several logical forms, which need not have the same sentences.
        is_alone = sharing[example.source, example.line] == 1 or example.inline
        own = _changes(compilation, result, style) if is_alone else {}
        if own:
            changes.setdefault(example.source, {}).update(own)
        marked.append(replace(result, is_updated=bool(own)))
    rewritten = {source.path: _rewritten(source, lines) for source, lines in changes.items()}
    for path, data in rewritten.items():
        write_atomically(path, data)
    return marked


def _rewritten(source: Source, changes: _Changes) -> bytes:
    file = TextFile.read(source.path) if source.path.is_file() else None
    if file is None or file.source.text != source.text:
        raise FileError(f"{source.path}: cannot be updated: it is no longer what was tested")
    return file.with_lines(changes)


def _changes(compilation: Compilation, result: Result, style: _Style) -> _Changes:
    example, found = result.example, result.found
    is_settled = example.expected is not None and not found.has_failed
    if found.lf is None or is_settled or not (found.sentences or example.is_exact):
        return {}
    if example.inline:
        return _inline(result, style)
    line = old = example.source.line(example.line)
    if example.form is Form.COLUMNS:
        line = _columns(line, result, style)
    elif example.form is Form.JSON_SENTENCE:
        line = with_value(line, "sentence", style(found.sentences[0]))
    else:
        every = map(style, compilation.generator.sentences(found.lf))
        sentences = list(islice(every, MAX_RECORDED + 1))
        line = with_value(line, "sentences", sentences) if len(sentences) <= MAX_RECORDED else old
    return {} if line == old else {example.line: line + _line_break(example.source, example.line)}


def _unlisted(result: Result, style: _Style) -> Iterator[str]:
    listed = set(result.example.expected or ())
    new = (
        sentence
        for sentence in result.found.sentences
        if listed.isdisjoint(written_forms(sentence))
    )
    return iter(dict.fromkeys(on_one_line(style(sentence)) for sentence in new))


def _inline(result: Result, style: _Style) -> _Changes:
    example, source = result.example, result.example.source
    assert example.inline is not None
    new = _unlisted(result, style)
    if example.expected is None:
        line = source.line(example.line)
        indent = line[: len(line) - len(line.lstrip(" \t"))]
        ending = _line_break(source, example.line)
        newline = ending or _line_break(source, 1) or "\n"
        lines = [line, *(indent + expectation(sentence) for sentence in new)]
        return {example.line: newline.join(lines) + ending}
    changes = {}
    for span, text in zip(example.inline.expected, example.expected, strict=True):
        if text in result.found.missing:
            number, column = source.position(span.start)
            line, sentence = source.line(number), next(new, None)
            before, after = line[: column - 1], line[column - 1 + len(span.text) :]
            before += " " * (before.endswith("%=") and bool(sentence))
            ending = _line_break(source, number)
            changes[number] = "" if sentence is None else f"{before}{sentence}{after}{ending}"
    return changes


def _columns(line: str, result: Result, style: _Style) -> str:
    new = filter(None, _unlisted(result, style))

    def current(column: re.Match[str]) -> str:
        if normalise(column[2]) not in result.found.missing:
            return column[0]
        return "".join(column[1] + sentence for sentence in islice(new, 1))

    start, end = len(line) - len(line.lstrip()), len(line.rstrip())
    if result.example.expected is None:
        return "\t".join([line[:end], *islice(new, 1)]) + line[end:]
    return line[:start] + _COLUMN.sub(current, line[start:end]) + line[end:]


def _line_break(source: Source, number: int) -> str:
    starts = source.line_starts
    if number == len(starts):
        return ""
    return source.text[starts[number - 1] + len(source.line(number)) : starts[number]]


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
