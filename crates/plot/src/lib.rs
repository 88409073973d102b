//! Figures for papers, from columns of numbers.
//!
//! A [`Figure`] is plain data: lettered [`Panel`]s, each with two axes and some layers. Drawing it
//! chooses the scales, ticks, styles and margins, and gives the bytes of an SVG, PDF, PNG or TIFF
//! file at the size that a journal prints. A value that is not finite is a gap.
//!
//! ```
//! use limiar_plot::{Figure, Format, Label, Line, Panel, Reference};
//!
//! let t: Vec<f64> = (0..100).map(|i| f64::from(i) / 10.0).collect();
//! let n: Vec<f64> = t.iter().map(|t| 1.0 / (1.0 + 9.0 * (-t).exp())).collect();
//! let panel = Panel::new(Label::symbol("t"), "Density")
//!     .with(Line::new(t, n).label("larvae"))
//!     .with(Reference::horizontal(0.5).label("threshold"));
//! let pdf = Figure::from(panel).draw().encode(Format::Pdf)?;
//! assert!(pdf.starts_with(b"%PDF"));
//! # Ok::<(), limiar_plot::Error>(())
//! ```

mod animation;
mod axis;
mod dates;
mod draw;
mod encode;
mod figure;
mod font;
mod label;
mod layer;
mod preset;
mod style;

pub use animation::animate;
pub use axis::Axis;
pub use dates::Dates;
pub use encode::{Drawing, Error, Format};
pub use figure::{Figure, Panel};
pub use label::Label;
pub use layer::{Band, Bars, CategoryMap, Contours, Heatmap, Layer, Line, Points, Reference, Rug};
pub use preset::Preset;
pub use style::{Colour, Dash, Marker};
