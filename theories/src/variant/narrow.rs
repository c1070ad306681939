//! Folding variant narrowing, by Escobar, Sasse and Meseguer: breadth first, dropping each result
//! that is an instance of another. Only innermost steps are taken.
//!
//! A variant of some terms is a tuple: their normal forms, and then the images of their variables.

use crate::general::MostGeneral;
use crate::{Algebra, Cause, Rule, SortId, Stop, SymbolId, TermId, Unification, satisfied};

/// Narrowing gives up past these, which grow with the term and with the rules it can reach.
struct Bounds {
    depth: usize,
    variants: usize,
    steps: u64,
}

const MOST_VARIANTS: usize = 20_000;

/// A way to be a redex: a renamed left side, perhaps extended.
struct Redex {
    left: TermId,
    /// What is irreducible in an innermost redex.
    parts: Vec<TermId>,
}

impl Algebra {
    /// The most general variants of `terms`, whose variables are `variables`.
    pub(crate) fn narrow(
        &mut self,
        terms: &[TermId],
        variables: &[TermId],
    ) -> Result<Vec<Vec<TermId>>, Stop> {
        let bounds = self.bounds(terms);
        self.within_steps(bounds.steps, |algebra| algebra.fold(terms, variables, &bounds))?
            .ok_or_else(unbounded)
    }

    fn fold(
        &mut self,
        terms: &[TermId],
        variables: &[TermId],
        bounds: &Bounds,
    ) -> Result<Vec<Vec<TermId>>, Stop> {
        let mut found = MostGeneral::default();
        let root = self.normalize_front([terms, variables].concat(), terms.len())?;
        found.insert(self, root)?;
        let mut expanded = 0;
        for _ in 0..bounds.depth {
            let layer = expanded..found.arrivals();
            if layer.is_empty() {
                return Ok(found.into_tuples());
            }
            expanded = layer.end;
            for arrival in layer {
                if let Some(variant) = found.get(arrival).cloned() {
                    self.expand(&variant, terms.len(), &mut found, bounds.variants)?;
                }
            }
        }
        Err(unbounded())
    }

    fn normalize_front(
        &mut self,
        mut tuple: Vec<TermId>,
        width: usize,
    ) -> Result<Vec<TermId>, Stop> {
        for term in &mut tuple[..width] {
            *term = self.normalize(*term)?;
        }
        Ok(tuple)
    }

    fn bounds(&self, terms: &[TermId]) -> Bounds {
        let calls = self.rewritable_subterms(terms);
        let size: usize =
            calls.iter().map(|&call| self.multiplicities(call).len().max(2) - 1).sum();
        let symbols = self.reachable_symbols(terms);
        let rules: usize = symbols.iter().map(|&s| self.signature.symbol(s).rules.len()).sum();
        let growth = 8usize.saturating_pow(size.saturating_sub(1) as u32);
        let variants = (512 + 4 * rules).saturating_mul(growth).min(MOST_VARIANTS + rules);
        let steps = 6_000_000 + 2 * (variants as u64).pow(2);
        Bounds { depth: 8 + size * (2 + rules), variants, steps }
    }

    /// The subterms with variables at which a rule might come to apply.
    pub(crate) fn rewritable_subterms(&self, terms: &[TermId]) -> Vec<TermId> {
        let mut found = Vec::new();
        self.walk(terms, |term| {
            let open = !self.is_ground(term);
            found.extend(self.rewritable_head(term).filter(|_| open).map(|_| term));
            open
        });
        found
    }

    /// Adds the results of one step from `variant`.
    fn expand(
        &mut self,
        variant: &[TermId],
        width: usize,
        found: &mut MostGeneral,
        limit: usize,
    ) -> Result<(), Stop> {
        let (terms, images) = variant.split_at(width);
        for call in self.rewritable_subterms(terms) {
            let Some(symbol) = self.head(call) else { continue };
            if images.iter().any(|&image| self.occurs(call, image)) {
                continue;
            }
            for redex in self.redexes(symbol)? {
                let irreducible = &[images, self.arguments(call), &redex.parts].concat();
                let equations = &[(call, redex.left)];
                let problem = Unification { equations, irreducible, constructed: &[] };
                satisfied(self.unify(problem, &mut |algebra, unifier| {
                    let instance = algebra.substitute_all(variant, unifier);
                    let next = algebra.normalize_front(instance, width)?;
                    found.insert(algebra, next)?;
                    if found.arrivals() > limit { Err(unbounded().into()) } else { Ok(()) }
                }))?;
            }
        }
        Ok(())
    }

    fn redexes(&mut self, symbol: SymbolId) -> Result<Vec<Redex>, Stop> {
        let declared = self.signature.symbol(symbol).clone();
        let arguments = declared.ranks.iter().flat_map(|rank| rank.arguments.iter().copied());
        let tops =
            if declared.axioms.associative { self.signature.maximal(arguments) } else { vec![] };
        let mut redexes = Vec::new();
        for &Rule { left, .. } in self.rules(symbol)?.iter() {
            self.budget.spend(8)?;
            let left = self.renamed(&[left])[0];
            let mut parts = self.arguments(left).to_vec();
            let absorbing =
                self.absorbing_summand(left, &tops).map(|position| parts.remove(position));
            if declared.axioms.has_identity() {
                // Where the other parts vanish, such a part is the redex itself.
                parts.retain(|&part| {
                    self.is_variable(part) || self.is_rigid(part) && self.head(part) != Some(symbol)
                });
            }
            if absorbing.is_some() {
                redexes.push(Redex { left, parts });
                continue;
            }
            let rests: Vec<TermId> = tops.iter().map(|&sort| self.fresh_variable(sort)).collect();
            let identity = declared.axioms.left_identity;
            if !rests.iter().any(|&rest| identity.is_some_and(|e| self.fits(e, rest))) {
                redexes.push(Redex { left, parts: parts.clone() });
            }
            for rest in rests {
                redexes
                    .push(Redex { left: self.apply(symbol, &[left, rest]), parts: parts.clone() });
            }
        }
        Ok(redexes)
    }

    /// The position of a variable that occurs once and can take anything, and so serves as extension.
    fn absorbing_summand(&self, sum: TermId, tops: &[SortId]) -> Option<usize> {
        let summands = self.arguments(sum);
        summands.iter().zip(self.multiplicities(sum)).position(|(&summand, count)| {
            self.is_variable(summand)
                && count.is_one()
                && tops == [self.sort_of(summand)]
                && summands.iter().all(|&other| other == summand || !self.occurs(summand, other))
        })
    }
}

fn unbounded() -> Stop {
    Cause::NARROWING.because("narrowing reached its bound without finding a finite set of variants")
}
