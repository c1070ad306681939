//! The commands about terms and theories: `simplify`, `get-variants`, `get-unifiers`, `check-theory`.

use varsmt_smtlib_frontend::{Error, Sexp, print};
use varsmt_theories::check::{self, Condition, Standing};
use varsmt_theories::{
    Algebra, Cause, Ending, Listed, NegativePattern, OrderedSet, Stop, Substitution, SymbolKind,
    TermId,
};

use super::rewrite::{rebuild, simplify};
use super::{Session, lines};

impl Session {
    pub(super) fn simplify(&mut self, term: TermId) -> Result<String, Stop> {
        let normal = simplify(&mut self.algebra, term)?;
        Ok(print::term_in(&self.environment, &self.algebra, normal).to_string())
    }

    pub(super) fn get_variants(
        &mut self,
        term: TermId,
        limit: Option<usize>,
    ) -> Result<String, Stop> {
        let open = constants_to_variables(&mut self.algebra, &[term])?[0];
        let variants = self.algebra.first_variants(open, limit.unwrap_or(usize::MAX))?;
        Ok(listing(variants, |v| self.solution("variant", &[v.term], &v.substitution)))
    }

    pub(super) fn get_unifiers(
        &mut self,
        equations: &[(TermId, TermId)],
        limit: Option<usize>,
        minimal: bool,
    ) -> Result<String, Stop> {
        let sides: Vec<_> = equations.iter().flat_map(|&(left, right)| [left, right]).collect();
        let sides = constants_to_variables(&mut self.algebra, &sides)?;
        let equations: Vec<_> = sides.chunks(2).map(|pair| (pair[0], pair[1])).collect();
        ensure_unifiable(&self.algebra, &equations)?;
        let most = limit.unwrap_or(usize::MAX);
        let all = match limit {
            _ if minimal => Some(self.algebra.minimal_unifiers(&equations)),
            Some(_) => None,
            None => Some(self.algebra.variant_unifiers(&equations)),
        };
        let unifiers = match all {
            Some(Err(Stop::Incomplete(gap))) if gap.cause == Cause::WORDS => None,
            all => all.transpose()?.map(|all| Listed::first(all, most)),
        };
        let unifiers =
            unifiers.map_or_else(|| self.algebra.first_unifiers(&equations, most), Ok)?;
        Ok(listing(unifiers, |unifier| self.solution("unifier", &[], unifier)))
    }

    /// `(word (variables) terms (bindings))`.
    fn solution(&mut self, word: &str, terms: &[TermId], bindings: &Substitution) -> String {
        let mut bindings = bindings.clone();
        bindings.sort_keys();
        let all: Vec<_> = terms.iter().chain(bindings.values()).copied().collect();
        let (variables, all) = self.with_readable_variables(&all);
        let (terms, values) = all.split_at(terms.len());
        let show = |&term: &TermId| print::term_in(&self.environment, &self.algebra, term);
        let terms: String = terms.iter().map(|term| format!(" {}", show(term))).collect();
        let bindings =
            bindings.keys().zip(values).map(|(x, v)| format!("({} {})", show(x), show(v)));
        let variables = print::sorted_variables(&self.algebra, &variables);
        format!("({word} {variables}{terms} {})", print::list(bindings))
    }

    /// Renames the variables of `terms` to `v1`, `v2` and so on, passing over declared names.
    fn with_readable_variables(&mut self, terms: &[TermId]) -> (Vec<TermId>, Vec<TermId>) {
        let names = (1..).map(|number| format!("v{number}"));
        let names = names.filter(|name| !self.environment.has_function(name));
        let algebra = &mut self.algebra;
        let renaming: Substitution = (algebra.variables(terms).into_iter().zip(names))
            .map(|(old, name)| (old, algebra.named_variable(&name, algebra.sort_of(old))))
            .collect();
        let terms = terms.iter().map(|&term| algebra.substitute(term, &renaming)).collect();
        (renaming.into_values().collect(), terms)
    }

    pub(super) fn check_theory(&mut self, at: Sexp<'_>) -> Result<String, Error> {
        let before = self.environment.checkpoint(&mut self.algebra);
        let report = self.environment.report(&mut self.algebra, at);
        let report = report.map(|report| self.theory_report(&report));
        self.environment.rollback(&mut self.algebra, before);
        report
    }

