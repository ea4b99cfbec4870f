"""From records to prose with grammars/restaurants.dcg, beside a Jinja2 template and pyrealb."""

import csv
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib import import_module
from itertools import count, cycle, islice, product
from typing import Any

from jinja2 import Environment

import lrgen
from benchmarks.harness import (
    CHECKOUT,
    CONSTANT_MEMORY,
    ROOT,
    BenchmarkError,
    Findings,
    Row,
    Setting,
    Usage,
    at_least,
    at_most,
    duration,
    durations,
    megabytes,
    timed,
)

GRAMMAR = ROOT / "grammars/restaurants.dcg"
Record = dict[str, str]

_VALUES = {
    "name": ("The Heron",),
    "eatType": ("", "pub", "inn"),
    "food": ("", "Thai", "Fast food"),
    "priceRange": ("", "cheap", "moderate", "less than £15"),
    "customer rating": ("", "average", "4 out of 5"),
    "area": ("", "riverside", "old town"),
    "familyFriendly": ("", "yes", "no"),
    "near": ("", "Café Lumière"),
}
_PRICES = {
    "cheap": ("low", "cheap"),
    "moderate": ("moderate", "moderately priced"),
    "high": ("high", "expensive"),
}
_LEVELS = ("low", "average", "high")
_PYREALB_SHARE = 20
"""pyrealb is timed on a twentieth of each batch."""

_TEMPLATE = """\
{{ name }} is
{%- if familyFriendly == "yes" %} a family-friendly {{ eatType or "place to eat" }}
{%- elif eatType %} {{ "an" if eatType[0] in "aeiou" else "a" }} {{ eatType }}
{%- else %} a place to eat{% endif %}
{%- if area == "riverside" %} by the river{% elif area %} in the {{ area }}{% endif %}
{%- if near %}{% if area %},{% endif %} near {{ near }}{% endif %}.
{%- if food or priceRange or rating %} It
  {%- if food %} serves {{ "fast" if food == "Fast food" else food }} food
    {%- if priceRange in prices %} at {{ prices[priceRange][0] }} prices
    {%- elif priceRange %} for {{ priceRange }}{% endif %}
  {%- elif priceRange in prices %} is {{ prices[priceRange][1] }}
  {%- elif priceRange %} charges {{ priceRange }}{% endif %}
  {%- if rating %}{% if food or priceRange %} and{% endif %}
    {%- if rating in levels %} has {{ "an" if rating == "average" else "a" }} {{ rating }}
      {{- " customer rating" }}
    {%- else %} is rated {{ rating }}{% endif %}
  {%- endif %}.
{%- endif %}
{%- if familyFriendly == "no" %} It is not family-friendly.{% endif %}"""


def measure(setting: Setting) -> Findings:
    grammar = lrgen.load(GRAMMAR)
    records = _given(setting) if setting.records else made_up_records()[::7]
    origin = setting.records.name if setting.records else "made-up data"
    say = partial(grammar.generate, prose=True)
    rows = [*_round_trip(grammar, records, origin), *_speeds(say, records, setting)]
    return Findings([*rows, _memory(records, setting)])


def made_up_records() -> list[Record]:
    return [dict(zip(_VALUES, values, strict=True)) for values in product(*_VALUES.values())]


def by_template() -> Callable[[Record], str]:
    template = Environment().from_string(_TEMPLATE, {"prices": _PRICES, "levels": _LEVELS})
    return lambda record: template.render(record, rating=record["customer rating"])


def _given(setting: Setting) -> list[Record]:
    assert setting.records is not None
    with setting.records.open(encoding="utf-8-sig", newline="") as file:
        return [dict.fromkeys(_VALUES, "") | row for row in csv.DictReader(file)]


def _round_trip(grammar: lrgen.Grammar, records: Sequence[Record], origin: str) -> list[Row]:
    found = first = 0
    for record in records:
        lf = grammar.read(record)
        readings = grammar.parse(grammar.generate(lf, prose=True))
        is_first = next(readings) == lf
        first += is_first
        found += is_first or lf in readings
    total = len(records)
    what = f"Records of {origin} that are said, and found among the readings of their prose"
    return [
        Row(what, f"{found:,} of {total:,}", "all", found == total),
        Row("... as the first reading", f"{first:,} of {total:,}", "95%", 20 * first >= 19 * total),
    ]


def _unseen(records: Sequence[Record]) -> Iterator[Record]:
    """The records over and over, with names that never repeat."""
    for number, record in zip(count(), cycle(records)):
        yield record | {key: f"{record[key]} {number}" for key in ("name", "near") if record[key]}


