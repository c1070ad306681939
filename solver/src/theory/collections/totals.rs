//! The *total* of a shape is how many of a bag's elements have it, such as `(proc _ crit)`.
//!
//! Totals add up over sums, so each equation between bags gives a linear equation for each shape.
//! Those that all the branches of a choice share are stated outright. They are the place invariants
//! of a Petri net, and arithmetic chains them at any depth. No model depends on a total.

use varsmt_theories::{Counting, Integer, Op, SortId, Stop, SymbolId, TermId, deep};

use super::span::{self, Row};
use super::{Collections, Family, INVARIANT, TOTAL, family, family_of, is_element};
use crate::search::{Context, Evidence};
use crate::theory::datatypes::{constructor, fields_of, has_head};

const MOST_SHAPES: usize = 48;
const DEEPEST_SHAPE: usize = 3;
/// The linear algebra on a choice is cubic in its equations.
const MOST_ROWS: usize = 256;
/// How many subformulas and fields of a branch are looked at. Shared ones count each time.
const MOST_VISITS: usize = 1_000;

pub(super) fn can_have_totals(family: &Family) -> bool {
    family.counting == Counting::Bag && family.generators.is_none()
}

/// In a shape, it stands for any value. Two of them need not be equal.
fn wildcard(cx: &mut Context, sort: SortId) -> TermId {
    cx.placeholder(0, sort)
}

/// The free constructors near the top of `term`, with wildcards below them.
pub(super) fn shape_of(cx: &mut Context, term: TermId, sort: SortId, depth: usize) -> TermId {
    let is_free = |&head: &SymbolId| cx.signature.symbol(head).is_free_constructor();
    let Some(head) = constructor(cx, term).filter(is_free).filter(|_| depth < DEEPEST_SHAPE) else {
        return wildcard(cx, sort);
    };
    let sorts = cx.signature.symbol(head).sole_rank().arguments.clone();
    let fields = cx.copy_arguments(term).into_iter().zip(sorts);
    let fields: Vec<TermId> =
        fields.map(|(field, sort)| shape_of(cx, field, sort, depth + 1)).collect();
    cx.apply(head, &fields)
}

/// Takes note of the shape of an element.
pub(super) fn add_shape(cx: &mut Context, family: &Family, element: TermId) {
    if can_have_totals(family) && cx.state::<Collections>().shapes.len() < MOST_SHAPES {
        let shape = shape_of(cx, element, family.sort, 0);
        if !cx.is_variable(shape) && Some(shape) != family.identity {
            cx.state_mut::<Collections>().shapes.add((family.symbol, shape));
        }
    }
}

/// None, where the elements are all alike: counting them would seldom tell anything.
pub(super) fn shapes(cx: &Context, symbol: SymbolId) -> Vec<TermId> {
    let shapes = super::of_family(&cx.state::<Collections>().shapes, symbol);
    if shapes.len() > 1 { shapes } else { Vec::new() }
}

fn has_shape(cx: &mut Context, shape: TermId, term: TermId) -> Result<TermId, Stop> {
    let Some(head) = cx.head(shape) else { return Ok(TermId::TRUE) };
    let mut conditions = vec![has_head(cx, head, term)?];
    if conditions[0] != TermId::FALSE {
        for (part, field) in cx.copy_arguments(shape).into_iter().zip(fields_of(cx, head, term)) {
            conditions.push(has_shape(cx, part, field)?);
        }
    }
    Ok(cx.and(&conditions))
}

/// The total in `term`, as a sum over its elements and over the totals of its other summands.
pub(super) fn total(
    cx: &mut Context,
    family: &Family,
    shape: TermId,
    term: TermId,
) -> Result<Row, Stop> {
    let mut row = Row::new();
    for (part, times) in cx.flatten(family.symbol, term) {
        let unknown = if is_element(cx, family, part) {
            let fits = has_shape(cx, shape, part)?;
            cx.ite(fits, TermId::ONE, TermId::ZERO)
        } else {
            cx.make(Op::Total(family.symbol, shape), SortId::INT, &[part])
        };
        if unknown != TermId::ZERO {
            *row.entry(unknown).or_default() += &times;
        }
    }
    Ok(row)
}

/// For a new `Op::Total`.
pub(super) fn describe(cx: &mut Context, symbol: SymbolId, shape: TermId, total: TermId) {
    cx.state_mut::<Collections>().shapes.add((symbol, shape));
    let is_natural = cx.at_most(TermId::ZERO, total);
    cx.hint(TOTAL, is_natural, Evidence::Valid);
}

