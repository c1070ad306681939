//! A `lambda` is read at each index that the candidate has, and at one that stands for the rest.

use varsmt_theories::{Op, OrderedMap, Stop, SymbolKind, TermId};

use super::{Arrays, array_sorts};
use crate::evaluate::Model;
use crate::limits;
use crate::search::{Bindings, Candidate, Context};

pub(super) fn element(cx: &mut Context, lambda: TermId, index: TermId) -> Result<TermId, Stop> {
    let (body, variable) = (cx.arguments(lambda)[0], cx.arguments(lambda)[1]);
    cx.instantiate(body, &mut Bindings::from_iter([(variable, index)]))
}

/// A body can bring new indices without end, so after some rounds only the reads that reach it are answered.
pub(super) fn read_at_all_indices(c: &mut Candidate) -> Result<(), Stop> {
    let terms = c.relevant_terms().iter().copied();
    let lambdas: Vec<_> = terms.clone().filter(|&term| c.op(term) == Op::Lambda).collect();
    if lambdas.is_empty() {
        return Ok(());
    }
    c.give_up_after(limits::MOST_STEPS_WITH_GUESSES, limits::QUANTIFIER);
    let reads = terms.filter(|&term| c.op(term) == Op::Select);
    let reads: Vec<_> =
        reads.map(|read| (c.class(c.arguments(read)[0]), c.arguments(read)[1])).collect();
    let (before, is_early) =
        (c.queued(), c.state::<Arrays>().readings < limits::MOST_LAMBDA_READINGS);
    for lambda in lambdas {
        let Some((sort, _)) = array_sorts(c, lambda) else { continue };
        let anywhere = c
            .state::<Arrays>()
            .anywhere
            .get(&sort)
            .copied()
            .unwrap_or_else(|| c.fresh_skolem(sort));
        c.state_mut::<Arrays>().anywhere.insert(sort, anywhere);
        let is_wanted = |&&(array, index): &&(_, TermId)| {
            array == c.class(lambda) || is_early && c.signature.is_subsort(c.sort_of(index), sort)
        };
        let indices: OrderedMap<_, _> =
            reads.iter().filter(is_wanted).map(|&(_, at)| (c.class(at), at)).collect();
        c.budget.spend(reads.len() as u64)?;
        for index in indices.into_values().chain([anywhere]) {
            let read = c.select(lambda, index);
            if !c.is_relevant(read) {
                c.mention(lambda, read);
            }
        }
    }
    c.state_mut::<Arrays>().readings += usize::from(c.queued() > before);
    Ok(())
}

/// No finite table may do for a constant that equals a `lambda`.
pub(super) fn define_constants(c: &mut Candidate, model: &mut Model) -> Result<(), Stop> {
    for &lambda in c.relevant_terms() {
        if c.op(lambda) != Op::Lambda {
            continue;
        }
        for member in c.members(c.class(lambda)) {
            let is_declared =
                |&head: &_| c.signature.symbol(head).kind == SymbolKind::Uninterpreted;
            if let Some(constant) =
                c.head(member).filter(is_declared).filter(|_| c.arguments(member).is_empty())
            {
                model.define_as_lambda(c, constant, lambda)?;
            }
        }
    }
    Ok(())
}
