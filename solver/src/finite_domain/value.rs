//! Symbolic values: every model of the circuit gives each of them one value of its sort.

use std::rc::Rc;

use varsmt_theories::{Algebra, SortId, SymbolId, TermId};

use super::circuit::Circuit;
use super::fragment::{field_sorts, tail_position};
use super::list::List;
use crate::sat::{Gates, Lit};

#[derive(Clone, Debug)]
pub(super) enum Value {
    Bool(Lit),
    Data(Data),
    List(Rc<List>),
}

/// The constructors that a value may have, in order of id. Exactly one of them is on.
#[derive(Clone, Debug)]
pub(super) struct Data(pub(super) Rc<[Case]>);

#[derive(Clone, Debug)]
pub(super) struct Case {
    pub(super) constructor: SymbolId,
    pub(super) on: Lit,
    /// All but the tail of a list. They are arbitrary while the case is off.
    pub(super) fields: Vec<Value>,
}

impl Value {
    pub(super) fn lit(&self) -> Lit {
        let Self::Bool(lit) = self else { unreachable!("the term is a formula") };
        *lit
    }

    pub(super) fn data(&self) -> &Data {
        let Self::Data(data) = self else { unreachable!("the sort is a datatype, and no list") };
        data
    }

    pub(super) fn list(&self) -> &List {
        let Self::List(list) = self else { unreachable!("the sort is a list") };
        list
    }

    pub(super) fn has_lists(&self) -> bool {
        match self {
            Self::Bool(_) => false,
            Self::Data(data) => data.0.iter().flat_map(|case| &case.fields).any(Self::has_lists),
            Self::List(_) => true,
        }
    }
}

impl Data {
    pub(super) fn known(constructor: SymbolId, fields: Vec<Value>) -> Self {
        Self(Rc::new([Case { constructor, on: Lit::TRUE, fields }]))
    }

    pub(super) fn case(&self, constructor: SymbolId) -> Option<&Case> {
        let found = self.0.binary_search_by_key(&constructor, |case| case.constructor);
        found.ok().map(|index| &self.0[index])
    }

    pub(super) fn is(&self, constructor: SymbolId) -> Lit {
        self.case(constructor).map_or(Lit::FALSE, |case| case.on)
    }

    pub(super) fn is_enumeration(&self) -> bool {
        self.0.iter().all(|case| case.fields.is_empty())
    }
}

impl Circuit {
    /// Any value of `sort` whose lists have at most `length` cells.
    pub(super) fn unknown(&mut self, algebra: &Algebra, sort: SortId, length: usize) -> Value {
        if sort == SortId::BOOL {
            return Value::Bool(self.input());
        }
        let mut constructors = algebra.signature.sort(sort).constructors.clone();
        constructors.sort_unstable();
        let (links, ends): (Vec<_>, Vec<_>) =
            constructors.iter().partition(|&&symbol| tail_position(algebra, symbol).is_some());
        let mut unknown_among = |constructors: &[SymbolId]| {
            let flags = self.one_of(constructors.len());
            let cases = constructors.iter().zip(flags).map(|(&constructor, on)| {
                let sorts =
                    field_sorts(algebra, constructor).iter().filter(|&&field| field != sort);
                let fields = sorts.map(|&field| self.unknown(algebra, field, length)).collect();
                Case { constructor, on, fields }
            });
            Data(cases.collect())
        };
        let end = unknown_among(&ends);
        if links.is_empty() {
            return Value::Data(end);
        }
        let cells = (0..length).map(|_| unknown_among(&links)).collect();
        self.any_prefix(end, cells).into()
    }

    /// The value whose guard is true. At most one guard may be, and if none is, the last is taken.
    pub(super) fn choose(&mut self, options: &[(Lit, &Value)]) -> Value {
        match options {
            [(_, only)] => (*only).clone(),
            [(_, Value::Bool(_)), ..] => {
                let lits =
                    self.complete(options.iter().map(|&(guard, value)| (guard, value.lit())));
                Value::Bool(self.select(&lits))
            }
            [(_, Value::Data(_)), ..] => Value::Data(
                self.choose_data(options.iter().map(|&(guard, value)| (guard, value.data()))),
            ),
            _ => {
                self.choose_list(options.iter().map(|&(guard, value)| (guard, value.list()))).into()
            }
        }
    }

