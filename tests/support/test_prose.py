import pytest

from lrgen.support.prose import as_prose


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
    ],
)
def test_prose(sentence, prose):
    assert as_prose(sentence) == prose
