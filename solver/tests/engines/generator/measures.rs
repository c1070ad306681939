//! The grammar of measures, and of the operators of sets and bags.

use itertools::Itertools;

use super::draft::Draft;
use super::feature::Feature;
use super::signature::{
    BOOL, INT, Operator, Repetition, Role, Sort, Variable, apply, choose, choose_recent,
};
use super::terms::Place;

impl Draft<'_> {
    /// A rule for each constructor. Whether they respect its laws is for the solver's checks to find.
    pub fn measure(&mut self) -> Option<()> {
        let recurs = |o: &&Operator| o.arguments.contains(&o.result);
        let sort = choose_recent(self.rng, self.signature.constructors().filter(recurs))?.result;
        let heads: Vec<_> = self
            .signature
            .constructors()
            .filter(|o| self.signature.fits(o.result, sort))
            .cloned()
            .collect();
        let is_result =
            |o: &&Operator| o.axioms.unit.is_some() && o.axioms.repetition != Repetition::Cancelled;
        let target = choose(self.rng, self.signature.closed_sums().filter(is_result))
            .cloned()
            .filter(|_| self.chance(25));
        let (result, plus, zero) = match &target {
            Some(sum) => (sum.result, sum.name.clone(), sum.axioms.unit.clone()?),
            None => (INT, "+".to_owned(), "0".to_owned()),
        };
        let name = self.signature.fresh("fn");
        let others: Vec<Variable> =
            self.chance(20).then(|| self.fresh_variable(INT)).into_iter().collect();
        let call = |subject: &str| {
            apply(
                &name,
                &[subject].into_iter().chain(others.iter().map(|o| &*o.0)).collect::<Vec<_>>(),
            )
        };
        let (mut rules, mut cases) = (Vec::new(), String::new());
        for head in &heads {
            let fields: Vec<Variable> =
                head.arguments.iter().map(|&own| self.fresh_variable(own)).collect();
            let (called, weighed): (Vec<_>, Vec<_>) =
                fields.iter().cloned().partition(|field| field.1 == sort);
            let is_unit = |o: &Operator| {
                [&o.axioms.unit, &o.axioms.identity.clone().map(|e| e.1)]
                    .contains(&&Some(head.name.clone()))
            };
            let joins = head.is_sum() || self.signature.lists.contains(&head.name);
            let weight = match joins || heads.iter().any(is_unit) {
                true => zero.clone(),
                false => self.weight(&[weighed, others.clone()].concat(), result)?,
            };
            let summands: Vec<_> =
                called.iter().map(|field| call(&field.0)).chain([weight]).collect();
            let right = if called.is_empty() { summands.concat() } else { apply(&plus, &summands) };
            let pattern =
                apply(&head.name, &fields.iter().map(|field| &field.0).collect::<Vec<_>>());
            cases += &format!("({pattern} {right})");
            rules.push(self.law(format!("(= {} {right})", call(&pattern))));
        }
        (!cases.contains('?')).then_some(())?;
        let parameters = [vec![self.fresh_variable(sort)], others.clone()].concat();
        let header = format!(
            "{name} {} {}",
            self.signature.binders(&parameters),
            self.signature.name(result)
        );
        let is_free = heads
            .iter()
            .all(|head| head.axioms.attributes().is_empty() && !head.name.contains(' '));
        // A `match` takes the first case of an overloaded constructor, and the others would be no laws.
        let is_plain = is_free && heads.iter().map(|head| &head.name).all_unique();
        if is_plain && target.is_none() && self.rng.bool() {
            self.emit(&format!("(define-fun-rec {header} (match {} ({cases})))", parameters[0].0));
            self.features.push(Feature::RecursiveMeasure);
            self.signature.recursive.push(name.clone());
        } else {
            self.emit(&format!("(define-fun {header}{})", self.attributes(&rules)));
            self.features.push(if target.is_some() { Feature::Fold } else { Feature::Measure });
        }
        let arguments: Vec<Sort> = parameters.iter().map(|parameter| parameter.1).collect();
        self.signature.add(&name, &arguments, result, Role::Free);
        Some(())
    }

    fn weight(&mut self, variables: &[Variable], sort: Sort) -> Option<String> {
        if sort != INT || self.chance(10) {
            return self.term(Place::RightSide, variables, sort, 1);
        }
        let [a, b] = [(); 2].map(|()| self.rng.choice(["0", "1", "1", "2", "3", "(- 1)"]).unwrap());
        let Some((name, own)) = self.rng.choice(variables).filter(|_| self.rng.bool()) else {
            return Some(a.into());
        };
        let other = self.term(Place::RightSide, variables, *own, 1)?;
        Some(format!("(ite (= {name} {other}) {a} {b})"))
    }

    /// A declaration that uses them shows whether the sum is a set or a bag to the solver too.
    pub fn collection_operators(&mut self) -> Option<()> {
        let is_counted = |o: &&Operator| {
            matches!(o.axioms.repetition, Repetition::Counted | Repetition::Idempotent)
        };
        let sum = choose_recent(self.rng, self.signature.closed_sums().filter(is_counted))?.clone();
        let (sort, written) = (sum.result, self.signature.name(sum.result).to_owned());
        let mut operators = vec![("set.card", 1, INT), ("set.subset", 2, BOOL)];
        if sum.axioms.unit.is_some() {
            let combining = ["set.inter", "set.minus", "bag.union_max", "bag.difference_remove"];
            operators.push((self.rng.choice(combining)?, 2, sort));
            operators.extend(self.chance(30).then_some(("bag.setof", 1, sort)));
            self.features.push(Feature::SetOperator);
        }
        for (operator, arity, result) in operators {
            let (name, parameters) =
                (self.signature.fresh("pc"), [("a", &written), ("b", &written)]);
            let binders: String =
                parameters[..arity].iter().map(|(x, sort)| format!("({x} {sort})")).collect();
            let body = apply(operator, &["a", "b"][..arity]);
            self.emit(&format!(
                "(define-fun {name} ({binders}) {} {body})",
                self.signature.name(result)
            ));
            self.signature.add(&name, &[sort; 2][..arity], result, Role::Computed);
        }
        self.features.push(Feature::Size);
        Some(())
    }
}
