"""The one-token edits that might repair a clause or an example, each with a prior likelihood.

They are made from a clause's term and its spans, and spelt by its notation.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from heapq import nlargest
from itertools import islice, pairwise, permutations, product
from math import inf
from operator import itemgetter
from typing import NamedTuple

from lrgen.compiler.normal_form.positions import Position, sites
from lrgen.diagnostics.context import is_internal
from lrgen.diagnostics.examples.comparison import Expectation, Outcome, letters, words_in
from lrgen.diagnostics.examples.suspects import Spectrum
from lrgen.diagnostics.places import quoted
from lrgen.engine.rules import TERMINALS, Kind, Literal
from lrgen.grammar.translation import head_of
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Fix
from lrgen.support.lazy import Lazy
from lrgen.support.source import Span
from lrgen.support.spelling import near_names
from lrgen.syntax import Clause
from lrgen.terms import (
    String,
    Term,
    TermPath,
    Var,
    arguments,
    functor,
    positions,
    rename,
    subterm_at,
    variables,
    variant_key,
)

_DEPTH = 30
_NEAR_NAMES = 3
_MOST_TOKENS = 200
_MOST_SLOTS = 6
_MOST_CALLS = 16

LIKELY, PLAUSIBLE, POSSIBLE, UNLIKELY = 8.0, 2.0, 0.7, 0.2


@dataclass(frozen=True, eq=False)
class Edit:
    changes: tuple[tuple[Span, str], ...]
    """The first is where it is reported."""
    phrase: str
    """It follows "With": "`X` for `Y` here"."""
    title: str
    likelihood: float
    singletons: int = 0
    """How many more variables than before occur just once in their clause."""
    example: Expectation | None = None
    """For an edit to an example, what the example becomes."""

    @property
    def span(self) -> Span:
        return self.changes[0][0]

    @property
    def fix(self) -> Fix:
        return Fix(self.title, self.changes)


def _substitution(span: Span, new: str, likelihood: float, singletons: int = 0) -> Edit:
    phrase, title = f"`{new}` for `{span.text}` here", f"Change {span.text} to {new}"
    return Edit(((span, new),), phrase, title, likelihood, singletons)


class _Token(NamedTuple):
    path: TermPath
    value: Var | str | String
    span: Span

    @property
    def name(self) -> str:
        if isinstance(self.value, Var):
            return self.value.name
        return self.value.text if isinstance(self.value, String) else self.value


class Spellings:
    """How well each spelling is attested, in the grammar's files and in some examples."""

    def __init__(self, compilation: Compilation, examples: Iterable[Expectation]) -> None:
        program = compilation.program
        sources = dict.fromkeys((*program.sources, *(case.spans[0].source for case in examples)))
        self._counts = Counter(word for s in sources for word in words_in(s.text.casefold()))

    def count(self, name: str) -> int:
        return self._counts[name.casefold()]

    def is_better(self, name: str, rival: str) -> bool:
        """`sleeps` speaks for `sleep` too, but not against `sleeps`."""

        def support(stem: str, other: str) -> int:
            stem, other = stem.casefold(), other.casefold()
            return sum(n for w, n in self._counts.items() if w.startswith(stem) and w != other)

        return support(name, rival) > support(rival, name)


