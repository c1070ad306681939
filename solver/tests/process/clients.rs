//! Client libraries that were written for z3 and cvc5, pointed at varsmt.

use easy_smt::{ContextBuilder, Response};
use smtlib_lowlevel::ast::{Command, GeneralResponse, Option as Setting, Script};
use smtlib_lowlevel::backend::Backend;
use smtlib_lowlevel::backend::cvc5_binary::Cvc5Binary;
use smtlib_lowlevel::backend::z3_binary::Z3Binary;
use smtlib_lowlevel::{Driver, Storage};

use crate::support::VARSMT;

/// Each command, and a part of its response as the client prints it after parsing. The client has no
/// parser for a truth value, so `get-assignment` is not among them.
const SESSION: &[(&str, &str)] = &[
    ("(set-option :no-such-option true)", "unsupported"),
    ("(get-option :produce-assertions)", "true"),
    ("(get-info :name)", "varsmt"),
    ("(get-info :version)", env!("CARGO_PKG_VERSION")),
    ("(get-info :authors)", "varsmt"),
    ("(get-info :error-behavior)", "continued-execution"),
    ("(set-logic ALL)", "success"),
    ("(declare-sort U 0)", "success"),
    ("(declare-datatypes ((L 1)) ((par (T) ((nil) (cons (head T) (tail (L T)))))))", "success"),
    ("(declare-fun f (U Int) (L Int))", "success"),
    ("(declare-const u U)", "success"),
    ("(declare-const |an array| (Array Int Bool))", "success"),
    ("(declare-const p Bool)", "success"),
    ("(assert (! (= (f u 1) (cons (- 2) (as nil (L Int)))) :named first))", "success"),
    ("(assert (and (select |an array| 3) (= (head (tail (f u 1))) (div 1 0) 5)))", "success"),
    ("(assert missing)", "unknown symbol missing"),
    ("(get-assertions)", ":named first"),
    ("(check-sat)", "sat"),
    ("(get-model)", "(define-fun f ((x!0 U) (x!1 Int)) (L Int)"),
    ("(get-value (u (head (f u 1))))", "((head (f u 1)) (- 2))"),
    ("(get-info :all-statistics)", ":checks 1"),
    ("(push 1)", "success"),
    ("(get-info :assertion-stack-levels)", "1"),
    ("(assert (=> p (= (f u 1) (as nil (L Int)))))", "success"),
    ("(check-sat-assuming (p))", "unsat"),
    ("(get-unsat-core)", "first"),
    ("(get-unsat-assumptions)", "(p)"),
    ("(pop 1)", "success"),
    ("(assert (> (sin 0.5) 0.25))", "transcendental functions are not supported"),
    ("(check-sat)", "unknown"),
    ("(get-info :reason-unknown)", "incomplete"),
    ("(echo \"done\")", "done"),
    ("(reset-assertions)", "success"),
    ("(reset)", "success"),
    ("(exit)", "success"),
];

fn drive(backend: impl Backend) {
    let storage = Storage::new();
    let mut driver = Driver::new(&storage, backend).unwrap();
    for option in
        [Setting::ProduceUnsatCores, Setting::ProduceUnsatAssumptions, Setting::ProduceAssertions]
    {
        assert_eq!(
            driver.exec(Command::SetOption(option(true))).unwrap(),
            GeneralResponse::Success
        );
    }
    for (text, part) in SESSION {
        let command = Script::parse(&storage, text).unwrap().0[0];
        let response: GeneralResponse =
            driver.exec(command).unwrap_or_else(|e| panic!("{text}: {e:?}"));
        assert!(response.to_string().contains(part), "{text} got {response}");
    }
}

#[test]
fn smtlib_lowlevel_takes_it_for_z3() {
    drive(Z3Binary::new(VARSMT).unwrap());
}

#[test]
fn smtlib_lowlevel_takes_it_for_cvc5() {
    drive(Cvc5Binary::new(VARSMT).unwrap());
}

#[test]
fn easy_smt_finds_values_and_cores() -> std::io::Result<()> {
    let mut context = ContextBuilder::new().solver(VARSMT).solver_args(["-smt2", "-in"]).build()?;
    context.set_option(":produce-unsat-cores", context.true_())?;
    let x = context.declare_const("x", context.int_sort())?;
    let seven = context.eq(context.plus(x, x), context.numeral(14));
    context.assert(context.named("seven", seven))?;
    assert_eq!(context.check()?, Response::Sat);
    assert_eq!(context.get_value(vec![x])?, [(x, context.numeral(7))]);

    context.push()?;
    context.assert(context.named("small", context.lt(x, context.numeral(3))))?;
    assert_eq!(context.check()?, Response::Unsat);
    let core = context.get_unsat_core()?;
    assert_eq!(context.display(core).to_string(), "(seven small)");
    context.pop()?;
    assert_eq!(context.check()?, Response::Sat);
    Ok(())
}
