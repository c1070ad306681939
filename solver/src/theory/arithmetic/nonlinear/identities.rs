//! Multiplies products out, modulo the equations of the candidate.
//!
//! Each equation that can be is solved for one of its atoms. Then products that are equal as
//! polynomials have one normal form, and linear arithmetic sees it.

use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::{Op, OrderedSet, Rational, Stop, TermId};

use super::polynomial::Polynomial;
use crate::search::Candidate;
use crate::theory::arithmetic::{POLYNOMIAL, numeric_value};

/// The nearest to the factors.
const MOST_EQUATIONS: usize = 200;
const MOST_QUOTIENTS: usize = 8;

/// A polynomial, and the positions of the equations that went into it.
#[derive(Clone, Default)]
struct Derived {
    polynomial: Polynomial,
    premises: OrderedSet<usize>,
}

/// What each solved atom equals. That may mention the atoms that were solved later.
#[derive(Default)]
struct Solutions(FxHashMap<TermId, Derived>);

pub(super) fn state(c: &mut Candidate) -> Result<(), Stop> {
    let products = c.relevant_terms().iter().filter(|&&term| c.op(term) == Op::Product);
    let products: Vec<_> = products.filter_map(|&p| Some((p, Polynomial::of(c, p)?))).collect();
    let factors: OrderedSet<TermId> = products.iter().flat_map(|(_, own)| own.atoms()).collect();
    let equations = equations_near(c, &factors)?;
    let mut solutions = Solutions::default();
    for (position, (_, polynomial)) in equations.iter().enumerate() {
        c.budget.spend(20 * polynomial.0.len() as u64)?;
        solutions.add(position, polynomial, &factors);
    }
    for (product, own) in products {
        c.budget.spend(50 * own.0.len() as u64)?;
        let plain = Derived { polynomial: own, ..Derived::default() };
        for normal in solutions.reduce(&plain.polynomial).into_iter().chain([plain]) {
            let (left, right) = (c.to_real(product), normal.polynomial.to_term(c));
            if numeric_value(c, left) != numeric_value(c, right) {
                let sides = normal.premises.iter().map(|&position| equations[position].0);
                let premises = sides.map(|(a, b)| c.equate(a, b)).collect::<Result<Vec<_>, _>>()?;
                let (premise, identity) = (c.and(&premises), c.equate(left, right)?);
                c.lemma_if(POLYNOMIAL, product, premise, identity);
            }
        }
    }
    compare_quotients(c, &mut solutions);
    Ok(())
}

/// With `a = k * d + r`, the quotient less `k` is what is left to reason about. Its product with `d` is
/// brought in, and so is that of the difference of two such. The rule of signs then bounds them.
fn compare_quotients(c: &mut Candidate, solutions: &mut Solutions) {
    let divisions =
        c.relevant_terms().iter().filter(|&&t| c.op(t) == Op::Div && c.is_application(t));
    let mut rests: Vec<(TermId, TermId)> = Vec::new();
    for &quotient in divisions.take(MOST_QUOTIENTS).collect::<Vec<_>>() {
        let &[dividend, divisor] = c.arguments(quotient) else { continue };
        let [above, below] =
            [dividend, divisor].map(|term| solutions.reduce(&Polynomial::of(c, term)?));
        let multiple =
            above.zip(below).and_then(|(a, d)| a.polynomial.whole_multiples_of(&d.polynomial));
        let multiple = multiple.unwrap_or_default().to_term(c);
        let multiple = c.floor(multiple);
        let rest = c.minus(quotient, multiple);
        let siblings =
            rests.iter().filter(|other| c.class(other.0) == c.class(divisor)).map(|other| other.1);
        for other in siblings.chain([TermId::ZERO]).collect::<Vec<_>>() {
            let difference = c.minus(rest, other);
            let product = c.product(difference, divisor);
            c.mention(quotient, product);
        }
        rests.push((divisor, rest));
    }
}

/// Two equal terms, and their difference.
type Equation = ((TermId, TermId), Polynomial);

