% Library predicates with the answers, and the order, that SWI-Prolog gives.
% A clause is read only when its name is called, so each begins a line and ends one.
% Helpers begin with $$, which keeps them apart from those of the pure libraries.

% Control

not(Goal) :- \+ Goal.
once(Goal) :- call(Goal), !.
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).
apply(Goal, Arguments) :- Call =.. [call, Goal|Arguments], call(Call).
assertion(Goal) :- ( \+ Goal -> throw(error(assertion_failed(Goal), _)) ; true ).
type_error(Type, Term) :- throw(error(type_error(Type, Term), _)).
domain_error(Domain, Term) :- throw(error(domain_error(Domain, Term), _)).
existence_error(Kind, Term) :- throw(error(existence_error(Kind, Term), _)).
instantiation_error(_) :- throw(error(instantiation_error, _)).
representation_error(Flag) :- throw(error(representation_error(Flag), _)).
syntax_error(Cause) :- throw(error(syntax_error(Cause), _)).
syntax_error(Cause, _, _) :- throw(error(syntax_error(Cause), _)).
dif(Left, Right) :- '$waiting'(dif(Left, Right)).
freeze(Variable, Goal) :- '$waiting'('$$when'(nonvar(Variable), Goal)).
when(Condition, Goal) :- '$waiting'('$$when'(Condition, Goal)).
'$$when'(_, Goal) :- call(Goal).
must_be(Type, Term) :-
    (   '$$has_type'(Type, Term) -> true
    ;   var(Term) -> throw(error(instantiation_error, _))
    ;   type_error(Type, Term)
    ).
'$$has_type'(list, Term) :- !, is_list(Term).
'$$has_type'(list(Type), Terms) :- !, is_list(Terms), maplist('$$has_type'(Type), Terms).
'$$has_type'(boolean, Term) :- !, ( Term == true ; Term == false ).
'$$has_type'(nonneg, Term) :- !, integer(Term), Term >= 0.
'$$has_type'(positive_integer, Term) :- !, integer(Term), Term > 0.
'$$has_type'(between(Low, High), Term) :- !, number(Term), Low =< Term, Term =< High.
'$$has_type'(oneof(Terms), Term) :- !, nonvar(Term), memberchk(Term, Terms).
'$$has_type'(Type, Term) :- call(Type, Term).
between(Low, High, N) :- High == inf, var(N), !, '$$from'(Low, N).
between(Low, High, N) :- '$builtin'(between(Low, High, N)).
'$$from'(N, N).
'$$from'(Low, N) :- Next is Low + 1, '$$from'(Next, N).

% Terms

Left \=@= Right :- \+ Left =@= Right.
subsumes_term(General, Specific) :-
    \+ \+ ( copy_term(Specific, Before), General = Specific, Specific =@= Before ).
compare(Order, Left, Right) :- '$frozen'(compare(Order, Left, Right), Left-Right).
Left @< Right :- compare(<, Left, Right).
Left @> Right :- compare(>, Left, Right).
Left @=< Right :- \+ compare(>, Left, Right).
Left @>= Right :- \+ compare(<, Left, Right).

% All solutions

_ ^ Goal :- call(Goal).
bagof(Template, Goal, Bag) :-
    '$$free_variables'(Goal, Template, Inner, Free),
    findall(Free-Template, Inner, Pairs), keysort(Pairs, Sorted), '$$group'(Sorted, Free, Bag).
setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).
'$$free_variables'(Goal, Bound, Inner, Free) :-
    nonvar(Goal), Goal = More^Rest, !, '$$free_variables'(Rest, Bound-More, Inner, Free).
'$$free_variables'(Goal, Bound, Goal, Free) :-
    term_variables(Bound, Known), term_variables(Known-Goal, All), '$$append'(Known, Free, All).
'$$group'([Key-Value|Pairs], Free, Bag) :-
    '$$same_key'(Pairs, Key, Values, Rest),
    ( Free = Key, Bag = [Value|Values] ; '$$group'(Rest, Free, Bag) ).
