//! Measures: functions that add up a weight for each constructor in one argument.
//!
//! A measure is given by an equation for each constructor, whose right side has a weight and calls
//! on some of the fields, once each. Under an associative constructor it just adds up. That defines a
//! function on terms by structural recursion, and one on values if it respects the axioms and rules.
//!
//! The sum is that of the integers, or of a collection with an identity. The naturals are the bags
//! with one generator.

mod additive;
mod range;
mod recursive;

pub(crate) use additive::{Additive, Call};
pub use recursive::recognise_recursive;

use crate::{
    Algebra, Collection, Counting, Integer, Op, OrderedMap, SortId, Stop, Substitution, SymbolId,
    SymbolKind, TermId,
};

/// What a measure's values add up in.
#[derive(Clone, Debug)]
pub enum Monoid {
    Integers,
    Collection(Collection),
}

#[derive(Clone, Debug)]
pub struct Measure {
    pub monoid: Monoid,
    pub parameters: Vec<TermId>,
    /// Which of those it takes apart.
    pub position: usize,
    /// By head. The associative ones have none.
    pub equations: OrderedMap<SymbolId, Equation>,
    pub sums: Vec<SymbolId>,
    /// Its values are numbers, and never negative.
    pub is_natural: bool,
    /// Its values are numbers, and each weight is one of a few. Either it has one sum and its
    /// elements make no calls, or it has no sum and calls only measures like that.
    pub is_finite: bool,
}

/// The measure of a constructor on `fields`, in terms of those and of the other parameters.
#[derive(Clone, Debug)]
pub struct Equation {
    pub fields: Vec<TermId>,
    /// It mentions no field that is called.
    pub weight: TermId,
    /// Numbers among which the weight lies, if they are few.
    pub weights: Option<Vec<Integer>>,
    /// Applications of measures, each with the position of its field.
    pub calls: Vec<(usize, TermId)>,
    /// The sum of the weight and the calls.
    pub value: TermId,
}

impl Monoid {
    /// `None` if no measure has values of `sort`.
    pub fn of(algebra: &mut Algebra, sort: SortId) -> Result<Option<Self>, Stop> {
        if sort == SortId::INT {
            return Ok(Some(Self::Integers));
        }
        let collection = algebra.collection_of(sort)?;
        Ok(collection.filter(|of| of.sort == sort && of.identity.is_some()).map(Self::Collection))
    }

    pub fn add(
        &self,
        algebra: &mut Algebra,
        summands: impl IntoIterator<Item = (TermId, Integer)>,
    ) -> TermId {
        match self {
            Self::Integers => algebra.sum(summands),
            Self::Collection(of) => {
                let counts = of.add_up(algebra, summands.into_iter().collect());
                of.term(algebra, counts).expect("a monoid has an identity")
            }
        }
    }

    /// The one generator of the naturals. No later overload changes the answer.
    fn unit(&self, algebra: &Algebra) -> Option<SymbolId> {
        let Self::Collection(of) = self else { return None };
        let &[head] = &of.generator_heads[..] else { return None };
        (of.counting == Counting::Bag && algebra.is_inert_constant(head)).then_some(head)
    }

    pub fn is_numeric(&self, algebra: &Algebra) -> bool {
        matches!(self, Self::Integers) || self.unit(algebra).is_some()
    }

    /// A number of this monoid as an integer.
    pub fn amount(&self, algebra: &mut Algebra, number: TermId) -> TermId {
        match (self, self.unit(algebra)) {
            (Self::Collection(of), Some(unit)) => {
                let unit = algebra.apply(unit, &[]);
                algebra.make(Op::Count(of.symbol), SortId::INT, &[unit, number])
            }
            _ => number,
        }
    }
}

impl Equation {
    pub(crate) fn new(
        algebra: &mut Algebra,
        monoid: &Monoid,
        fields: Vec<TermId>,
        (weight, weights): (TermId, Option<Vec<Integer>>),
        calls: Vec<(usize, TermId)>,
    ) -> Self {
        let summands = calls.iter().map(|call| call.1).chain([weight]);
        let value = monoid.add(algebra, summands.map(|term| (term, Integer::ONE)));
        Self { fields, weight, weights, calls, value }
    }
}

impl Measure {
    /// The measure of the constructed term among `arguments`, from those of its parts.
    /// `None` if its head has no equation.
    pub fn unfold(
        &self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        arguments: &[TermId],
    ) -> Option<TermId> {
        let whole = arguments[self.position];
        let head = algebra.head(whole)?;
        if !self.sums.contains(&head) {
            let equation = self.equations.get(&head)?;
            let bindings = self.bindings(equation, arguments, algebra.arguments(whole));
            return Some(algebra.substitute(equation.value, &bindings));
        }
        let mut arguments = arguments.to_vec();
        let times = algebra.multiplicities(whole).to_vec().into_iter();
        let parts = algebra.copy_arguments(whole).into_iter().map(|part| {
            arguments[self.position] = part;
            algebra.apply(symbol, &arguments)
        });
        let calls: Vec<_> = parts.zip(times.chain(std::iter::repeat(Integer::ONE))).collect();
        Some(self.monoid.add(algebra, calls))
    }

    /// What the variables of `equation` stand for.
    pub fn bindings(
        &self,
        equation: &Equation,
        arguments: &[TermId],
        fields: &[TermId],
    ) -> Substitution {
        let variables = self.parameters.iter().chain(&equation.fields).copied();
        variables.zip(arguments.iter().chain(fields).copied()).collect()
    }
}

impl Algebra {
    /// It is a measure, and depends on no uninterpreted symbol, nor on a recursion that is no measure.
    pub fn is_closed_measure(&self, symbol: SymbolId) -> bool {
        let terms = self.signature.symbol(symbol).terms();
        self.reachable_symbols(&terms).into_iter().chain([symbol]).all(|other| {
            let declared = self.signature.symbol(other);
            declared.measure.is_some()
                || !matches!(declared.kind, SymbolKind::Uninterpreted | SymbolKind::Recursive)
        })
    }
}

/// Gives each symbol its measure, with what follows for all of them together. They may call each other.
pub(crate) fn install(algebra: &mut Algebra, mut group: Vec<(SymbolId, Measure)>) {
    let outside = |call: &(usize, TermId)| {
        let callee = algebra.head(call.1).filter(|&head| group.iter().all(|own| own.0 != head))?;
        algebra.signature.symbol(callee).measure.clone()
    };
    let (mut is_finite, mut is_natural) = (true, true);
    for (_, measure) in &group {
        is_finite &= measure.sums.len() <= 1;
        for equation in measure.equations.values() {
            let callees = || equation.calls.iter().filter_map(outside);
            is_finite &= equation.weights.is_some()
                && (measure.sums.is_empty() || equation.calls.is_empty())
                && callees().all(|callee| callee.is_finite && callee.sums.is_empty());
            is_natural &= callees().all(|callee| callee.is_natural)
                && match &equation.weights {
                    Some(weights) => weights.iter().all(|weight| !weight.is_negative()),
                    None => range::is_natural(algebra, &measure.monoid, equation.weight),
                };
        }
    }
    for (symbol, measure) in group.drain(..) {
        let measure = Measure { is_finite, is_natural, ..measure };
        algebra.signature.symbol_mut(symbol).measure = Some(measure.into());
    }
}

/// A weight, with the numbers among which it lies.
pub(crate) fn with_range(
    algebra: &Algebra,
    monoid: &Monoid,
    weight: TermId,
) -> (TermId, Option<Vec<Integer>>) {
    (weight, range::of(algebra, monoid, weight))
}
