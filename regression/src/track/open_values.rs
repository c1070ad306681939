//! What the standard leaves open: a selector off its constructor, and division by zero.
//!
//! A checker cannot read a new definition of such a function. So the model's goes under another
//! name, and an axiom ties the two together where the function is open.

use super::datatypes::Constructor;
use crate::syntax::{member, members, unquote};

/// Whether a script with the word `name` may lean on an open value.
pub fn is_partial(constructors: &[Constructor<'_>], name: &[u8]) -> bool {
    matches!(name, b"div" | b"mod" | b"rem") || builder(constructors, name).is_some()
}

fn builder<'a>(constructors: &[Constructor<'a>], selector: &[u8]) -> Option<&'a [u8]> {
    let has_it = |c: &&Constructor<'_>| c.selectors().any(|name| name == selector);
    constructors.iter().find(has_it).map(|constructor| constructor.name)
}

/// The commands that make the checker heed `definition`, if it is that of a partial function.
pub fn pin(constructors: &[Constructor<'_>], definition: &[u8], number: usize) -> Option<Vec<u8>> {
    let [name, parameters, sort, body] = [1, 2, 3, 4].map(|index| member(definition, index));
    let sorts: Vec<_> = members(parameters).map(|parameter| member(parameter, 1)).collect();
    let own = format!("open!{number}").into_bytes();
    let axiom = match (unquote(name), &sorts[..]) {
        // z3 has names of its own for the two.
        (word @ (b"div" | b"mod" | b"div0" | b"mod0"), [b"Int", b"Int"]) => {
            let parts: [&[u8]; 5] =
                [b"((open!x Int)) (= (", &word[..3], b" open!x 0) (", &own, b" open!x 0))"];
            parts.concat()
        }
        (word, &[domain]) => {
            let test = [b"((_ is ", builder(constructors, word)?, b") open!x)"].concat();
            let call = |function: &[u8]| [b"(", function, b" open!x)"].concat();
            let claim =
                [b"(or ", &test[..], b" (= ", &call(name), b" ", &call(&own), b"))"].concat();
            [b"((open!x ", domain, b")) (! ", &claim, b" :pattern (", &call(name), b"))"].concat()
        }
        _ => return None,
    };
    let header = [&own, parameters, sort, body].join(&b' ');
    Some([b"(define-fun ", &header[..], b")\n(assert (forall ", &axiom, b"))"].concat())
}
