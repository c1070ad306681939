//! Associative lists, as lengths and letters at positions.
//!
//! Two lists are equal just if they have one length and the same letter at each position, which is
//! what `List` promises. A concatenation or an extract makes one list a *segment* of another. A
//! candidate fixes all lengths, so each read can be followed through the segments. Where two reads meet
//! and differ, lemmas carry one to the other. Positions that no read reaches get one filler.
//!
//! That finds a model if there is one, since the lengths are bounded, and the bound doubles. Where no
//! bound will do, counting letters and Nielsen's method may refute the equations.

mod cuts;
mod layout;
mod nielsen;
mod patterns;
mod refute;
mod sizes;
mod terms;
mod values;

use std::sync::Arc;

pub(super) use cuts::Cuts;
use layout::Layout;
pub(super) use patterns::solve_word;
pub(super) use sizes::sum_over_elements;
use terms::{is_element, is_list_value, is_within};
use varsmt_theories::{List, Op, Stop, TermId};

use super::ceiling::Ceiling;
use super::datatypes::{cast, constructor, domain};
use super::{Replacement, Theory};
use crate::evaluate::Model;
use crate::limits::{self, Gap};
use crate::search::scoped::Set;
use crate::search::{Candidate, ClassId, Context, Evidence, Rule, Source, rules};

rules! {
    /// A length, a read or an extract, from the parts of a concatenation.
    PARTS = "list-parts",
    /// How many elements of a kind a list has, from its shape.
    SIZE = "list-size",
    /// The same at one length, from its letters.
    SIZE_AT_LENGTH = "list-size-at-length",
    /// A list of a kind's elements has one at some position.
    WITNESS = "list-witness",
    /// An element is the list that has just itself.
    ELEMENT = "list-element",
    /// A concatenation that stands has two elements.
    IS_LONG = "list-is-long",
    /// A segment has the letters of the whole.
    SEGMENT = "list-segment",
    /// Reads at equal indices are equal.
    READ = "list-read",
    /// Lists with one length and the same letters are equal.
    SAME_LETTERS = "list-same-letters",
    /// Equal lists have a letter equally often.
    COUNT = "list-count",
    /// Nielsen's method found no solution.
    NIELSEN = "list-nielsen",
}

#[derive(Default)]
pub(crate) struct Lists {
    /// The equations that have their witnesses, and the systems that Nielsen's method has seen.
    settled: Set<TermId>,
    /// The candidate's.
    layouts: Vec<Layout>,
    check: Check,
}

#[derive(Default)]
struct Check {
    lengths: Ceiling,
    /// How many candidates had reads that differ, and how many lemmas those have cost.
    rounds: usize,
    reads: usize,
    guesses: usize,
}

impl Theory for Lists {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(settled);

    fn begin_check(&mut self) {
        self.check = Check::default();
    }

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        let Some(list) = inspected(cx, term) else { return Ok(None) };
        let symbol = list.symbol;
        let core = match *arguments {
            [whole, index] if cx.op(term) == Op::Nth(symbol) => {
                terms::letter_at(cx, &list, whole, index)
            }
            [whole, from, count] if cx.op(term) == Op::Extract(symbol) => {
                terms::extract(cx, &list, whole, from, count)
            }
            [whole] if cx.op(term) == Op::Size(symbol, TermId::TRUE) => {
                terms::length(cx, &list, whole)
            }
            _ => return Ok(None),
        };
        Ok(Some((PARTS, core)))
    }

    fn equate(cx: &mut Context, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
        match joined(cx, a).or_else(|| joined(cx, b)) {
            Some(list) if [a, b].iter().all(|&side| is_within(cx, &list, side)) => {
                terms::cancel(cx, &list, a, b)
            }
            _ => Ok(None),
        }
    }

    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
        if let Some(list) = joined(cx, term) {
            let size = list.length(cx, term);
            cx.mention(term, size);
            for part in cx.copy_arguments(term) {
                if is_element(cx, &list, part) {
                    describe_element(cx, &list, part, part)?;
                }
            }
        }
        match (cx.op(term), inspected(cx, term), cx.arguments(term)) {
            (Op::Size(..), Some(list), _) => sizes::describe(cx, &list, term)?,
            (Op::Nth(_), Some(list), &[whole, _]) => {
                let size = list.length(cx, whole);
                cx.mention(term, size);
            }
            (Op::Extract(_), Some(list), &[whole, ..]) => {
                [term, whole]
                    .map(|part| list.length(cx, part))
                    .into_iter()
                    .for_each(|size| cx.mention(term, size));
            }
            (Op::Is(head), _, &[of]) if cx.signature.symbol(head).axioms.sequential => {
                describe_tester(cx, term, of)
            }
            _ => {}
        }
        Ok(())
    }

    fn relax(&mut self) -> Result<(), Stop> {
        self.check.lengths.relax(1, limits::WORDS)
    }

    fn observed_argument(op: Op) -> Option<usize> {
        matches!(op, Op::Nth(_)).then_some(0)
    }

    fn check_classes(c: &mut Candidate) -> Result<(), Stop> {
        c.state_mut::<Self>().layouts.clear();
        let lists: Vec<_> = c.plan().all_lists().cloned().collect();
        lists
            .iter()
            .try_for_each(|list| c.classes().try_for_each(|class| layout::prepare(c, list, class)))
    }

    fn check_numbers(c: &mut Candidate) -> Result<(), Stop> {
        for list in c.plan().all_lists().cloned().collect::<Vec<_>>() {
            let Some(mut layout) = Layout::new(c, &list) else { continue };
            let before = c.queued();
            layout.spread(c)?;
            if c.queued() > before {
                refute::attempt(c, &list)?;
            }
            c.state_mut::<Self>().layouts.push(layout);
        }
        Ok(())
    }

    fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
        values::source(c, class)
    }

    fn is_tabulated(c: &Candidate, term: TermId) -> bool {
        matches!(c.op(term), Op::Nth(_))
    }

    fn decide_equality(c: &mut Candidate, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
        let classes = [a, b].map(|term| c.class(term));
        let layouts = &c.state::<Self>().layouts;
        let layout =
            layouts.iter().find(|layout| classes.iter().any(|&class| layout.builds(class)));
        let Some(list) = layout.map(|layout| layout.list.clone()) else { return Ok(None) };
        let is_list = |&term: &TermId| is_list_value(c, &list, term);
        let [Some(a), Some(b)] = classes.map(|class| c.members(class).into_iter().find(is_list))
        else {
            return Ok(None);
        };
        let equation = c.equal(a, b);
        if c.state_mut::<Self>().settled.add(equation) {
            state_same_letters(c, &list, equation, [a, b])?;
        }
        Ok(Some(equation))
    }

    fn mend(c: &mut Candidate, model: &mut Model) -> Result<Option<Gap>, Stop> {
        sizes::mend(c, model)
    }
}

