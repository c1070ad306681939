//! Listing and counting the values of sorts.

use std::collections::HashSet;

use varsmt_theories::{
    Algebra, Cardinality, Integer, Rank, SortClass, SortId, Symbol, SymbolKind, TermId,
};

use crate::signatures::{AXIOMS, NAT, RULES, SET};
use crate::theory::Theory;

const COLOURS: &str = "sort C; con r C; con g C; con b C";

fn datatypes(algebra: &Algebra) -> Vec<SortId> {
    let is_datatype = |&sort: &SortId| algebra.signature.sort(sort).class == SortClass::Datatype;
    algebra.signature.sorts().filter(is_datatype).collect()
}

/// At most `limit` values, which must all differ.
fn list(algebra: &mut Algebra, sort: SortId, limit: usize) -> Vec<TermId> {
    let values: Vec<_> = (0..limit).map_while(|n| algebra.nth_value(sort, n).unwrap()).collect();
    assert_eq!(values.iter().collect::<HashSet<_>>().len(), values.len());
    values
}

fn finite(count: usize) -> Cardinality {
    Cardinality::Finite(Integer::from(count as i64))
}

fn add_datatype(algebra: &mut Algebra, constructors: &[Vec<SortId>]) -> SortId {
    let sort = algebra.signature.add_sort("D", Vec::new(), SortClass::Datatype);
    for fields in constructors {
        let rank = Rank::constructor(fields.clone(), sort);
        algebra.signature.add_symbol(Symbol::new("c", SymbolKind::Operator, rank));
    }
    sort
}

#[test]
fn lists_agree_with_enumeration_of_ground_terms() {
    for declarations in AXIOMS.iter().chain(RULES) {
        let mut theory = Theory::new(declarations);
        let small = theory.values(3);
        let algebra = &mut theory.algebra;
        for sort in datatypes(algebra) {
            let listed = list(algebra, sort, 600);
            for &value in &listed {
                assert!(algebra.is_value(value) && algebra.is_normal(value).unwrap());
                assert!(algebra.signature.is_subsort(algebra.sort_of(value), sort));
            }
            for value in &small {
                let is_inside = algebra.signature.is_subsort(algebra.sort_of(*value), sort);
                assert_eq!(listed.contains(value), is_inside, "{declarations}");
            }
            let expected =
                if listed.len() < 600 { finite(listed.len()) } else { Cardinality::Infinite };
            assert_eq!(algebra.cardinality(sort).unwrap(), expected, "{sort:?} in {declarations}");
        }
    }
}

#[test]
fn axioms_and_rules_make_sorts_finite() {
    let cases = [
        ("sort P; con p C C -> P comm", 6),
        ("sort P; con p C C -> P comm; sort Q; con q P P -> Q comm", 21),
        ("sort S > C; con e S; con u S S -> S assoc id=e; var s S; rule (u s s) s", 8),
        ("sort S > C; con u S S -> S assoc; var s S; rule (u s s) s", 7),
        ("sort S > C; con e S; con x S S -> S assoc; var s S; rule (x s e) s; rule (x s s) e", 8),
        ("sort S > C; con e S; con u S S -> S assoc id=e; var c C; rule (u c c c) (u c c)", 27),
        ("sort B; con e B; con j B B -> B assoc id=e", 1),
        ("sort Z; con z Z; con s Z -> Z; var x Z; rule (s (s (s x))) x", 3),
        ("sort Z; con 0 Z; con 1 Z; con + Z Z -> Z assoc id=0; rule (+ 5*1) 0", 5),
        (
            "sort N; con z N; con s N -> N; sort K; con k N -> K; var x N; rule (k (s (s x))) (k z)",
            2,
        ),
        (&format!("{NAT}; sort K; con c N -> K; rule (c (+ n 3*1)) (c (+ 3*1))"), 4),
    ];
    for (declarations, count) in cases {
        let mut algebra = Theory::new(&format!("{COLOURS}; {declarations}")).algebra;
        let sort = datatypes(&algebra).pop().unwrap();
        assert_eq!(algebra.cardinality(sort).unwrap(), finite(count), "{declarations}");
        assert_eq!(list(&mut algebra, sort, 100).len(), count, "{declarations}");
    }
}

