//! The names in scope, and the instances of parametric declarations.
//!
//! Every table only grows at its end, so a rollback truncates them all.

mod function;
mod functions;
mod shape;
mod written;

use std::sync::Arc;

use functions::Functions;
use smallvec::SmallVec;
use varsmt_theories::{
    Algebra, Mark, OrderedMap, OrderedSet, Signature, SortId, SymbolId, SymbolKind, TermId,
};

pub(crate) use function::{Builtin, Callable, Function, Generic, GenericId, Macro, Role, Source};
pub(crate) use shape::{Family, Shape};
pub(crate) use written::{Annotations, Body, Constructor, Datatype, Definition, Member, Place};

/// Start from `new`: the default is the blank one that reads the predeclared theories.
#[derive(Debug, Default)]
pub struct Environment {
    /// The names that a script sees unless it declares them itself.
    predeclared: Predeclared,
    pub(crate) sort_names: OrderedMap<String, SortName>,
    /// Each `declare-sort-parameter`, with the number of sort names before it.
    pub(crate) sort_parameters: Vec<(String, usize)>,
    pub(crate) families: Vec<FamilyInfo>,
    pub(crate) sort_instances: OrderedMap<(Family, Vec<SortId>), SortId>,
    pub(crate) origins: OrderedMap<SortId, Origin>,
    /// The sorts with `:numerals`.
    pub(crate) numeral_sorts: Vec<SortId>,
    /// The sorts that are declared to be above or below another.
    pub(crate) ordered_sorts: OrderedSet<SortId>,
    functions: Functions,
    pub(crate) instances: OrderedMap<(GenericId, Vec<SortId>), Callable>,
    /// The names whose declarations were refused or not supported, with the cause.
    pub(crate) lost: OrderedMap<(Namespace, String), String>,
    /// The ranks of those among them whose names have another meaning.
    pub(crate) lost_ranks: Vec<LostRank>,
    pub(crate) labels: Vec<Label>,
    generics: u64,
    /// The numbers of sort names and of entries that `--theory` brought.
    preloaded: (usize, usize),
    logic: Option<String>,
    /// How many includes are being read.
    pub include_depth: usize,
    /// The innermost of them is a theory of the library.
    pub reads_library: bool,
}

#[derive(Debug, Default)]
struct Predeclared {
    sorts: OrderedMap<String, SortName>,
    functions: OrderedMap<String, Vec<Function>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Sort,
    Function,
    /// Stands for whatever a command or file that could not be read may have declared.
    Any,
}

#[derive(Clone, Debug)]
pub(crate) struct LostRank {
    pub name: String,
    /// `None` stands for any sort.
    pub arguments: Vec<Option<Shape>>,
    /// It was to bind to the preloaded theory, whose own ranks are therefore not meant.
    pub would_bind: bool,
}

/// A `:lblpos` or `:lblneg`, which is reported where `formula` needs to have `value`.
#[derive(Debug)]
pub struct Label {
    pub name: String,
    /// Never a negation.
    pub formula: TermId,
    pub value: bool,
}

/// A declared sort or a `define-sort`.
#[derive(Clone, Debug)]
pub(crate) struct SortName {
    pub arity: usize,
    pub shape: Shape,
}

#[derive(Debug)]
pub(crate) struct FamilyInfo {
    pub name: String,
    /// None, for an uninterpreted sort.
    pub datatype: Option<Arc<Datatype>>,
}

/// What a sort is an instance of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub family: Family,
    /// The number of symbols in the sort when it is printed.
    pub size: usize,
}

/// A state of an environment and its algebra to return to.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    algebra: Mark,
    sort_names: usize,
    sort_parameters: usize,
    families: usize,
    sort_instances: usize,
    numeral_sorts: usize,
    ordered_sorts: usize,
    functions: usize,
    instances: usize,
    lost: usize,
    lost_ranks: usize,
    labels: usize,
}

