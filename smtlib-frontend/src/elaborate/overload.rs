//! Applications of a name: which of its meanings fits the arguments.

use smallvec::SmallVec;
use varsmt_theories::{Rank, SortId, Substitution, TermId};

use super::open::{Open, Terms, parse_integer};
use super::{Builtin, Elaborator, Expect, Value, stopped, unsupported};
use crate::environment::{Callable, Function, Macro};
use crate::error::Result;
use crate::{Sexp, limits};

#[derive(Clone, Copy)]
pub(super) struct Call<'a, 'v> {
    pub name: &'a str,
    pub arguments: &'v [Value],
    pub at: Sexp<'a>,
}

/// One meaning of a name that takes the arguments.
struct Reading {
    term: TermId,
    arguments: Terms,
    priority: Priority,
}

/// The least goes first, so a user's declaration hides a built-in one of the same rank.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    /// With the number of sorts below its argument sorts: the more specific rank has fewer.
    Plain(usize),
    Selector,
    Generic,
    Builtin,
}

type Readings = SmallVec<[Reading; 2]>;

impl<'a> Elaborator<'a> {
    #[inline]
    pub(super) fn candidates(&self, name: &str) -> SmallVec<[Function; 2]> {
        self.candidates_for(name, &[])
    }

    /// Leaves out some that cannot take `arguments`.
    #[inline]
    fn candidates_for(&self, name: &str, arguments: &[Value]) -> SmallVec<[Function; 2]> {
        let sorts = arguments.iter().filter_map(|argument| match argument {
            Value::Term(term) => Some(self.algebra.sort_of(*term)),
            _ => None,
        });
        // An integer can be read as a real, and a union that `ite` makes is not known to be ordered.
        let signature = &self.algebra.signature;
        let is_exact =
            |&sort: &SortId| !sort.is_numeric() && signature.sort(sort).subsorts.is_empty();
        let own = self.env.functions_over(name, self.instance.horizon, sorts.filter(is_exact));
        if own.is_empty() { self.env.predeclared_functions(name).into() } else { own }
    }

    pub(super) fn call(&mut self, call: Call<'a, '_>) -> Result<Value> {
        if !self.env.lost_ranks.is_empty() {
            self.ensure_not_lost(call)?;
        }
        let term = match (
            &self.candidates_for(call.name, call.arguments)[..],
            Builtin::named(call.name),
        ) {
            ([], None) => return self.undeclared(call),
            ([], Some(Builtin::Ite)) => return self.conditional(call),
            ([], Some(builtin)) => (self.builtin_arguments(builtin, call)?)
                .map(|terms| builtin.build(self.algebra, &terms)),
            ([Function::Plain(only)], None) => match self.fit(only, call.arguments)? {
                Some(terms) => Some(self.build(only, &terms, call.at)?),
                None => None,
            },
            (candidates, _) => return self.overloaded(candidates, call),
        };
        match term {
            Some(term) => Ok(Value::Term(term)),
            None => self.unfit(call),
        }
    }

    /// No declared meaning of the name takes the arguments.
    fn unfit(&mut self, call: Call<'a, '_>) -> Result<Value> {
        match self.overloaded_bit_vector_operator(call)? {
            Some(term) => Ok(Value::Term(term)),
            None => Err(self.mismatch(call)?),
        }
    }

    fn conditional(&mut self, call: Call<'a, '_>) -> Result<Value> {
        if let &[condition, then, otherwise] = call.arguments
            && let Some(condition) = self.try_close(condition, Expect::Within(SortId::BOOL))?
            && let Some(value) = self.ite(condition, [then, otherwise])?
        {
            return Ok(value);
        }
        Err(self.mismatch(call)?)
    }

