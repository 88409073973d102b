//! Drawing the layers that are columns of numbers.

use super::canvas::{Canvas, Pen, Point, Rect};
use super::image::Raster;
use super::look::LayerStyle;
use super::path::{self, between, distance, is_gap};
use super::scale::Scale;
use crate::layer::{Band, Bars, Join, Line, Points, Reference, Rug};
use crate::preset::Sizes;
use crate::style::{Colour, Dash};

/// The radius of a marker, and the height of a rug's strip, in pen widths.
pub(super) const MARKER: f64 = 1.9;
pub(super) const RUG: f64 = 6.0;

pub(super) const BAND_OPACITY: f64 = 0.22;

/// The ground of a rug.
pub(super) const STRIP: Colour = Colour(235, 235, 235);

/// A line with more points than this after thinning is embedded as an image.
const MOST_POINTS: usize = 20_000;
/// More markers than this on a line would hide it.
const MOST_MARKERS: usize = 200;
/// The share of its slot that a group of bars fills; the rest tells the groups apart.
const BAR_SHARE: f64 = 0.76;

/// The inside of a panel's frame.
pub(super) struct Area<'a> {
    pub canvas: &'a mut Canvas,
    pub frame: Rect,
    pub scales: [Scale; 2],
    pub sizes: Sizes,
    /// What has been drawn, for tags to keep off.
    pub ink: Vec<Vec<Point>>,
}

