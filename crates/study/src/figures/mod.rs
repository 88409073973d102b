//! Figures, drawn from the tables alone.
//!
//! Analyses and drivers put their default figures in an [`Album`], mostly by way of a [`Chart`],
//! which is also what a `[[figure]]` is read into. The study's settings then dress them.

mod album;
mod axes;
mod chart;
mod curves;
mod dress;
mod guides;
mod labels;
mod maps;
mod request;
mod settings;
mod slices;
mod sweep;
mod view;

use limiar_plot::{Figure, Format};
use rayon::prelude::*;

pub use album::Album;
pub use axes::{Sorted, swept_axis, tame_outbreak};
pub use chart::{Chart, Mark};
pub use curves::most_swinging;
pub use labels::{axis, legend, symbol};
pub use settings::{FIGURE, PRESET, Settings};
pub use slices::{Choice, Slice, distinct, points, slices};

use crate::results::Results;

const FRAMES_PER_SECOND: u16 = 10;

/// How every warning about a figure starts, so that a redrawing can drop the old ones.
pub const WARNING: &str = "figure `";

/// A figure or an animation, as files.
pub struct Picture {
    pub name: String,
    /// What it shows, with `_{…}` for subscripts.
    pub caption: String,
    /// The width in millimetres.
    pub width: f64,
    /// Each file's name within `figures/`, and its bytes.
    pub files: Vec<(String, Vec<u8>)>,
    /// The characters that no font has.
    missing: Vec<char>,
}

/// Finished figures.
#[derive(Default)]
pub struct Drawn {
    pub pictures: Vec<Picture>,
    pub warnings: Vec<String>,
}

impl Drawn {
    /// Each file's name within `figures/`, and its bytes.
    pub fn files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        let files = self.pictures.iter().flat_map(|picture| &picture.files);
        files.map(|(name, bytes)| (name.as_str(), bytes.as_slice()))
    }
}

pub fn draw(results: &Results<'_>) -> Drawn {
    let settings = &results.study.figures;
    let mut defaults = Album::default();
    for scenario in results.leading() {
        // A lattice's animation is asked for in `[analysis]`, so no `[[figure]]` replaces it.
        let wanted = settings.uses_defaults() || scenario.model.is_lattice();
        if wanted && scenario.driver.figures(results, &mut defaults) {
            scenario.analysis.figures(results, &mut defaults);
        }
    }
    let mut warnings = Vec::new();
    let Album {
        figures,
        animations,
    } = settings.arrange(defaults, results, &mut warnings);
    let mut made: Vec<_> = figures
        .into_par_iter()
        .map(|(name, figure)| still(name, figure, results.study.title()))
        .collect();
    made.extend(
        animations
            .into_iter()
            .map(|(name, frames)| moving(name, frames)),
    );
    let pictures: Vec<Picture> = made
        .into_iter()
        .filter_map(|made| made.map_err(|why| warnings.push(why)).ok())
        .collect();
    for Picture { name, missing, .. } in pictures
        .iter()
        .filter(|picture| !picture.missing.is_empty())
    {
        let missing = String::from_iter(missing.iter().take(20));
        warnings.push(format!("{WARNING}{name}`: no font has `{missing}`, so all files but the SVG show boxes; install one that does, and run `limiar plot`"));
    }
    Drawn { pictures, warnings }
}

fn still(name: String, mut figure: Figure, title: &str) -> Result<Picture, String> {
    let caption = labels::caption(&figure);
    figure.description = format!("{title}: {caption}");
    let drawing = figure.draw();
    let file = |&format: &Format| match drawing.encode(format) {
        Ok(bytes) => Ok((format!("{name}.{}", format.extension()), bytes)),
        Err(error) => Err(format!("{WARNING}{name}`: {error}")),
    };
    let files = figure
        .preset
        .formats()
        .par_iter()
        .map(file)
        .collect::<Result<_, _>>()?;
    Ok(Picture {
        name,
        caption,
        width: drawing.size().0,
        files,
        missing: drawing.missing_characters(),
    })
}

fn moving(name: String, frames: Vec<Figure>) -> Result<Picture, String> {
    let (caption, width) = frames
        .first()
        .map(|first| (labels::caption(first), first.draw().size().0))
        .unwrap_or_default();
    let bytes = limiar_plot::animate(frames, FRAMES_PER_SECOND)
        .map_err(|error| format!("{WARNING}{name}`: {error}"))?;
    Ok(Picture {
        files: vec![(format!("{name}.png"), bytes)],
        name,
        caption,
        width,
        missing: Vec::new(),
    })
}
