import pickle
from itertools import islice

import pytest
from click.testing import CliRunner
from nltk.sem.logic import Expression

import lrgen
from lrgen.cli import main
from lrgen.diagnostics.checking import check, check_in_tiers
from lrgen.support import limits
from lrgen.support.diagnostic import Severity
from tests.helpers import GRAMMARS, bundled, compilation, lf_of, sentences

HINT = "% lrgen: beta lam/2 app/2\n"
ENGLISH = GRAMMARS / "english.fcfg"


@pytest.fixture(scope="module")
def lambdas():
    return bundled("lambdas")


def test_forms_are_read_and_printed_in_normal_form():
    grammar = lrgen.load(GRAMMARS / "lambdas.dcg")
    unreduced = "app(lam(P, all(A, imp(cat(A), app(P, A)))), lam(B, sing(B)))"
    [parsed] = grammar.parse("every cat sings")
    assert str(parsed) == "all(X, imp(cat(X), sing(X)))"
    assert grammar.read(unreduced) == parsed
    assert grammar.generate(unreduced) == "every cat sings"


def test_without_the_hint_nothing_is_reduced(tmp_path):
    compiled = compilation(tmp_path, "s(app(lam(X, sing(X)), kim)) --> [sings].")
    assert sentences(compiled, "sing(kim)") == []
    assert sentences(compiled, "app(lam(A, sing(A)), kim)") == ["sings"]


def test_a_function_used_once_is_left_to_the_tables(lambdas):
    assert lambdas.generator.served_form(lf_of(lambdas, "all(X, imp(cat(X), see(X, alex)))"))
    assert not lambdas.generator.served_form(lf_of(lambdas, "and(sing(alex), sing(robin))"))


@pytest.mark.parametrize("second", ["A", "B"])
def test_a_copied_quantifier_may_keep_its_variable_or_not(lambdas, second):
    one = "some(A, and(cat(A), see(alex, A)))"
    other = f"some({second}, and(cat({second}), see(robin, {second})))"
    assert sentences(lambdas, f"and({one}, {other})") == ["Alex and Robin see a cat"]


@pytest.mark.parametrize(
    "lf",
    [
        "and(sing(alex), sleep(robin))",
        "all(X, imp(cat(X), all(X, imp(bird(X), see(X, X)))))",
        "all(X, imp(cat(X), sing(Y)))",
        "all(alex, imp(cat(alex), sing(alex)))",
    ],
)
def test_a_near_miss_has_no_sentence(lambdas, lf):
    assert sentences(lambdas, lf) == []


def test_a_long_coordination_takes_polynomial_work(lambdas):
    def subproblems(count, last):
        lf = "and(sing(alex), " * count + last + ")" * count
        return len(lambdas.generator.matching(lf_of(lambdas, lf)).subproblems)

    for last in ("sing(robin)", "sleep(robin)"):
        assert subproblems(40, last) < 2.5 * subproblems(20, last)
    said = sentences(lambdas, "and(sing(alex), " * 40 + "sing(robin)" + ")" * 40)
    assert said == ["Alex and " * 40 + "Robin sing"]


def test_meanings_may_be_built_in_braces_and_passed_down(tmp_path):
    grammar = """
        s([sem:S]) --> np(NP), vp(none, VP), { combine(S, NP, VP) }.
        np(lam(P, app(P, Name))) --> [Name], { member(Name, [kim, lee]) }.
        np(lam(P, the(X, and(app(NP, VP), app(P, X))))) --> [whoever], np(NP), vp(gap(X), VP).
        vp(none, lam(X, F)) --> { verb(Word, Name), F =.. [Name, X] }, Word.
        vp(gap(Y), lam(X, see(X, Y))) --> [sees].
        verb([sings, aloud], sing).
        combine(app(A, B), A, B).
    """
    compiled = compilation(tmp_path, f"{HINT}% lrgen: start s([sem:LF])\n{grammar}")
    lf = "the(A, and(see(kim, A), sing(A)))"
    assert sentences(compiled, lf) == ["whoever kim sees sings aloud"]
    assert sentences(compiled, lf.replace("kim, A", "A, kim")) == []


def test_a_bound_variable_may_be_handed_to_a_constituent(tmp_path):
    grammar = "s(app(lam(X, B), kim)) --> [kim], vp(X, B).\nvp(X, see(X, X)) --> [sees, herself]."
    assert sentences(compilation(tmp_path, HINT + grammar), "see(kim, kim)") == ["kim sees herself"]


