//! From a figure to its SVG: the page, and the grid of panels on it.

mod axis;
mod canvas;
mod contours;
mod image;
mod legend;
mod look;
mod panel;
mod path;
mod plan;
mod scale;
mod series;
mod tags;
mod ticks;

use canvas::{Anchor, Canvas, Point, Rect};
use legend::Legend;
use panel::{Plan, SizedPanel};
pub(crate) use scale::Extent;

use crate::encode::{Drawing, MM};
use crate::figure::Figure;
use crate::label::Label;
use crate::preset::{Preset, Sizes};

/// The blank edge of the page and the gaps between panels, in pen widths.
const EDGE: f64 = 2.0;
const GAP: Point = (8.0, 5.0);

/// No frame is narrower or lower than this many points.
const SMALLEST: f64 = 12.0;
/// The least width that is worth giving a panel, in ems.
const NARROWEST: f64 = 18.5;

/// Rounds of fitting ticks to frames. After the guessing ones margins only grow, so the search ends.
const ROUNDS: usize = 12;
const GUESSING_ROUNDS: usize = 3;

impl Figure {
    /// Lays the figure out and draws it.
    pub fn draw(&self) -> Drawing {
        page(self)
    }
}

fn page(figure: &Figure) -> Drawing {
    let (preset, sizes) = (figure.preset, figure.preset.sizes());
    let columns = columns(figure);
    let given = |millimetres: Option<f64>| {
        millimetres
            .filter(|length| length.is_finite())
            .map(|length| length.clamp(20.0, 1000.0))
    };
    let width = given(figure.width).unwrap_or(preset.width(columns)) * MM;
    let height = given(figure.height).or((preset == Preset::Slides).then(|| preset.max_height()));
    let edge = EDGE * sizes.pen;
    let inner = width - 2.0 * edge;

    let mut plans = plan::panels(figure, columns);
    let legend =
        Legend::merge(plans.iter_mut().map(|plan| &mut plan.legend).collect()).rows(inner, sizes);
    let title = figure.title.clone().bold().wrap(sizes.label, inner, 4);
    let gap = if title.is_empty() { 0.0 } else { 3.0 };
    let heading = title.len() as f64 * sizes.label.line() + gap * sizes.pen;
    let top = edge + heading + legend.height + legend.height.min(2.0 * sizes.pen);

    let notes = Label::from(figure.notes.join(" ")).wrap(sizes.tick, inner, 4);
    let gap = if notes.is_empty() { 0.0 } else { 2.0 };
    let bottom = edge + notes.len() as f64 * sizes.tick.line() + gap * sizes.pen;

    let room = (
        inner,
        height.unwrap_or(preset.max_height()) * MM - top - bottom,
    );
    let grid = Grid::fit(&plans, columns, room, height.is_some(), sizes);
    let (used_width, used_height) = grid.size();
    let needed = top + used_height + bottom;
    let height = height.map_or(needed, |height| needed.max(height * MM));

    let mut canvas = Canvas::default();
    for (row, line) in title.iter().enumerate() {
        let baseline = edge + sizes.label.base + row as f64 * sizes.label.line();
        canvas.text(line, (edge, baseline), sizes.label, Anchor::Start);
    }
    for (row, line) in notes.iter().rev().enumerate() {
        let baseline = height - edge + sizes.tick.base - (row + 1) as f64 * sizes.tick.line();
        canvas.text(line, (edge, baseline), sizes.tick, Anchor::Start);
    }
    let corner = ((width - legend.width) / 2.0, edge + heading);
    legend.draw(&mut canvas, corner, sizes);
    let left = (width - used_width).max(0.0) / 2.0;
    grid.draw(&mut canvas, (left, top + (height - needed) / 2.0), figure);
    let svg = canvas.finish((width, height), &figure.description);
    Drawing::new(svg, (width, height), &figure.description)
}

fn columns(figure: &Figure) -> usize {
    let count = figure.panels.len().max(1);
    let slides = figure.preset == Preset::Slides;
    let usual = match count {
        1..=3 => count,
        4 => 2,
        5 | 6 | 9 => 3,
        _ => (count.isqrt()).max(4),
    };
    // In a narrow figure panels stack, as long as they are few enough for its height.
    let narrowest = NARROWEST * figure.preset.sizes().label.base;
    let fitting = figure
        .width
        .map_or(usual, |width| (width * MM / narrowest) as usize);
    let chosen = figure
        .columns
        .unwrap_or(usual.min(fitting.max(count.div_ceil(4))));
    // A page has room for only so many rows.
    chosen
        .max(count.div_ceil(if slides { 4 } else { 8 }))
        .clamp(1, count)
}

