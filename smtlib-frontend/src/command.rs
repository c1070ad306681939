//! Commands, checked and typed.

use varsmt_theories::{Algebra, TermId, library};

use crate::declare::Header;
use crate::elaborate::{Elaborator, Expect};
use crate::environment::Body;
use crate::error::Result;
use crate::read::Items;
use crate::{Environment, Error, ErrorKind, Kind, Reader, Sexp, Tree};

/// A term together with its text, which responses repeat.
#[derive(Clone, Copy, Debug)]
pub struct Written<'t> {
    pub term: TermId,
    pub text: Sexp<'t>,
}

#[derive(Debug)]
pub enum Command<'t> {
    /// A declaration or a `set-info`, of which nothing is left to do.
    Done,
    /// A command of the standard or of another solver that only asks for something we do not give.
    Unsupported,
    SetLogic(&'t str),
    SetOption {
        keyword: Sexp<'t>,
        value: Option<Sexp<'t>>,
    },
    GetOption(&'t str),
    GetInfo(&'t str),
    Assert {
        formula: Written<'t>,
        name: Option<&'t str>,
    },
    CheckSat {
        assumptions: Vec<Written<'t>>,
    },
    /// `check-sat-using` with a tactic that turns MBQI off.
    CheckByTriggers,
    Push(u64),
    Pop(u64),
    Reset,
    ResetAssertions,
    GetAssertions,
    GetAssignment,
    GetModel,
    GetValue(Vec<Written<'t>>),
    /// z3's `get-value` for one term.
    Eval(TermId),
    /// z3's question about `:lblpos` and `:lblneg`.
    Labels,
    GetUnsatCore,
    GetUnsatAssumptions,
    GetVariants {
        term: TermId,
        limit: Option<usize>,
    },
    GetUnifiers {
        equations: Vec<(TermId, TermId)>,
        limit: Option<usize>,
        minimal: bool,
    },
    Simplify(TermId),
    CheckTheory,
    Include(String),
    Echo(Sexp<'t>),
    Exit,
}

const ONLY_ASKING: [&str; 11] = [
    "get-proof",
    "get-interpolant",
    "get-interpolants",
    "get-abduct",
    "get-qe",
    "get-difficulty",
    "get-learned-literals",
    "get-consequences",
    "get-objectives",
    "get-unsat-core-lemmas",
    "apply",
];

/// Commands of other solvers that narrow down the models.
const CONSTRAINING: [&str; 7] = [
    "assert-not",
    "assume",
    "constraint",
    "inv-constraint",
    "rule",
    "block-model",
    "block-model-values",
];

/// How the commands of other solvers that bring in names begin.
const DECLARING: [&str; 4] = ["declare-", "define", "synth-", "load"];

impl Environment {
    /// With the predeclared theories. They are all parametric, and so need no algebra yet.
    pub fn new() -> Self {
        let (mut environment, mut algebra) = (Self::default(), Algebra::default());
        let mut reader = Reader::of(library::PREDECLARED.as_bytes());
        while let Some(tree) = reader.next_command() {
            let done = tree.and_then(|tree| environment.command(&mut algebra, &tree).map(drop));
            done.expect("the predeclared theories are well formed");
        }
        environment.seal();
        environment
    }

    /// Checks a command, and carries it out if it is a declaration. After an error nothing has
    /// changed, except that a use of a name that could not be declared will say why.
    pub fn command<'t>(&mut self, algebra: &mut Algebra, tree: &'t Tree) -> Result<Command<'t>> {
        let checkpoint = self.checkpoint(algebra);
        let mut elaborator = Elaborator::new(self, algebra);
        let error = match command(&mut elaborator, tree.root()) {
            Ok(command) => return Ok(command),
            Err(error) => error,
        };
        let has_unknown_names = elaborator.has_unknown_names;
        self.rollback(algebra, checkpoint);
        if has_unknown_names {
            self.note_unknown_names(&error.message);
        }
        Err(self.fail(algebra, tree.root(), error))
    }

    /// Takes note of a command that has been rolled back, and says in its error what is lost by it.
    pub fn fail(&mut self, algebra: &mut Algebra, command: Sexp<'_>, mut error: Error) -> Error {
        if error.kind == ErrorKind::Invalid && self.may_be_foreign(command) {
            error.kind = ErrorKind::Unsupported;
        }
        self.note_failure(algebra, command, &error);
        match command.after("assert") {
            Some(_) => error.refusing(ErrorKind::Unsupported),
            None => error,
        }
    }
}

/// The arguments of one command.
struct Arguments<'t> {
    whole: Sexp<'t>,
    name: &'t str,
    items: Items<'t>,
}

impl<'t> Arguments<'t> {
    /// `form` shows the arguments that the command takes.
    fn take<const N: usize>(&self, form: &str) -> Result<[Sexp<'t>; N]> {
        let space = if form.is_empty() { "" } else { " " };
        let wrong = || {
            let error = self.whole.expected(&format!("({}{space}{form})", self.name));
            // Other solvers have attributes on declarations and assertions.
            match self.items.clone().nth(N).map(Sexp::kind) {
                Some(Kind::Keyword) => error.of_kind(ErrorKind::Unsupported),
                _ => error,
            }
        };
        self.items.clone().exactly().ok_or_else(wrong)
    }

    /// The parts of a declaration of an uninterpreted function, which can have no axioms.
    fn without_attributes<const N: usize>(&self, form: &str) -> Result<[Sexp<'t>; N]> {
        match self.items.clone().nth(N).filter(|item| item.kind() == Kind::Keyword) {
            Some(attribute) => Err(attribute.unsupported(format!(
                "{} takes no attribute such as {attribute}: to give a symbol axioms, make it a \
                 constructor in a datatype, as in (declare-datatype S ((a) (f (_ S) (_ S) :assoc :comm)))",
                self.name
            ))),
            None => self.take(form),
        }
    }

    fn none(&self, command: Command<'t>) -> Result<Command<'t>> {
        self.take::<0>("").map(|_| command)
    }

    fn keyword(&self) -> Result<&'t str> {
        match self.take("keyword")? {
            [keyword] if keyword.kind() == Kind::Keyword => Ok(keyword.text()),
            [other] => Err(other.expected("a keyword")),
        }
    }

    fn attribute(&self) -> Result<(Sexp<'t>, Option<Sexp<'t>>)> {
        let mut items = self.items.clone();
        match (items.attribute()?, items.next()) {
            (Some(attribute), None) => Ok(attribute),
            _ => Err(self.whole.expected(&format!("({} keyword value)", self.name))),
        }
    }

    fn levels(&self) -> Result<u64> {
        if self.items.peek().is_none() { Ok(1) } else { self.take::<1>("numeral")?[0].count() }
    }

    /// The one argument, then the values of `:limit` and `:minimal`.
    fn listing(&self, form: &str, has_minimal: bool) -> Result<(Sexp<'t>, Option<usize>, bool)> {
        let mut items = self.items.clone();
        let first = match (items.next(), items.peek()) {
            (Some(first), Some(option)) if option.kind() == Kind::Keyword => first,
            _ => self.take::<1>(form)?[0],
        };
        let (mut limit, mut minimal) = (None, false);
        while let Some((keyword, value)) = items.attribute()? {
            let value = value.ok_or_else(|| keyword.error(format!("{keyword} needs a value")));
            match keyword.text() {
                ":limit" => limit = Some(value?.count()?),
                ":minimal" if has_minimal => {
                    let value = value?;
                    let truth = value.symbol().and_then(|word| word.parse().ok());
                    minimal = truth.ok_or_else(|| value.expected("true or false"))?;
                }
                _ if has_minimal => return Err(keyword.expected(":limit or :minimal")),
                _ => return Err(keyword.expected(":limit")),
            }
        }
        Ok((first, limit, minimal))
    }

    /// The first argument of a command of z3's, after which its options may follow.
    fn term_before_options(&self) -> Result<Sexp<'t>> {
        let mut items = self.items.clone();
        match (items.next(), items.next()) {
            (Some(term), Some(option)) if option.kind() == Kind::Keyword => Ok(term),
            _ => Ok(self.take::<1>("term")?[0]),
        }
    }
}

