from lrgen.compiler.display.rules import InvertedDisplay, normal_rules
from tests.helpers import compilation

GRAMMAR = r"""
    s(all(Xs)) --> list(n, Xs).
    s(sum(E)) --> n(T), rest(T, E).
    list(G, [X]) --> call(G, X), { \+ ( banned(X) ; X == z ) }.
    rest(A, E) --> [+], n(T), rest(A + T, E).
    rest(E, E) --> [].
    n(a) --> [a].
    banned(b).
"""


def test_auxiliary_names_are_shown_as_the_author_wrote_them(tmp_path):
    compiled = compilation(tmp_path, GRAMMAR)
    written = [each.as_written for each in normal_rules(compiled.normal)]
    inverted = [each.text for each in InvertedDisplay(compiled.normal, compiled.inverted).rules()]
    assert r"list(G, [X]) --> call(G, X), { \+ ( banned(X) ; X == z ) }." in written
    assert r"list(n, [X]) --> n(X), { \+ ( banned(X) ; X == z ) }." in inverted
    assert [each for each in written + inverted if "$" in each] == []
