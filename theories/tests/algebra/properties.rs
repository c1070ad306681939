//! Soundness and completeness on random problems, judged by substituting ground terms.

use fastrand::Rng;
use varsmt_theories::{
    Cause, Ending, Rank, Rule, SortId, Stop, Substitution, Symbol, SymbolKind, TermId, Variant,
};

use crate::signatures::{AXIOMS, GROUP, LISTS, RULES};
use crate::theory::Theory;

/// Problems that take more steps than this are passed over. Most must not.
const STEPS: u64 = 300_000;

/// Runs `check` on `rounds` problems for each theory. It says whether it judged the problem.
fn for_random_problems(
    theories: &[&str],
    rounds: u64,
    check: impl Fn(&mut Theory, &[TermId], &mut Rng) -> bool,
) {
    for text in theories {
        let mut theory = Theory::new(text);
        let values = theory.values(5);
        let judged = (0..rounds).filter(|&seed| {
            let mark = theory.algebra.mark();
            let judged = check(&mut theory, &values, &mut Rng::with_seed(seed));
            theory.algebra.rollback(mark);
            judged
        });
        assert!(judged.count() as u64 * 3 >= rounds * 2, "too many hard problems in {text}");
    }
}

fn random_equations(theory: &mut Theory, depth: u32, rng: &mut Rng) -> Vec<(TermId, TermId)> {
    let count = if rng.u8(..4) == 0 { 2 } else { 1 };
    let mut side = || theory.random_term(rng.u32(..=depth).max(rng.u32(..=depth)), rng);
    (0..count).map(|_| (side(), side())).collect()
}

fn sides(equations: &[(TermId, TermId)]) -> Vec<TermId> {
    equations.iter().flat_map(|&(a, b)| [a, b]).collect()
}

fn images(substitution: &Substitution) -> Vec<TermId> {
    substitution.values().copied().collect()
}

fn assert_well_sorted(theory: &Theory, substitution: &Substitution) {
    assert!(substitution.iter().all(|(&variable, &image)| theory.algebra.fits(image, variable)));
}

fn solves(
    theory: &mut Theory,
    equations: &[(TermId, TermId)],
    substitution: &Substitution,
) -> bool {
    equations.iter().all(|&(a, b)| {
        let instances = theory.algebra.substitute_all(&[a, b], substitution);
        theory.algebra.normalize(instances[0]) == theory.algebra.normalize(instances[1])
    })
}

fn is_covered(theory: &mut Theory, general: &[Vec<TermId>], ground: &[TermId]) -> bool {
    general.iter().any(|tuple| theory.algebra.subsumes(tuple, ground).unwrap())
}

#[test]
fn matchers_are_exactly_the_substitutions_that_give_the_subject() {
    for_random_problems(&[AXIOMS, LISTS].concat(), 150, |theory, values, rng| {
        let patterns = sides(&random_equations(theory, 2, rng));
        let variables = theory.algebra.variables(&patterns);
        let assignments = theory.assignments(&variables, values, 400, rng);
        let instance = |theory: &mut Theory, pattern, assignment| {
            theory.algebra.substitute(pattern, assignment)
        };
        let mut source = rng.choice(&assignments).unwrap();
        let mut pairs = Vec::new();
        for pattern in patterns {
            pairs.push((pattern, instance(theory, pattern, source)));
            if rng.u8(..4) == 0 {
                source = rng.choice(&assignments).unwrap();
            }
        }
        let found = theory.algebra.matchers(&pairs).unwrap();
        let problem = theory.show(&sides(&pairs));
        assert_eq!(
            theory.algebra.matcher(&pairs).unwrap().is_some(),
            !found.is_empty(),
            "{problem}"
        );
        for candidate in assignments.iter().chain(&found) {
            assert_well_sorted(theory, candidate);
            let matches =
                pairs.iter().all(|&(p, subject)| instance(theory, p, candidate) == subject);
            assert_eq!(matches, found.contains(candidate), "{problem}");
        }
        true
    });
}

