//! Constructors and functions defined by rules: their symbols and their axioms.

use varsmt_theories::{Axioms, Op, Rank, Rule, SortId, Symbol, SymbolId, SymbolKind, TermId};

use super::{Elaborator, Expect};
use crate::environment::{Annotations, Callable};
use crate::error::Result;
use crate::read::NodeId;
use crate::{Sexp, print};

/// One rank of a symbol.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operator {
    pub symbol: SymbolId,
    pub rank: usize,
}

impl<'a> Elaborator<'a> {
    /// A name has one symbol for all its ranks in the same connected components. An instance of a
    /// parametric function stands apart, unless it extends a constructor.
    pub(super) fn add_operator(
        &mut self,
        name: Sexp<'_>,
        rank: Rank,
        annotations: &Annotations,
        is_instance: bool,
    ) -> Result<Operator> {
        self.ensure_axioms_apply(name, &rank, annotations)?;
        if let Some(symbol) = self.overloaded_symbol(name.name()?, &rank, is_instance) {
            let rank = self.algebra.signature.add_rank(symbol, rank);
            return Ok(Operator { symbol, rank });
        }
        let mut symbol = Symbol::new(name.name()?, SymbolKind::Operator, rank);
        symbol.axioms.commutative = annotations.commutative;
        symbol.axioms.associative = annotations.associative && annotations.commutative;
        symbol.axioms.sequential = annotations.associative && !annotations.commutative;
        Ok(Operator { symbol: self.algebra.signature.add_symbol(symbol), rank: 0 })
    }

    fn overloaded_symbol(&self, name: &str, rank: &Rank, is_instance: bool) -> Option<SymbolId> {
        fn sorts(rank: &Rank) -> impl Iterator<Item = SortId> {
            rank.arguments.iter().copied().chain([rank.result])
        }
        if !sorts(rank).any(|sort| self.env.ordered_sorts.contains(&sort)) {
            return None;
        }
        let signature = &self.algebra.signature;
        let component = |sort| signature.component(sort);
        let is_near = |other: &Rank| sorts(other).map(component).eq(sorts(rank).map(component));
        signature.symbols().rev().find(|&id| {
            let symbol = signature.symbol(id);
            let is_generic =
                || self.env.instances.values().filter_map(Callable::symbol).any(|s| s == id);
            symbol.name == name
                && matches!(symbol.kind, SymbolKind::Operator | SymbolKind::Predicate)
                && symbol.ranks.iter().all(is_near)
                && (symbol.constructs() || !is_instance && !is_generic())
        })
    }

    fn ensure_axioms_apply(&self, name: Sexp<'_>, rank: &Rank, axioms: &Annotations) -> Result<()> {
        let signature = &self.algebra.signature;
        let is_near = |a, b| signature.component(a) == signature.component(b);
        let fault = match rank.arguments[..] {
            _ if !axioms.has_axioms() => return Ok(()),
            [_, _] if axioms.associative && !axioms.commutative && !rank.constructor => {
                "is associative but not commutative, which only a constructor can be"
            }
            [a, b] if (axioms.commutative || axioms.idempotent) && !is_near(a, b) => {
                "has an axiom that needs both its arguments in one connected component of sorts"
            }
            [a, b]
                if (axioms.associative || axioms.idempotent || axioms.right_identity.is_some())
                    && !is_near(a, rank.result)
                    || axioms.left_identity.is_some() && !is_near(b, rank.result) =>
            {
                "has an axiom that needs its result in the connected component of its arguments"
            }
            [_, _] => return Ok(()),
            _ => "has axioms, which need exactly two arguments",
        };
        Err(name.error(format!("{name} {fault}")))
    }

    /// Gives a new symbol its identities, or makes sure that an overload repeats the same axioms.
    pub(super) fn add_identities(
        &mut self,
        name: Sexp<'a>,
        operator: Operator,
        annotations: &Annotations,
    ) -> Result<()> {
        let axioms = self.read_axioms(name, operator, annotations)?;
        self.ensure_axioms_agree(name, operator, axioms)
    }

