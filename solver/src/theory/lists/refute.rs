//! Refutes equations between lists that fail at every length, which following reads would never show.

use varsmt_theories::{List, Op, OrderedSet, SortId, Stop, TermId};

use super::nielsen::{Part, System, refutes};
use super::terms::{is_element, is_list_value};
use super::{COUNT, Lists, NIELSEN};
use crate::search::{Candidate, Evidence};
use crate::theory::cardinality::Kind;

/// Most checks are over before so many candidates have had reads that differ.
const PATIENCE: usize = 3;
const MOST_COUNTED_LETTERS: usize = 16;

pub(super) fn attempt(c: &mut Candidate, list: &List) -> Result<(), Stop> {
    let check = &mut c.state_mut::<Lists>().check;
    check.rounds += 1;
    if check.rounds <= PATIENCE {
        return Ok(());
    }
    let is_equation = |&&atom: &&TermId| {
        let is_value = |&side: &TermId| is_list_value(c, list, side);
        c.op(atom) == Op::Equal && c.arguments(atom).iter().all(is_value)
    };
    let (mut equations, denied): (Vec<TermId>, Vec<TermId>) =
        c.relevant_terms().iter().filter(is_equation).partition(|&&atom| c.holds(atom));
    equations
        .retain(|&atom| !c.copy_arguments(atom).into_iter().all(|side| is_element(c, list, side)));
    for group in connected(c, list, equations) {
        let (letters, variables) = parts_of(c, list, &group);
        count_letters(c, list, &group, &letters);
        let filled =
            variables.iter().filter_map(|&variable| Some(c.equal(variable, list.identity?)));
        let filled: Vec<TermId> = filled.filter(|atom| denied.contains(atom)).collect();
        if !split(c, list, &group, &[])? && !filled.is_empty() {
            split(c, list, &group, &filled)?;
        }
    }
    Ok(())
}

/// The elements and the other parts of the sides.
fn parts_of(
    c: &mut Candidate,
    list: &List,
    equations: &[TermId],
) -> (OrderedSet<TermId>, OrderedSet<TermId>) {
    let sides = equations.iter().flat_map(|&atom| c.arguments(atom));
    let parts: Vec<TermId> = sides.flat_map(|&side| c.word(list.symbol, side)).collect();
    parts.into_iter().partition(|&part| is_element(c, list, part))
}

/// Groups the equations that share variables.
fn connected(c: &mut Candidate, list: &List, equations: Vec<TermId>) -> Vec<Vec<TermId>> {
    let mut groups: Vec<(Vec<TermId>, OrderedSet<TermId>)> = Vec::new();
    for atom in equations {
        let mut own = (vec![atom], parts_of(c, list, &[atom]).1);
        for (atoms, variables) in
            groups.extract_if(.., |group| !group.1.is_disjoint(&own.1)).collect::<Vec<_>>()
        {
            own.0.extend(atoms);
            own.1.extend(variables);
        }
        groups.push(own);
    }
    groups.into_iter().map(|group| group.0).collect()
}

fn count_letters(
    c: &mut Candidate,
    list: &List,
    equations: &[TermId],
    letters: &OrderedSet<TermId>,
) {
    let [element, other] = [0, 1].map(|number| c.placeholder(number, list.sort));
    let is_same = c.equal(element, other);
    for (&letter, &atom) in
        itertools::iproduct!(letters.iter().take(MOST_COUNTED_LETTERS), equations)
    {
        let kind = Kind::new(c, element, &[(other, letter)], is_same);
        let [a, b] =
            [0, 1].map(|side| c.arguments(atom)[side]).map(|side| kind.size(c, list.symbol, side));
        let same_count = c.equal(a, b);
        let lemma = c.implies(atom, same_count);
        c.hint(COUNT, lemma, Evidence::Valid);
    }
}

/// `empties` are false equations between a variable and the identity. Returns whether it stated a conflict.
fn split(
    c: &mut Candidate,
    list: &List,
    equations: &[TermId],
    empties: &[TermId],
) -> Result<bool, Stop> {
    let (letters, variables) = parts_of(c, list, equations);
    let denials: Vec<TermId> = empties.iter().map(|&atom| c.not(atom)).collect();
    let premises = [equations, &denials].concat();
    let firsts = letters.iter().map(|&letter| c.first_member(c.class(letter)));
    let key: Vec<TermId> = firsts.chain(premises.iter().copied()).collect();
    let key = c.make(Op::Trigger, SortId::NONE, &key);
    if !c.state_mut::<Lists>().settled.add(key) {
        return Ok(false);
    }
    let part = |term: TermId| match (
        letters.get_index_of(&term),
        variables.get_index_of(&term).unwrap_or(0),
    ) {
        (Some(letter), _) => Part::Letter(letter),
        (_, name)
            if list.identity.is_none()
                || empties.iter().any(|&atom| c.arguments(atom).contains(&term)) =>
        {
            Part::Filled(name)
        }
        (_, name) => Part::Variable(name),
    };
    let side = |atom: TermId, side: usize| {
        c.word(list.symbol, c.arguments(atom)[side]).into_iter().map(part).collect()
    };
    let system: System = equations.iter().map(|&atom| [side(atom, 0), side(atom, 1)]).collect();
    let classes: Vec<_> = letters.iter().map(|&letter| c.class(letter)).collect();
    let mut apart = OrderedSet::default();
    let may_equal = &mut |a: usize, b: usize| {
        apart.extend((classes[a] != classes[b]).then_some((a.min(b), a.max(b))));
        classes[a] == classes[b]
    };
    if !refutes(system, may_equal, &mut c.budget)? {
        return Ok(false);
    }
    let meetings = apart.into_iter().map(|(a, b)| c.equate(letters[a], letters[b]));
    let meetings = meetings.collect::<Result<Vec<_>, _>>()?;
    let (premise, conclusion) = (c.and(&premises), c.or(&meetings));
    c.lemma_if(NIELSEN, equations[0], premise, conclusion);
    Ok(true)
}
