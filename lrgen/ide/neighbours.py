"""Finds the grammar that a file belongs to, among the open buffers and the files nearby."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import FileError
from lrgen.support.files import resolved
from lrgen.syntax import NLTK_SUFFIXES, read_program, read_text

GRAMMAR_SUFFIXES = (".dcg", ".pl", ".pro", ".prolog", *NLTK_SUFFIXES)
EXAMPLE_SUFFIXES = (".lf", ".jsonl")

_LEVELS_UP = 3
_MOST_FOLDERS = 500
_ENTRIES_PER_FOLDER = 500
_START_HINT = re.compile(r"%\s*+lrgen\s*+:\s*+start\b")
_EXAMPLES_HINT = re.compile(r"[%#]\s*+lrgen\s*+:\s*+examples\s++([^\r\n%#]++)")
_PRODUCTION = re.compile(r"^[ \t]*+\w[^\s\[=]*(?:\[.*\]\S*)?[ \t]*->", re.MULTILINE)
_DIRECTIVE = re.compile(r":-(?:[^.]++|\.(?=\S))*+")


def links_in(text: str) -> list[str]:
    """All in a text that has a bearing on which grammar a file belongs to."""
    return [*_START_HINT.findall(text), *_EXAMPLES_HINT.findall(text), *_DIRECTIVE.findall(text)]


class Neighbours:
    """Paths are resolved. Each file is read once, so an instance serves one moment."""

    def __init__(self, buffers: Mapping[Path, str]) -> None:
        self._buffers = buffers
        self._texts = dict(buffers)

    def grammar_of(self, path: Path) -> Path:
        """The file itself if it names a start goal or nothing loads it; else what loads it."""
        passed = {path}
        while not _START_HINT.search(self._text(path)):
            loader = next((loader for loader in self._loaders(path) if loader not in passed), None)
            if loader is None:
                break
            passed.add(path := loader)
        return path

    def all_loaders(self, path: Path) -> list[Path]:
        """The files that load this one, at any remove."""
        found = [path]
        for loaded in found:
            found += [loader for loader in self._loaders(loaded) if loader not in found]
        return found[1:]

    def grammar_for_examples(self, path: Path) -> Path | None:
        """The grammar that names the file in a hint, shares its stem, or is the only one near."""
        near = list(self._candidates(path))
        for grammar in near:
            named = _EXAMPLES_HINT.findall(self._text(grammar))
            if any(resolved(grammar.parent / name.strip()) == path for name in named):
                return grammar
        for suffix in GRAMMAR_SUFFIXES:
            if path.with_suffix(suffix) in near:
                return self.grammar_of(path.with_suffix(suffix))
        for folder in path.parents[: _LEVELS_UP + 1]:
            here = (file for file in near if file.parent == folder and self._has_rules(file))
            if grammars := {self.grammar_of(file) for file in here}:
                return grammars.pop() if len(grammars) == 1 else None
        return None

    def _has_rules(self, path: Path) -> bool:
        if path.suffix in NLTK_SUFFIXES:
            return _PRODUCTION.search(self._text(path)) is not None
        return "-->" in self._text(path)

    def _loaders(self, path: Path) -> Iterator[Path]:
        for candidate in self._candidates(path):
            if any(
                path.stem in directive for directive in _DIRECTIVE.findall(self._text(candidate))
            ):
                with suppress(FileError):
                    sources = read_program(candidate, buffers=self._buffers).sources
                    if any(resolved(source.path) == path for source in sources):
                        yield candidate

    def _candidates(self, path: Path) -> Iterator[Path]:
        """Open buffers first, then the nearest files."""
        on_disk = (
            file for folder in path.parents[: _LEVELS_UP + 1] for file in _grammars_in(folder)
        )
        return (file for file in dict.fromkeys([*self._buffers, *on_disk]) if file != path)

    def _text(self, path: Path) -> str:
        if path not in self._texts:
            checkpoint()
            try:
                self._texts[path] = read_text(path)
            except FileError:
                self._texts[path] = ""
        return self._texts[path]


def _grammars_in(folder: Path) -> list[Path]:
    with suppress(OSError, ValueError), os.scandir(folder) as entries:
        files = (
            entry for entry in entries if entry.name.endswith(GRAMMAR_SUFFIXES) and entry.is_file()
        )
        return sorted(resolved(Path(entry)) for entry in islice(files, _ENTRIES_PER_FOLDER))
    return []


def grammars_below(folders: Sequence[Path]) -> Iterator[Path]:
    """Only files whose suffix says that they are grammars, as that of a Prolog file does not."""
    for top in folders:
        for folder, inner, _ in islice(os.walk(top), _MOST_FOLDERS):
            checkpoint()
            inner[:] = sorted(name for name in inner if name[0] != "." and name != "node_modules")
            yield from (
                path for path in _grammars_in(Path(folder)) if path.suffix in (".dcg", ".fcfg")
            )
