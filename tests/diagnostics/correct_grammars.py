"""Correct grammars of many kinds, each with a logical form and one of its sentences."""

CORRECT = {
    "parse_tree": (
        "s(np(det(the), n(cat)), vp(v(sees), np(pn(ann))))",
        "the cat sees ann",
        """
        sentence(s(NP, VP)) --> noun_phrase(N, NP), verb_phrase(N, VP).
        noun_phrase(N, np(D, Noun)) --> det(N, D), noun(N, Noun).
        noun_phrase(sg, np(pn(P))) --> [P], { name(P) }.
        verb_phrase(N, vp(V)) --> verb(N, V).
        verb_phrase(N, vp(V, NP)) --> verb(N, V), noun_phrase(_, NP).
        det(_, det(the)) --> [the].
        det(sg, det(a)) --> [a].
        noun(sg, n(cat)) --> [cat].
        noun(pl, n(cats)) --> [cats].
        verb(sg, v(sees)) --> [sees].
        verb(pl, v(see)) --> [see].
        name(ann).
        """,
    ),
    "gender_agreement": (
        "duerme(def(casa, rojo))",
        "la casa roja duerme",
        """
        o(duerme(X)) --> sn(_Genero, X), [duerme].
        sn(G, def(N, A)) --> art(G), nombre(G, N), adj(G, A).
        art(m) --> [el].
        art(f) --> [la].
        nombre(m, gato) --> [gato].
        nombre(f, casa) --> [casa].
        adj(m, rojo) --> [rojo].
        adj(f, rojo) --> [roja].
        """,
    ),
    "gap_threading": (
        "hums(the(X, and(cat(X), sees(ann, X))))",
        "the cat that ann sees hums",
        """
        % lrgen: start s(LF, [], [])
        s(S, G0, G) --> np(X, G0, G1), vp(X^S, G1, G).
        np(X, [gap(X) | G], G) --> [].
        np(X, G, G) --> pn(X).
        np(the(X, P), G, G) --> [the], nbar(X^P).
        nbar(N) --> n(N).
        nbar(X^and(P, Q)) --> n(X^P), [that], s(Q, [gap(X)], []).
        vp(VP, G, G) --> iv(VP).
        vp(X^S, G0, G) --> tv(Y^X^S), np(Y, G0, G).
        pn(ann) --> [ann].
        n(X^cat(X)) --> [cat].
        iv(X^hums(X)) --> [hums].
        tv(Y^X^sees(X, Y)) --> [sees].
        """,
    ),
    "difference_list_meaning": (
        "[go(left), go(right), stop]",
        "left then right stop",
        """
        % lrgen: start action(LF, [])
        action(L0, L) --> moves(L0, L1), ending(L1, L).
        moves(L0, L) --> move(L0, L).
        moves(L0, L) --> move(L0, L1), [then], moves(L1, L).
        move([go(D) | L], L) --> direction(D).
        ending([stop | L], L) --> [stop].
        ending(L, L) --> [].
        direction(left) --> [left].
        direction(right) --> [right].
        """,
    ),
    "three_place_quantifiers": (
        "all(X, implies(man(X), exists(Y, and(woman(Y), loves(X, Y)))))",
        "every man loves a woman",
        """
        sentence(P) --> noun_phrase(X, P1, P), verb_phrase(X, P1).
        noun_phrase(X, P1, P) -->
            determiner(X, P2, P1, P), noun(X, P3), rel_clause(X, P3, P2).
        noun_phrase(X, P, P) --> name(X).
        verb_phrase(X, P) --> trans_verb(X, Y, P1), noun_phrase(Y, P1, P).
        verb_phrase(X, P) --> intrans_verb(X, P).
        rel_clause(X, P1, and(P1, P2)) --> [that], verb_phrase(X, P2).
        rel_clause(_, P, P) --> [].
        determiner(X, P1, P2, all(X, implies(P1, P2))) --> [every].
        determiner(X, P1, P2, exists(X, and(P1, P2))) --> [a].
        noun(X, man(X)) --> [man].
        noun(X, woman(X)) --> [woman].
        name(john) --> [john].
        trans_verb(X, Y, loves(X, Y)) --> [loves].
        intrans_verb(X, lives(X)) --> [lives].
        """,
    ),
    "raised_phrases_and_adjectives": (
        "some(X, and(red(X), owl(X)), hums(X))",
        "a red owl hums",
        """
        s(S) --> np(VP^S), vp(VP).
        np((X^S)^S) --> pn(X).
        np(NP) --> det(N^NP), nom(N).
        nom(N) --> n(N).
        nom(N) --> adj(N0^N), nom(N0).
        vp(VP) --> iv(VP).
        vp(X^S) --> tv(X^IV), np(IV^S).
        det((X^R)^(X^S)^some(X, R, S)) --> [a].
        adj((X^P)^X^and(red(X), P)) --> [red].
        n(X^owl(X)) --> [owl].
        pn(ann) --> [ann].
        iv(X^hums(X)) --> [hums].
        tv(X^Y^sees(X, Y)) --> [sees].
        """,
    ),
    "feature_lists": (
        "bark(dogs)",
        "dogs bark",
        """
        % lrgen: start s([sem=LF])
        s([sem=S]) --> np([num=N, case=nom, sem=X]), vp([num=N, subj=X, sem=S]).
        np([num=sg, case=_, sem=rex]) --> [rex].
        np([num=pl, case=_, sem=dogs]) --> [dogs].
        vp(Features) --> v(Features).
        v([num=sg, subj=X, sem=bark(X)]) --> [barks].
        v([num=pl, subj=X, sem=bark(X)]) --> [bark].
        """,
    ),
    "fact_lexicon": (
        "likes(ann, bo)",
        "ann likes bo",
        """
        s(S) --> np(X), [W], { lex(W, tv, X^Y^S) }, np(Y).
        s(S) --> np(X), [W], { lex(W, iv, X^S) }.
        np(X) --> [W], { lex(W, pn, X) }.
        lex(ann, pn, ann).
        lex(bo, pn, bo).
        lex(likes, tv, X^Y^likes(X, Y)).
        lex(hums, iv, X^hums(X)).
        """,
    ),
    "univ_after_daughters": (
        "np(the, cat)",
        "the cat",
        """
        np(T) --> det(D), n(N), { T =.. [np, D, N] }.
        np(T) --> np(A), [and], np(B), { T =.. [and, A, B] }.
        det(the) --> [the].
        n(cat) --> [cat].
        """,
    ),
    "append_after_daughters": (
        "[up, down, up]",
        "rise then fall then rise",
        """
        moves(Ms) --> move(Ms).
        moves(Ms) --> move(First), [then], moves(Rest), { append(First, Rest, Ms) }.
        move([up]) --> [rise].
        move([down]) --> [fall].
        """,
    ),
    "combine_after_daughters": (
        "app(hums, of(ann))",
        "ann s friend hums",
        """
        s(T) --> np(N), vp(V), { combine(T, N, V) }.
        np(ann) --> [ann].
        np(T) --> np(N), [s, friend], { wrap(N, T) }.
        vp(hums) --> [hums].
        combine(app(V, N), N, V).
        wrap(N, T) :- T =.. [of, N].
        """,
    ),
    "accumulator": (
        "a + b - a",
        "a + b - a",
        """
        sum(E) --> term(T), rest(T, E).
        rest(A, E) --> [+], term(T), rest(A + T, E).
        rest(A, E) --> [-], term(T), rest(A - T, E).
        rest(E, E) --> [].
        term(a) --> [a].
        term(b) --> [b].
        """,
    ),
    "reversed_accumulator": (
        "[a, b]",
        "a b",
        """
        list(L) --> items([], L).
        items(Seen, L) --> item(X), items([X | Seen], L).
        items(Seen, L) --> [], { reverse(Seen, L) }.
        item(a) --> [a].
        item(b) --> [b].
        """,
    ),
    "modifiers_threaded": (
        "today(softly(hums(ann)))",
        "ann hums softly today",
        """
        s(S) --> np(X), v(X^S0), modifiers(S0, S).
        modifiers(S, S) --> [].
        modifiers(S0, S) --> adverb(S0^S1), modifiers(S1, S).
        adverb(S^softly(S)) --> [softly].
        adverb(S^today(S)) --> [today].
        np(ann) --> [ann].
        v(X^hums(X)) --> [hums].
        """,
    ),
    "repeatable_words": (
        "big(cat)",
        "the cat is big",
        """
        s(S) --> [the], n(X), [is], intensifier, adj(X^S).
        intensifier --> [] ; [very], intensifier.
        n(cat) --> [cat].
        adj(X^big(X)) --> [big].
        """,
    ),
    "expletives": (
        "rain",
        "it rains",
        """
        s(S) --> np(Form, X), vp(Form, X^S).
        np(it, _) --> [it].
        np(there, _) --> [there].
        np(plain, ann) --> [ann].
        vp(it, _^rain) --> [rains].
        vp(there, _^exists(Y)) --> [is], np(plain, Y).
        vp(plain, X^hums(X)) --> [hums].
        """,
    ),
    "meanings_dropped_on_purpose": (
        "put(cup, box)",
        "put the cup in a box",
        """
        command(put(X, Y)) --> [put], np(X), prep(_), np(Y).
        command(go(P, Y)) --> [go], prep(P), np(Y).
        np(N) --> det(_Article), noun(N).
        det(def) --> [the].
        det(indef) --> [a].
        prep(in) --> [in].
        prep(on) --> [on].
        noun(cup) --> [cup].
        noun(box) --> [box].
        """,
    ),
    "features_that_are_meaning": (
        "s(past, sleep(the(pl, cat)))",
        "the cats were sleeping",
        """
        s(s(Tense, S)) --> np(Num, X), vp(Tense, Num, X^S).
        np(Num, the(Num, N)) --> det(Num), noun(Num, N).
        vp(Tense, Num, P) --> aux(Tense, Num), gerund(P).
        vp(Tense, Num, X^not(S)) --> aux(Tense, Num), [not], gerund(X^S).
        det(Num) --> [the] ; [this], { Num = sg }.
        noun(sg, cat) --> [cat].
        noun(pl, cat) --> [cats].
        aux(present, sg) --> [is].
        aux(present, pl) --> [are].
        aux(past, sg) --> [was].
        aux(past, pl) --> [were].
        gerund(X^sleep(X)) --> [sleeping].
        """,
    ),
    "tense_shared_by_affixes": (
        "decl(present, walk(ann))",
        "ann walk s",
        """
        s(decl(T, S)) --> np(Agr, X), vp(T, Agr, X^S).
        vp(T, Agr, P) --> stem(P), inflection(T, Agr).
        inflection(T, Agr) --> tense(T), agreement(T, Agr).
        tense(past) --> [ed].
        tense(present) --> [].
        agreement(past, _) --> [].
        agreement(present, third) --> [s].
        np(third, ann) --> [ann].
        stem(X^walk(X)) --> [walk].
        """,
    ),
    "repeatable_words_that_agree": (
        "thing(f, casa)",
        "casa",
        """
        s(thing(G, N)) --> noun(G, N), fillers(G).
        fillers(_) --> [].
        fillers(G) --> filler(G), fillers(G).
        filler(m) --> [mismo].
        filler(f) --> [misma].
        noun(f, casa) --> [casa].
        noun(m, gato) --> [gato].
        noun(m, of(N)) --> [lo, de], noun(_, N).
        """,
    ),
    "discourse_threading": (
        "drs([X], [walks(X), man(X)])",
        "a man walks",
        """
        text(drs(R, C)) --> s(drs([], []), drs(R, C)).
        s(D0, D) --> np(X, D0, D1), vp(X, D1, D).
        np(X, drs(R, C), drs([X | R], [man(X) | C])) --> [a, man].
        np(bo, D, D) --> [bo].
        vp(X, drs(R, C), drs(R, [walks(X) | C])) --> [walks].
        """,
    ),
    "complement_lists": (
        "try(ann, see(ann, ann))",
        "ann tries to see ann",
        """
        s(S) --> np(X), vp(X^S).
        vp(P) --> v(Frame, P), complements(Frame).
        complements([]) --> [].
        complements([C | Cs]) --> complement(C), complements(Cs).
        complement(np(X)) --> np(X).
        complement(vp(P)) --> [to], vp(P).
        v([np(Y)], X^see(X, Y)) --> [see].
        v([vp(X^S)], X^try(X, S)) --> [tries].
        np(ann) --> [ann].
        """,
    ),
    "paired_words": (
        "and(tea, milk)",
        "both tea and milk",
        """
        np(and(A, B)) --> before(Pair), n(A), between(Pair), n(B).
        before(both) --> [both].
        before(only) --> [not, only].
        between(both) --> [and].
        between(only) --> [but].
        n(tea) --> [tea].
        n(milk) --> [milk].
        """,
    ),
    "selected_prepositions": (
        "rely(ann, bo)",
        "ann relies on bo",
        """
        s(S) --> np(X), v(Prep, X^Y^S), pp(Prep, Y).
        s(at(X, P, Y)) --> np(X), [is], pp(P, Y).
        pp(Prep, X) --> p(Prep), np(X).
        v(on, X^Y^rely(X, Y)) --> [relies].
        p(on) --> [on].
        p(in) --> [in].
        np(ann) --> [ann].
        np(bo) --> [bo].
        """,
    ),
    "punctuation_by_mood": (
        "ask(rain)",
        "does it rain ?",
        """
        utterance(U) --> clause(U), stop(U).
        clause(tell(rain)) --> [it, rains].
        clause(ask(rain)) --> [does, it, rain].
        stop(tell(_)) --> ['.'].
        stop(ask(_)) --> [?].
        """,
    ),
    "number_speller_from_parts": (
        "221",
        "two hundred twenty one",
        """
        number(N) --> xx(N).
        number(N) --> digit(H), [hundred], rest(R), { N is H * 100 + R }.
        rest(0) --> [].
        rest(R) --> xx(R).
        xx(N) --> digit(N).
        xx(N) --> tens(T), digit(D), { add(T, D, N) }.
        add(A, B, Sum) :- Sum is A + B.
        tens(20) --> [twenty].
        digit(1) --> [one].
        digit(2) --> [two].
        """,
    ),
    "number_speller_from_the_whole": (
        "2001",
        "two thousand one",
        """
        num(N) --> { N >= 1000, T is N // 1000, R is N mod 1000 }, num(T), [thousand], tail(R).
        num(1) --> [one].
        num(2) --> [two].
        tail(0) --> [].
        tail(R) --> { R > 0 }, num(R).
        """,
    ),
    "number_speller_bounded_by_features": (
        "201",
        "two hundred one",
        """
        % lrgen: start num(_, LF)
        num(big, N) --> num(small, H), [hundred], num(small, R), { N is H * 100 + R }.
        num(small, 1) --> [one].
        num(small, 2) --> [two].
        """,
    ),
    "fixed_width_bits": (
        "5",
        "1 0 1",
        """
        code(N) --> bits(3, N).
        bits(0, 0) --> [].
        bits(Width, N) --> { Width > 0, Less is Width - 1 }, bits(Less, M), bit(B),
            { N is 2 * M + B }.
        bit(0) --> [0].
        bit(1) --> [1].
        """,
    ),
    "counter": (
        "3",
        "* * *",
        """
        stars(0) --> [].
        stars(N) --> { N > 0, M is N - 1 }, [*], stars(M).
        """,
    ),
    "guarded_counter": (
        "2",
        "knock knock",
        """
        knocks(0) --> [].
        knocks(N) --> { N > 0 }, [knock], knocks(M), { N is M + 1 }.
        """,
    ),
    "successor_counter": (
        "2",
        "a a b b",
        """
        s(N) --> run(a, N), run(b, N).  % lrgen: allow missing-flow
        run(_, 0) --> [].
        run(W, N) --> [W], run(W, M), { succ(M, N) }.
        """,
    ),
    "scaled_number": (
        "cents(300)",
        "3 dollars",
        """
        price(cents(C)) --> [D, dollars], { integer(D), C is D * 100 }.
        """,
    ),
    "counted_list": (
        "order([tea, tea], 2)",
        "tea tea",
        """
        s(order(Items, Count)) --> items(Items, Count).
        items([], 0) --> [].
        items([I | Is], N) --> item(I), items(Is, M), { N is M + 1 }.
        item(tea) --> [tea].
        """,
    ),
    "length_of_a_list": (
        "2",
        "x x",
        """
        tally(N) --> marks(Marks), { length(Marks, N) }.
        marks([]) --> [].
        marks([x | Marks]) --> [x], marks(Marks).
        """,
    ),
    "morphology": (
        "past(walk)",
        "walked",
        """
        verb(past(V)) --> [W], { stem(V), atomic_list_concat([V, ed], W) }.
        verb(agent(V)) --> [W], { stem(V), atom_concat(V, er, W) }.
        stem(walk).
        """,
    ),
    "compound_names": (
        "ab",
        "a b",
        """
        name(Whole) --> [First, Last], { atomic_list_concat([First, Last], Whole) }.
        """,
    ),
    "characters": (
        "point(1, 20)",
        "(1,20)",
        """
        :- use_module(library(dcg/basics)).
        point(point(X, Y)) --> "(", blanks, integer(X), ",", blanks, integer(Y), ")".
        point(named(Name)) --> nonblanks(Codes), { atom_codes(Name, Codes) }.
        """,
    ),
    "closures": (
        "all([tea, milk])",
        "tea and milk",
        """
        s(all(Xs)) --> list_of(noun, Xs).
        list_of(Item, [X]) --> call(Item, X).
        list_of(Item, [X, Y | Xs]) --> call(Item, X), [and], list_of(Item, [Y | Xs]).
        noun(tea) --> [tea].
        noun(milk) --> [milk].
        """,
    ),
    "rewriting": (
        "implies(p, neg(neg(p)))",
        "either not p or p",
        """
        f(p) --> [p].
        f(or(A, B)) --> [either], f(A), [or], f(B).
        f(neg(A)) --> [not], f(A).
        f(neg(neg(A))) --> f(A).
        f(implies(A, B)) --> f(or(neg(A), B)).
        f(and(and(A, B), C)) --> f(and(A, and(B, C))).
        f(and(A, B)) --> f(A), [and], f(B).
        """,
    ),
    "conditions_and_negation": (
        "sees(ann, ann)",
        "ann sees herself",
        """
        s(sees(X, Y)) --> np(X), [sees], ( { X == Y } -> [herself] ; np(Y) ).
        np(X) --> [X], { person(X), \\+ secret(X) }.
        person(ann).
        person(bo).
        secret(bo).
        """,
    ),
    "declared_arrow": (
        "hums(ann)",
        "ann hums",
        """
        :- op(1200, xfx, --->).
        s : S ---> np(N) : X, vp(N) : X^S.
        np(sg) : ann ---> [ann].
        vp(sg) : X^hums(X) ---> [hums].
        """,
    ),
    "lexical_rules_on_frames": (
        "see(ann, bo)",
        "ann sees bo",
        """
        s(S) --> np(X), vp([np(X)], S).
        vp(Frame, S) --> vp([Next | Frame], S), complement(Next).
        vp(Frame, S) --> v(Frame, S).
        v([np(Y), np(X)], see(X, Y)) --> [sees].
        v([by(X), np(Y)], see(X, Y)) --> [is, seen].
        complement(np(X)) --> np(X).
        complement(by(X)) --> [by], np(X).
        np(ann) --> [ann].
        np(bo) --> [bo].
        """,
    ),
    "beside_other_code": (
        "hello(ann)",
        "hello ann",
        """
        :- module(greeter, [main/0]).
        :- dynamic seen/1.
        main :- read(Unused), phrase(greeting(G), Words), !, assertz(seen(G)), print(Words).
        greeting(hello(X)) --> [hello], [X], { atom(X) }.
        """,
    ),
}
