import pickle
from functools import cache
from random import Random

import pytest
from nltk.grammar import FeatureGrammar
from nltk.sem.logic import Expression

import lrgen
from lrgen.diagnostics.checking import check
from lrgen.support import limits
from lrgen.syntax import notation_from_json, read_program
from lrgen.terms import variant_key
from lrgen.tools.formatting import format_edits
from tests.helpers import GRAMMARS, compilation
from tests.random_feature_grammars import KINDS, RandomGrammar

ENGLISH = (GRAMMARS / "english.fcfg").read_text("utf-8").replace("\\\n", "")


@cache
def english():
    return lrgen.load(GRAMMARS / "english.fcfg")


def program_of(tmp_path, text, suffix=".fcfg"):
    return compilation(tmp_path, text, suffix=suffix).program


def loaded(tmp_path, text, suffix=".fcfg", **options):
    return lrgen.load(compilation(tmp_path, text, suffix=suffix).path, **options)


def edited(text, edits):
    for span, replacement in reversed(list(edits)):
        text = text[: span.start] + replacement + text[span.end :]
    return text


@pytest.mark.parametrize(
    ("line", "marked", "message", "mended"),
    [
        ("A[N=sg] --> 'a'", "-->", "the arrow is `->`", "A[N=sg] -> 'a'"),
        ("A[N=sg] 'a'", "'", "`->` is missing", None),
        ("A [N=sg] -> 'a'", " ", "no space may stand", "A[N=sg] -> 'a'"),
        ("A -> B [N=sg]", " ", "no space may stand", "A -> B[N=sg]"),
        ("A[N=sg -> 'a'", "[", "never closed", None),
        ("A -> B[N=sg B[N=pl]", "[", "never closed", None),
        ("A[N=sg P=3] -> 'a'", " ", "a comma is missing before `P`", "A[N=sg, P=3] -> 'a'"),
        ("A[N] -> 'a'", "N", "has no value", None),
        ("A[N=] -> 'a'", "]", "a value is missing", None),
        ("A[N=a, N=b] -> 'a'", "N", "given twice", None),
        ("A[N->(1)] -> 'a'", "->(1)", "is marked (1)", None),
        ("A -> 'a", "'", "quote is never closed", None),
        ("A -> ‘a’", "‘", "typographic quote", None),
        ("A -> 'a', 'b'", ",", "only spaces", "A -> 'a'  'b'"),
        ("A -> 'a' [0.5]", "[0.5]", "no probabilities", "A -> 'a' "),
        ("A -> 'a' B -> 'b'", "->", "one production", None),
        ("A[S=<f(ab>] -> 'a'", "f", "individual variable", None),
        ("A[S=<fn(ab>] -> 'a'", "(", "never closed", None),
        ("A[S=<fn(ab))>] -> 'a'", ")", "closes nothing", "A[S=<fn(ab)>] -> 'a'"),
        ("A[S=<\\x dog(x)>] -> 'a'", "dog", "Is the dot missing", None),
        ("A[S=<P x>] -> 'a'", "x", "an operator or a comma is missing", None),
        ("A[S=<ab &>] -> 'a'", ">", "a formula is missing", None),
        ("A[S=<ab] -> 'a'", "<", "never closed", None),
        ("A[S=<ab] -> B[S=<cd>]", "<", "never closed", None),
        ("A[S=\\x.dog(x)] -> 'a'", "\\", "angle brackets", None),
        ("% strat A", "strat", "only directive", "% start A"),
        ("% a remark", "%", "a comment starts with `#`", "# a remark"),
        ("A[F=" + "[F=" * 200 + "]" * 201 + " -> 'a'", "[", "nesting limit", None),
    ],
)
def test_a_fault_gets_one_error_at_its_place(tmp_path, line, marked, message, mended):
    text = f"S -> A B\nB -> 'b'\nA -> 'c'\n{line}\n"
    [error] = check(compilation(tmp_path, text, suffix=".fcfg"))
    assert (error.code, error.span.line, error.span.text) == ("syntax-error", 4, marked)
    assert message in error.message
    fixed = [edited(text, fix.edits).splitlines()[3] for fix in error.fixes]
    assert fixed == [mended] * (mended is not None)


def test_a_category_that_only_a_broken_line_defines_or_uses_gets_no_second_message(tmp_path):
    found = check(compilation(tmp_path, "S -> A\nA[N -> B\nB -> 'b'\n", suffix=".fcfg"))
    assert [error.code for error in found] == ["syntax-error"]


