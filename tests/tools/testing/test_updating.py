import pytest

from tests.cli.running import lrgen, write

GRAMMAR = """\
:- use_module(library(record)).
:- record wave(who).
s(see(X, Y)) --> np(X), ( [sees] ; [spots] ), np(Y).
s(wave(X)) --> np(X), [waves, ',', twice].
np(al) --> [al].
"""


def run(tmp_path, text, *flags, name="e.lf"):
    grammar, file = write(tmp_path / "g.dcg", GRAMMAR), tmp_path / name
    file.write_bytes(text.encode())
    return lrgen("test", grammar, file, *flags), file.read_bytes().decode()


@pytest.mark.parametrize(
    ("flags", "before", "after"),
    [
        (
            [],
            "see(al, al)\tal saw al\task the editor\n",
            "see(al, al)\tal sees al\task the editor\n",
        ),
        ([], '"see(al, al)",al saw al,"a\r\nnote"\r\n', '"see(al, al)",al sees al,"a\r\nnote"\r\n'),
        ([], "wave(al),al waved at us\n", 'wave(al),"al waves , twice"\n'),
        ([], "LF\tSentence\nwave(al)\n", "LF\tSentence\nwave(al)\tal waves , twice\n"),
        (
            [],
            "Note;Expected;Logical form\nal saw al;;see(al, al)\n",
            "Note;Expected;Logical form\nal saw al;al sees al;see(al, al)\n",
        ),
        (
            [],
            '[{"lf": "wave(al)", "sentence": "al waves , twice"}, '
            '{"lf": "see(al, al)", "sentence": "x"}]',
            '[{"lf": "wave(al)", "sentence": "al waves , twice"}, '
            '{"lf": "see(al, al)", "sentence": "al sees al"}]',
        ),
        (
            ["--pin"],
            '[\r\n {\r\n  "lf": "see(al, al)"\r\n }\r\n]',
            '[\r\n {\r\n  "lf": "see(al, al)",\r\n  "first": "al sees al"\r\n }\r\n]',
        ),
        (
            ["--pin", "--prose"],
            '{"who": "al"}',
            '{"lf": {"who": "al"}, "first": "Al waves, twice"}',
        ),
        ([], '{"who": "al"}\tx\n', '{"who": "al"}\tal waves , twice\n'),
        (
            [],
            '{"lf":"see(al,al)","first":"al spots al"}',
            '{"lf":"see(al,al)","first":"al sees al"}',
        ),
        (["--pin"], "see(al, al)\n", "see(al, al)\t%=1 al sees al\n"),
        (["--pin"], "see(al, al)\tal sees al\tok\n", "see(al, al)\t%=1 al sees al\tok\n"),
        (["--pin"], "see(al, al)\tal spots al\n", "see(al, al)\tal spots al\t%=1 al sees al\n"),
    ],
    ids=range(13),
)
def test_update_changes_the_expectation_and_nothing_else(tmp_path, flags, before, after):
    result, text = run(tmp_path, before, "--update", *flags)
    assert (result.exit_code, text) == (0, after)
    result, text = run(tmp_path, after, "--update", *flags)
    assert (result.stdout.endswith(" passed.\n"), text) == (True, after)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", "%=1 al sees al\n"),
        ("%= al sees al\n%= al spots al\n", "%=1 al sees al\n%= al spots al\n"),
        ("%= al spots al\n", "%=1 al sees al\n%= al spots al\n"),
        ("%=1 al spots al\n", "%=1 al sees al\n"),
    ],
)
def test_pinning_inline(tmp_path, before, after):
    start = f"{GRAMMAR}%? see(al, al)\n"
    grammar = write(tmp_path / "g.dcg", start + before)
    assert lrgen("test", grammar).exit_code == lrgen("check", grammar).exit_code == ("1" in before)
    assert lrgen("test", grammar, "--update", "--pin").exit_code == 0
    assert grammar.read_text() == start + after


def test_a_further_column_that_looks_like_a_sentence_is_compared_but_never_rewritten(tmp_path):
    line = "see(al, al)\tal sees al\tal sees al again\n"
    result, text = run(tmp_path, line, "--update")
    assert (result.exit_code, text) == (1, line)
    assert "missing:    al sees al again" in result.stdout


def test_a_note_is_not_passed_over_in_silence(tmp_path):
    result, _ = run(tmp_path, "see(al, al)\tal sees al\tfrom the manual\n")
    assert result.exit_code == 0
    assert "a further column was taken for a note" in result.stdout


def test_an_unknown_key_is_named_unless_a_sentence_was_compared(tmp_path):
    lines = '{"lf": "wave(al)", "text": "WRONG"}\n'
    lines += '{"lf": "wave(al)", "first": "Al waves, twice", "by": "x"}'
    result, _ = run(tmp_path, lines)
    assert 'the key "text" is unknown, so no sentence was compared' in result.stdout
    assert result.stdout.endswith("2 examples: 1 passed, 1 undecided.\n")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("e.csv", "wave(al),x\n"),
        ("e.lf", "sep=;\nsee(al, al);x y, z\n"),
        ("e.lf", '"see(al, al)"\t"x, y"\n'),
        ("e.lf", 'lf,sentence\n"see(al, al)",x\n'),
        ("e.json", '[{"lf": "wave(al)", "sentences": ["x"]}]'),
    ],
)
def test_a_spreadsheets_sentence_is_compared(tmp_path, name, text):
    result, _ = run(tmp_path, text, name=name)
    assert "  missing:    x" in result.stdout
    assert result.stdout.endswith("1 example: 1 failed.\n")
