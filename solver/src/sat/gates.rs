//! Boolean gates: their clauses, and the builders that fold constants and bring each to one form.

use smallvec::{SmallVec, smallvec};

use super::Lit;

pub(crate) type Lits = SmallVec<[Lit; 4]>;
type Cases = SmallVec<[(Lit, Lit); 2]>;

/// A selection among at most this many literals also says that it agrees with one of them.
const MAX_SUPPORT: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    And(Lits),
    /// Guards, each with the literal that it selects.
    Select(Cases),
    Majority([Lit; 3]),
}

impl Gate {
    /// Clauses that together say that the gate gives `output`.
    pub(crate) fn consequences(&self, output: bool, mut emit: impl FnMut(Lits)) {
        match self {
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
            &Self::Majority([a, b, c]) => {
                for (first, second) in [(a, b), (a, c), (b, c)] {
                    emit(smallvec![first.signed(output), second.signed(output)]);
                }
            }
        }
    }

    pub(crate) fn evaluate(&self, holds: impl Fn(Lit) -> bool) -> bool {
        match self {
            Self::And(inputs) => inputs.iter().all(|&input| holds(input)),
            Self::Select(cases) => cases.iter().any(|&(guard, lit)| holds(guard) && holds(lit)),
            Self::Majority(inputs) => inputs.iter().filter(|&&input| holds(input)).count() >= 2,
        }
    }

    pub(crate) fn input_count(&self) -> usize {
        match self {
            Self::And(inputs) => inputs.len(),
            Self::Select(cases) => 2 * cases.len(),
            Self::Majority(inputs) => inputs.len(),
        }
    }
}

/// Whatever keeps gates, and decides when their clauses reach a solver.
pub(crate) trait Gates {
    /// The literal of a gate that does not fold.
    fn output(&mut self, gate: Gate) -> Lit;

    fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let mut inputs: Lits = inputs.into_iter().filter(|&lit| lit != Lit::TRUE).collect();
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => Lit::TRUE,
            [only] | [only @ Lit::FALSE, ..] => only,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => Lit::FALSE,
            _ => self.output(Gate::And(inputs)),
        }
    }

    fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(inputs.into_iter().map(|lit| !lit))
    }

    /// The literal whose guard is true. Exactly one guard must be, in every model.
    fn select(&mut self, cases: &[(Lit, Lit)]) -> Lit {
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
            _ => self.output(Gate::Select(cases)),
        }
    }

    fn iff(&mut self, a: Lit, b: Lit) -> Lit {
        let is_positive = a.is_positive() == b.is_positive();
        let (a, b) = (a.min(b).var().positive(), a.max(b).var().positive());
        let output = if a == b { Lit::TRUE } else { self.select(&[(a, b), (!a, !b)]) };
        output.signed(is_positive)
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        !self.iff(a, b)
    }

    fn choose(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        if !condition.is_positive() {
            return self.choose(!condition, otherwise, then);
        }
        // In each branch, the condition is known.
        let given = |branch: Lit, value: bool| match branch.var() == condition.var() {
            true => Lit::TRUE.signed(branch.is_positive() == value),
            false => branch,
        };
        match (given(then, true), given(otherwise, false)) {
            _ if condition == Lit::TRUE => then,
            (then, otherwise) if then == !otherwise => self.iff(condition, then),
            (then, otherwise) => {
                let sign = then.is_positive();
                let cases = [(condition, then.signed(sign)), (!condition, otherwise.signed(sign))];
                self.select(&cases).signed(sign)
            }
        }
    }

    fn majority(&mut self, mut inputs: [Lit; 3]) -> Lit {
        inputs.sort_unstable();
        match inputs {
            [a, b, c] if a == b || b == c => b,
            [a, b, c] if a == !b => c,
            [a, b, c] if b == !c => a,
            [Lit::TRUE, b, c] => self.or([b, c]),
            [Lit::FALSE, b, c] => self.and([b, c]),
            [first, ..] => {
                let sign = first.is_positive();
                self.output(Gate::Majority(inputs.map(|input| input.signed(sign)))).signed(sign)
            }
        }
    }
}
