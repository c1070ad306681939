//! Uninterpreted sorts that a model makes finite. All others are infinite.

use rustc_hash::FxHashMap;
use varsmt_theories::{
    Algebra, Op, OrderedMap, OrderedSet, SortClass, SortId, Stop, SymbolId, TermId, deep,
};

use super::finite::{all_tuples, domains, few_values};
use super::terms::Evaluation;
use super::{Model, Tuple};

#[derive(Default)]
pub(super) struct Universes {
    /// Each has the default value of its sort.
    elements: OrderedMap<SortId, OrderedSet<TermId>>,
    canonical: FxHashMap<TermId, Option<TermId>>,
    listings: OrderedMap<SortId, Listing>,
    /// How many listings are growing, one inside another.
    growing: usize,
}

type Listing = Option<Vec<TermId>>;

/// Rules can leave a recursive sort finite. One that still grows after so many rounds is not listed.
const MOST_ROUNDS: usize = 4;
/// The rounds of such sorts multiply where each is a part of the last.
const MOST_GROWING: usize = 3;
/// How many values of a sort are searched for those that lie within the universes.
const MOST_SAMPLES: usize = 4096;

/// It is a store, and in a small universe it and others may cover all indices. Arrays that differ
/// as values can then be equal.
pub(crate) fn may_cover_indices(algebra: &Algebra, term: TermId) -> bool {
    let signature = &algebra.signature;
    algebra.op(term) == Op::Store
        && matches!(signature.sort(algebra.sort_of(term)).class,
            SortClass::Array { index, .. } if signature.has_uninterpreted_part(index))
}

impl Model {
    /// Leaves each uninterpreted sort in the values of `sorts` only its default, and the elements that occur in `values`.
    pub(crate) fn close_universes(
        &mut self,
        algebra: &mut Algebra,
        sorts: &[SortId],
        values: &[TermId],
    ) -> Result<(), Stop> {
        let (mut parts, mut next) = (OrderedSet::from_iter(sorts.iter().copied()), 0);
        while let Some(&sort) = parts.get_index(next) {
            parts.extend(algebra.signature.part_sorts(sort));
            next += 1;
        }
        parts.retain(|&sort| algebra.signature.sort(sort).class == SortClass::Uninterpreted);
        if parts.is_empty() {
            return Ok(());
        }
        let mut elements = std::mem::take(&mut self.universes).elements;
        for sort in parts {
            elements.entry(sort).or_default().insert(algebra.make(Op::Element(0), sort, &[]));
        }
        for part in algebra
            .subterms(values)
            .into_iter()
            .filter(|&part| matches!(algebra.op(part), Op::Element(_)))
        {
            elements.entry(algebra.sort_of(part)).and_modify(|own| _ = own.insert(part));
        }
        self.universes = Universes { elements, ..Universes::default() };
        for table in self.tables.values_mut() {
            for (key, value) in std::mem::take(table) {
                let key = key.into_iter().map(|part| self.universes.canonical(algebra, part));
                let key = key.collect::<Result<Option<Tuple>, _>>()?;
                if let Some((key, value)) = key.zip(self.universes.canonical(algebra, value)?) {
                    table.entry(key).or_insert(value);
                }
            }
        }
        self.forget_evaluations();
        Ok(())
    }

    /// All the values of a sort that is finite only because some universes are, if they are few.
    pub(crate) fn all_values(
        &mut self,
        algebra: &mut Algebra,
        sort: SortId,
    ) -> Result<Listing, Stop> {
        self.universes.values(algebra, sort)
    }

    pub(crate) fn universes(&self) -> impl Iterator<Item = (SortId, &OrderedSet<TermId>)> {
        self.universes.elements.iter().map(|(&sort, elements)| (sort, elements))
    }
}

impl Universes {
    /// All the values of each variable, if the tuples of them are few.
    pub(super) fn domains(
        &mut self,
        algebra: &mut Algebra,
        variables: &[TermId],
    ) -> Result<Option<Vec<Vec<TermId>>>, Stop> {
        let sorts: Vec<_> = variables.iter().map(|&variable| algebra.sort_of(variable)).collect();
        domains(&sorts, |sort| self.values(algebra, sort))
    }

    fn touches(&self, algebra: &Algebra, sort: SortId) -> bool {
        !self.elements.is_empty()
            && algebra.signature.reaches(sort, |part| self.elements.contains_key(&part))
    }

