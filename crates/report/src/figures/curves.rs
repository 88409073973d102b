//! Panels of curves, points and bars.

use limiar_analysis::columns::{BRANCH, SEED, STABLE, SUMMARY, T};
use limiar_analysis::kinds::trajectory::TRAJECTORY_TABLE;
use limiar_model::Dynamics;
use limiar_plot::{Axis, Band, Bars, Colour, Figure, Label, Layer, Line, Panel, Points};
use limiar_table::{Column, Content, Name};

use super::axes;
use super::chart::Mark;
use super::labels;
use super::slices::{distinct, slices};
use super::spread::{self, Intervals};
use super::view::View;

/// A curve with no more points than this shows each of them.
const MARKED: usize = 15;
/// The same for the run of a map, which has no values between its steps.
const MARKED_STEPS: usize = 51;

/// Columns of names whose own name would say nothing under their bars.
const BARE: [&str; 5] = ["scenario", "case", "name", "label", "id"];

/// Values along `x`, each with the least and greatest of those that it is the mean of.
#[derive(Default)]
struct Means {
    x: Vec<f64>,
    mean: Vec<f64>,
    least: Vec<f64>,
    greatest: Vec<f64>,
}

impl Means {
    fn new(x: &[f64], y: &[f64]) -> Self {
        let mut pairs: Vec<(f64, f64)> = x.iter().copied().zip(y.iter().copied()).collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut means = Self::default();
        for run in pairs.chunk_by(|a, b| a.0 == b.0) {
            let values = || run.iter().map(|pair| pair.1).filter(|y| !y.is_nan());
            means.x.push(run[0].0);
            means
                .mean
                .push(values().sum::<f64>() / values().count() as f64);
            means.least.push(values().fold(f64::NAN, f64::min));
            means.greatest.push(values().fold(f64::NAN, f64::max));
        }
        means
    }
}

pub(super) fn panel(view: &View<'_>, ys: &[&Column], rows: &[usize]) -> Panel {
    let y_axis = match ys {
        [y] => view.axis(y, rows, false),
        _ => {
            let calendars = ys.iter().map(|y| view.calendar_of(y));
            let dated = calendars.reduce(Option::and).flatten();
            dated.map_or(labels::common_axis(ys), |all| {
                Axis::new("Date").dates(all.dates)
            })
        }
    };
    let mut panel = Panel::new(view.x_axis.clone(), y_axis);
    let is_number = ys[0].content != Content::Text;
    let is_named = view.x.content == Content::Text && is_number;
    // A date has no zero for a bar to stand on.
    let has_bars = panel.y.dates.is_none()
        && (view.chart.mark).map_or(is_named, |mark| mark == Mark::Bars && is_number);
    let places = if has_bars {
        distinct(view.table, &view.x.name, rows)
    } else {
        Vec::new()
    };
    if has_bars {
        let name = |&place: &f64| {
            let category = view.x_axis.categories.get(place as usize);
            category.cloned().unwrap_or(Label::number(place))
        };
        panel.x = Axis::categories(places.iter().map(name));
        let is_bare = is_named && BARE.contains(&view.x.name.to_lowercase().as_str());
        panel.x.label = if is_bare {
            Label::default()
        } else {
            view.x_axis.label.clone()
        };
    }
    if let ([y], SUMMARY, false) = (ys, view.table.schema.name, has_bars) {
        axes::tame(&mut panel.y, &view.table.pick(&y.name, rows), false);
    }
    if view.table.schema.name == TRAJECTORY_TABLE
        && let Some([sound, failed]) = view.by_fate(rows)
    {
        for (axis, columns) in [(&mut panel.x, &[view.x][..]), (&mut panel.y, ys)] {
            let values = |rows: &[usize]| {
                Vec::from_iter(columns.iter().flat_map(|c| view.table.pick(&c.name, rows)))
            };
            axes::cut_blow_ups(axis, &values(&sound), &values(&failed));
        }
    }
    let series = slices(view.table, rows.iter().copied(), &view.series, usize::MAX);
    let seasons = view.calendar.as_ref().filter(|_| view.is_shaded);
    let mut years = Vec::new();
    for (nth, slice) in series.iter().enumerate() {
        let first = panel.layers.len();
        for y in ys {
            let label = match (ys.len() > 1, slice.label.is_empty()) {
                _ if view.is_shaded => Label::default(),
                (false, _) => slice.label.clone(),
                (true, true) if labels::common_words(ys).is_some() => labels::symbol(y),
                (true, true) => labels::legend(y),
                (true, false) => labels::symbol(y) + ", " + slice.label.clone(),
            };
            if has_bars {
                panel.push(bars(view, y, &slice.rows, &places).label(label));
            } else {
                // Series of names would hide each other, so each has its own lane.
                let lane = if y.content == Content::Text {
                    0.35 * ((nth as f64 + 0.5) / series.len() as f64 - 0.5)
                } else {
                    0.0
                };
                let curves = (label, series.len() * ys.len());
                let label = spread::fan(view, y, &slice.rows, curves, &mut panel);
                curve(view, y, &slice.rows, label, lane, &mut panel);
            }
        }
        if let Some(year) = seasons.map(|calendar| calendar.year(slice.rows[0])) {
            let own = panel.layers.split_off(first).into_iter();
            panel.layers.extend(own.map(|layer| shaded(layer, year)));
            years.push(year);
        }
    }
    if view.is_shaded {
        panel.push(axes::years_key(years));
    }
    let seeds = (view.seeds.as_ref()).map(|seeds| format!("mean and range over {seeds}"));
    let intervals = || {
        ys.iter()
            .find_map(|y| Some(Intervals::new(view, y, &[])?.name.into()))
    };
    if let Some(text) = seeds.or_else(intervals).filter(|_| !panel.is_empty()) {
        let has_band = panel
            .layers
            .iter()
            .any(|layer| matches!(layer, Layer::Band(_)));
        match has_bars && view.seeds.is_some() {
            true => {
                let colon = if panel.x.label.is_empty() { "" } else { ": " };
                panel.x.label = panel.x.label.clone() + colon + text;
            }
            false if has_band => panel.push(Band::key().colour(Colour::GREY).label(text)),
            false => panel.push(Points::key().colour(Colour::GREY).label(text)),
        }
    }
    panel
}

