//! Sorts the rules of a would-be measure by what they say: a weight, or how a sum adds up.

use itertools::Itertools;

use crate::check::guards::Definition;
use crate::measure::{Additive, Call, Monoid};
use crate::{Algebra, Guarded, Integer, SortId, Substitution, SymbolId, TermId};

/// A rule for one constructor that is no sum.
pub(super) struct Case {
    pub(super) head: SymbolId,
    pub(super) fields: Vec<TermId>,
    /// The patterns of the other arguments.
    pub(super) others: Vec<TermId>,
    pub(super) guard: TermId,
    pub(super) weight: TermId,
    calls: Vec<(usize, TermId)>,
}

#[derive(Default)]
pub(super) struct Reading {
    pub(super) cases: Vec<Case>,
    /// The sums with a rule that just adds up any two parts.
    pub(super) additive: Vec<SymbolId>,
    /// The rules that take a sum apart.
    pub(super) of_sums: Vec<(SymbolId, Guarded)>,
    /// Some call is on a part whose values can have the head of the whole.
    recurs: bool,
}

impl Case {
    /// Its calls, on these terms in place of its own patterns.
    pub(super) fn calls_on(
        &self,
        algebra: &mut Algebra,
        fields: &[TermId],
        others: &[TermId],
    ) -> Vec<(usize, TermId)> {
        let on_fields = |&(position, call): &(usize, TermId)| {
            let image = |part: TermId| match self.others.iter().position(|&other| other == part) {
                _ if part == self.fields[position] => fields[position],
                Some(at) => others[at],
                None => part,
            };
            let arguments = algebra.arguments(call).iter().copied().map(image).collect_vec();
            (position, algebra.with_arguments(call, &arguments))
        };
        self.calls.iter().map(on_fields).collect()
    }
}

/// One rule, with its right side read.
struct Shape<'a> {
    rule: &'a Guarded,
    symbol: SymbolId,
    sort: SortId,
    others: Vec<TermId>,
    right: Additive,
}

impl Reading {
    /// `None` unless each rule adds up measures of parts of the argument at `position`, and some rule recurs.
    pub(super) fn of(
        algebra: &mut Algebra,
        definition: &Definition,
        monoid: &Monoid,
        position: usize,
    ) -> Option<Self> {
        let (symbol, mut reading) = (definition.symbol, Self::default());
        let sort = algebra.sort_of(definition.parameters[position]);
        for rule in &definition.rules {
            let mut others = rule.patterns.clone();
            let pattern = others.remove(position);
            let subject = |algebra: &Algebra, term| {
                let (callee, mut rest) = (algebra.head(term)?, algebra.arguments(term).to_vec());
                match &algebra.signature.symbol(callee).measure {
                    Some(earlier) => Some(rest[earlier.position])
                        .filter(|part| {
                            algebra.is_variable(*part) && algebra.arguments(pattern).contains(part)
                        })
                        .filter(|_| !algebra.axioms_of(pattern).flattens()),
                    None if callee == symbol => {
                        Some(rest.remove(position)).filter(|_| rest == others)
                    }
                    None => None,
                }
            };
            let right = monoid.read(algebra, rule.result, &[symbol], &subject)?;
            let shape = Shape { rule, symbol, sort, others, right };
            match algebra.head(pattern).filter(|_| algebra.axioms_of(pattern).flattens()) {
                Some(sum) => reading.add_sum(algebra, monoid, sum, pattern, shape)?,
                None => reading.add_element(algebra, pattern, &shape)?,
            }
        }
        (reading.recurs && definition.otherwise.is_none()).then_some(reading)
    }

