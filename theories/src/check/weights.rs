//! Termination by a linear interpretation.
//!
//! An application weighs its symbol's own weight, plus its arguments' weights times the symbol's
//! scale. All of these are at least one, so a term gets lighter when a part does. The arguments of
//! a symbol share one scale, which is one under associativity or an identity, so the axioms keep
//! weights. A scale above one pays for a rule that copies a variable.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::rewrite::instances::{find_alien, identity_instances};
use crate::{Algebra, Integer, Op, OrderedMap, OrderedSet, Rule, Stop, SymbolId, TermId};

const SCALE_CHANGES: usize = 32;
const WEIGHT_ROUNDS: usize = 500;

/// How many more times each operator and variable counts on the left of a rule than on its right.
type Surplus = OrderedMap<Op, Integer>;
/// The scales above one.
type Scales = FxHashMap<SymbolId, Integer>;

/// Some scales and weights make every step lighter, by any rule that the group can reach.
pub(super) fn weights_decrease(algebra: &mut Algebra, group: &[SymbolId]) -> Result<bool, Stop> {
    let Some(steps) = reachable_steps(algebra, group)? else { return Ok(false) };
    let mut scales = Scales::default();
    for _ in 0..SCALE_CHANGES {
        algebra.budget.spend(steps.len() as u64)?;
        let surpluses: Vec<_> = steps.iter().map(|&rule| surplus(algebra, rule, &scales)).collect();
        let copying = steps.iter().zip(&surpluses).find_map(|(&rule, surplus)| {
            let is_copied = |&variable: &TermId| surplus[&algebra.op(variable)].is_negative();
            Some((rule, algebra.variables(&[rule.right]).into_iter().find(is_copied)?))
        });
        let Some((rule, variable)) = copying else { return find_weights(algebra, &surpluses) };
        let Some(symbol) = symbol_to_scale(algebra, rule, variable) else { break };
        *scales.entry(symbol).or_insert(Integer::ONE) *= &Integer::from(2);
    }
    Ok(false)
}

/// The rules, also with arguments that vanish as identities. `None` if one leaves the theory.
fn reachable_steps(algebra: &mut Algebra, group: &[SymbolId]) -> Result<Option<Vec<Rule>>, Stop> {
    let mut symbols: OrderedSet<SymbolId> = group.iter().copied().collect();
    let mut steps = Vec::new();
    let mut next = 0;
    while let Some(&symbol) = symbols.get_index(next) {
        next += 1;
        for &rule in algebra.rules(symbol)?.iter() {
            let Some(instances) = identity_instances(algebra, rule)? else { return Ok(None) };
            if find_alien(algebra, &[rule.right]).is_some() {
                return Ok(None);
            }
            algebra.walk(&[rule.right], |term| {
                symbols.extend(algebra.rewritable_head(term));
                true
            });
            let can_idle = algebra.can_idle(rule);
            steps.extend(instances.into_iter().filter(|step| {
                algebra.head(step.left) == Some(symbol) && !(can_idle && step.left == step.right)
            }));
        }
    }
    Ok(Some(steps))
}

/// A symbol above `variable` on the left, if possible one that the rule takes away.
fn symbol_to_scale(algebra: &Algebra, rule: Rule, variable: TermId) -> Option<SymbolId> {
    let mut symbols = Vec::new();
    algebra.walk(&[rule.left], |term| {
        let axioms = algebra.axioms_of(term);
        if !axioms.flattens() && !axioms.has_identity() && algebra.occurs(variable, term) {
            symbols.extend(algebra.head(term));
        }
        true
    });
    let stays =
        |&symbol: &SymbolId| algebra.contains(rule.right, |t| algebra.head(t) == Some(symbol));
    symbols.into_iter().min_by_key(stays)
}

fn surplus(algebra: &Algebra, rule: Rule, scales: &Scales) -> Surplus {
    // Parents have greater ids than their arguments, so each term is taken once, with its full count.
    let mut pending = BTreeMap::from([(rule.left, Integer::ONE)]);
    *pending.entry(rule.right).or_default() -= &Integer::ONE;
    let mut surplus = Surplus::default();
    while let Some((term, times)) = pending.pop_last() {
        let scale = algebra.head(term).and_then(|head| scales.get(&head)).unwrap_or(&Integer::ONE);
        let mut arity = Integer::ZERO;
        for (position, &argument) in algebra.arguments(term).iter().enumerate() {
            let copies = algebra.multiplicities(term).get(position).unwrap_or(scale);
            *pending.entry(argument).or_default() += &(&times * copies);
            arity += copies;
        }
        let is_sum = algebra.axioms_of(term).flattens();
        let own = if is_sum { &times * &(&arity - &Integer::ONE) } else { times };
        *surplus.entry(algebra.op(term)).or_default() += &own;
    }
    surplus
}

/// The perceptron: from weights of one, each rule that does not decrease yet adds its surplus to
/// them. If any weights will do, that ends.
fn find_weights(algebra: &mut Algebra, surpluses: &[Surplus]) -> Result<bool, Stop> {
    let mut weights: FxHashMap<Op, Integer> = FxHashMap::default();
    for _ in 0..WEIGHT_ROUNDS {
        algebra.budget.spend(surpluses.len() as u64)?;
        let mut settled = true;
        for surplus in surpluses {
            let mut margin = Integer::ZERO;
            for (op, count) in surplus {
                margin += &(count * weights.get(op).unwrap_or(&Integer::ONE));
            }
            if margin.is_positive() {
                continue;
            }
            let symbols = || surplus.iter().filter(|(op, _)| matches!(op, Op::Apply(_)));
            let gains = symbols().filter(|(_, count)| count.is_positive());
            let gain = gains.fold(Integer::ZERO, |sum, (_, count)| &sum + &(count * count));
            if gain.is_zero() {
                return Ok(false);
            }
            // Enough times to settle this rule, however large its numerals are.
            let times = &(-&margin).div_euclid(&gain) + &Integer::ONE;
            for (&op, count) in symbols() {
                let weight = weights.entry(op).or_insert(Integer::ONE);
                *weight = (&*weight + &(count * &times)).max(Integer::ONE);
            }
            settled = false;
        }
        if settled {
            return Ok(true);
        }
    }
    Ok(false)
}
