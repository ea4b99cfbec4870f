% English words and numbers, for generating and for parsing.
%
%     :- use_module(library(lrgen/english)).
%
% Every clause is pure. A grammar's own definition replaces the one here, so the exported rules
% call only built-ins and helpers, whose names start with $.

:- module(english, [
    word//1, article//1, a_or_an//1, plural/2, third_person/2, number_of/2, noun_form//2,
    verb_form//2, counted//2, counted_in_words//2, possessive//1, and_list//2, or_list//2,
    cardinal//1, ordinal//1, ordinal_digits//1, thousands//1, decimal//2
]).
:- encoding(utf8).
:- use_module(library(when)).

% lrgen runs each goal once its inputs are known. This makes SWI-Prolog do so within this file.
goal_expansion(Goal, when(Ready, Goal)) :- '$ready'(Goal, Ready).

'$ready'(atom_concat(Left, Right, Whole), (ground(Whole) ; ground(Left-Right))).
'$ready'(atom_chars(Atom, Chars), (ground(Atom) ; ground(Chars))).
'$ready'(atom_number(Atom, Number), (ground(Atom) ; ground(Number))).
'$ready'(downcase_atom(Atom, _), ground(Atom)).
'$ready'(_ is Expression, ground(Expression)).
'$ready'(Test, ground(Test)) :-
    functor(Test, Name, _), memberchk(Name, [\+, \==, <, >, >=, atomic, integer, number]).

% Any atom or number, as it is.
word(Word) --> [Word], { atomic(Word) }.

% A and an

% The article that goes before a word, without the word.
article(Word) --> '$article'(Word).

% a user, an hour, an 8
a_or_an(Word) --> '$article'(Word), [Word].

'$article'(Word) --> [a], { \+ '$takes_an'(Word) }.
'$article'(Word) --> [an], { \+ '$takes_a'(Word) }.

'$takes_a'(Word) :- \+ '$takes_an'(Word).

'$takes_an'(Word) :- atomic(Word), atom_chars(Word, Chars), '$vowel_first'(Chars).

'$vowel_first'([Mark|Chars])       :- \+ char_type(Mark, alnum), '$vowel_first'(Chars).
'$vowel_first'(['1', Digit|Chars]) :- memberchk(Digit, ['1', '8']), '$whole_groups'(Chars).
'$vowel_first'(Chars) :-
    '$spelt_out'(Chars), Chars = [Letter|_], downcase_atom(Letter, Lower), '$vowel_letter'(Lower).
'$vowel_first'(Chars) :-
    '$sound_of'('', Chars, Start, Rest, an), \+ '$goes_on'(Start, Rest), \+ '$spelt_out'(Chars).

'$goes_on'(Start, Chars) :- '$sound_of'(Start, Chars, _, _, _).

% A longer start than `Known` that the table lists, and the characters after it.
'$sound_of'(Known, [Char|Chars], Start, Rest, Article) :-
    downcase_atom(Char, Lower), atom_concat(Known, Lower, Longer),
    (   '$sound'(Longer, Article), Start = Longer, Rest = Chars
    ;   sub_atom(Longer, 0, 1, After, First), After < 5, memberchk(First, [e, h, m, o, u, x, y]),
        '$sound_of'(Longer, Chars, Start, Rest, Article)
    ).

% After 11 or 18: the digits that are left come in threes, as in 18,000.
'$whole_groups'(Chars) :- \+ '$starts_with'(digit, Chars).
'$whole_groups'([A, B, C|Chars]) :-
    char_type(A, digit), char_type(B, digit), char_type(C, digit), '$whole_groups'(Chars).

% A letter alone, or up to four capitals, is said letter by letter: an X-ray, a U-turn, an MRI.
'$spelt_out'([Letter|Chars]) :- char_type(Letter, upper), \+ '$starts_with'(letter, Chars).
'$spelt_out'([Letter|Chars]) :- char_type(Letter, lower), \+ '$starts_with'(letter, Chars).
'$spelt_out'([A, B|Chars]) :-
    char_type(A, upper), char_type(B, upper), '$capitals'(Chars, More), length(More, Count),
    Count < 3, atom_chars(Word, [A, B|More]), downcase_atom(Word, Lower),
    \+ '$said_as_a_word'(Lower).

