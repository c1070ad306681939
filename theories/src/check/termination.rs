//! Innermost termination modulo the axioms.
//!
//! There are two proofs: no chain of calls comes back to its rule, or every rule makes terms lighter.

use rustc_hash::FxHashMap;

use super::ground::test_instances;
use super::{Refusal, Standing, attempt, refuse};
use crate::rewrite::instances::{find_alien, identity_instances, rename, with_extensions};
use crate::{
    Algebra, Integer, Op, OrderedMap, OrderedSet, Rule, Stop, SymbolId, SymbolKind, TermId,
};

const PROOF_STEPS: u64 = 1_000_000;
/// With finite variants, a small term is a few steps from its normal form.
const REWRITING_STEPS: u64 = 300_000;
const TESTING_STEPS: u64 = 10_000_000;
const WEIGHT_CHANGES: usize = 64;

pub(super) fn check(algebra: &mut Algebra, group: &[SymbolId]) -> Result<Standing, Refusal> {
    let is_predicate = |&id: &SymbolId| algebra.signature.symbol(id).kind == SymbolKind::Predicate;
    if group.iter().all(is_predicate) {
        return Ok(Standing::Proved);
    }
    let callers = with_callers(algebra, group);
    let proof = algebra.bounded(PROOF_STEPS, |algebra| {
        Ok(calls_end(algebra, &callers)? || weights_decrease(algebra, group)?)
    });
    if proof? == Some(true) {
        return Ok(Standing::Proved);
    }
    let mut lefts = Vec::new();
    for &symbol in group {
        for rule in algebra.signature.symbol(symbol).rules.clone() {
            lefts.extend(with_extensions(algebra, symbol, rule).iter().map(|rule| rule.left));
        }
    }
    // Listing values rewrites too, so the left sides themselves go first.
    lefts.iter().try_for_each(|&left| check_ends(algebra, left))?;
    lefts.iter().try_fold(Standing::Proved, |standing, &left| {
        let found = attempt(algebra, TESTING_STEPS, |algebra| {
            test_instances(algebra, &[left], |algebra, values| {
                let instance = algebra.substitute(left, values);
                check_ends(algebra, instance)
            })
        })?;
        match found {
            Some(found) => Ok(standing.min(found)),
            None => refuse!("rewriting does not end on some instance of ", left),
        }
    })
}

pub(super) fn check_ends(algebra: &mut Algebra, term: TermId) -> Result<(), Refusal> {
    match algebra.within_steps(REWRITING_STEPS, |algebra| algebra.normalize(term))? {
        Some(_) => Ok(()),
        None => refuse!("rewriting does not end on ", term),
    }
}

/// The group, and each earlier symbol that it calls and that calls it, as an overload allows.
fn with_callers(algebra: &Algebra, group: &[SymbolId]) -> Vec<SymbolId> {
    let callees = |symbol: SymbolId| {
        let rules = &algebra.signature.symbol(symbol).rules;
        algebra.reachable_symbols(&rules.iter().map(|rule| rule.right).collect::<Vec<_>>())
    };
    let mut symbols: OrderedSet<SymbolId> = group.iter().copied().collect();
    if group.iter().any(|&symbol| algebra.signature.symbol(symbol).ranks.len() > 1) {
        let calls_back = |&other: &SymbolId| callees(other).iter().any(|s| group.contains(s));
        symbols.extend(group.iter().flat_map(|&symbol| callees(symbol)).filter(calls_back));
    }
    symbols.into_iter().collect()
}

/// The estimated dependency graph of Arts and Giesl has no cycle.
fn calls_end(algebra: &mut Algebra, group: &[SymbolId]) -> Result<bool, Stop> {
    let mut rules = Vec::new();
    for &symbol in group {
        let definition = algebra.signature.symbol(symbol);
        // Within a longer sum, the result of a rule is summed again: a call that is not written.
        if definition.axioms.associative && definition.constructs() {
            return Ok(false);
        }
        rules.extend(algebra.rules(symbol)?.iter().copied());
    }
    let mut callees: Vec<Vec<usize>> = Vec::new();
    for rule in &rules {
        let mut calls = Vec::new();
        algebra.walk(&[rule.right], |term| {
            calls.extend(algebra.head(term).filter(|head| group.contains(head)).map(|_| term));
            true
        });
        let mut reached = Vec::new();
        for call in calls {
            if algebra.axioms_of(call).associative {
                return Ok(false);
            }
            let call = cap_arguments(algebra, call);
            for (position, &callee) in rules.iter().enumerate() {
                let left = rename(algebra, callee).left;
                if !algebra.unifiers(&[(call, left)])?.is_empty() {
                    reached.push(position);
                }
            }
        }
        callees.push(reached);
    }
    Ok(is_acyclic(&callees))
}

