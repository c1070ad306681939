//! Declarations: they enter the signature, pass the theory checks, and bind their names.

mod annotations;
mod datatype;
mod datatype_instance;
mod datatype_syntax;
mod function;
mod lost;
mod names;
mod operator;
mod rules;

pub(crate) use datatype::Datatype;
pub(crate) use datatype_instance::Pending;
pub(crate) use function::{Body, Definition, Header};

use varsmt_theories::check::{self, Declaration, Part, Refusal};
use varsmt_theories::{Algebra, SortClass, SortId};

use crate::elaborate::{Elaborator, stopped};
use crate::error::Result;
use crate::{Environment, Error, ErrorKind, Sexp, print};

impl Elaborator<'_> {
    fn admit(&mut self, declaration: &Declaration, at: Sexp<'_>) -> Result<()> {
        let parts = match check::admit(self.algebra, declaration) {
            Ok(()) => return Ok(()),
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

    /// Checks a parametric declaration on sorts about which nothing is known, and leaves no trace.
    fn check_generically(
        &mut self,
        parameters: &[String],
        instantiate: impl FnOnce(&mut Self, Vec<SortId>) -> Result<()>,
    ) -> Result<()> {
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
    /// Gives each parametric declaration that has no instance one, on sorts about which nothing is
    /// known, so that a report on the theory covers it. The caller rolls back.
    pub fn instantiate_unused(&mut self, algebra: &mut Algebra, at: Sexp<'_>) -> Result<()> {
        let mut opaque = Vec::new();
        for generic in self.unused_generics() {
            for name in generic.parameters.iter().skip(opaque.len()) {
                opaque.push(algebra.signature.add_sort(name, Vec::new(), SortClass::Uninterpreted));
            }
            let actuals = opaque[..generic.parameters.len()].to_vec();
            Elaborator::new(self, algebra).instantiate(&generic, actuals, at)?;
        }
        Ok(())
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
