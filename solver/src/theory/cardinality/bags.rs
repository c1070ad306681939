//! The rests of bags: linear laws for refuting them, and slots for meeting them.
//!
//! The search is told to leave no rest. Whenever it cannot, some rests get a witness, which may take
//! all of the rest as its multiplicity. The same works for sets, one element at a time.

use varsmt_theories::{Counting, Integer, Op, OrderedSet, Stop, TermId};

use super::{Cardinality, EXACT, FAILURES_PER_TURN, Kind, NAMED, Named, REST, WITNESS, sized};
use crate::limits;
use crate::search::{Candidate, Context, Evidence};
use crate::theory::arithmetic::integer_value;
use crate::theory::collections::{
    Family, belongs, is_composite, is_element, occurs, parts_of, witness,
};

pub(super) fn check(
    c: &mut Candidate,
    family: &Family,
    named: &Named,
    kinds: &OrderedSet<Kind>,
) -> Result<(), Stop> {
    let mut wholes = OrderedSet::default();
    for &term in c.relevant_terms() {
        let is_sized = sized(c, term).filter(|(own, _)| own.symbol == family.symbol);
        wholes.extend(is_sized.map(|(_, whole)| whole));
        // A term that equals no other, and has no size, says nothing about sizes.
        if belongs(c, family, term) && c.members(c.class(term)).len() > 1 {
            wholes.extend(c.members(c.class(term)));
        }
        wholes.extend((c.op(term) == Op::Included(family.symbol) && c.holds(term)).then_some(term));
    }
    wholes.retain(|&term| {
        c.op(term) == Op::Included(family.symbol)
            || c.signature.is_subsort(c.sort_of(term), family.sort)
                && !matches!(c.op(term), Op::Raw(_))
    });
    let before = c.queued();
    for (kind, &whole) in itertools::iproduct!(kinds, &wholes) {
        if c.state_mut::<Cardinality>().described.add((whole, kind.clone(), named.slots.len())) {
            Rests { family, named, kind }.describe(c, whole)?;
        }
    }
    wholes.retain(|&term| belongs(c, family, term));
    if c.state::<Cardinality>().check.failures >= FAILURES_PER_TURN {
        wholes.iter().try_for_each(|&whole| name_first_element(c, family, whole))?;
    }
    if c.queued() > before { Ok(()) } else { leave_no_rest(c, family, named, kinds, &wholes) }
}

/// Nothing that equals `whole` has parts.
fn is_leaf(c: &mut Candidate, family: &Family, whole: TermId) -> bool {
    let members = if c.has_node(whole) { c.members(c.class(whole)).to_vec() } else { vec![whole] };
    members.into_iter().all(|own| !is_composite(c, family, own) && !is_element(c, family, own))
}

/// Where refuting one slot makes others, any of those could fill a bag in its place, and so on for
/// ever. This witness is there whenever the bag is not empty.
fn name_first_element(c: &mut Candidate, family: &Family, whole: TermId) -> Result<(), Stop> {
    let size = c.size(family.symbol, whole);
    if is_leaf(c, family, whole)
        && integer_value(c, size).is_some_and(|value| value.is_positive())
        && c.state_mut::<Cardinality>().witnessed.add(whole)
    {
        let element = witness(c, family);
        let cases = [occurs(c, family, element, whole)?, c.at_most(size, TermId::ZERO)];
        let lemma = c.or(&cases);
        c.lemma_by(
            WITNESS,
            whole,
            lemma,
            Evidence::Witnesses { fresh: vec![element], among: vec![whole] },
        );
    }
    Ok(())
}

fn leave_no_rest(
    c: &mut Candidate,
    family: &Family,
    named: &Named,
    kinds: &OrderedSet<Kind>,
    wholes: &OrderedSet<TermId>,
) -> Result<(), Stop> {
    let (mut rests, mut open) = (Vec::new(), Vec::new());
    for (kind, &whole) in itertools::iproduct!(kinds, wholes) {
        let rest = named.rest(c, kind, whole)?;
        rests.push(rest);
        if integer_value(c, rest).is_none_or(|value| value.is_positive()) {
            open.push((kind, whole, rest));
        }
    }
    if open.is_empty() {
        return Ok(());
    }
    // Each slot makes all later lemmas longer, and a rest comes from the rests of the leaves.
    let leaves: Vec<_> =
        open.iter().copied().filter(|&(_, whole, _)| is_leaf(c, family, whole)).collect();
    let mut open = if leaves.is_empty() { open } else { leaves };
    open.sort_by_key(|&(kind, whole, _)| (is_composite(c, family, whole), kind.is_any()));
    let check = &mut c.state_mut::<Cardinality>().check;
    open.truncate(std::mem::take(&mut check.wanted));
    (check.named, check.has_restricted) = (check.named + open.len(), open.is_empty());
    if check.named > limits::MOST_NAMED_ELEMENTS {
        return Err(limits::SIZES.into());
    }
    for &rest in rests.iter().filter(|_| open.is_empty()) {
        let is_zero = c.at_most(rest, TermId::ZERO);
        c.restrict(is_zero);
    }
    for (kind, whole, rest) in open {
        let element = witness(c, family);
        let facts = [
            occurs(c, family, element, whole)?,
            named.lacks(c, element)?,
            kind.includes(c, element)?,
        ];
        let (facts, is_zero) = (c.and(&facts), c.at_most(rest, TermId::ZERO));
        let lemma = c.or(&[facts, is_zero]);
        c.lemma_by(
            WITNESS,
            whole,
            lemma,
            Evidence::Witnesses { fresh: vec![element], among: vec![whole] },
        );
        let count = occurs(c, family, element, whole)?;
        c.mention(whole, count);
    }
    Ok(())
}

