//! Numeric terms as linear forms. Every such term but a sum is also a node of the e-graph.

use varsmt_theories::{Algebra, Integer, Op, SortId, Stop, TermId, deep};

use super::Arithmetic;
use super::linear::{ArithVar, collected};
use crate::sat::{Lit, Sat};
use crate::search::Context;

/// A longer sum inside another gets a variable of its own, so that a chain of sums stays linear in size.
const LONGEST_INLINED_SUM: usize = 64;

/// A sum of multiples of variables, plus a constant, all over a positive denominator.
#[derive(Clone, Debug)]
pub(super) struct Form {
    pub(super) summands: Vec<(ArithVar, Integer)>,
    pub(super) constant: Integer,
    /// 1 for an integer term.
    pub(super) denominator: Integer,
}

impl Form {
    /// The sum of forms times factors, with each variable at most once, in order.
    pub(super) fn of<'a>(
        parts: impl IntoIterator<Item = (&'a Self, &'a Integer), IntoIter: Clone>,
    ) -> Self {
        let (parts, mut denominator) = (parts.into_iter(), Integer::ONE);
        for (form, _) in parts.clone().filter(|(form, _)| !form.denominator.is_one()) {
            denominator = denominator.lcm(&form.denominator);
        }
        let (mut summands, mut constant) = (Vec::new(), Integer::ZERO);
        for (form, factor) in parts {
            let factor = factor * &denominator.div_euclid(&form.denominator);
            summands.extend(form.summands.iter().map(|(variable, n)| (*variable, n * &factor)));
            constant += &(&form.constant * &factor);
        }
        Self { summands: collected(summands), constant, denominator }
    }
}

impl Arithmetic {
    pub(super) fn find_form(&self, term: TermId) -> Option<&Form> {
        self.form_of.get(term).map(|position| &self.forms[position as usize])
    }

    fn form(&self, term: TermId) -> &Form {
        self.find_form(term).expect("an encoded numeric term has a form")
    }

    fn set_form(&mut self, term: TermId, form: Form) {
        self.form_of.set(term, self.forms.len() as u32);
        self.forms.push(form);
    }

    pub(super) fn difference(&self, a: TermId, b: TermId) -> Form {
        Form::of([(self.form(a), &Integer::ONE), (self.form(b), &Integer::MINUS_ONE)])
    }

    /// The least and the greatest value that the bounds of the moment leave an integer term.
    pub(super) fn range(&self, term: TermId) -> Option<(Integer, Integer)> {
        let form = self.find_form(term)?;
        let (mut least, mut greatest) = (form.constant.clone(), form.constant.clone());
        for (variable, factor) in &form.summands {
            let [low, high] = self.linear.range(*variable)?.map(|end| end * factor);
            least += (&low).min(&high);
            greatest += (&low).max(&high);
        }
        Some((least, greatest))
    }

    /// The literal of `a <= b`, which is optional if it is new.
    pub(super) fn implied_at_most(&mut self, sat: &mut Sat, a: TermId, b: TermId) -> Lit {
        let difference = self.difference(a, b);
        self.linear.implied_at_most(sat, &difference.summands, -&difference.constant)
    }

    fn variable_form(&mut self, sort: SortId) -> Form {
        let summands = vec![(self.linear.new_variable(sort == SortId::REAL), Integer::ONE)];
        Form { summands, constant: Integer::ZERO, denominator: Integer::ONE }
    }

    fn name_sum(&mut self, sat: &mut Sat, sum: TermId, sort: SortId) {
        let name = self.variable_form(sort);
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
    if cx.op(term).is_linear() { deep(|| give_form(cx, term)) } else { cx.encode(term) }
}

pub(super) fn give_form(cx: &mut Context, term: TermId) -> Result<(), Stop> {
    if cx.state::<Arithmetic>().find_form(term).is_some() {
        return Ok(());
    }
    let constant = |constant: &Integer, denominator: &Integer| Form {
        summands: Vec::new(),
        constant: constant.clone(),
        denominator: denominator.clone(),
    };
    let form = match (cx.op(term), cx.multiplicities(term), cx.sort_of(term)) {
        (Op::Integer, [value], _) => constant(value, &Integer::ONE),
        (Op::Rational, [numerator, denominator], _) => constant(numerator, denominator),
        (Op::Sum | Op::RealSum, ..) => sum_form(cx, term)?,
        (.., sort) => cx.state_mut::<Arithmetic>().variable_form(sort),
    };
    cx.state_mut::<Arithmetic>().set_form(term, form);
    Ok(())
}

fn sum_form(cx: &mut Context, sum: TermId) -> Result<Form, Stop> {
    for term in cx.copy_arguments(sum) {
        linearise(cx, term)?;
        let sort = cx.sort_of(term);
        let (own, sat, budget) = cx.with_clauses::<Arithmetic>();
        if own.form(term).summands.len() > LONGEST_INLINED_SUM {
            own.name_sum(sat, term, sort);
        }
        budget.spend(own.form(term).summands.len() as u64)?;
    }
    let forms = cx.arguments(sum).iter().map(|&term| cx.state::<Arithmetic>().form(term));
    let mut form = Form::of(forms.zip(cx.multiplicities(sum)));
    if let Some(denominator) = cx.multiplicities(sum).get(cx.arguments(sum).len()) {
        form.denominator *= denominator;
    }
    Ok(form)
}

/// The two inequalities of an encoded equation between numbers.
pub(super) fn bounds_of_equation(cx: &mut Context, atom: TermId) -> Option<[Lit; 2]> {
    let (Op::Equal, &[a, b]) = (cx.op(atom), cx.arguments(atom)) else { return None };
    cx.sort_of(a).is_numeric().then(|| {
        let (own, sat, _) = cx.with_clauses::<Arithmetic>();
        [own.implied_at_most(sat, a, b), own.implied_at_most(sat, b, a)]
    })
}

/// For `div` by a literal other than zero.
pub(super) fn constant_divisor(algebra: &Algebra, term: TermId) -> Option<Integer> {
    let (Op::Div, &[_, divisor]) = (algebra.op(term), algebra.arguments(term)) else { return None };
    algebra.as_integer(divisor).filter(|divisor| !divisor.is_zero()).cloned()
}
