"""Tables on demand, and compiling again after an edit. Neither may change a result."""

import gc
import random
import re
import weakref
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from lrgen.compiler.tables.storage import dump_tables
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import cancellable
from lrgen.support.errors import Cancelled, LrgenError
from tests.helpers import GRAMMARS, cases, sentences

ORDERS = """
    s(order(X, Y)) --> [give], np(Num, X), ( [now] ; [] ), be(Num), [for], code(Y).
    np(Num, cat) --> agree(Num, cat, cats).
    np(Num, dog) --> agree(Num, dog, dogs).
    np(Num, big(X)) --> [big], np(Num, X).
    agree(sg, Word, _) --> [Word].
    agree(pl, _, Word) --> [Word].
    be(sg) --> [is].
    be(pl) --> [are].
    code(C) --> [C], { known(C) }.
    code(none) --> [nothing].
    known(C) :- atom(C).
"""


def compiled(path, text, earlier=None):
    return Compilation(path, buffers={path.resolve(): text}, earlier=earlier)


def stored(compilation):
    try:
        return dump_tables(compilation.tables)
    except LrgenError as error:
        return str(error)


def test_a_sentence_builds_only_the_states_that_it_passes():
    compilation = Compilation(GRAMMARS / "agreement.dcg")
    assert sentences(compilation, "chase(q(near, many(cat)), pro(she))")
    assert len(compilation.generator.tables.states) < len(compilation.tables.states) / 2


def test_what_was_generated_first_leaves_no_trace_in_the_complete_tables():
    used, fresh = (Compilation(GRAMMARS / "agreement.dcg") for _ in range(2))
    for case in reversed(cases("agreement")):
        sentences(used, case["lf"])
    assert stored(used) == stored(fresh)


def test_threads_may_build_states_together_and_be_cancelled():
    compilation, stop = Compilation(GRAMMARS / "quantifiers.dcg"), Event()
    examples = cases("quantifiers")
    _ = compilation.generator
    stop.set()
    with cancellable(stop), pytest.raises(Cancelled):
        _ = compilation.tables
    with ThreadPoolExecutor(4) as pool:
        said = pool.map(lambda case: sorted(sentences(compilation, case["lf"])), examples * 4)
        assert list(said) == [sorted(case["sentences"]) for case in examples * 4]


@pytest.mark.parametrize(
    ("old", "new", "keeps_states"),
    [
        ("    s(", "% A comment.\n    s(", True),
        ("[big]", "[large]", True),
        ("cat, cats", "cat, kittens", True),
        ("[are]", "[were]", True),
        ("atom(C)", "integer(C)", False),
        ("be(pl)", "be(sg)", False),
        ("big(X)", "large(X)", False),
    ],
)
def test_an_edit_gives_the_tables_of_a_fresh_start(tmp_path, old, new, keeps_states):
    path, text = tmp_path / "orders.dcg", ORDERS.replace(old, new)
    earlier = compiled(path, ORDERS)
    before = stored(earlier)
    later = compiled(path, text, earlier)
    assert stored(later) == stored(compiled(path, text))
    assert (later.tables.states is earlier.tables.states) == keeps_states
    assert (later.memo is earlier.memo) == keeps_states
    assert stored(earlier) == before


@pytest.mark.parametrize("name", ["agreement", "commands", "data", "lexicon", "numerals"])
def test_so_does_any_run_of_edits_to_single_names(name):
    path = GRAMMARS / f"{name}.dcg"
    text, pick = path.read_text("utf-8"), random.Random(name)
    earlier = compiled(path, text)
    stored(earlier)
    for _ in range(8):
        names = list(re.finditer(r"\b\w+\b(?!\()", text))
        name = pick.choice(names)
        new = pick.choice(["novel", pick.choice(names)[0]])
        text = text[: name.start()] + new + text[name.end() :]
        earlier = compiled(path, text, earlier)
        assert stored(earlier) == stored(compiled(path, text)), text


def test_earlier_compilations_are_not_kept_alive(tmp_path):
    compilation, programs = None, []
    for number in range(6):
        text = ORDERS.replace("[big]", f"[big{number}]")
        compilation = compiled(tmp_path / "orders.dcg", text, compilation)
        stored(compilation)
        programs.append(weakref.ref(compilation.program))
    gc.collect()
    assert sum(program() is not None for program in programs) <= 2
