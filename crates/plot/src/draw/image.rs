//! Layers that are embedded as one image, because shapes would take megabytes.

use super::canvas::{Point, Rect};
use super::path::{between, distance};
use super::scale::{Cells, Scale};
use crate::layer::{CategoryMap, Grid, Heatmap};
use crate::style::Colour;

/// Pixels in a point: 300 dpi. Even a coarse grid gets them all, since some viewers blur small images.
const PIXELS: f64 = 300.0 / 72.0;

/// The palette index of a cell without a value.
const GAP: u8 = 255;

fn pixels(length: f64) -> usize {
    ((length * PIXELS).round() as usize).max(1)
}

fn indexed(width: usize, indices: &[u8], palette: &[Colour], opacity: Option<Vec<u8>>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, (indices.len() / width) as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(
        palette
            .iter()
            .flat_map(|colour| [colour.0, colour.1, colour.2])
            .collect::<Vec<_>>(),
    );
    if let Some(opacity) = opacity {
        encoder.set_trns(opacity);
    }
    encoder.set_filter(png::Filter::Up);
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(indices))
        .expect("whole rows of pixels encode into memory");
    bytes
}

fn ramp() -> Vec<Colour> {
    (0..GAP)
        .map(|level| Colour::ramp(f64::from(level) / f64::from(GAP - 1)))
        .collect()
}

/// The palette index of a share of the [`ramp`].
fn shade(share: f64) -> u8 {
    (share.clamp(0.0, 1.0) * f64::from(GAP - 1)).round() as u8
}

/// Gives each pixel the palette index of the cell under its centre.
fn cells(
    grid: &Grid,
    frame: Rect,
    [x, y]: &[Scale; 2],
    mut palette: Vec<Colour>,
    index: &dyn Fn(usize) -> Option<u8>,
) -> Vec<u8> {
    let under = |centres: &[f64], scale: &Scale, count: usize| -> Vec<Option<usize>> {
        let cells = Cells::new(centres, scale.log);
        (0..count)
            .map(|pixel| cells.at((pixel as f64 + 0.5) / count as f64, scale))
            .collect()
    };
    let columns = under(&grid.x, x, pixels(frame.width()));
    let mut rows = under(&grid.y, y, pixels(frame.height()));
    rows.reverse();
    let mut indices = Vec::with_capacity(columns.len() * rows.len());
    for alike in rows.chunk_by(|a, b| a == b) {
        let cell = |column: &Option<usize>| index(alike[0]? * grid.x.len() + (*column)?);
        let line: Vec<u8> = columns
            .iter()
            .map(|column| cell(column).unwrap_or(GAP))
            .collect();
        alike.iter().for_each(|_| indices.extend_from_slice(&line));
    }
    palette.resize(256, Colour::WHITE);
    indexed(columns.len(), &indices, &palette, None)
}

pub(super) fn heatmap(map: &Heatmap, frame: Rect, scales: &[Scale; 2], colours: &Scale) -> Vec<u8> {
    cells(&map.grid, frame, scales, ramp(), &|cell| {
        let value = *map.values.get(cell)?;
        let share = if colours.log && value <= 0.0 {
            0.0
        } else {
            colours.share(value)
        };
        (!share.is_nan()).then(|| shade(share))
    })
}

pub(super) fn category_map(
    map: &CategoryMap,
    frame: Rect,
    scales: &[Scale; 2],
    chosen: &[Colour],
) -> Vec<u8> {
    let count = map.names.len();
    // Beyond the size of a palette, neighbours on the ramp share a colour.
    let shades = count.min(usize::from(GAP));
    let palette = (0..shades)
        .map(|shade| Colour::of_category(shade, shades, chosen))
        .collect();
    cells(&map.grid, frame, scales, palette, &|cell| {
        let category = (*map.cells.get(cell)?).filter(|&category| category < count)?;
        Some((category * shades / count) as u8)
    })
}

/// The bar of a map of counts has steps, since no colour in between occurs.
pub(super) fn colour_bar(map: &Heatmap, colours: &Scale) -> Vec<u8> {
    let is_whole = |value: &f64| value.fract() == 0.0 || !value.is_finite();
    let has_steps = map.scale.integer && !colours.log && map.values.iter().all(is_whole);
    let shown = |level: u8| {
        let share = f64::from(level) / f64::from(GAP - 1);
        let count = (colours.low + share * (colours.high - colours.low)).round();
        match has_steps {
            true => shade((count - colours.low) / (colours.high - colours.low)),
            false => level,
        }
    };
    let levels: Vec<u8> = (0..GAP).rev().flat_map(|level| [shown(level); 8]).collect();
    indexed(8, &levels, &ramp(), None)
}

/// Ink of one colour on a clear ground. It builds up where dots fall together, which shows density.
pub(super) struct Raster {
    frame: Rect,
    width: usize,
    ink: Vec<u8>,
}

impl Raster {
    pub fn new(frame: Rect) -> Self {
        let width = pixels(frame.width());
        Self {
            frame,
            width,
            ink: vec![0; width * pixels(frame.height())],
        }
    }

    /// Adds a round dot with this radius in pixels.
    pub fn dot(&mut self, at: Point, radius: f64, ink: u8) {
        if !self.frame.contains(at) {
            return;
        }
        let (x, y) = (
            (at.0 - self.frame.left) * PIXELS,
            (at.1 - self.frame.top) * PIXELS,
        );
        let height = self.ink.len() / self.width;
        for row in (y - radius) as usize..((y + radius) as usize + 1).min(height) {
            for column in (x - radius) as usize..((x + radius) as usize + 1).min(self.width) {
                let pixel = &mut self.ink[row * self.width + column];
                if *pixel < u8::MAX {
                    let cover =
                        radius + 0.5 - distance((x, y), (column as f64 + 0.5, row as f64 + 0.5));
                    *pixel = pixel.saturating_add((cover.min(1.0) * f64::from(ink)) as u8);
                }
            }
        }
    }

    /// Adds fine lines. Past a length that inks the whole raster many times over, they become dotted.
    pub fn lines(&mut self, pieces: &[Vec<Point>], length: f64) {
        let spacing = (1.0 / PIXELS).max(length / 5e6);
        for piece in pieces {
            piece
                .iter()
                .take(1)
                .for_each(|&point| self.dot(point, 1.0, u8::MAX));
            for pair in piece.windows(2) {
                let steps = (distance(pair[0], pair[1]) / spacing).ceil();
                for step in 1..=steps as usize {
                    self.dot(between(pair[0], pair[1], step as f64 / steps), 0.8, 160);
                }
            }
        }
    }

    pub fn png(mut self, colour: Colour) -> Vec<u8> {
        // Sixteen levels look the same and compress far better.
        self.ink.iter_mut().for_each(|ink| *ink /= 16);
        indexed(
            self.width,
            &self.ink,
            &[colour; 16],
            Some((0..16).map(|level| 17 * level).collect()),
        )
    }
}
