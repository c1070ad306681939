"""Solvers as processes that serve many problems."""

from __future__ import annotations

import os
import select
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress

from .syntax import Script, Term, text

CRASH = "crash"
TIMEOUT = "timeout"
DECIDED = ("sat", "unsat")


class Solver:
    """A process that starts on first use, and again after a crash or a timeout."""

    def __init__(self, command: Sequence[str], timeout: float) -> None:
        self.command = command
        self.timeout = timeout
        self.process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        if self.process:
            with suppress(BrokenPipeError), self.process:
                self.process.kill()
            self.process = None

    def ask(self, commands: str) -> list[str]:
        """The lines of the responses. The last is CRASH or TIMEOUT if they were cut short."""
        pipe = subprocess.PIPE
        self.process = self.process or subprocess.Popen(
            self.command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT
        )
        assert self.process.stdin and self.process.stdout
        requests, responses = self.process.stdin.fileno(), self.process.stdout.fileno()
        unsent, received = f'{commands}(echo "end")\n'.encode(), b""
        deadline = time.monotonic() + self.timeout
        while not received.endswith((b"end\n", b'"end"\n')):
            patience = max(deadline - time.monotonic(), 0)
            readable, writable, _ = select.select(
                [responses], [requests] if unsent else [], [], patience
            )
            if readable and (chunk := os.read(responses, 1 << 16)) and patience:
                received += chunk
            elif writable and not readable and patience:
                with suppress(BrokenPipeError):
                    unsent = unsent[os.write(requests, unsent[: select.PIPE_BUF]) :]
            else:
                self.stop()
                ending = CRASH if readable and patience else TIMEOUT
                return [*received.decode(errors="replace").splitlines(), ending]
        return received.decode(errors="replace").splitlines()[:-1]

    def ask_afresh(self, commands: str) -> list[str]:
        self.stop()
        return self.ask(commands)


class Oracle:
    """A solver's answers on lists of assertions. It keeps what a list shares with the last."""

    def __init__(self, solver: Solver, effort: int, declarations: Script) -> None:
        self.solver = solver
        # Work, unlike time, is limited alike on every run.
        self.unsent = f"(reset)(set-option :rlimit {effort}){text(declarations)}"
        self.stack: list[Term] = []
        self.is_broken = False
        self.undecided = 0

    def check(self, formulas: list[Term]) -> str:
        """`sat`, `unsat`, or `unknown` for anything else."""
        if self.is_broken:
            return "unknown"
        shared = 0
        while shared < min(len(formulas), len(self.stack)):
            if formulas[shared] is not self.stack[shared]:
                break
            shared += 1
        pushes = "".join(f"(push 1)(assert {formula})" for formula in formulas[shared:])
        pops = f"(pop {len(self.stack) - shared})"
        response = self.solver.ask(f"{self.unsent}{pops}{pushes}(check-sat)")
        self.unsent, self.stack = "", list(formulas)
        self.is_broken = response not in (["sat"], ["unsat"], ["unknown"])
        self.undecided += response not in (["sat"], ["unsat"])
        return "unknown" if self.is_broken else response[0]
