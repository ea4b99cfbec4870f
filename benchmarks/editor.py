"""The language server under edits: how soon it answers, and what it keeps."""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, count, islice, pairwise
from pathlib import Path
from statistics import median
from threading import Timer
from time import perf_counter, sleep
from typing import Any, NamedTuple

from benchmarks.harness import (
    CHECKOUT,
    CONSTANT_MEMORY,
    ROOT,
    BenchmarkError,
    Findings,
    Row,
    Setting,
    Version,
    at_most,
    duration,
    durations,
    megabytes,
)
from benchmarks.makers import grammar_of_many_rules, large_grammar, large_lexicon
from benchmarks.peers import seconds_to_load

_PATIENCE = 120
"""The seconds of silence after which the server is stopped."""
_ERROR = 1


class Editor:
    def __init__(self, server: "subprocess.Popen[bytes]", grammar: Path) -> None:
        assert server.stdin and server.stdout
        self._server, self._input, self._output = server, server.stdin, server.stdout
        self._uri = grammar.resolve().as_uri()
        self._text = grammar.read_text("utf-8")
        self._version = 1

    def open(self) -> None:
        capabilities = {"textDocument": {"publishDiagnostics": {"versionSupport": True}}}
        options = {"showsResults": True}
        params = {"processId": None, "capabilities": capabilities, "initializationOptions": options}
        self._send("initialize", params, id=0)
        while "result" not in self._receive():
            pass
        self._send("initialized", {})
        document = {"uri": self._uri, "languageId": "dcg", "version": 1, "text": self._text}
        self._send("textDocument/didOpen", {"textDocument": document})
        self._await_diagnostics()

    def replace(self, old: str, new: str) -> float:
        """Returns the seconds from sending the whole new text to having all its diagnostics."""
        began = self._change(old, new)
        self._await_diagnostics()
        return perf_counter() - began

    def ask_meanwhile(self, method: str, old: str, new: str) -> float:
        """Returns the seconds from an edit to the answer to a request that follows it at once."""
        began = self._change(old, new)
        before = self._text[: self._text.index(new) + 1].split("\n")
        position = {"line": len(before) - 1, "character": len(before[-1])}
        self._send(method, {"textDocument": {"uri": self._uri}, "position": position}, id=1)
        is_analysed = False
        while (message := self._receive()).get("id") != 1:
            is_analysed |= message.get("method") == "lrgen/status"
        seconds = perf_counter() - began
        if not message.get("result"):
            raise BenchmarkError(f"{method} got no answer: {message}")
        if not is_analysed:
            self._await_diagnostics()
        return seconds

    def resident_bytes(self) -> int:
        return 1024 * int(
            subprocess.check_output(["ps", "-o", "rss=", "-p", str(self._server.pid)])
        )

    def _change(self, old: str, new: str) -> float:
        """Returns the time at which it was sent."""
        assert old in self._text
        self._text = self._text.replace(old, new, 1)
        self._version += 1
        change = {
            "textDocument": {"uri": self._uri, "version": self._version},
            "contentChanges": [{"text": self._text}],
        }
        began = perf_counter()
        self._send("textDocument/didChange", change)
        return began

    def _await_diagnostics(self) -> None:
        """The status follows the last tier."""
        while (message := self._receive()).get("method") != "lrgen/status":
            for diagnostic in message.get("params", {}).get("diagnostics", ()):
                if diagnostic["severity"] == _ERROR:
                    raise BenchmarkError(f"the grammar has an error: {diagnostic['message']}")

    def _send(self, method: str, params: object, **fields: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self._input.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._input.flush()

    def _receive(self) -> Any:
        watchdog = Timer(_PATIENCE, self._server.kill)
        watchdog.start()
        try:
            headers = {}
            while line := self._output.readline().strip():
                name, _, value = line.partition(b":")
                headers[name.lower()] = value
            if b"content-length" not in headers:
                raise BenchmarkError(f"`lrgen-lsp` stopped, or was silent for {_PATIENCE} s")
            return json.loads(self._output.read(int(headers[b"content-length"])))
        finally:
            watchdog.cancel()


@contextmanager
def editing(grammar: Path, version: Version = CHECKOUT) -> Iterator[Editor]:
    pipe, environment = subprocess.PIPE, version.environment
    command = version.command("lrgen_server")
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment) as server:
        try:
            editor = Editor(server, grammar)
            editor.open()
            yield editor
        finally:
            server.kill()


_PAUSE = 0.2
"""Between timed edits, so that each finds the server at rest."""
_EDITS_A_ROUND = 3


class Edit(NamedTuple):
    original: str
    template: str
    """Filled with a new number each time, so the server never sees a text twice."""

    def replacements(self) -> Iterator[tuple[str, str]]:
        return pairwise(chain([self.original], map(self.template.format, count())))


