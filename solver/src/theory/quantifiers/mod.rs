//! Quantifiers. One over few values is a conjunction, a false one is Skolemised, and a true one is
//! instantiated in bounded rounds.
//!
//! A term's *generation* is how many instances lie behind it. The oldest matches go first, so a
//! trigger that feeds itself cannot starve the others.

mod enumerate;
mod matching;
mod triggers;

use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::{Op, Stop, TermId};

use super::{Replacement, Theory, cast};
use crate::evaluate::{Model, Tuple, all_tuples, default_value, small_domains};
use crate::limits::{self, Gap};
use crate::search::scoped::{Log, Map};
use crate::search::{Bindings, Candidate, ClassId, Context, Evidence, Rule, Shape, rules};
use matching::Index;

rules! {
    /// A quantifier over few values is a conjunction.
    CONJUNCTION = "quantifier-conjunction",
    /// A true quantifier implies its instances.
    INSTANCE = "quantifier-instance",
    /// A false quantifier has a false instance.
    SKOLEM = "quantifier-skolem",
}

const MOST_INSTANCES_PER_ROUND: usize = 1_500;
/// More instances than this would slow down the checks that follow an `unknown`.
const MOST_INSTANCES_KEPT: usize = 1_000;
/// A quantifier with a candidate this young is also given terms to try, in case its triggers loop.
const GENERATIONS_BEFORE_ENUMERATING: u32 = 4;

#[derive(Clone)]
struct Instance {
    quantifier: TermId,
    terms: Tuple,
    generation: u32,
}

#[derive(Default)]
pub(crate) struct Quantifiers {
    instances: Log<Instance>,
    /// The constants that stand for the variables of each quantifier where it is false.
    counterexamples: Map<TermId, Vec<TermId>>,
    check: Instantiation,
}

/// The state of one check.
#[derive(Default)]
struct Instantiation {
    triggers: FxHashMap<TermId, Vec<Vec<TermId>>>,
    rounds: usize,
    instances: usize,
    enumerations: usize,
}

impl Theory for Quantifiers {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(instances, counterexamples);

    fn begin_check(&mut self) {
        self.check = Instantiation::default();
    }

    fn rewrite(cx: &mut Context, term: TermId) -> Result<Replacement, Stop> {
        if cx.op(term) != Op::Forall {
            return Ok(None);
        }
        let (body, variables) = parts(cx, term);
        let Some(domains) = small_domains(cx, &variables)? else { return Ok(None) };
        let instance =
            |values| cx.substitute(body, &variables.iter().copied().zip(values).collect());
        let instances: Vec<TermId> = all_tuples(&domains).map(instance).collect();
        Ok(Some((CONJUNCTION, cx.and(&instances))))
    }

    fn shape(cx: &Context, term: TermId) -> Option<Shape> {
        (cx.op(term) == Op::Forall).then_some(Shape::Opaque)
    }

    fn need(cx: &mut Context, quantifier: TermId, value: bool) -> Result<(), Stop> {
        if cx.op(quantifier) == Op::Forall && !value {
            let sorts: Vec<_> = parts(cx, quantifier).1.iter().map(|&v| cx.sort_of(v)).collect();
            let constants: Vec<TermId> = sorts.into_iter().map(|s| cx.fresh_skolem(s)).collect();
            let (instance, evidence) = instantiate(cx, quantifier, &constants)?;
            let lemma = cx.implies(instance, quantifier);
            cx.lemma_by(SKOLEM, quantifier, lemma, evidence);
            cx.state_mut::<Self>().counterexamples.insert(quantifier, constants);
        }
        Ok(())
    }

    fn complete(c: &mut Candidate, model: &mut Model) -> Result<bool, Stop> {
        let mut has_universal = false;
        for &term in c.relevant_terms() {
            if c.op(term) != Op::Forall {
                continue;
            }
            has_universal |= c.holds(term);
            let Some(constants) = c.state::<Self>().counterexamples.get(&term).cloned() else {
                continue;
            };
            let value = |constant| match (c.is_relevant(constant), c.sort_of(constant)) {
                (true, _) => Ok(c.value(constant)),
                (false, sort) => default_value(c, sort),
            };
            let values = constants.into_iter().map(value).collect::<Result<_, _>>()?;
            model.suggest_counterexample(c.quantifier(term).1[0], values);
        }
        Ok(has_universal)
    }

