//! The tuples of values that no pattern covers, found by splitting cases.
//!
//! A case ends when it is empty, when a pattern matches it, or when none unifies with it: a gap.
//! Otherwise a pattern that overlaps it suggests a split. Every split is exhaustive, so the choice
//! of splits decides only whether the search ends, and never what it finds.

mod case;
mod counter;
mod linear;
mod shapes;

use std::collections::VecDeque;

use itertools::Itertools;

pub(crate) use case::Case;
pub(crate) use counter::Counter;

use crate::rewrite::instances::rules_within_sums;
use crate::{Algebra, Cause, Integer, SortClass, SortId, Stop, Substitution, SymbolId, TermId};

const SEARCH_STEPS: u64 = 1_000_000;
/// Beyond this many splits, and a few for each pattern, the search gives up.
const MAX_SPLITS: usize = 1500;
/// A sort with more constructors is not split into all of them for the sake of a few constants.
const MANY_CONSTRUCTORS: usize = 64;

/// It covers each instance of its arguments on which all the atoms of `denied` are false.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub(crate) arguments: Vec<TermId>,
    pub(crate) denied: Vec<TermId>,
}

impl Pattern {
    pub(crate) fn of_rules(algebra: &mut Algebra, symbol: SymbolId) -> Result<Vec<Self>, Stop> {
        let rules = rules_within_sums(algebra, symbol)?;
        Ok(rules.iter().flat_map(|r| Self::of_application(algebra, symbol, r.left, &[])).collect())
    }

    /// The ways to read `term` as `symbol` on its arguments. A long sum is one summand and the rest.
    pub(crate) fn of_application(
        algebra: &mut Algebra,
        symbol: SymbolId,
        term: TermId,
        denied: &[TermId],
    ) -> Vec<Self> {
        if algebra.head(term) != Some(symbol) {
            return Vec::new();
        }
        let axioms = algebra.axioms_of(term);
        let mut tuples = vec![algebra.arguments(term).to_vec()];
        if axioms.associative {
            let summands = algebra.summands(term);
            let take_one = |(summand, _): &(TermId, Integer)| {
                let rest = summands.iter().cloned().chain([(*summand, Integer::from(-1))]);
                vec![*summand, algebra.apply_counted(symbol, rest)]
            };
            tuples = summands.iter().map(take_one).collect();
        }
        if axioms.commutative {
            tuples.extend(tuples.clone().into_iter().map(|pair| vec![pair[1], pair[0]]));
        }
        let pattern = |arguments| Self { arguments, denied: denied.to_vec() };
        tuples.into_iter().unique().map(pattern).collect()
    }

    fn pairs(&self, subjects: &[TermId]) -> Vec<(TermId, TermId)> {
        self.arguments.iter().copied().zip(subjects.iter().copied()).collect()
    }

    /// All matchers where the constraint can tell them apart, and otherwise one.
    pub(crate) fn matchers(
        &self,
        algebra: &mut Algebra,
        subjects: &[TermId],
    ) -> Result<Vec<Substitution>, Stop> {
        if self.denied.is_empty() {
            return Ok(algebra.matcher(&self.pairs(subjects))?.into_iter().collect());
        }
        algebra.matchers(&self.pairs(subjects))
    }
}

/// Tuples whose instances include all the arguments, of these sorts, on which `symbol` does not
/// rewrite. `None` if no finite set was found.
pub(crate) fn irreducible_cases(
    algebra: &mut Algebra,
    symbol: SymbolId,
    sorts: &[SortId],
) -> Result<Option<Vec<Vec<TermId>>>, Stop> {
    algebra.bounded(SEARCH_STEPS, |algebra| {
        let patterns = Pattern::of_rules(algebra, symbol)?;
        let mut cases = idle_cases(algebra, symbol)?;
        let mut cover = Cover::new(algebra, &patterns, sorts, Effort::Search);
        while let Some(gap) = cover.next_gap(algebra)? {
            cases.push(gap.arguments);
        }
        Ok(cases)
    })
}

/// The arguments on which an identity lets a rule match and change nothing, which is no step.
pub(crate) fn idle_cases(
    algebra: &mut Algebra,
    symbol: SymbolId,
) -> Result<Vec<Vec<TermId>>, Stop> {
    let redexes = algebra.idle_redexes(symbol)?.into_iter();
    let patterns = redexes.flat_map(|redex| Pattern::of_application(algebra, symbol, redex, &[]));
    Ok(patterns.map(|pattern| pattern.arguments).collect())
}

pub(crate) struct Cover<'a> {
    /// Each open case with the patterns that may still overlap it. Small cases come first.
    open: VecDeque<(Case, &'a [Pattern])>,
    patterns: usize,
    splits_left: usize,
    collection_splits_left: usize,
}

/// How long to keep splitting collections, whose gaps are seldom finitely many.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// The user says that the patterns cover everything.
    Proof,
    Search,
}

enum Match {
    Covered,
    /// A pattern matches, and this atom of its constraint is open.
    Unless(TermId),
    None,
}

