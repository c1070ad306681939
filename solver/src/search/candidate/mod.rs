//! Turns a complete assignment into a model, or into lemmas that rule it out.
//!
//! Only the *relevant* terms are looked at: those that the assignment needs to make the assertions
//! true. Their classes get values, and each value that breaks a constraint gives a lemma. This is
//! also how theories combine: two classes with one value are asked whether they are equal.

mod classes;
mod order;
mod relevancy;
mod separate;
mod values;

use std::ops::{Deref, DerefMut};

pub(crate) use classes::ClassId;
use classes::Classes;
pub(crate) use order::{Edge, Link};
pub(super) use relevancy::Relevancy;
use rustc_hash::FxHashSet;
pub(crate) use values::{Source, Timing};
use varsmt_theories::{SortId, Stop, TermId};

use super::Context;
use crate::evaluate::{Model, is_open};
use crate::theory::{Theory, each_theory};

/// One complete assignment, under examination. It is also the context.
pub(crate) struct Candidate<'a> {
    cx: Context<'a>,
    relevancy: &'a Relevancy,
    classes: Classes,
    taken: values::Taken,
    junk: FxHashSet<TermId>,
    separated: FxHashSet<(ClassId, ClassId)>,
}

impl<'a> Deref for Candidate<'a> {
    type Target = Context<'a>;

    fn deref(&self) -> &Context<'a> {
        &self.cx
    }
}

impl DerefMut for Candidate<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.cx
    }
}

impl<'a> Candidate<'a> {
    pub(super) fn new(cx: &'a mut Context, relevancy: &'a Relevancy) -> Self {
        let (classes, (taken, junk, separated)) = (Classes::new(cx, relevancy), Default::default());
        let cx = Context { algebra: cx.algebra, core: cx.core };
        Self { cx, relevancy, classes, taken, junk, separated }
    }

    pub(crate) fn relevant_terms(&self) -> &'a [TermId] {
        self.relevancy.terms()
    }

    pub(crate) fn is_relevant(&self, term: TermId) -> bool {
        self.relevancy.contains(term)
    }

    /// Says that a term stands for no value in this candidate. What is applied to it is not checked.
    pub(crate) fn mark_junk(&mut self, term: TermId) {
        self.junk.insert(term);
    }

    /// Leaves the uninterpreted sorts within `sorts` only the elements that this candidate has.
    pub(crate) fn close_universes(
        &mut self,
        model: &mut Model,
        sorts: &[SortId],
    ) -> Result<(), Stop> {
        let values: Vec<_> = self.classes.all.iter().filter_map(|class| class.value).collect();
        model.close_universes(self, sorts, &values)
    }

    /// `None` if it has queued lemmas. Cheap checks come first, and the later ones rely on them.
    pub(super) fn model(&mut self) -> Result<Option<Model>, Stop> {
        each_theory!(T => T::deduce(self)?);
        each_theory!(T => if self.queued() == 0 { T::check_classes(self)? });
        each_theory!(T => if self.queued() == 0 { T::check_numbers(self)? });
        if self.queued() == 0 && self.assign_values()? {
            self.check_applications()?;
        }
        if self.config().audit {
            self.cx.core.audit.see_candidate(self.classes.values());
        }
        if self.queued() > 0 {
            return Ok(None);
        }
        let mut model = Model::default();
        for &term in self.relevant_terms() {
            if is_open(self.op(term)) && self.is_application(term) {
                let (arguments, value) = (self.argument_values(term), self.value(term));
                model.record(self, term, &arguments, value)?;
            }
        }
        self.cx.core.definitions.iter().for_each(|&(constant, term)| model.define(constant, term));
        Ok(Some(model))
    }
}
