//! Splits a sum by its counts modulo a number, where a false predicate has a pattern such as `v + v`.
//!
//! A sum is `n` copies of some sum, or of none, and fewer than `n` more of each generator. With
//! finitely many generators, those are finitely many cases. Taking off one summand at a time never gets to them.

use itertools::Itertools;
use varsmt_theories::{Algebra, Integer, SortId, Stop, SymbolId, TermId};

use super::cases::Cases;
use super::constraint::{Claim, Kind, polarity};

const MOST_RESIDUES: usize = 64;

/// Cases that cover the values of `variable`, if the predicates among `literals` call for them.
pub(super) fn residue_cases(
    algebra: &mut Algebra,
    variable: TermId,
    literals: &[TermId],
) -> Result<Option<Cases>, Stop> {
    let Some((sum, modulus)) = repetition(algebra, variable, literals) else { return Ok(None) };
    let ranks = &algebra.signature.symbol(sum).ranks;
    let summand_sorts = ranks.iter().flat_map(|rank| &rank.arguments).copied();
    let [sort] = algebra.signature.maximal(summand_sorts)[..] else { return Ok(None) };
    let is_within = |own| algebra.signature.is_subsort(own, sort);
    let is_closed = ranks.iter().any(|own| own.arguments == [sort, sort] && is_within(own.result));
    if !is_closed || !is_within(algebra.sort_of(variable)) {
        return Ok(None);
    }
    let Some(generators) = generators(algebra, sum, sort, MOST_RESIDUES.ilog(modulus))? else {
        return Ok(None);
    };
    let quotient = (algebra.fresh_variable(sort), modulus);
    let mut cases = Cases::new();
    for counts in generators.iter().map(|_| 0..modulus).multi_cartesian_product() {
        let residue = generators.iter().copied().zip(counts).filter(|&(_, count)| count > 0);
        let residue = residue.collect_vec();
        for summands in [residue.clone(), [residue, vec![quotient]].concat()] {
            if !summands.is_empty() {
                let counted = summands.into_iter().map(|(own, n)| (own, Integer::from(n as i64)));
                let value = algebra.apply_counted(sum, counted);
                let equation = Claim::equation(algebra, variable, value);
                cases.push(vec![Claim::new(Kind::Normal, &[value]), equation]);
            }
        }
    }
    Ok(Some(cases))
}

/// An AC symbol of the variable's component, and a common multiple of the copies of a variable in its patterns.
fn repetition(
    algebra: &Algebra,
    variable: TermId,
    literals: &[TermId],
) -> Option<(SymbolId, usize)> {
    let atoms = literals.iter().map(|&literal| polarity(algebra, literal).1);
    let predicates = atoms.filter(|&atom| algebra.is_predicate(atom));
    let heads = predicates.filter_map(|atom| algebra.head(atom));
    let rules = heads.flat_map(|head| &algebra.signature.symbol(head).rules);
    let component = algebra.signature.component(algebra.sort_of(variable));
    let mut repeats = Vec::new();
    for part in algebra.subterms(&rules.map(|rule| rule.left).collect_vec()) {
        let axioms = algebra.axioms_of(part);
        if let Some(sum) = algebra.head(part).filter(|_| axioms.associative && axioms.commutative)
            && algebra.signature.result_component(sum) == component
        {
            let open =
                algebra.summands(part).into_iter().filter(|(own, _)| algebra.is_variable(*own));
            repeats.extend(open.filter(|(_, n)| !n.is_one()).map(|(_, n)| (sum, n)));
        }
    }
    let sum = repeats.first()?.0;
    let counts = repeats.iter().filter(|own| own.0 == sum).map(|(_, count)| count);
    let modulus = counts.fold(Integer::ONE, |all, n| (&all * n).div_euclid(&all.gcd(n)));
    Some((sum, modulus.to_usize()?))
}

/// All the values of `sort` that are no sums, the identity among them, unless they may be more than `most`.
fn generators(
    algebra: &mut Algebra,
    sum: SymbolId,
    sort: SortId,
    most: u32,
) -> Result<Option<Vec<TermId>>, Stop> {
    let mut generators = Vec::new();
    for head in algebra.signature.heads(sort).into_iter().filter(|&head| head != sum) {
        for index in 0.. {
            match algebra.nth_value_with_head(sort, head, index) {
                Ok(Some(value)) if generators.len() < most as usize => generators.push(value),
                Ok(None) => break,
                Ok(Some(_)) | Err(Stop::Incomplete(_)) => return Ok(None),
                Err(stop) => return Err(stop),
            }
        }
    }
    Ok(Some(generators))
}
