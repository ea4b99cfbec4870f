import shutil
from functools import partial
from math import inf

import pytest

from lrgen.diagnostics.checking import check
from lrgen.diagnostics.examples.comparison import check_inline_examples
from lrgen.diagnostics.examples.faults import locate_faults
from lrgen.pipeline import Compilation
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.diagnostic import Severity
from lrgen.support.source import edited
from tests.diagnostics.marking import compiled
from tests.helpers import GRAMMARS, TYPED

GRAMMAR = """\
s(S) --> np(Num, nom, X), vp(Num, X^S).
vp(Num, X^S) --> iv(Num, X^S).
vp(Num, X^S) --> tv(Num, Y^X^S), np(_, acc, Y).
vp(Num, X^wait(X, Y)) --> be(Num), [waiting], [for], np(_, acc, Y).
np(sg, _, ann) --> ['Ann'].
np(pl, nom, they) --> [they].
np(pl, acc, they) --> [them].
iv(sg, X^sleep(X)) --> [sleeps].
iv(pl, X^sleep(X)) --> [sleep].
tv(sg, Y^X^see(X, Y)) --> [sees].
tv(pl, Y^X^see(X, Y)) --> [see].
be(sg) --> [is].
"""
EXAMPLES = """\
%? sleep(ann)
%= Ann sleeps
%? sleep(they)
%= they sleep
%? see(ann, they)
%= Ann sees them
%? see(they, ann)
%= they see Ann
%? wait(ann, they)
%= Ann is waiting for them
"""
SOUND = GRAMMAR + EXAMPLES


def faults(tmp_path, text):
    compilation = compiled(tmp_path, text)
    return locate_faults(compilation, check_inline_examples(compilation))


def mistyped(right, wrong, text=SOUND):
    assert text.count(right) == 1
    return text.replace(right, wrong)


def applied(fix):
    (text,) = edited(fix.edits).values()
    return text


@pytest.mark.parametrize(
    ("right", "wrong", "token", "phrase"),
    [
        ("s(S) -->", "s(X) -->", "X", "`S` for `X` here"),
        ("wait(X, Y)", "wait(X, Num)", "Num", "`Y` for `Num` here"),
        ("tv(Num, Y^X^S)", "tv(Num, X^Y^S)", "X^Y", "`X` and `Y` swapped here"),
        ("_, ann)", "_, anne)", "anne", "`ann` for `anne` here"),
        ("['Ann']", "['Anm']", "'Anm'", "`'Ann'` for `'Anm'` here"),
        ("wait(X, Y)", "wait(X, y)", "y", "`Y` for `y` here"),
        ("(Num, X^S) --> iv", "(num, X^S) --> iv", "num", "`Num` for `num` here"),
        ("vp(Num, X^S).", "vp(sg, X^S).", "sg", "`Num` for `sg` here"),
        ("[for]", "[for], [for]", "[for], [for]", "`[for]` only once here"),
        ("[is]", "[are]", "are", "`is` for `are` here"),
        ("iv(pl,", "iv(sg,", "sg", "`pl` for `sg` here"),
        ("S), np(_, acc, Y).", "S).", "tv(Num, Y^X^S)", "`np(_, acc, Y)` added after this"),
        (", vp(Num, X^S).", ".", "np(Num, nom, X)", "`vp(Num, X^S)` added after this"),
        ("[waiting], [for]", "[waiting]", "[waiting]", "`[for]` added after this"),
        ("%? see(ann, they)", "%? see(ann, tehy)", "tehy", "`they` for `tehy` here"),
        ("Ann is waiting", "Ann is wating", "wating", "`waiting` for `wating` here"),
    ],
)
def test_a_typo_is_repaired_at_its_token(tmp_path, right, wrong, token, phrase):
    (fault,) = faults(tmp_path, mistyped(right, wrong))
    diagnostic = fault.diagnostic
    assert diagnostic.span.text == token
    assert diagnostic.message.startswith(f"With {phrase}, all 5 examples hold.\n")
    assert applied(diagnostic.fixes[0]) == SOUND


