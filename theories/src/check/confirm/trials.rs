//! What each condition says of single values.

use itertools::Itertools;

use super::samples::Samples;
use super::{Call, TRIAL_STEPS};
use crate::check::ground::truth_at;
use crate::check::loops::refuse_endless;
use crate::check::negative::{all_patterns, with_normal_arguments};
use crate::check::protection::with_earlier_rules;
use crate::check::totality::check_not_stuck;
use crate::check::{Refusal, refuse};
use crate::cover::Pattern;
use crate::rewrite::instances::{find_alien, instantiate, with_extensions};
use crate::rewrite::sorts::keeps_sort;
use crate::{Algebra, Op, Rule, SortId, Stop, Substitution, Symbol, SymbolId, TermId};

/// How many tuples of arguments are tried at a rank, and how many instances of a rule or pattern.
const TUPLES: usize = 16;
const INSTANCES: usize = 5;
/// Narrowing, which has already ended, may take this long to reach a normal form.
const ENDLESS_STEPS: u64 = 6_000_000;

pub(super) struct Trial<'a> {
    pub(super) symbol: SymbolId,
    /// The rules lead to arithmetic or the like, whose results can be huge, and match no variant.
    computes: bool,
    /// Values for the arguments of each call.
    cases: Vec<(&'a Call, Vec<TermId>)>,
    samples: &'a mut Samples,
}

impl<'a> Trial<'a> {
    pub(super) fn new(
        algebra: &mut Algebra,
        symbol: SymbolId,
        calls: &'a [Call],
        samples: &'a mut Samples,
    ) -> Result<Self, Stop> {
        let mut cases = Vec::new();
        for call in calls {
            let tuples = samples.tuples(algebra, &sorts_of(algebra, &call.arguments), TUPLES)?;
            cases.extend(tuples.into_iter().map(|values| (call, values)));
        }
        let rights = algebra.signature.symbol(symbol).rules.iter().map(|rule| rule.right);
        let computes = find_alien(algebra, &rights.collect_vec()).is_some();
        Ok(Self { symbol, computes, cases, samples })
    }

