//! The embedded typeface, so that a figure is the same on every machine.

use std::sync::{Arc, LazyLock};

use resvg::usvg::fontdb::Database;
use ttf_parser::Face;

/// An SVG names its font rather than holding it. The fallbacks are narrower, so text still fits.
pub(crate) const FAMILY: &str = "'Noto Sans', Helvetica, Arial, sans-serif";

/// The height of capitals and digits, in ems.
pub(crate) const CAP_HEIGHT: f64 = 0.714;

/// The distance between baselines, in ems.
pub(crate) const LEADING: f64 = 1.25;

const FILES: [&[u8]; 3] = [
    notosans::REGULAR_TTF,
    notosans::ITALIC_TTF,
    notosans::BOLD_TTF,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    Regular,
    Italic,
    Bold,
}

/// How far `character` moves the pen, in ems.
pub(crate) fn advance(character: char, cut: Cut) -> f64 {
    static FACES: LazyLock<[Face; 3]> = LazyLock::new(|| {
        FILES.map(|file| Face::parse(file, 0).expect("the embedded font is well formed"))
    });
    let face = &FACES[cut as usize];
    face.glyph_index(character)
        .and_then(|glyph| face.glyph_hor_advance(glyph))
        .map_or(1.0, |units| {
            f64::from(units) / f64::from(face.units_per_em())
        })
}

/// The typeface, for the renderers of PDF and pixels.
pub(crate) fn database() -> Arc<Database> {
    static DATABASE: LazyLock<Arc<Database>> = LazyLock::new(|| {
        let mut database = Database::new();
        for file in FILES {
            database.load_font_data(file.to_vec());
        }
        Arc::new(database)
    });
    Arc::clone(&DATABASE)
}
