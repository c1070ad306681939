//! Unifiers of which none is an instance of another modulo the rules, too.
//!
//! One is an instance of another if the two unify with the variables of the first held fixed. Here
//! only instances modulo the rules matter, so an equation that can be solved for a variable is not
//! narrowed: in a group, `x + s = t` has the one unifier `x = t - s`.

use crate::{
    Algebra, Counting, Halt, Integer, Search, Stop, Substitution, SymbolId, TermId, deep, satisfied,
};

type Equation = (TermId, TermId);

impl Algebra {
    /// A complete set of unifiers, minimal modulo the rules and axioms.
    pub fn minimal_unifiers(&mut self, equations: &[Equation]) -> Result<Vec<Substitution>, Stop> {
        let variables = self.equation_variables(equations);
        let mut images = variables.clone();
        let Some(rest) = self.eliminate(equations.to_vec(), &mut images)? else {
            return Ok(Vec::new());
        };
        let mut candidates = Vec::new();
        for unifier in self.variant_unifiers(&rest)? {
            let instance = self.substitute_all(&images, &unifier);
            let normal = instance.into_iter().map(|image| self.normalize(image));
            candidates.push(normal.collect::<Result<Vec<_>, _>>()?);
        }
        // Of unifiers that are instances of each other, the plainest is kept. It is also the cheapest to match.
        candidates.sort_by_cached_key(|images| self.rewritable_subterms(images).len());
        let mut kept: Vec<Vec<TermId>> = Vec::new();
        'candidates: for candidate in candidates {
            for general in &kept {
                if self.generalises(general, &candidate)? {
                    continue 'candidates;
                }
            }
            for position in (0..kept.len()).rev() {
                if self.generalises(&candidate, &kept[position])? {
                    kept.remove(position);
                }
            }
            kept.push(candidate);
        }
        Ok(kept.iter().map(|images| self.fresh_bindings(&variables, images)).collect())
    }

    fn generalises(&mut self, general: &[TermId], specific: &[TermId]) -> Result<bool, Stop> {
        let fix = |variable| (variable, self.sort_of(variable));
        let variables: Vec<_> = self.variables(specific).into_iter().map(fix).collect();
        let fixed = variables.into_iter().map(|(v, sort)| (v, self.fresh_skolem(sort))).collect();
        let specific = self.substitute_all(specific, &fixed);
        satisfied(self.find_unifier(general.iter().copied().zip(specific).collect()))
    }

    /// Is satisfied if there is one.
    fn find_unifier(&mut self, equations: Vec<Equation>) -> Search {
        let Some(rest) = self.eliminate(equations, &mut [])? else { return Ok(()) };
        let rest = self.simplest_first(&rest);
        let Some((&(a, b), later)) = rest.split_first() else { return Err(Halt::Satisfied) };
        let variables = self.variables(&[a, b]);
        self.each_unifier(&[a, b], &variables, &mut |algebra, images| {
            let sides =
                later.iter().map(|&equation| algebra.sides_under(equation, &variables, &images));
            let later = sides.map(|sides| (sides[0], sides[1])).collect();
            deep(|| algebra.find_unifier(later))
        })
    }

    /// Takes the steps that leave no choice, and applies them to `images`. Returns the equations
    /// that are left, or `None` after a clash.
    fn eliminate(
        &mut self,
        mut pending: Vec<Equation>,
        images: &mut [TermId],
    ) -> Result<Option<Vec<Equation>>, Stop> {
        let mut rest = Vec::new();
        while let Some((a, b)) = pending.pop() {
            self.budget.tick()?;
            let (a, b) = (self.normalize(a)?, self.normalize(b)?);
            let keeps_head = |term| {
                self.is_ground(term) || self.is_rigid(term) && self.rewritable_head(term).is_none()
            };
            let keep_heads = keeps_head(a) && keeps_head(b);
            if a == b {
                continue;
            } else if self.is_ground(a) && self.is_ground(b)
                || keep_heads && !self.same_operator(a, b)
            {
                return Ok(None);
            } else if keep_heads && self.axioms_of(a).is_free() {
                pending.extend(
                    self.arguments(a).iter().copied().zip(self.arguments(b).iter().copied()),
                );
            } else if let Some(binding) = self.solved_form(a, b)? {
                let binding = Substitution::from_iter([binding]);
                pending.append(&mut rest);
                let sides = pending.iter_mut().flat_map(|(a, b)| [a, b]);
                sides.chain(&mut *images).for_each(|term| *term = self.substitute(*term, &binding));
            } else {
                rest.push((a, b));
            }
        }
        Ok(Some(rest))
    }

    /// A variable and a term without it, which are equal just if `a` and `b` are.
    fn solved_form(&mut self, a: TermId, b: TermId) -> Result<Option<Equation>, Stop> {
        for (side, other) in [(a, b), (b, a)] {
            if self.is_variable(side) && self.fits(other, side) && !self.occurs(side, other) {
                return Ok(Some((side, other)));
            }
        }
        let mut sums: Vec<SymbolId> = self.reachable_symbols(&[a, b]).into_iter().collect();
        sums.retain(|&symbol| self.has_rules(symbol));
        for symbol in sums {
            let Some(group) = self.collection(symbol)? else { continue };
            let is_element = |term| self.signature.is_subsort(self.sort_of(term), group.sort);
            if !matches!(group.counting, Counting::Group | Counting::Parity)
                || !is_element(a)
                || !is_element(b)
            {
                continue;
            }
            let mut counts = group.add_up(self, vec![(a, Integer::ONE), (b, Integer::MINUS_ONE)]);
            let is_free = |&term: &TermId| {
                self.is_variable(term)
                    && self.signature.is_subsort(group.sort, self.sort_of(term))
                    && counts[&term].abs().is_one()
                    && counts.keys().all(|&other| other == term || !self.occurs(term, other))
            };
            let Some(variable) = counts.keys().copied().find(is_free) else { continue };
            let sign = -&counts.shift_remove(&variable).unwrap_or_default();
            let others =
                counts.into_iter().map(|(term, n)| (term, group.counting.reduce(&(&n * &sign))));
            return Ok(group.term(self, others).map(|term| (variable, term)));
        }
        Ok(None)
    }
}
