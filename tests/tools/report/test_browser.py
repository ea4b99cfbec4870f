import os
import re
import shutil
import subprocess

import pytest

from lrgen.tools.report import html_report
from tests.helpers import compilation
from tests.tools.report.pages import HOSTILE, Page

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-sync",
    "--no-first-run",
    "--no-pings",
]
SCRIPT = "<script>document.title = 'ran'</script>"


@pytest.fixture
def opened(tmp_path):
    """Gives the document as it stands once Chromium has loaded it."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Chromium is not on PATH; on Debian, install the package chromium")
    flags = ["--headless", "--disable-gpu", f"--user-data-dir={tmp_path / 'signature'}", *OFFLINE]
    if os.name == "posix" and os.geteuid() == 0:
        flags.append("--no-sandbox")

    def open_page(html):
        path = tmp_path / "report.html"
        path.write_text(html, encoding="utf-8")
        command = [chromium, *flags, "--dump-dom", path.as_uri()]
        return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()

    return open_page


def test_grammar_text_stays_text_even_without_the_policy(tmp_path, opened):
    html = html_report(compilation(tmp_path, HOSTILE))
    unguarded = re.sub(r"<meta http-equiv.*", "", html)
    count = "<script>document.title = document.querySelectorAll('script, img').length</script>"
    document = opened(unguarded.replace("</body>", f"{count}</body>"))
    assert "<title>1</title>" in document
    page = Page(document)
    assert page.ids == Page(html).ids
    assert """['<script>document.title = "ran"</script>']""" in page.text["source"]
    assert "</text><script>" in page.text["graph"]


def test_the_policy_stops_a_script(tmp_path, opened):
    html = html_report(compilation(tmp_path, HOSTILE))
    document = opened(html.replace("</body>", f"{SCRIPT}</body>"))
    assert SCRIPT in document
    assert "<title>grammar.dcg · lrgen report</title>" in document
