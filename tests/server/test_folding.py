from lsprotocol import types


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
