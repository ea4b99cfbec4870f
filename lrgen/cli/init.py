"""`lrgen init`"""

import os
import shlex
from pathlib import Path

import click

from lrgen.cli import options
from lrgen.support.errors import FileError

_DEFAULT_NAME = "grammar.dcg"
_TO_TRY = {".dcg": "chase(all(dog), the(cat))", ".fcfg": "all x.(dog(x) -> see(kim,x))"}
_NEXT_STEPS = """\
Wrote {name}. Try these:

  lrgen generate {name} '{lf}'
  lrgen parse {name} 'Kim sees a dog'
  lrgen test {name}
  lrgen check {name}"""


@click.command()
@click.argument("path", metavar="[FILE]", type=options.FILE, default=_DEFAULT_NAME)
def command(path: Path) -> None:
    """Write a small grammar to start from.

    FILE is grammar.dcg unless you name another. A name that ends in .fcfg gets a grammar in NLTK's
    notation. An existing file is never overwritten.
    """
    suffix = ".fcfg" if path.suffix.lower() in (".fcfg", ".cfg") else ".dcg"
    starter = Path(__file__).with_name(f"starter{suffix}").read_bytes()
    try:
        if path.is_dir():
            path /= _DEFAULT_NAME
        elif not path.suffix:
            path = path.with_suffix(".dcg")
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(starter)
    except OSError as error:
        if isinstance(error, FileExistsError) and os.path.lexists(path):
            raise FileError(f"{path} already exists; name another file, or move it") from None
        raise FileError(f"{path}: cannot be written: {(error.strerror or '').lower()}") from None
    name = f"./{path}" if str(path).startswith("-") else str(path)
    print(_NEXT_STEPS.format(name=shlex.quote(name), lf=_TO_TRY[suffix]))
