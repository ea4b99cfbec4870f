% Semantic-head-driven generation (Shieber and others, 1990) for basic.dcg and any lexicon for it.
%
% The rules are compiled into clauses, not interpreted. Non-chain rules, the lexicon among them,
% are indexed on the functor of their meaning. A link table is consulted before any constituent
% is generated.

:- module(shdg, [compile_lexicon/1, shdg/3]).
:- dynamic non_chain/6.

%!  shdg(+Order, +LF, -Words) is nondet.
%   Order `written` generates a rule's constituents from left to right, which is the published
%   algorithm. Order `modifier_first` is a further tuning to this one grammar: it rejects a wrong
%   rule for mod/2 before the modified phrase is generated.
shdg(Order, LF, Words) :- generate(LF, Order, s(LF), Words, []).

generate(Core, Order, Goal, W0, W) :-
    non_chain(Core, Order, Goal, Pivot, P0, P),
    connect(Pivot, P0, P, Order, Goal, W0, W).

connect(Goal, W0, W, _, Goal, W0, W).
connect(Head, H0, H, Order, Goal, W0, W) :-
    chain(Head, H0, H, Order, Goal, Mother, M0, M),
    connect(Mother, M0, M, Order, Goal, W0, W).

non_chain(mod(X, Y), Order, Goal, s(mod(X, Y)), W0, W) :-
    link_s(Goal), both(Order, X, s(X), Y, qm(Y), W0, W).
non_chain(mod(Y, Z), Order, Goal, vp(X^mod(Y, Z)), W0, W) :-
    link_vp(Goal), both(Order, Y, vp(X^Y), Z, advp(Z), W0, W).
non_chain(mod(Y, Z), Order, Goal, vp(X^mod(Y, Z)), W0, W) :-
    link_vp(Goal), both(Order, Y, vp(X^Y), Z, pp(Z), W0, W).

both(written, X, Left, Y, Right, W0, W) :-
    generate(X, written, Left, W0, W1), generate(Y, written, Right, W1, W).
both(modifier_first, X, Left, Y, Right, W0, W) :-
    generate(Y, modifier_first, Right, W1, W), generate(X, modifier_first, Left, W0, W1).

chain(vp(X^Y), W1, W, Order, Goal, s(Y), W0, W) :-
    link_s(Goal), generate(X, Order, np(X), W0, W1).
chain(vi(X), W0, W, _, Goal, vp(X), W0, W) :-
    link_vp(Goal).
chain(vt(X^Y), W0, W1, Order, Goal, vp(Y), W0, W) :-
    link_vp(Goal), generate(X, Order, np(X), W1, W).
chain(p(X^Y), W0, W1, Order, Goal, pp(Y), W0, W) :-
    link_pp(Goal), generate(X, Order, np(X), W1, W).

% The link table: link_C(Goal) holds if chain rules lead from category C up to Goal.
link_s(s(_)).
link_vp(s(_)).
link_vp(vp(_)).
link_pp(pp(_)).

% For a lexical entry, the link is folded into the clause.
entry_link(vi(_), Goal, link_vp(Goal)) :- !.
entry_link(vt(_), Goal, link_vp(Goal)) :- !.
entry_link(p(_), pp(_), true) :- !.
entry_link(Category, Category, true).

%!  compile_lexicon(+File) is det.
compile_lexicon(File) :-
    read_file_to_terms(File, Clauses, []),
    forall(member((Category --> [Word]), Clauses), add_entry(Category, Word)),
    compile_predicates([non_chain/6]).

add_entry(Category, Word) :-
    arg(1, Category, Meaning),
    core(Meaning, Core),
    entry_link(Category, Goal, Link),
    assertz((non_chain(Core, _, Goal, Category, [Word|W], W) :- Link)).

core(_^Body, Core) :- !, core(Body, Core).
core(Core, Core).