def test_check_shows_the_failing_examples_as_one_fault(tmp_path):
    found = check(compiled(tmp_path, mistyped("tv(Num, Y^X^S)", "tv(Num, X^Y^S)")))
    (fault,) = [diagnostic for diagnostic in found if diagnostic.code == "example-failed"]
    assert fault.message.endswith("As it is, 2 fail: lines 17 and 19.")
    assert [related.span.text for related in fault.related] == ["Ann sees them", "they see Ann"]


def test_rules_that_a_lost_constituent_cuts_off_get_no_hints_of_their_own(tmp_path):
    text = mistyped(", vp(Num, X^S).", ".") + "spare(x) --> [x].\n"
    found = check(compiled(tmp_path, text))
    assert [hint.span.text for hint in found if hint.code == "unreachable-rule"] == ["spare(x)"]


def test_a_repair_must_keep_the_other_examples(tmp_path):
    (fault,) = faults(tmp_path, SOUND + "%? see(ann, they)\n%= they see Ann\n")
    assert not fault.diagnostic.fixes
    assert fault.diagnostic.span.text == "they see Ann"
    assert "As a guess" in fault.diagnostic.message


def test_rival_repairs_are_all_offered_and_none_is_sole(tmp_path):
    text = mistyped("tv(Num, Y^X^S)", "tv(Num, X^Y^S)", GRAMMAR)
    (fault,) = faults(tmp_path, text + "%? see(ann, they)\n%= Ann sees them\n")
    assert {fix.edits[0][0].line for fix in fault.diagnostic.fixes} == {3, 10}
    assert fault.repair is None


def test_edits_that_give_the_same_rule_are_no_rivals(tmp_path):
    (fault,) = faults(tmp_path, mistyped("tv(sg, Y^X^see(X, Y))", "tv(sg, X^Y^see(X, Y))"))
    assert fault.repair is not None


def test_two_typos_get_a_guess_that_names_a_mistyped_rule_for_each(tmp_path):
    text = mistyped("wait(X, Y)", "wait(Y, X)", mistyped("iv(pl,", "iv(plu,"))
    found = faults(tmp_path, text)
    assert {fault.diagnostic.related[0].span.line for fault in found} == {4, 9}
    assert all("As a guess" in fault.diagnostic.message for fault in found)


def test_each_misspelt_example_gets_its_own_quick_fix(tmp_path):
    text = mistyped("sleep(ann)", "slep(ann)", mistyped("see(they, ann)", "see(they, amn)"))
    found = [fault.diagnostic for fault in faults(tmp_path, text)]
    assert [(fault.span.text, fault.fixes[0].edits[0][1]) for fault in found] == [
        ("slep", "sleep"),
        ("amn", "ann"),
    ]


def test_the_grammar_is_not_bent_to_an_example_s_misspelling(tmp_path):
    (fault,) = faults(tmp_path, GRAMMAR + "%? sleep(anne)\n%= Ann sleeps\n")
    assert applied(fault.repair) == GRAMMAR + "%? sleep(ann)\n%= Ann sleeps\n"


def test_a_pinned_sentence_that_is_not_first_fails(tmp_path):
    (fault,) = faults(tmp_path, "s(a) --> [x].\ns(a) --> [y].\n%? a\n%=1 y\n%= x\n")
    assert fault.diagnostic.message.startswith('`a` does not give "y" first.')


def test_a_typo_in_an_included_file(tmp_path):
    (tmp_path / "words.pl").write_text(mistyped("iv(pl,", "iv(sg,", GRAMMAR))
    (fault,) = faults(tmp_path, ":- include(words).\n" + EXAMPLES)
    assert fault.diagnostic.span.source.path.name == "words.pl"
    assert applied(fault.repair) == GRAMMAR


