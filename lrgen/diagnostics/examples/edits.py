"""The one-token edits that might repair a clause, each with a prior likelihood.

They are made from a clause's term and its spans, and spelt by its notation.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, islice, pairwise, product
from math import inf
from typing import NamedTuple

from lrgen.compiler.normal_form.positions import Position, sites
from lrgen.compiler.normal_form.word_arguments import WordArguments
from lrgen.diagnostics.examples.comparison import Expectation, Outcome, letters, words_in
from lrgen.diagnostics.examples.conventions import Conventions
from lrgen.diagnostics.examples.suspects import Spectrum, singletons_in
from lrgen.diagnostics.places import quoted
from lrgen.engine.rules import TERMINALS, Literal
from lrgen.grammar.translation import head_of
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Fix
from lrgen.support.lazy import Lazy
from lrgen.support.source import Span
from lrgen.support.spelling import near_names, slip_for
from lrgen.syntax import Clause
from lrgen.terms import (
    String,
    TermPath,
    Var,
    arguments,
    functor,
    positions,
    subterm_at,
    variables,
)

_DEPTH = 30
NEAR_NAMES = 3
_MOST_TOKENS = 200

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
    is_of_variables: bool = False
    """Whether it changes what a rule's constituents share."""

    @property
    def span(self) -> Span:
        return self.changes[0][0]

    @property
    def fix(self) -> Fix:
        return Fix(self.title, self.changes)

    def is_converse_of(self, other: "Edit") -> bool:
        """Whether it writes what the other replaces, in place of what the other writes."""
        return (self.span.text, self.changes[0][1]) == (other.changes[0][1], other.span.text)


