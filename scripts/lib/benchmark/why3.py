"""Conditions from the example programs of Why3, each sent to a solver by that solver's driver."""

from __future__ import annotations

import hashlib
import shutil
import subprocess
import tempfile
from pathlib import Path
from random import Random

from . import tools
from .bench import Bench
from .page import duration, table

EXAMPLES = Path("/usr/share/doc/why3-examples/examples")
DRIVER = tools.ROOT / "scripts/why3/varsmt.drv"
PROGRAMS = 40
CONDITIONS_PER_PROGRAM = 10
# Why3 takes minutes to write all the conditions of a longer one.
LONGEST_PROGRAM = 12_000
SECONDS = 2


def _write_all(program: Path, driver: str, folder: Path) -> list[Path]:
    command = ["why3", "prove", "-a", "split_vc", "-D", driver, "-o", str(folder), str(program)]
    has_failed = subprocess.run(command, capture_output=True).returncode != 0
    return [] if has_failed else sorted(folder.iterdir())


def write_sample(driver: str, folder: Path, names: dict[str, list[str]]) -> None:
    """Writes the conditions that `names` lists by program. If it is empty, they are drawn first."""
    programs = [p for p in sorted(EXAMPLES.glob("*.mlw")) if p.stat().st_size <= LONGEST_PROGRAM]
    Random(0).shuffle(programs)
    is_drawn = bool(names)
    folder.mkdir(parents=True)
    for program in programs:
        if program.name not in names and (is_drawn or len(names) == PROGRAMS):
            continue
        with tempfile.TemporaryDirectory() as scratch:
            written = [path.name for path in _write_all(program, driver, Path(scratch))]
            if not is_drawn and len(written) >= CONDITIONS_PER_PROGRAM:
                names[program.name] = Random(program.name).sample(written, CONDITIONS_PER_PROGRAM)
            for name in set(names.get(program.name, [])) & set(written):
                # cvc5 has dropped CVC4's name for the logic.
                text = (Path(scratch) / name).read_text()
                (folder / name).write_text(text.replace("logic ALL_SUPPORTED)", "logic ALL)"))


def _folders(work: Path, drivers: list[str]) -> list[Path]:
    """Writing takes longer than solving, so the conditions are kept until the driver changes."""
    kept = work / f"why3-conditions-{hashlib.sha256(DRIVER.read_bytes()).hexdigest()[:8]}"
    folders = [kept / Path(driver).stem for driver in drivers]
    if not (kept / "complete").exists():
        shutil.rmtree(kept, ignore_errors=True)
        names: dict[str, list[str]] = {}
        for driver, folder in zip(drivers, folders, strict=True):
            write_sample(driver, folder, names)
        (kept / "complete").touch()
    return folders


def why3(bench: Bench) -> list[str]:
    drivers = {tools.varsmt(): str(DRIVER), tools.z3(): "z3_471", tools.cvc5_binary(): "cvc4_17"}
    folders = _folders(bench.options.work, list(drivers.values()))
    rows = []
    for (solver, driver), folder in zip(drivers.items(), folders, strict=True):
        # Each condition is valid, but an encoding may lose that, so `sat` is no wrong answer.
        runs = bench.suite([folder], [solver], jobs=1, timeout=SECONDS)
        proved = [run.seconds for run in runs if run.answers == ("unsat",)]
        share = f"{len(proved)} of {len(runs)} ({len(proved) / len(runs):.1%})"
        rows.append([solver.label, f"`{Path(driver).stem}`", share, duration(sum(proved))])
    return [table(["solver", "driver", f"proved within {SECONDS} s", "time on those"], rows)]
