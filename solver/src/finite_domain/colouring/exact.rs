//! A complete search for a colouring. Colours are interchangeable, so those of a clique are fixed.

use varsmt_theories::{Budget, Stop};

use super::graph::Graph;
use crate::sat::{Lit, NoTheory, Sat, Search};

/// The most clauses that a graph may take.
const MAX_CLAUSES: usize = 4_000_000;

#[derive(Debug)]
pub(super) struct Exact {
    sat: Sat,
    /// For each vertex and colour. A vertex may have several colours, of which any will do.
    has_colour: Vec<Vec<Lit>>,
}

impl Exact {
    /// `None` if the graph is too large.
    pub(super) fn new(
        graph: &Graph,
        colours: usize,
        clique: &[usize],
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stop> {
        if graph.neighbours.iter().map(Vec::len).sum::<usize>() / 2 * colours > MAX_CLAUSES {
            return Ok(None);
        }
        let mut sat = Sat::new();
        let mut has_colour: Vec<Vec<Lit>> = Vec::new();
        for (vertex, row) in graph.rows.iter().enumerate() {
            let fixed = clique.iter().position(|&member| member == vertex);
            let lit_for = |colour| match fixed {
                Some(own) => Lit::TRUE.signed(colour == own),
                None if clique.get(colour).is_some_and(|&member| row[member]) => Lit::FALSE,
                None => sat.new_variable().positive(),
            };
            let lits: Vec<_> = (0..colours).map(lit_for).collect();
            sat.add_clause(&lits);
            for earlier in row.ones().take_while(|&other| other < vertex) {
                budget.spend(colours as u64)?;
                for (&own, &other) in lits.iter().zip(&has_colour[earlier]) {
                    sat.add_clause(&[!own, !other]);
                }
            }
            has_colour.push(lits);
        }
        Ok(Some(Self { sat, has_colour }))
    }

    pub(super) fn search(
        &mut self,
        conflict_limit: u64,
        budget: &mut Budget,
    ) -> Result<Search, Stop> {
        self.sat.search(&mut NoTheory, &[], conflict_limit, budget)
    }

    /// After a complete search.
    pub(super) fn colouring(&self) -> Vec<usize> {
        let is_off = |&&lit: &&Lit| self.sat.value(lit) != Some(true);
        self.has_colour.iter().map(|lits| lits.iter().take_while(is_off).count()).collect()
    }
}
