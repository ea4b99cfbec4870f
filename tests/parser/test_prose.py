"""Parsing undoes `prose`, and the reading that guesses least comes first."""

from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lrgen
from tests.helpers import compilation
from tests.parser.readings import readings
from tests.terms.strategies import seeded

VENUES = """
text([S])      --> s(S), ['.'].
text([S | Ss]) --> s(S), ['.'], text(Ss).
s(rain)           --> [it, rains].
s(is(N, K))       --> name(N), [is, a, K].
s(is(N, F, K))    --> name(N), [is, a, F, K].
s(near(N, K, P))  --> name(N), [is, a, K, near], name(P).
s(own(N, Thing))  --> name(N), ['\\'s', Thing, does, 'n\\'t', work].
s(in(Place))      --> [in, the], name(Place).
s(since(A, B))    --> [since], aside(A), aside(except(B)).
s(costs(N))       --> ['l\\'', addition, is, '£', N], { number(N) }.
s(said(N))        --> ['"'], name(N), ['"', '(', sic, ')'].
aside(except(Y))  --> [',', except, Y, ','], { integer(Y) }.
aside(Y)          --> [Y, ','], { integer(Y) }.
name(N)           --> [N], { atom(N) }.
"""


@pytest.fixture(scope="module")
def venues(tmp_path_factory):
    return lrgen.load(compilation(tmp_path_factory.mktemp("venues"), VENUES).path)


@pytest.mark.parametrize(
    ("lf", "prose"),
    [
        ("[rain, rain]", "It rains. It rains."),
        ("[is('The Eagle', 'coffee shop')]", "The Eagle is a coffee shop."),
        ("[is('Ito', 'Thai', cafe), rain]", "Ito is a Thai cafe. It rains."),
        ("[near('St. Mary', pub, 'All Bar One')]", "St. Mary is a pub near All Bar One."),
        ("[own('Kim Lee', pen)]", "Kim Lee's pen doesn't work."),
        ("[in('U.S.'), rain]", "In the U.S. It rains."),
        ("[in('U.S.')]", "In the U.S."),
        ("[since(1999, 2001)]", "Since 1999, except 2001."),
        ("[costs(7.5)]", "L'addition is £7.5."),
        ("[said('No Way')]", '"No Way" (sic).'),
    ],
)
def test_prose_gives_its_logical_form_first(venues, lf, prose):
    assert venues.generate(lf, prose=True) == prose
    assert str(next(venues.parse(prose))) == lf


def test_a_capital_that_prose_may_have_added_gives_a_later_reading(venues):
    first, second = islice(venues.parse("Van der Berg is a pub."), 2)
    assert (str(first), str(second)) == ("[is('Van der Berg', pub)]", "[is('van der Berg', pub)]")


@pytest.mark.parametrize(
    ("rules", "prose", "lf"),
    [
        ('s(a) --> "yes , it is . go .".', "Yes, it is. Go.", "a"),
        ("s(p(N)) --> [it, is, '£'], integer(N), ['.', go, '.'].", "It is £12. Go.", "p(12)"),
        ("s(X) --> [W, '!'], { word(X, W) }.\nword(a, 'ready , set').", "Ready, set!", "a"),
        ("s(X) --> [W], { member(X-W, [a-dogs]) }, ['\\'', bone].", "Dogs' bone", "a"),
    ],
)
def test_prose_of_characters_and_of_facts(tmp_path, rules, prose, lf):
    assert readings(compilation(tmp_path, rules), prose) == [lf]


_WORDS = [*",,..!?()\"'$€%", "it", "it", "U.S.", "'s", "n't", "l'", "dogs", "5", "iPad", "¿", "é"]


@pytest.fixture(scope="module")
def any_words(tmp_path_factory):
    entries = (
        "w(w{}) --> ['{}'].".format(number, word.replace("'", "''"))
        for number, word in enumerate(_WORDS)
    )
    rules = "\n".join(["s(s(A, B, C, D, E)) --> w(A), w(B), w(C), w(D), w(E).", *entries])
    return lrgen.load(compilation(tmp_path_factory.mktemp("words"), rules).path)


@settings(seeded, max_examples=150)
@given(st.lists(st.integers(0, len(_WORDS) - 1), min_size=5, max_size=5, unique=True))
def test_any_words_are_found_again_in_their_prose(any_words, numbers):
    lf = any_words.read(("s", *(f"w{number}" for number in numbers)))
    assert lf in any_words.parse(any_words.generate(lf, prose=True))
