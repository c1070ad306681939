//! How often each production occurs in a tree.
//!
//! Some numbers are those of a tree just if each state is produced as often as it is called for, and
//! each state in use is reached from the root (Verma, Seidl and Schwentick).

use std::sync::Arc;

use itertools::Itertools;
use varsmt_theories::{Algebra, Cardinality, Integer, OrderedSet, SortId, Stop, TermId};

use super::grammar::{Grammar, Part};
use super::{CENSUS, Instance, Measures, SAME_CENSUS, called};
use crate::evaluate::Model;
use crate::search::{Candidate, ClassId, Computed, Context, Evidence};

pub(super) struct Census {
    pub(super) subject: TermId,
    pub(super) grammar: Grammar,
    /// For each production.
    pub(super) counts: Vec<TermId>,
    /// For each state, the least depth at which it occurs.
    depths: Vec<TermId>,
    lemma: TermId,
}

/// `call` is on a term of `class`, which has no constructor.
pub(super) fn check(
    c: &mut Candidate,
    class: ClassId,
    call: TermId,
    instances: OrderedSet<Instance>,
) -> Result<(), Stop> {
    let Some((_, subject)) = called(c, call) else { return Ok(()) };
    let takes = |instance: &Instance| {
        let measure = instance.measure(c);
        measure.sums.is_empty() && c.fits(subject, measure.parameters[measure.position])
    };
    let instances = instances.into_iter().filter(takes).sorted().collect_vec();
    if instances.is_empty() {
        return Ok(());
    }
    if let Some(census) = state(c, call, subject, &instances)? {
        c.state_mut::<Measures>().counted.insert(class, census);
        return Ok(());
    }
    instances.chunks(1).try_for_each(|alone| state(c, call, subject, alone).map(drop))
}

fn state(
    cx: &mut Context,
    owner: TermId,
    subject: TermId,
    instances: &[Instance],
) -> Result<Option<Arc<Census>>, Stop> {
    let key = (subject, instances.to_vec());
    if !cx.state::<Measures>().censuses.contains_key(&key) {
        let grammar = Grammar::new(cx, cx.sort_of(subject), instances)?;
        let census =
            grammar.map(|grammar| Census::new(cx, subject, grammar, instances)).transpose()?;
        cx.state_mut::<Measures>().censuses.insert(key.clone(), census.map(Arc::new));
    }
    let census = cx.state::<Measures>().censuses[&key].clone();
    if let Some(own) = census.clone() {
        cx.lemma_by(
            CENSUS,
            owner,
            own.lemma,
            Evidence::computed(move |algebra, model| own.take(algebra, model)),
        );
    }
    Ok(census)
}

impl Census {
    fn new(
        cx: &mut Context,
        subject: TermId,
        grammar: Grammar,
        instances: &[Instance],
    ) -> Result<Self, Stop> {
        let counts = grammar.productions.iter().map(|_| cx.fresh_skolem(SortId::INT)).collect_vec();
        let depths = grammar.states.iter().map(|_| cx.fresh_skolem(SortId::INT)).collect_vec();
        let counted = || grammar.productions.iter().zip(counts.iter().copied());
        let mut laws = Vec::new();
        for (production, count) in counted() {
            let is_unused = cx.at_most(count, TermId::ZERO);
            laws.extend([
                cx.at_most(TermId::ZERO, count),
                cx.or(&[is_unused, production.condition]),
            ]);
        }
        for state in 0..grammar.states.len() {
            let made = counted()
                .filter(|(production, _)| production.state == state)
                .map(|(_, n)| (n, Integer::ONE));
            let made = cx.sum(made);
            let called = counted().map(|(p, n)| {
                (n, (p.children().filter(|&child| child == state).count() as i64).into())
            });
            let wanted = cx.sum(called.chain([(TermId::ONE, i64::from(state == 0).into())]));
            laws.extend([cx.at_most(made, wanted), cx.at_most(wanted, made)]);
            let mut ways = vec![TermId::truth(state == 0), cx.at_most(made, TermId::ZERO)];
            for (above, count) in
                counted().filter(|(p, _)| p.state != state && p.children().contains(&state))
            {
                let facts =
                    [cx.less(TermId::ZERO, count), cx.less(depths[above.state], depths[state])];
                ways.push(cx.and(&facts));
            }
            laws.push(cx.or(&ways));
        }
        for (root, instance) in instances.iter().enumerate() {
            let total = cx.sum(
                counted().map(|(production, count)| (count, production.weights[root].clone())),
            );
            let call = instance.on(cx, subject);
            let amount = instance.amount(cx, call)?;
            laws.push(cx.equate(amount, total)?);
        }
        Ok(Self { subject, lemma: cx.and(&laws), grammar, counts, depths })
    }

