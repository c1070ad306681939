//! The things that a run must have met, if it is to mean anything.

macro_rules! features {
    ($($name:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Feature { $($name),* }

        pub const FEATURES: &[Feature] = &[$(Feature::$name),*];
    };
}

features! {
    // Of accepted declarations.
    Uninterpreted Subsort MutualSorts OneValueSort NoGenerator Parameter PolymorphicFunction Numerals
    IntField BoolField UninterpretedField ArrayField Selector
    Sum Idempotent Nilpotent Absorbing Cyclic Commutative
    Identity OneSidedIdentity IdentityRule CompoundIdentity IdentityBeforeItsConstructor
    ConstructorRule Projection Quotient FiniteTheory MixedRank Overload LaterOverload RedundantRule FunctionAboveConstructor
    Function FunctionAxioms OpenRightSide Predicate NegativePatterns ConstrainedPattern
    List ListPattern Cast Guard Otherwise Measure RecursiveMeasure Fold SetOperator Size
    AbelianGroup ActionOnOneSort ActionOnTwoSorts SharedSort Soup PickedElements TiedSums
    // Of refused ones.
    EmptySort
    // Of checks.
    OpenSelector DivisionByZero UninterpretedFunction Array StoresAtAllValues Exists Forall Steps
    Assuming Scoped EmptyCheck LastingAssertion DeniedLaw DeniedFact BothEngines
}
