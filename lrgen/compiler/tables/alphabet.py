"""The symbols that tables tell apart: functors that rules name, and lexical classes."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from lrgen.compiler.inversion.model import ANY_TERM, Label
from lrgen.engine.definitions import Lexicon
from lrgen.terms import Compound, Float, QuotedNil, Rational, String, Term, Var

OTHER = 0
"""The symbol of every term that has no other."""

SORTS: Mapping[str, Term] = {
    "atom": "a",
    "integer": 0,
    "float": Float(0),
    "string": String(""),
    "rational": Rational(1, 2),
}
"""With a sample of each. Where rules test types, unknown constants get a symbol for their sort."""

OTHER_ROW = (OTHER,)


class Rows:
    """For one arity, each name's symbol followed by its words."""

    __slots__ = ("by_name", "otherwise")

    def __init__(self) -> None:
        self.by_name: dict[Term, Compound] = {}
        self.otherwise: Compound = OTHER_ROW


class Alphabet:
    def __init__(self, labels: Iterable[Label], lexicon: Lexicon) -> None:
        self.symbols: Sequence[Label] = list(dict.fromkeys((ANY_TERM, *labels)))
        self.lexicon = lexicon

    def labels_matching(self, symbol: int) -> list[Label]:
        """The labels of the rules that apply to a symbol, apart from `ANY_TERM`."""
        name, lexical_class, arity, _ = self.symbols[symbol]
        if name is not None:
            lexical_class = self.lexicon.class_of(name)
        labels = self.symbols[symbol], Label(None, lexical_class, arity), Label(None, None, arity)
        return [label for label in dict.fromkeys(labels) if label != ANY_TERM]

    def general_term(self, symbol: int) -> Term:
        """The most general term with a symbol. A class is named by its first member."""
        name, lexical_class, arity, _ = self.symbols[symbol]
        if lexical_class is not None:
            name = self.lexicon.representative(lexical_class)
        name = Var() if name is None else name
        return (name, *(Var() for _ in range(arity))) if arity else name

    def row(self, term: Term) -> Compound:
        if type(term) is not tuple:
            return self.rows[0].by_name.get(term) or self.sort_rows[type(term)]
        rows = self.rows.get(len(term) - 1) if len(term) > 1 else None
        return rows.by_name.get(term[0], rows.otherwise) if rows else OTHER_ROW

    @cached_property
    def sort_rows(self) -> dict[type, Compound]:
        """For the constants that have no row of their own."""
        symbols = {label.sort: symbol for symbol, label in enumerate(self.symbols)}
        rows = {type(sample): (symbols.get(sort, OTHER),) for sort, sample in SORTS.items()}
        return {**rows, QuotedNil: rows[str]}

    @cached_property
    def rows(self) -> dict[int, Rows]:
        """By arity."""
        by_arity = {0: Rows()}
        named_last = sorted(enumerate(self.symbols), key=lambda pair: pair[1].name is not None)
        for symbol, (name, lexical_class, arity, sort) in named_last:
            if arity is None or sort is not None:
                continue
            rows = by_arity.setdefault(arity, Rows())
            if name is not None:
                rows.by_name[name] = (symbol, *rows.by_name.get(name, OTHER_ROW)[1:])
            elif lexical_class is not None:
                members = self.lexicon.classes[lexical_class].items()
                rows.by_name.update({name: (symbol, *words) for name, words in members})
            else:
                rows.otherwise = (symbol,)
        return by_arity
