//! From the default and the requested figures to their files.

use limiar_plot::{Figure, Format};
use rayon::prelude::*;

use crate::figures::{FigureSet, Settings};
use crate::results::Results;
use crate::{drivers, figures};

const FRAMES_PER_SECOND: u16 = 10;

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
    pub(crate) pictures: Vec<Picture>,
    /// Where they fall short.
    pub warnings: Vec<String>,
}

impl Drawn {
    /// Each file's name within `figures/`, and its bytes.
    pub fn files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        let files = self.pictures.iter().flat_map(|picture| &picture.files);
        files.map(|(name, bytes)| (name.as_str(), bytes.as_slice()))
    }
}

/// Draws the figures of a study with this title.
pub fn draw(results: &Results<'_>, settings: &Settings, title: &str) -> Drawn {
    let mut defaults = FigureSet::default();
    for scenario in results.leading() {
        // A lattice's animation is asked for in `[analysis]`, so no `[[figure]]` replaces it.
        let wanted = settings.uses_defaults() || scenario.model.is_lattice();
        if wanted {
            drivers::figures(scenario, results, &mut defaults);
        }
    }
    let mut warnings = Vec::new();
    let FigureSet {
        figures,
        animations,
    } = settings.arrange(defaults, results, &mut warnings);
    let mut made: Vec<_> = figures
        .into_par_iter()
        .map(|(name, figure)| still(name, figure, title))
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
        warnings.push(format!("figure `{name}`: no font has `{missing}`, so all files but the SVG show boxes; install one that does, and run `limiar plot`"));
    }
    Drawn { pictures, warnings }
}

fn still(name: String, mut figure: Figure, title: &str) -> Result<Picture, String> {
    let caption = figures::caption(&figure);
    figure.description = format!("{title}: {caption}");
    let drawing = figure.draw();
    let file = |&format: &Format| match drawing.encode(format) {
        Ok(bytes) => Ok((format!("{name}.{}", format.extension()), bytes)),
        Err(error) => Err(format!("figure `{name}`: {error}")),
    };
    let formats = figure.preset.formats().par_iter();
    let files = formats.map(file).collect::<Result<_, _>>()?;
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
        .map(|first| (figures::caption(first), first.draw().size().0))
        .unwrap_or_default();
    let bytes = limiar_plot::animate(frames, FRAMES_PER_SECOND)
        .map_err(|error| format!("figure `{name}`: {error}"))?;
    Ok(Picture {
        files: vec![(format!("{name}.png"), bytes)],
        name,
        caption,
        width,
        missing: Vec::new(),
    })
}
