"""The words that a grammar knows, and its rules by their first word."""

from collections.abc import Iterator, Sequence
from heapq import merge

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.compiler import spacing_of
from lrgen.compiler.tables.model import Spacing
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.generator.spelling import Spelling
from lrgen.parser.states import State
from lrgen.terms import NIL, Term, Var, arguments, is_ground, subterms
from lrgen.terms.writing import is_word_character


def first_token(text: str, start: int = 0) -> str:
    """A run of letters and digits, or one other character."""
    end = start
    while end < len(text) and is_word_character(text[end]):
        end += 1
    return text[start : max(end, start + 1)]


class Vocabulary:
    def __init__(self, normal: NormalForm) -> None:
        self.operators = normal.grammar.program.operators
        self.spelling = Spelling(spacing_of(normal), self.operators)
        self.spacing = self.spelling.spacing
        self.constants: dict[str, list[Term]] = {}
        """By their text, all that may be words: some are only features or meanings."""
        self.longest: dict[str, int] = {}
        """For a first token, the length of the longest constant that begins with it."""
        for constant in dict.fromkeys(_constants(normal)):
            if text := self.text_of(constant):
                self.constants.setdefault(text, []).append(constant)
                token = first_token(text)
                self.longest[token] = max(len(text), self.longest.get(token, 0))

        self.states: dict[int, State] = {}
        self._rules: dict[tuple[Predicate, str | None], list[int]] = {}
        for number, rule in normal.definitions.rules.items():
            if rule.head.kind is Kind.NONTERMINAL:
                state = self.states[number] = State.of(rule)
                opening = self._opening(state.symbols)
                self._rules.setdefault((rule.head.predicate, opening), []).append(number)

    def text_of(self, word: Term) -> str:
        text = self.spelling.word(word)
        return " ".join(text.split()) if self.spacing is Spacing.WORDS else text

    def rules_at(self, predicate: Predicate, text: str, position: int) -> Iterator[int]:
        """The rules, in order, that do not begin with some other word."""
        token = self._index_key(text, position)
        return merge(*(self._rules.get((predicate, each), ()) for each in (None, token)))

    def _opening(self, symbols: Sequence[Literal]) -> str | None:
        if not symbols or symbols[0].kind is Kind.NONTERMINAL or not is_ground(symbols[0].term):
            return None
        text = self.spelling.finish(self.spelling.spell(symbols[0].kind, symbols[0].term))
        return self._index_key(text.lstrip(), 0) if text.strip() else None

    def _index_key(self, text: str, position: int) -> str:
        while text[position : position + 1].isspace():
            position += 1
        if self.spacing is Spacing.WORDS:
            return first_token(text, position)
        return text[position : position + 1]


def _constants(normal: NormalForm) -> Iterator[Term]:
    for rule in normal.definitions.rules.values():
        for literal in (rule.head, *rule.body):
            if literal.kind in (Kind.ENTRY, Kind.UNSUPPORTED):
                continue
            is_terminal = literal.has_words and not literal.is_call
            for term in (literal.term,) if is_terminal else arguments(literal.term):
                leaves = (each for each in subterms(term) if type(each) not in (tuple, Var))
                yield from (each for each in leaves if each != NIL)
    for members in normal.lexicon.classes:
        for name, words in members.items():
            yield from (*words, name)
