//! The grid of starts.

use limiar_maps::Grid;
use limiar_model::Model;
use limiar_model::course::{Point, Watch};
use limiar_model::document::Table as Settings;
use limiar_stability::{Region, System};
use limiar_table::words;

use crate::setup::Setup;
use crate::simulation::{Runner, round_up};

const MOST_STARTS: usize = 25_000_000;

/// Reads `box` and `points`. Without a box, one is chosen if the model `can_run`.
pub fn read(runner: &Runner, can_run: bool, settings: &Settings, setup: &mut Setup<'_>) -> Grid {
    let (model, mut axes) = (&runner.model, Vec::new());
    for entry in settings.entries_of("box") {
        let (name, Some([low, high])) = (&entry.name, entry.item.range().map(<[f64; 2]>::from))
        else {
            continue;
        };
        match setup.state(name, &entry.place) {
            None => {}
            Some(state) if low < high && (high - low).is_finite() => axes.push((state, low, high)),
            Some(_) => {
                let message =
                    format!("the range of `{name}` must be finite, and wider than a point");
                let hint = "a state that is not in `box` keeps its start from [initial]";
                setup.mistake(&entry.item.place, message, hint);
            }
        }
    }
    axes.sort_by_key(|axis| axis.0);
    let is_chosen = settings.entries_of("box").is_empty() && can_run && setup.problems.is_empty();
    if is_chosen {
        axes = choose(runner, &setup.corners);
    } else if axes.is_empty() {
        axes.extend((0..model.states().len().min(2)).map(|state| (state, 0.0, 1.0)));
    }
    let usual = match axes.len() {
        0 | 1 => 1000,
        2 if runner.is_map() => 200,
        2 => 100,
        3 => 25,
        sides => (2..)
            .take_while(|side: &usize| side.saturating_pow(sides as u32) <= 20_000)
            .last()
            .unwrap_or(2),
    };
    let side = settings
        .number("points")
        .map_or(usual, |side| side as usize);
    let mut grid = Grid { axes, side };
    if grid.size() > MOST_STARTS {
        let message = format!(
            "{side} points along each of {} sides are more than {} starts",
            grid.axes.len(),
            words::whole(MOST_STARTS)
        );
        let hint = "lower `points`, or vary fewer states";
        setup.mistake(settings.place_of("points"), message, hint);
        grid.side = 1;
    }
    if is_chosen {
        setup.warnings.push(format!(
            "no `box` is given, so the starts have {}",
            describe(&grid, model)
        ));
    }
    grid
}

/// A box for the first two states, with room around the equilibria and the model's own run.
fn choose(runner: &Runner, corners: &[Vec<f64>]) -> Vec<(usize, f64, f64)> {
    let (model, mut seen) = (&runner.model, Vec::new());
    let mut solver = runner.solver;
    solver.max_steps = Some(100_000);
    let (system, simulator) = (
        System::new(model),
        runner.simulator(&solver, Watch::default().statistics()),
    );
    for corner in corners.iter().take(8) {
        let found = system
            .iter()
            .flat_map(|system| system.equilibria(corner, &Region::default()).points);
        seen.extend(found.map(|equilibrium| equilibrium.state));
        seen.push(model.start(corner));
        let near = |i: usize| {
            seen.iter()
                .fold(0.0, |most: f64, state: &Vec<f64>| most.max(state[i].abs()))
        };
        // A run that leaves all of these far behind would only stretch the box.
        let is_near = |state: &Vec<f64>| {
            !state.is_empty()
                && (0..state.len()).all(|i| state[i].abs() <= 100.0 * near(i) || near(i) == 0.0)
        };
        let course = simulator.run_one(Point::new(corner, runner.until.min(1000.0)));
        let extremes = Vec::from_iter([course.min, course.max].into_iter().filter(is_near));
        seen.extend(extremes);
    }
    let axis = |state: usize| {
        let reach = |side: f64| {
            let values = seen
                .iter()
                .map(|values| side * values[state])
                .filter(|x| x.is_finite());
            Some(values.fold(0.0, f64::max))
                .filter(|&most| most > 0.0)
                .map(|most| round_up(1.2 * most))
        };
        match (reach(-1.0), reach(1.0)) {
            (None, above) => (state, 0.0, above.unwrap_or(1.0)),
            (Some(below), above) => (state, -below, above.unwrap_or(below)),
        }
    };
    (0..model.states().len().min(2)).map(axis).collect()
}

/// "n from 0 to 1 and p from 0 to 2".
pub fn describe(grid: &Grid, model: &Model) -> String {
    let side = |&(state, low, high): &(usize, f64, f64)| {
        let range = words::from_to(low, high, 9);
        format!("{} {range}", model.states()[state].name)
    };
    words::list(&Vec::from_iter(grid.axes.iter().map(side)))
}