    /// The true counts and depths, and a sample for each production that occurs, for the audit.
    fn take(&self, algebra: &mut Algebra, model: &mut Model) -> Computed {
        let Some(root) = model.value(algebra, self.subject)? else { return Ok(None) };
        let (mut counts, mut depths) =
            (vec![0i64; self.counts.len()], vec![None; self.depths.len()]);
        let (mut values, mut pending) =
            (Vec::new(), std::collections::VecDeque::from([(root, 0, 0i64)]));
        while let Some((tree, state, depth)) = pending.pop_front() {
            algebra.budget.tick()?;
            depths[state].get_or_insert(depth);
            let fields = algebra.copy_arguments(tree);
            for (production, count) in self.grammar.productions.iter().zip(&mut counts) {
                if (production.state, Some(production.head)) != (state, algebra.head(tree)) {
                    continue;
                }
                let pairs = || production.fields.iter().zip(fields.iter().copied());
                let samples = pairs().filter_map(|(part, value)| {
                    if let Part::Sample(own) = *part { Some((own, value)) } else { None }
                });
                for (sample, value) in samples.clone() {
                    model.set(algebra, sample, value)?;
                }
                let Some(holds) = model.value(algebra, production.condition)? else {
                    return Ok(None);
                };
                if holds == TermId::TRUE {
                    *count += 1;
                    values.extend(samples);
                    pending.extend(pairs().filter_map(|(part, value)| {
                        if let Part::Child(own) = *part {
                            Some((value, own, depth + 1))
                        } else {
                            None
                        }
                    }));
                    break;
                }
            }
        }
        let numbers = counts.into_iter().chain(depths.into_iter().map(|depth| depth.unwrap_or(0)));
        values.extend(
            self.counts
                .iter()
                .chain(&self.depths)
                .zip(numbers)
                .map(|(&own, n)| (own, algebra.integer(n.into()))),
        );
        Ok(Some(values))
    }

    /// Its trees are chains of one constructor, in which nothing but the counts can vary.
    fn tells_value(&self, algebra: &mut Algebra) -> Result<bool, Stop> {
        let productions = &self.grammar.productions;
        for part in productions.iter().flat_map(|production| &production.fields) {
            let sort = match *part {
                Part::Child(_) => continue,
                Part::Sample(sample) => algebra.sort_of(sample),
                Part::Ignored(sort) => sort,
            };
            if algebra.cardinality(sort)? != Cardinality::Finite(Integer::ONE) {
                return Ok(false);
            }
        }
        Ok(self.grammar.states.len() == 1
            && productions.iter().flat_map(|p| p.children()).count() == 1)
    }
}

/// `None` unless the counts tell the value. Then splitting the two would never end.
pub(super) fn equate_by_counts(
    cx: &mut Context,
    a: Arc<Census>,
    b: Arc<Census>,
) -> Result<Option<TermId>, Stop> {
    if cx.sort_of(a.subject) != cx.sort_of(b.subject)
        || !a.tells_value(cx)?
        || !b.tells_value(cx)?
    {
        return Ok(None);
    }
    let (equation, mut same) = (cx.equal(a.subject, b.subject), Vec::new());
    for head in cx.signature.heads(cx.sort_of(a.subject)) {
        let [left, right] = [&a, &b].map(|census| {
            let counted = census.grammar.productions.iter().zip(&census.counts);
            cx.sum(
                counted
                    .filter(|(production, _)| production.head == head)
                    .map(|(_, &count)| (count, Integer::ONE)),
            )
        });
        same.extend([cx.at_most(left, right), cx.at_most(right, left)]);
    }
    let same = cx.and(&same);
    let lemma = cx.implies(same, equation);
    let evidence = Evidence::computed(move |algebra, model| {
        Ok(a.take(algebra, model)?.zip(b.take(algebra, model)?).map(|(a, b)| [a, b].concat()))
    });
    cx.lemma_by(SAME_CENSUS, equation, lemma, evidence);
    Ok(Some(equation))
}
