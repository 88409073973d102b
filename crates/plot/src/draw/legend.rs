//! The legend that names the series.
//!
//! A legend stands above the axes, so it can cover no data.

use super::canvas::{Anchor, Canvas, Pen, Point, Rect};
use super::look::LayerStyle;
use super::scale::Scale;
use super::series::{BAND_OPACITY, MARKER, STRIP};
use crate::figure::Panel;
use crate::label::Label;
use crate::layer::{Band, Layer};
use crate::preset::Sizes;
use crate::style::{Colour, Dash, Marker};

/// The sample beside a name. Layers with one label share one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Key {
    line: Option<Pen>,
    marker: Option<(Marker, Colour, bool)>,
    patch: Option<(Colour, f64)>,
    tick: Option<Pen>,
    dots: Option<Colour>,
    error: Option<Pen>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Legend {
    entries: Vec<(Label, Key)>,
}

/// A legend broken into rows.
#[derive(Default)]
pub(super) struct Rows {
    /// Each entry's lines of text and key, and its offset from the top left corner.
    placed: Vec<(Vec<Label>, Key, Point)>,
    pub width: f64,
    pub height: f64,
}

impl Legend {
    pub fn new(
        panel: &Panel,
        looks: &[LayerStyle],
        [x, y]: [Scale; 2],
        colours: &[Colour],
    ) -> Self {
        let mut legend = Self::default();
        let is_in_view = |(&across, &up): (&f64, &f64)| x.holds(across) && y.holds(up);
        let mut unstable = None;
        for (layer, &LayerStyle { pen, marker, .. }) in panel.layers.iter().zip(looks) {
            let mut key = Key::default();
            match layer {
                Layer::Reference(_) => key.line = Some(pen),
                Layer::Band(band) if band.x.is_empty() => {
                    key.patch = Some((pen.colour, shade(band)))
                }
                Layer::Points(points) if points.x.is_empty() && !points.errors.is_empty() => {
                    key.error = Some(Pen::solid(pen.colour, 0.5 * pen.width))
                }
                _ if !layer.has_values() => continue,
                Layer::Line(line) => {
                    key.line = Some(pen);
                    key.marker = line.marked.then_some((marker, pen.colour, false));
                    if line
                        .stable
                        .as_ref()
                        .is_some_and(|stable| stable.contains(&false))
                    {
                        unstable = Some(Pen::solid(Colour::BLACK, pen.width));
                    }
                }
                Layer::Points(points) if !points.x.iter().zip(&points.y).any(is_in_view) => {
                    continue;
                }
                Layer::Points(points) if points.is_dense() => key.dots = Some(pen.colour),
                Layer::Points(points) => key.marker = Some((marker, pen.colour, points.open)),
                Layer::Band(band) => key.patch = Some((pen.colour, shade(band))),
                Layer::Contours(_) => {}
                Layer::Bars(_) => key.patch = Some((pen.colour, 1.0)),
                Layer::Rug(_) => key.tick = Some(pen),
                Layer::Heatmap(map) if !map.has_gaps() => {}
                Layer::Heatmap(_) => legend.add_gaps(panel),
                Layer::CategoryMap(map) => {
                    let present = |(index, _): &(usize, &Label)| map.cells.contains(&Some(*index));
                    for (index, name) in map.names.iter().enumerate().take(MOST + 1).filter(present)
                    {
                        let patch =
                            Some((Colour::of_category(index, map.names.len(), colours), 1.0));
                        legend.add(name, Key { patch, ..key });
                    }
                    if map.cells.contains(&None) {
                        legend.add_gaps(panel);
                    }
                }
            }
            if let Some(identity) = layer.identity() {
                legend.add(&identity.label, key);
            }
        }
        if let Some(pen) = unstable {
            for (name, dash) in [("stable", Dash::Solid), ("unstable", Dash::Dashed)] {
                legend.add(
                    &name.into(),
                    Key {
                        line: Some(Pen { dash, ..pen }),
                        ..Key::default()
                    },
                );
            }
        }
        legend
    }

    fn add_gaps(&mut self, panel: &Panel) {
        self.add(
            &panel.gap_label.clone().unwrap_or_else(|| "no value".into()),
            Key {
                patch: Some((Colour::WHITE, 1.0)),
                ..Key::default()
            },
        );
    }

    fn add(&mut self, label: &Label, new: Key) {
        match self.entries.iter_mut().find(|entry| entry.0 == *label) {
            Some((_, key)) => {
                key.line = key.line.or(new.line);
                key.marker = key.marker.or(new.marker);
                key.patch = key.patch.or(new.patch);
                key.tick = key.tick.or(new.tick);
                key.dots = key.dots.or(new.dots);
            }
            None if label.is_empty() => {}
            None => self.entries.push((label.clone(), new)),
        }
    }

