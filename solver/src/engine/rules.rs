//! The rules under which steps pass the gate.

use super::gate::{Rule, rules};

rules! {
    /// The assertions and the failed assumptions have no model.
    REFUTATION = "refutation",
    /// A constant not yet seen stands for the term that an assertion equates it with.
    DEFINITION = "definition",
    /// A term is the branch of an `ite` that its condition selects.
    BRANCH = "ite-branch",
    /// An equation that each disjunct implies.
    COMMON_EQUALITY = "common-equality",
    /// An equation, as the theory of its sort says it.
    EQUATION = "equation",
    /// `distinct` is its disequalities, or false if the sort has too few values.
    PAIRWISE = "distinct-pairwise",
    /// One function gives distinct terms different numbers.
    APART = "distinct-apart",
    /// Of terms that are not distinct, two equal one constant.
    MEET = "distinct-meet",
    /// No value contains itself.
    ACYCLIC = "acyclic",
    /// A part is no deeper than the whole.
    DEPTH = "depth",

    /// A selector on its constructor gives the argument.
    PROJECTION = "datatype-projection",
    /// A tester or a test of a sort, by the heads that the term can have.
    TEST = "datatype-test",
    /// A cast is its argument, where that fits.
    CAST = "datatype-cast",
    /// A term has no head from outside its sort.
    OUTSIDE = "datatype-outside-sort",
    /// Some constructor of its sort heads a term.
    SPLIT = "datatype-split",
    /// A term with a head is that constructor, applied to its fields.
    BUILT = "datatype-built",
    /// Equal unordered pairs have equal arguments, in some order.
    UNORDERED = "datatype-unordered",
    /// A constructor with few values has one of them.
    LISTED = "datatype-listed",

    /// A comparison of an `ite` goes down to its leaves.
    COMPARISON = "arithmetic-comparison",
    /// `mod` by a numeral is what `div` leaves.
    REMAINDER = "arithmetic-remainder",
    /// What `div` by a numeral leaves lies between zero and the divisor.
    QUOTIENT = "arithmetic-quotient",
    /// A bound on an `ite` that holds in both branches.
    CHOICE_BOUND = "arithmetic-ite-bound",
    /// With one operand fixed, a product or a division is linear.
    LINEAR = "arithmetic-linear",

    /// A read skips the stores whose indices are plainly others.
    READ = "array-read",
    /// A store holds its element at its index.
    STORED = "array-stored",
    /// A store leaves any other index as it was.
    KEPT = "array-kept",
    /// A constant array holds its element everywhere.
    CONSTANT = "array-constant",
    /// Over a large index sort, a store keeps the element of almost all indices.
    BACKGROUND = "array-background",
    /// Different arrays differ at some index.
    ARRAY_WITNESS = "array-witness",

    /// A sum, without its identities and with the copies that count.
    SUM = "collection-sum",
    /// The count of a composite, from those of its arguments.
    COUNT = "collection-count",
    /// A count in a bag is not negative.
    NATURAL = "collection-natural",
    /// Only generators are counted.
    GENERATOR = "collection-generator",
    /// A collection whose sort lacks the identity has an element.
    NOT_EMPTY = "collection-not-empty",
    /// A sum has two elements.
    TWO_ELEMENTS = "collection-two-elements",
    /// An inclusion holds at each slot.
    INCLUDED = "collection-included",
    /// A false inclusion fails at some element.
    NOT_INCLUDED = "collection-not-included",
    /// Collections with the same counts are equal.
    SAME_COUNTS = "collection-same-counts",

    /// An application is a split on the cases of its symbol.
    EXPANSION = "cases-expansion",
    /// An application is an instance of one of its cases.
    CASE = "cases-case",
    /// A false predicate is an instance of a negative pattern.
    NEGATIVE = "cases-negative",
    /// A predicate holds where a pattern matches.
    POSITIVE = "cases-positive",
    /// On values, an application is what rewriting makes of it.
    AT_VALUES = "cases-at-values",
    /// A constructor as it stands is a value only where no rule applies.
    IRREDUCIBLE = "cases-irreducible",

    /// A term with a head is built by one of its ranks, and by each that its fields fit.
    RANKS = "variants-ranks",
    /// The paper's procedure refuted these literals.
    CONFLICT = "variants-conflict",

    /// A quantifier over few values is a conjunction.
    CONJUNCTION = "quantifier-conjunction",
    /// A true quantifier implies its instances.
    INSTANCE = "quantifier-instance",
    /// A false quantifier has a false instance.
    SKOLEM = "quantifier-skolem",

    /// A call of a recursive function equals its body.
    UNFOLDING = "recursion-unfolding",
}
