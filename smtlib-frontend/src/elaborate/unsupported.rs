//! Tells a name that is not declared from one that belongs to a theory we do not have.

use crate::environment::Namespace;
use crate::read::Items;
use crate::{Environment, Error, Kind, Sexp, print};

/// Stands between a name and the reason why it has no meaning.
pub(crate) const LOST: &str = " could not be declared: ";

struct Theory {
    subject: &'static str,
    /// One that has parameters or indices starts with a parenthesis.
    sorts: &'static [&'static str],
    functions: &'static [&'static str],
    prefixes: &'static [&'static str],
}

const THEORIES: &[Theory] = &[
    Theory {
        subject: "roots and transcendental functions",
        sorts: &[],
        functions: &["real.pi", "sqrt", "exp", "sin", "cos"],
        prefixes: &[],
    },
    Theory {
        subject: "strings",
        sorts: &["String", "RegLan", "(RegEx", "Char", "Unicode"],
        functions: &["char", "int.to.str"],
        prefixes: &["str.", "re."],
    },
    Theory {
        subject: "floating-point numbers",
        sorts: &["(FloatingPoint", "Float16", "Float32", "Float64", "Float128", "RoundingMode"],
        functions: &["fp", "to_fp", "RNE", "RNA", "RTP", "RTN", "RTZ"],
        prefixes: &["fp.", "roundNearest", "roundToward"],
    },
    Theory {
        subject: "the built-in tuples and relations of other solvers",
        sorts: &["(Tuple", "(Relation", "(Table", "(Nullable"],
        functions: &["tuple"],
        prefixes: &["rel.", "tuple.", "table.", "nullable."],
    },
    Theory {
        subject: "some operators of sets, bags and sequences",
        sorts: &[],
        functions: &[],
        prefixes: &["seq.", "set.", "bag."],
    },
    Theory {
        subject: "finite fields",
        sorts: &["(FiniteField"],
        functions: &[],
        prefixes: &["ff."],
    },
    Theory {
        subject: "the formulas of separation logic",
        sorts: &[],
        functions: &["sep", "pto", "wand"],
        prefixes: &["sep."],
    },
    Theory { subject: "higher-order functions", sorts: &["(->"], functions: &["@"], prefixes: &[] },
    Theory {
        subject: "integer operations beyond those of SMT-LIB 2.6",
        sorts: &[],
        functions: &["div0", "mod0", "iand"],
        prefixes: &["int."],
    },
];

/// Further sorts, functions and binders of z3 and cvc5. Scripts often declare such words themselves,
/// so a message only calls them unknown.
const FOREIGN_WORDS: &str = "union intersection setminus complement subset member insert singleton \
    card emptyset univset set-has-size choose default array-ext const nil head tail is-nil is-insert \
    mkTuple UnitTuple StringSequence Proof emp pi euler e tan cot sec csc asin acos atan arcsin \
    arccos arctan arccsc arcsec arccot sinh cosh tanh asinh acosh atanh root-obj /0 rem0 ^0 ~ lambda \
    divisible piand bvudiv0 bvurem0 bvsdiv0 bvsrem0 bvsmod0 bvredxor bvrol bvror NaN equiv equals \
    && if_then_else witness choice comprehension fmf.card dt.size bool";

impl Environment {
    /// Whether a command that is wrong to us may be right to another solver, or would have been
    /// right but for an earlier loss. Its first error may come before the word that shows it.
    pub(crate) fn may_be_foreign(&self, command: Sexp<'_>) -> bool {
        let is_foreign = |name: &str| {
            let has_sort = |theory: &Theory| {
                theory.sorts.iter().any(|sort| sort.trim_start_matches('(') == name)
            };
            theory_of(name).is_some()
                || self.predeclared_sort(name).is_some()
                || THEORIES.iter().any(has_sort)
                || FOREIGN_WORDS.split(' ').any(|word| word == name)
                || [Namespace::Function, Namespace::Sort]
                    .iter()
                    .any(|&namespace| self.why_lost(namespace, name).is_some())
        };
        let is_declared = |name| self.has_function(name) || self.sort_names.contains_key(name);
        let is_polymorphic = |part: Sexp<'_>| part.after("par").is_some();
        let is_datatype = command.items().next().is_some_and(|h| h.text().contains("datatype"));
        !is_datatype && command.items().any(is_polymorphic)
            || command.atoms().any(|atom| match atom.symbol() {
                Some(name) => !is_declared(name) && is_foreign(name),
                None => atom.kind() == Kind::String || atom.text().starts_with("#f"),
            })
    }
}