@pytest.mark.parametrize("seed", range(40))
def test_damage_costs_only_its_own_line(tmp_path, seed):
    random = Random(seed)
    lines = (ENGLISH if seed % 2 else RandomGrammar(seed, KINDS[seed % 5]).text).splitlines()
    whole = program_of(tmp_path, "\n".join(lines))
    at = random.choice([clause.span.line - 1 for clause in whole.clauses])
    for _ in range(random.randint(1, 3)):
        cut = random.randrange(len(lines[at]))
        junk = random.choice(["", *"[]<>()'\",=|?+-/.{}@é\t", "->", "\\x"])
        lines[at] = lines[at][:cut] + junk + lines[at][cut + random.randint(0, 2) :] + " "
    lines[at] = lines[at].rstrip("\\ ")
    damaged = compilation(tmp_path, "\n".join(lines), suffix=".fcfg")
    errors = [error for error in damaged.program.errors if error.code == "syntax-error"]
    assert [error.span.line for error in errors] in ([], [at + 1])
    assert all(error.span.text for error in errors)
    kept = {clause.span.line for clause in damaged.program.clauses}
    assert kept >= {clause.span.line for clause in whole.clauses} - {at + 1}
    assert all(error.span.source.text for error in (check(damaged) if seed < 6 else ()))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    text = "%start S\nS[SEM=<été>] -> \\\n  'été'\n#? été\n#= été\n".replace("\n", line_end)
    (path := tmp_path / "saved.fcfg").write_bytes(text.encode(encoding))
    grammar = lrgen.load(path)
    assert (grammar.generate("été"), grammar.test()) == ("été", [])
    assert len(read_program(path).inline_examples) == 1


def test_places_are_those_of_the_production(tmp_path):
    clause = program_of(
        tmp_path, "S[SEM=<?v(kim)>] -> 'a' | V[N=sg, SEM=?v]\nV[P=3] -> 'b'"
    ).clauses[1]
    places = {clause.span_at(clause.path_at(at)).text for at in range(clause.start, clause.end)}
    assert {"?v", "kim", "sg", "V[N=sg, SEM=?v]", "?v(kim)"} <= places
    assert clause.name_span_at((2,)).text == "V"
    assert clause.span_at((2, 2)).text == "V[N=sg, SEM=?v]"


@pytest.mark.parametrize(
    "text",
    [
        r"\x.exists y.(see(x,y) & -(x = y))",
        r"\P Q.all x.(P(x) -> Q(x))",
        "(ab & cd & (ef | gh | ij))",
        "-exists e.(rain(e) <-> -wet(e))",
        r"believe(kim,\x.sing(x))",
        "iota x.cat(x)",
    ],
)
def test_a_formula_is_printed_as_nltk_prints_it(text):
    assert str(english().read(text)) == str(Expression.fromstring(text))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("forall y.(cat(y) implies not sing(y))", "all x.(cat(x) -> -sing(x))"),
        ("ab & (cd & ef)", "(ab & cd & ef)"),
        ("ab | cd & ef -> gh", "((ab | (cd & ef)) -> gh)"),
        ("kim != lee", "-(kim = lee)"),
        (r"(\P.P(kim))(\y.(see(y)(lee)))", "see(kim,lee)"),
        (r"(\y x.see(x,y))(x)", r"\y.see(y,x)"),
        ("exists x.cat(x) & sing(x)", "(exists y.cat(y) & sing(x))"),
        ("<sing(kim)>", "sing(kim)"),
    ],
)
def test_a_formula_is_read_in_normal_form(one, other):
    assert str(english().read(one)) == other


def test_a_deep_formula_is_read_and_printed_without_recursion():
    grammar, text = english(), "-fn(" * 3000 + "kim" + ")" * 3000
    assert str(grammar.read(text)) == text
    with pytest.raises(lrgen.ReadError, match="nesting limit"):
        grammar.read("(" * (limits.NESTING + 1))


def test_a_missing_slash_is_no_slash_but_a_missing_feature_is_any(tmp_path):
    grammar = loaded(tmp_path, "S -> A[N=sg] | 'gap' A/?x\nA -> 'a'\nA[N=pl] -> 'b'\nA/B -> 'c'")
    assert [sentence for _, sentence in grammar.sample(9, exhaustive=True)] == ["a", "gap c"]


def test_without_meanings_the_tree_is_the_logical_form(tmp_path):
    grammar = loaded(tmp_path, "S -> N[+PL] E 'x y'\nN[+PL] -> '(' \nN[-PL] -> 'b'\nE ->")
    [tree] = grammar.parse("( x y")
    assert str(tree) == '(S (N "(") (E ) "x y")'
    assert grammar.generate(str(tree)) == "( x y"
    assert grammar.generate('(S[] (N[+PL, F=<fn(x)>]/E[] "(") (E[] ) "x y")') == "( x y"
    with pytest.raises(lrgen.NoSentence):
        grammar.generate('(S (N b) (E ) "x y")')
    with pytest.raises(lrgen.NoSentence):
        grammar.generate('(S (N "(") (E e) "x y")')
    with pytest.raises(lrgen.ReadError, match="a logical form is a tree"):
        grammar.generate("sing(kim)")


def test_a_plain_grammar_may_have_slashes_in_its_names(tmp_path):
    grammar = loaded(tmp_path, "S -> S/NP NP\nS/NP -> 'see'\nNP -> 'it' | \"Kim's\"", ".cfg")
    assert [str(tree) for tree in grammar.parse("see Kim's")] == ["(S (S/NP see) (NP Kim's))"]
    assert grammar.generate("(S (S/NP see) (NP it))") == "see it"