fn shaded(layer: Layer, year: f64) -> Layer {
    match layer {
        Layer::Line(line) => line.shade(year).into(),
        Layer::Points(points) => points.shade(year).into(),
        Layer::Band(band) => band.shade(year).into(),
        Layer::Bars(bars) => bars.shade(year).into(),
        other => other,
    }
}

fn bars(view: &View<'_>, y: &Column, rows: &[usize], places: &[f64]) -> Bars {
    let means = Means::new(
        &view.table.pick(&view.x.name, rows),
        &view.table.pick(&y.name, rows),
    );
    let placed = |values: &[f64]| -> Vec<f64> {
        let at = |place: &f64| means.x.binary_search_by(|x| x.total_cmp(place));
        places
            .iter()
            .map(|place| at(place).map_or(f64::NAN, |at| values[at]))
            .collect()
    };
    let bars = Bars::new(placed(&means.mean));
    if means.x.len() < rows.len() {
        bars.errors(&placed(&means.least), &placed(&means.greatest))
    } else if let Some(Intervals { lower, upper, .. }) = Intervals::new(view, y, rows) {
        let across = view.table.pick(&view.x.name, rows);
        let [lower, upper] = [lower, upper].map(|ends| placed(&Means::new(&across, &ends).mean));
        bars.errors(&lower, &upper)
    } else {
        bars
    }
}

/// The mark that says what the numbers are.
fn natural_mark(view: &View<'_>, y: &Column, xs: &[f64]) -> Mark {
    let has = |name: Name<'_>| view.table.column(name).is_some();
    let repeats = view.seeds.is_none() && xs.windows(2).any(|pair| pair[0] == pair[1]);
    let is_key = view.results.swept().iter().any(|key| key.name == y.name);
    let is_joined = match view.is_swept {
        true => {
            !repeats && !view.is_scattered && *view.x != SEED && view.x.content != Content::Text
        }
        false => !is_key && (view.is_course || has(T.into()) || has(BRANCH.into())),
    };
    // Judged by the whole column, so that all series have one mark.
    let all = view.table.numbers(&y.name);
    let nonzero = || {
        all.iter()
            .step_by(all.len() / 5000 + 1)
            .filter(|y| y.abs() > 0.0)
    };
    let wholes = || nonzero().filter(|y| y.fract() == 0.0 && y.abs() < 100.0);
    let mostly_whole = view.is_swept && 10 * wholes().count() > 7 * nonzero().count();
    match y.content {
        _ if !is_joined && repeats && xs.len() > 500 => Mark::Dots,
        _ if !is_joined => Mark::Points,
        Content::Text => Mark::Points,
        // Steps would hide the marker of each year.
        _ if view.is_swept && view.is_of_start(view.x) => Mark::Line,
        Content::Count | Content::Flag => Mark::Steps,
        Content::Number if mostly_whole && xs.len() > MARKED => Mark::Steps,
        Content::Number => Mark::Line,
    }
}

