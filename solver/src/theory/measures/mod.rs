//! Measures. A call on a constructor has its equation. For any other term, a measure with few
//! weights is a sum of counts: of the nodes of a tree, or of the kinds of elements of a bag or a list.
//! Any other measure is unfolded where a candidate gets it wrong.
//!
//! All that rests on the measure's being a function on values, which its admission has checked.

mod amounts;
mod build;
mod census;
mod grammar;
mod kinds;
mod range;
mod unfold;
mod weights;

use std::sync::Arc;

use census::Census;
use rustc_hash::FxHashSet;
use varsmt_theories::{
    Algebra, Integer, Measure, Op, OrderedMap, OrderedSet, SortId, Stop, SymbolId, SymbolKind,
    TermId,
};

use super::ceiling::Ceiling;
use super::datatypes::{cast, constructor, domain, is_raw, split};
use super::{Replacement, Theory};
use crate::evaluate::Model;
use crate::limits::{self, Gap};
use crate::search::scoped::{Map, Set};
use crate::search::{Candidate, ClassId, Context, Rule, Source, rules};

rules! {
    /// A call waits, and on a constructor it is a weight plus the calls on the fields.
    EQUATION = "measure-equation",
    /// Weights that are never negative add up to a natural number.
    NATURAL = "measure-natural",
    /// A sum of weights has what they all have: a sign, a divisor, bounds on a size, or being the elements themselves.
    RANGE = "measure-range",
    /// Two sums over one term differ only if some weights do.
    WEIGHT = "measure-weight",
    /// A measure of a tree is a sum over counts of nodes, which fit together.
    CENSUS = "measure-census",
    /// Where those counts tell the value, terms with the same counts are equal.
    SAME_CENSUS = "measure-same-census",
    /// A measure of a bag or a list is a sum over the kinds of its elements.
    KINDS = "measure-kinds",
    /// A measure of a collection or a list, from that of an element in it.
    ELEMENT = "measure-element",
    /// A collection is empty or has an element, and so does what it is measured by.
    WITNESS = "measure-witness",
    /// On a value, a measure is what unfolding makes of it.
    AT_VALUE = "measure-at-value",
}

/// How often one check may find that two counted terms have one value.
const MOST_COLLISIONS: usize = 2_000;

/// A measure with core terms for all its arguments but the measured one, which is `false`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Instance {
    symbol: SymbolId,
    arguments: Vec<TermId>,
}

#[derive(Default)]
pub(crate) struct Measures {
    /// Each call with each term of its argument's class whose equation it has, and with each slot that was taken out of it.
    unfolded: Set<(TermId, TermId)>,
    /// `None` where the measures have too many weights together.
    censuses: Map<(TermId, Vec<Instance>), Option<Arc<Census>>>,
    weighed: Set<(TermId, Vec<Instance>)>,
    /// The pairs of sums whose weights were compared.
    compared: Set<(TermId, TermId)>,
    /// The candidate's classes whose values are built from a census, and those values.
    counted: OrderedMap<ClassId, Arc<Census>>,
    built: FxHashSet<TermId>,
    guesses: usize,
    collisions: usize,
    nodes: Ceiling,
}

impl Instance {
    fn measure(&self, algebra: &Algebra) -> Arc<Measure> {
        algebra.signature.symbol(self.symbol).measure.clone().expect("an instance is of a measure")
    }

    fn arguments_with(&self, algebra: &Algebra, subject: TermId) -> Vec<TermId> {
        let mut arguments = self.arguments.clone();
        arguments[self.measure(algebra).position] = subject;
        arguments
    }

    /// The core term for its value on `subject`.
    fn on(&self, algebra: &mut Algebra, subject: TermId) -> TermId {
        let sort = algebra.signature.symbol(self.symbol).sole_rank().result;
        algebra.make(Op::Deferred(self.symbol), sort, &self.arguments_with(algebra, subject))
    }

