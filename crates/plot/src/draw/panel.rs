//! One panel: what stands around its frame, and the order in which it is drawn.

use super::axis::{Ruler, Side};
use super::canvas::{Anchor, Canvas, Pen, Point, Rect};
use super::image;
use super::legend::{Legend, Rows};
use super::look::LayerStyle;
use super::scale::Scale;
use super::series::{Area, RUG};
use crate::figure::Panel;
use crate::label::Label;
use crate::layer::{Heatmap, Layer};
use crate::preset::Sizes;
use crate::style::Colour;

/// The gap before a colour bar and its width, in pen widths.
const BAR_GAP: f64 = 5.0;
const BAR: f64 = 6.0;

/// The length of the point at an end of a colour bar that values go beyond, in pen widths.
const TIP: f64 = 5.0;

/// A frame this many times as long as it is wide is a strip. Its short side has at least so many ems,
/// which its numbers, title and colour bar need more than its cells need to be square.
const STRIP: f64 = 2.5;
const THINNEST: f64 = 5.0;

/// What is settled about a panel before its size is known.
pub(super) struct Plan<'a> {
    pub panel: &'a Panel,
    pub scales: [Scale; 2],
    /// Whether each axis has its numbers and label.
    pub written: [bool; 2],
    pub colour_scale: Option<(&'a Heatmap, Scale)>,
    pub colour_bar: bool,
    /// Whether values lie below and above the limits of the colour bar.
    pub beyond: [bool; 2],
    pub looks: Vec<LayerStyle>,
    pub legend: Legend,
    pub letter: Label,
    /// The heading, unless the one above it says the same.
    pub title: Label,
}

impl Plan<'_> {
    /// Height over width, if the panel needs a certain one.
    pub fn aspect(&self) -> Option<f64> {
        let [x, y] = self.scales;
        self.panel
            .equal_aspect
            .then(|| ((y.high - y.low) / (x.high - x.low)).clamp(0.05, 20.0))
    }

    /// The largest frame of its shape within `room`.
    pub fn frame(&self, room: Point, sizes: Sizes) -> Point {
        let Some(aspect) = self.aspect() else {
            return room;
        };
        let width = room.0.min(room.1 / aspect);
        let (height, least) = (width * aspect, THINNEST * sizes.label.base);
        if aspect > STRIP {
            (width.max(least.min(room.0)), height)
        } else if aspect < 1.0 / STRIP {
            (width, height.max(least.min(room.1)))
        } else {
            (width, height)
        }
    }

    pub fn is_map(&self) -> bool {
        self.panel.layers.iter().any(|layer| layer.depth() == 0)
    }

    fn count(&self, kind: fn(&Layer) -> bool) -> usize {
        self.panel.layers.iter().filter(|layer| kind(layer)).count()
    }
}

/// A panel at a certain size.
pub(super) struct SizedPanel<'a> {
    plan: &'a Plan<'a>,
    sizes: Sizes,
    pub size: Point,
    x: Ruler,
    y: Ruler,
    bar: Option<Ruler>,
    title: Vec<Label>,
    /// The width of the letter and the gap after it, which the title must clear.
    letter: f64,
    legend: Rows,
}

impl<'a> SizedPanel<'a> {
    pub fn new(plan: &'a Plan, room: Point, sizes: Sizes) -> Self {
        let (width, height) = plan.frame(room, sizes);
        let ruler = |nth: usize, axis, side, length| {
            Ruler::new(
                axis,
                &plan.scales[nth],
                side,
                length,
                plan.written[nth],
                sizes,
            )
        };
        let y = ruler(1, &plan.panel.y, Side::Left, height);
        let bar = plan.colour_scale.filter(|_| plan.colour_bar);
        let letter = if plan.letter.is_empty() {
            0.0
        } else {
            plan.letter.width(sizes.letter) + 4.0 * sizes.pen
        };
        let indent = (letter - y.depth()).max(0.0);
        Self {
            plan,
            sizes,
            size: (width, height),
            x: ruler(0, &plan.panel.x, Side::Bottom, width),
            y,
            bar: bar.map(|(map, scale)| {
                Ruler::new(&map.scale, &scale, Side::Right, height, true, sizes)
            }),
            title: plan.title.balanced(sizes.label, width - indent, 3),
            letter,
            legend: plan.legend.rows(width, sizes),
        }
    }

    /// The room between the frame and the legend or title: for rugs, or half a tick's label.
    fn headroom(&self) -> f64 {
        let rugs = self.plan.count(|layer| matches!(layer, Layer::Rug(_))) as f64;
        ((rugs * RUG + 2.5) * self.sizes.pen).max(0.7 * self.sizes.tick.base)
    }

    /// The room above the baseline that the letter and the title share.
    fn ascent(&self) -> f64 {
        match self.plan.letter.is_empty() {
            true => self.sizes.label.base,
            false => self.sizes.letter.base,
        }
    }

    /// The room needed on each side of the frame.
    pub fn margins(&self) -> Rect {
        let Sizes {
            label, tick, pen, ..
        } = self.sizes;
        let (before, after) = self.x.overhang();
        let heading = self.title.len() as f64 * label.line() + self.legend.height;
        let letter = if self.plan.letter.is_empty() {
            0.0
        } else {
            label.line()
        };
        let bar = self
            .bar
            .as_ref()
            .map_or(0.0, |bar| (BAR_GAP + BAR) * pen + bar.depth());
        Rect {
            left: self.y.depth().max(before),
            top: self.headroom() + heading.max(letter) + self.ascent() - label.base,
            right: after.max(bar).max(2.0 * pen),
            bottom: self.x.depth().max(0.6 * tick.base),
        }
    }

