//! Hands the literals about the general sorts to the paper's procedure.
//!
//! Terms that the procedure does not interpret become variables. A *foreign* one, of a sort that
//! another solver takes, is given its value from the candidate. The general rules see only whether
//! foreign values are equal, to each other or to the rules' numerals, so a conflict needs no more than that.
//! A *late* one is an array of general values. It has no value yet, so its class stands in for one.

use rustc_hash::FxHashMap;
use varsmt_theories::{
    Op, OrderedMap, OrderedSet, SortClass, SortId, Stop, Substitution, SymbolKind, TermId, deep,
};

use super::procedure::{Verdict, decide};
use super::sorts::{is_numeral, numerals_in_rules};
use super::{CONFLICT, Variants, is_general};
use crate::evaluate::default_value;
use crate::limits;
use crate::search::{Candidate, ClassId, Context, Edge, Link, Source, Timing};
use crate::theory::datatypes::have_values;

/// At one effort.
const MOST_SET_ASIDE: usize = 8;

#[derive(Clone, Copy)]
enum Origin {
    Literal(TermId),
    /// The e-graph has these two in one class.
    Congruence(TermId, TermId),
}

#[derive(Default)]
pub(super) struct Problem {
    /// Those that are still to be decided.
    literals: Vec<(TermId, Origin)>,
    /// Core terms in the procedure's language.
    purified: FxHashMap<TermId, TermId>,
    /// From variables to the foreign terms that they stand for.
    foreign: OrderedMap<TermId, TermId>,
    /// The late ones among those.
    late: OrderedSet<TermId>,
    /// A member of the general class whose value comes before those of the others.
    first: Option<TermId>,
    /// Values for the variables, once the procedure has found them.
    solution: Option<Substitution>,
}

impl Problem {
    pub(super) fn of(c: &mut Candidate) -> Self {
        let mut problem = Self::default();
        // Links each term to one that an asserted equation makes equal to it.
        let mut links: FxHashMap<TermId, TermId> = FxHashMap::default();
        let mut link = |a: TermId, b: TermId| {
            let end = |term| std::iter::successors(Some(term), |t| links.get(t).copied()).last();
            let ends = end(a).zip(end(b)).filter(|(a, b)| a != b);
            ends.is_some_and(|(a, b)| links.insert(a.max(b), a.min(b)).is_none())
        };
        for &term in c.relevant_terms() {
            let is_atom = match c.op(term) {
                Op::Equal | Op::Is(_) | Op::IsSort(_) => is_general(c, c.arguments(term)[0]),
                _ => c.is_predicate(term),
            };
            if !is_atom || c.literal_of(term).is_none() {
                continue;
            }
            let holds = c.holds(term);
            if let (Op::Equal, true, &[a, b]) = (c.op(term), holds, c.arguments(term)) {
                link(a, b);
            }
            let atoms = [problem.purify_arguments(c, term), term];
            let [formula, literal] = atoms.map(|atom| if holds { atom } else { c.not(atom) });
            problem.literals.push((formula, Origin::Literal(literal)));
        }
        for class in c.classes() {
            let members = c.members(class);
            if is_general(c, members[0]) {
                let first = problem.purify(c, members[0]);
                for &member in members[1..].iter().filter(|&&member| link(members[0], member)) {
                    let other = problem.purify(c, member);
                    problem
                        .literals
                        .push((c.equal(first, other), Origin::Congruence(members[0], member)));
                }
            }
        }
        let firsts = c.classes().map(|class| c.first_member(class));
        let holds_late = |&term: &TermId| {
            problem
                .late
                .iter()
                .any(|&array| c.signature.reaches(c.sort_of(term), |s| s == c.sort_of(array)))
        };
        problem.first = firsts.filter(|&term| is_general(c, term)).min_by_key(holds_late);
        problem
    }

    fn purify_arguments(&mut self, cx: &mut Context, term: TermId) -> TermId {
        let mut arguments = cx.copy_arguments(term);
        deep(|| arguments.iter_mut().for_each(|argument| *argument = self.purify(cx, *argument)));
        cx.with_arguments(term, &arguments)
    }

    fn purify(&mut self, cx: &mut Context, term: TermId) -> TermId {
        if let Some(&pure) = self.purified.get(&term) {
            return pure;
        }
        let is_operator = |head| cx.signature.symbol(head).kind == SymbolKind::Operator;
        let pure = if cx.head(term).is_some_and(is_operator) && is_general(cx, term) {
            self.purify_arguments(cx, term)
        } else if cx.op(term).is_literal() {
            term
        } else {
            let variable = variable_for(cx, term);
            self.foreign.extend((!is_general(cx, term)).then_some((variable, term)));
            let is_array =
                matches!(cx.signature.sort(cx.sort_of(term)).class, SortClass::Array { .. });
            let is_late = is_array
                && cx.signature.reaches(cx.sort_of(term), |sort| cx.plan().is_general(cx, sort));
            self.late.extend(is_late.then_some(term));
            variable
        };
        self.purified.insert(term, pure);
        pure
    }

