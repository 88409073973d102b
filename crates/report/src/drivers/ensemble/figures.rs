//! Fans over time, and the spread of the runs of an ensemble.

use limiar_analysis::columns::{SUMMARY, T};
use limiar_analysis::drivers::Points as _;
use limiar_analysis::drivers::ensemble::*;
use limiar_model::expr;
use limiar_plot::{Axis, Band, Figure, Label, Line, Panel, Points, Reference};
use limiar_table::{Column, Content, Table, words};

use crate::figures::{self, Chart, FigureSet, MOST_SERIES, Part, Slice, Sorted};
use crate::results::{Chain, Results, limits};

/// The most quantities that get a panel.
const PANELS: usize = 6;
/// The most bars of a histogram, which has about the root of the number of runs.
const BARS: f64 = 40.0;

pub fn figures(ensemble: &Ensemble, results: &Results<'_>, set: &mut FigureSet) {
    fans(ensemble, results, set);
    if results.rows(SUMMARY) <= MOST_SERIES {
        spread(ensemble, results, set);
    }
}

fn fans(ensemble: &Ensemble, results: &Results<'_>, set: &mut FigureSet) -> Option<()> {
    let bands = results.table(BANDS_TABLE)?;
    let model = &results.scenario(bands, 0).model;
    // Quantiles do not add up, so a long array has no total here. Its last member has to do.
    let is_shown = |column: &&Column| {
        let array = model
            .array_of(&column.name)
            .filter(|array| results.is_long(array));
        let is_last = |chain: &Chain<'_>| chain.names().last() == Some(&column.name);
        array.is_none_or(|array| Chain::all(array).iter().any(is_last))
    };
    let mut shown = Vec::from_iter(ensemble.banded.iter().filter(is_shown));
    // Where there is no room for all, the single stages of a chain matter least.
    let is_stage = |column: &&Column| {
        let array = model.array_of(&column.name);
        array.is_some_and(|array| (0..array.indices.len()).any(|index| !array.is_named(index)))
    };
    if shown.len() > PANELS && !shown.iter().all(is_stage) {
        shown.retain(|column| !is_stage(column));
    }
    shown.truncate(PANELS);
    let medians = shown.iter().map(|&column| figures::MEDIAN.of(column));
    let chart = Chart::new(BANDS_TABLE).x([T]).y(medians).together(false);
    let mut figure = chart.figure(results);
    figure.description = "The spread of the runs over time: at each time their median, and the ranges that hold the middle 50% and 90% of them.".into();
    let fewest = words::ends(bands.numbers(RUNS).iter().copied())?.0 as usize;
    let parts = [
        Part::new(shown.len(), ensemble.banded.len(), "variable"),
        Part::new(fewest, ensemble.size(), "run"),
    ];
    set.add_part("fan", figure, &parts);
    Some(())
}

/// A panel for each column of the runs that the statistics read.
fn spread(ensemble: &Ensemble, results: &Results<'_>, set: &mut FigureSet) -> Option<()> {
    let runs = results.table(RUNS_TABLE)?;
    let points = figures::points(results, runs, MOST_SERIES);
    let mut columns = Vec::<&Column>::new();
    for formula in ensemble.formulas.iter().flat_map(|text| expr::parse(text)) {
        for column in formula
            .names()
            .into_iter()
            .filter_map(|name| runs.schema.column(name))
        {
            let is_result = ensemble.columns.iter().any(|own| own.name == column.name);
            columns.extend(Some(column).filter(|own| is_result && !columns.contains(own)));
        }
    }
    let part = Part::new(PANELS, columns.len(), "result");
    columns.truncate(PANELS);
    // With one run for each value of a parameter, such as the year, each can be shown by it.
    let key = match (ensemble.over.keys(), ensemble.runs) {
        ([key], 1) if key.content != Content::Text => Some(key),
        _ => None,
    };
    let all = Vec::from_iter(0..runs.rows());
    let panel = |&column: &&Column| {
        let calendar = results.calendar_of(runs, column, &all);
        let (axis, values) = match &calendar {
            Some(calendar) => (
                figures::date_axis(column, calendar),
                calendar.pick(column, &all),
            ),
            None => (figures::axis(column), runs.pick(column, &all)),
        };
        let (mut panel, line): (_, fn(f64) -> Reference) = match (key, &points[..]) {
            (Some(key), _) => (
                by_member(runs, key, axis, &values, &points),
                Reference::horizontal,
            ),
            (None, [_]) => (histogram(axis, &values, column), Reference::vertical),
            (None, _) => (cumulative(axis, &values, &points), Reference::vertical),
        };
        let compared = ensemble.formulas.iter().flat_map(|formula| limits(formula));
        for (_, limit) in compared.filter(|limit| limit.0 == column.name) {
            let dates = calendar.as_ref().map(|calendar| (column, calendar));
            if let Some((at, name)) = figures::level(results, runs, &all, limit, dates) {
                panel.push(line(at).label(if name.is_empty() {
                    "limit".into()
                } else {
                    name
                }));
            }
        }
        panel
    };
    let mut figure = Figure::new(columns.iter().map(panel));
    figure.description =
        "The results of the single runs, from which the statistics are made.".into();
    for column in columns {
        let lacking = runs
            .numbers(column)
            .iter()
            .filter(|value| value.is_nan())
            .count();
        let share = words::share(lacking, runs.rows(), "run");
        figure
            .notes
            .extend((lacking > 0).then(|| format!("{} has no value in {share}.", column.name)));
    }
    let read = Part::new(runs.rows(), results.rows(RUNS_TABLE), "run");
    set.add_part("runs", figure, &[part, read]);
    Some(())
}

