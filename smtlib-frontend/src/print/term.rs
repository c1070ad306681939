//! Writes terms.

use std::fmt::{Formatter, Result};

use rustc_hash::FxHashMap;
use varsmt_theories::{
    Algebra, Field, Integer, Op, Rational, SortId, Symbol, SymbolId, TermId, deep,
};

use super::sharing::{MOST_COPIES, shared_subterms};
use super::{element_name, integer, rational, sort, sorted_variables, symbol};
use crate::Environment;
use crate::numerals::Numerals;

/// The predeclared sums, which cvc5 reads with two arguments only.
const PAIRWISE: [&str; 2] = ["set.union", "bag.union_disjoint"];
/// The predeclared constructor of a bag with one element.
const SINGLE: &str = ".bag";

pub(super) struct Printer<'a, 'f> {
    scope: Option<&'a Environment>,
    algebra: &'a Algebra,
    out: &'a mut Formatter<'f>,
    numerals: Vec<Numerals>,
    /// The subterms that a `let` in scope has named.
    names: FxHashMap<TermId, String>,
}

impl<'a, 'f> Printer<'a, 'f> {
    pub fn new(
        scope: Option<&'a Environment>,
        algebra: &'a Algebra,
        out: &'a mut Formatter<'f>,
    ) -> Self {
        let numerals = match scope {
            Some(scope) => unambiguous_numerals(algebra, scope.numeral_sorts.iter().copied()),
            None => unambiguous_numerals(algebra, algebra.signature.sorts()),
        };
        Self { scope, algebra, out, numerals, names: FxHashMap::default() }
    }

    fn invent(&self, name: String) -> String {
        match self.scope {
            Some(scope) => scope.unused_name(name),
            None => name,
        }
    }

    /// Writes `root` under a `let` for each subterm that is worth one.
    pub fn shared(&mut self, root: TermId) -> Result {
        let shared = shared_subterms(self.algebra, root, |term| {
            self.algebra.arguments(term).is_empty()
                || self.names.contains_key(&term)
                || self.numeral(term).is_some()
        });
        for &term in &shared {
            let name = self.invent(format!(".t{}", self.names.len() + 1));
            write!(self.out, "(let (({name} ")?;
            self.term(term)?;
            self.out.write_str(")) ")?;
            self.names.insert(term, name);
        }
        self.term(root)?;
        for term in &shared {
            self.names.remove(term);
            self.out.write_str(")")?;
        }
        Ok(())
    }

    fn numeral(&self, term: TermId) -> Option<Integer> {
        self.numerals.iter().find_map(|numerals| numerals.read(self.algebra, term))
    }

    fn term(&mut self, term: TermId) -> Result {
        if let Some(name) = self.names.get(&term) {
            return self.out.write_str(name);
        }
        if let Some(value) = self.numeral(term) {
            return write!(self.out, "{value}");
        }
        if let Some(value) = self.algebra.as_number(term) {
            return self.number(self.algebra.sort_of(term), &value);
        }
        if self.algebra.arguments(term).is_empty() {
            return self.head(term);
        }
        deep(|| match self.algebra.op(term) {
            Op::Sum | Op::RealSum => self.sum(term),
            Op::Forall => self.binder("forall", term),
            Op::Lambda => self.binder("lambda", term),
            Op::Apply(head) if PAIRWISE.contains(&self.name(head)) && self.has_parameter(term) => {
                self.pairwise(head, &self.algebra.summands(term))
            }
            Op::Apply(head) if self.name(head) == SINGLE => self.copies(term, &Integer::ONE),
            Op::Apply(head) if !self.algebra.multiplicities(term).is_empty() => {
                self.associative(head, term)
            }
            _ => self.application(term),
        })
    }

