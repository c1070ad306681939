//! Quantifiers. One over few values is a conjunction, a false one is Skolemised, and a true one is
//! simplified and then instantiated in bounded rounds: `by_triggers`, and then `by_models`.
//!
//! A term's *generation* is the weight of the instances behind it. The oldest matches go first, so a
//! trigger that feeds itself cannot starve the others.

mod by_models;
mod by_triggers;
mod eliminate;
mod projection;
mod renaming;
mod simplify;
mod solve;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use varsmt_theories::{Op, Stop, TermId};

use super::{Replacement, Theory, cast};
use crate::evaluate::{Model, Tuple, all_tuples, default_value, small_domains};
use crate::limits::{self, Gap};
use crate::search::scoped::{Log, Map, Set};
use crate::search::{Bindings, Candidate, Context, Evidence, Rule, Shape, rules};

rules! {
    /// A quantifier over few values is a conjunction.
    CONJUNCTION = "quantifier-conjunction",
    /// A true quantifier implies its instances.
    INSTANCE = "quantifier-instance",
    /// A false quantifier has a false instance.
    SKOLEM = "quantifier-skolem",
    /// A true quantifier implies its simpler form.
    SIMPLER = "quantifier-simpler",
    /// The names of bound variables do not matter.
    RENAMING = "quantifier-renaming",
}

/// More instances than this would slow down the checks that follow an `unknown`.
const MOST_INSTANCES_KEPT: usize = 1_000;
/// Of so many rounds with matches, one waits for the other theories and for the model.
const ROUNDS_PER_MODEL: usize = 2;
/// It waits for so many candidates, while those bring lemmas. Products and bit-vectors are mended only
/// once the others have none, so a trigger that feeds itself would starve them.
const MOST_ROUNDS_WAITED: usize = 8;

#[derive(Clone)]
struct Instance {
    quantifier: TermId,
    terms: Tuple,
    generation: u32,
    /// It matters only where this does: the term that matched, or else the quantifier.
    owner: TermId,
}

#[derive(Default)]
pub(crate) struct Quantifiers {
    /// Each with its lemma.
    instances: Log<(Instance, TermId)>,
    /// The constants that stand for the variables of each quantifier where it is false.
    counterexamples: Map<TermId, Vec<TermId>>,
    /// For each quantifier that has been true, whether a simpler form stands in for it.
    is_replaced: Map<TermId, bool>,
    triggers: Map<TermId, std::sync::Arc<[by_triggers::Trigger]>>,
    /// The quantifiers that can matter.
    needed: Set<TermId>,
    check: Progress,
}

/// The state of one check.
#[derive(Default)]
struct Progress {
    /// The true quantifiers of the candidate that are to be instantiated.
    active: Vec<TermId>,
    /// Matches that are yet to be stated.
    waiting: Vec<Instance>,
    /// For so many more rounds, those give way to any lemma of another theory.
    patience: usize,
    rounds: usize,
    instances: usize,
    history: by_triggers::History,
    names: renaming::Names,
    models: by_models::Progress,
}

impl Theory for Quantifiers {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(instances, counterexamples, is_replaced, triggers, needed);

    fn begin_check(&mut self) {
        self.check = Progress::default();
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
        if cx.op(quantifier) == Op::Forall {
            cx.state_mut::<Self>().needed.add(quantifier);
            if !value {
                skolemise(cx, quantifier)?;
            }
        }
        Ok(())
    }

    fn before_search(cx: &mut Context) -> Result<(), Stop> {
        if cx.state::<Self>().check.patience == 0 { state_waiting(cx) } else { Ok(()) }
    }

    fn relax(&mut self) -> Result<(), Stop> {
        self.check.models.universes.widen()
    }

    fn check_numbers(c: &mut Candidate) -> Result<(), Stop> {
        c.state_mut::<Self>().check.active.clear();
        let needed = c.state::<Self>().needed.keys().copied();
        let (mut active, denied): (Vec<_>, Vec<_>) =
            needed.filter(|&q| c.is_relevant(q)).partition(|&q| c.holds(q));
        if active.is_empty() {
            return Ok(());
        }
        c.give_up_after(limits::MOST_STEPS_WITH_GUESSES, limits::QUANTIFIER);
        renaming::refute(c, &active, &denied)?;
        active.iter().try_for_each(|&quantifier| replace_by_simpler(c, quantifier))?;
        active.retain(|quantifier| !c.state::<Self>().is_replaced[quantifier]);
        if let Some(left) = c.state::<Self>().check.patience.checked_sub(1) {
            let check = &mut c.state_mut::<Self>().check;
            (check.active, check.patience) = (active, left);
            return Ok(());
        }
        if c.config().small_models {
            by_models::keep_universes_small(c, &active)?;
        } else if c.queued() == 0 && c.state::<Self>().check.instances <= limits::MOST_INSTANCES {
            c.state_mut::<Self>().check.waiting = by_triggers::next_round(c, &active)?;
        }
        let check = &mut c.state_mut::<Self>().check;
        (check.active, check.rounds) = (active, check.rounds + 1);
        if !check.rounds.is_multiple_of(ROUNDS_PER_MODEL) {
            return state_waiting(c);
        }
        check.patience = if check.waiting.is_empty() { 0 } else { MOST_ROUNDS_WAITED };
        Ok(())
    }

