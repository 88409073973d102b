//! Axes that suit the values on them.

use limiar_plot::{Axis, Figure, Heatmap, Label, Layer};

use super::labels;
use super::slices::{self, distinct};
use crate::table::{Column, Content, Table};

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
        _ if is_swept => {
            let values = distinct(table, &column.name, rows);
            if let [low, _, .., high] = values[..] {
                let middle = values[(values.len() - 1) / 2].midpoint(values[values.len() / 2]);
                axis.log = low > 0.0 && high > 19.0 * low && middle < 1.6 * (low * high).sqrt();
            }
        }
        _ => {}
    }
    axis
}

/// Keeps a few huge values from flattening the rest: by a logarithmic axis if all are positive, and
/// else, for a colour bar, by limits that leave out a fiftieth of the values at each end.
pub(super) fn tame(axis: &mut Axis, values: &[f64], is_colour_bar: bool) {
    let mut values: Vec<f64> = values
        .iter()
        .copied()
        .filter(|value| value.is_finite())
        .collect();
    values.sort_unstable_by(f64::total_cmp);
    if values.len() < 20 || !axis.categories.is_empty() {
        return;
    }
    let at = |share: f64| values[(share * (values.len() - 1) as f64).round() as usize];
    let (least, greatest) = (at(0.0), at(1.0));
    // Values that fall to nothing, as in an extinction, are better left at zero.
    axis.log = greatest > 15.0 * at(0.75) && greatest < 1e6 * least;
    let (low, high) = (at(0.02), at(0.98));
    if is_colour_bar && !axis.log && high > low && greatest - least > 8.0 * (high - low) {
        (axis.min, axis.max) = (Some(low), Some(high));
    }
}

/// Makes a shared colour bar logarithmic if a linear one would show some of its maps as blank.
pub(super) fn tame_shared(figure: &mut Figure) {
    let layers = figure.panels.iter_mut().flat_map(|panel| &mut panel.layers);
    let mut maps: Vec<&mut Heatmap> = layers
        .filter_map(|layer| {
            if let Layer::Heatmap(map) = layer {
                Some(map)
            } else {
                None
            }
        })
        .collect();
    maps.retain(|map| {
        matches!(
            map.colour_bar(),
            Axis {
                shared: true,
                log: false,
                integer: false,
                min: None,
                max: None,
                ..
            }
        )
    });
    maps.sort_by_cached_key(|map| map.colour_bar().label.to_string());
    for alike in maps.chunk_by_mut(|a, b| a.colour_bar().label == b.colour_bar().label) {
        let ends = |map: &&mut Heatmap| {
            map.values()
                .iter()
                .fold((f64::NAN, f64::NAN), |(low, high), &value| {
                    (low.min(value), high.max(value))
                })
        };
        let (lows, peaks): (Vec<f64>, Vec<f64>) = alike.iter().map(ends).unzip();
        let (least, greatest) = (
            lows.into_iter().fold(f64::NAN, f64::min),
            peaks.iter().copied().fold(0.0, f64::max),
        );
        // A map that is all but zero, as after an extinction, should look blank.
        let faintest = peaks
            .into_iter()
            .filter(|&peak| peak > (1e-9 * greatest).max(1e-4 * greatest.min(1.0)))
            .fold(greatest, f64::min);
        if least >= 0.0 && greatest > 10.0 * faintest {
            for map in alike {
                let bar = map.colour_bar_mut();
                (bar.log, bar.min) = (true, Some(least.max(faintest / 100.0)));
            }
        }
    }
}
