"""Writes literals as a DCG author would."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from lrgen.grammar.rules import Kind, Literal
from lrgen.normal_form.lexicon import Lexicon
from lrgen.terms import Bindings, Compound, String, Term, Var, make_list, resolve, unify
from lrgen.terms.operators import Operators
from lrgen.terms.writing import distinct_names, write_term

_ARGUMENT_PRIORITY = 999


class Notation:
    """Writes the parts of one rule, with the same name for each variable throughout.

    A lexical class appears as one of its members: `member` for the first class, if given.
    """

    def __init__(
        self,
        literals: Sequence[Literal],
        operators: Operators,
        lexicon: Lexicon,
        member: Term | None = None,
    ) -> None:
        self._operators = operators
        self._members: Bindings = {}
        for entry in entries_among(literals):
            name = lexicon.representative(entry[0]) if member is None else member
            unify(entry, (entry[0], name, *lexicon.classes[entry[0]][name]), self._members)
            member = None
        written = tuple(each.term for each in literals if each.kind is not Kind.ENTRY)
        self._names = distinct_names(resolve(written, self._members))

    def term(self, term: Term) -> str:
        term = resolve(term, self._members)
        return write_term(term, self._operators, names=self._names, priority=_ARGUMENT_PRIORITY)

    def body(self, literals: Iterable[Literal], *, in_braces: bool = True) -> str:
        """Neighbouring words share a list, and neighbouring goals a pair of braces."""
        shown = (each for each in literals if each.kind is not Kind.ENTRY)
        runs = []
        for kind, run in groupby(shown, key=lambda each: each.kind if each.has_words else None):
            if kind is Kind.WORD:
                runs.append(self.term(make_list([each.term for each in run])))
            else:
                text = ", ".join(map(self._literal, run))
                runs.append(f"{{ {text} }}" if kind is None and in_braces else text)
        return ", ".join(runs) or "[]"

    def _literal(self, literal: Literal) -> str:
        term = resolve(literal.term, self._members)
        if literal.kind is Kind.UNSUPPORTED:
            return "unsupported"
        if literal.kind is Kind.NEGATION:
            return f"\\+ {self.term(term)}"
        if literal.kind is Kind.CHARACTERS and type(term) not in (String, Var):
            return self.term(make_list([term]))
        return self.term(term)


def entries_among(literals: Iterable[Literal]) -> list[Compound]:
    terms = (each.term for each in literals if each.kind is Kind.ENTRY)
    return [term for term in terms if type(term) is tuple]


def members_of(literals: Iterable[Literal], lexicon: Lexicon) -> Sequence[Term | None]:
    """The names that a rule stands for, or just None if it is no lexical class."""
    entries = entries_among(literals)
    return list(lexicon.classes[entries[0][0]]) if entries else [None]