'$$same_key'([Other-Value|Pairs], Key, [Value|Values], Rest) :-
    Other =@= Key, !, Other = Key, '$$same_key'(Pairs, Key, Values, Rest).
'$$same_key'(Rest, _, [], Rest).
aggregate_all(count, Goal, Count) :- !, findall(x, Goal, All), length(All, Count).
aggregate_all(sum(Term), Goal, Sum) :- !, findall(Term, Goal, All), sum_list(All, Sum).
aggregate_all(bag(Term), Goal, Bag) :- !, findall(Term, Goal, Bag).
aggregate_all(set(Term), Goal, Set) :- !, findall(Term, Goal, All), sort(All, Set).
aggregate_all(max(Term), Goal, Most) :- !, '$$values'(Term, Goal, All), max_member(Most, All).
aggregate_all(min(Term), Goal, Least) :- !, '$$values'(Term, Goal, All), min_member(Least, All).
aggregate_all(max(Term, Witness), Goal, max(Most, Its)) :-
    !, findall(Value-Witness, ( call(Goal), Value is Term ), All), sort(1, @>=, All, [Most-Its|_]).
aggregate_all(min(Term, Witness), Goal, min(Least, Its)) :-
    !, findall(Value-Witness, ( call(Goal), Value is Term ), All), keysort(All, [Least-Its|_]).
aggregate_all(Template, _, _) :- domain_error(aggregate_template, Template).
'$$values'(Term, Goal, All) :-
    findall(Value, ( call(Goal), catch(Value is Term, _, Value = Term) ), All).

% Lambdas

Parameters >> Body :- '$$lambda'(Parameters, Body, []).
'>>'(Parameters, Body, A) :- '$$lambda'(Parameters, Body, [A]).
'>>'(Parameters, Body, A, B) :- '$$lambda'(Parameters, Body, [A, B]).
'>>'(Parameters, Body, A, B, C) :- '$$lambda'(Parameters, Body, [A, B, C]).
'>>'(Parameters, Body, A, B, C, D) :- '$$lambda'(Parameters, Body, [A, B, C, D]).
'>>'(Parameters, Body, A, B, C, D, E) :- '$$lambda'(Parameters, Body, [A, B, C, D, E]).
'$$lambda'(Parameters, Body, Arguments) :-
    copy_term(Parameters-Body, Copied-Goal),
    ( Parameters = Free/_ -> Copied = Free/Names ; Names = Copied ),
    '$$bind'(Names, Arguments, Extra), apply(Goal, Extra).
'$$bind'([Name|Names], [Argument|Arguments], Extra) :-
    !, Name = Argument, '$$bind'(Names, Arguments, Extra).
'$$bind'(_, Extra, Extra).

% library(apply)

maplist(_, []).
maplist(Goal, [A|As]) :- call(Goal, A), maplist(Goal, As).
maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- call(Goal, A, B), maplist(Goal, As, Bs).
maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :- call(Goal, A, B, C), maplist(Goal, As, Bs, Cs).
maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(Goal, A, B, C, D), maplist(Goal, As, Bs, Cs, Ds).
foldl(_, [], Value, Value).
foldl(Goal, [A|As], Start, End) :- call(Goal, A, Start, Next), foldl(Goal, As, Next, End).
foldl(_, [], [], Value, Value).
foldl(Goal, [A|As], [B|Bs], Start, End) :- call(Goal, A, B, Start, Next), foldl(Goal, As, Bs, Next, End).
include(Goal, List, Kept) :- partition(Goal, List, Kept, _).
exclude(Goal, List, Kept) :- partition(Goal, List, _, Kept).
partition(_, [], [], []).
partition(Goal, [A|As], In, Out) :-
    ( call(Goal, A) -> In = [A|Ins], Out = Outs ; In = Ins, Out = [A|Outs] ),
    partition(Goal, As, Ins, Outs).

