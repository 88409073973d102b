//! What a panel can show.

mod contours;
mod maps;
mod series;

pub use contours::Contours;
pub(crate) use maps::Grid;
pub use maps::{CategoryMap, Heatmap};
pub use series::{Band, Bars, Line, Points, Reference, Rug};
pub(crate) use series::{Identity, Join};

/// Whether a value can be placed on an axis. Differences of larger ones would overflow.
pub(crate) fn exists(value: f64) -> bool {
    value.abs() < 1e300
}

/// The least and the greatest of the values that exist.
fn ends_of(values: &[f64]) -> Option<(f64, f64)> {
    let ends = values
        .iter()
        .filter(|&&value| exists(value))
        .map(|&value| (value, value));
    ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// One thing drawn in a panel. Each kind converts into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Layer {
    /// A curve or steps.
    Line(Line),
    /// Markers or dots.
    Points(Points),
    /// The area between two curves.
    Band(Band),
    /// One bar for each category.
    Bars(Bars),
    /// A line across the panel.
    Reference(Reference),
    /// Ticks along the horizontal axis.
    Rug(Rug),
    /// Values on a grid, as colours.
    Heatmap(Heatmap),
    /// Categories on a grid.
    CategoryMap(CategoryMap),
    /// Lines along which values on a grid have certain levels.
    Contours(Contours),
}

macro_rules! layers_from {
    ($($kind:ident),*) => {$(
        impl From<$kind> for Layer {
            fn from(layer: $kind) -> Self {
                Self::$kind(layer)
            }
        }
    )*};
}
layers_from!(
    Line,
    Points,
    Band,
    Bars,
    Reference,
    Rug,
    Heatmap,
    CategoryMap,
    Contours
);

impl Layer {
    pub(crate) fn has_values(&self) -> bool {
        let any_pair =
            |x: &[f64], y: &[f64]| x.iter().zip(y).any(|(&x, &y)| exists(x) && exists(y));
        match self {
            Self::Line(line) => any_pair(&line.x, &line.y),
            Self::Points(points) => any_pair(&points.x, &points.y),
            Self::Band(band) => any_pair(&band.lower, &band.upper),
            Self::Bars(Bars { values, .. }) | Self::Rug(Rug { at: values, .. }) => {
                values.iter().any(|&value| exists(value))
            }
            Self::Heatmap(map) => !map.is_key() && map.range().is_some(),
            Self::CategoryMap(map) => map.cells.iter().any(Option::is_some),
            Self::Contours(contours) => !contours.is_empty(),
            Self::Reference(_) => false,
        }
    }

    pub(crate) fn identity(&self) -> Option<&Identity> {
        match self {
            Self::Line(Line { identity, .. })
            | Self::Points(Points { identity, .. })
            | Self::Band(Band { identity, .. })
            | Self::Bars(Bars { identity, .. })
            | Self::Reference(Reference { identity, .. })
            | Self::Rug(Rug { identity, .. }) => Some(identity),
            Self::Heatmap(_) | Self::CategoryMap(_) | Self::Contours(_) => None,
        }
    }

    /// Layers of lower depth are drawn first.
    pub(crate) fn depth(&self) -> u8 {
        match self {
            Self::Heatmap(map) if map.is_key() => 1,
            Self::Heatmap(_) | Self::CategoryMap(_) => 0,
            Self::Band(_) | Self::Bars(_) => 1,
            Self::Points(points) if points.is_dense() => 2,
            Self::Reference(_) | Self::Rug(_) | Self::Contours(_) => 3,
            Self::Line(_) => 4,
            Self::Points(_) => 5,
        }
    }
}
