//! Instances of guarded rules, by matching modulo the axioms with the arguments as they are written.
//!
//! By confluence, each match whose guard holds gives the result. That refutes the denial of a rule's own
//! instance at once. The sums of the paper's procedure have no slots, so there it is the only matching.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::{Algebra, Guarded, Halt, Op, Stop, Substitution, SymbolId, TermId, deep};

use super::{Rules, WRITTEN};
use crate::search::{Bindings, Candidate, Context};
use crate::theory::datatypes::is_raw;
use crate::theory::variants;

/// For each rule.
const MOST_MATCHES: usize = 128;
/// Of one application, whose guards the search has not met.
const MOST_NEW_GUARDS: usize = 32;
/// How deep an unknown is spelt out.
const MOST_SPELLINGS: usize = 3;

/// Core terms for the guard and the result of each match.
pub(super) type Instances = Arc<[(TermId, TermId)]>;
type Truths = FxHashMap<TermId, Option<bool>>;

/// States the instances whose guards hold already. They bring no new choice, and may spare a search.
pub(super) fn deduce(c: &mut Candidate) -> Result<(), Stop> {
    let mut known = Truths::default();
    for &call in c.relevant_terms() {
        let Op::Deferred(symbol) = c.op(call) else { continue };
        if !c.signature.symbol(symbol).guarded.is_empty()
            && let all = instances(c, call, symbol)?
            && let Some(&instance) =
                all.iter().find(|own| truth(c, own.0, &mut known) == Some(true))
        {
            state(c, call, instance)?;
        }
    }
    Ok(())
}

/// States instances with new guards, for the arguments as they are and as their classes spell them out.
pub(super) fn instantiate(c: &mut Candidate, call: TermId, symbol: SymbolId) -> Result<(), Stop> {
    if !takes_general(c, call) {
        return Ok(());
    }
    for (premise, spelling) in [(TermId::TRUE, call), spelt_out(c, call)] {
        for &(guard, result) in instances(c, spelling, symbol)?.iter().take(MOST_NEW_GUARDS) {
            let guard = c.and(&[premise, guard]);
            state(c, call, (guard, result))?;
        }
    }
    Ok(())
}

/// Splits the oldest unknown that is left in `call` once it is spelt out, so that more rules may match it.
pub(super) fn split_unknown(c: &mut Candidate, call: TermId) -> Result<(), Stop> {
    let spelling = spelt_out(c, call).1;
    for unknown in unknowns(c, spelling).into_iter().sorted() {
        if variants::split(c, call, unknown)? {
            break;
        }
    }
    Ok(())
}

/// Some equations that hold, and `call` with the constructor terms that they give for its unknowns.
fn spelt_out(c: &mut Candidate, mut call: TermId) -> (TermId, TermId) {
    let (mut equations, mut seen) = (Vec::new(), FxHashSet::default());
    for _ in 0..MOST_SPELLINGS {
        let mut spellings = Substitution::default();
        for part in unknowns(c, call).into_iter().filter(|&part| seen.insert(part)) {
            let members = c.find_class(part).map(|class| c.members(class)).into_iter().flatten();
            let built = members.filter(|&own| is_built(c, own) && c.fits(own, part));
            spellings.extend(built.min().map(|own| (part, own)));
        }
        equations.extend(spellings.iter().map(|(&part, &own)| c.equal(part, own)));
        call = c.replace_subterms(call, &mut spellings);
    }
    (c.and(&equations), call)
}

fn is_built(algebra: &Algebra, term: TermId) -> bool {
    algebra.head(term).is_some_and(|head| algebra.signature.symbol(head).constructs())
}

/// The general terms in the arguments of `call` that have only general constructors above them, and none at their top.
fn unknowns(cx: &Context, call: TermId) -> Vec<TermId> {
    let mut unknowns = Vec::new();
    cx.walk(cx.arguments(call), |part| {
        let is_general = cx.plan().is_general(cx, cx.sort_of(part));
        unknowns.extend((is_general && !is_built(cx, part)).then_some(part));
        is_general && is_built(cx, part)
    });
    unknowns
}

fn state(cx: &mut Context, call: TermId, (guard, result): (TermId, TermId)) -> Result<(), Stop> {
    let agrees = cx.equate(call, result)?;
    cx.lemma_if(WRITTEN, call, guard, agrees);
    Ok(())
}

/// What the assignment makes of `formula`, though only its atoms may have literals.
fn truth(cx: &Context, formula: TermId, known: &mut Truths) -> Option<bool> {
    if let Some(&value) = known.get(&formula) {
        return value;
    }
    let mut parts = cx.arguments(formula).iter().map(|&part| deep(|| truth(cx, part, known)));
    let value = match cx.op(formula) {
        Op::Not => parts.next().flatten().map(|value| !value),
        op @ (Op::And | Op::Or) => {
            let (decisive, parts) = (Some(op == Op::Or), parts.collect_vec());
            let is_settled = parts.iter().all(Option::is_some);
            if parts.contains(&decisive) { decisive } else { is_settled.then_some(op == Op::And) }
        }
        _ => cx.literal_of(formula).map(|_| cx.holds(formula)),
    };
    known.insert(formula, value);
    value
}

fn instances(cx: &mut Context, call: TermId, symbol: SymbolId) -> Result<Instances, Stop> {
    if let Some(known) = cx.state::<Rules>().written.get(&call) {
        return Ok(known.clone());
    }
    let (declared, mut instances) = (cx.signature.symbol(symbol).clone(), Vec::new());
    if let Some(&source) = cx.state::<Rules>().sources.get(&call) {
        for (rule, matcher) in matches(cx, &declared.guarded, source)? {
            let [guard, result] =
                [rule.guard, rule.result].map(|term| cx.substitute(term, &matcher));
            instances.push((cx.lower(guard)?, cx.lower(result)?));
        }
    }
    if takes_general(cx, call) {
        for (rule, matcher) in matches(cx, &declared.guarded_variants, call)? {
            let bindings = &mut Bindings::from_iter(matcher);
            instances.push((
                cx.instantiate(rule.guard, bindings)?,
                cx.instantiate(rule.result, bindings)?,
            ));
        }
    }
    let instances: Instances = instances.into_iter().unique().collect();
    cx.state_mut::<Rules>().written.insert(call, instances.clone());
    Ok(instances)
}

fn takes_general(cx: &Context, call: TermId) -> bool {
    cx.arguments(call).iter().any(|&argument| cx.plan().is_general(cx, cx.sort_of(argument)))
}

/// Those that bind all the variables of the guard and the result. A raw term may be junk, and gives none.
fn matches<'a>(
    algebra: &mut Algebra,
    rules: &'a [Guarded],
    call: TermId,
) -> Result<Vec<(&'a Guarded, Substitution)>, Stop> {
    let (has_raw, mut found) = (algebra.contains(call, |part| is_raw(algebra, part)), Vec::new());
    for rule in rules.iter().filter(|_| !has_raw) {
        let pairs = rule.patterns.iter().copied().zip(algebra.copy_arguments(call)).collect_vec();
        let (used, mut count) = (algebra.variables(&[rule.guard, rule.result]), 0);
        algebra.each_matcher(&pairs, &mut |_, matcher| {
            if used.iter().all(|variable| matcher.contains_key(variable)) {
                found.push((rule, matcher.clone()));
            }
            count += 1;
            if count < MOST_MATCHES { Ok(()) } else { Err(Halt::Satisfied) }
        })?;
    }
    Ok(found)
}
