//! Steers a random model towards a value for a term. Left to chance, an equation would seldom hold.

use varsmt_theories::{
    Algebra, Integer, Op, OrderedMap, SortId, Stop, Substitution, SymbolId, TermId, deep,
};

use super::{Model, counts};

const LARGEST_SIZE: usize = 64;

/// Changes what is open in `term`, so that it may come to have `value`.
pub(crate) fn aim(
    algebra: &mut Algebra,
    model: &mut Model,
    term: TermId,
    value: TermId,
) -> Result<(), Stop> {
    algebra.budget.tick()?;
    if model.value(algebra, term)? == Some(value) || model.set(algebra, term, value)? {
        return Ok(());
    }
    for (part, value) in subgoals(algebra, model, term, value)? {
        deep(|| aim(algebra, model, part, value))?;
    }
    Ok(())
}

/// Values for arguments of `term` that would help it to `value`.
fn subgoals(
    algebra: &mut Algebra,
    model: &mut Model,
    term: TermId,
    value: TermId,
) -> Result<Vec<(TermId, TermId)>, Stop> {
    let mut arguments = algebra.copy_arguments(term);
    let heads = model.chance().rng.bool();
    Ok(match (algebra.op(term), value) {
        (Op::Not, _) => vec![(arguments[0], algebra.not(value))],
        (Op::And, TermId::TRUE) | (Op::Or, TermId::FALSE) => {
            arguments.into_iter().map(|argument| (argument, value)).collect()
        }
        (Op::And | Op::Or, _) => {
            Vec::from_iter(model.chance().rng.choice(arguments).map(|argument| (argument, value)))
        }
        (Op::Ite, _) => {
            vec![(arguments[0], TermId::truth(heads)), (arguments[2 - usize::from(heads)], value)]
        }
        (Op::Is(head), TermId::TRUE) => {
            let sort = algebra.sort_of(arguments[0]);
            let value = model.chance().value_with_head(algebra, sort, &[head])?;
            Vec::from_iter(value.map(|value| (arguments[0], value)))
        }
        (op @ (Op::Equal | Op::AtMost), _) => {
            let mut goals = Vec::new();
            for changed in [heads, !heads].map(usize::from) {
                let Some(other) = model.value(algebra, arguments[1 - changed])? else { continue };
                let step = Integer::from(if changed == 0 { 1 } else { -1 });
                let wanted = match (op, value, algebra.sort_of(other)) {
                    (_, TermId::TRUE, _) => other,
                    (_, _, SortId::BOOL) => algebra.not(other),
                    (_, _, SortId::INT | SortId::REAL) => {
                        algebra.sum([(other, Integer::ONE), (TermId::ONE, step)])
                    }
                    _ => continue,
                };
                goals.push((arguments[changed], wanted));
                if !algebra.is_value(arguments[changed]) {
                    break;
                }
            }
            goals
        }
        (Op::Cast | Op::ToSort, _) => vec![(arguments[0], value)],
        (Op::Sum, _) => Vec::from_iter(shift_summand(algebra, model, term, value)?),
        (Op::Size(symbol, TermId::TRUE), _) => Vec::from_iter(
            resize(algebra, model, symbol, arguments[0], value)?.map(|own| (arguments[0], own)),
        ),
        (Op::Select, _) => match model.values(algebra, &arguments)?.as_deref() {
            Some(&[array, at])
                if algebra.fits(value, term)
                    && [at, value].iter().all(|&part| algebra.is_value(part)) =>
            {
                vec![(arguments[0], model.updated(algebra, array, &[(at, value)])?)]
            }
            _ => Vec::new(),
        },
        (Op::Apply(head), TermId::TRUE) if algebra.signature.symbol(head).is_predicate() => {
            arguments.into_iter().zip(instance_of_pattern(algebra, model, head)?).collect()
        }
        (Op::Apply(head), _) if heads && algebra.axioms_of(term).associative => {
            Vec::from_iter(fill_sum(algebra, model, head, term, value)?)
        }
        (Op::Apply(head) | Op::Raw(head), _)
            if algebra.head(value) == Some(head)
                && algebra.arguments(value).len() == arguments.len() =>
        {
            if algebra.axioms_of(value).commutative {
                model.chance().rng.shuffle(&mut arguments);
            }
            arguments.into_iter().zip(algebra.arguments(value).iter().copied()).collect()
        }
        _ => Vec::new(),
    })
}