def substitution(span: Span, new: str, likelihood: float, singletons: int = 0) -> Edit:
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
        self._names = spectrum.names(failure)
        sentence = (*failure.found.missing, "")[0]
        self._sentence = letters(sentence)
        self._words = dict.fromkeys(re.findall(r"\w+(?:['’-]\w+)*|\S", sentence))
        said = (*failure.found.sentences, "")[0].casefold().split()
        self._unsaid = [word for word in self._words if word.casefold() not in said]
        self._said = letters(" ".join(failure.found.sentences))
        self._word_arguments = WordArguments(self._normal.definitions.rules.values())
        lengths = [len(letters(sentence)) for sentence in failure.found.sentences]
        self._lacks_words = min(lengths, default=inf) < len(self._sentence)
        rules, usable = [rule for rule, _ in spectrum.rules], spectrum.usable(failure)
        self._conventions = Conventions(rules, spectrum.naming, usable, self._normal.reached)
        self._defined = {predicate.name for predicate in self._grammar.defined}
        self._near_names = cache(self._find_near_names)

    def edits(self, clause: Clause) -> Iterator[Edit]:
        tokens = list(islice(_tokens(clause), _MOST_TOKENS))
        occurrences = [token for token in tokens if type(token.value) is Var]
        rules = self._grammar.translate(clause).rules
        lone = singletons_in(clause, rules)
        singletons = [token for token in occurrences if token.name in lone]
        literals = [literal for rule in rules for literal in (rule.head, *rule.body)]
        for edit in (
            *self._other_variables(occurrences, singletons, literals),
            *self._variables_for_atoms(clause, tokens, singletons, literals),
            *self._swaps(clause, occurrences, literals),
            *self._other_names(tokens, singletons, literals),
            *self._other_values(tokens, literals),
            *_other_signs(clause),
            *_removals(clause),
            *self._insertions(clause, occurrences, singletons),
        ):
            # Whatever broke a clause that has singletons probably made them.
            is_beside_the_point = singletons and edit.singletons >= 0
            yield replace(edit, likelihood=edit.likelihood / 4) if is_beside_the_point else edit

    def _other_variables(
        self,
        occurrences: Sequence[_Token],
        singletons: Sequence[_Token],
        literals: Sequence[Literal],
    ) -> Iterator[Edit]:
        counts = Counter(token.span.text for token in occurrences)
        lone = {token.span.text for token in singletons}
        named = [text for text in counts if not text.startswith("_")]
        terminals, _ = _paths(literals)
        says_a_wrong_word = self._said and self._unsaid
        for token in occurrences:
            old = token.span.text
            beside = [
                near.span.text for near in occurrences if _share_a_literal(token, near, literals)
            ]
            for new in (text for text in named if text != old):
                change = (old in named and counts[old] == 2) - (old in lone) - (new in lone)
                if change > 0:
                    continue
                likelihood = POSSIBLE if change == 0 else PLAUSIBLE
                likelihood = LIKELY if change < 0 and len(lone) + change == 0 else likelihood
                # A head or a call seldom has one variable twice.
                likelihood *= (
                    0.3 if new in beside else 5 if beside.count(old) > 1 and not change else 1
                )
                likelihood *= 5 if says_a_wrong_word and token.path in terminals else 1
                likelihood *= 1.3 ** self._gain(token, new, literals)
                # Of two names that are to become one, the rarer in the file is the mistyped one.
                is_rarer = self._currency(old) < self._currency(new)
                edit = substitution(token.span, new, likelihood * (1 + is_rarer / 10), change)
                yield replace(edit, is_of_variables=True)

    def _variables_for_atoms(
        self,
        clause: Clause,
        tokens: Sequence[_Token],
        singletons: Sequence[_Token],
        literals: Sequence[Literal],
    ) -> Iterator[Edit]:
        """For its own name in lower case, or a singleton for a feature's value."""
        names = {token.span.text: token.name for token in tokens if type(token.value) is Var}
        lone = {token.span.text for token in singletons}
        _, named = _paths(literals)
        for token in tokens:
            if type(subterm_at(clause.term, token.path)) is not str or token.path in named:
                continue
            for new, name in names.items():
                if name.lstrip("?").casefold() == token.name.casefold():
                    likelihood = LIKELY if new in lone else PLAUSIBLE
                elif new in lone and any(token.value in values for values in self._paradigms):
                    likelihood = POSSIBLE * 1.3 ** self._gain(token, name, literals)
                else:
                    continue
                edit = substitution(token.span, new, likelihood, -(new in lone))
                yield replace(edit, is_of_variables=True)

    def _currency(self, variable: str) -> tuple[int, int]:
        return self._spellings.count(variable.lstrip("?")), -len(variable)

    def _swaps(
        self, clause: Clause, occurrences: Sequence[_Token], literals: Sequence[Literal]
    ) -> Iterator[Edit]:
        """Of two constituents, two arguments or two variables that are neighbours."""
        pairs = dict.fromkeys(pairwise(_constituents(clause)), POSSIBLE)
        for path, part in islice(positions(clause.term, _DEPTH), _MOST_TOKENS):
            if functor(part)[0] in clause.constants:
                places = range(1, len(arguments(part)) + 1)
                spans = (clause.span_at((*path, place)) for place in places)
                pairs |= dict.fromkeys(pairwise(spans), POSSIBLE)
        for left, right in pairwise(sorted(occurrences, key=lambda token: token.span.start)):
            # `?f(?x)` and `X^Y` count too.
            is_adjacent = len(clause.source.text[left.span.end : right.span.start].strip()) == 1
            gain = self._gain(left, right.name, literals) + self._gain(right, left.name, literals)
            pairs[left.span, right.span] = (
                PLAUSIBLE * 1.5 if is_adjacent else UNLIKELY
            ) * 1.3**gain
        variable_spans = {token.span for token in occurrences}
        for (one, other), likelihood in pairs.items():
            if one.end <= other.start and one.text != other.text:
                whole = Span(one.source, one.start, other.end)
                change = whole, other.text + one.source.text[one.end : other.start] + one.text
                names = f"{quoted(one)} and {quoted(other)}"
                phrase, title = f"{names} swapped here", f"Swap {names}".replace("`", "")
                is_of_variables = variable_spans.issuperset((one, other))
                yield Edit((change,), phrase, title, likelihood, is_of_variables=is_of_variables)

    def _gain(self, token: _Token, new: str, literals: Sequence[Literal]) -> int:
        for literal in literals:
            if literal.is_call and token.path[: len(literal.path)] == literal.path:
                place = literal.predicate, token.path[len(literal.path) :]
                return self._spectrum.naming.gain(place, token.name, new)
        return 0

    def _other_names(
        self, tokens: Sequence[_Token], singletons: Sequence[_Token], literals: Sequence[Literal]
    ) -> Iterator[Edit]:
        """A near name, or one that the example has and the grammar lacks."""
        terminals, named = _paths(literals)
        word_arguments = {
            (*literal.path, place + 1)
            for literal in literals
            for place in range(literal.predicate.arity if literal.is_call else 0)
            if (literal.predicate, place) in self._word_arguments.places
        }
        unknown = [name for name in self._names if name not in self._spectrum.constants]
        for token in tokens:
            old, is_word = token.name, token.path in terminals
            if type(token.value) is Var:
                known = (*self._names, *self._words, *chain(*self._paradigms))
                meant = (name for name in known if name.casefold() == old.casefold())
                for new in islice(meant, token in singletons and len(old) > 1):
                    yield substitution(token.span, self._notation.write(new), LIKELY, -1)
                continue
            likelihoods: dict[str, float] = {}
            if is_word and self._sentence and letters(old) not in self._sentence:
                likelihoods |= dict.fromkeys(self._unsaid, POSSIBLE)
            elif self._sentence and old not in self._names and not is_word:
                is_meaning = token.path not in named and token.path[:1] == (1,)
                likelihoods |= dict.fromkeys(unknown if is_meaning else (), UNLIKELY)
            for new in self._near_names(old):
                if token.path in named and new not in self._defined:
                    continue
                likelihoods.pop(new, None)
                # An example's name that is rarer than the grammar's is the example's own slip.
                if new not in unknown or not self._spellings.is_better(old, new):
                    is_word_argument = token.path in word_arguments
                    likelihoods[new] = self._as_respelling(old, new, is_word, is_word_argument)
            for new, likelihood in likelihoods.items():
                yield substitution(token.span, self._respelt(token, new), likelihood)

    def _as_respelling(self, old: str, new: str, is_word: bool, is_word_argument: bool) -> float:
        """The likelihood that `old` is a slip for `new`."""
        is_meant = new in self._names and old not in self._names and not is_word
        is_wanted = is_meant or (new in self._words and old not in self._words)
        if new.casefold() == old.casefold():
            is_wanted &= old not in self._names and old not in self._words
        if self._spellings.count(old) == 1:
            if is_wanted and new not in self._spectrum.constants:
                return LIKELY
            # Most inflected forms are rare, and near another. They matter only where they are said.
            is_harmless = (is_word or is_word_argument) and letters(old) not in self._said
            if slip_for(old, [new]) and (is_meant or not is_harmless):
                if self._spellings.is_better(new, old):
                    return LIKELY
                if not is_wanted and not self._spellings.is_better(old, new):
                    return PLAUSIBLE
        return POSSIBLE if is_wanted else UNLIKELY

    def _find_near_names(self, name: str) -> list[str]:
        in_example = near_names(name, (*self._names, *self._words))
        in_grammar = near_names(name, self._spectrum.constants)
        return [*dict.fromkeys((*islice(in_example, NEAR_NAMES), *islice(in_grammar, NEAR_NAMES)))]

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
                        yield substitution(token.span, self._respelt(token, new), PLAUSIBLE / 2)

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
        lone = [variable for variable in names if any(t.value is variable for t in singletons)]
        shared = [variable for variable in names if variable not in lone and names[variable] != "_"]
        new = {notation.write_words([word]): POSSIBLE for word in self._unsaid[:NEAR_NAMES]}
        words = set(new)
        head = subterm_at(clause.term, (1,)) or ""
        for call, fit in self._conventions.missing_calls(head, lone, shared) if spans else ():
            text = notation.write_category(call, dict.fromkeys(variables(call), "_") | names)
            new.setdefault(text, LIKELY * 1.5 * fit)
        for text, likelihood in new.items():
            change = 0 if text in words else -len(lone)
            # A rule that lacks a constituent mostly still applies, and says too little.
            likelihood /= 1 if self._lacks_words else 3
            for side, span in (*product(["after"], spans), *product(["before"], spans[:1])):
                is_last = span is spans[-1] and side == "after"
                parts = [span.text, text] if side == "after" else [text, span.text]
                yield Edit(
                    ((span, notation.write_body(parts)),),
                    f"`{text}` added {side} this",
                    f"Add {text} {side} {' '.join(span.text.split())}",
                    likelihood if is_last else likelihood / 3,
                    change,
                    is_of_variables=change < 0,
                )


