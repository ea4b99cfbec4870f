import re
import shutil
import subprocess
from itertools import islice

import pytest

import lrgen
from tests.cli.running import lrgen as run
from tests.helpers import ROOT, compilation

GRAMMAR = """
    :- encoding(utf8).
    :- use_module(library(lrgen/english)).
    % lrgen: start s(_, LF)
    s(a, a(X)) --> [a], a_or_an(X).
    s(article, article(X)) --> [article], article(X), [X, thing].
    s(plural, plural(X)) --> [plural], noun_form(pl, X).
    s(verb, verb(X)) --> [verb], verb_form(sg, X).
    s(agree, agree(N, X)) --> [agree, N], { number_of(N, Number) }, verb_form(Number, X).
    s(counted, counted(N, X)) --> [counted], counted(N, X).
    s(worded, worded(N, X)) --> [worded], counted_in_words(N, X).
    s(whose, whose(X)) --> [whose], possessive(X).
    s(all, all(Xs)) --> [all], and_list(cardinal, Xs).
    s(any, any(Xs)) --> [any], or_list(word, Xs).
    s(cardinal, cardinal(N)) --> [cardinal], cardinal(N).
    s(ordinal, ordinal(N)) --> [ordinal], ordinal(N).
    s(nth, nth(N)) --> [nth], ordinal_digits(N).
    s(grouped, grouped(N)) --> [grouped], thousands(N).
    s(price, price(X)) --> [price], decimal(2, X).
"""
AN = "hour honest heir 8 11 18000 83 'MRI' 'X-ray' 'Indian' éclair umbrella unimportant '£8'"
A = "user house 1 110 'URL' 'U-turn' 'NASA' 'European' 'one-off' unit year"
PLURALS = """
    child:children 'Mouse':Mice box:boxes city:cities day:days knife:knives sheep:sheep bus:buses
    fireman:firemen human:humans photo:photos potato:potatoes quiz:quizzes analysis:analyses
"""
CASES = {
    **{f"a({word})": "an " + word.strip("'") for word in AN.split()},
    **{f"a({word})": "a " + word.strip("'") for word in A.split()},
    **{f"plural({noun})": form for noun, form in (pair.split(":") for pair in PLURALS.split())},
    "article(egg)": "an egg thing",
    "plural('cup of tea')": "cups of tea",
    "plural('sales person')": "sales people",
    "verb(be)": "is",
    "verb(have)": "has",
    "verb(go)": "goes",
    "verb(can)": "can",
    "verb('carry on')": "carries on",
    "agree(1, be)": "1 is",
    "agree(2, be)": "2 are",
    "counted(1, box)": "1 box",
    "counted(1200, child)": "1,200 children",
    "worded(0, fox)": "no foxes",
    "worded(21, foot)": "twenty-one feet",
    "whose(dogs)": "dogs'",
    "whose(children)": "children's",
    "whose(it)": "its",
    "all([1, 2, 3])": "one , two and three",
    "any([tea])": "tea",
    "any([tea, 2])": "tea or 2",
    "cardinal(0)": "zero",
    "cardinal(1005)": "one thousand and five",
    "cardinal(-2300040)": "minus two million three hundred thousand and forty",
    "ordinal(12)": "twelfth",
    "ordinal(100)": "one hundredth",
    "ordinal(121)": "one hundred and twenty-first",
    "nth(2)": "2nd",
    "nth(111)": "111th",
    "nth(1023)": "1,023rd",
    "grouped(999)": "999",
    "grouped(-123456)": "-123,456",
    "price(3)": "3.00",
    "price(1234.5)": "1,234.50",
    "price(-0.05)": "-0.05",
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return compilation(tmp_path_factory.mktemp("english"), GRAMMAR).path


@pytest.fixture(scope="module")
def grammar(path):
    return lrgen.load(path)


def sentence(lf):
    return f"{lf.partition('(')[0]} {CASES[lf]}"


@pytest.mark.parametrize("lf", CASES)
def test_it_runs_both_ways(grammar, lf):
    assert list(grammar.paraphrases(lf)) == [sentence(lf)]
    assert grammar.read(lf) in islice(grammar.parse(sentence(lf)), 10)


@pytest.mark.parametrize(
    "text", ["a a hour", "a an user", "plural childs", "nth 11st", "grouped 1,23", "price 3.5"]
)
def test_a_wrong_form_is_not_parsed(grammar, text):
    with pytest.raises(lrgen.NoParse):
        grammar.parse(text)


@pytest.mark.parametrize(
    ("value", "text"), [(0.125, "0.13"), (999.999, "1,000.00"), (-0.001, "0.00")]
)
def test_decimals_are_rounded(grammar, value, text):
    assert grammar.generate(("price", value)) == f"price {text}"


def test_the_manuals_table_is_true(tmp_path):
    page = (ROOT / "docs/records.md").read_text("utf-8").partition("## The English library")[2]
    rows = re.findall(r"^\| `(.*)` \| (.*) \|$", page, re.M)
    calls = [call for written, _ in rows for call in written.split("`; `")]
    rules = "".join(f"s(n{number}) --> ['X'], {call}.\n" for number, call in enumerate(calls))
    path = compilation(tmp_path, f":- use_module(library(lrgen/english)).\n{rules}").path
    grammar = lrgen.load(path)
    said = [grammar.generate(f"n{number}", prose=True)[2:] for number in range(len(calls))]
    assert said == [text for _, texts in rows for text in texts.split("; ")] != []


@pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")
def test_swi_prolog_runs_it_both_ways_too(path, tmp_path):
    driver = tmp_path / "driver.pl"
    driver.write_text(
        f""":- encoding(utf8).
        main :- set_stream(user_output, encoding(utf8)),
            forall((member(LF, [{", ".join(CASES)}]), phrase(s(_, LF), Words)), (
                once((phrase(s(_, Back), Words), Back == LF)),
                atomic_list_concat(Words, ' ', Text), writeln(Text))).""",
        encoding="utf-8",
    )
    library = f"library={run('--library-path').stdout.strip()}"
    command = ["swipl", "-p", library, "-g", "main", "-t", "halt", "-s", path, driver]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=60)
    assert (done.stdout.splitlines(), done.stderr) == (list(map(sentence, CASES)), "")


def test_a_number_that_is_computed_both_ways_can_be_sampled(tmp_path):
    path = tmp_path / "price.dcg"
    path.write_text(":- use_module(library(lrgen/english)).\ns(price(X)) --> decimal(2, X).\n")
    [(lf, sentence)] = lrgen.load(path).sample(1)
    assert sentence == f"{lf.arguments[0].name:,.2f}"
