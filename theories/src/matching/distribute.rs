//! Sharing out subjects among patterns that can each take many.
//!
//! All the sums of one symbol are solved together: each subject gives one linear system, with a row
//! for each sum and a column for each pattern. Only the sorts of the shares tie the systems
//! together, so a vector of sorts that once led nowhere is not tried again.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Goals, Matcher, Sum};
use crate::diophantine::System;
use crate::shape::Multiset;
use crate::{Algebra, Integer, OrderedMap, Search, SortId, SymbolId, TermId};

/// The least sort of each pattern's share so far, or `None` while it is empty.
type Sorts = SmallVec<[Option<SortId>; 8]>;

/// Below this multiplicity, trying every split costs less than avoiding some.
const SMALL: i64 = 8;

struct Distribution {
    symbol: SymbolId,
    sums: Vec<Sum>,
    /// The columns. One more, the last, takes the leftovers of an open sum.
    patterns: Vec<TermId>,
    subjects: Vec<TermId>,
    system: System,
    others: Goals,
}

#[derive(Default)]
struct Progress {
    shares: Vec<Multiset>,
    dead_ends: FxHashSet<(usize, Sorts)>,
    completed: u64,
}

impl Matcher<'_> {
    pub(super) fn distribute(&mut self, algebra: &mut Algebra, mut others: Goals) -> Search {
        let symbol = others.sums[0].symbol;
        let sums: Vec<Sum> = others.sums.extract_if(.., |sum| sum.symbol == symbol).collect();
        let mut columns = OrderedMap::<TermId, Vec<Integer>>::default();
        for (row, sum) in sums.iter().enumerate() {
            for (pattern, times) in &sum.patterns {
                columns.entry(*pattern).or_insert_with(|| vec![Integer::ZERO; sums.len()])[row] =
                    times.clone();
            }
        }
        let (patterns, mut columns): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        if sums.iter().any(|sum| sum.open) {
            columns.push(sums.iter().map(|sum| Integer::from(i64::from(sum.open))).collect());
        }
        let mut progress = Progress { shares: vec![Vec::new(); columns.len()], ..<_>::default() };
        let mut system = System::new(sums.len(), columns);
        let counted = || sums.iter().flat_map(|sum| &sum.subjects);
        if !self.exhaustive
            && counted().any(|(_, count)| *count > Integer::from(SMALL))
            && others.sums.is_empty()
            && patterns.iter().all(|&pattern| algebra.is_variable(pattern))
        {
            system.keep_near_vertices(algebra.signature.symbol(symbol).ranks.len() as i64);
        }
        let mut subjects: Vec<TermId> = counted().map(|(subject, _)| *subject).collect();
        subjects.sort_unstable();
        subjects.dedup();
        let sorts = Sorts::from_elem(None, patterns.len());
        let problem = Distribution { symbol, sums, patterns, subjects, system, others };
        self.share_from(algebra, &problem, 0, sorts, &mut progress)
    }

    /// Shares out the subjects from `index` on.
    fn share_from(
        &mut self,
        algebra: &mut Algebra,
        problem: &Distribution,
        index: usize,
        sorts: Sorts,
        progress: &mut Progress,
    ) -> Search {
        let Some(&subject) = problem.subjects.get(index) else {
            return self.finish(algebra, problem, &sorts, progress);
        };
        let state = (index, sorts);
        if progress.dead_ends.contains(&state) {
            return Ok(());
        }
        let (sort, completed) = (algebra.sort_of(subject), progress.completed);
        let barred: SmallVec<[bool; 8]> =
            problem.patterns.iter().map(|&p| !problem.admits(algebra, p, sort)).collect();
        let usable = |column: usize| barred.get(column) != Some(&true);
        let target = problem.sums.iter().map(|sum| sum.available(subject)).collect();
        problem.system.solve(algebra, target, &usable, &mut |algebra, counts| {
            let grow =
                |(&start, count)| algebra.signature.sum_sort(problem.symbol, start, sort, count);
            let sorts = state.1.iter().zip(counts).map(grow).collect();
            let taking = || counts.iter().enumerate().filter(|(_, count)| !count.is_zero());
            for (column, count) in taking() {
                progress.shares[column].push((subject, count.clone()));
            }
            self.share_from(algebra, problem, index + 1, sorts, progress)?;
            for (column, _) in taking() {
                progress.shares[column].pop();
            }
            Ok(())
        })?;
        if progress.completed == completed {
            progress.dead_ends.insert(state);
        }
        Ok(())
    }

    fn finish(
        &mut self,
        algebra: &mut Algebra,
        problem: &Distribution,
        sorts: &Sorts,
        progress: &mut Progress,
    ) -> Search {
        let identity = algebra.signature.symbol(problem.symbol).axioms.left_identity;
        let well_sorted = problem.patterns.iter().zip(sorts).all(|(&pattern, sort)| {
            sort.or(identity.map(|identity| algebra.sort_of(identity)))
                .is_some_and(|sort| algebra.signature.is_subsort(sort, algebra.sort_of(pattern)))
        });
        if !well_sorted {
            return Ok(());
        }
        progress.completed += 1;
        algebra.budget.spend(problem.subjects.len() as u64)?;
        let mut goals = problem.others.clone();
        for (&pattern, share) in problem.patterns.iter().zip(&progress.shares) {
            goals
                .pairs
                .push((pattern, algebra.apply_counted(problem.symbol, share.iter().cloned())));
        }
        if let Some(leftover) = progress.shares.get(problem.patterns.len()) {
            goals.leftover.clone_from(leftover);
        }
        self.solve(algebra, goals)
    }
}

impl Distribution {
    fn admits(&self, algebra: &Algebra, pattern: TermId, sort: SortId) -> bool {
        algebra.signature.can_be_part(self.symbol, sort, algebra.sort_of(pattern))
    }
}
