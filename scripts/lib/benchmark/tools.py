"""The solvers under test, and the machine."""

from __future__ import annotations

import hashlib
import importlib.metadata
import os
import platform
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[3]
CASES = ROOT / "regression" / "cases"


class Tool(NamedTuple):
    name: str
    version: str
    command: tuple[str, ...]

    @property
    def label(self) -> str:
        return f"{self.name} {self.version}"


def _binary(name: str, program: str, *options: str) -> Tool:
    path = shutil.which(program)
    if not path:
        sys.exit(f"error: {program} is not installed")
    with Path(path).open("rb") as file:
        if file.read(2) == b"#!":
            sys.exit(f"error: {path} is a wrapper, whose start would be timed as {name}'s")
    banner = subprocess.run([path, "--version"], capture_output=True, text=True).stdout
    version = re.search(r"\d+(\.\d+)+", banner)
    return Tool(name, version[0] if version else "?", (path, *options))


@cache
def varsmt() -> Tool:
    return _binary("varsmt", os.environ.get("VARSMT", "varsmt"))


@cache
def z3() -> Tool:
    return _binary("z3", "z3")


@cache
def debian_z3() -> Tool:
    """The one that Debian's Dafny is made for."""
    return _binary("z3-debian", "/usr/bin/z3")


@cache
def yices() -> Tool:
    return _binary("Yices", "yices-smt2")


@cache
def maude() -> Tool:
    return _binary("Maude", "maude", "-no-banner", "-no-advise")


@cache
def cvc5_binary() -> Tool:
    return _binary("cvc5", "cvc5")


@cache
def cvc5_library() -> Tool:
    driver = str(Path(__file__).with_name("cvc5_driver.py"))
    return Tool("cvc5-library", importlib.metadata.version("cvc5"), (sys.executable, driver))


def build_of_varsmt() -> str:
    """Tells one build from another."""
    return hashlib.sha256(Path(varsmt().command[0]).read_bytes()).hexdigest()


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    system = platform.freedesktop_os_release().get("PRETTY_NAME", platform.system())
    processor = model[1] if model else platform.machine()
    return f"{processor}, {len(os.sched_getaffinity(0))} cores, {memory:.0f} GiB, {system}"
