//! Gates as clauses (Tseitin), with constants folded. Each gate's output is a function of its inputs.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use varsmt_theories::Stop;

use crate::sat::{Lit, Sat};

pub(super) type Lits = SmallVec<[Lit; 4]>;

/// In literals. A circuit of this size takes a few hundred megabytes.
const MAX_SIZE: u64 = 30_000_000;
/// Up to here, "at most one" is said of each pair.
const MAX_PAIRWISE: usize = 12;
/// A selection among at most this many literals also says that it agrees with one of them.
const MAX_SUPPORT: usize = 4;

#[derive(Debug)]
pub(super) struct Circuit {
    pub(super) sat: Sat,
    conjunctions: FxHashMap<Lits, Lit>,
    /// Counts the literals of clauses, and other work of that order.
    pub(super) size: u64,
}

impl Circuit {
    pub(super) fn new() -> Self {
        Self { sat: Sat::new(), conjunctions: FxHashMap::default(), size: 0 }
    }

    pub(super) fn check_size(&self) -> Result<(), Stop> {
        if self.size > MAX_SIZE {
            return Err(Stop::Incomplete("the circuit is too large".into()));
        }
        Ok(())
    }

    pub(super) fn input(&mut self) -> Lit {
        self.size += 1;
        self.sat.new_variable().positive()
    }

    pub(super) fn require(&mut self, clause: &[Lit]) {
        self.size += clause.len() as u64;
        self.sat.add_clause(clause);
    }

    pub(super) fn holds(&self, lit: Lit) -> bool {
        self.sat.value(lit) == Some(true)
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
        let output = self.input();
        for &input in &inputs {
            self.require(&[!output, input]);
        }
        self.require(&inputs.iter().map(|&lit| !lit).chain([output]).collect::<Lits>());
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
        let cases: SmallVec<[_; 4]> =
            cases.iter().copied().filter(|&(guard, _)| guard != Lit::FALSE).collect();
        let mut options: Lits = cases.iter().map(|&(_, lit)| lit).collect();
        options.sort_unstable();
        options.dedup();
        match (&cases[..], &options[..]) {
            (_, &[only]) => return only,
            (&[(guard, lit), (_, Lit::FALSE)] | &[(_, Lit::FALSE), (guard, lit)], _) => {
                return self.and([guard, lit]);
            }
            (&[(guard, lit), (_, Lit::TRUE)] | &[(_, Lit::TRUE), (guard, lit)], _) => {
                return self.or([!guard, lit]);
            }
            (_, &[Lit::TRUE, Lit::FALSE]) => {
                return self.or(cases.iter().filter(|case| case.1 == Lit::TRUE).map(|case| case.0));
            }
            _ => {}
        }
        let output = self.input();
        for (guard, lit) in cases {
            self.require(&[!guard, !lit, output]);
            self.require(&[!guard, lit, !output]);
        }
        if options.len() <= MAX_SUPPORT {
            for sign in [false, true] {
                let clause =
                    options.iter().chain([&!output]).map(|lit| lit.signed(sign)).collect::<Lits>();
                self.require(&clause);
            }
        }
        output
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
                let lits: Vec<_> = (0..count).map(|_| self.input()).collect();
                self.require(&lits);
                self.at_most_one(&lits);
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