    /// A core number of its monoid, as an integer.
    fn amount(&self, cx: &mut Context, number: TermId) -> Result<TermId, Stop> {
        let measure = self.measure(cx);
        cx.lower_around(&[number], |algebra, holes| measure.monoid.amount(algebra, holes[0]))
    }

    /// The sum of core terms in its monoid.
    fn add(&self, cx: &mut Context, summands: Vec<(TermId, Integer)>) -> Result<TermId, Stop> {
        let (measure, (terms, times)): (_, (Vec<_>, Vec<_>)) =
            (self.measure(cx), summands.into_iter().unzip());
        cx.lower_around(&terms, |algebra, holes| {
            measure.monoid.add(algebra, holes.iter().copied().zip(times))
        })
    }
}

/// The instance and the measured argument of a core term.
fn called(algebra: &Algebra, term: TermId) -> Option<(Instance, TermId)> {
    let Op::Deferred(symbol) = algebra.op(term) else { return None };
    let position = algebra.signature.symbol(symbol).measure.as_ref()?.position;
    let mut arguments = algebra.arguments(term).to_vec();
    let subject = std::mem::replace(&mut arguments[position], TermId::FALSE);
    Some((Instance { symbol, arguments }, subject))
}

/// The recursion theory unfolds those from `define-fun-rec` whose weights are many.
fn is_taken(algebra: &Algebra, instance: &Instance) -> bool {
    algebra.signature.symbol(instance.symbol).kind == SymbolKind::Measure
        || instance.measure(algebra).is_finite
}

impl Theory for Measures {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(unfolded, censuses, weighed, compared);

    fn begin_check(&mut self) {
        (self.guesses, self.collisions, self.nodes) = (0, 0, Ceiling::high());
    }

    fn relax(&mut self) -> Result<(), Stop> {
        self.nodes.relax(3, limits::LARGE_MODEL)
    }

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        let symbol = cx.head(term).filter(|&f| cx.signature.symbol(f).kind == SymbolKind::Measure);
        let sort = cx.sort_of(term);
        Ok(symbol.map(|symbol| (EQUATION, cx.make(Op::Deferred(symbol), sort, arguments))))
    }

    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
        let Some((instance, subject)) = called(cx, term) else { return Ok(()) };
        if instance.measure(cx).is_natural && cx.sort_of(term) == SortId::INT {
            let is_natural = cx.at_most(TermId::ZERO, term);
            cx.lemma(NATURAL, term, is_natural);
        }
        if is_taken(cx, &instance) {
            state_equation(cx, term, subject)?;
        }
        Ok(())
    }

    fn check_classes(c: &mut Candidate) -> Result<(), Stop> {
        let own = c.state_mut::<Self>();
        own.counted.clear();
        own.built.clear();
        let mut by_class: OrderedMap<ClassId, (TermId, OrderedSet<Instance>)> =
            OrderedMap::default();
        for &call in c.relevant_terms() {
            let Some((instance, subject)) = called(c, call).filter(|(own, _)| is_taken(c, own))
            else {
                continue;
            };
            let class = c.class(subject);
            for member in c.members(class) {
                if !holds_results(c, member) {
                    state_equation(c, call, member)?;
                }
            }
            let measure = instance.measure(c);
            // The e-graph does not know the constructors of the paper's procedure.
            let has_equation =
                |member| c.head(member).is_some_and(|head| measure.equations.contains_key(&head));
            if c.constructed(class).is_none() && !c.members(class).into_iter().any(has_equation) {
                if !measure.sums.is_empty()
                    && domain(c, subject).iter().all(|h| !measure.sums.contains(h))
                {
                    split(c, subject);
                } else if measure.is_finite {
                    by_class
                        .entry(class)
                        .or_insert((call, OrderedSet::default()))
                        .1
                        .insert(instance);
                }
            }
        }
        if c.queued() > 0 {
            return Ok(());
        }
        kinds::check(c, by_class.values())?;
        by_class
            .into_iter()
            .try_for_each(|(class, (call, instances))| census::check(c, class, call, instances))
    }

    fn check_numbers(c: &mut Candidate) -> Result<(), Stop> {
        let Self { counted, nodes, .. } = c.state();
        let (counts, mut ceiling): (Vec<_>, _) =
            (counted.values().flat_map(|census| &census.counts).copied().collect(), *nodes);
        ceiling.admit(c, &counts);
        c.state_mut::<Self>().nodes = ceiling;
        Ok(())
    }

    fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
        build::source(c, class)
    }

    fn decide_equality(c: &mut Candidate, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
        let pair = [a, b].map(|term| c.state::<Self>().counted.get(&c.class(term)).cloned());
        if pair.iter().all(Option::is_none) {
            return Ok(None);
        }
        c.state_mut::<Self>().collisions += 1;
        if c.state::<Self>().collisions > MOST_COLLISIONS {
            return Err(limits::MEASURE.into());
        }
        let [Some(a), Some(b)] = pair else { return Ok(None) };
        census::equate_by_counts(c, a, b)
    }

    fn mend(c: &mut Candidate, model: &mut Model) -> Result<Option<Gap>, Stop> {
        unfold::mend(c, model)
    }
}

