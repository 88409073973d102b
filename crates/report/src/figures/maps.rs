//! Panels that show a column as colours over two others.

use limiar_analysis::columns::{STATUS, SUMMARY};
use limiar_analysis::kinds::lattice::{COL, ROW};
use limiar_plot::{CategoryMap, Contours, Heatmap, Label, Panel};
use limiar_table::{Column, Content};

use super::view::View;
use super::{axes, labels, slices};

/// Points that lie on no grid are averaged in so many cells each way.
const BINS: usize = 24;

/// The cells of one axis, and the values of some rows on it.
struct Cells {
    centres: Vec<f64>,
    values: Vec<f64>,
}

impl Cells {
    fn new(values: Vec<f64>) -> Self {
        Self {
            centres: slices::sorted(values.clone()),
            values,
        }
    }

    fn coarsen(&mut self) {
        if let [low, .., high] = self.centres[..]
            && self.centres.len() > BINS
        {
            self.centres = (0..BINS)
                .map(|bin| low + (high - low) * (bin as f64 + 0.5) / BINS as f64)
                .collect();
        }
    }

    /// The cell nearest to the `nth` value.
    fn of(&self, nth: usize) -> Option<usize> {
        let value = Some(self.values[nth]).filter(|value| !value.is_nan())?;
        let above = self
            .centres
            .partition_point(|&centre| centre < value)
            .min(self.centres.len() - 1);
        let below = above.saturating_sub(1);
        let is_below = value - self.centres[below] < self.centres[above] - value;
        Some(if is_below { below } else { above })
    }
}

pub(super) fn panel(
    view: &View<'_>,
    y: &Column,
    z: &Column,
    rows: &[usize],
    notes: &mut Vec<String>,
) -> Panel {
    let table = view.table;
    let mut panel = match *view.x == COL && *y == ROW {
        true => Panel::lattice(),
        false => Panel::new(view.x_axis.clone(), view.axis(y, rows, view.is_swept)),
    };
    let [mut across, mut up] = [view.x, y].map(|column| Cells::new(view.pick(column, rows)));
    if across.centres.len().saturating_mul(up.centres.len()) > 4 * rows.len() {
        across.coarsen();
        up.coarsen();
    }
    let (width, numbers) = (across.centres.len(), view.pick(z, rows));
    let placed = |nth: usize| Some((up.of(nth)? * width + across.of(nth)?, numbers[nth]));
    let mut found: Vec<(usize, f64)> = (0..rows.len())
        .filter_map(placed)
        .filter(|cell| !cell.1.is_nan())
        .collect();
    found.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));

    // Several rows in a cell give their mean, or their commonest category.
    let is_category = matches!(z.content, Content::Text | Content::Flag);
    let mut values = vec![f64::NAN; width * up.centres.len()];
    for cell in found.chunk_by(|a, b| a.0 == b.0) {
        values[cell[0].0] = match is_category {
            true => cell
                .chunk_by(|a, b| a.1 == b.1)
                .max_by_key(|alike| alike.len())
                .map_or(f64::NAN, |alike| alike[0].1),
            false => cell.iter().map(|entry| entry.1).sum::<f64>() / cell.len() as f64,
        };
    }
    let mut scale = view.axis(z, rows, false).shared();
    if is_category {
        if z.content == Content::Flag {
            scale.categories = vec![Label::from("not ") + labels::symbol(z), labels::symbol(z)];
        } else {
            panel.title = scale.label;
        }
        let cells: Vec<Option<usize>> = values
            .iter()
            .map(|&code| (!code.is_nan()).then_some(code as usize))
            .collect();
        panel.with(CategoryMap::new(
            across.centres,
            up.centres,
            cells,
            scale.categories,
        ))
    } else {
        if table.schema.name == SUMMARY {
            axes::tame(&mut scale, table.numbers(&z.name), true);
        }
        if let Some(seeds) = &view.seeds {
            (scale.label, scale.brief) =
                (scale.label + format!(", mean of {seeds}"), Label::default());
        }
        let has_failures = table
            .column(STATUS)
            .and_then(|column| table.get(column))
            .is_some_and(|status| status.words().len() > 1);
        panel.gap_label = z.lack.filter(|_| !has_failures).map(Label::from);
        if !view.chart.contours.is_empty() {
            let level = |formula: &String| {
                let level = view.level(rows, formula, Some(z));
                notes.extend(level.is_none().then(|| {
                    format!("the contour `{formula}` is left out, since it has no one value over the map")
                }));
                Some(level?.0)
            };
            let levels = Vec::from_iter(view.chart.contours.iter().filter_map(level));
            let contours = Contours::new(&*across.centres, &*up.centres, &*values, &*levels);
            let missed = levels.iter().filter(|&&level| !contours.reaches(level));
            notes.extend(missed.map(|level| {
                format!(
                    "`{}` does not cross {level} in a panel, which has no such contour",
                    z.name
                )
            }));
            panel.push(contours);
        }
        panel.with(Heatmap::new(across.centres, up.centres, values).scale(scale))
    }
}
