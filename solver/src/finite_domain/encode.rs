//! From terms to symbolic values, and from constraints to clauses.

use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::{Algebra, Field, Op, OrderedMap, SortId, Stop, SymbolId, TermId, deep};

use super::circuit::Circuit;
use super::definitions::{Definitions, is_unknown, record_fields};
use super::disequalities::Disequalities;
use super::fragment::{constructor_of, is_list, record_constructor, tail_position};
use super::list::List;
use super::value::{Data, Value};
use crate::sat::{Gates, Lit};

/// An uninterpreted function, or a selector off its constructor, at one place.
#[derive(Debug)]
pub(super) struct Application {
    /// The result is used only if this is true.
    pub(super) is_open: Lit,
    pub(super) arguments: Vec<Value>,
    pub(super) result: Value,
}

#[derive(Debug)]
pub(super) struct Encoding {
    pub(super) circuit: Circuit,
    pub(super) disequalities: Disequalities,
    pub(super) values: FxHashMap<TermId, Value>,
    /// Nothing ties their results together until a model breaks congruence.
    pub(super) applications: OrderedMap<TermId, Application>,
    /// No list that the clauses constrain was cut short, so they have a model if the formula has.
    pub(super) is_exhaustive: bool,
}

pub(super) struct Encoder<'a> {
    pub(super) algebra: &'a mut Algebra,
    pub(super) out: Encoding,
    pub(super) guarded: &'a FxHashSet<TermId>,
    definitions: &'a Definitions,
    /// The most cells in a list that nothing defines.
    length_bound: usize,
    has_bounded_list: bool,
    /// The unknowns whose definitions have been entered.
    entered: FxHashSet<TermId>,
    paid: u64,
}

impl Encoding {
    /// Fails with [`Stop::Incomplete`] if the circuit grows too large.
    pub(super) fn new(
        algebra: &mut Algebra,
        definitions: &Definitions,
        guarded: &FxHashSet<TermId>,
        constants: &[TermId],
        length_bound: usize,
    ) -> Result<Self, Stop> {
        let out = Self {
            circuit: Circuit::new(),
            disequalities: Disequalities::default(),
            values: FxHashMap::default(),
            applications: OrderedMap::default(),
            is_exhaustive: true,
        };
        let entered = FxHashSet::default();
        let mut encoder = Encoder {
            algebra,
            out,
            guarded,
            definitions,
            length_bound,
            has_bounded_list: false,
            entered,
            paid: 0,
        };
        for &constraint in &definitions.constraints {
            encoder.assert(constraint)?;
        }
        encoder.note_constraint();
        // What is new here is constrained only by a circular definition or by congruence.
        let applications = encoder.out.applications.len();
        for &term in definitions.bodies.keys().chain(constants) {
            encoder.value(term)?;
        }
        if encoder.out.applications.len() > applications {
            encoder.note_constraint();
        }
        if encoder.out.values.values().any(|value| matches!(value, Value::List(_))) {
            encoder.out.circuit.sat.narrow_focus();
        }
        Ok(encoder.out)
    }
}

