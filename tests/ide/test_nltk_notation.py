import pytest

from lrgen import ide
from tests.ide.views import view_of

TREES = """\
% start S
# Who does what.
S -> NP[NUM=?n] VP[NUM=?n]
S/NP -> NP[NUM=?n] VP[NUM=?n]/NP
VP[NUM=?n]/?x -> V[NUM=?n, +TR] NP/?x
VP[NUM=?n] -> V[NUM=?n, -TR]
NP/NP ->
NP[NUM=sg] -> 'Kim' | 'NP' | Name
NP[NUM=pl] -> 'dogs'
Name -> 'Lee'
V[NUM=sg, -TR] -> 'sleeps'
V[NUM=sg, +TR] -> 'sees'
#? (S (NP Kim) (VP (V sleeps)))
"""


def at(tmp_path, context, text=TREES, name="grammar.fcfg"):
    assert context.replace("$0", "") in text
    return view_of(tmp_path, text.replace(context.replace("$0", ""), context, 1), name)


def edited(view, edits):
    text = view.source.text
    for span, new in sorted(edits, key=lambda edit: -edit[0].start):
        text = text[: span.start] + new + text[span.end :]
    return text


@pytest.mark.parametrize("context", ["-> $0NP[", "S/$0NP", "$0NP[NUM=sg]", "(S ($0NP"])
def test_a_category_is_renamed_after_slashes_and_in_trees_but_not_as_a_word(tmp_path, context):
    view, cursor = at(tmp_path, context)
    renamed = edited(view, ide.rename(view, cursor.start, "D-P", {}))
    assert renamed == TREES.replace("NP", "D-P").replace("'D-P'", "'NP'")


def test_without_features_a_slash_is_part_of_a_name(tmp_path):
    text = "%start NP\nNP -> NP/N N | N\nNP/N -> 'the'\nN -> 'dog'\n"
    view, cursor = at(tmp_path, "| $0N", text, "grammar.cfg")
    renamed = edited(view, ide.rename(view, cursor.start, "M", {}))
    assert renamed == "%start NP\nNP -> NP/N M | M\nNP/N -> 'the'\nM -> 'dog'\n"


def test_the_start_category_and_a_variable_are_renamed(tmp_path):
    view, cursor = at(tmp_path, "start $0S")
    assert edited(view, ide.rename(view, cursor.start, "Top", {})) == TREES.replace("S", "Top")
    view, cursor = at(tmp_path, "NUM=?$0n")
    renamed = edited(view, ide.rename(view, cursor.start, "num", {}))
    assert renamed == TREES.replace("?n", "?num", 2)


@pytest.mark.parametrize(("name", "reason"), [("Name", "Name is already defined"), ("a b", "not")])
def test_a_rename_that_would_change_the_grammar_is_refused(tmp_path, name, reason):
    view, cursor = at(tmp_path, "-> $0NP[")
    with pytest.raises(ide.CannotRename, match=reason):
        ide.rename(view, cursor.start, name, {})


@pytest.mark.parametrize(
    ("context", "lines"),
    [("| $0Name", [10]), ("(V $0sleeps", [11]), ("-> $0V[", [11, 12])],
)
def test_definitions(tmp_path, context, lines):
    view, cursor = at(tmp_path, context)
    assert [span.line for span in ide.definitions(view, cursor.start)] == lines


def test_hover_names_the_category_and_its_features(tmp_path):
    view, cursor = at(tmp_path, "-> $0V[")
    assert ide.hover(view, cursor.start, False)[0] == (
        "V · 2 rules · as in “sleeps”\n\nFeatures: NUM, TR"
    )
    view, cursor = at(tmp_path, "start $0S")
    assert ide.hover(view, cursor.start, False)[0].endswith("\n\nWho does what.")


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("S -> N", ["NP", "Name"]),
        ("S -> V[", ["NUM", "TR"]),
        ("S -> V[NUM=sg, +", ["NUM", "TR"]),
        ("S -> V[NUM=", ["sg", "pl"]),
        ("S -> 'N", []),
        ("# lrgen: m", ["meaning"]),
    ],
)
def test_completion(tmp_path, typed, names):
    view, cursor = view_of(tmp_path, f"{TREES}{typed}$0", "grammar.fcfg")
    assert [item.name for item in ide.complete(view, cursor.start).items] == names


@pytest.mark.parametrize(
    ("comment", "sentences"),
    [
        ("# Try (S (NP K$0im) (VP (V sleeps))) here.", ["Kim sleeps"]),
        ("$0# (S (NP Kim) (VP (V sleeps)))$0", ["Kim sleeps"]),
        ("# $0NP[NUM=pl]$0", ["dogs"]),
    ],
)
def test_generating(tmp_path, comment, sentences):
    view, span = view_of(tmp_path, TREES + comment, "grammar.fcfg")
    assert ide.generate(view, span).sentences == sentences


def test_a_production_gives_sentences_for_each_alternative(tmp_path):
    view, cursor = at(tmp_path, "$0-> 'Kim'")
    assert ide.generate(view, cursor).sentences == ["Kim sleeps", "NP sleeps", "Lee sleeps"]


def test_an_example_is_saved_in_the_files_own_comments(tmp_path):
    view, cursor = at(tmp_path, "#? $0(S")
    assert edited(view, [ide.save_example(view, cursor)]) == TREES + "#= Kim sleeps\n"


LAMBDAS = r"""
S[SEM=<?np(?vp)>] -> NP[SEM=?np] VP[SEM=?vp]
VP[SEM=<?v(?np)>] -> V[SEM=?v] NP[SEM=?np]
NP[SEM=<\P.P(kim)>] -> 'Kim'
NP[SEM=<\P.P(lee)>] -> 'Lee'
NP[SEM=<\P.all x.(dog(x) -> P(x))>] -> 'every' 'dog'
V[SEM=<\X x.X(\y.see(x,y))>] -> 'sees'
V[SEM=<\X x.X(\y.pat(x,y))>] -> 'pats'
"""


@pytest.mark.parametrize(
    "comment",
    [
        "#? all x.(dog(x) -> s$0ee(x,kim))",
        "# $0all z1.(dog(z1) -> see(z1,kim))$0",
        "# NLTK gave all x.(d$0og(x) -> see(x,kim)), I think.",
    ],
)
def test_a_meaning_as_nltk_prints_it_gives_its_sentence(tmp_path, comment):
    view, span = view_of(tmp_path, LAMBDAS + comment, "grammar.fcfg")
    assert ide.generate(view, span).sentences == ["every dog sees Kim"]


def test_a_category_with_a_meaning_gives_its_phrase(tmp_path):
    view, _ = at(tmp_path, "$0S", LAMBDAS)
    assert ide.generate(view, r"VP[SEM=<\x.pat(x,lee)>]").sentences == ["pats Lee"]


@pytest.mark.parametrize("word", ["Kim", "Lee", "sees", "pats"])
def test_hover_shows_the_inverted_rules_with_their_applications_done(tmp_path, word):
    view, cursor = at(tmp_path, f"$0-> '{word}'", LAMBDAS)
    list(view.analysis.run())
    text = ide.hover(view, cursor.start, False)[0]
    assert "inverted rules:\n\n  S[SEM=<" in text
    assert "-->" not in text