    /// The axioms as one rank states them. A new symbol gets them.
    pub(super) fn read_axioms(
        &mut self,
        name: Sexp<'a>,
        operator: Operator,
        annotations: &Annotations,
    ) -> Result<Axioms> {
        let mut unit = |side: usize, text: Option<NodeId>| {
            text.map(|text| self.identity(operator, side, name.tree().at(text))).transpose()
        };
        let mut left_identity = unit(0, annotations.left_identity)?;
        let mut right_identity = unit(1, annotations.right_identity)?;
        let Annotations { commutative, associative, .. } = *annotations;
        if commutative {
            left_identity = left_identity.or(right_identity);
            right_identity = right_identity.or(left_identity);
        }
        let (associative, sequential) = (associative && commutative, associative && !commutative);
        let axioms = Axioms { commutative, associative, sequential, left_identity, right_identity };
        if operator.rank == 0 && axioms.has_identity() {
            self.algebra.signature.symbol_mut(operator.symbol).axioms = axioms;
        }
        Ok(axioms)
    }

    /// Call when every symbol in the identities has its own.
    pub(super) fn ensure_axioms_agree(
        &mut self,
        name: Sexp<'_>,
        operator: Operator,
        stated: Axioms,
    ) -> Result<()> {
        let axioms = self.algebra.canonical_axioms(stated);
        let identities = axioms.left_identity.zip(axioms.right_identity);
        if let Some((left, right)) = identities.filter(|(left, right)| left != right) {
            let (left, right) = (print::term(self.algebra, left), print::term(self.algebra, right));
            return Err(name.error(format!(
                "{name} has two identities, and ({name} {left} {right}) would make them equal"
            )));
        }
        if axioms != self.algebra.signature.symbol(operator.symbol).axioms {
            return Err(name.error(format!("the overloads of {name} differ in their axioms")));
        }
        Ok(())
    }

    fn identity(&mut self, operator: Operator, side: usize, text: Sexp<'a>) -> Result<TermId> {
        let symbol = self.algebra.signature.symbol(operator.symbol);
        let sort = symbol.ranks[operator.rank].arguments[side];
        // The symbol's other ranks may be the ones that take it.
        let is_overloaded = symbol.ranks.len() > 1 || symbol.axioms.commutative;
        let expect = if is_overloaded { Expect::Near(sort) } else { Expect::Within(sort) };
        let unit = self.ground_constructor_term(text, expect, operator.symbol)?;
        let signature = &self.algebra.signature;
        let mut sorts = signature.symbol(operator.symbol).ranks.iter().flat_map(|r| &r.arguments);
        match sorts.any(|&sort| signature.is_subsort(self.algebra.sort_of(unit), sort)) {
            true => Ok(unit),
            false => {
                Err(text.error(format!("the identity is not of sort {}", self.show_sort(sort))))
            }
        }
    }

    /// A term of constructors and literals, without `excluded`.
    pub(super) fn ground_constructor_term(
        &mut self,
        text: Sexp<'a>,
        expect: Expect,
        excluded: SymbolId,
    ) -> Result<TermId> {
        let term = self.term(text, expect)?;
        let algebra = &*self.algebra;
        let is_foreign = |subterm| match algebra.op(subterm) {
            Op::Apply(head) => head == excluded || !algebra.signature.symbol(head).constructs(),
            op => !op.is_literal(),
        };
        if algebra.contains(term, is_foreign) {
            let name = print::symbol(&algebra.signature.symbol(excluded).name);
            return Err(text.expected(&format!("a ground term of constructors other than {name}")));
        }
        Ok(term)
    }

    /// The rules that `:idem` is short for.
    pub(super) fn add_idempotence(&mut self, Operator { symbol, rank }: Operator) {
        let arguments = &self.algebra.signature.symbol(symbol).ranks[rank].arguments;
        for sort in self.algebra.signature.meets(arguments[0], arguments[1]) {
            let right = self.algebra.named_variable("x", sort);
            let left = self.algebra.apply(symbol, &[right, right]);
            self.algebra.signature.symbol_mut(symbol).rules.push(Rule { left, right });
        }
    }

    pub(super) fn ensure_selectors_are_functions(&self, id: SymbolId, at: Sexp<'_>) -> Result<()> {
        let symbol = self.algebra.signature.symbol(id);
        match symbol.ranks.iter().flat_map(|rank| &rank.selectors).flatten().next() {
            Some(selector) if !symbol.axioms.is_free() || !symbol.rules.is_empty() => {
                let (selector, name) = (print::symbol(selector), print::symbol(&symbol.name));
                Err(at.error(format!(
                    "the selector {selector} would not be a function, since {name} has axioms or rules: \
                     name the field _"
                )))
            }
            _ => Ok(()),
        }
    }
}
