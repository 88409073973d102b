//! Whether the rows of `trajectory` lie close enough for lines between them to follow the run.

use limiar_model::Dynamics;

use crate::results::Results;
use crate::words;

/// A row this far from the line between its neighbours, as a share of the state's range, is a
/// corner. A sine wave has them with under seven rows in a period.
const CORNER: f64 = 0.2;

/// So many corners are more than a fast start or a few kinks would make.
const MANY: usize = 10;

/// A sentence on the first of some states that swings faster than the rows of a flow follow.
pub fn blur(results: &Results<'_>, states: &[String]) -> Option<String> {
    let table = results.table("trajectory")?;
    let mut points = results.points(table);
    points.retain(|rows| results.scenario(table, rows[0]).model.dynamics() == Dynamics::Flow);
    let judge = |(state, rows): (&String, &Vec<usize>)| {
        let times = table.pick("t", rows);
        let gaps = times.windows(2).map(|pair| pair[1] - pair[0]);
        let every = gaps.fold(0.0, f64::max);
        (corners(&times, &table.pick(state, rows)) >= MANY).then(|| {
            format!(
                "{state} swings faster than rows {} apart can follow, so the figures miss some of its course, though the summary does not. Try `record_every = {}`.",
                words::number(every),
                words::number(every / 10.0)
            )
        })
    };
    let mut all = states
        .iter()
        .flat_map(|state| points.iter().map(move |rows| (state, rows)));
    all.find_map(judge)
}

fn corners(times: &[f64], values: &[f64]) -> usize {
    let low = values.iter().copied().fold(f64::INFINITY, f64::min);
    let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    // A state at rest wavers by the solver's error, which is no swing.
    let range = (high - low).max(1e-3 * high.abs().max(low.abs()));
    let is_corner = |(t, y): &(&[f64], &[f64])| {
        let chord = y[0] + (y[2] - y[0]) * (t[1] - t[0]) / (t[2] - t[0]);
        // Two rows at one time are the sides of a jump.
        t[0] < t[1] && t[1] < t[2] && (y[1] - chord).abs() > CORNER * range
    };
    times
        .windows(3)
        .zip(values.windows(3))
        .filter(is_corner)
        .count()
}
