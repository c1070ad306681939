//! What can still be used of an assertion that needs something unsupported.

use varsmt_theories::{Algebra, TermId};

use crate::elaborate::Elaborator;
use crate::{Environment, ErrorKind, Sexp, Tree};

/// An error takes time linear in the command to place.
const MOST_FAILURES: usize = 100;

#[derive(Debug, Default)]
pub struct Remains {
    /// Each follows from the assertion. Boogie asserts its axioms for all types as one conjunction.
    pub conjuncts: Vec<TermId>,
    /// The names after `:lblpos` and `:lblneg`.
    pub labels: Vec<String>,
}

impl Environment {
    /// `None` if `command`, which was refused, is no assertion.
    pub fn remains(&mut self, algebra: &mut Algebra, command: &Tree) -> Option<Remains> {
        let [formula] = command.root().after("assert")?.exactly()?;
        let labels = (formula.atoms().zip(formula.atoms().skip(1)))
            .filter(|(keyword, _)| matches!(keyword.text(), ":lblpos" | ":lblneg"))
            .filter_map(|(_, name)| Some(name.symbol()?.to_owned()))
            .collect();
        let before = self.checkpoint(algebra);
        let conjuncts = self.readable_conjuncts(algebra, formula).unwrap_or_else(|| {
            self.rollback(algebra, before);
            Vec::new()
        });
        Some(Remains { conjuncts, labels })
    }

    /// `None` if one of the others may be meaningless, and the assertion with it.
    fn readable_conjuncts(
        &mut self,
        algebra: &mut Algebra,
        formula: Sexp<'_>,
    ) -> Option<Vec<TermId>> {
        let mut pending = vec![formula.after("and")?];
        let (mut conjuncts, mut failures) = (Vec::new(), 0);
        while let Some(items) = pending.last_mut().filter(|_| failures < MOST_FAILURES) {
            let Some(part) = items.next() else {
                pending.pop();
                continue;
            };
            if let Some(inner) = part.after("and") {
                pending.push(inner);
                continue;
            }
            let before = self.checkpoint(algebra);
            match Elaborator::new(self, algebra).formula(part) {
                Ok(conjunct) => conjuncts.push(conjunct),
                Err(error) if error.kind == ErrorKind::Unsupported => {
                    self.rollback(algebra, before);
                    failures += 1;
                }
                Err(_) => return None,
            }
        }
        Some(conjuncts)
    }
}
