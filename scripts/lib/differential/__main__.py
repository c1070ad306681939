"""Holds varsmt against z3 and cvc5 on seeded random problems, and saves failures as small files.

A failure is a disagreement, a crash, an error, a timeout, or `unknown` on a decidable formula.
The exit code is 1 if there is one.
"""

from __future__ import annotations

import argparse
import os
import shlex
import shutil
import sys
from collections import Counter, defaultdict
from multiprocessing import Pool
from pathlib import Path

from .signature import ALIASES, COLLECTIONS, logic
from .trial import Batch, run, save

BATCH_SIZE = 50
DEFAULT_LOGICS = ["QF_UFDT", "QF_UFDTLIA", *ALIASES, *COLLECTIONS]
FAILURES = ["disagreement", "crash", "error", "timeout", "unknown"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/differential", description=__doc__)
    add = parser.add_argument
    add(
        "--logic",
        type=logic,
        action="append",
        help="one of the defaults, or a name made of QF_, A, UF, BV, DT and such as LIA or NIRA; "
        f"repeatable (default: {', '.join(DEFAULT_LOGICS)})",
    )
    add("--cases", type=int, default=1000, help="how many in each logic (default: 1000)")
    add("--seed", type=int, default=0, help="another seed gives other cases (default: 0)")
    add("--jobs", type=int, default=os.cpu_count(), help="default: the number of cores")
    add("--timeout", type=float, default=10, help="seconds for each case (default: 10)")
    add("--effort", type=int, default=Batch.effort, help="the guide's steps for each formula")
    add("--failures", type=Path, default="target/differential", help="default: %(default)s")
    add("--keep", type=int, default=5, help="files to save of each kind and logic (default: 5)")
    add(
        "--solver",
        type=shlex.split,
        default=[os.environ.get("VARSMT", "varsmt")],
        help="the command under test, such as 'varsmt --engine reference'",
    )
    options = parser.parse_args()
    if min(options.cases, options.jobs, options.timeout, options.effort) <= 0:
        parser.error("--cases, --jobs, --timeout and --effort must be positive")
    if not options.solver or not shutil.which(options.solver[0]):
        parser.error(f"{shlex.join(options.solver)!r} is not a program")
    return options


def summary(name: str, tally: Counter[str]) -> str:
    checks = ", ".join(
        f"{tally[answer]} {answer} ({tally[f'undecided {answer}']} left unknown)"
        for answer in ("sat", "unsat")
    )
    failures = ", ".join(f"{kind} {tally[kind]}" for kind in FAILURES)
    remarks = {
        "retracted": "z3 retracted",
        "unknown to peer": "checks that the peer left unknown:",
        "passed over": "formulas that the guide left unknown:",
    }
    others = "".join(f"; {words} {tally[key]}" for key, words in remarks.items() if tally[key])
    return f"{name}: {tally['cases']} cases; checks: {checks}; failures: {failures}{others}"


def main() -> int:
    options = parse_arguments()
    numbers = range(options.cases)
    batches = [
        Batch(
            options.solver,
            options.timeout,
            each,
            options.seed,
            numbers[n : n + BATCH_SIZE],
            options.effort,
        )
        for each in options.logic or map(logic, DEFAULT_LOGICS)
        for n in numbers[::BATCH_SIZE]
    ]
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    seen: Counter[tuple[str, str]] = Counter()
    with Pool(options.jobs) as pool:
        for batch, (tally, failures) in zip(batches, pool.imap(run, batches), strict=True):
            name = batch.logic.name
            tallies[name].update(tally)
            for failure in failures:
                seen[name, failure.kind] += 1
                if seen[name, failure.kind] <= options.keep:
                    print(save(failure, batch, options.failures), flush=True)
            if batch.numbers.stop == options.cases:
                print(summary(name, tallies[name]), flush=True)
    return 1 if seen else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
