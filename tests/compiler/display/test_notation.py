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
    written = [rule.as_written for rule in normal_rules(compiled.normal)]
    inverted = [rule.text for rule in InvertedDisplay(compiled.normal, compiled.inverted).rules()]
    assert r"list(G, [X]) --> call(G, X), { \+ ( banned(X) ; X == z ) }." in written
    assert r"list(n, [X]) --> n(X), { \+ ( banned(X) ; X == z ) }." in inverted
    assert [text for text in written + inverted if "$" in text] == []
