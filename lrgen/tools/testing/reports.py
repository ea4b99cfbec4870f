"""The results of a run, as text and as JUnit XML."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from lrgen.diagnostics.examples.comparison import SHOWN
from lrgen.diagnostics.examples.faults import locate_faults
from lrgen.diagnostics.explaining.wording import shortened
from lrgen.diagnostics.formats import as_text
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Diagnostic
from lrgen.support.prose import as_prose, counted
from lrgen.syntax import Clause
from lrgen.tools.testing.coverage import Coverage
from lrgen.tools.testing.suite import Result

_MAX_RULES = 30
_RULES_A_PREDICATE = 3


def details(result: Result) -> list[str]:
    """What is wrong with an example, or could not be decided."""
    found = result.found
    lines = [found.problem] if found.problem else []
    first = result.example.first
    if first is not None and first in found.missing:
        now = map(as_prose if as_prose(first) == first else str, found.sentences[:1])
        lines += _labelled("pinned", [first]) + _labelled("now first", list(now))
    missing = [text for text in found.missing if text != first]
    lines += _labelled("missing", missing)
    lines += _labelled("unexpected", found.unexpected[:SHOWN], len(found.unexpected) > SHOWN)
    if missing and not result.example.is_exact:
        lines += _labelled("generated", found.sentences, found.has_more)
    if found.undecided:
        lines += _labelled("undecided", found.undecided)
        lines.append("there are too many sentences to tell whether it is among them")
    return [*lines, result.notice] if result.notice else lines


def _labelled(label: str, sentences: Sequence[str], has_more: bool = False) -> list[str]:
    texts = [*(sentence or "(no words)" for sentence in sentences), *["... and more"] * has_more]
    return [f"{label + ':':12}{text}" for text in texts]


def fault_lines(compilation: Compilation, results: Sequence[Result]) -> Iterator[str]:
    """A repair stands for all the failures that it mends. A guess follows its failures."""
    by_outcome = {result.as_outcome(): result for result in results}
    for fault in locate_faults(compilation, list(by_outcome)):
        shown = fault.diagnostic if fault.diagnostic.fixes else fault.guess
        if not fault.diagnostic.fixes:
            yield from failure_lines([by_outcome[failure] for failure in fault.failures])
        if shown:
            yield from (*as_text(shown), "")
    yield from failure_lines([result for result in results if not result.has_failed])


def failure_lines(results: Sequence[Result]) -> Iterator[str]:
    for result in results:
        if not result.is_updated and (lines := details(result)):
            example = result.example
            yield f"{example.source.path}:{example.line}: {shortened(example.lf)}"
            yield from (f"  {line}" for line in lines)
            yield ""


def coverage_lines(coverage: Coverage) -> Iterator[str]:
    count = sum(map(len, coverage.unused.values()))
    if not count:
        yield from ("The examples use every rule.", "")
        return
    yield f"No example uses {count:,} of the {counted(coverage.total, 'rule')}:"
    most = count if count <= _MAX_RULES else _RULES_A_PREDICATE
    lines = 0
    for predicate, clauses in coverage.unused.items():
        if lines >= _MAX_RULES:
            yield f"  ... and {count:,} more for other nonterminals and predicates"
            break
        yield from map(_quoted, islice(clauses, most))
        if len(clauses) > most:
            name = predicate.written(coverage.notation)
            yield f"  ... and {len(clauses) - most:,} more for {name}"
        lines += min(len(clauses), most + 1)
        count -= len(clauses)
    yield ""


def _quoted(clause: Clause) -> str:
    span = clause.span
    return f"  {span.source.path}:{span.line}  {shortened(' '.join(clause.text.split()))}"


def total_lines(results: Sequence[Result]) -> Iterator[str]:
    updated = Counter(result.example.source.path for result in results if result.is_updated)
    yield from (f"Updated {counted(n, 'example')} in {path}." for path, n in updated.items())
    noted = Counter(result.example.source.path for result in results if result.notes)
    for path, count in noted.items():
        yield f"In {counted(count, 'line')} of {path}, a further column was taken for a note."
    counts = Counter(map(_verdict, results))
    verdicts = ("passed", "updated", "undecided", "failed")
    parts = ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in verdicts if counts[verdict])
    yield f"{counted(len(results), 'example')}: {parts}."


def _verdict(result: Result) -> str:
    if result.is_updated:
        return "updated"
    if result.has_failed:
        return "failed"
    return "undecided" if result.found.undecided or result.notice else "passed"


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
