//! Drawing contours and their labels.

use super::canvas::{Anchor, Pen, Point, Rect};
use super::path::{self, between, distance};
use super::series::Area;
use crate::label::Label;
use crate::layer::Contours;
use crate::style::Colour;

/// Where along a line its label is tried, the best place first.
const PLACES: [f64; 9] = [0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9, 0.03, 0.97];

/// The most lines of one level that are labelled. Noise makes many.
const LABELS: usize = 3;

fn length(line: &[Point]) -> f64 {
    line.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
}

/// The point that lies so far along a line.
fn along(line: &[Point], mut far: f64) -> Option<Point> {
    line.windows(2).find_map(|pair| {
        let step = distance(pair[0], pair[1]);
        far -= step;
        (far < 0.0).then(|| between(pair[1], pair[0], -far / step))
    })
}

impl Area<'_> {
    /// Black on a white casing, which shows on every colour of a map.
    pub fn contours(&mut self, contours: &Contours) {
        let (size, pen) = (self.sizes.tick, self.sizes.pen);
        let level = |&level: &f64| {
            let lines = contours.lines(level, |x, y| (self.across(x), self.up(y)));
            let cut = lines.iter().flat_map(|line| path::pieces(line, self.frame));
            let mut pieces = Vec::from_iter(cut);
            pieces.sort_by(|a, b| length(b).total_cmp(&length(a)));
            (Label::number(level), pieces)
        };
        let levels = Vec::from_iter(contours.levels.iter().map(level));
        for (colour, width) in [(Colour::WHITE, 1.7), (Colour::BLACK, 0.7)] {
            for piece in levels.iter().flat_map(|level| &level.1) {
                self.canvas.line(piece, Pen::solid(colour, width * pen));
            }
        }
        let mut taken: Vec<Rect> = Vec::new();
        for (label, pieces) in &levels {
            let width = label.width(size);
            let ground = |(x, y): Point| {
                Rect::new(x - width / 2.0, y - size.cap() / 2.0, width, size.cap()).grown(1.3 * pen)
            };
            // A label would hide a short line, but each level needs one.
            let is_worth = |&(nth, piece): &(usize, &Vec<Point>)| {
                nth == 0 || length(piece) > 4.0 * (width + size.base)
            };
            for (_, piece) in pieces.iter().enumerate().take(LABELS).filter(is_worth) {
                let places = PLACES
                    .iter()
                    .filter_map(|share| along(piece, share * length(piece)));
                let is_free = |place: &Rect| {
                    (place.corners().iter()).all(|&corner| self.frame.contains(corner))
                        && !taken.iter().any(|other| other.overlaps(*place))
                };
                if let Some(place) = places.map(ground).find(is_free) {
                    let (x, y) = place.centre();
                    self.canvas.fill(&place.corners(), Colour::WHITE, 1.0);
                    (self.canvas).text(label, (x, y + size.cap() / 2.0), size, Anchor::Middle);
                    taken.push(place.grown(pen));
                }
            }
        }
        self.ink
            .extend(levels.into_iter().flat_map(|level| level.1));
    }
}
