//! Variant unification: the two sides of an equation are narrowed together, and each variant is
//! unified modulo the axioms.

use super::{Ending, Listed, until_enough};
use crate::general::MostGeneral;
use crate::{
    Algebra, Cause, Halt, Search, Stop, Substitution, TermId, Unification, deep, satisfied,
};

type Equation = (TermId, TermId);
/// Gets the images of the variables.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&mut Algebra, Vec<TermId>) -> Search;

impl Algebra {
    /// A complete set of unifiers modulo the rules and axioms, minimal modulo the axioms.
    pub fn variant_unifiers(&mut self, equations: &[Equation]) -> Result<Vec<Substitution>, Stop> {
        let variables = self.equation_variables(equations);
        let mut solutions = vec![variables.clone()];
        for equation in self.simplest_first(equations) {
            let mut found = MostGeneral::default();
            for images in solutions {
                let sides = self.sides_under(equation, &variables, &images);
                let open = self.variables(&sides);
                for variant in self.narrow(&sides, &open)? {
                    let visit: Visit =
                        &mut |algebra, images| Ok(found.insert(algebra, images).map(drop)?);
                    satisfied(self.unify_variant(&variant, &open, &images, visit))?;
                }
            }
            solutions = found.into_tuples();
        }
        Ok(solutions.iter().map(|images| self.fresh_bindings(&variables, images)).collect())
    }

    /// Some of the `variant_unifiers`, without finding them all.
    pub fn first_unifiers(
        &mut self,
        equations: &[Equation],
        limit: usize,
    ) -> Result<Listed<Substitution>, Stop> {
        let (variables, equations) =
            (self.equation_variables(equations), self.simplest_first(equations));
        let mut found = MostGeneral::default();
        let visit: Visit = &mut |algebra, images| {
            found.insert(algebra, images)?;
            until_enough(&found, limit)
        };
        let search =
            satisfied(self.solve_in_turn(&equations, &variables, variables.clone(), visit));
        let is_incomplete = match search {
            // What lies past the limit does not matter.
            Err(Stop::Incomplete(_)) if found.len() > limit => false,
            Err(Stop::Incomplete(gap)) if gap.cause == Cause::WORDS => true,
            result => result.map(|_| false)?,
        };
        let solutions = found.into_tuples();
        let unifiers = solutions.iter().map(|images| self.fresh_bindings(&variables, images));
        let listed = Listed::first(unifiers.collect(), limit);
        Ok(if is_incomplete { Listed { ending: Ending::Incomplete, ..listed } } else { listed })
    }

    /// Depth first, so that the first unifiers come early.
    fn solve_in_turn(
        &mut self,
        equations: &[Equation],
        variables: &[TermId],
        images: Vec<TermId>,
        visit: Visit,
    ) -> Search {
        let Some((&equation, later)) = equations.split_first() else { return visit(self, images) };
        let sides = self.sides_under(equation, variables, &images);
        self.each_unifier(&sides, &images, &mut |algebra, images| {
            deep(|| algebra.solve_in_turn(later, variables, images, visit))
        })
    }

    /// Visits the irreducible instances of `images` that make two sides equal, as narrowing finds them.
    pub(super) fn each_unifier(
        &mut self,
        sides: &[TermId],
        images: &[TermId],
        visit: Visit,
    ) -> Search {
        let open = self.variables(sides);
        let (_, ended) = self.narrow_until(sides, &open, &mut |algebra, variant, _| {
            algebra.unify_variant(variant, &open, images, visit)
        })?;
        if ended { Err(Halt::Satisfied) } else { Ok(()) }
    }

    /// The same for one variant of the two sides, whose variables are `open`.
    fn unify_variant(
        &mut self,
        variant: &[TermId],
        open: &[TermId],
        images: &[TermId],
        visit: Visit,
    ) -> Search {
        let narrowing = open.iter().copied().zip(variant[2..].iter().copied()).collect();
        let images = self.substitute_all(images, &narrowing);
        let irreducible = &[&variant[..2], &images].concat();
        let equations = &[(variant[0], variant[1])];
        self.unify(
            Unification { equations, irreducible, constructed: &[] },
            &mut |algebra, unifier| {
                let instance = algebra.substitute_all(&images, unifier);
                visit(algebra, instance)
            },
        )
    }

    pub(super) fn simplest_first(&self, equations: &[Equation]) -> Vec<Equation> {
        let mut equations = equations.to_vec();
        equations.sort_by_cached_key(|&(a, b)| self.rewritable_subterms(&[a, b]).len());
        equations
    }

    pub(super) fn sides_under(
        &mut self,
        (a, b): Equation,
        variables: &[TermId],
        images: &[TermId],
    ) -> Vec<TermId> {
        let so_far = variables.iter().copied().zip(images.iter().copied()).collect();
        self.substitute_all(&[a, b], &so_far)
    }
}
