//! E-matching: finds the relevant terms that a trigger matches, modulo the candidate's equalities.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use varsmt_theories::{Algebra, Op, Stop, TermId, deep};

use super::Instance;
use super::triggers::{is_matchable, offset_variable};
use crate::search::{Candidate, ClassId};
use crate::theory::arithmetic::integer_value;

/// The most partial matches that one trigger may try in one round.
const MOST_STEPS: usize = 40_000;

/// The relevant applications, by operator, and by class and operator. Of congruent ones, only the oldest.
pub(super) struct Index {
    applications: FxHashMap<(Option<ClassId>, Op), Vec<TermId>>,
}

/// A pattern, and the term that it must equal, or `None` for any.
type Goal = (TermId, Option<TermId>);

struct Matcher<'a, 'b> {
    index: &'a Index,
    c: &'a mut Candidate<'b>,
    quantifier: TermId,
    goals: Vec<Goal>,
    bindings: SmallVec<[(TermId, TermId); 4]>,
    steps: usize,
    found: &'a mut Vec<Instance>,
}

/// The operator that `term` had in the user's language.
fn operator(algebra: &Algebra, term: TermId) -> Op {
    algebra.op(term).symbol().map_or(algebra.op(term), Op::Apply)
}

impl Index {
    pub(super) fn new(c: &Candidate) -> Self {
        let algebra: &Algebra = c;
        let is_application = |&term: &TermId| {
            !algebra.arguments(term).is_empty()
                && c.is_application(term)
                && algebra.op(term) != Op::Equal
        };
        let mut terms: Vec<TermId> =
            c.relevant_terms().iter().copied().filter(is_application).collect();
        terms.sort_by_key(|&term| c.generation(term));
        let mut applications: FxHashMap<_, Vec<TermId>> = FxHashMap::default();
        let mut signatures = FxHashSet::default();
        for term in terms {
            let classes: SmallVec<[ClassId; 4]> =
                algebra.arguments(term).iter().map(|&a| c.class(a)).collect();
            if signatures.insert((operator(algebra, term), algebra.sort_of(term), classes)) {
                for class in [None, Some(c.class(term))] {
                    applications.entry((class, operator(algebra, term))).or_default().push(term);
                }
            }
        }
        Self { applications }
    }

    pub(super) fn find(
        &self,
        c: &mut Candidate,
        quantifier: TermId,
        trigger: &[TermId],
        found: &mut Vec<Instance>,
    ) -> Result<(), Stop> {
        let goals = trigger.iter().rev().map(|&pattern| (pattern, None)).collect();
        Matcher { index: self, c, quantifier, goals, bindings: SmallVec::new(), steps: 0, found }
            .pursue(0)
    }
}

impl Matcher<'_, '_> {
    /// Leaves the goals and bindings as it found them.
    fn pursue(&mut self, generation: u32) -> Result<(), Stop> {
        self.c.budget.tick()?;
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return Ok(());
        }
        let Some(goal) = self.goals.pop() else {
            self.record(generation);
            return Ok(());
        };
        let result = deep(|| self.step(goal, generation));
        self.goals.push(goal);
        result
    }

    fn record(&mut self, generation: u32) {
        let (_, variables, _) = self.c.quantifier(self.quantifier);
        let terms = variables.iter().map(|variable| {
            self.bindings.iter().find(|(v, _)| v == variable).map(|(_, term)| *term)
        });
        if let Some(terms) = terms.collect() {
            self.found.push(Instance {
                quantifier: self.quantifier,
                terms,
                generation: generation + 1,
            });
        }
    }

    fn step(&mut self, (pattern, subject): Goal, generation: u32) -> Result<(), Stop> {
        let cx = &mut *self.c;
        let Some(subject) = subject else { return self.descend(pattern, None, generation) };
        if cx.is_variable(pattern) {
            return self.bind(pattern, subject, generation);
        }
        if cx.is_ground(pattern) {
            let core = cx.lower(pattern)?;
            return if self.agree(core, subject) { self.pursue(generation) } else { Ok(()) };
        }
        if let Some(variable) =
            offset_variable(cx, pattern).filter(|v| self.bindings.iter().all(|(w, _)| w != v))
        {
            let offset = cx.substitute(pattern, &[(variable, TermId::ZERO)].into_iter().collect());
            let offset = cx.lower(offset)?;
            let shifted = subtract(cx, subject, offset);
            return self.bind(variable, shifted, generation);
        }
        if is_matchable(cx, pattern) {
            self.descend(pattern, Some(self.c.class(subject)), generation)
        } else {
            // Any instance is sound, so what cannot be matched is taken to fit.
            self.pursue(generation)
        }
    }

    fn bind(&mut self, variable: TermId, term: TermId, generation: u32) -> Result<(), Stop> {
        if let Some(&(_, bound)) = self.bindings.iter().find(|(other, _)| *other == variable) {
            return if self.agree(bound, term) { self.pursue(generation) } else { Ok(()) };
        }
        let algebra = &*self.c;
        let component = |term| algebra.signature.component(algebra.sort_of(term));
        if component(variable) != component(term) {
            return Ok(());
        }
        self.bindings.push((variable, term));
        let result = self.pursue(generation);
        self.bindings.pop();
        result
    }

    /// They are in one class, or are integers that the candidate gives one value.
    fn agree(&self, a: TermId, b: TermId) -> bool {
        let (c, value) = (&*self.c, |term| integer_value(self.c, term));
        a == b
            || c.find_class(a).is_some_and(|class| c.find_class(b) == Some(class))
            || value(a).is_some_and(|own| value(b) == Some(own))
    }

    fn descend(
        &mut self,
        pattern: TermId,
        class: Option<ClassId>,
        generation: u32,
    ) -> Result<(), Stop> {
        let key = (class, operator(self.c, pattern));
        let depth = self.goals.len();
        for &term in self.index.applications.get(&key).into_iter().flatten() {
            let algebra = &*self.c;
            let subjects = algebra.arguments(term).iter().copied().map(Some);
            self.goals.extend(algebra.arguments(pattern).iter().copied().zip(subjects).rev());
            self.pursue(generation.max(self.c.generation(term)))?;
            self.goals.truncate(depth);
        }
        Ok(())
    }
}

/// Opens both sums by one level, so that `(t + 1) - 1` is `t`.
fn subtract(algebra: &mut Algebra, a: TermId, b: TermId) -> TermId {
    let open = |term| {
        if algebra.op(term) == Op::Sum { algebra.summands(term) } else { vec![(term, 1.into())] }
    };
    let summands: Vec<_> = open(a)
        .into_iter()
        .chain(open(b).into_iter().map(|(term, factor)| (term, -&factor)))
        .collect();
    algebra.sum(summands)
}