class ClauseEditor:
    """Proposes edits to the clauses that figure in one failing example."""

    def __init__(
        self, compilation: Compilation, spectrum: Spectrum, spellings: Spellings, failure: Outcome
    ) -> None:
        self._grammar = compilation.grammar
        self._normal = compilation.normal
        self._notation = compilation.program.notation
        self._spectrum = spectrum
        self._spellings = spellings
        self._failure = failure
        self._names = dict.fromkeys(words_in(failure.example.lf))
        sentence = (*failure.found.missing, "")[0]
        self._sentence = letters(sentence)
        self._words = dict.fromkeys(re.findall(r"\w+(?:['’-]\w+)*|\S", sentence))
        said = (*failure.found.sentences, "")[0].casefold().split()
        self._unsaid = [word for word in self._words if word.casefold() not in said]
        lengths = [len(letters(sentence)) for sentence in failure.found.sentences]
        self._lacks_words = min(lengths, default=inf) < len(self._sentence)
        self._near_names = cache(self._find_near_names)

    def edits(self, clause: Clause) -> Iterator[Edit]:
        tokens = list(islice(_tokens(clause), _MOST_TOKENS))
        occurrences = [token for token in tokens if type(token.value) is Var]
        counts = Counter(token.value for token in occurrences if not token.name.startswith("_"))
        singletons = [token for token in occurrences if counts[token.value] == 1]
        literals = [
            literal
            for rule in self._grammar.translate(clause).rules
            for literal in (rule.head, *rule.body)
        ]
        for edit in (
            *self._other_variables(occurrences, singletons),
            *_swaps(clause, occurrences),
            *self._other_names(tokens, singletons, literals),
            *self._other_values(tokens, literals),
            *self._insertions(clause, occurrences, singletons),
        ):
            # Whatever broke a clause that has singletons probably made them.
            is_beside_the_point = singletons and edit.singletons >= 0
            yield replace(edit, likelihood=edit.likelihood / 4) if is_beside_the_point else edit

    def _other_variables(
        self, occurrences: Sequence[_Token], singletons: Sequence[_Token]
    ) -> Iterator[Edit]:
        counts = Counter(token.span.text for token in occurrences)
        lone = {token.span.text for token in singletons}
        named = [text for text in counts if not text.startswith("_")]
        for token in occurrences:
            old = token.span.text
            for new in (text for text in named if text != old):
                change = (old in named and counts[old] == 2) - (old in lone) - (new in lone)
                if change > 0:
                    continue
                likelihood = POSSIBLE if change == 0 else PLAUSIBLE
                likelihood = LIKELY if change < 0 and len(lone) + change == 0 else likelihood
                # Of two names that are to become one, the rarer in the file is the mistyped one.
                is_rarer = self._currency(old) < self._currency(new)
                yield _substitution(token.span, new, likelihood * (1 + is_rarer / 10), change)

    def _currency(self, variable: str) -> tuple[int, int]:
        return self._spellings.count(variable.lstrip("?")), -len(variable)

    def _other_names(
        self, tokens: Sequence[_Token], singletons: Sequence[_Token], literals: Sequence[Literal]
    ) -> Iterator[Edit]:
        """A near name, or one that the example has and the grammar lacks."""
        terminals = {literal.path for literal in literals if literal.kind in TERMINALS}
        called = {literal.path for literal in literals if literal.is_call}
        unknown = [name for name in self._names if name not in self._spectrum.constants]
        for token in tokens:
            old, is_word = token.name, token.path in terminals
            if type(token.value) is Var:
                known = (*self._names, *self._words, *self._spectrum.constants)
                meant = (name for name in known if name.casefold() == old.casefold())
                for new in islice(meant, token in singletons):
                    yield _substitution(token.span, self._notation.write(new), LIKELY, -1)
                continue
            likelihoods: dict[str, float] = {}
            if is_word and self._sentence and letters(old) not in self._sentence:
                likelihoods |= dict.fromkeys(self._unsaid, POSSIBLE)
            elif self._sentence and old not in self._names and not is_word:
                is_meaning = token.path not in called and token.path[:1] == (1,)
                likelihoods |= dict.fromkeys(unknown if is_meaning else (), UNLIKELY)
            for new in self._near_names(old):
                is_better = self._spellings.is_better(new, old)
                is_wanted = new in self._words and old not in self._words
                is_wanted |= new in self._names and old not in self._names
                likelihoods.pop(new, None)
                # An example's name that is rarer than the grammar's is the example's own slip.
                if new not in unknown or not self._spellings.is_better(old, new):
                    is_lone = self._spellings.count(old) == 1 and is_better
                    likelihoods[new] = LIKELY if is_wanted or is_lone else UNLIKELY
            for new, likelihood in likelihoods.items():
                yield _substitution(token.span, self._respelt(token, new), likelihood)

    def _find_near_names(self, name: str) -> list[str]:
        in_example = near_names(name, (*self._names, *self._words))
        in_grammar = near_names(name, self._spectrum.constants)
        return [
            *dict.fromkeys((*islice(in_example, _NEAR_NAMES), *islice(in_grammar, _NEAR_NAMES)))
        ]

    def _other_values(
        self, tokens: Sequence[_Token], literals: Sequence[Literal]
    ) -> Iterator[Edit]:
        """Another of the feature values that stand where this one does."""
        calls = [literal.path for literal in literals if literal.is_call]
        for token in tokens:
            if any(token.path[: len(path)] == path != token.path for path in calls):
                rivals = (rival for one in self._paradigms if token.value in one for rival in one)
                for new in dict.fromkeys(rivals):
                    if new != token.value:
                        yield _substitution(token.span, self._respelt(token, new), PLAUSIBLE / 2)

    @Lazy
    def _paradigms(self) -> list[dict[str, None]]:
        """For each place in a nonterminal outside its meaning, the atoms that are written there."""
        found: dict[Position, dict[str, None]] = {}
        for rule in self._normal.definitions.rules.values():
            for literal in (part for part in (rule.head, *rule.body) if part.is_call):
                for steps, value in sites(literal.term):
                    position = Position(literal.predicate, steps)
                    if type(value) is str and not self._normal.flow.is_within_meaning(position):
                        found.setdefault(position, {})[value] = None
        return list(found.values())

    def _respelt(self, token: _Token, new: str) -> str:
        quote = token.span.text[0]
        if quote in "'\"" and quote not in new and "\\" not in new:
            return f"{quote}{new}{quote}"
        return self._notation.write(new, is_argument=True)

    def _insertions(
        self, clause: Clause, occurrences: Sequence[_Token], singletons: Sequence[_Token]
    ) -> Iterator[Edit]:
        """A constituent that takes up the clause's singletons, or a word that was not said."""
        notation, spans = self._notation, _constituents(clause)
        names = {token.value: token.name for token in occurrences if type(token.value) is Var}
        lone = [token.value for token in singletons]
        new = {notation.write_words([word]): POSSIBLE for word in self._unsaid[:_NEAR_NAMES]}
        words = set(new)
        calls = (
            (likelihood * fit, pattern, given)
            for pattern, likelihood in (self._call_patterns if spans else ())
            for given, fit in _fillings(pattern, clause, lone, names)
        )
        for likelihood, pattern, given in nlargest(_MOST_CALLS, calls, key=itemgetter(0)):
            call = rename(pattern, given)
            text = notation.write_category(call, dict.fromkeys(variables(call), "_") | names)
            new.setdefault(text, likelihood)
        for text, likelihood in new.items():
            change = 0 if text in words else -len(lone)
            # A rule that lacks a constituent mostly still applies, and says too little.
            likelihood /= 1 if self._lacks_words else 5
            for span, side in [
                *((span, "after") for span in spans),
                *((s, "before") for s in spans[:1]),
            ]:
                is_last = span is spans[-1] and side == "after"
                parts = [span.text, text] if side == "after" else [text, span.text]
                yield Edit(
                    ((span, notation.write_body(parts)),),
                    f"`{text}` added {side} this",
                    f"Add {text} {side} {' '.join(span.text.split())}",
                    likelihood if is_last else likelihood / 3,
                    change,
                )

    @Lazy
    def _call_patterns(self) -> list[tuple[Term, float]]:
        """How the nonterminals that could say some of the example are called, or might be."""
        usable = self._spectrum.usable(self._failure)
        written = self._spectrum.rules
        calls = [part for rule, _ in written for part in rule.body if part.kind is Kind.NONTERMINAL]
        uses = Counter(variant_key(call.term) for call in calls)
        patterns = [(c.predicate, c.term, uses[variant_key(c.term)] ** 0.25) for c in calls]
        for predicate, rules in usable.items():
            if predicate.is_nonterminal:
                heads = (rule.head.term for rule, _ in rules)
                patterns += [(predicate, t, 0.7) for head in heads for t in _generalised(head)]
        called = {call.predicate for call in calls}
        found: dict[object, tuple[Term, float]] = {}
        for predicate, term, weight in patterns:
            if predicate in usable and not is_internal(predicate):
                # A nonterminal that nothing calls may have lost its one call.
                is_called = predicate in called or predicate in self._normal.reached
                likelihood = PLAUSIBLE * 2 if is_called else LIKELY
                names = tuple(variable.name for variable in variables(term))
                found.setdefault((variant_key(term), names), (term, likelihood * weight))
        return list(found.values())