def _speeds(say: Callable[[Record], str], records: Sequence[Record], setting: Setting) -> list[Row]:
    sayers = {"lrgen": say, "Jinja2": by_template(), "pyrealb": _Pyrealb().say}
    fresh, sizes = _unseen(records), setting.sizes
    best = dict.fromkeys(sayers, float("inf"))
    for size in (max(sizes.batch, len(records)), *[sizes.batch] * sizes.rounds):
        batch = list(islice(fresh, size))
        ours: list[str] = []
        for name, sayer in sayers.items():
            step = _PYREALB_SHARE if name == "pyrealb" else 1
            run = timed(partial(_say_all, sayer, batch[::step]))
            ours = ours or run.results
            for wanted, text in zip(ours[::step], run.results, strict=True):
                if text != wanted:
                    raise BenchmarkError(f"{name} says {text!r} where lrgen says {wanted!r}")
            best[name] = min(best[name], run.per_result)
    own_time, template, realiser = best.values()
    what = "From `dict` to prose, with unseen names"
    return [
        at_most(
            f"{what}: time against Jinja2", own_time / template, 2, durations(own_time, template)
        ),
        at_least(
            "... speed against pyrealb", realiser / own_time, 20, durations(own_time, realiser)
        ),
    ]


def _say_all(say: Callable[[Record], str], records: Sequence[Record]) -> list[str]:
    return list(map(say, records))


def _memory(records: Sequence[Record], setting: Setting) -> Row:
    rows = setting.sizes.lines
    short, long = (_stream(records, size, setting) for size in (rows // 10, rows))
    what = f"Peak memory of `generate --records`, {rows:,} rows against {rows // 10:,}"
    figures = (
        f"{megabytes(long.peak_bytes)} against {megabytes(short.peak_bytes)}; "
        f"{rows:,} rows in {duration(long.seconds)}"
    )
    return at_most(what, long.peak_bytes / short.peak_bytes, CONSTANT_MEMORY, figures)


def _stream(records: Sequence[Record], size: int, setting: Setting) -> Usage:
    table, texts = setting.folder / "records.csv", setting.folder / "texts.txt"
    with table.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(_VALUES))
        writer.writeheader()
        writer.writerows(islice(_unseen(records), size))
    usage = CHECKOUT.lrgen(["generate", GRAMMAR, "--records", table, "--prose"], texts)
    with texts.open("rb") as file:
        if (said := sum(1 for line in file if line.strip())) != size:
            raise BenchmarkError(f"{size:,} rows gave {said:,} texts")
    return usage


class _Pyrealb:
    """The same text, from constituents that pyrealb inflects, joins and punctuates."""

    def __init__(self) -> None:
        try:
            self._p: Any = import_module("pyrealb")
        except ImportError:
            raise BenchmarkError("this needs pyrealb: pip install '.[bench]'") from None
        self._p.loadEn()

    def say(self, record: Record) -> str:
        p = self._p
        sentences = [p.S(p.Q(record["name"]), p.VP(p.V("be"), self._place(record)))]
        if details := [*self._offer(record), *self._rating(record["customer rating"])]:
            sentences.append(p.S(self._it(), p.CP(p.C("and"), *details)))
        if record["familyFriendly"] == "no":
            welcome = p.S(self._it(), p.VP(p.V("be"), p.Q("family-friendly")))
            sentences.append(welcome.typ({"neg": True}))
        return "".join(sentence.realize() for sentence in sentences).strip()

    def _it(self) -> Any:
        return self._p.Pro("I").pe(3).g("n")

    def _place(self, record: Record) -> Any:
        p, area, near = self._p, record["area"], record["near"]
        parts = [p.D("a"), *[p.Q("family-friendly")] * (record["familyFriendly"] == "yes")]
        parts.append(p.Q(record["eatType"] or "place to eat"))
        if area:
            word, noun = ("by", p.N("river")) if area == "riverside" else ("in", p.Q(area))
            where = p.PP(p.P(word), p.NP(p.D("the"), noun))
            parts.append(where.a(",") if near else where)
        if near:
            parts.append(p.PP(p.P("near"), p.Q(near)))
        return p.NP(*parts)

    def _offer(self, record: Record) -> Iterator[Any]:
        p, food, price = self._p, record["food"], record["priceRange"]
        if food:
            parts = [p.V("serve"), p.NP(p.Q("fast" if food == "Fast food" else food), p.N("food"))]
            if price in _PRICES:
                parts.append(p.PP(p.P("at"), p.NP(p.A(_PRICES[price][0]), p.N("price").n("p"))))
            elif price:
                parts.append(p.PP(p.P("for"), p.Q(price)))
            yield p.VP(*parts)
        elif price in _PRICES:
            yield p.VP(p.V("be"), p.Q(_PRICES[price][1]))
        elif price:
            yield p.VP(p.V("charge"), p.Q(price))

    def _rating(self, rating: str) -> Iterator[Any]:
        p = self._p
        if rating in _LEVELS:
            yield p.VP(p.V("have"), p.NP(p.D("a"), p.A(rating), p.N("customer"), p.N("rating")))
        elif rating:
            yield p.VP(p.V("be"), p.V("rate").t("pp"), p.Q(rating))