def test_a_typo_among_thousands_of_entries(tmp_path):
    lexicon = "".join(f"np(sg, _, n{n}) --> [w{n}].\n" for n in range(2000))
    (fault,) = faults(tmp_path, mistyped("wait(X, Y)", "wait(Y, X)") + lexicon)
    assert fault.diagnostic.span.line == 4


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("<?det(?nom)>", "<?det(?noun)>"),
        ("IV[NUM=sg, +FIN, SEM=<sleep>]", "IV[NUM=sg, -FIN, SEM=<sleep>]"),
        ("Adj[SEM=?adj] Nom", "Nom"),
    ],
)
def test_a_feature_grammar_is_repaired_in_its_own_notation(tmp_path, right, wrong):
    sound, path = (GRAMMARS / "english.fcfg").read_text(), tmp_path.resolve() / "g.fcfg"
    found = check(Compilation(path, buffers={path: mistyped(right, wrong, sound)}))
    (fault,) = [diagnostic for diagnostic in found if diagnostic.code == "example-failed"]
    assert applied(fault.fixes[0]) == sound


def test_a_rule_that_runs_away_is_repaired_without_spending_its_limit(tmp_path):
    text = (GRAMMARS / "arithmetic.dcg").read_text() + "%? x + y\n%= x + y\n%? y + x\n%= y + x\n"
    grammar = compiled(tmp_path, mistyped("sum(A + B) ", "sum(A9 + B) ", text))
    found = Budget(limits.GOAL_STEPS).run(limits.GOAL_STEPS, lambda: check(grammar))
    (fault,) = [diagnostic for diagnostic in found if diagnostic.code == "example-failed"]
    assert applied(fault.fixes[0]) == text


def test_a_recursion_that_doubles_its_meaning_is_inverted_within_a_budget(tmp_path):
    text = """
    s(mod(X, Y))    --> s(X), qm(Y).
    s(Y)            --> np(X), vp(X^Y).
    vp(X^mod(Y, Y)) --> vp(X^Y), pp(Z), s(mod(X, Z)).
    vp(Y)           --> vt(X^Y), np(X).
    pp(Y)           --> p(X^Y), np(X).
    np(john)          --> ['John'].
    np(paris)         --> ['Paris'].
    vt(X^Y^see(X, Y)) --> [sees].
    p(X^in(X))        --> [in].
    qm(ynq)           --> [?].
    %? see(paris, john)
    %= John sees Paris
    """
    grammar = compiled(tmp_path, text)
    found = Budget(limits.GOAL_STEPS).run(limits.GOAL_STEPS, lambda: check_inline_examples(grammar))
    assert [outcome.found.has_held for outcome in found] == [True]


def test_a_rule_that_cannot_be_solved_does_not_fail_what_the_others_say(tmp_path):
    text = (GRAMMARS / "basic.dcg").read_text() + "s(S) --> np(X), vp(X^T).\n"
    found = check(compiled(tmp_path, text + "%? see(mary, john)\n%= John sees Mary\n"))
    codes = {diagnostic.code for diagnostic in found}
    assert "missing-flow" in codes
    assert "example-failed" not in codes


RECIPES = """\
% lrgen: start recipe(LF)
%? chop(leek)
%= chop leeks
%? then(chop(leek), chop(leek))
%= chop leeks then chop leeks
recipe(M, Words, []) :- step(M, Words, []), !.
recipe(M, Words, []) :- steps(M, Words, []), !.
steps(then(A, B)) --> step(A), [then], step(B).
step(chop(F)) --> [chop], food(F).
food(leek) --> [leeks].
"""
COLOURS = """\
%? paint(red)
%= paint it crimson
term_expansion(shade(Colour, Word), Rule) :- dcg_translate_rule((tint(Colour) --> [Word]), Rule).
s(paint(C)) --> [paint, it], tint(C).
tint(black) --> [black].
shade(red, crimson).
"""
COUNTING = """\
%? beep(1)
%= beep
%? beep(1000)
%= beep
s(beep(N)) --> [beep], { counts_down(N) }.
counts_down(0).
counts_down(N) :- N > 0, M is N - 1, counts_down(M).
"""


