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


def lenses(editor, text):
    params = types.CodeLensParams(editor.open(text).id)
    found = editor.request(types.TEXT_DOCUMENT_CODE_LENS, params)
    return {text.splitlines()[lens.range.start.line].split("(")[0]: lens.command for lens in found}


def test_a_lens_counts_each_member_of_a_class_and_shows_them(editor):
    lens = lenses(editor, BASIC)["np"]
    assert lens.title == "3 inverted rules"
    assert editor.perform(lens)["text"].count("-->") == 3


def test_a_lens_counts_conflicts(editor):
    found = lenses(editor, "% lrgen: lookahead 0\n" + BASIC)
    assert found["s"].title.endswith(" · 1 conflict")
    assert "conflict" not in found["pp"].title


def test_a_lone_word_has_no_lens(editor):
    assert set(lenses(editor, BASIC)) == {"s", "vp", "pp", "np"}


def test_a_lone_word_with_a_conflict_has_one(editor):
    found = lenses(editor, BASIC.replace("[today]", "([today] ; [now])"))
    assert found["advp"].title.endswith(" · 1 conflict")


def hints(editor, file):
    params = types.InlayHintParams(file.id, file.selection)
    found = editor.request(types.TEXT_DOCUMENT_INLAY_HINT, params)
    return [(hint.position.character, hint.label) for hint in found]


def test_the_sentence_follows_the_grammar(editor):
    text = BASIC + "%? sleep(mary)\n$0%? sleep(john)\n%? hum(john)\n$0"
    file = editor.open(text)
    assert hints(editor, file) == [(14, "→ John sleeps"), (12, "✗ no sentence")]
    editor.change(file, text.replace("[sleeps]", "([dozes] ; [naps])"))
    assert hints(editor, file)[0] == (14, "→ John dozes (and more)")


def test_an_example_file_has_hints_too(editor):
    editor.write("g.dcg", BASIC)
    file = editor.open("$0% Note\nsleep(john)\nsleep(\n$0", "g.lf")
    said, unreadable = hints(editor, file)
    assert said == (11, "→ John sleeps")
    assert unreadable[1].startswith("✗ column")


def test_a_line_that_has_its_sentence_gets_a_tick(editor):
    editor.write("g.dcg", BASIC)
    file = editor.open("$0sleep(john)\tJohn sleeps\nsleep(mary)\tMary naps\n$0", "g.lf")
    assert [label for _, label in hints(editor, file)] == ["✓", "→ Mary sleeps"]


def test_an_inline_example_that_holds_gets_a_tick(editor):
    text = BASIC + "$0%? sleep(john)\n%= John sleeps\n%? sleep(mary)\n%= Mary naps\n$0"
    file = editor.open(text)
    assert [label for _, label in hints(editor, file)] == ["✓", "→ Mary sleeps"]
    editor.change(file, text.replace("[sleeps]", "([sleeps] ; [dozes])"))
    assert hints(editor, file)[0][1] == "✓ (and more)"


def test_the_reason_is_given_while_errors_keep_examples_from_being_checked(editor):
    file = editor.open("s(a) --> [a].\ns(b) --> missing.\n$0%? hum\n$0")
    [(_, label)] = hints(editor, file)
    assert label.startswith("✗ no sentence: ")
    assert "hum" in label


def test_the_prose_setting_applies_to_hints_and_to_generating(editor):
    file = editor.open(BASIC + "$0%? mod(sleep(john), ynq)$0")
    assert hints(editor, file)[0][1] == "→ John sleeps ?"
    refreshes = editor.refreshes
    editor.configure(prose=True)
    assert hints(editor, file)[0][1] == "→ John sleeps?"
    assert editor.refreshes > refreshes
    assert editor.command("lrgen.generate", file)["sentences"] == ["John sleeps?"]


def test_a_pinned_sentence_gets_its_tick_only_if_it_comes_first(editor):
    grammar = BASIC.replace("[sleeps]", "([sleeps] ; [naps])")
    examples = "$0%? sleep(john)\n%=1 John sleeps\n%? sleep(mary)\n%=1 Mary naps\n$0"
    labels = [label for _, label in hints(editor, editor.open(grammar + examples))]
    assert labels == ["✓ (and more)", "→ Mary sleeps (and more)"]
