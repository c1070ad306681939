//! Seeded tests of the eager solver against brute force.

mod oracle;

use fastrand::Rng;
use varsmt_theories::{
    Algebra, Field, Rank, SortClass, SortId, Symbol, SymbolId, SymbolKind, TermId,
};

use super::{FiniteDomain, Progress};
use oracle::{Table, small_values};

/// A signature under construction, and a source of random terms over it.
struct World {
    algebra: Algebra,
    rng: Rng,
    sorts: Vec<SortId>,
    symbols: Vec<SymbolId>,
}

impl World {
    fn new(seed: u64) -> Self {
        let (algebra, rng) = (Algebra::default(), Rng::with_seed(seed));
        Self { algebra, rng, sorts: vec![SortId::BOOL], symbols: Vec::new() }
    }

    /// A field of sort `SortId::NONE` stands for the new sort itself.
    fn datatype(&mut self, constructors: &[&[SortId]]) -> (SortId, Vec<SymbolId>) {
        let sort = self.algebra.signature.add_sort("D", Vec::new(), SortClass::Datatype);
        self.sorts.push(sort);
        let symbols = constructors.iter().map(|fields| {
            let fields =
                fields.iter().map(|&field| if field == SortId::NONE { sort } else { field });
            self.symbol(SymbolKind::Operator, Rank::constructor(fields.collect(), sort))
        });
        (sort, symbols.collect())
    }

    fn enumeration(&mut self, size: usize) -> (SortId, Vec<TermId>) {
        let (sort, _) = self.datatype(&vec![&[][..]; size]);
        (sort, small_values(&mut self.algebra, sort, 1))
    }

    fn symbol(&mut self, kind: SymbolKind, rank: Rank) -> SymbolId {
        let symbol = self.algebra.signature.add_symbol(Symbol::new("s", kind, rank));
        self.symbols.push(symbol);
        symbol
    }

    fn function(&mut self, arguments: &[SortId], result: SortId) -> SymbolId {
        self.symbol(SymbolKind::Uninterpreted, Rank::function(arguments.to_vec(), result))
    }

