//! Puts datatypes that may refer to each other into the signature.

use std::sync::Arc;

use varsmt_theories::{Field, OrderedSet, Rank, SortClass, SortId, SymbolId};

use super::{Elaborator, Expect, Instance, endless_instances, operator::Operator};
use crate::environment::{Callable, Constructor, Datatype, Function, Member, Role};
use crate::error::Result;
use crate::read::NodeId;
use crate::{Sexp, limits};

/// An instance of a datatype that has its sort, and no constructors yet.
pub(crate) struct Pending {
    pub sort: SortId,
    pub datatype: Arc<Datatype>,
    pub actuals: Vec<SortId>,
}

impl Pending {
    fn instance(&self) -> Instance<'_> {
        let Datatype { parameters, horizon, .. } = &*self.datatype;
        Instance { parameters, actuals: &self.actuals, horizon: *horizon }
    }

    fn at(&self, node: NodeId) -> Sexp<'_> {
        self.datatype.tree.at(node)
    }
}

/// The sorts that an instance refers to.
struct Mentions {
    subsorts: Vec<SortId>,
    /// For each constructor.
    arguments: Vec<Vec<SortId>>,
}

impl<'a> Elaborator<'a> {
    /// Builds `group` and the new instances that it needs. Each step is done for all of them
    /// before the next, since each may look at what the one before did to any other.
    pub fn build_datatypes(&mut self, mut group: Vec<Pending>, at: Sexp<'_>) -> Result<()> {
        if group.is_empty() {
            return Ok(());
        }
        let mentions = self.reserve_mentions(&mut group, at)?;
        for (pending, mentions) in group.iter().zip(&mentions) {
            self.add_subsorts(pending, &mentions.subsorts)?;
        }
        let mut operators = Vec::new();
        for (pending, mentions) in group.iter().zip(mentions) {
            let constructors = pending.datatype.constructors.iter().zip(mentions.arguments);
            let made = constructors.map(|(text, sorts)| self.add_constructor(pending, text, sorts));
            operators.push(made.collect::<Result<Vec<_>>>()?);
        }
        let symbols: OrderedSet<_> = operators.iter().flatten().map(|made| made.symbol).collect();
        let symbols: Vec<_> = symbols.into_iter().collect();
        self.add_axioms(&group, &operators, &symbols)?;
        for pending in &group {
            let mut inner = self.within(pending.instance());
            for law in inner.laws(&pending.datatype.tree, &pending.datatype.annotations)? {
                inner.add_law(&law, &symbols)?;
            }
        }
        for &symbol in &symbols {
            self.ensure_selectors_are_functions(symbol, at)?;
        }
        let sorts = group.iter().map(|pending| pending.sort).collect();
        self.admit(sorts, symbols, at)
    }

    /// Identities and numerals may mention any constructor of the group, so they are read first,
    /// then made canonical, and only then compared or used.
    fn add_axioms(
        &mut self,
        group: &[Pending],
        operators: &[Vec<Operator>],
        symbols: &[SymbolId],
    ) -> Result<()> {
        let mut stated = Vec::new();
        // Sums go first, since the other identities may be written as their numerals.
        for associative in [true, false] {
            for (pending, operators) in group.iter().zip(operators) {
                let mut inner = self.within(pending.instance());
                for (text, &operator) in pending.datatype.constructors.iter().zip(operators) {
                    if text.annotations.associative == associative {
                        let name = pending.at(text.member.name);
                        let axioms = inner.read_axioms(name, operator, &text.annotations)?;
                        stated.push((name, operator, axioms, text.annotations.idempotent));
                    }
                }
                if associative {
                    inner.read_numerals(pending, operators)?;
                }
            }
        }
        self.algebra.reconcile_identities(symbols);
        for (name, operator, axioms, idempotent) in stated {
            self.ensure_axioms_agree(name, operator, axioms)?;
            if idempotent {
                self.add_idempotence(operator);
            }
        }
        group.iter().try_for_each(|pending| self.reconcile_numerals(pending))
    }

    fn reconcile_numerals(&mut self, pending: &Pending) -> Result<()> {
        let numerals = self.algebra.signature.sort(pending.sort).numerals;
        let Some(((sum, one), text)) = numerals.zip(pending.datatype.annotations.numerals) else {
            return Ok(());
        };
        let (one, text) = (self.algebra.canonical(one), pending.at(text));
        let two = self.algebra.apply(sum, &[one, one]);
        if two == one || self.algebra.sort_of(two) == SortId::NONE {
            return Err(text.error(format!("copies of {text} do not add up to numerals")));
        }
        self.algebra.signature.sort_mut(pending.sort).numerals = Some((sum, one));
        Ok(())
    }

