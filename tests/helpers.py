"""What many tests share."""

import json
from pathlib import Path
from textwrap import dedent

from lrgen.pipeline import Compilation, Options

ROOT = Path(__file__).resolve().parent.parent
GRAMMARS = ROOT / "grammars"
CASES = ROOT / "tests/conformance/cases"
DIAGNOSTICS = ROOT / "tests/conformance/diagnostics"

TYPED = """\
term(T) --> e(T, _, []).
e(v(N), Type, Env) --> [N], { member(N:Type, Env) }.
e(zero, nat, _) --> [zero].
e(null(E), bool, Env) --> [null], e(E, nat, Env).
e(if(C, A, B), Type, Env) --> [if], e(C, bool, Env), e(A, Type, Env), e(B, Type, Env).
e(fn(N, Body), to(nat, To), Env) --> [fun, N], e(Body, To, [N:nat | Env]).
e(ap(F, A), To, Env) --> [apply], e(F, to(From, To), Env), e(A, From, Env).
"""
"""A grammar with a feature that grows without end: the variables in scope."""


def compilation(tmp_path, text, *, suffix=".dcg", is_coarse=False, **options):
    path = tmp_path / f"grammar{suffix}"
    path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return Compilation(path, Options(**options), is_coarse=is_coarse)


def bundled(name, **options):
    return Compilation(GRAMMARS / f"{name}.dcg", Options(**options))


def cases(name):
    return [json.loads(line) for line in (CASES / f"{name}.jsonl").read_text("utf-8").splitlines()]


def lf_of(compiled, text):
    return compiled.program.notation.read_lf(text)


def sentences(compiled, text):
    return list(compiled.generator.sentences(lf_of(compiled, text)))