'$capitals'(Chars, [])                     :- \+ '$starts_with'(upper, Chars).
'$capitals'([Letter|Chars], [Letter|More]) :- char_type(Letter, upper), '$capitals'(Chars, More).

'$starts_with'(digit, [Char|_])  :- char_type(Char, digit).
'$starts_with'(upper, [Char|_])  :- char_type(Char, upper).
'$starts_with'(letter, [Char|_]) :- char_type(Char, alnum), \+ char_type(Char, digit).

'$vowel_letter'(a).
'$vowel_letter'(e).
'$vowel_letter'(f).
'$vowel_letter'(h).
'$vowel_letter'(i).
'$vowel_letter'(l).
'$vowel_letter'(m).
'$vowel_letter'(n).
'$vowel_letter'(o).
'$vowel_letter'(r).
'$vowel_letter'(s).
'$vowel_letter'(x).

'$said_as_a_word'(fifa).
'$said_as_a_word'(laser).
'$said_as_a_word'(mime).
'$said_as_a_word'(nasa).
'$said_as_a_word'(nato).
'$said_as_a_word'(ram).
'$said_as_a_word'(rest).
'$said_as_a_word'(rom).
'$said_as_a_word'(scuba).
'$said_as_a_word'(sim).
'$said_as_a_word'(swat).
'$said_as_a_word'(unesco).
'$said_as_a_word'(unicef).

% The longest start that matches decides, and with none it is `a`. '$sound_of' says how long a
% start may be, and with which letters one of several may begin.
'$sound'(a, an).
'$sound'(e, an).
'$sound'(i, an).
'$sound'(o, an).
'$sound'(u, an).
'$sound'(à, an).
'$sound'(á, an).
'$sound'(â, an).
'$sound'(ä, an).
'$sound'(å, an).
'$sound'(è, an).
'$sound'(é, an).
'$sound'(ê, an).
'$sound'(í, an).
'$sound'(î, an).
'$sound'(ï, an).
'$sound'(ó, an).
'$sound'(ô, an).
'$sound'(ö, an).
'$sound'(ü, an).
'$sound'(æ, an).
'$sound'('8', an).
'$sound'(heir, an).
'$sound'(honest, an).
'$sound'(honor, an).
'$sound'(honour, an).
'$sound'('hors ', an).
'$sound'(hour, an).
'$sound'(unid, an).
'$sound'(unim, an).
'$sound'(unin, an).
'$sound'(unir, an).
'$sound'(yt, an).
'$sound'(euler, an).
'$sound'(oner, an).
'$sound'('x-', an).
'$sound'(xbox, an).
'$sound'(xmas, an).
'$sound'('mp3', an).
'$sound'(eu, a).
'$sound'(ew, a).
'$sound'(once, a).
'$sound'(one, a).
'$sound'(ouija, a).
'$sound'(ubi, a).
'$sound'(uga, a).
'$sound'(ukr, a).
'$sound'(uku, a).
'$sound'(unan, a).
'$sound'(unary, a).
'$sound'(uni, a).
'$sound'(ura, a).
'$sound'(ure, a).
'$sound'(uri, a).
'$sound'(uro, a).
'$sound'(usa, a).
'$sound'(use, a).
'$sound'(usi, a).
'$sound'(usu, a).
'$sound'(uta, a).
'$sound'(ute, a).
'$sound'(uti, a).
'$sound'(uto, a).
'$sound'(uv, a).
'$sound'(unidir, a).
'$sound'(unimod, a).

% Plurals and agreement

% plural(child, children), plural('cup of tea', 'cups of tea')
plural(Singular, Plural) :- '$plural'(Singular, Plural).

% third_person(carry, carries), third_person('pick up', 'picks up')
third_person(Verb, Form) :- '$third_person'(Verb, Form).

% The grammatical number that goes with a count.
number_of(Count, Number) :- '$number_of'(Count, Number).

'$number_of'(1, sg).
'$number_of'(Count, pl) :- dif(Count, 1).

% child, children
noun_form(Number, Noun) --> '$noun'(Number, Noun).

'$noun'(sg, Noun) --> [Noun], { atomic(Noun) }.
'$noun'(pl, Noun) --> [Plural], { '$plural'(Noun, Plural) }.

% The present tense, in the third person.
verb_form(sg, Verb) --> [Form], { '$third_person'(Verb, Form) }.
verb_form(pl, be)   --> [are].
verb_form(pl, Verb) --> [Verb], { atomic(Verb), Verb \== be, Verb \== are }.

