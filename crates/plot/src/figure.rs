//! Figures and their panels.

use crate::axis::Axis;
use crate::label::Label;
use crate::layer::{Heatmap, Layer, Line};
use crate::preset::Preset;
use crate::style::Colour;

/// Across a printed panel, this many turns of a line run together, and this many ink it solid.
const SWINGING_TURNS: usize = 50;
const BLOTTING_TURNS: usize = 150;

/// Panels in a grid, lettered when there are several.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Figure {
    /// The panels, row by row.
    pub panels: Vec<Panel>,
    /// A heading above the panels; empty for none.
    pub title: Label,
    /// Sentences in small type below the panels, such as that only a part is shown.
    pub notes: Vec<String>,
    /// What the figure shows, for the files' metadata. It is not drawn.
    pub description: String,
    /// The number of panels in a row, if it is not to be chosen from their number.
    pub columns: Option<usize>,
    /// The journal or medium.
    pub preset: Preset,
    /// The width in millimetres, if it is not to be chosen from the preset.
    pub width: Option<f64>,
    /// The height in millimetres, if it is not to follow from the panels.
    pub height: Option<f64>,
    /// Colours for the first series and categories, in place of the palette's.
    pub colours: Vec<Colour>,
}

impl Figure {
    /// A figure of these panels.
    pub fn new(panels: impl IntoIterator<Item = Panel>) -> Self {
        Self {
            panels: panels.into_iter().collect(),
            ..Self::default()
        }
    }

    /// Sets the heading.
    pub fn title(mut self, title: impl Into<Label>) -> Self {
        self.title = title.into();
        self
    }

    /// Sets the number of panels in a row: 1 stacks them.
    pub fn columns(mut self, columns: usize) -> Self {
        self.columns = Some(columns);
        self
    }

    /// Sets the journal or medium.
    pub fn preset(mut self, preset: Preset) -> Self {
        self.preset = preset;
        self
    }
}

impl From<Panel> for Figure {
    fn from(panel: Panel) -> Self {
        Self::new([panel])
    }
}

/// Two axes and what is drawn between them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Panel {
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// A heading beside the panel's letter; empty for none.
    pub title: Label,
    /// What is drawn. Maps lie lowest and markers on top; layers of one kind lie in this order.
    pub layers: Vec<Layer>,
    /// Whether a unit is as long on both axes. A strip too thin to read is widened all the same.
    pub equal_aspect: bool,
    /// What the legend calls the white cells of a map, if not "no value".
    pub gap_label: Option<Label>,
}

impl Panel {
    /// An empty panel. A label or a string will do for an axis.
    pub fn new(x: impl Into<Axis>, y: impl Into<Axis>) -> Self {
        Self {
            x: x.into(),
            y: y.into(),
            ..Self::default()
        }
    }

    /// An empty panel for the sites of a lattice: square cells, and row 1 on top.
    pub fn lattice() -> Self {
        Self::new(
            Axis::new("Column").integer(),
            Axis::new("Row").integer().reversed(),
        )
        .equal_aspect()
    }

    /// Sets the heading.
    pub fn title(mut self, title: impl Into<Label>) -> Self {
        self.title = title.into();
        self
    }

    /// Makes a unit as long on both axes.
    pub fn equal_aspect(mut self) -> Self {
        self.equal_aspect = true;
        self
    }

    /// Adds a layer.
    pub fn with(mut self, layer: impl Into<Layer>) -> Self {
        self.push(layer);
        self
    }

    /// Adds a layer in place.
    pub fn push(&mut self, layer: impl Into<Layer>) {
        self.layers.push(layer.into());
    }

    /// The heat map that the colour bar belongs to, if there is one.
    pub fn heatmap_mut(&mut self) -> Option<&mut Heatmap> {
        self.layers.iter_mut().find_map(|layer| match layer {
            Layer::Heatmap(map) => Some(map),
            _ => None,
        })
    }

    /// Whether no layer has a value to show.
    pub fn is_empty(&self) -> bool {
        !self.layers.iter().any(Layer::has_values)
    }

    /// The lines that turn so often that their swings run together in print.
    pub fn swinging(&self) -> impl Iterator<Item = &Line> {
        let height = self.height();
        self.lines()
            .filter(move |line| line.turns(height) > SWINGING_TURNS)
    }

    /// Makes dots of the lines that ink their whole range by turning at most of their points. It
    /// suits a map, which has no values between its steps: a short cycle then shows each value.
    pub fn unblot(&mut self) {
        let height = self.height();
        for layer in &mut self.layers {
            if let Layer::Line(line) = layer
                && line.turns(height) > BLOTTING_TURNS
                && line.zigzags()
            {
                *layer = Layer::Points(std::mem::take(line).into_dots());
            }
        }
    }

    fn lines(&self) -> impl Iterator<Item = &Line> {
        self.layers.iter().filter_map(|layer| match layer {
            Layer::Line(line) => Some(line),
            _ => None,
        })
    }

    /// The span of the lines, beside which a ripple is lost; 0 if the axis may enlarge it.
    fn height(&self) -> f64 {
        let enlarges = self.y.log || self.y.max.is_some();
        let ends = self.lines().filter_map(Line::ends);
        match ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) {
            Some((low, high)) if !enlarges => high - low,
            _ => 0.0,
        }
    }
}
