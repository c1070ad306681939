//! Models: finite tables for the uninterpreted symbols, completed by a default for each sort.

use varsmt_theories::{Algebra, Field, Stop, SymbolId, TermId};

/// Something that a model interprets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Symbol(SymbolId),
    /// A selector, off its constructor.
    Field(Field),
    DivByZero,
    ModByZero,
}

pub(crate) struct Interpretation {
    pub(crate) entries: Vec<(Vec<TermId>, TermId)>,
    pub(crate) default: TermId,
}

pub(crate) struct Model;

impl Model {
    pub(crate) fn evaluate(
        &mut self,
        _algebra: &mut Algebra,
        _term: TermId,
    ) -> Result<TermId, Stop> {
        Err(Stop::Incomplete("no model".into()))
    }

    pub(crate) fn interpretation(
        &mut self,
        _algebra: &mut Algebra,
        _function: Function,
    ) -> Result<Interpretation, Stop> {
        Err(Stop::Incomplete("no model".into()))
    }

    pub(crate) fn open_functions(&self) -> Vec<Function> {
        Vec::new()
    }
}
