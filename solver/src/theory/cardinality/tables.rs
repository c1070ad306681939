//! The rows of a Boolean circuit, in small tables that join into all of them: a junction tree.
//!
//! Each gate lies within one table, and the tables that have a wire are connected. So if neighbours
//! agree on how many elements have each value of their common wires, the elements can be matched up.

use std::collections::BTreeSet;

use varsmt_theories::{Budget, Stop};

/// A table's rows are bits of this type.
pub(super) type Row = u128;
const MOST_ROWS: usize = 1 << 13;

pub(super) type Wire = usize;

/// Each is satisfied where all its wires are false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gate {
    /// The output, then the inputs.
    Or([Wire; 3]),
    And([Wire; 3]),
    Minus([Wire; 3]),
    Implies([Wire; 2]),
    Never(Wire),
}

pub(super) struct Table {
    pub(super) wires: Vec<Wire>,
    /// But for the row in which all are false.
    pub(super) rows: Vec<Row>,
    /// An earlier table, and how many of the first wires are its own too.
    pub(super) parent: Option<(usize, usize)>,
}

impl Gate {
    pub(super) fn wires(&self) -> &[Wire] {
        match self {
            Self::Or(wires) | Self::And(wires) | Self::Minus(wires) => wires,
            Self::Implies(wires) => wires,
            Self::Never(wire) => std::slice::from_ref(wire),
        }
    }

    fn holds(self, value: impl Fn(Wire) -> bool) -> bool {
        match self {
            Self::Or([out, a, b]) => value(out) == (value(a) || value(b)),
            Self::And([out, a, b]) => value(out) == (value(a) && value(b)),
            Self::Minus([out, a, b]) => value(out) == (value(a) && !value(b)),
            Self::Implies([a, b]) => !value(a) || value(b),
            Self::Never(wire) => !value(wire),
        }
    }
}

impl Table {
    pub(super) fn value(&self, row: Row, wire: Wire) -> bool {
        self.wires.iter().position(|&own| own == wire).is_some_and(|at| row >> at & 1 == 1)
    }

    /// The values of `wires` in `row`, as a row.
    pub(super) fn project(&self, row: Row, wires: &[Wire]) -> Row {
        (0..).zip(wires).map(|(at, &wire)| Row::from(self.value(row, wire)) << at).sum()
    }
}

/// Tables for all the wires that are connected to `wanted` and can be true. `None` if one is too large.
pub(super) fn decompose(
    count: usize,
    gates: &[Gate],
    wanted: &[Wire],
    budget: &mut Budget,
) -> Result<Option<Vec<Table>>, Stop> {
    let can_hold = live_wires(count, gates);
    let scopes: Vec<Vec<Wire>> = gates
        .iter()
        .map(|gate| gate.wires().iter().copied().filter(|&w| can_hold[w]).collect())
        .collect();
    let mut neighbours = vec![BTreeSet::new(); count];
    for (scope, &wire) in
        scopes.iter().flat_map(|scope| scope.iter().map(move |wire| (scope, wire)))
    {
        neighbours[wire].extend(scope.iter().filter(|&&other| other != wire));
    }
    let mut left = BTreeSet::new();
    let mut pending: Vec<Wire> = wanted.iter().copied().filter(|&wire| can_hold[wire]).collect();
    while let Some(wire) = pending.pop() {
        if left.insert(wire) {
            pending.extend(&neighbours[wire]);
        }
    }
    let mut order = Vec::new();
    while let Some(&wire) = left.iter().min_by_key(|&&wire| neighbours[wire].len()) {
        budget.spend((left.len() / 8 + neighbours[wire].len().pow(2)) as u64)?;
        left.remove(&wire);
        let around = neighbours[wire].clone();
        for &other in &around {
            neighbours[other].extend(around.iter().filter(|&&third| third != other));
            neighbours[other].remove(&wire);
        }
        order.push(wire);
    }
    let mut tables = join(count, &order, &neighbours);
    for table in &mut tables {
        let within =
            |(_, scope): &(&Gate, &Vec<Wire>)| scope.iter().all(|wire| table.wires.contains(wire));
        let own: Vec<_> = gates.iter().zip(&scopes).filter(within).collect();
        budget.spend(gates.len() as u64)?;
        let Some(rows) = rows(table, &own, budget)? else { return Ok(None) };
        table.rows = rows;
    }
    Ok(Some(tables))
}

/// A wire is dead if some gate forbids it, given the others that are dead.
fn live_wires(count: usize, gates: &[Gate]) -> Vec<bool> {
    let (mut can_hold, mut changed) = (vec![true; count], true);
    while std::mem::take(&mut changed) {
        for gate in gates {
            for &wire in gate.wires() {
                let is_on = |bits: u8, other| {
                    let position = gate.wires().iter().position(|&own| own == other);
                    other == wire
                        || can_hold[other] && position.is_some_and(|at| bits >> at & 1 == 1)
                };
                if can_hold[wire] && !(0..8).any(|bits| gate.holds(|other| is_on(bits, other))) {
                    (can_hold[wire], changed) = (false, true);
                }
            }
        }
    }
    can_hold
}

/// Each wire, with its `neighbours` when it was eliminated, lies within a table.
fn join(count: usize, order: &[Wire], neighbours: &[BTreeSet<Wire>]) -> Vec<Table> {
    let mut tables: Vec<Table> = Vec::new();
    // For each wire that is placed, when that was, and in which table.
    let mut placed = vec![(0, 0); count];
    for (time, &wire) in order.iter().rev().enumerate() {
        let shared = &neighbours[wire];
        let parent = shared.iter().map(|&other| placed[other]).max().map(|(_, table)| table);
        let home = parent
            .filter(|&parent| tables[parent].wires.len() == shared.len())
            .unwrap_or_else(|| {
                let (wires, parent) =
                    (shared.iter().copied().collect(), parent.map(|p| (p, shared.len())));
                tables.push(Table { wires, rows: Vec::new(), parent });
                tables.len() - 1
            });
        tables[home].wires.push(wire);
        placed[wire] = (time, home);
    }
    tables
}

fn rows(
    table: &Table,
    gates: &[(&Gate, &Vec<Wire>)],
    budget: &mut Budget,
) -> Result<Option<Vec<Row>>, Stop> {
    if table.wires.len() > Row::BITS as usize {
        return Ok(None);
    }
    let mut rows = vec![0];
    for (at, wire) in table.wires.iter().enumerate() {
        let is_due = |(_, scope): &&(&Gate, &Vec<Wire>)| {
            scope.contains(wire) && scope.iter().all(|other| table.wires[..=at].contains(other))
        };
        let due: Vec<_> = gates.iter().filter(is_due).collect();
        rows = rows.iter().flat_map(|&row| [row, row | 1 << at]).collect();
        budget.spend((rows.len() * (1 + due.len())) as u64)?;
        rows.retain(|&row| due.iter().all(|(gate, _)| gate.holds(|wire| table.value(row, wire))));
        if rows.len() > MOST_ROWS {
            return Ok(None);
        }
    }
    rows.retain(|&row| row != 0);
    Ok(Some(rows))
}
