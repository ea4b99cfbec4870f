"""Texts that the client opens by URI. They are in the user's cache folder, to work offline."""

import os
import sys
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from lrgen.diagnostics import EXPLANATIONS
from lrgen.support.errors import FileError
from lrgen.support.files import write_atomically


def write_page(name: str, text: str) -> Path | None:
    """None if there is no cache folder to write to."""
    with suppress(OSError, RuntimeError, FileError):
        path, data = _cache_folder() / "lrgen" / name, text.encode(errors="replace")
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.is_file() or path.read_bytes() != data:
            write_atomically(path, data)
        return path
    return None


@lru_cache(maxsize=len(EXPLANATIONS) + 1)
def explanation_uri(code: str) -> str | None:
    if code not in EXPLANATIONS:
        return None
    path = write_page(f"diagnostics/{code}.md", f"# {code}\n\n{EXPLANATIONS[code].strip()}\n")
    return path.as_uri() if path else None


def _cache_folder() -> Path:
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        if (folder := Path(os.environ.get(variable, ""))).is_absolute():
            return folder
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")