    fn name(&self, symbol: SymbolId) -> &'a str {
        &self.algebra.signature.symbol(symbol).name
    }

    fn has_parameter(&self, sum: TermId) -> bool {
        let parameters = &self.algebra.signature.sort(self.algebra.sort_of(sum)).parameters;
        !parameters.is_empty() && self.algebra.axioms_of(sum).associative
    }

    /// A balanced tree of binary applications.
    fn pairwise(&mut self, head: SymbolId, summands: &[(TermId, Integer)]) -> Result {
        match summands {
            [(only, count)] if count.is_one() => self.term(*only),
            [(only, count)] if self.algebra.head(*only).is_some_and(|h| self.name(h) == SINGLE) => {
                self.copies(*only, count)
            }
            [(only, count)] => self.by_doubling(self.name(head), *only, count),
            _ => {
                let (left, right) = summands.split_at(summands.len() / 2);
                write!(self.out, "({} ", self.name(head))?;
                self.pairwise(head, left)?;
                self.out.write_str(" ")?;
                self.pairwise(head, right)?;
                self.out.write_str(")")
            }
        }
    }

    fn copies(&mut self, single: TermId, count: &Integer) -> Result {
        self.out.write_str("(bag ")?;
        self.term(self.algebra.arguments(single)[0])?;
        write!(self.out, " {count})")
    }

    fn application(&mut self, term: TermId) -> Result {
        self.out.write_str("(")?;
        self.head(term)?;
        for (position, &argument) in self.algebra.arguments(term).iter().enumerate() {
            self.out.write_str(" ")?;
            let is_element =
                position == 0 && matches!(self.algebra.op(term), Op::Count(_) | Op::Repeat(_));
            let head = self.algebra.head(argument).map(|head| self.name(head));
            let is_wrapped = is_element && matches!(head, Some(SINGLE | "set.singleton"));
            self.term(if is_wrapped { self.algebra.arguments(argument)[0] } else { argument })?;
        }
        self.out.write_str(")")
    }

    #[inline(never)]
    fn head(&mut self, term: TermId) -> Result {
        let signature = &self.algebra.signature;
        let own_sort = self.algebra.sort_of(term);
        let name = |id| symbol(&signature.symbol(id).name);
        let word = match self.algebra.op(term) {
            Op::Apply(head)
                if self.needs_sort(head, term)
                    || self.scope.is_some_and(|scope| scope.is_ambiguous(signature, head)) =>
            {
                return write!(self.out, "(as {} {})", name(head), sort(signature, own_sort));
            }
            Op::Apply(head) | Op::Raw(head) => return write!(self.out, "{}", name(head)),
            Op::Variable(number) => {
                return match self.algebra.variable_name(term) {
                    Some(name) => write!(self.out, "{}", symbol(name)),
                    None => write!(self.out, "v!{number}"),
                };
            }
            Op::Field(field) => return self.selector(field),
            Op::Is(constructor) => return write!(self.out, "(_ is {})", name(constructor)),
            Op::IsSort(lower) => return write!(self.out, "(_ is-sort {})", sort(signature, lower)),
            Op::ToSort => return write!(self.out, "(_ to-sort {})", sort(signature, own_sort)),
            op @ (Op::Count(sum)
            | Op::Included(sum)
            | Op::Difference(sum)
            | Op::Intersection(sum)
            | Op::Size(sum, TermId::TRUE)) => operator_name(op, signature.symbol(sum), own_sort),
            Op::Without(_) => "bag.difference_remove",
            Op::Support(_) => "bag.setof",
            Op::Repeat(_) => "bag",
            Op::Nth(_) => "seq.nth",
            Op::Extract(_) => "seq.extract",
            Op::Element(index) => {
                let name = self.invent(element_name(signature, own_sort, index));
                return write!(self.out, "(as {} {})", symbol(&name), sort(signature, own_sort));
            }
            Op::ConstArray => return write!(self.out, "(as const {})", sort(signature, own_sort)),
            Op::Bv(op) => return super::bit_vectors::head(self.algebra, op, term, self.out),
            Op::Skolem(number) => return write!(self.out, "k!{number}"),
            Op::True => "true",
            Op::False => "false",
            Op::Not => "not",
            Op::And => "and",
            Op::Or => "or",
            Op::Equal => "=",
            Op::Distinct => "distinct",
            Op::Ite => "ite",
            Op::Product => "*",
            Op::Div => "div",
            Op::Mod => "mod",
            Op::Ratio => "/",
            Op::Floor => "to_int",
            Op::AtMost => "<=",
            Op::Select => "select",
            Op::Store => "store",
            // The search's own operators appear only in logs.
            internal => return write!(self.out, "|{internal:?}|"),
        };
        self.out.write_str(word)
    }

    /// A constructor of a parametric datatype whose arguments may not tell which instance it is.
    fn needs_sort(&self, head: SymbolId, term: TermId) -> bool {
        let signature = &self.algebra.signature;
        signature.symbol(head).ranks.iter().any(|rank| {
            let parameters = &signature.sort(rank.result).parameters;
            let tells = |&argument| signature.sort(argument).parameters == *parameters;
            rank.constructor
                && !parameters.is_empty()
                && rank.arguments != *parameters
                && !rank.arguments.iter().any(tells)
                && self.algebra.sort_of(term) == rank.result
        })
    }

    fn selector(&mut self, field: Field) -> Result {
        let constructor = self.algebra.signature.symbol(field.constructor);
        let selectors = &constructor.ranks[usize::from(field.rank)].selectors;
        match selectors.get(field.position as usize) {
            Some(Some(name)) => write!(self.out, "{}", symbol(name)),
            _ => write!(self.out, "(_ field {} {})", symbol(&constructor.name), field.position),
        }
    }

    /// A numeral among the arguments comes last, as people write it.
    fn associative(&mut self, head: SymbolId, term: TermId) -> Result {
        let algebra = self.algebra;
        let name = symbol(&algebra.signature.symbol(head).name).to_string();
        let one = self.numerals.iter().find(|numerals| numerals.sum == head).map(|n| n.one);
        let few = |count: &Integer| count.to_usize().filter(|&count| count <= MOST_COPIES);
        if let ([only], [count]) = (algebra.arguments(term), algebra.multiplicities(term))
            && few(count).is_none()
        {
            return self.by_doubling(&name, *only, count);
        }
        write!(self.out, "({name}")?;
        let mut constant = None;
        for (&argument, count) in algebra.arguments(term).iter().zip(algebra.multiplicities(term)) {
            if Some(argument) == one {
                constant = Some(count);
            } else if let Some(copies) = few(count) {
                for _ in 0..copies {
                    self.out.write_str(" ")?;
                    self.term(argument)?;
                }
            } else {
                self.out.write_str(" ")?;
                self.by_doubling(&name, argument, count)?;
            }
        }
        match constant {
            Some(count) => write!(self.out, " {count})"),
            None => self.out.write_str(")"),
        }
    }

    /// `count` copies of `term` under an associative symbol, in a size linear in the digits.
    fn by_doubling(&mut self, name: &str, term: TermId, count: &Integer) -> Result {
        let p = self.invent(".p".to_owned());
        write!(self.out, "(let (({p} ")?;
        self.term(term)?;
        self.out.write_str(")) ")?;
        let count = count.to_big();
        let mut open = 1;
        for bit in 0..count.bits() - 1 {
            if count.bit(bit) {
                write!(self.out, "({name} {p} ")?;
                open += 1;
            }
            write!(self.out, "(let (({p} ({name} {p} {p}))) ")?;
            open += 1;
        }
        write!(self.out, "{p}{}", ")".repeat(open))
    }

    fn number(&mut self, sort: SortId, value: &Rational) -> Result {
        match sort {
            SortId::INT => write!(self.out, "{}", integer(&value.to_integer().into())),
            _ => write!(self.out, "{}", rational(value)),
        }
    }

    fn sum(&mut self, term: TermId) -> Result {
        let (sort, mut summands) =
            (self.algebra.sort_of(term), Vec::from_iter(self.algebra.linear_parts(term)));
        summands.sort_by_key(|(summand, _)| *summand == TermId::ONE);
        let several = summands.len() > 1;
        self.out.write_str(if several { "(+" } else { "" })?;
        for (summand, factor) in summands {
            self.out.write_str(if several { " " } else { "" })?;
            if summand == TermId::ONE {
                self.number(sort, &factor)?;
                continue;
            }
            let is_scaled = factor != Integer::ONE.to_rational();
            let is_converted = self.algebra.sort_of(summand) != sort;
            if is_scaled {
                self.out.write_str("(* ")?;
                self.number(sort, &factor)?;
                self.out.write_str(" ")?;
            }
            self.out.write_str(if is_converted { "(to_real " } else { "" })?;
            self.term(summand)?;
            self.out.write_str(&")".repeat(usize::from(is_scaled) + usize::from(is_converted)))?;
        }
        self.out.write_str(if several { ")" } else { "" })
    }

    /// Leaves out the advice, which does not change the meaning.
    fn binder(&mut self, word: &str, term: TermId) -> Result {
        let (body, variables, _) = self.algebra.quantifier(term);
        write!(self.out, "({word} {} ", sorted_variables(self.algebra, variables))?;
        self.shared(body)?;
        self.out.write_str(")")
    }
}

/// The operators of sets and of bags each take both, so the name is only a matter of style.
fn operator_name(op: Op, sum: &Symbol, result: SortId) -> &'static str {
    let [of_set, of_bag] = match op {
        Op::Count(_) => return if result == SortId::BOOL { "set.member" } else { "bag.count" },
        Op::Size(..) if sum.axioms.sequential => return "seq.len",
        Op::Size(..) => ["set.card", "bag.card"],
        Op::Included(_) => ["set.subset", "bag.subbag"],
        Op::Intersection(_) => ["set.inter", "bag.inter_min"],
        _ => ["set.minus", "bag.difference_subtract"],
    };
    if sum.rules.is_empty() { of_bag } else { of_set }
}

/// Where one connected component has two kinds of numerals, their constructors are printed.
fn unambiguous_numerals(algebra: &Algebra, sorts: impl Iterator<Item = SortId>) -> Vec<Numerals> {
    let signature = &algebra.signature;
    let all: Vec<_> = sorts
        .filter_map(|sort| Some((signature.component(sort), Numerals::of(algebra, sort)?)))
        .collect();
    all.iter()
        .filter(|(component, own)| all.iter().all(|(c, other)| c != component || other == own))
        .map(|(_, numerals)| *numerals)
        .collect()
}
