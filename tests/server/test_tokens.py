from lsprotocol import types

from tests.server.editor import BASIC, with_clients


def tokens(editor, text):
    """Each as its text, its type and its modifiers."""
    file = editor.open(text)
    editor.diagnostics(file)
    legend = editor.initialized.capabilities.semantic_tokens_provider.legend
    params = types.SemanticTokensParams(file.id)
    data = editor.request(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, params).data
    line = column = 0
    for start in range(0, len(data), 5):
        down, across, length, kind, bits = data[start : start + 5]
        line, column = line + down, across if down else column + across
        where = types.Range(types.Position(line, column), types.Position(line, column + length))
        modifiers = [
            modifier for bit, modifier in enumerate(legend.token_modifiers) if bits >> bit & 1
        ]
        yield editor.text_of(file.uri, where), legend.token_types[kind], *modifiers


def test_semantic_heads_are_marked(editor):
    found = tokens(editor, BASIC)
    assert [name for name, *rest in found if "semanticHead" in rest] == ["vp", "vi", "vt", "p"]


@with_clients("capable", "modest", "bare")
def test_tokens_are_exact_in_each_encoding(editor):
    text = "s(X) --> ['😀'], 'é😀'(X), { ok(X) }.\r\n'é😀'(a) --> [a].\rok(a).\n"
    assert list(tokens(editor, text)) == [
        ("s", "function", "definition"),
        ("'é😀'", "function", "semanticHead"),
        ("ok", "method"),
        ("'é😀'", "function", "definition"),
        ("ok", "method", "definition"),
    ]