/// Those that shared atoms link to `factors`, nearest first.
fn equations_near(c: &mut Candidate, factors: &OrderedSet<TermId>) -> Result<Vec<Equation>, Stop> {
    let mut pairs = Vec::new();
    for class in c.classes().filter(|&class| c.class_sort(class).is_numeric()) {
        let first = c.constructed(class).unwrap_or(c.first_member(class));
        pairs.extend(c.members(class).into_iter().filter(|&m| m != first).map(|m| (first, m)));
    }
    let bounds = c.relevant_terms().iter().filter(|&&t| c.op(t) == Op::AtMost && c.holds(t));
    let bounds: OrderedSet<_> = bounds.map(|&t| (c.arguments(t)[0], c.arguments(t)[1])).collect();
    pairs.extend(bounds.iter().filter(|&&(a, b)| a < b && bounds.contains(&(b, a))));
    c.budget.spend(20 * pairs.len() as u64)?;
    let difference = |(a, b)| {
        let mut polynomial = Polynomial::of(c, a)?;
        polynomial.add(&Polynomial::of(c, b)?, &-Rational::one())?;
        Some(((a, b), polynomial))
    };
    let all: Vec<Equation> = pairs.into_iter().filter_map(difference).collect();
    let mut users: FxHashMap<TermId, Vec<usize>> = FxHashMap::default();
    for (position, (_, polynomial)) in all.iter().enumerate() {
        polynomial.atoms().for_each(|atom| users.entry(atom).or_default().push(position));
    }
    let (mut atoms, mut chosen, mut next) = (factors.clone(), OrderedSet::default(), 0);
    while let Some(atom) = atoms.get_index(next).filter(|_| chosen.len() < MOST_EQUATIONS) {
        for position in users.remove(atom).unwrap_or_default() {
            chosen.insert(position);
            atoms.extend(all[position].1.atoms());
        }
        next += 1;
    }
    Ok(chosen.into_iter().take(MOST_EQUATIONS).map(|position| all[position].clone()).collect())
}

impl Solutions {
    /// Solves for an atom that is in no product of the equation: if it can, for one that is no factor at all.
    fn add(
        &mut self,
        position: usize,
        zero: &Polynomial,
        factors: &OrderedSet<TermId>,
    ) -> Option<()> {
        let Derived { polynomial: mut rest, mut premises } = self.reduce(zero)?;
        let multiplied: FxHashSet<_> = rest.0.keys().filter(|m| m.len() > 1).flatten().collect();
        let linear = rest.atoms().filter(|atom| !multiplied.contains(atom));
        let atom = linear.max_by_key(|atom| (!factors.contains(atom), *atom))?;
        let (coefficient, mut polynomial) = (rest.0.remove(&vec![atom])?, Polynomial::default());
        polynomial.add(&rest, &-coefficient.recip())?;
        premises.insert(position);
        self.0.insert(atom, Derived { polynomial, premises });
        Some(())
    }

    /// An equal polynomial without solved atoms.
    fn reduce(&mut self, polynomial: &Polynomial) -> Option<Derived> {
        let mut total = Derived::default();
        for (monomial, coefficient) in &polynomial.0 {
            let mut product = Polynomial::monomial(Vec::new());
            for &atom in monomial {
                let value = self.value(atom)?;
                product = product.times(&value.polynomial)?;
                total.premises.extend(value.premises);
            }
            total.polynomial.add(&product, coefficient)?;
        }
        Some(total)
    }

    /// A solution that would grow too large is forgotten.
    fn value(&mut self, atom: TermId) -> Option<Derived> {
        let Some(solution) = self.0.remove(&atom) else {
            return Some(Derived {
                polynomial: Polynomial::monomial(vec![atom]),
                ..Derived::default()
            });
        };
        let mut reduced = self.reduce(&solution.polynomial)?;
        reduced.premises.extend(solution.premises);
        self.0.insert(atom, reduced.clone());
        Some(reduced)
    }
}
