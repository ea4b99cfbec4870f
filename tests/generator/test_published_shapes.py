"""Grammars as people write them, most of which plain Prolog cannot run backwards."""

import pytest

from lrgen.support.errors import GoalError
from tests.helpers import compilation, sentences

WORDS = """
    det(the) --> [the].
    n(cat) --> [cat].
    n(dog) --> [dog].
"""
SUMS = """
    sum(E) --> term(T), rest(T, E).
    rest(A, E) --> [+], term(T), rest(A + T, E).
    rest(A, E) --> [-], term(T), { B = A - T }, rest(B, E).
    rest(E, E) --> [].
    term(X) --> [X], { atom(X) }.
"""
THOUSANDS = """
    number(N) --> below_million(N).
    number(N) --> below_thousand(M), [million], { N is M * 1000000 }.
    number(N) --> below_thousand(M), [million], below_million(R), { N is M * 1000000 + R }.
    below_million(N) --> below_thousand(N).
    below_million(N) --> below_thousand(T), [thousand], { N is T * 1000 }.
    below_million(N) --> below_thousand(T), [thousand], below_thousand(R), { N is T * 1000 + R }.
    below_thousand(N) --> below_hundred(N).
    below_thousand(N) --> digit(H), [hundred], { N is H * 100 }.
    below_thousand(N) --> digit(H), [hundred], below_hundred(R), { N is H * 100 + R }.
    below_hundred(N) --> digit(N).
    below_hundred(N) --> ten(N).
    below_hundred(N) --> ten(T), digit(D), { N is T + D }.
    digit(N) --> [W], { nth1(N, [one, two, three, four, five, six, seven, eight, nine], W) }.
    ten(N) --> [W],
        { nth1(I, [ten, twenty, thirty, forty, fifty, sixty, seventy, eighty, ninety], W),
          N is I * 10 }.
"""

