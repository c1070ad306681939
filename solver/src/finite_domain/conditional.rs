//! Encodes a chain of `ite`s as one choice, or as one step where it only pushes on and pops a list.

use varsmt_theories::{Op, OrderedMap, Stop, TermId};

use super::encode::Encoder;
use super::fragment::{constructor_of, tail_position};
use super::value::{Data, Value};
use crate::sat::{Gates, Lit};

/// The tail of a chain may be shared by many, so each reads only this far into it.
const MAX_CHAIN: usize = 16;

/// How a term comes from a list.
#[derive(Clone, Copy)]
enum Step {
    Stay,
    Pop,
    Push,
}

impl Encoder<'_> {
    pub(super) fn conditional(&mut self, term: TermId) -> Result<Value, Stop> {
        let branches = self.branches(term)?;
        let first = branches[0].1;
        for list in [first].into_iter().chain(self.step_from(first).map(|(list, _)| list)) {
            let step_of = |&(_, branch): &(Lit, TermId)| match self.step_from(branch) {
                _ if branch == list => Some(Step::Stay),
                step => step.filter(|&(from, _)| from == list).map(|(_, step)| step),
            };
            if branches.len() > 1
                && let Some(steps) = branches.iter().map(step_of).collect::<Option<Vec<_>>>()
            {
                return self.take_step(list, &branches, &steps);
            }
        }
        let values = branches.iter().map(|&(_, branch)| self.value(branch));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        let options: Vec<_> = branches.iter().map(|&(guard, _)| guard).zip(&values).collect();
        Ok(self.out.circuit.choose(&options))
    }

    /// The distinct terms that the chain can yield, with guards of which exactly one is true.
    fn branches(&mut self, mut term: TermId) -> Result<Vec<(Lit, TermId)>, Stop> {
        let mut guards: OrderedMap<TermId, Vec<Lit>> = OrderedMap::default();
        let mut passed = Vec::new();
        while let (Op::Ite, &[condition, then, otherwise]) =
            (self.algebra.op(term), self.algebra.arguments(term))
            && passed.len() < MAX_CHAIN
        {
            let condition = self.value(condition)?.lit();
            let circuit = &mut self.out.circuit;
            let rivals =
                passed.iter().filter(|&&earlier| !circuit.are_exclusive(earlier, condition));
            let conjuncts: Vec<_> = rivals.map(|&earlier| !earlier).chain([condition]).collect();
            let guard = circuit.and(conjuncts);
            guards.entry(then).or_default().push(guard);
            passed.push(condition);
            term = otherwise;
        }
        let circuit = &mut self.out.circuit;
        guards.shift_remove(&term);
        let mut branches: Vec<_> =
            guards.into_iter().map(|(branch, guards)| (circuit.or(guards), branch)).collect();
        branches.push((circuit.and(branches.iter().map(|&(guard, _)| !guard)), term));
        Ok(branches)
    }

    /// The list that `term` is one cell longer or shorter than.
    fn step_from(&self, term: TermId) -> Option<(TermId, Step)> {
        let arguments = self.algebra.arguments(term);
        if let Op::Field(field) = self.algebra.op(term) {
            let is_tail =
                tail_position(self.algebra, field.constructor)? == field.position as usize;
            return (is_tail && self.guarded.contains(&term)).then_some((arguments[0], Step::Pop));
        }
        let tail = tail_position(self.algebra, constructor_of(self.algebra, term)?)?;
        Some((arguments[tail], Step::Push))
    }

    fn take_step(
        &mut self,
        list: TermId,
        branches: &[(Lit, TermId)],
        steps: &[Step],
    ) -> Result<Value, Stop> {
        let origin = self.value(list)?;
        let (mut pops, mut pushes) = (Vec::new(), Vec::new());
        for (&(guard, branch), step) in branches.iter().zip(steps) {
            match step {
                Step::Stay => {}
                Step::Pop => pops.push(guard),
                Step::Push => pushes.push((guard, self.first_cell(branch, list)?)),
            }
        }
        let circuit = &mut self.out.circuit;
        let (pop, push) = (circuit.or(pops), circuit.or(pushes.iter().map(|&(guard, _)| guard)));
        let cell = (!pushes.is_empty())
            .then(|| circuit.choose_data(pushes.iter().map(|(guard, cell)| (*guard, cell))));
        Ok(circuit.step(origin.list(), pop, cell.as_ref().map(|cell| (push, cell))).into())
    }

    /// The cell that the constructor application `term` puts before `tail`.
    fn first_cell(&mut self, term: TermId, tail: TermId) -> Result<Data, Stop> {
        let constructor = self.algebra.head(term).expect("a push is a constructor application");
        let fields = self.algebra.copy_arguments(term).into_iter().filter(|&field| field != tail);
        let fields = fields.map(|field| self.value(field)).collect::<Result<_, _>>()?;
        Ok(Data::known(constructor, fields))
    }
}
