import os
import shutil
import sysconfig
from pathlib import Path

import pytest

BIN = Path(sysconfig.get_path("scripts"))


def program(name):
    """Its path. Without it the test is skipped, or fails where `.ci/run` demands the editors."""
    if path := shutil.which(name):
        return path
    stop = pytest.fail if os.environ.get("LRGEN_REQUIRE_EDITORS") else pytest.skip
    stop(f"`{name}` is not on PATH; docs/editors.md says how to install it")
    return None
