import re

from lrgen.support import limits
from tests.helpers import ROOT


def test_the_page_gives_every_limit_in_order():
    page = (ROOT / "docs/limits.md").read_text("utf-8")
    documented = [
        int(figure.replace(",", "")) for figure in re.findall(r"\| ([\d,]+)[^|]*\|$", page, re.M)
    ]
    assert documented == [value for name, value in vars(limits).items() if name.isupper()]
