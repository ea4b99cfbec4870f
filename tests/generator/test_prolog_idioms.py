"""Ways of writing that published grammars have. Each answer is also SWI-Prolog's."""

import pytest

import lrgen
from lrgen.diagnostics.checking import check
from tests.helpers import compilation, sentences

IDIOMS = {
    "a rule that reads a word and then fails is written to parse": (
        """
        s(f(X)) --> [X], ( [now] ; \\+ [_] ).
        s(g(X)) --> [X], !, { fail }.
        """,
        "parse",
        "f(go)",
        ["go now", "go"],
    ),
    "a call that its argument keeps from being empty is no left recursion": (
        """
        s([[W|Ws]|Runs]) --> run([W|Ws]), s(Runs).
        s([])            --> [].
        run([W|Ws]) --> [W], !, run(Ws).
        run([])     --> [].
        """,
        "parse",
        "[[a], [b]]",
        [],
    ),
    "a goal behind a test for a bound value cannot raise": (
        """
        s(N)    --> half(H), !, { N is 2 * H }.
        s(0)    --> [one].
        half(H) --> { nonvar(H) }, { M is H + 1 }, [M].
        half(1) --> [one].
        """,
        "parse",
        "0",
        [],
    ),
    "number_chars and atom_chars take codes": (
        """
        s(pair(N, A)) --> digits(Ds), { number_chars(N, Ds) }, ":", [C], { atom_chars(A, [C]) }.
        digits([D|Ds]) --> [D], { code_type(D, digit) }, !, digits(Ds).
        digits([])     --> [].
        """,
        "parse",
        "pair(12, x)",
        ["12:x"],
    ),
    "what a recursion collects is ignored": (
        """
        s(f(A))     --> pad(_), [A], pad(_).
        pad([X|Xs]) --> [X], { X == '-' }, !, pad(Xs).
        pad([])     --> [].
        """,
        "parse",
        "f(a)",
        ["a"],
    ),
    "a rule for what cannot be said raises an error": (
        """
        s(yes) --> !, [y].
        s(X)   --> { syntax_error(X) }.
        """,
        "generate",
        "yes",
        ["y"],
    ),
    "several constituents take their parts from one list of options": (
        """
        s(Options)     --> size(Options), colour(Options).
        size(Options)  --> { memberchk(size(S), Options) }, !, [S].
        size(_)        --> [].
        colour(Options) --> { memberchk(colour(C), Options) }, !, [C].
        colour(_)      --> [].
        """,
        "generate",
        "[colour(red)]",
        ["red"],
    ),
    "a grammar's own namesake of a meta-predicate takes plain data": (
        """
        s(t(X)) --> [X], { when(X, past), include(X, b, c), dif(X, a) }, !, optional(big, small).
        dif(a, a).
        optional(big, small) --> [].
        when(a, past).
        include(a, b, c).
        """,
        "parse",
        "t(a)",
        ["a"],
    ),
    **{
        f"a frozen goal runs before the cut, for {lf}": (
            """
            s(n(N))   --> { freeze(N, N < 5), when((ground(N) ; ?=(N, 0)), N \\= 2) }, [N], !.
            s(big(N)) --> [N].
            """,
            "parse",
            lf,
            said,
        )
        for lf, said in [("n(1)", ["1"]), ("big(1)", []), ("big(2)", ["2"]), ("big(7)", ["7"])]
    },
    "a goal that waits for the meaning is pure": (
        "s(n(N)) --> { when(ground(N), (N > 0, M is N + 1)) }, [M].",
        "pure",
        "n(1)",
        ["2"],
    ),
    "a test of identity names a word": (
        """
        s(twice) --> word(A), word(B), { A == B, maplist(==(x), [B]) }.
        s(twice) --> [never], { _ == x }.
        word(W)  --> [W].
        """,
        "pure",
        "twice",
        ["x x"],
    ),
    **{
        f"{goal} waits for the words that it drops": (
            f"""
            s(Kept)         --> words(Words), {{ {goal} }}.
            words([D, dog]) --> {{ member(D, [the, a]) }}, [D, dog].
            strip([], []).
            strip([the|Words], Kept)         :- strip(Words, Kept).
            strip([Word|Words], [Word|Kept]) :- Word \\= the, strip(Words, Kept).
            """,
            "pure",
            "[dog]",
            ["the dog"],
        )
        for goal in ("strip(Words, Kept)", "exclude(==(the), Words, Kept)")
    },
    "a syntax error is no way to a sentence": (
        's(p(N)) --> "(", integer(N), ( ")" -> [] ; syntax_error(unclosed) ).',
        "parse",
        "p(3)",
        ["(3)"],
    ),
    **{
        f"pushback that only looks at the next word, {noun}": (
            """
            s(i(N))  --> art, [N], { noun(N) }.
            art, [W] --> [an, W], { vowel(W) }.
            art, [W] --> [a, W], { \\+ vowel(W) }.
            noun(owl). noun(cat).
            vowel(W) :- sub_atom(W, 0, 1, _, C), memberchk(C, [a, e, i, o, u]).
            """,
            "parse",
            f"i({noun})",
            [sentence],
        )
        for noun, sentence in (("owl", "an owl"), ("cat", "a cat"))
    },
    **{
        name: (
            f"""
            s(L)      --> ws(Ws), {{ meant(Ws, L) }}.
            ws([X|T]) --> [X], {{ member(X, [a, b]) }}, ws(T).
            ws([])    --> [].
            {helper}
            """,
            "pure",
            lf,
            [sentence],
        )
        for name, helper, lf, sentence in (
            (
                "naive reverse of the words",
                "meant([], []). meant([H|T], R) :- meant(T, S), append(S, [H], R).",
                "[b, a]",
                "a b",
            ),
            (
                "run lengths of the words",
                """
                meant([], []).
                meant([X|T], [X-N|R]) :- meant(T, [X-M|R]), !, N is M + 1.
                meant([X|T], [X-1|R]) :- meant(T, R).
                """,
                "[a-3]",
                "a a a",
            ),
        )
    },
}