    /// Moves the legends that have a name in common into one, unless a key would have two meanings.
    pub fn merge(legends: Vec<&mut Self>) -> Self {
        let uses = |label: &Label| {
            legends
                .iter()
                .filter(|legend| legend.entries.iter().any(|entry| entry.0 == *label))
                .count()
        };
        let repeats: Vec<bool> = legends
            .iter()
            .map(|legend| legend.entries.iter().any(|entry| uses(&entry.0) > 1))
            .collect();
        let mut common = Self::default();
        for (legend, _) in legends.iter().zip(&repeats).filter(|pair| *pair.1) {
            legend
                .entries
                .iter()
                .for_each(|(label, key)| common.add(label, *key));
        }
        let mut entries = legends.iter().flat_map(|legend| &legend.entries);
        if entries.any(|own| {
            common
                .entries
                .iter()
                .any(|entry| entry.1 == own.1 && entry.0 != own.0)
        }) {
            return Self::default();
        }
        for (legend, _) in legends.into_iter().zip(repeats).filter(|pair| pair.1) {
            legend.entries.clear();
        }
        common
    }

    /// Sets the entries in one row if they fit, and else in as many aligned columns as do.
    pub fn rows(&self, width: f64, sizes: Sizes) -> Rows {
        let (size, gap) = (sizes.tick, 1.3 * sizes.tick.base);
        let more = (self.entries.len() > MOST).then(|| ("and more".into(), Key::default()));
        let entries: Vec<(Vec<Label>, Key)> = (self.entries.iter().take(MOST).chain(&more))
            .map(|(label, key)| (label.wrap(size, width - key.width(sizes), 2), *key))
            .collect();
        let widths: Vec<f64> = (entries.iter())
            .map(|(lines, key)| {
                key.width(sizes)
                    + lines
                        .iter()
                        .map(|line| line.width(size))
                        .fold(0.0, f64::max)
            })
            .collect();
        let columns_of = |count: usize| -> Vec<f64> {
            (0..count)
                .map(|column| {
                    widths
                        .iter()
                        .skip(column)
                        .step_by(count)
                        .fold(0.0, |a, &b| b.max(a))
                        + gap
                })
                .collect()
        };
        let fits = |columns: &Vec<f64>| columns.iter().sum::<f64>() - gap <= width;
        let balanced = (1..=entries.len()).map(|rows| columns_of(entries.len().div_ceil(rows)));
        let columns = balanced
            .into_iter()
            .find(fits)
            .unwrap_or_else(|| columns_of(1));
        let mut rows = Rows {
            width: columns.iter().sum::<f64>() - gap,
            ..Rows::default()
        };
        for row in entries.chunks(columns.len()) {
            let mut x = 0.0;
            for ((lines, key), width) in row.iter().zip(&columns) {
                rows.placed.push((lines.clone(), *key, (x, rows.height)));
                x += width;
            }
            let lines = row.iter().map(|entry| entry.0.len()).max().unwrap_or(1);
            rows.height += (lines as f64 + 0.12) * size.line();
        }
        rows
    }
}

/// The opacity that a band appears to have.
fn shade(band: &Band) -> f64 {
    match band.inner {
        true => BAND_OPACITY * (2.0 - BAND_OPACITY),
        false => BAND_OPACITY,
    }
}

/// More entries than this would leave no room for the data.
const MOST: usize = 24;

impl Key {
    /// The width of the sample and of the gap after it.
    fn width(&self, sizes: Sizes) -> f64 {
        sizes.pen * if self.line.is_some() { 18.0 } else { 9.0 }
    }
}

impl Rows {
    pub fn draw(&self, canvas: &mut Canvas, (left, top): Point, sizes: Sizes) {
        let Sizes {
            tick: size, pen, ..
        } = sizes;
        for (lines, key, (x, y)) in &self.placed {
            let (x, baseline) = (left + x, top + y + size.base);
            let sample = Rect::new(
                x,
                baseline - size.cap() / 2.0 - 2.6 * pen,
                key.width(sizes) - 3.0 * pen,
                5.2 * pen,
            );
            let centre = sample.centre();
            if let Some((colour, opacity)) = key.patch {
                canvas.fill(&sample.corners(), colour, opacity);
                if colour == Colour::WHITE {
                    canvas.outline(&sample.corners(), Pen::solid(Colour::BLACK, 0.4 * pen));
                }
            }
            if let Some(pen) = key.line {
                canvas.line(&[(sample.left, centre.1), (sample.right, centre.1)], pen);
            }
            if let Some(pen) = key.tick {
                canvas.fill(&sample.corners(), STRIP, 1.0);
                canvas.line(&[(centre.0, sample.top), (centre.0, sample.bottom)], pen);
            }
            if let Some(ink) = key.error {
                let (left, right) = (centre.0 - 1.5 * pen, centre.0 + 1.5 * pen);
                canvas.line(&[(centre.0, sample.top), (centre.0, sample.bottom)], ink);
                for y in [sample.top, sample.bottom] {
                    canvas.line(&[(left, y), (right, y)], ink);
                }
            }
            if let Some(colour) = key.dots {
                for (dx, dy) in [(-1.8, 1.2), (0.0, -1.5), (1.8, 0.8)] {
                    canvas.marker(
                        (centre.0 + dx * pen, centre.1 + dy * pen),
                        Marker::Circle,
                        0.8 * pen,
                        colour,
                        false,
                    );
                }
            }
            if let Some((shape, colour, open)) = key.marker {
                canvas.marker(centre, shape, MARKER * pen, colour, open);
            }
            for (row, line) in lines.iter().enumerate() {
                canvas.text(
                    line,
                    (x + key.width(sizes), baseline + row as f64 * size.line()),
                    size,
                    Anchor::Start,
                );
            }
        }
    }
}