/// Replaces whatever can be rewritten below the top by a variable.
fn cap_arguments(algebra: &mut Algebra, term: TermId) -> TermId {
    let mut redexes = Vec::new();
    algebra.walk(algebra.arguments(term), |part| {
        let is_inert = algebra.rewritable_head(part).is_none()
            && (algebra.is_variable(part) || algebra.is_construction(part));
        redexes.extend((!is_inert).then_some(part));
        is_inert
    });
    let cap = |redex| (redex, algebra.fresh_variable(algebra.sort_of(redex)));
    let mut caps = redexes.into_iter().map(cap).collect();
    algebra.replace_subterms(term, &mut caps)
}

fn is_acyclic(successors: &[Vec<usize>]) -> bool {
    let mut ends = vec![false; successors.len()];
    loop {
        let before = ends.clone();
        for (node, next) in successors.iter().enumerate() {
            ends[node] = next.iter().all(|&next| ends[next]);
        }
        if ends == before {
            return !ends.contains(&false);
        }
    }
}

/// How many more times each operator and variable occurs on the left of a rule than on its right.
type Surplus = OrderedMap<Op, Integer>;

/// Some positive weights on the symbols make every step lighter, by any rule that the group can reach.
fn weights_decrease(algebra: &mut Algebra, group: &[SymbolId]) -> Result<bool, Stop> {
    let mut symbols: OrderedSet<SymbolId> = group.iter().copied().collect();
    let mut surpluses = Vec::new();
    let mut next = 0;
    while let Some(&symbol) = symbols.get_index(next) {
        next += 1;
        for &rule in algebra.rules(symbol)?.iter() {
            let Some(instances) = identity_instances(algebra, rule)? else { return Ok(false) };
            if find_alien(algebra, &[rule.right]).is_some() {
                return Ok(false);
            }
            algebra.walk(&[rule.right], |term| {
                symbols.extend(algebra.rewritable_head(term));
                true
            });
            let can_idle = algebra.can_idle(rule);
            let is_step = |r: &&Rule| {
                algebra.head(r.left) == Some(symbol) && !(can_idle && r.left == r.right)
            };
            surpluses.extend(instances.iter().filter(is_step).map(|&rule| surplus(algebra, rule)));
        }
    }
    let copies =
        |(op, count): (&Op, &Integer)| matches!(op, Op::Variable(_)) && count.is_negative();
    Ok(!surpluses.iter().flatten().any(copies) && find_weights(&surpluses))
}

fn surplus(algebra: &Algebra, rule: Rule) -> Surplus {
    // Parents have greater ids than their arguments, so each term is taken once, with its full count.
    let mut pending = std::collections::BTreeMap::from([(rule.left, Integer::ONE)]);
    *pending.entry(rule.right).or_default() -= &Integer::ONE;
    let mut surplus = Surplus::default();
    while let Some((term, times)) = pending.pop_last() {
        let mut arity = Integer::ZERO;
        for (position, &argument) in algebra.arguments(term).iter().enumerate() {
            let copies =
                algebra.multiplicities(term).get(position).unwrap_or(&Integer::ONE).clone();
            *pending.entry(argument).or_default() += &(&times * &copies);
            arity += &copies;
        }
        let is_sum = algebra.axioms_of(term).associative;
        let own = if is_sum { &times * &(&arity - &Integer::ONE) } else { times };
        *surplus.entry(algebra.op(term)).or_default() += &own;
    }
    surplus
}

/// Starts from weights of one, and makes a symbol heavier for each rule that does not decrease yet.
fn find_weights(surpluses: &[Surplus]) -> bool {
    let mut extra: FxHashMap<Op, Integer> = FxHashMap::default();
    for _ in 0..WEIGHT_CHANGES {
        let mut settled = true;
        for surplus in surpluses {
            let mut margin = Integer::ZERO;
            for (op, count) in surplus {
                margin += &(count * &(extra.get(op).unwrap_or(&Integer::ZERO) + &Integer::ONE));
            }
            if margin.is_positive() {
                continue;
            }
            let is_lost =
                |(op, count): &(&Op, &Integer)| matches!(op, Op::Apply(_)) && count.is_positive();
            let Some((&lost, _)) = surplus.iter().find(is_lost) else { return false };
            *extra.entry(lost).or_default() += &(&Integer::ONE - &margin);
            settled = false;
        }
        if settled {
            return true;
        }
    }
    false
}