    /// The older spellings `-3` and `is-C`, and the functions of other solvers.
    fn undeclared(&mut self, call: Call<'a, '_>) -> Result<Value> {
        let Call { name, arguments, at } = call;
        if let Some(error) = unsupported::lost(self.env, name, at) {
            return Err(error);
        }
        if let (Some(number), []) = (name.strip_prefix('-'), arguments)
            && number.starts_with(|first: char| first.is_ascii_digit())
        {
            return match number.contains('.') {
                true => self.decimal(name, at),
                false => Ok(Value::Term(self.algebra.integer(parse_integer(name, at)?))),
            };
        }
        if let (Some(constructor), &[argument]) = (name.strip_prefix("is-"), arguments)
            && !self.candidates(constructor).is_empty()
        {
            return self.tester(constructor, argument, at).map(Value::Term);
        }
        self.extension(call)?.ok_or_else(|| unsupported::unknown_function(self.env, name, at))
    }

    /// Decides now if no context could change the result's sort, and otherwise leaves it open.
    fn overloaded(&mut self, candidates: &[Function], call: Call<'a, '_>) -> Result<Value> {
        let waits = candidates.iter().any(|function| match function {
            Function::Generic(generic) => self.needs_context(generic, call.arguments),
            Function::Plain(_) => false,
        });
        if !waits {
            let readings = self.readings(call, Expect::Any)?;
            let sort_of = |reading: &Reading| self.algebra.sort_of(reading.term);
            if readings.iter().all(|reading| sort_of(reading) == sort_of(&readings[0])) {
                return match self.best(readings, call)? {
                    Some(term) => Ok(Value::Term(term)),
                    None => self.unfit(call),
                };
            }
        }
        let Call { name, arguments, at } = call;
        Ok(self.leave_open(Open::Call { name, arguments: arguments.into(), at }))
    }

    pub(super) fn resolve(&mut self, call: Call<'a, '_>, expect: Expect) -> Result<Option<TermId>> {
        let readings = self.readings(call, expect)?;
        self.best(readings, call)
    }

    pub(super) fn is_ambiguous(&mut self, call: Call<'a, '_>) -> Result<bool> {
        Ok(self.readings(call, Expect::Any)?.len() > 1)
    }

    fn readings(&mut self, call: Call<'a, '_>, expect: Expect) -> Result<Readings> {
        let mut readings = Readings::new();
        for function in self.candidates_for(call.name, call.arguments) {
            let (fitted, priority) = match function {
                Function::Plain(callable) => {
                    let (terms, priority) =
                        (self.fit(&callable, call.arguments)?, self.priority(&callable));
                    (terms.map(|terms| (callable, terms)), priority)
                }
                Function::Generic(generic) => {
                    (self.fit_generic(&generic, call, expect)?, Priority::Generic)
                }
            };
            if let Some((callable, arguments)) = fitted {
                let term = self.build(&callable, &arguments, call.at)?;
                readings.push(Reading { term, arguments, priority });
            }
        }
        if let Some(builtin) = Builtin::named(call.name)
            && let Some(arguments) = self.builtin_arguments(builtin, call)?
        {
            let term = builtin.build(self.algebra, &arguments);
            readings.push(Reading { term, arguments, priority: Priority::Builtin });
        }
        readings.retain(|r| expect.admits(&self.algebra.signature, self.algebra.sort_of(r.term)));
        Ok(readings)
    }

    fn priority(&self, callable: &Callable) -> Priority {
        let signature = &self.algebra.signature;
        let breadth = |rank: &Rank| -> usize {
            rank.arguments.iter().map(|&sort| signature.sort(sort).subsorts.len()).sum()
        };
        match callable {
            Callable::Selector(..) => Priority::Selector,
            _ => Priority::Plain(callable.ranks(signature).iter().map(breadth).min().unwrap_or(0)),
        }
    }

    /// Prefers a reading that takes each open argument as it would be taken alone.
    fn best(&mut self, readings: Readings, call: Call<'a, '_>) -> Result<Option<TermId>> {
        if readings.len() <= 1 {
            return Ok(readings.first().map(|reading| reading.term));
        }
        let alone = self.try_close_all(call.arguments, |_| Expect::Any)?;
        let key =
            |reading: &Reading| (Some(&reading.arguments) != alone.as_ref(), reading.priority);
        let best = readings.iter().min_by_key(|reading| key(reading));
        let has_no_rival =
            |best: &&Reading| readings.iter().all(|r| key(r) != key(best) || r.term == best.term);
        Ok(best.filter(has_no_rival).map(|best| best.term))
    }

