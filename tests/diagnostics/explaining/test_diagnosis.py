import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from lrgen.compiler.tables.storage import load_tables, save_tables
from lrgen.diagnostics.explaining.diagnosis import why_not
from lrgen.generator.generator import Generator
from lrgen.terms import positions, subterm_at, subterms
from tests.helpers import CASES, bundled, cases, compilation, lf_of

GRAMMAR = r"""
    s(likes(X, Y)) --> np(X), [likes], np(Y), { \+ (banned(X), banned(Y)) }.
    s(heavy(X)) --> np(X), [is, heavy], { weight(X, W), V is W * 2, V > 10 }.
    s(runs(X)) --> n(sg, X), [runs].
    s(sleeps(X)) --> n(N, X), sleep(N).
    s(size(X)) --> { X > 3 }, [big] ; { X < 0 }, [odd].
    s(P) --> iv(fin, P).
    s(twice(X, X)) --> np(X), [twice].
    iv(base, go) --> [go].
    sleep(sg) --> [sleeps].
    n(sg, cat) --> [cat].
    n(pl, cats) --> [cats].
    np(ann) --> [ann].
    np(bo) --> [bo].
    np(N) --> { integer(N) }, [N].
    noun(dog) --> [dog].
    banned(bo).
    weight(ann, 3).
    weight(bo, 30).
"""
SPECIFIC = re.compile(
    "unknown (functor|atom)|: expected |the features .* clash|must be the same term"
    "|the goal .* fails|needs a meaning"
)
WITH_FAILURES = sorted(
    path.stem for path in CASES.glob("*.jsonl") if not all(c["sentences"] for c in cases(path.stem))
)


def cause_of(compiled, text):
    return why_not(compiled.generator, lf_of(compiled, text), compiled.normal)


def failures(name, compiled):
    return [lf_of(compiled, case["lf"]) for case in cases(name) if not case["sentences"]]


@pytest.mark.parametrize(
    ("name", "lf", "path", "message"),
    [
        (
            "basic",
            "mod(see(mary, jhon), ynq)",
            (1, 2),
            "unknown atom `jhon` as argument 2 of `see/2`: "
            "expected `np` (`john`, `mary` or `paris`); did you mean `john`?",
        ),
        (
            "basic",
            "slep(john)",
            (),
            "unknown functor `slep/1` as the whole logical form: "
            "expected `s` (`mod/2`, `sleep/1` or `see/2`); did you mean `sleep/1`?",
        ),
        (
            "basic",
            "see(mary)",
            (),
            "unknown functor `see/1` as the whole logical form: "
            "expected `s` (`mod/2`, `sleep/1` or `see/2`); did you mean `see/2`?",
        ),
        (
            "basic",
            "mod(sleep(today), today)",
            (1, 1),
            "`today` does not fit as argument 1 of `sleep/1`: "
            "expected `np` (`john`, `mary` or `paris`), found `advp`",
        ),
        (
            "basic",
            "sleep(X)",
            (1,),
            "`X` is a free variable, but argument 1 of `sleep/1` needs a meaning: "
            "expected `np` (`john`, `mary` or `paris`)",
        ),
        (
            "agreement",
            "sleep(and(kim, q(the, many(cat))))",
            (1, 2, 2),
            "`many(cat)` does not fit as argument 2 of `q/2`: "
            "the features `sg` (agreement.dcg:9) and `pl` (agreement.dcg:34) clash",
        ),
        (
            "agreement",
            "try(kim, sleep(lee))",
            (2, 1),
            "`lee` must be the same term as `kim`: "
            "the grammar ties argument 1 of `sleep/1` to argument 1 of `try/2`",
        ),
        (
            "commands",
            "swap(the(cup, red), the(all(cup), any))",
            (2, 1),
            "`all(cup)` does not agree with `cup`: "
            "the features `sg` (commands.dcg:15) and `pl` (commands.dcg:16) clash",
        ),
        (
            "quantifiers",
            "all(A, robot(robot(A)) & all(B, robot(B) ==> greets(A, B)) ==> hums(A))",
            (2, 1, 1, 1),
            "`robot(A)` must be the same term as `A`: "
            "the grammar ties argument 1 of `robot/1` to argument 1 of `greets/2`",
        ),
        (
            "lexicon",
            "jede(A, katze(A), helfen(A, schlafen(A)))",
            (3, 2),
            "`schlafen(A)` does not fit as argument 2 of `helfen/2`: "
            "expected `eigenname` (`jürgen`)",
        ),
        (
            "data",
            "order(name(bo), [0*lamp])",
            (2, 1, 1),
            "`0` does not fit as argument 1 of `(*)/2`: expected `1`; "
            "other values must pass a test, and the goal `0 > 1` (data.dcg:14) fails",
        ),
    ],
)
def test_causes_in_the_bundled_grammars(name, lf, path, message):
    cause = cause_of(bundled(name), lf)
    assert (cause.path, cause.message) == (path, message)


