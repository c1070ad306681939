//! Naming each call by a variable, so that what remains is in normal form under any values.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Integer, Op, SortId, Stop, Substitution, SymbolId, TermId, deep};

use super::constraint::{Claim, Constraint, Kind, Node, Origin, as_equation};
use super::search::Solver;

pub(super) struct Purifier<'a> {
    /// The subterms of the node's `Normal` claims, which need no name.
    normal: FxHashMap<TermId, &'a Origin>,
    names: FxHashMap<TermId, TermId>,
    claims: Vec<Claim>,
    origin: Origin,
}

impl Solver {
    /// Whether there were any.
    pub(super) fn purify_positive_literals(
        &mut self,
        algebra: &mut Algebra,
        node: &mut Node,
    ) -> Result<bool, Stop> {
        let mut any = false;
        for index in (0..node.constraints.len()).rev() {
            let Constraint { claim, simplified, .. } = &node.constraints[index];
            if *simplified && claim.kind == Kind::Formula && is_positive(algebra, claim.terms[0]) {
                let literal = self.reduce_coefficients(algebra, node, index)?;
                purify(algebra, node, index, |purifier, algebra| {
                    purifier.positive(algebra, literal)
                });
                any = true;
            }
        }
        Ok(any)
    }

    /// Runs Euclid's algorithm to its end on one equation. Two at a time would undo each other's steps.
    fn reduce_coefficients(
        &mut self,
        algebra: &mut Algebra,
        node: &mut Node,
        index: usize,
    ) -> Result<TermId, Stop> {
        let origin = node.constraints[index].origin.clone();
        loop {
            let literal = node.constraints[index].claim.terms[0];
            let Some(sides) = as_equation(algebra, literal) else { return Ok(literal) };
            let free = node.free_variables(algebra, &[literal]);
            let Some(step) = self.groups.eliminate(algebra, sides, &free)? else {
                return self.groups.cancel(algebra, literal);
            };
            self.bind(
                algebra,
                node,
                &Substitution::from_iter([(step.variable, step.term)]),
                &origin,
            );
        }
    }
}

/// An equation or true predicate, which unification can solve.
fn is_positive(algebra: &Algebra, literal: TermId) -> bool {
    let is_clear = |(a, b)| !algebra.is_opaque(a) && !algebra.is_opaque(b);
    algebra.is_predicate(literal) || as_equation(algebra, literal).is_some_and(is_clear)
}

/// Replaces the formula at `index` by what `rewrite` makes of it, and by the calls that it named.
pub(super) fn purify(
    algebra: &mut Algebra,
    node: &mut Node,
    index: usize,
    rewrite: impl FnOnce(&mut Purifier, &mut Algebra) -> Claim,
) {
    let constraint = node.constraints.swap_remove(index);
    let mut normal = FxHashMap::default();
    for known in node.constraints.iter().filter(|known| known.claim.kind == Kind::Normal) {
        algebra.walk(&known.claim.terms, |term| normal.insert(term, &known.origin).is_none());
    }
    let mut purifier = Purifier {
        normal,
        names: FxHashMap::default(),
        claims: Vec::new(),
        origin: constraint.origin,
    };
    let claim = rewrite(&mut purifier, algebra);
    let Purifier { claims, origin, .. } = purifier;
    node.add(claims.into_iter().chain([claim]), &origin);
}

impl Purifier<'_> {
    /// For a literal that `is_positive`.
    fn positive(&mut self, algebra: &mut Algebra, literal: TermId) -> Claim {
        if let Some((a, b)) = as_equation(algebra, literal) {
            return Claim::new(Kind::Unify, &[self.pure(algebra, a), self.pure(algebra, b)]);
        }
        let Op::Apply(predicate) = algebra.op(literal) else { return Claim::formula(literal) };
        let terms = [vec![TermId::TRUE], self.pure_arguments(algebra, literal)].concat();
        Claim::new(Kind::Call(predicate), &terms)
    }

    /// For the negation of an equation or predicate.
    pub(super) fn negative(&mut self, algebra: &mut Algebra, literal: TermId) -> Claim {
        let atom = algebra.not(literal);
        let arguments = self.pure_arguments(algebra, atom);
        let atom = algebra.with_arguments(atom, &arguments);
        Claim::formula(algebra.not(atom))
    }

    fn pure_arguments(&mut self, algebra: &mut Algebra, term: TermId) -> Vec<TermId> {
        deep(|| algebra.copy_arguments(term).into_iter().map(|a| self.pure(algebra, a)).collect())
    }

    /// `term` is in normal form.
    fn pure(&mut self, algebra: &mut Algebra, term: TermId) -> TermId {
        if algebra.is_variable(term) || algebra.is_value(term) {
            return term;
        }
        if let Some(&name) = self.names.get(&term) {
            return name;
        }
        let result = if algebra.is_opaque(term) {
            let name = algebra.fresh_variable(algebra.sort_of(term));
            self.claims.push(Claim::equation(algebra, name, term));
            name
        } else if let Some(origin) = self.normal.get(&term) {
            self.origin.union_with(origin);
            term
        } else {
            let arguments = self.pure_arguments(algebra, term);
            match algebra.rewritable_head(term) {
                None => algebra.with_arguments(term, &arguments),
                Some(symbol) if algebra.axioms_of(term).associative => {
                    let counts = algebra.multiplicities(term).to_vec();
                    self.sum(algebra, symbol, arguments.into_iter().zip(counts).collect())
                }
                Some(symbol) => self.call(algebra, symbol, &arguments),
            }
        };
        self.names.insert(term, result);
        result
    }

    fn call(&mut self, algebra: &mut Algebra, symbol: SymbolId, arguments: &[TermId]) -> TermId {
        let sorts: Vec<SortId> =
            arguments.iter().map(|&argument| algebra.sort_of(argument)).collect();
        let result = algebra.fresh_variable(algebra.signature.result_sort(symbol, &sorts));
        self.claims.push(Claim::new(Kind::Call(symbol), &[&[result], arguments].concat()));
        result
    }

    /// One binary call for each summand, with the ground ones as one.
    fn sum(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        summands: Vec<(TermId, Integer)>,
    ) -> TermId {
        let (ground, open): (Vec<_>, Vec<_>) =
            summands.into_iter().partition(|s| algebra.is_ground(s.0));
        let mut parts: Vec<TermId> = open
            .into_iter()
            .map(|(term, count)| self.multiple(algebra, symbol, term, &count))
            .collect();
        if !ground.is_empty() {
            parts.push(algebra.apply_counted(symbol, ground));
        }
        parts[1..].iter().fold(parts[0], |total, &part| self.call(algebra, symbol, &[total, part]))
    }

    /// By repeated doubling.
    fn multiple(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        term: TermId,
        count: &Integer,
    ) -> TermId {
        if count.is_one() {
            return term;
        }
        let two = Integer::from(2);
        let half = deep(|| self.multiple(algebra, symbol, term, &count.div_euclid(&two)));
        let even = self.call(algebra, symbol, &[half, half]);
        if count.rem_euclid(&two).is_zero() {
            even
        } else {
            self.call(algebra, symbol, &[even, term])
        }
    }
}