fn pick(values: &[f64], point: &Slice) -> Vec<f64> {
    point.rows.iter().map(|&row| values[row]).collect()
}

fn by_member(runs: &Table, key: &Column, axis: Axis, values: &[f64], points: &[Slice]) -> Panel {
    let mut across = figures::swept_axis(runs, key, &Vec::from_iter(0..runs.rows()));
    across.integer = runs.numbers(key).iter().all(|value| value.fract() == 0.0);
    let dots = |point: &Slice| {
        Points::new(runs.pick(key, &point.rows), pick(values, point)).label(point.label.clone())
    };
    points
        .iter()
        .map(dots)
        .fold(Panel::new(across, axis), Panel::with)
}

fn histogram(mut axis: Axis, values: &[f64], column: &Column) -> Panel {
    let sorted = Sorted::new(values);
    let (least, greatest) = (sorted.at(0.0), sorted.at(1.0));
    // A long tail would leave nearly all runs in the first bar.
    axis.log = axis.dates.is_none() && least > 0.0 && greatest > 30.0 * sorted.median();
    let measure = |value: f64| if axis.log { libm::log10(value) } else { value };
    let values = Vec::from_iter(
        values
            .iter()
            .copied()
            .filter(|value| value.is_finite())
            .map(measure),
    );
    let (low, span) = (measure(least), measure(greatest) - measure(least));
    let bars = (values.len() as f64).sqrt().ceil().clamp(1.0, BARS);
    let is_whole =
        column.content != Content::Number || values.iter().all(|value| value.fract() == 0.0);
    // Each bar of counts holds as many whole numbers, or they would seem to alternate.
    let (start, width, bars) = match is_whole && !axis.log || span == 0.0 {
        true => (
            low - 0.5,
            ((span + 1.0) / BARS).ceil(),
            ((span + 1.0) / ((span + 1.0) / BARS).ceil()).ceil(),
        ),
        false => (low, span / bars, bars),
    };
    axis.integer |= is_whole;
    let mut shares = vec![0.0; bars as usize];
    for value in &values {
        let bar = (((value - start) / width) as usize).min(shares.len() - 1);
        shares[bar] += 100.0 / values.len() as f64;
    }
    let edge = |nth: usize| match start + nth as f64 * width {
        power if axis.log => libm::exp10(power),
        edge => edge,
    };
    let corners = shares.iter().enumerate().flat_map(|(nth, &share)| {
        [(nth, 0.0), (nth, share), (nth + 1, share), (nth + 1, 0.0)].map(|(at, up)| (edge(at), up))
    });
    let (x, y): (Vec<f64>, Vec<f64>) = corners.unzip();
    let mut up = Axis::new("Share of the runs (%)");
    up.min = Some(0.0);
    let fill = Band::new(&*x, vec![0.0; x.len()], &*y);
    Panel::new(axis, up).with(fill).with(Line::new(x, y).thin())
}

/// Several histograms would hide each other.
fn cumulative(axis: Axis, values: &[f64], points: &[Slice]) -> Panel {
    let line = |point: &Slice| {
        let mut own = pick(values, point);
        own.retain(|value| value.is_finite());
        own.sort_by(f64::total_cmp);
        let shares =
            Vec::from_iter((0..=own.len()).map(|nth| 100.0 * nth as f64 / own.len() as f64));
        let steps = Vec::from_iter(own.first().into_iter().chain(&own).copied());
        Line::new(steps, shares).held().label(point.label.clone())
    };
    let up = Axis::new(Label::from("Runs up to this value (%)"));
    points
        .iter()
        .map(line)
        .fold(Panel::new(axis, up), Panel::with)
}
