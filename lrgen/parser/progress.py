"""Finds how far a failed parse got.

A variable terminal takes anything, so progress is measured in text that the grammar's own words
matched.
"""

from collections import Counter

from lrgen.parser.chart import Chart, Constituent, Item, Link, Prediction
from lrgen.parser.scanner import Match

_PASSES = 3
"""Items come after those that first led to them. Further passes add the ways found later."""


def best_positions(chart: Chart) -> list[int]:
    """Where the readings that matched most stop, in order. They differ in what they guessed."""
    inside: Counter[Item | Constituent] = Counter()
    before: Counter[Prediction] = Counter()
    items = chart.items.values()
    completed = {
        item: constituent
        for prediction in {each.prediction for each in items}
        for constituent in prediction.found
        for item in constituent.items
    }

    def matched(link: Link) -> int:
        left, child = link
        if isinstance(child, Match):
            return inside[left] + (child.end - left.end) * child.is_known
        return inside[left] + inside[child]

    def total(item: Item) -> int:
        return before[item.prediction] + inside[item]

    for _ in range(_PASSES):
        entered = {chart.top}
        for item in items:
            if item.prediction not in entered:
                entered.add(item.prediction)
                before[item.prediction] = max(map(total, item.prediction.waiting))
            inside[item] = max(map(matched, item.links), default=0)
            if constituent := completed.get(item):
                inside[constituent] = max(inside[constituent], inside[item])
    stops = [each for each in items if each.state.symbols or each.prediction is chart.top]
    most = max(map(total, stops), default=0)
    return sorted({each.end for each in stops if total(each) == most}) or [0]