def test_auxiliaries_without_meaning_stack_while_their_features_differ(tmp_path):
    grammar = r"""
        S[SEM=<(?v(kim) & ?v(lee))>] -> VP[F=fin, SEM=?v]
        VP[F=?f, SEM=?v] -> Aux[F=?f, C=?c] VP[F=?c, SEM=?v]
        VP[F=ing, SEM=<\x.sing(x)>] -> 'singing'
        Aux[F=fin, C=base] -> 'may'
        Aux[F=base, C=base] -> 'do'
        Aux[F=base, C=en] -> 'have'
        Aux[F=en, C=ing] -> 'been'
    """
    compiled = compilation(tmp_path, grammar, suffix=".fcfg")
    assert sentences(compiled, "sing(kim) & sing(lee)") == ["may have been singing"]


def test_a_chain_is_matched_however_it_is_grouped():
    grammar = lrgen.load(ENGLISH)
    for count in (1, 3, 12):
        lf = f"exists x.({'small(x) & ' * count}cat(x) & sing(x))"
        assert f"a {'small ' * count}cat sings" in set(islice(grammar.paraphrases(lf), 50))


def test_a_term_that_never_normalises_meets_the_step_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "GOAL_STEPS", 5000)
    omega = "app(lam(X, app(X, X)), lam(X, app(X, X)))"
    grammar = lrgen.load(compilation(tmp_path, f"{HINT}s({omega}) --> [loop].").path)
    for attempt in (
        lambda: grammar.read(omega),
        lambda: list(grammar.parse("loop")),
        lambda: grammar.generate("lam(X, X)"),
    ):
        with pytest.raises(lrgen.LimitError, match="limit of"):
            attempt()


def test_nltk_expressions_tables_and_pickles(tmp_path):
    lf = Expression.fromstring("exists z1.(cat(z1) & (sing(z1) & sleep(z1)))")
    grammar = lrgen.load(ENGLISH)
    expected = list(grammar.paraphrases(lf))
    assert "a cat sings and sleeps" in expected
    CliRunner().invoke(
        main, ["compile", str(ENGLISH), str(GRAMMARS / "lambdas.dcg"), "-o", str(tmp_path)]
    )
    for other in (lrgen.load(tmp_path / "english.lrt"), pickle.loads(pickle.dumps(grammar))):
        assert list(other.paraphrases(pickle.loads(pickle.dumps(grammar.read(lf))))) == expected
    stored = lrgen.load(tmp_path / "lambdas.lrt")
    assert stored.generate("or(sing(alex), sing(robin))") == "Alex or Robin sing"


@pytest.mark.parametrize(
    ("lf", "reason"),
    [
        (
            "all x.(cat(x) -> slep(x))",
            "no meaning in the grammar has `slep`; did you mean `sleep`?",
        ),
        ("all x.(cat(x) -> see(x))", "can say `see(x)`"),
    ],
)
def test_a_failure_is_explained_in_the_notation(lf, reason):
    with pytest.raises(lrgen.NoSentence) as raised:
        lrgen.load(ENGLISH).generate(lf)
    assert reason in str(raised.value)


@pytest.mark.parametrize(
    "command",
    [
        ["check"],
        ["test"],
        ["sample", "-n", "5"],
        ["explain", "-sing(alex)"],
        ["parse", "who sings"],
        *(["show", stage] for stage in ("normal", "inverted", "states", "tables")),
    ],
)
def test_no_command_shows_prolog_for_an_fcfg_file(command):
    name, *rest = command
    arguments = [*rest, str(ENGLISH)] if name == "show" else [str(ENGLISH), "--", *rest]
    arguments = [str(ENGLISH), *rest] if name == "sample" else arguments
    result = CliRunner().invoke(main, [name, *arguments])
    assert result.exit_code == 0 and result.output
    assert not [mark for mark in ("-->", "//", "'S'(", "$", "% ") if mark in result.output]


@pytest.mark.parametrize("hint", ["lam/2", "lam/2 lam/2", "lam/3 app/2", "lam app"])
def test_a_wrong_hint_is_an_error(tmp_path, hint):
    [error] = check(compilation(tmp_path, f"% lrgen: beta {hint}\ns(a) --> [a]."))
    assert (error.code, error.span.text) == ("invalid-hint", hint)


def alarms(tmp_path, text, suffix=".fcfg"):
    _, found = next(check_in_tiers(compilation(tmp_path, text, suffix=suffix)))
    return [(fault.code, fault.span.text) for fault in found if fault.severity is not Severity.INFO]


