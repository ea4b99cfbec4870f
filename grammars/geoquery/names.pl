% Place names and numerals, shared by the English and the German GeoQuery grammar.
% Every relation here runs both ways: from a name to its word, and back.

% The readings of a name without an article, likeliest first, for the parser's sake.
toponym(stateid(Name))   --> known_state(Name).
toponym(City)            --> city_name(City).
toponym(stateid(Name))   --> other_state(Name).
toponym(placeid(Name))   --> place_name(Name).
toponym(countryid(Name)) --> other_country(Name).

city_name(cityid(Name, Code)) --> place_name(Name), state_suffix(Code).

% A query leaves a city's state open with a variable.
state_suffix(Code) --> { \+ atom(Code) }.
state_suffix(Code) --> [',', Word], { state_code(Code, Word) }.

state_code(Code, Word) :- us_state(_, Code, Word).
state_code(Code, Word) :-
    atom(Code), \+ us_state(_, Code, _), upcase_atom(Code, Word), downcase_atom(Word, Code).

known_state(Name) --> [Word], { us_state(Name, _, Word) }.

% Each language has its own words for the District of Columbia and the USA.
other_state(Name) -->
    place_name(Name), { \+ us_state(Name, _, _), dif(Name, 'district of columbia') }.
other_country(Name) --> place_name(Name), { dif(Name, usa) }.

% Any atom is a name. One that is not made of lower-case words is quoted as it stands.
place_name(Name) --> [Word], { spelling(Name, Word) }.
place_name(Name) --> ['"', Name, '"'], { atom(Name), \+ spelling(Name, _) }.

spelling(Name, Word) :- irregular(Name, Word).
spelling(Name, Word) :-
    atom(Name), \+ irregular(Name, _),
    atom_chars(Name, Lower), capitalised(Lower, Upper), atom_chars(Word, Upper).

irregular('mount mckinley', 'Mount McKinley').

capitalised([L | Ls], [U | Us]) :- char_type(U, upper(L)), rest_of_word(Ls, Us).

rest_of_word([], []).
rest_of_word([C | Ls], [C | Us]) :- separator(C), capitalised(Ls, Us).
rest_of_word([C | Ls], [C | Us]) :- \+ separator(C), \+ char_type(C, upper), rest_of_word(Ls, Us).

separator(' ').
separator(-).

numeral(N) --> [Word], { number(N), atom_number(Word, N) }.

us_state(alabama, al, 'Alabama').
us_state(alaska, ak, 'Alaska').
us_state(arizona, az, 'Arizona').
us_state(arkansas, ar, 'Arkansas').
us_state(california, ca, 'California').
us_state(colorado, co, 'Colorado').
us_state(connecticut, ct, 'Connecticut').
us_state(delaware, de, 'Delaware').
us_state(florida, fl, 'Florida').
us_state(georgia, ga, 'Georgia').
us_state(hawaii, hi, 'Hawaii').
us_state(idaho, id, 'Idaho').
us_state(illinois, il, 'Illinois').
us_state(indiana, in, 'Indiana').
us_state(iowa, ia, 'Iowa').
us_state(kansas, ks, 'Kansas').
us_state(kentucky, ky, 'Kentucky').
us_state(louisiana, la, 'Louisiana').
us_state(maine, me, 'Maine').
us_state(maryland, md, 'Maryland').
us_state(massachusetts, ma, 'Massachusetts').
us_state(michigan, mi, 'Michigan').
us_state(minnesota, mn, 'Minnesota').
us_state(mississippi, ms, 'Mississippi').
us_state(missouri, mo, 'Missouri').
us_state(montana, mt, 'Montana').
us_state(nebraska, ne, 'Nebraska').
us_state(nevada, nv, 'Nevada').
us_state('new hampshire', nh, 'New Hampshire').
us_state('new jersey', nj, 'New Jersey').
us_state('new mexico', nm, 'New Mexico').
us_state('new york', ny, 'New York').
us_state('north carolina', nc, 'North Carolina').
us_state('north dakota', nd, 'North Dakota').
us_state(ohio, oh, 'Ohio').
us_state(oklahoma, ok, 'Oklahoma').
us_state(oregon, or, 'Oregon').
us_state(pennsylvania, pa, 'Pennsylvania').
us_state('rhode island', ri, 'Rhode Island').
us_state('south carolina', sc, 'South Carolina').
us_state('south dakota', sd, 'South Dakota').
us_state(tennessee, tn, 'Tennessee').
us_state(texas, tx, 'Texas').
us_state(utah, ut, 'Utah').
us_state(vermont, vt, 'Vermont').
us_state(virginia, va, 'Virginia').
us_state(washington, wa, 'Washington').
us_state('west virginia', wv, 'West Virginia').
us_state(wisconsin, wi, 'Wisconsin').
us_state(wyoming, wy, 'Wyoming').
