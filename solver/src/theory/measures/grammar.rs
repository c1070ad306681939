//! The trees of a sort, as some measures see them together.
//!
//! A *state* is a sort with the measures that are applied there. A *production* is a constructor with
//! one weight for each of them. So a measure of a tree depends only on how often each production occurs.

use itertools::Itertools;
use varsmt_theories::{Integer, OrderedSet, SortId, Stop, SymbolId, TermId};

use super::{Instance, called};
use crate::search::{Bindings, Context};

const MOST_PRODUCTIONS: usize = 1024;

/// The instances are in the order of those at the root, whose values they add to.
type State = (SortId, Vec<Option<Instance>>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// A tree of this state.
    Child(usize),
    /// A fresh constant that stands for a field on which a weight depends.
    Sample(TermId),
    /// No measure looks at it.
    Ignored(SortId),
}

pub(super) struct Production {
    pub(super) state: usize,
    pub(super) head: SymbolId,
    pub(super) fields: Vec<Part>,
    pub(super) weights: Vec<Integer>,
    /// That the samples have those weights.
    pub(super) condition: TermId,
}

pub(super) struct Grammar {
    /// The first is the root.
    pub(super) states: OrderedSet<State>,
    pub(super) productions: Vec<Production>,
}

impl Production {
    pub(super) fn children(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.fields
            .iter()
            .filter_map(|field| if let Part::Child(state) = *field { Some(state) } else { None })
    }
}

impl Grammar {
    /// `None` if there are too many productions, a constructor builds one sort by several ranks, or
    /// one measure weighs a field that another takes apart.
    pub(super) fn new(
        cx: &mut Context,
        sort: SortId,
        instances: &[Instance],
    ) -> Result<Option<Self>, Stop> {
        let root = (sort, instances.iter().cloned().map(Some).collect());
        let mut grammar = Self { states: OrderedSet::from_iter([root]), productions: Vec::new() };
        let mut next = 0;
        while let Some((sort, _)) = grammar.states.get_index(next) {
            for head in cx.signature.heads(*sort) {
                if !grammar.add_productions(cx, next, head)? {
                    return Ok(None);
                }
            }
            next += 1;
        }
        Ok(Some(grammar))
    }

    fn add_productions(
        &mut self,
        cx: &mut Context,
        state: usize,
        head: SymbolId,
    ) -> Result<bool, Stop> {
        let (sort, instances) = self.states[state].clone();
        let Ok(rank) = cx.signature.constructor_ranks(head, sort).exactly_one() else {
            return Ok(false);
        };
        let sorts = rank.arguments.clone();
        let mut children = vec![vec![None; instances.len()]; sorts.len()];
        let (mut is_weighed, mut ranges) =
            (vec![false; sorts.len()], vec![vec![Integer::ZERO]; instances.len()]);
        let stand_ins = sorts.iter().map(|&sort| cx.fresh_skolem(sort)).collect_vec();
        for (root, instance) in instances.iter().enumerate() {
            let Some(instance) = instance else { continue };
            let measure = instance.measure(cx);
            let equation = &measure.equations[&head];
            let mut bindings: Bindings =
                measure.bindings(equation, &instance.arguments, &stand_ins).into_iter().collect();
            for &(position, call) in &equation.calls {
                let call = cx.instantiate(call, &mut bindings)?;
                children[position][root] = called(cx, call).map(|(callee, _)| callee);
            }
            is_weighed
                .iter_mut()
                .zip(&equation.fields)
                .for_each(|(is, &field)| *is |= cx.occurs(field, equation.weight));
            ranges[root] = equation.weights.clone().unwrap_or_default();
        }
        let count = ranges.iter().fold(1usize, |count, range| count.saturating_mul(range.len()));
        let is_child = |position: usize| children[position].iter().any(Option::is_some);
        if count.saturating_add(self.productions.len()) > MOST_PRODUCTIONS
            || (0..sorts.len()).any(|at| is_weighed[at] && is_child(at))
        {
            return Ok(false);
        }
        for weights in ranges.into_iter().multi_cartesian_product() {
            let samples = sorts.iter().map(|&sort| cx.fresh_skolem(sort)).collect_vec();
            let field = |at: usize| match is_child(at) {
                true => Part::Child(self.states.insert_full((sorts[at], children[at].clone())).0),
                false if is_weighed[at] => Part::Sample(samples[at]),
                false => Part::Ignored(sorts[at]),
            };
            let fields = (0..sorts.len()).map(field).collect();
            let mut conditions = Vec::new();
            for (instance, weight) in
                instances.iter().zip(&weights).filter_map(|(own, w)| Some((own.as_ref()?, w)))
            {
                let measure = instance.measure(cx);
                let equation = &measure.equations[&head];
                let (amount, weight) =
                    (measure.monoid.amount(cx, equation.weight), cx.integer(weight.clone()));
                let has_weight = cx.equal(amount, weight);
                let bindings = measure.bindings(equation, &instance.arguments, &samples);
                conditions.push(cx.instantiate(has_weight, &mut bindings.into_iter().collect())?);
            }
            let condition = cx.and(&conditions);
            self.productions.push(Production { state, head, fields, weights, condition });
        }
        Ok(true)
    }
}
