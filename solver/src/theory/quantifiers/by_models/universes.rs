//! In a search for small models, bounds the number of elements of each sort that is quantified over.

use rustc_hash::FxHashSet;
use varsmt_theories::{OrderedMap, SortClass, SortId, Stop, TermId};

use crate::limits;
use crate::search::Candidate;
use crate::theory::quantifiers::Quantifiers;

#[derive(Default)]
pub(crate) struct Bounds {
    /// Each sort may have one more element than this.
    widenings: usize,
    universes: OrderedMap<SortId, Universe>,
}

#[derive(Default)]
struct Universe {
    elements: Vec<TermId>,
    /// The terms that are assumed to be among those.
    placed: FxHashSet<TermId>,
}

impl Bounds {
    pub(crate) fn widen(&mut self) -> Result<(), Stop> {
        self.widenings += usize::from(self.universes.values().any(|own| !own.placed.is_empty()));
        self.universes.values_mut().for_each(|universe| universe.placed.clear());
        if self.widenings < limits::LARGEST_SMALL_UNIVERSE {
            Ok(())
        } else {
            Err(limits::QUANTIFIER.into())
        }
    }
}

pub(crate) fn keep_universes_small(c: &mut Candidate, quantifiers: &[TermId]) -> Result<(), Stop> {
    let mut bounds = std::mem::take(&mut c.state_mut::<Quantifiers>().check.models.universes);
    for sort in c.variables(quantifiers).into_iter().map(|variable| c.sort_of(variable)) {
        if c.signature.sort(sort).class == SortClass::Uninterpreted {
            bounds.universes.entry(sort).or_default();
        }
    }
    let size = bounds.widenings + 1;
    for (&sort, Universe { elements, placed }) in &mut bounds.universes {
        let classes = c.classes().filter(|&class| c.class_sort(class) == sort);
        let mut terms: Vec<TermId> =
            classes.filter_map(|class| c.members(class).into_iter().min()).collect();
        terms.sort_unstable();
        for &term in terms.iter().filter(|_| terms.len() > size) {
            // The elements are alike, so the nth term needs only the first n.
            let count = size.min(placed.len() + 1);
            if placed.insert(term) {
                elements.resize_with(elements.len().max(count), || c.fresh_skolem(sort));
                let cases: Vec<_> =
                    elements[..count].iter().map(|&element| c.equal(term, element)).collect();
                let is_placed = c.or(&cases);
                c.restrict(is_placed);
            }
        }
    }
    c.state_mut::<Quantifiers>().check.models.universes = bounds;
    Ok(())
}
