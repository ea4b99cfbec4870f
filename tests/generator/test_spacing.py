"""Whether terminals are words or characters, where only their uses can tell."""

import pytest

from tests.helpers import compilation, sentences

CHARS = ":- set_prolog_flag(double_quotes, chars).\n"
CODES = ":- set_prolog_flag(double_quotes, codes).\n"
EACH = "each([]) --> [].\neach([X | Xs]) --> [X], each(Xs).\n"
PIECES = 's(A + B) --> p(A), p(B).\np(X) --> { t(X, T) }, T.\nt(a, "up").\nt(b, "on").\n'

CASES = {
    "codes of an atom": ("s(A) --> { atom_codes(A, Cs) }, Cs.", "hi", "hi"),
    "codes, one by one": ("s(N) --> each(Cs), { number_codes(N, Cs) }.\n" + EACH, "42", "42"),
    "characters of an atom": ("s(A) --> each(Cs), { atom_chars(A, Cs) }.\n" + EACH, "hi", "hi"),
    "a code that is computed": ("s(N) --> [C], { N is C - 0'0 }.", "7", "7"),
    "a range of codes": ("s(N) --> [C], { C > 47, C < 58, N is C - 48 }.", "7", "7"),
    "strings in facts": (PIECES, "a + b", "upon"),
    "strings in facts, as codes": (CODES + PIECES, "a + b", "upon"),
    "strings in facts, as characters": (CHARS + PIECES, "a + b", "upon"),
    "single letters under the flag": (CHARS + "s(a) --> ['('], \"no\", [')'].", "a", "(no)"),
    "single letters without it": ('s(a) --> [a], [b], ".".', "a", "a b ."),
    "words under the flag": (CODES + "s(f(N)) --> [take, N].", "f(65)", "take 65"),
    "words in facts, and a string": (
        's(A + B) --> w(A), w(B), ".".\nw(W) --> [W], { word(W) }.\nword(go).\nword(on).',
        "go + on",
        "go on .",
    ),
    "strings as words": ('s(a) --> { t(Ws) }, Ws.\nt(["go", "on"]).', "a", "go on"),
    "numbers as words": ("s(L) --> each(L).\n" + EACH, "[65, 66]", "65 66"),
    "a word that is spelt out to inflect it": (
        "s(X) --> [X, W], { atom_chars(X, Cs), append(Cs, [s], Ds), atom_chars(W, Ds) }.",
        "cat",
        "cat cats",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_spacing(case, tmp_path):
    text, lf, sentence = CASES[case]
    assert sentences(compilation(tmp_path, text), lf) == [sentence]
