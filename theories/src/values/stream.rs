//! Lists of values that grow on demand, by semi-naive saturation.
//!
//! The arguments of a value are values. So a stream applies each constructor to each tuple from the
//! streams of its argument sorts, and keeps what is in normal form. Streams may feed each other in
//! a cycle: those that all wait for one another are complete.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Tuples;
use crate::cover::irreducible_cases;
use crate::{Algebra, Cause, Op, OrderedSet, SortClass, SortId, Stop, SymbolId, TermId, deep};

/// A stream gives up after this many fruitless attempts in a row, and some more for each value so far.
const PATIENCE: usize = 20_000;
const PATIENCE_PER_VALUE: usize = 64;
const MISSES_BEFORE_NARROWING: usize = 256;
const FEW_VALUES: usize = 8;

/// Which of a sort's values a stream lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Heads {
    All,
    Only(SymbolId),
    Except(SymbolId),
}

/// A position in `Values::streams`.
type StreamId = usize;

#[derive(Debug, Default)]
pub(super) struct Stream {
    values: OrderedSet<TermId>,
    /// The constants yet to try, last first.
    constants: Vec<SymbolId>,
    /// The sources that may have more to give. They take turns.
    sources: Vec<Source>,
    turn: usize,
    gave_up: bool,
}

#[derive(Debug)]
struct Source {
    maker: Maker,
    arguments: SmallVec<[(SortId, Heads); 2]>,
    tuples: Tuples,
    /// How many of its tuples gave no new value since the last that did.
    misses: usize,
}

#[derive(Clone, Copy, Debug)]
enum Maker {
    Scalar,
    Constructor(SymbolId),
    /// The arguments are values for the term's variables.
    Instance(TermId),
    /// The arguments are values for those of the term's variables that the bits mark. Each tuple leaves a term
    /// that is dropped if it rewrites as it stands, and is otherwise a source of its own.
    Rows(TermId, u64),
    ConstArray,
    /// Its last argument is the element.
    Store,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Attempt {
    Grew,
    /// It made progress, but no value yet.
    Missed,
    /// It needs a value that a stream of this pass cannot give now.
    Waits,
    Complete,
}

/// One depth-first attempt to grow a stream.
#[derive(Default)]
struct Pass {
    /// The streams that are being asked, or that were found waiting.
    waiting: FxHashSet<StreamId>,
    progress: bool,
}

impl Source {
    fn new(maker: Maker, arguments: impl IntoIterator<Item = (SortId, Heads)>) -> Self {
        let arguments: SmallVec<_> = arguments.into_iter().collect();
        Self { maker, tuples: Tuples::new(arguments.len()), arguments, misses: 0 }
    }
}

impl Stream {
    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    fn is_complete(&self) -> bool {
        self.constants.is_empty() && self.sources.is_empty()
    }
}

impl Algebra {
    pub(super) fn nth_in_stream(
        &mut self,
        sort: SortId,
        heads: Heads,
        index: usize,
    ) -> Result<Option<TermId>, Stop> {
        let id = self.stream(sort, heads);
        let mut misses = 0;
        loop {
            let stream = &mut self.values.streams[id];
            if index < stream.values.len() || stream.is_complete() {
                return Ok(stream.values.get_index(index).copied());
            }
            stream.gave_up |= misses > PATIENCE + PATIENCE_PER_VALUE * stream.values.len();
            self.values.changes += 1;
            if self.values.streams[id].gave_up {
                if self.grow_by_repeating(id, sort)? {
                    continue;
                }
                let name = &self.signature.sort(sort).name;
                return Err(
                    Cause::LISTING.because(format!("cannot tell if {name} has more values"))
                );
            }
            let mut pass = Pass::default();
            match self.grow_stream(id, &mut pass)? {
                Attempt::Grew => misses = 0,
                Attempt::Waits if !pass.progress => {
                    pass.waiting.iter().for_each(|&id| self.values.streams[id].sources.clear());
                }
                _ => misses += 1,
            }
        }
    }

