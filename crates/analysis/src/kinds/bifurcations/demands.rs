//! A delay must have a meaning all along the range, not only at the model's own value of the parameter.

use limiar_model::{Demand, Model, Scratch, Symbol, Tape};
use limiar_stability::Scan;
use limiar_table::words;

/// The values that are tried between the ends. None is round, so whole ends hide no fraction.
const INNER: u8 = 64;

/// The first of a model's demands that fails somewhere in the range, and what is wrong.
pub(super) fn unmet<'a>(
    model: &'a Model,
    scan: &Scan,
    points: &[Vec<f64>],
) -> Option<(&'a Demand, String)> {
    let varied = Symbol::Parameter(scan.parameter);
    let share = |k: u8| (f64::from(k) + 0.456_789_1) / f64::from(INNER);
    let inner = (0..INNER).map(|k| scan.from + share(k) * (scan.to - scan.from));
    let values = Vec::from_iter([scan.from, scan.to].into_iter().chain(inner));
    let demands = model.demands().iter();
    let mut demands = demands.filter(|demand| model.symbols_of(&[demand.holds]).contains(&varied));
    demands.find_map(|demand| {
        let tape = Tape::new(model.graph(), &[demand.holds, demand.value]);
        let (mut scratch, mut found) = (Scratch::default(), [0.0; 2]);
        let mut places =
            (points.iter()).flat_map(|point| values.iter().map(move |&value| (point, value)));
        let (_, value) = places.find(|&(point, value)| {
            let mut inputs = model.inputs(&[], point, 0.0);
            inputs[model.input(varied)] = value;
            tape.eval(&mut scratch, &inputs, &mut found);
            found[0] == 0.0
        })?;
        let (name, value) = (model.name(varied), words::digits(value, 12));
        let message = format!(
            "{} at {name} = {value}, in the range of the diagram",
            demand.message(found[1])
        );
        Some((demand, message))
    })
}
