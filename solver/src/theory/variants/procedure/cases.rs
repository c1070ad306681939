//! Literals that are disjunctions: false predicates with negative patterns, testers and sort tests.

use varsmt_theories::{Algebra, Op, Rank, SortId, SymbolId, TermId};

use super::constraint::{Claim, Kind, polarity};
use super::pi_elimination::pi_elimination;

/// A disjunction of conjunctions.
pub(super) type Cases = Vec<Vec<Claim>>;

/// Cases that cover the literal and imply it, if it is a disjunction.
pub(super) fn cases(algebra: &mut Algebra, literal: TermId) -> Option<Cases> {
    let (positive, atom) = polarity(algebra, literal);
    let arguments = algebra.copy_arguments(atom);
    match (algebra.op(atom), &arguments[..]) {
        (Op::Apply(predicate), _) if !positive => pi_elimination(algebra, predicate, &arguments),
        (Op::Is(constructor), &[term]) => {
            Some(constructions(algebra, term, |head, _| (head == constructor) == positive))
        }
        (Op::IsSort(sort), &[term]) if positive => {
            let meets = algebra.signature.meets(algebra.sort_of(term), sort);
            Some(meets.into_iter().map(|meet| member(algebra, term, meet)).collect())
        }
        (Op::IsSort(sort), &[term]) => Some(outside(algebra, literal, term, sort)),
        (Op::Equal, &[a, b]) if positive => {
            definition(algebra, a, b).or_else(|| definition(algebra, b, a))
        }
        (Op::And | Op::Or, _) => {
            let signed =
                |&part: &TermId| Claim::formula(if positive { part } else { algebra.not(part) });
            let parts: Vec<Claim> = arguments.iter().map(signed).collect();
            let all = (algebra.op(atom) == Op::And) == positive;
            Some(if all { vec![parts] } else { parts.into_iter().map(|part| vec![part]).collect() })
        }
        (Op::Ite, _) => definition(algebra, TermId::truth(positive), atom),
        _ => None,
    }
}

/// `name` is an `ite` or a formula, such as a right-hand side can have.
fn definition(algebra: &mut Algebra, name: TermId, term: TermId) -> Option<Cases> {
    let (condition, then, otherwise) = match (algebra.op(term), algebra.arguments(term)) {
        (Op::Ite, &[condition, then, otherwise]) => (condition, then, otherwise),
        _ if algebra.sort_of(term) == SortId::BOOL && algebra.is_opaque(term) => {
            (term, TermId::TRUE, TermId::FALSE)
        }
        _ => return None,
    };
    let branches = [(condition, then), (algebra.not(condition), otherwise)];
    let case = |(guard, value)| vec![Claim::formula(guard), Claim::equation(algebra, name, value)];
    Some(branches.into_iter().map(case).collect())
}

fn member(algebra: &mut Algebra, term: TermId, sort: SortId) -> Vec<Claim> {
    let witness = algebra.fresh_variable(sort);
    vec![Claim::equation(algebra, term, witness)]
}

/// A case for each chosen constructor rank that can be at the top of the value of `term`.
pub(super) fn constructions(
    algebra: &mut Algebra,
    term: TermId,
    chosen: impl Fn(SymbolId, &Rank) -> bool,
) -> Cases {
    let sort = algebra.sort_of(term);
    let mut cases = Cases::new();
    for head in algebra.signature.heads(sort) {
        // Where rules leave a head no value, its case would be split for ever. A stop shows at the next tick.
        if algebra.has_rules(head) && algebra.nth_value_with_head(sort, head, 0) == Ok(None) {
            continue;
        }
        let symbol = algebra.signature.symbol(head).clone();
        for rank in symbol.ranks.iter().filter(|rank| rank.constructor && chosen(head, rank)) {
            if !algebra.signature.is_subsort(rank.result, sort) {
                continue;
            }
            cases.push(construction(algebra, term, head, &rank.arguments));
            if let (true, &[a, b]) = (symbol.axioms.associative, &rank.arguments[..])
                && a != b
            {
                cases.push(construction(algebra, term, head, &[b, a]));
            }
        }
    }
    cases
}

/// The same for all constructors: each on fresh variables, and the formula which says that `term` is that.
pub(crate) fn constructed_forms(algebra: &mut Algebra, term: TermId) -> Vec<(TermId, TermId)> {
    let mut forms = Vec::new();
    for case in constructions(algebra, term, |_, _| true) {
        let meanings: Vec<TermId> = case.iter().map(|claim| claim.meaning(algebra)).collect();
        forms.push((case[0].terms[0], algebra.and(&meanings)));
    }
    forms
}

/// The first claim is that the form is normal. No argument is an identity, and the first argument
/// of a sum is a single summand.
fn construction(
    algebra: &mut Algebra,
    term: TermId,
    head: SymbolId,
    sorts: &[SortId],
) -> Vec<Claim> {
    let fields: Vec<TermId> = sorts.iter().map(|&sort| algebra.fresh_variable(sort)).collect();
    let (value, axioms) = (algebra.apply(head, &fields), algebra.signature.symbol(head).axioms);
    let mut claims =
        vec![Claim::new(Kind::Normal, &[value]), Claim::equation(algebra, term, value)];
    for (identity, &field) in [axioms.left_identity, axioms.right_identity].into_iter().zip(&fields)
    {
        claims.extend(identity.map(|identity| Claim::formula(algebra.unequal(field, identity))));
    }
    if axioms.associative {
        let is_sum = algebra.is(head, fields[0]);
        claims.push(Claim::formula(algebra.not(is_sum)));
    }
    claims
}

/// The value's least sort is one that is not below `excluded`.
fn outside(algebra: &mut Algebra, literal: TermId, term: TermId, excluded: SortId) -> Cases {
    let inhabited = algebra.least_sorts(algebra.sort_of(term));
    let signature = &algebra.signature;
    let is_excluded = |sort: &SortId| signature.is_subsort(*sort, excluded);
    let candidates = signature.sorts_within(algebra.sort_of(term));
    let (mixed, clean): (Vec<SortId>, Vec<SortId>) =
        candidates.filter(|sort| inhabited.contains(sort) && !is_excluded(sort)).partition(
            |&sort| signature.sorts_within(sort).any(|s| inhabited.contains(&s) && is_excluded(&s)),
        );
    let clean = signature.maximal(clean);
    let mut cases: Cases = clean.into_iter().map(|sort| member(algebra, term, sort)).collect();
    cases.extend(constructions(algebra, term, |_, rank| mixed.contains(&rank.result)));
    // The arguments of a constructor with several ranks may yet bring its sort down.
    cases.iter_mut().for_each(|case| case.push(Claim::new(Kind::Passive, &[literal])));
    cases
}