def respellings(outcome: Outcome, constants: Iterable[str], spellings: Spellings) -> Iterator[Edit]:
    """Edits to an example: of the name at fault in it, or of a word that occurs nowhere else."""
    example, found = outcome.example, outcome.found
    if found.lf is not None and found.cause is not None:
        at_fault = subterm_at(found.lf, found.cause.path) or found.lf
        old = str(functor(at_fault)[0])
        for new in islice(near_names(old, constants), _NEAR_NAMES):
            spans = _occurrences(old, example.spans[0])
            if spans and new.isidentifier() and not spellings.is_better(old, new):
                lf = re.sub(rf"\b{re.escape(old)}\b", new, example.lf)
                yield replace(
                    _substitution(spans[0], new, LIKELY * 2),
                    changes=tuple((span, new) for span in spans[: words_in(example.lf).count(old)]),
                    example=replace(example, lf=lf),
                )
    said = [word for sentence in found.sentences for word in words_in(sentence)]
    for sentence in found.missing:
        for old in (word for word in words_in(sentence) if spellings.count(word) == 1):
            for new in islice(near_names(old, said), 1):
                respelt = re.sub(rf"\b{old}\b", new, sentence)
                sentences = tuple(respelt if s == sentence else s for s in example.sentences)
                pinned = respelt if example.pinned == sentence else example.pinned
                # A longer form of the same stem is more often what the grammar should have said.
                likelihood = UNLIKELY if old.startswith(new) else LIKELY * 2
                for span in _occurrences(old, example.span_of(sentence)):
                    edit = _substitution(span, new, likelihood)
                    yield replace(
                        edit, example=replace(example, sentences=sentences, pinned=pinned)
                    )


