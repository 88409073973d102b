//! Cobwebs and nullclines: the model's own curves, with a run drawn over them.

use limiar_maps::{Map, nullclines};
use limiar_model::course::{Course, Point, Simulator, Watch};
use limiar_model::{Dynamics, Model, Schedule, Symbol};
use limiar_plot::{Axis, Colour, Dash, Figure, Label, Line, Marker, Panel, Points};
use limiar_stability::{Region, System};

use crate::figures::{self, Album};
use crate::results::Results;
use crate::table::{Column, Table};

const PANELS: usize = 6;
/// The steps of a cobweb, and the points of its curve.
const STEPS: usize = 200;
const CURVE: usize = 1000;
/// The colour of a map's run, which must differ from that of equilibria.
pub(super) const TRAIL: Colour = Colour(0x5e, 0x2c, 0x8c);

/// Adds the cobweb of a map with one state, or the nullclines of a model with two, to the figures
/// of a `trajectory` study.
pub fn add_portraits(results: &Results<'_>, album: &mut Album) {
    let Some(table) = results.table("trajectory") else {
        return;
    };
    let (mut cobwebs, mut planes) = (Figure::default(), Figure::default());
    for slice in figures::points(results, table, PANELS) {
        let model = &results.scenario(table, slice.rows[0]).model;
        let parameters = results.parameters(table, slice.rows[0]);
        let (figure, panel) = match (model.states().len(), model.dynamics()) {
            (1, Dynamics::Map) => (&mut cobwebs, cobweb(model, &parameters, table, &slice.rows)),
            (2, _) => (&mut planes, plane(model, &parameters, table, &slice.rows)),
            _ => continue,
        };
        figure
            .panels
            .extend(panel.map(|panel| panel.title(slice.label)));
    }
    cobwebs.description =
        "Cobweb: the run goes up or down to the map, then across to the diagonal.".into();
    planes.description =
        "The run, and the nullclines: the curves on which the equations leave one state unchanged."
            .into();
    album.add("cobweb", cobwebs);
    album.add("nullclines", planes);
}

fn column(model: &Model, state: usize) -> Column {
    Column::of(&model.states()[state].name, &model.states()[state].caption)
}

pub(super) fn state_axes(model: &Model, states: [usize; 2]) -> [Axis; 2] {
    states.map(|state| figures::axis(&column(model, state)))
}

/// A range with room around some values, which starts at 0 if they are not negative and near it.
fn around(values: &[f64]) -> Option<(f64, f64)> {
    let ends = values.iter().filter(|x| x.is_finite()).map(|&x| (x, x));
    let (low, high) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    let low = if low >= 0.0 {
        0.0
    } else {
        low - 0.15 * (high - low)
    };
    Some((low, high + 0.15 * (high - low)))
        .filter(|(low, high)| low < high && (high - low).is_finite())
}

