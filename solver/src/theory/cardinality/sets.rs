//! The rests of sets. The candidate's operators, equations and inclusions make a circuit that each
//! unnamed element must satisfy. Sizes can be met just if they are sums of its rows.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use varsmt_theories::{Cardinality as Count, Integer, Op, OrderedMap, SortId, Stop, TermId, deep};

use super::diagram::Diagram;
use super::tables::{Gate, Wire, decompose};
use super::{Cardinality, Kind, NAMED, Named, REGIONS, UNIVERSE, sized};
use crate::limits;
use crate::search::{Candidate, ClassId, Edge, Evidence, Link};
use crate::theory::arithmetic::integer_value;
use crate::theory::collections::{Family, belongs, is_composite, is_element};
use crate::theory::datatypes::{field_sorts, heads_of};

/// The unnamed elements of one family in the candidate.
pub(super) struct Unnamed {
    family: Arc<Family>,
    /// The relevant slots, whose values the elements must avoid.
    slots: Vec<TermId>,
    count: usize,
    /// Which of them each class has.
    ranges: FxHashMap<ClassId, Vec<Range<usize>>>,
    values: Vec<TermId>,
}

#[derive(Default)]
struct Circuit {
    wires: Vec<Vec<TermId>>,
    gates: Vec<Gate>,
    of_term: OrderedMap<TermId, Wire>,
    of_class: OrderedMap<ClassId, Wire>,
    /// What the candidate has made true, and the gates rely on.
    premises: Vec<TermId>,
}

/// Returns whether a diagram accounts for the rests.
pub(super) fn check(c: &mut Candidate, family: &Arc<Family>, named: &Named) -> Result<bool, Stop> {
    let is_nested = |&head| {
        field_sorts(c, head)
            .any(|field| c.signature.reaches(field, |s| c.signature.is_subsort(family.sum_sort, s)))
    };
    if family.generator_heads.iter().any(is_nested) {
        return Ok(false);
    }
    let is_own = |term| {
        sized(c, term)
            .filter(|(own, _)| own.symbol == family.symbol)
            .map(|(_, whole)| (term, whole))
    };
    let sizes: Vec<(TermId, TermId)> =
        c.relevant_terms().iter().copied().filter_map(is_own).collect();
    let before = c.queued();
    bound_by_universe(c, family, sizes[0].0)?;
    let mut rests = Vec::new();
    for &(size, whole) in &sizes {
        rests.push(named.rest(c, &Kind::ANY, whole)?);
        let is_natural = c.at_most(TermId::ZERO, rests[rests.len() - 1]);
        c.lemma(NAMED, size, is_natural);
    }
    if c.queued() > before
        || rests.iter().all(|&rest| integer_value(c, rest).is_some_and(|n| n.is_zero()))
    {
        return Ok(true);
    }
    let circuit = Circuit::of(c, family, &sizes);
    let wanted: Vec<Wire> = sizes.iter().map(|(_, whole)| circuit.of_term[whole]).collect();
    let terms = circuit.of_term.keys().chain(&circuit.premises).chain(&rests).chain(&named.slots);
    let key = c.make(Op::Trigger, SortId::NONE, &terms.copied().collect::<Vec<_>>());
    if let Some(diagram) = c.state::<Cardinality>().diagrams.get(&key).cloned() {
        return lay_out(c, family, &circuit, &diagram).map(|()| true);
    }
    let Some(tables) = decompose(circuit.wires.len(), &circuit.gates, &wanted, &mut c.budget)?
    else {
        return Ok(false);
    };
    let check = &mut c.state_mut::<Cardinality>().check;
    check.regions += tables.iter().map(|table| table.rows.len()).sum::<usize>();
    if check.regions > limits::MOST_REGIONS {
        check.names_all = true;
        return Ok(false);
    }
    let diagram = Diagram::new(c, family.symbol, circuit.wires, named.slots.clone(), tables);
    let mut laws = diagram.laws(c)?;
    for (&wire, rest) in wanted.iter().zip(rests) {
        let size = diagram.size(c, wire);
        laws.extend([c.at_most(rest, size), c.at_most(size, rest)]);
    }
    let (premise, laws) = (c.and(&circuit.premises), c.and(&laws));
    let lemma = c.implies(premise, laws);
    c.state_mut::<Cardinality>().diagrams.insert(key, diagram.clone());
    c.hint(REGIONS, lemma, Evidence::computed(move |algebra, model| diagram.count(algebra, model)));
    Ok(true)
}

