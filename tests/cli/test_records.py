import json
import pickle

import pytest

import lrgen as api
from lrgen.support import limits
from tests.cli.running import json_lines, lrgen, write

GRAMMAR = """
    :- use_module(library(record)).
    :- record shop(name, town=none, rooms:integer=none).
    s(shop(Name, Town, Rooms)) --> [Name], town(Town), rooms(Rooms), { atom(Name) }.
    town(none) --> [].
    town(leeds) --> ( [in] ; [at] ; [of] ), ['Leeds'].
    town(york) --> [in, 'York'].
    rooms(none) --> [].
    rooms(N) --> [has, N], { integer(N) }.
"""
CLEAN = 'name,town,rooms\n"Café, ""Q""",leeds,007\n007,,\n'
SAID = 'Café, "Q" in Leeds has 7\n007\n'
OBJECTS = [{"rooms": 7, "name": 'Café, "Q"', "town": "leeds"}, {"name": "007", "town": None}]


@pytest.fixture
def grammar(tmp_path):
    return write(tmp_path / "g.dcg", GRAMMAR)


def generate(grammar, data, *flags):
    data = data.encode() if isinstance(data, str) else data
    return lrgen("generate", grammar, "--records", "-", *flags, stdin=data)


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace("\n", "\r").encode("utf-16"),
        CLEAN.encode("cp1252"),
        'Name\nShops, 2024\n\n NAME ; Town ;Rooms;\n;;;\n "Café, ""Q""" ; leeds ;7;\n\n007',
        '\tname\ttown\trooms\n0\tCafé, "Q"\tleeds\t7\n\tname\ttown\trooms\n1\t007\t\t\n',
        json.dumps(OBJECTS),
        json.dumps(OBJECTS, indent=2, ensure_ascii=False).encode("utf-16"),
        "\n\n".join(map(json.dumps, OBJECTS)),
        "\n".join(json.dumps(record, indent=2) for record in OBJECTS),
    ],
    ids=range(10),
)
def test_every_way_of_saving_gives_the_same_text(grammar, data):
    result = generate(grammar, data)
    assert (result.stdout, result.stderr, result.exit_code) == (SAID, "", 0)


def test_an_array_on_one_very_long_line(grammar, monkeypatch):
    monkeypatch.setattr(limits, "LINE_CHARACTERS", 1000)
    names = [f'é€"}}{number}' + "€" * 20 for number in range(3000)]
    result = generate(grammar, json.dumps([{"name": name} for name in names], ensure_ascii=False))
    assert result.stdout.splitlines() == names


def test_each_fault_has_its_row_and_the_others_go_on(grammar):
    rows = 'name,town,rooms\na,yrok,\n,york,\nb,,x\nc,hull,\nd,,1,2\n"e,,\nf,,\n"g\nh",,\n'
    result = generate(grammar, rows)
    assert (result.stdout, result.exit_code) == ("\n" * 6 + "f\ng\\nh\n", 1)
    assert result.stderr.replace("<stdin>:", "").splitlines() == [
        "2: no sentence: column `town`: the grammar cannot say `yrok`; did you mean `york`?",
        "3: column `name`: it has no value, and the record gives it no default",
        "4: column `rooms`: `x` is not a number",
        "5: no sentence: column `town`: the grammar cannot say `hull` here; "
        "it can say `leeds`, `york`",
        "6: column 4 has no heading, but holds `2`; is a quote missing?",
        "7: a quotation mark opens a cell here, and none closes it",
    ]


def test_faults_in_an_array(grammar, monkeypatch):
    monkeypatch.setattr(limits, "ROW_CHARACTERS", 50)
    data = f'[{{"name": a}}, 3,\n{{"name": "{"x" * 60}"}}, {{"name": "b"}}, {{"name": 1}}, {{"na'
    result = generate(grammar, data)
    assert result.stdout == "\n\n\nb\n\n\n"
    parts = (
        "1: record 1: column 10: this is not valid JSON",
        "1: record 2: `3` is not a JSON object",
        "2: record 3: the row passes the size limit",
        "2: record 5: no sentence: field `name`: the grammar cannot say `1` as it is typed",
        "2: record 6: the JSON is cut short",
    )
    for part, line in zip(parts, result.stderr.splitlines(), strict=True):
        assert part in line


def test_no_row_is_said_without_a_value_under_a_misspelt_heading(grammar):
    result = generate(grammar, "name,twon\na,york\nb,\n")
    assert (result.stdout, result.exit_code) == ("\nb\n", 1)
    assert result.stderr.count("column `twon`: the record `shop` has no such field; did you") == 2