% library(lists)

member(Element, List) :- '$$member'(Element, List).
'$$member'(Element, [Element|_]).
'$$member'(Element, [_|Rest]) :- '$$member'(Element, Rest).
memberchk(Element, List) :- '$$member'(Element, List), !.
append(Front, Back, Whole) :- '$$append'(Front, Back, Whole).
append([], []).
append([List|Lists], Whole) :- '$$append'(List, Rest, Whole), append(Lists, Rest).
'$$append'([], List, List).
'$$append'([Element|Front], Back, [Element|Rest]) :- '$$append'(Front, Back, Rest).
length(List, Length) :- var(Length), \+ is_list(List), !, '$$length'(List, 0, Length).
length(List, Length) :- '$builtin'(length(List, Length)).
'$$length'([], Length, Length).
'$$length'([_|Rest], Before, Length) :- Next is Before + 1, '$$length'(Rest, Next, Length).
same_length([], []).
same_length([_|Left], [_|Right]) :- same_length(Left, Right).
select(Element, [Element|Rest], Rest).
select(Element, [Other|List], [Other|Rest]) :- select(Element, List, Rest).
selectchk(Element, List, Rest) :- select(Element, List, Left), !, Rest = Left.
last([Last], Last).
last([_, Next|Rest], Last) :- last([Next|Rest], Last).
delete([], _, []).
delete([Element|List], Unwanted, Kept) :-
    ( Element \= Unwanted -> Kept = [Element|Rest] ; Kept = Rest ), delete(List, Unwanted, Rest).
subtract(List, Others, Kept) :- partition('$$is_in'(Others), List, _, Kept).
intersection(List, Others, Kept) :- partition('$$is_in'(Others), List, Kept, _).
union(List, Others, Both) :- subtract(List, Others, Own), '$$append'(Own, Others, Both).
'$$is_in'(List, Element) :- '$$member'(Element, List), !.
flatten(Nested, Flat) :- '$frozen'(flatten(Nested, Own), Nested), Flat = Own.
sort(List, Sorted) :- sort(0, @<, List, Sorted).
sort(Key, Order, List, Sorted) :- '$$ordering'(List, sort(Key, Order, List, Own)), Sorted = Own.
msort(List, Sorted) :- sort(0, @=<, List, Sorted).
keysort(Pairs, Sorted) :- sort(1, @=<, Pairs, Sorted).
list_to_set(List, Set) :- '$$ordering'(List, list_to_set(List, Own)), Set = Own.
'$$ordering'(List, Goal) :- must_be(list, List), '$frozen'(Goal, List).
predsort(Compare, List, Sorted) :- foldl('$$insert'(Compare), List, [], Sorted).
'$$insert'(_, Element, [], [Element]).
'$$insert'(Compare, Element, [First|Rest], Sorted) :-
    call(Compare, Order, First, Element), !,
    (   Order = (=) -> Sorted = [First|Rest]
    ;   Order = (>) -> Sorted = [Element, First|Rest]
    ;   Sorted = [First|More], '$$insert'(Compare, Element, Rest, More)
    ).

% library(dcg/basics) and library(dcg/high_order)

