//! No value contains itself.

use varsmt_theories::{Op, SortId, TermId};

use super::{ACYCLIC, DEPTH, Datatypes};
use crate::search::{Candidate, Edge, Link};
use crate::theory::collections::is_present;

/// A few edges can make exponentially many cycles. After so many, arithmetic refutes those together.
const CYCLES_BEFORE_DEPTHS: usize = 64;

pub(super) fn refute(c: &mut Candidate, cycle: &[Edge]) {
    let (mut premises, mut absent) = (Vec::new(), Vec::new());
    for (edge, next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        c.explain_equal(edge.part, next.whole, &mut premises);
        if let Link::Counted(count) = edge.link {
            let occurs = is_present(c, count);
            absent.push(c.not(occurs));
        }
    }
    let conclusion = c.or(&absent);
    c.conflict(ACYCLIC, &premises, conclusion);
    c.state_mut::<Datatypes>().cycles += 1;
    if c.state::<Datatypes>().cycles > CYCLES_BEFORE_DEPTHS {
        cycle.iter().for_each(|edge| order_by_depth(c, edge));
    }
}

fn order_by_depth(c: &mut Candidate, edge: &Edge) {
    let [whole, part] = [edge.whole, edge.part].map(|term| c.make(Op::Depth, SortId::INT, &[term]));
    let (premise, is_ordered) = match edge.link {
        Link::Counted(count) => (is_present(c, count), c.at_most(part, whole)),
        _ => (TermId::TRUE, c.less(part, whole)),
    };
    c.lemma_if(DEPTH, edge.whole, premise, is_ordered);
}
