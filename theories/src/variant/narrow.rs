//! Folding variant narrowing, by Escobar, Sasse and Meseguer: breadth first, dropping each result
//! that is an instance of another. Only innermost steps are taken.
//!
//! A variant of some terms is a tuple: their normal forms, and then the images of their variables.
//!
//! A caller may leave out variables whose images it does not need, and then far more is folded.
//! That stays complete, by induction on rewriting: a ground instance of a dropped tuple is one of
//! a kept tuple, and rewrites to one in which the variables have normal values.

use super::bound::Bounds;
use crate::general::MostGeneral;
use crate::{
    Algebra, Halt, Rule, Search, SortId, Stop, Substitution, SymbolId, TermId, Unification,
    satisfied,
};

/// Gets each variant that is new when it comes, and those that are the most general so far.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&mut Algebra, &[TermId], &MostGeneral) -> Search;

struct Folding<'a> {
    /// How many terms are narrowed.
    width: usize,
    bounds: Bounds,
    found: MostGeneral,
    visit: Visit<'a>,
}

/// A way to be a redex: a renamed left side, perhaps extended.
struct Redex {
    left: TermId,
    /// What is irreducible in an innermost redex.
    parts: Vec<TermId>,
}

impl Folding<'_> {
    fn run(&mut self, algebra: &mut Algebra, start: Vec<TermId>) -> Search {
        let root = algebra.normalize_front(start, self.width)?;
        let root = algebra.shed_variables(root, self.width)?;
        self.offer(algebra, root)?;
        let mut expanded = 0;
        for _ in 0..self.bounds.depth {
            let layer = expanded..self.found.arrivals();
            if layer.is_empty() {
                return Ok(());
            }
            expanded = layer.end;
            layer.into_iter().try_for_each(|arrival| self.expand(algebra, arrival))?;
        }
        Err(algebra.narrowing_bound.reached().into())
    }

    fn offer(&mut self, algebra: &mut Algebra, variant: Vec<TermId>) -> Search {
        if !self.found.insert(algebra, variant.clone())? {
            return Ok(());
        }
        if self.found.arrivals() > self.bounds.variants {
            return Err(algebra.narrowing_bound.reached().into());
        }
        (self.visit)(algebra, &variant, &self.found)
    }

    /// Adds the results of one step from a variant, for as long as none of them includes it.
    fn expand(&mut self, algebra: &mut Algebra, arrival: usize) -> Search {
        let Some(variant) = self.found.get(arrival).cloned() else { return Ok(()) };
        let (terms, images) = variant.split_at(self.width);
        let mut normal = algebra.variables(terms);
        normal.retain(|&variable| images.iter().all(|&image| !algebra.occurs(variable, image)));
        normal.extend(images);
        for call in algebra.rewritable_subterms(terms) {
            let Some(symbol) = algebra.head(call) else { continue };
            if images.iter().any(|&image| algebra.occurs(call, image)) {
                continue;
            }
            for redex in algebra.redexes(symbol)? {
                let irreducible = &[&normal, algebra.arguments(call), &redex.parts].concat();
                let equations = &[(call, redex.left)];
                let problem = Unification { equations, irreducible, constructed: &[] };
                let mut is_included = false;
                let search = algebra.unify(problem, &mut |algebra, unifier| {
                    let instance = algebra.substitute_all(&variant, unifier);
                    let next = algebra.normalize_front(instance, self.width)?;
                    self.offer(algebra, next)?;
                    is_included = self.found.get(arrival).is_none();
                    if is_included { Err(Halt::Satisfied) } else { Ok(()) }
                });
                if is_included {
                    return Ok(());
                }
                search?;
            }
        }
        Ok(())
    }
}

impl Algebra {
    /// The most general variants of `terms`, with the images of `variables`.
    pub(crate) fn narrow(
        &mut self,
        terms: &[TermId],
        variables: &[TermId],
    ) -> Result<Vec<Vec<TermId>>, Stop> {
        Ok(self.narrow_until(terms, variables, &mut |_, _, _| Ok(()))?.0)
    }

    /// The same, as far as they are known when `visit` ends the search, and whether it did.
    pub(super) fn narrow_until(
        &mut self,
        terms: &[TermId],
        variables: &[TermId],
        visit: Visit,
    ) -> Result<(Vec<Vec<TermId>>, bool), Stop> {
        let (bounds, found) = (self.bounds(terms), MostGeneral::default());
        let mut folding = Folding { width: terms.len(), bounds, found, visit };
        let start = [terms, variables].concat();
        let ended =
            self.within_steps(bounds.steps, |algebra| satisfied(folding.run(algebra, start)))?;
        let ended = ended.ok_or_else(|| self.narrowing_bound.reached())?;
        Ok((folding.found.into_tuples(), ended))
    }

    /// A sum of variables without images often has a shorter instance that includes it, as `s + t`
    /// has `s` in a set or a group. A few guesses find it, where unification would list very many.
    fn shed_variables(
        &mut self,
        mut tuple: Vec<TermId>,
        width: usize,
    ) -> Result<Vec<TermId>, Stop> {
        'shorter: loop {
            let variables = self.variables(&tuple);
            for (variable, guess) in self.guesses(&tuple, width) {
                let guess = Substitution::from_iter([(variable, guess)]);
                let instance = self.substitute_all(&tuple, &guess);
                let instance = self.normalize_front(instance, width)?;
                if self.variables(&instance).len() < variables.len()
                    && self.subsumes(&instance, &tuple)?
                {
                    tuple = instance;
                    continue 'shorter;
                }
            }
            return Ok(tuple);
        }
    }

    /// Each summand that is a variable outside the images, with a constant of the rules or a sibling.
    fn guesses(&self, tuple: &[TermId], width: usize) -> Vec<(TermId, TermId)> {
        let kept = self.variables(&tuple[width..]);
        let mut guesses = Vec::new();
        for sum in self.rewritable_subterms(&tuple[..width]) {
            let Some(symbol) = self.head(sum).map(|head| self.signature.symbol(head)) else {
                continue;
            };
            let summands = if symbol.axioms.associative { self.arguments(sum) } else { &[] };
            for &variable in summands.iter().filter(|&&s| self.is_variable(s) && !kept.contains(&s))
            {
                let written = symbol.rules.iter().flat_map(|rule| self.arguments(rule.left));
                let constants = written.filter(|&&part| self.is_ground(part));
                let others = constants.chain(summands).filter(|&&other| other != variable);
                let fitting = others.filter(|&&other| self.fits(other, variable));
                guesses.extend(fitting.map(|&other| (variable, other)));
            }
        }
        guesses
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
