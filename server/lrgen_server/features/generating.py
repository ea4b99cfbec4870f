"""The commands "Generate from selection" and "Parse and paraphrase"."""

from collections.abc import Callable
from typing import Any

from lrgen.ide.selection import Selection
from lrgen.support.errors import LrgenError
from lrgen_server.commands import display, range_in, run
from lrgen_server.phrasing import Phrasing, paraphrase, say_rule, say_term
from lrgen_server.server import Server
from lrgen_server.view import View

GENERATE = "lrgen.generate"
PARAPHRASE = "lrgen.paraphrase"


def register(server: Server) -> None:
    server.offer(GENERATE, generate)
    server.offer(PARAPHRASE, parse_and_paraphrase)


async def generate(server: Server, arguments: dict[str, Any]) -> dict[str, object]:
    text = arguments.get("text")
    asked = Selection(text) if isinstance(text, str) else range_in(arguments)

    def work(view: View) -> Phrasing:
        return say(view, asked if isinstance(asked, Selection) else view.selection(asked))

    said = await _attempt(server, arguments["uri"], "Generate", work)
    return _deliver(server, said, [])


async def parse_and_paraphrase(server: Server, arguments: dict[str, Any]) -> dict[str, object]:
    where = range_in(arguments)

    def work(view: View) -> Phrasing:
        sentence = view.selection(where).sentence or view.span(where).text.strip()
        if not sentence:
            return Phrasing("Parse", reason="select a sentence")
        return paraphrase(view.analysis.compile(), sentence)

    said = await _attempt(server, arguments["uri"], "Parse", work)
    return _deliver(server, said, [f"% {lf}" for lf in said.lfs]) | {"lfs": list(said.lfs)}


def say(view: View, selection: Selection) -> Phrasing:
    if selection.term is not None:
        return say_term(view.analysis.compile(), selection.term)
    if selection.rule:
        return say_rule(view.analysis.compile(), selection.rule)
    return Phrasing("Generate", reason="select a logical form, a goal or a rule")


async def _attempt(
    server: Server, uri: str, title: str, work: Callable[[View], Phrasing]
) -> Phrasing:
    try:
        return await run(server, uri, work)
    except LrgenError as error:
        return Phrasing(title, reason=str(error))


def _deliver(server: Server, said: Phrasing, notes: list[str]) -> dict[str, object]:
    lines = [*notes, *said.sentences, *(["…"] if said.more else [])]
    if said.reason:
        lines.append(f"No result: {said.reason}")
    display(server, said.title, "\n".join(lines), "sentences.txt")
    sentences = list(said.sentences)
    return {"title": said.title, "sentences": sentences, "more": said.more, "reason": said.reason}
