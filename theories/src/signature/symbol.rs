//! Function symbols, with their ranks, axioms and rules.

use std::sync::Arc;

use super::SortId;
use crate::{Measure, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(pub(crate) u32);

impl SymbolId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// Declared constants and functions.
    Uninterpreted,
    /// A constructor, a function defined by rules, or one on some ranks and the other on the rest.
    Operator,
    /// Defined by patterns: its rules rewrite to `true`, and it is false wherever none applies.
    Predicate,
    /// From `define-fun-rec`: its one rule has distinct variables as arguments. Rewriting ignores it.
    Recursive,
    /// Defined by `Symbol::guarded`. Rewriting ignores it. A predicate is false where none applies.
    Guarded { is_predicate: bool },
    /// Defined by `Symbol::measure` alone. Rewriting ignores it.
    Measure,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rank {
    /// An associative symbol has two.
    pub arguments: Vec<SortId>,
    pub result: SortId,
    pub constructor: bool,
    /// A constructor's selector names, one for each argument; empty for any other rank.
    pub selectors: Vec<Option<String>>,
}

impl Rank {
    pub fn function(arguments: Vec<SortId>, result: SortId) -> Self {
        Self { arguments, result, constructor: false, selectors: Vec::new() }
    }

    /// A constructor without selectors.
    pub fn constructor(arguments: Vec<SortId>, result: SortId) -> Self {
        let selectors = vec![None; arguments.len()];
        Self { arguments, result, constructor: true, selectors }
    }
}

/// The equations that terms are kept canonical under. `:idem` is a rule, not an axiom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Axioms {
    pub commutative: bool,
    /// Only together with `commutative`.
    pub associative: bool,
    /// Associative, and not commutative: it joins lists.
    pub sequential: bool,
    /// A commutative or sequential symbol has the same identity on both sides, or none.
    pub left_identity: Option<TermId>,
    pub right_identity: Option<TermId>,
}

impl Axioms {
    pub fn is_free(&self) -> bool {
        *self == Self::default()
    }

    /// Its nested applications are one, with any number of arguments.
    pub fn flattens(&self) -> bool {
        self.associative || self.sequential
    }
}

/// A rewrite rule, or with `right` as `true` a positive pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub left: TermId,
    pub right: TermId,
}

/// Where the arguments match `patterns` in a way that makes `guard` true, the value is `result`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guarded {
    pub patterns: Vec<TermId>,
    pub guard: TermId,
    pub result: TermId,
    /// If any match satisfies the guard, then one satisfies this too.
    pub choice: TermId,
}

impl Guarded {
    pub fn new(patterns: Vec<TermId>, guard: TermId, result: TermId) -> Self {
        Self { patterns, guard, result, choice: TermId::TRUE }
    }

    /// The patterns, then the guard, the result and the choice.
    pub fn terms(&self) -> Vec<TermId> {
        [&self.patterns[..], &[self.guard, self.result, self.choice]].concat()
    }

    pub(crate) fn of_terms(terms: &[TermId]) -> Self {
        let (patterns, rest) = terms.split_at(terms.len() - 3);
        Self { patterns: patterns.to_vec(), guard: rest[0], result: rest[1], choice: rest[2] }
    }
}

/// The predicate is false on each instance of `pattern` that satisfies `constraint`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NegativePattern {
    pub pattern: TermId,
    /// Negations of equations and of earlier predicates, all of which must hold.
    pub constraint: Vec<TermId>,
}

/// One symbol stands for all the ranks of a name that share their connected components.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    pub ranks: Vec<Rank>,
    pub axioms: Axioms,
    /// As the user wrote them. Each is true for all values of its variables.
    pub rules: Vec<Rule>,
    /// Empty, or together they cover all the false cases.
    pub negative: Vec<NegativePattern>,
    /// The negative patterns were derived, not written.
    pub negative_inferred: bool,
    /// Its rules as they are written, if it is guarded.
    pub guarded: Vec<Guarded>,
    /// Their variants, which match normal forms modulo the axioms alone.
    pub guarded_variants: Vec<Guarded>,
    /// A recursive function may have one too.
    pub measure: Option<Arc<Measure>>,
}

impl Symbol {
    pub fn new(name: impl Into<String>, kind: SymbolKind, rank: Rank) -> Self {
        Self {
            name: name.into(),
            kind,
            ranks: vec![rank],
            axioms: Axioms::default(),
            rules: Vec::new(),
            negative: Vec::new(),
            negative_inferred: false,
            guarded: Vec::new(),
            guarded_variants: Vec::new(),
            measure: None,
        }
    }

    /// It holds where one of its patterns applies, and nowhere else.
    pub fn is_predicate(&self) -> bool {
        matches!(self.kind, SymbolKind::Predicate | SymbolKind::Guarded { is_predicate: true })
    }

    /// The solver gives it its meaning, and rewriting does not.
    pub fn is_solved(&self) -> bool {
        matches!(self.kind, SymbolKind::Guarded { .. } | SymbolKind::Measure)
    }

    /// All that its definition is made of.
    pub fn terms(&self) -> Vec<TermId> {
        let mut terms: Vec<_> = self.rules.iter().flat_map(|r| [r.left, r.right]).collect();
        for negative in &self.negative {
            terms.extend(negative.constraint.iter().chain([&negative.pattern]));
        }
        terms.extend(self.guarded.iter().flat_map(Guarded::terms));
        terms.extend(self.measure.iter().flat_map(|m| m.equations.values().map(|e| e.value)));
        terms
    }

    /// All ranks agree on it.
    pub fn arity(&self) -> usize {
        self.ranks.first().map_or(0, |rank| rank.arguments.len())
    }

    /// The rank of a symbol that has no overloads: a declared or recursive function, or a free constructor.
    pub fn sole_rank(&self) -> &Rank {
        debug_assert_eq!(self.ranks.len(), 1, "{} is overloaded", self.name);
        &self.ranks[0]
    }

    /// The ranks, and those of a commutative symbol the other way round too.
    pub(crate) fn oriented_ranks(&self) -> Vec<Rank> {
        let mut ranks = self.ranks.clone();
        for rank in self.ranks.iter().filter(|_| self.axioms.commutative) {
            let mut swapped = rank.clone();
            swapped.arguments.reverse();
            if !ranks.contains(&swapped) {
                ranks.push(swapped);
            }
        }
        ranks
    }

    /// It is a constructor on at least one rank.
    pub fn constructs(&self) -> bool {
        self.ranks.iter().any(|rank| rank.constructor)
    }

    /// A constructor as the standard knows them: one rank, no axioms and no rules.
    pub fn is_free_constructor(&self) -> bool {
        matches!(&self.ranks[..], [rank] if rank.constructor)
            && self.axioms.is_free()
            && self.rules.is_empty()
    }
}
