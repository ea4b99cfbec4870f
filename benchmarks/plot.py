"""Time against modifiers as an SVG image, with a logarithmic scale for time."""

from collections.abc import Iterator, Mapping
from html import escape
from math import ceil, floor, log10

from benchmarks.harness import duration

Series = Mapping[str, Mapping[int, float]]

_WIDTH, _HEIGHT = 760, 420
_LEFT, _RIGHT, _TOP, _BOTTOM = 76, 580, 52, 364
_LABEL_HEIGHT = 16
# These stay apart for readers who are colour-blind.
_COLOURS = ("#0072b2", "#d55e00", "#b07800", "#b0568c", "#00855f")


def plot(series: Series) -> str:
    """Seconds by name and number of modifiers. The first series is drawn bold."""
    drawn = {name: times for name, times in series.items() if times}
    elements = "\n".join(_Plot(drawn).elements())
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
        f'viewBox="0 0 {_WIDTH} {_HEIGHT}" font-family="sans-serif" font-size="13" fill="#333">\n'
        f"{elements}\n</svg>\n"
    )


class _Plot:
    def __init__(self, series: Series) -> None:
        self._series = series
        self._counts = sorted({count for times in series.values() for count in times})
        powers = [log10(seconds) for times in series.values() for seconds in times.values()]
        self._powers = range(floor(min(powers)), ceil(max(powers)) + 1)

    def elements(self) -> Iterator[str]:
        title = "Time to generate all paraphrases of a logical form"
        yield f"<title>{title}</title>"
        yield '<rect width="100%" height="100%" rx="8" fill="#fff"/>'
        yield _text(_LEFT, 28, title, 'font-size="15" font-weight="bold"')
        yield from self._axes()
        yield from self._lines()

    def _axes(self) -> Iterator[str]:
        for power in self._powers:
            y = self._y(10**power)
            yield f'<path d="M{_LEFT} {y:.1f}H{_RIGHT}" stroke="#e2e2e2"/>'
            yield _text(_LEFT - 10, y + 4, duration(10**power), 'text-anchor="end"')
        for count in self._counts:
            yield _text(self._x(count), _BOTTOM + 20, str(count), 'text-anchor="middle"')
        yield _text((_LEFT + _RIGHT) / 2, _BOTTOM + 42, "Modifiers", 'text-anchor="middle"')

    def _lines(self) -> Iterator[str]:
        ends = []
        for number, (name, times) in enumerate(self._series.items()):
            colour = _COLOURS[number % len(_COLOURS)]
            points = [(self._x(count), self._y(times[count])) for count in sorted(times)]
            path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
            stroke = f'stroke="{colour}" stroke-width="{3.5 if number == 0 else 1.8}"'
            yield f'<polyline points="{path}" fill="none" {stroke}/>'
            for x, y in points:
                yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.2" fill="{colour}"/>'
            ends.append((points[-1][1], points[-1][0], name, colour))
        lowest = 0.0
        for y, x, name, colour in sorted(ends):
            lowest = max(y + 4, lowest + _LABEL_HEIGHT)
            yield _text(x + 10, lowest, name, f'fill="{colour}" font-weight="bold"')

    def _x(self, count: int) -> float:
        first, last = self._counts[0], self._counts[-1]
        return _LEFT + (_RIGHT - _LEFT) * (count - first) / (last - first)

    def _y(self, seconds: float) -> float:
        first, last = self._powers[0], self._powers[-1]
        return _BOTTOM - (_BOTTOM - _TOP) * (log10(seconds) - first) / (last - first)


def _text(x: float, y: float, text: str, attributes: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(text)}</text>'