    fn grow_by_repeating(&mut self, id: StreamId, sort: SortId) -> Result<bool, Stop> {
        for position in (0..self.values.streams[id].len()).rev() {
            for value in self.repetitions(self.values.streams[id].values[position], sort)? {
                if self.values.streams[id].values.insert(value) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn stream(&mut self, sort: SortId, heads: Heads) -> StreamId {
        if let Some(id) = self.values.streams.get_index_of(&(sort, heads)) {
            return id;
        }
        let mut stream = Stream::default();
        match self.signature.sort(sort).class {
            _ if sort == SortId::NONE => {}
            SortClass::Bool => stream.values.extend([TermId::FALSE, TermId::TRUE]),
            SortClass::Int
            | SortClass::Real
            | SortClass::BitVector(_)
            | SortClass::Uninterpreted => {
                stream.sources.push(Source::new(Maker::Scalar, []));
            }
            SortClass::Array { index, element } => {
                let all = |sort| (sort, Heads::All);
                stream.sources.push(Source::new(Maker::ConstArray, [all(element)]));
                stream.sources.push(Source::new(Maker::Store, [sort, index, element].map(all)));
            }
            SortClass::Datatype => self.add_constructors(&mut stream, sort, heads),
        }
        self.values.changes += 1;
        self.values.streams.insert_full((sort, heads), stream).0
    }

    fn add_constructors(&self, stream: &mut Stream, sort: SortId, heads: Heads) {
        let constructors = match heads {
            Heads::Only(constructor) => vec![constructor],
            _ => self.signature.heads(sort),
        };
        for constructor in constructors.into_iter().filter(|&c| heads != Heads::Except(c)) {
            let axioms = self.signature.symbol(constructor).axioms;
            let maker = Maker::Constructor(constructor);
            for rank in self.signature.constructor_ranks(constructor, sort) {
                match rank.arguments[..] {
                    [] => stream.constants.push(constructor),
                    // A sum is one summand and the rest, which spares most ways to split it.
                    [left, right] if axioms.flattens() => {
                        let orders = [[left, right], [right, left]];
                        for &[summand, rest] in &orders[..if left == right { 1 } else { 2 }] {
                            let parts = [(summand, Heads::Except(constructor)), (rest, Heads::All)];
                            stream.sources.push(Source::new(maker, parts));
                        }
                    }
                    _ => {
                        let arguments = rank.arguments.iter().map(|&sort| (sort, Heads::All));
                        stream.sources.push(Source::new(maker, arguments));
                    }
                }
            }
        }
        stream.constants.reverse();
    }

    fn grow_stream(&mut self, id: StreamId, pass: &mut Pass) -> Result<Attempt, Stop> {
        self.budget.tick()?;
        if self.values.streams[id].is_complete() {
            return Ok(Attempt::Complete);
        }
        if !pass.waiting.insert(id) {
            return Ok(Attempt::Waits);
        }
        let attempt = match self.values.streams[id].constants.last() {
            Some(&constant) => {
                let value = self.construct_value(constant, &[])?;
                self.values.streams[id].constants.pop();
                self.offer_value(id, value)
            }
            None => deep(|| self.ask_sources(id, pass))?,
        };
        if attempt != Attempt::Waits {
            pass.waiting.remove(&id);
            pass.progress = true;
        }
        Ok(attempt)
    }

    fn ask_sources(&mut self, id: StreamId, pass: &mut Pass) -> Result<Attempt, Stop> {
        let mut waiting = 0;
        while waiting < self.values.streams[id].sources.len() {
            let stream = &mut self.values.streams[id];
            let turn = stream.turn % stream.sources.len();
            stream.turn = turn + 1;
            match self.ask_source(id, turn, pass)? {
                Attempt::Waits => waiting += 1,
                Attempt::Complete => {
                    let stream = &mut self.values.streams[id];
                    stream.sources.swap_remove(turn);
                    (stream.turn, waiting) = (turn, 0);
                }
                attempt => return Ok(attempt),
            }
        }
        Ok(if waiting == 0 { Attempt::Complete } else { Attempt::Waits })
    }

    fn ask_source(&mut self, id: StreamId, turn: usize, pass: &mut Pass) -> Result<Attempt, Stop> {
        let (&(sort, _), stream) = self.values.streams.get_index(id).expect("a live stream");
        let (maker, listed) = (stream.sources[turn].maker, stream.values.len());
        let keys = stream.sources[turn].arguments.clone();
        let inputs: SmallVec<[StreamId; 4]> =
            keys.into_iter().map(|(sort, heads)| self.stream(sort, heads)).collect();
        if let (Maker::Store, Some(&elements)) = (maker, inputs.last()) {
            // With one element to store, every store gives the same array.
            match self.reach(elements, 1, pass)? {
                Attempt::Grew => {}
                attempt => return Ok(attempt),
            }
        }
        let tuple = loop {
            if let Some(tuple) = self.values.streams[id].sources[turn].tuples.current() {
                break tuple.clone();
            }
            match self.widen_source(id, turn, &inputs, pass)? {
                Attempt::Grew => pass.progress = true,
                attempt => return Ok(attempt),
            }
        };
        let pick = |(&input, &at): (&StreamId, &usize)| self.values.streams[input].values[at];
        let arguments: SmallVec<[TermId; 4]> = inputs.iter().zip(&tuple).map(pick).collect();
        let value = match maker {
            Maker::Scalar => {
                let value = self.nth_scalar(sort, listed);
                return Ok(value.map_or(Attempt::Complete, |_| self.offer_value(id, value)));
            }
            Maker::Constructor(constructor) => self.construct_value(constructor, &arguments)?,
            Maker::Instance(term) => {
                let values = self.variables(&[term]).into_iter().zip(arguments).collect();
                let instance = self.substitute(term, &values);
                let fits = self.signature.is_subsort(self.sort_of(instance), sort);
                // Normal forms are cached, so a miss costs no walk over deep arguments.
                let stands =
                    fits && self.head(instance) == self.head(term) && self.is_normal(instance)?;
                (stands && self.is_value(instance)).then_some(instance)
            }
            Maker::Rows(term, marked) => self.row(id, term, marked, &arguments)?,
            Maker::ConstArray => Some(self.make(Op::ConstArray, sort, &arguments)),
            Maker::Store => {
                let (default, mut entries) = self.array_entries(arguments[0]);
                entries.push((arguments[1], arguments[2]));
                Some(self.array_value(sort, default, &entries)?)
            }
        };
        // Only now, so that an interruption loses no tuple.
        let attempt = self.offer_value(id, value);
        let source = &mut self.values.streams[id].sources[turn];
        source.tuples.advance();
        source.misses = if attempt == Attempt::Grew { 0 } else { source.misses + 1 };
        // Again at each doubling, since an interruption may have cut the last try short.
        let is_due = source.misses >= MISSES_BEFORE_NARROWING && source.misses.is_power_of_two();
        if is_due && !self.narrow_source(id, turn)? {
            self.split_into_rows(id, turn);
        }
        Ok(attempt)
    }

    /// Replaces a constructor by the cases that its rules leave, which may be finite where its
    /// arguments are not. Returns whether it did.
    fn narrow_source(&mut self, id: StreamId, turn: usize) -> Result<bool, Stop> {
        let source = &self.values.streams[id].sources[turn];
        let Maker::Constructor(constructor) = source.maker else { return Ok(false) };
        let axioms = self.signature.symbol(constructor).axioms;
        if !self.has_rules(constructor) {
            return Ok(false);
        }
        let sorts: Vec<SortId> = source.arguments.iter().map(|argument| argument.0).collect();
        let cases = if self.never_stands(constructor, &sorts)? {
            Some(Vec::new())
        } else if axioms.associative || axioms.has_identity() {
            None
        } else {
            irreducible_cases(self, constructor, &sorts)?
        };
        let Some(cases) = cases else { return Ok(false) };
        self.values.streams[id].sources.swap_remove(turn);
        for arguments in cases {
            let term = self.apply(constructor, &arguments);
            self.add_source(id, Maker::Instance(term), &self.variables(&[term]));
        }
        Ok(true)
    }

    fn add_source(&mut self, id: StreamId, maker: Maker, variables: &[TermId]) {
        let sorts = variables.iter().map(|&variable| (self.sort_of(variable), Heads::All));
        let source = Source::new(maker, sorts);
        self.values.streams[id].sources.push(source);
    }

    /// Fixes the arguments that have few values so far, since a rule may then apply whatever the
    /// others are. So a sort can be seen to be finite though a constructor has an infinite field.
    fn split_into_rows(&mut self, id: StreamId, turn: usize) {
        let source = &self.values.streams[id].sources[turn];
        let term = match source.maker {
            Maker::Instance(term) => term,
            Maker::Constructor(head) if self.has_rules(head) => {
                let sorts: Vec<SortId> =
                    source.arguments.iter().map(|argument| argument.0).collect();
                let variables = self.fresh_variables(&sorts);
                self.apply(head, &variables)
            }
            _ => return,
        };
        let has_few = |algebra: &Self, variable: &TermId| {
            let stream = algebra.values.streams.get(&(algebra.sort_of(*variable), Heads::All));
            stream.is_some_and(|stream| stream.len() <= FEW_VALUES)
        };
        let (few, many): (Vec<_>, Vec<_>) =
            self.variables(&[term]).into_iter().partition(|v| has_few(self, v));
        if few.is_empty() || many.is_empty() {
            return;
        }
        let opened =
            many.into_iter().map(|variable| (variable, self.as_record(variable))).collect();
        let term = self.substitute(term, &opened);
        let variables = self.variables(&[term]);
        if variables.len() <= u64::BITS as usize {
            let marked = (0..).zip(&variables).filter(|(_, v)| few.contains(v));
            let (bits, few): (Vec<u64>, Vec<TermId>) = marked.map(|(at, &v)| (1 << at, v)).unzip();
            self.values.streams[id].sources.swap_remove(turn);
            self.add_source(id, Maker::Rows(term, bits.iter().sum()), &few);
        }
    }

    /// A variable of a sort that has one free constructor, as that on fresh variables.
    fn as_record(&mut self, variable: TermId) -> TermId {
        let [head] = self.signature.heads(self.sort_of(variable))[..] else { return variable };
        let declared = self.signature.symbol(head).clone();
        if !declared.is_free_constructor() {
            return variable;
        }
        let fields = self.fresh_variables(&declared.sole_rank().arguments);
        let fields: Vec<TermId> = fields.into_iter().map(|f| deep(|| self.as_record(f))).collect();
        self.apply(head, &fields)
    }

    /// The one value that the row can give, if it rewrites to that.
    fn row(
        &mut self,
        id: StreamId,
        term: TermId,
        marked: u64,
        values: &[TermId],
    ) -> Result<Option<TermId>, Stop> {
        let fixed = (0..).zip(self.variables(&[term])).filter(|(at, _)| marked >> at & 1 == 1);
        let row =
            self.substitute(term, &fixed.map(|(_, v)| v).zip(values.iter().copied()).collect());
        let normal = self.normalize(row)?;
        let (sort, head) = (
            self.values.streams.get_index(id).map_or(SortId::NONE, |(key, _)| key.0),
            self.head(term),
        );
        if self.is_ground(normal) {
            let fits = self.signature.is_subsort(self.sort_of(normal), sort);
            return Ok(
                (fits && self.head(normal) == head && self.is_value(normal)).then_some(normal)
            );
        }
        // Where an identity has collapsed the row, another source lists what is left.
        if self.head(row) == head
            && !self.arguments(row).iter().any(|&part| self.occurs(normal, part))
        {
            self.add_source(id, Maker::Instance(row), &self.variables(&[row]));
        }
        Ok(None)
    }

    /// Gives a source one more value of one argument. An argument that has none yet goes first.
    fn widen_source(
        &mut self,
        id: StreamId,
        turn: usize,
        inputs: &[StreamId],
        pass: &mut Pass,
    ) -> Result<Attempt, Stop> {
        let tuples = &self.values.streams[id].sources[turn].tuples;
        let lacking = (0..inputs.len()).find(|&list| tuples.length(list) == 0);
        let mut outcome = Attempt::Complete;
        for list in tuples.in_turn().filter(|&list| lacking.is_none_or(|first| list == first)) {
            let wanted = self.values.streams[id].sources[turn].tuples.length(list);
            match self.reach(inputs[list], wanted, pass)? {
                Attempt::Grew => {
                    self.values.streams[id].sources[turn].tuples.grow(list);
                    return Ok(Attempt::Grew);
                }
                Attempt::Missed => outcome = Attempt::Missed,
                Attempt::Waits if outcome == Attempt::Complete => outcome = Attempt::Waits,
                _ => {}
            }
        }
        Ok(outcome)
    }

    /// `Grew` means that the stream now has a value at `index`.
    fn reach(&mut self, id: StreamId, index: usize, pass: &mut Pass) -> Result<Attempt, Stop> {
        while self.values.streams[id].values.len() <= index {
            match self.grow_stream(id, pass)? {
                Attempt::Grew => {}
                attempt => return Ok(attempt),
            }
        }
        Ok(Attempt::Grew)
    }

    /// The application to values, unless an identity or a rule turns it into something else.
    fn construct_value(
        &mut self,
        constructor: SymbolId,
        arguments: &[TermId],
    ) -> Result<Option<TermId>, Stop> {
        let term = self.apply(constructor, arguments);
        let stands = !arguments.contains(&term) && self.normalize(term)? == term;
        Ok(stands.then_some(term))
    }

    fn offer_value(&mut self, id: StreamId, value: Option<TermId>) -> Attempt {
        let is_new = value.is_some_and(|value| self.values.streams[id].values.insert(value));
        if is_new { Attempt::Grew } else { Attempt::Missed }
    }
}
