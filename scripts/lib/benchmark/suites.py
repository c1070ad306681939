"""The sections that run folders of scripts. Each gives the paragraphs of its part of the page."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, median

from . import families, tools
from .bench import Bench, Run
from .page import duration, table
from .tools import CASES, Tool

FLOOR_SECONDS = 0.05
MOST_LOSSES_NAMED = 12


def _of(runs: list[Run], solver: Tool, family: str | None = None) -> list[Run]:
    return [run for run in runs if run.solver == solver.name and family in (None, run.family)]


def _solved(runs: list[Run]) -> str:
    wrong = sum(run.verdict == "wrong" for run in runs)
    return f"{sum(run.is_solved for run in runs)}{f', **{wrong} wrong**' if wrong else ''}"


def _seconds(runs: list[Run]) -> float:
    return sum(run.seconds for run in runs)


def _solved_table(runs: list[Run], solvers: Sequence[Tool], folders: list[Path]) -> str:
    def row(family: str | None) -> list[object]:
        groups = [_of(runs, solver, family) for solver in solvers]
        times = (duration(_seconds([run for run in group if run.is_solved])) for group in groups)
        cells = (f"{_solved(group)} ({time})" for group, time in zip(groups, times, strict=True))
        return [family or "all", len(groups[0]), *cells]

    headings = ["family", "files", *(solver.label for solver in solvers)]
    return table(headings, map(row, [*(folder.name for folder in folders), None]))


def _losses(runs: list[Run]) -> str:
    solved = {(run.family, run.script) for run in runs if run.is_solved}
    unsolved = (run for run in _of(runs, tools.varsmt()) if not run.is_solved)
    lost = sorted(run for run in unsolved if (run.family, run.script) in solved)
    names = [f"`{run.family}/{run.script}` ({run.verdict})" for run in lost[:MOST_LOSSES_NAMED]]
    if len(lost) > len(names):
        names.append(f"and {len(lost) - len(names)} more")
    return f"Solved by a peer and not by varsmt: {', '.join(names) or 'none'}."


def _public(bench: Bench, names: list[str], peers: list[Tool], jobs: int) -> list[str]:
    folders = [bench.options.public / name for name in names]
    solvers = [tools.varsmt(), *peers]
    runs = bench.suite(folders, solvers, jobs)
    return [
        f"Files solved within {bench.options.timeout:g} s each, and the total time on those:",
        _solved_table(runs, solvers, folders),
        _losses(runs),
        bench.plots([bench.results(names[0])], "cactus", "scatter-z3"),
    ]


def barrett(bench: Bench) -> list[str]:
    solvers = [tools.varsmt(), tools.z3(), tools.cvc5_binary()]
    runs = bench.suite([bench.options.public / "barrett"], solvers, jobs=1)
    groups = [_of(runs, solver) for solver in solvers]
    rows = [
        [
            solver.label,
            f"{_solved(group)} of {len(group)}",
            duration(_seconds(group)),
            duration(median(run.seconds for run in group)),
        ]
        for solver, group in zip(solvers, groups, strict=True)
    ]
    ours, *theirs = map(_seconds, groups)
    return [
        table(["solver", "solved", "total time", "median time"], rows),
        f"varsmt takes {ours / min(theirs):.2f} times the total time of the faster peer.",
        bench.plots([bench.results("barrett")], "cactus"),
    ]


def general(bench: Bench) -> list[str]:
    cvc5 = tools.cvc5_binary()
    peers = [tools.z3(), cvc5._replace(command=(*cvc5.command, "-i")), tools.cvc5_library()]
    return _public(bench, ["equality", "integers", "arrays"], peers, jobs=1)


def hard(bench: Bench) -> list[str]:
    peers = [tools.z3(), tools.cvc5_library()]
    return _public(bench, ["blocksworld", "bouvier-dt", "bouvier-ufdt"], peers, jobs=2)


def _against_z3(bench: Bench, names: list[str]) -> list[str]:
    folders = [bench.options.public / name for name in names]
    solvers = [tools.varsmt(), tools.z3()]
    runs = bench.suite(folders, solvers, jobs=1)
    return [
        f"Files solved within {bench.options.timeout:g} s each, and the total time on those:",
        _solved_table(runs, solvers, folders),
        _losses(runs),
    ]


def verifiers(bench: Bench) -> list[str]:
    return _against_z3(bench, ["reals", "quantifiers", "bit-vectors", "ultimate", "spark"])


def certora(bench: Bench) -> list[str]:
    return _against_z3(bench, ["certora"])


def dafny(bench: Bench) -> list[str]:
    solvers = [tools.varsmt(), tools.debian_z3()]
    runs = bench.suite([bench.options.public / "dafny"], solvers, jobs=1)
    rows = [
        [solver.label, sum(run.answers.count("unsat") for run in own), duration(_seconds(own))]
        for solver in solvers
        if (own := _of(runs, solver))
    ]
    return [table(["solver", "conditions proved", "total time"], rows)]


def sizes(bench: Bench) -> list[str]:
    folders, solvers = families.write(bench.folder), [tools.varsmt(), tools.cvc5_library()]
    runs = bench.suite(folders, solvers, jobs=1)
    pairs = zip(*(sorted(_of(runs, solver)) for solver in solvers), strict=True)
    shared = [(ours, theirs) for ours, theirs in pairs if theirs.is_solved]
    rows = [
        [
            folder.name,
            len(group),
            *(duration(_seconds(list(side))) for side in zip(*group, strict=True)),
        ]
        for folder in folders
        if (group := [pair for pair in shared if pair[0].family == folder.name])
    ]
    return [
        f"Files solved within {bench.options.timeout:g} s each, and the total time on those:",
        _solved_table(runs, solvers, folders),
        "The total time on the files that cvc5 solves:",
        table(["family", "files", *(solver.label for solver in solvers)], rows),
        _losses(runs),
    ]


def cases(bench: Bench) -> list[str]:
    names = ["small", "medium", "mixed", "edge", "field", "language"]
    runs = bench.suite([CASES / name for name in names], [tools.varsmt()], jobs=1)
    rows = [
        [
            name,
            len(group),
            _solved(group),
            duration(_seconds(group)),
            duration(max(run.seconds for run in group)),
        ]
        for name in names
        if (group := _of(runs, tools.varsmt(), name))
    ]
    return [table(["folder", "files", "solved", "total time", "slowest"], rows)]


def _side_by_side(bench: Bench, ours: str, theirs: str, peers: list[Tool]) -> list[str]:
    """varsmt on one folder of cases, and the peers, z3 first, on the same problems in another."""
    solvers = [tools.varsmt(), *peers]
    if ours == theirs:
        runs = bench.suite([CASES / ours], solvers, jobs=1)
    else:
        runs = bench.suite([CASES / ours], solvers[:1], jobs=1)
        runs += bench.suite([CASES / theirs], peers, jobs=1)
    groups = [sorted(_of(runs, solver)) for solver in solvers]
    rows = [
        [
            row[0].script.removesuffix(".smt2"),
            *(duration(run.seconds) if run.is_solved else run.verdict for run in row),
        ]
        for row in zip(*groups, strict=True)
    ]
    rows.append(["solved", *map(_solved, groups)])

    def counted(run: Run) -> float:
        return max(run.seconds, FLOOR_SECONDS) if run.is_solved else bench.options.timeout

    ratios = [counted(a) / counted(b) for a, b in zip(*groups[:2], strict=True) if b.is_solved]
    summary = f"On the {len(ratios)} problems that z3 solves, the geometric mean of varsmt's time"
    return [
        f"{summary} over z3's is **{geometric_mean(ratios):.2f}**." if ratios else "",
        table(["problem", *(solver.label for solver in solvers)], rows),
    ]


def scale(bench: Bench) -> list[str]:
    paragraphs = _side_by_side(bench, "scale", "scale-native", [tools.z3(), tools.yices()])
    # One name for both encodings of a problem makes them one point of a plot.
    renamed = bench.folder / "native-renamed"
    renamed.write_text(bench.results("scale-native").read_text().replace("scale-native/", "scale/"))
    return [*paragraphs, bench.plots([bench.results("scale"), renamed], "scatter-z3")]


def programs(bench: Bench) -> list[str]:
    return _side_by_side(bench, "programs", "programs-native", [tools.z3()])


def trees(bench: Bench) -> list[str]:
    return _side_by_side(bench, "trees", "trees", [tools.z3()])
