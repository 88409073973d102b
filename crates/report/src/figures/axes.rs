//! Axes that suit the values on them.

use limiar_analysis::columns::T;
use limiar_analysis::kinds::lattice::STEP;
use limiar_plot::{Axis, Figure, Heatmap, Label, Panel};
use limiar_table::{Column, Content, Table};

use super::labels;
use super::slices::{self, distinct};
use crate::results::{Calendar, Results};

/// The axis of a column of times, as dates.
pub fn date_axis(column: &Column, calendar: &Calendar<'_>) -> Axis {
    let mut named = column.clone().unit(None);
    named.caption.about =
        (named.caption.about).map(|about| about.replacen("time of", "date of", 1));
    let is_course = *column == T || *column == STEP || column.is_date;
    let axis = if is_course {
        Axis::new("Date")
    } else {
        labels::axis(&named)
    };
    axis.dates(calendar.dates_of(column))
}

/// The axis of a table's `t` in some rows. It has dates if their runs start on one day of the year.
pub fn time_axis(results: &Results<'_>, table: &Table, rows: &[usize]) -> Axis {
    let time = table.column(T).cloned().unwrap_or(T.column());
    match Calendar::new(results, table, rows).filter(Calendar::is_aligned) {
        Some(calendar) => date_axis(&time, &calendar),
        None => labels::axis(&time),
    }
}

/// The colour bar that names the seasons of a panel by their years.
pub fn years_key(years: Vec<f64>) -> Heatmap {
    Heatmap::key(years).scale(Axis::new("Year").integer().shared())
}

/// The axis of a column: of names for text, and logarithmic for a parameter that is swept so.
pub(super) fn scaled_axis(table: &Table, column: &Column, rows: &[usize], is_swept: bool) -> Axis {
    let mut axis = labels::axis(column);
    match column.content {
        Content::Text => {
            let words = table
                .get(&column.name)
                .map_or(&[][..], |values| values.words());
            axis.categories = words
                .iter()
                .map(|word| slices::word(&column.name, word))
                .collect();
        }
        Content::Flag => axis.categories = ["no", "yes"].map(Label::from).into(),
        _ if is_swept => return swept_axis(table, column, rows),
        _ => {}
    }
    axis
}

/// The axis of a swept parameter, which is logarithmic if its values in some rows are spaced so.
pub fn swept_axis(table: &Table, column: &Column, rows: &[usize]) -> Axis {
    let (mut axis, values) = (labels::axis(column), distinct(table, &column.name, rows));
    if let [low, _, .., high] = values[..] {
        let middle = values[(values.len() - 1) / 2].midpoint(values[values.len() / 2]);
        axis.log = low > 0.0 && high > 19.0 * low && middle < 1.6 * (low * high).sqrt();
    }
    axis
}

/// The greatest size among some values; 0 if there are none.
pub fn magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// The values that exist, in rising order.
pub struct Sorted(Vec<f64>);

impl Sorted {
    pub fn new(values: &[f64]) -> Self {
        let mut values = Vec::from_iter(values.iter().copied().filter(|value| value.is_finite()));
        values.sort_unstable_by(f64::total_cmp);
        Self(values)
    }

    /// The middle value, or the mean of the two; NaN if there are none.
    pub fn median(&self) -> f64 {
        let middle = |rank: usize| self.0.get(rank).copied().unwrap_or(f64::NAN);
        middle(self.0.len() / 2).midpoint(middle(self.0.len().saturating_sub(1) / 2))
    }

    /// The value that this share of them lies below; NaN if there are none.
    pub fn at(&self, share: f64) -> f64 {
        let rank = (share * self.0.len().saturating_sub(1) as f64).round() as usize;
        self.0.get(rank).copied().unwrap_or(f64::NAN)
    }
}

/// Keeps a few huge values from flattening the rest: by a logarithmic axis if all are positive, and
/// else, for a colour bar, by limits that leave out a fiftieth of the values at each end.
pub(super) fn tame(axis: &mut Axis, values: &[f64], is_colour_bar: bool) {
    let values = Sorted::new(values);
    if values.0.len() < 20 || !axis.categories.is_empty() || axis.dates.is_some() {
        return;
    }
    let at = |share| values.at(share);
    let (least, greatest) = (at(0.0), at(1.0));
    // Values that fall to nothing, as in an extinction, are better left at zero.
    axis.log = greatest > 15.0 * at(0.75) && greatest < 1e6 * least;
    let (low, high) = (at(0.02), at(0.98));
    if is_colour_bar && !axis.log && high > low && greatest - least > 8.0 * (high - low) {
        (axis.min, axis.max) = (Some(low), Some(high));
    }
}

