import pytest

from tests.helpers import bundled, compilation
from tests.parser.readings import readings


@pytest.mark.parametrize(
    ("name", "sentence", "lf"),
    [
        ("basic", "  John  sleeps?", "mod(sleep(john), ynq)"),
        ("basic", "John sees Mary.", "see(mary, john)"),
        ("agreement", "They sleep!", "sleep(pro(they))"),
        ("arithmetic", "(x+y)*x", "(x + y) * x"),
        ("modules", "O'Neill hums", r"hums('O\'Neill')"),
        ("modules", "O\u2019Neill hums", r"hums('O\'Neill')"),
        ("lexicon", "Ju\u0308rgen schla\u0308ft", "schlafen(jürgen)"),
        ("copula", "Ida sings", "sings(ida)"),
        ("commands", "Get the tea cup", "fetch(the(cup, any))"),
        ("data", "Ada ordered 2 lamps.", "order(name('Ada'), [2 * lamp])"),
        ("data", "van der Berg ordered nothing", "order(name('van der Berg'), [])"),
        ("data", "a b c d e f g h ordered nothing", "order(name('a b c d e f g h'), [])"),
    ],
)
def test_sentences_are_taken_as_people_type_them(name, sentence, lf):
    assert readings(bundled(name), sentence) == [lf]


@pytest.mark.parametrize(
    ("rules", "sentence", "lfs"),
    [
        ("s(a) --> ['Yes'].\ns(b) --> [yes].", "Yes", ["a"]),
        ("s(a) --> [3, 2.5, f(x, y), ''].", "3 2.5 f(x,y)", ["a"]),
        ("s(N) --> [room(N)].", "room(4)", ["4"]),
        ("s(S) --> [say, S], { string(S) }.", "say hi there", ['"hi there"']),
        ("s(say(Words)) --> [say], Words.", "say a 3", ["say([a, 3])"]),
        ("s(p(A, B)) --> [A, B].", "O'Neill sleeps", [r"p('O\'Neill', sleeps)"]),
        ("s(A + B) --> [A, +, B], { number(A), number(B) }.", "1+2", ["1 + 2"]),
        ('s(p(X, Y)) --> "(", integer(X), ",", number(Y), ")".', "(12,3.5)", ["p(12, 3.5)"]),
        ('s(p(X, Y)) --> [at], "#", integer(X), [Y], "!".', "at #12 home !", ["p(12, home)"]),
        ('s(N) --> "<", [N], ">", { atom(N) }.', "<br>", ["br"]),
        ('s(a) --> "x\\ty  z".', "x\ty  z", ["a"]),
        ('s(a) --> "x", [32], "y".', "x y", ["a"]),
        ("s(N) --> [dog], { end(N, W) }, [W].\nend(a, '').\nend(b, s).", "dog", ["a"]),
    ],
)
def test_terminals_of_every_kind(tmp_path, rules, sentence, lfs):
    assert readings(compilation(tmp_path, rules), sentence) == lfs
