//! Which collections are solved by counting, and which of those as vectors.

use std::ops::Deref;
use std::sync::Arc;

use varsmt_theories::{Algebra, Collection, Counting, Op, SortId, Stop, SymbolId, TermId};

use crate::theory::datatypes::field_sorts;

/// Up to this many constants, or this many other generators, a collection is a vector of counts.
const MOST_CONSTANT_GENERATORS: usize = 512;
const MOST_COMPOUND_GENERATORS: usize = 16;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Family {
    collection: Collection,
    /// All the generators, if they are few. Otherwise there is one, and slots are named as the search needs them.
    pub(super) generators: Option<Vec<TermId>>,
    /// Its generators are many, and hold terms of its own sort, as messages do. Most such terms are
    /// then in no sum, and only those that are get counts.
    pub(crate) is_sparse: bool,
}

impl Deref for Family {
    type Target = Collection;

    fn deref(&self) -> &Collection {
        &self.collection
    }
}

impl Family {
    /// Its generators are few, and its slots are just those.
    pub(crate) fn is_vector(&self) -> bool {
        self.generators.is_some()
    }

    pub(crate) fn solver_name(&self) -> &'static str {
        match (self.counting, self.generators.is_some()) {
            (Counting::Bag, true) => "counting-vectors",
            (Counting::Bag, false) => "counting-multisets",
            (Counting::Set, _) => "counting-sets",
            (Counting::Parity, _) => "counting-parity",
            (Counting::Group, _) => "counting-groups",
        }
    }
}

/// A family for each of the associative constructors of a component. `None` unless all can be counted.
pub(crate) fn families(
    algebra: &mut Algebra,
    sums: &[SymbolId],
) -> Result<Option<Vec<Arc<Family>>>, Stop> {
    let collections: Option<Vec<_>> =
        sums.iter().map(|&sum| algebra.collection(sum)).collect::<Result<_, _>>()?;
    let Some(collections) = collections else { return Ok(None) };
    let nests = |a: &Collection, b: &Collection| a.generator_heads.contains(&b.symbol);
    if collections.iter().any(|a| collections.iter().any(|b| nests(a, b) && nests(b, a))) {
        return Ok(None);
    }
    let mut families = Vec::new();
    for collection in collections {
        let generators = few_generators(algebra, &collection)?;
        if generators.is_none()
            && !has_generator(algebra, collection.sort, &collection.generator_heads)?
        {
            return Ok(None);
        }
        let is_own = |sort| algebra.signature.is_subsort(collection.sum_sort, sort);
        let holds_own = |&head: &SymbolId| field_sorts(algebra, head).any(is_own);
        let is_sparse = generators.is_none() && collection.generator_heads.iter().any(holds_own);
        families.push(Arc::new(Family { collection, generators, is_sparse }));
    }
    Ok(Some(families))
}

/// A witness stands for a generator, so one must exist even if each uninterpreted sort has one element.
pub(crate) fn has_generator(
    algebra: &mut Algebra,
    sort: SortId,
    heads: &[SymbolId],
) -> Result<bool, Stop> {
    for &head in heads {
        for index in 0..MOST_COMPOUND_GENERATORS {
            let needs_two =
                |algebra: &Algebra, part| matches!(algebra.op(part), Op::Element(1..) | Op::Store);
            match algebra.nth_value_with_head(sort, head, index) {
                Ok(Some(value)) if algebra.contains(value, |part| needs_two(algebra, part)) => {}
                Ok(Some(_)) => return Ok(true),
                Ok(None) | Err(Stop::Incomplete(_)) => break,
                Err(stop) => return Err(stop),
            }
        }
    }
    Ok(false)
}

fn few_generators(
    algebra: &mut Algebra,
    collection: &Collection,
) -> Result<Option<Vec<TermId>>, Stop> {
    let mut generators = Vec::new();
    let mut compound = 0;
    for &head in &collection.generator_heads {
        for index in 0.. {
            match algebra.nth_value_with_head(collection.sort, head, index) {
                Ok(None) => break,
                Ok(Some(value)) => {
                    compound += usize::from(!algebra.arguments(value).is_empty());
                    generators.push(value);
                }
                Err(Stop::Incomplete(_)) => return Ok(None),
                Err(stop) => return Err(stop),
            }
            if compound > MOST_COMPOUND_GENERATORS || generators.len() > MOST_CONSTANT_GENERATORS {
                return Ok(None);
            }
        }
    }
    Ok(Some(generators))
}
