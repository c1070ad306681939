//! New atoms at the nodes where negative cycles keep meeting.
//!
//! A clause over the input's atoms rules out one cycle, and a row of choices has exponentially many.
//! An atom for "this node is at most so far from the anchor" sums up all ways of getting there.
//! Lemmas lead from each such waypoint to the next, so that conflict analysis can learn in their terms.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use varsmt_theories::Integer;

use super::{Edge, Node, ZERO};

use crate::sat::{Lit, Sat};
use crate::theory::arithmetic::linear::{Arith, ArithVar, add_implication};

const SHORTEST_CYCLE: usize = 6;
const SIGHTINGS_PER_WAYPOINT: u32 = 40;
const SIGHTINGS_PER_LEMMA: u32 = 64;
const MOST_SIGHTINGS: usize = 1 << 18;

#[derive(Default)]
pub(crate) struct Waypoints {
    /// Negative cycles that conflicts have used since the last propagation.
    cycles: Vec<Vec<Lit>>,
    /// By hash, how many cycles had each waypoint, and each stretch between two.
    sightings: FxHashMap<u64, u32>,
}

impl Waypoints {
    pub(crate) fn note(&mut self, cycle: &[Lit]) {
        if cycle.len() >= SHORTEST_CYCLE {
            self.cycles.push(cycle.to_vec());
        }
    }

    /// Returns how often `key` was seen before.
    fn sight(&mut self, key: impl std::hash::Hash) -> u32 {
        if self.sightings.len() >= MOST_SIGHTINGS {
            self.sightings.clear();
        }
        let count = self.sightings.entry(FxBuildHasher.hash_one(key)).or_default();
        std::mem::replace(count, count.wrapping_add(1))
    }
}

impl Arith {
    pub(crate) fn add_waypoints(&mut self, sat: &mut Sat) {
        while let Some(cycle) = self.waypoints.cycles.pop() {
            let edge = |&lit: &Lit| {
                let atom = self.atoms.get(lit)?;
                let (side, value) = atom.bound(lit);
                Edge::new(&self.forms, atom.var, side, &value, lit)
            };
            if let Some(mut edges) = cycle.iter().map(edge).collect::<Option<Vec<Edge>>>() {
                edges.sort_unstable_by_key(|edge| edge.from);
                self.walk(sat, &edges);
            }
        }
    }

    /// Goes round a cycle, sorted by start, from its oldest node: that is likely to be on others too.
    fn walk(&mut self, sat: &mut Sat, edges: &[Edge]) {
        let anchor = edges[0].from;
        let (mut node, mut distance) = (anchor, 0);
        let mut premises = Vec::new();
        for step in 0..edges.len() {
            let Ok(position) = edges.binary_search_by_key(&node, |edge| edge.from) else { return };
            let edge = edges[position];
            (node, distance) = (edge.to, distance + edge.weight);
            premises.push(edge.reason);
            let is_due = node == anchor
                || premises.len() > 1
                    && self.waypoints.sight((anchor, node, distance)) >= SIGHTINGS_PER_WAYPOINT;
            if !is_due {
                continue;
            }
            if premises.len() == step + 1 && node == anchor {
                return;
            }
            let waypoint = self.waypoint(sat, anchor, node, distance);
            // Lemmas can be forgotten, so one that is still missed comes again.
            if self.waypoints.sight((&premises, waypoint)).is_multiple_of(SIGHTINGS_PER_LEMMA) {
                add_implication(sat, &premises, waypoint);
            }
            premises.clear();
            premises.push(waypoint);
        }
    }

    /// The literal of `node - anchor <= distance`.
    fn waypoint(&mut self, sat: &mut Sat, anchor: Node, node: Node, distance: i64) -> Lit {
        let ends = [(node, Integer::ONE), (anchor, Integer::MINUS_ONE)].into_iter();
        let sum: Vec<_> = ends
            .filter(|(end, _)| *end != ZERO)
            .map(|(end, sign)| (ArithVar(end - 1), sign))
            .collect();
        self.split(sat, &sum, distance.into())
    }
}
