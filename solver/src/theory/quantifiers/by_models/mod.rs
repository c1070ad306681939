//! Model-based instantiation (Ge and de Moura). The candidate's tables are completed to whole
//! functions, each true quantifier is judged in that model, and a counterexample gives an instance.

mod axioms;
mod completion;
mod enumerate;
mod universes;

use itertools::Itertools;
use rustc_hash::FxHashSet;
pub(super) use universes::keep_universes_small;
use varsmt_theories::{Op, SortId, Stop, Substitution, TermId};

use super::projection::{Sights, project};
use super::{Instance, Key, Quantifiers, key, known_keys, parts, state};
use crate::evaluate::{Judgement, Model, Tuple, default_value};
use crate::limits;
use crate::search::Candidate;
use crate::theory::datatypes::is_raw;

/// While triggers match terms older than this, they are the better guide.
const GENERATIONS_BEFORE_MODELS: u32 = 4;
/// For judging one quantifier, and for projecting its counterexample.
const STEPS_PER_QUANTIFIER: u64 = 3_000_000;
/// Once one has failed, the model is lost, and the others are judged only for their instances.
const STEPS_AFTER_A_FAILURE: u64 = 200_000;

#[derive(Default)]
pub(super) struct Progress {
    rounds: usize,
    /// The count of steps before which no round starts, while triggers still match.
    resume_at: u64,
    /// Where the next round starts among the quantifiers.
    next: usize,
    strangers: Substitution,
    pub(super) universes: universes::Bounds,
}

/// Whether each of the quantifiers holds in `model`, which it completes. If not, it states instances.
pub(super) fn confirm(
    c: &mut Candidate,
    model: &mut Model,
    quantifiers: &[TermId],
) -> Result<bool, Stop> {
    let (start, check) = (c.budget.steps(), &mut c.state_mut::<Quantifiers>().check);
    let (oldest, progress) =
        (check.waiting.iter().map(|own| own.generation).min(), &mut check.models);
    let is_due =
        oldest.is_none_or(|g| g >= GENERATIONS_BEFORE_MODELS && start >= progress.resume_at);
    if !is_due || progress.rounds >= limits::MOST_MODEL_ROUNDS {
        return Ok(false);
    }
    progress.rounds += 1;
    let (round, first) = (progress.rounds, progress.next);
    let strangers = std::mem::take(&mut progress.strangers);
    model.checks_quantifiers(true);
    suppose_invented(c, model, quantifiers)?;
    let mut sights = Sights { strangers, ..sights(c, model, quantifiers)? };
    completion::complete(c, model, quantifiers, round)?;
    suppose_invented(c, model, quantifiers)?;
    let (mut known, mut holds, mut judged) = (known_keys(c)?, true, 0);
    let before = c.queued();
    for &quantifier in
        quantifiers.iter().cycle().skip(first % quantifiers.len()).take(quantifiers.len())
    {
        if c.queued() > before && c.budget.steps() > start + STEPS_AFTER_A_FAILURE {
            break;
        }
        judged += 1;
        let steps = if holds { STEPS_PER_QUANTIFIER } else { STEPS_AFTER_A_FAILURE };
        let judgement =
            c.within_steps(steps, |algebra| model.judge_if_possible(algebra, quantifier))?;
        if matches!(judgement, Some(Judgement::Holds)) {
            continue;
        }
        holds = false;
        let mut tuples = enumerate::falsified(c, model, quantifier, &known, round)?;
        if let Some(Judgement::Fails(values) | Judgement::MayFail(values)) = judgement {
            tuples.extend(generalise(c, model, &mut sights, quantifier, &values)?);
            // The projection may be an instance that the candidate has, but the completed model breaks.
            if tuples.iter().all(|terms| known.contains(&key(c, quantifier, terms))) {
                let named = values.iter().map(|&value| sights.name(c, value)).collect_vec();
                tuples.push(named.into_iter().map(|term| c.lower(term)).collect::<Result<_, _>>()?);
            }
        }
        tuples.into_iter().try_for_each(|terms| state_if_new(c, &mut known, quantifier, terms))?;
    }
    model.forget_evaluations();
    let now = c.budget.steps();
    let progress = &mut c.state_mut::<Quantifiers>().check.models;
    (progress.strangers, progress.next) = (sights.strangers, first + judged);
    progress.resume_at = now + 2 * (now - start);
    Ok(holds)
}