@pytest.mark.parametrize(
    ("lf", "path", "message"),
    [
        ("likes(bo, bo)", (), r"the goal `\+ (banned(bo), banned(bo))` (grammar.dcg:1) fails"),
        ("heavy(ann)", (), "the goal `6 > 10` (grammar.dcg:2) fails"),
        ("heavy(3)", (1,), "the goal `weight(3, W)` (grammar.dcg:2) fails"),
        ("runs(cats)", (1,), "the features `sg` (grammar.dcg:3) and `pl` (grammar.dcg:11) clash"),
        ("sleeps(cats)", (1,), "the features `pl` (grammar.dcg:11) and `sg` (grammar.dcg:9) clash"),
        ("go", (), "the features `fin` (grammar.dcg:6) and `base` (grammar.dcg:8) clash"),
        ("size(2)", (1,), "the goal `2 > 3` (grammar.dcg:5) fails; the goal `2 < 0`"),
        ("runs(dog)", (1,), "`dog` has a rule (grammar.dcg:15) that the start goal does not reach"),
        ("likes(an, bo)", (1,), "expected `np` (`ann` or `bo`); did you mean `ann`?"),
        ("likes(cat, bo)", (1,), "found `n`; other values must pass a test, and the goal"),
        ("twice(ann, bo)", (2,), "`bo` must be the same term as `ann`"),
    ],
)
def test_each_kind_of_cause(tmp_path, lf, path, message):
    cause = cause_of(compilation(tmp_path, GRAMMAR), lf)
    assert message in cause.message
    assert cause.path == path


@pytest.mark.parametrize(
    ("lf", "ending"),
    [
        ("warning(red, [ise], a, today)", "(`ice`, `fog` or `gales`); did you mean `ice`?"),
        (
            "chance([ice], 20, a, today)",
            "expected `precipitation` (`rain`, `snow` or `thunderstorms`), found `hazard`",
        ),
        (
            "chance([rain, snow, rain], 20, a, today)",
            r"the goal `\+ memberchk(rain, [snow, rain])` fails",
        ),
        (
            "chance([rain], 20, a, monday)",
            "as argument 4 of `chance/4`: expected `time` "
            "(`today`, `part/2`, `tomorrow`, `mon`, `tue`, ...); did you mean `mon`?",
        ),
        ("warning(red, [snoww], a, today)", "expected `hazard` (`ice`, `fog` or `gales`)"),
        (
            "chance([rain], 120, a, today)",
            "(`0` to `19`); other values must pass a test, and the goal `between(20, 59, 120)` "
            "fails; the goal `between(60, 100, 120)` fails; the goal `between(0, 100, 120)` fails",
        ),
        (
            "forecast(a, today, clear, [high(1), wind(north, 0)])",
            "expected `strength` (`1` to `39`); "
            "other values must pass a test, and the goal `0 >= 40` fails",
        ),
        (
            'chance([rain], 20, "Oslo", today)',
            "the atom `'Oslo'`? Single quotes make an atom, and double quotes a string",
        ),
        ('chance([rain], 20, a, "never")', "`mon`, `tue`, ...)"),
        (
            "chance(rain(), 20, a, today)",
            "the list `[rain]`? From Python, pass a list: a tuple is a compound term",
        ),
        (
            "chance(rain(snow), 120, a, today)",
            "the list `[rain, snow]`? From Python, pass a list: a tuple is a compound term",
        ),
    ],
)
def test_causes_with_closures_ranges_and_slips_of_type(lf, ending):
    message = cause_of(bundled("weather"), lf).message
    assert re.sub(r" \(weather.dcg:\d+\)", "", message).endswith(ending)


def test_each_test_of_a_constituent_is_named_with_what_it_needs(tmp_path):
    grammar = "s(p(P)) --> l(P).\nl(P) --> { P >= 70 }, [a].\nl(P) --> { P < 70 }, [b]."
    cause = cause_of(compilation(tmp_path, grammar), "p(high)")
    assert cause.path == (1,)
    assert cause.message.endswith(
        "the goal `high >= 70` (grammar.dcg:2) fails; "
        "the goal `high < 70` (grammar.dcg:3) fails, as `high` is not a number"
    )


