//! Admits the functions and predicates that rewriting cannot define: those with conditions, with a
//! default, with patterns over lists, or with such a symbol in a right side.
//!
//! None calls itself, so all that they need is to be functions: any two matches that satisfy their
//! guards agree, and there is always one. Both are questions about earlier symbols alone.

use itertools::Itertools;

use super::query::{call_at, establish, rule_out, test_law, value_at};
use super::{Condition, Part, Refusal, Standing, SymbolReport, refuse};
use crate::rewrite::instances::find_alien;
use crate::{
    Algebra, Guarded, Op, Rank, SortId, Stop, Substitution, Symbol, SymbolId, SymbolKind, TermId,
};

/// A function or predicate as it is written. Its symbol has one rank.
#[derive(Clone, Debug)]
pub struct Definition {
    pub symbol: SymbolId,
    pub parameters: Vec<TermId>,
    pub rules: Vec<Guarded>,
    /// A predicate's negative patterns. They are checked, and not used.
    pub negative: Vec<Guarded>,
    pub otherwise: Option<TermId>,
    /// What a message calls the application to the parameters.
    pub shown: TermId,
}

impl Definition {
    /// `shown`, on the patterns of `rule`.
    fn shown_at(&self, algebra: &mut Algebra, rule: &Guarded) -> TermId {
        let patterns = self.parameters.iter().copied().zip(rule.patterns.iter().copied());
        algebra.substitute(self.shown, &patterns.collect())
    }
}

/// The symbol's kind is `Guarded` already. After a refusal the caller rolls back.
pub fn admit_guarded(algebra: &mut Algebra, definition: &Definition) -> Result<(), Refusal> {
    let conditions = define(algebra, definition)?;
    let symbol = definition.symbol;
    algebra.ledger.reports.push(SymbolReport { symbol, conditions, variants: Some(0) });
    Ok(())
}

pub(super) fn define(
    algebra: &mut Algebra,
    definition: &Definition,
) -> Result<Vec<(Condition, Standing)>, Refusal> {
    let Definition { symbol, ref parameters, otherwise, .. } = *definition;
    let declared = algebra.signature.symbol(symbol).clone();
    let mut rules = in_both_orders(&declared, &definition.rules);
    if declared.is_predicate() {
        install_predicate(algebra, symbol, rules)?;
        return check_negative_patterns(algebra, definition);
    }
    let applies = predicate_like(algebra, symbol, &rules, parameters)?;
    let mut totality = Standing::Proved;
    match otherwise {
        Some(result) => rules.push(Guarded::new(parameters.clone(), algebra.not(applies), result)),
        None => {
            totality = establish(algebra, applies, |algebra, values| {
                let call = call_at(algebra, definition.shown, values)?;
                Ok(vec![symbol.into(), " is not total: no rule covers ".into(), call])
            })?;
        }
    }
    let proof =
        prove_agreement(algebra, definition, &rules[..rules.len() - otherwise.iter().len()])?;
    install(algebra, symbol, rules)?;
    let mut agreement = Standing::Proved;
    for rule in &definition.rules {
        let call = algebra.apply(symbol, &rule.patterns);
        let agrees = algebra.equal(call, rule.result);
        let law = algebra.implies(rule.guard, agrees);
        let shown = definition.shown_at(algebra, rule);
        let describe = |algebra: &mut Algebra, values: &Substitution| {
            disagreement(algebra, symbol, [shown, call, rule.result], values)
        };
        agreement = agreement.min(test_law(algebra, law, proof, describe)?);
    }
    if declared.axioms.commutative && otherwise.is_some() {
        agreement = agreement.min(check_default_commutes(algebra, definition, applies)?);
    }
    Ok(vec![(Condition::Confluence, agreement), (Condition::Totality, totality)])
}

fn in_both_orders(declared: &Symbol, rules: &[Guarded]) -> Vec<Guarded> {
    let swap = |rule: &Guarded| Guarded {
        patterns: rule.patterns.iter().rev().copied().collect(),
        ..rule.clone()
    };
    let swapped = rules.iter().filter(|_| declared.axioms.commutative).map(swap);
    rules.iter().cloned().chain(swapped).collect()
}