/// The list whose symbol `term` applies.
fn joined(cx: &Context, term: TermId) -> Option<Arc<List>> {
    cx.axioms_of(term).sequential.then(|| cx.plan().list(cx, cx.sort_of(term))).flatten()
}

/// The list that `term` takes apart.
pub(super) fn inspected(cx: &Context, term: TermId) -> Option<Arc<List>> {
    let symbol = cx.op(term).inspects()?;
    cx.plan().list(cx, cx.signature.result_component(symbol)).filter(|list| list.symbol == symbol)
}

/// The list of which `term` is an element that was read, with no wrapper: some generator.
pub(super) fn read_from(cx: &Context, term: TermId) -> Option<Arc<List>> {
    matches!(cx.op(term), Op::Nth(_))
        .then(|| inspected(cx, term))
        .flatten()
        .filter(|list| list.wrapper.is_none())
}

/// Wherever the value `term` equals `element`, it has that at position 0 and nothing else.
fn describe_element(
    cx: &mut Context,
    list: &List,
    term: TermId,
    element: TermId,
) -> Result<(), Stop> {
    let (size, letter) = (list.length(cx, term), list.nth(cx, term, TermId::ZERO));
    let first = list.element(cx, letter);
    let facts = [cx.equal(size, TermId::ONE), cx.equate(first, element)?];
    let (is_element, facts) = (cx.equal(term, element), cx.and(&facts));
    cx.lemma_if(ELEMENT, term, is_element, facts);
    Ok(())
}

fn describe_tester(cx: &mut Context, tester: TermId, of: TermId) {
    if let Some(list) = cx.plan().list(cx, cx.sort_of(of))
        && constructor(cx, of).is_none()
        && domain(cx, of).contains(&list.symbol)
    {
        let whole = cast(cx, of, list.sort);
        let size = list.length(cx, whole);
        let facts = [cx.equal(of, whole), cx.less(TermId::ONE, size)];
        let facts = cx.and(&facts);
        cx.lemma_if(IS_LONG, tester, tester, facts);
    }
}

fn state_same_letters(
    cx: &mut Context,
    list: &List,
    equation: TermId,
    pair: [TermId; 2],
) -> Result<(), Stop> {
    let index = cx.fresh_skolem(varsmt_theories::SortId::INT);
    let [a, b] = pair.map(|side| list.length(cx, side));
    let [x, y] = pair.map(|side| list.nth(cx, side, index));
    let (same_length, same_letter) = (cx.equate(a, b)?, cx.equate(x, y)?);
    let differ = [terms::in_range(cx, index, a), cx.not(same_letter)];
    let cases = [equation, cx.not(same_length), cx.and(&differ)];
    let (lemma, symbol) = (cx.or(&cases), list.symbol);
    let evidence = Evidence::computed(move |algebra, model| {
        let Some(values) = model.values(algebra, &pair)? else { return Ok(None) };
        let (a, b) = (algebra.word(symbol, values[0]), algebra.word(symbol, values[1]));
        let first = a.iter().zip(&b).position(|(x, y)| x != y).unwrap_or(0);
        Ok(Some(vec![(index, algebra.integer((first as i64).into()))]))
    });
    cx.lemma_by(SAME_LETTERS, equation, lemma, evidence);
    Ok(())
}
