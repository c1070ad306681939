//! Model-based projection: from the values of a counterexample to terms that serve in many models.
//!
//! The literals that make the body false are kept true while each variable in turn gets a term.
//! Any terms give a sound instance, so nothing here needs to be exact.

mod bounds;
mod implicant;

use rustc_hash::FxHashMap;
use varsmt_theories::{
    Algebra, Op, OrderedSet, SortClass, SortId, Stop, Substitution, TermId, deep,
};

use super::solve::{is_plain_constructor, mentions, solve};
use crate::evaluate::{Model, default_value};

/// Ground terms, by their values.
#[derive(Default)]
pub(super) struct Sights {
    /// Those that functions and arrays are applied to.
    pub(super) arguments: FxHashMap<TermId, TermId>,
    pub(super) terms: FxHashMap<TermId, TermId>,
    /// For an element that no term names. Some term must stand for it, since it need not exist.
    pub(super) strangers: Substitution,
}

impl Sights {
    pub(super) fn find(&self, value: TermId) -> Option<TermId> {
        self.arguments.get(&value).or(self.terms.get(&value)).copied()
    }

    /// A term that has this value.
    pub(super) fn name(&mut self, algebra: &mut Algebra, value: TermId) -> TermId {
        if algebra.sort_of(value) == SortId::BOOL {
            return value;
        }
        if let Some(term) = self.find(value) {
            return term;
        }
        if let Op::Element(_) = algebra.op(value) {
            let sort = algebra.sort_of(value);
            return *self.strangers.entry(value).or_insert_with(|| algebra.fresh_skolem(sort));
        }
        let mut parts = algebra.copy_arguments(value);
        deep(|| parts.iter_mut().for_each(|part| *part = self.name(algebra, *part)));
        let term = algebra.with_arguments(value, &parts);
        self.terms.insert(value, term);
        term
    }
}

struct Projector<'a> {
    algebra: &'a mut Algebra,
    model: &'a mut Model,
    sights: &'a mut Sights,
    /// Of every free variable.
    values: Substitution,
    /// Of the terms with variables, while `values` stay as they are.
    evaluated: FxHashMap<TermId, Option<TermId>>,
    /// The variables that are yet to get terms.
    open: Vec<TermId>,
    literals: OrderedSet<TermId>,
    /// Each term may mention the variables that come later.
    bindings: Vec<(TermId, TermId)>,
}

/// How many parts the variables may be taken into.
const MOST_BINDINGS: usize = 200;

/// Terms for `variables`. Under `values`, `body` is false in `model`.
pub(super) fn project(
    algebra: &mut Algebra,
    model: &mut Model,
    sights: &mut Sights,
    (variables, body): (&[TermId], TermId),
    values: Substitution,
) -> Result<Vec<TermId>, Stop> {
    let (open, (evaluated, literals, bindings)) = (variables.to_vec(), Default::default());
    let mut projector =
        Projector { algebra, model, sights, values, evaluated, open, literals, bindings };
    projector.keep(&[body])?;
    while !projector.open.is_empty() {
        let (variable, term) = projector.next_binding()?;
        projector.bind(variable, term)?;
    }
    let mut terms = Substitution::default();
    for (variable, term) in projector.bindings.into_iter().rev() {
        terms.insert(variable, algebra.substitute(term, &terms));
    }
    Ok(variables.iter().map(|variable| terms[variable]).collect())
}

