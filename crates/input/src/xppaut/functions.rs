//! XPPAUT's built-in functions, in terms of ours.

use super::formula::Formula;
use super::refusal;
use crate::error::{Error, quoted};

const LACKING: [&str; 12] = [
    "asin", "acos", "atan", "atan2", "erf", "erfc", "lgamma", "besselj", "bessely", "besseli",
    "hom_bcs", "set",
];

pub(super) fn built_in(name: &str, values: Vec<Formula>) -> Result<Formula, Error> {
    let of = |function: &str, x: Formula| Formula::call(function, &[x]);
    let half = |x: Formula| x.infix("/", Formula::number(2.0));
    let x = values[0].clone();
    Ok(match (name, values.len()) {
        ("sin" | "cos" | "tan" | "tanh" | "exp" | "log" | "sqrt" | "abs", 1)
        | ("min" | "max" | "mod", 2)
        | ("if", 3) => Formula::call(name, &values),
        ("ln", 1) => of("log", x),
        ("log10", 1) => of("log", x).infix("/", of("log", Formula::number(10.0))),
        ("flr", 1) => of("floor", x),
        ("ceil", 1) => of("floor", x.negated()).negated(),
        // expm1 keeps the digits near 0.
        ("sinh", 1) => half(of("expm1", x.clone()).infix("-", of("expm1", x.negated()))),
        ("cosh", 1) => half(of("exp", x.clone()).infix("+", of("exp", x.negated()))),
        ("heav", 1) => x.against_zero(">="),
        ("sign", 1) => x.against_zero(">").infix("-", x.against_zero("<")),
        ("not", 1) => x.denied(),
        _ if LACKING.contains(&name) => return Err(refusal("this function", name)),
        (_, count) => {
            return Err(Error::new(format!(
                "there is no function {} of {count} argument(s)",
                quoted(name)
            )));
        }
    })
}
