//! Unification modulo associativity, by Plotkin's splitting of the first variable.
//!
//! There may be infinitely many most general unifiers, so the splits are bounded. Where no list
//! variable occurs twice, each split shortens the problem, and the bound on their depth is never met.

use smallvec::smallvec;

use super::identity::vanishings;
use super::{Case, Cases, Goal, Step, variable};
use crate::{Algebra, Cause, Stop, SymbolId, TermId};

const MOST_SPLITS: usize = 20_000;
const SPARE_DEPTH: usize = 2;

/// Counts the splits of one problem.
pub(super) struct Allowance<'a> {
    equations: &'a [(TermId, TermId)],
    depth: usize,
    splits: usize,
    is_cut_short: bool,
}

impl<'a> Allowance<'a> {
    pub(super) fn new(equations: &'a [(TermId, TermId)]) -> Self {
        Self { equations, depth: 0, splits: 0, is_cut_short: false }
    }

    /// Whether to go into one more split.
    pub(super) fn enter(&mut self, algebra: &Algebra, is_stuck: bool) -> bool {
        let sides: Vec<TermId> = self.equations.iter().flat_map(|&(a, b)| [a, b]).collect();
        let parts = algebra.subterms(&sides).into_iter().map(|t| algebra.arguments(t).len());
        if is_stuck
            || self.depth >= SPARE_DEPTH + parts.sum::<usize>()
            || self.splits >= MOST_SPLITS
        {
            self.is_cut_short = true;
            return false;
        }
        (self.depth, self.splits) = (self.depth + 1, self.splits + 1);
        true
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }

    pub(super) fn outcome(&self) -> Result<(), Stop> {
        let detail = "an equation between lists may have infinitely many unifiers";
        if self.is_cut_short { Err(Cause::WORDS.because(detail)) } else { Ok(()) }
    }
}

/// `None` unless one side is a concatenation.
pub(super) fn step(algebra: &mut Algebra, a: TermId, b: TermId) -> Option<Step> {
    let side = [a, b].into_iter().find(|&side| algebra.axioms_of(side).sequential)?;
    let symbol = algebra.head(side)?;
    let (mut left, mut right) = (&algebra.word(symbol, a)[..], &algebra.word(symbol, b)[..]);
    while let ([x, xs @ ..], [y, ys @ ..]) = (left, right)
        && x == y
    {
        (left, right) = (xs, ys);
    }
    while let ([xs @ .., x], [ys @ .., y]) = (left, right)
        && x == y
    {
        (left, right) = (xs, ys);
    }
    Some(Words { symbol, algebra }.step(left, right))
}

struct Words<'a> {
    symbol: SymbolId,
    algebra: &'a mut Algebra,
}

impl Words<'_> {
    fn step(&mut self, left: &[TermId], right: &[TermId]) -> Step {
        match (left, right) {
            ([], rest) | (rest, []) => self.vanish(rest),
            (&[x], &[y]) => Step::only([Goal::Equal(x, y)]),
            (&[x], word) | (word, &[x]) if self.algebra.is_variable(x) => self.bind(x, word),
            ([x, xs @ ..], [y, ys @ ..]) if self.is_letter(*x) && self.is_letter(*y) => {
                self.letters((*x, *y), xs, ys)
            }
            ([xs @ .., x], [ys @ .., y]) if self.is_letter(*x) && self.is_letter(*y) => {
                self.letters((*x, *y), xs, ys)
            }
            _ => self.split(left, right),
        }
    }

    fn identity(&self) -> Option<TermId> {
        self.algebra.signature.symbol(self.symbol).axioms.left_identity
    }

    fn can_vanish(&self, part: TermId) -> bool {
        !self.algebra.is_rigid(part) && self.identity().is_some_and(|e| self.algebra.fits(e, part))
    }

    /// Each of its instances is one element.
    fn is_letter(&self, part: TermId) -> bool {
        !self.algebra.can_stretch(self.symbol, part) && !self.can_vanish(part)
    }

    fn vanish(&self, parts: &[TermId]) -> Step {
        let goals = parts.iter().map(|&part| Some(Goal::Equal(part, self.identity()?)));
        goals.collect::<Option<Case>>().map_or_else(Step::clash, Step::only)
    }

    /// That two words are equal. `None` if just one is empty, and no list is.
    fn equal(&mut self, left: &[TermId], right: &[TermId]) -> Option<Case> {
        if self.identity().is_none() && (left.is_empty() || right.is_empty()) {
            return (left.len() == right.len()).then(Case::new);
        }
        let [a, b] = [left, right].map(|word| self.algebra.apply(self.symbol, word));
        Some(smallvec![Goal::Equal(a, b)])
    }

    fn letters(&mut self, (x, y): (TermId, TermId), xs: &[TermId], ys: &[TermId]) -> Step {
        let goals = self.equal(xs, ys).map(|rest| [Goal::Equal(x, y)].into_iter().chain(rest));
        goals.map_or_else(Step::clash, Step::only)
    }

    fn bind(&mut self, x: TermId, word: &[TermId]) -> Step {
        let term = self.algebra.apply(self.symbol, word);
        if let Some(position) = word.iter().position(|&part| part == x) {
            return self.vanish(&[&word[..position], &word[position + 1..]].concat());
        }
        if !self.algebra.occurs(x, term) {
            return variable::step(self.algebra, x, term);
        }
        // Only an identity could keep the variable from being a proper part of itself.
        let can_collapse = |part| part != term && self.algebra.axioms_of(part).has_identity();
        if self.algebra.contains(term, can_collapse) { Step::Stuck } else { Step::clash() }
    }

    fn can_grow(&self, part: TermId) -> bool {
        self.algebra.is_variable(part) && self.algebra.can_stretch(self.symbol, part)
    }

    /// The first parts are empty, or equal, or one starts with the other. An application is a
    /// letter unless one of its arguments vanishes.
    fn split(&mut self, left: &[TermId], right: &[TermId]) -> Step {
        let (x, y) = (left[0], right[0]);
        let Some(again) = self.equal(left, right) else { return Step::clash() };
        let mut firsts = Vec::new();
        for (own, other) in [(x, y), (y, x)] {
            let empty = self.identity().filter(|_| self.can_vanish(own));
            firsts.extend(empty.map(|identity| Goal::Equal(own, identity)));
            if self.can_grow(own) {
                let rest = self.algebra.fresh_variable(self.algebra.sort_of(own));
                firsts.push(Goal::Equal(own, self.algebra.apply(self.symbol, &[other, rest])));
            } else if !self.is_letter(own) {
                firsts.extend(vanishings(self.algebra, own));
            }
        }
        if self.identity().is_none() || !(self.can_grow(x) || self.can_grow(y)) {
            firsts.push(Goal::Equal(x, y));
        }
        let case = |first| [first].into_iter().chain(again.clone()).collect();
        Step::Split(firsts.into_iter().map(case).collect::<Cases>())
    }
}
