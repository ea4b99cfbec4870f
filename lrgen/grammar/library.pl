% Pure versions of common library predicates. A grammar's own definition replaces the one here,
% so these rules call only themselves, built-ins, and helpers whose names start with $.
% An editor's hover shows the comment above each: its modes, a colon and a summary.

% library(dcg/basics). Layout comes out in its shortest form, or there would be endless sentences:
% a rule that calls itself serves parsing alone.

% blank: Layout: one space, in generating.
blank        --> " ".
% white: A space or a tab: one space, in generating.
white        --> " ".
% blanks: Any layout: none, in generating.
blanks       --> [].
blanks       --> ( " " ; "\t" ; "\n" ; "\r" ), blanks.
% whites: Any spaces and tabs: none, in generating.
whites       --> [].
whites       --> ( " " ; "\t" ), whites.
% blanks_to_nl: Layout up to the end of a line: a line break, in generating.
blanks_to_nl --> "\n".
% eol: The end of a line.
eol          --> "\n".
% eos: The end of the text.
eos          --> [].

% nonblank(?Code): A visible character.
nonblank(Code)       --> { code_type(Code, graph) }, '$characters'(Code).
% nonblanks(?Codes): Visible characters.
nonblanks(Codes)     --> { '$all_of_type'(Codes, graph) }, '$characters'(Codes).
% csym(?Code): A letter, a digit or an underscore.
csym(Code)           --> { code_type(Code, csym) }, '$characters'(Code).
% digit(?Code): A digit.
digit(Code)          --> { code_type(Code, digit) }, '$characters'(Code).
% digits(?Codes): Digits.
digits(Codes)        --> { '$all_of_type'(Codes, digit) }, '$characters'(Codes).
% alpha_to_lower(?Code): A letter, in lower case.
alpha_to_lower(Code) --> { code_type(Code, alpha), \+ code_type(Code, upper) }, '$characters'(Code).

% integer(?N): An integer, in digits.
integer(N) --> { integer(N), number_codes(N, Codes) }, '$characters'(Codes).
% float(?N): A float, in digits.
float(N)   --> { float(N), number_codes(N, Codes) }, '$characters'(Codes).
% number(?N): A number, in digits.
number(N)  --> { number(N), number_codes(N, Codes) }, '$characters'(Codes).
% atom(+Atom): The characters of a constant.
atom(Atom) --> { atomic(Atom), atom_codes(Atom, Codes), is_list(Codes) }, '$characters'(Codes).

% csymf(?Code): A letter or an underscore.
csymf(Code) --> { code_type(Code, csymf) }, '$characters'(Code).
% prolog_var_name(?Name): The name of a variable, as an atom.
prolog_var_name(Name) -->
    { atom(Name), atom_codes(Name, [First|Rest]), ( First = 0'_ ; code_type(First, upper) ) },
    { '$all_of_type'(Rest, csym) }, '$characters'([First|Rest]).
% prolog_symbol(?Symbol): An atom of symbol characters, such as =<.
prolog_symbol(Symbol) -->
    { atom(Symbol), atom_codes(Symbol, [First|Rest]), subtract([First|Rest], `#$&*+-./:<=>?@\\^~`, []) },
    '$characters'([First|Rest]).
% xdigit(?Weight): A hexadecimal digit.
xdigit(Weight)   --> { '$hex_digit'(Weight, Code) }, '$characters'(Code).
% xdigits(?Weights): Hexadecimal digits.
xdigits(Weights) --> { '$hex_digits'(Weights, Codes) }, '$characters'(Codes).
% xinteger(?N): An integer, in hexadecimal digits.
xinteger(N)      --> { integer(N), '$hex'(N, [], Codes) }, '$characters'(Codes).

% string(?Items): Any words or characters.
string(Items)    --> '$terminals'(Items).
% remainder(?Items): The rest of the text.
remainder(Items) --> '$terminals'(Items).
% string_without(+Ends, ?Items): Words or characters, none of which is among the ends.
string_without(Ends, Items) -->
    { string(Ends), string_codes(Ends, Codes) ; is_list(Ends), Codes = Ends },
    { intersection(Items, Codes, []) },
    '$terminals'(Items).

% syntax_error(+Cause): No sentence comes this way.
syntax_error(_) --> { fail }.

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

% sequence(:Element, ?Items): Each item in turn.
sequence(_, [])           --> [].
sequence(Element, [X|Xs]) --> call(Element, X), sequence(Element, Xs).

% sequence(:Element, :Separator, ?Items): The items, with a separator between them.
sequence(Element, Separator, Xs) --> '$separated'(Element, Separator, Xs).
% sequence(:Start, :Element, :Separator, :End, ?Items): Separated items, between two phrases.
sequence(Start, Element, Separator, End, Xs) -->
    phrase(Start), '$separated'(Element, Separator, Xs), phrase(End).

'$separated'(_, _, [])                      --> [].
'$separated'(Element, _, [X])               --> call(Element, X).
'$separated'(Element, Separator, [X, Y|Ys]) -->
    call(Element, X), phrase(Separator), '$separated'(Element, Separator, [Y|Ys]).

% optional(:Match, :Default): One phrase or the other.
optional(Match, _)   --> phrase(Match).
optional(_, Default) --> phrase(Default).

% library(apply)

% maplist(:Goal, ?As): The goal holds of each element.
maplist(_, []).
maplist(Goal, [A|As]) :- call(Goal, A), maplist(Goal, As).

% maplist(:Goal, ?As, ?Bs): The goal holds of each pair of elements.
maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- call(Goal, A, B), maplist(Goal, As, Bs).

% maplist(:Goal, ?As, ?Bs, ?Cs): The goal holds of each triple of elements.
maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :- call(Goal, A, B, C), maplist(Goal, As, Bs, Cs).

% maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds): The goal holds of each four elements.
maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :-
    call(Goal, A, B, C, D), maplist(Goal, As, Bs, Cs, Ds).

% foldl(:Goal, ?As, ?Start, ?End): The goal takes a value through the list, from the left.
foldl(_, [], Value, Value).
foldl(Goal, [A|As], Start, End) :- call(Goal, A, Start, Next), foldl(Goal, As, Next, End).

% foldl(:Goal, ?As, ?Bs, ?Start, ?End): The goal takes a value through two lists.
foldl(_, [], [], Value, Value).
foldl(Goal, [A|As], [B|Bs], Start, End) :-
    call(Goal, A, B, Start, Next), foldl(Goal, As, Bs, Next, End).

% include(:Goal, +As, ?Kept): The elements of which the goal holds.
include(_, [], []).
include(Goal, [A|As], [A|Kept]) :- call(Goal, A), include(Goal, As, Kept).
include(Goal, [A|As], Kept)     :- \+ call(Goal, A), include(Goal, As, Kept).

% exclude(:Goal, +As, ?Kept): The elements of which the goal does not hold.
exclude(_, [], []).
exclude(Goal, [A|As], Kept)     :- call(Goal, A), exclude(Goal, As, Kept).
exclude(Goal, [A|As], [A|Kept]) :- \+ call(Goal, A), exclude(Goal, As, Kept).

% partition(:Goal, +As, ?In, ?Out): The elements of which the goal holds, and the others.
partition(_, [], [], []).
partition(Goal, [A|As], [A|In], Out) :- call(Goal, A), partition(Goal, As, In, Out).
partition(Goal, [A|As], In, [A|Out]) :- \+ call(Goal, A), partition(Goal, As, In, Out).

% library(lists) and library(pairs), beyond what is built in

% nextto(?X, ?Y, ?List): Y follows X directly in the list.
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Rest]) :- nextto(X, Y, Rest).