def test_the_places_of_a_clash_are_the_features_themselves(tmp_path):
    places = cause_of(compilation(tmp_path, GRAMMAR), "runs(cats)").places
    assert [(place.span.line, place.span.text) for place in places] == [(3, "sg"), (11, "pl")]


def test_a_member_of_a_lexical_class_is_shown_at_its_own_line():
    cause = cause_of(bundled("basic"), "mod(sleep(john), paris)")
    assert cause.places[-1].span.text == "np(paris)         --> ['Paris']."


def test_a_fault_inside_a_constituent_left_to_reduce_time(tmp_path):
    grammar = """
        s(f(X)) --> { X = g(Y) ; X = h(Y) }, wrapped(Y).
        wrapped(X) --> { unwrap(X, Y) }, np(Y).
        np(of(X)) --> [of], np(X).
        np(cat) --> [cat].
        unwrap(w(X), Y) :- unwrap(X, Y).
        unwrap(end(X), X).
    """
    cause = cause_of(compilation(tmp_path, grammar), "f(g(w(end(of(cta)))))")
    assert cause.path == (1,) * 5
    assert cause.message.endswith("(`of/1` or `cat`); did you mean `cat`?")


def test_a_start_goal_without_sentences(tmp_path):
    cause = cause_of(compilation(tmp_path, "s(f(X)) --> s(X)."), "f(a)")
    assert cause.message == "the start goal `s(LF)` derives no sentence at all"


def test_a_logical_form_with_a_sentence_is_refused():
    with pytest.raises(ValueError, match="has a sentence"):
        cause_of(bundled("basic"), "sleep(john)")


@pytest.mark.parametrize("name", WITH_FAILURES)
def test_every_conformance_failure_has_one_specific_cause_at_any_lookahead(name):
    compilations = [bundled(name, lookahead=number) for number in (0, 2, 4)]
    for lf in failures(name, compilations[0]):
        causes = [why_not(compiled.generator, lf, compiled.normal) for compiled in compilations]
        assert len({(cause.message, cause.path) for cause in causes}) == 1
        assert SPECIFIC.search(causes[0].message)
        assert subterm_at(lf, causes[0].path) is not None


@pytest.mark.parametrize("name", WITH_FAILURES)
def test_a_table_file_gives_the_same_subterm(name, tmp_path):
    compiled = bundled(name)
    save_tables(compiled.tables, tmp_path / "tables.lrt")
    loaded = Generator(load_tables(tmp_path / "tables.lrt"))
    for lf in failures(name, compiled):
        cause = why_not(loaded, lf)
        assert SPECIFIC.search(cause.message)
        assert cause.places == ()
        assert cause.path == why_not(compiled.generator, lf, compiled.normal).path


def replaced(term, path, part):
    if not path:
        return part
    return (*term[: path[0]], replaced(term[path[0]], path[1:], part), *term[path[0] + 1 :])


@pytest.mark.parametrize("name", ["basic", "commands", "compounds", "subcat", "characters"])
def test_a_stray_functor_is_found_wherever_it_is_put(name):
    compiled = bundled(name)
    sound = [lf_of(compiled, case["lf"]) for case in cases(name) if case["sentences"]]
    for lf in sorted(sound, key=lambda term: len([*subterms(term)]))[-3:]:
        for path, part in positions(lf, 10):
            cause = why_not(compiled.generator, replaced(lf, path, ("stray", part)))
            assert cause.path == path
            assert "unknown functor `stray/1`" in cause.message


def test_a_fault_ten_thousand_deep():
    cause = cause_of(bundled("basic"), "mod(" * 10_000 + "sleep(jon)" + ", today)" * 10_000)
    assert cause.path == (1,) * 10_001


def test_a_long_subterm_is_abbreviated():
    cause = cause_of(bundled("basic"), "sleep(" + "in(" * 10_000 + "john" + ")" * 10_001)
    assert cause.path == (1,)
    assert "in(...)" in cause.message
    assert len(cause.message) < 250


def test_threads_may_share_a_generator():
    compiled = bundled("quantifiers")
    lfs = failures("quantifiers", compiled)
    expected = [why_not(Generator(compiled.tables), form) for form in lfs]
    generator = compiled.generator
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda lf: why_not(generator, lf), lfs)) == expected
