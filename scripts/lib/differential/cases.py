"""Cases at the edge of satisfiability, found by asking the oracle as they grow."""

from __future__ import annotations

from dataclasses import dataclass, field
from random import Random

from .signature import Logic, Signature
from .solvers import Oracle, Solver
from .syntax import BOOL, Script, Term
from .terms import Terms

MOST_CANDIDATES = 40


@dataclass
class Case:
    script: Script
    expected: list[str] = field(default_factory=list)
    # How many formulas on the way the guide could not decide.
    undecided: int = 0

    def add_assertions(self, formulas: list[Term]) -> None:
        self.script += [Term("(assert {})", (formula,)) for formula in formulas]

    def add_check(self, answer: str, command: str = "(check-sat)") -> None:
        self.script.append(Term(command))
        self.expected.append(answer)


def generate(logic: Logic, seed: str, guide: Solver, effort: int) -> Case:
    """A case with at least one check, all of which the guide decides."""
    random = Random(seed)
    is_incremental, wants_unsat = random.random() < 0.25, random.random() < 0.5
    undecided = 0
    for _ in range(100):
        signature = Signature(logic, random)
        terms, oracle = Terms(signature), Oracle(guide, effort, signature.declarations)
        case = Case(list(signature.declarations))
        if is_incremental:
            _add_session(case, terms, oracle)
        elif edge := _find_edge([], terms, oracle):
            formulas = edge if wants_unsat else edge[:-1]
            case.add_assertions(random.sample(formulas, len(formulas)))
            case.add_check("unsat" if wants_unsat else "sat")
        undecided += oracle.undecided
        if case.expected:
            case.undecided = undecided
            return case
    raise RuntimeError(f"nothing in {logic.name} is decided: {guide.ask_afresh('(check-sat)')}")


def _find_edge(base: list[Term], terms: Terms, oracle: Oracle) -> list[Term]:
    """Formulas that are satisfiable with `base` without the last, and not with it; or none."""
    least = terms.random.randint(1, 7)
    # A formula that is false by itself is rarely a hard test.
    allows_absurd = terms.random.random() < 0.15
    kept: list[Term] = []
    undecided = 0
    for _ in range(MOST_CANDIDATES):
        candidate = terms.formula()
        answer = oracle.check([*base, *kept, candidate])
        if answer == "sat":
            kept.append(candidate)
        elif answer == "unsat":
            if len(kept) >= least and (allows_absurd or oracle.check([candidate]) == "sat"):
                return [*kept, candidate]
        elif (undecided := undecided + 1) > 2:
            break
    return []


def _add_session(case: Case, terms: Terms, oracle: Oracle) -> None:
    """Rounds that each push to the edge, step over it, and pop back some of the way."""
    random = terms.random
    scopes: list[list[Term]] = []
    for _ in range(random.randint(2, 3)):
        edge = _find_edge([formula for scope in scopes for formula in scope], terms, oracle)
        if not edge:
            return
        *formulas, last = edge
        cut = random.randint(0, len(formulas))
        for scope in formulas[:cut], formulas[cut:]:
            case.script.append(Term("(push 1)"))
            case.add_assertions(scope)
            scopes.append(scope)
        checks_first = random.random() < 0.5
        if checks_first:
            case.add_check("sat")
        case.script.append(Term("(push 1)"))
        if random.random() < 0.4:
            case.script.append(Term("(declare-const guard Bool)"))
            case.add_assertions([Term("(=> guard {})", (last,), BOOL)])
            case.add_check("unsat", "(check-sat-assuming (guard))")
        else:
            case.add_assertions([last])
            case.add_check("unsat")
        case.script.append(Term("(pop 1)"))
        if not checks_first:
            case.add_check("sat")
        for _ in range(random.randint(1, len(scopes))):
            case.script.append(Term("(pop 1)"))
            scopes.pop()
