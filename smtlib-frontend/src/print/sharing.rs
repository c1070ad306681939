//! Chooses the subterms that are printed once, under a `let`.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Op, TermId};

/// A term with at most this many symbols is easier to read without `let`.
const PLAIN_SIZE: usize = 500;
/// The most copies of an argument of an associative symbol that are written out.
pub(super) const MOST_COPIES: usize = 1000;

/// The subterms of `root` to name, each after its own subterms. None lies under a binder.
pub(super) fn shared_subterms(
    algebra: &Algebra,
    root: TermId,
    is_atom: impl Fn(TermId) -> bool,
) -> Vec<TermId> {
    if is_atom(root) {
        return Vec::new();
    }
    let mut compound = Vec::new();
    algebra.walk(&[root], |term| {
        if is_atom(term) {
            return false;
        }
        compound.push(term);
        !algebra.op(term).is_binder()
    });
    compound.sort_unstable();

    let mut sizes = FxHashMap::<TermId, usize>::default();
    let mut uses = FxHashMap::<TermId, usize>::default();
    let mut shared_size = 0;
    for &term in &compound {
        let mut size = if algebra.op(term).is_binder() { PLAIN_SIZE } else { 1 };
        for (argument, copies) in printed_arguments(algebra, term) {
            let each = sizes.get(&argument).copied().unwrap_or(1);
            size = size.saturating_add(each.saturating_mul(copies));
            *uses.entry(argument).or_default() += copies;
            shared_size += copies;
        }
        sizes.insert(term, size);
    }
    if sizes[&root] <= PLAIN_SIZE.max(2 * shared_size) {
        return Vec::new();
    }
    compound.retain(|term| uses.get(term).is_some_and(|&uses| uses > 1));
    compound
}

/// Each argument outside a binder, and how often it is printed.
fn printed_arguments(algebra: &Algebra, term: TermId) -> impl Iterator<Item = (TermId, usize)> {
    let (arguments, counts) = match algebra.op(term) {
        Op::Forall | Op::Lambda => (&[][..], &[][..]),
        Op::Apply(_) => (algebra.arguments(term), algebra.multiplicities(term)),
        _ => (algebra.arguments(term), &[][..]),
    };
    arguments.iter().enumerate().map(move |(index, &argument)| {
        let copies = counts.get(index).and_then(|count| count.to_usize());
        (argument, copies.filter(|&copies| copies <= MOST_COPIES).unwrap_or(1))
    })
}
