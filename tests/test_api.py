import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import lrgen
from lrgen.compiler.tables.storage import save_tables
from tests.helpers import GRAMMARS, ROOT, bundled, cases


@pytest.fixture(scope="module")
def basic():
    return lrgen.load(GRAMMARS / "basic.dcg")


@pytest.fixture
def tables(tmp_path):
    save_tables(bundled("basic").tables, tmp_path / "basic.lrt")
    return tmp_path / "basic.lrt"


def test_the_public_names_are_these_and_all_exist():
    assert {name: getattr(lrgen, name).__name__ for name in lrgen.__all__} == {
        name: name
        for name in (
            *("load", "Grammar", "LogicalForm", "LrgenError", "FileError", "GoalError"),
            *("GrammarError", "LimitError", "NoParse", "NoSentence", "ReadError"),
        )
    }


def test_a_logical_form_is_text_a_tuple_or_already_read(basic):
    forms = ["see(mary, john)", ("see", "mary", "john"), basic.read("see(mary,john).")]
    assert [basic.generate(form) for form in forms] == ["John sees Mary"] * 3
    assert len({basic.read(form) for form in forms}) == 1
    assert str(basic.read(("mod", ("sleep", "john"), "ynq"))) == "mod(sleep(john), ynq)"


def test_a_logical_form_can_be_taken_apart(basic):
    lf = basic.read('f(a, 2.5, "text", g(1))')
    assert (lf.name, [argument.name for argument in lf.arguments]) == ("f", ["a", 2.5, "text", "g"])
    assert lf.arguments[3].arguments == (basic.read(1),)


def test_lists_and_numbers_from_python():
    grammar = lrgen.load(str(GRAMMARS / "data.dcg"))
    order = ("order", ("name", "van der Berg"), [("*", 2, "lamp"), ("*", 1, "chair")])
    assert grammar.generate(order, prose=True) == "Van der Berg ordered 2 lamps and one chair"
    assert list(grammar.paraphrases(("order", ("name", "bo"), [("*", 2.0, "lamp")]))) == []


def test_paraphrases_are_lazy():
    found = lrgen.load(GRAMMARS / "agreement.dcg").paraphrases("chase(kim, lee)")
    assert (next(found), list(found)) == ("Kim chases Lee", ["Lee is chased by Kim"])


def test_paraphrases_as_prose(basic):
    assert list(basic.paraphrases("mod(sleep(john), ynq)", prose=True)) == ["John sleeps?"]


def test_no_sentence_gives_the_cause(basic, tables):
    for grammar in (basic, lrgen.load(tables)):
        with pytest.raises(lrgen.NoSentence, match=r"jhon.*john"):
            grammar.generate("sleep(jhon)")


@pytest.mark.parametrize("lf", ["see(mary", None, {"a": 1}, ()])
def test_what_is_no_logical_form_is_a_read_error(basic, lf):
    with pytest.raises(lrgen.ReadError):
        basic.generate(lf)


def test_load_lists_the_errors_of_a_grammar(tmp_path):
    (tmp_path / "g.dcg").write_text("s(X) --> np(X).\n")
    with pytest.raises(lrgen.GrammarError, match=r"(?s)g.dcg:1:10: .*\[undefined-nonterminal\]"):
        lrgen.load(tmp_path / "g.dcg")
    with pytest.raises(lrgen.FileError, match=r"absent\.dcg"):
        lrgen.load(tmp_path / "absent.dcg")


def test_options_override_the_hints(tmp_path, tables):
    (tmp_path / "train.lf").write_text("john\nsleep(john)\n")
    with pytest.warns(UserWarning, match="train.lf:2: example skipped"):
        grammar = lrgen.load(
            GRAMMARS / "basic.dcg", start="np(LF)", lookahead=0, examples=tmp_path / "train.lf"
        )
    assert grammar.generate("paris") == "Paris"
    with pytest.raises(ValueError, match="already compiled"):
        lrgen.load(tables, lookahead=1)
    with pytest.raises(ValueError, match="lookahead"):
        lrgen.load(GRAMMARS / "basic.dcg", lookahead=-1)


def test_the_writers_loop(basic, tmp_path):
    assert [str(lf) for lf in basic.parse("John sleeps?")] == ["mod(sleep(john), ynq)"]
    with pytest.raises(lrgen.NoParse, match="snores"):
        basic.parse("John snores")
    assert "basic.dcg:15" in basic.explain("sleep(john)")
    pairs = list(basic.sample(5))
    assert [basic.generate(lf) for lf, _ in pairs] == [sentence for _, sentence in pairs] != []
    (tmp_path / "e.lf").write_text("sleep(john)\tJohn sleeps\nsleep(mary)\tMary naps\n")
    [failure] = basic.test(tmp_path / "e.lf")
    assert "e.lf:2" in failure
    assert "Mary naps" in failure


def test_compiled_tables_only_generate(tables):
    with pytest.raises(lrgen.FileError, match="needs the grammar"):
        lrgen.load(tables).parse("John sleeps")


def test_a_grammar_pickles_with_its_files(tmp_path):
    shutil.copytree(GRAMMARS, tmp_path / "copy")
    grammar = lrgen.load(tmp_path / "copy/modules.dcg")
    data = pickle.dumps((grammar, grammar.read("~hums(ann)")))
    shutil.rmtree(tmp_path / "copy")
    grammar, lf = pickle.loads(data)
    assert grammar.generate(lf) == "Ann never hums"
    assert list(grammar.parse("Ann never hums")) == [lf]


def test_threads_share_a_grammar():
    grammar = lrgen.load(GRAMMARS / "agreement.dcg")
    work = cases("agreement") * 3
    with ThreadPoolExecutor(4) as pool:
        said = list(pool.map(lambda case: sorted(grammar.paraphrases(case["lf"])), work))
    assert said == [sorted(case["sentences"]) for case in work]


def test_a_grammar_and_a_form_that_the_first_release_pickled_still_work():
    grammar, lf = pickle.loads((ROOT / "tests/first-release.pickle").read_bytes())
    assert str(lf) == "john likes mary"
    assert grammar.generate(lf) == "john likes mary"
    assert list(grammar.parse("john likes mary")) == [lf]