@pytest.mark.parametrize(
    ("sound", "right", "wrong"),
    [
        (RECIPES, "step(chop(F))", "step(chopp(F))"),
        (RECIPES, "food(leek)", "food(leekk)"),
        (COLOURS, "s(paint(C))", "s(paintt(C))"),
        (COLOURS, "[Word])", "[Colour])"),
        (COUNTING, "s(beep(N))", "s(beeep(N))"),
    ],
    ids=["word lists", "their lexicon", "expanded rules", "their maker", "a long search"],
)
def test_a_typo_is_repaired_among_rules_that_are_made_or_slow(tmp_path, sound, right, wrong):
    (fault,) = faults(tmp_path, mistyped(right, wrong, sound))
    assert sound in [applied(fix) for fix in fault.diagnostic.fixes]


def test_a_feature_for_a_meaning_in_a_large_grammar_is_repaired():
    path = (GRAMMARS / "geoquery.dcg").resolve()
    sound = path.read_text("utf-8")
    text = mistyped("[of], local_np(Card, X)", "[of], local_np(Card, Card)", sound)
    found = check(Compilation(path, buffers={path: text}))
    (error,) = [fault for fault in found if fault.severity is Severity.ERROR]
    assert applied(error.fixes[0]) == sound


@pytest.mark.parametrize(
    ("right", "wrong", "has_conflicts"),
    [
        ("iv(Num, X^S).", "iv(Num, S^X).", False),
        ("S), np(_, acc, Y).", "S).", False),
        ("[sees]", "[seees]", True),
    ],
)
def test_conflicts_wait_for_the_repair_of_a_variable(tmp_path, right, wrong, has_conflicts):
    text = mistyped(right, wrong, f"{SOUND}s(hush) --> [hush].\ns(hush) --> [shush].\n")
    codes = {fault.code for fault in check(compiled(tmp_path, text))}
    assert "example-failed" in codes
    assert ("reduce-conflict" in codes) == has_conflicts


@pytest.mark.parametrize(
    ("name", "example", "right", "wrong"),
    [
        (
            "subcat",
            "%? say(ann, often(leave(bo)))\n%= ann says that bo leaves often\n",
            "complement(clause(",
            "complement(clausee(",
        ),
        ("lexicon", "%? schlafen(jürgen)\n%= Jürgen schläft\n", "object(none,", "object(nonee,"),
    ],
    ids=["functors", "feature values"],
)
def test_of_two_names_that_must_agree_either_may_be_misspelt(tmp_path, name, example, right, wrong):
    sound = (GRAMMARS / f"{name}.dcg").read_text("utf-8") + example
    (fault,) = faults(tmp_path, mistyped(right, wrong, sound))
    assert fault.repair is None
    assert sound in [applied(fix) for fix in fault.diagnostic.fixes]


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("geoquery_de", "noun(seat, f, Num, Case, P^capital", "noun(seat, f, Case, Num, P^capital"),
        ("geoquery", "local_np(Num, X)      --> [the]", "local_np(X, Num)      --> [the]"),
        ("geoquery", "agree(Num, river, rivers)", "agree(Num, river, riverss)"),
        ("geoquery", "head(Kind, Num, P^X)                -->", "head(Kind, Num, X^P) -->"),
    ],
)
def test_a_typo_in_a_large_grammar_is_repaired_in_its_rule(tmp_path, name, right, wrong):
    shutil.copytree(GRAMMARS / "geoquery", tmp_path / "geoquery")
    sound = (GRAMMARS / f"{name}.dcg").read_text("utf-8")
    (fault,) = faults(tmp_path, mistyped(right, wrong, sound))
    assert applied(fault.diagnostic.fixes[0]).split() == sound.split()