#[test]
fn a_list_ends_wherever_it_is_interrupted() {
    let declarations =
        "sort N; con z N; con s N -> N; sort K; con k N -> K; var x N; rule (k (s (s x))) (k z)";
    let mut algebra = Theory::new(declarations).algebra;
    let sort = datatypes(&algebra).pop().unwrap();
    for steps in 1.. {
        let mark = algebra.mark();
        let limit = algebra.budget.steps() + steps;
        algebra.budget.replace_step_limit(Some(limit));
        let was_interrupted = algebra.nth_value(sort, 2).is_err();
        algebra.budget.replace_step_limit(None);
        assert_eq!(list(&mut algebra, sort, 9).len(), 2, "{steps}");
        algebra.rollback(mark);
        if !was_interrupted {
            break;
        }
    }
}

#[test]
fn sets_over_many_elements_are_counted_without_listing() {
    let elements: String = (0..40).map(|n| format!("con c{n} C;")).collect();
    let sets = "sort S > C; con e S; con u S S -> S assoc id=e; var s S; rule (u s s) s";
    let mut algebra = Theory::new(&format!("sort C; {elements} {sets}")).algebra;
    let sort = datatypes(&algebra).pop().unwrap();
    assert_eq!(algebra.cardinality(sort).unwrap(), finite(1 << 40));
}

#[test]
fn a_head_can_be_finite_in_an_infinite_sort() {
    let mut theory = Theory::new(&format!("{COLOURS}; sort T; con w C -> T; con s T -> T"));
    let wrapped = theory.term("(w r)");
    let algebra = &mut theory.algebra;
    let (sort, head) = (algebra.sort_of(wrapped), algebra.head(wrapped).unwrap());
    let values: Vec<_> =
        (0..9).map_while(|n| algebra.nth_value_with_head(sort, head, n).unwrap()).collect();
    assert_eq!(values.len(), 3);
    assert!(values.contains(&wrapped));
    assert_eq!(algebra.cardinality(sort).unwrap(), Cardinality::Infinite);
}

#[test]
fn each_further_value_takes_a_few_steps() {
    for declarations in [NAT, SET, "sort T; con e T; con f T T -> T comm"] {
        let mut algebra = Theory::new(declarations).algebra;
        for sort in datatypes(&algebra) {
            let before = algebra.budget.steps();
            assert_eq!(list(&mut algebra, sort, 5000).len(), 5000);
            assert!(algebra.budget.steps() - before < 5000 * 100, "{declarations}");
        }
    }
}

#[test]
fn wide_and_deep_datatypes_are_counted_without_listing() {
    let mut algebra = Algebra::default();
    let enumeration = add_datatype(&mut algebra, &vec![Vec::new(); 100_000]);
    let record = add_datatype(&mut algebra, &[vec![SortId::BOOL; 50]]);
    let chain =
        (0..20_000).fold(SortId::BOOL, |inner, _| add_datatype(&mut algebra, &[vec![inner]]));
    let tower =
        (0..40).fold(SortId::BOOL, |inner, _| add_datatype(&mut algebra, &[vec![inner; 2]]));
    assert_eq!(algebra.cardinality(enumeration).unwrap(), finite(100_000));
    assert_eq!(algebra.cardinality(record).unwrap(), finite(1 << 50));
    assert_eq!(algebra.cardinality(chain).unwrap(), finite(2));
    assert_eq!(algebra.cardinality(tower).unwrap(), Cardinality::Unknown);
    assert!(algebra.term_count() < 10);
    assert_eq!(list(&mut algebra, enumeration, 200_000).len(), 100_000);
    assert_eq!(list(&mut algebra, record, 1000).len(), 1000);
    assert_eq!(list(&mut algebra, chain, 3).len(), 2);
    assert_eq!(list(&mut algebra, tower, 100).len(), 100);
    assert!(algebra.budget.steps() < 1_000_000);
}