/// Gives `symbol` its rules, with the variants that match normal forms.
fn install(algebra: &mut Algebra, symbol: SymbolId, rules: Vec<Guarded>) -> Result<(), Refusal> {
    let mut variants = Vec::new();
    for rule in &rules {
        if let Some(alien) = find_alien(algebra, &rule.patterns) {
            refuse!("a pattern of ", symbol, " depends on ", alien, ", which matching cannot undo");
        }
        let used = algebra.variables(&[rule.guard, rule.result]);
        for variant in algebra.narrow(&rule.patterns, &used)? {
            let (patterns, images) = variant.split_at(rule.patterns.len());
            let bound = algebra.variables(patterns);
            for (&variable, &image) in used.iter().zip(images) {
                if algebra.variables(&[image]).iter().any(|part| !bound.contains(part)) {
                    refuse!(
                        "a rule of ",
                        symbol,
                        " uses ",
                        variable,
                        ", which can cancel out of its pattern"
                    );
                }
            }
            let images = used.iter().copied().zip(images.iter().copied()).collect();
            let [guard, result] = [rule.guard, rule.result].map(|t| algebra.substitute(t, &images));
            variants.push(Guarded::new(patterns.to_vec(), guard, result));
        }
    }
    let declared = algebra.signature.symbol_mut(symbol);
    (declared.guarded, declared.guarded_variants) = (rules, variants);
    Ok(())
}

fn install_predicate(
    algebra: &mut Algebra,
    symbol: SymbolId,
    mut rules: Vec<Guarded>,
) -> Result<(), Refusal> {
    for rule in &mut rules {
        rule.choice = widest_margin(algebra, symbol, rule)?;
    }
    install(algebra, symbol, rules)
}

/// A hidden predicate, named after `like`, on arguments of these sorts.
fn new_predicate(algebra: &mut Algebra, like: SymbolId, sorts: Vec<SortId>) -> SymbolId {
    let name = algebra.signature.symbol(like).name.clone();
    let kind = SymbolKind::Guarded { is_predicate: true };
    algebra.signature.add_symbol(Symbol::new(name, kind, Rank::function(sorts, SortId::BOOL)))
}

/// That one of `rules` applies to `arguments`, which have the sorts of `like`'s.
pub(super) fn predicate_like(
    algebra: &mut Algebra,
    like: SymbolId,
    rules: &[Guarded],
    arguments: &[TermId],
) -> Result<TermId, Refusal> {
    let sorts = algebra.signature.symbol(like).sole_rank().arguments.clone();
    let symbol = new_predicate(algebra, like, sorts);
    let patterns = rules.iter().map(|r| Guarded::new(r.patterns.clone(), r.guard, TermId::TRUE));
    install_predicate(algebra, symbol, patterns.collect())?;
    Ok(algebra.apply(symbol, arguments))
}

/// A value matches in finitely many ways, so one of them meets a comparison in the guard by the
/// widest margin. Choosing that one spares the search an endless descent to a least element.
fn widest_margin(
    algebra: &mut Algebra,
    symbol: SymbolId,
    rule: &Guarded,
) -> Result<TermId, Refusal> {
    let searches =
        |part| algebra.head(part).is_some_and(|h| algebra.signature.symbol(h).is_predicate());
    if algebra.contains(rule.guard, searches) {
        return Ok(TermId::TRUE);
    }
    let conjuncts = algebra.conjuncts(&[rule.guard]);
    let comparison = conjuncts.into_iter().find_map(|literal| {
        match (algebra.op(literal), algebra.arguments(literal)) {
            (Op::AtMost, &[low, high]) => Some((low, high)),
            (Op::Not, &[atom]) if algebra.op(atom) == Op::AtMost => {
                Some((algebra.arguments(atom)[1], algebra.arguments(atom)[0]))
            }
            _ => None,
        }
    });
    // The variables outside all sums and lists are the same in every match.
    let mut fixed = Vec::new();
    algebra.walk(&rule.patterns, |part| {
        fixed.push(part);
        !algebra.axioms_of(part).flattens()
    });
    let varies =
        |&(a, b): &(TermId, TermId)| algebra.variables(&[a, b]).iter().any(|v| !fixed.contains(v));
    let Some((low, high)) = comparison.filter(varies) else { return Ok(TermId::TRUE) };
    let (margin, sort) = (algebra.minus(high, low), algebra.sort_of(high));
    let other = algebra.fresh_variable(sort);
    let is_wider = algebra.less(other, margin);
    let sorts = algebra.signature.symbol(symbol).sole_rank().arguments.clone();
    let beats = new_predicate(algebra, symbol, [&sorts[..], &[sort]].concat());
    let patterns = [&rule.patterns[..], &[other]].concat();
    let guard = algebra.and(&[rule.guard, is_wider]);
    install(algebra, beats, vec![Guarded::new(patterns, guard, TermId::TRUE)])?;
    let is_beaten = algebra.apply(beats, &[&rule.patterns[..], &[margin]].concat());
    Ok(algebra.not(is_beaten))
}

