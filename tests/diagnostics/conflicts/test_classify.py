"""Which conflicts are reported, as what, and with which example."""

import random
from threading import Event

import pytest

from lrgen.diagnostics.conflicts.diagnostics import conflict_diagnostics
from lrgen.diagnostics.conflicts.tracing import count_conflicts
from lrgen.support.cancellation import Budget, OutOfSteps, cancellable, checkpoint
from lrgen.support.errors import Cancelled
from tests.helpers import bundled, compilation, lf_of, sentences
from tests.random_grammars import random_grammar, text_of


def summary(compiled):
    found = conflict_diagnostics(compiled)
    for conflict in found:
        assert_example_holds(compiled, conflict)
    return [
        (conflict.span.line, conflict.details["kind"], conflict.details["example"])
        for conflict in found
    ]


def assert_example_holds(compiled, diagnostic):
    kind, example = diagnostic.details["kind"], diagnostic.details["example"]
    if kind is None:
        return
    said = sentences(compiled, example)
    assert len(said) >= (2 if kind == "paraphrase" else 1)
    quoted = [
        line.split('says "')[1][:-1] for line in diagnostic.message.splitlines() if 'says "' in line
    ]
    assert quoted
    assert set(quoted) <= set(said)
    if kind == "spurious":
        assert compiled.generator.forest(lf_of(compiled, example)).work().discarded > 0


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("basic", []),
        ("lexicon", []),
        ("quantifiers", []),
        ("numerals", [(9, "paraphrase", "euros(101)")]),
        ("subcat", [(18, "paraphrase", "phone(ann, bo)")]),
        (
            "agreement",
            [(13, "paraphrase", "chase(kim, lee)"), (15, "paraphrase", "give(kim, lee, kim)")],
        ),
    ],
)
def test_bundled_grammars(name, expected):
    assert summary(bundled(name)) == expected


def test_geoquery_is_classified_whole_in_few_diagnostics():
    kinds = [kind for _, kind, _ in summary(bundled("geoquery"))]
    assert set(kinds) == {"paraphrase", "spurious"}
    assert len(kinds) < 30


@pytest.mark.parametrize("lookahead", [0, 2, 5, 8])
def test_the_example_lies_deeper_than_the_lookahead(lookahead):
    ((_, kind, example),) = summary(bundled("compounds", lookahead=lookahead))
    assert kind == "spurious"
    assert example.count("mod(") > lookahead


def test_the_example_escapes_the_training(tmp_path):
    ((_, _, untrained),) = summary(bundled("compounds"))
    (tmp_path / "train.lf").write_text(untrained)
    ((_, kind, example),) = summary(bundled("compounds", examples=tmp_path / "train.lf"))
    assert kind == "spurious"
    assert example != untrained


@pytest.mark.parametrize("lookahead", [0, 2])
def test_agreement_with_a_sibling_is_no_conflict(tmp_path, lookahead):
    grammar = """
        s(S) --> np(Num, X), iv(Num, X^S).
        iv(sg, X^sleep(X)) --> [sleeps].
        iv(pl, X^sleep(X)) --> [sleep].
        np(Num, big(X)) --> [big], np(Num, X).
        np(sg, cat) --> [cat].
        np(pl, cats) --> [cats].
    """
    compiled = compilation(tmp_path, grammar, lookahead=lookahead)
    assert compiled.tables.conflicts
    assert summary(compiled) == []


def test_examples_have_bound_variables(tmp_path):
    grammar = """
        s(all(X, P, Q)) --> [every], n(X^P), v(X^Q).
        s(all(X, P, Q)) --> [each], n(X^P), v(X^Q).
        n(X^owl(X)) --> [owl].
        v(X^hums(X)) --> [hums].
    """
    assert summary(compilation(tmp_path, grammar)) == [(2, "paraphrase", "all(A, owl(A), hums(A))")]


def test_examples_respect_control(tmp_path):
    grammar = """
        s(S) --> np(X), vp(X^S).
        vp(X^try(X, P)) --> ( [tries] ; [attempts] ), [to], inf(X^P).
        inf(X^sleep(X)) --> [sleep].
        np(kim) --> [kim].
    """
    assert summary(compilation(tmp_path, grammar)) == [(2, "paraphrase", "try(kim, sleep(kim))")]


def test_open_classes_get_values_that_pass_their_tests(tmp_path):
    grammar = """
        s(owe(P, N)) --> [P, owes, N], { atom(P), integer(N), N > 40 }.
        s(owe(P, N)) --> [P, must, pay, N], { atom(P), integer(N) }.
    """
    assert summary(compilation(tmp_path, grammar)) == [(2, "paraphrase", "owe(alpha, 41)")]


def test_an_example_has_a_name_rather_than_a_number(tmp_path):
    grammar = """
        s(place(X))   --> [where, is], np(X).
        s(place(X))   --> [locate], np(X).
        np(N)         --> [N], { number(N) }.
        np(town(ely)) --> [ely].
    """
    assert summary(compilation(tmp_path, grammar)) == [(2, "paraphrase", "place(town(ely))")]


def test_a_duplicate_deep_in_a_class_is_found_at_its_own_entry(tmp_path):
    entries = (
        f"n(m{n}) --> [a{n}].\nn(m{n}) --> [{'a' if n == 30 else 'b'}{n}].\n" for n in range(40)
    )
    grammar = "s(X) --> [the], n(X).\n" + "".join(entries)
    assert summary(compilation(tmp_path, grammar)) == [(63, "duplicate", "m30")]