/// Gives the panels of one quantity one logarithmic axis if any has one, and all values fit on it.
pub(super) fn agree_on_log(panels: &mut [Panel], values: impl FnOnce() -> Vec<f64>) {
    let is_mixed =
        panels.iter().any(|panel| panel.y.log) && panels.iter().any(|panel| !panel.y.log);
    if is_mixed && Sorted::new(&values()).at(0.0) > 0.0 {
        for panel in panels {
            (panel.y.log, panel.y.shared) = (true, true);
        }
    }
}

/// Lets the runs that blew up leave the frame, rather than flatten all that came before and beside them.
pub(super) fn cut_blow_ups(axis: &mut Axis, sound: &[f64], failed: &[f64]) {
    let (sound, failed) = (Sorted::new(sound), Sorted::new(failed));
    let low = failed.at(0.05).min(sound.at(0.0));
    let high = failed.at(0.95).max(sound.at(1.0));
    let span = high - low;
    if span > 0.0 {
        axis.min = Some(low - span).filter(|_| failed.at(0.0) < low - 10.0 * span);
        axis.max = Some(high + span).filter(|_| failed.at(1.0) > high + 10.0 * span);
    }
}

/// Makes the axis of a series over time logarithmic if an outbreak would flatten all the rest.
pub fn tame_outbreak(axis: &mut Axis, values: &[f64]) {
    let values = Sorted::new(values);
    let (usual, greatest) = (values.at(0.75), values.at(1.0));
    // What is all but lost for most of the time has no usual size, and is better left at zero.
    if values.at(0.0) >= 0.0 && greatest > 30.0 * usual && greatest < 1e9 * usual {
        axis.log = true;
        axis.min = Some(1e-4 * usual).filter(|&floor| floor > values.at(0.0));
    }
}

/// Makes a shared colour bar logarithmic if a linear one would show its maps as blank, be it some of
/// them or nearly all of each.
pub(super) fn tame_shared(figures: &mut [Figure]) {
    let panels = figures.iter_mut().flat_map(|figure| &mut figure.panels);
    let mut maps: Vec<&mut Heatmap> = panels.filter_map(Panel::heatmap_mut).collect();
    maps.retain(|map| {
        let bar = map.colour_bar();
        bar.shared && !bar.log && !bar.integer && bar.min.or(bar.max).is_none()
    });
    while let Some(label) = maps.first().map(|map| map.colour_bar().label.clone()) {
        let alike: Vec<_> = maps
            .extract_if(.., |map| map.colour_bar().label == label)
            .collect();
        if let Some(floor) = logarithmic_floor(&alike) {
            for map in alike {
                let bar = map.colour_bar_mut();
                (bar.log, bar.min) = (true, Some(floor));
            }
        }
    }
}

/// Where the logarithmic colour bar of some maps starts, if they need one.
fn logarithmic_floor(maps: &[&mut Heatmap]) -> Option<f64> {
    let (lows, peaks): (Vec<f64>, Vec<f64>) = maps.iter().filter_map(|map| map.range()).unzip();
    let least = lows
        .into_iter()
        .reduce(f64::min)
        .filter(|&least| least >= 0.0)?;
    let greatest = peaks.iter().copied().fold(0.0, f64::max);
    // A map that is all but zero, as after an extinction, should look blank.
    let is_alive = |&peak: &f64| peak > (1e-9 * greatest).max(1e-4 * greatest.min(1.0));
    let faintest = peaks.into_iter().filter(is_alive).fold(greatest, f64::min);
    let sample = maps
        .iter()
        .flat_map(|map| map.values().iter().step_by(map.values().len() / 1000 + 1));
    let sample = Sorted::new(&Vec::from_iter(sample.copied()));
    let is_dim = sample.at(0.8) < 0.15 * greatest && sample.at(0.5) > 1e-3 * greatest;
    (greatest > 10.0 * faintest || is_dim)
        .then(|| least.max((faintest / 100.0).min(greatest / 1e3)))
}
