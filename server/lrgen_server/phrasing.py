"""Finds the sentences for what an author has selected, or the reason why there are none."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from lrgen.diagnostics import errors_in
from lrgen.diagnostics.explaining import why_not
from lrgen.engine.rules import Predicate
from lrgen.grammar.translation import nonterminal_term
from lrgen.ide.goals import split_goal
from lrgen.ide.uses import normal_rules_of
from lrgen.parser import Parser
from lrgen.pipeline import Compilation, Options
from lrgen.support.errors import NoParse
from lrgen.syntax import Clause, read_lf, read_term
from lrgen.syntax.prolog.logical_forms import freeze
from lrgen.terms import Term, Var, functor
from lrgen.terms.writing import write_term
from lrgen.tools.sampling import phrases_of, sample, sentences_using
from lrgen_server.markup import shorten

_MOST_SENTENCES = 20
_MOST_SAMPLES = 5
_MOST_READINGS = 10


@dataclass(frozen=True)
class Phrasing:
    title: str
    sentences: Sequence[str] = ()
    more: bool = False
    reason: str | None = None
    lfs: Sequence[str] = ()
    """Logical forms of the start goal that the sentences say. A goal's phrases have none."""


def say_term(compilation: Compilation, text: str) -> Phrasing:
    """A name can be both a functor and a nonterminal. The logical form is tried first."""
    operators = compilation.program.operators
    said = _say(compilation, read_lf(text, operators), shorten(text))
    goal = nonterminal_term(read_term(text, operators))
    name, arity = functor(goal)
    if said.sentences or Predicate(name, arity, True) not in compilation.grammar.definitions:
        return said
    return _say_goal(compilation, goal, said.title)


def say_rule(compilation: Compilation, clause: Clause) -> Phrasing:
    title = f"Sentences that use {shorten(clause.span.text, 80)}"
    if not normal_rules_of(compilation.normal, clause):
        return Phrasing(title, reason="the start goal does not reach this rule")
    pairs = sentences_using(compilation, clause, _MOST_SAMPLES)
    lfs = [write_term(lf, compilation.program.operators) for lf, _ in pairs]
    reason = None if pairs else _why_unused(compilation, clause)
    return Phrasing(title, [sentence for _, sentence in pairs], False, reason, lfs)


def _why_unused(compilation: Compilation, clause: Clause) -> str:
    errors = errors_in(compilation)
    for each in errors:
        if each.span.source is clause.source and clause.start <= each.span.start < clause.end:
            return f"this rule has an error: {each.message.splitlines()[0]}"
    reason = "no sentence that uses this rule was found"
    if errors:
        span = errors[0].span
        reason += f", and the grammar has an error at {span.source.path.name}:{span.line}"
    return reason


def paraphrase(compilation: Compilation, sentence: str) -> Phrasing:
    try:
        readings = list(islice(Parser(compilation.normal).parse(sentence), _MOST_READINGS + 1))
    except NoParse as error:
        return Phrasing(shorten(sentence), reason=str(error))
    lfs = [write_term(each, compilation.program.operators) for each in readings[:_MOST_READINGS]]
    sentences = (each for lf in lfs for each in _sentences(compilation, lf))
    said = _capped(shorten(sentence), dict.fromkeys(sentences))
    reason = None if said.sentences else "the grammar cannot generate from its logical form"
    return replace(said, more=said.more or len(readings) > len(lfs), reason=reason, lfs=lfs)


def _sentences(compilation: Compilation, text: str) -> Iterable[str]:
    lf = read_lf(text, compilation.program.operators)
    return islice(compilation.generator.sentences(lf), _MOST_SENTENCES + 1)


def _say(compilation: Compilation, lf: Term, title: str) -> Phrasing:
    if compilation.grammar.start is None:
        return Phrasing(title, reason=compilation.grammar.errors[-1].message)
    said = _capped(title, compilation.generator.sentences(lf))
    if said.sentences:
        return replace(said, lfs=[write_term(lf, compilation.program.operators)])
    cause = why_not(compilation.generator, lf, compilation.normal, compilation.inverted)
    return Phrasing(title, reason=cause.message)


def _say_goal(compilation: Compilation, goal: Term, title: str) -> Phrasing:
    start, meaning = split_goal(compilation.normal, goal)
    if start is None:
        name, arity = functor(goal)
        return _samples(title, phrases_of(compilation, Predicate(name, arity, True), _MOST_SAMPLES))
    own = Compilation(compilation.path, Options(start, lookahead=0), compilation.buffers)
    if type(meaning) is Var:
        return _samples(
            title, (each.sentence for each in sample(own, _MOST_SAMPLES, exhaustive=True))
        )
    return replace(_say(own, freeze(meaning), title), lfs=())


def _samples(title: str, phrases: Iterable[str]) -> Phrasing:
    found = list(dict.fromkeys(phrases))
    return Phrasing(title, found, reason=None if found else "no phrase was found")


def _capped(title: str, sentences: Iterable[str]) -> Phrasing:
    found = list(islice(sentences, _MOST_SENTENCES + 1))
    return Phrasing(title, found[:_MOST_SENTENCES], more=len(found) > _MOST_SENTENCES)
