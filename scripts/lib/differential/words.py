"""The literals and operators of bit-vectors."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations
from random import Random

from .syntax import BOOL, INT, Sort

# A head, the sorts of its arguments, and that of its result.
Rank = tuple[str, list[Sort], Sort]

WIDTHS = [1, 1, 2, 2, 3, 3, 4, 4, 5, 6, 8, 8, 12, 16, 32, 65]
UNARY = "bvnot bvneg"
# The commonest come up twice as often.
BINARY = """bvadd bvadd bvsub bvsub bvmul bvmul bvand bvor bvxor bvnand bvnor bvxnor
    bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr ext_rotate_left ext_rotate_right"""
ORDERS = "bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge"
OVERFLOWS = "bvuaddo bvsaddo bvusubo bvssubo bvumulo bvsmulo bvsdivo"


def choose_sorts(random: Random) -> dict[int, Sort]:
    """One to three sorts, by their widths."""
    widths = random.choices(WIDTHS, k=random.randint(1, 2))
    widths += random.choice([[], [sum(widths)]])
    return {width: Sort(f"(_ BitVec {width})") for width in widths}


def ranks(sorts: dict[int, Sort], has_integers: bool, random: Random) -> Iterator[Rank]:
    """A sample of the operators on these sorts, so that each case dwells on a few."""
    for width, sort in sorts.items():
        for _ in range(random.randint(1, 3)):
            yield _literal(width, random), [], sort
        for head in random.sample(BINARY.split(), random.randint(2, 8)):
            yield head, [sort, sort], sort
        yield random.choice(UNARY.split()), [sort], sort
        yield f"(_ rotate_{random.choice(['left', 'right'])} {random.randint(0, 9)})", [sort], sort
        for head in random.sample(ORDERS.split(), 3) + random.sample(OVERFLOWS.split(), 1):
            yield head, [sort, sort], BOOL
        if 1 in sorts:
            yield "bvcomp", [sort, sort], sorts[1]
        if has_integers:
            yield "ubv_to_int", [sort], INT
            yield random.choice(["ubv_to_int", "sbv_to_int"]), [sort], INT
            yield f"(_ int_to_bv {width})", [INT], sort
    for narrow, wide in permutations(sorts, 2):
        if narrow < wide:
            yield from _between(sorts, narrow, wide, random)


def _between(sorts: dict[int, Sort], narrow: int, wide: int, random: Random) -> Iterator[Rank]:
    short, long, rest = sorts[narrow], sorts[wide], wide - narrow
    for low in 0, random.randint(0, rest):
        yield f"(_ extract {low + narrow - 1} {low})", [long], short
    yield f"(_ zero_extend {rest})", [short], long
    yield f"(_ sign_extend {rest})", [short], long
    if rest in sorts:
        yield "concat", [short, sorts[rest]], long
    if wide % narrow == 0:
        yield f"(_ repeat {wide // narrow})", [short], long


def _literal(width: int, random: Random) -> str:
    power = 1 << random.randrange(width)
    value = random.choice([0, 1, -1, power, power - 1, random.getrandbits(width)]) % (1 << width)
    return random.choice([f"#b{value:0{width}b}", f"(_ bv{value} {width})"])
