//! The sizes past which input is refused. `docs/commands.md` lists them.

/// Parentheses open at once.
pub const NESTING: usize = 4_000_000;
pub const COMMAND_BYTES: usize = 1 << 30;
pub const NUMERAL_DIGITS: usize = 100_000;
/// Bits in the literals of one product.
pub const PRODUCT_BITS: u64 = 1_000_000;
/// Symbols in a sort as it is written, with parametric `define-sort`s expanded.
pub const WRITTEN_SORT_SIZE: usize = 2_000;
/// Symbols in a sort as it is printed.
pub const SORT_SIZE: usize = 100_000;
/// Instances of parametric declarations that one use may bring about, each needing the next.
pub const INSTANCES: usize = 1_000;
/// New terms from one application of a macro.
pub const EXPANSION: usize = 2_000_000;
/// Distinct terms that all macros may expand to.
pub const TERMS: usize = 20_000_000;
/// Parts of one associative list.
pub const LIST: usize = 2_000_000;
/// A power is written out as a product.
pub(crate) const EXPONENT: usize = 10_000;
/// Bits in a bit-vector.
pub(crate) const WIDTH: u32 = 1 << 20;
