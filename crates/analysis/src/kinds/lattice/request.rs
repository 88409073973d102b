//! The settings of the `lattice` analysis.

use limiar_input::Field;
use limiar_lattice::{Criteria, Failure, Grid, Lattice, Run, Site};
use limiar_model::document::{Item, Key, Shape, Table as Settings, Value};
use limiar_model::keys;

use crate::setup::Setup;

const MAX_STEPS: u64 = 1_000_000_000;
const STEP: Shape = Shape::Count(0, MAX_STEPS);
const STEPS: Shape = Shape::Count(1, MAX_STEPS);
const PLACE: Shape = Shape::Count(0, 1 << 40);

const SERIES: &[Key] = keys! {
    /// The fields are kept at step 0, after each such number of steps, and at the end.
    required "every": STEPS;
};

pub const KEYS: &[Key] = keys! {
    /// The number of steps.
    required "steps": STEP;
    /// The treated share, mean totals and peaks cover the steps after this one (default 0).
    optional "transient": STEP;
    /// The steps whose fields are kept, or `{ every = 50 }`. The default is the last step, or none if that would make
    /// over 250,000 rows.
    optional "snapshots": Shape::OrTable(&Shape::List(&STEP), SERIES);
    /// Sites to follow over time, such as `[[28, 28]]`.
    optional "probes": Shape::List(&Shape::List(&PLACE));
    /// The steps between the rows of `totals` and `probes` (default 1).
    optional "record_every": STEPS;
    /// States whose loss, at any step, makes the pattern `extinct`. Without it, all states must be lost at the end.
    optional "persist": Shape::List(&Shape::Text);
    /// A state is lost when it is below this at every site (default 1e-9).
    optional "extinct_below": Shape::Positive;
    /// For `pattern`, a field is uniform when its range is at most this share of its greatest value (default 0.001).
    optional "tolerance": Shape::Positive;
    /// For `pattern`, a field is at rest when, at its final pace, a second run as long would change at most this share
    /// of it (default 0.4).
    optional "drift": Shape::Positive;
    /// For `pattern`, the last steps over which the fields must rest or repeat (default 64).
    optional "window": Shape::Count(2, 1_000_000);
    /// The states that the default figures draw (default: the first six).
    optional "show": Shape::List(&Shape::Text);
    /// Rows along which a figure draws the snapshots as curves.
    optional "cut": Shape::List(&PLACE);
    /// Whether to make an animation of the snapshots, of which there are then about 50 by default.
    optional "animate": Shape::Flag;
};

/// Without a `snapshots` setting, the last fields are kept if they come to no more rows than this.
const DEFAULT_ROWS: usize = 250_000;
const DEFAULT_FRAMES: u64 = 50;

/// Some steps of a run.
pub enum Steps {
    /// In rising order.
    Listed(Vec<u64>),
    /// The multiples of the first number, and the second, which is the last step.
    Every(u64, u64),
}

impl Steps {
    pub(super) fn contains(&self, step: u64) -> bool {
        match self {
            Steps::Listed(steps) => steps.binary_search(&step).is_ok(),
            Steps::Every(interval, last) => step.is_multiple_of(*interval) || step == *last,
        }
    }

    /// How many there are.
    pub fn count(&self) -> u64 {
        match self {
            Steps::Listed(steps) => steps.len() as u64,
            Steps::Every(interval, last) => last.div_ceil(*interval) + 1,
        }
    }
}

/// What is run and kept.
pub struct Request {
    /// The steps, and how the pattern is judged.
    pub criteria: Criteria,
    /// The steps whose fields are kept.
    pub snapshots: Steps,
    /// Whether the study names the snapshots, or takes the default.
    pub chose_snapshots: bool,
    pub(crate) records: Steps,
    /// The sites that are followed.
    pub probes: Vec<Site>,
    /// The names of the states to draw.
    pub shown: Vec<String>,
    /// The rows along which curves are drawn.
    pub cuts: Vec<usize>,
    /// Whether an animation is drawn.
    pub animate: bool,
    /// The fields of the states that start from a file.
    pub(crate) files: Vec<Vec<f64>>,
}

impl Request {
    pub(super) fn start(&self, lattice: &Lattice, parameters: &[f64]) -> Result<Run, Failure> {
        let files: Vec<&[f64]> = self.files.iter().map(Vec::as_slice).collect();
        lattice.start(parameters, &files)
    }

    /// Reads the settings, and checks them against each of the study's `grids`.
    pub(super) fn read(settings: &Settings, grids: &[Grid], setup: &mut Setup<'_>) -> Self {
        let criteria = criteria(settings, setup);
        let mut shown = states(settings, "show", setup);
        if settings.get("show").is_none() {
            shown.extend((0..setup.model.states().len()).take(6));
        }
        let name = |state: usize| setup.model.states()[state].name.clone();
        let every = settings.count("record_every").unwrap_or(1);
        Self {
            shown: shown.into_iter().map(name).collect(),
            snapshots: snapshots(settings, criteria.steps, grids, setup),
            chose_snapshots: settings.get("snapshots").is_some(),
            records: Steps::Every(every as u64, criteria.steps),
            probes: probes(settings, grids, setup),
            cuts: (settings.list("cut").iter())
                .filter_map(|item| {
                    let row = item.number()? as usize;
                    let what = format!("the cut along row {row}");
                    inside(Site { row, col: 1 }, &what, item, grids, setup).then_some(row)
                })
                .collect(),
            animate: settings.flag("animate").unwrap_or(false),
            files: files(grids, setup),
            criteria,
        }
    }
}