/// If `text` is a sort of strings or floats, one name for all its spellings.
pub(super) fn opaque_sort_name(env: &Environment, text: Sexp<'_>) -> Option<String> {
    if let Some([head, exponent, significand]) = text.after("_").and_then(Items::exactly) {
        let sizes = [exponent, significand].map(|size| size.text().parse::<u32>().ok());
        return match (head.text(), sizes[0]?, sizes[1]?) {
            ("FloatingPoint", e, s)
                if matches!((e, s), (5, 11) | (8, 24) | (11, 53) | (15, 113)) =>
            {
                Some(format!("Float{}", e + s))
            }
            ("FloatingPoint", e, s) => Some(format!("FloatingPoint_{e}_{s}")),
            _ => None,
        };
    }
    let name = text.symbol().filter(|name| !env.sort_names.contains_key(*name))?;
    let is_free = || !env.is_sort_parameter(name) && env.why_lost(Namespace::Sort, name).is_none();
    let is_foreign =
        !name.starts_with('(') && THEORIES.iter().any(|theory| theory.sorts.contains(&name));
    (is_foreign && is_free()).then(|| name.to_owned())
}

pub(super) fn unknown_sort(env: &Environment, name: &str, text: Sexp<'_>) -> Error {
    let indexed = text.after("_").and_then(|mut items| items.next()?.symbol());
    let name = indexed.unwrap_or(name);
    let written = if text.kind() == Kind::List { format!("({name}") } else { name.to_owned() };
    let theory = THEORIES.iter().find(|theory| theory.sorts.contains(&written.as_str()));
    explain(env, Namespace::Sort, name, theory, text).unwrap_or_else(|| match indexed {
        Some(_) => text.unsupported(format!("unknown sort {}", print::symbol(name))),
        None => unknown(env, "sort", name, text),
    })
}

pub(super) fn unknown_function(env: &Environment, name: &str, at: Sexp<'_>) -> Error {
    let constructor = name.strip_prefix("is-").and_then(|constructor| lost(env, constructor, at));
    explain(env, Namespace::Function, name, theory_of(name), at)
        .or(constructor)
        .unwrap_or_else(|| unknown(env, "symbol", name, at))
}

fn unknown(env: &Environment, noun: &str, name: &str, at: Sexp<'_>) -> Error {
    let message = format!("unknown {noun} {}", print::symbol(name));
    match env.why_lost(Namespace::Any, "") {
        Some(cause) => at.unsupported(format!("{message}, perhaps for an earlier error: {cause}")),
        None => at.error(message),
    }
}

/// No user can declare an indexed name, so every unknown one belongs to some other solver.
pub(super) fn unknown_indexed(name: &str, at: Sexp<'_>) -> Error {
    match theory_of(name) {
        Some(theory) => of_theory(theory.subject, at),
        None => at.unsupported(format!("{} is not supported", at.excerpt())),
    }
}

pub(super) fn of_theory(subject: &str, at: Sexp<'_>) -> Error {
    at.unsupported(format!("{subject} are not supported: {}", at.excerpt()))
}

/// The error for a function whose declaration did not go through.
pub(super) fn lost(env: &Environment, name: &str, at: Sexp<'_>) -> Option<Error> {
    explain(env, Namespace::Function, name, None, at)
}

/// The error for a sort whose declaration did not go through.
pub(super) fn lost_sort(env: &Environment, name: &str, at: Sexp<'_>) -> Option<Error> {
    explain(env, Namespace::Sort, name, None, at)
}

fn theory_of(name: &str) -> Option<&'static Theory> {
    THEORIES.iter().find(|theory| {
        theory.functions.contains(&name) || theory.prefixes.iter().any(|p| name.starts_with(p))
    })
}

fn explain(
    env: &Environment,
    namespace: Namespace,
    name: &str,
    theory: Option<&Theory>,
    at: Sexp<'_>,
) -> Option<Error> {
    match env.why_lost(namespace, name) {
        Some(cause) => Some(at.unsupported(format!("{}{LOST}{cause}", print::symbol(name)))),
        None => theory.map(|theory| of_theory(theory.subject, at)),
    }
}