impl Circuit {
    fn of(c: &mut Candidate, family: &Family, sizes: &[(TermId, TermId)]) -> Self {
        let mut circuit = Self::default();
        for &(_, whole) in sizes {
            circuit.wire(c, family, whole);
        }
        for &term in c.relevant_terms() {
            if belongs(c, family, term) {
                circuit.wire(c, family, term);
            } else if let (true, &[a, b]) =
                (c.op(term) == Op::Included(family.symbol), c.arguments(term))
                && c.holds(term)
            {
                let wires = [a, b].map(|part| circuit.wire(c, family, part));
                circuit.gates.push(Gate::Implies(wires));
                circuit.premises.push(term);
            }
        }
        for (class, wire) in circuit.of_class.clone() {
            let slots = &c.state::<Cardinality>().slots;
            let is_named = |term: &TermId| {
                Some(*term) == family.identity || slots.contains_key(&(family.symbol, *term))
            };
            if let Some(element) = c.members(class).into_iter().find(is_named) {
                circuit.gates.push(Gate::Never(wire));
                circuit.premises.push(c.equal(circuit.wires[wire][0], element));
            }
        }
        circuit
    }

    fn new_wire(&mut self, terms: Vec<TermId>) -> Wire {
        self.wires.push(terms);
        self.wires.len() - 1
    }

    fn wire(&mut self, c: &mut Candidate, family: &Family, term: TermId) -> Wire {
        if let Some(&wire) = self.of_term.get(&term) {
            return wire;
        }
        let class = c.find_class(term).filter(|_| c.is_relevant(term));
        let wire = match class.and_then(|class| self.of_class.get(&class)) {
            Some(&wire) => {
                self.premises.push(c.equal(self.wires[wire][0], term));
                wire
            }
            None => self.new_wire(vec![term]),
        };
        self.of_class.extend(class.map(|class| (class, wire)));
        self.of_term.insert(term, wire);
        if is_element(c, family, term) {
            let is_named = Some(term) == family.identity
                || c.state::<Cardinality>().slots.contains_key(&(family.symbol, term));
            self.gates.extend(is_named.then_some(Gate::Never(wire)));
        } else if is_composite(c, family, term) {
            deep(|| self.connect(c, family, term, wire));
        }
        wire
    }

    fn connect(&mut self, c: &mut Candidate, family: &Family, term: TermId, out: Wire) {
        let mut parts = c.copy_arguments(term);
        if let (Op::Ite, &[condition, then, otherwise]) = (c.op(term), &parts[..]) {
            let holds = c.holds(condition);
            self.premises.push(if holds { condition } else { c.not(condition) });
            parts = [if holds { then } else { otherwise }].into_iter().collect();
        }
        let inputs: Vec<Wire> = parts.iter().map(|&part| self.wire(c, family, part)).collect();
        let (mut first, last) = (inputs[0], inputs[inputs.len() - 1]);
        for position in 1..inputs.len().max(1) - 1 {
            let union = self.new_wire(parts[..=position].to_vec());
            self.gates.push(Gate::Or([union, first, inputs[position]]));
            first = union;
        }
        self.gates.push(match c.op(term) {
            Op::Intersection(_) => Gate::And([out, first, last]),
            Op::Difference(_) | Op::Without(_) => Gate::Minus([out, first, last]),
            _ => Gate::Or([out, first, last]),
        });
    }
}

/// Where the generators are finitely many, all the sets together have no more.
fn bound_by_universe(c: &mut Candidate, family: &Family, owner: TermId) -> Result<(), Stop> {
    let sorts: Vec<SortId> = c.signature.sorts_within(family.sort).collect();
    let sorts = match sorts.into_iter().find(|&sort| *heads_of(c, sort) == family.generator_heads) {
        Some(sort) => vec![vec![sort]],
        None if family
            .generator_heads
            .iter()
            .all(|&head| c.signature.symbol(head).is_free_constructor()) =>
        {
            family.generator_heads.iter().map(|&head| field_sorts(c, head).collect()).collect()
        }
        None => return Ok(()),
    };
    let mut universe = Integer::ZERO;
    for fields in sorts {
        let mut values = Integer::ONE;
        for field in fields {
            let Count::Finite(count) = c.cardinality(field)? else { return Ok(()) };
            values *= &count;
        }
        universe += &values;
    }
    let is_leaf = |&term: &TermId| belongs(c, family, term) && !is_composite(c, family, term);
    let mut parts: Vec<TermId> = c.relevant_terms().iter().copied().filter(is_leaf).collect();
    parts.extend(
        c.state::<Cardinality>()
            .slots
            .keys()
            .filter(|slot| slot.0 == family.symbol)
            .map(|slot| slot.1),
    );
    parts.retain(|&part| !matches!(c.op(part), Op::Raw(_)));
    let counts = family.add_up(c, parts.into_iter().map(|part| (part, Integer::ONE)).collect());
    if let Some(union) = family.term(c, counts) {
        let (size, universe) = (c.size(family.symbol, union), c.integer(universe));
        let fits = c.at_most(size, universe);
        c.lemma(UNIVERSE, owner, fits);
    }
    Ok(())
}

