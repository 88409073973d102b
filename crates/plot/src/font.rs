//! The embedded typeface, so that a figure is the same on every machine. Journals ask for Arial or
//! Helvetica, which are not free; Liberation Sans has their widths. Its licence is in `fonts/`.

use std::sync::{Arc, LazyLock};

use resvg::usvg::fontdb::Database;
use ttf_parser::Face;

/// An SVG names its font rather than holding it. Text takes the same room in each of these.
pub(crate) const FAMILY: &str = "Arial, Helvetica, 'Liberation Sans', sans-serif";
/// What stands for [`FAMILY`] in the other formats, whichever fonts the machine has.
pub(crate) const EMBEDDED: &str = "'Liberation Sans'";

/// The height of capitals and digits, in ems.
pub(crate) const CAP_HEIGHT: f64 = 0.688;

/// The distance between baselines, in ems.
pub(crate) const LEADING: f64 = 1.25;

const FILES: [&[u8]; 3] = [
    include_bytes!("../fonts/LiberationSans-Regular.ttf"),
    include_bytes!("../fonts/LiberationSans-Italic.ttf"),
    include_bytes!("../fonts/LiberationSans-Bold.ttf"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    Regular,
    Italic,
    Bold,
}

static FACES: LazyLock<[Face; 3]> = LazyLock::new(|| {
    FILES.map(|file| Face::parse(file, 0).expect("the embedded font is well formed"))
});

/// How far `character` moves the pen, in ems.
pub(crate) fn advance(character: char, cut: Cut) -> f64 {
    let face = &FACES[cut as usize];
    face.glyph_index(character)
        .and_then(|glyph| face.glyph_hor_advance(glyph))
        .map_or(1.0, |units| {
            f64::from(units) / f64::from(face.units_per_em())
        })
}

/// The characters of `text` that the embedded typeface lacks, each once.
pub(crate) fn foreign(text: &str) -> Vec<char> {
    let mut found = Vec::new();
    for character in text.chars().filter(|c| !c.is_ascii()) {
        if FACES[0].glyph_index(character).is_none() && !found.contains(&character) {
            found.push(character);
        }
    }
    found
}

/// The typeface, for the renderers of PDF and pixels. The system's fonts are slow to list and
/// differ between machines, so they are there only for [`foreign`] characters.
pub(crate) fn database(with_system: bool) -> Arc<Database> {
    static OWN: LazyLock<Arc<Database>> = LazyLock::new(|| {
        let mut database = Database::new();
        for file in FILES {
            database.load_font_data(file.to_vec());
        }
        Arc::new(database)
    });
    static ALL: LazyLock<Arc<Database>> = LazyLock::new(|| {
        let mut database = Database::clone(&OWN);
        database.load_system_fonts();
        Arc::new(database)
    });
    Arc::clone(if with_system { &ALL } else { &OWN })
}

/// Whether some font of the system has `character`.
pub(crate) fn is_installed(character: char) -> bool {
    let database = database(true);
    let has = |file: &[u8], index| Face::parse(file, index).ok()?.glyph_index(character);
    let mut faces = database.faces();
    faces.any(|face| database.with_face_data(face.id, has).flatten().is_some())
}
