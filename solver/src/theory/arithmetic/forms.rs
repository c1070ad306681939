//! Integer terms as linear forms. Every integer term but a sum is also a node of the e-graph.

use varsmt_theories::{Algebra, Integer, Op, SortId, Stop, TermId, deep};

use super::Arithmetic;
use super::linear::{ArithVar, collected};
use crate::sat::{Lit, Sat};
use crate::search::Context;

/// A longer sum inside another gets a variable of its own, so that a chain of sums stays linear in size.
const LONGEST_INLINED_SUM: usize = 64;

/// A sum of multiples of variables, plus a constant.
#[derive(Clone, Debug, Default)]
pub(super) struct Form {
    pub(super) summands: Vec<(ArithVar, Integer)>,
    pub(super) constant: Integer,
}

impl Form {
    /// The sum of forms times factors, with each variable at most once, in order.
    pub(super) fn of<'a>(parts: impl IntoIterator<Item = (&'a Self, &'a Integer)>) -> Self {
        let (mut summands, mut constant) = (Vec::new(), Integer::ZERO);
        for (form, factor) in parts {
            summands.extend(form.summands.iter().map(|(variable, n)| (*variable, n * factor)));
            constant += &(&form.constant * factor);
        }
        Self { summands: collected(summands), constant }
    }
}

impl Arithmetic {
    pub(super) fn find_form(&self, term: TermId) -> Option<&Form> {
        self.form_of.get(term).map(|position| &self.forms[position as usize])
    }

    fn form(&self, term: TermId) -> &Form {
        self.find_form(term).expect("an encoded integer term has a form")
    }

    fn set_form(&mut self, term: TermId, form: Form) {
        self.form_of.set(term, self.forms.len() as u32);
        self.forms.push(form);
    }

    pub(super) fn difference(&self, a: TermId, b: TermId) -> Form {
        Form::of([(self.form(a), &Integer::ONE), (self.form(b), &Integer::MINUS_ONE)])
    }

    /// The literal of `a <= b`.
    pub(super) fn at_most(&mut self, sat: &mut Sat, a: TermId, b: TermId) -> Lit {
        let difference = self.difference(a, b);
        self.linear.at_most(sat, &difference.summands, -&difference.constant)
    }

    fn variable_form(&mut self) -> Form {
        Form { summands: vec![(self.linear.new_variable(), Integer::ONE)], ..Form::default() }
    }

    fn name_sum(&mut self, sat: &mut Sat, sum: TermId) {
        let name = self.variable_form();
        for sign in [Integer::ONE, Integer::MINUS_ONE] {
            let difference = Form::of([(&name, &sign), (self.form(sum), &-&sign)]);
            let bound = self.linear.at_most(sat, &difference.summands, -&difference.constant);
            self.linear.set_needed(bound);
            sat.add_clause(&[bound]);
        }
        self.set_form(sum, name);
    }
}

pub(super) fn linearise(cx: &mut Context, term: TermId) -> Result<(), Stop> {
    match cx.op(term) {
        Op::Sum | Op::Integer => deep(|| give_form(cx, term)),
        _ => cx.encode(term),
    }
}

pub(super) fn give_form(cx: &mut Context, term: TermId) -> Result<(), Stop> {
    if cx.state::<Arithmetic>().find_form(term).is_some() {
        return Ok(());
    }
    let form = match cx.as_integer(term) {
        Some(value) => Form { summands: Vec::new(), constant: value.clone() },
        None if cx.op(term) == Op::Sum => sum_form(cx, term)?,
        None => cx.state_mut::<Arithmetic>().variable_form(),
    };
    cx.state_mut::<Arithmetic>().set_form(term, form);
    Ok(())
}

fn sum_form(cx: &mut Context, sum: TermId) -> Result<Form, Stop> {
    for term in cx.copy_arguments(sum) {
        linearise(cx, term)?;
        let (own, sat, budget) = cx.with_clauses::<Arithmetic>();
        if own.form(term).summands.len() > LONGEST_INLINED_SUM {
            own.name_sum(sat, term);
        }
        budget.spend(own.form(term).summands.len() as u64)?;
    }
    let forms = cx.arguments(sum).iter().map(|&term| cx.state::<Arithmetic>().form(term));
    Ok(Form::of(forms.zip(cx.multiplicities(sum))))
}

/// The two inequalities of an encoded equation between integers.
pub(super) fn bounds_of_equation(cx: &mut Context, atom: TermId) -> Option<[Lit; 2]> {
    let (Op::Equal, &[a, b]) = (cx.op(atom), cx.arguments(atom)) else { return None };
    (cx.sort_of(a) == SortId::INT).then(|| {
        let (own, sat, _) = cx.with_clauses::<Arithmetic>();
        [own.at_most(sat, a, b), own.at_most(sat, b, a)]
    })
}

/// For `div` by a literal other than zero.
pub(super) fn constant_divisor(algebra: &Algebra, term: TermId) -> Option<Integer> {
    let (Op::Div, &[_, divisor]) = (algebra.op(term), algebra.arguments(term)) else { return None };
    algebra.as_integer(divisor).filter(|divisor| !divisor.is_zero()).cloned()
}
