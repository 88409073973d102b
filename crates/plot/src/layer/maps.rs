//! Layers that fill the cells of a grid.

use super::{ends_of, exists};
use crate::axis::Axis;
use crate::label::Label;

/// The centres of the cells. They may be uneven and in any order.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

/// Values on a grid, in viridis, with a colour bar. A value that is not finite leaves its cell white.
#[derive(Clone, Debug)]
pub struct Heatmap {
    pub(crate) grid: Grid,
    pub(crate) values: Vec<f64>,
    pub(crate) scale: Axis,
}

impl Heatmap {
    /// Cells centred on `x` and `y`, where `values[j * x.len() + i]` belongs to `x[i]` and `y[j]`.
    pub fn new(
        x: impl Into<Vec<f64>>,
        y: impl Into<Vec<f64>>,
        values: impl Into<Vec<f64>>,
    ) -> Self {
        Self {
            grid: Grid {
                x: x.into(),
                y: y.into(),
            },
            values: values.into(),
            scale: Axis::default(),
        }
    }

    /// The sites of a lattice, row by row and counted from 1, for a [`Panel::lattice`](crate::Panel::lattice).
    pub fn lattice(rows: usize, columns: usize, values: impl Into<Vec<f64>>) -> Self {
        let counted = |count: usize| (1..=count).map(|i| i as f64).collect::<Vec<_>>();
        Self::new(counted(columns), counted(rows), values)
    }

    /// A map that is only a colour bar over these values, for [shaded](crate::Line::shade) lines.
    pub fn key(values: impl Into<Vec<f64>>) -> Self {
        Self::new([], [], values)
    }

    /// Whether it is only a colour bar.
    pub fn is_key(&self) -> bool {
        self.grid.x.is_empty() && !self.values.is_empty()
    }

    /// Sets the colour bar: its label, and its limits if any. It may be [logarithmic](Axis::log),
    /// or [shared](Axis::shared) between panels, which then have one bar in each row.
    /// Values beyond its limits, and zeros on a logarithmic bar, take the colour of its pointed end.
    pub fn scale(mut self, scale: impl Into<Axis>) -> Self {
        self.scale = scale.into();
        self
    }

    /// The values, row by row.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The least and the greatest value, if there is any.
    pub fn range(&self) -> Option<(f64, f64)> {
        ends_of(&self.values)
    }

    pub(crate) fn has_gaps(&self) -> bool {
        !self.values.iter().all(|&value| exists(value))
    }

    /// The colour bar.
    pub fn colour_bar(&self) -> &Axis {
        &self.scale
    }

    /// The colour bar, to change it.
    pub fn colour_bar_mut(&mut self) -> &mut Axis {
        &mut self.scale
    }
}

/// Categories on a grid, with a legend of those that occur.
#[derive(Clone, Debug)]
pub struct CategoryMap {
    pub(crate) grid: Grid,
    pub(crate) cells: Vec<Option<usize>>,
    pub(crate) names: Vec<Label>,
}

impl CategoryMap {
    /// Cells in the order of [`Heatmap::new`], each an index into `names`, or `None` for a gap.
    pub fn new<L: Into<Label>>(
        x: impl Into<Vec<f64>>,
        y: impl Into<Vec<f64>>,
        cells: impl Into<Vec<Option<usize>>>,
        names: impl IntoIterator<Item = L>,
    ) -> Self {
        Self {
            grid: Grid {
                x: x.into(),
                y: y.into(),
            },
            cells: cells.into(),
            names: names.into_iter().map(Into::into).collect(),
        }
    }
}
