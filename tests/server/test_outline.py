from lsprotocol import types

from tests.server.editor import BASIC, with_clients

NAMES = ["s//1", "vp//1", "pp//1", "np//1", "vi//1", "vt//1", "p//1", "advp//1", "qm//1"]


def symbols(editor, text):
    params = types.DocumentSymbolParams(editor.open(text).id)
    return editor.request(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, params)


def test_rules_stand_under_their_nonterminal(editor):
    found = symbols(editor, BASIC)
    assert [symbol.name for symbol in found] == NAMES
    assert [child.name for child in found[0].children][1] == "s(Y) --> np(X), vp(X^Y)."


@with_clients("bare")
def test_a_bare_client_gets_a_flat_list(editor):
    found = symbols(editor, BASIC)
    assert [symbol.name for symbol in found] == NAMES
    assert found[3].location.range.end.line == 13


def test_an_interleaved_lexicon_gives_a_symbol_a_nonterminal(editor):
    entries = "".join(f"np(n{n}) --> [n{n}].\nadvp(a{n}) --> [a{n}].\n" for n in range(600))
    assert [symbol.name for symbol in symbols(editor, BASIC + entries)] == NAMES


def test_workspace_symbols_cover_open_and_saved_grammars(editor):
    saved = editor.home / "saved.dcg"
    saved.write_text("adverb(x) --> [x].\n")
    file = editor.open(BASIC)
    found = editor.request(types.WORKSPACE_SYMBOL, types.WorkspaceSymbolParams("adv"))
    saved.unlink()
    assert [(symbol.name, symbol.location.uri) for symbol in found] == [
        ("advp//1", file.uri),
        ("adverb//1", saved.as_uri()),
    ]


def test_comments_definitions_and_long_clauses_fold(editor):
    file = editor.open("""
        % One,
        % two.
        s(a) --> [a].  % Trailing.
        s(b) -->
            [b],
            t.
        t --> [].
        """)
    found = editor.request(types.TEXT_DOCUMENT_FOLDING_RANGE, types.FoldingRangeParams(file.id))
    assert [(fold.start_line, fold.end_line, fold.kind) for fold in found] == [
        (0, 1, "comment"),
        (2, 5, None),
        (3, 5, None),
    ]
