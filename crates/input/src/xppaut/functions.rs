//! XPPAUT's built-in functions, in terms of ours.

use super::formula::Formula;
use super::refusal;
use crate::error::{Error, quoted};

const LACKING: [&str; 8] = [
    "atan2", "erf", "erfc", "besselj", "bessely", "besseli", "hom_bcs", "set",
];

pub(super) fn built_in(name: &str, values: Vec<Formula>) -> Result<Formula, Error> {
    let x = values[0].clone();
    Ok(match (name, values.len()) {
        ("sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "sinh" | "cosh" | "tanh", 1)
        | ("exp" | "log" | "log10" | "lgamma" | "sqrt" | "abs" | "sign" | "ceil" | "poisson", 1)
        | ("min" | "max" | "mod" | "normal", 2)
        | ("if", 3) => Formula::call(name, &values),
        ("ln", 1) => Formula::call("log", &values),
        ("flr", 1) => Formula::call("floor", &values),
        ("ran", 1) if x.text == "1" => Formula::call("rand", &[]),
        ("ran", 1) => x.infix("*", Formula::call("rand", &[])),
        ("heav", 1) => x.against_zero(">="),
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
