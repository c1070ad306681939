//! Lists the values of variables whose sorts are small.

use varsmt_theories::{Algebra, Cardinality, SortId, Stop, TermId};

use super::Tuple;

/// The most tuples that a quantifier is expanded over.
const MOST_TUPLES: usize = 1024;

/// All the values of each variable, if the tuples of them are few.
pub(crate) fn small_domains(
    algebra: &mut Algebra,
    variables: &[TermId],
) -> Result<Option<Vec<Vec<TermId>>>, Stop> {
    let sorts: Vec<_> = variables.iter().map(|&variable| algebra.sort_of(variable)).collect();
    for &sort in &sorts {
        if count(algebra, sort)?.is_none() {
            return Ok(None);
        }
    }
    domains(&sorts, |sort| few_values(algebra, sort))
}

/// The `values` of each sort, if the tuples of them are few.
pub(super) fn domains(
    sorts: &[SortId],
    mut values: impl FnMut(SortId) -> Result<Option<Vec<TermId>>, Stop>,
) -> Result<Option<Vec<Vec<TermId>>>, Stop> {
    let (mut tuples, mut domains) = (1, Vec::new());
    for &sort in sorts {
        let Some(domain) = values(sort)?.filter(|own| own.len() * tuples <= MOST_TUPLES) else {
            return Ok(None);
        };
        tuples *= domain.len();
        domains.push(domain);
    }
    Ok(Some(domains))
}

fn count(algebra: &mut Algebra, sort: SortId) -> Result<Option<usize>, Stop> {
    let Cardinality::Finite(size) = algebra.cardinality(sort)? else { return Ok(None) };
    Ok(size.to_usize().filter(|&size| size <= MOST_TUPLES))
}

pub(super) fn few_values(algebra: &mut Algebra, sort: SortId) -> Result<Option<Vec<TermId>>, Stop> {
    let Some(count) = count(algebra, sort)? else { return Ok(None) };
    (0..count).map(|index| algebra.nth_value(sort, index)).collect()
}

/// The product of the domains, the first varying fastest.
pub(crate) fn all_tuples(domains: &[Vec<TermId>]) -> impl Iterator<Item = Tuple> + '_ {
    let count = domains.iter().fold(1usize, |count, domain| count.saturating_mul(domain.len()));
    (0..count).map(move |mut number| {
        let digit = |domain: &Vec<TermId>| {
            let value = domain[number % domain.len()];
            number /= domain.len();
            value
        };
        domains.iter().map(digit).collect()
    })
}
