"""Runs a batch of cases, and turns each failure into a small file."""

from __future__ import annotations

import re
import shutil
import sys
import time
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from .cases import Case, generate
from .shrink import shrink
from .signature import Logic
from .solvers import CRASH, DECIDED, TIMEOUT, Solver
from .syntax import Script, Term, text

SHRINKING_SECONDS = 20
Z3 = ["z3", "-in"]
CAREFUL_Z3 = [*Z3, "model_validate=true"]
CVC5 = [sys.executable, str(Path(__file__).with_name("cvc5_process.py"))]
LOGIC = "(set-logic ALL)\n"
UNDECIDABLE = re.compile(r"forall|exists|\((\*|/|div|mod) {} {}")


@dataclass(frozen=True)
class Batch:
    solver: list[str]
    timeout: float
    logic: Logic
    seed: int
    numbers: range
    effort: int = 100_000

    @property
    def peer(self) -> list[str]:
        return CVC5 if self.logic.collection else CAREFUL_Z3

    @property
    def guide(self) -> list[str]:
        """It finds the edge of satisfiability. cvc5 is too slow for that, and only judges."""
        return self.solver if self.logic.collection else Z3


class Failure(NamedTuple):
    kind: str
    name: str
    script: Script
    # The cases that the process ran before this one, and this one.
    history: str


def failure_kind(script: Script, expected: list[str], responses: list[str]) -> str | None:
    """The worst that is wrong with the responses, if anything is."""
    if any(line.startswith("(error") for line in responses):
        return "error"
    pairs = zip(responses, expected, strict=False)
    if any({ours, theirs} == set(DECIDED) for ours, theirs in pairs):
        return "disagreement"
    if responses[-1:] in ([CRASH], [TIMEOUT]):
        return responses[-1]
    if len(responses) != len(expected) or not set(responses) <= {*DECIDED, "unknown"}:
        return "error"
    return "unknown" if "unknown" in responses and not any(map(_is_undecidable, script)) else None


def _is_undecidable(command: Term) -> bool:
    """It has a quantifier, or a product or a quotient of two terms."""
    return any(UNDECIDABLE.search(part.template) for part in command.parts())


def run(batch: Batch) -> tuple[Counter[str], list[Failure]]:
    """One process gets all the cases: most between push and pop, and some after a reset."""
    tally: Counter[str] = Counter()
    failures, history = [], ""
    with (
        Solver(batch.guide, batch.timeout) as guide,
        Solver(batch.peer, batch.timeout) as peer,
        Solver(batch.solver, batch.timeout) as solver,
    ):
        for number in batch.numbers:
            name = f"{batch.logic.name}-{batch.seed}-{number}"
            case = generate(batch.logic, name, guide, batch.effort)
            tally["passed over"] += case.undecided
            if batch.guide != Z3:
                case.expected = _judge(peer, case)
            commands = _enclose(case.script, is_alone=number % 3 == 0)
            commands = commands if history else LOGIC + commands
            responses = solver.ask(commands)
            history += commands
            tally.update(
                ["cases", *(a if a in DECIDED else "unknown to peer" for a in case.expected)]
            )
            for ours, theirs in zip(responses, case.expected, strict=False):
                tally[f"undecided {theirs}"] += ours == "unknown"
            kind = failure_kind(case.script, case.expected, responses)
            retracts = _z3_retracts if batch.guide == Z3 else _cvc5_retracts
            if kind == "disagreement" and retracts(case, responses, batch.timeout):
                tally["retracted"] += 1
            elif kind:
                tally[kind] += 1
                failures.append(Failure(kind, name, case.script, history))
                solver.stop()
                history = ""
    return tally, failures


def _judge(peer: Solver, case: Case) -> list[str]:
    """The peer's answers. Whatever follows an error or a crash of its own is `unknown`."""
    responses = peer.ask(LOGIC + text(case.script))
    answers = list(takewhile(lambda line: line.startswith((*DECIDED, "unknown")), responses))
    answers = [answer.split()[0] for answer in answers]
    return answers + ["unknown"] * (len(case.expected) - len(answers))


def _z3_retracts(case: Case, responses: list[str], timeout: float) -> bool:
    """Whether z3, asked again, takes back each disputed answer or finds its own model invalid.

    That happens with constant arrays over a finite index sort.
    """
    with Solver(CAREFUL_Z3, timeout) as z3:
        second = "\n".join(z3.ask(text(case.script)))
    answers = re.sub(r"sat\n.*invalid model.*", "invalid", second).splitlines()
    return len(answers) == len(responses) == len(case.expected) and all(
        ours in (first, "unknown") or again in (ours, "invalid")
        for ours, first, again in zip(responses, case.expected, answers, strict=True)
    )


def _cvc5_retracts(case: Case, responses: list[str], timeout: float) -> bool:
    """Whether a new cvc5, asked only that check, agrees with us on each disputed one.

    After it has run out of resources once, its later answers can be wrong.
    """
    checks = [at for at, command in enumerate(case.script) if "(check-sat" in text([command])]
    for check, ours, theirs in zip(checks, responses, case.expected, strict=False):
        if {ours, theirs} == set(DECIDED):
            alone = [command for at, command in enumerate(case.script[:check]) if at not in checks]
            with Solver(CVC5, timeout) as cvc5:
                if cvc5.ask(LOGIC + text([*alone, case.script[check]])) != [ours]:
                    return False
    return True


def _enclose(script: Script, is_alone: bool) -> str:
    if is_alone:
        return f"(reset)\n{LOGIC}{text(script)}(reset)\n{LOGIC}"
    depth = 1 + script.count(Term("(push 1)")) - script.count(Term("(pop 1)"))
    return f"(push 1)\n{text(script)}(pop {depth})\n"


def save(failure: Failure, batch: Batch, folder: Path) -> Path:
    """Writes the smallest script found that fails in the same way in a new process."""
    deadline = time.monotonic() + SHRINKING_SECONDS
    with Solver(batch.peer, batch.timeout) as peer, Solver(batch.solver, batch.timeout) as solver:

        def fails(script: Script) -> bool:
            commands = LOGIC + text(script)
            expected = peer.ask("(reset)" + commands)
            return (
                bool(expected)
                and set(expected) <= set(DECIDED)
                and failure_kind(script, expected, solver.ask_afresh(commands)) == failure.kind
            )

        if fails(failure.script):
            small = shrink(failure.script, lambda s: time.monotonic() < deadline and fails(s))
            commands, notes = LOGIC + text(small), []
        else:
            commands, notes = failure.history, ["The last case did not fail again when run alone."]
        expected = peer.ask_afresh(commands)
        notes += [f"peer: {' '.join(expected)}", f"varsmt: {' '.join(solver.ask_afresh(commands))}"]
    if shutil.which("cvc5"):
        # A third opinion, since z3 has its faults too.
        with Solver(["cvc5", "--incremental", "--dt-nested-rec"], batch.timeout) as cvc5:
            notes.append(f"cvc5: {' '.join(cvc5.ask(commands))}")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{failure.kind}-{failure.name}.smt2"
    path.write_text("".join(f"; {note}\n" for note in notes) + _with_status(commands, expected))
    return path


def _with_status(commands: str, answers: list[str]) -> str:
    first, *others = commands.split("(check-sat")
    if len(others) != len(answers) or not set(answers) <= {*DECIDED, "unknown"}:
        return commands
    pairs = zip(answers, others, strict=True)
    return first + "".join(f"(set-info :status {a})\n(check-sat{rest}" for a, rest in pairs)
