//! Sets of tuples of values, as terms with constraints.

use super::give_up;
use crate::general::MostGeneral;
use crate::rewrite::instances::find_alien;
use crate::{Algebra, Op, Stop, Substitution, TermId, Unification};

/// The instances of `arguments` that are values as they stand, and make each atom of `denied` false.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) arguments: Vec<TermId>,
    pub(crate) denied: Vec<TermId>,
}

impl Case {
    /// The part that `substitution` picks out, as cases that are not plainly empty.
    pub(crate) fn instantiate(
        &self,
        algebra: &mut Algebra,
        substitution: &Substitution,
    ) -> Result<Vec<Self>, Stop> {
        algebra.budget.tick()?;
        let Some(denied) = open_atoms(algebra, &self.denied, substitution)? else {
            return Ok(Vec::new());
        };
        let case =
            Self { arguments: algebra.substitute_all(&self.arguments, substitution), denied };
        for &argument in &case.arguments {
            if !algebra.is_normal(argument)? {
                return case.irreducible_parts(algebra);
            }
        }
        Ok(vec![case])
    }

    /// A term that rewrites is a value only where identities take the redex away, as in `x + x`.
    fn irreducible_parts(&self, algebra: &mut Algebra) -> Result<Vec<Self>, Stop> {
        let variables = algebra.variables(&self.arguments);
        let problem = Unification { irreducible: &self.arguments, ..Unification::default() };
        let mut found = MostGeneral::default();
        algebra.collect_instances(problem, &variables, &mut found)?;
        let mut parts = Vec::new();
        for images in found.into_tuples() {
            let substitution = variables.iter().copied().zip(images).collect();
            if let Some(denied) = open_atoms(algebra, &self.denied, &substitution)? {
                let arguments = algebra.substitute_all(&self.arguments, &substitution);
                parts.push(Self { arguments, denied });
            }
        }
        Ok(parts)
    }

    /// The part in which `variable` is `term`, and the atoms of `denied` are false too.
    pub(super) fn bind(
        &self,
        algebra: &mut Algebra,
        variable: TermId,
        term: TermId,
        denied: &[TermId],
    ) -> Result<Vec<Self>, Stop> {
        self.denying(denied).instantiate(algebra, &Substitution::from_iter([(variable, term)]))
    }

    fn denying(&self, atoms: &[TermId]) -> Self {
        Self { arguments: self.arguments.clone(), denied: [&self.denied, atoms].concat() }
    }

    /// The part where `atom` is false, and one part for each most general way to make it true.
    pub(super) fn split_on_atom(
        &self,
        algebra: &mut Algebra,
        atom: TermId,
    ) -> Result<Vec<Self>, Stop> {
        let (equation, operands) = match (algebra.op(atom), algebra.arguments(atom)) {
            (Op::Equal, &[a, b]) => ((a, b), vec![a, b]),
            (Op::Not, &[inner]) => ((inner, TermId::FALSE), vec![inner]),
            (_, arguments) if algebra.is_predicate(atom) => {
                ((atom, TermId::TRUE), arguments.to_vec())
            }
            _ => ((atom, TermId::TRUE), vec![atom]),
        };
        if find_alien(algebra, &operands).is_some() {
            return Err(give_up());
        }
        let mut parts = vec![self.denying(&[atom])];
        for unifier in algebra.variant_unifiers(&[equation])? {
            parts.extend(self.instantiate(algebra, &unifier)?);
        }
        Ok(parts)
    }
}

/// The instances of `atoms` that are not plainly false. `None` if one is plainly true.
pub(super) fn open_atoms(
    algebra: &mut Algebra,
    atoms: &[TermId],
    substitution: &Substitution,
) -> Result<Option<Vec<TermId>>, Stop> {
    let mut open = Vec::new();
    for &atom in atoms {
        match algebra.value_at(atom, substitution)? {
            TermId::TRUE => return Ok(None),
            TermId::FALSE => {}
            atom => open.push(atom),
        }
    }
    Ok(Some(open))
}
