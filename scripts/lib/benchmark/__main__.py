"""Measures varsmt beside its peers, and writes the figures into the pages under docs/.

An interrupted run resumes. A section starts anew when varsmt or the conditions have changed.
"""

from __future__ import annotations

import argparse
import shutil
import sys
from pathlib import Path

from . import axioms, cliffs, page, suites, timings, why3
from .bench import Bench, Options
from .tools import ROOT

SECTIONS = {
    "barrett": suites.barrett,
    "general": suites.general,
    "cases": suites.cases,
    "scale": suites.scale,
    "programs": suites.programs,
    "trees": suites.trees,
    "cliffs": cliffs.cliffs,
    "sizes": suites.sizes,
    "verifiers": suites.verifiers,
    "certora": suites.certora,
    "dafny": suites.dafny,
    "why3": why3.why3,
    "maude": timings.maude,
    "variants": timings.variants,
    "rounds": timings.rounds,
    "theory": timings.theory,
    "axioms": axioms.axioms,
    "hard": suites.hard,
}
PAGES = dict.fromkeys(SECTIONS, "benchmarks.md") | {"axioms": "integration.md"}


def parse_arguments() -> tuple[list[str], Options]:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    add = parser.add_argument
    add("public", type=Path, help="the folder of public benchmarks, with a folder for each family")
    add("--section", action="append", choices=SECTIONS, help="repeatable (default: all)")
    add("--timeout", type=float, default=10, help="seconds for each file (default: 10)")
    add("--fresh", action="store_true", help="measure again what was measured before")
    add("--keep-peers", action="store_true", help="after a new build, measure only varsmt again")
    add(
        "--sample",
        type=int,
        default=1,
        metavar="N",
        help="a trial on every Nth file, which writes to a copy of the pages under target/",
    )
    given = parser.parse_args()
    if not given.public.is_dir():
        parser.error(f"{given.public} is not a folder")
    if given.sample < 1 or given.timeout <= 0:
        parser.error("--sample and --timeout must be positive")
    work = ROOT / "target" / ("benchmark" if given.sample == 1 else "benchmark-trial")
    options = Options(
        public=given.public.resolve(),
        docs=ROOT / "docs" if given.sample == 1 else work,
        work=work,
        timeout=given.timeout,
        sample=given.sample,
        fresh=given.fresh,
        keep_peers=given.keep_peers,
    )
    return given.section or list(SECTIONS), options


def main() -> int:
    sections, options = parse_arguments()
    if options.sample > 1:
        options.docs.mkdir(parents=True, exist_ok=True)
        for name in set(PAGES.values()):
            shutil.copyfile(ROOT / "docs" / name, options.docs / name)
    has_wrong_answer = False
    for section in sections:
        print(f"== {section}", flush=True)
        bench = Bench(section, options)
        paragraphs = SECTIONS[section](bench)
        page.rewrite(options.docs / PAGES[section], section, [*paragraphs, bench.caption()])
        has_wrong_answer |= bench.has_wrong_answer
    print(f"the figures are in {options.docs}")
    if has_wrong_answer:
        print("some solver gave a wrong answer", file=sys.stderr)
    return int(has_wrong_answer)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
