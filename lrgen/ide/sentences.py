"""The sentences for what an author has selected, and the edit that saves them as an example."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.diagnostics.checking import errors_in
from lrgen.diagnostics.examples.comparison import written_forms
from lrgen.diagnostics.explaining.diagnosis import why_not
from lrgen.engine.rules import Predicate
from lrgen.grammar.translation import nonterminal_term
from lrgen.ide.analysis import View
from lrgen.ide.markup import shorten
from lrgen.ide.selection import Selection
from lrgen.ide.uses import normal_rules_of
from lrgen.parser import Parser
from lrgen.pipeline import Compilation, Options
from lrgen.support.errors import GoalError, LimitError, NoParse, NoSentence, ReadError
from lrgen.support.source import Span
from lrgen.syntax import Clause, InlineExample, Notation, normalise
from lrgen.syntax.prolog.logical_forms import freeze
from lrgen.terms import Term, Var, functor, variables
from lrgen.tools.sampling import phrases_of, sample, sentences_using

_MOST_SENTENCES = 20
_MOST_SAMPLES = 5
_MOST_READINGS = 10
_LINE_BREAK = re.compile(r"\r\n|\r|\n")


@dataclass(frozen=True)
class Sentences:
    title: str
    sentences: Sequence[str] = ()
    more: bool = False
    reason: str | None = None
    lfs: Sequence[str] = ()
    """Logical forms of the start goal that the sentences say. A goal's phrases have none."""


def generate(view: View, asked: Span | str) -> Sentences:
    """From a selection, or from the text of a logical form or a goal."""
    selection = Selection(asked) if isinstance(asked, str) else view.selection(asked)
    return _as_written(view, _say_selection(view, selection))


def paraphrase(view: View, span: Span) -> Sentences:
    """Parses the selected sentence, and generates from its logical forms."""
    sentence = view.selection(span).sentence or span.text.strip()
    if not sentence:
        return Sentences("Parse", reason="select a sentence")
    return _as_written(view, _paraphrase(view.compilation, sentence))


def save_example(view: View, span: Span) -> tuple[Span, str]:
    """The edit that writes the selection's sentences as an inline example. Raises NoSentence."""
    selection = view.selection(span)
    said = _say_selection(view, selection)
    if not said.lfs:
        raise NoSentence(said.reason or "an inline example holds a logical form, not a goal")
    if selection.rule:
        said = _say_term(view.compilation, said.lfs[0])
    example = selection.example or _example_of(view, said.lfs[0])
    known = {normalise(written.text) for written in example.expected} if example else set()
    new = [sentence for sentence in said.sentences if known.isdisjoint(written_forms(sentence))]
    sentences = dict.fromkeys(map(view.written, new))
    mark = view.notation.comment
    lines = [f"{mark}= {text}".rstrip() for text in sentences if not _LINE_BREAK.search(text)]
    if not lines:
        why = "a comment cannot hold a line break" if sentences else "the example is complete"
        raise NoSentence(why)
    if example:
        return _lines_after(example.span, lines)
    return _lines_after(_place(view, span.start), [f"{mark}? {said.lfs[0]}", *lines])


def _as_written(view: View, said: Sentences) -> Sentences:
    """A goal's phrases are no sentences, so they get no capital."""
    sentences = map(view.written, said.sentences) if said.lfs else said.sentences
    return replace(said, sentences=list(dict.fromkeys(sentences)))


def _example_of(view: View, lf: str) -> InlineExample | None:
    examples = view.grammar.program.inline_examples
    return next((example for example in examples if example.lf.text.split() == lf.split()), None)


def _place(view: View, offset: int) -> Span:
    """What the new example follows: the selected comment or clause, else the whole grammar."""
    layout = view.layout
    if layout and (example := layout.example_at(offset)):
        return example.span
    if layout and (comment := layout.comment_at(offset)):
        return comment
    if layout and (clause := layout.clause_at(offset)):
        # A comment that trails the clause, such as an `allow` hint, must stay with it.
        rest = re.compile(r"[ \t]*[%#][^\r\n]*").match(layout.source.text, clause.end)
        return Span(layout.source, clause.start, rest.end() if rest else clause.end)
    main = view.grammar.program.main
    return Span(main, 0, len(main.text.rstrip()))


def _lines_after(span: Span, lines: list[str]) -> tuple[Span, str]:
    text = span.source.text
    ends_line = _LINE_BREAK.match(text, span.end)
    inserted = span.source.line_break.join(["", *lines, *([] if ends_line else [""])])
    return Span(span.source, span.end, span.end), inserted


def _say_selection(view: View, selection: Selection) -> Sentences:
    if selection.term is not None:
        return _say_term(view.compilation, selection.term)
    if selection.rule and view.layout:
        return _say_rule(view.compilation, view.layout.alternatives(selection.rule))
    return Sentences("Generate", reason="select a logical form, a goal or a rule")


def _say_term(compilation: Compilation, text: str) -> Sentences:
    """A name can be both a functor and a nonterminal. The logical form is tried first."""
    notation, title = compilation.program.notation, shorten(text)
    goal = _goal(compilation, text)
    try:
        said = _say(compilation, notation.read_lf(text), title)
    except ReadError:
        if goal is None:
            raise
        said = Sentences(title)
    return said if said.sentences or goal is None else _say_goal(compilation, goal, text)


def _goal(compilation: Compilation, text: str) -> Term | None:
    """The call of one of the grammar's nonterminals that the text is."""
    with suppress(ReadError):
        goal = nonterminal_term(compilation.program.notation.read_category(text))
        if Predicate(*functor(goal), True) in compilation.grammar.definitions:
            return goal
    return None


