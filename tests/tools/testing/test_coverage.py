from lrgen.tools.testing.coverage import coverage
from lrgen.tools.testing.reports import coverage_lines
from tests.helpers import compilation, lf_of


def measured(tmp_path, grammar, *lfs):
    compiled = compilation(tmp_path, grammar)
    return coverage(compiled, [lf_of(compiled, lf) for lf in lfs])


def unused_lines(found):
    return sorted(clause.span.line for clauses in found.unused.values() for clause in clauses)


def test_every_derivation_counts_and_each_member_on_its_own(tmp_path):
    grammar = r"""
        s(hi(X)) --> greeting, np(X), { \+ banned(X) }.
        s(bye(X)) --> [bye], np(X).
        greeting --> [hello].
        greeting --> [hello].
        np(ann) --> [ann].
        np(bo) --> [bo].
        np(cy) --> [cy].
        stray --> [].
        banned(cy).
        main :- true.
    """
    found = measured(tmp_path, grammar, "hi(bo)")
    assert (found.total, unused_lines(found)) == (8, [2, 5, 7, 8])


def test_a_member_that_is_found_at_reduce_time(tmp_path):
    grammar = """
        s(f(X)) --> { last(X, Y) }, np(Y).
        s(g(X)) --> np(X).
        np(ann) --> ['Ann'].
        np(bo) --> ['Bo'].
        np(cy) --> ['Cy'].
    """
    assert unused_lines(measured(tmp_path, grammar, "f([cy, bo])")) == [2, 3, 5]


def test_a_fact_that_a_goal_looks_up_is_used(tmp_path):
    grammar = """
        s(f(X, P)) --> [X], { sub_atom(X, 0, 1, _, C), vowel(C), price(P, Words) }, Words.
        vowel(a).
        vowel(e).
        vowel(i).
        price(low, [is, cheap]).
        price(high, [is, dear]).
    """
    assert unused_lines(measured(tmp_path, grammar, "f(egg, low)", "f(ink, low)")) == [2, 6]


def test_a_long_list_is_summarised(tmp_path):
    grammar = "s(f(X)) --> n(X).\n" + "".join(f"n(n{i}) --> [w{i}].\n" for i in range(500))
    lines = list(coverage_lines(measured(tmp_path, grammar, "f(n0)")))
    assert lines[0] == "No example uses 499 of the 501 rules:"
    assert lines[1].endswith("grammar.dcg:3  n(n1) --> [w1].")
    assert lines[4:] == ["  ... and 496 more for n//1", ""]


def test_a_logical_form_that_passes_a_limit_leaves_the_others_counted(tmp_path):
    text = """
    % lrgen: beta lam/2 app/2
    s(app(VP, X)) --> name(X), vp(VP).
    s(stuck(N)) --> [stuck], { down(N) }.
    vp(lam(X, hum(X))) --> [hums].
    name(ann) --> [ann].
    down(N) :- M is N - 1, down(M).
    """
    assert unused_lines(measured(tmp_path, text, "stuck(1)", "hum(ann)")) == [3, 6]
