//! What to try in place of an unknown name or function. A hint is followed, so none may lead to a
//! formula that runs and means something else.

use super::{Expr, Form, Operator};
use crate::Law;
use crate::document::{Problem, suggest};

/// Functions of other languages, and how each is written here.
const FOREIGN: &[(&[&str], &str)] = &[
    (&["ln"], "the natural logarithm is log(x)"),
    (&["lg"], "write log10(x)"),
    (&["log2"], "write log(x)/log(2)"),
    (&["pow", "power", "sqr"], "write a power as x^2"),
    (&["exp2"], "write 2^x"),
    (&["exp10"], "write 10^x"),
    (&["cbrt"], "write x^(1/3), for an x that is not negative"),
    (&["arcsin"], "write asin(x)"),
    (&["arccos"], "write acos(x)"),
    (&["arctan"], "write atan(x)"),
    (&["atan2", "arctan2"], "write atan(y/x), for an x above 0"),
    (&["asinh", "arcsinh"], "write log(x + sqrt(x^2 + 1))"),
    (&["atanh", "arctanh"], "write log((1 + x)/(1 - x))/2"),
    (&["logit"], "write log(x/(1 - x))"),
    (&["cot"], "write 1/tan(x)"),
    (&["ceiling"], "write ceil(x)"),
    (&["trunc", "fix", "int"], "write sign(x)*floor(abs(x))"),
    (&["sgn", "signum"], "write sign(x)"),
    (&["gammaln", "loggamma", "lngamma"], "write lgamma(x)"),
    (&["factorial", "fact"], "write exp(lgamma(x + 1))"),
    (
        &["gdd", "dd", "degreedays", "degree_day"],
        "write degree_days(tmin, tmax, base)",
    ),
    (
        &["heav", "heaviside"],
        "a comparison is 1 or 0: write (x >= 0)",
    ),
    (&["ifelse"], "write if(condition, a, b)"),
    (&["fabs"], "write abs(x)"),
    (&["pmin", "fmin"], "write min(a, b)"),
    (&["pmax", "fmax"], "write max(a, b)"),
    (
        &["runif", "uniform", "random", "ran"],
        "write a + (b - a)*rand() for one number from a to b",
    ),
    (
        &["rnorm", "randn", "normrnd", "gauss"],
        "write normal(mean, sd) for one draw",
    ),
    (
        &["rlnorm", "lognrnd"],
        "write lognormal(meanlog, sdlog) for one draw",
    ),
    (
        &["rgamma", "gamrnd"],
        "write gamma(shape, scale) for one draw; the scale is 1/rate",
    ),
    (
        &["rexp", "exprnd", "exponential"],
        "write gamma(1, mean) for one exponential draw",
    ),
    (&["rpois", "poissrnd"], "write poisson(mean) for one draw"),
    (
        &["rbinom", "binornd", "binom"],
        "write binomial(n, p) for one draw",
    ),
    (&["bernoulli"], "write (rand() < p)"),
    (
        &[
            "rnbinom",
            "nbinrnd",
            "nbinom",
            "negbin",
            "negative_binomial",
        ],
        "write negbinomial(mean, k) for one draw; its variance is mean + mean^2/k",
    ),
];

/// The longest first factor of a product that is looked for in a name.
const LONGEST_FACTOR: usize = 32;

/// Hints at what an unknown name may stand for. `home` is where it could be declared.
pub fn for_name(problem: &mut Problem, name: &str, known: &[&str], home: Option<&str>) {
    // `T` is a temperature or a period, and `Nt` is no product.
    let own = Vec::from_iter(known.iter().copied().filter(|&known| known != "t"));
    let splits = name.char_indices().skip(1).take(LONGEST_FACTOR);
    let mut products = splits.map(|(at, _)| name.split_at(at));
    let product = products.find(|(a, b)| own.contains(a) && own.contains(b));
    let declare = home.map(|home| format!("give `{name}` a value under {home}"));
    match (product, suggest(name, own.iter().copied())) {
        (Some((a, b)), _) => _ = problem.hint(format!("did you mean `{a}*{b}`?")),
        _ if name == "e" => _ = problem.hint("write the exponential as exp(x)"),
        (_, near) => {
            problem.suggest(name, own);
            // Short names that differ by a letter are as a rule different things.
            let is_slip = near.is_some() && name.chars().count() > 3;
            problem.hint = match (problem.hint.take(), declare) {
                (Some(hint), Some(declare)) if !is_slip => Some(match near {
                    Some(_) => format!("{hint} If not, {declare}"),
                    None => format!("{hint}, or {declare}"),
                }),
                (hint, declare) => hint.or(declare),
            };
        }
    }
}

/// The hint for a value that is called like a function.
pub fn for_called_value(name: &str, arguments: &[Expr]) -> String {
    let is_time = |expr: &Expr| matches!(&expr.form, Form::Name(name) if name == "t");
    let [argument] = arguments else {
        return format!("`{name}` is a value, and takes no arguments");
    };
    let mut first = argument;
    while let Form::Infix(Operator::Add | Operator::Subtract, left, _) = &first.form {
        first = left;
    }
    match &argument.form {
        _ if is_time(argument) => format!("write `{name}` alone for its value now"),
        _ if is_time(first) => {
            format!("`{name}` has no past here; a model's states, definitions and inputs have")
        }
        Form::Number(_) => format!(
            "a formula reads `{name}` now, or a fixed time ago; keep a starting value in a parameter"
        ),
        Form::Name(other) => {
            format!("write `{name}` alone for its value, or `{name}*{other}` if a product is meant")
        }
        _ => format!("write a product as {name}*(…)"),
    }
}

/// The hint for a function that is none of `functions`. One letter makes `asin` of `sin`, so only
/// another order, case or doubling of the letters counts as a slip.
pub fn for_function(name: &str, functions: &[&str]) -> String {
    let laws = Vec::from_iter(Law::ALL.iter().map(|law| law.name()));
    if laws.contains(&name) {
        return "a draw can stand only in the formulas of a model".into();
    }
    let name = name.to_lowercase();
    let letters = |word: &str| {
        let mut letters = Vec::from_iter(word.chars());
        letters.dedup();
        letters.sort_unstable();
        letters
    };
    let foreign = FOREIGN.iter().find(|(names, _)| names.contains(&&*name));
    let slip = (functions.iter().chain(&laws)).find(|own| letters(own) == letters(&name));
    match (foreign, slip) {
        (Some((_, hint)), _) => hint.to_string(),
        (_, Some(own)) => format!("did you mean `{own}`?"),
        _ => format!(
            "the only functions are `{}`, and the draws `{}`",
            functions.join("`, `"),
            laws.join("`, `")
        ),
    }
}
