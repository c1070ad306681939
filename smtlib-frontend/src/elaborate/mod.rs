//! Sort checking: s-expressions to sorts and terms, and to the instances of declarations that those need.
//!
//! Terms are made bottom-up. One whose sort depends on its context, such as a numeral or `nil`,
//! stays *open* until a rank or a sibling says what is expected of it. Each open term is resolved
//! once for each expectation, which keeps the whole linear in the input.

mod binder;
mod bit_vectors;
mod builtin;
mod collection;
mod datatype_instance;
mod extension;
mod function_instance;
mod generic;
mod guarded;
mod higher_order;
mod indexed;
mod lost;
mod mismatch;
mod names;
mod open;
mod operator;
mod overload;
mod rules;
mod sort;
mod term;
mod unsupported;

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, SortId, Stop, TermId};

use crate::environment::{Builtin, Namespace};
use crate::error::Result;
use crate::{Environment, Error, ErrorKind, Sexp, limits};
pub(crate) use datatype_instance::Pending;
pub(crate) use extension::is_extension;
pub(crate) use function_instance::Made;
pub(crate) use open::Expect;
use open::{Open, Value};
pub(crate) use unsupported::LOST;

/// Checks one command, or one instance of a parametric declaration.
pub(crate) struct Elaborator<'a> {
    pub env: &'a mut Environment,
    pub algebra: &'a mut Algebra,
    instance: Instance<'a>,
    /// How many instances are in the making around this one.
    depth: usize,
    locals: FxHashMap<&'a str, Value>,
    /// For each local in order of binding, what it hides.
    hidden: Vec<(&'a str, Option<Value>)>,
    opens: Vec<Open<'a>>,
    resolved: FxHashMap<(usize, Expect), Option<TermId>>,
    /// The names that the command sets out to declare.
    pub declaring: Vec<(Namespace, &'a str)>,
    /// The command is another solver's, and may declare any name.
    pub has_unknown_names: bool,
}

/// The scope of a declaration with its sort parameters filled in.
#[derive(Clone, Copy)]
pub(crate) struct Instance<'a> {
    pub parameters: &'a [String],
    pub actuals: &'a [SortId],
    pub horizon: usize,
}

impl Instance<'_> {
    pub const NONE: Self = Self { parameters: &[], actuals: &[], horizon: usize::MAX };
}

impl<'a> Elaborator<'a> {
    pub fn new(env: &'a mut Environment, algebra: &'a mut Algebra) -> Self {
        Self {
            env,
            algebra,
            instance: Instance::NONE,
            depth: 0,
            locals: FxHashMap::default(),
            hidden: Vec::new(),
            opens: Vec::new(),
            resolved: FxHashMap::default(),
            declaring: Vec::new(),
            has_unknown_names: false,
        }
    }

    /// An elaborator for a declaration's own terms, which sees none of this one's locals.
    pub fn within<'b>(&'b mut self, instance: Instance<'b>) -> Elaborator<'b> {
        Elaborator { instance, depth: self.depth + 1, ..Elaborator::new(self.env, self.algebra) }
    }

    /// Comes before an instance is made inside another.
    fn ensure_instances_end(&mut self, at: Sexp<'_>) -> Result<()> {
        if self.depth > limits::INSTANCES {
            return Err(endless_instances(at));
        }
        self.algebra.budget.tick().map_err(|stop| stopped(at, &stop))
    }

    pub fn bind_variable(&mut self, name: &'a str, variable: TermId) {
        self.bind_local(name, Value::Term(variable));
    }

    fn bind_local(&mut self, name: &'a str, value: Value) {
        self.hidden.push((name, self.locals.insert(name, value)));
    }

    /// Ends the scope of every local but the first `kept`.
    fn unbind_locals(&mut self, kept: usize) {
        for (name, hidden) in self.hidden.drain(kept..).rev() {
            match hidden {
                Some(value) => self.locals.insert(name, value),
                None => self.locals.remove(name),
            };
        }
    }
}

fn endless_instances(at: Sexp<'_>) -> Error {
    let limit = limits::INSTANCES;
    at.unsupported(format!("each instance of this needs another, past the limit of {limit}"))
}

fn stopped(at: Sexp<'_>, stop: &Stop) -> Error {
    at.error(format!("the command was stopped: {stop}")).of_kind(ErrorKind::Refused)
}