% prefix(?Prefix, ?List): The list starts with the prefix.
prefix([], _).
prefix([X|Xs], [X|Ys]) :- prefix(Xs, Ys).

% subset(+Subset, +Set): Each element of the first list is in the second.
subset([], _).
subset([X|Xs], Set) :- memberchk(X, Set), subset(Xs, Set).

% select(?X, ?Xs, ?Y, ?Ys): Two lists that are the same, but for one X in the place of a Y.
select(X, [X|Rest], Y, [Y|Rest]).
select(X, [Other|Xs], Y, [Other|Ys]) :- select(X, Xs, Y, Ys).

% pairs_keys_values(?Pairs, ?Keys, ?Values): Key-Value pairs, their keys and their values.
pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).

% pairs_keys(?Pairs, ?Keys): Key-Value pairs and their keys.
pairs_keys([], []).
pairs_keys([K-_|Pairs], [K|Ks]) :- pairs_keys(Pairs, Ks).

% pairs_values(?Pairs, ?Values): Key-Value pairs and their values.
pairs_values([], []).
pairs_values([_-V|Pairs], [V|Vs]) :- pairs_values(Pairs, Vs).

% library(ordsets)

% ord_memberchk(+X, +Set): X is in the ordered set.
ord_memberchk(X, Set)          :- memberchk(X, Set).
% ord_subset(+Subset, +Set): Each element of the first ordered set is in the second.
ord_subset(Subset, Set)        :- subtract(Subset, Set, []).
% ord_union(+As, +Bs, ?Set): The elements of either ordered set.
ord_union(As, Bs, Set)         :- append(As, Bs, All), sort(All, Set).
% ord_intersection(+As, +Bs, ?Set): The elements of both ordered sets.
ord_intersection(As, Bs, Set)  :- intersection(As, Bs, Set).
% ord_subtract(+As, +Bs, ?Set): The elements of the first ordered set alone.
ord_subtract(As, Bs, Set)      :- subtract(As, Bs, Set).
% ord_add_element(+As, +X, ?Set): The ordered set with X.
ord_add_element(As, X, Set)    :- sort([X|As], Set).
% ord_del_element(+As, +X, ?Set): The ordered set without X.
ord_del_element(As, X, Set)    :- subtract(As, [X], Set).

% library(ctypes)

% is_alpha(?Code): A letter.
is_alpha(Code) :- code_type(Code, alpha).
% is_alnum(?Code): A letter or a digit.
is_alnum(Code) :- code_type(Code, alnum).
% is_digit(?Code): A digit.
is_digit(Code) :- code_type(Code, digit).
% is_upper(?Code): A capital letter.
is_upper(Code) :- code_type(Code, upper).
% is_lower(?Code): A small letter.
is_lower(Code) :- code_type(Code, lower).
% is_space(?Code): Layout.
is_space(Code) :- code_type(Code, space).
% is_white(?Code): A space or a tab.
is_white(Code) :- code_type(Code, white).
% is_punct(?Code): Punctuation.
is_punct(Code) :- code_type(Code, punct).
% to_lower(+Code, ?Lower): A character, and its lower case.
to_lower(Code, Lower) :- code_type(Lower, to_lower(Code)).
% to_upper(+Code, ?Upper): A character, and its upper case.
to_upper(Code, Upper) :- code_type(Upper, to_upper(Code)).

% Arithmetic

% divmod(+Dividend, +Divisor, ?Quotient, ?Remainder): Division, rounded down.
divmod(Dividend, Divisor, Quotient, Remainder) :-
    Quotient is Dividend div Divisor, Remainder is Dividend mod Divisor,
    Dividend is Quotient * Divisor + Remainder.