blank --> [Code], { nonvar(Code), code_type(Code, space) }.
white --> [Code], { nonvar(Code), code_type(Code, white) }.
blanks --> ( blank -> blanks ; [] ).
whites --> ( white -> whites ; [] ).
blanks_to_nl --> ( "\n" -> [] ; blank -> blanks_to_nl ; eos ).
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).
eos([], []).
remainder(Rest, Rest, []).
string([]) --> [].
string([Item|Items]) --> [Item], string(Items).
string_without(Ends, Items) --> { string(Ends), string_codes(Ends, Codes) }, !, string_without(Codes, Items).
string_without(Ends, [Item|Items]) --> [Item], { \+ memberchk(Item, Ends) }, !, string_without(Ends, Items).
string_without(_, []) --> [].
nonblank(Code) --> '$$of_type'(graph, Code).
csym(Code) --> '$$of_type'(csym, Code).
csymf(Code) --> '$$of_type'(csymf, Code).
digit(Code) --> '$$of_type'(digit, Code).
nonblanks(Codes) --> '$$all_of_type'(graph, Codes).
digits(Codes) --> '$$all_of_type'(digit, Codes).
'$$of_type'(Type, Code) --> [Code], { code_type(Code, Type) }.
'$$all_of_type'(Type, [Code|Codes]) --> '$$of_type'(Type, Code), !, '$$all_of_type'(Type, Codes).
'$$all_of_type'(_, []) --> [].
alpha_to_lower(Lower) -->
    [Code],
    { var(Code) -> Code = Lower ; code_type(Code, alpha), code_type(Code, to_upper(Lower)) }.
xdigit(Weight) --> [Code], { code_type(Code, xdigit(Weight)) }.
xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].
xinteger(N) --> { nonvar(N) }, !, { format(codes(Codes), "~16r", [N]) }, Codes.
xinteger(N) -->
    '$$sign'(Sign), xdigit(First), xdigits(Rest),
    { foldl([Digit, Sum, Next]>>(Next is 16 * Sum + Digit), Rest, First, Size) },
    { Sign == `-` -> N is -Size ; N = Size }.
atom(Atom) --> { nonvar(Atom), format(codes(Codes), "~w", [Atom]) }, Codes.
integer(N) --> { nonvar(N) }, !, { integer(N) }, atom(N).
integer(N) --> '$$whole'(Codes), { number_codes(N, Codes) }.
float(N) --> { float(N) }, !, atom(N).
float(N) --> number(Any), { N is float(Any) }.
number(N) --> { nonvar(N) }, !, atom(N).
number(N) -->
    '$$whole'(Whole),
    ( ".", digit(First) -> digits(Rest), { Fraction = [0'., First|Rest] } ; { Fraction = [] } ),
    ( ( "e" ; "E" ) -> '$$whole'(Power), { Exponent = [0'e|Power] } ; { Exponent = [] } ),
    { append([Whole, Fraction, Exponent], Codes), number_codes(N, Codes) }.
'$$whole'(Codes) --> '$$sign'(Sign), digit(First), digits(Rest), { '$$append'(Sign, [First|Rest], Codes) }.
'$$sign'(Sign) --> ( "-" -> { Sign = `-` } ; "+" -> { Sign = [] } ; { Sign = [] } ).
prolog_var_name(Name) --> { nonvar(Name) }, !, atom(Name).
prolog_var_name(Name) -->
    [First], { First == 0'_ -> true ; code_type(First, upper) },
    '$$all_of_type'(csym, Rest), { atom_codes(Name, [First|Rest]) }.
prolog_symbol(Symbol) --> { nonvar(Symbol) }, !, atom(Symbol).
prolog_symbol(Symbol) --> '$$symbols'([First|Rest]), { atom_codes(Symbol, [First|Rest]) }.
'$$symbols'([Code|Codes]) --> [Code], { memberchk(Code, `#$&*+-./:<=>?@\\^~`) }, !, '$$symbols'(Codes).
'$$symbols'([]) --> [].
optional(Match, Default) --> ( Match -> [] ; Default ).
sequence(Element, [X|Xs]) --> call(Element, X), sequence(Element, Xs).
sequence(_, []) --> [].
sequence(Element, Separator, Xs) --> '$$separated'(Xs, Element, Separator).
sequence(Start, Element, Separator, End, Xs) --> Start, '$$separated'(Xs, Element, Separator), End, !.
'$$separated'([X|Xs], Element, Separator) -->
    call(Element, X),
    ( Separator, { Xs = [_|_] } -> !, '$$separated'(Xs, Element, Separator) ; { Xs = [] } ).
'$$separated'([], _, _) --> [].
