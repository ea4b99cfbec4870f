import json
from pathlib import Path
from textwrap import dedent
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from lrgen.cli import main
from lrgen.support import limits
from tests.helpers import CASES, GRAMMARS

GRAMMAR = """\
s(hi(X)) --> ([hello] ; [hi]), np(X), [!].
s(bye(X)) --> [bye], np(X).
np(ann) --> [ann].
np(bo) --> [bö].
"""
BINARY = "s(z) --> [].\ns(s(X)) --> ([a] ; [b]), s(X).\n"
HUGE = "s(" * 70 + "z" + ")" * 70


@pytest.fixture(autouse=True)
def in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def run(*arguments, grammar=GRAMMAR, examples=None, stdin=None):
    if grammar is not None:
        Path("g.dcg").write_bytes(grammar.encode())
    if examples is not None:
        Path("e.lf").write_bytes(examples.encode())
    files = ["e.lf"] * Path("e.lf").exists()
    command = ["test", "g.dcg", *files, *arguments]
    return CliRunner().invoke(main, command, input=stdin, catch_exceptions=False)


def text_of(name):
    return Path(name).read_bytes().decode()


def test_failures_unused_rules_and_totals():
    examples = """\
        hi(ann)\tHi ann!
        hi(cy)
        {"lf": "hi(ann)", "sentences": ["hi ann !", "hey ann !"]}
        {"lf": "hi(cy)", "sentences": []}
        {"sentence": "hi ann !", "lfs": ["hi(ann)"]}
        {"lf": 3}
    """
    result = run(grammar=GRAMMAR + "%? hi(ann)\n%= hey ann !\n", examples=examples)
    assert result.exit_code == 1
    assert result.stdout == dedent("""\
        g.dcg:5: hi(ann)
          missing:    hey ann !
          generated:  hello ann !
          generated:  hi ann !

        e.lf:3: hi(ann)
          missing:    hey ann !
          unexpected: hello ann !

        g.dcg:1:1: error: 2 examples fail. As a guess, the fault is in this rule. [example-failed]
           1 | s(hi(X)) --> ([hello] ; [hi]), np(X), [!].
             | ^^^^^^^^

        e.lf:2: hi(cy)
          no sentence: unknown atom `cy` as argument 1 of `hi/1`: expected `np` (`ann` or `bo`)

        g.dcg:1:1: error: 1 example fails. As a guess, the fault is in this rule. [example-failed]
           1 | s(hi(X)) --> ([hello] ; [hi]), np(X), [!].
             | ^^^^^^^^

        e.lf:6: {"lf": 3}
          "lf" must be a string or an object, and "lfs" a list of those

        No example uses 2 of the 4 rules:
          g.dcg:2  s(bye(X)) --> [bye], np(X).
          g.dcg:4  np(bo) --> [bö].

        7 examples: 3 passed, 4 failed.
    """)


def test_all_is_well():
    result = run("-", stdin="hi(ann)\nbye(bo)\tbye bö\n")
    assert result.exit_code == 0
    assert result.stdout == "The examples use every rule.\n\n2 examples: 2 passed.\n"


def test_no_examples():
    result = run()
    assert result.exit_code == 0
    assert result.stdout.startswith("There are no examples to run.")


def test_another_start_goal():
    assert run("--start", "np(LF)", examples="bo\tbö\n").exit_code == 0


@pytest.mark.parametrize("name", ["agreement", "characters", "commands"])
def test_the_conformance_cases_are_an_example_file(name):
    arguments = ["test", str(GRAMMARS / f"{name}.dcg"), str(CASES / f"{name}.jsonl")]
    result = CliRunner().invoke(main, arguments)
    assert result.exit_code == 0
    assert result.stdout.endswith(" passed.\n")


def test_an_exact_set_against_astronomically_many():
    line = json.dumps({"lf": HUGE, "sentences": [" ".join("b" * 70)]}) + "\n"
    result = run("--update", grammar=BINARY, examples=line)
    assert result.exit_code == 1
    assert "missing" not in result.stdout
    assert "unexpected: ... and more" in result.stdout
    assert text_of("e.lf") == line


def test_what_cannot_be_decided_is_said_and_does_not_fail(monkeypatch):
    monkeypatch.setattr(limits, "MATCHED_CHARACTERS", 5000)
    result = run(grammar=BINARY, examples=f"{HUGE}\t{'b ' * 70}\n")
    assert result.exit_code == 0
    assert "too many sentences to tell" in result.stdout
    assert result.stdout.endswith("1 example: 1 undecided.\n")


