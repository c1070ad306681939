//! An `ite` that is no formula equals the branch that its conditions select.

use varsmt_theories::{Algebra, Op, Stop, TermId};

use super::{BRANCH, Equality};
use crate::search::Context;

/// In a longer chain the inner `ite`s get no nodes, or each explanation would pass through them all.
const LONGEST_LINKED_CHAIN: usize = 32;

pub(crate) fn is_long_chain(algebra: &Algebra, term: TermId) -> bool {
    let next = |&link: &TermId| inner_link(algebra, link);
    std::iter::successors(Some(term), next).nth(LONGEST_LINKED_CHAIN).is_some()
}

/// The branch of an `ite` that is one too: the last, if both are.
fn inner_link(algebra: &Algebra, link: TermId) -> Option<TermId> {
    algebra.arguments(link)[1..].iter().rev().copied().find(|&branch| algebra.op(branch) == Op::Ite)
}

pub(super) fn define(cx: &mut Context, choice: TermId) -> Result<(), Stop> {
    let (mut links, is_long) = (vec![choice], is_long_chain(cx, choice));
    // Chains can share their ends. Each link is passed over once, so that the lemmas stay linear in size.
    while let Some(inner) = inner_link(cx, links[links.len() - 1]).filter(|_| is_long)
        && !cx.has_node(inner)
        && cx.state_mut::<Equality>().passed_over.add(inner)
    {
        links.push(inner);
    }
    let mut below = None;
    for link in links.into_iter().rev() {
        let mut parts = cx.copy_arguments(link);
        for branch in &mut parts[1..] {
            *branch = match below {
                Some((inner, definition)) if inner == *branch => definition,
                _ => cx.equate(choice, *branch)?,
            };
        }
        below = Some((link, cx.ite(parts[0], parts[1], parts[2])));
    }
    below.into_iter().for_each(|(_, definition)| cx.lemma(BRANCH, choice, definition));
    Ok(())
}