    /// `arguments` as terms, if a rank of `callable` takes them.
    #[inline]
    pub(super) fn fit(
        &mut self,
        callable: &Callable,
        arguments: &[Value],
    ) -> Result<Option<Terms>> {
        let symbol = match callable {
            Callable::Macro(definition) => return self.fit_rank(&definition.rank, arguments),
            Callable::Selector(_, rank) if arguments.len() == 1 => {
                return self.try_close_all(arguments, |_| Expect::Near(rank.arguments[0]));
            }
            Callable::Selector(..) => return Ok(None),
            Callable::Symbol(symbol) => self.algebra.signature.symbol(*symbol),
        };
        if arguments.is_empty() {
            return Ok((symbol.arity() == 0).then(Terms::new));
        }
        let symbol = symbol.clone();
        if symbol.axioms.flattens() {
            return self.fit_associative(&symbol.ranks, arguments);
        }
        for rank in &symbol.ranks {
            let mut terms = self.fit_rank(rank, arguments)?;
            if let (None, true, &[a, b]) = (&terms, symbol.axioms.commutative, arguments) {
                terms = self.fit_rank(rank, &[b, a])?;
            }
            if terms.is_some() {
                return Ok(terms);
            }
        }
        Ok(None)
    }

    fn fit_rank(&mut self, rank: &Rank, arguments: &[Value]) -> Result<Option<Terms>> {
        if rank.arguments.len() != arguments.len() {
            return Ok(None);
        }
        self.try_close_all(arguments, |position| Expect::Within(rank.arguments[position]))
    }

    /// An associative symbol takes two or more arguments, some grouping of which fits its ranks.
    fn fit_associative(&mut self, ranks: &[Rank], arguments: &[Value]) -> Result<Option<Terms>> {
        let mut terms = Terms::new();
        'arguments: for &argument in arguments {
            for &sort in ranks.iter().flat_map(|rank| &rank.arguments) {
                if let Some(term) = self.try_close(argument, Expect::Within(sort))? {
                    terms.push(term);
                    continue 'arguments;
                }
            }
            return Ok(None);
        }
        Ok((terms.len() >= 2).then_some(terms))
    }

    #[inline]
    fn build(&mut self, callable: &Callable, terms: &[TermId], at: Sexp<'_>) -> Result<TermId> {
        let term = match callable {
            Callable::Symbol(symbol) => self.algebra.apply(*symbol, terms),
            Callable::Selector(field, _) => self.algebra.field(*field, terms[0]),
            Callable::Macro(definition) => self.expand(definition, terms, at)?,
        };
        match self.algebra.sort_of(term) {
            SortId::NONE => Err(at.error("no rank takes these arguments together")),
            // Repeated doubling under `let` would otherwise fill the memory.
            _ if self.algebra.arguments(term).len() > limits::LIST
                && self.algebra.axioms_of(term).sequential =>
            {
                Err(at.unsupported(format!(
                    "the list is longer than the limit of {} parts",
                    limits::LIST
                )))
            }
            _ => Ok(term),
        }
    }

    fn expand(&mut self, definition: &Macro, terms: &[TermId], at: Sexp<'_>) -> Result<TermId> {
        if definition.variables == terms {
            return Ok(definition.body);
        }
        let substitution: Substitution =
            definition.variables.iter().copied().zip(terms.iter().copied()).collect();
        let before = self.algebra.term_count();
        let term = self.algebra.substitute(definition.body, &substitution);
        let after = self.algebra.term_count();
        for (size, limit) in [(after - before, limits::EXPANSION), (after, limits::TERMS)] {
            if size > limit {
                return Err(
                    at.unsupported(format!("macros expand past the limit of {limit} terms"))
                );
            }
        }
        self.algebra.budget.spend((after - before) as u64).map_err(|stop| stopped(at, &stop))?;
        Ok(term)
    }
}