def test_hints_and_options_choose_the_meaning_and_the_start(tmp_path):
    text = "S[sem=<app(?v,?n)>, LF=?n] -> N[sem=?n] V[sem=?v]\nN[sem=<kim>] -> 'Kim'\n"
    text += "V[sem=<sing>] -> 'sings'\n"
    assert loaded(tmp_path, text).generate("sing(kim)") == "Kim sings"
    assert loaded(tmp_path, text + "# lrgen: meaning LF").generate("kim") == "Kim sings"
    assert loaded(tmp_path, text, start="V").generate("sing") == "sings"
    with pytest.raises(lrgen.GrammarError, match="no feature `Lf`; did you mean `LF`"):
        loaded(tmp_path, text + "# lrgen: meaning Lf")


def test_a_tuple_is_printed_with_its_empty_strings_and_compared_without(tmp_path):
    text = (
        "S[SEM=(?a + WHERE + ?b)] -> A[SEM=?a] A[SEM=?b]\nA[SEM=''] -> 'are'\nA[SEM='N(x'] -> 'n'"
    )
    grammar = loaded(tmp_path, text)
    assert [str(lf) for lf in grammar.parse("n are")] == ["(N(x, WHERE, )"]
    for given in ("(N(x, WHERE, )", "(N(x,WHERE)", ("N(x", "WHERE")):
        assert list(grammar.paraphrases(given)) == ["n are"]


def test_a_phrase_without_a_meaning_does_not_say_every_meaning(tmp_path):
    grammar = loaded(tmp_path, "S[SEM=<sing(?n)>] -> N[SEM=?n]\nN -> 'it'\nN[SEM=<kim>] -> 'Kim'")
    assert list(grammar.paraphrases("sing(kim)")) == ["Kim"]
    assert list(grammar.paraphrases("sing(?n)")) == ["it"]


@pytest.mark.parametrize(
    ("meaning", "named"),
    [("<DRS([x],[rain(x)])>", "DRT"), (r"(<bo(\P.P(kim),@x)>)", "bo(...)"), ("{a, b}", "sets")],
)
def test_an_unread_meaning_is_named_and_the_grammar_still_works(tmp_path, meaning, named):
    text = f"S[SEM=?s] -> V[SEM=?s]\nV[SEM={meaning}] -> 'rains'"
    [warning] = check(compilation(tmp_path, text, suffix=".fcfg"))
    assert (warning.code, warning.span.line) == ("unread-meaning", 2) and named in warning.message
    assert loaded(tmp_path, text).generate("(S (V rains))") == "rains"


def test_the_notation_survives_storage(tmp_path):
    notation = program_of(tmp_path, RandomGrammar(0, "structures").text).notation
    assert (
        notation == notation_from_json(notation.as_json()) == pickle.loads(pickle.dumps(notation))
    )


def formatted(tmp_path, text):
    program = program_of(tmp_path, text)
    return edited(program.main.text, format_edits(program, program.main))


def test_formatting_aligns_arrows_and_wraps_as_nltk_reads(tmp_path):
    words = [f"'word{number}'" for number in range(12)]
    text = f"  S[SEM = <f1( a )>,+Q]->N[ A=(?a+b) ]   V  # why\nNom -> {'|'.join(words)}\nA[ -> b\n"
    assert formatted(tmp_path, text.replace("f1", "fn")).splitlines() == [
        "S[SEM=<fn( a )>, +Q] -> N[A=(?a + b)] V  # why",
        f"Nom                  -> {' | '.join(words[:7])} \\",
        f"    | {' | '.join(words[7:])}",
        "A[ -> b",
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_formatting_changes_no_rule_and_settles_at_once(tmp_path, kind):
    text = RandomGrammar(1, kind).text.replace(", ", " ,").replace(" -> ", "   ->  ")
    once = formatted(tmp_path, text)
    before, after = (program_of(tmp_path, version).clauses for version in (text, once))
    assert [variant_key(rule.term) for rule in before] == [variant_key(rule.term) for rule in after]
    assert once != text and formatted(tmp_path, once) == once
    assert str(FeatureGrammar.fromstring(once)) == str(FeatureGrammar.fromstring(text))


def test_reentrancy_counts_against_the_limits_in_full(tmp_path):
    doubling = "".join(f", F{n}=({n})[A->({n - 1}), B->({n - 1})]" for n in range(1, 60))
    [error] = program_of(tmp_path, f"S[F0=(0)[A=a]{doubling}] -> 'a'").errors
    assert "limit" in error.message


@pytest.mark.parametrize("start", ["", "% start S\n"])
def test_a_broken_start_production_gets_one_message_and_keeps_the_meanings(tmp_path, start):
    text = f"{start}S[SEM=<?v(kim>] -> V[SEM=?v]\nN -> 'n'\nV[SEM=<sing>] -> 'sings'\n#? sing(kim)"
    compiled = compilation(tmp_path, text, suffix=".fcfg")
    assert [error.code for error in check(compiled)] == ["syntax-error"]
    assert compiled.program.notation.calculus


def test_prologs_libraries_define_no_category(tmp_path):
    [error] = check(compilation(tmp_path, "S -> digits", suffix=".fcfg"))
    assert error.message.startswith("digits is not defined")
