//! A Boolean circuit, with constants folded, of which the solver sees only what it must.
//!
//! A gate is put into clauses when a literal of it occurs in a clause, and only in that polarity
//! (Plaisted and Greenbaum 1986). So a model fixes just the inputs, and the gates are evaluated.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use varsmt_theories::{Cause, Stop};

use crate::sat::{Lit, Sat};

type Lits = SmallVec<[Lit; 4]>;
type Cases = SmallVec<[(Lit, Lit); 2]>;

/// In literals. A circuit of this size takes a few hundred megabytes.
const MAX_SIZE: u64 = 30_000_000;
/// A variable takes about the memory of this many literals.
const VARIABLE_SIZE: u64 = 16;
/// Up to here, "at most one" is said of each pair.
const MAX_PAIRWISE: usize = 12;
/// A selection among at most this many literals also says that it agrees with one of them.
const MAX_SUPPORT: usize = 4;

#[derive(Debug)]
enum Gate {
    Input,
    /// An input that excludes the others of the group with this index.
    Alternative(usize),
    And(Lits),
    /// Guards, each with the literal that it selects.
    Select(Cases),
}

impl Gate {
    /// Clauses that together say that the gate gives `output`.
    fn consequences(&self, output: bool, mut emit: impl FnMut(Lits)) {
        match self {
            Self::Input | Self::Alternative(_) => {}
            Self::And(inputs) if output => inputs.iter().for_each(|&input| emit(smallvec![input])),
            Self::And(inputs) => emit(inputs.iter().map(|&input| !input).collect()),
            Self::Select(cases) => {
                for &(guard, lit) in cases {
                    emit(smallvec![!guard, lit.signed(output)]);
                }
                // Redundant, but it propagates while the guards are open.
                if cases.len() <= MAX_SUPPORT {
                    emit(cases.iter().map(|(_, lit)| lit.signed(output)).collect());
                }
            }
        }
    }
}

#[derive(Debug)]
pub(super) struct Circuit {
    pub(super) sat: Sat,
    /// Indexed by variable. A gate comes after its inputs.
    gates: Vec<Gate>,
    conjunctions: FxHashMap<Lits, Lit>,
    groups: Vec<Vec<Lit>>,
    /// For each literal, whether the clauses say that it is true only if its gate makes it so.
    is_defined: Vec<bool>,
    /// For each variable, its value at the last evaluation.
    outputs: Vec<bool>,
    /// Counts the literals of gates and clauses, and other work of that order.
    pub(super) size: u64,
}

impl Circuit {
    pub(super) fn new() -> Self {
        Self {
            sat: Sat::new(),
            gates: vec![Gate::Input],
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
        self.add_gate(Gate::Input, 0)
    }

    fn add_gate(&mut self, gate: Gate, inputs: usize) -> Lit {
        self.size += VARIABLE_SIZE + 3 * inputs as u64;
        self.is_defined.extend([false; 2]);
        self.gates.push(gate);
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
            if !std::mem::replace(&mut self.is_defined[lit.index()], true) {
                self.gates[lit.var().index()].consequences(lit.is_positive(), |mut clause| {
                    pending.extend_from_slice(&clause);
                    clause.push(!lit);
                    self.sat.add_clause(&clause);
                });
            }
        }
    }

    /// Evaluates every gate on the inputs of the solver's model.
    pub(super) fn evaluate(&mut self) {
        self.outputs = vec![false; self.gates.len()];
        for lit in self.sat.trail() {
            self.outputs[lit.var().index()] = lit.is_positive();
        }
        for (index, gate) in self.gates.iter().enumerate() {
            self.outputs[index] = match gate {
                Gate::Input | Gate::Alternative(_) => continue,
                Gate::And(inputs) => inputs.iter().all(|&input| self.holds(input)),
                Gate::Select(cases) => {
                    cases.iter().any(|&(guard, lit)| self.holds(guard) && self.holds(lit))
                }
            };
        }
    }

    /// As of the last evaluation.
    pub(super) fn holds(&self, lit: Lit) -> bool {
        self.outputs[lit.var().index()] == lit.is_positive()
    }

    pub(super) fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let mut inputs: Lits = inputs.into_iter().filter(|&lit| lit != Lit::TRUE).collect();
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => return Lit::TRUE,
            [only] | [only @ Lit::FALSE, ..] => return only,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => return Lit::FALSE,
            _ => {}
        }
        if let Some(&output) = self.conjunctions.get(&inputs) {
            return output;
        }
        let output = self.add_gate(Gate::And(inputs.clone()), inputs.len());
        self.conjunctions.insert(inputs, output);
        output
    }

    pub(super) fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(inputs.into_iter().map(|lit| !lit))
    }

    pub(super) fn iff(&mut self, a: Lit, b: Lit) -> Lit {
        if a == b { Lit::TRUE } else { self.select(&[(a, b), (!a, !b)]) }
    }

    /// The literal whose guard is true. Exactly one guard must be, in every model.
    pub(super) fn select(&mut self, cases: &[(Lit, Lit)]) -> Lit {
        let cases: Cases =
            cases.iter().copied().filter(|&(guard, _)| guard != Lit::FALSE).collect();
        match cases[..] {
            [(_, first), ..] if cases.iter().all(|&(_, lit)| lit == first) => first,
            [(guard, lit), (_, Lit::FALSE)] | [(_, Lit::FALSE), (guard, lit)] => {
                self.and([guard, lit])
            }
            [(guard, lit), (_, Lit::TRUE)] | [(_, Lit::TRUE), (guard, lit)] => {
                self.or([!guard, lit])
            }
            _ => {
                let inputs = 2 * cases.len();
                self.add_gate(Gate::Select(cases), inputs)
            }
        }
    }

    /// Whether a glance shows that `a` and `b` are never both true.
    pub(super) fn are_exclusive(&self, a: Lit, b: Lit) -> bool {
        let are_rivals = |a, b| a != b && self.group(a).is_some() && self.group(a) == self.group(b);
        let clash = |a: Lit, b: Lit| a == !b || are_rivals(a, b);
        self.conjuncts(&a).iter().any(|&a| self.conjuncts(&b).iter().any(|&b| clash(a, b)))
    }

    fn group(&self, lit: Lit) -> Option<usize> {
        match self.gates[lit.var().index()] {
            Gate::Alternative(group) if lit.is_positive() => Some(group),
            _ => None,
        }
    }

    fn conjuncts<'a>(&'a self, lit: &'a Lit) -> &'a [Lit] {
        match &self.gates[lit.var().index()] {
            Gate::And(inputs) if lit.is_positive() && !inputs.spilled() => inputs,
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
                    (0..count).map(|_| self.add_gate(Gate::Alternative(group), 0)).collect();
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