/// A summand of the integer `sum`, with the value that makes up the difference.
fn shift_summand(
    algebra: &mut Algebra,
    model: &mut Model,
    sum: TermId,
    value: TermId,
) -> Result<Option<(TermId, TermId)>, Stop> {
    let mut summands = algebra.summands(sum);
    summands.retain(|&(part, _)| part != TermId::ONE);
    let Some((part, factor)) = model.chance().rng.choice(summands) else { return Ok(None) };
    let Some(now) = model.values(algebra, &[sum, part])? else { return Ok(None) };
    let (missing, factor) = (algebra.minus(value, now[0]), algebra.integer(factor));
    let shift = algebra.div(missing, factor);
    Ok(Some((part, algebra.sum([(now[1], Integer::ONE), (shift, Integer::ONE)]))))
}

/// An argument of an associative `sum`, with the part of `value` that the others lack.
fn fill_sum(
    algebra: &mut Algebra,
    model: &mut Model,
    head: SymbolId,
    sum: TermId,
    value: TermId,
) -> Result<Option<(TermId, TermId)>, Stop> {
    let mut others = algebra.summands(sum);
    let (chosen, copies) = others.swap_remove(model.chance().rng.usize(..others.len()));
    let mut missing = OrderedMap::from_iter(algebra.flatten(head, value));
    for (other, times) in others {
        let Some(other) = model.value(algebra, other)? else { return Ok(None) };
        for (part, count) in algebra.flatten(head, other) {
            missing.entry(part).and_modify(|left| *left = &*left - &(&count * &times));
        }
    }
    missing.values_mut().for_each(|count| *count = count.div_euclid(&copies));
    missing.retain(|_, count| count.is_positive());
    let rest = (!missing.is_empty()).then(|| algebra.apply_counted(head, missing));
    Ok(rest.or(algebra.identity_of_sum(head)).map(|rest| (chosen, rest)))
}

/// The value of a collection or a list, with elements dropped or added to make about `size`.
fn resize(
    algebra: &mut Algebra,
    model: &mut Model,
    symbol: SymbolId,
    whole: TermId,
    size: TermId,
) -> Result<Option<TermId>, Stop> {
    let size = algebra.as_integer(size).and_then(Integer::to_usize).filter(|&n| n <= LARGEST_SIZE);
    let Some((size, now)) = size.zip(model.value(algebra, whole)?) else { return Ok(None) };
    let (sort, mut heads) =
        (algebra.sort_of(whole), algebra.signature.heads(algebra.sort_of(whole)));
    let identity = algebra.identity_of_sum(symbol);
    heads
        .retain(|&head| head != symbol && Some(head) != identity.and_then(|own| algebra.head(own)));
    let copies = |(element, count): (_, Integer)| {
        std::iter::repeat_n(element, count.to_usize().unwrap_or(size))
    };
    let mut elements: Vec<_> =
        counts(algebra, symbol, now)?.into_iter().flat_map(copies).take(size).collect();
    for _ in elements.len()..size {
        elements.extend(model.chance().value_with_head(algebra, sort, &heads)?);
    }
    if elements.is_empty() {
        return Ok(identity);
    }
    let sum = algebra.apply(symbol, &elements);
    algebra.normalize(sum).map(Some)
}

/// Values that match one of the positive patterns of a predicate.
fn instance_of_pattern(
    algebra: &mut Algebra,
    model: &mut Model,
    predicate: SymbolId,
) -> Result<Vec<TermId>, Stop> {
    let declared = algebra.signature.symbol(predicate);
    let plain = declared.rules.iter().map(|rule| algebra.arguments(rule.left));
    let all: Vec<_> = plain.chain(declared.guarded.iter().map(|rule| &rule.patterns[..])).collect();
    let patterns = model.chance().rng.choice(all).unwrap_or_default().to_vec();
    let mut drawn = Substitution::default();
    for variable in algebra.variables(&patterns) {
        drawn.insert(variable, model.chance().value(algebra, algebra.sort_of(variable))?);
    }
    let instances: Vec<_> =
        patterns.iter().map(|&pattern| algebra.substitute(pattern, &drawn)).collect();
    Ok(model.values(algebra, &instances)?.unwrap_or_default().into_vec())
}