SHAPES = {
    "univ after the daughters": (
        "np(T) --> det(D), n(N), { T =.. [np, D, N] }." + WORDS,
        {"np(the, cat)": ["the cat"], "vp(the, cat)": []},
    ),
    "combine after the daughters": (
        "np(T) --> det(D), n(N), { combine(T, D, N) }.\ncombine(q(D, N), D, N)." + WORDS,
        {"q(the, dog)": ["the dog"]},
    ),
    "append after the daughters": (
        """
        s(S) --> np(A), vp(B), { append(A, B, S) }.
        np([ann]) --> [ann].
        np([of | X]) --> [mother, of], np(X).
        vp([hums]) --> [hums].
        vp(S) --> [sees], np(A), { append([see], A, S) }.
        """,
        {
            "[of, ann, see, of, of, ann]": ["mother of ann sees mother of mother of ann"],
            "[ann]": [],
        },
    ),
    "the user's own append, left-recursively": (
        """
        s([X]) --> [X], { atom(X) }.
        s(S) --> ['('], s(A), s(B), [')'], { join(A, B, S) }.
        join([], L, L).
        join([H | T], L, [H | R]) :- join(T, L, R).
        """,
        {"[a, b, c]": ["( a ( b c ) )", "( ( a b ) c )"], "[]": []},
    ),
    "an accumulator": (SUMS, {"a + b - c + d": ["a + b - c + d"], "a + (b + c)": [], "a": ["a"]}),
    "accumulators at two levels, with brackets": (
        """
        sum(E) --> product(T), sums(T, E).
        sums(A, E) --> [+], product(T), sums(A + T, E).
        sums(E, E) --> [].
        product(E) --> factor(T), products(T, E).
        products(A, E) --> ( [*], factor(T), products(A * T, E) ; { E = A } ).
        factor(N) --> [N], { integer(N) }.
        factor(group(E)) --> ['('], sum(E), [')'].
        """,
        {"1 + 2 * group(3 + 4) * 5": ["1 + 2 * ( 3 + 4 ) * 5"]},
    ),
    "an accumulator that is reversed at the end": (
        """
        list(L) --> items([], L).
        items(Seen, L) --> n(X), items([X | Seen], L).
        items(Seen, L) --> [done], { reverse(Seen, L) }.
        """
        + WORDS,
        {"[cat, dog, dog]": ["cat dog dog done"], "[]": ["done"], "[cow]": []},
    ),
    "words without meaning that can repeat": (
        "s(big(X)) --> intensifier, [big], n(X).\nintensifier --> [] ; [very], intensifier."
        + WORDS,
        {"big(cat)": ["big cat"]},
    ),
    "inflection computed from a sister's feature": (
        """
        s(own(Count, X)) --> count(Number, Count), noun(Number, X).
        count(sg, 1) --> [one].
        count(pl, N) --> [N], { integer(N), N > 1 }.
        noun(Number, big(X)) --> [big], noun(Number, X).
        noun(Number, X) --> [W], { stem(X), ( Number == pl -> atom_concat(X, s, W) ; W = X ) }.
        stem(cat).
        stem(dog).
        """,
        {"own(1, big(cat))": ["one big cat"], "own(3, big(big(dog)))": ["3 big big dogs"]},
    ),
    "a word that a sister supplies": (
        """
        s(f(V, P)) --> verb(V, Marker), phrase(Marker, P).
        verb(rely, on) --> [rely].
        verb(think, of) --> [think].
        phrase(Marker, and(A, B)) --> phrase(Marker, A), [and], phrase(Marker, B).
        phrase(Marker, X) --> [Marker], n(X).
        """.replace("phrase", "pp")
        + WORDS,
        {"f(think, and(cat, dog))": ["think of cat and of dog"]},
    ),
    "one constituent with two meanings": (
        """
        s(pair(As, Bs)) --> both(As, Bs).
        both([], []) --> [].
        both([A | As], [B | Bs]) --> np(A), both(As, Bs), np(B).
        np(of(X)) --> [of], np(X).
        np(X) --> n(X).
        """
        + WORDS,
        {
            "pair([cat, of(dog)], [of(of(cat)), dog])": ["cat of dog dog of of cat"],
            "pair([cat], [])": [],
        },
    ),
    "cross-serial dependencies": (
        """
        s(S) --> verbs(S, Subjects), { Subjects = [] }.
        s(that(S)) --> [dat], nps(Subjects), verbs(S, Subjects).
        nps([]) --> [].
        nps([X | Xs]) --> n(X), nps(Xs).
        verbs(swim(X), [X]) --> [zwemmen].
        verbs(see(X, S), [X | Xs]) --> [zien], verbs(S, Xs).
        """
        + WORDS,
        {"that(see(cat, see(dog, swim(cat))))": ["dat cat dog cat zien zien zwemmen"]},
    ),
    "a counter": (
        "s(stars(N)) --> stars(N).\nstars(0) --> [].\n"
        "stars(N) --> { N > 0, M is N - 1 }, [*], stars(M).",
        {"stars(3)": ["* * *"], "stars(-1)": [], "stars(2000)": [" ".join("*" * 2000)]},
    ),
    "a counter in a feature": (
        "s(X) --> padded(70, X).\npadded(0, X) --> n(X).\n"
        "padded(N, X) --> { N > 0, M is N - 1 }, [-], padded(M, X)." + WORDS,
        {"cat": ["- " * 70 + "cat"]},
    ),
    "a n b n c n": (
        """
        s(N) --> run(a, N), run(b, N), run(c, N).
        run(_, z) --> [].
        run(W, s(N)) --> [W], run(W, N).
        """,
        {"s(s(z))": ["a a b b c c"]},
    ),
    "a stack that is pushed and then popped": (
        """
        s(X) --> p(top, X).
        p(top, X) --> p(f(f(f(f(f(f(f(f(a)))))))), X).
        p(f(S), X) --> [x], p(S, X).
        p(a, X) --> n(X).
        """
        + WORDS,
        {"dog": ["x x x x x x x x dog"]},
    ),
    "a flat list of facts, threaded": (
        """
        s(S) --> np(X, S, S1), vp(X, S1, []).
        np(X, S0, S) --> [a], nbar(X, S0, S).
        nbar(X, [big(X) | S0], S) --> [big], nbar(X, S0, S).
        nbar(X, [dog(X) | S], S) --> [dog].
        vp(X, [sees(X, Y) | S0], S) --> [sees], np(Y, S0, S).
        """,
        {
            "[big(A), dog(A), sees(A, B), dog(B)]": ["a big dog sees a dog"],
            "[dog(A), sees(B, A), dog(A)]": [],
        },
    ),
    "tense in the logical form and as a feature": (
        """
        s(at(Tense, S)) --> n(X), vp(Tense, X^S).
        vp(Tense, X^often(S)) --> vp(Tense, X^S), [often].
        vp(past, X^hum(X)) --> [hummed].
        vp(now, X^hum(X)) --> [hums].
        """
        + WORDS,
        {"at(past, often(hum(cat)))": ["cat hummed often"], "at(later, hum(cat))": []},
    ),
    "auxiliaries without meaning": (
        """
        s(S) --> n(X), vp(fin, X^S).
        vp(Form, P) --> aux(Form, Next), vp(Next, P).
        vp(Form, X^hum(X)) --> [W], { member(Form-W, [fin-hums, base-hum, ing-humming]) }.
        aux(fin, base) --> [does].
        aux(base, ing) --> [be].
        """
        + WORDS,
        {"hum(cat)": ["cat does be humming", "cat does hum", "cat hums"]},
    ),
    "categorial grammar": (
        r"""
        :- op(400, yfx, \).
        s(S) --> c(s, S).
        c(A, S) --> c(A/B, X^S), c(B, X).
        c(A, S) --> c(B, X), c(A\B, X^S).
        c(np, ann) --> [ann].
        c(np/n, N^the(N)) --> [the].
        c(n, cat) --> [cat].
        c((s\np)/np, Y^X^see(X, Y)) --> [sees].
        """,
        {"see(ann, the(cat))": ["ann sees the cat"], "see(cat, ann)": []},
    ),
    "higher-order rules": (
        """
        s(all(Xs)) --> optional_words([see]), list_of(n, Xs), maybe(ending).
        list_of(G, [X]) --> call(G, X).
        list_of(G, [X, Y | Xs]) --> call(G, X), [and], list_of(G, [Y | Xs]).
        optional_words(Words) --> Words.
        maybe(Body) --> Body.
        ending --> [now].
        """
        + WORDS,
        {"all([cat, dog])": ["see cat and dog now"]},
    ),
    "a left-recursive pure predicate": (
        """
        s(isa(X, Y)) --> [X, is, Y], { above(X, Y) }.
        above(X, Y) :- above(X, Z), parent(Z, Y).
        above(X, Y) :- parent(X, Y).
        parent(cat, mammal).
        parent(mammal, animal).
        parent(animal, cat).
        """,
        {"isa(cat, animal)": ["cat is animal"], "isa(cat, plant)": []},
    ),
    "negation": (
        """
        s(many(X)) --> [W], { plural(X, W) }.
        plural(X, W) :- irregular(X, W).
        plural(X, W) :- \\+ irregular(X, _), atom_concat(X, s, W).
        irregular(ox, oxen).
        """,
        {"many(ox)": ["oxen"], "many(cat)": ["cats"]},
    ),
    "a declared arrow": (
        """
        :- op(1200, xfx, --->).
        s : S ---> np(N) : X, vp(N) : X^S.
        np(sg) : ann ---> [ann].
        vp(sg) : X^hum(X) ---> [hums].
        vp(pl) : X^hum(X) ---> [hum].
        """,
        {"hum(ann)": ["ann hums"]},
    ),
    "compound and number terminals": (
        "s(fair(N)) --> [N, fair-haired, 2.5], { integer(N) }.",
        {"fair(3)": ["3 fair-haired 2.5"]},
    ),
    "dcg/basics": (
        """
        :- use_module(library(dcg/basics)).
        s(point(X, Y)) --> "(", integer(X), ",", blanks, number(Y), [0'), 33].
        """,
        {"point(-12, 2.5)": ["(-12,2.5)!"], "point(a, 1)": []},
    ),
    "a parse tree beside the meaning": (
        """
        % lrgen: start s(_, LF)
        s(s(A, B), see(X, Y)) --> np(A, X), [sees], np(B, Y).
        np(np(of, T), of(X)) --> [of], np(T, X).
        np(np(X), X) --> n(X).
        """
        + WORDS,
        {"see(of(cat), dog)": ["of cat sees dog"]},
    ),
    "an accumulator that two nonterminals hand to each other": (
        """
        sum(E) --> term(T), rest(T, E).
        rest(A, E) --> [+], operand(A, E).
        rest(E, E) --> [].
        operand(A, E) --> term(T), rest(A + T, E).
        term(X) --> [X], { atom(X) }.
        """,
        {"a + b + c": ["a + b + c"], "a": ["a"], "a + (b + c)": []},
    ),
    "an accumulator inside one whose functor is a word": (
        """
        sum(E) --> product(T), sums(T, E).
        sums(A, E) --> [Op], { member(Op, [+, -]) }, product(T), { B =.. [Op, A, T] }, sums(B, E).
        sums(E, E) --> [].
        product(E) --> factor(T), products(T, E).
        products(A, E) --> [*], factor(T), products(A * T, E).
        products(E, E) --> [].
        factor(X) --> [X], { atom(X) }.
        factor(E) --> ['('], sum(E), [')'].
        """,
        {"(a - b) * c": ["( a - b ) * c"], "a * b - c": ["a * b - c"]},
    ),
    "operands that are folded after the daughters": (
        """
        s(E) --> n(X), others(Xs), { fold(Xs, X, E) }.
        others([]) --> [].
        others([X | Xs]) --> [and], n(X), others(Xs).
        fold([], E, E).
        fold([X | Xs], A, E) :- fold(Xs, and(A, X), E).
        """
        + WORDS,
        {"and(and(cat, dog), dog)": ["cat and dog and dog"], "and(cat, and(dog, dog))": []},
    ),
    "a verb that takes a raised object, among relative clauses": (
        """
        s(ask(S)) --> [does], np(P^S), vp(base, P).
        np(Q) --> det(R^Q), noun(N), relative(N^R).
        np((ida^S)^S) --> [ida].
        relative(N^N) --> [].
        relative((X^A)^X^and(A, B)) --> [who], vp(fin, X^B).
        vp(base, X^S) --> [know], np((Y^know(X, Y))^S).
        vp(fin, X^S) --> [knows], np((Y^know(X, Y))^S).
        vp(Form, P) --> control(Form, Q^C^P), np(Q), [to], vp(base, C).
        control(base, ((Y^urge(X, Y, C))^S)^(Y^C)^X^S) --> [urge].
        det((X^A)^(X^B)^each(X, A, B)) --> [each].
        noun(X^poet(X)) --> [poet].
        """,
        {
            "ask(each(X, and(poet(X), know(X, ida)), know(ida, X)))": [
                "does ida know each poet who knows ida"
            ],
            "ask(each(X, poet(X), urge(ida, X, know(X, ida))))": [
                "does ida urge each poet to know ida"
            ],
        },
    ),
    "closures from lists, from the lexicon and from univ": (
        """
        s(listed(X)) --> { member(Category, [det]) }, call(Category, X).
        s(of(Kind, X)) --> { kind(Kind, Category) }, call(Category, X).
        s(built(X)) --> { kind(thing, Category), Call =.. [Category, X] }, Call.
        kind(quality, adjective).
        kind(action, verb).
        kind(thing, n).
        adjective(red) --> [red].
        verb(hum) --> [hums].
        """
        + WORDS,
        {"listed(the)": ["the"], "of(action, hum)": ["hums"], "built(dog)": ["dog"]},
    ),
    "a whole body as an argument": (
        "s(all(Xs)) --> sequence(n, ([','], ([and] ; [])), Xs)." + WORDS,
        {"all([cat, dog])": ["cat , and dog", "cat , dog"]},
    ),
    "numbers whose remainder is a number": (
        """
        n(N) --> digit(N).
        n(N) --> digit(D), [W], { scale(W, S) }, remainder(R), { R < S, N is D * S + R }.
        remainder(0) --> [].
        remainder(N) --> n(N).
        scale(hundred, 100).
        scale(million, 1000000).
        digit(1) --> [one].
        digit(2) --> [two].
        """,
        {"2000102": ["two million one hundred two"], "3": [], "-1": []},
    ),
    "numbers with optional parts": (
        """
        n(N) --> digit(D), [million], maybe(tens, R), { N is D * 1000000 + R }.
        tens(N) --> digit(D), [ten], maybe(digit, R), { N is D * 10 + R }.
        maybe(_, 0) --> [].
        maybe(Part, N) --> call(Part, N).
        digit(1) --> [one].
        digit(2) --> [two].
        """,
        {"2000021": ["two million two ten one"], "1000003": []},
    ),
    "digits as ranges of codes": (
        """
        s(at(N)) --> digit(T), digit(U), "h", { N is 10 * T + U }.
        digit(N) --> [C], { "0" =< C, C =< 0'9, N is C - 0'0 }.
        """,
        {"at(7)": ["07h"], "at(100)": []},
    ),
    "finite-domain constraints": (
        """
        :- use_module(library(clpfd)).
        s(N) --> { N #= 12 * D + U, D in 1..9, U #> 0, 2 * U #=< 22 }, [D, dozen, U].
        """,
        {"27": ["2 dozen 3"], "24": []},
    ),
    "numbers up to a thousand million": (
        THOUSANDS,
        {
            "987654321": [
                "nine hundred eighty seven million six hundred fifty four thousand "
                "three hundred twenty one"
            ],
            "2000": ["two thousand"],
            "1000000000": [],
        },
    ),
}


@pytest.mark.parametrize("lookahead", [0, 2])
@pytest.mark.parametrize("shape", SHAPES)
def test_generates(shape, lookahead, tmp_path):
    text, expected = SHAPES[shape]
    compiled = compilation(tmp_path, text, lookahead=lookahead)
    assert not compiled.grammar.errors
    for _ in ("by the walk", "from the cache"):
        assert {lf: sentences(compiled, lf) for lf in expected} == expected


def test_a_negation_that_is_passed_as_a_body_is_refused(tmp_path):
    compiled = compilation(tmp_path, "s(a) --> optional(\\+ [no], [yes]).")
    with pytest.raises(GoalError, match="passed as an argument"):
        sentences(compiled, "a")
