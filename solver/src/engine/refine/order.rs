//! Orders the classes so that the parts of a value come before it. A cycle is a conflict.

use std::sync::Arc;

use varsmt_theories::{Op, SortClass, SortId, Stop, TermId};

use super::{Candidate, ClassId};
use crate::engine::lower::is_positive;
use crate::engine::plan::Family;
use crate::engine::rules as rule;

const CYCLES_BEFORE_DEPTHS: usize = 64;

/// Where the value of a class comes from.
pub(super) enum Source {
    Known,
    Arithmetic,
    Constructor(TermId),
    Counts(Arc<Family>),
    Reads,
    /// The paper's procedure, which gives all such classes their values at once.
    General,
    /// Nothing constrains it but its head, so it can be a value that nothing else has.
    Fresh,
}

/// The value of `whole` contains that of `part`, provided that `count`, if any, is positive.
#[derive(Clone, Copy)]
struct Edge {
    whole: TermId,
    part: TermId,
    count: Option<TermId>,
}

struct Frame {
    class: ClassId,
    edges: Vec<Edge>,
    next: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    New,
    Open,
    /// With the number of the last fresh class that it depends on.
    Done(usize),
}

impl Candidate<'_> {
    pub(super) fn source(&mut self, class: ClassId) -> Source {
        let sort = self.sort(class);
        if self.classes.all[class].value.is_some() {
            Source::Known
        } else if sort == SortId::INT {
            Source::Arithmetic
        } else if let Some(constructor) = self.classes.all[class].constructor {
            Source::Constructor(constructor)
        } else if matches!(self.algebra.signature.sort(sort).class, SortClass::Array { .. }) {
            Source::Reads
        } else if self.encoder.lowering.plan.is_general(self.algebra, sort) {
            Source::General
        } else {
            self.counting_family(class).map_or(Source::Fresh, Source::Counts)
        }
    }

    fn edges(&self, class: ClassId, source: &Source) -> Vec<Edge> {
        let edge = |whole, part| Edge { whole, part, count: None };
        let arguments = |term| self.algebra.arguments(term);
        match source {
            Source::Constructor(whole) => {
                arguments(*whole).iter().map(|&part| edge(*whole, part)).collect()
            }
            Source::Counts(family) => {
                let occurrence = |count| Edge {
                    whole: arguments(count)[1],
                    part: arguments(count)[0],
                    count: Some(count),
                };
                self.occurrences(class, family.symbol).into_iter().map(occurrence).collect()
            }
            Source::Reads => {
                let class = &self.classes.all[class];
                let parts = class.reads.iter().flat_map(|&read| {
                    [read, arguments(read)[1]].map(|p| edge(arguments(read)[0], p))
                });
                parts.chain(class.background.map(|part| edge(class.members[0], part))).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn has_valued_parts(&self, class: ClassId, source: &Source) -> bool {
        self.edges(class, source)
            .iter()
            .all(|edge| self.classes.of(self.node(edge.part)).value.is_some())
    }

    /// Each fresh class comes after all that does not depend on it or on a later one, and the
    /// general classes come after the classes of `foreign`. After a cycle, a lemma is queued.
    pub(super) fn order(
        &mut self,
        sources: &[Source],
        foreign: &[TermId],
    ) -> Result<Vec<ClassId>, Stop> {
        let mut states = vec![State::New; sources.len()];
        let mut order = Vec::with_capacity(sources.len());
        let (mut fresh, mut general_stage) = (0, None);
        let starts: Vec<ClassId> =
            foreign.iter().map(|&term| self.class(term)).chain(0..sources.len()).collect();
        let mut path: Vec<Frame> = Vec::new();
        for (position, start) in starts.into_iter().enumerate() {
            if position == foreign.len() {
                general_stage = Some(fresh);
            }
            let mut entering = Some(start);
            loop {
                self.algebra.budget.tick()?;
                match entering.take().map(|class| (class, states[class])) {
                    Some((class, State::New)) => {
                        states[class] = State::Open;
                        path.push(Frame {
                            class,
                            edges: self.edges(class, &sources[class]),
                            next: 0,
                        });
                    }
                    Some((class, State::Open)) => self.refute_cycle(&path, class)?,
                    _ => {}
                }
                let Some(frame) = path.last_mut() else { break };
                if let Some(edge) = frame.edges.get(frame.next) {
                    frame.next += 1;
                    entering = Some(self.class(edge.part));
                    continue;
                }
                let stage = match sources[frame.class] {
                    Source::Fresh => {
                        fresh += 1;
                        fresh
                    }
                    Source::General => {
                        general_stage.ok_or_else(|| tangled("arrays and a user theory"))?
                    }
                    _ => frame
                        .edges
                        .iter()
                        .map(|edge| stage(states[self.class(edge.part)]))
                        .max()
                        .unwrap_or(0),
                };
                states[frame.class] = State::Done(stage);
                order.extend(path.pop().map(|frame| frame.class));
            }
        }
        order.sort_by_key(|&class| stage(states[class]));
        Ok(order)
    }

    /// No value contains itself.
    fn refute_cycle(&mut self, path: &[Frame], class: ClassId) -> Result<(), Stop> {
        let start = path.iter().rposition(|frame| frame.class == class).unwrap_or(0);
        let cycle: Vec<Edge> =
            path[start..].iter().map(|frame| frame.edges[frame.next - 1]).collect();
        self.algebra.budget.spend(cycle.len() as u64)?;
        let (mut premises, mut absent) = (Vec::new(), Vec::new());
        for (edge, next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            let is_array = matches!(
                self.algebra.signature.sort(self.algebra.sort_of(edge.whole)).class,
                SortClass::Array { .. }
            );
            if is_array
                && (self.algebra.op(edge.part) != Op::Select
                    || self.algebra.arguments(edge.part)[0] != edge.whole)
            {
                return Err(tangled("a datatype and the indices of an array"));
            }
            self.encoder.explain_equal(self.algebra, [edge.part, next.whole], &mut premises);
            if let Some(count) = edge.count {
                let occurs = is_positive(self.algebra, count);
                absent.push(self.algebra.not(occurs));
            }
        }
        let conclusion = self.algebra.or(&absent);
        self.encoder.implication(self.algebra, rule::ACYCLIC, &premises, conclusion);
        self.encoder.cycles += 1;
        if self.encoder.cycles > CYCLES_BEFORE_DEPTHS {
            cycle.into_iter().for_each(|edge| self.order_by_depth(edge));
        }
        Ok(())
    }

    /// A few edges can make exponentially many cycles, and arithmetic refutes those together.
    fn order_by_depth(&mut self, edge: Edge) {
        let [whole, part] =
            [edge.whole, edge.part].map(|term| self.algebra.make(Op::Depth, SortId::INT, &[term]));
        let (premise, is_ordered) = match edge.count {
            Some(count) => (is_positive(self.algebra, count), self.algebra.at_most(part, whole)),
            None => (TermId::TRUE, self.algebra.less(part, whole)),
        };
        self.encoder.axiom_if(self.algebra, rule::DEPTH, edge.whole, premise, is_ordered);
    }
}

fn stage(state: State) -> usize {
    if let State::Done(stage) = state { stage } else { 0 }
}

fn tangled(parts: &str) -> Stop {
    Stop::Incomplete(format!("{parts} are nested in each other"))
}