impl Environment {
    pub fn checkpoint(&self, algebra: &mut Algebra) -> Checkpoint {
        Checkpoint {
            algebra: algebra.mark(),
            sort_names: self.sort_names.len(),
            sort_parameters: self.sort_parameters.len(),
            families: self.families.len(),
            sort_instances: self.sort_instances.len(),
            numeral_sorts: self.numeral_sorts.len(),
            ordered_sorts: self.ordered_sorts.len(),
            functions: self.functions.len(),
            instances: self.instances.len(),
            lost: self.lost.len(),
            lost_ranks: self.lost_ranks.len(),
            labels: self.labels.len(),
        }
    }

    pub fn rollback(&mut self, algebra: &mut Algebra, to: Checkpoint) {
        algebra.rollback(to.algebra);
        self.sort_names.truncate(to.sort_names);
        self.sort_parameters.truncate(to.sort_parameters);
        self.families.truncate(to.families);
        self.sort_instances.truncate(to.sort_instances);
        self.origins.truncate(to.sort_instances);
        self.numeral_sorts.truncate(to.numeral_sorts);
        self.ordered_sorts.truncate(to.ordered_sorts);
        self.functions.truncate(to.functions);
        self.instances.truncate(to.instances);
        self.lost.truncate(to.lost);
        self.lost_ranks.truncate(to.lost_ranks);
        self.labels.truncate(to.labels);
    }

    /// Makes all that is declared so far predeclared.
    pub(crate) fn seal(&mut self) {
        self.predeclared.sorts = std::mem::take(&mut self.sort_names);
        for (name, function) in std::mem::take(&mut self.functions).all() {
            self.predeclared.functions.entry(name.to_owned()).or_default().push(function.clone());
        }
        self.sort_parameters.clear();
    }

    pub(crate) fn is_sealed(&self) -> bool {
        !self.predeclared.sorts.is_empty()
    }

    pub(crate) fn predeclared_sort(&self, name: &str) -> Option<&SortName> {
        self.predeclared.sorts.get(name)
    }

    pub(crate) fn predeclared_functions(&self, name: &str) -> &[Function] {
        let found = self.predeclared.functions.get(name);
        found.filter(|_| self.why_lost(Namespace::Function, name).is_none()).map_or(&[], |all| all)
    }

    /// From now on a `declare-sort` or `declare-fun` of a name in scope binds to what it has.
    pub fn mark_preloaded(&mut self) {
        self.preloaded = (self.sort_names.len(), self.functions.len());
    }

    pub fn logic(&self) -> Option<&str> {
        self.logic.as_deref()
    }

    pub fn set_logic(&mut self, logic: Option<&str>) {
        self.logic = logic.map(str::to_owned);
    }

    /// The symbols that a model has to define, in order of declaration.
    pub fn uninterpreted_symbols(&self, algebra: &Algebra) -> Vec<SymbolId> {
        let callables = self.plain_entries().map(|(_, callable)| callable);
        callables
            .chain(self.instances.values())
            .filter_map(Callable::symbol)
            .filter(|&symbol| algebra.signature.symbol(symbol).kind == SymbolKind::Uninterpreted)
            .collect()
    }

    /// The formulas that have a `:named`.
    pub fn labelled_formulas(&self) -> impl Iterator<Item = (&str, TermId)> {
        self.plain_entries().filter_map(|(name, callable)| match callable {
            Callable::Macro(label) if label.is_label && label.rank.result == SortId::BOOL => {
                Some((name, label.body))
            }
            _ => None,
        })
    }

    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub(crate) fn why_lost(&self, namespace: Namespace, name: &str) -> Option<&str> {
        if self.lost.is_empty() {
            return None;
        }
        self.lost.get(&(namespace, name.to_owned())).map(String::as_str)
    }