def test_an_application_that_cannot_reduce_is_marked(tmp_path):
    text = ENGLISH.read_text("utf-8").replace(r"<\P.P(sam)>", "<sam>")
    assert alarms(tmp_path, text) == [("irreducible-application", "sam")]
    grammar = "s(app(N, V)) --> n(N), v(V).\nn(kim) --> [kim].\nv(lam(X, sing(X))) --> [sings]."
    assert alarms(tmp_path, HINT + grammar, ".dcg") == [("irreducible-application", "N")]


@pytest.mark.parametrize(
    ("right", "wrong", "marked"),
    [
        ("NUM=pl, SEM=<song>", "NMU=pl, SEM=<song>", "NMU"),
        ("=sg, SEM=<song>", "=sing, SEM=<song>", None),
        ("=pl, SEM=<song>", "=PL, SEM=<song>", "PL"),
        ("=pl, SEM=<song>", "=pll, SEM=<song>", "pll"),
    ],
)
def test_a_lone_feature_or_value_near_another_is_marked(tmp_path, right, wrong, marked):
    found = alarms(tmp_path, ENGLISH.read_text("utf-8").replace(right, wrong))
    assert [text for code, text in found if code == "misspelt-feature"] == [marked] * bool(marked)


def test_numbered_features_and_words_as_values_are_no_slips(tmp_path):
    text = "S -> P[F=in, ARG1=a] P[F=in, ARG1=a] P[F=in]\nP[F=on, ARG2=a] -> 'on'\nP[F=in] -> 'in'"
    assert "misspelt-feature" not in dict(alarms(tmp_path, text))


def test_a_listing_names_the_rules_that_are_left_to_the_matcher():
    shown = CliRunner().invoke(main, ["show", "inverted", str(GRAMMARS / "lambdas.dcg")]).output
    left_out = shown.partition("slower matching")[2]
    assert "--> [and]." in left_out and "[every]" not in left_out


def test_the_report_shows_an_fcfg_file_in_its_notation(tmp_path):
    CliRunner().invoke(main, ["report", str(ENGLISH), "-o", str(tmp_path / "report.html")])
    page = (tmp_path / "report.html").read_text("utf-8")
    assert 'comment">#= every cat sleeps<' in page and "--&gt;" not in page


def test_cuts_are_honoured_beside_lambdas(tmp_path):
    grammar = """
        s(app(NP, VP)) --> np(NP), vp(VP).
        np(lam(P, app(P, kim))) --> [she], !.
        np(lam(P, app(P, lee))) --> [she].
        np(lam(P, app(P, lee))) --> [lee].
        vp(lam(X, sing(X))) --> [sings].
    """
    loaded = lrgen.load(compilation(tmp_path, HINT + grammar).path)
    for grammar in (loaded, pickle.loads(pickle.dumps(loaded))):
        assert list(grammar.paraphrases("sing(lee)")) == ["lee sings"]
        assert list(grammar.paraphrases("sing(kim)")) == ["she sings"]
        assert list(map(str, grammar.parse("she sings"))) == ["sing(kim)"]


def test_tuples_are_left_to_the_tables_but_for_left_recursion(tmp_path):
    grammar = """
        S[SEM=(SELECT + ?n)] -> 'list' N[SEM=?n]
        N[SEM=(?a + AND + ?b)] -> N[SEM=?a] 'and' N[SEM=?b]
        N[SEM='x'] -> 'xs'
    """
    compiled = compilation(tmp_path, grammar, suffix=".fcfg")
    assert compiled.generator.served_form(lf_of(compiled, "(SELECT, x)"))
    assert sentences(compiled, "(SELECT, x, AND, x, AND, x)") == ["list xs and xs and xs"]


def test_forms_are_equal_up_to_the_names_of_bound_variables():
    read = lrgen.load(ENGLISH).read
    assert len({read("exists e.sing(e)"), read("exists y.sing(y)"), read("exists y.sing(x)")}) == 2


def test_an_example_file_takes_the_notations_comments(tmp_path):
    (path := tmp_path / "examples.lf").write_text("# a remark\n-sing(sam)\tSam does not sing\n")
    assert lrgen.load(ENGLISH).test(path) == []


def test_the_starter_grammar_passes_and_its_examples_use_every_rule(tmp_path):
    path = str(tmp_path / "my.fcfg")
    CliRunner().invoke(main, ["init", path])
    result = CliRunner().invoke(main, ["test", path])
    assert result.exit_code == 0 and "The examples use every rule." in result.output
