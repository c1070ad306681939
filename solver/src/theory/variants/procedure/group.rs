//! Equations in an abelian group, solved by Euclid's algorithm and not by narrowing.
//!
//! A symbol forms a group if rewriting proves that some term in `x` is an inverse of `x`.

use varsmt_theories::{Algebra, Integer, Op, OrderedMap, Stop, Substitution, SymbolId, TermId};

use super::constraint::as_equation;

struct Group {
    plus: SymbolId,
    zero: TermId,
    /// A variable of the group's sort, and its inverse.
    variable: TermId,
    inverse: TermId,
    /// So many copies of anything cancel.
    exponent: Option<Integer>,
}

/// The groups among the symbols that a problem can reach.
pub(super) struct Groups(Vec<Group>);

pub(super) struct Elimination {
    pub(super) variable: TermId,
    pub(super) term: TermId,
    pub(super) solves: bool,
}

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

    /// A replacement for one of the `free` variables that solves the equation, or else makes its
    /// coefficients smaller.
    pub(super) fn eliminate(
        &self,
        algebra: &mut Algebra,
        sides: (TermId, TermId),
        free: &[TermId],
    ) -> Result<Option<Elimination>, Stop> {
        let Some(group) = self.containing(algebra, sides) else { return Ok(None) };
        let difference = group.difference(algebra, sides)?;
        Ok(group.euclid_step(algebra, difference, free))
    }

    /// The same equation, with nothing on both sides and no inverse on either.
    pub(super) fn cancel(&self, algebra: &mut Algebra, literal: TermId) -> Result<TermId, Stop> {
        let Some(sides) = as_equation(algebra, literal) else { return Ok(literal) };
        let Some(group) = self.containing(algebra, sides) else { return Ok(literal) };
        let difference = group.difference(algebra, sides)?;
        let [a, b] = [false, true].map(|negative| {
            let terms = difference.iter().filter(|(_, c)| c.is_negative() == negative);
            let terms = terms.map(|(&term, coefficient)| (term, coefficient.abs()));
            algebra.apply_counted(group.plus, terms.chain([(group.zero, Integer::ONE)]))
        });
        let equation = algebra.equal(a, b);
        algebra.evaluate(equation)
    }

    fn containing(&self, algebra: &Algebra, (a, b): (TermId, TermId)) -> Option<&Group> {
        let is_sum = |group: &Group, side| {
            [algebra.op(group.inverse), Op::Apply(group.plus)].contains(&algebra.op(side))
        };
        self.0.iter().find(|group| {
            [a, b].into_iter().all(|side| algebra.fits(side, group.variable))
                && [a, b].into_iter().any(|side| !algebra.is_variable(side) && is_sum(group, side))
        })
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
                let is_multiple = algebra.arguments(cancelled) == [variable];
                let exponent = is_multiple.then(|| algebra.multiplicities(cancelled)[0].clone());
                return Ok(Some(Self { plus, zero, variable, inverse, exponent }));
            }
        }
        Ok(None)
    }

    fn negate(&self, algebra: &mut Algebra, term: TermId) -> TermId {
        algebra.substitute(self.inverse, &Substitution::from_iter([(self.variable, term)]))
    }

    /// If `n` copies of anything cancel, coefficients are the residues nearest to zero.
    fn difference(&self, algebra: &mut Algebra, (a, b): (TermId, TermId)) -> Result<Linear, Stop> {
        let mut linear = Linear::default();
        self.add_terms(algebra, a, &Integer::ONE, &mut linear);
        self.add_terms(algebra, b, &Integer::MINUS_ONE, &mut linear);
        algebra.budget.spend(linear.len() as u64)?;
        if let Some(exponent) = &self.exponent {
            for coefficient in linear.values_mut() {
                let residue = coefficient.rem_euclid(exponent);
                let is_small = &residue + &residue <= *exponent;
                *coefficient = if is_small { residue } else { &residue - exponent };
            }
        }
        linear.retain(|_, coefficient| !coefficient.is_zero());
        Ok(linear)
    }

    fn add_terms(&self, algebra: &Algebra, term: TermId, factor: &Integer, linear: &mut Linear) {
        varsmt_theories::deep(|| match algebra.arguments(term) {
            _ if term == self.zero => {}
            arguments
                if !arguments.iter().all(|&argument| algebra.fits(argument, self.variable)) =>
            {
                *linear.entry(term).or_default() += factor;
            }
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
        free: &[TermId],
    ) -> Option<Elimination> {
        let can_change = |&(&term, _): &(&TermId, &Integer)| {
            free.contains(&term)
                && algebra.sort_of(term) == algebra.sort_of(self.variable)
                && linear.keys().all(|&other| other == term || !algebra.occurs(term, other))
        };
        let (&pivot, _) = linear.iter().filter(can_change).min_by_key(|(_, c)| c.abs())?;
        let mut divisor = linear.shift_remove(&pivot)?;
        if let Some(factor) = self.exponent.as_ref().and_then(|n| reciprocal(&divisor, n)) {
            linear.values_mut().for_each(|coefficient| *coefficient *= &factor);
            divisor = Integer::ONE;
        }
        let (mut added, mut taken) = (vec![(self.zero, Integer::ONE)], Vec::new());
        for (term, coefficient) in linear.into_iter().filter(|(_, c)| c.abs() >= divisor.abs()) {
            let same_sign = coefficient.is_negative() == divisor.is_negative();
            let side = if same_sign { &mut taken } else { &mut added };
            side.push((term, coefficient.abs().div_euclid(&divisor.abs())));
        }
        let solves = divisor.abs().is_one();
        if !solves {
            if added.len() + taken.len() == 1 {
                return None;
            }
            added.push((algebra.fresh_variable(algebra.sort_of(pivot)), Integer::ONE));
        }
        if !taken.is_empty() {
            let sum = algebra.apply_counted(self.plus, taken);
            added.push((self.negate(algebra, sum), Integer::ONE));
        }
        Some(Elimination { variable: pivot, term: algebra.apply_counted(self.plus, added), solves })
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

/// The inverse of `number` modulo `modulus`, if it has one.
fn reciprocal(number: &Integer, modulus: &Integer) -> Option<Integer> {
    number.to_big().modinv(&modulus.to_big()).map(Integer::from)
}
