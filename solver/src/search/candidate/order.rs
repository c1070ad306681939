//! Orders the classes so that the parts of a value come before it. A cycle is a conflict.

use varsmt_theories::{Stop, TermId};

use super::{Candidate, ClassId, Source, Timing};
use crate::limits;
use crate::theory::{Theory, each_theory};

/// The value of `whole` is made from that of `part`.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub(crate) whole: TermId,
    pub(crate) part: TermId,
    pub(crate) link: Link,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Link {
    /// In every model, the part lies strictly inside the whole.
    Inside,
    /// Wherever this count is not zero, the part is the whole or one of its summands.
    Counted(TermId),
    /// Only this candidate makes the one from the other.
    Needed,
}

#[derive(Clone, Copy)]
enum State {
    New,
    Open,
    /// With the number of the last fresh class that it depends on.
    Done(usize),
}

impl Candidate<'_> {
    /// Each fresh class comes after all that does not depend on it or on a later one. After a cycle, a lemma is queued.
    pub(super) fn order(&mut self, sources: &[Source]) -> Result<Vec<ClassId>, Stop> {
        let mut states = vec![State::New; sources.len()];
        let mut order = Vec::with_capacity(sources.len());
        let mut fresh = 0;
        // Each class with the number of its edges that were followed.
        let mut path: Vec<(ClassId, usize)> = Vec::new();
        let early = self.classes().filter(|&class| sources[class].timing == Timing::Early);
        for start in early.chain(self.classes()) {
            let mut entering = Some(start);
            loop {
                self.budget.tick()?;
                match entering.take().map(|class| (class, states[class])) {
                    Some((class, State::New)) => {
                        states[class] = State::Open;
                        path.push((class, 0));
                    }
                    Some((class, State::Open)) => {
                        let start = path.iter().rposition(|frame| frame.0 == class).unwrap_or(0);
                        let edges = path[start..].iter().map(|&(at, n)| sources[at].parts[n - 1]);
                        self.refute_cycle(&edges.collect::<Vec<_>>())?;
                    }
                    _ => {}
                }
                let Some((class, followed)) = path.last_mut() else { break };
                let Source { parts, timing, .. } = &sources[*class];
                if let Some(edge) = parts.get(*followed) {
                    *followed += 1;
                    entering = Some(self.class(edge.part));
                    continue;
                }
                fresh += usize::from(*timing == Timing::Fresh);
                let stages = parts.iter().map(|edge| stage(states[self.class(edge.part)]));
                let own = if *timing == Timing::Fresh { fresh } else { stages.max().unwrap_or(0) };
                states[*class] = State::Done(own);
                order.extend(path.pop().map(|frame| frame.0));
            }
        }
        order.sort_by_key(|&class| stage(states[class]));
        Ok(order)
    }

    fn refute_cycle(&mut self, cycle: &[Edge]) -> Result<(), Stop> {
        self.budget.spend(cycle.len() as u64)?;
        if cycle.iter().any(|edge| edge.link == Link::Needed) {
            return Err(limits::TANGLED.into());
        }
        each_theory!(T => T::refute_cycle(self, cycle));
        Ok(())
    }
}

fn stage(state: State) -> usize {
    if let State::Done(stage) = state { stage } else { 0 }
}
