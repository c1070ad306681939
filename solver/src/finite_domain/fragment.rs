//! The sorts and terms that can be turned into clauses.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Op, SortClass, SortId, Stop, SymbolId, SymbolKind, TermId};

/// Bounds the recursion over a value.
const MAX_NESTING: usize = 32;
/// Bounds the constructors in a value, counting one cell for each list.
const MAX_WIDTH: usize = 1 << 14;

#[derive(Clone, Copy, Debug)]
struct Shape {
    width: usize,
    nesting: usize,
    has_lists: bool,
}

#[derive(Debug, Default)]
struct Survey {
    shapes: FxHashMap<SortId, Shape>,
    constants: Vec<TermId>,
}

/// The declared constants of a formula over `Bool`, finite datatypes, lists of finite elements, and
/// datatypes of those. `None` for any other formula.
///
/// A list is any datatype whose constructors each have at most one field of that same sort.
pub(super) fn constants_if_supported(
    algebra: &mut Algebra,
    assertions: &[TermId],
) -> Result<Option<Vec<TermId>>, Stop> {
    let mut survey = Survey::default();
    let (mut fits, mut visited) = (true, 0);
    algebra.walk(assertions, |term| {
        visited += 1;
        fits = fits && survey.admit(algebra, term);
        fits
    });
    algebra.budget.spend(visited)?;
    Ok(fits.then_some(survey.constants))
}

impl Survey {
    fn admit(&mut self, algebra: &Algebra, term: TermId) -> bool {
        if is_constant(algebra, term) {
            self.constants.push(term);
        }
        let is_known = match algebra.op(term) {
            Op::Apply(symbol) => {
                let symbol = algebra.signature.symbol(symbol);
                symbol.is_free_constructor()
                    || symbol.kind == SymbolKind::Uninterpreted && symbol.axioms.is_free()
            }
            Op::Field(_) | Op::Is(_) | Op::Equal | Op::Distinct | Op::Ite => true,
            Op::True | Op::False | Op::Not | Op::And | Op::Or => true,
            _ => false,
        };
        is_known && self.shape(algebra, algebra.sort_of(term), 0).is_some()
    }

    /// Mutual recursion is refused when it runs into the bound on nesting.
    fn shape(&mut self, algebra: &Algebra, sort: SortId, depth: usize) -> Option<Shape> {
        let mut shape = Shape { width: 1, nesting: 0, has_lists: false };
        if sort == SortId::BOOL {
            return Some(shape);
        }
        if let Some(&known) = self.shapes.get(&sort) {
            return Some(known);
        }
        if depth > MAX_NESTING || !is_plain_datatype(algebra, sort) {
            return None;
        }
        for &constructor in &algebra.signature.sort(sort).constructors {
            let fields = field_sorts(algebra, constructor);
            if fields.iter().filter(|&&field| field == sort).count() > 1 {
                return None;
            }
            shape.width += 1;
            for &field in fields.iter().filter(|&&field| field != sort) {
                let inner = self.shape(algebra, field, depth + 1)?;
                shape.width += inner.width;
                shape.nesting = shape.nesting.max(inner.nesting + 1);
                shape.has_lists |= inner.has_lists;
            }
        }
        let is_list = is_list(algebra, sort);
        if shape.width > MAX_WIDTH || shape.nesting > MAX_NESTING || is_list && shape.has_lists {
            return None;
        }
        shape.has_lists |= is_list;
        self.shapes.insert(sort, shape);
        Some(shape)
    }
}

/// Free constructors only, and no sort above or below it.
fn is_plain_datatype(algebra: &Algebra, sort: SortId) -> bool {
    let signature = &algebra.signature;
    let declared = signature.sort(sort);
    declared.class == SortClass::Datatype
        && declared.subsorts.is_empty()
        && !declared.constructors.is_empty()
        && declared
            .constructors
            .iter()
            .all(|&symbol| signature.symbol(symbol).is_free_constructor())
        && signature.sorts().all(|other| other == sort || !signature.is_subsort(sort, other))
}

pub(super) fn is_constant(algebra: &Algebra, term: TermId) -> bool {
    algebra.arguments(term).is_empty()
        && (algebra.head(term)).is_some_and(|symbol| {
            algebra.signature.symbol(symbol).kind == SymbolKind::Uninterpreted
        })
}

/// The constructor at the top of `term`, if there is one.
pub(super) fn constructor_of(algebra: &Algebra, term: TermId) -> Option<SymbolId> {
    algebra.head(term).filter(|&symbol| algebra.signature.symbol(symbol).constructs())
}

pub(super) fn field_sorts(algebra: &Algebra, constructor: SymbolId) -> &[SortId] {
    &algebra.signature.symbol(constructor).sole_rank().arguments
}

/// The position of the field that holds the rest of a list.
pub(super) fn tail_position(algebra: &Algebra, constructor: SymbolId) -> Option<usize> {
    let rank = algebra.signature.symbol(constructor).sole_rank();
    rank.arguments.iter().position(|&field| field == rank.result)
}

pub(super) fn is_list(algebra: &Algebra, sort: SortId) -> bool {
    let constructors = &algebra.signature.sort(sort).constructors;
    constructors.iter().any(|&constructor| tail_position(algebra, constructor).is_some())
}

/// The constructor of a sort that has only one.
pub(super) fn record_constructor(algebra: &Algebra, sort: SortId) -> Option<SymbolId> {
    match algebra.signature.sort(sort).constructors[..] {
        [only] => Some(only),
        _ => None,
    }
}
