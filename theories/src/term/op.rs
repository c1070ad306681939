//! The operators that head terms.

use crate::{BvOp, SortId, SymbolId, TermId};

/// A constructor's argument: which rank of the symbol, and which position in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub constructor: SymbolId,
    pub rank: u16,
    pub position: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A variable of a rule, macro, quantifier or unification problem. Its sort is part of its identity.
    Variable(u32),
    /// A user's symbol. An associative one has distinct arguments in order of id, with multiplicities.
    Apply(SymbolId),
    /// A selector. Off its constructor it is an uninterpreted function.
    Field(Field),
    /// The argument's value has this head.
    Is(SymbolId),
    /// The argument's value lies in this sort.
    IsSort(SortId),
    /// The argument, if its value lies in this term's sort. Elsewhere it is an uninterpreted function.
    ToSort,
    /// A value of an uninterpreted sort.
    Element(u32),

    True,
    False,
    Not,
    And,
    Or,
    /// Two arguments of one component, in order of id. On `Bool` it is equivalence.
    Equal,
    /// Three or more arguments.
    Distinct,
    Ite,
    /// The body, then the bound variables, then any advice: the three that follow. `exists` is its dual.
    Forall,
    /// The terms of one `:pattern`, or any other tuple.
    Trigger,
    /// The term of a `:no-pattern`.
    NoTrigger,
    Weight(u32),

    Integer,
    /// Distinct arguments in order of id, with coefficients. A constant is a multiple of the term 1.
    Sum,
    /// Two factors, neither of them a literal.
    Product,
    Div,
    Mod,
    /// `a <= b`, of one sort.
    AtMost,
    /// A numerator and a positive denominator, in lowest terms.
    Rational,
    /// Like `Sum`, of terms of either numeric sort. After the coefficients comes their common denominator.
    RealSum,
    /// Of two reals.
    Ratio,
    Floor,

    Bv(BvOp),

    Select,
    Store,
    ConstArray,
    /// An array: its element, and then the variable for its index.
    Lambda,

    // On the collections under this symbol. An element is the collection that has it once.
    /// How often an element occurs in a collection: `Int`, or `Bool` for at most once.
    Count(SymbolId),
    /// At every element, the first collection counts at most as much as the second.
    Included(SymbolId),
    /// What the first collection has beyond the second.
    Difference(SymbolId),
    /// At every element, the lesser count.
    Intersection(SymbolId),
    /// The first collection, at the elements that the second lacks.
    Without(SymbolId),
    /// Each element of a bag, once.
    Support(SymbolId),
    /// So many copies of an element, or none if the integer is not positive.
    Repeat(SymbolId),
    /// How many elements of a collection or a list are of a *kind*. The kind is `true`, or a
    /// `Trigger` of a variable for the element, one for each further argument, and a formula.
    Size(SymbolId, TermId),

    // On the lists under this symbol.
    /// The `List::letter` at an index. Out of range it is an uninterpreted function.
    Nth(SymbolId),
    /// From an index, at most so many elements. In place of none, a list without an identity stays whole.
    Extract(SymbolId),

    // The search makes the rest. They never reach the user.
    /// A constant that the search invented.
    Skolem(u32),
    /// A constructor applied without its identities and rules.
    Raw(SymbolId),
    /// An application whose definition is unfolded only when a candidate model breaks it.
    Deferred(SymbolId),
    /// The argument if its value lies in this term's sort, and otherwise any value of that sort.
    Cast,
    /// An invented element of a collection under this symbol. Its argument only tells it from others.
    Witness(SymbolId),
    /// What an array holds at all but finitely many indices.
    Background,
    /// How many constructors other than sums are nested in the argument's value.
    Depth,
    /// Numbers the arguments of this large `Distinct`.
    Tag(TermId),
    /// At every element, the counts of the arguments satisfy a formula. The `Trigger` holds a variable for each, and then the formula.
    Everywhere(SymbolId, TermId),
    /// How many elements of a bag under this symbol have this shape.
    Total(SymbolId, TermId),
    /// The empty collection of a sort that has none.
    Nothing,
    /// A bag with each count divided by the second argument, an integer literal, and rounded down.
    Share(SymbolId),
    /// The operator of this term, which has no arguments, on a collection or a list that the search does not count.
    Uncounted(TermId),
}

impl Op {
    /// The user's symbol that it applies, in any of its forms.
    pub fn symbol(self) -> Option<SymbolId> {
        match self {
            Self::Apply(symbol) | Self::Raw(symbol) | Self::Deferred(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// It is a value of a built-in sort, and differs from every other.
    pub fn is_literal(self) -> bool {
        matches!(self, Self::True | Self::False | Self::Bv(BvOp::Literal)) || self.is_numeral()
    }

    pub fn is_numeral(self) -> bool {
        matches!(self, Self::Integer | Self::Rational)
    }

    pub fn is_sum(self) -> bool {
        matches!(self, Self::Sum | Self::RealSum)
    }

    pub fn is_linear(self) -> bool {
        self.is_numeral() || self.is_sum()
    }

    /// With zero for its second argument, it is an uninterpreted function of the first.
    pub fn divides(self) -> bool {
        matches!(self, Self::Div | Self::Mod | Self::Ratio)
    }

    /// Its arguments are as `Algebra::quantifier` gives them.
    pub fn is_binder(self) -> bool {
        matches!(self, Self::Forall | Self::Lambda)
    }

    /// Only the search makes it.
    pub fn is_invented(self) -> bool {
        use Op::*;
        matches!(self, Skolem(_) | Raw(_) | Deferred(_) | Cast | Witness(_) | Background | Depth)
            || matches!(
                self,
                Tag(_) | Nothing | Share(_) | Everywhere(..) | Total(..) | Uncounted(_)
            )
    }

    /// The symbol of the collections that it makes from others, element by element.
    pub fn combines(self) -> Option<SymbolId> {
        use Op::*;
        match self {
            Difference(symbol) | Intersection(symbol) | Without(symbol) => Some(symbol),
            Support(symbol) | Repeat(symbol) | Share(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// The symbol of the collections or lists that it takes apart.
    pub fn inspects(self) -> Option<SymbolId> {
        use Op::*;
        match self {
            Count(symbol) | Included(symbol) | Size(symbol, _) => Some(symbol),
            Nth(symbol) | Extract(symbol) => Some(symbol),
            _ => self.combines(),
        }
    }
}
