"""Ordinary shapes of input on which anything worse than linear work shows, at two sizes each."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from . import tools
from .bench import Bench
from .page import duration, table
from .timings import time_and_memory

ARRAYS = "(declare-const a (Array Int Int))(declare-const b (Array Int Int))(declare-const i Int)"


def _each(template: str, count: int) -> str:
    return "".join(template.format(k=k, next=k + 1, byte=k * k % 251) for k in range(count))


def _stores(count: int) -> str:
    return f"{'(store ' * count}a{_each(' {k} {byte})', count)}"


def read(size: int) -> str:
    return f"{ARRAYS}(assert (< (- 1) i {size}))(assert (> (select {_stores(size)} i) 255))"


def chain(size: int) -> str:
    return f"{ARRAYS}(assert (= b {_stores(size)}))(assert (> (select b (- 1)) 255))"


def chosen_chain(size: int) -> str:
    return f"{ARRAYS}(assert (> (select b i) 255))(assert (or (= b {_stores(size)}) (= a b)))"


def lookup(size: int) -> str:
    entries = _each("(assert (= (select a {k}) {byte}))", size)
    return f"{ARRAYS}{entries}(assert (< (- 1) i {size}))(assert (> (select a i) 255))"


def match(size: int) -> str:
    enumeration = f"(declare-datatype E ({_each('(c{k})', size)}))(declare-const e E)"
    return f"{enumeration}(assert (= (match e ({_each('(c{k} {k})', size)})) {size // 2}))"


def sorts(size: int) -> str:
    return _each("(declare-sort S{k} 0)(declare-const x{k} S{k})", size)


def record(size: int) -> str:
    fields = _each("(f{k} Int)", size)
    declared = f"(declare-datatype R ((r {fields})))(declare-const x R)"
    return f"{declared}(assert (> (f0 x) (f{size - 1} x)))"


def overloads(size: int) -> str:
    overload = "(declare-sort S{k} 0)(declare-fun f (S{k}) Bool)(declare-const x{k} S{k})"
    return _each(overload + "(assert (f x{k}))", size)


def selectors(size: int) -> str:
    declared = "(declare-datatype L ((nil) (cons (hd Int) (tl L))))(declare-const x L)"
    return f"{declared}(assert ((_ is cons) {'(tl ' * size}x{')' * size}))"


def exists(size: int) -> str:
    nest = _each("(exists ((x{next} Int)) (and (< x{k} x{next}) ", size)
    return f"(declare-const x0 Int)(assert {nest}true{'))' * size})"


def distinct(size: int) -> str:
    bounded = _each(f"(declare-const x{{k}} Int)(assert (< 0 x{{k}} {size + 1}))", size)
    return f"{bounded}(assert (distinct{_each(' x{k}', size)}))"


def crowd(size: int) -> str:
    return distinct(size) + _each(f"(assert (< x{{k}} {size}))", size)


def queens(squares: int) -> str:
    side = round(squares**0.5)
    board = [(row, column) for row in range(side) for column in range(side)]

    def lines(line_of: Callable[[int, int], int]) -> Iterable[list[str]]:
        numbers = sorted({line_of(*square) for square in board})
        return ([f"q{r}_{c}" for r, c in board if line_of(r, c) == n] for n in numbers)

    full = [*lines(lambda row, _: row), *lines(lambda _, column: column)]
    slanted = [*lines(int.__add__), *lines(int.__sub__)]
    return "".join(
        [
            *(f"(declare-const q{row}_{column} Bool)" for row, column in board),
            *(f"(assert ((_ pbeq 1{' 1' * side}) {' '.join(line)}))" for line in full),
            *(f"(assert ((_ at-most 1) {' '.join(line)}))" for line in slanted),
        ]
    )


# Each with its smaller size, and its answer.
SHAPES: list[tuple[str, Callable[[int], str], int, str]] = [
    ("a read at an unknown index, through so many stores", read, 500, "unsat"),
    ("an array equal to a chain of stores", chain, 10_000, "sat"),
    ("the same in one branch of a disjunction", chosen_chain, 1_000, "sat"),
    ("a read from a table of equations", lookup, 400, "unsat"),
    ("`match` on an enumeration", match, 3_000, "sat"),
    ("sorts, each with a constant", sorts, 3_000, "sat"),
    ("fields of a record", record, 10_000, "sat"),
    ("overloads of a name, each used", overloads, 10_000, "sat"),
    ("nested selectors", selectors, 10_000, "sat"),
    ("nested `exists`", exists, 2_000, "sat"),
    ("`distinct` integers that fill their range", distinct, 300, "sat"),
    ("the same with one value too few", crowd, 300, "unsat"),
    ("squares for queens, by `pbeq` and `at-most`", queens, 250, "sat"),
]


def cliffs(bench: Bench) -> list[str]:
    """A `sat` is followed by `get-model`."""
    tool, rows = tools.varsmt(), []
    for label, shape, least, answer in SHAPES[:: bench.options.sample]:
        row = [label]
        for size in least, 10 * least:
            script = f"{shape(size)}(check-sat){'(get-model)' * (answer == 'sat')}"

            def is_right(output: str, answer: str = answer) -> bool:
                return output.startswith(f"{answer}\n") and "(error" not in output

            take = partial(time_and_memory, bench, tool, script, is_right)
            seconds, mib = bench.measure(tool, f"{shape.__name__}-{size}", take)
            row += [f"{size:,}", duration(seconds), f"{mib:.0f} MiB"]
        rows.append(row)
    return [table(["shape", *["size", "time", "peak memory"] * 2], rows)]
