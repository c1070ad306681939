//! What the operators that only the search uses mean, so that an audit can evaluate its lemmas.
//!
//! Two kinds of *junk* join the values: `Op::Raw` on arguments at which its constructor rewrites,
//! and `Op::Nothing`, which is the empty collection of a sort that has none.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use varsmt_theories::{
    Algebra, Integer, Op, OrderedMap, SortId, Stop, SymbolId, SymbolKind, TermId, deep,
};

use super::chance::Chance;
use super::collections::{Counts, add_up, count_term, counts};
use super::terms::Evaluation;
use super::{Function, Model, Tuple};

/// Something whose value is a model's to choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Open {
    User(Function),
    Invented(Op, SortId),
}

pub(crate) type Choices = OrderedMap<(Open, Tuple), TermId>;

/// The part of a model that makes it random.
pub(crate) struct Trial {
    pub(crate) chance: Chance,
    chosen: Choices,
    /// The entry of `chosen` that the last operator consulted.
    consulted: Option<usize>,
}

impl Trial {
    /// `draw` gives the value, if it has not been chosen yet.
    pub(super) fn choose(
        &mut self,
        open: Open,
        arguments: &[TermId],
        draw: impl FnOnce(&mut Chance) -> Result<TermId, Stop>,
    ) -> Result<TermId, Stop> {
        let key = (open, Tuple::from(arguments));
        let index = match self.chosen.get_index_of(&key) {
            Some(index) => index,
            None => self.chosen.insert_full(key, draw(&mut self.chance)?).0,
        };
        self.consulted = Some(index);
        Ok(self.chosen[index])
    }

