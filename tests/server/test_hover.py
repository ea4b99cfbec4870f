from lsprotocol import types

from tests.server.editor import BASIC, marked, with_clients


def hover(editor, text, name="grammar.dcg"):
    file = editor.open(text, name)
    editor.diagnostics(file)
    found = editor.request(types.TEXT_DOCUMENT_HOVER, types.HoverParams(**file.cursor))
    return found and found.contents.value


def test_a_rule_shows_its_flow_its_inverted_rules_and_its_states(editor):
    text = hover(editor, marked(BASIC, "vp(Y)           $0--> vt"))
    assert "**Argument-filling rule**" in text
    assert "semantic head `vt(X^Y)`" in text
    assert "vt(X^Y) with np(X)" in text
    assert "HEAD with THE REST" in text
    assert "A ... B: phrases" in text
    assert "Part of 2 inverted rules" in text
    assert "[sees]" in text
    assert "by `see(_,_)`" in text


def test_a_state_is_shown_with_the_lookahead_that_leads_to_it(editor):
    assert "by `mod(_,ynq)`" in hover(editor, marked(BASIC, "s(mod(X, Y))    $0-->"))


def test_an_entry_of_a_lexical_class_is_shown_as_itself(editor):
    text = hover(editor, marked(BASIC, "np(mary)          $0-->"))
    assert "np(mary) --> ['Mary']." in text
    assert "'John'" not in text
    assert "`john` stands for all 3 entries" in text


def test_a_rule_counts_each_member_of_a_class_below_it(editor):
    grammar = "s(X) $0--> n(X), [!].\nn(a) --> [a].\nn(b) --> [b].\nn(c) --> [c].\n"
    assert "Part of 3 inverted rules" in hover(editor, grammar)


def test_a_nonterminal_shows_its_comment_and_a_phrase(editor):
    grammar = BASIC.replace("pp(Y)  ", "% Says where.\n%? sleep(john)\npp(Y)  ")
    text = hover(editor, marked(grammar, ", $0pp(Z)"))
    assert text == "**pp//1** · 1 rule · as in “in John”\n\nSays where."


def test_a_functor_shows_the_rules_that_say_it(editor):
    in_example = hover(editor, BASIC + "%? mod($0see(mary, john), ynq)\n")
    assert in_example.startswith("**see/2** is said by 2 inverted rules")
    assert hover(editor, marked(BASIC, "Y^$0see(X"), "other.dcg") == in_example
    assert "No inverted rule" in hover(editor, BASIC + "%? $0hum(john)\n", "third.dcg")


def test_a_long_list_is_capped_and_the_rest_is_offered(editor):
    verbs = "".join(f"vp(X^v{n}(X)) --> [v{n}]{', [o]' * n}.\n" for n in range(9))
    text = hover(editor, marked(BASIC + verbs, "s(Y)            $0-->"))
    assert "more: use the code action “Show inverted rules”" in text
    assert len(text.splitlines()) < 25
    [file] = editor.files.values()
    shown = editor.perform(editor.actions(file)["Show inverted rules"])["text"]
    assert all(f"[v{n}" in shown for n in range(9))


def test_the_authors_text_stays_text(editor):
    grammar = "% <b>[x](http://a.example) *y*\n$0s(a) --> ['```', '<img>'].\n"
    text = hover(editor, grammar)
    assert r"\<b\>\[x\](http\://a.example) \*y\*" in text
    assert r"“\`\`\` \<img\>”" in text
    assert "````dcg\n" in text


@with_clients("bare")
def test_a_client_without_markdown_gets_plain_text(editor):
    text = hover(editor, marked(BASIC, "$0vi(X^sleep"))
    assert "Functor-introducing rule: it says sleep(X)." in text
    assert not set(text) & set("*`\\")


def test_an_unreached_rule_says_so(editor):
    assert "does not reach" in hover(editor, BASIC + "unused(x) $0--> [x].\n")


def test_a_syntax_error_elsewhere_changes_nothing(editor):
    text = marked(BASIC, "vp(X)           $0-->")
    assert hover(editor, text + "oops(.\n") == hover(editor, text, "sound.dcg")


def test_an_open_rule_does_not_read_as_dead_code(editor):
    text = hover(editor, "s(at(P)) --> [at], place(P).\nplace(N) $0--> [N].\n")
    assert "solved when a rule above it is reduced" in text
    assert "0 inverted rules" not in text