fn curve(view: &View<'_>, y: &Column, rows: &[usize], label: Label, lane: f64, panel: &mut Panel) {
    let (table, first, mut rows) = (view.table, rows[0], rows.to_vec());
    let across = table.numbers(&view.x.name);
    if view.is_swept {
        rows.sort_by(|&a, &b| across[a].total_cmp(&across[b]));
    } else if view.seeds.is_none() && (!view.is_course || table.column(BRANCH).is_some()) {
        rows = broken(view, &rows);
    }
    let (mut xs, mut ys) = (view.pick(view.x, &rows), view.pick(y, &rows));
    ys.iter_mut().for_each(|y| *y += lane);
    let mark = view
        .chart
        .mark
        .unwrap_or_else(|| natural_mark(view, y, &xs));
    let mut stable: Option<Vec<bool>> = (table.column(STABLE))
        .filter(|column| column.content == Content::Flag && column.name != y.name)
        .map(|_| Vec::from_iter(table.pick(STABLE, &rows).iter().map(|&flag| flag != 0.0)));
    if view.seeds.is_some() && y.content != Content::Text {
        let means = Means::new(&xs, &ys);
        panel.push(Band::new(means.x.clone(), means.least, means.greatest).label(label.clone()));
        (xs, ys, stable) = (means.x, means.mean, None);
    }
    let is_map = view.results.scenario(table, first).model.dynamics() == Dynamics::Map;
    let is_short = match *view.x == T && view.is_course {
        true => is_map && xs.len() <= MARKED_STEPS,
        false => view.is_swept && (xs.len() <= MARKED || view.is_of_start(view.x)),
    };
    if let Some(Intervals { lower, upper, .. }) =
        Intervals::new(view, y, &rows).filter(|_| view.seeds.is_none())
    {
        panel.push(match mark {
            Mark::Line | Mark::Steps | Mark::Held if !is_short => {
                Layer::from(Band::new(&*xs, lower, upper).label(label.clone()))
            }
            _ => Points::new(&*xs, &*ys)
                .errors(&lower, &upper)
                .label(label.clone())
                .into(),
        });
    }
    match (mark, stable) {
        (Mark::Dots, _) => panel.push(Points::new(xs, ys).dense().label(label)),
        (Mark::Points, Some(stable)) => {
            for (wanted, name) in [(true, "stable"), (false, "unstable")] {
                let own: Vec<f64> = ys
                    .iter()
                    .zip(&stable)
                    .map(|(&y, &is)| if is == wanted { y } else { f64::NAN })
                    .collect();
                let points = Points::new(&xs[..], own).label(if label.is_empty() {
                    name.into()
                } else {
                    label.clone()
                });
                panel.push(if wanted { points } else { points.open() });
            }
        }
        (Mark::Points | Mark::Bars, _) => panel.push(Points::new(xs, ys).label(label)),
        (Mark::Line | Mark::Steps | Mark::Held, stable) => {
            panel.y.integer |= mark == Mark::Steps && view.is_swept && distinct_wholes(&ys);
            if view.table.schema.name == TRAJECTORY_TABLE
                && !view.is_course
                && !view.is_swept
                && !view.is_shaded
            {
                let start = Points::new(&xs[..1], &ys[..1]).open();
                panel.push(start.colour(Colour::BLACK).label("start"));
            }
            let line = Line::new(xs, ys).label(label);
            let line = match (mark, stable) {
                (Mark::Steps, _) => line.steps(),
                (Mark::Held, _) => line.held(),
                (_, Some(stable)) => line.stability(stable),
                (_, None) => line,
            };
            panel.push(if is_short && !view.is_shaded {
                line.marked()
            } else {
                line
            });
        }
    }
}

/// The most lines in any one panel that swing so fast as to hide what lies under them.
pub fn most_swinging(figure: &Figure) -> usize {
    let counts = figure.panels.iter().map(|panel| panel.swinging().count());
    counts.max().unwrap_or(0)
}

/// Whether there are two whole numbers or more, which would do for ticks.
fn distinct_wholes(values: &[f64]) -> bool {
    let mut wholes = values.iter().filter(|value| value.fract() == 0.0);
    wholes
        .next()
        .is_some_and(|first| wholes.any(|other| other != first))
}

/// The rows with one that does not exist, and so a gap, wherever a new branch starts.
fn broken(view: &View<'_>, rows: &[usize]) -> Vec<usize> {
    let branch = (view.table.column(BRANCH)).map_or(&[][..], |column| view.table.numbers(column));
    let runs: Vec<&[usize]> = rows
        .chunk_by(|&a, &b| branch.get(a) == branch.get(b))
        .collect();
    runs.join(&usize::MAX)
}
