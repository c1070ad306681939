//! Random terms over a signature.

use fastrand::Rng;

use super::signature::{BOOL, Operator, Role, Signature, Sort, Variable, apply, chance, choose};

/// Where a term is to stand, which says what it may be made of.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Value,
    /// An identity is made of these alone.
    Constructors,
    Pattern,
    RightSide,
    Formula,
}

impl Place {
    pub fn admits(self, role: Role) -> bool {
        match role {
            Role::Constructor | Role::Literal => true,
            Role::Element => matches!(self, Self::Value | Self::Formula),
            Role::Pure => !matches!(self, Self::Value | Self::Constructors),
            Role::Computed => matches!(self, Self::RightSide | Self::Formula),
            Role::Free => self == Self::Formula,
        }
    }
}

pub struct Terms<'a> {
    pub signature: &'a Signature,
    pub place: Place,
    pub variables: &'a [Variable],
}

impl Terms<'_> {
    /// `None` if it meets a sort that has no term in this place.
    pub fn term(&self, rng: &mut Rng, sort: Sort, depth: usize) -> Option<String> {
        let signature = self.signature;
        let variables = self.variables.iter().filter(|(_, own)| signature.fits(*own, sort));
        let variable = choose(rng, variables).map(|(name, _)| name.clone());
        if variable.is_some() && chance(rng, if depth == 0 { 75 } else { 30 }) {
            return variable;
        }
        if depth > 0 && self.place.admits(Role::Computed) && chance(rng, 5) {
            let parts = [BOOL, sort, sort].map(|sort| self.term(rng, sort, depth - 1));
            return Some(apply("ite", &parts.into_iter().collect::<Option<Vec<_>>>()?));
        }
        // Past the depth, each step leads to earlier sorts, so the term ends.
        let ends = |operator: &Operator| {
            Place::Value.admits(operator.role)
                && operator.arguments.iter().all(|&argument| argument < operator.result)
        };
        let mut options: Vec<&Operator> = (signature.operators.iter())
            .filter(|o| self.place.admits(o.role) && signature.fits(o.result, sort))
            .filter(|o| depth > 0 || ends(o))
            .collect();
        if depth > 0 && rng.bool() && options.iter().any(|o| !o.arguments.is_empty()) {
            options.retain(|o| !o.arguments.is_empty());
        }
        let operator = rng.choice(options);
        operator.and_then(|o| self.application(rng, o, depth.saturating_sub(1))).or(variable)
    }

    pub fn application(&self, rng: &mut Rng, operator: &Operator, depth: usize) -> Option<String> {
        let arguments = operator.arguments.iter().map(|&sort| self.term(rng, sort, depth));
        Some(apply(&operator.name, &arguments.collect::<Option<Vec<_>>>()?))
    }
}

impl Signature {
    pub fn value(&self, rng: &mut Rng, sort: Sort) -> String {
        let depth = [0, 0, 1, 1, 1, 2, 2, 3][rng.usize(..8)];
        let terms = Terms { signature: self, place: Place::Value, variables: &[] };
        terms.term(rng, sort, depth).expect("each sort has a value")
    }
}
