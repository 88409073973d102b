//! The local maxima of a flow.

use limiar_model::course::Course;
use limiar_model::{Binary, Model, Rule};

/// The model with the integral of each state after the states, and an event wherever a rate
/// changes its sign. The solver then locates every turn as it does any crossing.
pub fn with_turns(model: &Model) -> Model {
    let n = model.states().len();
    let names = Vec::from_iter(
        model
            .states()
            .iter()
            .map(|state| format!("the integral of {}", state.name)),
    );
    let model = model.with_states(&names, |_, graph| {
        (0..n)
            .map(|i| (graph.constant(0.0), graph.input(i)))
            .collect()
    });
    model.with_rules(|model, graph, rules| {
        let zero = graph.constant(0.0);
        for (state, &rate) in model.states().iter().zip(model.equations()).take(n) {
            for (turn, [left, right]) in [("maximum", [rate, zero]), ("minimum", [zero, rate])] {
                if graph.value(rate).is_none() {
                    let when = graph.binary(Binary::Less, left, right);
                    rules.push(Rule::watching(format!("{turn} of {}", state.name), when));
                }
            }
        }
    })
}

/// A local maximum or minimum of one state.
#[derive(Clone, Copy)]
pub struct Turn<'a> {
    pub time: f64,
    pub record: &'a [f64],
    pub is_maximum: bool,
}

/// The turns of state `i` after the first sample, which is at the time `from`.
///
/// Between events the state is monotonic, so its turns are among the values on either side of the
/// events, those of the model's own rules too. Wiggles within the noise are passed over.
pub fn turns(course: &Course, width: usize, i: usize, from: f64, noise: f64) -> Vec<Turn<'_>> {
    let events = &course.events[course.events.partition_point(|event| event.time <= from)..];
    let instants = events.chunk_by(|a, b| a.time == b.time);
    let sides = instants.flat_map(|all| {
        let (first, last) = (&all[0], &all[all.len() - 1]);
        [
            (first.time, &first.before[..]),
            (last.time, &last.after[..]),
        ]
    });
    let (mut found, mut extreme) = (Vec::new(), (from, &course.samples[..width]));
    let mut is_rising = None;
    for (time, record) in sides.chain([(course.time, &course.state[..])]) {
        let (change, size) = (
            record[i] - extreme.1[i],
            record[i].abs().max(extreme.1[i].abs()),
        );
        if change.abs() > 10.0 * noise * size && is_rising != Some(change > 0.0) {
            found.extend(is_rising.map(|is_maximum| Turn {
                time: extreme.0,
                record: extreme.1,
                is_maximum,
            }));
            is_rising = Some(change > 0.0);
        }
        if change != 0.0 && is_rising == Some(change > 0.0) {
            extreme = (time, record);
        }
    }
    found
}
