//! What the analyses that run a model in time share.

mod check;
mod long_run;
mod noise;
mod runner;
mod steps;

pub use check::{Check, Quantity};
pub use long_run::{Every, engine, refuse, warn_of_late_rules};
pub use runner::{Runner, simulator};

/// The least of 1, 2 or 5 times a power of ten that is not below `x`.
pub fn round_up(x: f64) -> f64 {
    let text = format!("{x:.9e}");
    let (digits, power) = text.split_once('e').unwrap_or(("1", "0"));
    let leading = digits.parse().unwrap_or(1.0);
    let round = [1.0, 2.0, 5.0].into_iter().find(|&round| round >= leading);
    format!("{}e{power}", round.unwrap_or(10.0))
        .parse()
        .unwrap_or(x)
}
