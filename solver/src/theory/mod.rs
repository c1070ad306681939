//! The theories, and the trait through which the search reaches them.
//!
//! A theory owns its operators, its state and its rules. It may call the builders that another one
//! exports, and never sees another's fields. Dispatch is static: `each_theory!` repeats its body.

mod ceiling;
mod plan;

pub(crate) mod arithmetic;
pub(crate) mod arrays;
pub(crate) mod bit_vectors;
pub(crate) mod cardinality;
pub(crate) mod collections;
pub(crate) mod datatypes;
pub(crate) mod equality;
pub(crate) mod lists;
pub(crate) mod measures;
pub(crate) mod quantifiers;
pub(crate) mod recursion;
pub(crate) mod rules;
pub(crate) mod uncounted;
pub(crate) mod variants;

pub(crate) use datatypes::cast;
pub(crate) use plan::Plan;
use varsmt_theories::{Op, Stop, TermId};

use crate::evaluate::Model;
use crate::limits::Gap;
use crate::sat::{Lit, Sat, Var};
use crate::search::{Candidate, ClassId, Context, Edge, Mergers, Rule, Shape, Source};

/// A core term that stands for another term, and the rule that says so.
pub(crate) type Replacement = Option<(Rule, TermId)>;

/// Implements `Theory::scoped` by naming the fields.
macro_rules! scoped_fields {
    ($($field:ident),*) => {
        fn scoped(&mut self) -> impl IntoIterator<Item = &mut dyn crate::search::scoped::Scoped> {
            [$(&mut self.$field as &mut dyn crate::search::scoped::Scoped),*]
        }
    };
}
use scoped_fields;

/// Every hook is offered every term, and does nothing by default. Where a hook returns an `Option`,
/// the first theory that gives `Some` has its way.
#[rustfmt::skip]
#[expect(unused_variables, reason = "the names document the hooks")]
pub(crate) trait Theory: Registered {
    const RULES: &[Rule];

