//! What the generator knows of the theory so far.
//!
//! Terms are text. A `?` ends each name whose meaning the theory leaves open: a selector, division,
//! an uninterpreted sort or function. The oracle reads the marked names, which are defined for it,
//! and the solver under test reads them unmarked. So a formula without a mark has one truth value.

use fastrand::Rng;

/// An index into `Signature::sorts`. A subsort comes before its supersorts.
pub type Sort = usize;
pub const BOOL: Sort = 0;
pub const INT: Sort = 1;

/// No name is a part of another, so a search in the text finds just the variables that occur.
pub type Variable = (String, Sort);

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    BuiltIn,
    /// With the number of its planted elements.
    Uninterpreted(usize),
    Array,
    Parameter,
    Datatype,
}

#[derive(Clone)]
pub struct SortInfo {
    pub name: String,
    pub kind: Kind,
    /// The sort itself and all its subsorts.
    pub below: Vec<Sort>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Constructor,
    Literal,
    /// It builds the values of an array or of an uninterpreted sort.
    Element,
    /// A function that a pattern may use.
    Pure,
    /// Only a formula or the right side of a function may use it.
    Computed,
    /// Only a formula may use it.
    Free,
}

/// One rank of a symbol.
#[derive(Clone)]
pub struct Operator {
    pub name: String,
    pub arguments: Vec<Sort>,
    pub result: Sort,
    pub role: Role,
    pub axioms: Axioms,
}

#[derive(Clone, Default)]
pub struct Axioms {
    pub is_commutative: bool,
    pub is_associative: bool,
    /// The attribute and its term.
    pub identity: Option<(&'static str, String)>,
    /// The identity of a sum, whether an attribute or a rule gives it.
    pub unit: Option<String>,
    pub repetition: Repetition,
}

/// What the rules of a sum make of repeated summands.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Repetition {
    #[default]
    Counted,
    Idempotent,
    Nilpotent,
    /// They are counted, and an inverse cancels them.
    Cancelled,
}

/// An axiom or a rule, which holds for all values of its variables.
#[derive(Clone)]
pub struct Law {
    pub variables: Vec<Variable>,
    pub formula: String,
}

#[derive(Clone, Default)]
pub struct Signature {
    pub sorts: Vec<SortInfo>,
    pub operators: Vec<Operator>,
    pub laws: Vec<Law>,
    /// The constructors that are associative and not commutative.
    pub lists: Vec<String>,
    /// The functions from `define-fun-rec`.
    pub recursive: Vec<String>,
    pub names: usize,
    /// The grammar keeps to sorts with few values, where counting them matters.
    pub prefers_finite: bool,
}

pub fn apply(name: &str, arguments: &[impl AsRef<str>]) -> String {
    if arguments.is_empty() {
        return name.to_owned();
    }
    arguments.iter().fold(format!("({name}"), |text, argument| text + " " + argument.as_ref()) + ")"
}

pub fn chance(rng: &mut Rng, percent: u32) -> bool {
    rng.u32(..100) < percent
}

pub fn choose<T>(rng: &mut Rng, options: impl IntoIterator<Item = T>) -> Option<T> {
    let options: Vec<T> = options.into_iter().collect();
    rng.choice(options)
}

/// The last option, or else any: declarations meet each other only if they build on each other.
pub fn choose_recent<T>(rng: &mut Rng, options: impl IntoIterator<Item = T>) -> Option<T> {
    if rng.bool() { options.into_iter().last() } else { choose(rng, options) }
}

impl Operator {
    pub fn is_sum(&self) -> bool {
        self.role == Role::Constructor && self.axioms.is_associative
    }
}

impl Axioms {
    pub fn of_sum(unit: Option<String>, is_attribute: bool, repetition: Repetition) -> Self {
        let identity = unit.clone().filter(|_| is_attribute).map(|unit| (":identity", unit));
        Self { is_commutative: true, is_associative: true, identity, unit, repetition }
    }