    fn constant(&mut self, sort: SortId) -> TermId {
        let symbol = self.function(&[], sort);
        self.algebra.apply(symbol, &[])
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    fn term(&mut self, sort: SortId, depth: usize) -> TermId {
        if sort == SortId::BOOL && depth > 0 && self.rng.u8(..4) > 0 {
            return self.formula(depth - 1);
        }
        loop {
            let symbol = self.pick(&self.symbols.clone());
            let rank = self.algebra.signature.symbol(symbol).sole_rank().clone();
            let position = rank.arguments.iter().position(|&field| field == sort);
            if rank.result == sort && (depth > 0 || rank.arguments.is_empty()) {
                let arguments: Vec<_> =
                    rank.arguments.iter().map(|&field| self.term(field, depth - 1)).collect();
                return self.algebra.apply(symbol, &arguments);
            }
            if let Some(position) = position.filter(|_| rank.constructor && depth > 0) {
                return self.selection(
                    Field { constructor: symbol, rank: 0, position: position as u32 },
                    depth - 1,
                );
            }
            if depth > 0 && self.rng.u8(..16) == 0 {
                let [condition, a, b] = [SortId::BOOL, sort, sort].map(|s| self.term(s, depth - 1));
                return self.algebra.ite(condition, a, b);
            }
        }
    }

    /// A selector that is bare, or under a test of some constructor.
    fn selection(&mut self, field: Field, depth: usize) -> TermId {
        let sort = self.algebra.signature.symbol(field.constructor).sole_rank().result;
        let argument = self.term(sort, depth);
        let selection = self.algebra.field(field, argument);
        let (test, other) =
            (self.test(argument), self.term(self.algebra.sort_of(selection), depth));
        match self.rng.u8(..4) {
            0 => selection,
            1 => self.algebra.ite(test, other, selection),
            _ => self.algebra.ite(test, selection, other),
        }
    }

    fn test(&mut self, term: TermId) -> TermId {
        let constructors =
            self.algebra.signature.sort(self.algebra.sort_of(term)).constructors.clone();
        let constructor = self.pick(&constructors);
        self.algebra.is(constructor, term)
    }

    fn formula(&mut self, depth: usize) -> TermId {
        let kind = self.rng.u8(..8);
        let sort = if kind < 2 { SortId::BOOL } else { self.pick(&self.sorts.clone()) };
        let [a, b, c] = [depth, depth, 0].map(|depth| self.term(sort, depth));
        match kind {
            0 => self.algebra.and(&[a, b]),
            1 => self.algebra.or(&[a, b, c]),
            2 => self.algebra.distinct(&[a, b, c]),
            3 => self.algebra.unequal(a, b),
            4 if sort != SortId::BOOL => self.test(a),
            5 => {
                let (test, first, second) = (
                    self.term(SortId::BOOL, depth),
                    self.algebra.equal(c, a),
                    self.algebra.equal(c, b),
                );
                self.algebra.ite(test, first, second)
            }
            6 => self.algebra.equal(c, a),
            _ => self.algebra.equal(a, b),
        }
    }

    /// Solves, and checks any candidate. `None` if the solver gave up.
    fn solve(&mut self, assertions: &[TermId]) -> Option<bool> {
        let algebra = &mut self.algebra;
        let mut solver = FiniteDomain::new(algebra, assertions).unwrap().expect("in the fragment");
        loop {
            match solver.run(algebra).unwrap() {
                Progress::Paused => {}
                Progress::Unsat => return Some(false),
                Progress::GaveUp => return None,
                Progress::Candidate(candidate) => {
                    assert!(Table::accepts(algebra, &candidate, assertions));
                    return Some(true);
                }
            }
        }
    }

    /// As [`Self::solve`], and where that finds no model, brute force must not find one either.
    fn check(&mut self, assertions: &[TermId]) -> Option<bool> {
        let answer = self.solve(assertions);
        assert!(answer == Some(true) || !Table::default().has_model(&mut self.algebra, assertions));
        answer
    }
}

fn assert_mixed(answers: &[Option<bool>]) {
    for expected in [true, false] {
        let count = answers.iter().filter(|&&answer| answer == Some(expected)).count();
        assert!(count * 10 > answers.len(), "only {count} answers are {expected}");
    }
}

#[test]
fn random_formulas_agree_with_brute_force() {
    let answers = (0..2000).map(|seed| {
        let mut world = World::new(seed);
        let (colour, _) = world.enumeration(3);
        let (option, _) = world.datatype(&[&[], &[colour], &[SortId::BOOL]]);
        let part = match seed % 3 {
            0 => option,
            1 => world.datatype(&[&[colour, SortId::NONE], &[]]).0,
            _ => {
                world.datatype(&[&[SortId::BOOL], &[SortId::NONE, SortId::BOOL], &[SortId::NONE]]).0
            }
        };
        world.datatype(&[&[part, SortId::BOOL]]);
        for sort in world.sorts.clone().into_iter().chain([part, colour]) {
            world.constant(sort);
        }
        world.function(&[colour], colour);
        world.function(&[part, SortId::BOOL], SortId::BOOL);
        let assertions: Vec<_> = (0..4).map(|index| world.formula(index.min(2))).collect();
        let answer = world.check(&assertions);
        assert!(answer.is_some() || part != option, "finite sorts are decided");
        answer
    });
    assert_mixed(&answers.collect::<Vec<_>>());
}

#[test]
fn random_colourings_agree_with_brute_force() {
    let answers = (0..600).map(|seed| {
        let mut world = World::new(seed);
        let (sort, values) = world.enumeration(3 + seed as usize % 2);
        let mut nodes = Vec::new();
        let mut assertions = Vec::new();
        for _ in 0..13 {
            let node = world.constant(sort);
            for &earlier in &nodes {
                if world.rng.usize(..8) < values.len() {
                    assertions.push(world.algebra.unequal(earlier, node));
                }
            }
            if world.rng.u8(..4) == 0 {
                let allowed = [world.pick(&values), world.pick(&values)];
                let allowed = allowed.map(|value| world.algebra.equal(node, value));
                assertions.push(world.algebra.or(&allowed));
            }
            nodes.push(node);
        }
        world.check(&assertions)
    });
    assert_mixed(&answers.collect::<Vec<_>>());
}

#[test]
fn a_hidden_clique_is_refuted_by_counting() {
    for (pigeons, fits) in [(40, true), (41, false)] {
        let mut world = World::new(0);
        let (sort, _) = world.enumeration(40);
        let nodes: Vec<_> = (0..100).map(|_| world.constant(sort)).collect();
        let mut assertions = Vec::new();
        for (a, b) in (0..100).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if b >= 100 - pigeons || world.rng.bool() {
                assertions.push(world.algebra.unequal(nodes[a], nodes[b]));
            }
        }
        assert_eq!(world.solve(&assertions), Some(fits));
    }
}

