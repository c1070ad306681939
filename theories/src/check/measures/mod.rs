//! Admits a function whose rules call it again, as a measure.
//!
//! Some of the rules give the weights and the calls, and so a candidate. It is the function that the
//! rules define if they cover all values by calls on proper parts, and all of them hold of it. It is
//! a function on values if it respects the axioms and rules of the constructors.

mod laws;
mod reading;

use itertools::Itertools;

use self::reading::{Case, Reading};
use super::guards::{Definition, define, disagreement, predicate_like};
use super::query::{call_at, establish};
use super::{Condition, Refusal, Standing, SymbolReport, refuse};
use crate::measure::{Equation, Monoid, install, with_range};
use crate::{
    Algebra, Guarded, Measure, OrderedMap, Rank, Substitution, Symbol, SymbolId, SymbolKind, TermId,
};

struct Builder<'a> {
    definition: &'a Definition,
    monoid: Monoid,
    position: usize,
    agreement: Standing,
    totality: Standing,
}

/// `Ok(false)` means that the rules do not have the shape of a measure, and nothing has changed.
pub fn admit_measure(algebra: &mut Algebra, definition: &Definition) -> Result<bool, Refusal> {
    let symbol = definition.symbol;
    let declared = algebra.signature.symbol(symbol).clone();
    let ([rank], true) = (&declared.ranks[..], declared.axioms.is_free()) else { return Ok(false) };
    let Some(monoid) = Monoid::of(algebra, rank.result)? else { return Ok(false) };
    let mut readings =
        (0..rank.arguments.len()).map(|at| (at, Reading::of(algebra, definition, &monoid, at)));
    let Some((position, reading)) = readings.find_map(|(at, reading)| Some((at, reading?))) else {
        return Ok(false);
    };
    algebra.signature.symbol_mut(symbol).kind = SymbolKind::Measure;
    let (agreement, totality) = (Standing::Proved, Standing::Proved);
    let mut builder = Builder { definition, monoid, position, agreement, totality };
    let (mut equations, mut sums) = (OrderedMap::default(), Vec::new());
    for head in algebra.signature.heads(rank.arguments[position]) {
        if algebra.signature.symbol(head).axioms.flattens() {
            builder.cover_sums(algebra, head, &reading)?;
            sums.push(head);
        } else {
            equations.insert(head, builder.equation(algebra, head, &reading)?);
        }
    }
    let Builder { monoid, mut agreement, totality, .. } = builder;
    let (parameters, is_natural, is_finite) = (definition.parameters.clone(), false, false);
    let measure = Measure { monoid, parameters, position, equations, sums, is_natural, is_finite };
    install(algebra, vec![(symbol, measure.clone())]);
    agreement = agreement.min(laws::check(algebra, symbol, &measure)?);
    for rule in &definition.rules {
        agreement = agreement.min(check_rule(algebra, symbol, rule)?);
    }
    let conditions = vec![(Condition::Confluence, agreement), (Condition::Totality, totality)];
    algebra.ledger.reports.push(SymbolReport { symbol, conditions, variants: Some(0) });
    Ok(true)
}

fn check_rule(
    algebra: &mut Algebra,
    symbol: SymbolId,
    rule: &Guarded,
) -> Result<Standing, Refusal> {
    let call = algebra.apply(symbol, &rule.patterns);
    let agrees = algebra.equal(call, rule.result);
    let law = algebra.implies(rule.guard, agrees);
    establish(algebra, law, |algebra, values| {
        disagreement(algebra, symbol, [call, call, rule.result], values)
    })
}

