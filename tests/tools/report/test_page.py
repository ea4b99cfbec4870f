import pytest

from lrgen.support import limits
from lrgen.tools.report import html_report
from lrgen.tools.report.page import Caps
from tests.helpers import DIAGNOSTICS, GRAMMARS, bundled, compilation
from tests.tools.report.pages import HOSTILE, Page

SMALL = [path for path in sorted(GRAMMARS.glob("*.dcg")) if "geoquery" not in path.name]


@pytest.mark.parametrize("path", SMALL, ids=lambda path: path.stem)
def test_every_link_leads_to_one_place_on_the_page(path):
    page = Page(html_report(bundled(path.stem)))
    assert page.named("state")
    assert not page.dead_links()
    assert len(page.ids) == len(set(page.ids))


@pytest.mark.parametrize("path", sorted(DIAGNOSTICS.glob("*.dcg")), ids=lambda path: path.stem)
def test_a_faulty_grammar_has_a_page(tmp_path, path):
    page = Page(html_report(compilation(tmp_path, path.read_text("utf-8"))))
    assert not page.dead_links()
    for diagnostic in page.named("diagnostic"):
        lines = page.targets(diagnostic, "line")
        assert lines
        assert all(diagnostic in page.targets(name, "diagnostic") for name in lines)


@pytest.mark.parametrize(
    ("one", "other"),
    [("rule", "line"), ("rule", "state"), ("state", "rule"), ("state", "diagnostic")],
)
def test_links_go_both_ways(one, other):
    page = Page(html_report(bundled("basic", lookahead=0)))
    pairs = [(name, target) for name in page.named(one) for target in page.targets(name, other)]
    assert pairs
    assert all(origin in page.targets(target, one) for origin, target in pairs)


def test_a_chain_links_to_each_of_its_source_rules():
    page = Page(html_report(bundled("basic")))
    assert "s(sleep(X)) --> np(X), [sleeps]." in page.text["rule-4"]
    assert page.targets("rule-4", "line") == {"line-1-5", "line-1-8", "line-1-15"}
    assert "vi(X^sleep(X))    --> [sleeps]." in page.text["line-1-15"]


def test_inverted_rules_are_counted_as_the_paper_counts_them():
    html = html_report(bundled("basic"))
    assert "<dt>Inverted rules</dt><dd>15</dd>" in html
    assert "inverted rules are listed" not in html


def test_each_member_of_a_lexical_class_links_to_its_rule():
    page = Page(html_report(bundled("basic")))
    assert [page.targets(f"line-1-{line}", "rule") for line in (12, 13, 14)] == [{"rule-13"}] * 3


def test_a_conflict_links_to_its_own_states_alone(tmp_path):
    grammar = """
        s(pair(A, B)) --> greeting(A), farewell(B).
        greeting(hi) --> [hello].
        greeting(hi) --> [good, day].
        farewell(bye) --> [goodbye].
        farewell(bye) --> [so, long].
    """
    page = Page(html_report(compilation(tmp_path, grammar)))
    [first], [second] = (page.targets(name, "state") for name in page.named("diagnostic"))
    assert "greeting(hi)" in page.text[first]
    assert "farewell(bye)" in page.text[second]


def test_grammar_text_stays_text(tmp_path):
    page = Page(html_report(compilation(tmp_path, HOSTILE)))
    assert not page.tags & {"script", "img"}
    assert not page.attributes & {"src", "onerror"}
    for section in ("diagnostics", "source", "rules", "graph", "states"):
        assert "<script>" in page.text[section]
    assert "'{{ 7 * 7 }}', '&lt;'" in page.text["source"]


def test_what_passes_a_cap_is_named_with_the_command_that_shows_it():
    compiled = bundled("agreement", lookahead=1)
    caps = Caps(diagnostics=1, lines=10, rules=9, states=8, drawn_states=5, in_a_list=2)
    page = Page(html_report(compiled, caps))
    counts = [len(page.named(kind)) for kind in ("diagnostic", "line", "rule", "state", "box")]
    assert counts == [1, 10, 9, 8, 5]
    assert not page.dead_links()
    assert f"8 of {len(compiled.tables.states)} states" in page.text["states"]
    assert f"lrgen show states {compiled.path}" in page.text["states"].replace("'", "")
    assert "--lookahead 1" in page.text["states"]
    assert "lrgen show inverted" in page.text["rules"]
    assert "--format dot" in page.text["graph"]


def test_a_large_lexicon_gives_way_to_the_rules_after_it(tmp_path):
    names = "".join(f"np(n{number}) --> [w{number}].\n" for number in range(10_000))
    grammar = f"s(f(X)) --> np(X), v.\n{names}v --> [sleeps].\n"
    html = html_report(compilation(tmp_path, grammar))
    page = Page(html)
    assert len(html) < 50_000
    assert "lines 22 to 10,001" in page.text["source"]
    assert "v --> [sleeps]." in page.text["line-1-10002"]
    assert "9,999 more" in page.text["rules"]
    assert not page.dead_links()


def test_an_empty_file_has_a_page_that_says_why_there_are_no_tables(tmp_path):
    page = Page(html_report(compilation(tmp_path, "")))
    assert "no grammar rule" in page.text["diagnostics"]
    assert "states" not in page.ids
    assert not page.dead_links()


def test_a_grammar_that_passes_a_limit_has_a_page_that_says_so(monkeypatch):
    monkeypatch.setattr(limits, "STATES", 5)
    page = Page(html_report(bundled("basic")))
    assert "limit of 5 states" in page.text["diagnostics"]
    assert not page.dead_links()