    /// The value that the procedure is given for a foreign term.
    fn given(&self, c: &mut Candidate, term: TermId) -> TermId {
        if !self.late.contains(&term) {
            return c.value(term);
        }
        let (class, sort) = (c.class(term) as u32, c.sort_of(term));
        c.make(Op::Element(class), sort, &[])
    }

    /// The search's own literals behind those at these positions.
    fn premises(&self, c: &mut Candidate, positions: &[usize]) -> Vec<TermId> {
        let mut premises = Vec::new();
        for &position in positions {
            match self.literals[position].1 {
                Origin::Literal(literal) => premises.push(literal),
                Origin::Congruence(a, b) => c.explain_equal(a, b, &mut premises),
            }
        }
        premises
    }

    fn set_aside(&self, c: &mut Candidate, positions: &[usize], has_hope: bool) {
        let own = c.state_mut::<Variants>();
        own.set_aside += 1;
        own.has_hope |= has_hope;
        let is_last = own.set_aside > MOST_SET_ASIDE;
        let premises = if is_last { Vec::new() } else { self.premises(c, positions) };
        let candidate = c.and(&premises);
        let other = c.not(candidate);
        c.restrict(other);
    }

    fn learn_conflict(&self, c: &mut Candidate, core: &[usize]) -> Result<(), Stop> {
        let premises = self.premises(c, core);
        let literals = core.iter().map(|&position| self.literals[position].0).collect();
        let conditions = self.foreign_conditions(c, literals)?;
        let all = c.and(&conditions);
        let (conclusion, owner) = (c.not(all), c.relevant_terms()[0]);
        // The new atoms must matter, or the next candidate could ignore them.
        conditions.into_iter().for_each(|condition| c.mention(owner, condition));
        c.conflict(CONFLICT, &premises, conclusion);
        Ok(())
    }

    /// What holds of the foreign terms in `literals`, and makes them contradictory.
    fn foreign_conditions(
        &self,
        c: &mut Candidate,
        mut literals: Vec<TermId>,
    ) -> Result<Vec<TermId>, Stop> {
        let mut sides: Vec<(TermId, TermId, TermId)> = Vec::new();
        for part in c.subterms(&literals) {
            sides.extend(self.foreign.get(&part).map(|&term| (part, term, term)));
            sides.extend(is_numeral(c, part).then_some((part, part, part)));
        }
        for (_, term, value) in sides.iter_mut().filter(|side| side.0 != side.1) {
            *value = self.given(c, *term);
        }
        if sides.iter().all(|&(pure, term, _)| pure == term) {
            return Ok(Vec::new());
        }
        let mut known = OrderedSet::from_iter([TermId::TRUE, TermId::FALSE]);
        known.extend(numerals_in_rules(c).into_iter().filter(|&n| sides.iter().all(|s| s.0 != n)));
        sides.extend(known.into_iter().map(|literal| (literal, literal, literal)));
        let (given, mut conditions, mut alike) = (literals.len(), Vec::new(), Vec::new());
        for (position, &(a, left, left_value)) in sides.iter().enumerate() {
            for &(b, right, right_value) in &sides[..position] {
                let component = |term| c.signature.component(c.sort_of(term));
                if component(a) == component(b) && (a != left || b != right) {
                    let pure = c.make(Op::Equal, SortId::BOOL, &[a.min(b), a.max(b)]);
                    let equations = [pure, c.equate(left, right)?];
                    let [pure, core] =
                        equations.map(|e| if left_value == right_value { e } else { c.not(e) });
                    literals.push(pure);
                    conditions.push(core);
                    let are_terms = a != left && b != right && c.sort_of(left) != SortId::BOOL;
                    alike.push((are_terms && left_value == right_value).then_some((left, right)));
                }
            }
        }
        let effort = c.state::<Variants>().effort;
        if let Verdict::Unsat(core) = decide(c, &literals, effort + 1)? {
            // Values can coincide though the search holds their terms apart, and only their own theory can mend that.
            for pair in core.iter().filter_map(|&position| alike[position.checked_sub(given)?]) {
                c.separate(c.relevant_terms()[0], pair)?;
            }
            let condition = |position: usize| Some(conditions[position.checked_sub(given)?]);
            return Ok(core.into_iter().filter_map(condition).collect());
        }
        c.state_mut::<Variants>().guesses += 1;
        if c.state::<Variants>().guesses > 2 * limits::MOST_GUESSES {
            return Err(limits::FOREIGN_VALUES.into());
        }
        if sides.iter().any(|side| self.late.contains(&side.1)) {
            return Err(limits::ABSTRACT_VALUES.into());
        }
        let pairs: Vec<_> = sides.iter().map(|&(_, term, value)| (term, value)).collect();
        Ok(have_values(c, &pairs)?.ok_or(limits::ABSTRACT_VALUES)?)
    }
}