    /// Drops the options that cannot be taken, and widens the last guard so that one is always true.
    pub(super) fn complete<T>(&mut self, options: impl Iterator<Item = (Lit, T)>) -> Vec<(Lit, T)> {
        let mut options: Vec<_> = options.collect();
        let (last, earlier) = options.split_last_mut().expect("there is something to choose");
        last.0 = self.and(earlier.iter().map(|(guard, _)| !*guard));
        options.retain(|(guard, _)| *guard != Lit::FALSE);
        options
    }

    pub(super) fn choose_data<'a>(
        &mut self,
        options: impl Iterator<Item = (Lit, &'a Data)>,
    ) -> Data {
        let options = self.complete(options);
        self.select_data(&options)
    }

    /// Exactly one guard must be true, in every model.
    pub(super) fn select_data(&mut self, options: &[(Lit, &Data)]) -> Data {
        if options.iter().all(|(_, data)| Rc::ptr_eq(&data.0, &options[0].1.0)) {
            return options[0].1.clone();
        }
        let cases = options.iter().flat_map(|(_, data)| data.0.iter());
        let mut constructors: Vec<_> = cases.map(|case| case.constructor).collect();
        constructors.sort();
        constructors.dedup();
        Data(constructors.iter().map(|&symbol| self.choose_case(options, symbol)).collect())
    }

    fn choose_case(&mut self, options: &[(Lit, &Data)], constructor: SymbolId) -> Case {
        let flags: Vec<_> =
            options.iter().map(|&(guard, data)| (guard, data.is(constructor))).collect();
        self.size += flags.len() as u64;
        let on = self.select(&flags);
        let cases =
            || options.iter().filter_map(|&(guard, data)| Some((guard, data.case(constructor)?)));
        let arity = cases().next().map_or(0, |(_, case)| case.fields.len());
        let fields = (0..arity).map(|position| {
            self.choose(
                &cases().map(|(guard, case)| (guard, &case.fields[position])).collect::<Vec<_>>(),
            )
        });
        Case { constructor, on, fields: fields.collect() }
    }

    pub(super) fn equal(&mut self, a: &Value, b: &Value) -> Lit {
        match a {
            Value::Bool(a) => self.iff(*a, b.lit()),
            Value::Data(a) => self.equal_data(a, b.data()),
            Value::List(a) => self.equal_lists(a, b.list()),
        }
    }

    pub(super) fn equal_data(&mut self, a: &Data, b: &Data) -> Lit {
        if Rc::ptr_eq(&a.0, &b.0) {
            return Lit::TRUE;
        }
        if let [known] = &b.0[..] {
            return self.matches(known, a);
        }
        let cases: Vec<_> = a.0.iter().map(|case| (case.on, self.matches(case, b))).collect();
        self.select(&cases)
    }

    /// Equality with a value that has the case `known`.
    fn matches(&mut self, known: &Case, data: &Data) -> Lit {
        self.size += 1;
        let Some(case) = data.case(known.constructor) else { return Lit::FALSE };
        let fields = self.equal_fields(known, case);
        self.and([case.on, fields])
    }

    fn equal_fields(&mut self, a: &Case, b: &Case) -> Lit {
        let equal: Vec<_> = a.fields.iter().zip(&b.fields).map(|(a, b)| self.equal(a, b)).collect();
        self.and(equal)
    }

    /// The value in the current model, as a ground term.
    pub(super) fn read(&self, algebra: &mut Algebra, value: &Value) -> TermId {
        match value {
            Value::Bool(lit) => TermId::truth(self.holds(*lit)),
            Value::Data(data) => self.read_data(algebra, data, None),
            Value::List(list) => self.read_list(algebra, list),
        }
    }

    pub(super) fn read_data(
        &self,
        algebra: &mut Algebra,
        data: &Data,
        tail: Option<TermId>,
    ) -> TermId {
        let case = data.0.iter().find(|case| self.holds(case.on)).expect("one case is on");
        let mut fields: Vec<_> =
            case.fields.iter().map(|field| self.read(algebra, field)).collect();
        if let Some((position, tail)) = tail_position(algebra, case.constructor).zip(tail) {
            fields.insert(position, tail);
        }
        algebra.apply(case.constructor, &fields)
    }
}
