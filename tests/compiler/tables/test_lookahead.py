import pytest

from lrgen.generator.generator import Generator
from lrgen.pipeline import GrammarTooLarge
from lrgen.support import limits
from tests.helpers import GRAMMARS, bundled, cases, compilation, lf_of


def sayable(compiled, name):
    return [lf_of(compiled, case["lf"]) for case in cases(name) if case["sentences"]]


def discarded(tables, lfs):
    generator = Generator(tables)
    return sum(generator.forest(lf).work().discarded for lf in lfs)


@pytest.mark.parametrize("name", ["basic", "data", "lexicon"])
def test_lookahead_removes_the_search(name):
    compiled = bundled(name)
    lfs = sayable(compiled, name)
    assert discarded(compiled.compiler.compile(0), lfs) > 0
    assert discarded(compiled.compiler.compile(2), lfs) == 0


def test_each_symbol_of_lookahead_helps_compounds_but_none_is_enough():
    compiled = bundled("compounds")
    deep = "blue"
    for _ in range(6):
        deep = ("mod", deep, "sky")
    lfs = [*sayable(compiled, "compounds"), ("q", "the", ("mod", "car", deep))]
    left = [discarded(compiled.compiler.compile(lookahead), lfs) for lookahead in range(4)]
    assert left[0] > left[1] > left[2] > left[3] > 0


@pytest.mark.parametrize("name", ["basic", "compounds", "data", "lexicon", "numerals", "subcat"])
def test_training_leaves_nothing_spurious_on_the_examples(name):
    compiled = bundled(name)
    lfs = sayable(compiled, name)
    assert discarded(compiled.compiler.compile(0, examples=lfs), lfs) == 0


def test_training_reaches_a_deciding_symbol_at_any_depth():
    deep = "blue"
    for _ in range(60):
        deep = ("mod", deep, "sky")
    lf = ("q", "the", ("mod", "car", deep))
    assert discarded(bundled("compounds").compiler.compile(0, examples=[lf]), [lf]) == 0


def test_one_example_generalises():
    tables = bundled("basic").compiler.compile(0, examples=[("mod", ("sleep", "john"), "ynq")])
    assert discarded(tables, [("mod", ("see", "mary", "paris"), "ynq")]) == 0


def test_an_example_without_a_sentence_is_skipped_by_line(tmp_path):
    examples = tmp_path / "train.lf"
    examples.write_text("sleep(john)\n\nsleep(today)\nsee(\n")
    found = bundled("basic", examples=examples).training_set
    assert found.examples == [("sleep", "john")]
    assert [skipped.line for skipped in found.skipped] == [3, 4]


def test_a_type_test_keeps_a_rule_out_of_other_symbols_states(tmp_path):
    text = "s(N) --> [N], { integer(N) }.\ns(f(X)) --> [f], s(X).\ns(a) --> [a]."
    assert compilation(tmp_path, text, lookahead=0).tables.conflicts == []


def test_a_quick_test_rules_out_a_class_though_a_slow_one_comes_first(tmp_path):
    text = """
        s(f(X)) --> [X], { known(X) }.
        s(f(X)) --> [X], { \\+ slow(X, 2000), \\+ known(X) }.
        slow(X, N) :- N > 0, M is N - 1, slow(X, M).
        known(a).
        known(b).
    """
    assert discarded(compilation(tmp_path, text).tables, [("f", "a")]) == 0


def test_inflected_forms_are_one_item(tmp_path):
    text = """
        s(q(D, N)) --> det(Num, D), n(Num, N).
        det(sg, near) --> [this].
        det(pl, near) --> [these].
        n(sg, cat) --> [cat].
    """
    assert compilation(tmp_path, text, lookahead=0).tables.conflicts == []


@pytest.mark.parametrize(
    ("name", "entries"),
    [
        ("basic", "np(n#) --> ['N#'].\nvt(X^Y^t#(X, Y)) --> [t#].\n"),
        ("agreement", "noun(sg, n#) --> [n#].\nnoun(pl, many(n#)) --> [n#s].\n"),
        ("agreement", "iv(Form, X^v#(X)) --> verb(Form, v#, v#s, v#ed).\n"),
        ("lexicon", "nomen('N#', f, n#).\ntransitiv(t#t, akk, t#en).\n"),
    ],
)
def test_a_larger_lexicon_adds_no_states(name, entries, tmp_path):
    text = (GRAMMARS / f"{name}.dcg").read_text("utf-8")
    larger = text + "".join(entries.replace("#", str(number)) for number in range(200))
    assert len(compilation(tmp_path, larger).tables.states) == len(bundled(name).tables.states)


@pytest.mark.parametrize(("limit", "word"), [("STATES", "states"), ("INVERTED_RULES", "chains")])
def test_a_grammar_past_a_limit_is_refused_with_its_rules(limit, word, monkeypatch):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(GrammarTooLarge, match=rf"limit of 10 {word}, .*agreement.dcg:\d+"):
        _ = bundled("agreement").tables


@pytest.mark.parametrize(
    "entry", ["np(n#) --> [the, w#, v#].", "np(city(n#)) --> [w#].", "vi(X^v#(X, slow)) --> [w#]."]
)
def test_a_new_kind_of_entry_adds_states_only_once(tmp_path, entry):
    def states(count):
        entries = "\n".join(entry.replace("#", str(number)) for number in range(count))
        text = (GRAMMARS / "basic.dcg").read_text("utf-8") + entries
        return len(compilation(tmp_path, text).tables.states)

    assert states(0) < states(2) == states(200)


def test_a_rule_for_any_term_outlasts_the_rules_of_its_functor(tmp_path):
    text = "s(f(X, Y)) --> n(X), n(Y).\ns(_) --> [other].\nn(a) --> [a]."
    generator = compilation(tmp_path, text).generator
    assert [generator.first(("f", "b", "a")) for _ in range(3)] == ["other"] * 3
