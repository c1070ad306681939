"""Growing problems over sets with cardinality and over bags, in the syntax that cvc5 reads too.

Each claim is valid, so its denial is `unsat`. Its twin is off by one, and `sat`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import reduce
from pathlib import Path

SET = "(Set Int)"
BAG = "(Bag Int)"

# From a size, and a slip of 0 or 1, to the commands before `check-sat`.
Family = Callable[[int, int], list[str]]


def _names(stem: str, count: int) -> list[str]:
    return [f"{stem}{index}" for index in range(count)]


def _declare(sort: str, names: Iterable[str]) -> list[str]:
    return [f"(declare-const {name} {sort})" for name in names]


def _assert(formulas: Iterable[str]) -> list[str]:
    return [f"(assert {formula})" for formula in formulas]


def _fold(operator: str, terms: list[str]) -> str:
    return reduce(lambda left, right: f"({operator} {left} {right})", terms)


def quorums(faults: int, slip: int) -> list[str]:
    """Among 3f + 1 nodes, of which f are faulty, two quorums of 2f + 1 share a correct one."""
    return _declare(SET, ["nodes", "faulty", "p", "q"]) + _assert(
        [
            f"(= (set.card nodes) {3 * faults + 1 + slip})",
            f"(<= (set.card faulty) {faults})",
            *(f"(set.subset {part} nodes)" for part in ("faulty", "p", "q")),
            *(f"(> (set.card {quorum}) {2 * faults})" for quorum in "pq"),
            "(set.subset (set.inter p q) faulty)",
        ]
    )


def overlap(count: int, slip: int) -> list[str]:
    """Subsets that each miss at most two of 2n + 1 elements have one in common."""
    parts = _names("s", count)
    return _declare(SET, ["whole", *parts]) + _assert(
        [
            f"(= (set.card whole) {2 * count + 1 - slip})",
            *(f"(set.subset {part} whole)" for part in parts),
            *(f"(>= (set.card {part}) (- (set.card whole) 2))" for part in parts),
            f"(= (set.card {_fold('set.inter', parts)}) 0)",
        ]
    )


def counter(steps: int, slip: int) -> list[str]:
    """A counter that goes up with each new element is the size of the set."""
    sets, counts, items = _names("s", steps + 1), _names("n", steps + 1), _names("x", steps)
    formulas = ["(= n0 (set.card s0))"]
    for i, item in enumerate(items):
        is_old = "false" if slip and i == steps // 2 else f"(set.member {item} s{i})"
        formulas.append(f"(= s{i + 1} (set.union s{i} (set.singleton {item})))")
        formulas.append(f"(= n{i + 1} (ite {is_old} n{i} (+ n{i} 1)))")
    formulas.append(f"(distinct {counts[-1]} (set.card {sets[-1]}))")
    return _declare(SET, sets) + _declare("Int", counts + items) + _assert(formulas)


def _transfers(steps: int, slip: int) -> list[str]:
    formulas = []
    for i in range(steps):
        if not (slip and i == steps // 2):
            formulas.append(f"(>= (bag.count x{i} a{i}) 1)")
        formulas.append(f"(= a{i + 1} (bag.difference_subtract a{i} (bag x{i} 1)))")
        formulas.append(f"(= b{i + 1} (bag.union_disjoint b{i} (bag x{i} 1)))")
    bags = _declare(BAG, _names("a", steps + 1) + _names("b", steps + 1))
    return bags + _declare("Int", _names("x", steps)) + _assert(formulas)


def transfer(steps: int, slip: int) -> list[str]:
    """Moving tokens from one bag to another keeps their sum."""
    before, after = (f"(bag.union_disjoint a{i} b{i})" for i in (0, steps))
    return _transfers(steps, slip) + _assert([f"(distinct {before} {after})"])


def drain(steps: int, slip: int) -> list[str]:
    """Each token that is moved makes its bag smaller by one."""
    claim = f"(= (bag.card a0) (+ (bag.card a{steps}) {steps}))"
    return _transfers(steps, slip) + _assert([f"(not {claim})"])


def envelope(count: int, slip: int) -> list[str]:
    """The maximum of some bags is within their sum."""
    bags = _names("b", count)
    total = _fold("bag.union_disjoint", bags[slip:])
    claim = f"(bag.subbag {_fold('bag.union_max', bags)} {total})"
    return _declare(BAG, bags) + _assert([f"(not {claim})"])


FAMILIES: dict[str, list[tuple[Family, list[int]]]] = {
    "sets": [(quorums, [1, 10, 100, 10_000]), (overlap, [2, 4, 8, 16]), (counter, [2, 4, 8, 16])],
    "bags": [(transfer, [2, 4, 8, 16]), (drain, [2, 4, 8, 16]), (envelope, [3, 10, 30, 100])],
}


def write(parent: Path) -> list[Path]:
    """Writes each family to a folder of its name, and gives the folders."""
    for name, members in FAMILIES.items():
        (parent / name).mkdir(exist_ok=True)
        for family, sizes in members:
            for size in sizes:
                for slip, status in enumerate(["unsat", "sat"]):
                    head = ["(set-logic ALL)", f"(set-info :status {status})"]
                    path = parent / name / f"{family.__name__}-{size:05}-{status}.smt2"
                    path.write_text("\n".join([*head, *family(size, slip), "(check-sat)", ""]))
    return [parent / name for name in FAMILIES]
