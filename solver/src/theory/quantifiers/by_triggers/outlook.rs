//! What the candidate would make of an instance, found without making its terms.

use varsmt_theories::{Integer, Op, SortId, Stop, TermId};

use super::index::{Classes, Index};
use crate::search::Candidate;
use crate::theory::arithmetic::integer_value;
use crate::theory::quantifiers::Instance;

/// Of a larger body, the rest counts as new.
const MOST_VISITS: usize = 200;

pub(super) enum Outlook {
    Satisfied,
    Broken,
    Open { has_new_terms: bool },
}

#[derive(Clone)]
enum Meaning {
    /// A relevant term that is equal to it, or a truth value.
    Term(TermId),
    /// A sum with this value.
    Number(Integer),
    Unknown,
}

struct Reader<'a, 'b> {
    c: &'a mut Candidate<'b>,
    index: &'a Index,
    instance: &'a Instance,
    visits: usize,
    has_new_terms: bool,
}

pub(super) fn of(c: &mut Candidate, index: &Index, instance: &Instance) -> Result<Outlook, Stop> {
    let body = c.quantifier(instance.quantifier).0;
    let mut reader = Reader { c, index, instance, visits: 0, has_new_terms: false };
    let outlook = match reader.truth(body)? {
        Some(true) => Outlook::Satisfied,
        Some(false) => Outlook::Broken,
        None => Outlook::Open { has_new_terms: reader.has_new_terms },
    };
    let visits = reader.visits as u64;
    c.budget.spend(1 + visits / 2).map(|()| outlook)
}

impl Reader<'_, '_> {
    fn truth(&mut self, formula: TermId) -> Result<Option<bool>, Stop> {
        Ok(match self.meaning(formula)? {
            Meaning::Term(truth) => Some(truth == TermId::TRUE),
            _ => None,
        })
    }

    fn known(&self, core: TermId) -> Meaning {
        match self.c.sort_of(core) {
            _ if matches!(core, TermId::TRUE | TermId::FALSE) => Meaning::Term(core),
            SortId::BOOL if self.c.is_relevant(core) && self.c.literal_of(core).is_some() => {
                Meaning::Term(TermId::truth(self.c.holds(core)))
            }
            SortId::BOOL => Meaning::Unknown,
            _ if self.c.find_class(core).is_some() => Meaning::Term(core),
            _ if self.c.op(core).is_linear() => {
                integer_value(self.c, core).map_or(Meaning::Unknown, Meaning::Number)
            }
            _ => Meaning::Unknown,
        }
    }

    fn number(&self, meaning: &Meaning) -> Option<Integer> {
        match meaning {
            Meaning::Term(term) => integer_value(self.c, *term),
            Meaning::Number(value) => Some(value.clone()),
            Meaning::Unknown => None,
        }
    }

    fn meaning(&mut self, term: TermId) -> Result<Meaning, Stop> {
        self.visits += 1;
        if self.c.is_variable(term) {
            let position =
                self.c.quantifier(self.instance.quantifier).1.iter().position(|&v| v == term);
            return Ok(position.map_or(Meaning::Unknown, |at| self.known(self.instance.terms[at])));
        }
        if self.c.is_ground(term) {
            return self.c.lower(term).map(|core| self.known(core));
        }
        if self.visits > MOST_VISITS || self.c.op(term).is_binder() {
            self.has_new_terms = true;
            return Ok(Meaning::Unknown);
        }
        let arguments = self.c.copy_arguments(term);
        let truth = match (self.c.op(term), &arguments[..]) {
            (Op::Not, &[formula]) => self.truth(formula)?.map(|truth| !truth),
            (op @ (Op::And | Op::Or), _) => self.junction(&arguments, op == Op::Or)?,
            (Op::Ite, &[condition, then, otherwise]) => match self.truth(condition)? {
                Some(truth) => return self.meaning(if truth { then } else { otherwise }),
                None => None,
            },
            (op @ (Op::Equal | Op::AtMost), &[a, b]) => {
                let (a, b) = (self.meaning(a)?, self.meaning(b)?);
                self.compare(op, &a, &b)
            }
            _ => return self.application(term, &arguments),
        };
        Ok(truth.map_or(Meaning::Unknown, |truth| Meaning::Term(TermId::truth(truth))))
    }

    fn junction(&mut self, formulas: &[TermId], decisive: bool) -> Result<Option<bool>, Stop> {
        let mut result = Some(!decisive);
        for &formula in formulas {
            match self.truth(formula)? {
                Some(truth) if truth == decisive => return Ok(Some(decisive)),
                truth => result = result.and(truth),
            }
        }
        Ok(result)
    }

    fn compare(&self, op: Op, a: &Meaning, b: &Meaning) -> Option<bool> {
        match (self.number(a).zip(self.number(b)), a, b) {
            (Some((a, b)), ..) => Some(if op == Op::Equal { a == b } else { a <= b }),
            (_, &Meaning::Term(a), &Meaning::Term(b)) if op == Op::Equal => Some(
                a == b
                    || self.c.sort_of(a) != SortId::BOOL
                        && self.c.find_class(a) == self.c.find_class(b),
            ),
            _ => None,
        }
    }

    fn application(&mut self, term: TermId, arguments: &[TermId]) -> Result<Meaning, Stop> {
        let (mut classes, mut total) = (Some(Classes::new()), Some(Integer::ZERO));
        let is_sum = self.c.op(term) == Op::Sum;
        for (position, &argument) in arguments.iter().enumerate() {
            let meaning = self.meaning(argument)?;
            if is_sum {
                let part =
                    self.number(&meaning).map(|own| &own * &self.c.multiplicities(term)[position]);
                total = total.zip(part).map(|(total, part)| &total + &part);
            } else {
                let class = match meaning {
                    Meaning::Term(own) => {
                        self.c.find_class(own).map(|class| self.index.stand_in(class))
                    }
                    Meaning::Number(value) => self.index.class_with(&value),
                    Meaning::Unknown => None,
                };
                classes = classes.zip(class).map(|(mut classes, class)| {
                    classes.push(class);
                    classes
                });
            }
        }
        if is_sum {
            return Ok(total.map_or(Meaning::Unknown, Meaning::Number));
        }
        let found = classes.and_then(|classes| self.index.find(self.c, term, classes));
        self.has_new_terms |= found.is_none();
        Ok(found.map_or(Meaning::Unknown, |core| self.known(core)))
    }
}