#[test]
fn skipping_splits_of_large_multiplicities_loses_no_match() {
    let mut theory = Theory::new(AXIOMS[11]);
    let mut rng = Rng::with_seed(1);
    let mut matched = 0;
    for _ in 0..400 {
        let mut pair = || {
            let [e, o, p, x] = [(); 4].map(|()| rng.u8(..4));
            let text = format!("(+ {e}*e {o}*o {p}*p {x}*x) (+ {}*1)", rng.u8(40..90));
            let terms = theory.terms(&text);
            (terms[0], terms[1])
        };
        let pairs = [pair(), pair()];
        let exists = !theory.algebra.matchers(&pairs).unwrap().is_empty();
        assert_eq!(theory.algebra.matcher(&pairs).unwrap().is_some(), exists);
        matched += usize::from(exists);
    }
    assert!((40..360).contains(&matched), "{matched}");
}

/// Without rules, variant unifiers are the unifiers modulo the axioms.
fn check_unifiers(theory: &mut Theory, values: &[TermId], depth: u32, rng: &mut Rng) -> bool {
    let equations = random_equations(theory, depth, rng);
    let problem = theory.show(&sides(&equations));
    let has_rules = theory.algebra.signature.symbols().any(|s| theory.algebra.has_rules(s));
    let found = theory.algebra.within_steps(STEPS, |algebra| {
        if has_rules { algebra.variant_unifiers(&equations) } else { algebra.unifiers(&equations) }
    });
    let has_no_end = matches!(&found, Err(Stop::Incomplete(gap)) if gap.cause == Cause::WORDS);
    let Some(found) = (!has_no_end).then(|| found.unwrap()).flatten() else { return false };
    let general: Vec<Vec<TermId>> = found.iter().map(images).collect();
    for (position, unifier) in found.iter().enumerate() {
        assert_well_sorted(theory, unifier);
        assert!(solves(theory, &equations, unifier), "unsound: {problem}");
        assert!(
            !is_covered(theory, &general[..position], &general[position]),
            "redundant: {problem}"
        );
    }
    let variables = theory.algebra.variables(&sides(&equations));
    for assignment in theory.assignments(&variables, values, 1500, rng) {
        if solves(theory, &equations, &assignment) {
            let ground = images(&assignment);
            assert!(
                is_covered(theory, &general, &ground),
                "{problem} misses {}",
                theory.show(&ground)
            );
        }
    }
    true
}

#[test]
fn unifiers_are_sound_complete_and_minimal() {
    for_random_problems(AXIOMS, 200, |theory, values, rng| check_unifiers(theory, values, 3, rng));
    for_random_problems(LISTS, 200, |theory, values, rng| check_unifiers(theory, values, 2, rng));
}

#[test]
fn variant_unifiers_are_sound_complete_and_minimal() {
    for_random_problems(RULES, 40, |theory, values, rng| check_unifiers(theory, values, 2, rng));
}

/// Checks that each variant is one, and returns each as its term followed by its images.
fn sound_tuples(theory: &mut Theory, term: TermId, variants: &[Variant]) -> Vec<Vec<TermId>> {
    let check = |variant: &Variant| {
        assert_well_sorted(theory, &variant.substitution);
        let instance = theory.algebra.substitute(term, &variant.substitution);
        assert_eq!(theory.algebra.normalize(instance), Ok(variant.term));
        let tuple = [vec![variant.term], images(&variant.substitution)].concat();
        assert!(tuple.iter().all(|&term| theory.algebra.is_normal(term).unwrap()));
        tuple
    };
    variants.iter().map(check).collect()
}

#[test]
fn variants_and_constructor_variants_cover_every_instance() {
    for_random_problems(RULES, 40, |theory, values, rng| {
        let term = theory.random_term(2, rng);
        let both = theory.algebra.within_steps(STEPS, |algebra| {
            Ok((algebra.variants(term)?, algebra.constructor_variants(term)?))
        });
        let Some((all, constructed)) = both.unwrap() else { return false };
        let sets = [sound_tuples(theory, term, &all), sound_tuples(theory, term, &constructed)];
        for &part in sets[1].iter().flatten() {
            assert!(!theory.algebra.contains(part, |t| theory.algebra.is_defined_call(t)));
        }
        let variables = theory.algebra.variables(&[term]);
        for assignment in theory.assignments(&variables, values, 200, rng) {
            let instance = theory.algebra.substitute(term, &assignment);
            let ground =
                [vec![theory.algebra.normalize(instance).unwrap()], images(&assignment)].concat();
            for set in &sets {
                assert!(
                    is_covered(theory, set, &ground),
                    "{} misses {}",
                    theory.show(&[term]),
                    theory.show(&ground)
                );
            }
        }
        true
    });
}

