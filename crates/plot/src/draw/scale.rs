//! The limits of axes, from the data.

use crate::axis::Axis;
use crate::figure::Panel;
use crate::layer::{CategoryMap, Heatmap, Layer, exists};

/// The map from values to shares of an axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scale {
    /// The limits, as logarithms if the axis is logarithmic.
    pub low: f64,
    pub high: f64,
    pub log: bool,
    pub reversed: bool,
}

/// A value as the axis measures it; NaN if it has no place there.
fn measured(value: f64, log: bool) -> f64 {
    let value = if log && exists(value) {
        value.log10()
    } else {
        value
    };
    if exists(value) { value } else { f64::NAN }
}

fn value(measure: f64, log: bool) -> f64 {
    if log { 10f64.powf(measure) } else { measure }
}

/// The least range, as a share of its size, that an axis and a colour bar are stretched to show.
/// Colours have no shape by which a reader could tell a slow settling from a pattern.
const FINEST: f64 = 1e-7;
const FINEST_COLOURS: f64 = 1e-4;
/// The share of the range that is left free at each end, so that no marker touches the frame.
const PADDING: f64 = 0.04;

impl Scale {
    /// The value that a limit stands for.
    pub fn value(&self, measure: f64) -> f64 {
        value(measure, self.log)
    }

    /// Where `value` lies: 0 at the start of the axis and 1 at its end.
    pub fn share(&self, value: f64) -> f64 {
        // The bound keeps far points finite without bending the visible part of a line to them.
        let share =
            ((measured(value, self.log) - self.low) / (self.high - self.low)).clamp(-1e12, 1e12);
        if self.reversed { 1.0 - share } else { share }
    }

    /// Whether `value` lies on the axis, but for rounding.
    pub fn holds(&self, value: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.share(value))
    }
}

/// The range of some values on one axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    low: f64,
    high: f64,
    log: bool,
    /// Whether the values need room around them, as markers do.
    padded: bool,
    /// Whether a map fills the axis, so that there must be no room.
    filled: bool,
    /// Whether bars stand on zero.
    based: bool,
    /// Whether it is the vertical axis, on which heights are compared from zero.
    upright: bool,
    /// Whether some values are too low for a logarithmic axis.
    bottomless: bool,
    finest: f64,
}

impl Extent {
    fn new(axis: &Axis) -> Self {
        Self {
            low: f64::INFINITY,
            high: f64::NEG_INFINITY,
            log: axis.log,
            padded: false,
            filled: false,
            based: false,
            upright: false,
            bottomless: false,
            finest: FINEST,
        }
    }

    /// The range of a heat map's values.
    pub fn of_colours(map: &Heatmap) -> Self {
        let mut extent = Self {
            filled: true,
            finest: FINEST_COLOURS,
            ..Self::new(&map.scale)
        };
        map.values.iter().for_each(|&value| extent.add(value));
        extent
    }

    /// The ranges of a panel's layers, across and up.
    pub(super) fn of_panel(panel: &Panel) -> [Self; 2] {
        let (mut x, mut y) = (
            Self::new(&panel.x),
            Self {
                padded: true,
                upright: panel.y.dates.is_none(),
                ..Self::new(&panel.y)
            },
        );
        // Where the horizontal limits are set, the vertical ones fit what is in view.
        let in_view = |at: f64| {
            panel.x.min.is_none_or(|min| at >= min) && panel.x.max.is_none_or(|max| at <= max)
        };
        for layer in &panel.layers {
            let mut columns = |across: &[f64], up: &[f64]| {
                for (&a, &b) in across.iter().zip(up) {
                    x.add(a);
                    if in_view(a) {
                        y.add(b);
                    }
                }
            };
            match layer {
                Layer::Line(line) => {
                    columns(&line.x, &line.y);
                    let turns_back = || !line.x.iter().filter(|&&at| exists(at)).is_sorted();
                    x.padded |= line.marked || (line.stable.is_none() && turns_back());
                }
                Layer::Points(points) => {
                    columns(&points.x, &points.y);
                    y.add_ends(&points.errors[..points.errors.len().min(points.x.len())]);
                    x.padded |= !points.is_dense() && points.tags.is_empty();
                }
                Layer::Band(band) => {
                    columns(&band.x, &band.lower);
                    columns(&band.x, &band.upper);
                }
                Layer::Contours(contours) => {
                    contours.grid.x.iter().for_each(|&at| x.add(at));
                    contours.grid.y.iter().for_each(|&at| y.add(at));
                }
                Layer::Bars(bars) => {
                    let lying = !panel.y.categories.is_empty();
                    let (along, length) = if lying {
                        (&mut y, &mut x)
                    } else {
                        (&mut x, &mut y)
                    };
                    along.add_ends(&[(-0.5, bars.values.len() as f64 - 0.5)]);
                    bars.values
                        .iter()
                        .chain(&[0.0])
                        .for_each(|&value| length.add(value));
                    length.add_ends(&bars.errors);
                    (length.padded, length.based) = (true, true);
                }
                Layer::Reference(line) if line.vertical => x.add(line.at),
                Layer::Reference(line) => y.add(line.at),
                Layer::Rug(rug) => rug.at.iter().for_each(|&at| x.add(at)),
                Layer::Heatmap(map) if map.is_key() => {}
                Layer::Heatmap(Heatmap { grid, .. })
                | Layer::CategoryMap(CategoryMap { grid, .. }) => {
                    x.add_cells(&grid.x);
                    y.add_cells(&grid.y);
                }
            }
        }
        [x, y]
    }