    fn values(&mut self, algebra: &mut Algebra, sort: SortId) -> Result<Listing, Stop> {
        if !self.touches(algebra, sort) {
            return few_values(algebra, sort);
        }
        if let Some(elements) = self.elements.get(&sort) {
            return Ok(Some(elements.iter().copied().collect()));
        }
        if let Some(known) = self.listings.get(&sort) {
            return Ok(known.clone());
        }
        let signature = &algebra.signature;
        let has_rules = signature.heads(sort).into_iter().any(|head| algebra.has_rules(head));
        let is_own_part = |part| signature.reaches(part, |inner| inner == sort);
        let may_close = has_rules && signature.part_sorts(sort).into_iter().any(is_own_part);
        let listing = match may_close && self.growing < MOST_GROWING {
            true => self.least_closed_listing(algebra, sort)?,
            false => self.round(algebra, sort, None)?,
        };
        self.listings.insert(sort, listing.clone());
        Ok(listing)
    }

    /// Lists the values over those found so far, until no new ones come.
    fn least_closed_listing(
        &mut self,
        algebra: &mut Algebra,
        sort: SortId,
    ) -> Result<Listing, Stop> {
        let (settled, mut found) = (self.listings.len(), Vec::new());
        for _ in 0..MOST_ROUNDS {
            let count = found.len();
            self.growing += 1;
            let listing = self.round(algebra, sort, Some(found));
            self.growing -= 1;
            // The listings of its parts rest on one that may be short. A model outlives a stop, so they go then too.
            self.listings.truncate(settled);
            match listing? {
                Some(more) if more.len() > count => found = more,
                closed => return Ok(closed),
            }
        }
        Ok(None)
    }

    /// Where `sort` is a part of itself, it has the values `within`.
    fn round(
        &mut self,
        algebra: &mut Algebra,
        sort: SortId,
        within: Listing,
    ) -> Result<Listing, Stop> {
        self.listings.insert(sort, within);
        deep(|| match algebra.signature.sort(sort).class {
            SortClass::Array { index, element } => self.arrays(algebra, sort, (index, element)),
            SortClass::Datatype => self.constructions(algebra, sort),
            _ => Ok(None),
        })
    }

    fn arrays(
        &mut self,
        algebra: &mut Algebra,
        sort: SortId,
        (index, element): (SortId, SortId),
    ) -> Result<Listing, Stop> {
        // The form of an array rests on all its indices, so their listing must be whole.
        if algebra.signature.reaches(index, |part| part == sort) {
            return Ok(None);
        }
        if let Some(&[only]) = self.values(algebra, element)?.as_deref() {
            return Ok(Some(vec![algebra.array_value(sort, only, &[])?]));
        }
        let Some(indices) = self.values(algebra, index)? else { return Ok(None) };
        let columns = domains(&vec![element; indices.len()], |own| self.values(algebra, own))?;
        let Some(columns) = columns else { return Ok(None) };
        let array = |elements: Tuple| {
            let entries: Vec<_> = indices.iter().copied().zip(elements).collect();
            algebra.array_value(sort, entries[0].1, &entries)
        };
        all_tuples(&columns).map(array).collect::<Result<_, _>>().map(Some)
    }

    /// Each value of a datatype is a constructor on values, and each of those has a normal form.
    fn constructions(&mut self, algebra: &mut Algebra, sort: SortId) -> Result<Listing, Stop> {
        let mut values = OrderedSet::default();
        for (head, fields) in ranks(algebra, sort) {
            let listed = |field| match self.values(algebra, field)? {
                None if algebra.has_rules(head) => self.shapes(algebra, field),
                listing => Ok(listing),
            };
            let Some(domains) = domains(&fields, listed)? else {
                return Ok(None);
            };
            for parts in all_tuples(&domains) {
                algebra.budget.tick()?;
                let built = algebra.apply(head, &parts);
                let value = algebra.normalize(built)?;
                if !algebra.is_value(value)
                    || !algebra.signature.is_subsort(algebra.sort_of(value), sort)
                {
                    return Ok(None);
                }
                values.insert(value);
            }
        }
        Ok(Some(values.into_iter().collect()))
    }

    /// Terms of which each value of a large `sort` is an instance. A rule may drop their variables.
    fn shapes(&mut self, algebra: &mut Algebra, sort: SortId) -> Result<Listing, Stop> {
        if algebra.signature.sort(sort).class != SortClass::Datatype {
            return Ok(Some(vec![algebra.fresh_variable(sort)]));
        }
        let mut shapes = Vec::new();
        for (head, fields) in ranks(algebra, sort) {
            let listed = |field| {
                Ok(self
                    .values(algebra, field)?
                    .or_else(|| Some(vec![algebra.fresh_variable(field)])))
            };
            let Some(domains) = domains(&fields, listed)? else { return Ok(None) };
            shapes.extend(all_tuples(&domains).map(|parts| algebra.apply(head, &parts)));
        }
        Ok(Some(shapes))
    }

