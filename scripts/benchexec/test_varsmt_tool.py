"""Runs the real BenchExec on the real varsmt, both from PATH."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
SCRIPTS = {
    "sat.smt2": ("(declare-const p Bool)(assert p)(check-sat)(get-model)", "true"),
    "unsat.smt2": ("(check-sat)(assert false)(check-sat)", "false"),
    "refused.smt2": ("(assert undeclared)(check-sat)", "ERROR"),
}


def benchexec(definition: Path, folder: Path) -> ElementTree.Element:
    # Containers and limits need privileges, which a test cannot count on.
    options = ["--no-container", "--timelimit=-1", "--no-compress-results"]
    command = ["benchexec", *options, f"--outputpath={folder}/", str(definition)]
    environment = {**os.environ, "PYTHONPATH": str(HERE)}
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return ElementTree.parse(next(folder.glob("*.results.*xml"))).getroot()


def statuses(results: ElementTree.Element) -> dict[str, str]:
    return {
        Path(run.attrib["name"]).name: re.sub(" .*", "", column.attrib["value"])
        for run in results.iter("run")
        for column in run.findall("column[@title='status']")
    }


class ToolInfoTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_answers_become_results(self) -> None:
        for name, (script, _) in SCRIPTS.items():
            (self.folder / name).write_text(script)
        definition = self.folder / "suite.xml"
        definition.write_text(re.sub(r"\.\./.*/\*", "*", (HERE / "example.xml").read_text()))
        results = benchexec(definition, self.folder)
        self.assertEqual(statuses(results), {name: want for name, (_, want) in SCRIPTS.items()})
        self.assertRegex(results.attrib["version"], r"^\d+\.\d+")

    def test_the_example_runs(self) -> None:
        found = statuses(benchexec(HERE / "example.xml", self.folder))
        self.assertIn("trichotomy.smt2", found)
        self.assertLessEqual(set(found.values()), {"true", "false"})