    fn reserve_mentions(
        &mut self,
        group: &mut Vec<Pending>,
        at: Sexp<'_>,
    ) -> Result<Vec<Mentions>> {
        let mut mentions = Vec::new();
        // Those that are found in one round are looked at in the next.
        let (mut rounds, mut round_end) = (0, group.len());
        while let Some(pending) = group.get(mentions.len()) {
            let (datatype, actuals) = (pending.datatype.clone(), pending.actuals.clone());
            let mut reserve = |shapes: &[_]| -> Result<Vec<_>> {
                shapes.iter().map(|shape| self.reserve(shape, &actuals, group, at)).collect()
            };
            let arguments = datatype.constructors.iter().map(|text| reserve(&text.arguments));
            let arguments = arguments.collect::<Result<_>>()?;
            mentions.push(Mentions { subsorts: reserve(&datatype.subsorts)?, arguments });
            if mentions.len() == round_end {
                (rounds, round_end) = (rounds + 1, group.len());
            }
            if rounds > limits::INSTANCES || group.len() > limits::SORT_SIZE {
                return Err(endless_instances(at));
            }
        }
        Ok(mentions)
    }

    fn add_subsorts(&mut self, pending: &Pending, subsorts: &[SortId]) -> Result<()> {
        for (&lower, &text) in subsorts.iter().zip(&pending.datatype.annotations.subsorts) {
            let text = pending.at(text);
            if self.algebra.signature.sort(lower).class != SortClass::Datatype {
                return Err(text.error(format!(
                    "{text} is not a datatype, so it cannot be a subsort: wrap it in a constructor"
                )));
            }
            if !self.algebra.signature.add_subsort(lower, pending.sort) {
                let upper = self.show_sort(pending.sort);
                return Err(
                    text.error(format!("the subsort order has a cycle through {text} and {upper}"))
                );
            }
            self.env.ordered_sorts.extend([lower, pending.sort]);
        }
        Ok(())
    }

    fn add_constructor(
        &mut self,
        pending: &Pending,
        constructor: &Constructor,
        arguments: Vec<SortId>,
    ) -> Result<Operator> {
        let selector_name = |member: Member| pending.at(member.name).name().map(str::to_owned);
        let selectors =
            constructor.selectors.iter().map(|slot| slot.map(selector_name).transpose());
        let selectors = selectors.collect::<Result<_>>()?;
        let rank = Rank {
            arguments: arguments.clone(),
            result: pending.sort,
            constructor: true,
            selectors,
        };
        let name = pending.at(constructor.member.name);
        if constructor.member.generic.is_none() {
            self.ensure_new_function(name, &rank, Role::Constructor)?;
        }
        let operator = self.add_operator(name, rank, &constructor.annotations, false)?;
        self.publish(pending, constructor.member, Callable::Symbol(operator.symbol))?;

        let rank = u16::try_from(operator.rank).map_err(|_| name.error("too many overloads"))?;
        for ((selector, result), position) in constructor.selectors.iter().zip(arguments).zip(0..) {
            let Some(selector) = *selector else { continue };
            let own_rank = Rank::function(vec![pending.sort], result);
            if selector.generic.is_none() {
                self.ensure_new_function(pending.at(selector.name), &own_rank, Role::Selector)?;
            }
            let field = Field { constructor: operator.symbol, rank, position };
            self.publish(pending, selector, Callable::Selector(field, Arc::new(own_rank)))?;
        }
        Ok(operator)
    }

    fn publish(&mut self, pending: &Pending, member: Member, callable: Callable) -> Result<()> {
        match member.generic {
            Some(id) => drop(self.env.instances.insert((id, pending.actuals.clone()), callable)),
            None => self.env.bind(
                &self.algebra.signature,
                pending.at(member.name).name()?,
                Function::Plain(callable),
            ),
        }
        Ok(())
    }

    fn read_numerals(&mut self, pending: &'a Pending, operators: &[Operator]) -> Result<()> {
        let Some(one) = pending.datatype.annotations.numerals else { return Ok(()) };
        let text = pending.at(one);
        let constructors = pending.datatype.constructors.iter().zip(operators);
        let sums = constructors
            .filter(|(text, _)| text.annotations.associative && text.annotations.commutative);
        let sums: OrderedSet<SymbolId> = sums.map(|(_, operator)| operator.symbol).collect();
        let (Some(&sum), 1) = (sums.first(), sums.len()) else {
            let name = pending.at(pending.datatype.name);
            return Err(
                text.error(format!(":numerals needs just one :assoc :comm constructor in {name}"))
            );
        };
        let one = self.ground_constructor_term(text, Expect::Within(pending.sort), sum)?;
        self.algebra.signature.sort_mut(pending.sort).numerals = Some((sum, one));
        self.env.numeral_sorts.push(pending.sort);
        Ok(())
    }
}
