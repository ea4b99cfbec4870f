import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrgen.support.prose import as_prose
from tests.terms.strategies import seeded


@pytest.mark.parametrize(
    ("sentence", "prose"),
    [
        ("", ""),
        ("how many rivers are in Utah ?", "How many rivers are in Utah?"),
        ("yes , it is ( mostly ) . really !", "Yes, it is (mostly). Really!"),
        ('" stop " , she said', '"Stop", she said'),
        ("er sagt „ ja “ dazu", "Er sagt „ja“ dazu"),
        ("¿ él duerme ?", "¿Él duerme?"),
        ("kim 's dog does n't bark", "Kim's dog doesn't bark"),
        ("iPhone sales rose 5 %", "iPhone sales rose 5%"),
        ("3 dogs - 1 cat", "3 dogs - 1 cat"),
        ("it rains . it pours .", "It rains. It pours."),
        ("in the U.S. .", "In the U.S."),
        (
            "in the U.S. , too . or the U.K. , . ask Yahoo! .",
            "In the U.S., too. Or the U.K. Ask Yahoo!",
        ),
        ("is it the U.S. ?", "Is it the U.S.?"),
        ("well . . . no", "Well... No"),
        ("since 1999 , , except 2001 , .", "Since 1999, except 2001."),
        ("it ( a pub , near here , ) is shut", "It (a pub, near here) is shut"),
        ("l' homme qu' il voit", "L'homme qu'il voit"),
        ("l ' homme et l ' eau", "L'homme et l'eau"),
        ("the dogs ' bone and the cats ' toy", "The dogs' bone and the cats' toy"),
        ("the dogs' bone is goin' off", "The dogs' bone is goin' off"),
        ("it is the dogs ' .", "It is the dogs'."),
        ("she says ' hello ' twice", "She says 'hello' twice"),
        ("' the dogs ' bone ' , he said", "'The dogs' bone', he said"),
        ("from £ 5 or € 6 to US$ 7.50 or ¥ -8", "From £5 or €6 to US$7.50 or ¥-8"),
        ("es kostet 5 € pro Tag , in $ terms", "Es kostet 5 € pro Tag, in $ terms"),
        ("a .5 mm gap", "A .5 mm gap"),
    ],
)
def test_prose(sentence, prose):
    assert as_prose(sentence) == prose


_WORDS = [*"aaaa,,,...", "iPad", "é", "3", "£3", "£", "U.S.", "n't", "l'", "'s", "x_y", "b,", ""]


@seeded
@given(st.lists(st.sampled_from(_WORDS), min_size=1, max_size=6))
def test_plain_text_comes_out_as_it_does_within_brackets(words):
    """The brackets keep it off the quick path."""
    sentence = " ".join(["so", *words, "on"])
    assert as_prose(f"( {sentence} )") == f"({as_prose(sentence)})"
