//! The bounds at which the search gives up, and the causes of `unknown` that they and others lead to.
//!
//! Bounds that only choose between two complete methods stand beside those methods.

use varsmt_theories::{Cause, Stop};

/// Declares causes. The name is the value of `:reason-unknown-cause`, and the text is the detail.
macro_rules! causes {
    ($($cause:ident = $name:literal: $text:literal,)*) => {
        $(pub(crate) const $cause: Gap = Gap { cause: Cause($name), detail: $text };)*
    };
}

/// A way to end without an answer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    cause: Cause,
    detail: &'static str,
}

impl From<Gap> for Stop {
    fn from(gap: Gap) -> Self {
        gap.cause.because(gap.detail)
    }
}

causes! {
    QUANTIFIER = "quantifier": "a quantifier remains unchecked",
    RECURSION = "recursion-depth": "a recursive function was unfolded to the bound",
    NONLINEAR = "non-linear": "non-linear arithmetic",
    UNSOLVED_PATTERN = "unsolved-pattern": "a pattern of a user theory cannot be solved for its variables",
    FOREIGN_VALUES = "foreign-values": "a user theory looks into the values of another",
    ABSTRACT_VALUES = "abstract-values": "a user theory depends on abstract values",
    ARRAYS_IN_RULES = "arrays-in-rules": "variant satisfiability cannot compare arrays that rules build",
    VARIANT_SEARCH = "variant-search": "variant satisfiability found neither a model nor a conflict",
    TANGLED = "nested-sorts": "a sort is nested in itself through the indices of an array, or through a user theory",
    CONSTANT_ARRAYS = "constant-arrays": "constant arrays are equal only if their index sort is small",
    UNCOUNTED = "uncounted": "an operator of sets, bags or lists stayed wrong, on a sort that the paper's procedure takes",
    SIZES = "sizes": "the sizes of some collections were neither met nor refuted",
    MEASURE = "measure": "a measure was unfolded to the bound",
    WORDS = "word-equations": "equations between lists were neither solved nor refuted",
    LARGE_MODEL = "large-model": "every model that was found has a value with too many parts to build",
    CIRCUIT = "circuit-size": "the circuit for the bit-vectors is too large",
    NO_VALUE = "no-value": "no value was found for a term",
    NO_MODEL = "no-model": "no candidate model satisfies the assertions",
}

/// Rounds of lemmas about mere values, for each theory that states them: such lemmas may never run out.
pub(crate) const MOST_GUESSES: usize = 300;

/// For the reference engine, once the special methods have given up.
pub(crate) const MOST_STEPS_FOR_SECOND_OPINION: u64 = 30_000_000;
/// For local search, before that.
pub(crate) const MOST_STEPS_FOR_REPAIR: u64 = 1_000_000;

/// How many instances may lie behind a term, so that a trigger which feeds itself comes to an end.
pub(crate) const LAST_GENERATION: u32 = 100;
/// Past these, the instances slow the search more than they are likely to help it.
pub(crate) const MOST_INSTANCES: usize = 100_000;
/// Rounds of judging the quantifiers in a completed model.
pub(crate) const MOST_MODEL_ROUNDS: usize = 400;
/// Rounds of reading each `lambda` at every index in sight.
pub(crate) const MOST_LAMBDA_READINGS: usize = 12;
/// Rounds of lemmas about products.
pub(crate) const MOST_LINEARISATIONS: usize = 600;
/// For the whole search, from the first true quantifier or wrong product on. It is what makes `unknown` prompt.
pub(crate) const MOST_STEPS_WITH_GUESSES: u64 = 60_000_000;
/// In a search for small models: the elements of a sort, the bits of a factor, and the steps of the last turn.
pub(crate) const LARGEST_SMALL_UNIVERSE: usize = 32;
pub(crate) const WIDEST_SMALL_FACTOR: u32 = 12;
pub(crate) const MOST_STEPS_FOR_SMALL_MODELS: u64 = 8_000_000;

/// A fact that needs induction would have a recursive function unfolded for ever.
pub(crate) const DEEPEST_UNFOLDING: usize = 1 << 8;
pub(crate) const MOST_UNFOLDINGS: usize = 20_000;

/// Past this many ways to match a pattern, the rest are left to the lemmas about values.
pub(crate) const MOST_MATCHES: usize = 2048;
/// A recursive constructor with more values than this is split, which need not end.
pub(crate) const MOST_VALUES_LISTED: usize = 256;

/// The bounds on splits by constructors that the paper's procedure tries in turn, where a theory is not compact.
pub(crate) const MOST_SPLITS: [usize; 4] = [4, 8, 16, 64];
/// The steps that each but the first of those may take.
pub(crate) const STEPS_FOR_MORE_SPLITS: u64 = 10_000_000;

/// For one nested check. Past it, a condition of a declaration is only tested, and a quantifier stays open.
pub(crate) const MOST_STEPS_FOR_NESTED_CHECK: u64 = 2_000_000;
/// The terms in the states of a program's paths. So many take about half a gigabyte.
pub(crate) const MOST_TERMS_FOR_PATHS: usize = 4_000_000;
/// The parts of the values that one candidate builds from sizes alone.
pub(crate) const MOST_PARTS: usize = 1 << 22;
/// How many elements one check may name to account for sizes.
pub(crate) const MOST_NAMED_ELEMENTS: usize = 128;
/// The regions of all the Venn diagrams of one check.
pub(crate) const MOST_REGIONS: usize = 100_000;
/// How many lemmas of one check may carry a read of a list from one place to another.
pub(crate) const MOST_READS: usize = 40_000;
/// How many systems of equations between lists Nielsen's method looks at.
pub(crate) const MOST_WORD_SYSTEMS: usize = 50_000;

/// The variables of the Boolean core, with the gates for bit-vectors. So many take about three gigabytes.
pub(crate) const MOST_GATES: usize = 6_000_000;
/// The bits of all bit-vectors in scope, counted once for each term.
pub(crate) const MOST_BITS: usize = 1 << 28;