def test_equal_arguments_do_not_make_two_word_orders_a_duplicate(tmp_path):
    grammar = """
        s(meet(A, B)) --> np(A), [meets], np(B).
        s(meet(A, B)) --> np(B), [meets], np(A).
        np(ann) --> [ann].
        np(the(cat)) --> [the, cat].
    """
    assert summary(compilation(tmp_path, grammar)) == [(2, "paraphrase", "meet(ann, the(cat))")]


@pytest.mark.parametrize(
    ("body", "marked"),
    [
        ("[a], ( [b] ; [c, d] )", ["[c, d]", "[b]"]),
        ("( [b] | [c] | [d] )", ["[d]", "[b]", "[c]"]),
        ("[a], ( [] ; [b] )", ["[b]", "[]"]),
        ("[a], ( [b] ; [] )", ["[]", "[b]"]),
    ],
)
def test_alternatives_are_marked_inside_their_clause(tmp_path, body, marked):
    (found,) = conflict_diagnostics(compilation(tmp_path, f"s(x) --> {body}.\n"))
    assert [place.span.text for place in (found, *found.related)] == marked


def test_a_choice_made_in_braces_lies_with_its_rule(tmp_path):
    grammar = "s(f(X)) --> w(X).\nw(M) --> [W], { member(W-M, [big-l, huge-l, tiny-s]) }.\n"
    assert summary(compilation(tmp_path, grammar)) == [(2, "paraphrase", "f(l)")]


def test_many_synonyms_are_one_diagnostic(tmp_path):
    compiled = compilation(tmp_path, "".join(f"s(x) --> [w{n}].\n" for n in range(40)))
    (found,) = conflict_diagnostics(compiled)
    assert len(found.related) == count_conflicts(compiled.tables) == 39


@pytest.mark.parametrize("seed", range(60))
def test_random_grammars_get_only_true_reports(tmp_path, seed):
    text = text_of(random_grammar(random.Random(seed)))
    compiled = compilation(tmp_path, text, lookahead=seed % 3)
    assert (count_conflicts(compiled.tables) == 0) == (not compiled.tables.conflicts)
    for conflict in conflict_diagnostics(compiled):
        assert_example_holds(compiled, conflict)


def spin():
    while True:
        checkpoint()


def test_a_budget_stops_endless_work():
    with pytest.raises(OutOfSteps):
        Budget(100).run(10, spin)


def test_cancellation_passes_through_a_budget():
    stop = Event()
    with cancellable(stop), pytest.raises(Cancelled):
        Budget(100).run(10, lambda: (stop.set(), spin()))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("N =:= 1", "N =\\= 1"),
        ("N =:= 1", "N > 1"),
        ("N < 10", "N >= 20"),
        ("N mod 2 =:= 0", "N mod 2 =\\= 0"),
        ("N == 1", "\\+ N == 1"),
    ],
)
def test_branches_that_tests_decide_are_no_conflict(tmp_path, one, other):
    grammar = f"s(euros(N)) --> [N], {{ integer(N) }}, ( {{ {one} }}, [a] | {{ {other} }}, [b] )."
    assert summary(compilation(tmp_path, grammar)) == []


def test_a_conflict_in_a_constituent_whose_meaning_is_computed(tmp_path):
    grammar = """
        s(twice(N)) --> { integer(N), M is N * 2 }, count(M).
        count(4) --> [four].
        count(4) --> [a, quartet].
        count(more(X)) --> [over], count(X).
    """
    assert summary(compilation(tmp_path, grammar)) == [(3, "paraphrase", "twice(2)")]


def test_rules_reached_from_several_places_are_one_cause(tmp_path):
    grammar = """
        s(p(X)) --> [p], t(X).
        s(q(X)) --> [q], u(X).
        t(X) --> left(X).
        t(X) --> right(X).
        u(X) --> [l], left(X).
        u(X) --> [r], right(X).
        left(f(X, Y)) --> n(X), a(Y).
        right(f(X, Y)) --> m(X), b(Y).
        n(x) --> [n].
        m(x) --> [m].
        a(y) --> [a].
        b(z) --> [b].
    """
    (found,) = conflict_diagnostics(compilation(tmp_path, grammar, lookahead=0))
    assert [place.span.line for place in (found, *found.related)] == [4, 3, 5, 6]


SIGNED = "s(t(N)) --> t(N).\nt(N) --> [N], {{ {} }}.\nt(N) --> {{ {}, M is -N }}, t(M), [below].\n"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("N > 1", "N < 0"),
        ("0 =< N", "0 > N"),
        ("N >= 0.5", "N =< -0.5"),
        ("between(0, 5000, N)", "N < 0"),
        ("N * 2 > 1", "N * 2 < 0"),
        ("K is N + 1, K > 1", "N + 1 < 1"),
        ("N >= 0", "N =< 0, N =\\= 0"),
    ],
)
def test_numeric_tests_decide_between_recursive_rules(tmp_path, one, other):
    assert summary(compilation(tmp_path, SIGNED.format(one, other))) == []


def test_numeric_tests_decide_from_inside_a_predicate(tmp_path):
    grammar = SIGNED.format("big(N)", "N < 0") + "big(N) :- above(N, 1).\nabove(A, B) :- A > B.\n"
    assert summary(compilation(tmp_path, grammar)) == []


def test_numeric_tests_that_share_a_bound_overlap(tmp_path):
    grammar = SIGNED.format("N >= -1", "N =< -1")
    assert summary(compilation(tmp_path, grammar)) == [(3, "paraphrase", "t(-1)")]


def test_a_rule_that_a_cut_rules_out_is_no_rival(tmp_path):
    rules = "s(X) --> plural(X).\nplural(mouse) --> [mice]{}.\nplural(mouse) --> [mice], [].\n"
    assert conflict_diagnostics(compilation(tmp_path, rules.format("")))
    assert not conflict_diagnostics(compilation(tmp_path, rules.format(", !")))