/// Panels with frames of one size, and the margins of each column and row.
struct Grid<'a> {
    panels: Vec<SizedPanel<'a>>,
    columns: Vec<(f64, f64)>,
    rows: Vec<(f64, f64)>,
    frame: Point,
    gap: Point,
}

impl<'a> Grid<'a> {
    /// Ticks depend on the frames' size, and that on the ticks' labels, so this goes round a few times.
    fn fit(plans: &'a [Plan], columns: usize, room: Point, fill: bool, sizes: Sizes) -> Self {
        let rows = plans.len().div_ceil(columns);
        // Height over width: maps are nearly square, and stacked time series low.
        let shape = |plan: &Plan| match (plan.aspect(), plan.is_map()) {
            (Some(aspect), _) => aspect,
            (None, true) => 0.85,
            (None, false) if columns == 1 && rows > 1 => 0.42,
            (None, false) if columns > 2 => 0.8,
            (None, false) => 0.66,
        };
        let aspect = plans.iter().map(shape).fold(0.0, f64::max);
        let rigid = plans.iter().all(|plan| plan.aspect().is_some());
        let mut grid = Self {
            panels: Vec::new(),
            columns: vec![(0.0, 0.0); columns],
            rows: vec![(0.0, 0.0); rows],
            frame: (0.0, 0.0),
            gap: (GAP.0 * sizes.pen, GAP.1 * sizes.pen),
        };
        for round in 0..ROUNDS {
            grid.frame = (0.0, 0.0);
            let margins = grid.size();
            let width = ((room.0 - margins.0) / columns as f64).max(SMALLEST);
            let highest = ((room.1 - margins.1) / rows as f64).max(SMALLEST);
            grid.frame = if rigid {
                let frames = plans.iter().map(|plan| plan.frame((width, highest), sizes));
                frames.fold((0.0, 0.0), |a, b| (b.0.max(a.0), b.1.max(a.1)))
            } else if fill {
                (width, highest)
            } else {
                (width, highest.min(width * aspect))
            };
            grid.panels = plans
                .iter()
                .map(|plan| SizedPanel::new(plan, grid.frame, sizes))
                .collect();
            if round < GUESSING_ROUNDS {
                grid.columns.fill((0.0, 0.0));
                grid.rows.fill((0.0, 0.0));
            }
            if !grid.make_room() {
                break;
            }
        }
        grid
    }

    /// Widens the margins to what the panels need, and says whether any grew.
    fn make_room(&mut self) -> bool {
        let mut grew = false;
        let count = self.columns.len();
        for (index, panel) in self.panels.iter().enumerate() {
            let needs = panel.margins();
            let column = &mut self.columns[index % count];
            let row = &mut self.rows[index / count];
            for (margin, needed) in [
                (&mut column.0, needs.left),
                (&mut column.1, needs.right),
                (&mut row.0, needs.top),
                (&mut row.1, needs.bottom),
            ] {
                if needed > *margin + 0.01 {
                    (*margin, grew) = (needed, true);
                }
            }
        }
        grew
    }

    fn size(&self) -> Point {
        let total = |margins: &[(f64, f64)], frame: f64, gap: f64| {
            margins
                .iter()
                .map(|(before, after)| before + frame + after + gap)
                .sum::<f64>()
                - gap
        };
        (
            total(&self.columns, self.frame.0, self.gap.0),
            total(&self.rows, self.frame.1, self.gap.1).max(SMALLEST),
        )
    }

    fn draw(&self, canvas: &mut Canvas, (start, mut y): Point, figure: &Figure) {
        for (panels, &(top, bottom)) in self.panels.chunks(self.columns.len()).zip(&self.rows) {
            let mut x = start;
            for (panel, &(left, right)) in panels.iter().zip(&self.columns) {
                let frame = Rect::new(x + left, y + top, panel.size.0, panel.size.1);
                panel.draw(canvas, frame, (left, top), &figure.colours);
                x += left + self.frame.0 + right + self.gap.0;
            }
            y += top + self.frame.1 + bottom + self.gap.1;
        }
    }
}
