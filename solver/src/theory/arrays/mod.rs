//! Arrays with extensionality. A store is described at once, and the rest on demand.

mod lambdas;
mod spread;
mod universes;
mod writes;

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Op, OrderedMap, OrderedSet, SortClass, SortId, Stop, TermId};

use super::{Replacement, Theory};
use crate::evaluate::{Model, default_value};
use crate::limits::{self, Gap};
use crate::search::scoped::{Map, Set};
use crate::search::{
    Candidate, ClassId, Context, Edge, Evidence, Link, Rule, Shape, Source, Timing, rules,
};

rules! {
    /// A read skips the stores whose indices are plainly others, or chooses among them.
    READ = "array-read",
    /// A store holds its element at its index.
    STORED = "array-stored",
    /// A store leaves any other index as it was.
    KEPT = "array-kept",
    /// A constant array holds its element everywhere.
    CONSTANT = "array-constant",
    /// A `lambda` holds its body at each index.
    LAMBDA = "array-lambda",
    /// Over a large index sort, a store keeps the element of almost all indices.
    BACKGROUND = "array-background",
    /// Fewer stores than there are indices leave some index alone.
    UNWRITTEN = "array-unwritten",
    /// Different arrays differ at some index.
    WITNESS = "array-witness",
}

#[derive(Default)]
pub(crate) struct Arrays {
    /// The equations that have a witness, and the constant arrays that are read everywhere or beside some stores.
    refined: Set<TermId>,
    writes: Map<TermId, std::sync::Arc<writes::Writes>>,
    /// The stores in tables.
    tabled: Set<TermId>,
    /// The first assertion in scope that has a store with a variable in it.
    patterned: Set<TermId>,
    /// In the candidate, the term for the element at the indices that nothing reads.
    backgrounds: FxHashMap<ClassId, TermId>,
    /// The index sorts, which may be small, over which the candidate links constant arrays that differ.
    crowded: OrderedSet<SortId>,
    /// For each sort of indices of a `lambda`, a constant that stands for those that nothing else names.
    anywhere: Map<SortId, TermId>,
    /// How many rounds of this check have read lambdas.
    readings: usize,
    /// How many have had a model fail in small universes.
    guesses: usize,
}

impl Theory for Arrays {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(refined, writes, tabled, patterned, anywhere);

    fn begin_check(&mut self) {
        (self.readings, self.guesses) = (0, 0);
    }

    fn shape(cx: &Context, term: TermId) -> Option<Shape> {
        (cx.op(term) == Op::Lambda || writes::starts_table(cx, term)).then_some(Shape::Opaque)
    }

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        let (Op::Select, &[array, index]) = (cx.op(term), arguments) else { return Ok(None) };
        let read = writes::read(cx, array, index)?;
        Ok(Some(match (cx.op(read), cx.arguments(read)) {
            (Op::Select, &[array, index]) if cx.op(array) == Op::Lambda => {
                (LAMBDA, lambdas::element(cx, array, index)?)
            }
            _ => (READ, read),
        }))
    }

    fn on_assertion(cx: &mut Context, assertion: TermId) -> Result<(), Stop> {
        if cx.is_ground(assertion) || !writes::may_skip_stores(cx) {
            return Ok(());
        }
        let mut has_pattern = false;
        cx.walk(&[assertion], |term| {
            has_pattern |= cx.op(term) == Op::Store && !cx.is_ground(term);
            !has_pattern && !cx.is_ground(term)
        });
        if has_pattern {
            cx.state_mut::<Self>().patterned.add(assertion);
        }
        Ok(())
    }

    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
        match (cx.op(term), cx.arguments(term)) {
            (Op::Store, _) => writes::describe(cx, term)?,
            (Op::Select, &[array, index]) if cx.op(array) == Op::Lambda => {
                let element = lambdas::element(cx, array, index)?;
                let is_element = cx.equate(term, element)?;
                cx.lemma(LAMBDA, term, is_element);
            }
            (Op::Select, &[array, index]) if cx.op(array) == Op::Store => {
                writes::read_over(cx, array, index)?
            }
            _ => {}
        }
        Ok(())
    }

    fn observed_argument(op: Op) -> Option<usize> {
        (op == Op::Select).then_some(0)
    }

    fn check_classes(c: &mut Candidate) -> Result<(), Stop> {
        lambdas::read_at_all_indices(c)?;
        spread::check(c)
    }

    fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
        array_sorts(c, c.first_member(class))?;
        let mut parts = Vec::new();
        for &read in c.observers(class) {
            let (whole, index) = (c.arguments(read)[0], c.arguments(read)[1]);
            parts.push(Edge { whole, part: read, link: Link::Inside });
            parts.push(Edge { whole, part: index, link: Link::Needed });
        }
        let (whole, background) =
            (c.first_member(class), c.state::<Self>().backgrounds.get(&class));
        parts.extend(background.map(|&part| Edge { whole, part, link: Link::Needed }));
        Some(Source { timing: Timing::Forced, parts, value })
    }

    fn is_tabulated(c: &Candidate, term: TermId) -> bool {
        c.op(term) == Op::Select
    }

    /// A witness waits until the search has had its chance to merge the two.
    fn decide_equality(c: &mut Candidate, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
        let Some((index, _)) = array_sorts(c, a) else { return Ok(None) };
        let equation = c.equal(a, b);
        if c.literal_of(equation).is_some() && c.state_mut::<Self>().refined.add(equation) {
            let index = c.fresh_skolem(index);
            let (left, right) = (c.select(a, index), c.select(b, index));
            let differ = c.unequal(left, right);
            let lemma = c.or(&[equation, differ]);
            let evidence = Evidence::Witnesses { fresh: vec![index], among: vec![a, b] };
            c.lemma_by(WITNESS, equation, lemma, evidence);
        }
        Ok(Some(equation))
    }

    fn complete(c: &mut Candidate, model: &mut Model) -> Result<bool, Stop> {
        if !c.state::<Self>().anywhere.is_empty() {
            lambdas::define_constants(c, model)?;
        }
        universes::read(c, model).map(|()| false)
    }

    fn mend(c: &mut Candidate, model: &mut Model) -> Result<Option<Gap>, Stop> {
        if c.state::<Self>().crowded.is_empty() {
            return Ok(None);
        }
        c.state_mut::<Self>().guesses += 1;
        if c.state::<Self>().guesses <= limits::MOST_GUESSES {
            universes::name_elements(c);
            universes::separate(c, model)?;
        }
        Ok(Some(limits::CONSTANT_ARRAYS))
    }
}

/// Of the indices and the elements, if `term` is an array.
fn array_sorts(algebra: &Algebra, term: TermId) -> Option<(SortId, SortId)> {
    match algebra.signature.sort(algebra.sort_of(term)).class {
        SortClass::Array { index, element } => Some((index, element)),
        _ => None,
    }
}

fn value(c: &mut Candidate, class: ClassId) -> Result<Option<TermId>, Stop> {
    let Some((_, element)) = array_sorts(c, c.first_member(class)) else { return Ok(None) };
    let background = match c.state::<Arrays>().backgrounds.get(&class) {
        Some(&background) => c.value(background),
        None => default_value(c, element)?,
    };
    let entry = |&read: &TermId| (c.value(c.arguments(read)[1]), c.value(read));
    let entries: OrderedMap<_, _> = c.observers(class).iter().map(entry).collect();
    c.budget.spend(entries.len() as u64)?;
    let sort = c.class_sort(class);
    c.array_value(sort, background, &Vec::from_iter(entries)).map(Some)
}
