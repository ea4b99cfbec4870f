from lrgen.tools.discovery import find_grammars

RULE = "s(a) --> [a].\n"


def found(tmp_path, files, *named):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    paths, failures = find_grammars([tmp_path, *(tmp_path / name for name in named)])
    assert not failures
    return [path.relative_to(tmp_path).as_posix() for path in paths]


def test_prolog_files_count_only_with_grammar_rules(tmp_path):
    files = {"a.dcg": "", "b.pl": RULE, "c.pl": "% a --> b\nf(a).", "d.pro": "\0", "e.txt": RULE}
    assert found(tmp_path, files) == ["a.dcg", "b.pl"]


def test_hidden_files_and_folders_are_skipped(tmp_path):
    assert found(tmp_path, {".a.dcg": RULE, ".venv/b.dcg": RULE, "c/d.dcg": RULE}) == ["c/d.dcg"]


def test_a_loaded_file_is_a_part_unless_it_is_named(tmp_path):
    files = {"a.pl": RULE, "main.dcg": ":- include(a).\n:- include(z).", "z.pl": RULE}
    assert found(tmp_path, files) == ["main.dcg"]
    assert found(tmp_path, files, "z.pl") == ["main.dcg", "z.pl"]


def test_one_of_two_files_that_load_each_other_stays(tmp_path):
    files = {"a.pl": RULE + ":- ensure_loaded(b).", "b.pl": RULE + ":- ensure_loaded(a)."}
    assert found(tmp_path, files) == ["a.pl"]


def test_a_loaded_file_with_a_start_goal_is_a_grammar_too(tmp_path):
    files = {"a.dcg": "% lrgen: start s(LF)\n" + RULE, "b.dcg": ":- include(a)."}
    assert found(tmp_path, files) == ["a.dcg", "b.dcg"]
