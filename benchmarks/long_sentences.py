"""How the time to parse grows with the length of an unambiguous, right-recursive sentence."""

import lrgen
from benchmarks.harness import BenchmarkError, Findings, Setting, at_most, durations, timed

_GRAMMAR = """
list([Item])        --> item(Item).
list([Item | Rest]) --> item(Item), [and], list(Rest).
item(salt)   --> [salt].
item(pepper) --> [pepper].
"""


def measure(setting: Setting) -> Findings:
    grammar = lrgen.load(setting.file("list.dcg", _GRAMMAR))

    def seconds_a_word(words: int) -> float:
        items = ["salt", "pepper"] * (words // 4)
        sentence = " and ".join(items)
        runs = [timed(lambda: list(grammar.parse(sentence))) for _ in range(setting.sizes.rounds)]
        if runs[0].results != [grammar.read(items)]:
            raise BenchmarkError(f"a list of {words:,} words was misread")
        return min(run.seconds for run in runs) / words

    words = setting.sizes.entries
    short, long = seconds_a_word(words // 10), seconds_a_word(words)
    what = f"Parsing a word of a sentence of {words:,} words, against one of {words // 10:,}"
    return Findings([at_most(what, long / short, 2, durations(long, short))])