    fn theory_report(&mut self, report: &check::Report) -> String {
        let overall =
            Condition::ALL.map(|condition| standing(condition, report.standing(condition)));
        let mut attributes = overall.to_vec();
        attributes.push(format!(":variant-complexity {}", report.variant_complexity()));
        let (mut symbols, mut inferred) = (Vec::new(), Vec::new());
        for entry in &report.symbols {
            let symbol = self.algebra.signature.symbol(entry.symbol).clone();
            let own: String =
                entry.conditions.iter().map(|&(c, s)| format!(" {}", standing(c, s))).collect();
            symbols.push(format!(
                "({} :variants {}{own})",
                print::symbol(&symbol.name),
                entry.variants.unwrap_or(0)
            ));
            if symbol.negative_inferred {
                inferred.extend(symbol.negative.iter().map(|negative| self.negative_law(negative)));
            }
        }
        for (keyword, items) in [(":symbols", symbols), (":inferred", inferred)] {
            attributes.push(format!("{keyword} {}", lines(items).replace('\n', "\n ")));
        }
        format!("({})", attributes.join("\n "))
    }

    /// A negative pattern as a closed formula.
    fn negative_law(&mut self, negative: &NegativePattern) -> String {
        let (denial, constraint) =
            (self.algebra.not(negative.pattern), self.algebra.and(&negative.constraint));
        let (variables, parts) = self.with_readable_variables(&[denial, constraint]);
        let (denial, constraint) = (print::term(&self.algebra, parts[0]), parts[1]);
        let body = match constraint {
            TermId::TRUE => denial.to_string(),
            _ => format!("(=> {} {denial})", print::term(&self.algebra, constraint)),
        };
        match variables[..] {
            [] => body,
            _ => format!("(forall {} {body})", print::sorted_variables(&self.algebra, &variables)),
        }
    }
}

fn listing<T>(listed: Listed<T>, show: impl FnMut(&T) -> String) -> String {
    let ending = match listed.ending {
        Ending::Complete => None,
        Ending::More => Some(":more"),
        Ending::Incomplete => Some(":incomplete"),
    };
    lines(listed.items.iter().map(show).chain(ending.map(str::to_owned)))
}

fn standing(condition: Condition, standing: Standing) -> String {
    match standing {
        Standing::Proved => format!(":{} proved", condition.name()),
        Standing::Tested { bound } => format!(":{} (tested {bound})", condition.name()),
    }
}

/// Each declared constant becomes a variable of its name. What is left must be algebraic.
fn constants_to_variables(algebra: &mut Algebra, terms: &[TermId]) -> Result<Vec<TermId>, Stop> {
    rebuild(algebra, terms, |algebra, term| {
        let symbol = algebra.head(term).map(|head| algebra.signature.symbol(head).clone());
        match symbol {
            Some(symbol) if symbol.kind == SymbolKind::Uninterpreted && symbol.arity() == 0 => {
                Ok(algebra.named_variable(&symbol.name, algebra.sort_of(term)))
            }
            Some(symbol) if symbol.kind != SymbolKind::Recursive && !symbol.is_solved() => Ok(term),
            _ if algebra.is_value(term) => Ok(term),
            _ => Err(Cause::UNSUPPORTED.because(format!(
                "variants and unifiers are for terms of constructors, functions defined by plain rules, \
                 declared symbols and literals, and {} is none of them",
                print::term(algebra, term)
            ))),
        }
    })
}

/// Narrowing does not look into arithmetic, `ite` or a false predicate, and would miss unifiers there.
fn ensure_unifiable(algebra: &Algebra, equations: &[(TermId, TermId)]) -> Result<(), Stop> {
    let kind = |term| algebra.head(term).map(|head| algebra.signature.symbol(head).kind);
    let mut pending = Vec::new();
    for (side, other) in equations.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        match (kind(side), other) {
            (Some(SymbolKind::Predicate), TermId::TRUE) => pending.extend(algebra.arguments(side)),
            _ => pending.push(side),
        }
    }
    let (mut symbols, mut opaque) = (OrderedSet::default(), None);
    while !pending.is_empty() {
        algebra.walk(&std::mem::take(&mut pending), |term| {
            if algebra.is_variable(term) || algebra.is_value(term) {
                return false;
            }
            match algebra.head(term).filter(|_| kind(term) != Some(SymbolKind::Predicate)) {
                Some(head) if symbols.insert(head) => {
                    let rules = &algebra.signature.symbol(head).rules;
                    pending.extend(rules.iter().map(|rule| rule.right));
                }
                Some(_) => {}
                None => opaque = opaque.or(Some(term)),
            }
            true
        });
    }
    opaque.map_or(Ok(()), |term| {
        Err(Cause::UNSUPPORTED.because(format!(
            "the unifiers depend on the value of {}, which narrowing cannot find: use check-sat",
            print::term(algebra, term)
        )))
    })
}