/// Gives each member the totals that it lacks, and states the invariants of the choices.
pub(super) fn catch_up(cx: &mut Context) -> Result<(), Stop> {
    let own = cx.state::<Collections>();
    let [shapes_done, members_done, choices_done] =
        own.totalled.last().copied().unwrap_or_default();
    let now = [own.shapes.len(), own.members.len(), own.choices.len()];
    if now[0] < 2 || now == [shapes_done, members_done, choices_done] {
        return Ok(());
    }
    let (members_done, choices_done) =
        if now[0] > shapes_done { (0, 0) } else { (members_done, choices_done) };
    let members: Vec<_> = own.members.keys().skip(members_done).copied().collect();
    let choices = own.choices[choices_done..].to_vec();
    cx.state_mut::<Collections>().totalled.push(now);
    for (symbol, member) in members {
        shapes(cx, symbol)
            .into_iter()
            .try_for_each(|shape| define(cx, &family(cx, symbol), shape, member))?;
    }
    choices.into_iter().try_for_each(|choice| state_invariants(cx, choice))
}

fn define(cx: &mut Context, family: &Family, shape: TermId, member: TermId) -> Result<(), Stop> {
    let value = match (cx.op(member), cx.arguments(member)) {
        (Op::Ite, &[condition, then, otherwise]) => {
            let (then, otherwise) =
                (total(cx, family, shape, then)?, total(cx, family, shape, otherwise)?);
            let (then, otherwise) = (cx.sum(then), cx.sum(otherwise));
            cx.ite(condition, then, otherwise)
        }
        _ if cx.sort_of(member) == SortId::BOOL => return Ok(()),
        _ => total(cx, family, shape, member).map(|row| cx.sum(row))?,
    };
    let unknown = cx.make(Op::Total(family.symbol, shape), SortId::INT, &[member]);
    let definition = cx.equate(unknown, value)?;
    cx.hint(TOTAL, definition, Evidence::Valid);
    Ok(())
}

/// `choice` holds. Its disjuncts that say nothing of totals stay as guards.
fn state_invariants(cx: &mut Context, choice: TermId) -> Result<(), Stop> {
    let branches =
        if cx.op(choice) == Op::Or { cx.arguments(choice).to_vec() } else { vec![choice] };
    let (mut guards, mut shared) = (Vec::new(), None::<Vec<Row>>);
    for branch in branches {
        let rows = implied(cx, branch, &mut { MOST_VISITS })?;
        if rows.is_empty() {
            guards.push(branch);
        } else {
            shared = Some(shared.map_or_else(|| rows.clone(), |so_far| span::meet(&so_far, &rows)));
        }
    }
    for row in shared.into_iter().flatten() {
        let sum = cx.sum(row);
        let is_zero = cx.equate(sum, TermId::ZERO)?;
        let lemma = cx.or(&[&guards[..], &[is_zero]].concat());
        cx.hint(INVARIANT, lemma, Evidence::Given(choice));
    }
    Ok(())
}

/// Sums of totals that are zero wherever `formula` holds.
fn implied(cx: &mut Context, formula: TermId, visits: &mut usize) -> Result<Vec<Row>, Stop> {
    let Some(left) = visits.checked_sub(1) else { return Ok(Vec::new()) };
    *visits = left;
    cx.budget.tick()?;
    let (op, arguments) = (cx.op(formula), cx.copy_arguments(formula));
    let mut of_each = |parts: &[TermId]| -> Result<Vec<_>, Stop> {
        parts.iter().map(|&part| deep(|| implied(cx, part, visits))).collect()
    };
    let meet = |all: Vec<Vec<Row>>| all.into_iter().reduce(|a, b| span::meet(&a, &b));
    let mut rows = match op {
        Op::And => of_each(&arguments)?.concat(),
        Op::Or => meet(of_each(&arguments)?).unwrap_or_default(),
        Op::Ite => meet(of_each(&arguments[1..])?).unwrap_or_default(),
        Op::Equal => of_equation(cx, arguments[0], arguments[1], visits)?,
        _ => Vec::new(),
    };
    rows.truncate(MOST_ROWS);
    Ok(rows)
}

/// It looks into the fields of a constructor that is not an element, such as a record of state.
fn of_equation(
    cx: &mut Context,
    a: TermId,
    b: TermId,
    visits: &mut usize,
) -> Result<Vec<Row>, Stop> {
    let mut rows = Vec::new();
    if let Some(family) = family_of(cx, a).or_else(|| family_of(cx, b)) {
        let is_within = |term| cx.signature.is_subsort(cx.sort_of(term), family.sort);
        let shapes =
            if is_within(a) && is_within(b) { shapes(cx, family.symbol) } else { Vec::new() };
        for shape in shapes {
            let (left, right) = (total(cx, &family, shape, a)?, total(cx, &family, shape, b)?);
            rows.push(span::combine(&left, &Integer::ONE, &right, &Integer::MINUS_ONE));
        }
    } else if let Some(head) = constructor(cx, a).or(constructor(cx, b))
        && cx.signature.symbol(head).is_free_constructor()
        && let Some(left) = visits.checked_sub(cx.signature.symbol(head).arity())
    {
        *visits = left;
        for (a, b) in fields_of(cx, head, a).into_iter().zip(fields_of(cx, head, b)) {
            rows.extend(deep(|| of_equation(cx, a, b, visits))?);
        }
    }
    Ok(rows)
}
