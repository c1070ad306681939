//! Normal forms of whole terms: the user's rules, together with selectors, testers and arrays.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Op, Stop, TermId};

use crate::evaluate::fixed_value;

/// A rule's right-hand side may bring in more to project, so this goes on until nothing changes.
pub(super) fn simplify(algebra: &mut Algebra, mut term: TermId) -> Result<TermId, Stop> {
    loop {
        let next = rebuild(algebra, &[term], |algebra, subterm| {
            let is_solved =
                algebra.head(subterm).is_some_and(|f| algebra.signature.symbol(f).is_solved());
            let is_built_in = algebra.op(subterm).inspects().is_some();
            if (is_solved || is_built_in)
                && algebra.arguments(subterm).iter().all(|&a| algebra.is_value(a))
            {
                return Ok(fixed_value(algebra, subterm)?.unwrap_or(subterm));
            }
            algebra.evaluate(project(algebra, subterm).unwrap_or(subterm))
        })?[0];
        if std::mem::replace(&mut term, next) == next {
            return Ok(term);
        }
    }
}

/// Passes each subterm through `step`, arguments first. Equal array values come out as one term.
pub(super) fn rebuild(
    algebra: &mut Algebra,
    roots: &[TermId],
    mut step: impl FnMut(&mut Algebra, TermId) -> Result<TermId, Stop>,
) -> Result<Vec<TermId>, Stop> {
    let mut images = FxHashMap::default();
    for subterm in algebra.subterms(roots) {
        algebra.budget.tick()?;
        let mut arguments: Vec<_> = algebra.arguments(subterm).iter().map(|a| images[a]).collect();
        // A chain of stores is put in order once, at its end.
        for argument in arguments.iter_mut().skip(usize::from(algebra.op(subterm) == Op::Store)) {
            *argument = canonical(algebra, *argument)?;
        }
        let rebuilt = algebra.with_arguments(subterm, &arguments);
        images.insert(subterm, step(algebra, rebuilt)?);
    }
    roots.iter().map(|root| canonical(algebra, images[root])).collect()
}

fn canonical(algebra: &mut Algebra, term: TermId) -> Result<TermId, Stop> {
    if algebra.op(term) != Op::Store || !algebra.is_value(term) {
        return Ok(term);
    }
    let (default, entries) = algebra.array_entries(term);
    algebra.array_value(algebra.sort_of(term), default, &entries)
}

/// A selector or tester on a constructor, or a read of an array at a known place.
fn project(algebra: &Algebra, term: TermId) -> Option<TermId> {
    let &subject = algebra.arguments(term).first()?;
    let constructor = algebra.head(subject).filter(|&head| {
        let symbol = algebra.signature.symbol(head);
        symbol.is_free_constructor() || symbol.constructs() && algebra.is_value(subject)
    });
    match (algebra.op(term), algebra.op(subject), algebra.arguments(subject)) {
        (Op::Field(field), _, fields) if constructor == Some(field.constructor) => {
            let value = fields[field.position as usize];
            algebra
                .signature
                .is_subsort(algebra.sort_of(value), algebra.sort_of(term))
                .then_some(value)
        }
        (Op::Is(wanted), ..) => constructor.map(|head| TermId::truth(head == wanted)),
        (Op::Select, ..) => read(algebra, subject, algebra.arguments(term)[1]),
        _ => None,
    }
}

fn read(algebra: &Algebra, mut array: TermId, index: TermId) -> Option<TermId> {
    loop {
        match (algebra.op(array), algebra.arguments(array)) {
            (Op::ConstArray, &[element]) => return Some(element),
            (Op::Store, &[_, at, element]) if at == index => return Some(element),
            (Op::Store, &[inner, at, _]) if algebra.is_value(at) && algebra.is_value(index) => {
                array = inner
            }
            _ => return None,
        }
    }
}