    /// The parts that are not called are left: none, or one element whose weight the rule gives.
    fn add_sum(
        &mut self,
        algebra: &mut Algebra,
        monoid: &Monoid,
        sum: SymbolId,
        pattern: TermId,
        mut shape: Shape,
    ) -> Option<()> {
        let times =
            algebra.multiplicities(pattern).iter().cloned().chain(std::iter::repeat(Integer::ONE));
        let parts = algebra.arguments(pattern).iter().copied().zip(times).collect_vec();
        let (mut left, mut called) = (Vec::new(), Vec::new());
        for (part, times) in parts {
            let is_own = |call: &&Call| {
                call.subject == part && algebra.head(call.term) == Some(shape.symbol)
            };
            match shape.right.calls.keys().find(is_own).copied() {
                Some(call) => {
                    called.push((part, shape.right.calls.remove(&call)? == times && times.is_one()))
                }
                None => left.push((part, times)),
            }
        }
        let is_whole = |part: TermId| {
            algebra.is_variable(part) && algebra.signature.can_produce(sum, algebra.sort_of(part))
        };
        self.recurs |= called.iter().any(|&(part, _)| is_whole(part));
        let is_free = |part: TermId| {
            let rest = [&shape.others[..], &[shape.rule.guard, shape.right.weight]].concat();
            is_whole(part)
                && rest
                    .iter()
                    .chain(left.iter().map(|own| &own.0))
                    .all(|&t| !algebra.occurs(part, t))
        };
        let takes_all = called.iter().all(|&(part, is_once)| is_once && is_free(part));
        self.of_sums.push((sum, shape.rule.clone()));
        match &left[..] {
            [] => {
                let is_any = |&other: &TermId| algebra.is_variable(other);
                let ranks = &algebra.signature.symbol(shape.symbol).sole_rank().arguments;
                let is_widest = |&(part, _): &(TermId, bool)| algebra.sort_of(part) == shape.sort;
                let is_general = takes_all
                    && called.len() == 2
                    && called.iter().all(is_widest)
                    && shape.rule.guard == TermId::TRUE
                    && shape.others.iter().all(is_any)
                    && shape.others.iter().all_unique()
                    && shape
                        .rule
                        .patterns
                        .iter()
                        .zip(ranks)
                        .all(|(&p, &sort)| p == pattern || algebra.sort_of(p) == sort);
                let is_plain =
                    shape.right.calls.is_empty() && shape.right.weight == monoid.add(algebra, []);
                self.additive.extend((is_general && is_plain).then_some(sum));
                shape.right.calls.is_empty().then_some(())
            }
            // Without an identity, a rule with a rest says nothing of an element alone.
            [(element, times)]
                if times.is_one()
                    && !is_whole(*element)
                    && takes_all
                    && called.len() == 1
                    && has_identity(algebra, sum) =>
            {
                self.add_element(algebra, *element, &shape)
            }
            _ => shape
                .right
                .calls
                .keys()
                .all(|call| algebra.occurs(call.subject, pattern))
                .then_some(()),
        }
    }

    fn add_element(&mut self, algebra: &mut Algebra, pattern: TermId, shape: &Shape) -> Option<()> {
        if !algebra.is_variable(pattern) {
            return self.add_case(algebra, pattern, shape, &Substitution::default());
        }
        for head in algebra.signature.heads(algebra.sort_of(pattern)) {
            let declared = algebra.signature.symbol(head).clone();
            if let ([rank], false) = (&declared.ranks[..], declared.axioms.flattens()) {
                let fields = algebra.fresh_variables(&rank.arguments);
                let built = algebra.apply(head, &fields);
                self.add_case(algebra, built, shape, &Substitution::from_iter([(pattern, built)]))?;
            }
        }
        Some(())
    }

    fn add_case(
        &mut self,
        algebra: &mut Algebra,
        pattern: TermId,
        shape: &Shape,
        at: &Substitution,
    ) -> Option<()> {
        let (head, fields) = (algebra.head(pattern)?, algebra.arguments(pattern).to_vec());
        let calls = shape.right.on_fields(algebra, &fields, &shape.others)?;
        let ranks = &algebra.signature.symbol(head).ranks;
        for &(position, _) in &calls {
            let (field, sort) = (fields[position], ranks[0].arguments[position]);
            let rest = fields
                .iter()
                .enumerate()
                .filter(|(at, _)| *at != position)
                .map(|(_, &other)| other);
            let mut rest = rest.chain(shape.others.iter().copied()).chain([shape.rule.guard]);
            let is_any = algebra.is_variable(field) && algebra.sort_of(field) == sort;
            (is_any && rest.all(|term| !algebra.occurs(field, term))).then_some(())?;
            self.recurs |= algebra.signature.heads(sort).contains(&head);
        }
        let others = algebra.substitute_all(&shape.others, at);
        let [guard, weight] =
            [shape.rule.guard, shape.right.weight].map(|term| algebra.substitute(term, at));
        self.cases.push(Case { head, fields, others, guard, weight, calls });
        Some(())
    }
}

fn has_identity(algebra: &mut Algebra, sum: SymbolId) -> bool {
    algebra.signature.symbol(sum).axioms.has_identity()
        || algebra.collection(sum).is_ok_and(|of| of.is_some_and(|of| of.identity.is_some()))
}