    fn mend(c: &mut Candidate, model: &mut Model) -> Result<Option<Gap>, Stop> {
        let is_universal = |&&term: &&TermId| c.op(term) == Op::Forall && c.holds(term);
        let quantifiers: Vec<TermId> =
            c.relevant_terms().iter().filter(is_universal).copied().collect();
        if quantifiers.is_empty() {
            return Ok(None);
        }
        let mut check = std::mem::take(&mut c.state_mut::<Self>().check);
        check.rounds += 1;
        if check.rounds <= limits::MOST_INSTANTIATION_ROUNDS
            && check.instances <= limits::MOST_INSTANCES
        {
            c.give_up_after(limits::MOST_STEPS_WITH_INSTANCES, limits::QUANTIFIER);
            check
                .find(c, model, &quantifiers)?
                .into_iter()
                .try_for_each(|found| state(c, found))?;
        }
        c.state_mut::<Self>().check = check;
        if c.state::<Self>().instances.len() > MOST_INSTANCES_KEPT {
            c.note_clutter();
        }
        Ok(Some(limits::QUANTIFIER))
    }
}

impl Instantiation {
    /// The instances of one round.
    fn find(
        &mut self,
        c: &mut Candidate,
        model: &mut Model,
        quantifiers: &[TermId],
    ) -> Result<Vec<Instance>, Stop> {
        let made = c.state::<Quantifiers>().instances.iter();
        let mut known: FxHashSet<_> = made.map(|instance| key(c, instance)).collect();
        c.budget.spend(4 * known.len() as u64)?;
        let (index, mut found) = (Index::new(c), Vec::new());
        for &quantifier in quantifiers {
            let chosen =
                self.triggers.entry(quantifier).or_insert_with(|| triggers::choose(c, quantifier));
            chosen.iter().try_for_each(|trigger| index.find(c, quantifier, trigger, &mut found))?;
        }
        found.sort_by_key(|instance| instance.generation);
        found.retain(|instance| {
            instance.generation <= limits::LAST_GENERATION && known.insert(key(c, instance))
        });
        let oldest = found.first().map(|instance| instance.generation);
        found.retain(|instance| oldest.is_some_and(|oldest| instance.generation <= oldest + 1));
        found.truncate(MOST_INSTANCES_PER_ROUND);
        // A client that asks for triggers only may have axioms that clash on terms which no trigger builds.
        if !c.config().triggers_only
            && oldest.is_none_or(|oldest| oldest >= GENERATIONS_BEFORE_ENUMERATING)
            && self.enumerations < limits::MOST_ENUMERATIONS
        {
            self.enumerations += 1;
            for &quantifier in quantifiers {
                enumerate::falsified(c, model, quantifier, &mut known, &mut found)?;
            }
        }
        self.instances += found.len();
        Ok(found)
    }
}

/// Instances at equal terms are one instance.
type Key = (TermId, Vec<Result<ClassId, TermId>>);

fn key(c: &Candidate, instance: &Instance) -> Key {
    (
        instance.quantifier,
        instance.terms.iter().map(|&term| c.find_class(term).ok_or(term)).collect(),
    )
}

/// The body and the variables.
fn parts(cx: &Context, quantifier: TermId) -> (TermId, Vec<TermId>) {
    let (body, variables, _) = cx.quantifier(quantifier);
    (body, variables.to_vec())
}

/// The body on `terms`, which are cast to the sorts of the variables.
fn instantiate(
    cx: &mut Context,
    quantifier: TermId,
    terms: &[TermId],
) -> Result<(TermId, Evidence), Stop> {
    let ((body, variables), mut terms) = (parts(cx, quantifier), terms.to_vec());
    for (term, &variable) in terms.iter_mut().zip(&variables) {
        let sort = cx.sort_of(variable);
        *term = cast(cx, *term, sort);
    }
    let mut bindings: Bindings = variables.into_iter().zip(terms.iter().copied()).collect();
    Ok((cx.instantiate(body, &mut bindings)?, Evidence::Instance { quantifier, terms }))
}

fn state(cx: &mut Context, instance: Instance) -> Result<(), Stop> {
    let (body, evidence) = instantiate(cx, instance.quantifier, &instance.terms)?;
    let (owner, lemma) = (instance.quantifier, cx.implies(instance.quantifier, body));
    cx.in_generation(instance.generation, |cx| cx.lemma_by(INSTANCE, owner, lemma, evidence));
    cx.state_mut::<Quantifiers>().instances.push(instance);
    Ok(())
}
