"""Drives varsmt through pySMT's generic SMT-LIB solver. Needs varsmt on PATH."""

import unittest

from pysmt.logics import QF_AUFLIA, QF_BOOL, QF_LIA, QF_UFLIA
from pysmt.shortcuts import (
    GE,
    LE,
    LT,
    And,
    Equals,
    Iff,
    Implies,
    Int,
    Not,
    Or,
    Plus,
    Select,
    Solver,
    Store,
    Symbol,
    get_env,
    get_model,
    is_valid,
)
from pysmt.typing import INT, ArrayType, FunctionType, Type

x, y = Symbol("x", INT), Symbol("a name with spaces", INT)


class GenericSolverTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        logics = [QF_BOOL, QF_LIA, QF_UFLIA, QF_AUFLIA]
        get_env().factory.add_generic_solver("varsmt", ["varsmt", "-smt2", "-in"], logics)

    def test_boolean_validity(self) -> None:
        p, q = Symbol("p"), Symbol("q")
        self.assertTrue(is_valid(Iff(Not(And(p, q)), Or(Not(p), Not(q))), solver_name="varsmt"))
        self.assertFalse(is_valid(Implies(Or(p, q), p), solver_name="varsmt"))

    def test_pysmt_finds_the_model_true(self) -> None:
        formula = And(Equals(Plus(x, y, y), Int(-7)), LT(Int(3), x), LE(x, Int(5)))
        model = get_model(formula, solver_name="varsmt", logic=QF_LIA)
        self.assertEqual((model.get_py_value(x), model.get_py_value(y)), (5, -6))
        self.assertTrue(model.get_py_value(formula))

    def test_push_and_pop(self) -> None:
        with Solver(name="varsmt", logic=QF_LIA) as solver:
            solver.add_assertion(And(GE(x, Int(1)), LE(x, Int(1))))
            solver.push()
            solver.add_assertion(And(LT(x, y), LT(y, Int(2))))
            self.assertFalse(solver.solve())
            solver.pop()
            solver.add_assertion(Equals(y, Plus(x, x)))
            self.assertTrue(solver.solve())
            self.assertEqual(solver.get_py_value(y), 2)

    def test_functions_sorts_and_arrays(self) -> None:
        f = Symbol("f", FunctionType(Type("Thing"), [INT]))
        array = Symbol("array", ArrayType(INT, INT))
        claim = Equals(f(Select(Store(array, x, y), x)), f(y))
        self.assertTrue(is_valid(claim, solver_name="varsmt", logic=QF_AUFLIA))
        self.assertFalse(is_valid(Equals(f(x), f(y)), solver_name="varsmt", logic=QF_UFLIA))


if __name__ == "__main__":
    # pySMT does not wait for the processes that it ends, and Python warns of each.
    unittest.main(warnings="ignore")
