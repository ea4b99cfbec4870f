"""The symbols that tables tell apart: functors that rules name, and lexical classes."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from lrgen.inversion.model import ANY_TERM, Label
from lrgen.normal_form.lexicon import Lexicon
from lrgen.terms import Compound, Term

OTHER = 0
"""The symbol of every term that no rule expects."""

_OTHER_ROW = (OTHER,)


class Rows:
    """For one size of term, each name's symbol followed by its words."""

    __slots__ = ("by_name", "otherwise")

    def __init__(self) -> None:
        self.by_name: dict[Term, Compound] = {}
        self.otherwise: Compound = _OTHER_ROW


class Alphabet:
    def __init__(self, labels: Iterable[Label], lexicon: Lexicon) -> None:
        self.symbols: Sequence[Label] = list(dict.fromkeys((ANY_TERM, *labels)))
        self.lexicon = lexicon

    def labels_matching(self, symbol: int) -> list[Label]:
        """The labels of the rules that apply to a symbol, apart from `ANY_TERM`."""
        name, lexical_class, arity = self.symbols[symbol]
        if name is not None:
            lexical_class = self.lexicon.class_of(name)
        labels = self.symbols[symbol], Label(None, lexical_class, arity), Label(None, None, arity)
        return [each for each in dict.fromkeys(labels) if each != ANY_TERM]

    def row(self, term: Term) -> Compound:
        name, arity = (term[0], len(term) - 1 or -1) if type(term) is tuple else (term, 0)
        rows = self.rows.get(arity)
        return rows.by_name.get(name, rows.otherwise) if rows else _OTHER_ROW

    @cached_property
    def rows(self) -> dict[int, Rows]:
        """By arity."""
        by_arity: dict[int, Rows] = {}
        named_last = sorted(enumerate(self.symbols), key=lambda each: each[1].name is not None)
        for symbol, (name, lexical_class, arity) in named_last:
            if arity is None:
                continue
            rows = by_arity.setdefault(arity, Rows())
            if name is not None:
                rows.by_name[name] = (symbol, *rows.by_name.get(name, _OTHER_ROW)[1:])
            elif lexical_class is not None:
                members = self.lexicon.classes[lexical_class].items()
                rows.by_name.update({name: (symbol, *words) for name, words in members})
            else:
                rows.otherwise = (symbol,)
        return by_arity
