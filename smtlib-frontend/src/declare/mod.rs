//! The commands that declare: they bind names, and have `elaborate` build what those stand for.

mod datatype;
mod datatype_syntax;
mod function;
mod lost;

pub(crate) use function::Header;
use varsmt_theories::check::{self, Report};
use varsmt_theories::{Algebra, SortClass, SortId};

use crate::elaborate::Elaborator;
use crate::environment::{Shape, SortName};
use crate::error::{Result, counted};
use crate::{Environment, Error, ErrorKind, Sexp, limits, print};

impl<'a> Elaborator<'a> {
    pub fn declare_sort(&mut self, name: Sexp<'a>, arity: Option<Sexp<'_>>) -> Result<()> {
        let arity = arity.map_or(Ok(0), Sexp::count)?;
        let text = name.name()?;
        if let Some(SortName { arity: known, .. }) = self.env.preloaded_sort(text) {
            return (*known == arity).then_some(()).ok_or_else(|| {
                let (ours, shown) = (counted(arity, "parameter"), print::symbol(text));
                name.unsupported(format!(
                    "{shown} is declared with {ours}, but the theory's has {known}"
                ))
            });
        }
        self.ensure_new_sort(name)?;
        let shape = match arity {
            0 => self.new_plain_sort(text, SortClass::Uninterpreted),
            limits::WRITTEN_SORT_SIZE.. => {
                return Err(name.error("the sort has too many parameters"));
            }
            _ => Shape::generic(self.env.new_family(text), arity),
        };
        self.env.sort_names.insert(text.to_owned(), SortName { arity, shape });
        Ok(())
    }

    fn new_plain_sort(&mut self, name: &str, class: SortClass) -> Shape {
        Shape::Known(self.algebra.signature.add_sort(name, Vec::new(), class))
    }

    pub fn define_sort(
        &mut self,
        name: Sexp<'a>,
        parameters: Sexp<'_>,
        body: Sexp<'_>,
    ) -> Result<()> {
        self.ensure_new_sort(name)?;
        let parameters = parameter_names(parameters)?;
        let shape = match parameters.len() {
            0 => Shape::Known(self.sort(body)?),
            _ => self.shape(body, &parameters)?,
        };
        let sort = SortName { arity: parameters.len(), shape };
        self.env.sort_names.insert(name.name()?.to_owned(), sort);
        Ok(())
    }

    /// Theories that are written apart may each declare the same parameter.
    pub fn declare_sort_parameter(&mut self, name: Sexp<'_>) -> Result<()> {
        if self.env.include_depth == 0 {
            self.ensure_new_sort(name)?;
        }
        self.env.sort_parameters.push((name.name()?.to_owned(), self.env.sort_names.len()));
        Ok(())
    }

    /// Checks a parametric declaration on sorts about which nothing is known, and leaves no trace.
    fn check_generically(
        &mut self,
        parameters: &[String],
        instantiate: impl FnOnce(&mut Self, Vec<SortId>) -> Result<()>,
    ) -> Result<()> {
        // The tests check the predeclared theories, which spares every start the time.
        if !self.env.is_sealed() {
            return Ok(());
        }
        let checkpoint = self.env.checkpoint(self.algebra);
        let signature = &mut self.algebra.signature;
        let opaque = |name: &String| signature.add_sort(name, Vec::new(), SortClass::Uninterpreted);
        let actuals = parameters.iter().map(opaque).collect();
        let result = instantiate(self, actuals);
        self.env.rollback(self.algebra, checkpoint);
        result
    }
}

impl Environment {
    /// To cover a parametric declaration that has no instance, it makes one on sorts about which
    /// nothing is known. The caller rolls back.
    pub fn report(&mut self, algebra: &mut Algebra, at: Sexp<'_>) -> Result<Report> {
        let mut opaque = Vec::new();
        for generic in self.unused_generics() {
            for name in generic.parameters.iter().skip(opaque.len()) {
                opaque.push(algebra.signature.add_sort(name, Vec::new(), SortClass::Uninterpreted));
            }
            let actuals = opaque[..generic.parameters.len()].to_vec();
            Elaborator::new(self, algebra).instantiate(&generic, actuals, at)?;
        }
        let report = check::report(algebra);
        Elaborator::new(self, algebra).unless_refused(report, at)
    }
}

/// Names what is refused. Any fault in a declaration with annotations refuses it.
fn refusal_of(names: &[&str], is_annotated: bool, error: Error) -> Error {
    let error = if is_annotated { error.refusing(ErrorKind::Invalid) } else { error };
    if error.kind != ErrorKind::Refused {
        return error;
    }
    let names: Vec<_> = names.iter().map(|name| print::symbol(name).to_string()).collect();
    let verb = if names.len() == 1 { "is" } else { "are" };
    Error { message: format!("{} {verb} refused: {}", names.join(", "), error.message), ..error }
}

fn parameter_names(list: Sexp<'_>) -> Result<Vec<String>> {
    distinct_names(list.list("sort parameters")?)
}

fn distinct_names<'t>(names: impl IntoIterator<Item = Sexp<'t>>) -> Result<Vec<String>> {
    let mut seen = varsmt_theories::OrderedSet::default();
    for name in names {
        if !seen.insert(name.name()?) {
            return Err(name.error(format!("the parameter {name} is repeated")));
        }
    }
    Ok(seen.into_iter().map(str::to_owned).collect())
}
