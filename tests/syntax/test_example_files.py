import io

import pytest

from lrgen.syntax import read_examples


def examples(*lines):
    return list(read_examples(io.BytesIO("\n".join(lines).encode()), "f"))


def test_every_form_of_line():
    found = examples(
        "% comment",
        " a(b). ",
        "",
        "c\tcafe\u0301\xa0noir",
        "{d}",
        '{"lf": "e", "sentences": ["E", " e "]}',
        '{"sentence": "F", "lfs": ["f", "g"]}',
        '{"lf": "h"}',
    )
    assert [example[:5] for example in found] == [
        (2, "a(b).", None, False, None),
        (4, "c", ("café noir",), False, None),
        (5, "{d}", None, False, None),
        (6, "e", ("E", "e"), True, None),
        (7, "f", ("F",), True, None),
        (7, "g", ("F",), True, None),
        (8, "h", None, True, None),
    ]


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ('{"lf": "a"', "not valid JSON"),
        ('{"form": "a"}', 'no "lf"'),
        ('{"lf": 1}', '"lf" must be a string'),
        ('{"lf": "a", "sentences": "A"}', "a list of strings"),
        ('{"lf": ' + "[" * 100_000, "nesting limit"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_line_does_not_stop_the_rest(line, error):
    bad, good = examples(line, "b")
    assert error in bad.error
    assert (good.lf, good.error) == ("b", None)


@pytest.mark.parametrize(
    ("above", "lfs"),
    [
        ("My tests\n", []),
        ('sep=,\n"Tests (draft), 2024",\n,\n\nÉté\n', []),
        ("hello,Hi\n", ["hello"]),
        ("Tests\nsleep(mary),Mary sleeps\n", ["Tests", "sleep(mary)"]),
    ],
)
def test_titles_above_a_header_are_passed_over_and_examples_are_not(above, lfs):
    text = f"{above}LF,Sentence\nsleep(john),John sleeps\n"
    found = list(read_examples(io.BytesIO(text.encode()), "tests.csv"))
    assert [example.lf for example in found] == [*lfs, "sleep(john)"]
    assert found[-1].number == text.count("\n")
