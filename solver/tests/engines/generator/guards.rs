//! The grammar of guards, defaults and casts, and of associative lists.

use super::draft::Draft;
use super::feature::Feature;
use super::signature::{Axioms, BOOL, INT, Kind, Law, Operator, Role, apply, choose};
use super::terms::Place;

impl Draft<'_> {
    /// Its elements are constants, wrap an earlier sort, or hold a list again.
    pub fn list(&mut self) {
        let field = self.any_sort();
        let name = self.signature.fresh("L");
        let sort = self.signature.add_sort(name.clone(), Kind::Datatype, &[]);
        let mut shapes =
            self.rng.choice([vec![vec![field]], vec![vec![]; 2], vec![vec![], vec![INT]]]).unwrap();
        shapes.extend(self.chance(20).then(|| vec![sort]));
        let has_identity = self.chance(75);
        shapes.extend(has_identity.then(Vec::new));
        let (mut text, mut last) = (String::new(), String::new());
        for fields in shapes {
            last = self.signature.fresh("k");
            let written: Vec<_> =
                fields.iter().map(|&own| format!("(_ {})", self.signature.name(own))).collect();
            text += &format!("({last} {})", written.concat());
            self.signature.add(&last, &fields, sort, Role::Constructor);
        }
        let join = self.signature.fresh("k");
        let identity = has_identity.then_some((":identity", last));
        let axioms = Axioms { identity, ..Axioms::default() };
        let at = self.signature.add(&join, &[sort; 2], sort, Role::Constructor);
        let attributes = axioms.attributes();
        self.emit(&format!(
            "(declare-datatype {name} ({text} ({join} (_ {name}) (_ {name}) :assoc{attributes})))"
        ));
        self.signature.operators[at].axioms = axioms;
        self.state_axioms(&self.signature.operators[at].clone());
        let [x, y, z] = [sort; 3].map(|sort| self.fresh_variable(sort).0);
        self.law(format!("(= ({join} ({join} {x} {y}) {z}) ({join} {x} ({join} {y} {z})))"));
        self.signature.add("seq.len", &[sort], INT, Role::Computed);
        if has_identity {
            self.signature.add("seq.extract", &[sort, INT, INT], sort, Role::Computed);
        }
        self.signature.lists.push(join);
        self.features.push(Feature::List);
    }

    /// A predicate, or a function with a default. It leaves nothing open, since a guard would hide the mark.
    pub fn guarded(&mut self) -> Option<()> {
        let arguments = self.argument_sorts()?;
        let result = self.rng.choice([BOOL, BOOL, INT, arguments[0]])?;
        let name = self.signature.fresh(if result == BOOL { "p" } else { "fn" });
        let mut rules: Vec<Law> = Vec::new();
        for _ in 0..self.rng.choice([1, 1, 2])? {
            self.variables.clear();
            let patterns: Vec<_> = arguments.iter().map(|&sort| self.pattern(sort, 2)).collect();
            let (left, variables) = (apply(&name, &patterns), self.variables.clone());
            let sort = choose(self.rng, variables.iter().map(|variable| variable.1)).unwrap_or(INT);
            let sides = [(); 2].map(|()| self.term(Place::RightSide, &variables, sort, 1));
            let relation =
                if sort == INT { "<" } else { self.rng.choice(["distinct", "distinct", "="])? };
            let guard = match self.chance(30) {
                true => self.term(Place::RightSide, &variables, BOOL, 2)?,
                false => apply(relation, &sides.into_iter().collect::<Option<Vec<_>>>()?),
            };
            let shown = if self.rng.bool() { &variables[..] } else { &[] };
            let conclusion = match result {
                BOOL => left.clone(),
                _ => format!("(= {left} {})", self.term(Place::RightSide, shown, result, 1)?),
            };
            let has_list = self.signature.lists.iter().any(|join| left.contains(join));
            self.features.extend(has_list.then_some(Feature::ListPattern));
            rules.push(self.law(format!("(=> {guard} {conclusion})")));
        }
        let parameters: Vec<_> = arguments.iter().map(|&sort| self.fresh_variable(sort)).collect();
        let mut attributes = self.attributes(&rules);
        if result != BOOL {
            attributes +=
                &format!(" :otherwise {}", self.term(Place::RightSide, &parameters, result, 1)?);
            self.features.push(Feature::Otherwise);
        }
        let (binders, sort) = (self.signature.binders(&parameters), self.signature.name(result));
        (!attributes.contains('?')).then_some(())?;
        self.emit(&format!("(define-fun {name} {binders} {sort}{attributes})"));
        self.signature.operators.push(Operator {
            name,
            arguments,
            result,
            role: Role::Computed,
            axioms: Axioms::default(),
        });
        self.features.push(Feature::Guard);
        Some(())
    }

    pub fn cast(&mut self) -> Option<()> {
        let upper = choose(
            self.rng,
            self.signature.datatypes().filter(|&s| self.signature.sorts[s].below.len() > 1),
        )?;
        let lower = choose(
            self.rng,
            self.signature.sorts[upper].below.iter().copied().filter(|&s| s != upper),
        )?;
        let (name, elsewhere) =
            (self.signature.fresh("to") + "?", self.signature.value(self.rng, lower));
        let [from, to] = [upper, lower].map(|sort| self.signature.name(sort).to_owned());
        let (head, cast) =
            (format!("(define-fun {name} ((x {from})) {to}"), format!("((_ to-sort {to}) x)"));
        // Two casts to one sort are one function, so they need one plan.
        (!self.signature.operators.iter().any(|o| o.name.starts_with("to") && o.result == lower))
            .then_some(())?;
        self.emit_each(
            &format!("{head} {cast})"),
            &format!("{head} (ite ((_ is-sort {to}) x) {cast} {elsewhere}))"),
        );
        self.signature.add(&name, &[upper], lower, Role::Free);
        self.features.push(Feature::Cast);
        Some(())
    }
}
