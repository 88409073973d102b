//! An axis on the page: its ticks, its label and the room that they take.

use super::canvas::{Anchor, Canvas, Pen, Rect};
use super::scale::Scale;
use super::ticks::{Room, Ticks};
use crate::axis::Axis;
use crate::label::Label;
use crate::preset::Sizes;
use crate::style::Colour;

/// Lengths in pen widths.
const TICK: f64 = 2.5;
const TICK_GAP: f64 = 1.8;
const LABEL_GAP: f64 = 2.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Bottom,
    Left,
    Right,
}

pub(super) struct Ruler {
    side: Side,
    ticks: Ticks,
    numbered: bool,
    label: Vec<Label>,
    sizes: Sizes,
    length: f64,
}

impl Ruler {
    /// An axis that is not `written` has bare ticks, because its neighbour says the rest.
    pub fn new(
        axis: &Axis,
        scale: &Scale,
        side: Side,
        length: f64,
        written: bool,
        sizes: Sizes,
    ) -> Self {
        let room = Room {
            length,
            vertical: side != Side::Bottom,
            size: sizes.tick,
        };
        let space = length + sizes.label.base;
        // Beside a long axis a label may run to a second line.
        let is_short = length < 12.0 * sizes.label.base;
        let is_cramped = axis.label.width(sizes.label) > space * if is_short { 1.0 } else { 1.8 };
        let text = if is_cramped && !axis.brief.is_empty() {
            &axis.brief
        } else {
            &axis.label
        };
        let label = if written {
            // A short word may reach past the ends of a short axis, rather than be broken.
            let word = text.word_width(sizes.label).min(4.0 * sizes.label.base);
            text.balanced(sizes.label, space.max(word), 3)
        } else {
            Vec::new()
        };
        Self {
            side,
            ticks: Ticks::new(axis, scale, room),
            numbered: written,
            label,
            sizes,
            length,
        }
    }

    /// How far the ticks and their labels reach from the frame.
    fn numbers_depth(&self) -> f64 {
        let Sizes { tick, pen, .. } = self.sizes;
        if !self.numbered {
            return TICK * pen;
        }
        let lines = self
            .ticks
            .marks
            .iter()
            .map(|mark| mark.lines.len())
            .max()
            .unwrap_or(0);
        let flat = self.side == Side::Bottom && !self.ticks.turned;
        (TICK + TICK_GAP) * pen
            + if flat {
                lines as f64 * tick.line() - 0.15 * tick.base
            } else {
                self.ticks.widest(tick)
            }
    }

    /// How far the whole axis reaches from the frame.
    pub fn depth(&self) -> f64 {
        let Sizes { label, pen, .. } = self.sizes;
        let lines = self.label.len() as f64;
        self.numbers_depth() + lines.min(1.0) * LABEL_GAP * pen + lines * label.line()
    }

    /// How far the text of a horizontal axis reaches beyond its start and its end.
    pub fn overhang(&self) -> (f64, f64) {
        let Sizes { tick, label, .. } = self.sizes;
        let marks = self.ticks.marks.iter().filter(|_| self.numbered);
        let numbers = marks.map(|mark| {
            (
                mark.share,
                if self.ticks.turned {
                    mark.lines.len() as f64 * tick.line()
                } else {
                    mark.width(tick)
                },
            )
        });
        let texts = numbers.chain(self.label.iter().map(|line| (0.5, line.width(label))));
        texts.fold((0.0, 0.0), |(before, after): (f64, f64), (share, width)| {
            (
                before.max(width / 2.0 - share * self.length),
                after.max(width / 2.0 - (1.0 - share) * self.length),
            )
        })
    }

    /// Draws it along `frame`, with its label `aligned` deep if that is near, so that neighbours line up.
    pub fn draw(&self, canvas: &mut Canvas, frame: Rect, aligned: f64) {
        let Sizes {
            tick: size,
            label,
            pen,
            ..
        } = self.sizes;
        let place = |share: f64, depth: f64| match self.side {
            Side::Bottom => (frame.left + share * frame.width(), frame.bottom + depth),
            Side::Left => (frame.left - depth, frame.bottom - share * frame.height()),
            Side::Right => (frame.right + depth, frame.bottom - share * frame.height()),
        };
        for mark in &self.ticks.marks {
            let length = TICK * pen * if mark.lines.is_empty() { 0.55 } else { 1.0 };
            canvas.line(
                &[place(mark.share, 0.0), place(mark.share, length)],
                Pen::solid(Colour::BLACK, pen / 2.0),
            );
            let (x, y) = place(mark.share, (TICK + TICK_GAP) * pen);
            for (row, line) in mark.lines.iter().enumerate().filter(|_| self.numbered) {
                let middle = size.cap() / 2.0
                    + (row as f64 - (mark.lines.len() - 1) as f64 / 2.0) * size.line();
                match self.side {
                    Side::Bottom if self.ticks.turned => {
                        canvas.upward_text(line, (x + middle, y), size, Anchor::End)
                    }
                    Side::Bottom => canvas.text(
                        line,
                        (x, y + 0.85 * size.base + row as f64 * size.line()),
                        size,
                        Anchor::Middle,
                    ),
                    Side::Left => canvas.text(line, (x, y + middle), size, Anchor::End),
                    Side::Right => canvas.text(line, (x, y + middle), size, Anchor::Start),
                }
            }
        }
        let near = (self.depth()..self.depth() + 2.5 * label.base).contains(&aligned);
        let far = if near { aligned } else { self.depth() };
        for (row, line) in self.label.iter().enumerate() {
            let baseline = row as f64 * label.line() + 0.93 * label.base;
            let depth = match self.side {
                Side::Left => far - baseline,
                Side::Bottom | Side::Right => {
                    far - self.label.len() as f64 * label.line() + baseline
                }
            };
            match self.side {
                Side::Bottom => canvas.text(line, place(0.5, depth), label, Anchor::Middle),
                Side::Left | Side::Right => {
                    canvas.upward_text(line, place(0.5, depth), label, Anchor::Middle)
                }
            }
        }
    }
}