% 1 child, 1,200 children
counted(Count, Noun) --> '$count'(Count, Number), '$noun'(Number, Noun).

'$count'(Count, Number) --> '$thousands'(Count), { '$number_of'(Count, Number) }.

% no children, one child, twelve children
counted_in_words(Count, Noun) --> '$worded_count'(Count, Number), '$noun'(Number, Noun).

'$worded_count'(0, pl)         --> [no].
'$worded_count'(Count, Number) --> '$positive'(cardinal, Count), { '$number_of'(Count, Number) }.

% Ada's, the children's, the dogs', its
possessive(Word) --> [Form], { '$possessive'(Word, Form) }.

'$possessive'(Word, Form) :- '$pronoun'(Word, Form).
'$possessive'(Word, Form) :- atom_concat(Word, '\'', Form), atom_concat(_, s, Word).
'$possessive'(Word, Form) :- atom_concat(Word, '\'s', Form), \+ '$has_no_s'(Word).

'$has_no_s'(Word) :- '$pronoun'(Word, _).
'$has_no_s'(Word) :- atom_concat(_, s, Word).

'$pronoun'('I', my).
'$pronoun'(you, your).
'$pronoun'(he, his).
'$pronoun'(she, her).
'$pronoun'(it, its).
'$pronoun'(we, our).
'$pronoun'(they, their).
'$pronoun'(who, whose).

'$plural'(Singular, Plural) :- '$at_head'(noun, Singular, Plural).
'$third_person'(Verb, Form) :- '$at_head'(verb, Verb, Form).

% The head of a phrase is what comes before its first joint.
'$at_head'(Kind, Base, Form) :- '$inflected'(Kind, Base, Form), \+ '$has_joint'(Kind, Base).
'$at_head'(Kind, Base, Form) :-
    '$joint'(Kind, Joint), atom_concat(Head, Rest, Base), atom_concat(Inflected, Rest, Form),
    atom_concat(Joint, _, Rest), '$inflected'(Kind, Head, Inflected), \+ '$has_joint'(Kind, Head).

'$has_joint'(Kind, Phrase) :- '$joint'(Kind, Joint), sub_atom(Phrase, _, _, _, Joint).

'$joint'(noun, ' of ').
'$joint'(noun, '-in-').
'$joint'(verb, ' ').

% The longest ending that matches decides. One that starts with a space is a whole word.
'$inflected'(Kind, Base, Form) :-
    atom_concat(' ', Base, SpacedBase), atom_concat(' ', Form, SpacedForm),
    atom_concat(Stem, Old, SpacedBase), atom_concat(Stem, New, SpacedForm),
    '$cased_ending'(Kind, Old, New), Base \== '', \+ '$longer_ending'(Kind, Stem, Old, New).

% The last argument makes the test wait until an ending has matched.
'$longer_ending'(Kind, Stem, Old, _) :-
    atom_concat(_, More, Stem), More \== '', atom_concat(More, Old, Longer),
    '$cased_ending'(Kind, Longer, _).

'$cased_ending'(Kind, Old, New) :- '$ending'(Kind, Old, New).
'$cased_ending'(Kind, Old, New) :-
    atom_chars(Old, [' ', Capital|OldRest]), atom_chars(New, [' ', Capital|NewRest]),
    downcase_atom(Capital, Small), Small \== Capital,
    atom_chars(SmallOld, [' ', Small|OldRest]), atom_chars(SmallNew, [' ', Small|NewRest]),
    '$ending'(Kind, SmallOld, SmallNew).

'$ending'(_, '', s).
'$ending'(_, se, ses).
'$ending'(_, s, ses).
'$ending'(_, ss, sses).
'$ending'(_, x, xes).
'$ending'(_, z, zes).
'$ending'(_, ch, ches).
'$ending'(_, sh, shes).
'$ending'(_, y, ies).
'$ending'(_, ay, ays).
'$ending'(_, ey, eys).
'$ending'(_, oy, oys).
'$ending'(_, uy, uys).
'$ending'(_, quy, quies).
'$ending'(_, quiz, quizzes).

