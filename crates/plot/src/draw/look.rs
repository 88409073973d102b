//! The colour, dashes and marker of each layer.

use super::canvas::Pen;
use crate::figure::{Figure, Panel};
use crate::label::Label;
use crate::layer::{Layer, Line};
use crate::preset::Sizes;
use crate::style::{Colour, DISTINCT, Dash, Marker};

/// The colour of thresholds and of ticks for events.
const GUIDE: Colour = Colour(40, 40, 40);

/// How a layer is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LayerStyle {
    pub pen: Pen,
    pub marker: Marker,
    /// The height that a line travels if it [swings](Panel::swinging), and else 0. Those that travel
    /// farthest lie lowest, where they hide no other.
    pub travel: f64,
}

/// The series of every layer of every panel. A label keeps its series from panel to panel.
fn series(figure: &Figure) -> Vec<Vec<Option<usize>>> {
    let settled = |layer: &Layer, known: &[(&Label, usize)]| {
        let identity = layer.identity()?;
        let named = known.iter().find(|entry| *entry.0 == identity.label);
        identity.style.or(named.map(|entry| entry.1))
    };
    let (mut known, mut series) = (Vec::new(), Vec::new());
    for panel in &figure.panels {
        let layers = panel.layers.iter();
        let mut used: Vec<usize> = layers.filter_map(|layer| settled(layer, &known)).collect();
        // Panels with a series in common have one legend, in which a key must mean one thing.
        if !used.is_empty() && known.iter().all(|entry| entry.1 + 1 < DISTINCT) {
            used.extend(known.iter().map(|entry| entry.1));
        }
        let indices = panel.layers.iter().map(|layer| {
            let identity = layer.identity()?;
            let mut index = settled(layer, &known);
            let is_guide = matches!(layer, Layer::Reference(_) | Layer::Rug(_));
            if !identity.label.is_empty() && !is_guide && identity.colour.is_none() {
                index = index.or_else(|| (0..).find(|index| !used.contains(index)));
                used.extend(index);
                known.extend(index.map(|index| (&identity.label, index)));
            }
            index
        });
        series.push(indices.collect());
    }
    series
}

/// The look of every layer of every panel.
pub(super) fn looks(figure: &Figure, sizes: Sizes) -> Vec<Vec<LayerStyle>> {
    let series = series(figure);
    let last = series.iter().flatten().flatten().max();
    let count = last.map_or(1, |last| last.saturating_add(1));
    // Dashes turn a line that swings into speckle. Its series is solid and thin throughout.
    let swinging: Vec<&Line> = figure.panels.iter().flat_map(Panel::swinging).collect();
    let solid: Vec<&Label> = swinging.iter().map(|line| &line.identity.label).collect();
    let of_panel = |(panel, series): (&Panel, Vec<Option<usize>>)| {
        let mut guides: Vec<&Label> = Vec::new();
        let looks = panel.layers.iter().zip(series).map(|(layer, index)| {
            let own = layer.identity().and_then(|identity| identity.colour);
            let of_series = |index| Colour::of_series(index, count, &figure.colours);
            let (series, dark) = (
                index.unwrap_or(0),
                own.or(index.map(of_series)).unwrap_or(GUIDE),
            );
            let mut look = LayerStyle {
                pen: Pen::solid(own.unwrap_or(of_series(series)), sizes.pen),
                marker: Marker::of_series(series),
                travel: 0.0,
            };
            match layer {
                Layer::Line(line) => {
                    let is_solid =
                        line.identity.shade.is_some() || solid.contains(&&line.identity.label);
                    let usual = if is_solid {
                        Dash::Solid
                    } else {
                        Dash::of_series(series)
                    };
                    look.pen.dash = line.dash.unwrap_or(usual);
                    if swinging.iter().any(|&other| std::ptr::eq(other, line)) {
                        look.travel = line.travel();
                    }
                    look.pen.width *= match (line.thin, is_solid) {
                        (true, _) => 0.5,
                        (_, true) => 0.6,
                        _ => 1.0,
                    };
                }
                Layer::Points(points) => look.marker = points.marker.unwrap_or(look.marker),
                Layer::Reference(line) => {
                    let label = &line.identity.label;
                    if !guides.contains(&label) {
                        guides.push(label);
                    }
                    let nth = guides.iter().position(|guide| *guide == label).unwrap_or(0);
                    let dash = [Dash::Long, Dash::Dotted, Dash::DashDot][nth % 3];
                    look.pen = Pen {
                        colour: dark,
                        width: 0.55 * sizes.pen,
                        dash,
                    };
                }
                // A colour needs more ink than black to be told.
                Layer::Rug(_) => {
                    look.pen = Pen::solid(dark, sizes.pen * if own.is_some() { 1.0 } else { 0.5 })
                }
                _ => {}
            }
            look
        });
        looks.collect()
    };
    figure.panels.iter().zip(series).map(of_panel).collect()
}
