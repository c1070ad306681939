//! The sizes of sets and bags.
//!
//! A size is that of the *named* part, at the slots, plus a *rest*. The rests of sets are sums of
//! the regions of a Venn diagram, so a large set costs the search no more than a small one. The rests of
//! bags obey linear laws, and a model moves them into a few more slots, each with any multiplicity.

mod bags;
mod diagram;
mod named;
mod sets;
mod steps;
mod tables;

use std::sync::Arc;

pub(super) use named::Kind;
use named::Named;
pub(super) use sets::{needed_values, unnamed_elements};
use varsmt_theories::{Counting, Op, OrderedMap, OrderedSet, Stop, SymbolId, TermId};

use super::ceiling::Ceiling;
use super::collections::{Family, belongs, family, fixed_slots};
use super::{Replacement, Theory};
use crate::evaluate::Model;
use crate::limits::{self, Gap};
use crate::search::scoped::{Map, Set};
use crate::search::{Candidate, Context, Rule, rules};

rules! {
    /// A collection that has no elements but its slots has the sum of their counts as its size.
    EXACT = "size-exact",
    /// A size is at least that of the named part.
    NAMED = "size-named",
    /// The rest of a bag, from the rests of its arguments, or of a bag that includes it.
    REST = "size-rest",
    /// A size, from that of the collection with one element more or less.
    STEP = "size-step",
    /// A rest that is not zero has an element.
    WITNESS = "size-witness",
    /// The rests of sets are sums of regions.
    REGIONS = "size-regions",
    /// Sets have no more elements than their sort.
    UNIVERSE = "size-universe",
}

/// While other theories mend the models, one in so many is mended here too.
const FAILURES_PER_TURN: usize = 8;
/// After so many failed models, elements that no slot names are the likely cause.
const MOST_FAILURES: usize = 32;

type Kinds = OrderedMap<SymbolId, OrderedSet<Kind>>;

#[derive(Default)]
pub(crate) struct Cardinality {
    /// By family, the slots that sizes have been split at, in order.
    slots: Set<(SymbolId, TermId)>,
    /// Each size or inclusion that has its lemmas for so many slots.
    described: Set<(TermId, Kind, usize)>,
    /// The collections that have a witness for not being empty.
    witnessed: Set<TermId>,
    diagrams: Map<TermId, Arc<diagram::Diagram>>,
    /// The candidate's elements that diagrams account for, and its sizes that none does.
    unnamed: Vec<sets::Unnamed>,
    unaccounted: Kinds,
    check: Check,
}

#[derive(Default)]
struct Check {
    /// Sets are treated like bags, element by element.
    names_all: bool,
    has_restricted: bool,
    /// How many elements the next candidate with a rest is to name.
    wanted: usize,
    named: usize,
    regions: usize,
    failures: usize,
    ceiling: Ceiling,
}

impl Theory for Cardinality {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(slots, described, witnessed, diagrams);

    fn begin_check(&mut self) {
        self.check = Check { ceiling: Ceiling::high(), ..Check::default() };
    }

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        let Some((family, _)) = sized(cx, term).filter(|(family, _)| family.is_vector()) else {
            return Ok(None);
        };
        let size = cx.with_arguments(term, arguments);
        let slots = fixed_slots(cx, &family)?;
        let exact =
            Named::new(cx, &family, slots, true)?.size(cx, &Kind::of(cx, size), arguments[0])?;
        Ok(Some((EXACT, exact)))
    }

    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
        let Some((family, _)) = sized(cx, term) else { return Ok(()) };
        let is_natural = cx.at_most(TermId::ZERO, term);
        cx.lemma(NAMED, term, is_natural);
        steps::describe(cx, &family, term)
    }

    fn relax(&mut self) -> Result<(), Stop> {
        if std::mem::take(&mut self.check.has_restricted) {
            self.check.wanted = self.check.named.max(1);
        }
        self.check.ceiling.relax(3, limits::LARGE_MODEL)
    }

    fn observed_argument(op: Op) -> Option<usize> {
        matches!(op, Op::Size(..)).then_some(0)
    }

    fn check_numbers(c: &mut Candidate) -> Result<(), Stop> {
        c.state_mut::<Self>().unnamed.clear();
        let mut families = kinds_by_family(c);
        for (&symbol, kinds) in &mut families {
            let family = family(c, symbol);
            if family.counting == Counting::Set
                && kinds.iter().all(Kind::is_any)
                && !c.state::<Self>().check.names_all
            {
                let named = named_part(c, &family)?;
                if sets::check(c, &family, &named)? {
                    kinds.clear();
                }
            }
        }
        families.retain(|_, kinds| !kinds.is_empty());
        c.state_mut::<Self>().unaccounted = families;
        Ok(())
    }

    /// Lemmas about rests are many, and each new slot brings them all again. So they mostly wait
    /// until no other theory has anything to say.
    fn mend(c: &mut Candidate, _: &mut Model) -> Result<Option<Gap>, Stop> {
        let is_stuck = c.queued() == 0;
        let own = c.state_mut::<Self>();
        if own.unnamed.is_empty() && own.unaccounted.is_empty() {
            return Ok(None);
        }
        own.check.failures += 1;
        if !is_stuck && !own.check.failures.is_multiple_of(FAILURES_PER_TURN) {
            return Ok(Some(limits::SIZES));
        }
        // A false predicate, a quantifier or a measure may object to an element that it cannot see.
        own.check.names_all |= !own.unnamed.is_empty()
            && (own.unaccounted.is_empty() || own.check.failures > MOST_FAILURES);
        let families =
            if own.check.names_all { kinds_by_family(c) } else { own.unaccounted.clone() };
        for (symbol, kinds) in families {
            let family = family(c, symbol);
            let named = named_part(c, &family)?;
            bags::check(c, &family, &named, &kinds)?;
        }
        Ok(Some(limits::SIZES))
    }
}

fn kinds_by_family(c: &Candidate) -> Kinds {
    let mut kinds = Kinds::default();
    for &term in c.relevant_terms().iter().filter(|_| c.plan().has_families()) {
        if let Some((family, _)) = sized(c, term) {
            kinds.entry(family.symbol).or_default().insert(Kind::of(c, term));
        }
    }
    kinds
}

/// The family and the collection of an `Op::Size`.
fn sized(cx: &Context, term: TermId) -> Option<(Arc<Family>, TermId)> {
    let Op::Size(symbol, _) = cx.op(term) else { return None };
    Some((cx.plan().family(cx, symbol)?, cx.arguments(term)[0]))
}

/// The slots only grow, so that a lemma about them serves the later candidates.
fn named_part(c: &mut Candidate, family: &Arc<Family>) -> Result<Named, Stop> {
    for &term in c.relevant_terms() {
        let mut slots =
            Vec::from_iter((c.op(term) == Op::Count(family.symbol)).then(|| c.arguments(term)[0]));
        if belongs(c, family, term) {
            slots.extend(super::collections::parts_of(c, family, term).elements);
        }
        if let Some((_, whole)) = sized(c, term).filter(|(own, _)| own.symbol == family.symbol) {
            slots.extend(super::collections::parts_of(c, family, whole).elements);
        }
        for slot in slots.into_iter().filter(|&slot| Some(slot) != family.identity) {
            c.state_mut::<Cardinality>().slots.add((family.symbol, slot));
        }
    }
    let all = c.state::<Cardinality>().slots.keys();
    let slots = all.filter(|(symbol, _)| *symbol == family.symbol).map(|(_, slot)| *slot).collect();
    Named::new(c, family, slots, false)
}