    /// Whether no script can declare a sort of this name.
    pub(crate) fn is_fixed_sort(&self, name: &str) -> bool {
        let has_integers =
            |logic: &str| ["ALL", "IA", "IDL", "IRA"].iter().any(|p| logic.contains(p));
        name == "Bool" || name == "Int" && self.logic().is_some_and(has_integers)
    }

    pub fn has_function(&self, name: &str) -> bool {
        self.functions.has(name)
    }

    fn plain_entries(&self) -> impl Iterator<Item = (&str, &Callable)> {
        self.functions.all().filter_map(|(name, function)| match function {
            Function::Plain(callable) => Some((name, callable)),
            Function::Generic(_) => None,
        })
    }

    pub(crate) fn bind(&mut self, signature: &Signature, name: &str, function: Function) {
        self.functions.bind(signature, name, function);
    }

    /// How many entries a parametric declaration sees, if it brings `own` more. A predeclared one sees none.
    pub(crate) fn horizon(&self, own: usize) -> usize {
        if self.is_sealed() { self.functions.len() + own } else { 0 }
    }

    /// The meanings that `name` had at `horizon`, newest first.
    #[inline]
    pub(crate) fn functions(&self, name: &str, horizon: usize) -> impl Iterator<Item = &Function> {
        self.functions.meanings(name, horizon)
    }

    /// The same, less some that cannot take or give values of all of `sorts`.
    #[inline]
    pub(crate) fn functions_over(
        &self,
        name: &str,
        horizon: usize,
        sorts: impl Iterator<Item = SortId>,
    ) -> SmallVec<[Function; 2]> {
        let is_isolated = |sort: &SortId| !self.ordered_sorts.contains(sort);
        self.functions.meanings_over(name, horizon, sorts.filter(is_isolated))
    }

    pub(crate) fn preloaded_functions(&self, name: &str) -> Vec<Function> {
        match self.preloaded.1 {
            0 => Vec::new(),
            horizon => self.functions(name, horizon).cloned().collect(),
        }
    }

    pub(crate) fn preloaded_sort(&self, name: &str) -> Option<&SortName> {
        let (index, _, sort) = self.sort_names.get_full(name)?;
        (index < self.preloaded.0).then_some(sort)
    }

    /// A theory's parameter and a script's sort may share a name: each sees its own.
    pub(crate) fn is_sort_parameter(&self, name: &str) -> bool {
        let mut declarations = self.sort_parameters.iter().rev();
        declarations.find(|(parameter, _)| parameter == name).is_some_and(|&(_, older_sorts)| {
            let sort = self.sort_names.get_index_of(name);
            sort.is_none_or(|sort| self.include_depth > 0 && sort < older_sorts)
        })
    }

    /// The parametric functions and constructors that have no instance yet.
    pub(crate) fn unused_generics(&self) -> Vec<Arc<Generic>> {
        let used: OrderedSet<GenericId> = self.instances.keys().map(|(id, _)| *id).collect();
        let unused = self.functions.all().filter_map(|(_, function)| match function {
            Function::Generic(generic) if !used.contains(&generic.id) => Some(generic.clone()),
            _ => None,
        });
        unused.collect()
    }

    pub(crate) fn new_generic_id(&mut self) -> GenericId {
        self.generics += 1;
        GenericId(self.generics)
    }

    pub(crate) fn new_family(&mut self, name: &str) -> Family {
        self.families.push(FamilyInfo { name: name.to_owned(), datatype: None });
        Family::Declared(self.families.len() - 1)
    }

    pub(crate) fn family_of(&self, sort: SortId) -> Option<Family> {
        self.origins.get(&sort).map(|origin| origin.family)
    }

    pub(crate) fn family_name(&self, family: Family) -> &str {
        match family {
            Family::Array => "Array",
            Family::Declared(index) => &self.families[index].name,
        }
    }

    pub(crate) fn datatype(&self, family: Family) -> Option<&Arc<Datatype>> {
        match family {
            Family::Array => None,
            Family::Declared(index) => self.families[index].datatype.as_ref(),
        }
    }
}