fn criteria(settings: &Settings, setup: &mut Setup<'_>) -> Criteria {
    let count = |key| settings.count(key).map(|count| count as u64);
    let mut criteria = Criteria::new(count("steps").unwrap_or(MAX_STEPS));
    criteria.transient = count("transient").unwrap_or(criteria.transient);
    criteria.window = count("window").unwrap_or(criteria.window);
    criteria.tolerance = settings.number("tolerance").unwrap_or(criteria.tolerance);
    criteria.drift = settings.number("drift").unwrap_or(criteria.drift);
    criteria.extinct_below = (settings.number("extinct_below")).unwrap_or(criteria.extinct_below);
    criteria.persist = states(settings, "persist", setup);
    if criteria.transient > 0 && criteria.transient >= criteria.steps {
        let message = "the `transient` leaves no steps";
        let hint = format!("make it less than `steps`, which is {}", criteria.steps);
        setup.mistake(settings.place_of("transient"), message, hint);
    }
    criteria
}

fn states(settings: &Settings, key: &str, setup: &mut Setup<'_>) -> Vec<usize> {
    let find = |item: &Item| setup.state(item.text()?, &item.place);
    settings.list(key).iter().filter_map(find).collect()
}

fn snapshots(settings: &Settings, last: u64, grids: &[Grid], setup: &mut Setup<'_>) -> Steps {
    let animate = settings.flag("animate") == Some(true);
    let steps = match settings.get("snapshots") {
        None if animate => Steps::Every(last.div_ceil(DEFAULT_FRAMES).max(1), last),
        None => {
            let sites = grids.iter().map(Grid::sites).max().unwrap_or(0);
            let fits = sites.saturating_mul(setup.points) <= DEFAULT_ROWS;
            let is_needed = fits || settings.get("cut").is_some();
            Steps::Listed(is_needed.then_some(last).into_iter().collect())
        }
        Some(Item {
            value: Value::Table(series),
            ..
        }) => Steps::Every(series.count("every").unwrap_or(1) as u64, last),
        Some(list) => {
            let mut steps = Vec::new();
            for item in list.list() {
                let step = *steps.push_mut(item.number().unwrap_or(0.0) as u64);
                if step > last {
                    let message = format!("the run ends before step {step}");
                    let hint = format!("take this snapshot out, or raise `steps` from {last}");
                    setup.mistake(&item.place, message, hint);
                }
            }
            steps.sort_unstable();
            steps.dedup();
            Steps::Listed(steps)
        }
    };
    for (key, least, is_asked) in [
        ("animate", 2, animate),
        ("cut", 1, !settings.list("cut").is_empty()),
    ] {
        if is_asked && steps.count() < least {
            let message = format!("`{key}` needs more snapshots");
            let hint = "list more steps in `snapshots`, or leave that setting out";
            setup.mistake(settings.place_of(key), message, hint);
        }
    }
    steps
}

fn inside(site: Site, what: &str, item: &Item, grids: &[Grid], setup: &mut Setup<'_>) -> bool {
    let Some(grid) = grids.iter().find(|grid| grid.index(site).is_none()) else {
        return true;
    };
    let (rows, cols) = (grid.rows(), grid.cols());
    let message = format!("{what} is outside the {rows} × {cols} lattice");
    let hint = "rows and columns count from 1, and the row comes first";
    setup.mistake(&item.place, message, hint);
    false
}

fn probes(settings: &Settings, grids: &[Grid], setup: &mut Setup<'_>) -> Vec<Site> {
    let items = match settings.get("probes") {
        Some(lone) if lone.range().is_some() => std::slice::from_ref(lone),
        _ => settings.list("probes"),
    };
    let mut sites = Vec::new();
    for item in items {
        let Some((row, col)) = item.range() else {
            let hint = "write probes = [[28, 28], [1, 1]], for example";
            setup.mistake(&item.place, "a probe is a row and a column", hint);
            continue;
        };
        let site = Site {
            row: row as usize,
            col: col as usize,
        };
        let what = format!("the probe at {site}");
        if inside(site, &what, item, grids, setup) && !sites.contains(&site) {
            sites.push(site);
        }
    }
    sites
}

fn files(grids: &[Grid], setup: &mut Setup<'_>) -> Vec<Vec<f64>> {
    let model = setup.model;
    let read = |state: &limiar_model::State| {
        let setting = state.file.as_ref()?;
        let (bytes, options) = setup.file(setting)?;
        let size = |grid: &Grid| [grid.rows(), grid.cols()];
        let first = size(grids.first()?);
        if grids.iter().any(|grid| size(grid) != first) {
            let message = "one file cannot fill lattices of several sizes";
            let hint = "keep `size` fixed, or start from a formula of `row` and `col`";
            setup.mistake(&setting.place, message, hint);
            return None;
        }
        let field = Field::read(&bytes, &options, &state.name, first)
            .map_err(|error| setup.data_problem(setting, &error))
            .ok()?;
        setup.data_notes(setting, &field.notes);
        Some(field.values)
    };
    model.states().iter().filter_map(read).collect()
}
