import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from lrgen.tools.listings import LEGENDS
from tests.server.editor import BASIC, marked, with_clients

FEATURES = """\
% lrgen: start s(LF)
s(run(X)) --> np(Num, X), verb(Num).
np(Num, q(the, X)) --> [the], noun(Num, X).
noun(sg, cat) --> [cat].
noun(pl, cat) --> [cats].
verb(sg) --> [runs].
verb(pl) --> [run].
"""


def generate(editor, text, title="Generate from selection"):
    return editor.perform(editor.actions(editor.open(text))[title])


@pytest.mark.parametrize(
    "text",
    [
        "% Try $0see(mary, john)$0 here.",
        "% Try see(ma$0ry, john) here.",
        "$0% Isn't see(mary, john) nice?\n$0",
        "/* $0see(mary,\n john)$0 */",
        "$0% see(mary,\n%     john).$0",
        "%? see(mary, $0john)",
        "%? s$0e$0e(mary, john)",
        "%? see(mary, john)$0\n$0",
        "% Try see(m$0a$0ry, john) here.",
        "%? see(mary, john)\n%= John $0s$0ees Mary",
        "$0%? see(mary, john)\n%= John sees Mary$0",
        "%? see(mary, john)\n%= John $0sees Mary",
        "%? mod($0see(mary, john)$0, ynq)",
        "demo :- phrase(s($0see(mary, john)$0), _).",
    ],
)
def test_a_logical_form_is_found_wherever_it_stands(editor, text):
    result = generate(editor, BASIC + text)
    assert (result["sentences"], result["more"], result["reason"]) == (
        ["John sees Mary"],
        False,
        None,
    )


@pytest.mark.parametrize(
    ("goal", "phrases"),
    [
        ("np(_, q(the, cat))", ["the cat", "the cats"]),
        ("np(pl, q(the, cat))", ["the cats"]),
        ("np(pl, X)", ["the cats"]),
        ("verb(sg)", ["runs"]),
    ],
)
def test_a_goal_gives_its_phrases(editor, goal, phrases):
    assert generate(editor, f"{FEATURES}% $0{goal}$0")["sentences"] == phrases


def test_a_goal_with_its_meaning_under_a_lambda(editor):
    assert generate(editor, BASIC + "% $0vp(X^see(mary, X))$0")["sentences"] == ["sees Mary"]


@pytest.mark.parametrize("context", ["$0advp(today)       --> [today].$0", "--> [to$0day]"])
def test_a_rule_gives_sentences_that_use_it(editor, context):
    sentences = generate(editor, marked(BASIC, context))["sentences"]
    assert sentences and all("today" in sentence for sentence in sentences)


@pytest.mark.parametrize(
    ("text", "cause"), [("slep(john)", "sleep"), ("see(mary,", "column"), ("", "column")]
)
def test_no_sentence_comes_with_the_reason(editor, text, cause):
    result = editor.command("lrgen.generate", editor.open(BASIC), text=text)
    assert result["sentences"] == []
    assert cause in result["reason"]


def test_a_grammar_with_no_start_gives_the_reason(editor):
    result = editor.command("lrgen.generate", editor.open("% Nothing yet.\n"), text="a")
    assert "no grammar rule" in result["reason"]


def test_many_paraphrases_are_capped(editor):
    file = editor.open("s(a) --> w, w, w, w, w, w.\nw --> [x].\nw --> [y].\n")
    result = editor.command("lrgen.generate", file, text="a")
    assert (len(result["sentences"]), result["more"]) == (20, True)


def test_a_sentence_is_parsed_and_paraphrased(editor):
    result = generate(editor, FEATURES + "% $0The cats run$0", "Parse and paraphrase")
    assert result["lfs"] == ["run(q(the, cat))"]
    assert result["sentences"] == ["the cat runs", "the cats run"]
    assert editor.client.messages == []


def test_a_sentence_that_does_not_parse_names_the_word(editor):
    assert (
        "dogs"
        in generate(editor, FEATURES + "% $0the dogs run$0", "Parse and paraphrase")["reason"]
    )


@with_clients("bare")
def test_a_bare_client_gets_a_command_and_a_message(editor):
    action = editor.actions(editor.open(BASIC + "% $0sleep(john)$0"))["Generate from selection"]
    assert isinstance(action, types.Command)
    editor.perform(action)
    assert editor.client.messages[-1].message == "sleep(john):\nJohn sleeps"


@pytest.mark.parametrize("arguments", [None, ["x"], [{"uri": 1}], [{"uri": "untitled:1"}]])
def test_bad_arguments_are_refused(editor, arguments):
    with pytest.raises(JsonRpcInvalidParams):
        editor.perform(types.Command("", "lrgen.generate", arguments=arguments))


