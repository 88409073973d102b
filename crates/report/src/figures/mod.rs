//! Figures from columns of tables.
//!
//! Analyses and drivers put their default figures in a [`FigureSet`], mostly by way of a [`Chart`],
//! which is also what a `[[figure]]` is read into. The study's settings then dress them.

mod axes;
mod chart;
mod curves;
mod dress;
mod guides;
mod labels;
mod maps;
mod part;
mod request;
mod set;
mod settings;
mod slices;
mod spread;
mod sweep;
mod view;

pub use axes::{Sorted, date_axis, magnitude, swept_axis, tame_outbreak, time_axis, years_key};
pub use chart::{Chart, Mark};
pub use curves::most_swinging;
pub use guides::level;
pub use labels::{axis, caption, legend, symbol};
pub use part::Part;
pub use set::FigureSet;
pub use settings::{FIGURE, PRESET, Settings};
pub use slices::{Choice, Slice, distinct, points, slices, telling};
pub use spread::MEDIAN;
pub use sweep::MAP_SIDE;
pub use view::MOST_SERIES;