fn cobweb(model: &Model, parameters: &[f64], table: &Table, rows: &[usize]) -> Option<Panel> {
    // One curve shows the map only if every step is the same.
    let mut formulas = model.equations().to_vec();
    for rule in model.rules() {
        (matches!(rule.schedule, Schedule::Crossing) && rule.start.or(rule.stop).is_none())
            .then_some(())?;
        formulas.extend(rule.set.iter().map(|set| set.1).chain(rule.when));
    }
    let reads = model.symbols_of(&formulas);
    reads
        .iter()
        .all(|symbol| matches!(symbol, Symbol::State(_) | Symbol::Parameter(_)))
        .then_some(())?;

    let (map, state) = (
        Map::new(model, Watch::default().samples()),
        column(model, 0),
    );
    let (from, until) = (
        table.number("t", rows[0])?,
        table.number("t", rows[rows.len() - 1])?,
    );
    let times = Vec::from_iter((0..=STEPS.min((until - from) as usize)).map(|t| t as f64));
    let start = [table.number(&state.name, rows[0])?];
    let course = map.run_one(
        Point::new(parameters, times[times.len() - 1])
            .start(&start)
            .sampled(&times),
    );
    let width = model.record_width();
    let run = Vec::from_iter(course.samples.iter().step_by(width).copied());
    let (low, high) = around(&run)?;

    let starts =
        Vec::from_iter((0..=CURVE).map(|k| [low + (high - low) * k as f64 / CURVE as f64]));
    let steps = Vec::from_iter(
        starts
            .iter()
            .map(|start| Point::new(parameters, 1.0).start(start)),
    );
    let next = |course: Course| course.failure.map_or(course.state[0], |_| f64::NAN);
    let mut curve = Vec::from_iter(map.run(&steps).into_iter().map(next));
    let rises = Vec::from_iter(curve.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
    for k in (1..CURVE - 1)
        .filter(|&k| rises[k] > 10.0 * rises[k - 1].max(rises[k + 1]).max(1e-3 * (high - low)))
    {
        curve[k] = f64::NAN;
    }
    let corners = run
        .windows(2)
        .flat_map(|pair| [(pair[0], pair[0]), (pair[0], pair[1])]);
    let (across, mut up): (Vec<f64>, Vec<f64>) = corners.unzip();
    *up.first_mut()? = low;
    let [x, y] = [" at t", " at t + 1"]
        .map(|when| Axis::new(figures::symbol(&state) + Label::math(when)).limits(low, high));
    let diagonal = Line::new([low, high], [low, high])
        .thin()
        .dash(Dash::Dashed)
        .colour(Colour::GREY);
    let panel = Panel::new(x, y)
        .equal_aspect()
        .with(diagonal.label("no change"));
    let panel = panel.with(
        Line::new(across, up)
            .thin()
            .dash(Dash::Solid)
            .style(1)
            .label("run"),
    );
    Some(
        panel.with(
            Line::new(starts.concat(), curve)
                .dash(Dash::Solid)
                .style(0)
                .label("map"),
        ),
    )
}

fn plane(model: &Model, parameters: &[f64], table: &Table, rows: &[usize]) -> Option<Panel> {
    let [across, up] = [0, 1].map(|state| table.pick(&model.states()[state].name, rows));
    let (bounds, [x, y]) = ([around(&across)?, around(&up)?], state_axes(model, [0, 1]));
    let mut panel = Panel::new(
        x.limits(bounds[0].0, bounds[0].1),
        y.limits(bounds[1].0, bounds[1].1),
    );
    add_nullclines(&mut panel, model, parameters, bounds, false).then_some(())?;
    let start = Points::new(&across[..1], &up[..1])
        .marker(Marker::Square)
        .colour(Colour::GREY);
    match model.dynamics() {
        Dynamics::Map if across.len() > 100 => panel.push(
            Points::new(across, up)
                .dense()
                .marker(Marker::Diamond)
                .colour(TRAIL)
                .label("run"),
        ),
        Dynamics::Map => panel.push(
            Line::new(across, up)
                .thin()
                .marked()
                .dash(Dash::Solid)
                .colour(TRAIL)
                .label("run"),
        ),
        _ => panel.push(
            Line::new(across, up)
                .thin()
                .dash(Dash::Solid)
                .colour(Colour::BLACK)
                .label("run"),
        ),
    }
    Some(panel.with(start.label("start")))
}

/// Draws the nullclines and the equilibria of a model with two states, if it has them. Over a map
/// of basins, which shows what attracts, the stable equilibria are left out.
pub(super) fn add_nullclines(
    panel: &mut Panel,
    model: &Model,
    parameters: &[f64],
    bounds: [(f64, f64); 2],
    over_basins: bool,
) -> bool {
    let Some(curves) = nullclines(model, parameters, bounds) else {
        return false;
    };
    let styles = [("#0b4f8a", Dash::Dashed), ("#b84a00", Dash::DashDot)];
    for (state, (curves, (colour, dash))) in curves
        .iter()
        .zip(styles)
        .enumerate()
        .filter(|entry| !entry.1.0.is_empty())
    {
        let [x, y] = [0, 1].map(|i| {
            curves
                .iter()
                .flat_map(|curve| curve.iter().map(|at| at[i]).chain([f64::NAN]))
                .collect::<Vec<f64>>()
        });
        let line = Line::new(x, y)
            .dash(dash)
            .colour(Colour::parse(colour).unwrap_or(Colour::GREY));
        panel.push(line.label(figures::symbol(&column(model, state)) + " nullcline"));
    }
    // With rules, the equilibria of the equations need not be those of the model.
    if let Some(system) = System::new(model).ok().filter(|_| model.rules().is_empty()) {
        let region =
            Region::default()
                .with(0, bounds[0].0, bounds[0].1)
                .with(1, bounds[1].0, bounds[1].1);
        let found = system.equilibria(parameters, &region).points;
        for is_stable in [false, true]
            .into_iter()
            .filter(|&is_stable| !(is_stable && over_basins))
        {
            let own = || {
                found
                    .iter()
                    .filter(|point| point.is_isolated && point.spectrum.is_stable() == is_stable)
            };
            let [x, y] = [0, 1].map(|i| Vec::from_iter(own().map(|point| point.state[i])));
            let points = Points::new(x, y)
                .marker(Marker::Circle)
                .colour(Colour::BLACK);
            match (own().next(), is_stable) {
                (None, _) => {}
                (_, true) => panel.push(points.label("stable equilibrium")),
                (_, false) => panel.push(points.open().label("unstable equilibrium")),
            }
        }
    }
    true
}
