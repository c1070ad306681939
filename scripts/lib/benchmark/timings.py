"""The sections that time one command. Each checks the output, so that no failure is timed."""

from __future__ import annotations

import re
import subprocess
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

from . import maude as translation
from . import tools
from .bench import Bench
from .page import duration, table
from .tools import CASES, Tool

REPEATS = 21
PAPER_THEORY = ["nat", "nat-order", "natset", "natset-preds"]
VARIANT_THEORIES = ["abelian-group", "diffie-hellman", "xor-crypto"]
LISTS = "(set-logic ALL)\n(declare-datatypes ((Lst 0)) (((nil) (cons (hd Int) (tl Lst)))))\n"


def _time(
    bench: Bench, command: Sequence[str], script: Path, is_right: Callable[[str], bool]
) -> float:
    output = bench.folder / "output"
    with script.open() as source, output.open("w") as sink:
        start = time.perf_counter()
        subprocess.run(command, stdin=source, stdout=sink, check=False)
        seconds = time.perf_counter() - start
    if not is_right(output.read_text()):
        raise SystemExit(f"error: {' '.join(command)} fails on {script}; see {output}")
    return seconds


def _varsmt_median(bench: Bench, script: Path, is_right: Callable[[str], bool]) -> float:
    command = [*tools.varsmt().command, "-T:60"]

    def take() -> list[float]:
        return [_time(bench, command, script, is_right) for _ in range(REPEATS)]

    return median(bench.measure(tools.varsmt(), script.stem, take))


def maude(bench: Bench) -> list[str]:
    peer, problem = tools.maude(), "sorter-0004" if bench.options.sample == 1 else "sorter-0003"
    ours = _varsmt_median(bench, CASES / f"scale/{problem}.smt2", "unsat\n".__eq__)
    script = CASES / f"scale-maude/{problem}.maude"
    [theirs] = bench.measure(
        peer, problem, lambda: [_time(bench, peer.command, script, lambda out: "No unif" in out)]
    )
    row = [problem, duration(ours), duration(theirs), f"{theirs / ours:.0f}"]
    return [table(["problem", tools.varsmt().label, peer.label, "times as fast"], [row])]


def _time_listing(bench: Bench, tool: Tool, name: str, text: str, count: int) -> str:
    script = bench.folder / f"{tool.name}-{name}.txt"
    script.write_text(text)
    command = [*tool.command, *(["-no-prelude"] if tool == tools.maude() else [])]

    def is_right(output: str) -> bool:
        entries = re.findall(r"^(?:  \(|)(?:variant|unifier) [(#\d]", output.lower(), re.MULTILINE)
        return len(entries) == count and "error" not in output

    def take() -> list[float]:
        return [_time(bench, command, script, is_right) for _ in range(5)]

    return duration(median(bench.measure(tool, name, take)))


def variants(bench: Bench) -> list[str]:
    """Both tools must give the count that the case states. Only varsmt checks the theory."""
    ours, peer, rows = tools.varsmt(), tools.maude(), []
    for name in VARIANT_THEORIES:
        module = translation.module((tools.ROOT / f"theories/library/{name}.smt2").read_text())
        lines = (CASES / f"variants/{name}.smt2").read_text().splitlines(keepends=True)
        declarations = "".join(line for line in lines if "; count " not in line)
        queries = [("", "0"), *(line.split(" ; count ") for line in lines if "; count " in line)]
        for number, (query, count) in list(enumerate(queries))[:: bench.options.sample]:
            command = translation.command(query, declarations) if query else ""
            times = [
                _time_listing(bench, tool, f"{name}-{number}", text, int(count))
                for tool, text in [(ours, declarations + query), (peer, module + command)]
            ]
            label = [f"`{query}`", int(count)] if query else [f"**{name}**, the theory alone", ""]
            rows.append([*label, *times])
    return [table(["command", "results", ours.label, peer.label], rows)]


def _round(number: int) -> str:
    """Even rounds are satisfiable, and odd ones close a cycle."""
    last = "(= (tl y) x)" if number % 2 else "(distinct (hd y) (hd x))"
    return (
        "(push 1)(declare-const x Lst)(declare-const y Lst)"
        f"(assert (= x (cons {number} y)))(assert ((_ is cons) y))(assert {last})"
        "(check-sat)(pop 1)\n"
    )


def time_and_memory(
    bench: Bench, tool: Tool, text: str, is_right: Callable[[str], bool]
) -> list[float]:
    """Seconds, and peak memory in MiB."""
    script, peak = bench.folder / "script.smt2", bench.folder / "peak"
    script.write_text(text)
    # A child's peak starts at its parent's, so the parent must be small: GNU time.
    command = ["time", "--format=%M", f"--output={peak}", *tool.command, "-in", "-T:600"]
    seconds = _time(bench, command, script, is_right)
    script.unlink()
    return [seconds, int(peak.read_text()) / 1024]


def _time_rounds(bench: Bench, tool: Tool, rounds: int) -> list[float]:
    script = LISTS + "".join(map(_round, range(rounds)))
    answers = [("sat", "unsat")[number % 2] for number in range(rounds)]
    return time_and_memory(bench, tool, script, lambda output: output.split() == answers)


def rounds(bench: Bench) -> list[str]:
    counts = [count // bench.options.sample for count in (50_000, 500_000)]
    rows = []
    for tool in tools.varsmt(), tools.z3():
        (few_seconds, few_mib), (many_seconds, many_mib) = (
            bench.measure(tool, str(count), partial(_time_rounds, bench, tool, count))
            for count in counts
        )
        few, many = f"{few_mib:.1f} MiB", f"{many_mib:.1f} MiB"
        growth = f"{many_mib / few_mib:.2f}"
        rows.append([tool.label, duration(few_seconds), few, duration(many_seconds), many, growth])
    headings = [title for count in counts for title in (f"{count:,} rounds", "peak memory")]
    return [table(["solver", *headings, "growth in memory"], rows)]


def theory(bench: Bench) -> list[str]:
    includes = "".join(f'(include "{name}")\n' for name in PAPER_THEORY)
    empty, paper = bench.folder / "empty.smt2", bench.folder / "paper.smt2"
    empty.write_text("(check-sat)\n")
    paper.write_text(f"{includes}(check-theory)\n(check-sat)\n")

    def is_right(output: str) -> bool:
        return "(error" not in output and output.splitlines()[-1:] == ["sat"]

    rows = [
        [name, duration(_varsmt_median(bench, script, is_right))]
        for name, script in [("the paper's theory, checked", paper), ("an empty script", empty)]
    ]
    return [table(["script", tools.varsmt().label], rows)]
