//! Equilibria and bifurcations against closed forms and published values.

mod bifurcations;
mod communities;
mod curves;
mod delayed_diagrams;
mod delayed_roots;
mod equilibria;
mod many_states;
mod pitfalls;
mod properties;
mod webs;

use limiar_model::Model;
use limiar_stability::System;

/// A model from `name = value` lists: parameters, starts, and the equations under `section`.
fn written(parameters: &str, initial: &str, section: &str, equations: &str) -> System {
    let text = format!(
        "parameters = {{ {parameters} }}\ninitial = {{ {initial} }}\n{section} = {{ {equations} }}"
    );
    System::new(&Model::from_toml(&text).unwrap()).unwrap()
}

fn flow(parameters: &str, initial: &str, rates: &str) -> System {
    written(parameters, initial, "rates", rates)
}

fn map(parameters: &str, initial: &str, next: &str) -> System {
    written(parameters, initial, "next", next)
}

fn builtin(name: &str) -> System {
    System::new(&Model::builtin(name).unwrap()).unwrap()
}

/// Relative, except around an expected 0.
#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    let scale = if expected == 0.0 { 1.0 } else { expected.abs() };
    assert!(
        (found - expected).abs() <= tolerance * scale,
        "found {found}, expected {expected}"
    );
}
