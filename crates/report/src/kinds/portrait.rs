//! Cobwebs and nullclines: the model's own curves, with a run drawn over them.

use limiar_analysis::columns::T;
use limiar_analysis::kinds::trajectory::*;
use limiar_analysis::portrait::{self, Cobweb, around, nullclines};
use limiar_model::{Dynamics, Model};
use limiar_plot::{Axis, Colour, Dash, Figure, Label, Line, Marker, Panel, Points};
use limiar_table::{Column, Table};

use crate::figures::{self, FigureSet, Part};
use crate::results::Results;

const PANELS: usize = 6;

/// The colour of a map's run, which must differ from that of equilibria.
pub(super) const TRAIL: Colour = Colour(0x5e, 0x2c, 0x8c);

/// Adds the cobweb of a map with one state, or the nullclines of a model with two, to the figures
/// of a `trajectory` study.
pub fn add_portraits(results: &Results<'_>, set: &mut FigureSet) {
    let Some(table) = results.table(TRAJECTORY_TABLE) else {
        return;
    };
    let (mut cobwebs, mut planes) = (Figure::default(), Figure::default());
    let slices = figures::points(results, table, PANELS);
    let part = Part::of(&slices, "case");
    for slice in slices {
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
    set.add_part("cobweb", cobwebs, &[part]);
    set.add_part("nullclines", planes, &[part]);
}

fn column(model: &Model, state: usize) -> Column {
    Column::of(&model.states()[state].name, &model.states()[state].caption)
}

pub(super) fn state_axes(model: &Model, states: [usize; 2]) -> [Axis; 2] {
    states.map(|state| figures::axis(&column(model, state)))
}

fn cobweb(model: &Model, parameters: &[f64], table: &Table, rows: &[usize]) -> Option<Panel> {
    let state = column(model, 0);
    let steps = table.number(T, rows[rows.len() - 1])? - table.number(T, rows[0])?;
    let start = table.number(&state, rows[0])?;
    let Cobweb { range, run, curve } = portrait::cobweb(model, parameters, start, steps as usize)?;
    let ((low, high), [starts, images]) = (range, curve);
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
    let (run, map) = (Line::new(across, up).thin(), Line::new(starts, images));
    let panel = panel.with(run.dash(Dash::Solid).style(1).label("run"));
    Some(panel.with(map.dash(Dash::Solid).style(0).label("map")))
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
    let line = |x, y| Line::new(x, y).thin().dash(Dash::Solid).label("run");
    match model.dynamics() {
        Dynamics::Map if across.len() > 100 => {
            let dots = Points::new(across, up).dense().marker(Marker::Diamond);
            panel.push(dots.colour(TRAIL).label("run"));
        }
        Dynamics::Map => panel.push(line(across, up).marked().colour(TRAIL)),
        _ => panel.push(line(across, up).colour(Colour::BLACK)),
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
    let found = portrait::equilibria(model, parameters, bounds);
    for is_stable in [false, true] {
        let own = || found.iter().filter(|point| point.1 == is_stable);
        let [x, y] = [0, 1].map(|i| Vec::from_iter(own().map(|point| point.0[i])));
        let points = (Points::new(x, y).marker(Marker::Circle)).colour(Colour::BLACK);
        match (own().next(), is_stable) {
            (None, _) => {}
            (_, true) if over_basins => {}
            (_, true) => panel.push(points.label("stable equilibrium")),
            (_, false) => panel.push(points.open().label("unstable equilibrium")),
        }
    }
    true
}