@pytest.mark.parametrize(("text", "direction", "lf", "expected"), IDIOMS.values(), ids=IDIOMS)
def test_an_idiom_has_its_direction_and_its_sentences(tmp_path, text, direction, lf, expected):
    compiled = compilation(tmp_path, text)
    assert compiled.grammar.reading.direction == direction
    assert sentences(compiled, lf) == expected
    assert {"missing-flow", "unsupported-goal"}.isdisjoint(fault.code for fault in check(compiled))


def test_the_basics_read_any_layout_and_never_a_code_for_a_number(tmp_path):
    text = 's(p(N, A)) --> integer(N), blanks, "=", whites, atom(A), ";".'
    grammar = lrgen.load(compilation(tmp_path, text).path)
    assert list(grammar.paraphrases("p(1, a)")) == ["1=a;"]
    assert [str(lf) for lf in grammar.parse("1=a;")] == ["p(1, a)"]
    assert "p(1, a)" in map(str, grammar.parse("1 \n= \ta;"))


@pytest.mark.parametrize(
    ("text", "sentence", "expected"),
    [
        ("s(n(N)) --> integer(N), !, eol.", "12", "n(12)"),
        (
            """
            s(in(A))     --> ['<'], name(Cs), { atom_chars(A, Cs) }, ( ['>'] ; [] ).
            name([C|Cs]) --> [C], { char_type(C, graph), C \\= '>' }, !, name(Cs).
            name([])     --> [].
            """,
            "<ab>",
            "in(ab)",
        ),
    ],
)
def test_prolog_is_given_the_characters_that_the_rules_read(tmp_path, text, sentence, expected):
    grammar = lrgen.load(compilation(tmp_path, text).path)
    assert [str(lf) for lf in grammar.parse(sentence)] == [expected]