def _say_rule(compilation: Compilation, alternatives: Sequence[Clause]) -> Sentences:
    title = f"Sentences that use {shorten(alternatives[0].span.text, 80)}"
    reached = [clause for clause in alternatives if normal_rules_of(compilation.normal, clause)]
    if not reached:
        return Sentences(title, reason="the start goal does not reach this rule")
    count = max(1, _MOST_SAMPLES // len(reached))
    samples = (pair for clause in reached for pair in sentences_using(compilation, clause, count))
    pairs = list(islice(samples, _MOST_SENTENCES))
    lfs = [compilation.program.notation.write(lf) for lf, _ in pairs]
    reason = None if pairs else _why_unused(compilation, reached[0])
    return Sentences(title, [sentence for _, sentence in pairs], False, reason, lfs)


def _why_unused(compilation: Compilation, clause: Clause) -> str:
    errors = errors_in(compilation)
    for error in errors:
        if error.span.source is clause.source and clause.start <= error.span.start < clause.end:
            return f"this rule has an error: {error.message.splitlines()[0]}"
    reason = "no sentence that uses this rule was found"
    if errors:
        span = errors[0].span
        reason += f", and the grammar has an error at {span.source.path.name}:{span.line}"
    return reason


def _paraphrase(compilation: Compilation, sentence: str) -> Sentences:
    try:
        readings = list(islice(Parser(compilation.normal).parse(sentence), _MOST_READINGS + 1))
    except NoParse as error:
        return Sentences(shorten(sentence), reason=str(error))
    notation, generator = compilation.program.notation, compilation.generator
    lfs = list(map(notation.write, readings[:_MOST_READINGS]))
    sentences = (text for lf in lfs for text in generator.sentences(notation.read_lf(lf)))
    said = _capped(shorten(sentence), sentences)
    reason = None if said.sentences else "the grammar cannot generate from its logical form"
    return replace(said, more=said.more or len(readings) > len(lfs), reason=reason, lfs=lfs)


def _say(compilation: Compilation, lf: Term, title: str) -> Sentences:
    if compilation.grammar.start is None:
        return Sentences(title, reason=compilation.grammar.errors[-1].message)
    said = _capped(title, compilation.generator.sentences(lf))
    if said.sentences:
        return replace(said, lfs=[compilation.program.notation.write(lf)])
    cause = why_not(compilation.generator, lf, compilation.normal, compilation.inverted)
    return Sentences(title, reason=cause.message)


def _say_goal(compilation: Compilation, goal: Term, text: str) -> Sentences:
    title = shorten(text)
    if compilation.program.notation.name == "fcfg":
        start, meaning = _split_category(compilation.program.notation, goal, text)
    else:
        start, meaning = _split_goal(compilation.normal, goal)
    if start is None:
        name, arity = functor(goal)
        return _samples(title, phrases_of(compilation, Predicate(name, arity, True), _MOST_SAMPLES))
    own = Compilation(compilation.path, Options(start, lookahead=0), compilation.buffers)
    if type(meaning) is Var:
        return _samples(
            title, (pair.sentence for pair in sample(own, _MOST_SAMPLES, exhaustive=True))
        )
    lf = freeze(compilation.program.notation.reduced(meaning))
    return replace(_say(own, lf, title), lfs=())


def _samples(title: str, phrases: Iterable[str]) -> Sentences:
    found = list(dict.fromkeys(phrases))
    return Sentences(title, found, reason=None if found else "no phrase was found")


def _capped(title: str, sentences: Iterable[str]) -> Sentences:
    """A rule that cannot be solved does not take away the sentences of the others."""
    found: dict[str, None] = {}
    try:
        for sentence in sentences:
            found[sentence] = None
            if len(found) > _MOST_SENTENCES:
                return Sentences(title, list(found)[:-1], more=True)
    except (GoalError, LimitError) as error:
        if not found:
            raise
        return Sentences(f"{title} (stopped early: {shorten(str(error))})", list(found), more=True)
    return Sentences(title, list(found))


def _split_category(notation: Notation, goal: Term, text: str) -> tuple[str | None, Term]:
    """As a start goal, a category has its meaning left open, so a given one is read apart."""
    name, arity = functor(goal)
    feature = re.escape(notation.feature_name(name, arity, arity) or "")
    given = re.search(rf"(?<!\w){feature}\s*=\s*(<.*>|\(.*\)|\w+)", text) if feature else None
    return text, notation.read_lf(given[1]) if given else Var()


def _split_goal(normal: NormalForm, goal: Term) -> tuple[str | None, Term]:
    """The goal's text with `LF` in the place of its meaning, and that meaning.

    Where the start goal never calls the nonterminal, its meaning is taken to come last.
    There is no text for a nonterminal without arguments.
    """
    name, arity = functor(goal)
    if arity == 0:
        return None, goal
    position = normal.flow.core_position(Predicate(name, arity, True))
    above: list[tuple[tuple[Any, ...], int]] = []
    meaning = goal
    for expected, count, place in position.steps if position else [(name, arity, arity)]:
        if type(meaning) is not tuple or len(meaning) != count + 1 or not place:
            break
        if expected not in (None, meaning[0]):
            break
        above.append((meaning, place))
        meaning = meaning[place]
    start: Term = (lf := Var())
    for parts, place in reversed(above):
        start = (*parts[:place], start, *parts[place + 1 :])
    names = {variable: f"V{number}" for number, variable in enumerate(variables(start))}
    return normal.grammar.program.notation.write(start, names | {lf: "LF"}), meaning
