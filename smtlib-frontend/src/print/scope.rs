//! What the names in scope ask of a printed term, so that it reads back in as itself.

use varsmt_theories::{Rank, Signature, SortId, SymbolId};

use crate::Environment;
use crate::environment::{Builtin, Function, Source};

/// Added to an invented name until it is no name of the script's.
pub(crate) const MARK: char = '!';

impl Environment {
    /// `name`, or a longer one if the script has declared it.
    pub fn unused_name(&self, mut name: String) -> String {
        while self.has_function(&name) {
            name.push(MARK);
        }
        name
    }

    /// Whether the sorts of its arguments do not tell `symbol` from the other meanings of its name.
    pub(super) fn is_ambiguous(&self, signature: &Signature, symbol: SymbolId) -> bool {
        signature.symbol(symbol).ranks.iter().any(|own| self.has_rival(signature, symbol, own))
    }

    fn has_rival(&self, signature: &Signature, symbol: SymbolId, own: &Rank) -> bool {
        let declared = signature.symbol(symbol);
        let is_standard = |sort: &SortId| sort.is_numeric() || *sort == SortId::BOOL;
        let mut meanings = usize::from(
            own.constructor
                && Builtin::named(&declared.name).is_some()
                && !own.arguments.is_empty()
                && own.arguments.iter().all(is_standard),
        );
        for function in self.functions(&declared.name, usize::MAX) {
            meanings += match function {
                Function::Plain(callable) if callable.symbol() == Some(symbol) => 0,
                Function::Plain(callable) => {
                    let mut ranks = callable.ranks(signature).iter();
                    usize::from(ranks.any(|rank| rank.arguments == own.arguments))
                }
                Function::Generic(generic) if generic.arguments.len() != own.arguments.len() => 0,
                Function::Generic(generic) => {
                    let is_told = |parameter| {
                        generic.arguments.iter().any(|shape| shape.mentions(&|p| p == parameter))
                    };
                    let is_own = !matches!(generic.source, Source::Constructor)
                        || generic.result.family() == self.family_of(own.result);
                    usize::from(!is_own || !(0..generic.parameters.len()).all(is_told))
                }
            };
        }
        meanings > 0
    }
}