#[test]
fn arrays_are_listed_as_functions() {
    let mut algebra = Algebra::default();
    let [unit, three] = [1, 3].map(|size| add_datatype(&mut algebra, &vec![Vec::new(); size]));
    let cases = [
        (three, SortId::BOOL, Some(8)),
        (SortId::BOOL, three, Some(9)),
        (three, three, Some(27)),
        (SortId::INT, unit, Some(1)),
        (SortId::INT, SortId::BOOL, None),
        (unit, SortId::INT, None),
    ];
    for (index, element, count) in cases {
        let sort = algebra.signature.array_sort(index, element);
        assert_eq!(algebra.cardinality(sort).unwrap(), count.map_or(Cardinality::Infinite, finite));
        assert_eq!(list(&mut algebra, sort, 300).len(), count.unwrap_or(300));
    }
}

#[test]
fn equal_arrays_have_one_value() {
    let mut algebra = Algebra::default();
    let sort = algebra.signature.array_sort(SortId::BOOL, SortId::INT);
    let (zero, one, seven) = (TermId::ZERO, TermId::ONE, algebra.integer(Integer::from(7)));
    let mut array = |default, entries: &[_]| algebra.array_value(sort, default, entries).unwrap();
    let step = array(zero, &[(TermId::TRUE, one)]);
    assert_eq!(step, array(one, &[(TermId::FALSE, zero)]));
    assert_eq!(
        step,
        array(seven, &[(TermId::TRUE, seven), (TermId::FALSE, zero), (TermId::TRUE, one)])
    );
    assert_ne!(step, array(one, &[(TermId::TRUE, zero)]));
}

#[test]
fn a_rollback_forgets_the_values_made_since() {
    let mut algebra = Theory::new(NAT).algebra;
    let sort = datatypes(&algebra)[0];
    list(&mut algebra, sort, 5);
    let mark = algebra.mark();
    list(&mut algebra, sort, 50);
    algebra.rollback(mark);
    (10..100).for_each(|n| _ = algebra.integer(Integer::from(n)));
    let values = list(&mut algebra, sort, 50);
    assert!(values.iter().all(|&value| algebra.sort_of(value) == sort));
}

#[test]
fn a_sort_is_surely_large_only_if_no_uninterpreted_sort_can_shrink_it() {
    let mut algebra = Algebra::default();
    let free = algebra.signature.add_sort("U", Vec::new(), SortClass::Uninterpreted);
    let wrapped = add_datatype(&mut algebra, &[vec![free], vec![SortId::BOOL]]);
    let numbered = add_datatype(&mut algebra, &[vec![free, SortId::INT]]);
    let list = add_datatype(&mut algebra, &[vec![]]);
    let cons = Rank::constructor(vec![free, list], list);
    algebra.signature.add_symbol(Symbol::new("cons", SymbolKind::Operator, cons));
    let record = add_datatype(&mut algebra, &[vec![SortId::BOOL; 4]]);
    let subsets = algebra.signature.array_sort(free, SortId::BOOL);
    let table = algebra.signature.array_sort(free, SortId::INT);
    let ten = Integer::from(10);
    for sort in [SortId::BOOL, free, wrapped, subsets] {
        assert!(!algebra.surely_exceeds(sort, &ten).unwrap(), "{sort:?}");
    }
    for sort in [SortId::INT, numbered, list, record, table] {
        assert!(algebra.surely_exceeds(sort, &ten).unwrap(), "{sort:?}");
    }
}

#[test]
fn a_rollback_forgets_that_a_term_was_a_value() {
    let mut theory = Theory::new("sort A; con a A; def f A -> A");
    let term = theory.term("(f a)");
    let mark = theory.algebra.mark();
    theory.declare("sort B > A; con f B -> B");
    assert!(theory.algebra.is_value_cached(term));
    theory.algebra.rollback(mark);
    assert!(!theory.algebra.is_value_cached(term));
}
