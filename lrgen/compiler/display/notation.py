"""Writes literals as the grammar's author would."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.definitions import Lexicon
from lrgen.engine.procedural import goal_of
from lrgen.engine.prolog.dcg import with_arguments
from lrgen.engine.rules import Kind, Literal
from lrgen.grammar.simple_parts import CALL, is_callable
from lrgen.terms import (
    Bindings,
    Compound,
    String,
    Term,
    Var,
    arguments,
    functor,
    make_list,
    rename,
    resolve,
    unify,
)
from lrgen.terms.writing import distinct_names

_AUXILIARY = re.compile(r"\$[a-z]+\d+@")
_MAX_NESTING = 5


class RuleWriter:
    """Writes the parts of one rule, with the same name for each variable throughout.

    A lexical class appears as one of its members: `member` for the first class, if given.
    """

    def __init__(
        self, literals: Sequence[Literal], normal: NormalForm, member: Term | None = None
    ) -> None:
        lexicon = normal.lexicon
        self._definitions = normal.definitions
        self.notation = normal.grammar.program.notation
        self._nesting = 0
        self._members: Bindings = {}
        for entry in entries_among(literals):
            name = lexicon.representative(entry[0]) if member is None else member
            unify(entry, (entry[0], name, *lexicon.classes[entry[0]][name]), self._members)
            member = None
        written = tuple(literal.term for literal in literals if literal.kind is not Kind.ENTRY)
        self._names = distinct_names(resolve(written, self._members))

    def term(self, term: Term) -> str:
        term = as_written(resolve(term, self._members))
        return self.notation.write(term, self._names, is_argument=True)

    def call(self, term: Term) -> str:
        return self.notation.write_category(as_written(resolve(term, self._members)), self._names)

    def body(self, literals: Iterable[Literal], *, in_braces: bool = True) -> str:
        """Neighbouring words share a list, and neighbouring goals a pair of braces."""
        shown = (literal for literal in literals if literal.kind is not Kind.ENTRY)
        runs = []
        for kind, run in groupby(
            shown, key=lambda literal: literal.kind if literal.has_words else None
        ):
            if kind is Kind.WORD:
                words = [resolve(word.term, self._members) for word in run]
                runs.append(self.notation.write_words(words, self._names))
            else:
                text = self.notation.write_body(list(map(self._literal, run)))
                runs.append(f"{{ {text} }}" if kind is None and in_braces else text)
        return self.notation.write_body(runs)

    def _literal(self, literal: Literal) -> str:
        term = resolve(literal.term, self._members)
        if literal.kind is Kind.UNSUPPORTED:
            return "unsupported"
        if literal.kind is Kind.NEGATION:
            return f"\\+ {self._alternatives(literal.with_term(term))}"
        if is_auxiliary(literal):
            return self._alternatives(literal.with_term(term))
        if literal.kind is Kind.CHARACTERS and type(term) not in (String, Var):
            return self.term(make_list([term]))
        if literal.kind is Kind.BUILTIN and functor(term) == ("is", 2):
            return " is ".join(map(self.term, arguments(term)))
        return self.call(term) if literal.is_call else self.term(term)

    def _alternatives(self, call: Literal) -> str:
        """Puts back the negated goal or the disjunction that an auxiliary predicate stands for."""
        if self._nesting == _MAX_NESTING:
            return "(...)"
        bodies = []
        for rule in self._definitions.of(call.predicate):
            fresh: dict[Var, Term] = {}
            given: Bindings = {}
            if unify(call.term, rename(rule.head.term, fresh), given):
                terms = (resolve(rename(literal.term, fresh), given) for literal in rule.body)
                bodies.append(list(map(Literal.with_term, rule.body, terms)))
        self._nesting += 1
        text = " ; ".join(self.body(body, in_braces=call.has_words) for body in bodies) or "fail"
        self._nesting -= 1
        return text if sum(map(len, bodies)) == 1 == len(bodies) else f"( {text} )"


def is_auxiliary(literal: Literal) -> bool:
    return literal.is_call and _AUXILIARY.match(literal.predicate.name) is not None


def as_written(term: Term) -> Term:
    """A call under the name that its author would know it by."""
    name, arity = functor(term := goal_of(term))
    if name == CALL and arity:
        closure, *extra = arguments(term)
        is_known = is_callable(closure)
        return with_arguments(closure, tuple(extra)) if is_known else ("call", closure, *extra)
    if type(name) is str and name.endswith("$so_far"):
        return with_arguments(name.replace("$", "_"), arguments(term))
    return term


def entries_among(literals: Iterable[Literal]) -> list[Compound]:
    terms = (literal.term for literal in literals if literal.kind is Kind.ENTRY)
    return [term for term in terms if type(term) is tuple]


def members_of(literals: Iterable[Literal], lexicon: Lexicon) -> Sequence[Term | None]:
    """The names that a rule stands for, or just None if it is no lexical class."""
    entries = entries_among(literals)
    return list(lexicon.classes[entries[0][0]]) if entries else [None]
