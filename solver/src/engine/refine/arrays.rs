//! Lemmas about arrays, and their values.
//!
//! Stores link the classes of arrays into graphs. Each index that is read spreads through its
//! graph, as far as the stores at that very index.

use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::{Op, SortClass, SortId, Stop, TermId};

use super::{Candidate, ClassId};
use crate::engine::gate::Evidence;
use crate::engine::rules as rule;
use crate::evaluate::{default_value, small_domains};

/// No search makes this many stores, so an index sort so large always has an index that none touches.
const PRACTICALLY_INFINITE: i64 = 1 << 32;

type Links = FxHashMap<ClassId, Vec<TermId>>;

impl Candidate<'_> {
    pub(super) fn check_arrays(&mut self) -> Result<(), Stop> {
        let mut links = Links::default();
        let (mut reads, mut constants) = (Vec::new(), Vec::new());
        for &term in self.relevancy.terms() {
            match self.algebra.op(term) {
                Op::Store => self
                    .ends(term)
                    .into_iter()
                    .for_each(|end| links.entry(end).or_default().push(term)),
                Op::Select => reads.push(term),
                Op::ConstArray => constants.push(term),
                _ => {}
            }
        }
        self.spread_reads(&links, &reads)?;
        constants.into_iter().try_for_each(|constant| self.spread_background(&links, constant))
    }

    /// The classes of a store and of the array that it changes.
    fn ends(&self, store: TermId) -> [ClassId; 2] {
        [self.class(store), self.class(self.algebra.arguments(store)[0])]
    }

    fn spread_reads(&mut self, links: &Links, reads: &[TermId]) -> Result<(), Stop> {
        let mut known = FxHashMap::default();
        for &read in reads {
            let arguments = self.algebra.arguments(read);
            known.entry((self.class(arguments[0]), self.class(arguments[1]))).or_insert(read);
        }
        let mut visited = FxHashSet::default();
        for &read in reads {
            let (array, index) = (self.algebra.arguments(read)[0], self.algebra.arguments(read)[1]);
            let at = self.class(index);
            let mut pending = vec![self.class(array)];
            while let Some(class) = pending.pop() {
                if !visited.insert((class, at)) {
                    continue;
                }
                for &store in links.get(&class).into_iter().flatten() {
                    self.algebra.budget.tick()?;
                    if self.class(self.algebra.arguments(store)[1]) != at {
                        let elements = self
                            .ends(store)
                            .map(|end| known.get(&(end, at)).map(|&read| self.class(read)));
                        if elements[0].is_none() || elements[0] != elements[1] {
                            self.encoder.read_over_write(self.algebra, store, index);
                        }
                        pending.extend(self.ends(store));
                    }
                }
            }
        }
        Ok(())
    }

    /// A constant array fills in its whole graph.
    fn spread_background(&mut self, links: &Links, constant: TermId) -> Result<(), Stop> {
        let element = self.algebra.arguments(constant)[0];
        for read in self.classes.of(self.node(constant)).reads.clone() {
            let own = self.algebra.select(constant, self.algebra.arguments(read)[1]);
            let is_element = self.algebra.equal(own, element);
            self.encoder.axiom(rule::CONSTANT, constant, is_element);
        }
        if let Some(other) = self.classes.of(self.node(constant)).background {
            return if self.class(other) == self.class(element) {
                Ok(())
            } else {
                self.compare_backgrounds(links, constant)
            };
        }
        for class in self.graph(links, constant) {
            self.classes.all[class].background = Some(element);
        }
        Ok(())
    }

    fn graph(&self, links: &Links, array: TermId) -> Vec<ClassId> {
        let mut classes = vec![self.class(array)];
        let mut seen = FxHashSet::from_iter(classes.clone());
        let mut next = 0;
        while let Some(class) = classes.get(next) {
            let ends = links.get(class).into_iter().flatten().flat_map(|&store| self.ends(store));
            classes.extend(ends.filter(|&end| seen.insert(end)).collect::<Vec<_>>());
            next += 1;
        }
        classes
    }

    /// Two constant arrays in one graph agree, unless its stores can cover every index.
    fn compare_backgrounds(&mut self, links: &Links, constant: TermId) -> Result<(), Stop> {
        let (index, element) = self.array_sorts(self.algebra.sort_of(constant));
        if !self.algebra.surely_exceeds(index, &PRACTICALLY_INFINITE.into())? {
            return self.read_everywhere(constant, index);
        }
        for class in self.graph(links, constant) {
            for array in self.members(class) {
                let source = match self.algebra.op(array) {
                    Op::Store => self.algebra.make(
                        Op::Background,
                        element,
                        &[self.algebra.arguments(array)[0]],
                    ),
                    Op::ConstArray => self.algebra.arguments(array)[0],
                    _ => continue,
                };
                let background = self.algebra.make(Op::Background, element, &[array]);
                let is_inherited = self.algebra.equal(background, source);
                self.encoder.axiom(rule::BACKGROUND, array, is_inherited);
            }
        }
        Ok(())
    }

    /// Reads `array` at every index of a small sort, and otherwise at an arbitrary one.
    fn read_everywhere(&mut self, array: TermId, sort: SortId) -> Result<(), Stop> {
        if !self.encoder.refined.add(array) {
            return Ok(());
        }
        let arbitrary = self.algebra.fresh_skolem(sort);
        let values =
            small_domains(self.algebra, &[arbitrary])?.and_then(|mut domains| domains.pop());
        for value in values.unwrap_or(vec![arbitrary]) {
            let index = self.encoder.lowering.lower_value(self.algebra, value)?;
            let read = self.algebra.select(array, index);
            self.encoder.mention(array, read);
        }
        Ok(())
    }

    fn array_sorts(&self, sort: SortId) -> (SortId, SortId) {
        match self.algebra.signature.sort(sort).class {
            SortClass::Array { index, element } => (index, element),
            _ => (SortId::NONE, SortId::NONE),
        }
    }

    pub(super) fn array_value(&mut self, class: ClassId) -> Result<TermId, Stop> {
        let sort = self.sort(class);
        let background = match self.classes.all[class].background {
            Some(element) => self.value(element),
            None => default_value(self.algebra, self.array_sorts(sort).1)?,
        };
        let mut entries = varsmt_theories::OrderedMap::default();
        for &read in &self.classes.all[class].reads {
            entries.insert(self.value(self.algebra.arguments(read)[1]), self.value(read));
        }
        self.algebra.budget.spend(entries.len() as u64)?;
        self.algebra.array_value(sort, background, &entries.into_iter().collect::<Vec<_>>())
    }

    /// Different arrays differ at some index.
    pub(super) fn differ_somewhere(&mut self, equation: TermId, a: TermId, b: TermId) {
        let index = self.algebra.fresh_skolem(self.array_sorts(self.algebra.sort_of(a)).0);
        let (left, right) = (self.algebra.select(a, index), self.algebra.select(b, index));
        let differ = self.algebra.unequal(left, right);
        let formula = self.algebra.or(&[equation, differ]);
        let evidence = Evidence::Witnesses { fresh: vec![index], among: vec![a, b] };
        self.encoder.axiom_by(rule::ARRAY_WITNESS, equation, formula, evidence);
    }
}
