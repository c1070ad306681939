"""Random sorts and symbols."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

from . import words
from .operators import COLLECTION_OPERATORS
from .syntax import BOOL, INT, REAL, Constructor, Script, Sort, Term, application

ALIASES = {
    "arrays": "QF_AUFDTLIA",
    "bit-vectors": "QF_AUFBVDT",
    "conversions": "QF_UFBVLIA",
    "reals": "QF_AUFDTLIRA",
    "products": "QF_UFNIRA",
    "quantifiers": "AUFDTLIRA",
}
COLLECTIONS = {"sets": "Set", "bags": "Bag", "sequences": "Seq"}

# Each parametric datatype's parameters, and its constructors with their selectors and sorts.
PARAMETRIC: dict[str, tuple[list[str], dict[str, dict[str, str]]]] = {
    "Lst": (["X"], {"empty": {}, "link": {"first": "X", "rest": "(Lst X)"}}),
    "Opt": (["X"], {"nothing": {}, "just": {"it": "X"}}),
    "Duo": (["X", "Y"], {"duo": {"left": "X", "right": "Y"}}),
}


class Logic(NamedTuple):
    name: str
    quantifiers: bool
    arrays: bool
    functions: bool
    datatypes: bool
    integers: bool
    # The name of a sort of cvc5's with a parameter: Set, Bag or Seq.
    collection: str = ""
    reals: bool = False
    products: bool = False
    bit_vectors: bool = False


def logic(name: str) -> Logic:
    """Reads the features off a name such as QF_UFDT."""
    if name in COLLECTIONS:
        return Logic(name, False, False, True, True, True, COLLECTIONS[name])
    name = ALIASES.get(name, name)
    parts = re.fullmatch("(QF_)?(AX?)?(UF)?(BV)?(DT)?([LN](?:I|R|IR)A)?", name)
    if not parts or not any(parts.groups()[1:]):
        raise ValueError(name)
    free, arrays, functions, bit_vectors, datatypes = map(bool, parts.groups()[:5])
    integers, reals, products = (letter in (parts[6] or "") for letter in "IRN")
    features = not free, arrays, functions, datatypes, integers
    return Logic(name, *features, reals=reals, products=products, bit_vectors=bit_vectors)


class Operation(NamedTuple):
    template: str
    arguments: tuple[Sort, ...]


class Signature:
    """A few sorts that build on each other, and the ways to make a term of each."""

    def __init__(self, logic: Logic, random: Random) -> None:
        self.logic = logic
        self.random = random
        self.sorts = [BOOL, INT] if logic.integers else [BOOL]
        # Where there is more to test than numbers, every other case is left to that.
        if logic.reals and not (logic.quantifiers and logic.integers and random.random() < 0.5):
            self.sorts += [REAL] * random.randint(1, 3)
        self.declarations: Script = []
        self.leaves: dict[Sort, list[Term]] = defaultdict(list)
        self.operations: dict[Sort, list[Operation]] = defaultdict(list)
        self.names = 0
        self._add_sorts()
        self._add_symbols()

    def fresh(self, prefix: str) -> str:
        self.names += 1
        return f"{prefix}{self.names}"

    def any_sort(self) -> Sort:
        """Later sorts hold the earlier ones, so they are chosen more often."""
        return self.sorts[max(self.random.randrange(len(self.sorts)) for _ in range(2))]

    def _declare(self, command: str) -> None:
        if Term(command) not in self.declarations:
            self.declarations.append(Term(command))

    def _add_operation(self, head: str, arguments: Sequence[Sort], result: Sort) -> None:
        if arguments:
            template = application(head, len(arguments))
            self.operations[result].append(Operation(template, tuple(arguments)))
        else:
            self.leaves[result].append(Term(head, (), result))

    def _add_sorts(self) -> None:
        features, random = self.logic, self.random
        makers: list[Callable[[], None]] = []
        if features.bit_vectors:
            self._add_bit_vectors()
        if features.datatypes:
            makers += [self._enumeration, self._datatypes, self._datatypes, self._parametric]
            makers += random.choice([[], [self._nested]])
        if features.arrays:
            makers += [self._array] * 2
        has_no_base = not features.datatypes and self.sorts == [BOOL]
        if has_no_base or (features.functions and random.random() < 0.35):
            self.sorts.append(Sort("U", has_open_size=True))
            self._declare("(declare-sort U 0)")
        if features.collection:
            return self._add_collections()
        chosen = random.choices(makers, k=random.randint(1 - features.reals, 3)) if makers else []
        is_about_arrays = features.arrays and not (features.quantifiers or features.reals)
        if is_about_arrays and self._array not in chosen:
            chosen[-1] = self._array
        for make in chosen:
            make()

    def _add_bit_vectors(self) -> None:
        sorts = words.choose_sorts(self.random)
        # The other sorts come later, and would crowd these out.
        self.sorts += list(sorts.values()) * 3
        for rank in words.ranks(sorts, self.logic.integers, self.random):
            self._add_operation(*rank)

    def _add_collections(self) -> None:
        if self.random.random() < 0.25:
            self._enumeration()
        element = self.random.choice([INT, *self.sorts])
        for _ in range(self.random.choice([1] * 9 + [2])):
            sort = Sort(f"({self.logic.collection} {element.name})")
            # Later sorts are chosen more often.
            self.sorts += [sort] * 2
            meaning = {"C": sort, "E": element, "I": INT, "B": BOOL}
            self._add_operation(f"(as {sort.name[1:4].lower()}.empty {sort.name})", [], sort)
            for head, rank in COLLECTION_OPERATORS[self.logic.collection]:
                *arguments, result = (meaning[letter] for letter in rank)
                self._add_operation(head, arguments, result)
            element = sort

    def _enumeration(self) -> None:
        size = self.random.randint(1, 4)
        sort = Sort(self.fresh("E"), [Constructor(self.fresh("e")) for _ in range(size)])
        self._declare_datatypes([sort])

    def _datatypes(self) -> None:
        """One or two, maybe recursive. A first constructor uses only earlier sorts."""
        random = self.random
        group = [Sort(self.fresh("D")) for _ in range(random.choice([1, 1, 2]))]
        for index, sort in enumerate(group):
            for position in range(random.randint(1, 3)):
                allowed = self.sorts + (group * 2 if position else group[:index])
                sorts = random.choices(allowed, k=random.choice([0, 1, 1, 2, 2, 3]))
                fields = tuple((self.fresh("s"), field) for field in sorts)
                sort.constructors.append(Constructor(self.fresh("c"), fields))
        self._declare_datatypes(group)

    def _nested(self) -> None:
        """A datatype that recurs through a parametric one."""
        tree, label = Sort(self.fresh("T")), self.any_sort()
        tree.has_open_size = label.has_open_size
        children = self._instance(self.random.choice(["Lst", "Opt"]), [tree])
        tree.constructors = [
            Constructor(self.fresh("c"), ((self.fresh("s"), label),)),
            Constructor(self.fresh("c"), ((self.fresh("s"), children),)),
        ]
        self._declare_datatypes([tree])

    def _parametric(self) -> None:
        name = self.random.choice(list(PARAMETRIC))
        self._instance(name, [self.any_sort() for _ in PARAMETRIC[name][0]])

    def _instance(self, family: str, arguments: list[Sort]) -> Sort:
        parameters, constructors = PARAMETRIC[family]
        body = " ".join(_constructor_text(name, fields) for name, fields in constructors.items())
        self._declare(
            f"(declare-datatypes (({family} {len(parameters)})) "
            f"((par ({' '.join(parameters)}) ({body}))))"
        )
        sort = Sort(f"({family} {' '.join(argument.name for argument in arguments)})")
        if known := self._find(sort.name):
            return known
        meaning = dict(zip(parameters, arguments, strict=True))
        for name, fields in constructors.items():
            sorted_fields = tuple((field, meaning.get(of, sort)) for field, of in fields.items())
            sort.constructors.append(Constructor(name, sorted_fields))
        sort.has_open_size = any(argument.has_open_size for argument in arguments)
        self._add_datatype(sort, is_parametric=True)
        return sort

    def _find(self, name: str) -> Sort | None:
        return next((sort for sort in self.sorts if sort.name == name), None)

    def _declare_datatypes(self, group: list[Sort]) -> None:
        def body(sort: Sort) -> str:
            return " ".join(
                _constructor_text(name, {field: of.name for field, of in fields})
                for name, fields in sort.constructors
            )

        heads = " ".join(f"({sort.name} 0)" for sort in group)
        bodies = " ".join(f"({body(sort)})" for sort in group)
        self._declare(f"(declare-datatypes ({heads}) ({bodies}))")
        parts = [of for sort in group for _, fields in sort.constructors for _, of in fields]
        for sort in group:
            sort.has_open_size = any(part.has_open_size for part in parts)
            self._add_datatype(sort, is_parametric=False)

    def _add_datatype(self, sort: Sort, is_parametric: bool) -> None:
        self.sorts.append(sort)
        for name, fields in sort.constructors:
            head = f"(as {name} {sort.name})" if is_parametric else name
            self._add_operation(head, [of for _, of in fields], sort)
            for selector, of in fields:
                self._add_operation(selector, [sort], of)
            # z3 cannot tell apart the testers of two instances of one datatype.
            if not is_parametric:
                self._add_operation(f"(_ is {name})", [sort], BOOL)

    def _array(self) -> None:
        index, element = self.random.choice(self.sorts), self.any_sort()
        sort = Sort(f"(Array {index.name} {element.name})")
        if self._find(sort.name):
            return
        sort.has_open_size = index.has_open_size or element.has_open_size
        self.sorts.append(sort)
        for _ in range(3):
            self._add_operation("select", [sort, index], element)
            self._add_operation("store", [sort, index, element], sort)
        # Under a constant array z3 takes an uninterpreted sort to be infinite.
        if not index.has_open_size:
            self._add_operation(f"(as const {sort.name})", [element], sort)

    def _add_symbols(self) -> None:
        random = self.random
        for sort in dict.fromkeys(self.sorts):
            for _ in range(random.randint(1, 4)):
                name = self.fresh("x")
                self._declare(f"(declare-const {name} {sort.name})")
                self._add_operation(name, [], sort)
        for _ in range(random.randint(self.logic.quantifiers, 3) if self.logic.functions else 0):
            name, result = self.fresh("f"), random.choice(self.sorts)
            arguments = [self.any_sort() for _ in range(random.choice([1, 1, 2]))]
            rank = " ".join(argument.name for argument in arguments)
            self._declare(f"(declare-fun {name} ({rank}) {result.name})")
            for _ in range(2):
                self._add_operation(name, arguments, result)


def _constructor_text(name: str, fields: dict[str, str]) -> str:
    return f"({name}{''.join(f' ({field} {sort})' for field, sort in fields.items())})"
