"""Takes a section's measurements, and keeps them so that an interrupted benchmark resumes."""

from __future__ import annotations

import json
import os
import shlex
import shutil
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from . import tools
from .tools import Tool


class Run(NamedTuple):
    solver: str
    family: str
    script: str
    verdict: str
    seconds: float
    answers: tuple[str, ...]

    @property
    def is_solved(self) -> bool:
        return self.verdict == "solved"


@dataclass(frozen=True)
class Options:
    public: Path
    docs: Path
    work: Path
    timeout: float
    sample: int
    fresh: bool
    keep_peers: bool


class Bench:
    """One section's folder of results."""

    def __init__(self, section: str, options: Options) -> None:
        self.section = section
        self.options = options
        self.folder = options.work / section
        self.has_wrong_answer = False
        self.setup = self._discard_stale_results()

    def _discard_stale_results(self) -> dict[str, str]:
        options, path = self.options, self.folder / "setup.json"
        versions = (tools.ROOT / "scripts/lib/versions.txt").read_text()
        conditions = [tools.machine(), versions, options.public, options.timeout, options.sample]
        today = date.today().isoformat()
        new = {"conditions": str(conditions), "build": tools.build_of_varsmt(), "date": today}
        old: dict[str, str] = json.loads(path.read_text()) if path.exists() else {}
        is_comparable = not options.fresh and old.get("conditions") == new["conditions"]
        if is_comparable and old["build"] == new["build"]:
            return old
        if is_comparable and options.keep_peers:
            new["peers"] = old.get("peers", old["date"])
            self._forget_varsmt()
        else:
            shutil.rmtree(self.folder, ignore_errors=True)
            self.folder.mkdir(parents=True)
        path.write_text(json.dumps(new))
        return new

    def _forget_varsmt(self) -> None:
        for path in self.folder.glob("varsmt-*.json"):
            path.unlink()
        for path in self.folder.glob("*.jsonl"):
            lines = path.read_text().splitlines(keepends=True)
            path.write_text("".join(line for line in lines if '"solver":"varsmt"' not in line))

    def caption(self) -> str:
        caption = f"Measured on {self.setup['date']}: {tools.machine()}."
        if "peers" in self.setup:
            caption += f" The peers' figures are from an earlier run, on {self.setup['peers']}."
        if self.options.sample > 1:
            caption += f" **A trial, at one part in {self.options.sample} of the full size.**"
        return caption

    def measure(self, tool: Tool, name: str, take: Callable[[], list[float]]) -> list[float]:
        path = self.folder / f"{tool.name}-{name}.json"
        if not path.exists():
            path.write_text(json.dumps(take()))
        return list(json.loads(path.read_text()))

    def suite(
        self, folders: Sequence[Path], solvers: Sequence[Tool], jobs: int, timeout: float = 0
    ) -> list[Run]:
        """Runs the solvers on the folders, with the project's runner."""
        options, results = self.options, self.results(folders[0].name)
        arguments = ["run", *map(str, folders), f"--output={results}", f"--jobs={jobs}"]
        arguments += [f"--timeout={timeout or options.timeout}", f"--shard=1/{options.sample}"]
        arguments += ["--memory-limit=8192"]
        arguments += [f"--solver={tool.name}={shlex.join(tool.command)}" for tool in solvers]
        table = folders[0].parent / "expected.tsv"
        self._runner(*arguments, *([f"--expected={table}"] if table.exists() else []))
        runs = []
        for line in results.read_text().splitlines():
            if record := json.loads(line).get("result"):
                family, _, script = record["benchmark"].partition("/")
                outcome = record["verdict"], record["wall_seconds"], tuple(record["answers"])
                runs.append(Run(record["solver"], family, script, *outcome))
        return runs

    def results(self, name: str) -> Path:
        return self.folder / f"{name}.jsonl"

    def plots(self, results: Sequence[Path], *names: str) -> str:
        """Puts some of the runner's plots beside the page, and gives the Markdown for them."""
        html = f"--html={self.folder / 'report.html'}"
        self._runner("report", *map(str, results), html, f"--plots={self.folder}", is_quiet=True)
        images = []
        for name in names:
            image = f"benchmarks/{self.section}-{name}.svg"
            (self.options.docs / image).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(self.folder / f"{name}.svg", self.options.docs / image)
            images.append(f"![{self.section}: {name} plot]({image})")
        return "\n".join(images)

    def _runner(self, *arguments: str, is_quiet: bool = False) -> None:
        command = [os.environ.get("RUNNER", "varsmt-regression"), *arguments]
        code = subprocess.run(command, stdout=subprocess.DEVNULL if is_quiet else None).returncode
        if code not in (0, 1):
            raise SystemExit(code)
        self.has_wrong_answer |= code == 1
