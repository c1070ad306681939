"""The examples' goals, on varsmt with their theory and on z3 with its laws as axioms."""

from __future__ import annotations

import runpy
import subprocess
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from pysmt.shortcuts import Not, to_smtlib

from . import tools
from .bench import Bench
from .page import duration, table
from .tools import ROOT

ANSWERS = ["unsat", "sat", "unknown", "timeout"]
# A goal's name, its script without the check, and the theory that it leaves abstract.
Goal = tuple[str, str, Path]


def _why3_goals(folder: Path) -> Iterator[Goal]:
    folder.mkdir(exist_ok=True)
    why3 = ["why3", "--extra-config", "scripts/why3/varsmt.conf", "prove", "--prover", "varsmt"]
    subprocess.run([*why3, "-o", str(folder), "examples/why3/channel.mlw"], cwd=ROOT, check=True)
    for path in sorted(folder.glob("*.smt2")):
        name = path.stem.rpartition("-")[2].removesuffix("qtvc")
        script = path.read_text().partition("(check-sat)")[0]
        yield f"Why3: `{name}`", script, ROOT / "examples/why3/bag.smt2"


def _pysmt_goals() -> Iterator[Goal]:
    example = runpy.run_path(str(ROOT / "examples/pysmt/permissions.py"))
    symbols = example["get_env"]().formula_manager.get_all_symbols()
    preamble = f"(set-logic ALL)(declare-sort {example['Permissions']} 0)" + "".join(
        f"(declare-fun {symbol} {symbol.symbol_type().as_smtlib()})" for symbol in symbols
    )
    for name, claim in example["CLAIMS"].items():
        script = f"{preamble}(assert {to_smtlib(Not(claim))})"
        yield f"pySMT: {name}", script, ROOT / "examples/pysmt/set.smt2"


def _ask(command: list[str], script: str, timeout: float) -> list[float]:
    """The answer's place in ANSWERS, and the seconds taken."""
    start = time.perf_counter()
    try:
        output = subprocess.check_output(command, input=script, text=True, timeout=timeout)
    except subprocess.TimeoutExpired:
        output = "timeout"
    return [ANSWERS.index(output.strip()), time.perf_counter() - start]


def axioms(bench: Bench) -> list[str]:
    varsmt, z3, timeout = tools.varsmt(), tools.z3(), bench.options.timeout
    rows: list[list[str]] = []
    for name, script, theory in [*_why3_goals(bench.folder / "why3"), *_pysmt_goals()]:
        laws = theory.with_stem(f"{theory.stem}-axioms").read_text()
        row = [name]
        for tool, options, extra in (varsmt, ["--theory", str(theory)], ""), (z3, ["-in"], laws):
            ask = partial(_ask, [*tool.command, *options], f"{script}{extra}(check-sat)", timeout)
            index, seconds = bench.measure(tool, f"goal-{len(rows)}", ask)
            answer = ANSWERS[int(index)]
            timed_out = f"no answer in {timeout:g} s"
            row.append(timed_out if answer == "timeout" else f"`{answer}`, {duration(seconds)}")
        rows.append(row)
    return [table(["goal", f"{varsmt.label}, theory", f"{z3.label}, axioms"], rows)]