    /// Draws the panel; `left` and `top` are the margins of its column and row.
    pub fn draw(&self, canvas: &mut Canvas, frame: Rect, (left, top): Point, colours: &[Colour]) {
        let Sizes {
            label, letter, pen, ..
        } = self.sizes;
        self.layers(canvas, frame, colours);
        let rule = Pen::solid(Colour::BLACK, pen / 2.0);
        let [top_left, _, bottom_right, bottom_left] = frame.corners();
        if self.plan.is_map() {
            canvas.outline(&frame.corners(), rule);
        } else {
            canvas.line(&[top_left, bottom_left, bottom_right], rule);
        }
        self.x.draw(canvas, frame, 0.0);
        self.y.draw(canvas, frame, left);
        if let Some((ruler, (map, scale))) = self.bar.as_ref().zip(self.plan.colour_scale) {
            let mut bar = Rect::new(
                frame.right + BAR_GAP * pen,
                frame.top,
                BAR * pen,
                frame.height(),
            );
            let ((middle, _), [below, above]) = (bar.centre(), self.plan.beyond);
            bar.bottom -= TIP * pen * f64::from(u8::from(below));
            bar.top += TIP * pen * f64::from(u8::from(above));
            for (is_cut, base, tip, share) in [
                (below, bar.bottom, frame.bottom, 0.0),
                (above, bar.top, frame.top, 1.0),
            ] {
                if is_cut {
                    let corners = [(bar.left, base), (middle, tip), (bar.right, base)];
                    canvas.fill(&corners, Colour::ramp(share), 1.0);
                    canvas.outline(&corners, rule);
                }
            }
            canvas.image(&image::colour_bar(map, &scale), bar);
            canvas.outline(&bar.corners(), rule);
            ruler.draw(canvas, bar, 0.0);
        }
        let (start, baseline) = (frame.left - left, frame.top - top + self.ascent());
        canvas.text(&self.plan.letter, (start, baseline), letter, Anchor::Start);
        let start = frame.left + (self.letter - left).max(0.0);
        for (row, line) in self.title.iter().enumerate() {
            let baseline = baseline + row as f64 * label.line();
            canvas.text(line, (start, baseline), label, Anchor::Start);
        }
        let corner = (
            frame.right - self.legend.width,
            frame.top - self.headroom() - self.legend.height,
        );
        self.legend.draw(canvas, corner, self.sizes);
    }

    fn layers(&self, canvas: &mut Canvas, frame: Rect, colours: &[Colour]) {
        let Plan { panel, scales, .. } = *self.plan;
        let mut area = Area {
            canvas,
            frame,
            scales,
            sizes: self.sizes,
            ink: Vec::new(),
        };
        let mut layers: Vec<(&Layer, &LayerStyle)> =
            panel.layers.iter().zip(&self.plan.looks).collect();
        layers.sort_by(|a, b| {
            (a.0.depth().cmp(&b.0.depth())).then(b.1.travel.total_cmp(&a.1.travel))
        });
        let dense = panel.layers.iter().map(|layer| match layer {
            Layer::Points(points) if points.is_dense() => points.x.len(),
            _ => 0,
        });
        let dots = dense.sum();
        let group = self.plan.count(|layer| matches!(layer, Layer::Bars(_)));
        let (mut bars_drawn, mut rugs_drawn, mut tagged) = (0, 0, Vec::new());
        for (layer, &(mut look)) in layers {
            let shade = layer.identity().and_then(|identity| identity.shade);
            if let Some((value, (_, scale))) = shade.zip(self.plan.colour_scale) {
                look.pen.colour = Colour::ramp(scale.share(value));
            }
            match layer {
                Layer::Line(line) => area.line(line, look),
                Layer::Heatmap(map) if map.is_key() => {}
                Layer::Band(band) => area.band(band, look),
                Layer::Contours(contours) => area.contours(contours),
                Layer::Reference(line) => area.reference(line, look.pen),
                Layer::Points(points) => {
                    area.points(points, look, dots);
                    tagged.extend((!points.tags.is_empty()).then_some(points));
                }
                Layer::Bars(bars) => {
                    let lying = !panel.y.categories.is_empty();
                    area.bars(bars, look, (bars_drawn, group), lying);
                    bars_drawn += 1;
                }
                Layer::Rug(rug) => {
                    area.rug(rug, look.pen, rugs_drawn);
                    rugs_drawn += 1;
                }
                Layer::Heatmap(map) => {
                    if let Some((_, scale)) = &self.plan.colour_scale {
                        area.canvas
                            .image(&image::heatmap(map, frame, &scales, scale), frame);
                        area.uniform(map, scale);
                    }
                }
                Layer::CategoryMap(map) => area
                    .canvas
                    .image(&image::category_map(map, frame, &scales, colours), frame),
            }
        }
        area.tags(&tagged);
        if panel.is_empty() {
            area.remark(&"no values".into());
        }
    }
}
