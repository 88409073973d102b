//! Tests of lattices through the crate's public interface.

mod control;
mod draws;
mod inputs;
mod mistakes;
mod movement;
mod reference;
mod survey;
mod turing;

use limiar_lattice::{Failure, Lattice, Run};
use limiar_model::Model;
use limiar_model::document::Problems;

/// The pest model, released at the centre of its published lattice.
const PEST: &str = "
    [space]
    size = [55, 55]
    neighbours = 8
    [initial]
    n = 'if(row == 28 and col == 28, 1.3, 0)'
    f = 'if(row == 28 and col == 28, 2, 0)'
    p = 'if(row == 28 and col == 28, 1.8, 0)'
    [move]";
const DIFFUSION: &str = "f = { spread = 0.5 }\np = { spread = 0.5 }";
const LOCAL_TAXIS: &str = "f = { spread = 'p/(1 + p)' }\np = { spread = '1/(1 + n)' }";
const QUASI_LOCAL: &str = "f = { away = 'p' }\np = { toward = 'n' }";

fn read(text: &str) -> Result<Lattice, Problems> {
    let (model, mut problems) = (Model::from_toml(text)?, Problems::default());
    let lattice = Lattice::read(&model, &mut problems);
    problems.or_ok(lattice)
}

fn try_run(text: &str, changes: &[(&str, f64)], steps: u64) -> Result<Run, Failure> {
    let lattice = read(text).unwrap_or_else(|problems| panic!("{problems}"));
    let mut run = lattice.start(&lattice.model().values(changes).unwrap(), &[])?;
    (0..steps).try_for_each(|_| run.advance())?;
    Ok(run)
}

fn run(text: &str, changes: &[(&str, f64)], steps: u64) -> Run {
    try_run(text, changes, steps).unwrap_or_else(|failure| panic!("{failure}"))
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    pool.build().unwrap().install(work)
}

/// The error is relative, and values under 1e-9 count as zero.
#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    let both_zero = found.abs().max(expected.abs()) < 1e-9;
    assert!(
        both_zero || (found - expected).abs() <= tolerance * expected.abs(),
        "{found} is not {expected}"
    );
}