LARGE_GRAMMAR_EDITS = {
    "lexicon": Edit("np(name7) --> ['Name7']", "np(other{0}) --> ['Other{0}']"),
    "rule": Edit("vp(X^Y), pp(Z)", "vp(X^Y), [just{}], pp(Z)"),
}
MANY_RULES_EDITS = {
    "lexicon": Edit("name(lee) --> ['Lee']", "name(other{0}) --> ['Other{0}']"),
    "rule": Edit("[not], vp1(base, X^S)", "[not, ever{}], vp1(base, X^S)"),
}
_LAST_QUESTION = "question(X)               --> [what], be(Num, pos), np(Num, X)."
_NEW_RULE = Edit(_LAST_QUESTION, f"{_LAST_QUESTION}\nquestion(why{{}}(X)) --> [why], np(sg, X).")
_TOTAL = "derived(Num, sg, sum(X))   --> [total], nbar(Num, _, X)."
_MEAN = "derived(sg, sg, mean{}(X, Y)) --> [mean], nbar(sg, _, X), [per], nbar(sg, _, Y)."
_NEW_PHRASE = Edit(_TOTAL, f"{_TOTAL}\n{_MEAN}")
GEOQUERY_EDITS = {
    "a comment": (Edit("% ---- Questions", "% ---- Questions {}"), 0.05),
    "a word": (Edit("--> [high].", "--> [high{}]."), 0.05),
    "a rule": (_NEW_RULE, 0.33),
    "a rule that most goals use": (_NEW_PHRASE, 0.33),
}
"""With the most time that each may take, as a share of the release's."""


def measure_latency(setting: Setting) -> Findings:
    return Findings([*_against_release(setting), *_against_prolog(setting)])


def _against_release(setting: Setting) -> Iterator[Row]:
    grammar, rounds = ROOT / "grammars/geoquery.dcg", setting.sizes.rounds
    with editing(grammar, setting.release) as release, editing(grammar) as checkout:
        for kind, (edit, share) in GEOQUERY_EDITS.items():
            replacements = islice(edit.replacements(), rounds)
            pairs = [(checkout.replace(*pair), release.replace(*pair)) for pair in replacements]
            ours, theirs = map(min, zip(*pairs, strict=True))
            what = f"All diagnostics of geoquery.dcg after editing {kind}, against the release"
            yield at_most(what, ours / theirs, share, durations(ours, theirs))
        edits = Edit(_LAST_QUESTION, _NEW_RULE.template.replace("why", "when")).replacements()
        for request in ("hover", "completion"):
            method = f"textDocument/{request}"
            seconds = [checkout.ask_meanwhile(method, *pair) for pair in islice(edits, rounds)]
            yield Row(f"A {request} straight after editing a rule there", _spread(seconds))


def _against_prolog(setting: Setting) -> list[Row]:
    sizes = setting.sizes
    large = setting.file("large.dcg", large_grammar(large_lexicon(sizes.entries)))
    many = setting.file("rules.dcg", grammar_of_many_rules(sizes.rules))
    rows = []
    for kind, edit in LARGE_GRAMMAR_EDITS.items():
        latencies, loads = [], []
        for seconds in _rounds(large, edit, sizes.rounds):
            latencies += seconds
            loads.append(seconds_to_load(large))
        what = f"Diagnostics after a {kind} edit against SWI-Prolog's load"
        figures = f"{_spread(latencies)}, against {_spread(loads)}"
        rows.append(at_most(what, min(latencies) / min(loads), 0.5, figures))
    for kind, edit in MANY_RULES_EDITS.items():
        latencies = list(chain.from_iterable(_rounds(many, edit, sizes.rounds)))
        what = f"Diagnostics after a {kind} edit, {sizes.rules} rules with features"
        rows.append(Row(what, _spread(latencies)))
    return rows


def measure_memory(setting: Setting) -> Findings:
    edits = setting.sizes.edits
    large = setting.file("large.dcg", large_grammar(large_lexicon(setting.sizes.entries)))
    kinds = (edit.replacements() for edit in LARGE_GRAMMAR_EDITS.values())
    in_turn = chain.from_iterable(zip(*kinds, strict=True))
    window = edits // 10
    with editing(large) as editor:
        resident = []
        for old, new in islice(in_turn, window + edits):
            editor.replace(old, new)
            resident.append(editor.resident_bytes())
    # Memory rises and falls between collections, so peaks are compared.
    early, late = max(resident[:window]), max(resident[-window:])
    what = f"The server's memory after {edits:,} more edits, against its first {window}"
    figures = f"{megabytes(late)} against {megabytes(early)}"
    return Findings([at_most(what, late / early, CONSTANT_MEMORY, figures)])


def _rounds(grammar: Path, edit: Edit, rounds: int) -> Iterator[list[float]]:
    replacements = edit.replacements()
    with editing(grammar) as editor:
        for _ in range(rounds):
            latencies = []
            for old, new in islice(replacements, _EDITS_A_ROUND):
                latencies.append(editor.replace(old, new))
                sleep(_PAUSE)
            yield latencies


def _spread(seconds: list[float]) -> str:
    return f"best {duration(min(seconds))}, median {duration(median(seconds))}"
