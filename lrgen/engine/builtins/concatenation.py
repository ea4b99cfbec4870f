"""Joining texts, and finding their parts."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import product

from lrgen.engine.builtins.model import (
    Solutions,
    Table,
    Trait,
    could_be_integers,
    elements,
    wait_for_lists,
)
from lrgen.engine.builtins.spelling import (
    Spelling,
    any_text,
    as_atom,
    as_atomic,
    as_string,
    atomic_text,
    few,
    spelt,
)
from lrgen.engine.builtins.splitting import cuts
from lrgen.terms import Compound, String, Term, is_ground, make_list, split_list

table = Table()


def _concatenate(backwards: Spelling, forwards: Spelling, *terms: Term) -> Solutions:
    """The last term's text is that of all the others together."""
    if any(type(term) is tuple for term in terms):
        return ()
    *parts, whole = terms
    texts = [atomic_text(part) for part in parts]
    if None not in texts:
        joined = "".join(filter(None, texts))
        return [(*parts, value) for value in spelt(whole, joined, forwards)]
    text = atomic_text(whole)
    if text is None:
        return None
    last_unknown = max(number for number, known in enumerate(texts) if known is None)
    last_end = len(text) - sum(len(known or "") for known in texts[last_unknown:])

    def ends(number: int, start: int) -> Iterable[int]:
        known = texts[number]
        if known is not None:
            return (start + len(known),) if text.startswith(known, start) else ()
        return range(max(start, last_end) if number == last_unknown else start, last_end + 1)

    def solutions() -> Iterator[Compound]:
        for pieces in cuts(len(parts), len(text), ends):
            yield from product(
                *(
                    spelt(part, text[start:end], backwards)
                    for part, (start, end) in zip(parts, pieces, strict=True)
                ),
                [whole],
            )

    return few(list(solutions())) if texts.count(None) == 1 else solutions()


table.relation("atom_concat", "++? ??+", "Two atoms and their concatenation.", "_ _ atom")(
    partial(_concatenate, as_atomic, as_atom)
)
table.relation("string_concat", "++? ??+", "Two strings and their concatenation.")(
    partial(_concatenate, as_string, as_string)
)


@table.relation("text_concat", "++? ??+", "Two texts and their concatenation.")
def _text_concat(*terms: Term) -> Solutions:
    spelling = as_string if any(type(term) is String for term in terms) else as_atom
    return _concatenate(spelling, spelling, *terms)


@table.relation(
    "atomic_list_concat concat_atom",
    "+?",
    "Constants and the atom that joins them.",
    traits=Trait.ONE_WAY,
)
def _join(parts: Term, whole: Term) -> Solutions:
    return _rearranged(_join_with(parts, "", whole), 0, 2)


@table.relation(
    "atomic_list_concat concat_atom",
    "++? ?++",
    "Constants, a separator, and the atom that joins them.",
    traits=Trait.ONE_WAY,
)
def _join_with(parts: Term, separator: Term, whole: Term) -> Solutions:
    if type(separator) is tuple or type(whole) is tuple:
        return ()
    between, text = atomic_text(separator), atomic_text(whole)
    if between is None:
        return None
    items = elements(parts)
    if items is None:
        if not between or text is None:
            return wait_for_lists(parts)
        return _split(text.split(between), parts, separator, whole)
    separated = [term for item in items for term in (separator, item)][1:]
    solutions = _concatenate(as_atomic, as_atom, *separated, whole)
    if solutions is None:
        return None
    found = ((make_list(terms[:-1:2]), separator, terms[-1]) for terms in solutions)
    return found if isinstance(solutions, Iterator) else list(found)


def _split(pieces: list[str], parts: Term, separator: Term, whole: Term) -> Solutions:
    known = split_list(parts)[0]
    options: list[Sequence[Term]] = [
        spelt(known[at], piece, as_atomic) if at < len(known) else as_atomic(piece)
        for at, piece in enumerate(pieces)
    ]
    found = ((make_list(items), separator, whole) for items in product(*options))
    return found if any(len(option) > 1 for option in options) else list(found)


def _rearranged(solutions: Solutions, *positions: int) -> Solutions:
    if solutions is None:
        return None
    found = (tuple(solution[at] for at in positions) for solution in solutions)
    return found if isinstance(solutions, Iterator) else list(found)


def _sub_text(
    spelling: Spelling, whole: Term, before: Term, length: Term, after: Term, part: Term
) -> Solutions:
    if type(whole) is tuple or type(part) is tuple or not could_be_integers(before, length, after):
        return ()
    text, wanted = atomic_text(whole), atomic_text(part)
    if text is None:
        return None
    size = len(text)
    width = length if wanted is None else len(wanted)
    if type(before) is int:
        starts: Iterable[int] = (before,)
    elif type(width) is int and type(after) is int:
        starts = (size - after - width,)
    else:
        starts = range(size + 1)

    def ends(start: int) -> Iterable[int]:
        if type(width) is int:
            return (start + width,)
        return (size - after,) if type(after) is int else range(start, size + 1)

    found = (
        (whole, start, end - start, size - end, value)
        for start in starts
        for end in ends(start)
        if 0 <= start <= end <= size
        for value in spelt(part, text[start:end], spelling)
    )
    return list(found) if sum(type(bound) is int for bound in (before, width, after)) > 1 else found


table.relation(
    "sub_atom", "+????", "An atom, the lengths before, of and after a part, and that part."
)(partial(_sub_text, as_atom))
table.relation(
    "sub_string", "+????", "A string, the lengths before, of and after a part, and that part."
)(partial(_sub_text, as_string))


@table.relation("split_string", "+++?", "A string, separators, padding, and the fields.")
def _split_string(whole: Term, separators: Term, padding: Term, _fields: Term) -> Solutions:
    if not is_ground((whole, separators, padding)):
        return None
    text, stops, pad = any_text(whole), any_text(separators), any_text(padding)
    if text is None or stops is None or pad is None:
        return ()
    text = text.strip(pad)
    fields: list[Term] = []
    start = 0
    while start <= len(text):
        while start < len(text) and text[start] in pad:
            start += 1
        end = next((at for at in range(start, len(text)) if text[at] in stops), len(text))
        fields.append(String(text[start:end].rstrip(pad)))
        start = end + 1
    return ((whole, separators, padding, make_list(fields)),)
