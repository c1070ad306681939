//! The general case: the datatypes that no special method takes go to the paper's procedure.
//!
//! The e-graph knows only the congruence of their symbols. `problem` hands each candidate's literals
//! to `procedure`, which gives the classes their values or names a conflict. A candidate that it does not
//! decide soon is set aside, since another may be easy, and comes back with more effort.

mod problem;
mod procedure;
mod sorts;
mod split;

use problem::Problem;
pub(super) use sorts::{entangled, interprets};
pub(super) use split::split;
use varsmt_theories::{Field, Op, SortId, Stop, SymbolId, TermId};

use super::Theory;
use super::datatypes::is_sort;
use crate::evaluate::Model;
use crate::limits::{self, Gap};
use crate::search::scoped::{Set, Table};
use crate::search::{Candidate, ClassId, Context, Rule, Source, rules};

rules! {
    /// A term with a head is built by one of its ranks, and by each that its fields fit.
    RANKS = "variants-ranks",
    /// A term is some constructor on fresh constants.
    SPLIT = "variants-split",
    /// The paper's procedure refuted these literals.
    CONFLICT = "variants-conflict",
}

#[derive(Default)]
pub(crate) struct Variants {
    /// A term always has the same variable, so that what the procedure has cached about it stays of use.
    variables: Table<TermId>,
    split: Set<TermId>,
    /// The candidate's.
    problem: Problem,
    /// How many conflicts of this check ruled out mere values, a kind that may never run out.
    guesses: usize,
    effort: u32,
    /// How many candidates were set aside as undecided at this effort.
    set_aside: usize,
    /// More effort may decide one of those.
    has_hope: bool,
    /// The bound that the procedure met on one of them.
    bound: Option<Stop>,
}

impl Theory for Variants {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(variables, split);

    fn begin_check(&mut self) {
        (self.guesses, self.effort, self.set_aside, self.has_hope, self.bound) = Default::default();
    }

    fn relax(&mut self) -> Result<(), Stop> {
        if std::mem::take(&mut self.set_aside) > 0 {
            if !std::mem::take(&mut self.has_hope) {
                return Err(self.bound.take().unwrap_or_else(|| limits::VARIANT_SEARCH.into()));
            }
            self.effort += 1;
        }
        Ok(())
    }

    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
        match (cx.op(term), cx.arguments(term)) {
            (Op::Is(head), &[of]) if is_general(cx, of) => describe_tester(cx, term, head, of)?,
            (Op::Field(field), &[of]) if is_general(cx, of) => {
                let tester = cx.is(field.constructor, of);
                cx.mention(term, tester);
            }
            _ => {}
        }
        Ok(())
    }

    fn check_classes(c: &mut Candidate) -> Result<(), Stop> {
        let is_needed = c.plan().has_general() || c.config().reference;
        c.state_mut::<Self>().problem = if is_needed { Problem::of(c) } else { Problem::default() };
        Ok(())
    }

    fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
        is_general(c, c.first_member(class)).then(|| problem::source(c, class))
    }

    /// Predicates may be left to decide where no class is general.
    fn check_values(c: &mut Candidate, _: bool) -> Result<(), Stop> {
        problem::solve(c)
    }

    fn mend(c: &mut Candidate, _: &mut Model) -> Result<Option<Gap>, Stop> {
        problem::separate_late(c).map(|()| None)
    }
}

fn is_general(cx: &Context, term: TermId) -> bool {
    cx.plan().is_general(cx, cx.sort_of(term))
}

/// The selectors of each rank whose arguments fit give those arguments.
fn describe_tester(
    cx: &mut Context,
    tester: TermId,
    head: SymbolId,
    of: TermId,
) -> Result<(), Stop> {
    let declared = cx.signature.symbol(head).clone();
    if !declared.axioms.is_free() || !declared.rules.is_empty() {
        return Ok(());
    }
    let mut ranks: Vec<(&[SortId], Vec<TermId>, TermId)> = Vec::new();
    for (rank, sorts) in (0..).zip(declared.ranks.iter().map(|rank| &rank.arguments)) {
        let field = |position| cx.field(Field { constructor: head, rank, position }, of);
        let parts: Vec<TermId> = (0..sorts.len() as u32).map(field).collect();
        let built = cx.apply(head, &parts);
        ranks.push((sorts, parts, cx.equal(of, built)));
    }
    let some_rank = cx.or(&ranks.iter().map(|(.., is_built)| *is_built).collect::<Vec<_>>());
    cx.lemma_if(RANKS, tester, tester, some_rank);
    for (_, parts, is_built) in &ranks {
        for (sorts, _, is_also_built) in ranks.iter().filter(|(.., other)| other != is_built) {
            let mut premises = vec![*is_built];
            for (&part, &sort) in parts.iter().zip(*sorts) {
                premises.push(is_sort(cx, sort, part)?);
            }
            let premise = cx.and(&premises);
            cx.lemma_if(RANKS, tester, premise, *is_also_built);
        }
    }
    Ok(())
}
