"""What a directive asks of the reader. Other directives are left alone, and none is run."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from lrgen.terms import CONS, NIL, Term, TermPath, functor

Declaration: TypeAlias = tuple[int, str, str]

_LOADERS = {
    ("use_module", 1),
    ("use_module", 2),
    ("ensure_loaded", 1),
    ("consult", 1),
    ("reconsult", 1),
    ("load_files", 1),
    ("load_files", 2),
    ("autoload", 1),
    ("autoload", 2),
    ("reexport", 1),
    ("reexport", 2),
    ("include", 1),
}
_DOUBLE_QUOTES = ("codes", "chars", "atom", "string")


class DeclareOperator(NamedTuple):
    declaration: Declaration
    path: TermPath
    is_exported: bool


class BeginModule(NamedTuple):
    pass


class SetDoubleQuotes(NamedTuple):
    value: str


class Load(NamedTuple):
    name: str
    path: TermPath
    is_library: bool
    how: str
    """The name of the directive."""


Request: TypeAlias = DeclareOperator | BeginModule | SetDoubleQuotes | Load


def requests(directive: Term) -> Iterator[Request]:
    """The requests of `:- Goals`, in order."""
    assert type(directive) is tuple
    for path, goal in _joined(",", directive[1], (1,)):
        if type(goal) is not tuple:
            continue
        name = functor(goal)
        if name == ("op", 3):
            yield from _operators(goal, path, is_exported=False)
        elif name in (("module", 2), ("module", 3)):
            yield BeginModule()
            for export_path, export in _joined(CONS, goal[2], (*path, 2)):
                yield from _operators(export, export_path, is_exported=True)
        elif name == ("set_prolog_flag", 2):
            if goal[1] == "double_quotes" and goal[2] in _DOUBLE_QUOTES:
                yield SetDoubleQuotes(goal[2])
        elif name == (CONS, 2):
            yield from _loads(goal, path, "consult")
        elif name in _LOADERS:
            yield from _loads(goal[1], (*path, 1), goal[0])


def _joined(joiner: str, term: Term, path: TermPath) -> Iterator[tuple[TermPath, Term]]:
    """The goals of a conjunction or the elements of a list. Any other term stands for itself."""
    while type(term) is tuple and functor(term) == (joiner, 2):
        yield (*path, 1), term[1]
        # Very long lists share one place, as exact paths would take quadratic time.
        path, term = (*path[:200], 2), term[2]
    if term != NIL:
        yield path, term


def _operators(goal: Term, path: TermPath, is_exported: bool) -> Iterator[DeclareOperator]:
    if type(goal) is not tuple or functor(goal) != ("op", 3):
        return
    _, priority, fixity, names = goal
    module, names = _qualified(names)
    for _, qualified_name in _joined(CONS, names, ()):
        own_module, name = _qualified(qualified_name)
        if type(priority) is int and type(fixity) is str and type(name) is str:
            is_global = (own_module or module) in ("user", "system")
            yield DeclareOperator((priority, fixity, name), path, is_exported or is_global)


def _qualified(term: Term) -> tuple[Term | None, Term]:
    return (term[1], term[2]) if type(term) is tuple and functor(term) == (":", 2) else (None, term)


def _loads(files: Term, path: TermPath, how: str) -> Iterator[Load]:
    for file_path, qualified_file in _joined(CONS, files, path):
        _, file = _qualified(qualified_file)
        is_library = functor(file) == ("library", 1)
        name = _file_name(file[1] if is_library and type(file) is tuple else file)
        if name is not None and name != "user":
            yield Load(name, file_path, is_library, how)


def _file_name(term: Term) -> str | None:
    """The text of `name` or `folder/name`. Other aliases than `library` cannot be followed."""
    segments = []
    while type(term) is tuple and functor(term) == ("/", 2):
        segments.append(term[2])
        term = term[1]
    names = [getattr(segment, "text", segment) for segment in [term, *reversed(segments)]]
    return "/".join(map(str, names)) if all(type(name) is str for name in names) else None


_EXPORTS = {
    "chr": [
        (1200, "xfx", "@"),
        (1190, "xfx", "pragma"),
        (1180, "xfx", "==> <=>"),
        (1150, "fx", "chr_constraint chr_type chr_declaration constraints handler rules ?"),
        (1130, "xfx", "--->"),
        (1100, "xfx", "\\"),
        (500, "yfx", "#"),
    ],
    "clpb": [(500, "yfx", "#"), (300, "fy", "~")],
    "clpfd": [
        (760, "yfx", "#<==>"),
        (750, "xfy", "#==>"),
        (750, "yfx", "#<=="),
        (740, "yfx", "#\\/"),
        (730, "yfx", "#\\"),
        (720, "yfx", "#/\\"),
        (710, "fy", "#\\"),
        (700, "xfx", "#> #< #>= #=< #= #\\= in ins in_set"),
        (450, "xfx", ".."),
        (150, "fx", "#"),
    ],
    "html_write": [(1150, "fx", "html_meta")],
    "persistency": [(1150, "fx", "persistent")],
    "record": [(1150, "fx", "record")],
    "xpath": [(400, "fx", "/ //"), (200, "fy", "@")],
}


def library_operators(library: str) -> list[Declaration]:
    """The operators that one of SWI-Prolog's libraries exports. Those are never opened."""
    exports = _EXPORTS.get(library.rpartition("/")[2], [])
    return [(priority, type, name) for priority, type, names in exports for name in names.split()]
