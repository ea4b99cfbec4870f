"""What a check is, and the grammar under examination with the findings that checks share."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from itertools import chain
from textwrap import dedent

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.diagnostics.allowing import Allowances
from lrgen.diagnostics.flow_gaps import FlowGap, flow_gaps
from lrgen.diagnostics.missing_arrows import MissingArrow, missing_arrows
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.grammar.families import Family
from lrgen.grammar.model import Grammar
from lrgen.grammar.translation import head_of
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Diagnostic
from lrgen.support.errors import FileError, LimitError
from lrgen.support.lazy import Lazy
from lrgen.support.source import Span
from lrgen.syntax import Clause, Program
from lrgen.terms import functor, subterm_at
from lrgen.terms.control import CONNECTIVES

_CONTROL = [Predicate(name, arity, False) for name, arity in CONNECTIVES]
_NAME = r"'[^'\r\n]*+'|\w++"


@dataclass(eq=False)
class CheckContext:
    compilation: Compilation
    codes: Collection[str]
    error_codes: set[str] = field(default_factory=set)
    """Those of the errors found so far that stop generation."""
    reported: list[Diagnostic] = field(default_factory=list)
    """All that the earlier checks found."""
    withdrawn: list[Diagnostic] = field(default_factory=list)
    """Those of them that a later check has shown to be mere effects of its own fault."""
    has_mistyped_variable: bool = False
    """Whether all examples hold with another variable in some rule, though not as it is."""

    @property
    def program(self) -> Program:
        return self.compilation.program

    @property
    def grammar(self) -> Grammar:
        return self.compilation.grammar

    @property
    def normal(self) -> NormalForm:
        return self.compilation.normal

    @Lazy
    def allowances(self) -> Allowances:
        return Allowances(self.program)

    @Lazy
    def rules(self) -> list[Rule]:
        """The rules that the start goal reaches, and that the author wrote."""
        return [rule for rule in self.normal.definitions.rules.values() if self.is_written(rule)]

    def is_written(self, rule: Rule) -> bool:
        return rule.clause is not None and rule.clause.source in self.program.sources

    @Lazy
    def flow_gaps(self) -> list[FlowGap]:
        ends = flow_gaps(self.rules, self.normal)
        return [end for end in ends if not self.lacks_an_argument(end.clauses[0])]

    @Lazy
    def missing_arrows(self) -> list[MissingArrow]:
        return missing_arrows(self.grammar, self.normal.reached)

    def lacks_an_argument(self, clause: Clause) -> bool:
        """Whether a call is short of one. That is reported, and may be what a loose variable is."""
        for literal in (
            literal for rule in self.grammar.translate(clause).rules for literal in rule.body
        ):
            is_nonterminal = literal.kind is Kind.NONTERMINAL
            if literal.kind is Kind.UNSUPPORTED:
                name, arity = functor(subterm_at(clause.term, literal.path) or "")
            elif is_nonterminal and literal.predicate not in self.grammar.defined:
                name, arity = functor(literal.term)
            else:
                continue
            if arity < self._most_arguments.get((name, is_nonterminal), 0):
                return True
        return False

    @Lazy
    def _most_arguments(self) -> dict[tuple[object, bool], int]:
        return {(name, kind): arity for name, arity, kind in sorted(self.grammar.definitions)}

    @Lazy
    def headless(self) -> list[Clause]:
        """Clauses that are well-formed terms, but define nothing."""
        found = [clause for control in _CONTROL for clause in self.grammar.clauses(control)]
        families = chain.from_iterable(self.grammar.definitions.values())
        defining = set(chain.from_iterable(family.clauses for family in families))
        others = (clause for clause in self.grammar.program.clauses if clause not in defining)
        return found + [clause for clause in others if not head_of(clause.term)]

    @Lazy
    def unread(self) -> list[Span]:
        return [*self.program.broken, *(clause.span for clause in self.headless)]

    @Lazy
    def unread_heads(self) -> set[str]:
        """The names that clauses with syntax errors may define."""
        return self._unread_names(rf"(?:^|[\r\n]|\.[^\S\r\n]++)\(?({_NAME})")

    @Lazy
    def unread_names(self) -> set[str]:
        """The names that clauses with syntax errors may call."""
        return self._unread_names(f"({_NAME})")

    def _unread_names(self, pattern: str) -> set[str]:
        names = (name.strip("'") for span in self.unread for name in re.findall(pattern, span.text))
        return {spelling for name in names for spelling in (name, name[:1].lower() + name[1:])}

    @Lazy
    def lacks_a_file(self) -> bool:
        return any(error.code == "missing-file" for error in self.program.errors)

    def may_be_defined_unseen(self, name: str) -> bool:
        """Whether another fault, which has its own diagnostic, may hide the definition."""
        return self.lacks_a_file or name in self.unread_heads

    def safe(self, fault: Diagnostic) -> Diagnostic:
        """Without the fixes to a made clause, which would overwrite the text that makes it."""
        if not fault.fixes or not self._makers:
            return fault
        fixes = (fix for fix in fault.fixes if self._makers.isdisjoint(dict(fix.edits)))
        return replace(fault, fixes=tuple(fixes))

    @Lazy
    def _makers(self) -> set[Span]:
        return {clause.span for clause in self.grammar.made_clauses}

    @Lazy
    def start_is_doubtful(self) -> bool:
        """Whether the rule that was meant to come first may be one that could not be read."""
        start = self.grammar.start
        if start is None or start.span is None or not start.is_default:
            return start is None
        earlier = (s for s in self.unread if s.source is self.program.main and "->" in s.text)
        return any(span.start < start.span.start for span in earlier)

    @Lazy
    def can_generate(self) -> bool:
        """As `has_tables`, but no state is built."""
        try:
            return self.grammar.start is not None and self.compilation.generator is not None
        except (FileError, LimitError):
            return False

    @Lazy
    def has_tables(self) -> bool:
        """If not, `no-start`, `limit-exceeded` or `example-skipped` says why."""
        try:
            return self.grammar.start is not None and self.compilation.executed.tables is not None
        except (FileError, LimitError):
            return False


def nonterminals_called(grammar: Grammar, family: Family) -> list[Literal]:
    """The calls that each clause of the family has, whether or not the start goal reaches it."""
    rules = grammar.translate(family.clauses[0]).rules
    calls = (literal for rule in rules for literal in rule.body if literal.kind is Kind.NONTERMINAL)
    return [call for call in calls if not is_internal(call.predicate)]


def is_internal(predicate: Predicate) -> bool:
    """Whether lrgen made it up, for a branch, a closure or an accumulator."""
    return predicate.name.startswith("$") or predicate.name.endswith("$so_far")


class Tier(IntEnum):
    """What a check needs, and so how soon its results are ready."""

    STATIC = 0
    """The rules alone."""
    EXAMPLES = 1
    """The inverted rules, and the states that the inline examples reach."""
    CONFLICTS = 2
    """The whole tables."""


@dataclass(frozen=True, eq=False)
class Check:
    code: str
    severity: str
    """As the documentation states it."""
    summary: str
    find: Callable[[CheckContext], Iterable[Diagnostic]]
    advice: str
    """Markdown. It and the examples are indented as they stand in the source."""
    faulty: str
    mended: str
    other_files: Mapping[str, str] = field(default_factory=dict)
    """What the examples need beside them, by name."""
    stops_generation: bool = False
    """Whether its errors do. Such a check needs neither inverted rules nor tables."""
    tier: Tier = Tier.STATIC
    notation: str = "prolog"
    """That of the examples."""

    @property
    def description(self) -> str:
        return f"{self.summary} Severity: {self.severity}.\n\n{unindented(self.advice)}"

    @property
    def explanation(self) -> str:
        """The description, with the examples."""
        parts = [self.description]
        examples = {"Faulty": self.faulty, "Mended": self.mended}
        examples |= {f"Beside both, `{name}`": text for name, text in self.other_files.items()}
        parts += [
            f"{name}:\n\n```{self.notation}\n{unindented(text)}\n```"
            for name, text in examples.items()
        ]
        return "\n\n".join(parts)


def unindented(text: str) -> str:
    return dedent(text).strip("\n")
