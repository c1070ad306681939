//! Equations in an abelian group, solved by Euclid's algorithm and not by narrowing.
//!
//! A symbol forms a group if rewriting proves that some term in `x` is an inverse of `x`.

use varsmt_theories::{Algebra, Integer, OrderedMap, Stop, Substitution, SymbolId, TermId};

#[derive(Clone, Copy)]
struct Group {
    plus: SymbolId,
    zero: TermId,
    /// A variable of the group's sort, and its inverse.
    variable: TermId,
    inverse: TermId,
}

/// The groups among the symbols that a problem can reach.
pub(super) struct Groups(Vec<Group>);

/// Terms that are neither sums nor inverses, with their coefficients.
type Linear = OrderedMap<TermId, Integer>;

impl Groups {
    pub(super) const NONE: Self = Self(Vec::new());

    pub(super) fn find(algebra: &mut Algebra, terms: &[TermId]) -> Result<Self, Stop> {
        let mut groups = Vec::new();
        for plus in algebra.reachable_symbols(terms) {
            if algebra.has_rules(plus) && algebra.signature.symbol(plus).axioms.associative {
                groups.extend(Group::of(algebra, plus)?);
            }
        }
        Ok(Self(groups))
    }

    /// A replacement for a free variable that solves the equation, or makes its coefficients smaller.
    pub(super) fn eliminate(
        &self,
        algebra: &mut Algebra,
        sides: (TermId, TermId),
        is_free: &dyn Fn(&Algebra, TermId) -> bool,
    ) -> Result<Option<(TermId, TermId)>, Stop> {
        for group in &self.0 {
            if algebra.fits(sides.0, group.variable) && algebra.fits(sides.1, group.variable) {
                let negated = group.negate(algebra, sides.1);
                let difference = algebra.apply(group.plus, &[sides.0, negated]);
                let difference = algebra.normalize(difference)?;
                let mut linear = Linear::default();
                group.add_terms(algebra, difference, &Integer::ONE, &mut linear);
                linear.retain(|_, coefficient| !coefficient.is_zero());
                if let Some(step) = group.euclid_step(algebra, linear, is_free) {
                    return Ok(Some(step));
                }
            }
        }
        Ok(None)
    }
}

impl Group {
    fn of(algebra: &mut Algebra, plus: SymbolId) -> Result<Option<Self>, Stop> {
        let results = algebra.signature.symbol(plus).ranks.iter().map(|rank| rank.result);
        let [sort] = algebra.signature.maximal(results)[..] else { return Ok(None) };
        let variable = algebra.fresh_variable(sort);
        for inverse in inverse_candidates(algebra, plus, variable) {
            let cancelled = algebra.apply(plus, &[variable, inverse]);
            let zero = algebra.normalize(cancelled)?;
            let shifted = algebra.apply(plus, &[variable, zero]);
            if algebra.fits(inverse, variable)
                && algebra.fits(cancelled, variable)
                && algebra.is_ground(zero)
                && algebra.normalize(shifted)? == variable
            {
                return Ok(Some(Self { plus, zero, variable, inverse }));
            }
        }
        Ok(None)
    }

    fn negate(&self, algebra: &mut Algebra, term: TermId) -> TermId {
        algebra.substitute(self.inverse, &Substitution::from_iter([(self.variable, term)]))
    }

    fn add_terms(&self, algebra: &Algebra, term: TermId, factor: &Integer, linear: &mut Linear) {
        varsmt_theories::deep(|| match algebra.arguments(term) {
            _ if term == self.zero => {}
            _ if algebra.head(term) == Some(self.plus) => {
                for (summand, count) in algebra.summands(term) {
                    self.add_terms(algebra, summand, &(factor * &count), linear);
                }
            }
            &[inner] if algebra.op(term) == algebra.op(self.inverse) => {
                self.add_terms(algebra, inner, &-factor, linear);
            }
            _ => *linear.entry(term).or_default() += factor,
        });
    }

    /// For `c x + rest = 0`, puts `x' - rest / c` for `x`, with no `x'` if `c` is a unit.
    fn euclid_step(
        &self,
        algebra: &mut Algebra,
        mut linear: Linear,
        is_free: &dyn Fn(&Algebra, TermId) -> bool,
    ) -> Option<(TermId, TermId)> {
        let can_change = |&(&term, _): &(&TermId, &Integer)| {
            is_free(algebra, term)
                && algebra.sort_of(term) == algebra.sort_of(self.variable)
                && linear.keys().all(|&other| other == term || !algebra.occurs(term, other))
        };
        let (&pivot, _) = linear.iter().filter(can_change).min_by_key(|(_, c)| c.abs())?;
        let divisor = linear.shift_remove(&pivot)?;
        let (mut added, mut taken) = (vec![(self.zero, Integer::ONE)], Vec::new());
        for (term, coefficient) in linear.into_iter().filter(|(_, c)| c.abs() >= divisor.abs()) {
            let same_sign = coefficient.is_negative() == divisor.is_negative();
            let side = if same_sign { &mut taken } else { &mut added };
            side.push((term, coefficient.abs().div_euclid(&divisor.abs())));
        }
        if !divisor.abs().is_one() {
            if added.len() + taken.len() == 1 {
                return None;
            }
            added.push((algebra.fresh_variable(algebra.sort_of(pivot)), Integer::ONE));
        }
        if !taken.is_empty() {
            let sum = algebra.apply_counted(self.plus, taken);
            added.push((self.negate(algebra, sum), Integer::ONE));
        }
        Some((pivot, algebra.apply_counted(self.plus, added)))
    }
}

/// The multiples and the unary symbols that the rules of `plus` suggest, applied to `variable`.
fn inverse_candidates(algebra: &mut Algebra, plus: SymbolId, variable: TermId) -> Vec<TermId> {
    let mut candidates = Vec::new();
    for rule in algebra.signature.symbol(plus).rules.clone() {
        for (summand, count) in algebra.summands(rule.left) {
            match algebra.head(summand) {
                Some(head) if algebra.signature.symbol(head).arity() == 1 => {
                    candidates.push(algebra.apply(head, &[variable]));
                }
                None if count > Integer::ONE => {
                    candidates
                        .push(algebra.apply_counted(plus, [(variable, &count - &Integer::ONE)]));
                }
                _ => {}
            }
        }
    }
    candidates
}