/// A stack machine that starts and ends at ground lists is decided, though its sort is infinite.
#[test]
fn bounded_runs_of_a_stack_agree_with_brute_force() {
    let answers = (0..300).map(|seed| {
        let mut world = World::new(seed);
        let (colour, colours) = world.enumeration(3);
        let (list, constructors) = world.datatype(&[&[colour, SortId::NONE], &[]]);
        let (cons, ground) = (constructors[0], small_values(&mut world.algebra, list, 4));
        let (mut state, start, goal) =
            (world.constant(list), world.pick(&ground), world.pick(&ground));
        let mut assertions = vec![world.algebra.equal(state, start)];
        for _ in 0..4 {
            let [next, pops, pushes] =
                [list, SortId::BOOL, SortId::BOOL].map(|s| world.constant(s));
            let element = world.pick(&colours);
            let algebra = &mut world.algebra;
            let popped = algebra.field(Field { constructor: cons, rank: 0, position: 1 }, state);
            let pushed = algebra.apply(cons, &[element, state]);
            let [pop, push, stay] = [popped, pushed, state].map(|value| algebra.equal(next, value));
            let can_pop = algebra.is(cons, state);
            let (pops, otherwise) =
                (algebra.and(&[pops, can_pop]), algebra.ite(pushes, push, stay));
            assertions.push(algebra.ite(pops, pop, otherwise));
            state = next;
        }
        assertions.push(world.algebra.equal(state, goal));
        let answer = world.solve(&assertions);
        assert!(answer.is_some());
        assert!(
            answer == Some(true) || !Table::default().has_model(&mut world.algebra, &assertions)
        );
        answer
    });
    assert_mixed(&answers.collect::<Vec<_>>());
}

#[test]
fn a_list_that_nothing_defines_is_deepened_and_never_refuted() {
    for (length, answer) in [(20, Some(true)), (100, None)] {
        let mut world = World::new(0);
        let (natural, constructors) = world.datatype(&[&[SortId::NONE], &[]]);
        let mut term = world.constant(natural);
        let mut assertions = Vec::new();
        for _ in 0..length {
            assertions.push(world.algebra.is(constructors[0], term));
            term = world
                .algebra
                .field(Field { constructor: constructors[0], rank: 0, position: 0 }, term);
        }
        assert_eq!(world.solve(&assertions), answer);
    }
}

#[test]
fn trees_and_integers_are_declined() {
    let mut world = World::new(0);
    let (tree, _) = world.datatype(&[&[SortId::NONE, SortId::NONE], &[]]);
    let (boxed, _) = world.datatype(&[&[SortId::INT]]);
    for sort in [tree, boxed] {
        let (a, b) = (world.constant(sort), world.constant(sort));
        let formula = world.algebra.unequal(a, b);
        assert!(FiniteDomain::new(&mut world.algebra, &[formula]).unwrap().is_none());
    }
}

#[test]
fn a_very_long_list_is_given_up_before_it_fills_the_memory() {
    let mut world = World::new(0);
    let (natural, constructors) = world.datatype(&[&[SortId::NONE], &[]]);
    let unknown = world.constant(natural);
    let zero = world.algebra.apply(constructors[1], &[]);
    let large = (0..200_000).fold(zero, |rest, _| world.algebra.apply(constructors[0], &[rest]));
    let formula = world.algebra.unequal(unknown, large);
    assert_eq!(world.solve(&[formula]), None);
}

/// Mycielski's graphs have no triangle, so no clique shows how many colours they need.
#[test]
fn a_graph_without_triangles_can_need_five_colours() {
    let (mut vertices, mut edges) = (2, vec![(0, 1)]);
    for _ in 2..5 {
        let shadows = edges.iter().flat_map(|&(a, b)| [(a, vertices + b), (vertices + a, b)]);
        let spokes = (vertices..2 * vertices).map(|shadow| (shadow, 2 * vertices));
        edges.extend(shadows.chain(spokes).collect::<Vec<_>>());
        vertices = 2 * vertices + 1;
    }
    for colours in [4, 5] {
        let mut world = World::new(0);
        let (sort, _) = world.enumeration(colours);
        let nodes: Vec<_> = (0..vertices).map(|_| world.constant(sort)).collect();
        let assertions: Vec<_> =
            edges.iter().map(|&(a, b)| world.algebra.unequal(nodes[a], nodes[b])).collect();
        assert_eq!(world.solve(&assertions), Some(colours == 5));
    }
}

/// Each node may take only the first few values, so the colours must be renamed to fit.
#[test]
fn a_colouring_is_fitted_to_restricted_domains_in_the_first_turn() {
    let mut world = World::new(0);
    let (sort, values) = world.enumeration(40);
    let mut nodes = Vec::new();
    let mut assertions = Vec::new();
    for last in (2..40).rev() {
        let node = world.constant(sort);
        let shuffled = (0..=last).map(|index| values[index * 7 % 40]);
        let allowed: Vec<_> = shuffled.map(|value| world.algebra.equal(node, value)).collect();
        assertions.push(world.algebra.or(&allowed));
        assertions.extend(nodes.iter().map(|&earlier| world.algebra.unequal(earlier, node)));
        nodes.push(node);
    }
    let algebra = &mut world.algebra;
    let mut solver = FiniteDomain::new(algebra, &assertions).unwrap().unwrap();
    let Progress::Candidate(candidate) = solver.run(algebra).unwrap() else { panic!("no model") };
    assert!(Table::accepts(algebra, &candidate, &assertions));
    assert_eq!(solver.attempt.unwrap().0.circuit.sat.statistics().conflicts, 0);
}
