"""Reads a report as a browser would."""

from collections import defaultdict
from html.parser import HTMLParser

HOSTILE = r"""
    % lrgen: start s(LF)
    % </td></table><script>document.title = 'ran'</script>
    s('<img src=x onerror=alert(1)>'(X)) --> '</text><script>'(X).
    '</text><script>'('"><b x="') --> ['<script>document.title = "ran"</script>'].
    '</text><script>'('"><b x="') --> ['</style><script>', '{{ 7 * 7 }}', '&lt;'].
    '</text><script>'('\\N&amp;"\\') --> [backslash].
"""

_VOID = {"meta"}


class Page(HTMLParser):
    """`links` and `text` hold what lies within each element with an id; None is the whole page."""

    def __init__(self, html):
        super().__init__()
        self.ids = []
        self.tags = set()
        self.attributes = set()
        self.links = defaultdict(set)
        self.text = defaultdict(str)
        self._open = [None]
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.tags.add(tag)
        self.attributes.update(attributes)
        if "id" in attributes:
            self.ids.append(attributes["id"])
        if "href" in attributes:
            for name in self._open:
                self.links[name].add(attributes["href"])
        if tag not in _VOID:
            self._open.append(attributes.get("id"))

    def handle_endtag(self, tag):
        self._open.pop()

    def handle_data(self, data):
        for name in set(self._open):
            self.text[name] += data

    def named(self, kind):
        return [name for name in self.ids if name.startswith(f"{kind}-")]

    def targets(self, origin, kind):
        return {name[1:] for name in self.links[origin] if name.startswith(f"#{kind}-")}

    def dead_links(self):
        return self.links[None] - {f"#{name}" for name in self.ids}