    fn complete(c: &mut Candidate, model: &mut Model) -> Result<bool, Stop> {
        for &term in c.relevant_terms() {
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
        let active = c.state::<Self>().check.active.clone();
        // A client that asks for triggers only may have axioms that clash on terms which no trigger builds.
        let is_doubtful = !active.is_empty()
            && (c.config().triggers_only || !by_models::confirm(c, model, &active)?);
        model.checks_quantifiers(!is_doubtful);
        Ok(is_doubtful)
    }

    fn mend(c: &mut Candidate, _: &mut Model) -> Result<Option<Gap>, Stop> {
        if c.state::<Self>().check.patience == 0 {
            state_waiting(c)?;
        } else {
            // If no later theory adds a lemma either, the wait is over.
            c.later(|cx| {
                if cx.queued() == 0 {
                    cx.state_mut::<Self>().check.patience = 0;
                }
                Ok(())
            });
        }
        Ok(c.relevant_terms().iter().any(|&t| c.op(t) == Op::Forall).then_some(limits::QUANTIFIER))
    }
}

/// Some true quantifier may speak of all the entries of a table or an array.
pub(super) fn are_instantiated(cx: &Context) -> bool {
    !cx.state::<Quantifiers>().instances.is_empty()
}

fn skolemise(cx: &mut Context, quantifier: TermId) -> Result<(), Stop> {
    let sorts: Vec<_> = parts(cx, quantifier).1.iter().map(|&v| cx.sort_of(v)).collect();
    let constants: Vec<TermId> = sorts.into_iter().map(|s| cx.fresh_skolem(s)).collect();
    let (instance, evidence) = instantiate(cx, quantifier, &constants)?;
    let lemma = cx.implies(instance, quantifier);
    cx.lemma_by(SKOLEM, quantifier, lemma, evidence);
    cx.state_mut::<Quantifiers>().counterexamples.insert(quantifier, constants);
    Ok(())
}

fn replace_by_simpler(cx: &mut Context, quantifier: TermId) -> Result<(), Stop> {
    if cx.state::<Quantifiers>().is_replaced.contains_key(&quantifier) {
        return Ok(());
    }
    let simpler = match cx.config().triggers_only {
        true => quantifier,
        false => simplify::simplified(cx, quantifier)?,
    };
    cx.state_mut::<Quantifiers>().is_replaced.insert(quantifier, simpler != quantifier);
    if simpler != quantifier {
        let core = cx.lower(simpler)?;
        cx.in_generation(cx.generation(quantifier), |cx| {
            cx.lemma_from(SIMPLER, quantifier, (quantifier, core), Evidence::Quantified)
        });
    }
    Ok(())
}

/// Instances at equal terms are one instance.
type Key = (TermId, SmallVec<[u32; 4]>);

fn key(c: &Candidate, quantifier: TermId, terms: &[TermId]) -> Key {
    let name = |&term: &TermId| c.find_class(term).map_or(!term.index(), |class| class) as u32;
    (quantifier, terms.iter().map(name).collect())
}

/// Of the instances that the candidate honours.
fn known_keys(c: &mut Candidate) -> Result<FxHashSet<Key>, Stop> {
    let made = c.state::<Quantifiers>().instances.iter().filter(|(_, lemma)| c.is_relevant(*lemma));
    let known: FxHashSet<_> = made.map(|(own, _)| key(c, own.quantifier, &own.terms)).collect();
    c.budget.spend(known.len() as u64)?;
    Ok(known)
}

/// The body and the variables.
fn parts(algebra: &varsmt_theories::Algebra, quantifier: TermId) -> (TermId, Vec<TermId>) {
    let (body, variables, _) = algebra.quantifier(quantifier);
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

fn state_waiting(cx: &mut Context) -> Result<(), Stop> {
    let waiting = std::mem::take(&mut cx.state_mut::<Quantifiers>().check.waiting);
    waiting.into_iter().try_for_each(|instance| state(cx, instance))
}

fn state(cx: &mut Context, instance: Instance) -> Result<(), Stop> {
    let Instance { quantifier, generation, owner, .. } = instance;
    let (body, evidence) = instantiate(cx, quantifier, &instance.terms)?;
    let lemma = cx.in_generation(generation, |cx| {
        cx.lemma_from(INSTANCE, owner, (quantifier, body), evidence)
    });
    let own = cx.state_mut::<Quantifiers>();
    own.check.instances += 1;
    own.instances.push((instance, lemma));
    if own.instances.len() > MOST_INSTANCES_KEPT {
        cx.note_clutter();
    }
    Ok(())
}
