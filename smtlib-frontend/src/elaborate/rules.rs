//! The `:rule`s of a declaration: their shapes, what their sides may contain, and the theory checks.

use varsmt_theories::check::{self, Declaration, Part, Refusal};
use varsmt_theories::{NegativePattern, Op, Rule, SortId, SymbolId, SymbolKind, TermId};

use super::{Elaborator, stopped};
use crate::environment::Annotations;
use crate::error::Result;
use crate::read::Items;
use crate::{ErrorKind, Sexp, Tree, print};

/// A rule that has been sort-checked: `left` equals `right` wherever `constraint` holds.
pub(super) struct Law<'a> {
    pub text: Sexp<'a>,
    pub left: TermId,
    pub right: TermId,
    pub constraint: Option<TermId>,
    /// The sides are written differently, and are equal by the axioms alone.
    pub restates_axioms: bool,
}

impl Law<'_> {
    pub fn is_pattern(&self) -> bool {
        self.restates_axioms || matches!(self.right, TermId::TRUE | TermId::FALSE)
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn admit(
        &mut self,
        sorts: Vec<SortId>,
        symbols: Vec<SymbolId>,
        at: Sexp<'_>,
    ) -> Result<()> {
        let declaration = Declaration { sorts, symbols, is_from_library: self.env.reads_library };
        let outcome = check::admit(self.algebra, &declaration);
        self.unless_refused(outcome, at)
    }

    pub(crate) fn unless_refused<R>(
        &self,
        outcome: std::result::Result<R, Refusal>,
        at: Sexp<'_>,
    ) -> Result<R> {
        let parts = match outcome {
            Ok(result) => return Ok(result),
            Err(Refusal::Stopped(stop)) => return Err(stopped(at, &stop)),
            Err(Refusal::Broken(parts)) => parts,
        };
        let algebra = &*self.algebra;
        let show = |part| match part {
            Part::Text(text) => text,
            Part::Sort(sort) => self.show_sort(sort).to_string(),
            Part::Symbol(id) => print::symbol(&algebra.signature.symbol(id).name).to_string(),
            Part::Term(term) => print::term(algebra, term).to_string(),
        };
        Err(at.error(parts.into_iter().map(show).collect::<String>()).of_kind(ErrorKind::Refused))
    }

    pub(super) fn laws(
        &mut self,
        tree: &'a Tree,
        annotations: &Annotations,
    ) -> Result<Vec<Law<'a>>> {
        for &list in &annotations.variables {
            self.bind_sorted_variables(tree.at(list))?;
        }
        annotations.rules.iter().map(|&rule| self.law(tree.at(rule))).collect()
    }

    fn law(&mut self, text: Sexp<'a>) -> Result<Law<'a>> {
        let implication = text.after("=>").or_else(|| text.after("implies"));
        let (constraint, conclusion) = match implication.and_then(Items::exactly) {
            Some([premise, conclusion]) => (Some(self.formula(premise)?), conclusion),
            None => (None, text),
        };
        let mut restates_axioms = false;
        let (left, right) = match conclusion.after("=") {
            Some(sides) => {
                let (left, right) = self.sides(conclusion)?;
                let written: Vec<_> = sides.map(|side| side.to_string()).collect();
                restates_axioms = left == right && written[0] != written[1];
                let is_reversed = matches!(left, TermId::TRUE | TermId::FALSE);
                if is_reversed { (right, left) } else { (left, right) }
            }
            None if ["forall", "exists"].iter().any(|word| conclusion.after(word).is_some()) => {
                return Err(text.error("a rule has no quantifier: list its variables under :vars"));
            }
            None => {
                let literal = self.formula(conclusion)?;
                match self.algebra.op(literal) {
                    Op::Not => (self.algebra.arguments(literal)[0], TermId::FALSE),
                    _ => (literal, TermId::TRUE),
                }
            }
        };
        Ok(Law { text, left, right, constraint, restates_axioms })
    }

    /// Gives `law` to its head, which must be one of `own`.
    pub(super) fn add_law(&mut self, law: &Law<'_>, own: &[SymbolId]) -> Result<()> {
        let &Law { text, left, right, constraint, restates_axioms } = law;
        if restates_axioms && constraint.is_none() {
            return Ok(());
        }
        let head = self.ensure_well_formed(law, own)?;
        let is_predicate = self.algebra.signature.symbol(head).kind == SymbolKind::Predicate;
        if is_predicate && right == TermId::FALSE {
            return self.add_negative_pattern(head, law);
        }
        if constraint.is_some() {
            return Err(text.error("a constructor, or a function that calls itself and is no measure, cannot have a condition"));
        }
        self.ensure_right_side(head, right, text)?;
        self.algebra.signature.symbol_mut(head).rules.push(Rule { left, right });
        Ok(())
    }

    /// Returns its head.
    pub(super) fn ensure_well_formed(
        &mut self,
        law: &Law<'_>,
        own: &[SymbolId],
    ) -> Result<SymbolId> {
        let &Law { text, left, right, constraint, .. } = law;
        let Some(head) = self.algebra.head(left).filter(|head| own.contains(head)) else {
            let names = own.iter().map(|&s| print::symbol(&self.algebra.signature.symbol(s).name));
            let names = names.map(|name| name.to_string()).collect::<Vec<_>>().join(" or ");
            return Err(text.error(format!(
                "the rule {} is not headed by {}, and a rule may not change an earlier symbol: \
                 its left-hand side comes to {}",
                text.excerpt(),
                if own.is_empty() { "a constructor of this declaration" } else { &names },
                crate::read::shorten(&print::term(self.algebra, left).to_string()),
            )));
        };
        for argument in self.algebra.copy_arguments(left) {
            self.ensure_pattern(argument, "a left-hand side", text)?;
        }
        self.ensure_bound(left, &[right, constraint.unwrap_or(right)], text)?;
        Ok(head)
    }

    fn add_negative_pattern(&mut self, head: SymbolId, law: &Law<'_>) -> Result<()> {
        let constraint = self.denials(head, law)?;
        let negative = NegativePattern { pattern: law.left, constraint };
        self.algebra.signature.symbol_mut(head).negative.push(negative);
        Ok(())
    }

    /// The condition of a negative pattern, as narrowing can use it.
    pub(super) fn denials(&mut self, head: SymbolId, law: &Law<'_>) -> Result<Vec<TermId>> {
        let (mut constraint, mut conjuncts) = (Vec::new(), Vec::new());
        self.algebra.walk(law.constraint.as_slice(), |formula| {
            let is_conjunction = self.algebra.op(formula) == Op::And;
            conjuncts.extend((!is_conjunction).then_some(formula));
            is_conjunction
        });
        for conjunct in conjuncts {
            for atom in self.denied_atoms(conjunct, head, law.text)? {
                for argument in self.algebra.copy_arguments(atom) {
                    self.ensure_pattern(argument, "a constraint", law.text)?;
                }
                constraint.push(self.algebra.not(atom));
            }
        }
        Ok(constraint)
    }

    /// The equations and predicates that one conjunct of a constraint denies.
    fn denied_atoms(
        &mut self,
        conjunct: TermId,
        head: SymbolId,
        at: Sexp<'_>,
    ) -> Result<Vec<TermId>> {
        let algebra = &mut *self.algebra;
        let denied = algebra.not(conjunct);
        let arguments = algebra.copy_arguments(conjunct);
        // `Algebra::equal` would simplify an equation with a truth value away.
        let equation = |a: TermId, b: TermId| (a.min(b), a.max(b));
        let equations = match (algebra.op(conjunct), algebra.op(denied)) {
            (Op::True, _) => Vec::new(),
            (Op::Distinct, _) => (0..arguments.len())
                .flat_map(|later| (0..later).map(move |earlier| (earlier, later)))
                .map(|(earlier, later)| equation(arguments[earlier], arguments[later]))
                .collect(),
            (Op::Variable(_), _) => vec![equation(conjunct, TermId::FALSE)],
            (_, Op::Variable(_)) => vec![equation(denied, TermId::TRUE)],
            (_, Op::Equal) => return Ok(vec![denied]),
            (_, Op::Apply(other))
                if other != head
                    && algebra.signature.symbol(other).kind == SymbolKind::Predicate =>
            {
                return Ok(vec![denied]);
            }
            _ => {
                return Err(at.error(format!(
                    "a constraint is a conjunction of disequalities and negated earlier predicates, \
                     and {} is neither",
                    print::term(algebra, conjunct)
                )));
            }
        };
        Ok(equations
            .into_iter()
            .map(|(a, b)| algebra.make(Op::Equal, SortId::BOOL, &[a, b]))
            .collect())
    }

    pub(super) fn ensure_bound(&self, left: TermId, others: &[TermId], at: Sexp<'_>) -> Result<()> {
        if others
            .iter()
            .any(|&term| self.algebra.contains(term, |t| self.algebra.op(t).is_binder()))
        {
            return Err(at.error("a rule cannot contain a quantifier"));
        }
        let bound: rustc_hash::FxHashSet<_> = self.algebra.variables(&[left]).into_iter().collect();
        match self.algebra.variables(others).into_iter().find(|variable| !bound.contains(variable))
        {
            Some(variable) => Err(at.error(format!(
                "the variable {} does not occur in the rule's left-hand side {}",
                print::term(self.algebra, variable),
                print::term(self.algebra, left),
            ))),
            None => Ok(()),
        }
    }

    fn ensure_right_side(&self, head: SymbolId, right: TermId, at: Sexp<'_>) -> Result<()> {
        let algebra = &*self.algebra;
        if algebra.signature.symbol(head).constructs() {
            return self.ensure_pattern(right, "a constructor's right-hand side", at);
        }
        if algebra.contains(right, |subterm| algebra.head(subterm) == Some(head)) {
            return self.ensure_pattern(
                right,
                "the right-hand side of a recursive function that is no measure",
                at,
            );
        }
        self.ensure_interpreted(right, at)
    }

    pub(super) fn ensure_interpreted(&self, term: TermId, at: Sexp<'_>) -> Result<()> {
        let is_open = |head| {
            let declared = self.algebra.signature.symbol(head);
            match declared.kind {
                SymbolKind::Recursive => !self.algebra.is_closed_measure(head),
                kind => kind == SymbolKind::Uninterpreted,
            }
        };
        match self.find_subterm(term, |subterm| self.algebra.head(subterm).is_some_and(is_open)) {
            Some(found) => Err(at.error(format!(
                "a rule cannot use an uninterpreted or recursive function, as {found} does"
            ))),
            None => Ok(()),
        }
    }

    /// Rewriting and unification look inside `term`, so it must be made of what they know.
    fn ensure_pattern(&self, term: TermId, place: &str, at: Sexp<'_>) -> Result<()> {
        let is_foreign = |subterm| match self.algebra.op(subterm) {
            Op::Variable(_) => false,
            op if op.is_literal() => false,
            _ => self.head_kind(subterm) != Some(SymbolKind::Operator),
        };
        match self.find_subterm(term, is_foreign) {
            Some(found) => Err(at.error(format!(
                "{place} is made of constructors, functions defined by rules, variables and literals, \
                 and {found} is none of them"
            ))),
            None => Ok(()),
        }
    }

    fn head_kind(&self, term: TermId) -> Option<SymbolKind> {
        self.algebra.head(term).map(|head| self.algebra.signature.symbol(head).kind)
    }

    /// The first subterm that passes `test`, as text.
    fn find_subterm(&self, term: TermId, test: impl Fn(TermId) -> bool) -> Option<String> {
        let mut found = None;
        self.algebra.contains(term, |subterm| {
            found = test(subterm).then_some(subterm);
            found.is_some()
        });
        found.map(|subterm| crate::read::shorten(&print::term(self.algebra, subterm).to_string()))
    }
}