    /// `body`, or that some variable of the quantifier lies outside its universe.
    pub(super) fn relativise(
        &self,
        algebra: &mut Algebra,
        quantifier: TermId,
        body: TermId,
    ) -> TermId {
        let mut cases = vec![body];
        for variable in algebra.quantifier(quantifier).1.to_vec() {
            if let Some(elements) = self.elements.get(&algebra.sort_of(variable)) {
                let others: Vec<_> =
                    elements.iter().map(|&own| algebra.unequal(variable, own)).collect();
                cases.push(algebra.and(&others));
            }
        }
        algebra.or(&cases)
    }

    /// The one form of a value, since arrays that differ only outside a universe are equal. `None` if
    /// it has an element from outside, or an array whose indices can be neither listed nor shown to be many.
    #[inline]
    pub(super) fn canonical(&mut self, algebra: &mut Algebra, value: TermId) -> Evaluation {
        if self.elements.is_empty() || algebra.op(value).is_literal() {
            return Ok(Some(value));
        }
        if let Some(&known) = self.canonical.get(&value) {
            return Ok(known);
        }
        let canonical = deep(|| self.rebuild(algebra, value))?;
        self.canonical.insert(value, canonical);
        Ok(canonical)
    }

    fn rebuild(&mut self, algebra: &mut Algebra, value: TermId) -> Evaluation {
        algebra.budget.tick()?;
        let sort = algebra.sort_of(value);
        if let Some(elements) = self.elements.get(&sort) {
            return Ok(elements.contains(&value).then_some(value));
        }
        let SortClass::Array { index, .. } = algebra.signature.sort(sort).class else {
            let parts =
                algebra.copy_arguments(value).into_iter().map(|part| self.canonical(algebra, part));
            let Some(parts) = parts.collect::<Result<Option<Tuple>, _>>()? else { return Ok(None) };
            // Parts that have become equal may make a rule apply.
            let rebuilt = algebra.with_arguments(value, &parts);
            return if rebuilt == value {
                Ok(Some(value))
            } else {
                algebra.normalize(rebuilt).map(Some)
            };
        };
        if !matches!(algebra.op(value), Op::Store | Op::ConstArray) {
            return Ok(None);
        }
        let (mut default, mut entries) = algebra.array_entries(value);
        if self.touches(algebra, index) {
            let Some(indices) = self.values(algebra, index)? else {
                return self.sparse_array(algebra, (sort, index), default, &entries);
            };
            let mut stored = FxHashMap::default();
            for (at, element) in entries {
                let Some(at) = self.canonical(algebra, at)? else { return Ok(None) };
                stored.insert(at, element);
            }
            entries = indices
                .into_iter()
                .map(|at| (at, stored.get(&at).copied().unwrap_or(default)))
                .collect();
            default = entries[0].1;
        }
        for element in entries.iter_mut().map(|entry| &mut entry.1).chain([&mut default]) {
            let Some(canonical) = self.canonical(algebra, *element)? else { return Ok(None) };
            *element = canonical;
        }
        algebra.array_value(sort, default, &entries).map(Some)
    }

    /// An array whose default fills most indices has one form, though those cannot be listed.
    fn sparse_array(
        &mut self,
        algebra: &mut Algebra,
        (sort, index): (SortId, SortId),
        default: TermId,
        entries: &[(TermId, TermId)],
    ) -> Evaluation {
        let Some(default) = self.canonical(algebra, default)? else { return Ok(None) };
        let mut stored = OrderedMap::default();
        for &(at, element) in entries {
            let Some(element) = self.canonical(algebra, element)? else { return Ok(None) };
            if element != default {
                let Some(at) = self.canonical(algebra, at)? else { return Ok(None) };
                stored.insert(at, element);
            }
        }
        if !stored.is_empty() && !self.exceeds(algebra, (sort, index), 2 * stored.len())? {
            return Ok(None);
        }
        algebra.array_value(sort, default, &Vec::from_iter(stored)).map(Some)
    }

    /// The arrays of `sort` have more than `count` indices in these universes. False if in doubt.
    fn exceeds(
        &mut self,
        algebra: &mut Algebra,
        (sort, index): (SortId, SortId),
        count: usize,
    ) -> Result<bool, Stop> {
        if algebra.surely_exceeds(index, &(count as i64).into())? {
            return Ok(true);
        }
        if algebra.signature.reaches(index, |part| part == sort) {
            return Ok(false);
        }
        let mut found = OrderedSet::default();
        for position in 0..MOST_SAMPLES {
            algebra.budget.tick()?;
            let Some(value) = algebra.nth_value(index, position)? else { break };
            found.extend(self.canonical(algebra, value)?);
            if found.len() > count {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Each constructor of `sort`, with the sorts of its fields by each rank.
fn ranks(algebra: &Algebra, sort: SortId) -> Vec<(SymbolId, Vec<SortId>)> {
    algebra
        .signature
        .constructions(sort)
        .map(|(head, rank)| (head, rank.arguments.clone()))
        .collect()
}