def test_a_foreign_column_is_reported_once_unless_it_is_ignored(grammar):
    result = generate(grammar, "id,name\n1,a\n2,b\n")
    assert (result.stdout, result.stderr.count("`id`"), result.exit_code) == ("a\nb\n", 1, 1)
    assert generate(grammar, "id,name\n1,a\n", "--ignore", "ID").exit_code == 0
    assert generate(grammar, '{"id": 1, "name": "a"}', "--ignore", "id").stdout == "a\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a,b\n1,2\n", "nor a header with any of `name`"),
        ("name,name\n", "two columns are headed"),
        (b"PK\3\4\0\0", "save it as CSV"),
        ('// data\n{"name": "a"}\n', "this line is not JSON"),
    ],
)
def test_a_file_that_cannot_be_used(grammar, data, message):
    result = generate(grammar, data)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_dotted_heading_fills_an_inner_record(tmp_path):
    text = """
        :- use_module(library(record)).
        :- record shop(name, at:place=none), place(name, floor:integer=0).
        s(shop(Name, none)) --> [Name].
        s(shop(Name, place(Town, Floor))) --> [Name, Town, Floor].
    """
    result = generate(write(tmp_path / "g.dcg", text), "name,at.name,at.floor\na,b,02\nc,,\n")
    assert result.stdout == "a b 2\nc\n"


def test_tables_pickles_and_workers_keep_the_records(grammar):
    lrgen("compile", grammar)
    assert generate(grammar.with_suffix(".lrt"), CLEAN, "--jobs", 2).stdout == SAID
    copy = pickle.loads(pickle.dumps(api.load(grammar.with_suffix(".lrt"))))
    assert copy.generate({"name": "a", "town": "york"}) == "a in York"
    assert pickle.loads(pickle.dumps(copy.read({"name": "a"}))).as_dict() == {"name": "a"}


def test_parse_gives_records_beside_logical_forms(grammar):
    [line] = json_lines(lrgen("parse", grammar, "a in York has 2", "--format", "json").stdout)
    assert line["lfs"][0] == "shop(a, york, 2)"
    assert line["records"][0] == {"name": "a", "town": "york", "rooms": 2}
    assert len(line["records"]) == len(line["lfs"])


def test_a_seed_picks_the_same_paraphrase_for_the_same_record(grammar):
    rows = "name,town\n" + "".join(f"n{number},leeds\n" for number in range(90))
    said = generate(grammar, rows, "--seed", 1).stdout.splitlines()
    words = [text.split()[1] for text in said]
    assert all(words.count(word) >= 15 for word in ("in", "at", "of"))
    assert said != generate(grammar, rows, "--seed", 2).stdout.splitlines()
    loaded = api.load(grammar, lookahead=0)
    assert said == [loaded.generate(f"shop(n{n}, leeds, none)", seed=1) for n in range(90)]


def test_a_seed_draws_from_astronomically_many(tmp_path):
    grammar = api.load(write(tmp_path / "g.dcg", "s(z) --> [].\ns(s(X)) --> ([a] ; [b]), s(X)."))
    words = grammar.generate("s(" * 2000 + "z" + ")" * 2000, seed=0).split()
    assert len(words) == 2000
    assert 900 < words.count("a") < 1100


def test_pinned_examples_catch_a_change_of_order(grammar, tmp_path):
    examples = write(tmp_path / "e.jsonl", generate(grammar, CLEAN, "--format", "examples").stdout)
    assert lrgen("test", grammar, examples).exit_code == 0
    write(grammar, GRAMMAR.replace("[in] ; [at]", "[at] ; [in]"))
    result = lrgen("test", grammar, examples)
    assert result.exit_code == 1
    assert "With `in` for `at` here, both examples hold" in result.stdout


@pytest.mark.parametrize("command", [("test",), ("generate", "--input"), ("tune", "--examples")])
def test_records_given_as_examples_get_one_message_that_names_the_flag(grammar, tmp_path, command):
    result = lrgen(command[0], grammar, *command[1:], write(tmp_path / "shops.csv", CLEAN))
    assert result.exit_code
    assert result.output.count("give it to `lrgen generate --records`") == 1


def test_explain_blames_the_field_that_generate_does(tmp_path):
    text = """:- use_module(library(record)).
:- record item(stock:integer=0, price:number=none).
s(item(0, none)) --> [gone].
s(item(N, P)) --> { N > 0, number(P) }, [N, at, P].
"""
    grammar, row = write(tmp_path / "g.dcg", text), '{"stock": 4}'
    blame = "field `price`: the grammar needs a value here"
    assert blame in lrgen("generate", grammar, row).stderr
    assert blame in lrgen("explain", grammar, row).stdout
