//! cvc5's operators on sets, bags and sequences. They take any datatype that is such a collection.

use varsmt_theories::{Collection, Counting, Integer, List, Op, SortId, TermId};

use super::overload::Call;
use super::{Elaborator, Expect, Value, stopped};
use crate::error::Result;
use crate::{Error, ErrorKind};

const INT: Expect = Expect::Within(SortId::INT);

/// Each with its number of arguments, or zero for two or more.
const OPERATORS: [(&str, usize); 22] = [
    ("set.insert", 0),
    ("set.inter", 0),
    ("set.minus", 2),
    ("set.member", 2),
    ("set.subset", 2),
    ("set.is_empty", 1),
    ("set.is_singleton", 1),
    ("set.card", 1),
    ("bag", 2),
    ("bag.union_max", 0),
    ("bag.inter_min", 0),
    ("bag.difference_subtract", 2),
    ("bag.difference_remove", 2),
    ("bag.setof", 1),
    ("bag.duplicate_removal", 1),
    ("bag.count", 2),
    ("bag.member", 2),
    ("bag.subbag", 2),
    ("bag.card", 1),
    ("seq.len", 1),
    ("seq.nth", 2),
    ("seq.extract", 3),
];

pub(super) fn is_operator(name: &str) -> bool {
    OPERATORS.iter().any(|operator| operator.0 == name)
}

impl<'a> Elaborator<'a> {
    /// `None` if no operator has this name.
    pub(super) fn collection_operator(&mut self, call: Call<'a, '_>) -> Result<Option<TermId>> {
        let Call { name, arguments, at } = call;
        let Some(&(_, arity)) = OPERATORS.iter().find(|operator| operator.0 == name) else {
            return Ok(None);
        };
        if if arity == 0 { arguments.len() < 2 } else { arguments.len() != arity } {
            let wanted = if arity == 0 { "2 or more".to_owned() } else { arity.to_string() };
            return Err(at.error(format!(
                "{name} is given {} arguments, and takes {wanted}",
                arguments.len()
            )));
        }
        match name {
            "bag" => self.copies(call),
            "set.insert" | "set.member" | "bag.member" | "bag.count" => self.with_elements(call),
            _ if name.starts_with("seq.") => self.on_list(call),
            _ => self.on_collections(call),
        }
        .map(Some)
    }

    fn copies(&mut self, call: Call<'a, '_>) -> Result<TermId> {
        let single = self.call(Call { name: ".bag", arguments: &call.arguments[..1], ..call })?;
        let single = self.close(single, Expect::Any, call.at)?;
        let (of, times) = (
            self.collection(&[Value::Term(single)], call)?,
            self.close(call.arguments[1], INT, call.at)?,
        );
        Ok(match self.algebra.as_integer(times) {
            Some(count) => {
                let count = count.clone().max(Integer::ZERO);
                self.algebra.apply_counted(of.symbol, [(single, count)])
            }
            None => self.algebra.make(Op::Repeat(of.symbol), of.sort, &[single, times]),
        })
    }

    /// The set or bag that the first of `values` to have a sort lies in.
    fn collection(&mut self, values: &[Value], call: Call<'a, '_>) -> Result<Collection> {
        let mut sorts = Vec::new();
        for &value in values {
            sorts
                .extend(self.try_close(value, Expect::Any)?.map(|term| self.algebra.sort_of(term)));
        }
        for &sort in &sorts {
            if let Some(found) =
                self.algebra.collection_of(sort).map_err(|s| stopped(call.at, &s))?
            {
                return Ok(found);
            }
        }
        match sorts.first() {
            Some(&sort) => Err(self.wrong_kind(call, "a set or a multiset", sort)),
            None => Err(self.unexpected_sort(values[0], Expect::Any, call.at)?),
        }
    }

    /// Another solver may have the operator on this sort: on strings, say.
    fn wrong_kind(&self, call: Call<'a, '_>, kind: &str, sort: SortId) -> Error {
        let message = format!("{} takes {kind}, and {} is none", call.name, self.show_sort(sort));
        call.at.error(message).of_kind(ErrorKind::Unsupported)
    }