fn lay_out(
    c: &mut Candidate,
    family: &Arc<Family>,
    circuit: &Circuit,
    diagram: &Diagram,
) -> Result<(), Stop> {
    let regions = diagram.regions.concat();
    let mut ceiling = c.state::<Cardinality>().check.ceiling;
    let sizes = ceiling.admit(c, &regions);
    c.state_mut::<Cardinality>().check.ceiling = ceiling;
    let Some(sizes) = sizes else { return Ok(()) };
    let sizes: FxHashMap<TermId, usize> = regions.into_iter().zip(sizes).collect();
    let (mut count, mut of_wire) = (0, vec![Vec::new(); circuit.wires.len()]);
    for block in diagram.blocks(|region| sizes[&region]) {
        block.wires.iter().for_each(|&wire| of_wire[wire].push(count..count + block.size));
        count += block.size;
    }
    if count > limits::MOST_PARTS {
        return Err(limits::LARGE_MODEL.into());
    }
    let ranges = circuit.of_class.iter().map(|(&class, &wire)| (class, of_wire[wire].clone()));
    let ranges = ranges.filter(|(_, ranges)| !ranges.is_empty()).collect();
    let slots = diagram
        .slots
        .iter()
        .copied()
        .filter(|&slot| c.is_relevant(slot) && c.has_node(slot))
        .collect();
    let unnamed = Unnamed { family: family.clone(), slots, count, ranges, values: Vec::new() };
    c.state_mut::<Cardinality>().unnamed.push(unnamed);
    Ok(())
}

fn holder(c: &Candidate, class: ClassId) -> Option<usize> {
    c.state::<Cardinality>().unnamed.iter().position(|unnamed| unnamed.ranges.contains_key(&class))
}

/// What must have a value before `class` can get its unnamed elements.
pub(crate) fn needed_values(c: &Candidate, class: ClassId) -> Vec<Edge> {
    let slots = holder(c, class).map_or(&[][..], |at| &c.state::<Cardinality>().unnamed[at].slots);
    let whole = c.first_member(class);
    slots.iter().map(|&part| Edge { whole, part, link: Link::Needed }).collect()
}

pub(crate) fn unnamed_elements(c: &mut Candidate, class: ClassId) -> Result<Vec<TermId>, Stop> {
    let Some(at) = holder(c, class) else { return Ok(Vec::new()) };
    if c.state::<Cardinality>().unnamed[at].values.is_empty() {
        c.state_mut::<Cardinality>().unnamed[at].values = invent(c, at)?;
    }
    let Unnamed { ranges, values, .. } = &c.state::<Cardinality>().unnamed[at];
    Ok(ranges[&class]
        .iter()
        .flat_map(|range| values.get(range.clone()).unwrap_or_default())
        .copied()
        .collect())
}

/// Generators that no slot has as its value. They may run out, and then the model fails.
fn invent(c: &mut Candidate, at: usize) -> Result<Vec<TermId>, Stop> {
    let Unnamed { family, slots, count, .. } = &c.state::<Cardinality>().unnamed[at];
    let taken: rustc_hash::FxHashSet<TermId> = slots.iter().map(|&slot| c.value(slot)).collect();
    let (family, count, mut values) = (family.clone(), *count, Vec::new());
    let wrapper = c.wrapper(&family.generator_heads);
    for &head in &family.generator_heads {
        for index in 0.. {
            c.budget.tick()?;
            let value = match wrapper {
                _ if values.len() == count => break,
                Some(_) => {
                    let field = c.signature.symbol(head).sole_rank().arguments[0];
                    c.nth_value(field, index)?.map(|field| c.apply(head, &[field]))
                }
                None => c.nth_value_with_head(family.sort, head, index)?,
            };
            let Some(value) = value else { break };
            values.extend((!taken.contains(&value)).then_some(value));
        }
    }
    Ok(values)
}