/// `None` if some pair of rules is undecided.
fn prove_agreement(
    algebra: &mut Algebra,
    definition: &Definition,
    rules: &[Guarded],
) -> Result<Option<Standing>, Refusal> {
    let mut proof = Some(Standing::Proved);
    for (rule, other) in
        rules.iter().array_combinations().map(|[a, b]| (a, b)).chain(rules.iter().zip(rules))
    {
        algebra.budget.tick()?;
        let mut pairs = rule.patterns.iter().zip(&other.patterns);
        let is_free = |&p: &TermId| {
            !algebra.contains(p, |t| !algebra.is_variable(t) && !is_plain(algebra, t))
        };
        if pairs.any(|(&a, &b)| clash(algebra, a, b))
            || rule == other && rule.patterns.iter().all(is_free)
        {
            continue;
        }
        let other = Guarded::of_terms(&algebra.renamed(&other.terms()));
        let pairs = rule.patterns.iter().zip(&other.patterns);
        let mut facts = pairs.map(|(&a, &b)| algebra.equal(a, b)).collect_vec();
        facts.extend([rule.guard, other.guard, algebra.unequal(rule.result, other.result)]);
        let (fault, shown) = (algebra.and(&facts), definition.shown_at(algebra, rule));
        let found = rule_out(algebra, fault, |algebra, values| {
            disagreement(algebra, definition.symbol, [shown, rule.result, other.result], values)
        })?;
        proof = proof.and(found);
    }
    Ok(proof)
}

fn is_plain(algebra: &Algebra, term: TermId) -> bool {
    match algebra.head(term) {
        Some(head) => algebra.signature.symbol(head).is_free_constructor(),
        None => algebra.op(term).is_literal(),
    }
}

/// The patterns have different free constructors or literals at one place.
fn clash(algebra: &Algebra, a: TermId, b: TermId) -> bool {
    let mut fields = algebra.arguments(a).iter().zip(algebra.arguments(b));
    a != b
        && is_plain(algebra, a)
        && is_plain(algebra, b)
        && (!algebra.same_operator(a, b)
            || fields.any(|(&a, &b)| crate::deep(|| clash(algebra, a, b))))
}

pub(super) fn disagreement(
    algebra: &mut Algebra,
    symbol: SymbolId,
    [call, one, other]: [TermId; 3],
    values: &Substitution,
) -> Result<Vec<Part>, Stop> {
    Ok(vec![
        "the rules of ".into(),
        symbol.into(),
        " are not confluent: they give ".into(),
        call_at(algebra, call, values)?,
        " the values ".into(),
        value_at(algebra, one, values)?,
        " and ".into(),
        value_at(algebra, other, values)?,
    ])
}

fn check_default_commutes(
    algebra: &mut Algebra,
    Definition { symbol, parameters, otherwise, shown, .. }: &Definition,
    applies: TermId,
) -> Result<Standing, Refusal> {
    let Some(default) = *otherwise else { return Ok(Standing::Proved) };
    let swap = parameters.iter().copied().zip(parameters.iter().rev().copied()).collect();
    let swapped = algebra.substitute(default, &swap);
    let agrees = algebra.equal(default, swapped);
    let law = algebra.or(&[applies, agrees]);
    establish(algebra, law, |algebra, values| {
        disagreement(algebra, *symbol, [*shown, default, swapped], values)
    })
}

fn check_negative_patterns(
    algebra: &mut Algebra,
    definition: &Definition,
) -> Result<Vec<(Condition, Standing)>, Refusal> {
    let Definition { symbol, ref parameters, shown, .. } = *definition;
    if definition.negative.is_empty() {
        return Ok(Vec::new());
    }
    let negative = in_both_orders(algebra.signature.symbol(symbol), &definition.negative);
    let is_denied = predicate_like(algebra, symbol, &negative, parameters)?;
    let both = algebra.and(&[shown, is_denied]);
    let (never_both, either) = (algebra.not(both), algebra.or(&[shown, is_denied]));
    let disjoint = establish(algebra, never_both, |algebra, values| {
        let call = call_at(algebra, shown, values)?;
        Ok(vec![
            "a negative pattern of ".into(),
            symbol.into(),
            " covers the true case ".into(),
            call,
        ])
    })?;
    let cover = establish(algebra, either, |algebra, values| {
        let call = call_at(algebra, shown, values)?;
        Ok(vec![
            "no negative pattern of ".into(),
            symbol.into(),
            " covers the false case ".into(),
            call,
        ])
    })?;
    Ok(vec![(Condition::Disjointness, disjoint), (Condition::Coverage, cover)])
}
