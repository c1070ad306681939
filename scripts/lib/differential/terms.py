"""Random terms and formulas over a signature."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from .signature import Signature
from .syntax import BOOL, INT, REAL, Sort, Term, application, numeral

# The bound variables in scope.
Scope = tuple[Term, ...]

CONNECTIVES = [("or", 2), ("or", 3), ("and", 2), ("=>", 2), ("xor", 2), ("=", 2), ("ite", 3)]


def apply(head: str, arguments: list[Term], sort: Sort) -> Term:
    return Term(application(head, len(arguments)), tuple(arguments), sort)


class Terms:
    """Closed terms are used again and again, so that the assertions bear on each other."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.random = signature.random
        self.earlier: dict[Sort, list[Term]] = defaultdict(list)
        self.depth = self.random.choice([1, 2, 2, 3])
        self.branching = self.random.choice([0.1, 0.3, 0.6])
        self.magnitude = self.random.choice([2, 2, 4, 4, 12, 2**65])

    def formula(self, depth: int = 2, scope: Scope = ()) -> Term:
        random = self.random
        if depth and self.signature.logic.quantifiers and random.random() < 0.25:
            return self._quantified(depth, scope)
        if depth and random.random() < self.branching:
            head, arity = random.choice(CONNECTIVES)
            formula = apply(head, [self.formula(depth - 1, scope) for _ in range(arity)], BOOL)
        else:
            formula = self._atom(self.depth, scope)
        return apply("not", [formula], BOOL) if random.random() < 0.3 else formula

    def _atom(self, depth: int, scope: Scope) -> Term:
        random, sort = self.random, self.signature.any_sort()
        if sort is BOOL or (self.signature.operations[BOOL] and random.random() < 0.15):
            return self.term(BOOL, depth, scope)
        head, arity = "=", random.choice([2] * 9 + [3])
        if sort in (INT, REAL) and random.random() < 0.7:
            head = random.choice(["<", "<=", ">", ">="])
        elif random.random() < 0.2:
            head, arity = "distinct", random.choice([2, 2, 3, 3, 4, 5])
        # Equal arguments would decide the atom at once.
        candidates = (self.term(sort, random.randint(0, depth), scope) for _ in range(arity + 2))
        arguments = list(dict.fromkeys(candidates))[:arity]
        return apply(head, arguments * 2 if len(arguments) == 1 else arguments, BOOL)

    def term(self, sort: Sort, depth: int, scope: Scope) -> Term:
        random = self.random
        if depth <= 0 or random.random() < 0.1:
            return self._leaf(sort, scope)
        if self.earlier[sort] and not scope and random.random() < 0.35:
            return random.choice(self.earlier[sort])
        term = self._compound(sort, depth - 1, scope)
        if not scope and len(str(term)) < 200:
            self.earlier[sort].append(term)
        return term

    def _leaf(self, sort: Sort, scope: Scope) -> Term:
        random = self.random
        bound = [variable for variable in scope if variable.sort is sort]
        if bound and random.random() < 0.65:
            return random.choice(bound)
        if sort in (INT, REAL) and random.random() < 0.3:
            return Term(self._number() if sort is INT else self._fraction(), (), sort)
        if sort is BOOL and random.random() < 0.15:
            return Term(random.choice(["true", "false"]), (), BOOL)
        return random.choice(self.signature.leaves[sort])

    def _number(self) -> str:
        bound = self.random.choice([2, self.magnitude])
        return numeral(self.random.randint(-bound, bound))

    def _fraction(self) -> str:
        whole = f"(to_real {self._number()})"
        return self.random.choice([whole, whole, "0.5", f"(/ {whole} 3.0)", f"(/ {whole} 2.0)"])

    def _compound(self, sort: Sort, depth: int, scope: Scope) -> Term:
        random, operations = self.random, self.signature.operations[sort]
        roll = random.random()
        if roll < 0.1:
            branches = [self.term(sort, depth, scope) for _ in range(2)]
            return apply("ite", [self._atom(depth, scope), *branches], sort)
        if roll < 0.17 and (subject := self.signature.any_sort()).constructors:
            return self._match(subject, sort, depth, scope)
        if roll < 0.2 and depth:
            return self._let(sort, depth, scope)
        if sort in (INT, REAL) and (roll < 0.6 or not operations):
            return self._arithmetic(sort, depth, scope)
        if sort is BOOL and roll < 0.35:
            return self._atom(depth, scope)
        if not operations:
            return self._leaf(sort, scope)
        template, sorts = random.choice(operations)
        return Term(template, tuple(self.term(of, depth, scope) for of in sorts), sort)

    def _arithmetic(self, sort: Sort, depth: int, scope: Scope) -> Term:
        random, other = self.random, REAL if sort is INT else INT
        if other in self.signature.sorts and random.random() < 0.12:
            return apply(f"to_{sort.name.lower()}", [self.term(other, depth, scope)], sort)
        number = self._number if sort is INT else self._fraction
        divisor = numeral(random.choice([2, 2, 3, 3, 5, 1, -1, -2, -3, 0]))
        templates = ["(+ {} {})", f"(+ {{}} {number()})", "(- {} {})", "(+ {} {} {})"]
        templates += ["(- {})", "(abs {})", f"(* {number()} {{}})"]
        if sort is INT:
            templates += [f"(div {{}} {divisor})", f"(mod {{}} {divisor})"]
        else:
            templates += [f"(/ {{}} (to_real {divisor}))"]
        if self.signature.logic.products:
            templates += ["(* {} {})"] * 5
            templates += ["(div {} {})", "(mod {} {})"] if sort is INT else ["(/ {} {})"]
        template = random.choice(templates)
        arguments = tuple(self.term(sort, depth, scope) for _ in range(template.count("{}")))
        return Term(template, arguments, sort)

    def _variable(self, sort: Sort) -> Term:
        return Term(self.signature.fresh("v"), (), sort)

    def _let(self, sort: Sort, depth: int, scope: Scope) -> Term:
        bound_sort = self.signature.any_sort()
        variable = self._variable(bound_sort)
        body = _mentioning((variable,), lambda: self.term(sort, depth, (*scope, variable)))
        parts = self.term(bound_sort, depth, scope), body
        return Term(f"(let (({variable} {{}})) {{}})", parts, sort)

    def _match(self, subject: Sort, sort: Sort, depth: int, scope: Scope) -> Term:
        constructors = subject.constructors
        listed = self.random.sample(constructors, self.random.randint(1, len(constructors)))
        cases: list[tuple[str, Scope]] = []
        for name, fields in listed:
            variables = tuple(self._variable(of) for _, of in fields)
            cases.append((application(name, len(fields)).format(*map(str, variables)), variables))
        if len(listed) < len(constructors):
            other = self._variable(subject)
            cases.append((str(other), (other,)))
        template = f"(match {{}} ({' '.join(f'({pattern} {{}})' for pattern, _ in cases)}))"
        bodies = (self.term(sort, depth, scope + variables) for _, variables in cases)
        return Term(template, (self.term(subject, depth, scope), *bodies), sort)

    def _quantified(self, depth: int, scope: Scope) -> Term:
        random = self.random
        triggers = [
            (operation, result)
            for result, operations in self.signature.operations.items()
            for operation in operations
            if operation.template.startswith(("(f", "(select"))
        ]
        if not triggers or random.random() < 0.6:
            sorts = random.choices(self.signature.sorts, k=random.choice([1, 1, 2]))
            variables = tuple(map(self._variable, sorts))
            body = _mentioning(variables, lambda: self.formula(depth - 1, scope + variables))
            return _bind(random.choice(["forall", "forall", "exists"]), variables, "{}", body)
        # An axiom about a function or an array, as verifiers write them.
        (template, arguments), result = random.choice(triggers)
        variables = tuple(map(self._variable, arguments))
        trigger = Term(template, variables, result)
        relation = random.choice(["=", "=", "distinct", *(["<", ">="] * (result in (INT, REAL)))])
        body = apply(relation, [trigger, self.term(result, 1, scope + variables)], BOOL)
        if random.random() < 0.5:
            body = apply("=>", [self.formula(depth - 1, scope + variables), body], BOOL)
        annotated = random.choice(["{}", f"(! {{}} :pattern ({trigger}))"])
        return _bind("forall", variables, annotated, body)


def _bind(quantifier: str, variables: Scope, template: str, body: Term) -> Term:
    bindings = " ".join(f"({each} {each.sort.name})" for each in variables if each.sort)
    return Term(f"({quantifier} ({bindings}) {template})", (body,), BOOL)


def _mentioning(variables: Scope, make: Callable[[], Term]) -> Term:
    """Tries a few times for a term that uses all the variables."""
    for _ in range(6):
        term = make()
        if set(variables) <= set(term.parts()):
            break
    return term