    pub fn attributes(&self) -> String {
        let identity = self.identity.iter().map(|(side, term)| format!(" {side} {term}"));
        let flags = [(self.is_associative, " :assoc"), (self.is_commutative, " :comm")];
        flags.iter().filter(|flag| flag.0).map(|flag| flag.1.to_owned()).chain(identity).collect()
    }
}

impl Signature {
    pub fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{:03}", self.names)
    }

    pub fn add_sort(&mut self, name: String, kind: Kind, subsorts: &[Sort]) -> Sort {
        let sort = self.sorts.len();
        let below = subsorts.iter().flat_map(|&lower| &self.sorts[lower].below);
        self.sorts.push(SortInfo { name, kind, below: below.copied().chain([sort]).collect() });
        sort
    }

    pub fn add(&mut self, name: &str, arguments: &[Sort], result: Sort, role: Role) -> usize {
        let (name, arguments) = (name.to_owned(), arguments.to_vec());
        self.operators.push(Operator { name, arguments, result, role, axioms: Axioms::default() });
        self.operators.len() - 1
    }

    pub fn name(&self, sort: Sort) -> &str {
        &self.sorts[sort].name
    }

    pub fn fits(&self, lower: Sort, upper: Sort) -> bool {
        self.sorts[upper].below.contains(&lower)
    }

    pub fn are_comparable(&self, a: Sort, b: Sort) -> bool {
        self.fits(a, b) || self.fits(b, a)
    }

    /// All sorts but the parameters.
    pub fn usable_sorts(&self) -> impl Iterator<Item = Sort> {
        (0..self.sorts.len()).filter(|&sort| self.sorts[sort].kind != Kind::Parameter)
    }

    pub fn datatypes(&self) -> impl Iterator<Item = Sort> {
        (0..self.sorts.len()).filter(|&sort| self.sorts[sort].kind == Kind::Datatype)
    }

    pub fn constructors(&self) -> impl Iterator<Item = &Operator> {
        self.operators.iter().filter(|operator| operator.role == Role::Constructor)
    }

    /// The ranks of sums that take their own result twice.
    pub fn closed_sums(&self) -> impl Iterator<Item = &Operator> {
        self.constructors().filter(|o| o.is_sum() && o.arguments == [o.result; 2])
    }

    /// The constructors that build the summands of `sum`, other than its unit.
    pub fn generators(&self, sum: &Operator) -> impl Iterator<Item = &Operator> {
        let is_own = |o: &Operator| o.name == sum.name || Some(&o.name) == sum.axioms.unit.as_ref();
        self.constructors().filter(move |o| self.fits(o.result, sum.arguments[1]) && !is_own(o))
    }

    pub fn uninterpreted_sort(&self) -> Option<Sort> {
        self.sorts.iter().position(|sort| matches!(sort.kind, Kind::Uninterpreted(_)))
    }

    pub fn has_uninterpreted_sort(&self) -> bool {
        self.uninterpreted_sort().is_some()
    }

    /// The list that `:vars` or a quantifier takes.
    pub fn binders(&self, variables: &[Variable]) -> String {
        let binder = |(name, sort): &Variable| format!("({name} {})", self.name(*sort));
        format!("({})", variables.iter().map(binder).collect::<String>())
    }

    /// Gives a parametric declaration, in what is known of it, its one instance.
    pub fn instantiate(&mut self, parameter: Sort, actual: Sort) {
        let (from, to) = (self.name(parameter).to_owned(), self.name(actual).to_owned());
        let rename = |text: &mut String| *text = text.replace(&from, &to);
        let resort = |sort: &mut Sort| *sort = if *sort == parameter { actual } else { *sort };
        self.sorts[parameter + 1..].iter_mut().for_each(|sort| rename(&mut sort.name));
        for Operator { name, arguments, result, axioms, .. } in &mut self.operators {
            let identity = axioms.identity.iter_mut().map(|(_, term)| term);
            identity.chain(&mut axioms.unit).chain([name]).for_each(rename);
            arguments.iter_mut().chain([result]).for_each(resort);
        }
        for law in &mut self.laws {
            rename(&mut law.formula);
            law.variables.iter_mut().for_each(|(_, sort)| resort(sort));
        }
    }
}