def _tokens(clause: Clause) -> Iterator[_Token]:
    """The variables, names and words that are written out, in the order of the term."""
    for path, part in positions(clause.term, _DEPTH):
        value = functor(part)[0]
        if path and type(value) in (Var, str, String):
            token = _Token(path, value, clause.name_span_at(path))
            is_constant = type(value) is not Var and value in clause.constants
            if (is_constant or type(part) is Var) and token.span.text.strip("'\"") == token.name:
                yield token


def _paths(literals: Sequence[Literal]) -> tuple[set[TermPath], set[TermPath]]:
    """Where a clause's terminals stand, and where its head, calls and goals do."""
    terminals = {literal.path for literal in literals if literal.kind in TERMINALS}
    return terminals, {literal.path for literal in literals if literal.kind not in TERMINALS}


def _other_signs(clause: Clause) -> Iterator[Edit]:
    """`-FIN` for `+FIN`, in a notation that writes a feature's truth so."""
    for path, part in islice(positions(clause.term, _DEPTH), _MOST_TOKENS):
        if type(part) is str and re.fullmatch(r"[+-]\w+", (span := clause.span_at(path)).text):
            yield substitution(span, "+-"[span.text[0] == "+"] + span.text[1:], PLAUSIBLE / 2)


def _removals(clause: Clause) -> Iterator[Edit]:
    """Of a constituent that is written twice in a row."""
    for one, other in pairwise(_constituents(clause)):
        has_comment = clause.source.text[one.end : other.start].strip() not in ("", ",")
        if one.text == other.text and not has_comment:
            change = Span(one.source, one.start, other.end), one.text
            title = f"Remove the second {quoted(one)}".replace("`", "")
            yield Edit((change,), f"{quoted(one)} only once here", title, LIKELY)


def _share_a_literal(one: _Token, other: _Token, literals: Sequence[Literal]) -> bool:
    paths = (literal.path for literal in literals if literal.path)
    return any(one.path[: len(path)] == path == other.path[: len(path)] for path in paths)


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
    return [_with_brackets(clause.span_at(conjunct)) for conjunct in (*paths, path)]


def _with_brackets(span: Span) -> Span:
    text = span.source.text
    before = re.search(r"\(\s*\Z", text[max(span.start - _MOST_TOKENS, 0) : span.start])
    after = re.compile(r"\s*\)").match(text, span.end)
    return Span(span.source, span.start - len(before[0]), after.end()) if before and after else span
