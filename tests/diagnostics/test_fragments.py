import pytest

from lrgen.diagnostics.checking import check_fragment, is_fragment
from lrgen.pipeline import Compilation
from tests.diagnostics.marking import compiled


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("noun(sg, cat) --> [cat].\nverb(hum) --> [hums].", True),
        ("noun(cat).", True),
        ("% lrgen: start verb(LF)\nnoun(cat) --> [cat].\nverb(hum) --> [hums].", False),
        ("s(X) --> noun(X).\nnoun(cat) --> [cat].", False),
        ("s(rain) --> [it, rains].", False),
        ("", False),
    ],
)
def test_a_lexicon_is_a_fragment(tmp_path, text, expected):
    assert is_fragment(compiled(tmp_path, text)) is expected


def test_a_file_that_another_loads_is_a_fragment_unless_it_loads_that_one(tmp_path):
    (tmp_path / "main.dcg").write_text(":- include(part).\ns(X) --> np(X).")
    (tmp_path / "part.pl").write_text("np(X) --> noun(X).")
    main, part = (Compilation(tmp_path / name) for name in ("main.dcg", "part.pl"))
    assert is_fragment(part, [main.program])
    assert not is_fragment(part)
    assert not is_fragment(main, [part.program])

    (tmp_path / "part.pl").write_text(":- ensure_loaded(main).\nnp(X) --> noun(X).")
    main, part = (Compilation(tmp_path / name) for name in ("main.dcg", "part.pl"))
    assert not is_fragment(main, [part.program])


def test_a_fragment_is_checked_for_syntax_and_singletons_only(tmp_path):
    text = "np(sg, X) --> elsewhere(X, Num), !.\nword(a.\nword(b, Any).\nmain :- run(Unused)."
    found = check_fragment(compiled(tmp_path, text))
    assert [(diagnostic.code, diagnostic.span.text) for diagnostic in found] == [
        ("singleton-variable", "Num"),
        ("syntax-error", "("),
        ("singleton-variable", "Any"),
    ]
