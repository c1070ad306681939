//! A measure must give equal terms equal values, so it is held against each axiom and rule of its constructors.

use crate::check::ground::test_instances;
use crate::check::query::oracle;
use crate::check::{Refusal, Standing, refuse};
use crate::{Algebra, Finding, Integer, Measure, Rule, Stop, Substitution, SymbolId, TermId, deep};

/// Two ways to write one value.
struct Law {
    sides: [TermId; 2],
    /// Their measures, unfolded through the constructors as they are written.
    measures: [TermId; 2],
}

struct Unfolder<'a> {
    symbol: SymbolId,
    measure: &'a Measure,
}

pub(super) fn check(
    algebra: &mut Algebra,
    symbol: SymbolId,
    measure: &Measure,
) -> Result<Standing, Refusal> {
    let unfolder = Unfolder { symbol, measure };
    let mut standing = Standing::Proved;
    for &head in measure.equations.keys().chain(&measure.sums) {
        for law in unfolder.laws(algebra, head)? {
            standing = standing.min(unfolder.check(algebra, &law)?);
        }
    }
    Ok(standing)
}

impl Unfolder<'_> {
    fn laws(&self, algebra: &mut Algebra, head: SymbolId) -> Result<Vec<Law>, Stop> {
        let declared = algebra.signature.symbol(head).clone();
        let mut laws = Vec::new();
        // A constructor may have ranks above the measure's sort, where its laws ask nothing.
        let domain = algebra.sort_of(self.measure.parameters[self.measure.position]);
        let is_measured =
            |algebra: &Algebra, term| algebra.signature.is_subsort(algebra.sort_of(term), domain);
        for &Rule { left, right } in &declared.rules {
            let place = algebra.fresh_variable(domain);
            let lowerings = match is_measured(algebra, left) {
                true => vec![Substitution::default()],
                false => algebra.unifiers(&[(place, left)])?,
            };
            for lowering in lowerings {
                let sides = [left, right].map(|side| algebra.substitute(side, &lowering));
                let measures = [self.of(algebra, sides[0])?, self.of(algebra, sides[1])?];
                laws.push(Law { sides, measures });
            }
        }
        let identities = [declared.axioms.left_identity, declared.axioms.right_identity];
        for rank in declared.ranks.iter().filter(|_| !declared.axioms.is_free()) {
            let any = algebra.fresh_variables(&rank.arguments);
            let mut pairs = Vec::from_iter(declared.axioms.commutative.then(|| [any[1], any[0]]));
            pairs.extend(identities[0].map(|identity| [identity, any[1]]));
            pairs.extend(identities[1].map(|identity| [any[0], identity]));
            let fits =
                |field: TermId, sort| algebra.signature.is_subsort(algebra.sort_of(field), sort);
            pairs.retain(|pair| {
                algebra.signature.is_subsort(rank.result, domain)
                    && pair
                        .iter()
                        .all(|&field| rank.arguments.iter().any(|&sort| fits(field, sort)))
            });
            for fields in pairs {
                let canonical = algebra.apply(head, &fields);
                let written = algebra.make(crate::Op::Raw(head), rank.result, &fields);
                let measures =
                    [self.of_fields(algebra, head, &fields)?, self.of(algebra, canonical)?];
                laws.push(Law { sides: [written, canonical], measures });
            }
        }
        laws.retain(|law| law.measures[0] != law.measures[1]);
        Ok(laws)
    }

    fn call(&self, algebra: &mut Algebra, subject: TermId) -> TermId {
        let mut arguments = self.measure.parameters.clone();
        arguments[self.measure.position] = subject;
        algebra.apply(self.symbol, &arguments)
    }

    fn of(&self, algebra: &mut Algebra, subject: TermId) -> Result<TermId, Stop> {
        let call = self.call(algebra, subject);
        self.unfold(algebra, call)
    }

    fn of_fields(
        &self,
        algebra: &mut Algebra,
        head: SymbolId,
        fields: &[TermId],
    ) -> Result<TermId, Stop> {
        let value = match self.measure.equations.get(&head) {
            Some(equation) => {
                let bindings = self.measure.bindings(equation, &self.measure.parameters, fields);
                algebra.substitute(equation.value, &bindings)
            }
            None => {
                let calls: Vec<_> =
                    fields.iter().map(|&f| (self.call(algebra, f), Integer::ONE)).collect();
                self.measure.monoid.add(algebra, calls)
            }
        };
        self.unfold(algebra, value)
    }

    /// Unfolds each call on a constructor.
    fn unfold(&self, algebra: &mut Algebra, term: TermId) -> Result<TermId, Stop> {
        let mut done = Substitution::default();
        for call in self.calls(algebra, &[term]) {
            algebra.budget.tick()?;
            if let Some(value) =
                self.measure.unfold(algebra, self.symbol, &algebra.copy_arguments(call))
            {
                done.insert(call, deep(|| self.unfold(algebra, value))?);
            }
        }
        Ok(algebra.replace_subterms(term, &mut done))
    }

    fn calls(&self, algebra: &Algebra, terms: &[TermId]) -> Vec<TermId> {
        let mut calls = algebra.subterms(terms);
        calls.retain(|&term| algebra.head(term) == Some(self.symbol));
        calls
    }

    /// The proof may assume nothing of the calls that are left, so they become variables.
    fn check(
        &self,
        algebra: &mut Algebra,
        Law { sides, measures }: &Law,
    ) -> Result<Standing, Refusal> {
        let calls = self.calls(algebra, measures).into_iter();
        let result = algebra.signature.symbol(self.symbol).sole_rank().result;
        let mut opened = calls.map(|call| (call, algebra.fresh_variable(result))).collect();
        let differ = algebra.unequal(measures[0], measures[1]);
        let fault = algebra.replace_subterms(differ, &mut opened);
        if fault == TermId::FALSE
            || matches!(oracle(algebra)?.solve(algebra, fault)?, Finding::Impossible)
        {
            return Ok(Standing::Proved);
        }
        test_instances(algebra, &[differ, sides[0]], |algebra, values| {
            let mut numbers = Vec::new();
            for instance in algebra.substitute_all(measures, values) {
                numbers.extend(oracle(algebra)?.value(algebra, instance)?);
            }
            if let [one, other] = numbers[..]
                && one != other
            {
                let [a, b] = sides.map(|side| algebra.substitute(side, values));
                refuse!(
                    self.symbol,
                    " does not respect the laws of its datatype: ",
                    a,
                    " equals ",
                    b,
                    ", but their measures are ",
                    one,
                    " and ",
                    other
                );
            }
            Ok(())
        })
    }
}
