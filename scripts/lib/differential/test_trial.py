"""The harness notices a faulty solver: z3, behind a filter that breaks it."""

import tempfile
import unittest
from pathlib import Path

from .signature import logic
from .trial import Batch, run, save


def behind(pipeline: str, name: str = "QF_UFDTLIA", cases: int = 12) -> Batch:
    return Batch(["sh", "-c", pipeline], 30, logic(name), 0, range(cases))


class TrialTest(unittest.TestCase):
    def test_z3_agrees_with_itself_on_both_answers(self) -> None:
        tally, failures = run(behind("exec z3 -in", cases=50))
        self.assertEqual(failures, [])
        self.assertGreater(2 * min(tally["sat"], tally["unsat"]), max(tally["sat"], tally["unsat"]))

    def test_each_kind_of_failure_is_told_apart(self) -> None:
        for kind, pipeline in {
            "unknown": "z3 -in | sed -u 's/^sat/unknown/'",
            "error": "z3 -in | sed -u 's/^sat/(error \"no\")/'",
            "crash": "exit 3",
        }.items():
            _, failures = run(behind(pipeline, cases=4))
            self.assertEqual({failure.kind for failure in failures}, {kind})

    def test_a_disagreement_is_saved_small(self) -> None:
        batch = behind("sed -u 's/(distinct /(= /g' | z3 -in", "QF_UF")
        failure = run(batch)[1][0]
        with tempfile.TemporaryDirectory() as folder:
            saved = save(failure, batch, Path(folder)).read_text()
        self.assertEqual(failure.kind, "disagreement")
        self.assertIn("(distinct ", saved)
        self.assertIn("(set-info :status ", saved)
        self.assertLess(len(saved), len(failure.history))
