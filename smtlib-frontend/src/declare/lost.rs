//! What is remembered of a declaration that failed.
//!
//! A use of one of its names must not pass for a slip, which would leave `sat` standing. Nor may it
//! mean a built-in function or another overload.

use varsmt_theories::Algebra;

use super::datatype_syntax;
use crate::elaborate::{Elaborator, LOST, is_extension};
use crate::environment::{Builtin, LostRank, Namespace, Shape};
use crate::{Environment, Error, ErrorKind, Kind, Sexp, Tree};

/// The names that a command sets out to declare, as far as its text tells.
#[derive(Default)]
struct Announced<'t> {
    sorts: Vec<&'t str>,
    /// With the sorts of their arguments, where those are written.
    functions: Vec<(&'t str, Option<Vec<Sexp<'t>>>)>,
    /// The command only declares, and so would have bound to a preloaded theory.
    would_bind: bool,
}

impl Environment {
    /// Comes after the rollback of the failed `command`. A mere slip leaves no trace, unless one of
    /// its names has a built-in meaning.
    pub(crate) fn note_failure(&mut self, algebra: &mut Algebra, command: Sexp<'_>, error: &Error) {
        let mut announced = Announced::by(command);
        if error.kind == ErrorKind::Invalid {
            announced.sorts.retain(|&name| self.may_hide_sort(name));
            announced
                .functions
                .retain(|&(name, _)| self.has_meaning(name) && !self.has_function(name));
        }
        self.note_lost(algebra, announced, error.message.rsplit(LOST).next().unwrap_or_default());
    }

    /// Says that the commands of an included file have not taken effect.
    pub fn note_unread(
        &mut self,
        algebra: &mut Algebra,
        commands: impl Iterator<Item = Tree>,
        cause: &str,
    ) {
        for command in commands {
            let mut announced = Announced::by(command.root());
            announced.functions.retain(|(name, _)| !self.has_function(name));
            self.note_lost(algebra, announced, cause);
        }
        self.note_unknown_names(cause);
    }

    /// From now on, any unknown name may be one that the script has declared.
    pub(crate) fn note_unknown_names(&mut self, cause: &str) {
        self.lost.entry((Namespace::Any, String::new())).or_insert_with(|| cause.to_owned());
    }

    fn may_hide_sort(&self, name: &str) -> bool {
        (matches!(name, "Int" | "Real" | "Array") || self.predeclared_sort(name).is_some())
            && !self.is_fixed_sort(name)
    }

    fn has_meaning(&self, name: &str) -> bool {
        Builtin::named(name).is_some()
            || is_extension(name)
            || !self.predeclared_functions(name).is_empty()
    }

    fn note_lost(&mut self, algebra: &mut Algebra, announced: Announced<'_>, cause: &str) {
        let Announced { mut sorts, mut functions, would_bind } = announced;
        sorts.retain(|name| !self.is_fixed_sort(name));
        functions.retain(|(name, _)| !Builtin::is_core(name));
        let sorts = sorts.into_iter().map(|name| (Namespace::Sort, name));
        let names = functions.iter().map(|&(name, _)| (Namespace::Function, name));
        for (namespace, name) in sorts.chain(names) {
            self.lost.entry((namespace, name.to_owned())).or_insert_with(|| cause.to_owned());
        }
        for (name, arguments) in functions {
            if let Some(arguments) = arguments
                && (Builtin::named(name).is_some() || self.has_function(name))
                && let Some(arguments) = Elaborator::new(self, algebra).lost_shapes(&arguments)
            {
                self.lost_ranks.push(LostRank { name: name.to_owned(), arguments, would_bind });
            }
        }
    }
}

impl Elaborator<'_> {
    /// `None` if no term can have one of the sorts. A sort that cannot be told stands for any.
    fn lost_shapes(&mut self, sorts: &[Sexp<'_>]) -> Option<Vec<Option<Shape>>> {
        let shape = |&sort: &Sexp<'_>| match self.shape(sort, &[]) {
            Ok(shape) => Some(Some(shape)),
            Err(error) if error.kind == ErrorKind::Invalid => Some(None),
            Err(_) => {
                let mut names = sort.atoms().filter_map(Sexp::symbol);
                names.any(|name| self.env.is_sort_parameter(name)).then_some(None)
            }
        };
        sorts.iter().map(shape).collect()
    }
}

impl<'t> Announced<'t> {
    fn by(command: Sexp<'t>) -> Self {
        let mut this = Self::default();
        let items: Vec<_> = command.items().take(3).collect();
        match (items.first().map_or("", |head| head.text()), items.get(1..).unwrap_or_default()) {
            ("declare-sort" | "define-sort", [name, ..]) => this.sorts.extend(name.symbol()),
            ("declare-datatype" | "declare-codatatype", &[name, body]) => {
                datatype_syntax::single(name, body).iter().for_each(|text| this.datatype(text));
                this.sorts.extend(name.symbol());
            }
            ("declare-datatypes" | "declare-codatatypes", &[heads, bodies]) => {
                let group = datatype_syntax::group(heads, bodies).unwrap_or_default();
                group.iter().for_each(|text| this.datatype(text));
                this.sorts.extend(heads.items().filter_map(|head| head.items().next()?.symbol()));
            }
            (word @ ("declare-const" | "define-const"), &[name, ..]) => {
                this.would_bind = word == "declare-const";
                this.function(name, Some(Vec::new()));
            }
            ("declare-fun", &[name, sorts]) => {
                this.would_bind = true;
                this.function(name, Some(sorts.items().collect()));
            }
            ("define-funs-rec", [heads, ..]) => {
                heads.items().for_each(|head| this.definition(head.items()));
            }
            (word, _) if word.starts_with("define") => this.definition(command.items().skip(1)),
            _ => {}
        }
        for (keyword, name) in command.atoms().zip(command.atoms().skip(1)) {
            if keyword.kind() == Kind::Keyword && keyword.text() == ":named" {
                this.function(name, None);
            }
        }
        this
    }

    fn function(&mut self, name: Sexp<'t>, arguments: Option<Vec<Sexp<'t>>>) {
        self.functions.extend(name.symbol().map(|name| (name, arguments)));
    }

    /// A name, and then its parameters with their sorts.
    fn definition(&mut self, mut items: impl Iterator<Item = Sexp<'t>>) {
        if let (Some(name), Some(parameters)) = (items.next(), items.next()) {
            self.function(name, parameters.items().map(|pair| pair.items().nth(1)).collect());
        }
    }

    fn datatype(&mut self, text: &datatype_syntax::DatatypeText<'t>) {
        self.sorts.extend(text.name.symbol());
        for constructor in &text.constructors {
            let fields = &constructor.fields;
            self.function(constructor.name, Some(fields.iter().map(|field| field.1).collect()));
            fields.iter().filter_map(|field| field.0).for_each(|name| self.function(name, None));
        }
    }
}
