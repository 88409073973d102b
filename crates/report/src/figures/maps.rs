//! Panels that show a column as colours over two others.

use limiar_analysis::columns::{STATUS, SUMMARY};
use limiar_analysis::kinds::lattice::{COL, ROW};
use limiar_plot::{CategoryMap, Heatmap, Label, Panel};
use limiar_table::{Column, Content, Table};

use super::axes::{self, scaled_axis};
use super::labels;
use super::slices::distinct;
use super::view::View;

/// Points that lie on no grid are averaged in so many cells each way.
const BINS: usize = 24;

/// The cells of one axis.
struct Cells<'a> {
    centres: Vec<f64>,
    values: &'a [f64],
}

impl<'a> Cells<'a> {
    fn new(table: &'a Table, column: &Column, rows: &[usize]) -> Self {
        Self {
            centres: distinct(table, &column.name, rows),
            values: table.numbers(&column.name),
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

    /// The cell nearest to a row.
    fn of(&self, row: usize) -> Option<usize> {
        let value = Some(self.values[row]).filter(|value| !value.is_nan())?;
        let above = self
            .centres
            .partition_point(|&centre| centre < value)
            .min(self.centres.len() - 1);
        let below = above.saturating_sub(1);
        let is_below = value - self.centres[below] < self.centres[above] - value;
        Some(if is_below { below } else { above })
    }
}

pub(super) fn panel(view: &View<'_>, y: &Column, z: &Column, rows: &[usize]) -> Panel {
    let table = view.table;
    let mut panel = match *view.x == COL && *y == ROW {
        true => Panel::lattice(),
        false => Panel::new(
            view.x_axis.clone(),
            scaled_axis(table, y, rows, view.is_swept),
        ),
    };
    let (mut across, mut up) = (Cells::new(table, view.x, rows), Cells::new(table, y, rows));
    if across.centres.len().saturating_mul(up.centres.len()) > 4 * rows.len() {
        across.coarsen();
        up.coarsen();
    }
    let (width, numbers) = (across.centres.len(), table.numbers(&z.name));
    let placed = |&row: &usize| Some((up.of(row)? * width + across.of(row)?, numbers[row]));
    let mut found: Vec<(usize, f64)> = rows
        .iter()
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
    let mut scale = scaled_axis(table, z, rows, false).shared();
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
        panel.with(Heatmap::new(across.centres, up.centres, values).scale(scale))
    }
}