struct Rests<'a> {
    family: &'a Family,
    named: &'a Named,
    kind: &'a Kind,
}

impl Rests<'_> {
    fn of(&self, cx: &mut Context, whole: TermId) -> Result<TermId, Stop> {
        let is_named = is_element(cx, self.family, whole) && self.is_named(whole);
        if is_named { Ok(TermId::ZERO) } else { self.named.rest(cx, self.kind, whole) }
    }

    fn is_named(&self, element: TermId) -> bool {
        Some(element) == self.family.identity || self.named.slots.contains(&element)
    }

    fn describe(&self, cx: &mut Context, whole: TermId) -> Result<(), Stop> {
        if let (Op::Included(_), &[a, b]) = (cx.op(whole), cx.arguments(whole)) {
            if self.has_value(cx, a) && self.has_value(cx, b) {
                let (a, b) = (self.of(cx, a)?, self.of(cx, b)?);
                let is_less = cx.at_most(a, b);
                cx.lemma_if(REST, whole, whole, is_less);
            }
            return Ok(());
        }
        let rest = self.named.rest(cx, self.kind, whole)?;
        let parts = parts_of(cx, self.family, whole);
        if parts.leaves.is_empty() && parts.elements.iter().all(|&element| self.is_named(element)) {
            let is_zero = cx.equate(rest, TermId::ZERO)?;
            cx.lemma(EXACT, whole, is_zero);
            return Ok(());
        }
        let is_natural = cx.at_most(TermId::ZERO, rest);
        cx.lemma(NAMED, whole, is_natural);
        let has_parts = is_composite(cx, self.family, whole) && !is_element(cx, self.family, whole);
        if has_parts && cx.arguments(whole).iter().all(|&part| self.has_value(cx, part)) {
            let laws = self.laws(cx, whole, rest)?;
            let laws = cx.and(&laws);
            cx.lemma(REST, whole, laws);
        }
        Ok(())
    }

    /// Without an identity, a difference may be no value, and must not get a node.
    fn has_value(&self, cx: &Context, term: TermId) -> bool {
        self.family.identity.is_some() || cx.op(term).combines().is_none()
    }

    fn laws(&self, cx: &mut Context, whole: TermId, rest: TermId) -> Result<Vec<TermId>, Stop> {
        let (symbol, arguments) = (self.family.symbol, cx.copy_arguments(whole));
        let mut parts = Vec::new();
        for &part in &arguments {
            let is_collection = cx.signature.is_subsort(cx.sort_of(part), self.family.sort);
            parts.push(if is_collection { self.of(cx, part)? } else { part });
        }
        Ok(match (cx.op(whole), &parts[..]) {
            (Op::Ite, &[condition, then, otherwise]) => {
                let choice = cx.ite(condition, then, otherwise);
                vec![cx.equate(rest, choice)?]
            }
            (Op::Apply(_), _) => {
                let times = cx.multiplicities(whole).to_vec();
                let sum = cx.sum(parts.iter().copied().zip(times));
                match self.family.counting {
                    Counting::Bag => vec![cx.equate(rest, sum)?],
                    _ => parts
                        .iter()
                        .map(|&part| (part, rest))
                        .chain([(rest, sum)])
                        .map(|(a, b)| cx.at_most(a, b))
                        .collect(),
                }
            }
            (Op::Difference(_), &[a, _]) => {
                let pair = [arguments[0].min(arguments[1]), arguments[0].max(arguments[1])];
                let common = cx.make(Op::Intersection(symbol), self.family.sort, &pair);
                let common = self.of(cx, common)?;
                let sum = cx.sum([(rest, Integer::ONE), (common, Integer::ONE)]);
                vec![cx.equate(a, sum)?]
            }
            (Op::Intersection(_), &[a, b]) => vec![cx.at_most(rest, a), cx.at_most(rest, b)],
            (Op::Without(_), _) => {
                let excess = cx.make(Op::Difference(symbol), self.family.sort, &arguments);
                let excess = self.of(cx, excess)?;
                vec![cx.at_most(rest, excess)]
            }
            (Op::Support(_), &[a]) => {
                let [has_none, lacks] = [rest, a].map(|size| cx.at_most(size, TermId::ZERO));
                vec![cx.at_most(rest, a), cx.implies(has_none, lacks)]
            }
            (Op::Share(_), &[a, divisor]) => {
                let shares = cx.product(rest, divisor);
                vec![cx.at_most(shares, a)]
            }
            _ => Vec::new(),
        })
    }
}
