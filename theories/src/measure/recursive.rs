//! Recognises the measures among functions from `define-fun-rec`.
//!
//! The body is evaluated on each constructor, applied to variables. If all constructors are free and
//! each result is a weight plus calls on fields, the recursion is structural. The definition then
//! has just one solution, which is that measure.

use super::{Equation, Measure, Monoid, install, with_range};
use crate::{Algebra, Op, OrderedMap, Rule, SortClass, Stop, Substitution, SymbolId, TermId};

/// Each constructor takes a pass over the body.
const MOST_HEADS: usize = 256;

/// `group` are recursive functions that were defined together. Either all are measures, or none is.
pub fn recognise_recursive(algebra: &mut Algebra, group: &[SymbolId]) -> Result<(), Stop> {
    let mut measures = Vec::new();
    for &symbol in group {
        let mut found = None;
        for position in 0..algebra.signature.symbol(symbol).arity() {
            if found.is_none() {
                found = as_measure(algebra, group, symbol, position)?;
            }
        }
        let Some(measure) = found else { return Ok(()) };
        measures.push((symbol, measure));
    }
    let is_structural = |equation: &Equation| {
        equation.calls.iter().all(|&(field, call)| {
            let callee = measures.iter().find(|own| Some(own.0) == algebra.head(call));
            callee
                .is_none_or(|(_, m)| algebra.arguments(call)[m.position] == equation.fields[field])
        })
    };
    if measures.iter().all(|(_, measure)| measure.equations.values().all(is_structural)) {
        install(algebra, measures);
    }
    Ok(())
}

fn as_measure(
    algebra: &mut Algebra,
    group: &[SymbolId],
    symbol: SymbolId,
    position: usize,
) -> Result<Option<Measure>, Stop> {
    let declared = algebra.signature.symbol(symbol).clone();
    let (rank, Some(&Rule { left, right })) = (declared.sole_rank(), declared.rules.first()) else {
        return Ok(None);
    };
    let (sort, parameters) = (rank.arguments[position], algebra.arguments(left).to_vec());
    let heads = algebra.signature.heads(sort);
    if algebra.signature.sort(sort).class != SortClass::Datatype
        || heads.len() > MOST_HEADS
        || !heads.iter().all(|&head| algebra.signature.symbol(head).is_free_constructor())
    {
        return Ok(None);
    }
    let monoid = Monoid::of(algebra, rank.result)?;
    let Some(monoid) = monoid.filter(|monoid| monoid.is_numeric(algebra)) else { return Ok(None) };
    let mut equations = OrderedMap::default();
    for head in heads {
        let sorts = algebra.signature.symbol(head).sole_rank().arguments.clone();
        let fields = algebra.fresh_variables(&sorts);
        let built = algebra.apply(head, &fields);
        let body =
            algebra.substitute(right, &Substitution::from_iter([(parameters[position], built)]));
        let body = take_apart(algebra, body)?;
        let subject = |algebra: &Algebra, term| {
            let callee = algebra.head(term)?;
            let mut arguments = algebra.arguments(term).iter().copied();
            match &algebra.signature.symbol(callee).measure {
                Some(earlier) => {
                    arguments.nth(earlier.position).filter(|part| fields.contains(part))
                }
                None => arguments.find(|part| group.contains(&callee) && fields.contains(part)),
            }
        };
        let Some(found) = monoid.read(algebra, body, group, &subject) else { return Ok(None) };
        let Some(calls) = found.on_fields(algebra, &fields, &parameters) else { return Ok(None) };
        let weight = with_range(algebra, &monoid, found.weight);
        equations.insert(head, Equation::new(algebra, &monoid, fields, weight, calls));
    }
    let recurs = equations.values().any(|equation: &Equation| !equation.calls.is_empty());
    let (sums, is_natural, is_finite) = (Vec::new(), false, false);
    Ok(recurs.then_some(Measure {
        monoid,
        parameters,
        position,
        equations,
        sums,
        is_natural,
        is_finite,
    }))
}

/// Carries out the selectors and tests that meet a free constructor.
fn take_apart(algebra: &mut Algebra, body: TermId) -> Result<TermId, Stop> {
    let mut images = Substitution::default();
    for term in algebra.subterms(&[body]) {
        algebra.budget.tick()?;
        let arguments: Vec<TermId> = algebra.arguments(term).iter().map(|a| images[a]).collect();
        let head = |position: usize| {
            let head = algebra.head(*arguments.get(position)?)?;
            algebra.signature.symbol(head).is_free_constructor().then_some(head)
        };
        let image = match (algebra.op(term), head(0), head(1)) {
            (Op::Field(field), Some(head), _) if field.constructor == head => {
                algebra.arguments(arguments[0])[field.position as usize]
            }
            (Op::Is(wanted), Some(head), _) => TermId::truth(wanted == head),
            (Op::IsSort(sort), Some(head), _) => {
                TermId::truth(algebra.signature.heads(sort).contains(&head))
            }
            (Op::Equal, Some(a), Some(b)) if a != b => TermId::FALSE,
            _ => algebra.with_arguments(term, &arguments),
        };
        images.insert(term, image);
    }
    Ok(images[&body])
}