'$ending'(verb, ' be', ' is').
'$ending'(verb, ' have', ' has').
'$ending'(verb, o, oes).
'$ending'(verb, oo, oos).
'$ending'(verb, ' can', ' can').
'$ending'(verb, ' could', ' could').
'$ending'(verb, ' may', ' may').
'$ending'(verb, ' might', ' might').
'$ending'(verb, ' must', ' must').
'$ending'(verb, ' shall', ' shall').
'$ending'(verb, ' should', ' should').
'$ending'(verb, ' will', ' will').
'$ending'(verb, ' would', ' would').

'$ending'(noun, ' child', ' children').
'$ending'(noun, child, children).
'$ending'(noun, ' person', ' people').
'$ending'(noun, person, people).
'$ending'(noun, ' man', ' men').
'$ending'(noun, ' woman', ' women').
'$ending'(noun, man, men).
'$ending'(noun, ' foot', ' feet').
'$ending'(noun, ' tooth', ' teeth').
'$ending'(noun, ' goose', ' geese').
'$ending'(noun, ' mouse', ' mice').
'$ending'(noun, ' louse', ' lice').
'$ending'(noun, ' ox', ' oxen').
'$ending'(noun, human, humans).
'$ending'(noun, 'German', 'Germans').
'$ending'(noun, 'Roman', 'Romans').
'$ending'(noun, shaman, shamans).
'$ending'(noun, talisman, talismans).
'$ending'(noun, knife, knives).
'$ending'(noun, ' knife', ' knives').
'$ending'(noun, wife, wives).
'$ending'(noun, ' wife', ' wives').
'$ending'(noun, ' life', ' lives').
'$ending'(noun, ' leaf', ' leaves').
'$ending'(noun, ' loaf', ' loaves').
'$ending'(noun, ' thief', ' thieves').
'$ending'(noun, alf, alves).
'$ending'(noun, elf, elves).
'$ending'(noun, wolf, wolves).
'$ending'(noun, ' wolf', ' wolves').
'$ending'(noun, ' scarf', ' scarves').
'$ending'(noun, ' hoof', ' hooves').
'$ending'(noun, ' potato', ' potatoes').
'$ending'(noun, ' tomato', ' tomatoes').
'$ending'(noun, ' hero', ' heroes').
'$ending'(noun, ' echo', ' echoes').
'$ending'(noun, ' veto', ' vetoes').
'$ending'(noun, ' torpedo', ' torpedoes').
'$ending'(noun, ' volcano', ' volcanoes').
'$ending'(noun, ' mosquito', ' mosquitoes').
'$ending'(noun, ' embargo', ' embargoes').
'$ending'(noun, ' bus', ' buses').
'$ending'(noun, ' virus', ' viruses').
'$ending'(noun, ' status', ' statuses').
'$ending'(noun, ' campus', ' campuses').
'$ending'(noun, ' bonus', ' bonuses').
'$ending'(noun, ' gas', ' gases').
'$ending'(noun, ' lens', ' lenses').
'$ending'(noun, ' alias', ' aliases').
'$ending'(noun, stomach, stomachs).
'$ending'(noun, monarch, monarchs).
'$ending'(noun, epoch, epochs).
'$ending'(noun, ' tech', ' techs').
'$ending'(noun, ' loch', ' lochs').
'$ending'(noun, ' movie', ' movies').
'$ending'(noun, ' cookie', ' cookies').
'$ending'(noun, ' pie', ' pies').
'$ending'(noun, ' tie', ' ties').
'$ending'(noun, ' niche', ' niches').
'$ending'(noun, ' cache', ' caches').
'$ending'(noun, sis, ses).
'$ending'(noun, ' axis', ' axes').
'$ending'(noun, ' criterion', ' criteria').
'$ending'(noun, ' phenomenon', ' phenomena').
'$ending'(noun, ' datum', ' data').
'$ending'(noun, ' medium', ' media').
'$ending'(noun, ' bacterium', ' bacteria').
'$ending'(noun, ' curriculum', ' curricula').
'$ending'(noun, ' cactus', ' cacti').
'$ending'(noun, ' fungus', ' fungi').
'$ending'(noun, ' nucleus', ' nuclei').
'$ending'(noun, ' radius', ' radii').
'$ending'(noun, ' stimulus', ' stimuli').
'$ending'(noun, ' alumnus', ' alumni').
'$ending'(noun, ' larva', ' larvae').
'$ending'(noun, ' index', ' indices').
'$ending'(noun, ' appendix', ' appendices').
'$ending'(noun, ' matrix', ' matrices').
'$ending'(noun, ' vertex', ' vertices').
'$ending'(noun, ' corpus', ' corpora').
'$ending'(noun, ' genus', ' genera').
'$ending'(noun, ' sheep', ' sheep').
'$ending'(noun, ' deer', ' deer').
'$ending'(noun, ' moose', ' moose').
'$ending'(noun, ' bison', ' bison').
'$ending'(noun, ' swine', ' swine').
'$ending'(noun, fish, fish).
'$ending'(noun, ' fish', ' fish').
'$ending'(noun, ' salmon', ' salmon').
'$ending'(noun, ' trout', ' trout').
'$ending'(noun, ' cod', ' cod').
'$ending'(noun, ' series', ' series').
'$ending'(noun, ' species', ' species').
'$ending'(noun, ' means', ' means').
'$ending'(noun, ' offspring', ' offspring').
'$ending'(noun, ' headquarters', ' headquarters').
'$ending'(noun, ' chassis', ' chassis').
'$ending'(noun, aircraft, aircraft).
'$ending'(noun, spacecraft, spacecraft).

