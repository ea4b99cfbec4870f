"""The cache as Python functions, which give a first sentence by a look-up and a template a node.

Nothing is decided here. Whatever the cache does not hold raises LookupError, and the general walk
then does the work and fills the cache. A result is a profile, its slots, and each answer's first
strings.
"""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

from lrgen.generation.assembly import Code, Function, LazyTable
from lrgen.generation.cache import Branch, Cache, Decision, Step
from lrgen.generation.forest import FIRST_ARGUMENT, Plan, Profile, Said, Spelt, Template
from lrgen.generation.probes import Ask, holds, if_small
from lrgen.generation.runtime import Runtime
from lrgen.grammar.rules import Kind
from lrgen.tables.alphabet import Rows
from lrgen.tables.model import ROW, TERM, Action, Inspect
from lrgen.terms import Compound, Term, TermPath

_MAX_ARITY = 32
_MAX_CONSTANTS = 50_000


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
        self._named_rows = [each.by_name.get for each in by_size]
        self._other_rows = [each.otherwise for each in by_size]
        self._constant_tables: list[LazyTable] = []
        self._constants = 0
        self._choices = LazyTable(self._choice)
        self._descents = LazyTable(self._descent)
        self._inspectors = LazyTable(self._inspector)
        self._visitors = LazyTable(self._visitor)
        start = self._tables.start
        code = Code(["x"])
        descent = self._descents[start and self._tables.states[start.state].descend]
        self._descend(code, "return", *map(code.datum, descent))
        self.walk: Callable[[Term], Compound] = code.function()

    def _dispatch(self, code: Code, compound: str, constant: str) -> None:
        """Runs one statement with the row `r` of a compound `x`, and the other for a constant."""
        named, others = code.datum(self._named_rows), code.datum(self._other_rows)
        code.lines += [
            "if type(x) is tuple:",
            f"    r = {named}[len(x)](x[0]) or {others}[len(x)]",
            f"    {compound}",
            "else:",
            f"    {constant}",
        ]

    def _descend(self, code: Code, target: str, visitors: str, leaves: str) -> None:
        self._dispatch(code, f"{target} {visitors}[r[0]](x, r)", f"{target} {leaves}[x]")

    def _by_constant(self, make: Callable[[Term, Compound], object]) -> LazyTable:
        """Constants may be countless, so these tables are emptied now and then."""

        def counted(constant: Term) -> object:
            self._constants += 1
            if self._constants % _MAX_CONSTANTS == 0:
                for table in self._constant_tables:
                    table.clear()
            return make(constant, self._tables.alphabet.row(constant))

        self._constant_tables.append(table := LazyTable(counted))
        return table

    def _descent(self, choice: int | None) -> tuple[LazyTable, LazyTable]:
        """A descend table, and beside it the finished results of the leaves that it has seen."""
        visitors = self._choices[choice]
        return visitors, self._by_constant(lambda leaf, row: visitors[row[0]](leaf, row))

    def _choice(self, choice: int | None) -> LazyTable:
        """By symbol, the function that visits a term."""
        if choice is None:
            return LazyTable(lambda symbol: self._action(None))
        entry = self._tables.choices[choice]
        return LazyTable(lambda symbol: self._action(entry.cases.get(symbol, entry.otherwise)))

    def _action(self, action: Action | None) -> Function:
        if action is None:
            return lambda term, row: self._no_entry
        if not isinstance(action, Inspect):
            visitor: Function = self._visitors[action.state]
            return visitor
        inspector: Function = self._inspectors[action.choice]
        return inspector

    def _inspector(self, choice: int) -> Function:
        cases = self._choices[choice]
        code = Code(["term", "row"])
        code.lines.append(f"x = {_reference((TERM, *self._tables.choices[choice].path))}")
        by_symbol = code.datum(cases)
        by_constant = code.datum(self._by_constant(lambda _, row: cases[row[0]]))
        self._dispatch(
            code, f"return {by_symbol}[r[0]](term, row)", f"return {by_constant}[x](term, row)"
        )
        return code.function()

    def _visitor(self, number: int) -> Function:
        items = [self._tables.items[each] for each in self._tables.states[number].items]
        arity = max(len(item.arguments) for item in items)
        first = self._continuation(self._cache.first_step(number), ())
        if arity == 0:
            leaf: Function = first
            return leaf
        code = Code(["term", "row"])
        tables = [code.datum(each) for each in first]
        for dot in range(arity):
            if any(item.goal_at(dot) is not None for item in items):
                code.lines.append(f"x = term[{dot + 1}]")
                self._descend(code, f"a{dot} =", *tables[:2])
            else:
                code.lines.append(f"a{dot} = {code.datum(self._no_entry)}")
            if dot < arity - 1:
                code.lines.append(f"visitors, leaves, goto = {tables[2]}[a{dot}[0]]")
                tables = ["visitors", "leaves", "goto"]
        results = ", ".join(f"a{dot}" for dot in range(arity))
        code.lines.append(f"return {tables[2]}[a{arity - 1}[0]](term, row, {results})")
        return code.function()

    def _continuation(self, step: Step | None, profiles: tuple[Profile, ...]) -> Any:
        """The step's descend and goto tables, or at the end its reduce function."""
        if step is None:
            raise LookupError
        state = self._tables.states[step.state]
        if state.is_reductive:
            return self._decision(step.decision, profiles)
        goto = LazyTable(
            lambda profile: self._continuation(step.after[profile], (*profiles, profile))
        )
        return *self._descents[state.descend], goto

    def _decision(self, decision: Decision | None, profiles: Sequence[Profile]) -> Function:
        if decision is None:
            raise LookupError
        parameters = [_input(number) for number in range(FIRST_ARGUMENT + len(profiles))]
        code = Code(parameters)
        if isinstance(decision, Branch):
            outcomes = LazyTable(lambda answer: self._decision(decision.outcomes[answer], profiles))
            answer = self._question(code, decision)
            code.lines.append(f"return {code.datum(outcomes)}[{answer}]({', '.join(parameters)})")
        else:
            self._reduction(code, decision, profiles)
        return code.function()

    def _question(self, code: Code, branch: Branch) -> str:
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

    def _reduction(self, code: Code, plan: Plan, profiles: Sequence[Profile]) -> None:
        fields = [code.datum(plan.profile), *map(_reference, plan.slots)]
        for edge in (edges[0] for edges in plan.edges if edges):
            firsts = [
                (child, first_string(profiles[child], answer)) for child, answer in edge.parts
            ]
            fields += [self._string(code, template, firsts) for template in edge.strings]
        code.lines.append(f"return ({', '.join(fields)},)")

    def _string(self, code: Code, template: Template, firsts: Sequence[tuple[int, int]]) -> str:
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