impl<'a> Cover<'a> {
    pub(crate) fn new(
        algebra: &mut Algebra,
        patterns: &'a [Pattern],
        sorts: &[SortId],
        effort: Effort,
    ) -> Self {
        let all = Case { arguments: algebra.fresh_variables(sorts), denied: Vec::new() };
        Self {
            open: VecDeque::from([(all, patterns)]),
            patterns: patterns.len(),
            splits_left: MAX_SPLITS + 4 * patterns.len(),
            collection_splits_left: match effort {
                Effort::Proof => 100,
                Effort::Search => 12,
            },
        }
    }

    /// `None` when the gaps so far are all there are, and `Stop::Incomplete` when it gives up.
    pub(crate) fn next_gap(&mut self, algebra: &mut Algebra) -> Result<Option<Case>, Stop> {
        while let Some((case, mut patterns)) = self.open.pop_front() {
            let parts = match find_match(algebra, &case, patterns)? {
                Match::Covered => continue,
                Match::Unless(atom) => case.split_on_atom(algebra, atom)?,
                Match::None => loop {
                    let Some(pattern) = patterns.first() else { return Ok(Some(case)) };
                    match find_overlap(algebra, &case, pattern)? {
                        Some(unifier) => break self.split(algebra, &case, pattern, &unifier)?,
                        None => patterns = &patterns[1..],
                    }
                },
            };
            spend(&mut self.splits_left)?;
            self.open.extend(parts.into_iter().map(|part| (part, patterns)));
        }
        Ok(None)
    }

    /// A split toward the part of `case` that `unifier` picks out: shapes first, then numbers.
    fn split(
        &mut self,
        algebra: &mut Algebra,
        case: &Case,
        pattern: &Pattern,
        unifier: &Substitution,
    ) -> Result<Vec<Case>, Stop> {
        let variables = algebra.variables(&case.arguments);
        let image = |variable: TermId| unifier.get(&variable).copied().unwrap_or(variable);
        let mut number = None;
        for &variable in &variables {
            let (sort, target) = (algebra.sort_of(variable), image(variable));
            if algebra.is_variable(target) && algebra.sort_of(target) == sort {
                continue;
            }
            match Counter::of(algebra, sort)? {
                Some(counter) => number = number.or(Some((counter, variable))),
                None => return self.split_shape(algebra, case, variable, target),
            }
        }
        if let Some(parts) = counter::split_by_arithmetic(algebra, case, pattern)? {
            return Ok(parts);
        }
        for [&a, &b] in variables.iter().array_combinations() {
            let equation = algebra.equal(a, b);
            if image(a) == image(b) && !case.denied.contains(&equation) {
                return case.split_on_atom(algebra, equation);
            }
        }
        let (counter, variable) = number.ok_or_else(give_up)?;
        counter.peel(algebra, case, variable)
    }

    fn split_shape(
        &mut self,
        algebra: &mut Algebra,
        case: &Case,
        variable: TermId,
        target: TermId,
    ) -> Result<Vec<Case>, Stop> {
        let sort = algebra.signature.sort(algebra.sort_of(variable)).clone();
        let is_sum = |&head: &SymbolId| algebra.signature.symbol(head).axioms.associative;
        let is_collection = sort.constructors.iter().any(is_sum);
        let heads = match sort.class {
            SortClass::BitVector(width @ ..=shapes::WIDEST_LISTED) => 1 << width,
            SortClass::BitVector(_) | SortClass::Int | SortClass::Real => usize::MAX,
            _ => sort.constructors.len(),
        };
        let is_wide = heads > MANY_CONSTRUCTORS.max(4 * self.patterns);
        if (is_collection || is_wide) && algebra.is_ground(target) {
            let equation = algebra.equal(variable, target);
            return case.split_on_atom(algebra, equation);
        }
        if is_collection {
            spend(&mut self.collection_splits_left)?;
        }
        let shapes = shapes::of_sort(algebra, algebra.sort_of(variable))?;
        let mut parts = Vec::new();
        for shape in shapes {
            parts.extend(case.bind(algebra, variable, shape.term, &shape.denied)?);
        }
        Ok(parts)
    }
}

fn give_up() -> Stop {
    Cause::CONDITION.because("the cases do not end")
}

fn spend(allowance: &mut usize) -> Result<(), Stop> {
    *allowance = allowance.checked_sub(1).ok_or_else(give_up)?;
    Ok(())
}

fn find_match(algebra: &mut Algebra, case: &Case, patterns: &[Pattern]) -> Result<Match, Stop> {
    let mut best = Match::None;
    for pattern in patterns {
        for matcher in pattern.matchers(algebra, &case.arguments)? {
            let Some(atoms) = case::open_atoms(algebra, &pattern.denied, &matcher)? else {
                continue;
            };
            match (atoms.into_iter().find(|atom| !case.denied.contains(atom)), &best) {
                (None, _) => return Ok(Match::Covered),
                (Some(atom), Match::None) => best = Match::Unless(atom),
                _ => {}
            }
        }
    }
    Ok(best)
}

/// A unifier that contradicts neither the case nor the pattern's constraint.
fn find_overlap(
    algebra: &mut Algebra,
    case: &Case,
    pattern: &Pattern,
) -> Result<Option<Substitution>, Stop> {
    for unifier in algebra.unifiers(&pattern.pairs(&case.arguments))? {
        if !case.instantiate(algebra, &unifier)?.is_empty()
            && case::open_atoms(algebra, &pattern.denied, &unifier)?.is_some()
        {
            return Ok(Some(unifier));
        }
    }
    Ok(None)
}
