//! Splits assertions into definitions of unknowns, and the constraints that remain.
//!
//! An unknown is a declared constant, or a field of an unknown record. An equation defines one, and so
//! does a tree of `ite`s with an equation for it at every leaf. Definitions may be circular.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Field, Op, OrderedMap, Stop, TermId, deep};

use super::fragment::{constructor_of, field_sorts, is_constant, record_constructor};

#[derive(Debug, Default)]
pub(super) struct Definitions {
    /// No key is a record.
    pub(super) bodies: OrderedMap<TermId, TermId>,
    pub(super) constraints: Vec<TermId>,
}

impl Definitions {
    pub(super) fn extract(algebra: &mut Algebra, assertions: &[TermId]) -> Result<Self, Stop> {
        let mut extractor = Extractor::default();
        for formula in algebra.conjuncts(assertions) {
            algebra.budget.tick()?;
            extractor.add(algebra, formula)?;
        }
        Ok(extractor.finish(algebra))
    }

    /// Every term that has to be given a value is under one of these.
    pub(super) fn roots(&self) -> Vec<TermId> {
        self.constraints.iter().chain(self.bodies.values()).copied().collect()
    }
}

pub(super) fn is_unknown(algebra: &Algebra, mut term: TermId) -> bool {
    while let (Op::Field(_), &[record]) = (algebra.op(term), algebra.arguments(term)) {
        if record_constructor(algebra, algebra.sort_of(record)).is_none() {
            return false;
        }
        term = record;
    }
    is_constant(algebra, term)
}

/// The fields of a record, and `None` for any other sort.
pub(super) fn record_fields(algebra: &Algebra, term: TermId) -> Option<Vec<Field>> {
    let constructor = record_constructor(algebra, algebra.sort_of(term))?;
    let positions = 0..field_sorts(algebra, constructor).len() as u32;
    Some(positions.map(|position| Field { constructor, rank: 0, position }).collect())
}

#[derive(Default)]
struct Extractor {
    /// A union-find forest of the unknowns that are asserted equal.
    aliases: OrderedMap<TermId, TermId>,
    /// Each has an unknown on the left, and waits until all the aliases are known.
    equations: Vec<(TermId, TermId)>,
    constraints: Vec<TermId>,
    projections: FxHashMap<(Field, TermId), TermId>,
}

impl Extractor {
    fn add(&mut self, algebra: &mut Algebra, formula: TermId) -> Result<(), Stop> {
        let mut leaf = formula;
        while algebra.op(leaf) == Op::Ite {
            leaf = algebra.arguments(leaf)[1];
        }
        if algebra.op(leaf) == Op::Equal {
            for side in algebra.copy_arguments(leaf) {
                if is_unknown(algebra, side)
                    && let Some(body) = solve(algebra, formula, side, &mut FxHashMap::default())?
                {
                    return self.equate(algebra, side, body);
                }
            }
        }
        self.constraints.push(formula);
        Ok(())
    }

    fn equate(&mut self, algebra: &mut Algebra, unknown: TermId, body: TermId) -> Result<(), Stop> {
        algebra.budget.tick()?;
        if let Some(fields) = record_fields(algebra, unknown) {
            for field in fields {
                let (part, value) =
                    (algebra.field(field, unknown), self.project(algebra, field, body)?);
                self.equate(algebra, part, value)?;
            }
        } else if is_unknown(algebra, body) {
            let (a, b) = (self.representative(unknown), self.representative(body));
            if a != b {
                self.aliases.insert(a.max(b), a.min(b));
            }
        } else {
            self.equations.push((unknown, body));
        }
        Ok(())
    }

    /// A field of a record, moved inside constructors and `ite`s.
    fn project(
        &mut self,
        algebra: &mut Algebra,
        field: Field,
        record: TermId,
    ) -> Result<TermId, Stop> {
        algebra.budget.tick()?;
        if constructor_of(algebra, record).is_some() {
            return Ok(algebra.arguments(record)[field.position as usize]);
        }
        let (Op::Ite, &[condition, then, otherwise]) =
            (algebra.op(record), algebra.arguments(record))
        else {
            return Ok(algebra.field(field, record));
        };
        if let Some(&known) = self.projections.get(&(field, record)) {
            return Ok(known);
        }
        let then = deep(|| self.project(algebra, field, then))?;
        let otherwise = deep(|| self.project(algebra, field, otherwise))?;
        let projection = algebra.ite(condition, then, otherwise);
        self.projections.insert((field, record), projection);
        Ok(projection)
    }

    fn representative(&mut self, mut unknown: TermId) -> TermId {
        while let Some(&parent) = self.aliases.get(&unknown) {
            let grandparent = self.aliases.get(&parent).copied().unwrap_or(parent);
            self.aliases.insert(unknown, grandparent);
            unknown = grandparent;
        }
        unknown
    }

    /// The first equation for each class of unknowns defines it, and the later ones constrain it.
    fn finish(mut self, algebra: &mut Algebra) -> Definitions {
        let mut bodies = OrderedMap::default();
        for (unknown, body) in std::mem::take(&mut self.equations) {
            let unknown = self.representative(unknown);
            if *bodies.entry(unknown).or_insert(body) != body {
                self.constraints.push(algebra.equal(unknown, body));
            }
        }
        bodies.extend(self.aliases);
        Definitions { bodies, constraints: self.constraints }
    }
}

/// The term that `formula` equates `unknown` to, if it says just that.
fn solve(
    algebra: &mut Algebra,
    formula: TermId,
    unknown: TermId,
    solved: &mut FxHashMap<TermId, TermId>,
) -> Result<Option<TermId>, Stop> {
    algebra.budget.tick()?;
    if let Some(&body) = solved.get(&formula) {
        return Ok(Some(body));
    }
    match (algebra.op(formula), algebra.arguments(formula)) {
        (Op::Equal, &[side, body] | &[body, side]) if side == unknown => Ok(Some(body)),
        (Op::Ite, &[condition, then, otherwise]) => {
            let mut branch = |formula| deep(|| solve(algebra, formula, unknown, solved));
            let Some(then) = branch(then)? else { return Ok(None) };
            let Some(otherwise) = branch(otherwise)? else { return Ok(None) };
            let body = algebra.ite(condition, then, otherwise);
            solved.insert(formula, body);
            Ok(Some(body))
        }
        _ => Ok(None),
    }
}
