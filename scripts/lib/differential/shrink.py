"""Makes a failing script small: delta debugging on its commands, and then on its terms."""

from __future__ import annotations

from collections.abc import Callable

from .syntax import BOOL, Script, Sort, Term, text


def shrink(script: Script, still_fails: Callable[[Script], bool]) -> Script:
    while True:
        before = len(text(script))
        script = _simplify_terms(_drop_commands(script, still_fails), still_fails)
        if len(text(script)) == before:
            return script


def _drop_commands(script: Script, still_fails: Callable[[Script], bool]) -> Script:
    """From the end, since a declaration can go only after its uses."""
    width = len(script) // 2
    while width:
        for start in reversed(range(0, len(script), width)):
            candidate = script[:start] + script[start + width :]
            if still_fails(candidate):
                script = candidate
        width //= 2
    return script


def _simplify_terms(script: Script, still_fails: Callable[[Script], bool]) -> Script:
    leaves: dict[Sort | None, list[Term]] = {BOOL: [Term(b, (), BOOL) for b in ("true", "false")]}
    for term in (part for command in script for part in command.parts() if not part.arguments):
        known = leaves.setdefault(term.sort, [])
        if term not in known and len(known) < 2:
            known.append(term)

    def simplify(term: Term, accepts: Callable[[Term], bool]) -> Term:
        if term.sort and term.arguments:
            inner = [part for part in term.parts() if part.sort is term.sort]
            candidates = dict.fromkeys(leaves.get(term.sort, []) + inner)
            shorter = (candidate for candidate in candidates if _size(candidate) < _size(term))
            term = next(filter(accepts, sorted(shorter, key=_size)), term)
        for index in range(len(term.arguments)):

            def accepts_argument(new: Term, term: Term = term, index: int = index) -> bool:
                return accepts(_with_argument(term, index, new))

            term = _with_argument(term, index, simplify(term.arguments[index], accepts_argument))
        return term

    whole = Term("", tuple(script))
    return list(simplify(whole, lambda new: still_fails(list(new.arguments))).arguments)


def _size(term: Term) -> int:
    return len(str(term))


def _with_argument(term: Term, index: int, argument: Term) -> Term:
    arguments = list(term.arguments)
    arguments[index] = argument
    return term._replace(arguments=tuple(arguments))