fn state_if_new(
    c: &mut Candidate,
    known: &mut FxHashSet<Key>,
    quantifier: TermId,
    terms: Tuple,
) -> Result<(), Stop> {
    if !known.insert(key(c, quantifier, &terms)) {
        return Ok(());
    }
    let generation =
        terms.iter().chain([&quantifier]).map(|&t| c.generation(t)).max().unwrap_or(0) + 1;
    state(c, Instance { quantifier, terms, generation, owner: quantifier })
}

/// Core terms, from the values of a counterexample.
fn generalise(
    c: &mut Candidate,
    model: &mut Model,
    sights: &mut Sights,
    quantifier: TermId,
    values: &[TermId],
) -> Result<Option<Tuple>, Stop> {
    let (body, variables) = parts(c, quantifier);
    let values = variables.iter().copied().zip(values.iter().copied()).collect();
    let terms = c.within_steps(STEPS_PER_QUANTIFIER, |algebra| {
        let body = model.with_definitions_inlined(algebra, body);
        project(algebra, model, sights, (&variables, body), values)
    })?;
    terms.map(|terms| terms.into_iter().map(|term| c.lower(term)).collect()).transpose()
}

/// The largest ground terms of the quantifiers.
fn ground_terms(c: &Candidate, quantifiers: &[TermId]) -> Vec<TermId> {
    let mut terms = Vec::new();
    c.walk(quantifiers, |term| {
        let is_advice = matches!(c.op(term), Op::Trigger | Op::Weight(_) | Op::NoTrigger);
        terms.extend((c.is_ground(term) && !is_advice).then_some(term));
        !c.is_ground(term) && !is_advice
    });
    terms
}

/// No user's formula has the search's own operators, so what is supposed of them cannot reach `sat`.
fn suppose_invented(
    c: &mut Candidate,
    model: &mut Model,
    quantifiers: &[TermId],
) -> Result<(), Stop> {
    for term in c.subterms(&ground_terms(c, quantifiers)) {
        if c.op(term).is_invented() && !matches!(c.op(term), Op::Skolem(_)) {
            let (sort, is_valued) = (c.sort_of(term), c.is_relevant(term) && c.has_node(term));
            let value = if is_valued { c.value(term) } else { default_value(c, sort)? };
            model.suppose(term, Some(value));
        }
    }
    Ok(())
}

/// The oldest term for each value, with those of the quantifiers first.
fn sights(c: &mut Candidate, model: &mut Model, quantifiers: &[TermId]) -> Result<Sights, Stop> {
    let mut sights = Sights::default();
    for term in ground_terms(c, quantifiers) {
        if let Some(value) =
            c.within_steps(STEPS_AFTER_A_FAILURE, |a| model.value_if_any(a, term))?.flatten()
        {
            sights.terms.entry(value).or_insert(term);
        }
    }
    // A raw constructor need not be a value, and a quantifier speaks only of values.
    let is_fit = |term| c.has_node(term) && c.sort_of(term) != SortId::BOOL && !is_raw(c, term);
    let terms =
        c.relevant_terms().iter().copied().sorted_by_key(|&term| (c.generation(term), term));
    for term in terms.filter(|&term| c.has_node(term)) {
        if is_fit(term) {
            sights.terms.entry(c.value(term)).or_insert(term);
        }
        let arguments = match c.op(term) {
            Op::Select | Op::Store => &c.arguments(term)[1..2],
            op if op.symbol().is_some() && c.is_application(term) => c.arguments(term),
            _ => &[],
        };
        for &argument in arguments.iter().filter(|&&argument| is_fit(argument)) {
            sights.arguments.entry(c.value(argument)).or_insert(argument);
        }
    }
    let count = c.relevant_terms().len() as u64;
    c.budget.spend(2 * count)?;
    sights.terms.values().chain(sights.arguments.values()).for_each(|&term| {
        if c.is_relevant(term) {
            c.note_lowered(term);
        }
    });
    Ok(sights)
}