fn variable_for(cx: &mut Context, term: TermId) -> TermId {
    cx.state::<Variants>().variables.get(term).unwrap_or_else(|| {
        let (sort, constant) =
            (cx.sort_of(term), cx.head(term).filter(|_| cx.arguments(term).is_empty()));
        let variable = match constant.map(|symbol| cx.signature.symbol(symbol).clone()) {
            Some(declared) => cx.named_variable(&declared.name, sort),
            None => cx.fresh_variable(sort),
        };
        cx.state_mut::<Variants>().variables.set(term, variable);
        variable
    })
}

/// The first general class comes after the foreign terms, and the others after it.
pub(super) fn source(c: &Candidate, class: ClassId) -> Source {
    let (whole, problem) = (c.first_member(class), &c.state::<Variants>().problem);
    let edge = |part: &TermId| Edge { whole, part: *part, link: Link::Needed };
    let mut parts = match problem.first.filter(|&first| first != whole) {
        Some(first) => vec![edge(&first)],
        None => problem
            .foreign
            .values()
            .filter(|&term| !problem.late.contains(term))
            .map(edge)
            .collect(),
    };
    let can_hold = |&&array: &&TermId| {
        c.members(class)
            .iter()
            .all(|&member| c.signature.reaches(c.sort_of(member), |s| s == c.sort_of(array)))
    };
    parts.extend(problem.late.iter().filter(can_hold).map(edge));
    Source { timing: Timing::Early, parts, value }
}

/// Finds the solution or queues a conflict, unless that has been done or other lemmas wait.
pub(super) fn solve(c: &mut Candidate) -> Result<(), Stop> {
    if c.queued() > 0 || c.state::<Variants>().problem.solution.is_some() {
        return Ok(());
    }
    let mut problem = std::mem::take(&mut c.state_mut::<Variants>().problem);
    let mut values: Substitution =
        problem.foreign.iter().map(|(&v, &t)| (v, problem.given(c, t))).collect();
    let literals: Vec<_> =
        problem.literals.iter().map(|&(l, _)| c.substitute(l, &values)).collect();
    let effort = c.state::<Variants>().effort;
    let verdict = match decide(c, &literals, effort) {
        Err(bound @ Stop::Incomplete(_)) => {
            c.state_mut::<Variants>().bound = Some(bound);
            Verdict::Open((0..literals.len()).collect(), false)
        }
        other => other?,
    };
    match verdict {
        Verdict::Open(positions, has_hope) => {
            problem.set_aside(c, &positions, has_hope);
            return Ok(());
        }
        Verdict::Unsat(core) => return problem.learn_conflict(c, &core),
        Verdict::Sat(solution) => values.extend(solution),
    }
    problem.solution = Some(values);
    c.state_mut::<Variants>().problem = problem;
    Ok(())
}

/// The procedure took late terms of different classes to differ, but their values may have come out the same.
pub(super) fn separate_late(c: &mut Candidate) -> Result<(), Stop> {
    let mut by_value = FxHashMap::default();
    for array in c.state::<Variants>().problem.late.clone() {
        if let Some(other) = by_value.insert(c.value(array), array) {
            c.separate(array, (other, array))?;
        }
    }
    Ok(())
}

fn value(c: &mut Candidate, class: ClassId) -> Result<Option<TermId>, Stop> {
    solve(c)?;
    let Problem { purified, solution: Some(solution), .. } = &c.state::<Variants>().problem else {
        return Ok(None);
    };
    let pure = purified[&c.first_member(class)];
    let known = |variable| (variable, solution.get(&variable).copied());
    let mut values = Substitution::default();
    for (variable, value) in c.variables(&[pure]).into_iter().map(known).collect::<Vec<_>>() {
        let sort = c.sort_of(variable);
        values.insert(variable, value.map_or_else(|| default_value(c, sort), Ok)?);
    }
    // A function may drop an array that the class could not hold, and that has no value yet.
    let mut ground = c.substitute(pure, &values);
    ground = c.normalize(ground)?;
    let problem = std::mem::take(&mut c.state_mut::<Variants>().problem);
    for &array in &problem.late {
        let stand_in = problem.given(c, array);
        if c.contains(ground, |part| part == stand_in) {
            let mut replacement = Substitution::from_iter([(stand_in, c.value(array))]);
            ground = c.replace_subterms(ground, &mut replacement);
        }
    }
    c.state_mut::<Variants>().problem = problem;
    c.normalize(ground).map(Some)
}
