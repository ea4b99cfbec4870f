% Pure versions of common library predicates. A grammar's own definition replaces the one here,
% so these rules call only themselves, built-ins, and helpers whose names start with $.

% library(dcg/basics). Layout comes out in its shortest form, or there would be endless sentences.

blank        --> " ".
white        --> " ".
blanks       --> [].
whites       --> [].
blanks_to_nl --> "\n".
eol          --> "\n".
eos          --> [].

nonblank(Code)       --> { code_type(Code, graph) }, '$characters'(Code).
nonblanks(Codes)     --> { '$all_of_type'(Codes, graph) }, '$characters'(Codes).
csym(Code)           --> { code_type(Code, csym) }, '$characters'(Code).
digit(Code)          --> { code_type(Code, digit) }, '$characters'(Code).
digits(Codes)        --> { '$all_of_type'(Codes, digit) }, '$characters'(Codes).
alpha_to_lower(Code) --> { code_type(Code, alpha), \+ code_type(Code, upper) }, '$characters'(Code).

integer(N) --> { integer(N), number_codes(N, Codes) }, '$characters'(Codes).
float(N)   --> { float(N), number_codes(N, Codes) }, '$characters'(Codes).
number(N)  --> { number(N), number_codes(N, Codes) }, '$characters'(Codes).
atom(Atom) --> { atomic(Atom), atom_codes(Atom, Codes) }, '$characters'(Codes).

xdigit(Weight)   --> { '$hex_digit'(Weight, Code) }, '$characters'(Code).
xdigits(Weights) --> { '$hex_digits'(Weights, Codes) }, '$characters'(Codes).
xinteger(N)      --> { integer(N), '$hex'(N, [], Codes) }, '$characters'(Codes).

string(Items)    --> '$terminals'(Items).
remainder(Items) --> '$terminals'(Items).
string_without(Ends, Items) -->
    { string(Ends), string_codes(Ends, Codes) ; is_list(Ends), Codes = Ends },
    { intersection(Items, Codes, []) },
    '$terminals'(Items).

'$terminals'([])           --> [].
'$terminals'([Code|Codes]) --> { integer(Code) }, '$characters'([Code|Codes]).
'$terminals'([Word|Words]) --> { \+ integer(Word) }, [Word|Words].

'$all_of_type'([], _).
'$all_of_type'([Code|Codes], Type) :- code_type(Code, Type), '$all_of_type'(Codes, Type).

'$hex_digit'(Weight, Code) :- between(0, 15, Weight), Index is Weight + 1,
    string_code(Index, "0123456789abcdef", Code).

'$hex_digits'([], []).
'$hex_digits'([Weight|Weights], [Code|Codes]) :-
    '$hex_digit'(Weight, Code), '$hex_digits'(Weights, Codes).

'$hex'(N, Rest, [0'-|Codes]) :- N < 0, Size is abs(N), '$hex'(Size, Rest, Codes).
'$hex'(N, Rest, [Code|Rest]) :- '$hex_digit'(N, Code).
'$hex'(N, Rest, Codes) :-
    N > 15, High is N // 16, Low is N mod 16,
    '$hex_digit'(Low, Code), '$hex'(High, [Code|Rest], Codes).

% library(dcg/high_order)

sequence(_, [])           --> [].
sequence(Element, [X|Xs]) --> call(Element, X), sequence(Element, Xs).

sequence(Element, Separator, Xs) --> '$separated'(Element, Separator, Xs).
sequence(Start, Element, Separator, End, Xs) -->
    phrase(Start), '$separated'(Element, Separator, Xs), phrase(End).

'$separated'(_, _, [])                      --> [].
'$separated'(Element, _, [X])               --> call(Element, X).
'$separated'(Element, Separator, [X, Y|Ys]) -->
    call(Element, X), phrase(Separator), '$separated'(Element, Separator, [Y|Ys]).

optional(Match, _)   --> phrase(Match).
optional(_, Default) --> phrase(Default).

% library(apply)

maplist(_, []).
maplist(Goal, [A|As]) :- call(Goal, A), maplist(Goal, As).

maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- call(Goal, A, B), maplist(Goal, As, Bs).

maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :- call(Goal, A, B, C), maplist(Goal, As, Bs, Cs).

foldl(_, [], Value, Value).
foldl(Goal, [A|As], Start, End) :- call(Goal, A, Start, Next), foldl(Goal, As, Next, End).

include(_, [], []).
include(Goal, [A|As], [A|Kept]) :- call(Goal, A), include(Goal, As, Kept).
include(Goal, [A|As], Kept)     :- \+ call(Goal, A), include(Goal, As, Kept).

exclude(_, [], []).
exclude(Goal, [A|As], Kept)     :- call(Goal, A), exclude(Goal, As, Kept).
exclude(Goal, [A|As], [A|Kept]) :- \+ call(Goal, A), exclude(Goal, As, Kept).

partition(_, [], [], []).
partition(Goal, [A|As], [A|In], Out) :- call(Goal, A), partition(Goal, As, In, Out).
partition(Goal, [A|As], In, [A|Out]) :- \+ call(Goal, A), partition(Goal, As, In, Out).

% library(lists) and library(pairs), beyond what is built in

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Rest]) :- nextto(X, Y, Rest).

prefix([], _).
prefix([X|Xs], [X|Ys]) :- prefix(Xs, Ys).

subset([], _).
subset([X|Xs], Set) :- memberchk(X, Set), subset(Xs, Set).

select(X, [X|Rest], Y, [Y|Rest]).
select(X, [Other|Xs], Y, [Other|Ys]) :- select(X, Xs, Y, Ys).

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).

pairs_keys([], []).
pairs_keys([K-_|Pairs], [K|Ks]) :- pairs_keys(Pairs, Ks).

pairs_values([], []).
pairs_values([_-V|Pairs], [V|Vs]) :- pairs_values(Pairs, Vs).
