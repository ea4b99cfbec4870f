import pytest

from lrgen.engine.builtins import BUILTINS
from lrgen.grammar.library import COMMON
from lrgen.ide import hover
from tests.ide.views import view_of


def described(tmp_path, marked, name="grammar.dcg"):
    view, cursor = view_of(tmp_path, marked, name)
    return hover(view, cursor.start, is_markdown=False)[0]


@pytest.mark.parametrize(
    ("body", "parts"),
    [
        ("{ $0member(X, [a]) }", ["is built in", "member(?, +)", BUILTINS["member", 2].summary]),
        ("{ $0atom_codes(X, _) }", ["atom_codes(+, ?)\n  atom_codes(?, +)"]),
        ("{ X $0is 1 }", ["is(?, +)"]),
        ("$0blank", ["blank//0 comes from a library", "one space"]),
        ("$0sequence(s, X)", ["  sequence(:Element, ?Items)\n\nEach item in turn."]),
        ("$0a_or_an(X)", ["a_or_an(Word) -->", "an hour"]),
        ("{ $0findall(Y, member(Y, [a]), X) }", ["findall(?, :, -)", "as Prolog would"]),
        ("{ $0write(X) }", ["prints nothing"]),
        ("{ $0shell(X) }", ["shell/1 is not supported: "]),
        ("$0member(X, [a])", ["member//2 is not defined"]),
    ],
)
def test_what_the_grammar_does_not_define(tmp_path, body, parts):
    text = described(tmp_path, f":- use_module(library(lrgen/english)).\ns(X) --> {body}.")
    assert [part for part in parts if part not in text] == []


def test_each_library_predicate_states_its_modes(tmp_path):
    for name, arity, is_nonterminal in COMMON.predicates:
        call = f"$0{name}({', '.join('_' * arity)})".removesuffix("()")
        if name.isidentifier():
            body = call if is_nonterminal else f"{{ {call} }}"
            text = described(tmp_path, f"s(a) --> {body}.")
            assert "-->" not in text and ":-" not in text and text.count("\n\n") == 2, text


@pytest.mark.parametrize(
    ("grammar", "said"),
    [
        ("$0s(a) --> [a].", "Direction: pure, since no rule depends on Prolog's order."),
        ("s(a) --> [a], $0!.\ns(b) --> [a].", "Direction: parse, since ! depends on"),
        ("s(X) --> $0n(X).\nn(a) --> [a], !.", "order (grammar.dcg:2). A sentence is right if"),
        ("$0s(a) --> !, [a].\ns(X) --> [X].", "Direction: generate, since ! tests the meaning"),
        ("% lrgen: $0direction pure\ns(a) --> [a], !.", "Direction: pure, since the hint says so"),
    ],
)
def test_the_direction_is_given_with_its_reason(tmp_path, grammar, said):
    assert said in described(tmp_path, grammar)
