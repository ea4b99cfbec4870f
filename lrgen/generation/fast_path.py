"""The cache as Python functions, which give a first sentence by a look-up and a template a node.

Nothing is decided here. Whatever the cache does not hold raises LookupError, and the general walk
then does the work and fills the cache. A result is a profile, its slots, and each answer's first
strings. The code is assembled from numbers and fixed names alone: users' words go in as data.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from itertools import groupby
from typing import Any

from lrgen.generation.cache import Branch, Cache, Decision, Step
from lrgen.generation.forest import FIRST_ARGUMENT, Plan, Profile, Said, Spelt, Template
from lrgen.generation.probes import Ask, holds, if_small
from lrgen.generation.runtime import Runtime
from lrgen.grammar.rules import Kind
from lrgen.tables.alphabet import Rows
from lrgen.tables.model import ROW, TERM, Action, Inspect
from lrgen.terms import Compound, Term, TermPath

_MAX_ARITY = 32

_Function = Callable[..., Any]


class _Lazy(dict[Any, Any]):
    """A table whose entries are made when they are first looked up."""

    __slots__ = ("_make",)

    def __init__(self, make: Callable[[Any], Any]) -> None:
        self._make = make

    def __missing__(self, key: Hashable) -> Any:
        value = self[key] = self._make(key)
        return value


class _Code:
    """A function under construction, with the data that it closes over."""

    def __init__(self, parameters: Sequence[str]) -> None:
        self._parameters = ", ".join(parameters)
        self._data: list[object] = []
        self.lines: list[str] = []

    def datum(self, value: object) -> str:
        self._data.append(value)
        return f"d{len(self._data) - 1}"

    def function(self) -> _Function:
        maker = _compiled(len(self._data), self._parameters, "\n        ".join(self.lines))
        function: _Function = maker(*self._data)
        return function


@lru_cache(maxsize=4096)
def _compiled(data: int, parameters: str, body: str) -> _Function:
    names = ", ".join(f"d{number}" for number in range(data))
    source = f"def make({names}):\n    def run({parameters}):\n        {body}\n    return run"
    scope: dict[str, _Function] = {}
    exec(compile(source, "<lrgen fast path>", "exec"), scope)
    return scope["make"]


def _input(number: int) -> str:
    return {TERM: "term", ROW: "row"}.get(number) or f"a{number - FIRST_ARGUMENT}"


def _reference(path: TermPath) -> str:
    return _input(path[0]) + "".join(f"[{index}]" for index in path[1:])


class FastPath:
    def __init__(self, runtime: Runtime, cache: Cache) -> None:
        self._tables = runtime.tables
        self._spelling = runtime.spelling
        self._cache = cache
        self._no_entry = (cache.profile(frozenset()),)
        rows = self._tables.alphabet.rows
        by_size = [Rows(), Rows(), *(rows.get(arity, Rows()) for arity in range(1, _MAX_ARITY))]
        self._row_finders = (
            [each.by_name.get for each in by_size],
            [each.otherwise for each in by_size],
            rows[0].by_name.get,
            self._tables.alphabet.sort_rows,
        )
        self._choices = _Lazy(self._choice)
        self._visitors = _Lazy(self._visitor)
        start = self._tables.start
        code = _Code(["x"])
        self._find_row(code)
        entry = self._choices[start and self._tables.states[start.state].descend]
        code.lines.append(f"return {code.datum(entry)}[r[0]](x, r)")
        self.walk: Callable[[Term], Compound] = code.function()

    def _find_row(self, code: _Code) -> None:
        """`Alphabet.row`, written out in place."""
        compounds, others, constants, sorts = map(code.datum, self._row_finders)
        code.lines.append(
            f"r = {compounds}[len(x)](x[0]) or {others}[len(x)] if type(x) is tuple "
            f"else {constants}(x) or {sorts}[type(x)]"
        )

    def _choice(self, choice: int | None) -> _Lazy:
        """The descend table: by symbol, the function that visits a term."""
        if choice is None:
            return _Lazy(lambda symbol: self._action(None))
        entry = self._tables.choices[choice]
        return _Lazy(lambda symbol: self._action(entry.cases.get(symbol, entry.otherwise)))

    def _action(self, action: Action | None) -> _Function:
        if action is None:
            return lambda term, row: self._no_entry
        if not isinstance(action, Inspect):
            visitor: _Function = self._visitors[action.state]
            return visitor
        code = _Code(["term", "row"])
        code.lines.append(f"x = {_reference((TERM, *self._tables.choices[action.choice].path))}")
        self._find_row(code)
        code.lines.append(f"return {code.datum(self._choices[action.choice])}[r[0]](term, row)")
        return code.function()

    def _visitor(self, number: int) -> _Function:
        items = [self._tables.items[each] for each in self._tables.states[number].items]
        arity = max(len(item.arguments) for item in items)
        first = self._continuation(self._cache.first_step(number), ())
        if arity == 0:
            leaf: _Function = first
            return leaf
        code = _Code(["term", "row"])
        descend, goto = map(code.datum, first)
        for dot in range(arity):
            if any(item.goal_at(dot) is not None for item in items):
                code.lines.append(f"x = term[{dot + 1}]")
                self._find_row(code)
                code.lines.append(f"a{dot} = {descend}[r[0]](x, r)")
            else:
                code.lines.append(f"a{dot} = {code.datum(self._no_entry)}")
            if dot < arity - 1:
                code.lines.append(f"descend, goto = {goto}[a{dot}[0]]")
                descend, goto = "descend", "goto"
        results = ", ".join(f"a{dot}" for dot in range(arity))
        code.lines.append(f"return {goto}[a{arity - 1}[0]](term, row, {results})")
        return code.function()

    def _continuation(self, step: Step | None, profiles: tuple[Profile, ...]) -> Any:
        """The step's descend and goto tables, or at the end its reduce function."""
        if step is None:
            raise LookupError
        state = self._tables.states[step.state]
        if state.is_reductive:
            return self._decision(step.decision, profiles)
        goto = _Lazy(lambda profile: self._continuation(step.after[profile], (*profiles, profile)))
        return self._choices[state.descend], goto

    def _decision(self, decision: Decision | None, profiles: Sequence[Profile]) -> _Function:
        if decision is None:
            raise LookupError
        parameters = [_input(number) for number in range(FIRST_ARGUMENT + len(profiles))]
        code = _Code(parameters)
        if isinstance(decision, Branch):
            outcomes = _Lazy(lambda answer: self._decision(decision.outcomes[answer], profiles))
            answer = self._question(code, decision)
            code.lines.append(f"return {code.datum(outcomes)}[{answer}]({', '.join(parameters)})")
        else:
            self._reduction(code, decision, profiles)
        return code.function()

    def _question(self, code: _Code, branch: Branch) -> str:
        ask, path, about = branch.question
        code.lines.append(f"x = {_reference(path)}")
        match ask:
            case Ask.LENGTH:
                return "len(x) if type(x) is tuple else 0"
            case Ask.SAME:
                return f"x == {_reference(about)}"
            case Ask.IS:
                return f"x == {code.datum(about)}"
            case Ask.TEST:
                return f"{code.datum(holds)}({code.datum(about)}, x)"
            case Ask.VALUE:
                return f"{code.datum(if_small)}(x) if type(x) is tuple else x"

    def _reduction(self, code: _Code, plan: Plan, profiles: Sequence[Profile]) -> None:
        fields = [code.datum(plan.profile), *map(_reference, plan.slots)]
        for edge in (edges[0] for edges in plan.edges if edges):
            firsts = [
                (child, first_string(profiles[child], answer)) for child, answer in edge.parts
            ]
            fields += [self._string(code, template, firsts) for template in edge.strings]
        code.lines.append(f"return ({', '.join(fields)},)")

    def _string(self, code: _Code, template: Template, firsts: Sequence[tuple[int, int]]) -> str:
        spelling = self._spelling
        pieces: list[str | tuple[str]] = []  # Text, or an expression in a tuple.
        for piece in template:
            if isinstance(piece, Said):
                child, first = firsts[piece.part]
                pieces.append((f"a{child}[{first + piece.string}]",))
            elif isinstance(piece, Spelt):
                name = f"w{len(code.lines)}"
                code.lines.append(f"{name} = {_reference(piece.path)}")
                if piece.kind is Kind.WORD:
                    word = f"{name} if type({name}) is str else {code.datum(spelling.word)}({name})"
                    pieces += [spelling.before_word, (word,), spelling.after_word]
                else:
                    pieces.append(
                        (f"{code.datum(spelling.spell)}({code.datum(piece.kind)}, {name})",)
                    )
            else:
                pieces.append(piece)
        expressions = []
        for is_text, run in groupby(pieces, key=lambda each: isinstance(each, str)):
            texts = [each if isinstance(each, str) else each[0] for each in run]
            expressions += [code.datum("".join(texts))] * any(texts) if is_text else texts
        if len(expressions) == 1:
            return f"({expressions[0]})"
        return 'f"' + "".join(f"{{{each}}}" for each in expressions) + '"'


def first_string(profile: Profile, answer: int) -> int:
    """Where an answer's strings begin in a result of the fast path."""
    return profile.size + sum(each.strings for each in profile.answers[:answer])
