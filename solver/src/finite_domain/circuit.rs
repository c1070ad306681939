//! A Boolean circuit, with constants folded, of which the solver sees only what it must.
//!
//! A gate is put into clauses when a literal of it occurs in a clause, and only in that polarity
//! (Plaisted and Greenbaum 1986). So a model fixes just the inputs, and the gates are evaluated.

use rustc_hash::FxHashMap;
use varsmt_theories::{Cause, Stop};

use crate::sat::{Gate, Gates, Lit, Lits, Sat};

/// In literals. A circuit of this size takes a few hundred megabytes.
const MAX_SIZE: u64 = 30_000_000;
/// A variable takes about the memory of this many literals.
const VARIABLE_SIZE: u64 = 16;
/// Up to here, "at most one" is said of each pair.
const MAX_PAIRWISE: usize = 12;

#[derive(Debug)]
enum Node {
    Input,
    /// An input that excludes the others of the group with this index.
    Alternative(usize),
    Gate(Gate),
}

#[derive(Debug)]
pub(super) struct Circuit {
    pub(super) sat: Sat,
    /// Indexed by variable. A gate comes after its inputs.
    nodes: Vec<Node>,
    conjunctions: FxHashMap<Lits, Lit>,
    groups: Vec<Vec<Lit>>,
    /// For each literal, whether the clauses say that it is true only if its gate makes it so.
    is_defined: Vec<bool>,
    /// For each variable, its value at the last evaluation.
    outputs: Vec<bool>,
    /// Counts the literals of gates and clauses, and other work of that order.
    pub(super) size: u64,
}

impl Gates for Circuit {
    fn output(&mut self, gate: Gate) -> Lit {
        let inputs = gate.input_count();
        let Gate::And(conjuncts) = &gate else { return self.add_node(Node::Gate(gate), inputs) };
        if let Some(&output) = self.conjunctions.get(conjuncts) {
            return output;
        }
        let (conjuncts, output) = (conjuncts.clone(), self.add_node(Node::Gate(gate), inputs));
        self.conjunctions.insert(conjuncts, output);
        output
    }
}

impl Circuit {
    pub(super) fn new() -> Self {
        Self {
            sat: Sat::new(),
            nodes: vec![Node::Input],
            conjunctions: FxHashMap::default(),
            groups: Vec::new(),
            is_defined: vec![true; 2],
            outputs: Vec::new(),
            size: 0,
        }
    }

    pub(super) fn check_size(&self) -> Result<(), Stop> {
        if self.size > MAX_SIZE {
            return Err(Cause::UNSUPPORTED.because("the circuit is too large"));
        }
        Ok(())
    }

    pub(super) fn input(&mut self) -> Lit {
        self.add_node(Node::Input, 0)
    }

    fn add_node(&mut self, node: Node, inputs: usize) -> Lit {
        self.size += VARIABLE_SIZE + 3 * inputs as u64;
        self.is_defined.extend([false; 2]);
        self.nodes.push(node);
        self.sat.new_variable().positive()
    }

    pub(super) fn require(&mut self, clause: &[Lit]) {
        if !clause.contains(&Lit::TRUE) {
            self.size += clause.len() as u64;
            self.sat.add_clause(clause);
            self.define(clause);
        }
    }

    /// As [`Self::require`]. A clause of alternatives from one group also rules out the others.
    pub(super) fn restrict(&mut self, mut clause: Vec<Lit>) {
        self.require(&clause);
        let Some(group) = clause.first().and_then(|&first| self.group(first)) else { return };
        if clause.iter().all(|&lit| self.group(lit) == Some(group)) {
            clause.sort_unstable();
            for lit in self.groups[group].clone() {
                if clause.binary_search(&lit).is_err() {
                    self.require(&[!lit]);
                }
            }
        }
    }

    /// Makes the solver hold each of `lits` true only where the circuit does.
    pub(super) fn define(&mut self, lits: &[Lit]) {
        let mut pending = Lits::from_slice(lits);
        while let Some(lit) = pending.pop() {
            if !std::mem::replace(&mut self.is_defined[lit.index()], true)
                && let Node::Gate(gate) = &self.nodes[lit.var().index()]
            {
                gate.consequences(lit.is_positive(), |mut clause| {
                    pending.extend_from_slice(&clause);
                    clause.push(!lit);
                    self.sat.add_clause(&clause);
                });
            }
        }
    }

    /// Evaluates every gate on the inputs of the solver's model.
    pub(super) fn evaluate(&mut self) {
        self.outputs = vec![false; self.nodes.len()];
        for lit in self.sat.trail() {
            self.outputs[lit.var().index()] = lit.is_positive();
        }
        for (index, node) in self.nodes.iter().enumerate() {
            if let Node::Gate(gate) = node {
                self.outputs[index] = gate.evaluate(|lit| self.holds(lit));
            }
        }
    }

    /// As of the last evaluation.
    pub(super) fn holds(&self, lit: Lit) -> bool {
        self.outputs[lit.var().index()] == lit.is_positive()
    }

    /// Whether a glance shows that `a` and `b` are never both true.
    pub(super) fn are_exclusive(&self, a: Lit, b: Lit) -> bool {
        let are_rivals = |a, b| a != b && self.group(a).is_some() && self.group(a) == self.group(b);
        let clash = |a: Lit, b: Lit| a == !b || are_rivals(a, b);
        self.conjuncts(&a).iter().any(|&a| self.conjuncts(&b).iter().any(|&b| clash(a, b)))
    }

    fn group(&self, lit: Lit) -> Option<usize> {
        match self.nodes[lit.var().index()] {
            Node::Alternative(group) if lit.is_positive() => Some(group),
            _ => None,
        }
    }

    fn conjuncts<'a>(&'a self, lit: &'a Lit) -> &'a [Lit] {
        match &self.nodes[lit.var().index()] {
            Node::Gate(Gate::And(inputs)) if lit.is_positive() && !inputs.spilled() => inputs,
            _ => std::slice::from_ref(lit),
        }
    }

    /// Fresh literals of which exactly one is true.
    pub(super) fn one_of(&mut self, count: usize) -> Vec<Lit> {
        match count {
            1 => vec![Lit::TRUE],
            2 => {
                let second = self.input();
                vec![!second, second]
            }
            _ => {
                let group = self.groups.len();
                let lits: Vec<_> =
                    (0..count).map(|_| self.add_node(Node::Alternative(group), 0)).collect();
                self.require(&lits);
                self.at_most_one(&lits);
                self.groups.push(lits.clone());
                lits
            }
        }
    }

    /// Many literals are laid out in a grid, with one row and one column allowed (Chen 2010).
    fn at_most_one(&mut self, lits: &[Lit]) {
        if lits.len() <= MAX_PAIRWISE {
            for (index, &lit) in lits.iter().enumerate() {
                lits[..index].iter().for_each(|&earlier| self.require(&[!lit, !earlier]));
            }
            return;
        }
        let width = lits.len().isqrt();
        let rows: Vec<_> = lits.chunks(width).map(|row| self.or(row.iter().copied())).collect();
        let columns: Vec<_> =
            (0..width).map(|first| self.or(lits[first..].iter().step_by(width).copied())).collect();
        self.at_most_one(&rows);
        self.at_most_one(&columns);
    }
}
