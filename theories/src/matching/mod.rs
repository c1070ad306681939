//! Order-sorted matching modulo the axioms, by backtracking with forced steps first.
//!
//! The subject's variables are constants here, even those that also occur in the pattern.

mod distribute;
mod filter;
mod sum;
mod word;

use smallvec::SmallVec;

use crate::shape::Multiset;
use crate::{Algebra, Halt, Search, Stop, Substitution, SymbolId, TermId, deep, satisfied};
pub(crate) use filter::Occurrences;
use sum::Sum;

/// A pattern and its subject.
type Pair = (TermId, TermId);

/// Gets the bindings, and the summands that an extension left over.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&mut Algebra, &Substitution, &Multiset) -> Search;

#[derive(Clone, Default)]
struct Goals {
    pairs: SmallVec<[Pair; 8]>,
    /// Pairs whose pattern has axioms, and is no sum.
    choices: SmallVec<[Pair; 2]>,
    sums: Vec<Sum>,
    leftover: Multiset,
}

struct Matcher<'a> {
    bindings: Substitution,
    /// Otherwise, matchers that differ only in how they split a big multiplicity may be skipped.
    exhaustive: bool,
    visit: Visit<'a>,
}

impl Algebra {
    /// Every substitution that turns each pattern into its subject, modulo the axioms.
    pub fn matchers(&mut self, pairs: &[(TermId, TermId)]) -> Result<Vec<Substitution>, Stop> {
        let mut all = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        self.each_matcher(pairs, &mut |_, bindings| {
            let mut key: Vec<Pair> = bindings.iter().map(|(&from, &to)| (from, to)).collect();
            key.sort_unstable();
            if seen.insert(key) {
                all.push(bindings.clone());
            }
            Ok(())
        })?;
        Ok(all)
    }

    /// Visits the `matchers`, some perhaps twice. Returns whether `visit` ended the search.
    pub fn each_matcher(
        &mut self,
        pairs: &[(TermId, TermId)],
        visit: &mut dyn FnMut(&mut Algebra, &Substitution) -> Search,
    ) -> Result<bool, Stop> {
        let visit: Visit = &mut |algebra, bindings, _| visit(algebra, bindings);
        let goals = Goals { pairs: pairs.into(), ..Goals::default() };
        satisfied(Matcher { exhaustive: true, ..Matcher::new(visit) }.solve(self, goals))
    }

    /// One of the `matchers`, in a time that does not grow with multiplicities.
    pub fn matcher(&mut self, pairs: &[(TermId, TermId)]) -> Result<Option<Substitution>, Stop> {
        let mut found = None;
        let visit: Visit = &mut |_, bindings, _| {
            found = Some(bindings.clone());
            Err(Halt::Satisfied)
        };
        let goals = Goals { pairs: pairs.into(), ..Goals::default() };
        satisfied(Matcher::new(visit).solve(self, goals))?;
        Ok(found)
    }

    /// Whether one substitution turns each of `general` into its counterpart in `specific`.
    pub fn subsumes(&mut self, general: &[TermId], specific: &[TermId]) -> Result<bool, Stop> {
        if !general
            .iter()
            .zip(specific)
            .all(|(&pattern, &subject)| self.may_match(pattern, subject, false))
        {
            return self.budget.tick().map(|()| false);
        }
        let pairs = general.iter().copied().zip(specific.iter().copied()).collect();
        let goals = Goals { pairs, ..Goals::default() };
        satisfied(Matcher::new(&mut |_, _, _| Err(Halt::Satisfied)).solve(self, goals))
    }

    /// Matches two applications of `symbol`. If it is associative, part of the subject is enough.
    pub(crate) fn match_with_extension(
        &mut self,
        symbol: SymbolId,
        (pattern, subject): Pair,
        visit: Visit,
    ) -> Search {
        let is_sum = self.signature.symbol(symbol).axioms.associative;
        if !self.may_match(pattern, subject, is_sum) {
            return Ok(self.budget.tick()?);
        }
        let mut goals = Goals::default();
        if is_sum {
            goals.sums.push(Sum::new(self, symbol, (pattern, subject), true));
        } else {
            goals.pairs.push((pattern, subject));
        }
        Matcher::new(visit).solve(self, goals)
    }
}