fn command<'a, 't: 'a>(elaborator: &mut Elaborator<'a>, whole: Sexp<'t>) -> Result<Command<'t>> {
    let mut items = whole.items();
    let head = items.next().filter(|head| head.kind() == Kind::Symbol);
    let name = head.ok_or_else(|| whole.expected("a command"))?.text();
    let arguments = Arguments { whole, name, items };
    let mut formulas = |items: Items<'t>| -> Result<Vec<_>> {
        items.map(|text| Ok(Written { term: elaborator.formula(text)?, text })).collect()
    };
    Ok(match name {
        "assert" => assertion(elaborator, arguments.take::<1>("formula")?[0])?,
        "check-sat" => Command::CheckSat { assumptions: formulas(arguments.items)? },
        "check-sat-assuming" => {
            let [list] = arguments.take("(formula ...)")?;
            Command::CheckSat { assumptions: formulas(list.list("formulas")?)? }
        }
        // A tactic of z3's says only how to search.
        "check-sat-using" => {
            arguments.term_before_options()?;
            let words = || whole.atoms().map(|atom| atom.text().to_ascii_lowercase());
            let mut settings = words().zip(words().skip(1));
            if settings
                .any(|(key, value)| matches!(&*key, ":mbqi" | ":smt.mbqi") && value == "false")
            {
                Command::CheckByTriggers
            } else {
                Command::CheckSat { assumptions: Vec::new() }
            }
        }
        "push" => Command::Push(arguments.levels()?),
        "pop" => Command::Pop(arguments.levels()?),
        "set-logic" => Command::SetLogic(arguments.take::<1>("name")?[0].name()?),
        "set-info" => arguments.attribute().map(|_| Command::Done)?,
        "set-option" => {
            let (keyword, value) = arguments.attribute()?;
            Command::SetOption { keyword, value }
        }
        "get-option" => Command::GetOption(arguments.keyword()?),
        "get-info" => Command::GetInfo(arguments.keyword()?),
        "reset" => arguments.none(Command::Reset)?,
        "reset-assertions" => arguments.none(Command::ResetAssertions)?,
        "get-assertions" => arguments.none(Command::GetAssertions)?,
        "get-assignment" => arguments.none(Command::GetAssignment)?,
        "get-model" => arguments.none(Command::GetModel)?,
        "labels" => arguments.none(Command::Labels)?,
        "get-unsat-core" => arguments.none(Command::GetUnsatCore)?,
        "get-unsat-assumptions" => arguments.none(Command::GetUnsatAssumptions)?,
        "check-theory" => arguments.none(Command::CheckTheory)?,
        "exit" => arguments.none(Command::Exit)?,
        "echo" => match arguments.take("string")? {
            [text] if text.kind() == Kind::String => Command::Echo(text),
            [other] => return Err(other.expected("a string")),
        },
        "include" => {
            let [name] = arguments.take("string")?;
            Command::Include(name.string().ok_or_else(|| name.expected("a string"))?)
        }
        "get-value" | "eval" | "simplify" | "get-variants" | "get-unifiers" => {
            query(elaborator, &arguments)?
        }
        _ if ONLY_ASKING.contains(&name) => Command::Unsupported,
        _ => declaration(elaborator, &arguments).map(|()| Command::Done)?,
    })
}

