//! Lists the values of variables whose sorts are small.

use varsmt_theories::{Algebra, Cardinality, Stop, TermId};

use super::Tuple;

/// The most tuples that a quantifier is expanded over.
const MOST_TUPLES: usize = 1024;

/// All the values of each variable, if the tuples of them are few.
pub(crate) fn small_domains(
    algebra: &mut Algebra,
    variables: &[TermId],
) -> Result<Option<Vec<Vec<TermId>>>, Stop> {
    let mut tuples = 1usize;
    let mut domains = Vec::new();
    for &variable in variables {
        let sort = algebra.sort_of(variable);
        let Cardinality::Finite(size) = algebra.cardinality(sort)? else { return Ok(None) };
        tuples = tuples.saturating_mul(size.to_usize().unwrap_or(usize::MAX));
        if tuples > MOST_TUPLES {
            return Ok(None);
        }
        let mut values = Vec::new();
        while let Some(value) = algebra.nth_value(sort, values.len())? {
            values.push(value);
        }
        domains.push(values);
    }
    Ok(Some(domains))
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