    /// Any value with one of these heads. A sort without one cannot have a witness.
    pub(super) fn generator(
        &mut self,
        algebra: &mut Algebra,
        sort: SortId,
        heads: &[SymbolId],
    ) -> Result<TermId, Stop> {
        if let Some(value) = self.chance.value_with_head(algebra, sort, heads)? {
            return Ok(value);
        }
        for &head in heads {
            match algebra.nth_value_with_head(sort, head, 0) {
                Ok(Some(value)) => return Ok(value),
                Ok(None) | Err(Stop::Incomplete(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Err(Stop::Audit("a witness stands for a generator, and none was found".into()))
    }

    fn operate(&mut self, algebra: &mut Algebra, term: TermId, values: &[TermId]) -> Evaluation {
        let (op, sort) = (algebra.op(term), algebra.sort_of(term));
        Ok(Some(match (op, values) {
            (Op::Cast, &[value]) if algebra.signature.is_subsort(algebra.sort_of(value), sort) => {
                value
            }
            (Op::Skolem(_) | Op::Cast, _) => {
                self.choose(Open::Invented(op, sort), values, |c| c.value(algebra, sort))?
            }
            (Op::Witness(symbol), _) => {
                let of = algebra.counted(symbol)?;
                let value = self.generator(algebra, of.sort, &of.generator_heads)?;
                self.choose(Open::Invented(op, sort), algebra.arguments(term), |_| Ok(value))?
            }
            (Op::Raw(head), _) => raw(algebra, head, sort, values)?,
            (Op::Background, &[array]) => algebra.array_entries(array).0,
            (Op::Depth, &[value]) => algebra.integer(depth(algebra, value).into()),
            (Op::Total(symbol, shape), &[whole]) => {
                let counts = counts(algebra, symbol, whole)?;
                let fitting =
                    counts.iter().filter(|(element, _)| has_shape(algebra, shape, **element));
                algebra.integer(fitting.fold(Integer::ZERO, |total, (_, count)| &total + count))
            }
            // A sum of which some summand is empty.
            (Op::Apply(symbol), _)
                if algebra.axioms_of(term).associative
                    && values.iter().all(|&value| !matches!(algebra.op(value), Op::Raw(_))) =>
            {
                let mut all = Counts::default();
                for (&value, times) in values.iter().zip(algebra.multiplicities(term).to_vec()) {
                    for (element, count) in counts(algebra, symbol, value)? {
                        *all.entry(element).or_default() += &(&count * &times);
                    }
                }
                add_up(algebra, symbol, all)?
            }
            _ => return Ok(None),
        }))
    }
}

impl Model {
    /// A model in which all that is open gets a random value when it is first asked for.
    pub(crate) fn random(chance: Chance, definitions: Arc<FxHashMap<SymbolId, TermId>>) -> Self {
        let trial = Trial { chance, chosen: OrderedMap::default(), consulted: None };
        Self { trial: Some(Box::new(trial)), definitions, ..Self::default() }
    }

    fn trial(&mut self) -> &mut Trial {
        self.trial.as_mut().expect("the model is random")
    }

    pub(crate) fn chance(&mut self) -> &mut Chance {
        &mut self.trial().chance
    }

    /// The entries of its tables, or what it has chosen in their place.
    pub(crate) fn choices(&self) -> Choices {
        let entries = self.tables.iter().flat_map(|(&function, table)| {
            let open = match function {
                Function::Nameless(op @ Op::Skolem(_), sort) => Open::Invented(op, sort),
                _ => Open::User(function),
            };
            table.iter().map(move |(key, &value)| ((open, key.clone()), value))
        });
        self.trial.as_ref().map_or_else(|| entries.collect(), |trial| trial.chosen.clone())
    }

    /// Has a random model make these choices and no others, so far.
    pub(crate) fn adopt(&mut self, choices: Choices) {
        self.trial().chosen = choices;
        self.forget_evaluations();
    }

    /// The ordinary model with these entries.
    pub(crate) fn of_choices(algebra: &mut Algebra, choices: Choices) -> Result<Self, Stop> {
        let mut model = Self::default();
        for ((open, key), value) in choices {
            let function = match open {
                Open::User(function) => function,
                Open::Invented(op, sort) => Function::Nameless(op, sort),
            };
            model.enter(algebra, function, &key, value)?;
        }
        Ok(model)
    }

    /// Gives `term` this value, if it is open and the value fits. Returns whether it did.
    pub(crate) fn set(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
        value: TermId,
    ) -> Result<bool, Stop> {
        let fits = match algebra.op(term) {
            Op::Witness(symbol) => {
                let heads = algebra.collection(symbol)?.map(|of| of.generator_heads);
                heads.zip(algebra.head(value)).is_some_and(|(heads, head)| heads.contains(&head))
            }
            _ => is_unknown(algebra, term),
        };
        if !fits
            || is_junk(algebra, value)
            || !algebra.signature.is_subsort(algebra.sort_of(value), algebra.sort_of(term))
        {
            return Ok(false);
        }
        let Some(arguments) = self.values(algebra, &algebra.copy_arguments(term))? else {
            return Ok(false);
        };
        self.trial.iter_mut().for_each(|trial| trial.consulted = None);
        self.operate(algebra, term, &arguments)?;
        let Some(Trial { chosen, consulted: Some(index), .. }) = self.trial.as_deref_mut() else {
            return Ok(false);
        };
        if std::mem::replace(&mut chosen[*index], value) != value {
            self.forget_evaluations();
        }
        Ok(true)
    }

    /// Has `formula` count as having this value, until something is set.
    pub(crate) fn suppose(&mut self, formula: TermId, value: Option<TermId>) {
        self.evaluated.insert(formula, value);
    }

    /// The operator of `term` on values, where the user's language does not cover it. Otherwise `None`.
    pub(super) fn operate_in_trial(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
        values: &[TermId],
    ) -> Option<Evaluation> {
        let trial = self.trial.as_mut()?;
        let has_junk = values.iter().any(|&value| is_junk(algebra, value));
        Some(match (algebra.op(term), values) {
            (Op::Equal | Op::IsSort(_), _) => return None,
            (Op::Is(head), &[junk]) if has_junk => {
                Ok(Some(TermId::truth(algebra.op(junk) == Op::Raw(head))))
            }
            (Op::Field(field), &[junk]) if algebra.op(junk) == Op::Raw(field.constructor) => {
                Ok(Some(algebra.arguments(junk)[field.position as usize]))
            }
            (Op::Deferred(symbol), _) if !has_junk => {
                let call = algebra.apply(symbol, values);
                self.value(algebra, call)
            }
            (Op::Uncounted(operator), _) if !has_junk => {
                let call = algebra.with_arguments(operator, values);
                self.value(algebra, call)
            }
            (Op::Tag(distinct), &[value]) => self.position(algebra, distinct, value),
            (Op::Everywhere(symbol, template), _) => {
                self.everywhere(algebra, symbol, template, values)
            }
            (Op::Field(_), _) => return None,
            (op, _) if op.inspects().is_some() => {
                let is_raw = values.iter().any(|&value| matches!(algebra.op(value), Op::Raw(_)));
                let is_of_lists =
                    op.inspects().is_some_and(|symbol| algebra.list(symbol).is_some());
                return (is_raw && (is_of_lists || matches!(op, Op::Size(..)))).then_some(Ok(None));
            }
            (op, _) if op.is_invented() || has_junk => trial.operate(algebra, term, values),
            _ => return None,
        })
    }

    fn everywhere(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        template: TermId,
        wholes: &[TermId],
    ) -> Evaluation {
        let mut variables = algebra.copy_arguments(template);
        let counts = wholes.iter().map(|&whole| counts(algebra, symbol, whole));
        let (counts, body) = (counts.collect::<Result<Vec<_>, _>>()?, variables.pop());
        let mut instances = Vec::new();
        for element in counts.iter().flat_map(Counts::keys) {
            let count =
                |(&variable, counts)| (variable, count_term(algebra, counts, *element, variable));
            let at_element = variables.iter().zip(&counts).map(count).collect();
            instances.extend(body.map(|body| algebra.substitute(body, &at_element)));
        }
        let all = algebra.and(&instances);
        self.value(algebra, all)
    }

    /// The number of the first argument of `distinct` that has this value.
    fn position(&mut self, algebra: &mut Algebra, distinct: TermId, value: TermId) -> Evaluation {
        let Some(values) = self.values(algebra, &algebra.copy_arguments(distinct))? else {
            return Ok(None);
        };
        let position = values.iter().position(|&other| other == value).unwrap_or(values.len());
        Ok(Some(algebra.make(Op::Element(position as u32), SortId::NONE, &[])))
    }
}

/// A random model may have to choose its value, and can choose any of its sort.
pub(crate) fn is_unknown(algebra: &Algebra, term: TermId) -> bool {
    match algebra.op(term) {
        Op::Apply(symbol) => algebra.signature.symbol(symbol).kind == SymbolKind::Uninterpreted,
        op => op.divides() || matches!(op, Op::Skolem(_) | Op::Cast | Op::ToSort | Op::Field(_)),
    }
}

pub(crate) fn is_junk(algebra: &Algebra, value: TermId) -> bool {
    algebra.op(value).is_invented()
}

fn has_shape(algebra: &Algebra, shape: TermId, value: TermId) -> bool {
    let mut fields = algebra.arguments(shape).iter().zip(algebra.arguments(value));
    algebra.is_variable(shape)
        || algebra.op(shape) == algebra.op(value)
            && fields.all(|(&part, &field)| has_shape(algebra, part, field))
}

fn raw(
    algebra: &mut Algebra,
    head: SymbolId,
    sort: SortId,
    values: &[TermId],
) -> Result<TermId, Stop> {
    let mut values = Tuple::from(values);
    if algebra.signature.symbol(head).axioms.commutative {
        values.sort_unstable();
    }
    if !values.iter().any(|&value| is_junk(algebra, value)) {
        let built = algebra.apply(head, &values);
        if algebra.head(built) == Some(head)
            && algebra.arguments(built) == &values[..]
            && algebra.is_normal(built)?
        {
            return Ok(built);
        }
    }
    Ok(algebra.make(Op::Raw(head), sort, &values))
}

/// How many constructors other than sums are nested in a value, not counting those in indices.
fn depth(algebra: &Algebra, value: TermId) -> i64 {
    let below = |part: &TermId| deep(|| depth(algebra, *part));
    match (algebra.op(value), algebra.arguments(value)) {
        (Op::Store, [array, _, element]) => below(array).max(1 + below(element)),
        (_, parts) => {
            let own = i64::from(!algebra.axioms_of(value).flattens());
            own + parts.iter().map(below).max().unwrap_or(0)
        }
    }
}
