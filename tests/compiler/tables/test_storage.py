import hashlib
import json
import pickle
import random
from pathlib import Path

import pytest

from lrgen.compiler.tables.encoding import TermPool, terms_of
from lrgen.compiler.tables.storage import dump_tables, is_table_file, load_tables, parse_tables
from lrgen.generator.generator import Generator
from lrgen.support.errors import FileError
from lrgen.syntax import read_lf
from lrgen.terms import Float, String, Var, make_list, variant_key
from tests.helpers import CASES, bundled, cases, compilation

KEPT = Path(__file__).with_name("agreement-version-1.lrt")
VERSION_2 = KEPT.with_name("agreement-version-2.lrt")


def assert_generates(tables, name):
    generator = Generator(tables)
    for case in cases(name):
        said = generator.sentences(read_lf(case["lf"], tables.operators))
        assert sorted(said) == sorted(case["sentences"])


def signed(document):
    body = json.dumps(document["tables"], separators=(",", ":")).encode()
    return json.dumps({**document, "sha256": hashlib.sha256(body).hexdigest()}).encode()


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.iterdir()))
def test_loaded_tables_generate_and_dump_alike(name):
    data = dump_tables(bundled(name).tables)
    loaded = parse_tables(data, name)
    assert_generates(loaded, name)
    assert dump_tables(loaded) == data


@pytest.mark.parametrize("path", [KEPT, VERSION_2])
def test_tables_of_each_format_version_still_generate_and_pickle(path):
    assert_generates(load_tables(path), "agreement")
    assert_generates(pickle.loads(pickle.dumps(load_tables(path))), "agreement")


@pytest.mark.parametrize(
    ("part", "record"),
    [
        ("choices", '[["0"],[],[],null]'),
        ("choices", "[[],[],[],99999]"),
        ("choices", "[["),
        ("choices", "[[],[],[],-1]"),
        ("states", '[[],"0",0,0,0,[]]'),
        ("states", "[[99999],0,0,0,0,[]]"),
        ("states", 7),
    ],
)
def test_a_bad_record_under_a_good_checksum_is_refused_when_it_is_reached(part, record):
    document = json.loads(VERSION_2.read_bytes())
    document["tables"][part] = [record] * len(document["tables"][part])
    with pytest.raises(FileError, match="not well formed"):
        assert_generates(parse_tables(signed(document), "t"), "agreement")


def test_every_sort_of_term_survives_at_any_depth():
    shared = Var("X")
    constants = ["1", 1, Float(1), String("1"), Float("-0.0"), Float("inf"), -(10**5000), "\udc80"]
    term = ("f", shared, (shared, Var("X")), (), make_list(constants * 2000))
    pool = TermPool()
    number = pool.add(term)
    assert variant_key(terms_of(json.loads(json.dumps(pool.elements)))[number]) == variant_key(term)


def test_a_grammar_with_no_start_has_tables_too(tmp_path):
    assert parse_tables(dump_tables(compilation(tmp_path, "").tables), "t").start is None


@pytest.mark.parametrize("path", [KEPT, VERSION_2])
def test_reformatting_is_no_edit(path):
    pretty = json.dumps(json.loads(path.read_bytes()), indent=2).replace("\n", "\r\n")
    assert_generates(parse_tables(pretty.encode("utf-8-sig"), "t"), "agreement")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: b"", "cut short"),
        (lambda data: data[: len(data) // 2], "cut short"),
        (lambda data: data.replace(b'"Kim"', b'"Tim"'), "edited"),
        (lambda data: data.replace(b'"version":1', b'"version":3'), "version 3, which is newer"),
        (lambda data: data.replace(b'"version":1', b'"version":"1"'), "edited"),
        (lambda data: b"s --> [a].", "not a table file"),
        (lambda data: b"\xff\xfe\xfd", "not a table file"),
        (lambda data: b"[" * 100_000, "not a table file"),
        (lambda data: b"[]", "not a table file"),
    ],
)
def test_a_bad_file_gets_a_clear_error(change, message):
    with pytest.raises(FileError, match=rf"^t\.lrt: .*{message}"):
        parse_tables(change(KEPT.read_bytes()), "t.lrt")


def places(value):
    children = value.items() if isinstance(value, dict) else enumerate(value)
    for key, child in children:
        yield value, key
        if isinstance(child, list | dict):
            yield from places(child)


def test_a_number_is_never_replaced_by_text_even_under_a_good_checksum():
    document = json.loads(KEPT.read_bytes())
    tables = {**document["tables"], "terms": []}
    numbers = [(parent, key) for parent, key in places(tables) if type(parent[key]) is int]
    for parent, key in random.Random(0).sample(numbers, 200):
        old, parent[key] = parent[key], "0"
        with pytest.raises(FileError, match="not well formed"):
            parse_tables(signed(document), "t")
        parent[key] = old


def test_a_decision_that_leads_back_to_itself_is_refused():
    document = json.loads(KEPT.read_bytes())
    document["tables"]["choices"][0][3] = ~0
    with pytest.raises(FileError, match="not well formed"):
        parse_tables(signed(document), "t")


def test_tables_are_known_by_name_or_by_content(tmp_path):
    (tmp_path / "tables").write_bytes(KEPT.read_bytes())
    (tmp_path / "grammar").write_text('% "lrgen tables"')
    names = "tables", "absent.lrt", "grammar", "absent"
    assert [is_table_file(tmp_path / name) for name in names] == [True, True, False, False]
