"""Translates a library theory of one datatype, and the queries about it, for Maude."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

Sexp: TypeAlias = "str | list[Sexp]"


def parse(text: str) -> list[Sexp]:
    stack: list[list[Sexp]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", re.sub(r";.*", "", text)):
        if token == "(":
            stack.append([])
        elif token == ")":
            finished = stack.pop()
            stack[-1].append(finished)
        else:
            stack[-1].append(token)
    return stack[0]


def _term(term: Sexp, variables: Mapping[str, str]) -> str:
    if isinstance(term, str):
        return f"{term}:{variables[term]}" if term in variables else term
    return f"{term[0]}({', '.join(_term(part, variables) for part in term[1:])})"


def _sorted_names(pairs: Sequence[Sexp]) -> dict[str, str]:
    return {str(pair[0]): str(pair[1]) for pair in pairs}


def module(theory: str) -> str:
    """The integers are a sort with the constants 0 to 9."""
    _, sort, body = list(parse(theory)[0])
    lines = [f"sorts Int {sort} .", "ops 0 1 2 3 4 5 6 7 8 9 : -> Int ."]
    variables: dict[str, str] = {}
    sums = [item[0] for item in body if ":assoc" in item]
    items = iter(body)
    for item in items:
        if item == ":vars":
            variables = _sorted_names(next(items))
        elif item == ":rule":
            sides = next(items)[1:]
            left, right = (_term(side, variables) for side in sides)
            lines.append(f"eq {left} = {right} [variant] .")
            # Maude's narrowing does not look inside a longer sum by itself.
            if (head := sides[0][0]) in sums:
                rest = f"rest:{sort}"
                lines.append(f"eq {head}({left}, {rest}) = {head}({right}, {rest}) [variant] .")
        else:
            fields = " ".join(str(part[1]) for part in item[1:] if isinstance(part, list))
            axioms = " ".join(part[1:] for part in item[1:] if isinstance(part, str))
            lines.append(f"op {item[0]} : {fields} -> {sort} [ctor {axioms}] .")
    return "\n".join(["set include BOOL off .", "fmod THEORY is", *lines, "endfm\n"])


def command(query: str, declarations: str) -> str:
    constants = [item[1:] for item in parse(declarations) if item[0] == "declare-const"]
    variables = _sorted_names(constants)
    name, argument, *options = list(parse(query)[0])
    if name == "get-variants":
        return f"get irredundant variants {_term(argument, variables)} .\n"
    equations = [" =? ".join(_term(side, variables) for side in each[1:]) for each in argument]
    prefix = "filtered " if ":minimal" in options else ""
    return prefix + "variant unify " + " /\\ ".join(equations) + " .\n"
