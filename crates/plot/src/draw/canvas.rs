//! An SVG page measured in points, with y downward.
//!
//! Shapes go through plotters. It has no subscripts, dash patterns or embedded images, so those
//! elements are written here.

use std::fmt::Write;

use base64::Engine;
use plotters::backend::{DrawingBackend, SVGBackend};
use plotters::style::{Color, RGBColor};

use crate::encode::MM;
use crate::font::{self, Cut};
use crate::label::{Label, Level, TextSize};
use crate::style::{Colour, Dash, Marker};

/// Plotters' coordinates are integers, so each point is this many units, and curves stay smooth.
const UNITS: f64 = 20.0;

pub(super) type Point = (f64, f64);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn new(left: f64, top: f64, width: f64, height: f64) -> Self {
        Self {
            left,
            top,
            right: left + width,
            bottom: top + height,
        }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Point {
        (
            self.left.midpoint(self.right),
            self.top.midpoint(self.bottom),
        )
    }

    pub fn grown(self, by: f64) -> Self {
        Self::new(
            self.left - by,
            self.top - by,
            self.width() + 2.0 * by,
            self.height() + 2.0 * by,
        )
    }

    pub fn contains(self, (x, y): Point) -> bool {
        x >= self.left && x <= self.right && y >= self.top && y <= self.bottom
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub fn corners(self) -> [Point; 4] {
        [
            (self.left, self.top),
            (self.right, self.top),
            (self.right, self.bottom),
            (self.left, self.bottom),
        ]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pen {
    pub colour: Colour,
    pub width: f64,
    pub dash: Dash,
}

impl Pen {
    pub fn solid(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            width,
            dash: Dash::Solid,
        }
    }
}

/// Which part of a line of text lies at its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub(super) struct Canvas {
    body: String,
}

fn units(length: f64) -> i32 {
    (length * UNITS).round() as i32
}

fn snap(&(x, y): &Point) -> (i32, i32) {
    (units(x), units(y))
}

fn rgb(Colour(r, g, b): Colour) -> RGBColor {
    RGBColor(r, g, b)
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

impl Canvas {
    /// Lets plotters draw, and keeps the elements that it wrote without its `<svg>` around them.
    fn plot<E>(&mut self, draw: impl FnOnce(&mut SVGBackend) -> Result<(), E>) {
        let mut document = String::new();
        // Writing to a string cannot fail.
        let _ = draw(&mut SVGBackend::with_string(&mut document, (0, 0)));
        let elements = document.split_once('\n').map_or("", |(_, rest)| rest);
        self.body += elements.trim_end_matches("</svg>\n");
    }

    pub fn line(&mut self, points: &[Point], pen: Pen) {
        self.dashed_from(0.0, points, pen);
    }

    /// A line whose dashes keep step with the page, so that level lines which coincide do not fill
    /// each other's gaps and pass for a solid one.
    pub fn curve(&mut self, points: &mut [Point], pen: Pen) {
        if points.first().map(|first| first.0) > points.last().map(|last| last.0) {
            points.reverse();
        }
        self.dashed_from(points.first().map_or(0.0, |first| first.0), points, pen);
    }

    fn dashed_from(&mut self, offset: f64, points: &[Point], pen: Pen) {
        let dashes: Vec<String> = pen
            .dash
            .pattern()
            .iter()
            .map(|length| units(length * pen.width).to_string())
            .collect();
        if !dashes.is_empty() {
            let _ = writeln!(
                self.body,
                r#"<g stroke-dasharray="{}" stroke-dashoffset="{}">"#,
                dashes.join(" "),
                units(offset)
            );
        }
        let style = rgb(pen.colour).stroke_width(units(pen.width) as u32);
        self.plot(|svg| svg.draw_path(points.iter().map(snap), &style));
        if !dashes.is_empty() {
            self.body += "</g>\n";
        }
    }

    pub fn outline(&mut self, corners: &[Point], pen: Pen) {
        // Going on to the second corner gives the first a proper join.
        let closed: Vec<Point> = corners
            .iter()
            .chain(corners.iter().take(2))
            .copied()
            .collect();
        self.line(&closed, pen);
    }

    pub fn fill(&mut self, corners: &[Point], colour: Colour, opacity: f64) {
        let style = rgb(colour).mix(opacity).filled();
        self.plot(|svg| svg.fill_polygon(corners.iter().map(snap), &style));
    }

    pub fn marker(&mut self, at: Point, shape: Marker, radius: f64, colour: Colour, open: bool) {
        // An open marker looks smaller than a filled one of its size.
        let sizes = [
            (if open { 1.15 * radius } else { radius }, colour),
            (0.74 * radius, Colour::WHITE),
        ];
        for &(radius, colour) in &sizes[..=usize::from(open)] {
            let corner = |&(x, y): &Point| (at.0 + radius * x, at.1 + radius * y);
            match shape.corners() {
                [] => self.plot(|svg| {
                    svg.draw_circle(snap(&at), units(radius) as u32, &rgb(colour).filled(), true)
                }),
                corners => self.fill(&corners.iter().map(corner).collect::<Vec<_>>(), colour, 1.0),
            }
        }
    }

    /// Writes a label with its baseline at `at`.
    pub fn text(&mut self, label: &Label, at: Point, size: TextSize, anchor: Anchor) {
        let (x, y) = snap(&at);
        self.write(label, &format!(r#"x="{x}" y="{y}""#), size, anchor);
    }

    /// Writes a label that reads upward, with its baseline at `at`.
    pub fn upward_text(&mut self, label: &Label, at: Point, size: TextSize, anchor: Anchor) {
        let (x, y) = snap(&at);
        let place = format!(r#"transform="translate({x} {y}) rotate(-90)""#);
        self.write(label, &place, size, anchor);
    }

    fn write(&mut self, label: &Label, place: &str, size: TextSize, anchor: Anchor) {
        if label.is_empty() {
            return;
        }
        let anchor = ["start", "middle", "end"][anchor as usize];
        let base = units(size.base);
        let _ = write!(
            self.body,
            r#"<text {place} font-size="{base}" text-anchor="{anchor}" xml:space="preserve">"#
        );
        let mut shift = 0;
        for run in label
            .glyphs
            .chunk_by(|a, b| (a.level, a.cut) == (b.level, b.cut))
        {
            let mut attributes = String::from(match run[0].cut {
                Cut::Regular => "",
                Cut::Italic => r#" font-style="italic""#,
                Cut::Bold => r#" font-weight="bold""#,
            });
            // `dy` rather than `baseline-shift`, which Firefox ignores.
            let wanted = units(size.base * [0.0, 0.2, -0.38][run[0].level as usize]);
            if wanted != shift {
                let _ = write!(attributes, r#" dy="{}""#, wanted - shift);
                shift = wanted;
            }
            if run[0].level != Level::Base {
                let _ = write!(attributes, r#" font-size="{}""#, units(size.script));
            }
            let text = escaped(&run.iter().map(|glyph| glyph.character).collect::<String>());
            if attributes.is_empty() {
                self.body += &text;
            } else {
                let _ = write!(self.body, "<tspan{attributes}>{text}</tspan>");
            }
        }
        self.body += "</text>\n";
    }

    /// Stretches a PNG image over `area`.
    pub fn image(&mut self, png: &[u8], area: Rect) {
        let (x, y) = snap(&(area.left, area.top));
        let (right, bottom) = snap(&(area.right, area.bottom));
        let _ = writeln!(
            self.body,
            r#"<image x="{x}" y="{y}" width="{}" height="{}" preserveAspectRatio="none" image-rendering="optimizeSpeed" xlink:href="data:image/png;base64,{}"/>"#,
            right - x,
            bottom - y,
            base64::engine::general_purpose::STANDARD.encode(png),
        );
    }

    /// The document, on a white page of this size.
    pub fn finish(self, (width, height): Point, description: &str) -> String {
        let millimetres = |length: f64| (length / MM * 1000.0).round() / 1000.0;
        let (across, down) = (units(width), units(height));
        let title = match escaped(&Label::from(description).to_string()) {
            text if text.is_empty() => text,
            text => format!("<title>{text}</title>\n"),
        };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             width=\"{}mm\" height=\"{}mm\" viewBox=\"0 0 {across} {down}\" font-family=\"{}\" \
             stroke-linejoin=\"round\">\n{title}\
             <rect width=\"{across}\" height=\"{down}\" fill=\"#fff\"/>\n{}</svg>\n",
            millimetres(width),
            millimetres(height),
            font::FAMILY,
            self.body,
        )
    }
}
