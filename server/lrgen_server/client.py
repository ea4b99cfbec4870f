"""What the client can do, and what its user has set."""

from dataclasses import dataclass, field
from typing import Any

from lsprotocol import types
from pygls.capabilities import get_capability

from lrgen.support import limits


@dataclass(frozen=True)
class Client:
    capabilities: types.ClientCapabilities = field(default_factory=types.ClientCapabilities)
    encoding: str = "utf-16"
    shows_results: bool = False
    """Whether it displays what commands return."""

    def capability(self, name: str) -> Any:
        """By its dotted path, such as `text_document.hover.content_format`; None if not given."""
        return get_capability(self.capabilities, name)


def lookahead_in(settings: object) -> int | None:
    """Raises ValueError if the setting is there and cannot be used."""
    value = settings.get("lookahead") if isinstance(settings, dict) else None
    if value is None or (type(value) is int and 0 <= value <= limits.LOOKAHEAD):
        return value
    wanted = f"a whole number from 0 to {limits.LOOKAHEAD}"
    raise ValueError(f"The setting lrgen.lookahead must be {wanted}, not {value!r}.")
