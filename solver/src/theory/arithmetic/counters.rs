//! Compares a count, or a weight, of true formulas with a numeral, by a circuit.
//!
//! The circuit propagates, and gives clause learning its atoms. The simplex keeps the inequality too, for it can add several up.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Integer, Op, Stop, TermId, deep};

use super::{Arithmetic, COUNTER};
use crate::search::{Context, Evidence};

const FEWEST_FORMULAS: usize = 3;
/// In one circuit, and in all that are in scope. Past these, the simplex is left alone with a count.
const MOST_GATES: i64 = 50_000;
const MOST_GATES_IN_ALL: usize = 500_000;

/// States what `atom`, an equation or an inequality between the integers `a` and `b`, says of the formulas in them.
pub(super) fn state(
    cx: &mut Context,
    atom: TermId,
    relation: Op,
    a: TermId,
    b: TermId,
) -> Result<(), Stop> {
    let is_count = |&sum: &TermId| {
        cx.op(sum) == Op::Sum && cx.arguments(sum).iter().any(|&part| cx.op(part) == Op::Ite)
    };
    let mut gates = cx.state::<Arithmetic>().gates.last().copied().unwrap_or(0);
    if gates > MOST_GATES_IN_ALL || ![a, b].iter().any(is_count) {
        return Ok(());
    }
    let mut circuits = Vec::new();
    for (low, high) in [(a, b), (b, a)].into_iter().take(1 + usize::from(relation == Op::Equal)) {
        let difference = cx.minus(low, high);
        let Some((mut counter, room)) = Counter::of(cx, difference) else { return Ok(()) };
        circuits.push(counter.fits(cx, 0, room)?);
        gates += counter.gates.len();
    }
    let circuit = cx.and(&circuits);
    let lemma = cx.equal(atom, circuit);
    cx.hint(COUNTER, lemma, Evidence::Valid);
    let own = cx.state_mut::<Arithmetic>();
    own.gates.push(gates);
    own.linear.solve_sparingly();
    Ok(())
}

struct Counter {
    /// Each formula with its weight, which is positive, and the weight of it and all later ones.
    formulas: Vec<(TermId, i64, i64)>,
    gates: FxHashMap<(usize, i64), TermId>,
}

impl Counter {
    /// With the weight that the true formulas may have if `sum <= 0`. `None` if there is more to the sum, or the circuit is large.
    fn of(algebra: &mut Algebra, sum: TermId) -> Option<(Self, i64)> {
        let (mut formulas, mut total, mut room) = (Vec::new(), 0_i64, Integer::ZERO);
        for (part, factor) in algebra.linear_form(sum) {
            let factor = Integer::from(factor.to_integer());
            let (Op::Ite, &[condition, then, otherwise]) =
                (algebra.op(part), algebra.arguments(part))
            else {
                room -= &(&factor * algebra.as_integer(part)?);
                continue;
            };
            let (then, otherwise) =
                (&factor * algebra.as_integer(then)?, &factor * algebra.as_integer(otherwise)?);
            let formula = if then > otherwise { condition } else { algebra.not(condition) };
            let weight = (&then - &otherwise).abs().to_i64()?;
            room -= &then.min(otherwise);
            total = total.checked_add(weight)?;
            formulas.push((formula, weight, total));
        }
        formulas.reverse();
        let room = room.to_i64()?;
        let width = room.min(total.saturating_sub(room)).saturating_add(1);
        (formulas.len() >= FEWEST_FORMULAS
            && width.saturating_mul(formulas.len() as i64) <= MOST_GATES)
            .then(|| (Self { formulas, gates: FxHashMap::default() }, room))
    }

    /// That the true formulas from `first` on weigh at most `room`.
    fn fits(&mut self, algebra: &mut Algebra, first: usize, room: i64) -> Result<TermId, Stop> {
        let open = self.formulas.get(first).filter(|(.., total)| (0..*total).contains(&room));
        let Some(&(formula, weight, _)) = open else { return Ok(TermId::truth(room >= 0)) };
        if let Some(&gate) = self.gates.get(&(first, room)) {
            return Ok(gate);
        }
        algebra.budget.tick()?;
        let without = deep(|| self.fits(algebra, first + 1, room))?;
        let with = deep(|| self.fits(algebra, first + 1, room - weight))?;
        let with = algebra.implies(formula, with);
        let gate = algebra.and(&[without, with]);
        self.gates.insert((first, room), gate);
        Ok(gate)
    }
}