fn assertion<'a, 't: 'a>(elaborator: &mut Elaborator<'a>, text: Sexp<'t>) -> Result<Command<'t>> {
    let term = elaborator.formula(text)?;
    let mut name = None;
    let mut annotated = text;
    while let (None, Some(mut attributes)) = (name, annotated.after("!")) {
        annotated = attributes.next().unwrap_or(annotated);
        while let Some((keyword, value)) = attributes.attribute()? {
            name = name.or(value.filter(|_| keyword.text() == ":named").and_then(Sexp::symbol));
        }
    }
    Ok(Command::Assert { formula: Written { term, text }, name })
}

fn query<'a, 't: 'a>(
    elaborator: &mut Elaborator<'a>,
    arguments: &Arguments<'t>,
) -> Result<Command<'t>> {
    let mut term = |text| elaborator.term(text, Expect::Any);
    Ok(match arguments.name {
        "eval" => Command::Eval(term(arguments.term_before_options()?)?),
        "simplify" => Command::Simplify(term(arguments.term_before_options()?)?),
        "get-variants" => {
            let (text, limit, _) = arguments.listing("term", false)?;
            Command::GetVariants { term: term(text)?, limit }
        }
        "get-value" => {
            let [list] = arguments.take("(term ...)")?;
            if list.list("terms")?.next().is_none() {
                return Err(list.expected("at least one term"));
            }
            let terms = list
                .items()
                .map(|text| Ok(Written { term: elaborator.term_or_function(text)?, text }));
            Command::GetValue(terms.collect::<Result<_>>()?)
        }
        _ => {
            let (list, limit, minimal) = arguments.listing("((= term term) ...)", true)?;
            let equations = list.list("equations")?.map(|equation| elaborator.sides(equation));
            Command::GetUnifiers { equations: equations.collect::<Result<_>>()?, limit, minimal }
        }
    })
}

