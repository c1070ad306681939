//! What the checks found out about the definitions that they admitted.

use std::sync::Arc;

use super::{Refusal, count_variants, find_variants};
use crate::{Algebra, Collection, OrderedMap, Symbol, SymbolId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    Signature,
    Termination,
    Confluence,
    FiniteVariants,
    Totality,
    /// No negative pattern covers a true case.
    Disjointness,
    /// The negative patterns cover every false case.
    Coverage,
}

impl Condition {
    pub const ALL: [Self; 7] = [
        Self::Signature,
        Self::Termination,
        Self::Confluence,
        Self::FiniteVariants,
        Self::Totality,
        Self::Disjointness,
        Self::Coverage,
    ];

    /// Its keyword in the response to `(check-theory)`, without the colon.
    pub fn name(self) -> &'static str {
        match self {
            Self::Signature => "signature",
            Self::Termination => "termination",
            Self::Confluence => "confluence",
            Self::FiniteVariants => "finite-variants",
            Self::Totality => "totality",
            Self::Disjointness => "negative-disjoint",
            Self::Coverage => "negative-cover",
        }
    }
}

/// A refuted condition has no standing: its definition is refused. The weaker standing is the lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// It holds on this many ground instances, small ones first.
    Tested {
        bound: usize,
    },
    Proved,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SymbolReport {
    pub symbol: SymbolId,
    /// The conditions that apply to it.
    pub conditions: Vec<(Condition, Standing)>,
    /// The number of most general variants of the symbol applied to distinct variables.
    /// For a symbol that was taken on trust, they are counted only for a report.
    pub variants: Option<usize>,
}

/// Constructors without rules have no conditions beyond the signature's, and are left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub symbols: Vec<SymbolReport>,
}

impl Report {
    /// The weakest standing of `condition` over all symbols.
    pub fn standing(&self, condition: Condition) -> Standing {
        let all = self.symbols.iter().flat_map(|symbol| &symbol.conditions);
        let standings = all.filter(|entry| entry.0 == condition).map(|entry| entry.1);
        standings.min().unwrap_or(Standing::Proved)
    }

    /// The sum of the numbers of variants of the symbols that have rules.
    pub fn variant_complexity(&self) -> usize {
        self.symbols.iter().filter_map(|symbol| symbol.variants).sum()
    }
}

/// Three logs. In each, a later entry for a symbol replaces an earlier one.
#[derive(Debug, Default)]
pub(crate) struct Ledger {
    /// Each symbol as it was admitted, so that an overload can be told from what it overloads.
    pub(super) definitions: Vec<(SymbolId, Arc<Symbol>)>,
    pub(super) reports: Vec<SymbolReport>,
    /// Each set or bag as it was when an operator or a measure took it.
    pub(crate) collections: Vec<Collection>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LedgerMark {
    definitions: usize,
    reports: usize,
    collections: usize,
}

impl Ledger {
    /// The symbol before any overload.
    pub(crate) fn first_definition(&self, symbol: SymbolId) -> Option<&Symbol> {
        self.definitions.iter().find(|entry| entry.0 == symbol).map(|entry| &*entry.1)
    }

    pub(crate) fn mark(&self) -> LedgerMark {
        LedgerMark {
            definitions: self.definitions.len(),
            reports: self.reports.len(),
            collections: self.collections.len(),
        }
    }

    pub(crate) fn rollback(&mut self, mark: LedgerMark) {
        self.definitions.truncate(mark.definitions);
        self.reports.truncate(mark.reports);
        self.collections.truncate(mark.collections);
    }
}

/// What `symbol` was before the declaration at hand gave it another rank.
pub(super) fn earlier_definition(algebra: &Algebra, symbol: SymbolId) -> Option<Arc<Symbol>> {
    if algebra.signature.symbol(symbol).ranks.len() == 1 {
        return None;
    }
    let latest = algebra.ledger.definitions.iter().rfind(|entry| entry.0 == symbol);
    latest.map(|entry| entry.1.clone())
}

pub fn report(algebra: &mut Algebra) -> Result<Report, Refusal> {
    let latest: OrderedMap<SymbolId, &SymbolReport> =
        algebra.ledger.reports.iter().map(|entry| (entry.symbol, entry)).collect();
    let mut symbols: Vec<SymbolReport> = latest.into_values().cloned().collect();
    for entry in symbols.iter_mut().filter(|entry| entry.variants.is_none()) {
        entry.variants = Some(count_variants(&find_variants(algebra, entry.symbol)?));
    }
    Ok(Report { symbols })
}

/// No condition on the rules and patterns of `symbol` itself was merely tested.
pub fn is_proved(algebra: &Algebra, symbol: SymbolId) -> bool {
    let entries = algebra.ledger.reports.iter().filter(|entry| entry.symbol == symbol);
    entries.flat_map(|entry| &entry.conditions).all(|entry| entry.1 == Standing::Proved)
}
