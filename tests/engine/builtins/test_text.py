import pytest

from tests.engine.builtins.goals import FAILS, HOLDS, WAITS, check


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("atom_chars(ab, L)", ["[a, b]"]),
        ("atom_chars(A, [a, X])", WAITS),
        ("atom_codes(A, [49, 50])", ["'12'", "12"]),
        ("atom_codes(A, [48, 49])", ["'01'"]),
        ("atom_codes(A, [-1])", FAILS),
        ("atom_string(1.0e22, S)", ['"1.0e+22"']),
        ("atom_string(100.0, S)", ['"100.0"']),
        ('atom_string(A, "ab")', ["ab"]),
        ("string_chars(S, [a, b])", ['"ab"']),
        ("name(X, [49])", ["1"]),
        ('number_codes(N, " 0x1A")', ["26"]),
        ("number_chars(-3, L)", ["[-, '3']"]),
        ("atom_number('007', N)", ["7"]),
        ("atom_number(seven, N)", FAILS),
        ("atom_number('40''1', N)", FAILS),
        ("atom_number(A, 2.5)", ["'2.5'"]),
        ("char_code(C, 97)", ["a"]),
        ("atom_length(123, N)", ["3"]),
        ("atom_length(f(x), N)", FAILS),
        ('string_code(2, "ab", C)', ["98"]),
        ("upcase_atom(straße, A)", ["'STRAßE'"]),
        ("upcase_atom(A, 'A1')", ["a1", "'A1'"]),
        ("downcase_atom(A, 'A')", FAILS),
    ],
)
def test_conversions(goal, expected):
    check(goal, expected)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("atom_concat(cat, s, A)", ["cats"]),
        ("atom_concat(A, s, cats)", ["cat"]),
        ("atom_concat(cat, A, dogs)", FAILS),
        ("atom_concat(A, B, ab)", ["'', ab", "a, b", "ab, ''"]),
        ("atom_concat(A, A, abab)", ["ab"]),
        ("atom_concat(A, th, '4th')", ["'4'", "4"]),
        ("atom_concat(A, s, B)", WAITS),
        ('string_concat(a, "b", S)', ['"ab"']),
        ("string_concat(a, b, ab)", HOLDS),
        ('atomic_list_concat([a, 1, "b"], A)', ["a1b"]),
        ("atomic_list_concat([], A)", ["''"]),
        ("atomic_list_concat([A, '_', B], a_b_c)", ["a, b_c", "a_b, c"]),
        ("atomic_list_concat([a, b], -, A)", ["'a-b'"]),
        ("atomic_list_concat(L, -, 'a--b')", ["[a, '', b]"]),
        ("atomic_list_concat([a|T], -, 'a-1')", ["['1']", "[1]"]),
        ("atomic_list_concat(L, '', ab)", WAITS),
        ("sub_atom(apple, 0, 1, After, First)", ["4, a"]),
        ("sub_atom(city, B, L, 0, y)", ["3, 1"]),
        ("sub_atom(abab, B, L, A, ab)", ["0, 2, 2", "2, 2, 0"]),
        ("sub_atom(ab, 3, L, A, S)", FAILS),
        ('sub_string("ab", 1, L, 0, S)', ['1, "b"']),
        ('split_string("a, b ,,c", ",", " ", L)', ['["a", "b", "", "c"]']),
    ],
)
def test_joining_and_splitting(goal, expected):
    check(goal, expected)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("char_type(é, lower)", HOLDS),
        ("char_type(a, upper)", FAILS),
        ("char_type(C, alpha)", WAITS),
        ("char_type(C, white)", ["'\\t'", "' '"]),
        ("code_type(C, digit(7))", ["55"]),
        ("char_type('7', digit(W))", ["7"]),
        ("char_type(C, xdigit(10))", ["a", "'A'"]),
        ("char_type(C, to_upper(a))", ["'A'"]),
        ("char_type(C, upper(a))", ["'A'"]),
        ("char_type('A', upper(L))", ["a"]),
        ("char_type(a, upper(L))", FAILS),
        ("char_type(ab, alpha)", FAILS),
    ],
)
def test_character_classes(goal, expected):
    check(goal, expected)
