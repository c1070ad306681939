//! Measures of bags and lists. Their elements are of a few *kinds*, by their weights, so a measure is a sum of sizes.

use itertools::Itertools;
use varsmt_theories::measure::Equation;
use varsmt_theories::{
    Algebra, Counting, Integer, Measure, OrderedMap, OrderedSet, SortId, Stop, SymbolId, TermId,
};

use super::{Instance, KINDS, Measures, called};
use crate::search::{Candidate, Context};
use crate::theory::cardinality::Kind;

/// Past this many, each measure has kinds of its own.
const MOST_KINDS: usize = 64;

/// All the measures of a sum share their kinds, so that relations between them carry across equations.
pub(super) fn check<'a>(
    c: &mut Candidate,
    classes: impl Iterator<Item = &'a (TermId, OrderedSet<Instance>)>,
) -> Result<(), Stop> {
    let mut by_sum: OrderedMap<SymbolId, (OrderedSet<TermId>, OrderedSet<Instance>)> =
        OrderedMap::default();
    for (call, instances) in classes {
        for instance in instances {
            if let Some(&sum) = instance.measure(c).sums.first()
                && is_counted(c, instance, sum)
            {
                let (calls, all) = by_sum.entry(sum).or_default();
                calls.insert(*call);
                all.insert(instance.clone());
            }
        }
    }
    for (sum, (calls, instances)) in by_sum {
        let instances = instances.into_iter().sorted().collect_vec();
        let count =
            instances.iter().fold(1usize, |n, own| n.saturating_mul(weights(c, own, sum).len()));
        for (group, &call) in instances
            .chunks(if count > MOST_KINDS { 1 } else { instances.len() })
            .cartesian_product(&calls)
        {
            if c.state_mut::<Measures>().weighed.add((call, group.to_vec())) {
                state(c, sum, call, group)?;
            }
        }
    }
    Ok(())
}

pub(super) fn is_counted(cx: &Context, instance: &Instance, sum: SymbolId) -> bool {
    instance.measure(cx).is_finite && takes_elements(cx, instance, sum)
}

/// The measure takes the values of a bag or a list that a special method solves, but perhaps for the empty bag.
pub(super) fn takes_elements(cx: &Context, instance: &Instance, sum: SymbolId) -> bool {
    let measure = instance.measure(cx);
    let sort = cx.sort_of(measure.parameters[measure.position]);
    let is_bag = cx.plan().family(cx, sum).is_some_and(|family| {
        let lacks_only_identity = family.sum_sort == sort
            && family.generator_heads.iter().all(|head| measure.equations.contains_key(head));
        family.counting == Counting::Bag && (family.sort == sort || lacks_only_identity)
    });
    is_bag || cx.plan().list(cx, sort).is_some_and(|list| list.sort == sort)
}

/// Those of all heads but the identity.
pub(super) fn element_equations<'a>(
    algebra: &Algebra,
    measure: &'a Measure,
    sum: SymbolId,
) -> Vec<&'a Equation> {
    let identity = algebra.identity_of_sum(sum).and_then(|own| algebra.head(own));
    let elements = measure.equations.iter().filter(|(head, _)| Some(**head) != identity);
    elements.map(|(_, equation)| equation).collect()
}

/// Those that an element may have.
fn weights(algebra: &Algebra, instance: &Instance, sum: SymbolId) -> Vec<Integer> {
    element_equations(algebra, &instance.measure(algebra), sum)
        .into_iter()
        .flat_map(|equation| equation.weights.iter().flatten().cloned())
        .sorted()
        .dedup()
        .collect()
}

fn state(
    cx: &mut Context,
    sum: SymbolId,
    owner: TermId,
    instances: &[Instance],
) -> Result<(), Stop> {
    let Some((_, whole)) = called(cx, owner) else { return Ok(()) };
    let measure = instances[0].measure(cx);
    let sort = cx.sort_of(measure.parameters[measure.position]);
    if !cx.signature.is_subsort(cx.sort_of(whole), sort) {
        return Ok(());
    }
    let ranges = instances.iter().map(|instance| weights(cx, instance, sum)).collect_vec();
    let mut sizes = Vec::new();
    for weights in ranges.iter().cloned().multi_cartesian_product() {
        let telling =
            instances.iter().zip(&weights).zip(&ranges).filter(|(_, range)| range.len() > 1);
        let kind = kind(cx, sort, telling.map(|(pair, _)| pair));
        sizes.push((size(cx, sum, &kind, whole)?, weights));
    }
    let (all, total) = (
        size(cx, sum, &Kind::ANY, whole)?,
        cx.sum(sizes.iter().map(|(size, _)| (*size, Integer::ONE))),
    );
    let mut laws = vec![cx.equate(all, total)?];
    for (position, instance) in instances.iter().enumerate() {
        let total = cx.sum(sizes.iter().map(|(size, weights)| (*size, weights[position].clone())));
        let call = instance.on(cx, whole);
        let amount = instance.amount(cx, call)?;
        laws.push(cx.equate(amount, total)?);
    }
    let laws = cx.and(&laws);
    cx.lemma(KINDS, owner, laws);
    Ok(())
}

/// The elements that have all these weights.
fn kind<'a>(
    algebra: &mut Algebra,
    sort: SortId,
    weights: impl Iterator<Item = (&'a Instance, &'a Integer)>,
) -> Kind {
    let (element, mut others, mut conditions) =
        (algebra.placeholder(0, sort), Vec::new(), Vec::new());
    for (instance, weight) in weights {
        let (measure, mut arguments) =
            (instance.measure(algebra), instance.arguments_with(algebra, element));
        for (position, argument) in
            arguments.iter_mut().enumerate().filter(|(at, _)| *at != measure.position)
        {
            let own = algebra
                .placeholder(1 + others.len(), algebra.sort_of(measure.parameters[position]));
            others.push((own, std::mem::replace(argument, own)));
        }
        let call = algebra.apply(instance.symbol, &arguments);
        let (amount, weight) =
            (measure.monoid.amount(algebra, call), algebra.integer(weight.clone()));
        conditions.push(algebra.equal(amount, weight));
    }
    let formula = algebra.and(&conditions);
    if conditions.is_empty() { Kind::ANY } else { Kind::new(algebra, element, &others, formula) }
}

pub(super) fn size(
    cx: &mut Context,
    sum: SymbolId,
    kind: &Kind,
    whole: TermId,
) -> Result<TermId, Stop> {
    let node = kind.size(cx, sum, whole);
    cx.lower_around(&cx.copy_arguments(node), |algebra, holes| algebra.with_arguments(node, holes))
}
