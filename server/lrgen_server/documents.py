"""Open documents, and the paths that stand for their URIs."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from urllib.parse import quote

from pygls.uris import to_fs_path

from lrgen.ide.neighbours import EXAMPLE_SUFFIXES, links_in
from lrgen.support.files import resolved
from lrgen.support.source import Source

EXAMPLES_LANGUAGE = "lrgen-examples"


@dataclass(frozen=True)
class Document:
    uri: str
    """As the client spells it."""
    language: str
    version: int
    source: Source

    @property
    def path(self) -> Path:
        return self.source.path

    @property
    def holds_examples(self) -> bool:
        return self.language == EXAMPLES_LANGUAGE or self.path.suffix in EXAMPLE_SUFFIXES

    @cached_property
    def links(self) -> list[str]:
        return [] if self.holds_examples else links_in(self.source.text)


def path_of(uri: str, folder: Path) -> Path:
    """A buffer that is no file, such as `untitled:1`, gets a name of its own in `folder`."""
    # pygls would drop all that follows a semicolon.
    name = to_fs_path(uri.replace(";", "%3B"))
    return resolved(Path(name) if name else folder / quote(uri.replace(":", "-", 1), safe=""))