    fn on_collections(&mut self, call: Call<'a, '_>) -> Result<TermId> {
        let of = self.collection(call.arguments, call)?;
        let close = |&value: &Value| self.close(value, Expect::Within(of.sort), call.at);
        let terms = call.arguments.iter().map(close).collect::<Result<Vec<_>>>()?;
        let (algebra, symbol) = (&mut *self.algebra, of.symbol);
        let op = match call.name {
            "set.card" | "bag.card" => return Ok(algebra.size(symbol, terms[0])),
            "set.subset" | "bag.subbag" => {
                return Ok(algebra.make(Op::Included(symbol), SortId::BOOL, &terms));
            }
            "set.is_empty" => {
                return Ok(of.identity.map_or(TermId::FALSE, |e| algebra.equal(terms[0], e)));
            }
            "set.is_singleton" => {
                let size = algebra.size(symbol, terms[0]);
                return Ok(algebra.equal(size, TermId::ONE));
            }
            "bag.setof" | "bag.duplicate_removal" => {
                return Ok(algebra.make(Op::Support(symbol), of.sort, &terms));
            }
            "set.inter" | "bag.inter_min" => Op::Intersection(symbol),
            "bag.difference_remove" => Op::Without(symbol),
            _ => Op::Difference(symbol),
        };
        if of.identity.is_none() {
            let (name, sort) = (call.name, self.show_sort(of.sort));
            return Err(call
                .at
                .error(format!("{name} needs an empty collection, and {sort} has none")));
        }
        Ok(terms[1..].iter().fold(terms[0], |a, &b| match (call.name, op) {
            ("bag.union_max", _) => {
                let excess = algebra.make(op, of.sort, &[b, a]);
                algebra.apply(symbol, &[a, excess])
            }
            (_, Op::Intersection(_)) => algebra.make(op, of.sort, &[a.min(b), a.max(b)]),
            _ => algebra.make(op, of.sort, &[a, b]),
        }))
    }

    /// The collection comes last. Where one constructor wraps its elements, they are given bare.
    fn with_elements(&mut self, call: Call<'a, '_>) -> Result<TermId> {
        let (bare, whole) = call.arguments.split_at(call.arguments.len() - 1);
        let of = self.collection(whole, call)?;
        let whole = self.close(whole[0], Expect::Within(of.sort), call.at)?;
        let mut terms = Vec::new();
        for &value in bare {
            terms.push(self.collection_element(&of, value, call)?);
        }
        terms.push(whole);
        let algebra = &mut *self.algebra;
        if call.name == "set.insert" {
            return Ok(algebra.apply(of.symbol, &terms));
        }
        let is_set = of.counting == Counting::Set;
        let count = algebra.make(
            Op::Count(of.symbol),
            if is_set { SortId::BOOL } else { SortId::INT },
            &terms,
        );
        Ok(match (call.name == "bag.count", is_set) {
            (true, true) => algebra.ite(count, TermId::ONE, TermId::ZERO),
            (false, false) => algebra.at_most(TermId::ONE, count),
            _ => count,
        })
    }

    fn collection_element(
        &mut self,
        of: &Collection,
        value: Value,
        call: Call<'a, '_>,
    ) -> Result<TermId> {
        if let Some(wrapper) = self.algebra.wrapper(&of.generator_heads) {
            let sort = self.algebra.signature.symbol(wrapper).sole_rank().arguments[0];
            if let Some(bare) = self.try_close(value, Expect::Within(sort))? {
                return Ok(self.algebra.apply(wrapper, &[bare]));
            } else if self.try_close(value, Expect::Within(of.sort))?.is_none() {
                return Err(self.unexpected_sort(value, Expect::Within(sort), call.at)?);
            }
        }
        let term = self.close(value, Expect::Within(of.sort), call.at)?;
        let signature = &self.algebra.signature;
        let heads = match self
            .algebra
            .head(term)
            .filter(|&head| signature.symbol(head).is_free_constructor())
        {
            Some(head) => vec![head],
            None => signature.heads(self.algebra.sort_of(term)),
        };
        match heads.iter().all(|head| of.generator_heads.contains(head)) {
            true => Ok(term),
            false => {
                Err(call.at.error(format!("{} takes an element, and not a collection", call.name)))
            }
        }
    }

    fn on_list(&mut self, call: Call<'a, '_>) -> Result<TermId> {
        let whole = self.close(call.arguments[0], Expect::Any, call.at)?;
        let (algebra, sort) = (&*self.algebra, self.algebra.sort_of(whole));
        let takes = |list: &List| algebra.signature.is_subsort(sort, list.sort);
        let list =
            algebra.heads_above(sort).into_iter().filter_map(|h| algebra.list(h)).find(takes);
        let list = list.ok_or_else(|| self.wrong_kind(call, "an associative list", sort))?;
        let close = |&value: &Value| self.close(value, INT, call.at);
        match call.arguments[1..].iter().map(close).collect::<Result<Vec<_>>>()?[..] {
            [] => Ok(list.length(self.algebra, whole)),
            [index] if list.wrapper.is_some() => Ok(list.nth(self.algebra, whole, index)),
            [from, count] if list.identity.is_some() => {
                Ok(list.extract(self.algebra, whole, from, count))
            }
            [_] => Err(self.wrong_kind(call, "a list whose elements one constructor wraps", sort)),
            _ => Err(self.wrong_kind(call, "a list that can be empty", sort)),
        }
    }
}
