//! Chooses the cheapest complete solver for each sort, from its constructors' axioms and rules.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use varsmt_theories::{
    Algebra, Collection, Counting, OrderedMap, SortClass, SortId, Stop, SymbolId, SymbolKind,
    TermId,
};

/// Up to this many constants, or this many other generators, a collection is a vector of counts.
const MOST_CONSTANT_GENERATORS: usize = 512;
const MOST_COMPOUND_GENERATORS: usize = 16;

/// A collection that is solved by counting.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Family {
    pub(super) collection: Collection,
    /// All the generators, if they are few. Otherwise slots are named as the search needs them.
    pub(super) generators: Option<Vec<TermId>>,
}

impl std::ops::Deref for Family {
    type Target = Collection;

    fn deref(&self) -> &Collection {
        &self.collection
    }
}

/// A connected component of sorts that is more than one plain datatype.
#[derive(Debug, Default, PartialEq, Eq)]
struct Component {
    /// The paper's procedure takes it.
    general: bool,
    heads: Vec<SymbolId>,
    families: Vec<Arc<Family>>,
}

#[derive(Debug, Default)]
pub(super) struct Plan {
    components: OrderedMap<SortId, Component>,
    /// How many sorts there were.
    sorts: usize,
}

impl Plan {
    pub(super) fn new(algebra: &mut Algebra, reference: bool) -> Result<Self, Stop> {
        let signature = &algebra.signature;
        let mut plan = Self { sorts: signature.sorts().len(), ..Self::default() };
        let is_special = |&sort: &SortId| {
            let declared = signature.sort(sort);
            let is_plain = declared.subsorts.is_empty()
                && declared
                    .constructors
                    .iter()
                    .all(|&head| signature.symbol(head).is_free_constructor());
            declared.class == SortClass::Datatype && (reference || !is_plain)
        };
        for sort in signature.sorts().filter(is_special) {
            plan.component_mut(algebra, sort);
        }
        for component in plan.components.values_mut() {
            let is_general = reference || can_idle(algebra, &component.heads)?;
            let families = if is_general { None } else { families(algebra, &component.heads)? };
            component.general = families.is_none();
            component.families = families.unwrap_or_default();
        }
        while let Some(sort) = plan.entangled(algebra) {
            let component = plan.component_mut(algebra, sort);
            component.general = true;
            component.families.clear();
        }
        Ok(plan)
    }

    fn component_mut(&mut self, algebra: &Algebra, sort: SortId) -> &mut Component {
        let signature = &algebra.signature;
        let oldest = signature.component(sort);
        self.components.entry(oldest).or_insert_with(|| {
            let members = signature.sorts().filter(|&other| signature.component(other) == oldest);
            let mut heads: Vec<SymbolId> =
                members.flat_map(|s| signature.sort(s).constructors.clone()).collect();
            heads.sort_unstable();
            heads.dedup();
            Component { heads, ..Component::default() }
        })
    }

    /// A datatype that must join the general ones, for the sake of a symbol that only the paper's
    /// procedure can decide: the symbol builds it, looks into it, or takes it with general parts.
    fn entangled(&self, algebra: &Algebra) -> Option<SortId> {
        if !self.has_general() {
            return None;
        }
        let is_general = |sort: SortId| self.is_general(algebra, sort);
        let is_other = |&sort: &SortId| {
            algebra.signature.sort(sort).class == SortClass::Datatype && !is_general(sort)
        };
        for head in algebra.signature.symbols().filter(|&head| self.needs_variants(algebra, head)) {
            let symbol = algebra.signature.symbol(head);
            let mut patterns: Vec<TermId> =
                symbol.rules.iter().flat_map(|rule| [rule.left, rule.right]).collect();
            patterns.extend(
                symbol.axioms.left_identity.into_iter().chain(symbol.axioms.right_identity),
            );
            let mut sorts = Vec::new();
            algebra.walk(&patterns, |term| {
                sorts.extend((!algebra.is_variable(term)).then(|| algebra.sort_of(term)));
                true
            });
            let is_between =
                |field: &SortId| is_other(field) && reaches(algebra, *field, is_general);
            let between = || fields(algebra, head).find(is_between);
            if let Some(sort) = sorts.into_iter().find(is_other).or_else(between) {
                return Some(sort);
            }
        }
        None
    }

    /// A general constructor, or a symbol that takes general values apart with no clause to say
    /// where its rules fail: a constructor, or a predicate without negative patterns.
    pub(super) fn needs_variants(&self, algebra: &Algebra, symbol: SymbolId) -> bool {
        let declared = algebra.signature.symbol(symbol);
        let is_general = |term| {
            !algebra.arguments(term).is_empty() && self.is_general(algebra, algebra.sort_of(term))
        };
        let looks_inside =
            || declared.rules.iter().any(|rule| algebra.contains(rule.left, is_general));
        if declared.constructs() {
            self.is_general(algebra, algebra.signature.result_component(symbol)) || looks_inside()
        } else {
            declared.kind == SymbolKind::Predicate && declared.negative.is_empty() && looks_inside()
        }
    }

    /// Whether all that was encoded under `earlier` still holds.
    pub(super) fn extends(&self, earlier: &Self) -> bool {
        let old = self.components.iter().filter(|(oldest, _)| oldest.index() < earlier.sorts);
        old.clone().count() == earlier.components.len()
            && old
                .into_iter()
                .all(|(oldest, component)| earlier.components.get(oldest) == Some(component))
    }

    fn component(&self, algebra: &Algebra, sort: SortId) -> Option<&Component> {
        if self.components.is_empty() {
            None
        } else {
            self.components.get(&algebra.signature.component(sort))
        }
    }

