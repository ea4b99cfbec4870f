"""The cache as Python functions, which give a first sentence by a look-up and a template a node.

Nothing is decided here. Whatever the cache does not hold raises `CacheMiss`, and the driver then
does the work and fills the cache. A result is a signature, its slots, and each answer's first
strings. If an answer is deferred, what it takes to resume the node comes last.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from itertools import groupby
from operator import eq
from typing import Any, NamedTuple, TypeAlias, cast

from lrgen.compiler.tables.alphabet import Rows
from lrgen.compiler.tables.model import ROW, TERM, Action, Inspect, Spacing
from lrgen.engine.rules import Kind
from lrgen.generator.cache import Cache
from lrgen.generator.forest import (
    FIRST_ARGUMENT,
    Branch,
    Decision,
    ReduceAction,
    Said,
    Signature,
    Spelt,
    Step,
    Template,
)
from lrgen.generator.probes import Ask, Input, Question, Reenter, Resume, if_small
from lrgen.generator.runtime import Runtime
from lrgen.support.assembly import Code, Function
from lrgen.terms import Compound, Term, TermPath, subterms

LazyTable: TypeAlias = dict[Any, Any]
"""Its entries are made on first use. It is a plain dict, since a subclass is slower to index."""

_MAKER = object()


def entry(table: LazyTable, key: Hashable) -> Any:
    if (value := table.get(key)) is None:
        value = table[key] = table[_MAKER](key)
    return value


def empty(table: LazyTable) -> None:
    for key in list(table):
        if key is not _MAKER:
            table.pop(key, None)


def _look_up(code: Code, target: str, table: str, key: str, depth: int = 1) -> None:
    code.add(
        f"try: {target} = {table}[{key}]",
        f"except KeyError: {target} = entry({table}, {key})",
        depth=depth,
    )


class _Origin(NamedTuple):
    """What a reduction began with."""

    resumers: LazyTable
    """By the key of a `Resume`, the function that reduces the node again."""
    inputs: Sequence[str]


class CacheMiss(Exception):
    pass


_MAX_ARITY = 32
_MAX_CONSTANTS = 50_000
_SHALLOW = 4


def _input(number: int) -> str:
    return {TERM: "term", ROW: "row"}.get(number) or f"a{number - FIRST_ARGUMENT}"


def _inputs(signatures: Sequence[Signature]) -> list[str]:
    return [_input(number) for number in range(FIRST_ARGUMENT + len(signatures))]


def _is_plain(request: Reenter) -> bool:
    """True if it asks for a constant, or for a term whose leaves all come from the inputs."""
    meaning = request.meaning
    parts = subterms(meaning) if type(meaning) is tuple else ()
    return all(type(part) in (tuple, Input) for part in parts)


def _is_deep(term: Compound) -> bool:
    level: Sequence[Any] = term
    for _ in range(_SHALLOW):
        level = [part for above in level if type(above) is tuple for part in above]
    return bool(level)


def _reference(path: TermPath) -> str:
    return _input(path[0]) + "".join(f"[{index}]" for index in path[1:])


def fast_walk(runtime: Runtime, cache: Cache) -> Callable[[Term], Compound]:
    """The function that gives the result for a whole logical form."""
    return _FastPath(runtime, cache).walk()


class _TableOwner:
    """Empties lazy tables when it goes. They and their functions refer to each other, and would
    otherwise keep the grammar's tables in memory until the collector ran."""

    def __init__(self, tables: list[LazyTable]) -> None:
        self._tables = tables

    def __del__(self) -> None:
        for table in self._tables:
            table.clear()


