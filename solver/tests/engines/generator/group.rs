//! The sorts of one `declare-datatypes`: their parts, and their text.

use super::draft::Draft;
use super::feature::Feature;
use super::signature::{BOOL, INT, Kind, Law, Operator, Role, Sort, apply, choose};
use super::terms::Place;

#[derive(Default)]
pub struct Group {
    /// Each with its direct subsorts.
    pub sorts: Vec<(Sort, Vec<Sort>)>,
    pub parameter: Option<Sort>,
    pub constructors: Vec<Constructor>,
    /// The sort, and the constant that stands for 1.
    pub numerals: Option<(Sort, String)>,
}

pub struct Constructor {
    /// The operator's name may have an `as` around this.
    pub symbol: String,
    pub operator: usize,
    pub rules: Vec<Law>,
    pub has_idem_attribute: bool,
}

impl Draft<'_> {
    pub fn new_sort(&mut self, group: &mut Group, subsorts: &[Sort]) -> Sort {
        let parameters = Vec::from_iter(group.parameter.map(|p| self.signature.name(p).to_owned()));
        let name = apply(&self.signature.fresh("S"), &parameters);
        let sort = self.signature.add_sort(name, Kind::Datatype, subsorts);
        group.sorts.push((sort, subsorts.to_vec()));
        sort
    }

    /// Returns its position in the group.
    pub fn constructor(&mut self, group: &mut Group, fields: &[Sort], result: Sort) -> usize {
        let symbol = self.signature.fresh(if fields.is_empty() { "c" } else { "k" });
        let name = match group.parameter {
            Some(parameter) if fields.iter().all(|&field| field < parameter) => {
                format!("(as {symbol} {})", self.signature.name(result))
            }
            _ => symbol.clone(),
        };
        let operator = self.signature.add(&name, fields, result, Role::Constructor);
        group.add(symbol, operator)
    }

    pub fn constant(&mut self, group: &mut Group, sort: Sort) -> String {
        let at = self.constructor(group, &[], sort);
        self.rank(group, at).name
    }

    pub fn overload(
        &mut self,
        group: &mut Group,
        of: &Operator,
        fields: &[Sort],
        to: Sort,
    ) -> usize {
        let is_own = group.sorts.iter().any(|(sort, _)| *sort == of.result);
        self.features.push(if is_own { Feature::Overload } else { Feature::LaterOverload });
        let rank = Operator { arguments: fields.to_vec(), result: to, ..of.clone() };
        self.signature.operators.push(rank);
        group.add(of.name.clone(), self.signature.operators.len() - 1)
    }

    pub fn rank(&self, group: &Group, at: usize) -> Operator {
        self.signature.operators[group.constructors[at].operator].clone()
    }

    pub fn rule(&mut self, group: &mut Group, at: usize, left: &str, right: &str) {
        group.constructors[at].rules.push(self.law(format!("(= {left} {right})")));
        self.features.push(Feature::ConstructorRule);
    }

    /// Writes the declaration, with its sorts and its constructors in any order.
    pub fn declare(&mut self, mut group: Group) {
        self.rng.shuffle(&mut group.sorts);
        self.rng.shuffle(&mut group.constructors);
        let (mut heads, mut bodies, mut selectors) = (String::new(), String::new(), Vec::new());
        for (sort, subsorts) in &group.sorts {
            let (mut body, mut rules) = (String::new(), Vec::new());
            for (at, constructor) in group.constructors.iter().enumerate() {
                if self.rank(&group, at).result == *sort {
                    let written = bodies.clone() + &body;
                    body += &self.constructor_text(&group, at, &written, &mut selectors);
                    rules.extend(constructor.rules.iter().cloned());
                }
            }
            if !subsorts.is_empty() {
                let names: Vec<_> = subsorts.iter().map(|&s| self.signature.name(s)).collect();
                body += &format!(" :subsorts ({})", names.join(" "));
                self.features.push(Feature::Subsort);
            }
            for &lower in subsorts {
                let tester = format!("(_ is-sort {})", self.signature.name(lower));
                self.signature.add(&tester, &[*sort], BOOL, Role::Free);
            }
            if let Some((_, one)) = group.numerals.as_ref().filter(|(own, _)| own == sort) {
                body += &format!(" :numerals {one}");
            }
            body = format!("({body}{})", self.attributes(&rules));
            if let Some(parameter) = group.parameter {
                body = format!("(par ({}) {body})", self.signature.name(parameter));
            }
            let name = self.signature.name(*sort).trim_start_matches('(').split(' ').next();
            heads += &format!("({} {})", name.unwrap(), group.parameter.iter().count());
            bodies += &format!("\n {body}");
        }
        self.emit(&format!("(declare-datatypes ({heads}) ({bodies}))"));
        self.features.extend((group.sorts.len() > 1).then_some(Feature::MutualSorts));
        if let Some(parameter) = group.parameter {
            self.instantiate(parameter, group.sorts[0].0);
        }
        for (operator, field, name, symbol) in selectors {
            self.plant_selector(operator, field, &name, &symbol);
        }
        if let Some((sort, one)) = group.numerals {
            self.numerals(sort, &one);
        }
    }

    fn constructor_text(
        &mut self,
        group: &Group,
        at: usize,
        written: &str,
        selectors: &mut Vec<(usize, usize, String, String)>,
    ) -> String {
        let (constructor, rank) = (&group.constructors[at], self.rank(group, at));
        self.state_axioms(&rank);
        let idem = if constructor.has_idem_attribute { " :idem" } else { "" };
        let attributes = rank.axioms.attributes() + idem;
        let is_still_to_come = |other: &Constructor| {
            let head = format!("({} ", other.symbol);
            attributes.contains(&head) && !written.contains(&head)
        };
        if group.constructors.iter().any(is_still_to_come) {
            self.features.push(Feature::IdentityBeforeItsConstructor);
        }
        let is_alone = self.signature.constructors().filter(|o| o.name == rank.name).count() == 1;
        let is_free = is_alone && attributes.is_empty() && constructor.rules.is_empty();
        let has_selectors = is_free && self.chance(60);
        let mut text = format!("({}", constructor.symbol);
        for (field, &sort) in rank.arguments.iter().enumerate() {
            let name = if has_selectors { self.signature.fresh("sel") } else { "_".to_owned() };
            text += &format!(" ({name} {})", self.signature.name(sort));
            if has_selectors {
                selectors.push((constructor.operator, field, name, constructor.symbol.clone()));
            }
            self.features.extend(match (sort, self.signature.sorts[sort].kind) {
                (BOOL, _) => Some(Feature::BoolField),
                (INT, _) => Some(Feature::IntField),
                (_, Kind::Uninterpreted(_)) => Some(Feature::UninterpretedField),
                (_, Kind::Array) => Some(Feature::ArrayField),
                _ => None,
            });
        }
        text + &attributes + ")"
    }

    fn instantiate(&mut self, parameter: Sort, sort: Sort) {
        if self.chance(60) {
            self.emit(&format!("(declare-sort-parameter {})", self.signature.name(parameter)));
            let arguments = [sort, if self.rng.bool() { sort } else { parameter }];
            let arity = self.rng.usize(1..=2);
            self.predicate_over(&arguments[..arity]);
            self.features.push(Feature::PolymorphicFunction);
        }
        // With a subsort, an application would be read as another instance.
        let is_minimal = |&other: &Sort| self.signature.sorts[other].below.len() == 1;
        let earlier =
            self.signature.usable_sorts().filter(|&other| other < parameter).filter(is_minimal);
        let actual = choose(self.rng, earlier).unwrap();
        self.signature.instantiate(parameter, actual);
        self.features.push(Feature::Parameter);
    }

    fn plant_selector(&mut self, operator: usize, field: usize, name: &str, symbol: &str) {
        let Operator { arguments, result, .. } = self.signature.operators[operator].clone();
        let above = self.signature.datatypes().filter(|&sort| self.signature.fits(result, sort));
        let (from, to) = (above.last().unwrap(), arguments[field]);
        let parameter = [self.fresh_variable(from)];
        let Some(open) = self.term(Place::Value, &parameter, to, 1) else { return };
        let (binders, v) = (self.signature.binders(&parameter), &parameter[0].0);
        let (tester, sort) = (format!("(_ is {symbol})"), self.signature.name(to));
        self.planted += &format!(
            "(define-fun {name}? {binders} {sort} (ite ({tester} {v}) ({name} {v}) {open}))\n"
        );
        self.signature.add(&format!("{name}?"), &[from], to, Role::Computed);
        self.signature.add(&tester, &[from], BOOL, Role::Free);
        self.features.push(Feature::Selector);
    }

    fn numerals(&mut self, sort: Sort, one: &str) {
        let sum = self.signature.constructors().find(|o| o.is_sum() && o.result == sort);
        let sum = sum.expect("numerals have a sum").name.clone();
        for count in [2, 3] {
            let numeral = format!("(as {count} {})", self.signature.name(sort));
            self.signature.add(&numeral, &[], sort, Role::Literal);
            self.law(format!("(= {numeral} {})", apply(&sum, &vec![one; count])));
        }
        self.features.push(Feature::Numerals);
    }
}

impl Group {
    fn add(&mut self, symbol: String, operator: usize) -> usize {
        let (rules, has_idem_attribute) = Default::default();
        self.constructors.push(Constructor { symbol, operator, rules, has_idem_attribute });
        self.constructors.len() - 1
    }
}