    pub(super) fn is_general(&self, algebra: &Algebra, sort: SortId) -> bool {
        self.component(algebra, sort).is_some_and(|component| component.general)
    }

    pub(super) fn has_families(&self) -> bool {
        self.components.values().any(|component| !component.families.is_empty())
    }

    pub(super) fn has_general(&self) -> bool {
        self.components.values().any(|component| component.general)
    }

    /// The constructors of the whole component of `sort`; none for a plain datatype.
    pub(super) fn component_heads(&self, algebra: &Algebra, sort: SortId) -> &[SymbolId] {
        self.component(algebra, sort).map_or(&[], |component| &component.heads)
    }

    /// The families in the component of `sort`.
    pub(super) fn families(&self, algebra: &Algebra, sort: SortId) -> &[Arc<Family>] {
        self.component(algebra, sort).map_or(&[], |component| &component.families)
    }

    pub(super) fn family(&self, algebra: &Algebra, symbol: SymbolId) -> Option<Arc<Family>> {
        let families = self.families(algebra, algebra.signature.result_component(symbol));
        families.iter().find(|family| family.symbol == symbol).cloned()
    }

    /// The family that `sort` lies within and holds the sums of.
    pub(super) fn family_of_sort(&self, algebra: &Algebra, sort: SortId) -> Option<Arc<Family>> {
        let signature = &algebra.signature;
        let holds = |family: &&Arc<Family>| {
            let mut ranks = signature.symbol(family.symbol).ranks.iter();
            signature.is_subsort(sort, family.sort)
                && ranks.any(|rank| signature.is_subsort(rank.result, sort))
        };
        self.families(algebra, sort).iter().find(holds).cloned()
    }

    pub(super) fn solver_name(&self, algebra: &Algebra, sort: SortId) -> &'static str {
        match self.family_of_sort(algebra, sort) {
            None if self.is_general(algebra, sort) => "variants",
            None => "e-graph",
            Some(family) => match (family.counting, family.generators.is_some()) {
                (Counting::Bag, true) => "counting-vectors",
                (Counting::Bag, false) => "counting-multisets",
                (Counting::Set, _) => "counting-sets",
                (Counting::Parity, _) => "counting-parity",
            },
        }
    }
}

/// The sorts of the arguments of `symbol`, in all its ranks.
pub(super) fn fields(algebra: &Algebra, symbol: SymbolId) -> impl Iterator<Item = SortId> {
    algebra.signature.symbol(symbol).ranks.iter().flat_map(|rank| rank.arguments.iter().copied())
}

/// `from`, or the sort of a field at some depth of its values, is a target.
pub(super) fn reaches(algebra: &Algebra, from: SortId, is_target: impl Fn(SortId) -> bool) -> bool {
    let mut seen = FxHashSet::from_iter([from]);
    let mut pending = vec![from];
    while let Some(sort) = pending.pop() {
        if is_target(sort) {
            return true;
        }
        for head in algebra.signature.heads(sort) {
            pending.extend(fields(algebra, head).filter(|&field| seen.insert(field)));
        }
    }
    false
}

/// An identity lets a rule of one of `heads` match a value. Conditions on arguments would take that for a redex.
fn can_idle(algebra: &mut Algebra, heads: &[SymbolId]) -> Result<bool, Stop> {
    for &head in heads {
        let is_sum = algebra.signature.symbol(head).axioms.associative;
        if !is_sum && algebra.has_rules(head) && !algebra.idle_redexes(head)?.is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The families among the constructors of a component. `None` if one of them needs the paper's procedure.
fn families(algebra: &mut Algebra, heads: &[SymbolId]) -> Result<Option<Vec<Arc<Family>>>, Stop> {
    let mut collections = Vec::new();
    for &head in heads {
        if algebra.signature.symbol(head).axioms.associative {
            let Some(collection) = algebra.collection(head)? else { return Ok(None) };
            collections.push(collection);
        } else if !suits_egraph(algebra, head) {
            return Ok(None);
        }
    }
    let nests = |a: &Collection, b: &Collection| a.generator_heads.contains(&b.symbol);
    if collections.iter().any(|a| collections.iter().any(|b| nests(a, b) && nests(b, a))) {
        return Ok(None);
    }
    let mut families = Vec::new();
    for collection in collections {
        let generators = few_generators(algebra, &collection)?;
        if generators.is_none() && !has_generator(algebra, &collection)? {
            return Ok(None);
        }
        families.push(Arc::new(Family { collection, generators }));
    }
    Ok(Some(families))
}

/// Its sort depends on its head alone, and testers and selectors can tell where its rules apply.
fn suits_egraph(algebra: &Algebra, head: SymbolId) -> bool {
    let symbol = algebra.signature.symbol(head);
    let is_associative =
        |term| algebra.head(term).is_some_and(|f| algebra.signature.symbol(f).axioms.associative);
    let mut constructors = symbol.ranks.iter().filter(|rank| rank.constructor);
    let (Some(rank), None) = (constructors.next(), constructors.next()) else { return false };
    (!symbol.axioms.commutative || rank.arguments[0] == rank.arguments[1])
        && (symbol.arity() > 0 || symbol.rules.is_empty())
        && !symbol.rules.iter().any(|rule| algebra.contains(rule.left, is_associative))
}

/// A witness stands for a generator, so one must be known to exist.
fn has_generator(algebra: &mut Algebra, collection: &Collection) -> Result<bool, Stop> {
    for &head in &collection.generator_heads {
        match algebra.nth_value_with_head(collection.sort, head, 0) {
            Ok(Some(_)) => return Ok(true),
            Ok(None) | Err(Stop::Incomplete(_)) => {}
            Err(stop) => return Err(stop),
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
