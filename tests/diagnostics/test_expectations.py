"""The conformance grammars, whose `% expect:` comments say what they should get."""

import re

import pytest

from lrgen.diagnostics.checking import check
from lrgen.pipeline import Compilation
from tests.helpers import DIAGNOSTICS

EXPECTATION = re.compile(r"% expect(-any|-no)?: ([\w-]+) ?(\w+)?")


@pytest.mark.parametrize("path", sorted(DIAGNOSTICS.glob("*.dcg")), ids=lambda path: path.stem)
def test_a_grammar_gets_what_it_expects_and_no_other_alarm(path):
    found = check(Compilation(path))
    wanted, on_any_line = {"reduce-conflict"}, {}
    for number, line in enumerate(path.read_text("utf-8").splitlines(), 1):
        if mark := EXPECTATION.search(line):
            mode, code, kind = mark.groups()
            alike = (d for d in found if d.code == code and kind in (None, d.details.get("kind")))
            lines = {candidate.span.line for candidate in alike}
            wanted.add(code)
            if mode == "-any":
                on_any_line[code] = on_any_line.get(code) or number in lines
            else:
                assert not lines if mode == "-no" else number in lines
    assert all(on_any_line.values())
    assert {diagnostic.code for diagnostic in found} <= wanted
