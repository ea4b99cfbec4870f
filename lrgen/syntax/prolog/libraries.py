"""The operators that SWI-Prolog's common libraries export. Libraries are never opened."""

from lrgen.syntax.prolog.directives import Declaration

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
    exports = _EXPORTS.get(library.rpartition("/")[2], [])
    return [(priority, type, name) for priority, type, names in exports for name in names.split()]