impl Area<'_> {
    pub fn across(&self, x: f64) -> f64 {
        self.frame.left + self.scales[0].share(x) * self.frame.width()
    }

    pub fn up(&self, y: f64) -> f64 {
        self.frame.bottom - self.scales[1].share(y) * self.frame.height()
    }

    pub fn placed(&self, x: &[f64], y: &[f64]) -> Vec<Point> {
        x.iter()
            .zip(y)
            .map(|(&x, &y)| (self.across(x), self.up(y)))
            .collect()
    }

    /// The frame, with room for rounding at its edges.
    fn view(&self) -> Rect {
        self.frame.grown(0.01)
    }

    fn clamped(&self, (x, y): Point) -> Point {
        (
            x.clamp(self.frame.left, self.frame.right),
            y.clamp(self.frame.top, self.frame.bottom),
        )
    }

    pub fn line(&mut self, line: &Line, look: LayerStyle) {
        let points = self.placed(&line.x, &line.y);
        match &line.stable {
            None if line.join == Join::Straight => self.stroke(&points, look),
            None => self.stroke(&stepped(&points, line.join), look),
            Some(stable) => {
                let mut start = 0;
                for run in stable[..stable.len().min(points.len())].chunk_by(|a, b| a == b) {
                    let end = (start + run.len() + 1).min(points.len());
                    let dash = if run[0] { Dash::Solid } else { Dash::Dashed };
                    if start == 0 || end - start > 1 {
                        self.stroke(
                            &points[start..end],
                            LayerStyle {
                                pen: Pen { dash, ..look.pen },
                                ..look
                            },
                        );
                    }
                    start += run.len();
                }
            }
        }
        if line.marked {
            let view = self.view();
            let shown = points
                .iter()
                .step_by(points.len().div_ceil(MOST_MARKERS).max(1))
                .filter(|&&at| view.contains(at));
            let (radius, colour) = (0.9 * MARKER * self.sizes.pen, look.pen.colour);
            shown.for_each(|&at| self.canvas.marker(at, look.marker, radius, colour, false));
        }
    }

    fn stroke(&mut self, points: &[Point], look: LayerStyle) {
        let (mut pen, marker) = (look.pen, look.marker);
        let mut pieces = path::pieces(points, self.view());
        let length: f64 = pieces
            .iter()
            .flat_map(|piece| piece.windows(2))
            .map(|pair| distance(pair[0], pair[1]))
            .sum();
        if pieces.len() > MOST_POINTS / 20
            || pieces.iter().map(Vec::len).sum::<usize>() > MOST_POINTS
        {
            let mut raster = Raster::new(self.frame);
            raster.lines(&pieces, length);
            return self.canvas.image(&raster.png(pen.colour), self.frame);
        }
        // Many swings run together under a wide pen, and dashes turn them into speckle.
        let crowding = length * self.sizes.pen / (self.frame.width() * self.frame.height());
        pen.width = pen
            .width
            .min((1.2 - 3.0 * crowding).max(0.6) * self.sizes.pen);
        if crowding > 0.5 {
            pen.dash = Dash::Solid;
        }
        for piece in &mut pieces {
            if piece
                .iter()
                .all(|&point| distance(point, piece[0]) < pen.width)
            {
                self.canvas
                    .marker(piece[0], marker, self.sizes.pen, pen.colour, false);
            } else {
                self.canvas.curve(piece, pen);
            }
        }
        self.ink.extend(pieces);
    }

    /// `dots` is the number of dense points in the panel, which all have one size.
    pub fn points(&mut self, points: &Points, look: LayerStyle, dots: usize) {
        let (count, colour) = (points.x.len(), look.pen.colour);
        if points.is_dense() {
            // A point that repeats the last, as a settled orbit does, takes up no more room.
            let moves = points
                .y
                .windows(2)
                .filter(|pair| (self.up(pair[0]) - self.up(pair[1])).abs() > 0.01);
            // The more dots, the smaller and paler, so that their density still shows.
            let (radius, ink) = match moves.take(300_000).count() {
                _ if dots < 500 => (3.2, 255),
                ..10_000 => (2.0, 230),
                10_000..50_000 => (1.3, 220),
                50_000..300_000 => (0.95, 190),
                _ => (0.75, 120),
            };
            let mut raster = Raster::new(self.frame);
            for (&x, &y) in points.x.iter().zip(&points.y) {
                raster.dot((self.across(x), self.up(y)), radius * self.sizes.pen, ink);
            }
            return self.canvas.image(&raster.png(colour), self.frame);
        }
        let radius = MARKER * self.sizes.pen * if count > 100 { 0.6 } else { 1.0 };
        for (index, at) in self.placed(&points.x, &points.y).into_iter().enumerate() {
            if !self.view().contains(at) {
                continue;
            }
            if let Some(&(lower, upper)) = points.errors.get(index) {
                self.error_bar(
                    (at.0, self.up(lower)),
                    (at.0, self.up(upper)),
                    (0.8 * radius, 0.0),
                    colour,
                );
            }
            self.canvas
                .marker(at, look.marker, radius, colour, points.open);
            self.ink.push(
                Rect::new(at.0, at.1, 0.0, 0.0)
                    .grown(radius)
                    .corners()
                    .to_vec(),
            );
        }
    }

    fn error_bar(&mut self, from: Point, to: Point, cap: Point, colour: Colour) {
        let pen = Pen::solid(colour, 0.5 * self.sizes.pen);
        for piece in path::pieces(&[from, to], self.view())
            .iter()
            .filter(|piece| piece.len() > 1)
        {
            self.canvas.line(piece, pen);
            for (x, y) in [from, to].into_iter().filter(|end| piece.contains(end)) {
                self.canvas
                    .line(&[(x - cap.0, y - cap.1), (x + cap.0, y + cap.1)], pen);
            }
        }
    }

    pub fn band(&mut self, band: &Band, look: LayerStyle) {
        let edges: Vec<(Point, Point)> = self
            .placed(&band.x, &band.lower)
            .into_iter()
            .zip(self.placed(&band.x, &band.upper))
            .collect();
        // Cut at the sides, but flattened against the top and bottom, where the area goes on.
        let strip = Rect {
            top: -1e18,
            bottom: 1e18,
            ..self.view()
        };
        for run in edges.split(|&(lower, upper)| is_gap(lower) || is_gap(upper)) {
            let (lower, mut upper): (Vec<Point>, Vec<Point>) = run.iter().copied().unzip();
            upper.reverse();
            let outline = [
                path::pieces(&lower, strip).concat(),
                path::pieces(&upper, strip).concat(),
            ]
            .concat();
            let mut corners = Vec::new();
            for (&a, &b) in outline.iter().zip(outline.iter().cycle().skip(1)) {
                let [p, q] =
                    [self.frame.top, self.frame.bottom].map(|edge| (edge - a.1) / (b.1 - a.1));
                let shares = [0.0, p.min(q), p.max(q)]
                    .into_iter()
                    .filter(|share| (0.0..1.0).contains(share));
                corners.extend(shares.map(|share| self.clamped(between(a, b, share))));
            }
            if corners.len() > 2 {
                self.canvas.fill(&corners, look.pen.colour, BAND_OPACITY);
            }
        }
    }

    /// Draws the bars that stand at place `nth` in groups of `group`.
    pub fn bars(
        &mut self,
        bars: &Bars,
        look: LayerStyle,
        (nth, group): (usize, usize),
        lying: bool,
    ) {
        let width = BAR_SHARE / group as f64;
        let length = self.scales[usize::from(!lying)];
        let base = if length.log {
            length.value(length.low)
        } else {
            0.0
        };
        let at = |area: &Self, along: f64, value: f64| {
            if lying {
                (area.across(value), area.up(along))
            } else {
                (area.across(along), area.up(value))
            }
        };
        for (index, &value) in bars.values.iter().enumerate() {
            let start = index as f64 - BAR_SHARE / 2.0 + nth as f64 * width;
            let (middle, end) = (
                start + width / 2.0,
                start + width * if group > 1 { 0.92 } else { 1.0 },
            );
            let corners = [(start, base), (start, value), (end, value), (end, base)]
                .map(|(a, b)| self.clamped(at(self, a, b)));
            if corners.into_iter().any(is_gap) {
                continue;
            }
            self.canvas.fill(&corners, look.pen.colour, 1.0);
            if let Some(&(lower, upper)) = bars.errors.get(index) {
                let half = (0.25 * distance(corners[1], corners[2])).min(2.0 * self.sizes.pen);
                let middle = middle.min(start.midpoint(end));
                let cap = if lying { (0.0, half) } else { (half, 0.0) };
                self.error_bar(
                    at(self, middle, lower),
                    at(self, middle, upper),
                    cap,
                    Colour::BLACK,
                );
            }
        }
        if nth + 1 == group {
            let zero = if lying {
                Reference::vertical(base)
            } else {
                Reference::horizontal(base)
            };
            self.reference(&zero, Pen::solid(Colour::BLACK, 0.5 * self.sizes.pen));
        }
    }

    pub fn reference(&mut self, line: &Reference, pen: Pen) {
        let Rect {
            left,
            top,
            right,
            bottom,
        } = self.frame;
        let (x, y) = (self.across(line.at), self.up(line.at));
        let ends = if line.vertical {
            [(x, bottom), (x, top)]
        } else {
            [(left, y), (right, y)]
        };
        if ends.iter().all(|&end| self.view().contains(end)) {
            self.canvas.line(&ends, pen);
            self.ink.push(ends.to_vec());
        }
    }

    /// Draws a rug in strip `nth` above the frame.
    pub fn rug(&mut self, rug: &Rug, pen: Pen, nth: usize) {
        let bottom = self.frame.top - (nth as f64 * RUG + 1.5) * self.sizes.pen;
        let top = bottom - (RUG - 2.0) * self.sizes.pen;
        self.canvas.fill(
            &Rect {
                top,
                bottom,
                ..self.frame
            }
            .corners(),
            STRIP,
            1.0,
        );
        let mut places: Vec<f64> = rug.at.iter().map(|&at| self.across(at)).collect();
        places.retain(|&x| self.view().contains((x, self.frame.top)));
        places.sort_by(f64::total_cmp);
        // Ticks that touch are drawn as one block.
        for block in places.chunk_by(|a, b| b - a < pen.width) {
            let (left, right) = (
                block[0] - pen.width / 2.0,
                block[block.len() - 1] + pen.width / 2.0,
            );
            self.canvas.fill(
                &Rect {
                    left,
                    top,
                    right,
                    bottom,
                }
                .corners(),
                pen.colour,
                1.0,
            );
        }
    }
}

/// The corners of steps through `points`.
fn stepped(points: &[Point], join: Join) -> Vec<Point> {
    let mut corners: Vec<Point> = points.iter().copied().take(1).collect();
    for pair in points.windows(2) {
        let (a, b) = (pair[0], pair[1]);
        if join == Join::Held {
            corners.push((b.0, a.1));
        } else if !is_gap(a) && !is_gap(b) {
            corners.extend([(a.0.midpoint(b.0), a.1), (a.0.midpoint(b.0), b.1)]);
        }
        corners.push(b);
    }
    corners
}