impl<'a> Matcher<'a> {
    fn new(visit: Visit<'a>) -> Self {
        Self { bindings: Substitution::default(), exhaustive: false, visit }
    }

    fn solve(&mut self, algebra: &mut Algebra, goals: Goals) -> Search {
        let bound = self.bindings.len();
        deep(|| self.advance(algebra, goals))?;
        self.bindings.truncate(bound);
        Ok(())
    }

    fn advance(&mut self, algebra: &mut Algebra, mut goals: Goals) -> Search {
        loop {
            while let Some(pair) = goals.pairs.pop() {
                algebra.budget.tick()?;
                if !self.decompose(algebra, pair, &mut goals) {
                    return Ok(());
                }
            }
            if !self.reduce_sums(algebra, &mut goals)? {
                return Ok(());
            }
            if goals.pairs.is_empty() {
                break;
            }
        }
        if let Some(pair) = goals.choices.pop() {
            match algebra.head(pair.0).filter(|_| algebra.axioms_of(pair.0).sequential) {
                Some(symbol) => self.cut_word(algebra, symbol, pair, &goals),
                None => self.choose_sides(algebra, pair, &goals),
            }
        } else if goals.sums.is_empty() {
            (self.visit)(algebra, &self.bindings, &goals.leftover)
        } else {
            self.split_sums(algebra, goals)
        }
    }

    /// Takes the step that needs no choice, or files the pair for later. False on a clash.
    fn decompose(&mut self, algebra: &Algebra, pair: Pair, goals: &mut Goals) -> bool {
        let (pattern, subject) = pair;
        if algebra.is_ground(pattern) {
            return pattern == subject;
        }
        if algebra.is_variable(pattern) {
            return algebra.fits(subject, pattern)
                && *self.bindings.entry(pattern).or_insert(subject) == subject;
        }
        let axioms = algebra.axioms_of(pattern);
        if !axioms.has_identity() && !algebra.same_operator(pattern, subject) {
            return false;
        }
        match algebra.head(pattern) {
            Some(symbol) if axioms.associative => {
                goals.sums.push(Sum::new(algebra, symbol, pair, false));
            }
            _ if axioms.is_free() => {
                let subjects = algebra.arguments(subject).iter().copied();
                goals.pairs.extend(algebra.arguments(pattern).iter().copied().zip(subjects));
            }
            _ => goals.choices.push(pair),
        }
        true
    }

    /// Tries each way to read the subject as an application of the pattern's binary symbol.
    fn choose_sides(&mut self, algebra: &mut Algebra, pair: Pair, goals: &Goals) -> Search {
        let (pattern, subject) = pair;
        let (axioms, sides) = (algebra.axioms_of(pattern), algebra.copy_arguments(pattern));
        let mut readings = SmallVec::<[[TermId; 2]; 4]>::new();
        if let (true, &[a, b]) =
            (algebra.same_operator(pattern, subject), algebra.arguments(subject))
        {
            readings.push([a, b]);
            readings.extend(axioms.commutative.then_some([b, a]));
        }
        readings.extend(axioms.left_identity.map(|identity| [identity, subject]));
        readings.extend(axioms.right_identity.map(|identity| [subject, identity]));
        readings.dedup();
        for reading in readings {
            let mut goals = goals.clone();
            goals.pairs.extend(sides.iter().copied().zip(reading));
            self.solve(algebra, goals)?;
        }
        Ok(())
    }
}

impl Algebra {
    /// The sort of `term` is at most that of `place`.
    #[inline]
    pub fn fits(&self, term: TermId, place: TermId) -> bool {
        self.signature.is_subsort(self.sort_of(term), self.sort_of(place))
    }
}
