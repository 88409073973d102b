//! `equilibria`, `bifurcations`, `cycle`, `sensitivity` and `limiar describe`.

mod bifurcations;
mod cycle;
mod equilibria;
mod sensitivity;

/// A study of a model, which is a line or some tables, with these settings of `[analysis]`.
fn study(model: &str, kind: &str, settings: &str) -> String {
    format!("{model}\n[analysis]\nkind = '{kind}'\n{settings}\n")
}

const PEST: &str = "model = 'pest'";
const SET_B: &str = "model = 'pest'\nparameters.a = 8";
const FORCED: &str = "parameters.p = 1\ninitial.x = 1\nrates.x = 'p*sin(t) - x'";
