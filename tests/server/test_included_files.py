from lsprotocol import types

MAIN = """\
% lrgen: start s(LF)
:- ensure_loaded('parts/words.pl').
s(sleep(X)) --> name(X), [sleeps].
title(dr) --> [doctor].
"""
WORDS = """\
name(ann) --> ['Ann'].
name(titled(T, X)) --> title(T), name(X).
"""


def test_an_unsaved_edit_updates_the_grammar_that_loads_the_file(editor):
    editor.write("parts/words.pl", WORDS)
    main, words = editor.open(MAIN), editor.open(WORDS, "parts/words.pl")
    assert editor.codes(main) == editor.codes(words) == []
    editor.change(words, WORDS.replace("name(", "noun("))
    assert "undefined-nonterminal" in editor.codes(main)
    editor.close(words)
    assert editor.codes(main) == []


def test_other_documents_are_told_to_refresh(editor):
    words, main = editor.open(WORDS, "parts/words.pl"), editor.open(MAIN)
    editor.diagnostics(main)
    before = editor.refreshes
    editor.change(words, WORDS + "name(bob) --> ['Bob'].\n")
    editor.until(lambda: editor.refreshes > before)


def test_diagnostics_go_to_the_file_that_has_the_fault(editor):
    uri = editor.write("parts/words.pl", WORDS + "name(bob --> ['Bob'].\n")
    main = editor.open(MAIN)
    assert editor.codes(main) == []
    assert [found.code for found in editor.shown(uri)] == ["syntax-error"]
    editor.close(main)
    editor.until(lambda: not editor.shown(uri))


def test_a_change_on_disk_is_noticed(editor):
    watchers = editor.until(lambda: editor.registrations)[0].registrations[0].register_options
    assert {"globPattern": "**/*.pl"} in watchers["watchers"]
    main = editor.open(MAIN)
    assert "missing-file" in editor.codes(main)
    created = types.FileEvent(editor.write("parts/words.pl", WORDS), types.FileChangeType.Created)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([created]))
    assert editor.codes(main) == []


def test_opened_alone_a_file_finds_its_grammar_on_disk(editor):
    editor.write("main.dcg", MAIN)
    words = editor.open(WORDS, "parts/words.pl", language="prolog")
    assert editor.codes(words) == []
    assert editor.command("lrgen.generate", words, text="sleep(ann)")["sentences"] == ["Ann sleeps"]


def test_a_lexicon_with_no_grammar_gets_no_false_alarms(editor):
    words = editor.open("name(sg, ann) --> [ann].\nverb(X, nods(X)) --> [nods].\n", "words.pl")
    assert editor.codes(words) == []
    editor.change(words, words.text + "verb(X, hums(Y)) --> [hums].\noops(.\n")
    assert set(editor.codes(words)) == {"singleton-variable", "syntax-error"}


def test_typing_a_directive_adopts_an_open_file(editor):
    words = editor.open(WORDS, "parts/words.pl")
    main = editor.open(MAIN.replace(":- ensure", "% ensure"))
    assert "undefined-nonterminal" in editor.codes(words)
    editor.change(main, MAIN)
    assert editor.codes(main) == editor.codes(words) == []


def test_a_rule_is_unused_only_if_no_open_grammar_uses_it(editor):
    uri = editor.write("parts/words.pl", WORDS + "pet(rex) --> ['Rex'].\n")
    editor.diagnostics(editor.open(MAIN))
    assert [found.code for found in editor.shown(uri)] == ["unreachable-rule"]
    other = editor.open(MAIN + "s(bark(X)) --> pet(X), [barks].\n", "other.dcg")
    editor.diagnostics(other)
    assert editor.shown(uri) == []
    editor.close(other)
    editor.until(lambda: editor.shown(uri))


def test_a_loaded_file_is_followed_on_disk_whatever_its_name(editor):
    main = editor.open(MAIN.replace("words.pl", "words.txt"))
    assert "missing-file" in editor.codes(main)
    uri = editor.write("parts/words.txt", WORDS)
    editor.until(lambda: not editor.shown(main.uri) and uri in editor.loaded[-1])
    editor.write("parts/words.txt", WORDS.replace("-->", "--:", 1))
    editor.until(lambda: editor.shown(uri))
    (editor.folder / "parts/words.txt").unlink()
    assert "missing-file" in editor.codes(main)


def test_a_rename_reads_the_disk_again(editor):
    editor.write("parts/words.pl", WORDS)
    main = editor.open(MAIN.replace("--> name", "--> $0name"))
    editor.diagnostics(main)
    uri = editor.write("parts/words.pl", "% Proper names\n" + WORDS)
    params = types.RenameParams(**main.cursor, new_name="noun")
    editor.apply(editor.request(types.TEXT_DOCUMENT_RENAME, params))
    assert editor.text_of(uri) == "% Proper names\n" + WORDS.replace("name(", "noun(")


def open_with_link(editor, text):
    editor.write("grammar.dcg", text)
    (editor.folder / "link.dcg").symlink_to("grammar.dcg")
    return editor.open(text), editor.open(text, "link.dcg")


def test_closing_a_link_leaves_the_grammar_itself_open(editor):
    grammar, link = open_with_link(editor, "s(a) --> t.\n")
    assert editor.codes(grammar) == editor.codes(link) == ["undefined-nonterminal"]
    editor.close(link)
    editor.until(lambda: not editor.shown(link.uri))
    assert editor.codes(grammar) == ["undefined-nonterminal"]
    editor.change(grammar, "s(a) --> [t].\n")
    assert editor.codes(grammar) == []


def test_an_edit_is_built_from_the_text_of_the_name_that_asked(editor):
    grammar, link = open_with_link(editor, "s(a) --> $0t.\nt --> [t].\n")
    editor.change(link, "% Moved.\n" + link.text)
    params = types.RenameParams(**grammar.cursor, new_name="u")
    editor.apply(editor.request(types.TEXT_DOCUMENT_RENAME, params))
    assert grammar.text == "s(a) --> u.\nu --> [t].\n"
