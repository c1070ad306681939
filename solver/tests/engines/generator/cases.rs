//! Patterns that look as if they covered a sort. Whether they do is for the solver's checks to find.

use super::draft::Draft;
use super::signature::{BOOL, Operator, Sort, apply, choose};

pub struct Case {
    pub pattern: String,
    /// It overlaps the other such cases, so they need one result that ignores their variables.
    pub overlaps: bool,
}

fn apart(pattern: String) -> Case {
    Case { pattern, overlaps: false }
}

fn overlapping(pattern: String) -> Case {
    Case { pattern, overlaps: true }
}

impl Draft<'_> {
    pub fn cases(&mut self, sort: Sort) -> Vec<Case> {
        let heads = self.heads(sort);
        let mut cases = match heads.iter().find(|head| head.is_sum()) {
            _ if sort == BOOL => vec![apart("true".into()), apart("false".into())],
            _ if heads.is_empty() || self.chance(8) => vec![apart(self.fresh_variable(sort).0)],
            Some(sum) => self.cases_of_sum(sum, sort),
            None => heads.iter().flat_map(|head| self.cases_under(head)).collect(),
        };
        if cases.len() > 1 && self.chance(15) {
            cases.remove(self.rng.usize(..cases.len()));
        }
        cases
    }

    /// The widest rank that each constructor has in `sort`.
    fn heads(&self, sort: Sort) -> Vec<Operator> {
        let mut heads: Vec<Operator> = Vec::new();
        for rank in self.signature.constructors().filter(|o| self.signature.fits(o.result, sort)) {
            heads.retain(|head| head.name != rank.name);
            heads.push(rank.clone());
        }
        heads
    }

    fn flat(&mut self, head: &Operator) -> String {
        let fields = head.arguments.iter().map(|&sort| self.fresh_variable(sort).0);
        apply(&head.name, &fields.collect::<Vec<_>>())
    }

    fn cases_under(&mut self, head: &Operator) -> Vec<Case> {
        let Some((&last, others)) = head.arguments.split_last().filter(|_| self.chance(15)) else {
            return vec![Case { pattern: self.flat(head), overlaps: head.axioms.is_commutative }];
        };
        let others: Vec<String> = others.iter().map(|&sort| self.fresh_variable(sort).0).collect();
        let wrap = |case: Case| Case {
            pattern: apply(&head.name, &[&others[..], &[case.pattern]].concat()),
            overlaps: case.overlaps,
        };
        self.cases(last).into_iter().map(wrap).collect()
    }

    fn cases_of_sum(&mut self, sum: &Operator, sort: Sort) -> Vec<Case> {
        let (j, unit) = (&sum.name, &sum.axioms.unit);
        let mut generators = self.heads(sum.arguments[1]);
        generators.retain(|head| head.name != *j && Some(&head.name) != unit.as_ref());
        let is_sum_free = |lower: &&Sort| self.heads(**lower).iter().all(|head| !head.is_sum());
        let elements = self.signature.sorts[sort].below.iter().filter(is_sum_free);
        let elements = choose(self.rng, elements.copied().collect::<Vec<_>>());

        // Each summand, and whether it is in `sort` by itself.
        let mut summands = Vec::new();
        if let Some(elements) = elements.filter(|_| self.chance(70)) {
            generators.retain(|head| !self.signature.fits(head.result, elements));
            summands.push((self.fresh_variable(elements).0, true));
        }
        for head in &generators {
            summands.push((self.flat(head), self.signature.fits(head.result, sort)));
        }
        let has_unit = self.heads(sort).iter().any(|head| Some(&head.name) == unit.as_ref());
        let mut cases: Vec<Case> = unit.iter().filter(|_| has_unit).cloned().map(apart).collect();
        let rest = self.fresh_variable(sum.arguments[0]).0;
        let (needs_single, style) = (sum.axioms.identity.is_none(), self.rng.usize(..5));
        if let ([(g, _)], 0) = (&summands[..], style) {
            cases.retain(|_| needs_single);
            cases.extend(needs_single.then(|| apart(g.clone())));
            let parities = [format!("({j} {rest} {rest})"), format!("({j} {rest} {rest} {g})")];
            cases.extend(parities.map(apart));
        } else if let ([(g, _)], 1 | 2) = (&summands[..], style) {
            cases.extend(needs_single.then(|| apart(format!("({j} {g} {g})"))));
            cases.extend([g.clone(), format!("({j} {g} {g} {rest})")].map(apart));
        } else {
            let is_alone = summands.len() == 1 && !summands[0].0.contains('v');
            for (g, is_in_sort) in summands {
                cases.push(Case { pattern: format!("({j} {g} {rest})"), overlaps: !is_alone });
                cases.extend((needs_single && is_in_sort).then(|| overlapping(g)));
            }
        }
        cases
    }
}
