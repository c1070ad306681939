//! The asserted disequalities between enumerations, propagated from their graph.
//!
//! As clauses they would take one for each edge and value, which runs into millions.

use rustc_hash::FxHashMap;
use varsmt_theories::{OrderedSet, SortId, SymbolId, TermId};

use super::circuit::Circuit;
use super::value::Data;
use crate::sat::{Lit, Sat, Theory};

#[derive(Debug)]
pub(super) struct Node {
    pub(super) sort: SortId,
    pub(super) value: Data,
    pub(super) neighbours: Vec<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Disequalities {
    pub(super) nodes: Vec<Node>,
    node_of: FxHashMap<TermId, usize>,
    /// For each literal, the nodes to which it gives a value.
    meanings: Vec<Vec<(usize, SymbolId)>>,
    /// The literals that have meanings. A tag is a position here.
    causes: OrderedSet<Lit>,
    /// The trail has been read up to here.
    head: usize,
}

impl Disequalities {
    /// The node of a term, unless its value may have fields.
    pub(super) fn node(
        &mut self,
        circuit: &mut Circuit,
        term: TermId,
        sort: SortId,
        value: &Data,
    ) -> Option<usize> {
        if let Some(&node) = self.node_of.get(&term) {
            return Some(node);
        }
        if !value.is_enumeration() {
            return None;
        }
        let node = self.nodes.len();
        for case in value.0.iter() {
            if self.meanings.len() <= case.on.index() {
                self.meanings.resize_with(case.on.index() + 1, Vec::new);
            }
            self.meanings[case.on.index()].push((node, case.constructor));
            self.causes.insert(case.on);
            circuit.define(&[case.on, !case.on]);
        }
        self.nodes.push(Node { sort, value: value.clone(), neighbours: Vec::new() });
        self.node_of.insert(term, node);
        Some(node)
    }

    /// Makes `nodes` pairwise different. Only before the search.
    pub(super) fn separate(&mut self, circuit: &mut Circuit, nodes: &[usize]) {
        for (index, &node) in nodes.iter().enumerate() {
            let others = nodes[..index].iter().chain(&nodes[index + 1..]);
            self.nodes[node].neighbours.extend(others);
        }
        if nodes.len() > 2 {
            self.count_values(circuit, nodes);
        }
    }

    /// Pigeonholes: pairwise different nodes need as many values, and use all if there are no more.
    pub(super) fn count_values(&self, circuit: &mut Circuit, clique: &[usize]) {
        let values = self.values_of(&circuit.sat, clique);
        if values.len() < clique.len() {
            circuit.require(&[]);
        } else if values.len() == clique.len() {
            for value in values {
                let takers = clique.iter().map(|&node| self.nodes[node].value.is(value));
                circuit.require(&takers.collect::<Vec<_>>());
            }
        }
    }

    /// The values that are left for any of `nodes`. Only at level 0.
    pub(super) fn values_of(&self, sat: &Sat, nodes: &[usize]) -> OrderedSet<SymbolId> {
        let cases = nodes.iter().flat_map(|&node| self.nodes[node].value.0.iter());
        cases
            .filter(|case| sat.value(case.on) != Some(false))
            .map(|case| case.constructor)
            .collect()
    }
}

impl Theory for Disequalities {
    fn propagate(&mut self, sat: &mut Sat) -> Result<(), Vec<Lit>> {
        if self.nodes.is_empty() {
            return Ok(());
        }
        while let Some(&lit) = sat.trail().get(self.head) {
            self.head += 1;
            for &(node, value) in self.meanings.get(lit.index()).into_iter().flatten() {
                let tag = self.causes.get_index_of(&lit).expect("it has a meaning") as u32;
                for &neighbour in &self.nodes[node].neighbours {
                    let same = self.nodes[neighbour].value.is(value);
                    match sat.value(same) {
                        None => sat.imply(!same, tag),
                        Some(true) => return Err(vec![lit, same]),
                        Some(false) => {}
                    }
                }
            }
        }
        Ok(())
    }

    fn explain(&mut self, _: Lit, tag: u32, reason: &mut Vec<Lit>) {
        reason.push(self.causes[tag as usize]);
    }

    fn push_level(&mut self) {}

    fn backtrack(&mut self, _: usize, trail_len: usize) {
        self.head = self.head.min(trail_len);
    }
}
