//! Maps, and the long run of maps and flows.

mod basins;
mod lyapunov;
mod orbit;
mod runs;

const LORENZ: &str = "parameters = { rho = 28 }
    initial = { x = 1, y = 1, z = 1 }
    rates = { x = '10*(y - x)', y = 'x*(rho - z) - y', z = 'x*y - 8/3*z' }";

const HENON: &str = "parameters = { a = 1.4 }
    initial = { x = 0.1, y = 0.1 }
    next = { x = '1 + y - a*x^2', y = '0.3*x' }";

/// Every start ends on x = cos t + sin t.
const FORCED: &str = "initial = { x = 0 }\nrates = { x = '2*cos(t) - x' }";

/// A study of a model with these settings of `[analysis]`. Its accuracy check is off, for speed.
fn study(model: &str, analysis: &str) -> String {
    format!("{model}\nanalysis = {{ {analysis} }}\nsolver = {{ check = false }}\n")
}

#[track_caller]
fn near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected}"
    );
}