impl Projector<'_> {
    fn next_binding(&mut self) -> Result<(TermId, TermId), Stop> {
        if let Some(binding) = self.solve_an_equation()? {
            return Ok(binding);
        }
        // The parts of other values may be numbers, so numbers go last, and integers after reals.
        let rank = |&variable: &TermId| match self.algebra.sort_of(variable) {
            SortId::INT => 2,
            sort => u8::from(sort == SortId::REAL),
        };
        let variable = self.open.iter().copied().min_by_key(rank).expect("an open variable");
        let value = self.values[&variable];
        let term = match self.algebra.signature.sort(self.algebra.sort_of(variable)).class {
            _ if self.bindings.len() + self.open.len() > MOST_BINDINGS => None,
            SortClass::Int | SortClass::Real => match self.known_argument(variable)? {
                None => Some(self.term_from_bounds(variable)?.unwrap_or(value)),
                known => known,
            },
            _ if self.is_used_whole(variable) && self.sights.find(value).is_some() => None,
            SortClass::Array { .. } => Some(self.term_from_reads(variable)?),
            _ if is_plain_constructor(self.algebra, value) => Some(self.term_from_fields(value)),
            _ => None,
        };
        Ok((variable, term.unwrap_or_else(|| self.sights.name(self.algebra, value))))
    }

    fn bind(&mut self, variable: TermId, term: TermId) -> Result<(), Stop> {
        self.open.retain(|&other| other != variable);
        self.bindings.push((variable, term));
        let binding = Substitution::from_iter([(variable, term)]);
        self.rewrite_literals(|algebra, literal| algebra.substitute(literal, &binding))
    }

    fn rewrite_literals(
        &mut self,
        mut rewrite: impl FnMut(&mut Algebra, TermId) -> TermId,
    ) -> Result<(), Stop> {
        let old = std::mem::take(&mut self.literals);
        let new: Vec<_> = old.into_iter().map(|literal| rewrite(self.algebra, literal)).collect();
        self.keep(&new)
    }

    fn new_variable(&mut self, sort: SortId, value: TermId) -> TermId {
        let variable = self.algebra.fresh_variable(sort);
        self.values.insert(variable, value);
        self.open.push(variable);
        variable
    }

    /// The solution, if it has the variable's value.
    fn solution(&mut self, variable: TermId, sides: [TermId; 2]) -> Result<Option<TermId>, Stop> {
        self.algebra.budget.spend(8)?;
        let Some(solution) = solve(self.algebra, variable, sides) else { return Ok(None) };
        Ok((self.value(solution.term)? == Some(self.values[&variable])).then_some(solution.term))
    }

    fn solve_an_equation(&mut self) -> Result<Option<(TermId, TermId)>, Stop> {
        for literal in self.literals.clone() {
            let (Op::Equal, &[a, b]) = (self.algebra.op(literal), self.algebra.arguments(literal))
            else {
                continue;
            };
            for variable in self.open.clone() {
                if let Some(term) = self.solution(variable, [a, b])? {
                    return Ok(Some((variable, term)));
                }
            }
        }
        Ok(None)
    }

    /// Each term of the literals that has `variable` in it, arguments first.
    fn users(&self, variable: TermId) -> Vec<TermId> {
        let (mut all, mut users) = (Vec::new(), OrderedSet::from_iter([variable]));
        self.algebra.walk(&Vec::from_iter(self.literals.iter().copied()), |term| {
            all.push(term);
            term > variable && !self.algebra.is_ground(term)
        });
        all.sort_unstable();
        for term in all {
            if self.algebra.arguments(term).iter().any(|argument| users.contains(argument)) {
                users.insert(term);
            }
        }
        users.into_iter().skip(1).collect()
    }

    /// Something other than a read, a selector or a tester is applied to it.
    fn is_used_whole(&self, variable: TermId) -> bool {
        self.users(variable).into_iter().any(|term| {
            match (self.algebra.op(term), self.algebra.arguments(term)) {
                (Op::Select, &[_, index]) => index == variable,
                (Op::Field(_) | Op::Is(_), _) => false,
                (_, arguments) => arguments.contains(&variable),
            }
        })
    }

    /// Where the variable picks an entry of a table or an array, the term that made that entry.
    fn known_argument(&mut self, variable: TermId) -> Result<Option<TermId>, Stop> {
        for user in self.users(variable) {
            let op = self.algebra.op(user);
            if op.is_sum()
                || matches!(op, Op::AtMost | Op::Equal | Op::Not | Op::Floor)
                || op.divides()
            {
                continue;
            }
            for argument in self.algebra.copy_arguments(user) {
                if self.algebra.sort_of(argument).is_numeric()
                    && let Some(value) = self.value(argument)?
                    && let Some(&known) = self.sights.arguments.get(&value)
                    && let Some(term) = self.solution(variable, [argument, known])?
                {
                    return Ok(Some(term));
                }
            }
        }
        Ok(None)
    }

    fn term_from_fields(&mut self, value: TermId) -> TermId {
        let head = self.algebra.head(value).expect("a constructor");
        let sorts = self.algebra.signature.symbol(head).sole_rank().arguments.clone();
        let parts = sorts.into_iter().zip(self.algebra.copy_arguments(value));
        let fields: Vec<_> = parts.map(|(sort, part)| self.new_variable(sort, part)).collect();
        self.algebra.apply(head, &fields)
    }

    /// Stores of a new variable for each read, as in Ackermann's reduction.
    fn term_from_reads(&mut self, array: TermId) -> Result<TermId, Stop> {
        let sort = self.algebra.sort_of(array);
        let SortClass::Array { element, .. } = self.algebra.signature.sort(sort).class else {
            return Ok(array);
        };
        let mut whole = match self.is_used_whole(array) {
            true => self.sights.name(self.algebra, self.values[&array]),
            false => {
                let default = default_value(self.algebra, element)?;
                let default = self.sights.name(self.algebra, default);
                self.algebra.make(Op::ConstArray, sort, &[default])
            }
        };
        // By the value of each index, the first term for it and the variable for its element.
        let mut entries: Vec<(TermId, TermId, TermId)> = Vec::new();
        while let Some((read, index)) = self.innermost_read(array)
            && let Some((at, value)) = self.value(index)?.zip(self.value(read)?)
        {
            let facts: Vec<_> =
                entries.iter().map(|entry| self.algebra.equal(index, entry.1)).collect();
            let content = match entries.iter().find(|entry| entry.0 == at) {
                Some(entry) => entry.2,
                None => {
                    let content = self.new_variable(element, value);
                    entries.push((at, index, content));
                    whole = self.algebra.store(whole, index, content);
                    content
                }
            };
            self.keep(&facts)?;
            let mut replaced = Substitution::from_iter([(read, content)]);
            self.rewrite_literals(|algebra, literal| {
                algebra.replace_subterms(literal, &mut replaced)
            })?;
        }
        Ok(whole)
    }

    /// With its index, which has no variable that an inner quantifier binds.
    fn innermost_read(&self, array: TermId) -> Option<(TermId, TermId)> {
        self.users(array).into_iter().find_map(|term| match *self.algebra.arguments(term) {
            [own, index] if own == array && self.algebra.op(term) == Op::Select => {
                let is_free = |v: &TermId| *v != array && self.values.contains_key(v);
                self.algebra.variables(&[index]).iter().all(is_free).then_some((term, index))
            }
            _ => None,
        })
    }

    fn is_open(&self, term: TermId) -> bool {
        self.open.iter().any(|&variable| mentions(self.algebra, term, variable))
    }
}