class _FastPath:
    def __init__(self, runtime: Runtime, cache: Cache) -> None:
        self._tables = runtime.tables
        self._spelling = runtime.spelling
        self._cache = cache
        self._no_entry = (cache.signature(frozenset()),)
        rows = self._tables.alphabet.rows
        by_size = [Rows(), Rows(), *(rows.get(arity, Rows()) for arity in range(1, _MAX_ARITY))]
        self._named_rows = [sized.by_name.get for sized in by_size]
        self._other_rows = [sized.otherwise for sized in by_size]
        self._lazy_tables: list[LazyTable] = []
        self._constant_tables: list[LazyTable] = []
        self._constants = 0
        self._choices = self._lazy_table(self._choice)
        self._descents = self._lazy_table(self._descent)
        self._inspectors = self._lazy_table(self._inspector)
        self._visitors = self._lazy_table(self._visitor)

    def walk(self) -> Function:
        start = self._tables.start
        code = Code(["x"], entry=entry, owner=_TableOwner(self._lazy_tables))
        descent = entry(self._descents, start and self._tables.states[start.state].descend)
        self._descend(code, "result", *map(code.datum, descent))
        code.add("return result")
        return code.function()

    def _lazy_table(self, make: Function) -> LazyTable:
        self._lazy_tables.append(table := {_MAKER: make})
        return table

    def _branch_on_x(self, code: Code, by_symbol: str, by_constant: str, call: str = "") -> None:
        """Sets `f` from one table for a compound `x`, whose row is then `r`, or from the other."""
        named, others = code.datum(self._named_rows), code.datum(self._other_rows)
        code.add(
            "if type(x) is tuple:",
            f"    try: r = {named}[len(x)](x[0]) or {others}[len(x)]",
            f"    except IndexError: r = {code.datum(self._tables.alphabet.row)}(x)",
        )
        _look_up(code, "f", by_symbol, "r[0]", depth=2)
        code.add(call, depth=2)
        code.add("else:")
        _look_up(code, "f", by_constant, "x", depth=2)

    def _descend(self, code: Code, target: str, visitors: str, leaves: str) -> None:
        self._branch_on_x(code, visitors, leaves, "f = f(x, r)")
        code.add(f"{target} = f")

    def _by_constant(self, make: Callable[[Term, Compound], object]) -> LazyTable:
        """Constants may be countless, so these tables are emptied now and then."""

        def counted(constant: Term) -> object:
            self._constants += 1
            if self._constants % _MAX_CONSTANTS == 0:
                for table in self._constant_tables:
                    empty(table)
            return make(constant, self._tables.alphabet.row(constant))

        self._constant_tables.append(table := self._lazy_table(counted))
        return table

    def _descent(self, choice: int | None) -> tuple[LazyTable, LazyTable]:
        """A descend table, and beside it the finished results of the leaves that it has seen."""
        visitors = entry(self._choices, choice)
        return visitors, self._by_constant(lambda leaf, row: entry(visitors, row[0])(leaf, row))

    def _choice(self, choice: int | None) -> LazyTable:
        """By symbol, the function that visits a term."""
        if choice is None:
            return self._lazy_table(lambda symbol: self._action(None))
        known = self._tables.choices[choice]
        return self._lazy_table(
            lambda symbol: self._action(known.cases.get(symbol, known.otherwise))
        )

    def _action(self, action: Action | None) -> Function:
        if action is None:
            return lambda term, row: self._no_entry
        if not isinstance(action, Inspect):
            visitor: Function = entry(self._visitors, action.state)
            return visitor
        inspector: Function = entry(self._inspectors, action.choice)
        return inspector

    def _inspector(self, choice: int) -> Function:
        cases = entry(self._choices, choice)
        code = Code(["term", "row"], entry=entry)
        code.add(f"x = {_reference((TERM, *self._tables.choices[choice].path))}")
        by_symbol = code.datum(cases)
        by_constant = code.datum(self._by_constant(lambda _, row: entry(cases, row[0])))
        self._branch_on_x(code, by_symbol, by_constant)
        code.add("return f(term, row)")
        return code.function()

    def _visitor(self, number: int) -> Function:
        items = [self._tables.items[item] for item in self._tables.states[number].items]
        arity = max(len(item.arguments) for item in items)
        first = self._continuation(self._cache.first_step(number), ())
        if arity == 0:
            leaf: Function = first
            return leaf
        code = Code(["term", "row"], entry=entry)
        tables = [code.datum(table) for table in first]
        for dot in range(arity):
            if any(item.goal_at(dot) is not None for item in items):
                code.add(f"x = term[{dot + 1}]")
                self._descend(code, f"a{dot}", *tables[:2])
            else:
                code.add(f"a{dot} = {code.datum(self._no_entry)}")
            if dot < arity - 1:
                _look_up(code, "visitors, leaves, goto", tables[2], f"a{dot}[0]")
                tables = ["visitors", "leaves", "goto"]
        results = ", ".join(f"a{dot}" for dot in range(arity))
        _look_up(code, "f", tables[2], f"a{arity - 1}[0]")
        code.add(f"return f(term, row, {results})")
        return code.function()

    def _continuation(self, step: Step | None, signatures: tuple[Signature, ...]) -> Any:
        """The step's descend and goto tables, or at the end its reduce function."""
        if step is None:
            raise CacheMiss
        state = self._tables.states[step.state]
        if state.is_reductive:
            return self._reducer(step, signatures)
        goto = self._lazy_table(
            lambda signature: self._continuation(
                step.after.get(signature), (*signatures, signature)
            )
        )
        return *entry(self._descents, state.descend), goto

    def _reducer(self, step: Step | None, signatures: Sequence[Signature]) -> Function:
        if step is None or step.decision is None:
            raise CacheMiss
        places = (at for at, child in enumerate(signatures, 1) if child is not self._no_entry[0])
        resumers = self._lazy_table(
            lambda key: self._reducer((step.resumed or {}).get(key), signatures)
        )
        origin = _Origin(resumers, _inputs(signatures))
        return self._decision(origin, step.decision, signatures, [(TERM, at) for at in places])

    def _decision(
        self,
        origin: _Origin,
        decision: Decision | None,
        signatures: Sequence[Signature],
        visited: Sequence[TermPath],
    ) -> Function:
        """Asks the questions in one function for as long as they get their first known answers.

        `visited` are the parts of the inputs that have been visited.
        """
        if decision is None:
            raise CacheMiss
        code = Code(_inputs(signatures), entry=entry, CacheMiss=CacheMiss)
        while isinstance(decision, Branch):
            question, outcomes = decision.question, decision.outcomes
            usual, decision = next(iter(outcomes.copy().items()))
            if isinstance(question, Question):
                code.add(f"answer = {self._question(code, question)}")
                others = self._lazy_table(
                    partial(self._outcome, origin, outcomes, signatures, visited, False)
                )
            elif isinstance(question, Resume) or (False not in outcomes and _is_plain(question)):
                if isinstance(question, Resume):
                    self._resume(code, question, signatures)
                else:
                    visited = self._reenter(code, question, signatures, visited)
                others = self._lazy_table(
                    partial(self._outcome, origin, outcomes, signatures, visited, True)
                )
                signatures = (*signatures, cast(Signature, usual))
            else:
                code.add("raise CacheMiss")
                return code.function()
            code.add(f"if answer != {code.datum(usual)}:")
            _look_up(code, "f", code.datum(others), "answer", depth=2)
            code.add(f"return f({', '.join(_inputs(signatures))})", depth=2)
        self._reduction(code, origin, decision, signatures)
        return code.function()

    def _outcome(
        self,
        origin: _Origin,
        outcomes: Mapping[Hashable, Decision],
        signatures: Sequence[Signature],
        visited: Sequence[TermPath],
        adds_child: bool,
        answer: Any,
    ) -> Function:
        signatures = (*signatures, answer) if adds_child else signatures
        return self._decision(origin, outcomes.get(answer), signatures, visited)

    def _reenter(
        self,
        code: Code,
        request: Reenter,
        signatures: Sequence[Signature],
        visited: Sequence[TermPath],
    ) -> list[TermPath]:
        """Visits a further child, whose signature is then the `answer`."""
        paths = [leaf.path for leaf in subterms(request.meaning) if type(leaf) is Input]
        for path in paths:
            # Two visits at every level take exponential time. The driver remembers its visits.
            if path[0] != TERM or any(all(map(eq, path, other)) for other in visited):
                code.add(f"x = {_reference(path)}")
                code.add(f"if type(x) is tuple and {code.datum(_is_deep)}(x): raise CacheMiss")

        def built(term: Any) -> str:
            if type(term) is tuple:
                return f"({''.join(f'{built(part)}, ' for part in term)})"
            return _reference(term.path) if type(term) is Input else code.datum(term)

        child = _input(FIRST_ARGUMENT + len(signatures))
        descent = entry(self._descents, self._tables.states[request.start.state].descend)
        code.add(f"x = {built(request.meaning)}")
        self._descend(code, child, *map(code.datum, descent))
        code.add(f"answer = {child}[0]")
        return [*visited, *paths]

    def _resume(self, code: Code, request: Resume, signatures: Sequence[Signature]) -> None:
        """Reduces a deferred child again, as a further child whose signature is the `answer`."""
        child = _input(FIRST_ARGUMENT + len(signatures))
        passed = "".join(f"{_reference(path)}, " for path in request.passed)
        code.add(
            f"resumers, x, r, *results = {_input(FIRST_ARGUMENT + request.child)}[-1]",
            f"if type(x) is tuple and {code.datum(_is_deep)}(x): raise CacheMiss",
        )
        _look_up(code, "f", "resumers", code.datum(request.key))
        code.add(f"{child} = f(x, r + ({passed}), *results)", f"answer = {child}[0]")

    def _question(self, code: Code, question: Question) -> str:
        ask, path, about = question
        code.add(f"x = {_reference(path)}")
        match ask:
            case Ask.LENGTH:
                return "len(x) if type(x) is tuple else 0"
            case Ask.SAME:
                return f"x == {_reference(about)}"
            case Ask.IS:
                return f"x == {code.datum(about)}"
            case Ask.TEST:
                return f"{code.datum(about)}(x)"
            case Ask.VALUE:
                return f"{code.datum(if_small)}(x) if type(x) is tuple else x"

    def _reduction(
        self, code: Code, origin: _Origin, action: ReduceAction, signatures: Sequence[Signature]
    ) -> None:
        spelling = self._spelling
        strings = [
            (template, [(child, first_string(signatures[child], at)) for child, at in edge.parts])
            for edge in (edges[0] for edges in action.edges if edges)
            for template in edge.strings
        ]
        words: dict[TermPath, str] = {}
        for piece in (piece for template, _ in strings for piece in template):
            if isinstance(piece, Spelt) and piece.kind is Kind.WORD and piece.path not in words:
                word = words[piece.path] = f"w{len(words)}"
                code.add(
                    f"{word} = {_reference(piece.path)}",
                    f"if type({word}) is not str: {word} = {code.datum(spelling.word)}({word})",
                )

        def result(words: Mapping[TermPath, str]) -> str:
            fields = [code.datum(action.signature), *map(_reference, action.slots)]
            fields += [self._string(code, template, firsts, words) for template, firsts in strings]
            if action.signature.has_deferred_answer:
                fields.append(f"({code.datum(origin.resumers)}, {', '.join(origin.inputs)})")
            return f"return ({', '.join(fields)},)"

        if words and spelling.spacing is Spacing.WORDS:
            # An empty word takes no space, so it cannot go into the usual template.
            code.add(f"if not ({' and '.join(words.values())}): {result({})}")
        code.add(result(words))

    def _string(
        self,
        code: Code,
        template: Template,
        firsts: Sequence[tuple[int, int]],
        words: Mapping[TermPath, str],
    ) -> str:
        """`words` names the locals that hold the text of terminals."""
        spelling = self._spelling
        pieces: list[str | tuple[str]] = []  # Text, or an expression in a tuple.
        for piece in template:
            if isinstance(piece, Said):
                child, first = firsts[piece.part]
                pieces.append((f"a{child}[{first + piece.string}]",))
            elif not isinstance(piece, Spelt):
                pieces.append(piece)
            elif piece.kind is Kind.WORD and piece.path in words:
                pieces += [spelling.before_word, (words[piece.path],), spelling.after_word]
            else:
                spell, kind = code.datum(spelling.spell), code.datum(piece.kind)
                pieces.append((f"{spell}({kind}, {_reference(piece.path)})",))
        expressions = []
        for is_text, run in groupby(pieces, key=lambda piece: isinstance(piece, str)):
            texts = [piece if isinstance(piece, str) else piece[0] for piece in run]
            expressions += [code.datum("".join(texts))] * any(texts) if is_text else texts
        if len(expressions) == 1:
            return f"({expressions[0]})"
        return 'f"' + "".join(f"{{{field}}}" for field in expressions) + '"'


def first_string(signature: Signature, answer: int) -> int:
    """Where an answer's strings begin in a result of the fast path."""
    return signature.size + sum(earlier.strings for earlier in signature.answers[:answer])
