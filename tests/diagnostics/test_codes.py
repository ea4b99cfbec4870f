"""Each kind of fault, in several guises, gets one diagnostic at the right place."""

import pytest

from tests.diagnostics.marking import assert_marks

WORDS = """
np(ann) --> [ann].
np(bo) --> [bo].
vp(X^hums(X)) --> [hums].
"""
S = "s(S) --> np(X), vp(X^S).\n"

FAULTS = {
    "a variable for a head": S + "«syntax-error:X» --> [a]." + WORDS,
    "a list for a head": S + "«syntax-error:[dog]» --> n." + WORDS,
    "a number for a clause": S + "«syntax-error:42»." + WORDS,
    "a short arrow": "s(S) --> name(S).\nname(ann) «syntax-error:->» [ann].",
    "a full stop for a comma": "s(S) --> n(S).\n«syntax-error:[and], n(_)».\nn(a) --> [a].",
    "the only rule of a nonterminal is broken": "s(S) --> n(S).\nn«syntax-error:(»a --> [a].",
    "the only caller is broken": (
        "s(S) --> vp(ann^S).\ns(S) --> np(X) «syntax-error:vp»(X^S)." + WORDS
    ),
    "the first rule is broken": (
        "s(S) --> n(N, X) «syntax-error:v»(N, X^S).\nn(sg, a) --> [a].\nv(sg, X^f(X)) --> [f]."
    ),
    "the only rule is broken": "s«syntax-error:(»a --> [a].",
    "a broken fact": "s(X) --> [X], { word(X) }.\nword«syntax-error:(»a.",
    "a missing file": (
        ":- include(«missing-file:words»).\ns(S) --> n(S), { known(S) }.\nextra --> [x]."
    ),
    "an unknown code": "% lrgen: allow «invalid-hint:singleton-varaible»\ns(a) --> [a].",
    "prose after a code": "% lrgen: allow lost-meaning «invalid-hint:as» it is\ns(a) --> [a].",
    "a code that cannot be allowed": "% lrgen: allow «invalid-hint:no-start»\ns(a) --> [a].",
    "no argument": "«no-start:s» --> np.\nnp --> [a].",
    "no rules": "«no-start:»word(a).",
    "several arguments": "«ambiguous-start:s(sg, a)» --> [a].",
    "a misspelt call": "s(S) --> np(X), «undefined-nonterminal:vpp»(X^S)." + WORDS,
    "a misspelt start": "% lrgen: start «undefined-nonterminal:sentnce(LF)»\nsentence(a) --> [a].",
    "a lost argument": "s(S) --> «undefined-nonterminal:n(S)».\nn(sg, a) --> [a].",
    "a word without brackets": "s(a) --> «undefined-nonterminal:hello», [a].",
    "a fact without braces": "s(X) --> [X], «undefined-nonterminal:word(X)».\nword(a).",
    "a test without braces": "s(X) --> [X], «undefined-nonterminal:X \\= a».",
    "undefined in two branches' sister": "s(a) --> ([a] ; [b]), «undefined-nonterminal:end».",
    "undefined through call": "s(X) --> call(«undefined-nonterminal:nuon», X).\nnoun(a) --> [a].",
    "undefined in a small class": (
        "s(a) --> «undefined-nonterminal:w»(x).\ns(b) --> «undefined-nonterminal:w»(x).\n"
    ),
    "undefined in a large class": (
        "s(a) --> [a], «undefined-nonterminal:end».\n"
        + "".join(f"s(n{i}) --> [n{i}], end.\n" for i in range(9))
    ),
    "cuts in a small class": (
        "% lrgen: direction pure\n"
        "s(a) --> [a], «unsupported-goal:!».\ns(b) --> [b], «unsupported-goal:!»."
    ),
    "cuts in a large class": (
        "% lrgen: direction pure\ns(a) --> [a], «unsupported-goal:!».\n"
        + "".join(f"s(n{i}) --> [n{i}], !.\n" for i in range(9))
    ),
    "a side effect in a helper": (
        "s(X) --> [X], { note(X) }.\nnote(X) :- «unsupported-goal:assertz(X)»."
    ),
    "an unknown goal": "s(X) --> [X], { «unsupported-goal:wrod(X)» }.\nword(a).",
    "a misspelt core": "s(«missing-flow:Meaning») --> np(X), vp(X^Meening)." + WORDS,
    "another name for the core": "s(«missing-flow:S») --> np(X), vp(X^P)." + WORDS,
    "an entry without a meaning": S + "np(«missing-flow:X») --> [cy]." + WORDS,
    "a core under a lambda": S + "vp(X^«missing-flow:S») --> [does], vp(X^_)." + WORDS,
    "a branch without a head": "s(«missing-flow:S») --> [eh] ; np(X), vp(X^S)." + WORDS,
    "two heads that are words": "s(X) --> «missing-flow:np(X)», [alias], np(X).\nnp(a) --> [a].",
    "two heads under a lambda": ("s(S) --> np(X), «missing-flow:vp(X^S)», [yes], vp(X^S)." + WORDS),
    "a forgotten adjective": (
        "np(the(N)) --> [the], adj(«lost-meaning:A»), n(N).\nadj(red) --> [red].\nn(a) --> [a]."
    ),
    "a misspelt part": "s(and(First, B)) --> np(«lost-meaning:Frist»), np(B).\nnp(a) --> [a].",
    "another name for a part": "s(and(A, B)) --> np(A), np(«lost-meaning:C»).\nnp(a) --> [a].",
    "a lost phrase with agreement": (
        "s(S) --> n(Num, «lost-meaning:X»), v(Num, Y^S).\nn(sg, a) --> [a].\nv(sg, X^f(X)) --> [f]."
    ),
    "a meaning shared with nothing else": (
        S + "s(rain) --> np(«lost-meaning:X»), [or], np(X)." + WORDS
    ),
    "a lost raised phrase": (
        "s(S) --> q(VP^S), v(«lost-meaning:Vp»).\nq((ann^S)^S) --> [ann].\nv(X^f(X)) --> [f]."
    ),
    "a free feature": (
        "s(S) --> n(«singleton-variable:Num», S).\nn(sg, a) --> [a].\nn(pl, b) --> [b]."
    ),
    "a misspelt feature": (
        "s(f(A, B)) --> n(«singleton-variable:Number», A), n(Numbr, B).\nn(sg, a) --> [a]."
    ),
    "a singleton in a reached clause": "s(X) --> [X], { ok(X) }.\nok(«singleton-variable:Any»).",
    "singletons in a large class": (
        "s(X) --> n(_, X).\nn(«singleton-variable:Num», a) --> [a].\n"
        + "".join(f"n(Num, n{i}) --> [n{i}].\n" for i in range(9))
    ),
    "a rule that calls itself": "s(a) --> [a].\ns(S) --> «argument-cycle:s(S)», [too].",
    "a cycle of three": (
        "a(X) --> b(X).\nb(X) --> c(X).\nc(X) --> [o], «argument-cycle:a(X)».\nc(x) --> [x]."
    ),
    "a cycle through an empty modifier": (
        "s(S) --> «argument-cycle:s(S0)», adv(S0^S).\ns(a) --> [a].\n"
        "adv(S^S) --> [].\nadv(S^now(S)) --> [now]."
    ),
    "a cycle with a functor": "s(f(X)) --> [x], «argument-cycle:s(f(X))».\ns(f(a)) --> [a].",
    "a cycle with a feature": (
        "s(X) --> n(_, X).\nn(N, X) --> [just], «argument-cycle:n(N, X)».\nn(sg, a) --> [a]."
    ),
    "a meaning that grows": "s(X) --> [not], «argument-cycle:s(not(X))».\ns(a) --> [a].",
    "arguments that swap": (
        "s(and(A, B)) --> «argument-cycle:s(and(B, A))».\ns(and(a, b)) --> [ab]."
    ),
    "a meaning rebuilt between two rules": (
        "a(f(X)) --> [f], b(g(X)).\nb(g(X)) --> [g], «argument-cycle:a(f(X))».\na(x) --> [x]."
    ),
    "a list that keeps its length": (
        "l([]) --> [].\nl([X | Xs]) --> w(X), «argument-cycle:l([Xs])».\nw(a) --> [a]."
    ),
    "a whole meaning beside a part": (
        "s(and(A, B)) --> s(A), [and], «argument-cycle:s(and(A, B))».\ns(x) --> [x]."
    ),
    "a cycle over any word": "w(W) --> [oh], «argument-cycle:w(W)».\nw(W) --> [W].",
    "a feature that piles up": (
        "s(S) --> t(S, 0).\nt(S, N) --> [x], «argument-cycle:t(S, s(N))».\nt(a, _) --> [a]."
    ),
    "a counter with no bound": "k(0) --> [].\nk(N) --> [k], { M is N - 1 }, «argument-cycle:k(M)».",
    "an abstraction the wrong way round": "s(S) --> np(X), vp(«missing-flow:S^X»)." + WORDS,
    "an unused nonterminal": "s(a) --> [a].\n«unreachable-rule:t(b)» --> [b].\nt(c) --> [c].",
    "a neck for an arrow": S + "np(cy) «unreachable-rule::-» [cy]." + WORDS,
    "a neck before nonterminals": (
        S + "np(the(N)) «unreachable-rule::-» det, n(N).\ndet --> [the].\nn(a) --> [a]." + WORDS
    ),
    "an entry without its words": S + "«unreachable-rule:np(cy)»." + WORDS,
    "a capital word": "s(x) --> [a], [«singleton-variable:Monday»].",
    "a word that is left open": "s(k(X)) --> [«singleton-variable:_»], [X], ([a] ; [b]).",
    "a named word that is left open": "s(k(X)) --> [X], ([«singleton-variable:_Any»] ; [b]).",
    "capital words that look alike": (
        "s(x) --> [«singleton-variable:Monday», or, «singleton-variable:Sunday»]."
    ),
    "a lost argument that was to agree": (
        "s(K) --> «undefined-nonterminal:n(K)», be(Num).\nn(sg, a) --> [a].\nbe(sg) --> [is]."
    ),
    "a goal's lost argument": (
        "s(f(K)) --> [K], { «unsupported-goal:n(K)» }, be(Num).\nn(sg, a).\nbe(sg) --> [is]."
    ),
    "a singleton in another rule than a lost argument": (
        "s(K) --> «undefined-nonterminal:n(K)».\ns(K) --> n(«singleton-variable:Num», K).\n"
        "n(sg, a) --> [a]."
    ),
    "a failed expectation": "%? a\n%= a\n%= «example-failed:b»\ns(a) --> [a].",
    "an example with no sentence": "%? «example-failed:b»\ns(a) --> [a].",
    "an example that is no term": "%? «example-failed:f(»\ns(a) --> [a].",
    "an example after an error": "%? a\n%= a\ns(a) --> [a], «undefined-nonterminal:t».",
    "no file of examples": "% lrgen: examples «example-skipped:none.lf»\ns(a) --> [a].",
}


@pytest.mark.parametrize("name", FAULTS)
def test_one_fault_gives_one_diagnostic(tmp_path, name):
    assert assert_marks(tmp_path, FAULTS[name])


@pytest.mark.parametrize(
    "text",
    [
        "star(_) --> [].\nstar(G) --> G, star(G).",
        "star(_) --> [].\nstar(G) --> call(G), star(G).",
        "s(x) --> [_W], { member(_W, [a]) }.",
    ],
)
def test_what_only_looks_like_a_fault_gets_none(tmp_path, text):
    assert not assert_marks(tmp_path, text)
