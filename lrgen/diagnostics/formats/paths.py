"""File names as CI services want them."""

import os
from pathlib import Path


def from_working_folder(path: Path) -> Path:
    """Relative to the working folder, which in CI is the checkout, if it lies inside it."""
    whole, here = Path(os.path.normpath(path.absolute())), Path.cwd()
    return whole.relative_to(here) if whole.is_relative_to(here) else whole
