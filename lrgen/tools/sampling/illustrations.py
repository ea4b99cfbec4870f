"""Short phrases that show what a nonterminal or a clause does. They need no tables."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random

from lrgen.compiler.normal_form.model import NormalForm, normalise
from lrgen.compiler.tables.compiler import spacing_of
from lrgen.engine.prolog import Direction
from lrgen.engine.prolog.judge import Judge
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.generator.judging import word_list
from lrgen.generator.spelling import Spelling
from lrgen.grammar.settings import Start
from lrgen.parser.goals import terms_of, with_terms
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import Budget, OutOfSteps
from lrgen.support.errors import GoalError, LimitError
from lrgen.syntax import Clause
from lrgen.terms import NIL, Term, Var, arguments, replace_leaves, substitute
from lrgen.tools.sampling.search import MARK, Draw, Sampler
from lrgen.tools.sampling.sizes import SizedRules, size_in_words

_STEPS = 7_000
_DRAWS = 12
_STEPS_A_DRAW = 1_400
_CALL_SITES = 12


def phrases_of(compilation: Compilation, predicate: Predicate, n: int) -> list[str]:
    """Up to `n` phrases of a nonterminal, shortest first. The empty phrase is one too."""
    normal = compilation.normal
    lf = Var("LF")
    parts = [*(Var() for _ in range(predicate.arity - 1)), lf][: predicate.arity]
    call = Literal(Kind.NONTERMINAL, (predicate.name, *parts) if parts else predicate.name)
    if not predicate.is_nonterminal:
        return []
    if predicate not in normal.reached:
        normal = normalise(replace(normal.grammar, start=Start(call, lf, None)))
    found = _shortest(normal, [], call, NIL, n)
    if normal.judge is None and all(derivation.has_inventions for derivation in found.values()):
        # Its words may be its callers' to give, as in `inflect(sg, _, Word) --> [Word]`.
        uses = list(islice(_uses_of(predicate, normal), _CALL_SITES))
        given = _shortest(normal, uses, uses[0][0].head, NIL, n) if uses else {}
        return [
            text for text, derivation in given.items() if not derivation.has_inventions
        ] or list(found)
    return list(found)


def sentences_using(compilation: Compilation, clause: Clause, n: int) -> list[tuple[Term, str]]:
    """Up to `n` short sentences whose derivation uses the clause, with their logical forms."""
    normal, start = compilation.normal, compilation.grammar.start
    if start is None:
        return []
    rules = list(_marked_rules(clause, normal))
    found = _shortest(normal, rules, _marked(start.goal), start.lf, n)
    return [(derivation.lf, sentence) for sentence, derivation in found.items()]


def _shortest(
    normal: NormalForm, extra: Iterable[tuple[Rule, int]], call: Literal, lf: Term, n: int
) -> dict[str, Draw]:
    own = ((rule, size_in_words(rule, normal)) for rule in normal.definitions.rules.values())
    derivations = _small_derivations(SizedRules(normal, (*own, *extra)), normal, call, lf)
    spelling = Spelling(spacing_of(normal), normal.grammar.program.operators)
    plain = replace_leaves(call.term, _unmarked)
    found: dict[str, Draw] = {}
    while len(found) < n and (derivation := next(derivations, None)):
        if normal.judge is None or _is_borne_out(derivation, normal.judge, plain, lf, spelling):
            found.setdefault(derivation.sentence(spelling), derivation)
    return found


def _is_borne_out(derivation: Draw, judge: Judge, call: Term, lf: Term, spelling: Spelling) -> bool:
    """Whether Prolog, in its own order, relates the words to the logical form as well."""
    terminals = ((terminal.kind, terminal.term) for terminal in derivation.terminals)
    if (listed := word_list(terminals, spelling, judge)) is None:
        return False
    words = [word for _, word in listed]
    judge = replace(judge, start=call, lf=lf if type(lf) is Var else Var())
    meaning = derivation.lf if type(lf) is Var else Var()
    with suppress(GoalError, LimitError):
        if judge.direction is Direction.PARSE:
            return judge.parses_as(words, meaning, Budget(_STEPS, LimitError))
        return type(lf) is not Var or words in islice(judge.wordings(meaning), _DRAWS)
    return False


def _small_derivations(
    rules: SizedRules, normal: NormalForm, call: Literal, lf: Term
) -> Iterator[Draw]:
    """Where features clash too often for a search in order, a few draws may still succeed."""
    program, reduced = normal.linked, normal.grammar.program.notation.reduced
    with suppress(OutOfSteps):
        yield from Sampler(rules, program, _STEPS, reduced=reduced).smallest_first(call, lf)
        return
    for number in range(_DRAWS):
        size = int(rules.least[call.predicate]) + 3 + number
        search = Sampler(rules, program, _STEPS_A_DRAW, random=Random(number), reduced=reduced)
        with suppress(OutOfSteps):
            yield from islice(search.up_to(size, call, lf), 1)


def _uses_of(predicate: Predicate, normal: NormalForm) -> Iterator[tuple[Rule, int]]:
    """Rules of one new nonterminal, each of which makes one of the grammar's calls of it."""
    for rule in normal.definitions.rules.values():
        entries = [part for part in rule.body if part.kind is Kind.ENTRY]
        for call in rule.body:
            if call.is_call and call.predicate == predicate:
                yield Rule(Literal(Kind.NONTERMINAL, "$use"), (*entries, call)), 0


def _marked_rules(clause: Clause, normal: NormalForm) -> Iterator[tuple[Rule, int]]:
    """A marked predicate has just those derivations of the plain one that use the clause."""
    definitions = normal.definitions
    reaching: list[Predicate] = []
    for rule, own in _rules_of(clause, normal):
        reaching.append(rule.head.predicate)
        yield Rule(_marked(own.head), own.body), size_in_words(rule, normal)
    callers: dict[Predicate, list[tuple[Rule, int]]] = {}
    for rule in definitions.rules.values() if reaching else ():
        for place, call in enumerate(rule.body):
            if call.is_call:
                callers.setdefault(call.predicate, []).append((rule, place))
    for predicate in reaching:
        for rule, place in callers.pop(predicate, ()):
            reaching.append(rule.head.predicate)
            body = (*rule.body[:place], _marked(rule.body[place]), *rule.body[place + 1 :])
            yield Rule(_marked(rule.head), body), size_in_words(rule, normal)


def _rules_of(clause: Clause, normal: NormalForm) -> Iterator[tuple[Rule, Rule]]:
    """Each rule that stands for the clause, and that rule narrowed to it if it has a class."""
    for rule in normal.definitions.rules.values():
        entry = normal.class_entries.get(rule.clause) if rule.clause else None
        if entry is None:
            yield from [(rule, rule)] if rule.clause is clause else []
            continue
        for name in (name for name, own in entry.clauses.items() if own is clause):
            ties = (part.term for part in rule.body if part.kind is Kind.ENTRY)
            literals = (rule.head, *rule.body)
            terms = substitute(terms_of(literals), {arguments(tie)[0]: name for tie in ties})
            head, *body = with_terms(literals, terms)
            yield rule, Rule(head, tuple(body))


def _marked(literal: Literal) -> Literal:
    name, parts = f"{MARK}{literal.predicate.name}", arguments(literal.term)
    return literal.with_term((name, *parts) if parts else name)


def _unmarked(leaf: Term) -> Term:
    return leaf.removeprefix(MARK) if type(leaf) is str else leaf
