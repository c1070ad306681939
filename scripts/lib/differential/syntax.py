"""Sorts, terms and commands, with just enough structure to generate and to shrink them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass(eq=False)
class Sort:
    name: str
    constructors: list[Constructor] = field(default_factory=list)
    # Whether it is built from an uninterpreted sort, whose size a model may choose.
    has_open_size: bool = False


class Constructor(NamedTuple):
    name: str
    fields: tuple[tuple[str, Sort], ...] = ()


BOOL = Sort("Bool")
INT = Sort("Int")
REAL = Sort("Real")


class Term(NamedTuple):
    """A term, or a command if it has no sort. The template has a `{}` for each argument."""

    template: str
    arguments: tuple[Term, ...] = ()
    sort: Sort | None = None

    def __str__(self) -> str:
        return self.template.format(*map(str, self.arguments))

    def parts(self) -> Iterator[Term]:
        """The proper subterms."""
        for argument in self.arguments:
            yield argument
            yield from argument.parts()


Script = list[Term]


def application(head: str, arity: int) -> str:
    """The template that applies `head`."""
    return f"({head}{' {}' * arity})" if arity else head


def numeral(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def text(script: Script) -> str:
    return "".join(f"{command}\n" for command in script)