def test_a_rule_without_sentences_names_its_error(editor):
    reason = generate(editor, "s(a) --> [a].\ns(b) $0--> missing.\n")["reason"]
    assert reason.startswith("this rule has an error: ")
    assert "missing//0" in reason


EXAMPLE = "%? sleep(john)\n%= John sleeps\n"


def save(editor, text):
    file = editor.open(text)
    editor.perform(editor.actions(file)["Save as inline example"])
    return file


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("% Try $0sleep(john)$0.\n", "% Try sleep(john).\n" + EXAMPLE),
        ("% $0sleep(john)$0", "% sleep(john)\n" + EXAMPLE),
        ("/* $0sleep(john)$0 */ a.\n", "/* sleep(john) */\n" + EXAMPLE + " a.\n"),
        ("%? $0sleep(john)\n", EXAMPLE),
    ],
)
def test_the_example_follows_the_selection(editor, before, after):
    file = save(editor, BASIC + before)
    assert file.text == BASIC + after
    assert editor.codes(file) == []


def test_a_rule_gets_an_example_that_uses_it(editor):
    file = save(editor, marked(BASIC, "$0--> [sleeps]"))
    assert file.text == BASIC.replace("[sleeps].\n", "[sleeps].\n" + EXAMPLE)


def test_line_ends_are_kept(editor):
    file = save(editor, (BASIC + "%? $0sleep(john)\n").replace("\n", "\r\n"))
    assert file.text == (BASIC + EXAMPLE).replace("\n", "\r\n")


@pytest.mark.parametrize("text", ["% $0sleep(john)\n" + EXAMPLE, "% $0hum(john)", "% $0np(john)"])
def test_with_nothing_to_save_the_user_is_told(editor, text):
    assert save(editor, BASIC + text).text == BASIC + text.replace("$0", "")
    assert editor.client.messages[-1].message.startswith("Nothing was saved: ")


def test_prose_is_saved_on_request_and_counts_as_the_sentence(editor):
    file = editor.open(BASIC + "%? $0mod(sleep(john), ynq)\n")
    where = file.selection
    editor.command("lrgen.saveExample", file, prose=True)
    assert file.text.endswith("ynq)\n%= John sleeps?\n")
    assert editor.codes(file) == []
    editor.command("lrgen.saveExample", file, range=where)
    assert editor.client.messages[-1].message.endswith("the example is complete")


@pytest.mark.parametrize(
    ("what", "expected"),
    [
        ("normal", "vt(X^Y) with np(X)"),
        ("inverted", "[sees]"),
        ("states", "•"),
        ("tables", "descend("),
    ],
)
def test_a_position_narrows_a_stage(editor, what, expected):
    file = editor.open(marked(BASIC, "$0--> vt(X^Y)"))
    whole = editor.command("lrgen.show", file, what=what)
    part = editor.command("lrgen.show", file, what=what, position=file.selection.start)
    assert expected in whole["text"] and expected in part["text"]
    assert part["text"].splitlines()[0] == whole["text"].splitlines()[0] == LEGENDS[what]
    assert len(part["text"]) < len(whole["text"]) / 2
    assert whole["title"].endswith("of grammar.dcg")
    assert part["title"].endswith("of the rule at grammar.dcg:9")


def test_the_report_is_a_page(editor):
    assert "</html>" in editor.command("lrgen.show", editor.open(BASIC), what="report")["text"]


def test_long_text_is_cut_short(editor):
    file = editor.open(BASIC + "".join(f"np(n{n}) --> [n{n}].\n" for n in range(6000)))
    assert "cut short" in editor.command("lrgen.show", file, what="inverted")["text"][-100:]


@with_clients("modest")
def test_the_server_opens_long_text_for_a_client_that_does_not(editor):
    result = editor.command("lrgen.show", editor.open(BASIC), what="states")
    [shown] = editor.until(lambda: editor.client.shown_documents)
    assert editor.text_of(shown.uri) == result["text"]


@with_clients("bare")
def test_a_bare_client_is_told_where_the_text_is(editor):
    editor.command("lrgen.show", editor.open(BASIC), what="states")
    assert editor.client.messages[-1].message.endswith("states.txt")


def test_a_rule_that_cannot_be_solved_leaves_the_other_sentences(editor):
    file = editor.open("s(a) --> [fine].\ns(a) --> { shell(X) }, [X].\n")
    result = editor.command("lrgen.generate", file, text="a")
    assert (result["sentences"], result["more"]) == (["fine"], True)
