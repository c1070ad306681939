//! Recognising values, and deciding what is said about them.

use smallvec::SmallVec;

use crate::{Algebra, Op, SortClass, SortId, Stop, Substitution, SymbolId, SymbolKind, TermId};

impl Algebra {
    /// A ground term of constructors and literals. It need not be in normal form.
    pub fn is_value(&self, term: TermId) -> bool {
        self.is_ground(term) && !self.contains(term, |subterm| !self.is_construction(subterm))
    }

    /// `is_value`, in time linear over all the calls, for many values that share their parts.
    pub fn is_value_cached(&mut self, term: TermId) -> bool {
        self.refresh_memos();
        let mut parts = Vec::new();
        self.walk(&[term], |part| {
            let is_new = self.memos.constructed.get(&part).is_none();
            parts.extend(is_new.then_some(part));
            is_new
        });
        let is_value = parts.iter().all(|&part| self.is_construction(part));
        if is_value {
            let now = self.age();
            parts.into_iter().for_each(|part| self.memos.constructed.insert(part, (), now));
        }
        is_value
    }

    /// The top of `term` is a literal, builds an array, or fits a constructor rank.
    pub fn is_construction(&self, term: TermId) -> bool {
        match self.op(term) {
            Op::Apply(symbol) => self.fits_constructor(symbol, term),
            Op::Element(_) => true,
            Op::Store | Op::ConstArray => self.fits_array(term),
            op => op.is_literal(),
        }
    }

    fn fits_array(&self, term: TermId) -> bool {
        let sort = self.sort_of(term);
        let SortClass::Array { index, element } = self.signature.sort(sort).class else {
            return false;
        };
        let mut parts = self.arguments(term).iter().rev().zip([element, index, sort]);
        parts.all(|(&part, sort)| self.signature.is_subsort(self.sort_of(part), sort))
    }

    fn fits_constructor(&self, symbol: SymbolId, term: TermId) -> bool {
        let declared = self.signature.symbol(symbol);
        if declared.ranks.iter().all(|rank| rank.constructor) {
            return self.sort_of(term) != SortId::NONE;
        }
        let fits = |sorts: &[SortId]| {
            self.signature.fitting_ranks(symbol, sorts).any(|rank| rank.constructor)
        };
        let sorts: SmallVec<[SortId; 4]> =
            self.arguments(term).iter().map(|&argument| self.sort_of(argument)).collect();
        if !declared.axioms.associative {
            return fits(&sorts);
        }
        let mut total = None;
        sorts.iter().zip(self.multiplicities(term)).all(|(&sort, count)| {
            let copies = self.signature.sum_sort(symbol, None, sort, count).unwrap_or(sort);
            let joins = total.is_none_or(|total| fits(&[total, copies]));
            total = self.signature.sum_sort(symbol, total, sort, count);
            joins && (count.is_one() || fits(&[sort, sort]))
        })
    }

    /// An operator is applied outside its constructor ranks.
    pub fn is_defined_call(&self, term: TermId) -> bool {
        self.is_operation(term) && !self.is_construction(term)
    }

    /// The top of `term` has a meaning that the rules do not give in full, like `ite` or a predicate.
    pub fn is_opaque(&self, term: TermId) -> bool {
        let is_array = matches!(self.op(term), Op::Store | Op::ConstArray);
        !(self.is_variable(term) || self.is_operation(term) || self.is_construction(term))
            || is_array && !self.is_ground(term)
    }

    fn is_operation(&self, term: TermId) -> bool {
        self.head(term).is_some_and(|head| self.signature.symbol(head).kind == SymbolKind::Operator)
    }

    pub fn is_predicate(&self, term: TermId) -> bool {
        self.head(term)
            .is_some_and(|head| self.signature.symbol(head).kind == SymbolKind::Predicate)
    }

    /// Like `normalize`, but a predicate, equation or test on values gives `true` or `false`.
    /// Arrays among the values must be canonical.
    pub fn evaluate(&mut self, term: TermId) -> Result<TermId, Stop> {
        let negated = self.op(term) == Op::Not;
        let normal = self.normalize(if negated { self.arguments(term)[0] } else { term })?;
        let result = self.decide_closed(normal);
        Ok(if negated { self.not(result) } else { result })
    }

    /// Evaluates an instance of `term`.
    pub(crate) fn value_at(&mut self, term: TermId, values: &Substitution) -> Result<TermId, Stop> {
        let instance = self.substitute(term, values);
        self.evaluate(instance)
    }

    /// Decides an argument in normal form, unless it has arrays, which need not be canonical here.
    pub(super) fn decide_argument(&self, term: TermId) -> TermId {
        let decided = self.decide_closed(term);
        let has_array = || self.contains(term, |part| self.op(part) == Op::ConstArray);
        if decided != term && has_array() { term } else { decided }
    }

    /// The truth of a normal form that is an atom about values. Anything else is returned as it is.
    fn decide_closed(&self, term: TermId) -> TermId {
        if self.sort_of(term) != SortId::BOOL || !self.is_ground(term) {
            return term;
        }
        let arguments = self.arguments(term);
        let truth = match self.op(term) {
            Op::Equal => arguments[0] == arguments[1],
            Op::Distinct => (1..arguments.len()).all(|i| !arguments[..i].contains(&arguments[i])),
            Op::Is(constructor) => self.head(arguments[0]) == Some(constructor),
            Op::IsSort(sort) => self.signature.is_subsort(self.sort_of(arguments[0]), sort),
            Op::Apply(_) if self.is_predicate(term) => false,
            _ => return term,
        };
        if arguments.iter().all(|&a| self.is_value(a)) { TermId::truth(truth) } else { term }
    }
}
