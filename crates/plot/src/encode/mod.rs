//! From the SVG of a figure to the bytes of its files.

mod tiff;

use std::fmt;
use std::sync::OnceLock;

use krilla::geom::Size;
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::{Options, Tree};

use crate::font;

/// Points in a millimetre.
pub(crate) const MM: f64 = 72.0 / 25.4;
/// The resolution of PNG and TIFF files, in pixels per inch.
const DPI: u32 = 300;

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Vectors, with text that names its font.
    Svg,
    /// Vectors, with editable text and its font embedded.
    Pdf,
    /// RGB pixels at 300 dpi.
    Png,
    /// RGB pixels at 300 dpi, compressed with LZW.
    Tiff,
}

impl Format {
    /// The ending of a file's name, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Png => "png",
            Self::Tiff => "tiff",
        }
    }
}

/// Why a figure could not be turned into a file.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self(cause.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the figure could not be encoded: {}", self.0)
    }
}

impl std::error::Error for Error {}

/// A figure that has been drawn.
#[derive(Debug)]
pub struct Drawing {
    svg: String,
    /// Width and height in points.
    size: (f64, f64),
    description: String,
    tree: OnceLock<Result<Tree, Error>>,
}

/// Rows of red, green and blue bytes.
pub(crate) struct Pixels {
    width: u32,
    height: u32,
    pub rgb: Vec<u8>,
}

impl Drawing {
    pub(crate) fn new(svg: String, size: (f64, f64), description: &str) -> Self {
        Self {
            svg,
            size,
            description: description.to_owned(),
            tree: OnceLock::new(),
        }
    }

    /// The SVG document.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// The width and height in millimetres.
    pub fn size(&self) -> (f64, f64) {
        (self.size.0 / MM, self.size.1 / MM)
    }

    /// The characters that no font on this machine has. All files but the SVG show them as boxes.
    pub fn missing_characters(&self) -> Vec<char> {
        let mut foreign = font::foreign(&self.svg);
        foreign.retain(|&character| !font::is_installed(character));
        foreign
    }

    /// The bytes of a file.
    pub fn encode(&self, format: Format) -> Result<Vec<u8>, Error> {
        // Journals' widths in millimetres are rounded too: PLOS's 66.8 mm are its 789 pixels.
        let width = (self.size.0 / 72.0 * f64::from(DPI)).round() as u32;
        match format {
            Format::Svg => Ok(self.svg.clone().into_bytes()),
            Format::Pdf => self.pdf(),
            Format::Png => self.pixels(width)?.png(),
            Format::Tiff => tiff::encode(&self.pixels(width)?, DPI),
        }
    }

    fn tree(&self) -> Result<&Tree, Error> {
        let parse = || {
            let options = Options {
                fontdb: font::database(!font::foreign(&self.svg).is_empty()),
                ..Options::default()
            };
            let svg = self.svg.replacen(font::FAMILY, font::EMBEDDED, 1);
            Tree::from_str(&svg, &options).map_err(Error::new)
        };
        self.tree.get_or_init(parse).as_ref().map_err(Error::clone)
    }

    fn pdf(&self) -> Result<Vec<u8>, Error> {
        let size = Size::from_wh(self.size.0 as f32, self.size.1 as f32)
            .ok_or(Error::new("it has no size"))?;
        let mut document = krilla::Document::new();
        if !self.description.is_empty() {
            document.set_metadata(Metadata::new().title(self.description.clone()));
        }
        let mut page = document.start_page_with(PageSettings::new(size));
        let mut surface = page.surface();
        surface.draw_svg(self.tree()?, size, SvgSettings::default());
        surface.finish();
        page.finish();
        document
            .finish()
            .map_err(|cause| Error(format!("{cause:?}")))
    }

    pub(crate) fn pixels(&self, width: u32) -> Result<Pixels, Error> {
        let tree = self.tree()?;
        let zoom = width as f32 / tree.size().width();
        let height = (tree.size().height() * zoom).round() as u32;
        let mut pixmap =
            Pixmap::new(width, height).ok_or(Error::new("it has no pixels, or too many"))?;
        pixmap.fill(Color::WHITE);
        resvg::render(
            tree,
            Transform::from_scale(zoom, zoom),
            &mut pixmap.as_mut(),
        );
        let mut rgb = pixmap.take();
        let count = rgb.len() / 4;
        let bytes = rgb.as_mut_slice();
        for pixel in 0..count {
            bytes[3 * pixel] = bytes[4 * pixel];
            bytes[3 * pixel + 1] = bytes[4 * pixel + 1];
            bytes[3 * pixel + 2] = bytes[4 * pixel + 2];
        }
        rgb.truncate(3 * count);
        Ok(Pixels { width, height, rgb })
    }
}

impl Pixels {
    pub fn encoder<'a>(&self, bytes: &'a mut Vec<u8>) -> png::Encoder<'static, &'a mut Vec<u8>> {
        let mut encoder = png::Encoder::new(bytes, self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(4));
        encoder.set_filter(png::Filter::Up);
        encoder
    }

    fn png(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        let mut encoder = self.encoder(&mut bytes);
        let per_metre = (f64::from(DPI) / 0.0254).ceil() as u32;
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit: png::Unit::Meter,
        }));
        let mut writer = encoder.write_header().map_err(Error::new)?;
        writer.write_image_data(&self.rgb).map_err(Error::new)?;
        writer.finish().map_err(Error::new)?;
        Ok(bytes)
    }
}