    /// The cases on which the symbol may be rewritten all the way.
    fn plain_cases(&self) -> &[(&'a Call, Vec<TermId>)] {
        if self.computes { &[] } else { &self.cases }
    }

    pub(super) fn sorts(&self, algebra: &mut Algebra) -> Result<(), Refusal> {
        for (_, values) in self.plain_cases() {
            let term = algebra.apply(self.symbol, values);
            let normal = algebra.normalize(term)?;
            if normal != term && !keeps_sort(algebra, term, normal) {
                refuse!("rewriting raises the sort of ", term, ", which becomes ", normal);
            }
        }
        Ok(())
    }

    /// The earlier ranks give what they gave, and the earlier rules that mention the symbol still hold.
    pub(super) fn protection(
        &mut self,
        algebra: &mut Algebra,
        earlier: &Symbol,
    ) -> Result<(), Refusal> {
        let symbol = self.symbol;
        let steps = with_earlier_rules(algebra, symbol, earlier, |algebra| -> Result<_, Stop> {
            let (mut samples, mut steps) = (Samples::new(algebra, &[symbol]), Vec::new());
            for rank in &earlier.ranks {
                for values in samples.tuples(algebra, &rank.arguments, TUPLES)? {
                    let term = algebra.apply(symbol, &values);
                    steps.push((term, algebra.rewrite_at_top(term)?));
                }
            }
            Ok(steps)
        })?;
        for (term, step) in steps {
            match step {
                Some(result) => check_equal(algebra, term, result)?,
                None if algebra.is_normal(term)? => {}
                None => refuse!("an overload of ", symbol, " changes ", term),
            }
        }
        for other in algebra.signature.symbols().filter(|&other| other != symbol) {
            let mentions = |rule: &Rule| {
                algebra.contains(rule.left, |term| algebra.head(term) == Some(symbol))
            };
            if algebra.signature.symbol(other).rules.iter().any(mentions) {
                self.rules_hold(algebra, other)?;
            }
        }
        Ok(())
    }

    pub(super) fn termination(&self, algebra: &mut Algebra) -> Result<(), Refusal> {
        let enough = algebra.budget.steps() + TRIAL_STEPS;
        for (_, values) in self.plain_cases() {
            let term = algebra.apply(self.symbol, values);
            if algebra.within_steps(ENDLESS_STEPS, |algebra| algebra.normalize(term))?.is_none() {
                return refuse_endless(algebra, term);
            }
            if algebra.budget.steps() > enough {
                break;
            }
        }
        Ok(())
    }

    /// Each rule holds: on values for its variables, and wherever it matches values for the
    /// arguments, which is how an identity comes to be spelled by a pattern.
    pub(super) fn confluence(&mut self, algebra: &mut Algebra) -> Result<(), Refusal> {
        let has_identity = algebra.signature.symbol(self.symbol).axioms.has_identity();
        for rule in algebra.rules(self.symbol)?.iter().filter(|_| has_identity) {
            for pattern in Pattern::of_application(algebra, self.symbol, rule.left, &[]) {
                for (_, values) in &self.cases {
                    for matcher in pattern.matchers(algebra, values)? {
                        let Rule { left, right } = instantiate(algebra, *rule, &matcher);
                        check_equal(algebra, left, right)?;
                    }
                }
            }
        }
        self.rules_hold(algebra, self.symbol)
    }

    fn rules_hold(&mut self, algebra: &mut Algebra, symbol: SymbolId) -> Result<(), Refusal> {
        for written in algebra.signature.symbol(symbol).rules.clone() {
            for rule in with_extensions(algebra, symbol, written) {
                for values in self.instances(algebra, &[rule.left])? {
                    let left = with_normal_arguments(algebra, rule.left, &values)?;
                    let right = algebra.substitute(rule.right, &values);
                    check_equal(algebra, left, right)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn variants(&self, algebra: &mut Algebra) -> Result<(), Refusal> {
        'cases: for (call, values) in self.plain_cases() {
            let term = algebra.apply(self.symbol, values);
            let instance = [&values[..], &[algebra.normalize(term)?]].concat();
            for variant in &call.variants {
                let images = call.arguments.iter().map(|argument| variant.substitution[argument]);
                if algebra.subsumes(&images.chain([variant.term]).collect_vec(), &instance)? {
                    continue 'cases;
                }
            }
            refuse!("no variant of ", self.symbol, " covers ", term);
        }
        Ok(())
    }

    pub(super) fn totality(&mut self, algebra: &mut Algebra) -> Result<(), Refusal> {
        let definition = algebra.signature.symbol(self.symbol).clone();
        for rank in definition.ranks.iter().filter(|rank| !rank.constructor) {
            for values in self.samples.tuples(algebra, &rank.arguments, TUPLES)? {
                check_not_stuck(algebra, self.symbol, rank, &values)?;
            }
        }
        Ok(())
    }

    pub(super) fn disjointness(&mut self, algebra: &mut Algebra) -> Result<(), Refusal> {
        for negative in &algebra.signature.symbol(self.symbol).clone().negative {
            let terms = [&[negative.pattern], &negative.constraint[..]].concat();
            for values in self.instances(algebra, &terms)? {
                if truth_at(algebra, &terms, &values)? == Some(true) {
                    let term = with_normal_arguments(algebra, negative.pattern, &values)?;
                    refuse!("a negative pattern of ", self.symbol, " covers a true case: ", term);
                }
            }
        }
        Ok(())
    }

    pub(super) fn coverage(&self, algebra: &mut Algebra) -> Result<(), Refusal> {
        let mut patterns = Vec::new();
        for negative in &algebra.signature.symbol(self.symbol).clone().negative {
            let denied = negative.constraint.iter().map(|&l| algebra.not(l)).collect_vec();
            patterns.extend(Pattern::of_application(
                algebra,
                self.symbol,
                negative.pattern,
                &denied,
            ));
        }
        let mut has_variants = false;
        for (_, values) in &self.cases {
            let term = algebra.apply(self.symbol, values);
            while algebra.normalize(term)? != TermId::TRUE
                && !may_cover(algebra, &patterns, values)?
            {
                if std::mem::replace(&mut has_variants, true) {
                    refuse!(
                        "the negative patterns of ",
                        self.symbol,
                        " miss the false case ",
                        term
                    );
                }
                // Most patterns match as they are written, which spares the narrowing.
                patterns = all_patterns(algebra, self.symbol)?;
            }
        }
        Ok(())
    }

    fn instances(
        &mut self,
        algebra: &mut Algebra,
        terms: &[TermId],
    ) -> Result<Vec<Substitution>, Stop> {
        let variables = algebra.variables(terms);
        let tuples = self.samples.tuples(algebra, &sorts_of(algebra, &variables), INSTANCES)?;
        Ok(tuples.into_iter().map(|tuple| variables.iter().copied().zip(tuple).collect()).collect())
    }
}

fn sorts_of(algebra: &Algebra, terms: &[TermId]) -> Vec<SortId> {
    terms.iter().map(|&term| algebra.sort_of(term)).collect()
}

/// Some pattern matches, under a constraint that does not fail.
fn may_cover(algebra: &mut Algebra, patterns: &[Pattern], values: &[TermId]) -> Result<bool, Stop> {
    for pattern in patterns {
        for matcher in pattern.matchers(algebra, values)? {
            let constraint = pattern.denied.iter().map(|&atom| algebra.not(atom)).collect_vec();
            if truth_at(algebra, &constraint, &matcher)? != Some(false) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Only values are compared: open selectors and arrays have more than one spelling.
fn check_equal(algebra: &mut Algebra, term: TermId, result: TermId) -> Result<(), Refusal> {
    if term == result || algebra.rewrite_at_top(term)? == Some(result) {
        return Ok(());
    }
    let [one, other] = [algebra.evaluate(term)?, algebra.evaluate(result)?];
    let is_plain = |value| {
        algebra.is_value(value) && !algebra.contains(value, |part| algebra.op(part) == Op::Store)
    };
    if one != other && is_plain(one) && is_plain(other) {
        refuse!("the rules make ", term, " both ", one, " and ", other);
    }
    Ok(())
}
