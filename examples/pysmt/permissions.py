"""Reasons about sets of permissions with pySMT, which takes them for an uninterpreted sort.

set.smt2 gives the symbols their meaning. Needs varsmt on PATH.
"""

from pathlib import Path

from pysmt.fnode import FNode
from pysmt.logics import QF_UFLIA
from pysmt.shortcuts import And, Equals, Implies, Not, Or, Solver, Symbol, get_env
from pysmt.typing import BOOL, INT, FunctionType, Type

Permissions = Type("Permissions")
none = Symbol("none", Permissions)
only = Symbol("only", FunctionType(Permissions, [INT]))
both = Symbol("both", FunctionType(Permissions, [Permissions, Permissions]))
allows = Symbol("allows", FunctionType(BOOL, [Permissions, INT]))
within = Symbol("within", FunctionType(BOOL, [Permissions, Permissions]))

user, reader, writer = (Symbol(name, Permissions) for name in ("user", "reader", "writer"))
action = Symbol("action", INT)

CLAIMS = {
    "a grant adds nothing if it is held already": Implies(
        allows(user, action), Equals(both(user, only(action)), user)
    ),
    "two roles allow only what one of them allows": Implies(
        And(within(user, both(reader, writer)), allows(user, action)),
        Or(allows(reader, action), allows(writer, action)),
    ),
    "who stays within two roles stays within one": Implies(
        within(user, both(reader, writer)), Or(within(user, reader), within(user, writer))
    ),
}


def decide(claim: FNode) -> str:
    with Solver(name="varsmt", logic=QF_UFLIA) as solver:
        solver.add_assertion(Not(claim))
        if not solver.solve():
            return "proved"
        roles = (role for role in (user, reader, writer) if role in claim.get_free_variables())
        return "false for " + ", ".join(f"{role} = {solver.get_value(role)}" for role in roles)


def main() -> None:
    theory = Path(__file__).with_name("set.smt2")
    get_env().factory.add_generic_solver("varsmt", ["varsmt", "--theory", str(theory)], [QF_UFLIA])
    for name, claim in CLAIMS.items():
        print(f"{name}: {decide(claim)}")


if __name__ == "__main__":
    main()
