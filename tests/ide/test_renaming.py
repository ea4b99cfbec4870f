import pytest

from lrgen.ide import CannotRename, rename
from tests.ide.views import view_of


def renamed(tmp_path, marked, name):
    view, cursor = view_of(tmp_path, marked)
    text, edits = view.source.text, rename(view, cursor.start, name, {})
    for span, new in sorted(edits, key=lambda edit: -edit[0].start):
        text = text[: span.start] + new + text[span.end :]
    return text


@pytest.mark.parametrize(
    "use",
    [
        "% lrgen: start @(LF)",
        "% lrgen: start @//1",
        ":- table @//1, other//2.",
        ":- module(m, [@/3, old//2, old/1]).",
        ":- initialization(main), phrase(@(_), [old]).",
        "s(X) --> ( @(X) ; [old], \\+ @(X) -> old(X, X) ).",
        "s(X) --> call(@, X), m:@(X), { old(X) }.",
        "s(X) --> twice(@, X).\ntwice(G, X) --> one(G, X), one(G, X).\none(G, X) --> call(G, X).",
        ":- op(1200, xfx, --->).\ns : X ---> @ : X.",
        "main :- findall(X, phrase(@(X), _), _), forall(@(X, _, []), print(old(X))).",
    ],
)
def test_each_use_is_renamed_and_nothing_else(tmp_path, use):
    text = f"{use}\n$0@(old) --> [old]. % old\n"
    expected = text.replace("$0", "").replace("@", "new")
    assert renamed(tmp_path, text.replace("@", "old"), "new") == expected


def test_the_head_of_an_arrow_rule(tmp_path):
    text = ":- op(1200, xfx, --->).\n$0np : a ---> [a]."
    assert renamed(tmp_path, text, "noun").endswith("\nnoun : a ---> [a].")


def test_a_predicate_passed_to_the_library(tmp_path):
    text = "s(L) --> { maplist(ok, L) }.\n$0ok(a)."
    assert renamed(tmp_path, text, "fine") == "s(L) --> { maplist(fine, L) }.\nfine(a)."


def test_quoted_names(tmp_path):
    text = "s(X) --> $0'n'(X).\nn(a) --> [a]."
    assert renamed(tmp_path, text, "'N p'") == "s(X) --> 'N p'(X).\n'N p'(a) --> [a]."


def test_a_very_long_body(tmp_path):
    text = "s(a) --> " + "w, " * 3000 + "[a].\n$0w --> []."
    assert renamed(tmp_path, text, "v") == text.replace("$0", "").replace("w", "v")


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        *(("$0s(a) --> [].", name, "not a name") for name in ("Np", "a b", "f(x)", "", "1", "+")),
        *(("$0s(a) --> [].", name, "meaning of its own") for name in ("call", "mod")),
        ("$0s(a) --> [].\nt(a) --> [].", "t", "t//1 is already defined"),
        ("$0s(a) --> [].\nt(a, b, c).", "t", "t/3 is already defined"),
        ("$0s(a) --> t(a).", "t", "already called"),
        ("$0s(a) --> [].", "append", "built in"),
        ("s(a) --> $0t(a).", "u", "not defined"),
        ("$0s(a) --> [].\nt(X) --> s(X.", "u", "fix its syntax"),
        (":- op(700, xfx, likes).\na $0likes b.", "loves", "operator"),
        ("s(f($0X, Y)) --> [X, Y].", "Y", "already has"),
        *(("s($0X) --> [X].", name, "not a variable") for name in ("x", "_", "A B", "A.", "")),
    ],
)
def test_refusals(tmp_path, text, name, reason):
    with pytest.raises(CannotRename, match=reason):
        renamed(tmp_path, text, name)


def test_a_name_in_a_made_clause_is_not_renamed(tmp_path):
    text = "s(X) --> $0n(X).\nterm_expansion(w(W), (n(W) --> [W])).\nw(cat)."
    with pytest.raises(CannotRename, match=r"a clause made at grammar\.dcg:3"):
        renamed(tmp_path, text, "noun")
