//! A terse notation for theories and terms, and enumeration of terms.
//!
//! Declarations end with `;`:
//! `sort B > A`, `con f A B -> B comm assoc id=e`, `def g A -> B`, `pred p A`, `var x y A`,
//! and `rule LEFT RIGHT`. Terms are s-expressions, and `7*t` is seven copies in a sum.

use std::collections::HashMap;

use fastrand::Rng;
use varsmt_theories::{
    Algebra, Integer, OrderedSet, Rank, Rule, SortClass, SortId, Substitution, Symbol, SymbolId,
    SymbolKind, TermId,
};

#[derive(Default)]
pub struct Theory {
    pub algebra: Algebra,
    pub variables: Vec<TermId>,
    sorts: HashMap<String, SortId>,
    symbols: HashMap<String, SymbolId>,
}

impl Theory {
    pub fn new(declarations: &str) -> Self {
        let mut theory = Self::default();
        theory.sorts.insert("Bool".into(), SortId::BOOL);
        theory.declare(declarations);
        theory
    }

    pub fn declare(&mut self, declarations: &str) {
        for declaration in declarations.split(';') {
            match declaration.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                ["sort", name, ref below @ ..] => self.declare_sort(name, below),
                ["var", ref names @ .., sort] => {
                    let named = |name: &&str| self.algebra.named_variable(name, self.sorts[sort]);
                    self.variables.extend(names.iter().map(named));
                }
                ["rule", ref sides @ ..] => {
                    let sides = self.terms(&sides.join(" "));
                    let head = self.algebra.head(sides[0]).unwrap();
                    let rule =
                        Rule { left: sides[0], right: *sides.get(1).unwrap_or(&TermId::TRUE) };
                    self.algebra.signature.symbol_mut(head).rules.push(rule);
                }
                [kind, name, ref rest @ ..] => self.declare_symbol(kind, name, rest),
                _ => panic!("cannot read {declaration}"),
            }
        }
    }

    fn declare_sort(&mut self, name: &str, below: &[&str]) {
        let sort = self.algebra.signature.add_sort(name, Vec::new(), SortClass::Datatype);
        self.sorts.insert(name.into(), sort);
        for &lower in below.iter().skip(1) {
            assert!(self.algebra.signature.add_subsort(self.sorts[lower], sort));
        }
    }

    fn declare_symbol(&mut self, kind: &str, name: &str, words: &[&str]) {
        let mut sorts: Vec<SortId> =
            words.iter().filter_map(|&w| self.sorts.get(w).copied()).collect();
        let result = if kind == "pred" { SortId::BOOL } else { sorts.pop().unwrap() };
        let rank = if kind == "con" { Rank::constructor } else { Rank::function }(sorts, result);
        if let Some(&symbol) = self.symbols.get(name) {
            self.algebra.signature.add_rank(symbol, rank);
            return;
        }
        let kind = if kind == "pred" { SymbolKind::Predicate } else { SymbolKind::Operator };
        let mut symbol = Symbol::new(name, kind, rank);
        symbol.axioms.associative = words.contains(&"assoc");
        symbol.axioms.commutative = words.contains(&"assoc") || words.contains(&"comm");
        symbol.axioms.sequential = words.contains(&"list");
        for (side, identity) in words.iter().filter_map(|word| word.split_once('=')) {
            let identity = Some(self.term(identity));
            symbol.axioms.left_identity = identity.filter(|_| side != "right");
            symbol.axioms.right_identity = identity.filter(|_| side != "left");
        }
        self.symbols.insert(name.into(), self.algebra.signature.add_symbol(symbol));
    }

    pub fn term(&mut self, text: &str) -> TermId {
        self.terms(text)[0]
    }

    /// A comma counts as a space.
    pub fn terms(&mut self, text: &str) -> Vec<TermId> {
        let spaced = text.replace('(', " ( ").replace(')', " ) ").replace(',', " ");
        self.read(&mut spaced.split_whitespace()).into_iter().map(|(term, _)| term).collect()
    }

    fn read(&mut self, words: &mut std::str::SplitWhitespace) -> Vec<(TermId, Integer)> {
        let mut terms = Vec::new();
        while let Some(word) = words.next().filter(|&word| word != ")") {
            let (count, word) = word.split_once('*').unwrap_or(("1", word));
            let named = |&&variable: &&TermId| self.algebra.variable_name(variable) == Some(word);
            let term = if let Some(&variable) = self.variables.iter().find(named) {
                variable
            } else if word == "(" {
                let symbol = self.symbols[words.next().unwrap()];
                let arguments = self.read(words);
                if self.algebra.signature.symbol(symbol).axioms.associative {
                    self.algebra.apply_counted(symbol, arguments)
                } else {
                    self.algebra.apply(symbol, &arguments.iter().map(|a| a.0).collect::<Vec<_>>())
                }
            } else {
                self.algebra.apply(self.symbols[word], &[])
            };
            terms.push((term, count.parse().unwrap()));
        }
        terms
    }

    pub fn show(&self, terms: &[TermId]) -> String {
        let show_one = |&term: &TermId| {
            let Some(head) = self.algebra.head(term) else {
                let sort = &self.algebra.signature.sort(self.algebra.sort_of(term)).name;
                return format!("v{}:{sort}", term.index());
            };
            let name = &self.algebra.signature.symbol(head).name;
            let arguments = self.show(self.algebra.arguments(term));
            format!("({name}{:?} {arguments})", self.algebra.multiplicities(term))
        };
        terms.iter().map(show_one).collect::<Vec<_>>().join(" ")
    }

    /// The values with at most `size` symbols, in normal form.
    pub fn values(&mut self, size: usize) -> Vec<TermId> {
        let mut by_size: Vec<Vec<TermId>> = vec![Vec::new()];
        let mut all = OrderedSet::default();
        for size in 1..=size {
            let mut new = Vec::new();
            for symbol in self.algebra.signature.symbols() {
                let tuples: Vec<Vec<TermId>> = match self.algebra.signature.symbol(symbol).arity() {
                    0 => vec![vec![]],
                    1 => by_size[size - 1].iter().map(|&a| vec![a]).collect(),
                    _ => (1..size - 1)
                        .flat_map(|n| product(&[&by_size[n], &by_size[size - 1 - n]]))
                        .collect(),
                };
                for tuple in tuples {
                    let term = self.algebra.apply(symbol, &tuple);
                    if self.algebra.is_value(term)
                        && self.algebra.is_normal(term).unwrap()
                        && all.insert(term)
                    {
                        new.push(term);
                    }
                }
            }
            by_size.push(new);
        }
        all.into_iter().collect()
    }

    /// The well-sorted ways to give `values` to `variables`: all of them, or about `limit` at random.
    pub fn assignments(
        &self,
        variables: &[TermId],
        values: &[TermId],
        limit: usize,
        rng: &mut Rng,
    ) -> Vec<Substitution> {
        let fitting = |&variable: &TermId| -> Vec<TermId> {
            values.iter().copied().filter(|&value| self.algebra.fits(value, variable)).collect()
        };
        let mut domains: Vec<Vec<TermId>> = variables.iter().map(fitting).collect();
        while domains.iter().map(Vec::len).product::<usize>() > limit {
            let largest = domains.iter_mut().max_by_key(|domain| domain.len()).unwrap();
            largest.remove(rng.usize(largest.len() / 2..largest.len()));
        }
        let tuples = product(&domains.iter().collect::<Vec<_>>());
        tuples.into_iter().map(|tuple| variables.iter().copied().zip(tuple).collect()).collect()
    }

    /// A well-sorted term of at most this depth.
    pub fn random_term(&mut self, depth: u32, rng: &mut Rng) -> TermId {
        loop {
            if depth == 0 && rng.u8(..3) > 0 {
                return *rng.choice(&self.variables).unwrap();
            }
            let symbol = rng.choice(self.algebra.signature.symbols()).unwrap();
            let arity = self.algebra.signature.symbol(symbol).arity();
            if (arity == 0) == (depth == 0) {
                let argument = |_| self.random_term(rng.u32(..depth), rng);
                let arguments: Vec<TermId> = (0..arity).map(argument).collect();
                let term = self.algebra.apply(symbol, &arguments);
                let is_odd = |t| matches!(self.algebra.sort_of(t), SortId::NONE | SortId::BOOL);
                if !is_odd(term) && !arguments.into_iter().any(is_odd) {
                    return term;
                }
            }
        }
    }
}

fn product(domains: &[&Vec<TermId>]) -> Vec<Vec<TermId>> {
    domains.iter().fold(vec![Vec::new()], |tuples, domain| {
        tuples.iter().flat_map(|t| domain.iter().map(|&last| [&t[..], &[last]].concat())).collect()
    })
}
