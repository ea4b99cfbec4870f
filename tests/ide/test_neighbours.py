from lrgen.ide.neighbours import Neighbours


def near(tmp_path, **files):
    return Neighbours({tmp_path / f"{name}.pl": text for name, text in files.items()})


def test_the_grammar_is_found_through_several_files(tmp_path):
    found = near(tmp_path, words="", parts=":- [words].", main=":- include(parts).")
    assert found.grammar_of(tmp_path / "words.pl") == tmp_path / "main.pl"


def test_a_file_that_names_a_start_goal_is_its_own_grammar(tmp_path):
    found = near(tmp_path, base="% lrgen: start s", main=":- [base].")
    assert found.grammar_of(tmp_path / "base.pl") == tmp_path / "base.pl"


def test_a_mere_mention_is_no_load(tmp_path):
    found = near(tmp_path, words="", main="% :- [words].\n:- dynamic words/1.")
    assert found.grammar_of(tmp_path / "words.pl") == tmp_path / "words.pl"


def test_files_that_load_each_other(tmp_path):
    found = near(tmp_path, one=":- [two].", two=":- [one].")
    assert found.all_loaders(tmp_path / "one.pl") == [tmp_path / "two.pl"]
    assert found.grammar_of(tmp_path / "one.pl") == tmp_path / "two.pl"
