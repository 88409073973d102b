//! The parameter of a diagram and its range, all along which the model must have a meaning.

use limiar_model::document::Table as Settings;
use limiar_model::{Demand, Dynamics, Held, Model, Scratch, Symbol, Tape};
use limiar_stability::{Scan, System};
use limiar_table::{Column, words};

use crate::setup::Setup;

/// The values that are tried between the ends. None is round, so whole ends hide no fraction.
const INNER: u8 = 64;

/// Reads `parameter`, `from` and `to`.
pub(super) fn read(
    settings: &Settings,
    system: Option<&System>,
    setup: &mut Setup<'_>,
) -> Option<(Scan, Column)> {
    let (model, place) = (setup.model, settings.place_of("parameter"));
    let name = settings.text("parameter")?;
    if model.definition(name).is_some() {
        let message = format!("`{name}` is a formula, so it cannot be varied");
        let hint = format!(
            "vary a parameter that it is made of, or give `{name}` a number under [parameters]"
        );
        setup.mistake(place, message, hint);
        return None;
    }
    let index = setup.parameter(name, place)?;
    let parameter = &model.parameters()[index];
    if setup.is_varied(name) {
        let message = format!("`{name}` is varied twice: by `bifurcations` and around it");
        let hint = "sweep a second parameter, to draw the stability regions of the plane";
        setup.mistake(place, message, hint);
        return None;
    }
    let is_held = |held: &Held| {
        model
            .symbols_of(&[held.value])
            .contains(&Symbol::Parameter(index))
    };
    let is_read = |system: &System| system.reads(index) || model.held().iter().any(is_held);
    if setup.is_sound && !system.is_none_or(is_read) {
        let message = format!(
            "the equations do not depend on `{name}`, so no equilibrium can change with it"
        );
        let hint = "rules and the start are left out of a diagram; to vary those, sweep `trajectory` or `treatments`";
        setup.mistake(place, message, hint);
    }
    let [from, to] = ["from", "to"].map(|key| {
        let value = settings.number(key)?;
        if let Some(reason) = parameter.refuses(value) {
            setup.problems.add(settings.place_of(key), reason);
        }
        Some(value)
    });
    let scan = Scan::new(index, from?, to?);
    let width = scan.to - scan.from;
    if !(width.is_normal() && width > 1e-12 * scan.to.abs()) {
        let fault = if width.is_finite() {
            "has no width"
        } else {
            "is too wide"
        };
        let message = format!("the range of `{name}` {fault}");
        let hint = "`from` and `to` must differ; for one value, use the kind `equilibria`";
        setup.mistake(settings.place_of("to"), message, hint);
    }
    Some((scan, Column::of(name, &parameter.caption)))
}

/// Reports a delay that has no meaning somewhere in the ranges.
pub(super) fn check_demands(scans: &[&Scan], setup: &mut Setup<'_>) {
    let model = setup.model;
    let found = unmet(model, scans, &setup.corners).filter(|_| setup.is_sound);
    if let Some((demand, name, message)) = found {
        let hint = match model.dynamics() {
            Dynamics::Map => format!(
                "{}: sweep `{name}` over such values, around `equilibria` or a diagram in another parameter",
                demand.hint
            ),
            _ => demand.hint.into(),
        };
        setup.mistake(&demand.place, message, hint);
    }
}

/// The first of a model's demands that fails in the ranges, the parameter at fault, and what is wrong.
pub(super) fn unmet<'a>(
    model: &'a Model,
    scans: &[&Scan],
    points: &[Vec<f64>],
) -> Option<(&'a Demand, String, String)> {
    let values = |scan: &Scan| {
        let share = |k: u8| (f64::from(k) + 0.456_789_1) / f64::from(INNER);
        let inner = (0..INNER).map(|k| scan.from + share(k) * (scan.to - scan.from));
        Vec::from_iter([scan.from, scan.to].into_iter().chain(inner))
    };
    model.demands().iter().find_map(|demand| {
        let reads = model.symbols_of(&[demand.holds]);
        let read = Vec::from_iter(
            scans
                .iter()
                .filter(|scan| reads.contains(&Symbol::Parameter(scan.parameter))),
        );
        let varied = read.last()?.parameter;
        let mut places = points.to_vec();
        for scan in read {
            let with = |(point, value): (&Vec<f64>, f64)| {
                let mut point = point.clone();
                point[scan.parameter] = value;
                point
            };
            let pairs = places
                .iter()
                .flat_map(|point| values(scan).into_iter().map(move |value| (point, value)));
            places = pairs.map(with).collect();
        }
        let tape = Tape::new(model.graph(), &[demand.holds, demand.value]);
        let (mut scratch, mut found) = (Scratch::default(), [0.0; 2]);
        let place = places.iter().find(|place| {
            tape.eval(&mut scratch, &model.inputs(&[], place, 0.0), &mut found);
            found[0] == 0.0
        })?;
        let (name, value) = (
            model.name(Symbol::Parameter(varied)),
            words::digits(place[varied], 12),
        );
        let message = format!(
            "{} at {name} = {value}, in the range of the diagram",
            demand.message(found[1])
        );
        Some((demand, name, message))
    })
}