% Lists

% a, b and c. `Element` is the nonterminal that says one of them.
and_list(Element, Items) --> '$list'(Items, Element, and).

% a, b or c
or_list(Element, Items) --> '$list'(Items, Element, or).

'$list'([Item], Element, _)          --> call(Element, Item).
'$list'([Item, Last], Element, Word) --> call(Element, Item), [Word], call(Element, Last).
'$list'([Item, Next, Third|Items], Element, Word) -->
    call(Element, Item), [','], '$list'([Next, Third|Items], Element, Word).

% Numbers

% minus one thousand and twenty-one. Up to 999 trillion.
cardinal(0) --> [zero].
cardinal(N) --> '$positive'(cardinal, N).
cardinal(N) --> { integer(N), N < 0, Size is -N, N is -Size }, [minus], '$positive'(cardinal, Size).

% one hundred and twenty-first
ordinal(0) --> [zeroth].
ordinal(N) --> '$positive'(ordinal, N).

'$positive'(Form, N) --> '$hundreds'(Form, N).
'$positive'(Form, N) -->
    { '$scale'(Unit, _, _), Unit > 100, '$parts'(N, Unit, High, Low), High < 1000 },
    '$hundreds'(cardinal, High), '$after'(Unit, Form, Low).

'$hundreds'(Form, N) --> '$tens'(Form, N).
'$hundreds'(Form, N) -->
    { '$parts'(N, 100, High, Low), High < 10 }, '$tens'(cardinal, High), '$after'(100, Form, Low).

'$after'(Unit, cardinal, 0) --> [Word], { '$scale'(Unit, Word, _) }.
'$after'(Unit, ordinal, 0)  --> [Word], { '$scale'(Unit, _, Word) }.
'$after'(Unit, Form, Low)   --> [Word, and], { '$scale'(Unit, Word, _) }, '$tens'(Form, Low).
'$after'(Unit, Form, Low) -->
    [Word], { '$scale'(Unit, Word, _), Low >= 100 }, '$positive'(Form, Low).

'$tens'(Form, N) --> [Word], { '$below_100'(Form, N, Word) }.

'$below_100'(cardinal, N, Word) :- '$number'(N, Word, _).
'$below_100'(ordinal, N, Word)  :- '$number'(N, _, Word).
'$below_100'(Form, N, Word) :-
    '$parts'(N, 10, High, Low), High > 1, Tens is High * 10, High is Tens // 10,
    atom_concat(Start, LowWord, Word), atom_concat(TensWord, -, Start),
    '$number'(Tens, TensWord, _), '$unit'(Form, Low, LowWord).

'$unit'(cardinal, N, Word) :- '$number'(N, Word, _).
'$unit'(ordinal, N, Word)  :- '$number'(N, _, Word).

'$parts'(N, Unit, High, Low) :-
    integer(N), N >= Unit, High is N // Unit, Low is N mod Unit, N is High * Unit + Low.