impl Builder<'_> {
    fn others(&self) -> Vec<TermId> {
        let mut others = self.definition.parameters.clone();
        others.remove(self.position);
        others
    }

    fn arguments_with(&self, subject: TermId) -> Vec<TermId> {
        let mut arguments = self.definition.parameters.clone();
        arguments[self.position] = subject;
        arguments
    }

    /// Some rule applies to each sum of two parts that are not empty.
    fn cover_sums(
        &mut self,
        algebra: &mut Algebra,
        head: SymbolId,
        reading: &Reading,
    ) -> Result<(), Refusal> {
        let (symbol, declared) = (self.definition.symbol, algebra.signature.symbol(head).clone());
        let sort = algebra.sort_of(self.definition.parameters[self.position]);
        let summands =
            algebra.signature.constructor_ranks(head, sort).flat_map(|rank| &rank.arguments);
        if let Some(&other) =
            summands.into_iter().find(|&&own| !algebra.signature.is_subsort(own, sort))
        {
            refuse!(symbol, " cannot measure ", head, ", which has parts of sort ", other);
        }
        if reading.additive.contains(&head) {
            return Ok(());
        }
        let rules =
            reading.of_sums.iter().filter(|(sum, _)| *sum == head).map(|(_, rule)| rule.clone());
        let subject = self.definition.parameters[self.position];
        let applies =
            predicate_like(algebra, symbol, &rules.collect_vec(), &self.definition.parameters)?;
        let is_sum = algebra.is(head, subject);
        let identity = declared.axioms.left_identity;
        let mut cases = vec![algebra.not(is_sum), applies];
        cases.extend(identity.map(|identity| algebra.equal(subject, identity)));
        let law = algebra.or(&cases);
        let standing = establish(algebra, law, |algebra, values| {
            let call = call_at(algebra, self.definition.shown, values)?;
            Ok(vec![symbol.into(), " is not total: no rule covers ".into(), call])
        })?;
        self.totality = self.totality.min(standing);
        Ok(())
    }

    fn equation(
        &mut self,
        algebra: &mut Algebra,
        head: SymbolId,
        reading: &Reading,
    ) -> Result<Equation, Refusal> {
        let (symbol, declared) = (self.definition.symbol, algebra.signature.symbol(head).clone());
        let [rank] = &declared.ranks[..] else {
            refuse!(symbol, " cannot measure ", head, ", which is overloaded");
        };
        let fields = algebra.fresh_variables(&rank.arguments);
        let (others, built) = (self.others(), algebra.apply(head, &fields));
        let shown = algebra.apply(symbol, &self.arguments_with(built));
        let cases = reading.cases.iter().filter(|case| case.head == head).collect_vec();
        let Some(first) = cases.first() else {
            // Only zero is its own double.
            let is_identity =
                |&sum: &SymbolId| algebra.signature.symbol(sum).axioms.left_identity == Some(built);
            if !self.monoid.is_numeric(algebra) || !reading.additive.iter().any(is_identity) {
                refuse!(symbol, " is not total: no rule covers ", shown);
            }
            let zero = self.monoid.add(algebra, []);
            let weight = with_range(algebra, &self.monoid, zero);
            return Ok(Equation::new(algebra, &self.monoid, fields, weight, Vec::new()));
        };
        let calls_of =
            |algebra: &mut Algebra, case: &Case| case.calls_on(algebra, &fields, &others);
        let calls = calls_of(algebra, first);
        if cases.iter().any(|case| calls_of(algebra, case) != calls) {
            refuse!(
                symbol,
                " is no measure: its rules for ",
                head,
                " differ in the fields that they measure"
            );
        }
        let is_called = |position: &usize| calls.iter().any(|call| call.0 == *position);
        let weighed = |parts: &[TermId], others: &[TermId]| {
            let kept = (0..parts.len()).filter(|position| !is_called(position));
            kept.map(|position| parts[position]).chain(others.iter().copied()).collect_vec()
        };
        let parameters = weighed(&fields, &others);
        let rules =
            cases.iter().map(|c| Guarded::new(weighed(&c.fields, &c.others), c.guard, c.weight));
        let weight = self.weight(algebra, rules.collect(), parameters, shown)?;
        let weight = with_range(algebra, &self.monoid, weight);
        Ok(Equation::new(algebra, &self.monoid, fields, weight, calls))
    }

    /// Where no one rule gives it, a hidden guarded function does.
    fn weight(
        &mut self,
        algebra: &mut Algebra,
        rules: Vec<Guarded>,
        parameters: Vec<TermId>,
        shown: TermId,
    ) -> Result<TermId, Refusal> {
        for Guarded { patterns, guard, result, .. } in &rules {
            let mut pairs = patterns.iter().zip(&parameters);
            if *guard == TermId::TRUE
                && patterns.iter().all_unique()
                && pairs.all(|(&pattern, &own)| {
                    algebra.is_variable(pattern) && algebra.fits(own, pattern)
                })
            {
                let renaming: Substitution = patterns.iter().copied().zip(parameters).collect();
                let weight = algebra.substitute(*result, &renaming);
                return Ok(algebra.normalize(weight)?);
            }
        }
        let declared = algebra.signature.symbol(self.definition.symbol);
        let sorts = parameters.iter().map(|&parameter| algebra.sort_of(parameter)).collect();
        let rank = Rank::function(sorts, declared.sole_rank().result);
        let kind = SymbolKind::Guarded { is_predicate: false };
        let symbol = algebra.signature.add_symbol(Symbol::new(declared.name.clone(), kind, rank));
        let (weight, negative) = (algebra.apply(symbol, &parameters), Vec::new());
        let own = Definition { symbol, parameters, rules, negative, otherwise: None, shown };
        for (condition, standing) in define(algebra, &own)? {
            let so_far = if condition == Condition::Totality {
                &mut self.totality
            } else {
                &mut self.agreement
            };
            *so_far = standing.min(*so_far);
        }
        Ok(weight)
    }
}
