//! What is drawn around a curve: fans of quantiles, standard errors and intervals.

use limiar_analysis::drivers::ensemble::{BANDS_TABLE, QUANTILES};
use limiar_analysis::drivers::uncertainty::{ENDS, FIRST, INDICES_TABLE, PRCC, TOTAL};
use limiar_plot::{Band, Colour, Label, Line, Panel};
use limiar_table::{Column, Statistic};

use super::view::View;

/// The ending of the middle one of the quantiles.
pub const MEDIAN: Statistic = QUANTILES[2].1;

/// The most fans in a panel. More curves than this are the medians alone.
const FANS: usize = 3;

/// The quantity whose median a column is, if that is drawn with its fan.
pub(super) fn banded<'a>(view: &View<'a>, column: &Column) -> Option<&'a Column> {
    (view.table.schema.name == BANDS_TABLE && view.chart.mark.is_none()).then_some(())?;
    let ensembles = (view.results.scenarios.iter()).filter_map(|one| one.driver.ensemble.as_ref());
    let mut quantities = ensembles.flat_map(|ensemble| &ensemble.banded);
    quantities.find(|&quantity| MEDIAN.of(quantity).is(&column.name))
}

/// Adds the fan around a median that is one of `curves` in its panel, and gives the median's label.
pub(super) fn fan(
    view: &View<'_>,
    y: &Column,
    rows: &[usize],
    (label, curves): (Label, usize),
    panel: &mut Panel,
) -> Label {
    let Some(quantity) = banded(view, y) else {
        return label;
    };
    if curves > FANS {
        panel.title = "Medians of the runs".into();
        return label;
    }
    let band = |nth: usize| {
        let [lower, upper] = [nth, QUANTILES.len() - 1 - nth]
            .map(|end| view.table.pick(QUANTILES[end].1.of(quantity), rows));
        Band::new(view.pick(view.x, rows), lower, upper)
    };
    let names = ["90% of runs", "50% of runs"];
    if label.is_empty() {
        panel.push(band(0).style(0).label(names[0]));
        panel.push(band(1).inner().style(0).label(names[1]));
        panel
            .layers
            .insert(0, Line::default().style(0).label("median").into());
        return "median".into();
    }
    panel.push(band(0).label(label.clone()));
    panel.push(
        Band::key()
            .colour(Colour::GREY)
            .label(format!("median and {}", names[0])),
    );
    label
}

/// The ends of the interval around each value of a column.
pub(super) struct Intervals {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// What the legend calls them.
    pub name: &'static str,
}

impl Intervals {
    /// Those of some rows, if the table has any for this column.
    pub fn new(view: &View<'_>, y: &Column, rows: &[usize]) -> Option<Self> {
        let table = view.table;
        if table.schema.name == INDICES_TABLE && [FIRST, TOTAL, PRCC].iter().any(|own| y == own) {
            let [lower, upper] = ENDS.map(|end| table.pick(end.of(y), rows));
            return Some(Self {
                lower,
                upper,
                name: "95% interval",
            });
        }
        let (errors, values) = (
            table.pick(view.results.errors(table, y)?, rows),
            view.pick(y, rows),
        );
        let [lower, upper] = [-1.0, 1.0].map(|sign| {
            (values.iter().zip(&errors))
                .map(|(y, error)| y + sign * error)
                .collect()
        });
        Some(Self {
            lower,
            upper,
            name: "± 1 standard error",
        })
    }
}