'$number'(1, one, first).
'$number'(2, two, second).
'$number'(3, three, third).
'$number'(4, four, fourth).
'$number'(5, five, fifth).
'$number'(6, six, sixth).
'$number'(7, seven, seventh).
'$number'(8, eight, eighth).
'$number'(9, nine, ninth).
'$number'(10, ten, tenth).
'$number'(11, eleven, eleventh).
'$number'(12, twelve, twelfth).
'$number'(13, thirteen, thirteenth).
'$number'(14, fourteen, fourteenth).
'$number'(15, fifteen, fifteenth).
'$number'(16, sixteen, sixteenth).
'$number'(17, seventeen, seventeenth).
'$number'(18, eighteen, eighteenth).
'$number'(19, nineteen, nineteenth).
'$number'(20, twenty, twentieth).
'$number'(30, thirty, thirtieth).
'$number'(40, forty, fortieth).
'$number'(50, fifty, fiftieth).
'$number'(60, sixty, sixtieth).
'$number'(70, seventy, seventieth).
'$number'(80, eighty, eightieth).
'$number'(90, ninety, ninetieth).

'$scale'(100, hundred, hundredth).
'$scale'(1000, thousand, thousandth).
'$scale'(1000000, million, millionth).
'$scale'(1000000000, billion, billionth).
'$scale'(1000000000000, trillion, trillionth).

% 1st, 12th, 1,023rd
ordinal_digits(N) -->
    [Text], { atom_concat(Digits, Suffix, Text), '$suffix'(Suffix, N), '$grouped'(N, Digits) }.

'$suffix'(st, N) :- 1 is N mod 10, \+ 11 is N mod 100.
'$suffix'(nd, N) :- 2 is N mod 10, \+ 12 is N mod 100.
'$suffix'(rd, N) :- 3 is N mod 10, \+ 13 is N mod 100.
'$suffix'(th, N) :- N >= 0, \+ '$has_own_suffix'(N).

'$has_own_suffix'(N) :- Last is N mod 10, Last > 0, Last < 4, \+ 1 is N // 10 mod 10.

% 1,234,567
thousands(N) --> '$thousands'(N).

'$thousands'(N) --> [Text], { '$grouped'(N, Text) }.

'$grouped'(N, Text) :-
    integer(N), atom_number(Plain, N), atom_concat(N, '', Plain),
    atom_chars(Plain, Digits), atom_chars(Text, Chars), '$commas'(Digits, Chars).

'$commas'([-|Digits], [-|Chars])             :- '$commas'(Digits, Chars).
'$commas'([A|Digits], [A|Chars])             :- A \== (-), '$threes'(Digits, Chars).
'$commas'([A, B|Digits], [A, B|Chars])       :- A \== (-), '$threes'(Digits, Chars).
'$commas'([A, B, C|Digits], [A, B, C|Chars]) :- A \== (-), '$threes'(Digits, Chars).

'$threes'([], []).
'$threes'([A, B, C|Digits], [',', A, B, C|Chars]) :- '$threes'(Digits, Chars).

% decimal(2, 1234.5) says 1,234.50. Halves are rounded away from zero.
decimal(Places, X) -->
    [Text], { Unit is 10 ^ Places, '$scaled'(X, Unit, Scaled), '$pointed'(Unit, Scaled, Text) }.

% Only the first two can run backwards, so a text is read as the number that it shows.
'$scaled'(X, Unit, Scaled) :- number(X), Scaled is round(X * Unit), X is Scaled / float(Unit).
'$scaled'(X, Unit, Scaled) :- integer(X), Scaled is X * Unit, X is Scaled // Unit.
'$scaled'(X, Unit, Scaled) :-
    number(X), \+ integer(X), Scaled is round(X * Unit), \+ X is Scaled / float(Unit).

'$pointed'(1, N, Text)    :- '$grouped'(N, Text).
'$pointed'(Unit, N, Text) :- Unit > 1, N >= 0, '$unsigned'(Unit, N, Text).
'$pointed'(Unit, N, Text) :-
    Unit > 1, N < 0, Size is -N, N is -Size, atom_concat(-, Rest, Text),
    '$unsigned'(Unit, Size, Rest).

% A leading 1 keeps the zeros at the start of the fraction.
'$unsigned'(Unit, N, Text) :-
    Whole is N // Unit, Padded is Unit + N mod Unit, N is (Whole - 1) * Unit + Padded,
    atom_concat(Start, Fraction, Text), atom_concat(Digits, '.', Start),
    atom_concat('1', Fraction, Shown), atom_number(Shown, Padded), integer(Padded),
    '$grouped'(Whole, Digits).
