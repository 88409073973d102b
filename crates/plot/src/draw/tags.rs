//! Words inside a panel's frame.

use super::canvas::{Anchor, Point, Rect};
use super::path;
use super::scale::Scale;
use super::series::Area;
use crate::label::Label;
use crate::layer::{Heatmap, Points};
use crate::style::Colour;

/// More tags than this would cover the points that they name.
const MOST_TAGS: usize = 60;

impl Area<'_> {
    /// Writes a few words in the middle, on white.
    pub fn remark(&mut self, words: &Label) {
        let (size, (x, y)) = (self.sizes.tick, self.frame.centre());
        let width = words.width(size);
        if width + 3.0 * self.sizes.pen < self.frame.width() {
            let ground = Rect::new(x - width / 2.0, y - size.base / 2.0, width, size.base);
            self.canvas
                .fill(&ground.grown(self.sizes.pen).corners(), Colour::WHITE, 0.85);
            self.canvas
                .text(words, (x, y + size.cap() / 2.0), size, Anchor::Middle);
        }
    }

    /// Gives the value of a map that has one value throughout, and so would look empty.
    pub fn uniform(&mut self, map: &Heatmap, colours: &Scale) {
        let Some((low, high)) = map.range().filter(|_| !map.has_gaps()) else {
            return;
        };
        let (size, top) = (low.abs().max(high.abs()), colours.value(colours.high).abs());
        if size <= 1e-9 * top.min(1.0) {
            self.remark(&"all ≈ 0".into());
        } else if high - low <= 0.02 * size && colours.share(high) - colours.share(low) < 0.01 {
            let decimals = if high - low <= 1e-3 * size { 2 } else { 1 };
            let rounded = format!("{:.decimals$e}", low.midpoint(high))
                .parse()
                .unwrap_or(low);
            self.remark(&(Label::from("all ≈ ") + Label::number(rounded)));
        }
    }

    /// Writes each tag at the clearest place around its point. One that would touch another tag
    /// wherever it went is left out.
    pub fn tags(&mut self, layers: &[&Points]) {
        let (size, gap) = (self.sizes.tick, 3.0 * self.sizes.pen);
        let tagged: Vec<(Point, &Label)> = layers
            .iter()
            .flat_map(|points| {
                self.placed(&points.x, &points.y)
                    .into_iter()
                    .zip(&points.tags)
            })
            .collect();
        let mut taken: Vec<Rect> = Vec::new();
        for (at, tag) in tagged
            .into_iter()
            .filter(|(at, _)| self.frame.grown(0.01).contains(*at))
            .take(MOST_TAGS)
        {
            let (width, height) = (tag.width(size), size.line());
            let ways = [
                (0.0, -1.0),
                (-1.0, -1.0),
                (1.0, -1.0),
                (1.0, 1.0),
                (-1.0, 1.0),
                (0.0, 1.0),
                (1.0, 0.0),
                (-1.0, 0.0),
            ];
            let places = [1.0, 2.0, 3.0].into_iter().flat_map(|far| {
                ways.map(|(dx, dy): Point| {
                    let gap = far * gap / f64::hypot(dx, dy);
                    Rect::new(
                        at.0 + dx * gap + (dx - 1.0) * width / 2.0,
                        at.1 + dy * gap + (dy - 1.0) * height / 2.0,
                        width,
                        height,
                    )
                })
            });
            let free = |place: &Rect| {
                place
                    .corners()
                    .iter()
                    .all(|&corner| self.frame.contains(corner))
                    && !taken.iter().any(|other| other.overlaps(*place))
            };
            let crossings = |place: &Rect| {
                self.ink
                    .iter()
                    .map(|line| path::pieces(line, place.grown(self.sizes.pen)).len())
                    .sum::<usize>()
            };
            if let Some(place) = places.filter(free).min_by_key(crossings) {
                self.canvas.text(
                    tag,
                    (place.left, place.centre().1 + size.cap() / 2.0),
                    size,
                    Anchor::Start,
                );
                taken.push(place.grown(self.sizes.pen));
            }
        }
    }
}