impl Encoder<'_> {
    /// Any value made so far may now be constrained.
    fn note_constraint(&mut self) {
        self.out.is_exhaustive &= !self.has_bounded_list;
    }

    fn pay(&mut self) -> Result<(), Stop> {
        self.out.circuit.check_size()?;
        let size = self.out.circuit.size;
        self.algebra.budget.spend(1 + (size - std::mem::replace(&mut self.paid, size)) / 4)
    }

    fn assert(&mut self, formula: TermId) -> Result<(), Stop> {
        let clause = match (self.algebra.op(formula), &self.algebra.copy_arguments(formula)[..]) {
            (Op::Distinct, terms) => return self.assert_distinct(terms),
            (Op::Not, &[denied]) if self.algebra.op(denied) == Op::Equal => {
                return self.assert_distinct(&self.algebra.copy_arguments(denied));
            }
            (Op::Or, parts) => self.lits(parts)?,
            _ => self.lits(&[formula])?,
        };
        self.out.circuit.restrict(clause);
        self.pay()
    }

    fn assert_distinct(&mut self, terms: &[TermId]) -> Result<(), Stop> {
        let values = self.values(terms)?;
        let mut nodes = Vec::new();
        for (&term, value) in terms.iter().zip(&values) {
            let Value::Data(data) = value else { break };
            nodes.extend(self.out.disequalities.node(
                &mut self.out.circuit,
                term,
                self.algebra.sort_of(term),
                data,
            ));
        }
        if nodes.len() == terms.len() {
            self.out.circuit.size += (nodes.len() * nodes.len()) as u64;
            self.pay()?;
            self.out.disequalities.separate(&mut self.out.circuit, &nodes);
        } else {
            let distinct = self.distinct(&values)?;
            self.out.circuit.require(&[distinct]);
        }
        Ok(())
    }

    fn distinct(&mut self, values: &[Value]) -> Result<Lit, Stop> {
        let mut differences = Vec::new();
        for (index, value) in values.iter().enumerate() {
            for earlier in &values[..index] {
                differences.push(!self.out.circuit.equal(earlier, value));
                self.out.circuit.size += 1;
                self.pay()?;
            }
        }
        Ok(self.out.circuit.and(differences))
    }

    fn lits(&mut self, formulas: &[TermId]) -> Result<Vec<Lit>, Stop> {
        formulas.iter().map(|&formula| Ok(self.value(formula)?.lit())).collect()
    }

    fn values(&mut self, terms: &[TermId]) -> Result<Vec<Value>, Stop> {
        terms.iter().map(|&term| self.value(term)).collect()
    }

    pub(super) fn value(&mut self, term: TermId) -> Result<Value, Stop> {
        if let Some(known) = self.out.values.get(&term) {
            return Ok(known.clone());
        }
        let value = deep(|| self.compute(term))?;
        self.pay()?;
        self.out.values.insert(term, value.clone());
        Ok(value)
    }

    fn compute(&mut self, term: TermId) -> Result<Value, Stop> {
        if is_unknown(self.algebra, term) {
            return self.unknown(term);
        }
        if self.algebra.op(term) == Op::Ite {
            return self.conditional(term);
        }
        let arguments = self.values(&self.algebra.copy_arguments(term))?;
        // A circular definition may have come back to this term.
        if let Some(known) = self.out.values.get(&term) {
            return Ok(known.clone());
        }
        let circuit = &mut self.out.circuit;
        Ok(Value::Bool(match self.algebra.op(term) {
            Op::True => Lit::TRUE,
            Op::False => Lit::FALSE,
            Op::Not => !arguments[0].lit(),
            Op::And => circuit.and(arguments.iter().map(Value::lit)),
            Op::Or => circuit.or(arguments.iter().map(Value::lit)),
            Op::Equal => circuit.equal(&arguments[0], &arguments[1]),
            Op::Distinct => self.distinct(&arguments)?,
            Op::Is(constructor) => self.head(&arguments[0]).is(constructor),
            Op::Field(field) => return Ok(self.select(term, field, arguments)),
            _ => {
                return Ok(match constructor_of(self.algebra, term) {
                    Some(symbol) => self.construct(self.algebra.sort_of(term), symbol, arguments),
                    None => self.open_application(term, Lit::TRUE, arguments),
                });
            }
        }))
    }

    fn unknown(&mut self, term: TermId) -> Result<Value, Stop> {
        let sort = self.algebra.sort_of(term);
        if let Some((constructor, fields)) =
            record_constructor(self.algebra, sort).zip(record_fields(self.algebra, term))
        {
            let parts: Vec<_> =
                fields.iter().map(|&field| self.algebra.field(field, term)).collect();
            return Ok(Value::Data(Data::known(constructor, self.values(&parts)?)));
        }
        let Some(&body) = self.definitions.bodies.get(&term).filter(|_| self.entered.insert(term))
        else {
            return Ok(self.fresh(sort));
        };
        let defined = self.value(body)?;
        // If the body came back to this unknown, it got a fresh value there.
        let Some(fresh) = self.out.values.get(&term).cloned() else { return Ok(defined) };
        let equal = self.out.circuit.equal(&fresh, &defined);
        self.out.circuit.require(&[equal]);
        self.note_constraint();
        Ok(fresh)
    }

    fn fresh(&mut self, sort: SortId) -> Value {
        let value = self.out.circuit.unknown(self.algebra, sort, self.length_bound);
        self.has_bounded_list |= value.has_lists();
        value
    }

    fn open_application(&mut self, term: TermId, is_open: Lit, arguments: Vec<Value>) -> Value {
        let result = self.fresh(self.algebra.sort_of(term));
        self.out
            .applications
            .insert(term, Application { is_open, arguments, result: result.clone() });
        result
    }

    fn head(&mut self, value: &Value) -> Data {
        match value {
            Value::List(list) => self.out.circuit.head(list).clone(),
            _ => value.data().clone(),
        }
    }

    fn construct(&mut self, sort: SortId, constructor: SymbolId, mut fields: Vec<Value>) -> Value {
        let tail = tail_position(self.algebra, constructor).map(|position| fields.remove(position));
        let data = Data::known(constructor, fields);
        match tail {
            Some(tail) => {
                self.out.circuit.step(tail.list(), Lit::FALSE, Some((Lit::TRUE, &data))).into()
            }
            None if is_list(self.algebra, sort) => List::empty(data).into(),
            None => Value::Data(data),
        }
    }

    fn select(&mut self, term: TermId, field: Field, arguments: Vec<Value>) -> Value {
        let head = self.head(&arguments[0]);
        let position = field.position as usize;
        let case = head.case(field.constructor);
        let proper = match tail_position(self.algebra, field.constructor) {
            Some(tail) if position == tail => {
                Some(self.out.circuit.step(arguments[0].list(), Lit::TRUE, None).into())
            }
            Some(tail) if position > tail => case.map(|case| case.fields[position - 1].clone()),
            _ => case.map(|case| case.fields[position].clone()),
        };
        let fits = head.is(field.constructor);
        match proper {
            Some(proper) if fits == Lit::TRUE || self.guarded.contains(&term) => proper,
            Some(proper) => {
                let open = self.open_application(term, !fits, arguments);
                self.out.circuit.choose(&[(fits, &proper), (!fits, &open)])
            }
            None => self.open_application(term, Lit::TRUE, arguments),
        }
    }
}