    fn add(&mut self, value: f64) {
        self.bottomless |= self.log && value <= 0.0;
        self.cover(measured(value, self.log));
    }

    fn cover(&mut self, measure: f64) {
        if measure < self.low {
            self.low = measure;
        }
        if measure > self.high {
            self.high = measure;
        }
    }

    fn add_ends(&mut self, ends: &[(f64, f64)]) {
        ends.iter()
            .flat_map(|&(a, b)| [a, b])
            .for_each(|end| self.add(end));
    }

    fn add_cells(&mut self, centres: &[f64]) {
        self.filled = true;
        Cells::new(centres, self.log)
            .edges
            .into_iter()
            .for_each(|edge| self.cover(edge));
    }

    pub fn join(&mut self, other: Self) {
        self.bottomless |= other.bottomless;
        if self.log == other.log && other.low <= other.high {
            self.cover(other.low);
            self.cover(other.high);
            self.padded |= other.padded;
        }
    }

    /// The lowest and highest value, if there is any.
    pub fn ends(self) -> Option<(f64, f64)> {
        (self.low <= self.high).then(|| (value(self.low, self.log), value(self.high, self.log)))
    }

    /// Whether there are values below and above the limits of `axis`.
    pub(super) fn beyond(self, axis: &Axis) -> [bool; 2] {
        let Scale { low, high, .. } = self.scale(axis);
        let slack = 1e-6 * (high - low);
        [
            self.bottomless || self.low < low - slack,
            self.high > high + slack,
        ]
    }

    /// The scale of `axis` for these values.
    pub(super) fn scale(self, axis: &Axis) -> Scale {
        if !axis.categories.is_empty() {
            let high = axis.categories.len() as f64 - 0.5;
            return Scale {
                low: -0.5,
                high,
                log: false,
                reversed: axis.reversed,
            };
        }
        let (mut low, mut high) = if self.low <= self.high {
            widened(self.low, self.high, axis, self.finest)
        } else {
            (0.0, 1.0)
        };
        let limit = |set: Option<f64>| {
            set.map(|value| measured(value, axis.log))
                .filter(|m| !m.is_nan())
        };
        if self.padded && !self.filled {
            let shown =
                limit(axis.max).unwrap_or(high).min(high) - limit(axis.min).unwrap_or(low).max(low);
            let room = PADDING * if shown > 0.0 { shown } else { high - low };
            // An axis that nearly reaches zero starts there, unless data would then lie along it.
            let from_zero =
                (self.upright || self.based) && !axis.log && low >= 0.0 && low < 0.25 * high;
            (low, high) = match from_zero {
                true if !self.based && low < 0.1 * room => (-0.5 * room, high + room),
                true => (0.0, high + room),
                false => (low - room, high + room),
            };
        }

        let span = high - low;
        let (low, high) = match (limit(axis.min), limit(axis.max)) {
            (Some(min), Some(max)) => (min.min(max), min.max(max)),
            (Some(min), None) => (min, if high > min { high } else { min + span }),
            (None, Some(max)) => (if low < max { low } else { max - span }, max),
            (None, None) => (low, high),
        };
        let (low, high) = widened(low, high, axis, FINEST);
        Scale {
            low,
            high,
            log: axis.log,
            reversed: axis.reversed,
        }
    }
}

/// Opens up a range that is a single value but for rounding, so that noise is not shown as a signal.
fn widened(low: f64, high: f64, axis: &Axis, finest: f64) -> (f64, f64) {
    let size = low.abs().max(high.abs());
    if high - low > (finest * size).max(if axis.log { finest } else { 1e-290 }) {
        (low, high)
    } else if axis.log {
        (low - 0.5, high + 0.5)
    } else if axis.dates.is_some() {
        (low - 2.0, high + 2.0)
    } else if size < 1e-280 {
        (0.0, 1.0)
    } else if axis.integer {
        let room = (1e-3 * size).max(1.0);
        (low - room, high + room)
    } else {
        (low - 0.1 * size, high + 0.1 * size)
    }
}

/// The cells of a grid along one axis: each reaches halfway to its neighbours.
pub(super) struct Cells {
    /// The index of each cell, from low to high.
    order: Vec<usize>,
    edges: Vec<f64>,
}

impl Cells {
    pub fn new(centres: &[f64], log: bool) -> Self {
        let mut cells: Vec<(f64, usize)> = centres
            .iter()
            .map(|&centre| measured(centre, log))
            .zip(0..)
            .collect();
        cells.retain(|cell| !cell.0.is_nan());
        cells.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (at, order): (Vec<f64>, Vec<usize>) = cells.into_iter().unzip();
        let mut edges: Vec<f64> = at
            .windows(2)
            .map(|pair| pair[0].midpoint(pair[1]))
            .collect();
        if let (Some(&first), Some(&last)) = (at.first(), at.last()) {
            let before = edges.first().map_or(0.5, |edge| edge - first);
            let after = edges.last().map_or(0.5, |edge| last - edge);
            edges.insert(0, first - before);
            edges.push(last + after);
        }
        Self { order, edges }
    }

    /// The index of the cell at this share of the axis.
    pub fn at(&self, share: f64, scale: &Scale) -> Option<usize> {
        let share = if scale.reversed { 1.0 - share } else { share };
        let measure = scale.low + share * (scale.high - scale.low);
        let passed = self.edges.partition_point(|&edge| edge <= measure);
        self.order.get(passed.checked_sub(1)?).copied()
    }
}