    /// The parts of its state that `pop` takes back.
    fn scoped(&mut self) -> impl IntoIterator<Item = &mut dyn crate::search::scoped::Scoped> { [] }
    fn begin_check(&mut self) {}
    fn statistics(&self) -> Vec<(&'static str, u64)> { Vec::new() }

    // Lowering.

    /// What stands for the operator of the user's `term` on these core terms, unless it stays as it is.
    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> { Ok(None) }
    /// Another term of the user's that means the same. It comes before the arguments are lowered.
    fn rewrite(cx: &mut Context, term: TermId) -> Result<Replacement, Stop> { Ok(None) }
    /// A better way to say that two different core terms are equal.
    fn equate(cx: &mut Context, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> { Ok(None) }
    fn on_assertion(cx: &mut Context, assertion: TermId) -> Result<(), Stop> { Ok(()) }

    // Encoding, at decision level 0.

    fn shape(cx: &Context, term: TermId) -> Option<Shape> { None }
    /// The literal of an atom that the theory decides without the e-graph.
    fn literal(cx: &mut Context, atom: TermId) -> Result<Option<Lit>, Stop> { Ok(None) }
    /// `term` is getting a node. Returns whether `propagate` is to hear of its mergers.
    fn attach(cx: &mut Context, term: TermId, literal: Option<Lit>) -> Result<bool, Stop> { Ok(false) }
    /// States the lemmas that follow from the shape of a term with a new node.
    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> { Ok(()) }
    /// It has come to matter whether `atom` has `value`.
    fn need(cx: &mut Context, atom: TermId, value: bool) -> Result<(), Stop> { Ok(()) }

    /// All that was queued has been encoded, and the Boolean search is about to go on.
    fn before_search(cx: &mut Context) -> Result<(), Stop> { Ok(()) }

    // In mid-search, as `sat::Theory` describes them.

    /// The clauses have seen the first `seen` literals of the trail.
    fn propagate(&mut self, sat: &mut Sat, mergers: Mergers, seen: usize) -> Result<(), Vec<Lit>> { Ok(()) }
    /// Only one theory implies literals under tags of its own.
    fn explain(&mut self, lit: Lit, tag: u32, reason: &mut Vec<Lit>) {}
    fn phase(&self, var: Var) -> Option<bool> { None }
    fn push_level(&mut self) {}
    fn backtrack(&mut self, level: usize, trail_len: usize) {}
    /// Whether it accepts the complete assignment. If not, it has given the Boolean core more to do.
    fn settle(cx: &mut Context) -> Result<bool, Stop> { Ok(true) }
    /// What some theory assumed by `Context::restrict` was refuted.
    fn relax(&mut self) -> Result<(), Stop> { Ok(()) }

    // A candidate, in this order.

    /// Its arguments are relevant whenever it is, though they are not its node's.
    fn needs_arguments(op: Op) -> bool { false }
    /// The position of the argument whose value is made from applications of this operator.
    fn observed_argument(op: Op) -> Option<usize> { None }
    /// States what follows cheaply from the classes, and may spare the costly lemmas of the next hook.
    fn deduce(c: &mut Candidate) -> Result<(), Stop> { Ok(()) }
    /// States lemmas that the classes break, before they have values.
    fn check_classes(c: &mut Candidate) -> Result<(), Stop> { Ok(()) }
    /// The same, once integer terms have their final values.
    fn check_numbers(c: &mut Candidate) -> Result<(), Stop> { Ok(()) }
    /// For a class that has no constructor or literal.
    fn source(c: &mut Candidate, class: ClassId) -> Option<Source> { None }
    /// The part of each edge is in the class of the next one's whole.
    fn refute_cycle(c: &mut Candidate, cycle: &[Edge]) {}
    /// Values have been given out: to all classes, if `is_complete`.
    fn check_values(c: &mut Candidate, is_complete: bool) -> Result<(), Stop> { Ok(()) }
    /// Holds the value of a relevant application against those of its arguments.
    fn check_application(c: &mut Candidate, term: TermId) -> Result<(), Stop> { Ok(()) }
    /// Only a table says what its value is, so the search sees to it that it is a function.
    fn is_tabulated(c: &Candidate, term: TermId) -> bool { false }
    /// Two classes have one value. States what would part them, and gives the equation that would merge them.
    fn decide_equality(c: &mut Candidate, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> { Ok(None) }
    /// Comes before the model is evaluated. Returns whether that is likely to fail, or not to end.
    fn complete(c: &mut Candidate, model: &mut Model) -> Result<bool, Stop> { Ok(false) }
    /// The model failed. States lemmas of a kind that may never run out, and says if the fault may lie here.
    fn mend(c: &mut Candidate, model: &mut Model) -> Result<Option<Gap>, Stop> { Ok(None) }
}

/// Finds a theory's state among all the others.
pub(crate) trait Registered: Default + 'static {
    fn of(all: &Theories) -> &Self;
    fn of_mut(all: &mut Theories) -> &mut Self;
}

/// `$d` is a dollar sign, for the macro that this one defines.
macro_rules! register {
    ($d:tt $($folder:ident::$theory:ident,)*) => {
        #[derive(Default)]
        pub(crate) struct Theories { $($folder: $folder::$theory,)* }

        $(impl Registered for $folder::$theory {
            fn of(all: &Theories) -> &Self { &all.$folder }
            fn of_mut(all: &mut Theories) -> &mut Self { &mut all.$folder }
        })*

        /// Runs the body once for each theory, whose type it calls `$name`.
        macro_rules! each_theory {
            ($d name:ident => $d body:expr) => {{
                $({ type $d name = crate::theory::$folder::$theory; $d body; })*
            }};
        }
        /// The first `Some` that the body gives.
        macro_rules! first_theory {
            ($d name:ident => $d body:expr) => {'first: {
                $({ type $d name = crate::theory::$folder::$theory; if let found @ Some(_) = $d body { break 'first found; } })*
                None
            }};
        }
        pub(crate) use {each_theory, first_theory};
    };
}

// The special solvers of a datatype come before the plain one, and arithmetic sees the classes late.
// Cardinality is last, since it mends a model only where no other theory can.
register! { $
    collections::Collections,
    lists::Lists,
    arrays::Arrays,
    variants::Variants,
    uncounted::Uncounted,
    measures::Measures,
    datatypes::Datatypes,
    quantifiers::Quantifiers,
    bit_vectors::BitVectors,
    arithmetic::Arithmetic,
    equality::Equality,
    rules::Rules,
    recursion::Recursion,
    cardinality::Cardinality,
}