def test_a_misspelt_functor_is_found_though_another_rule_has_it_right(tmp_path):
    shutil.copytree(GRAMMARS / "geoquery", tmp_path / "geoquery")
    sound = (GRAMMARS / "geoquery.dcg").read_text("utf-8")
    right = "question(count(X))        --> [how, many], inquiry"
    (fault,) = faults(tmp_path, mistyped(right, right.replace("count", "countt"), sound))
    assert applied(fault.diagnostic.fixes[0]) == sound


def test_a_trial_does_not_take_a_table_that_it_leaves_out_for_undefined(tmp_path):
    sound = """
    %? visit(ann, oz)
    %= ann visits oz
    s(visit(X, Y)) --> name(X), [visits], name(Y).
    name(X) --> [Word], { title(X, Word) }.
    name(X) --> [X], { atom(X), \\+ title(X, _) }.
    """ + "".join(f"title(person{number}, sir{number}).\n" for number in range(40))
    (fault,) = faults(tmp_path, mistyped("visit(X, Y))", "visit(Y, X))", sound))
    assert sound in [applied(fix) for fix in fault.diagnostic.fixes]


LAMBDAS = (GRAMMARS / "lambdas.dcg").read_text("utf-8")
LAMBDAS += "%? sleep(alex)\n%= Alex sleeps\n%? see(alex, robin)\n%= Alex sees Robin\n"


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("app(app(Conj, One), Other)", "app(app(Other, One), Other)"),
        ("app(app(Conj, app(One, NP))", "app(app(Other, app(One, NP))"),
        ("verbs(Num, V), np", "verbs(V, V), np"),
    ],
)
def test_a_typo_that_makes_matching_run_away_is_repaired(tmp_path, right, wrong):
    grammar = compiled(tmp_path, mistyped(right, wrong, LAMBDAS))
    found = Budget(inf).run(2 * limits.GOAL_STEPS, lambda: check(grammar))
    (fault,) = [diagnostic for diagnostic in found if diagnostic.code == "example-failed"]
    assert applied(fault.fixes[0]) == LAMBDAS


def test_examples_that_a_runaway_cuts_short_belong_to_its_fault(tmp_path):
    text = """
    s(long(N)) --> [long], { down(N) }.
    s(slow(N)) --> [slow], { up(0, N) }.
    down(0).
    down(N) :- M is N - 1, down(M).
    up(N, N).
    up(I, N) :- I < N, J is I + 1, up(J, N).
    %? long(-1)
    %= long
    %? slow(9000)
    %= slow
    """
    (fault,) = faults(tmp_path, text)
    assert [case.found.is_cut_short for case in fault.failures] == [False, True]


def test_a_slow_example_does_not_fail_for_a_warning_about_another_rule(tmp_path):
    text = COUNTING.replace("beep(1000)", "beep(9000)") + "s(hush(Unused)) --> [hush].\n"
    codes = {fault.code for fault in check(compiled(tmp_path, text))}
    assert codes == {"singleton-variable"}


def test_examples_do_not_each_pay_for_a_rule_that_runs_away_in_many_inverted_rules():
    path = (GRAMMARS / "geoquery.dcg").resolve()
    right = "[that], be(Num, pos), comparative(Y^P)"
    text = mistyped(right, right.replace("Y^P", "P^Y"), path.read_text("utf-8"))
    run = partial(check_inline_examples, Compilation(path, buffers={path: text}))
    outcomes = Budget(inf).run(2 * limits.GOAL_STEPS, run)
    assert [(case.found.has_held, case.found.has_run_away) for case in outcomes] == [
        (True, True)
    ] * 3


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("[sleeps]", "[slepes]"), ("= Ann sleeps", "= Ann slepes"), ("[sees]", "[seees]")],
)
def test_of_two_spellings_the_one_more_like_the_meaning_comes_first(tmp_path, right, wrong):
    (fault,) = faults(tmp_path, mistyped(right, wrong))
    assert applied(fault.diagnostic.fixes[0]) == SOUND


