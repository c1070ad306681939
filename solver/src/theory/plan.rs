//! Chooses the cheapest complete solver for each sort, from its constructors' axioms and rules.

use std::sync::Arc;

use varsmt_theories::{Algebra, List, OrderedMap, SortClass, SortId, Stop, SymbolId};

use super::collections::{Family, families, has_generator};
use super::{datatypes, variants};

/// A connected component of sorts that is more than one plain datatype.
#[derive(Debug, Default, PartialEq, Eq)]
struct Component {
    /// The paper's procedure takes it.
    general: bool,
    heads: Vec<SymbolId>,
    families: Vec<Arc<Family>>,
    list: Option<Arc<List>>,
}

#[derive(Debug, Default)]
pub(crate) struct Plan {
    components: OrderedMap<SortId, Component>,
    /// Of the signature that it was made for, with the number of sorts first.
    revision: (usize, usize),
}

impl Plan {
    pub(crate) fn new(algebra: &mut Algebra, reference: bool) -> Result<Self, Stop> {
        let signature = &algebra.signature;
        let mut plan = Self { revision: signature.revision(), ..Self::default() };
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
            component.general = reference || !component.find_special_methods(algebra)?;
        }
        while plan.has_general()
            && let Some(sort) = variants::entangled(&plan, algebra)
        {
            let component = plan.component_mut(algebra, sort);
            component.general = true;
            (component.families, component.list) = Default::default();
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

    /// It was made for the signature as it stands.
    pub(crate) fn is_current(&self, algebra: &Algebra) -> bool {
        self.revision == algebra.signature.revision()
    }

    /// Whether all that was encoded under `earlier` still holds.
    pub(crate) fn extends(&self, earlier: &Self) -> bool {
        let old = self.components.iter().filter(|(oldest, _)| oldest.index() < earlier.revision.0);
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
        self.all_families().next().is_some()
    }

    pub(super) fn all_families(&self) -> impl Iterator<Item = &Arc<Family>> {
        self.components.values().flat_map(|component| &component.families)
    }

    pub(crate) fn has_general(&self) -> bool {
        self.components.values().any(|component| component.general)
    }

    /// The constructors of the whole component of `sort`; none for a plain datatype.
    pub(crate) fn component_heads(&self, algebra: &Algebra, sort: SortId) -> &[SymbolId] {
        self.component(algebra, sort).map_or(&[], |component| &component.heads)
    }

    /// The families in the component of `sort`.
    pub(super) fn families(&self, algebra: &Algebra, sort: SortId) -> &[Arc<Family>] {
        self.component(algebra, sort).map_or(&[], |component| &component.families)
    }

    pub(super) fn family(&self, algebra: &Algebra, symbol: SymbolId) -> Option<Arc<Family>> {
        let families = self.families(algebra, algebra.signature.result_component(symbol));
        families.iter().find(|family| family.is_sum_head(symbol)).cloned()
    }

    /// The list in the component of `sort`.
    pub(super) fn list(&self, algebra: &Algebra, sort: SortId) -> Option<Arc<List>> {
        self.component(algebra, sort)?.list.clone()
    }

    pub(super) fn all_lists(&self) -> impl Iterator<Item = &Arc<List>> {
        self.components.values().flat_map(|component| &component.list)
    }

    /// A family or a list says what it means to have this head.
    pub(super) fn is_sum_head(&self, algebra: &Algebra, head: SymbolId) -> bool {
        algebra.signature.symbol(head).axioms.sequential || self.family(algebra, head).is_some()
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

    /// The solver of each of the user's sorts.
    pub(crate) fn solver_names(&self, algebra: &Algebra) -> Vec<(SortId, &'static str)> {
        let solver = |sort: SortId| match algebra.signature.sort(sort).class {
            SortClass::Datatype if self.is_general(algebra, sort) => Some("variants"),
            SortClass::Datatype
                if self.list(algebra, sort).is_some_and(|list| list.sort == sort) =>
            {
                Some("lists")
            }
            SortClass::Datatype => {
                Some(self.family_of_sort(algebra, sort).map_or("e-graph", |f| f.solver_name()))
            }
            SortClass::Uninterpreted if sort != SortId::NONE => Some("e-graph"),
            SortClass::Array { .. } => Some("arrays"),
            _ => None,
        };
        let sorts = algebra.signature.sorts().take(self.revision.0);
        sorts.filter_map(|sort| Some((sort, solver(sort)?))).collect()
    }
}

impl Component {
    /// Returns whether the special methods take all its constructors. A list must be the only sum.
    fn find_special_methods(&mut self, algebra: &mut Algebra) -> Result<bool, Stop> {
        let is_sum = |head: &&SymbolId| algebra.signature.symbol(**head).axioms.flattens();
        let (mut sums, others): (Vec<SymbolId>, Vec<SymbolId>) =
            self.heads.iter().partition(is_sum);
        let list = if let [only] = sums[..] { algebra.list(only) } else { None };
        let is_free = |head| algebra.signature.symbol(head).is_free_constructor();
        let list = list.filter(|list| list.wrapper.is_none_or(is_free));
        if let Some(list) = &list
            && has_generator(algebra, list.sort, &list.generator_heads)?
        {
            sums.clear();
        }
        let Some(families) = families(algebra, &sums)? else { return Ok(false) };
        for head in others {
            if !families.iter().any(|family| family.is_sum_head(head))
                && !datatypes::suits(algebra, head)?
            {
                return Ok(false);
            }
        }
        (self.families, self.list) = (families, list.map(Arc::new));
        Ok(true)
    }
}