fn declaration<'a>(elaborator: &mut Elaborator<'a>, arguments: &Arguments<'a>) -> Result<()> {
    const DATATYPES: &str = "((name arity) ...) ((constructor ...) ...)";
    match arguments.name {
        "declare-sort" => match arguments.items.clone().exactly() {
            Some([name]) => elaborator.declare_sort(name, None),
            None => {
                let [name, arity] = arguments.take("name arity")?;
                elaborator.declare_sort(name, Some(arity))
            }
        },
        "define-sort" => {
            let [name, parameters, body] = arguments.take("name (parameter ...) sort")?;
            elaborator.define_sort(name, parameters, body)
        }
        "declare-sort-parameter" => {
            elaborator.declare_sort_parameter(arguments.take::<1>("name")?[0])
        }
        "declare-datatype" => {
            let [name, body] = arguments.take("name (constructor ...)")?;
            elaborator.declare_datatype(name, body)
        }
        "declare-datatypes" => {
            let [heads, bodies] = arguments.take(DATATYPES)?;
            elaborator.declare_datatypes(heads, bodies)
        }
        "declare-codatatype" | "declare-codatatypes" => {
            let at = arguments.items.peek().unwrap_or(arguments.whole);
            Err(at.unsupported("codatatypes are not supported"))
        }
        "define-funs-rec" => elaborator.declare_functions(recursive_group(arguments)?),
        _ => match function(arguments)? {
            Some(header) => elaborator.declare_functions(vec![header]),
            None => Err(unknown_command(elaborator, arguments)),
        },
    }
}

fn unknown_command(elaborator: &mut Elaborator<'_>, arguments: &Arguments<'_>) -> Error {
    let name = arguments.name;
    elaborator.has_unknown_names = DECLARING.iter().any(|start| name.starts_with(start));
    let kind = match elaborator.has_unknown_names {
        true => ErrorKind::Unsupported,
        false if CONSTRAINING.contains(&name) => ErrorKind::Refused,
        false => ErrorKind::Invalid,
    };
    arguments.whole.error(format!("unknown command {name}")).of_kind(kind)
}

/// `None` if the command is no declaration of a function.
fn function<'t>(arguments: &Arguments<'t>) -> Result<Option<Header<'t>>> {
    const DEFINITION: &str = "name ((parameter sort) ...) sort term";
    let header = match arguments.name {
        "declare-const" => {
            let [name, sort] = arguments.without_attributes("name sort")?;
            Ok(Header::declared(name, Vec::new(), sort))
        }
        "declare-fun" => {
            let [name, sorts, result] = arguments.without_attributes("name (sort ...) sort")?;
            Ok(Header::declared(name, sorts.list("sorts")?.collect(), result))
        }
        "define-const" => {
            let [name, sort, body] = arguments.take("name sort term")?;
            Ok(Header { body: Body::Macro(body.id()), ..Header::declared(name, Vec::new(), sort) })
        }
        "define-fun" => {
            let mut rest = arguments.items.clone();
            if let (Some(name), Some(parameters), Some(result)) =
                (rest.next(), rest.next(), rest.next())
                && rest.peek().is_some_and(|first| first.kind() == Kind::Keyword)
            {
                return Header::defined(name, parameters, result, Body::rules(name, rest)?)
                    .map(Some);
            }
            let [name, parameters, result, body] = arguments.take(DEFINITION)?;
            Header::defined(name, parameters, result, Body::Macro(body.id()))
        }
        "define-fun-rec" => {
            let [name, parameters, result, body] = arguments.take(DEFINITION)?;
            Header::defined(name, parameters, result, Body::Recursive(body.id()))
        }
        _ => return Ok(None),
    };
    header.map(Some)
}

fn recursive_group<'t>(arguments: &Arguments<'t>) -> Result<Vec<Header<'t>>> {
    let [heads, bodies] = arguments.take("((name ((parameter sort) ...) sort) ...) (term ...)")?;
    if heads.list("functions")?.count() != bodies.list("terms")?.count() {
        return Err(bodies.error("expected one term for each function"));
    }
    let header = |(head, body): (Sexp<'t>, Sexp<'t>)| {
        let [name, parameters, result] = head.parts("(name ((parameter sort) ...) sort)")?;
        Header::defined(name, parameters, result, Body::Recursive(body.id()))
    };
    heads.items().zip(bodies.items()).map(header).collect()
}