GAP_THREADING = """\
top(S) --> s(S, []-[]).
top(ask(W, S)) --> [W], sinv(S, [np(W)]-[]).
s(S, G0-G) --> np(X, G0-G1), vp(X^S, G1-G).
sinv(S, G0-G) --> [did], np(X, []-[]), vp(X^S, G0-G).
np(X, [np(X) | G]-G) --> [].
np(ann, G-G) --> [ann].
np(one(R), G-G) --> [one, that], s(R, [np(t)]-[]).
vp(X^quit(X), G-G) --> [quit].
vp(X^hit(X, Y), G0-G) --> [hit], np(Y, G0-G).
vp(X^bet(X, C), G0-G) --> [bet], s(C, G0-G).
vp(X^near(S, Y), G0-G) --> vp(X^S, G0-G1), [near], np(Y, G1-G).
%? bet(ann, near(quit(ann), one(hit(ann, t))))
%= ann bet ann quit near one that ann hit
%? ask(what, hit(ann, what))
%= what did ann hit
"""


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("s(R, [np(t)]", "s(G, [np(t)]"),
        ("vp(X^bet", "vp(G^bet"),
        ("vp(X^near", "vp(Y^near"),
        ("np(Y, G1-G)", "np(G0, G1-G)"),
    ],
)
def test_a_gap_that_is_taken_for_meaning_multiplies_neither_chains_nor_goals(
    tmp_path, right, wrong
):
    grammar = compiled(tmp_path, mistyped(right, wrong, GAP_THREADING))
    (fault,) = [found for found in check(grammar) if found.severity is Severity.ERROR]
    assert applied(fault.fixes[0]) == GAP_THREADING
    assert sum(work.steps for work in grammar.inverted.basis.work) < 1000


@pytest.mark.parametrize(("right", "wrong"), [("C, bool", "C, booll"), ("to(From", "too(From")])
def test_a_feature_that_grows_does_not_use_up_the_steps_for_repairs(tmp_path, right, wrong):
    text = TYPED + "%? ap(fn(x, if(null(v(x)), zero, v(x))), zero)\n"
    text += "%= apply fun x if null x zero x zero\n%? fn(x, fn(y, null(v(x))))\n"
    (fault,) = faults(tmp_path, mistyped(right, wrong, text))
    assert applied(fault.diagnostic.fixes[0]) == text


PARSE_TREES = """\
s(s(NP, VP)) --> np(NP, Num, Per, subj), vp(VP, Num, Per).
np(np(D, N), Num, 3, _) --> det(D, Num), n(N, Num).
np(np(P), Num, Per, Case) --> pro(P, Num, Per, Case).
np(np(NP, PP), Num, Per, Case) --> np(NP, Num, Per, Case), pp(PP).
pp(pp(NP)) --> [on], np(NP, _, _, obj).
vp(vp(V), Num, Per) --> v(V, Num, Per, intr).
vp(vp(V, NP), Num, Per) --> v(V, Num, Per, tr), np(NP, _, _, obj).
vp(vp(VP, PP), Num, Per) --> vp(VP, Num, Per), pp(PP).
det(det(W), Num) --> [W], { lex(W, det, Num) }.
n(n(W), Num) --> [W], { lex(W, n, Num) }.
pro(pro(W), Num, Per, Case) --> [W], { pronoun(W, Num, Per, Case) }.
v(v(W), Num, Per, Val) --> [W], { verb(W, Num, Per, Val) }.
lex(the, det, _).
lex(hats, n, pl).
pronoun(me, sg, 1, obj).
verb(fall, pl, _, intr).
%? s(np(det(the), n(hats)), vp(vp(v(fall)), pp(np(pro(me)))))
%= the hats fall on me
"""


@pytest.mark.parametrize("call", ["lex(W, det", "pronoun", "verb"])
def test_a_feature_that_is_said_for_a_word_is_repaired(tmp_path, call):
    (fault,) = faults(tmp_path, mistyped(f"[W], {{ {call}", f"[Num], {{ {call}", PARSE_TREES))
    assert applied(fault.diagnostic.fixes[0]) == PARSE_TREES
