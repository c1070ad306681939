//! What a node of the search demands of its variables, which range over values, and why.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;
use varsmt_theories::{Algebra, Op, Substitution, SymbolId, TermId};

/// The input literals that something follows from, by position, and after them the choices, by depth.
pub(super) type Origin = FixedBitSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// The one term is a literal that holds.
    Formula,
    /// The same, but no step applies to it: it is only evaluated.
    Passive,
    /// The two terms are in normal form, and equal modulo the axioms.
    Unify,
    /// The terms are in normal form, and the first is the result of this symbol on the others.
    Call(SymbolId),
    /// The one term is in normal form. This only prunes, so a model may ignore it.
    Normal,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Claim {
    pub(super) kind: Kind,
    pub(super) terms: SmallVec<[TermId; 4]>,
}

#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub(super) claim: Claim,
    pub(super) origin: Origin,
    /// It has been simplified since it last changed.
    pub(super) simplified: bool,
    /// About how many children a step on it gives, once that has been measured.
    pub(super) breadth: Option<usize>,
}

/// A conjunction.
#[derive(Clone, Default)]
pub(super) struct Node {
    pub(super) constraints: Vec<Constraint>,
    /// How many choices led here, and how many of them split a variable by constructors.
    pub(super) depth: usize,
    pub(super) splits: usize,
}

impl Claim {
    pub(super) fn new(kind: Kind, terms: &[TermId]) -> Self {
        Self { kind, terms: terms.into() }
    }

    pub(super) fn formula(literal: TermId) -> Self {
        Self::new(Kind::Formula, &[literal])
    }

    pub(super) fn equation(algebra: &mut Algebra, a: TermId, b: TermId) -> Self {
        Self::formula(algebra.equal(a, b))
    }

    /// Its terms stay in normal form, so only a unifier may bind its variables.
    pub(super) fn is_about_normal_forms(&self) -> bool {
        !matches!(self.kind, Kind::Formula | Kind::Passive)
    }

    /// What a model must satisfy.
    pub(super) fn meaning(&self, algebra: &mut Algebra) -> TermId {
        match self.kind {
            Kind::Formula | Kind::Passive => self.terms[0],
            Kind::Unify => algebra.equal(self.terms[0], self.terms[1]),
            Kind::Call(symbol) => {
                let call = algebra.apply(symbol, &self.terms[1..]);
                algebra.equal(self.terms[0], call)
            }
            Kind::Normal => TermId::TRUE,
        }
    }
}

impl Node {
    pub(super) fn add(&mut self, claims: impl IntoIterator<Item = Claim>, origin: &Origin) {
        let fresh =
            |claim| Constraint { claim, origin: origin.clone(), simplified: false, breadth: None };
        self.constraints.extend(claims.into_iter().map(fresh));
    }

    /// The variables of `terms` that any term may replace, as no claim needs them in normal form.
    pub(super) fn free_variables(&self, algebra: &Algebra, terms: &[TermId]) -> Vec<TermId> {
        let claims = self.constraints.iter().map(|constraint| &constraint.claim);
        let guards = claims.filter(|claim| claim.is_about_normal_forms()).flat_map(|c| &c.terms);
        let guarded = algebra.variables(&guards.copied().collect::<Vec<_>>());
        algebra
            .variables(terms)
            .into_iter()
            .filter(|variable| !guarded.contains(variable))
            .collect()
    }

    /// Each constraint that changes comes to depend on `origin` too.
    pub(super) fn substitute(
        &mut self,
        algebra: &mut Algebra,
        bindings: &Substitution,
        origin: &Origin,
    ) {
        for constraint in &mut self.constraints {
            let terms = &mut constraint.claim.terms;
            let mut changed = false;
            for term in terms {
                let instance = algebra.substitute(*term, bindings);
                changed |= std::mem::replace(term, instance) != instance;
            }
            if changed {
                constraint.origin.union_with(origin);
                (constraint.simplified, constraint.breadth) = (false, None);
            }
        }
    }
}

/// Whether a literal is positive, and its atom.
pub(super) fn polarity(algebra: &Algebra, literal: TermId) -> (bool, TermId) {
    match algebra.op(literal) {
        Op::Not => (false, algebra.arguments(literal)[0]),
        _ => (true, literal),
    }
}

/// The sides of a literal that says that two terms are equal. A Boolean term equals a truth value.
pub(super) fn as_equation(algebra: &Algebra, literal: TermId) -> Option<(TermId, TermId)> {
    let (positive, atom) = polarity(algebra, literal);
    match (algebra.op(atom), algebra.arguments(atom)) {
        (Op::Equal, &[a, b]) if positive => Some((a, b)),
        _ => (!algebra.is_opaque(atom)).then_some((atom, TermId::truth(positive))),
    }
}