#[test]
fn minimal_unifiers_have_just_the_solutions_as_instances() {
    let theories = [RULES, &[GROUP]].concat();
    for_random_problems(&theories, 25, |theory, values, rng| {
        let equations = random_equations(theory, 2, rng);
        let problem = theory.show(&sides(&equations));
        let variables = theory.algebra.variables(&sides(&equations));
        let found =
            theory.algebra.within_steps(STEPS, |algebra| algebra.minimal_unifiers(&equations));
        let Ok(Some(found)) = found else { return false };
        // The instances of each unifier modulo the rules, as patterns modulo the axioms.
        let mut instances = Vec::new();
        for unifier in &found {
            assert!(solves(theory, &equations, unifier), "unsound: {problem}");
            let copies = theory.algebra.renamed(&variables);
            let pairs: Vec<_> = copies.iter().copied().zip(images(unifier)).collect();
            let own =
                theory.algebra.within_steps(STEPS, |algebra| algebra.variant_unifiers(&pairs));
            let Ok(Some(own)) = own else { return false };
            let row = |own: &Substitution| copies.iter().map(|copy| own[copy]).collect();
            instances.push(own.iter().map(row).collect::<Vec<Vec<TermId>>>());
        }
        for (position, unifier) in found.iter().enumerate() {
            for (_, other) in instances.iter().enumerate().filter(|(other, _)| *other != position) {
                assert!(!is_covered(theory, other, &images(unifier)), "redundant: {problem}");
            }
        }
        let instances = instances.concat();
        for assignment in theory.assignments(&variables, values, 300, rng) {
            let is_instance = is_covered(theory, &instances, &images(&assignment));
            assert_eq!(is_instance, solves(theory, &equations, &assignment), "{problem}");
        }
        true
    });
}

#[test]
fn a_limit_cuts_the_list_of_unifiers_and_says_so() {
    for_random_problems(RULES, 15, |theory, _, rng| {
        let (equations, limit) = (random_equations(theory, 2, rng), rng.usize(..4));
        let both = theory.algebra.within_steps(STEPS, |algebra| {
            Ok((algebra.variant_unifiers(&equations)?, algebra.first_unifiers(&equations, limit)?))
        });
        let Some((all, first)) = both.unwrap() else { return false };
        assert_eq!(
            (first.items.len(), first.ending == Ending::More),
            (all.len().min(limit), all.len() > limit)
        );
        assert!(first.items.iter().all(|unifier| solves(theory, &equations, unifier)));
        true
    });
}

/// Narrowing forgets the variables that a pattern uses once. Matching by trial forgets nothing.
#[test]
fn a_pattern_holds_on_the_normal_forms_of_its_instances() {
    for_random_problems(RULES, 20, |theory, values, rng| {
        let (term, shown) = (theory.random_term(2, rng), theory.random_term(0, rng));
        let mark = theory.algebra.mark();
        let sorts = [term, shown].map(|term| theory.algebra.sort_of(term));
        let rank = Rank::function(sorts.to_vec(), SortId::BOOL);
        let holds =
            theory.algebra.signature.add_symbol(Symbol::new("holds", SymbolKind::Predicate, rank));
        let left = theory.algebra.apply(holds, &[term, shown]);
        theory.algebra.signature.symbol_mut(holds).rules.push(Rule { left, right: TermId::TRUE });
        let is_derived =
            theory.algebra.within_steps(STEPS, |algebra| algebra.rules(holds)).unwrap().is_some();
        let variables = theory.algebra.variables(&[left]);
        for assignment in
            theory.assignments(&variables, values, 200, rng).iter().filter(|_| is_derived)
        {
            let instance = theory.algebra.substitute(left, assignment);
            assert_eq!(
                theory.algebra.normalize(instance),
                Ok(TermId::TRUE),
                "{}",
                theory.show(&[instance])
            );
        }
        theory.algebra.rollback(mark);
        is_derived
    });
}