def test_junit_keeps_users_text_as_text():
    examples = 'hi(ann)\nhi(bo)\t<b>&"]]>\x01\x1b\uffff!\n'
    run("--junit", "out.xml", grammar=GRAMMAR + "np( --> .\n", examples=examples)
    root = ElementTree.parse("out.xml").getroot()
    assert [root.get(name) for name in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert [suite.get("name") for suite in root] == ["g.dcg", "e.lf"]
    assert '<b>&"]]>\\x01\\x1b\\uffff!' in root.find(".//failure").text


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("  %? bye(bo)  \r\n% on\r\n", "  %? bye(bo)  \r\n  %= bye bö\r\n% on\r\n"),
        ("%? hi(bo)", "%? hi(bo)\n%= hello bö !\n%= hi bö !"),
        ("%? hi(bo)\n\t%=  hey bö ! \n%= Hello bö!\n", "%? hi(bo)\n\t%=  hi bö ! \n%= Hello bö!\n"),
        ("%? bye(bo)\n%= ciao\n%= bye bö\n", "%? bye(bo)\n%= bye bö\n"),
        ("%? hi(bo)\n%= Hello bob!\n", "%? hi(bo)\n%= Hello bö!\n"),
        ("%? bye(bo)\n%= Bye bob\n", "%? bye(bo)\n%= Bye bö\n"),
        ("%? bye(bo)\n%=\n", "%? bye(bo)\n%= bye bö\n"),
    ],
)
def test_update_inline(before, after):
    assert run("--update", grammar=GRAMMAR + before).exit_code == 0
    assert text_of("g.dcg") == GRAMMAR + after
    assert run("--update", grammar=None).stdout.endswith("1 example: 1 passed.\n")
    assert text_of("g.dcg") == GRAMMAR + after


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("\ufeff% c\r\n\r\n\t hi(bo). \r\n", "\ufeff% c\r\n\r\n\t hi(bo).\thello bö ! \r\n"),
        ("hi(bo)\they\thi bö !\tyo", "hi(bo)\thello bö !\thi bö !\tyo"),
        ("hi(bo)\t\thello bob !", "hi(bo)\t\thello bö !"),
        ("hi(bo)\t\task Ann", "hi(bo)\thello bö !\task Ann"),
        ('{"lf":"bye(bo)" }\n', '{"lf":"bye(bo)","sentences":["bye bö"] }\n'),
        (
            '{"n": 1.50, "sentences": ["\\u00e9"],  "lf": "bye(bo)"}\n',
            '{"n": 1.50, "sentences": ["bye b\\u00f6"],  "lf": "bye(bo)"}\n',
        ),
        ('{"lf": "bye(cy)", "sentences": ["x"]}\n', '{"lf": "bye(cy)", "sentences": []}\n'),
        ('{"lf": "bye(ann)", "sentence": "x"}\n', '{"lf": "bye(ann)", "sentence": "bye ann"}\n'),
    ],
)
def test_update_a_file(before, after):
    result = run("--update", examples=before)
    assert result.exit_code == 0
    assert "Updated 1 example in e.lf." in result.stdout
    assert text_of("e.lf") == after
    assert run("--update").stdout.endswith("1 example: 1 passed.\n")
    assert text_of("e.lf") == after


def test_update_follows_the_example_and_then_its_file():
    settled = "hi(ann)\tHi ann!\nbye(ann)\tBye ann\n"
    run("--update", examples=f'{settled}bye(bo)\nhi(bo)\they !\n{{"lf":"hi(bo)"}}\n')
    assert text_of("e.lf") == (
        f"{settled}bye(bo)\tBye bö\nhi(bo)\thello bö !\n"
        '{"lf":"hi(bo)","sentences":["Hello bö!","Hi bö!"]}\n'
    )


def test_update_keeps_what_it_cannot_replace():
    grammar = GRAMMAR + "%? hi(\n%= hi ann !\n%? hi(cy)\n%= hi cy !\n"
    examples = 'hi(\thi\nhi(cy)\thi cy !\n{"lf": "hi(", "sentences": ["hi"]}\n'
    result = run("--update", grammar=grammar, examples=examples)
    assert result.stdout.endswith("5 examples: 5 failed.\n")
    assert (text_of("g.dcg"), text_of("e.lf")) == (grammar, examples)


def test_update_writes_nothing_for_a_grammar_with_errors():
    examples = '{"lf": "hi(cy)", "sentences": ["hi cy !"]}\n'
    result = run("--update", grammar=GRAMMAR + "np(cy) --> [cy.\n", examples=examples)
    assert result.exit_code == 1
    assert "Nothing was updated" in result.stderr
    assert text_of("e.lf") == examples


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.lf"], "absent.lf: cannot be read"),
        (["other.dcg"], "one grammar at a time"),
        (["-", "--update"], "cannot rewrite stdin"),
        (["--junit", "g.dcg"], "would overwrite a source file"),
    ],
)
def test_wrong_usage(arguments, message):
    result = run(*arguments)
    assert result.exit_code == 2
    assert message in result.stderr
    assert text_of("g.dcg") == GRAMMAR


def test_failures_with_one_cause_are_one_fault_with_its_repair():
    rules = "s(f(X, Y)) --> n(X), [of], n(X).\nn(a) --> [a].\nn(b) --> [b].\n"
    result = run(
        grammar=rules + "%? f(a, b)\n%= a of b\n", examples="f(b, a)\tb of a\nf(a, a)\ta of a\n"
    )
    assert result.exit_code == 1
    assert result.stdout.count("[example-failed]") == 1
    assert "g.dcg:1:30: error: With `Y` for `X` here, all 3 examples hold." in result.stdout
    assert "e.lf:1:1: `f(b, a)` does not give" in result.stdout