def _occurrences(word: str, within: Span) -> list[Span]:
    matches = re.finditer(rf"\b{re.escape(word)}\b", within.text)
    return [Span(within.source, within.start + m.start(), within.start + m.end()) for m in matches]


def _tokens(clause: Clause) -> Iterator[_Token]:
    """The variables, names and words that are written out, in the order of the term."""
    for path, part in positions(clause.term, _DEPTH):
        value = functor(part)[0]
        if path and type(value) in (Var, str, String):
            token = _Token(path, value, clause.name_span_at(path))
            is_constant = type(value) is not Var and value in clause.constants
            if (is_constant or type(part) is Var) and token.span.text.strip("?'\"") == token.name:
                yield token


def _swaps(clause: Clause, occurrences: Sequence[_Token]) -> Iterator[Edit]:
    """Of neighbouring variables, of neighbouring arguments, and of neighbouring constituents."""
    pairs = {
        (one.span, other.span): PLAUSIBLE * 1.5 if _are_adjacent(one.span, other.span) else UNLIKELY
        for one, other in pairwise(sorted(occurrences, key=lambda token: token.span.start))
    }
    for path, part in islice(positions(clause.term, _DEPTH), _MOST_TOKENS):
        if functor(part)[0] in clause.constants:
            spans = [clause.span_at((*path, place + 1)) for place in range(len(arguments(part)))]
            pairs = dict.fromkeys(pairwise(spans), POSSIBLE) | pairs
    pairs = dict.fromkeys(pairwise(_constituents(clause)), POSSIBLE) | pairs
    for (one, other), likelihood in pairs.items():
        if one.end <= other.start and one.text != other.text:
            whole = Span(one.source, one.start, other.end)
            between = one.source.text[one.end : other.start]
            names = f"{quoted(one)} and {quoted(other)}"
            change = whole, other.text + between + one.text
            title = f"Swap {names}".replace("`", "")
            yield Edit((change,), f"{names} swapped here", title, likelihood)


def _are_adjacent(one: Span, other: Span) -> bool:
    return len(one.source.text[one.end : other.start].strip()) == 1


def _constituents(clause: Clause) -> list[Span]:
    """The conjuncts of a grammar rule's body."""
    head = head_of(clause.term)
    if not head or not head[0].is_nonterminal:
        return []
    paths: list[TermPath] = []
    path: TermPath = (2,)
    while functor(subterm_at(clause.term, path) or "") == (",", 2):
        paths.append((*path, 1))
        path = (*path, 2)
    return [clause.span_at(conjunct) for conjunct in (*paths, path)]


def _generalised(head: Term) -> Iterator[Term]:
    """The calls that a head suggests: each argument is left open, or kept as a feature."""

    def forms(argument: Term) -> list[Term]:
        match argument:
            case ("^", Var() as given, body):
                return [Var(), *(("^", given, form) for form in forms(body)[:2])]
        return [argument] if type(argument) is Var else [Var(), argument]

    for parts in islice(product(*map(forms, arguments(head))), _MOST_SLOTS * 2):
        yield (functor(head)[0], *parts) if parts else head


def _fillings(
    pattern: Term, clause: Clause, lone: Sequence[Term], names: Mapping[Var, str]
) -> Iterator[tuple[dict[Var, Term], float]]:
    """Values for a pattern's slots: all singletons, and perhaps one more variable of the clause.

    Each comes with a factor for how well it fits: authors tend to give a slot the same name.
    """
    slots = variables(pattern)
    shared = [variable for variable in names if variable not in lone and names[variable] != "_"]
    fillings: list[tuple[Sequence[Term], float]] = [(lone, 1 if lone else 0.05)]
    fillings += [((*lone, variable), 0.5 if lone else 0.05) for variable in shared]
    if not lone:
        del fillings[_NEAR_NAMES:]
    if len(lone) > 1:
        # As `items([B | Rest])` does, it may take a part of the head that holds them all.
        inside = (part for path, part in positions(clause.term, _DEPTH) if len(path) > 1)
        parts = [part for part in inside if set(variables(part)) == set(lone)]
        fillings += [([part], 0.7) for part in parts[-1:]]
    for values, fit in fillings if len(slots) <= _MOST_SLOTS else ():
        for chosen in permutations(slots, len(values)):
            given = dict(zip(chosen, values, strict=True))
            alike = sum(slot.name == getattr(value, "name", None) for slot, value in given.items())
            unfilled = sum(slot.name != "_" for slot in slots if slot not in given)
            yield given, fit * 1.5**alike * 0.6**unfilled
