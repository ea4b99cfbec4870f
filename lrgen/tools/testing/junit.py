"""The results of a run, as JUnit XML."""

import re
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from lrgen.diagnostics.explaining.wording import shortened
from lrgen.support.diagnostic import Diagnostic
from lrgen.tools.testing.suite import Result
from lrgen.tools.testing.summary import details

_NOT_XML = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_COUNTS = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def junit_xml(results: Sequence[Result], errors: Sequence[Diagnostic]) -> bytes:
    """A suite for each file, and a case for each example and each error in the grammar."""
    root = Element("testsuites", name="lrgen")
    suites: dict[Path, Element] = {}

    def add_case(path: Path, line: int, name: str, verdict: str, lines: Sequence[str]) -> None:
        file = _legal(str(path))
        if path not in suites:
            suites[path] = SubElement(root, "testsuite", name=file)
        name = _legal(f"line {line}: {shortened(name)}")
        case = SubElement(suites[path], "testcase", name=name, classname=file)
        case.attrib.update(file=file, line=str(line))
        if lines:
            message = _legal(" ".join(lines[0].split()))
            SubElement(case, verdict, message=message).text = _legal("\n".join(lines))

    for error in errors:
        add_case(error.span.source.path, error.span.line, error.code, "error", [error.message])
    for result in results:
        example, verdict = result.example, "failure" if result.has_failed else "skipped"
        lines = [] if result.is_updated else details(result)
        add_case(example.source.path, example.line, example.lf, verdict, lines)
    for group in (root, *suites.values()):
        for attribute, tag in _COUNTS.items():
            group.set(attribute, str(sum(1 for _ in group.iter(tag))))
    indent(root)
    data: bytes = tostring(root, "utf-8", xml_declaration=True)
    return data + b"\n"


def _legal(text: str) -> str:
    """XML cannot hold most control characters, even as references, so they are spelt out."""
    return _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text)