/// Its equation would measure a measure, which may put another such term in its class. So it waits for a model to fail.
fn holds_results(cx: &Context, member: TermId) -> bool {
    let component = |term| cx.signature.component(cx.sort_of(term));
    let is_result =
        |&part: &TermId| called(cx, part).is_some() && component(part) == component(member);
    cx.arguments(member).iter().any(is_result)
}

/// Gives `call` the equation of `member`, a term that its argument may equal.
fn state_equation(cx: &mut Context, call: TermId, member: TermId) -> Result<(), Stop> {
    let Some((instance, subject)) = called(cx, call) else { return Ok(()) };
    let (measure, parts) = (instance.measure(cx), cx.copy_arguments(member));
    let head = constructor(cx, member).or(cx.head(member));
    let is_choice = member == subject && cx.op(member) == Op::Ite && !measure.sums.is_empty();
    let has_equation = head
        .is_some_and(|head| measure.sums.contains(&head) || measure.equations.contains_key(&head));
    if !(is_choice || has_equation) || !cx.state_mut::<Measures>().unfolded.add((call, member)) {
        return Ok(());
    }
    let value = if let Some(equation) = head.and_then(|head| measure.equations.get(&head)) {
        // A later overload can widen a field, but not in the values that are measured.
        let fields = parts.iter().zip(&equation.fields).map(|(&part, &field)| {
            let sort = cx.sort_of(field);
            cast(cx, part, sort)
        });
        let fields: Vec<TermId> = fields.collect();
        let bindings = measure.bindings(equation, &cx.copy_arguments(call), &fields);
        cx.instantiate(equation.value, &mut bindings.into_iter().collect())?
    } else if is_choice {
        if parts.iter().any(|&part| is_raw(cx, part) || cx.op(part).combines().is_some()) {
            return Ok(());
        }
        let [then, otherwise] = [parts[1], parts[2]].map(|branch| instance.on(cx, branch));
        cx.ite(parts[0], then, otherwise)
    } else if parts.iter().all(|&part| {
        cx.signature.is_subsort(cx.sort_of(part), cx.sort_of(measure.parameters[measure.position]))
    }) {
        let times =
            cx.multiplicities(member).to_vec().into_iter().chain(std::iter::repeat(Integer::ONE));
        let calls = parts.iter().map(|&part| instance.on(cx, part)).zip(times).collect();
        instance.add(cx, calls)?
    } else {
        return Ok(());
    };
    // A raw term may be junk, and only then differs from every value.
    let own = if is_raw(cx, member) || !cx.fits(member, measure.parameters[measure.position]) {
        call
    } else {
        instance.on(cx, member)
    };
    let premise = if own == call { cx.equal(subject, member) } else { TermId::TRUE };
    let definition = cx.equate(own, value)?;
    cx.lemma_if(EQUATION, own, premise, definition);
    if own != call {
        cx.mention(member, own);
    }
    Ok(())
}
