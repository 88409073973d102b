//! `[uncertainty]`: which parameters matter, over their whole ranges.

use limiar_estimate::indices::{Hypercube, Index, NoIndices, Sobol};
use limiar_model::document::{Entry, Item, Key, Shape, Table as Settings, Value};
use limiar_model::keys;
use limiar_table::{
    Cell, Column, Content, Field, Schema, Statistic, Table, Text, columns, fields, tables, words,
};

use super::{DriverKind, Named, Points, Varied, vary};
use crate::columns::{MESSAGE, OK, PARAMETER, STATUS};
use crate::setup::Setup;

const USUAL_SAMPLES: usize = 1024;

tables!(INDICES_TABLE = "indices");

fields! {
    OUTPUT: Text = "output";
    SAMPLES: usize = "samples";
    FIRST: f64 = "first", optional = true;
    TOTAL: f64 = "total", optional = true;
    PRCC: f64 = "prcc", optional = true;
}

/// The ends of an index's interval.
pub const ENDS: [Statistic; 2] = [Statistic("_lower"), Statistic("_upper")];

const RANGE: &[Key] = keys! {
    /// The least value.
    optional "from": Shape::Number;
    /// The greatest value.
    optional "to": Shape::Number;
    /// `linear` (the default), `log` to treat each order of magnitude alike, or `whole` for whole numbers only.
    optional "scale": Shape::Choice(&["linear", "log", "whole"]);
    /// "normal(mean, sd)" or "lognormal(meanlog, sdlog)", instead of an even spread. It is truncated at `from` and `to`
    /// if they are given, and at the parameter's `min` and `max`.
    optional "distribution": Shape::Text;
};

pub(super) const KIND: DriverKind = DriverKind {
    name: "uncertainty",
    about: "Samples parameters over their ranges, and says how much each matters to some columns of the summary.",
    keys: keys! {
        /// `sobol` (the default) for shares of the variance, or `prcc` for partial rank correlations over a Latin
        /// hypercube.
        optional "method": Shape::Choice(&["sobol", "prcc"]);
        /// The number of samples (default 1024). With k parameters, `sobol` makes k + 2 runs for each, and does best
        /// with a power of two.
        optional "samples": Shape::Count(16, 1 << 22);
        /// The range or the distribution of each parameter, as in { a = [1, 3], b = "normal(2, 0.3)" }.
        required "vary": Shape::Map(&Shape::OrTable(&Shape::Any, RANGE));
        /// The columns of the summary to explain. The default is the statistics of [ensemble], those of [outputs], or else all that are numbers.
        optional "of": Shape::List(&Shape::Text);
    },
    varies: &["uncertainty", "vary"],
};

enum Design {
    Sobol(Sobol),
    Prcc(Hypercube),
}

/// A sample of the parameters.
pub struct Uncertainty {
    /// What is sampled.
    pub varied: Varied,
    design: Design,
    /// The number of samples.
    pub samples: usize,
    /// The seed of its random numbers.
    pub seed: u64,
    /// The setting `of`, and the columns that it turns out to name.
    of: Option<Item>,
    outputs: Vec<Column>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Uncertainty {
    let before = setup.problems.len();
    let mut settings = settings.checked(KIND.keys, setup.problems);
    // What is neither a table nor a distribution must be a range.
    if let Some(Value::Table(vary)) = settings.get_mut("vary").map(|item| &mut item.value) {
        vary.entries.retain_mut(|Entry { name, item, .. }| {
            let known = setup.problems.len();
            if item.table().is_none() && item.text().is_none() {
                item.conform(name, Shape::OrTable(&Shape::Range, RANGE), setup.problems);
            }
            setup.problems.len() == known
        });
    }
    let varied = Varied::read(&settings, before, setup);
    let (samples, seed) = (
        settings.count("samples").unwrap_or(USUAL_SAMPLES),
        setup.seed(),
    );
    let design = match settings.text("method") {
        Some("prcc") => {
            let least = 4 * (varied.keys.len() + 2);
            if samples < least {
                let message = format!(
                    "{samples} samples are too few for {}",
                    words::count(varied.keys.len(), "parameter")
                );
                let hint = format!("take at least {least}");
                setup.mistake(settings.place_of("samples"), message, hint);
            }
            Design::Prcc(Hypercube::new(varied.spans.clone(), samples, seed))
        }
        _ => Design::Sobol(Sobol::new(varied.spans.clone(), samples, seed)),
    };
    Uncertainty {
        varied,
        design,
        samples,
        seed,
        of: settings.get("of").cloned(),
        outputs: Vec::new(),
    }
}

impl Points for Uncertainty {
    fn keys(&self) -> &[Column] {
        &self.varied.keys
    }

    fn size(&self) -> usize {
        match &self.design {
            Design::Sobol(design) => design.runs(),
            Design::Prcc(design) => design.runs(),
        }
    }

    fn point<'a>(&'a self, index: usize, cells: &mut Vec<Cell<'a>>) {
        let mut point = vec![0.0; self.varied.keys.len()];
        match &self.design {
            Design::Sobol(design) => design.point(index, &mut point),
            Design::Prcc(design) => design.point(index, &mut point),
        }
        cells.extend(point.into_iter().map(Cell::from));
    }

    /// The first samples are spread evenly, which every so many of them would not be.
    fn is_drawn(&self, index: usize, stride: usize) -> bool {
        index < self.size() / stride
    }
}

impl Uncertainty {
    /// Whether it gives shares of the variance, rather than rank correlations.
    pub fn is_sobol(&self) -> bool {
        matches!(self.design, Design::Sobol(_))
    }

    /// The indices that each parameter has.
    fn measures(&self) -> &'static [Field<f64>] {
        if self.is_sobol() {
            &[FIRST, TOTAL]
        } else {
            &[PRCC]
        }
    }

    pub(super) fn schema(&self) -> Schema {
        let with_interval =
            |field: &Field<f64>| columns![*field, ..ENDS.map(|end| end.column(&field.column()))];
        let indices = self.measures().iter().flat_map(with_interval);
        Schema::new(
            INDICES_TABLE,
            columns![OUTPUT, PARAMETER, ..indices, SAMPLES, MESSAGE],
        )
    }

    /// `asked` are the columns that the study has named itself.
    pub(super) fn bind(&mut self, named: Named<'_>, asked: &[Column], setup: &mut Setup<'_>) {
        let Some(of) = &self.of else {
            let is_output = |column: &&Column| {
                column.content != Content::Text
                    && !column.is_extra
                    && !setup.is_varied(&column.name)
            };
            let usual = if asked.is_empty() {
                named.summary
            } else {
                asked
            };
            self.outputs = usual.iter().filter(is_output).cloned().collect();
            return;
        };
        if of.list().is_empty() {
            let hint = "name one, or take `of` out";
            setup.mistake(&of.place, "`of` names no column", hint);
        }
        for item in of.list() {
            let column = vary::column(item, named.summary, named.of_runs, setup.problems);
            self.outputs.extend(
                column
                    .filter(|column| !self.outputs.contains(column))
                    .cloned(),
            );
        }
    }

    /// Each parameter's indices, and the number of samples that they rest on.
    fn indices(&self, outputs: &[f64]) -> Result<(Vec<Vec<Index>>, usize), NoIndices> {
        Ok(match &self.design {
            Design::Sobol(design) => {
                let found = design.indices(outputs)?;
                let each = found.each.iter().map(|s| vec![s.first, s.total]);
                (each.collect(), found.samples)
            }
            Design::Prcc(design) => {
                let found = design.prcc(outputs)?;
                let each = found.each.iter().map(|&index| vec![index]);
                (each.collect(), found.samples)
            }
        })
    }
}

/// A column in some rows of the summary, with NaN where the run failed.
pub fn sound(summary: &Table, column: &Column, rows: &[usize]) -> Vec<f64> {
    let mut values = summary.pick(column, rows);
    if let Some(status) = summary.get(STATUS).filter(|status| status.words() != [OK]) {
        let failed = values
            .iter_mut()
            .zip(rows)
            .filter(|(_, row)| status.cell(**row) != Cell::Text(OK));
        failed.for_each(|(value, _)| *value = f64::NAN);
    }
    values
}

fn why_none(why: NoIndices) -> String {
    match why {
        NoIndices::NoVariance(value) => format!("there is no variance: it is always {}", words::digits(value, 7)),
        NoIndices::TooManyMissing => "with over a tenth of the runs missing, shares of the variance would mislead; narrow the ranges, or use method = \"prcc\"".into(),
        _ => "too few samples have a value that differs from the rest; take more, or change the ranges".into(),
    }
}

impl Uncertainty {
    /// The indices of the sample whose runs start at row `first` of a summary, and warnings.
    pub(crate) fn conclude(&self, summary: &Table, first: usize) -> (Table, Vec<String>) {
        let (mut table, mut warnings) = (Table::new(self.schema()), Vec::new());
        let rows: Vec<usize> = (first..first + self.size()).collect();
        for column @ Column { name, .. } in &self.outputs {
            let values = sound(summary, column, &rows);
            let found = self.indices(&values);
            let missing = values.iter().filter(|value| value.is_nan()).count();
            let lack = format!(
                "`{name}` has no value in {} ({}%)",
                words::share(missing, rows.len(), "run"),
                words::digits(100.0 * missing as f64 / rows.len() as f64, 2),
            );
            let message = found.as_ref().err().map(|&why| why_none(why));
            warnings.extend(match (&found, missing) {
                (Ok(_), 0) => None,
                (Ok((_, samples)), _) => Some(format!(
                    "{lack}; its indices rest on the {} without a gap, and say nothing of the rest",
                    words::count(*samples, "sample")
                )),
                (Err(why), 0) => Some(format!("`{name}` has no indices: {}", why_none(*why))),
                (Err(why), _) => Some(format!("{lack}, and has no indices: {}", why_none(*why))),
            });
            for (i, key) in self.varied.keys.iter().enumerate() {
                let mut row = table.add_row();
                row.set(OUTPUT, &**name).set(PARAMETER, &*key.name);
                if let Ok((each, samples)) = &found {
                    for (&field, index) in self.measures().iter().zip(&each[i]) {
                        row.set(field, index.value)
                            .number(ENDS[0].of(field), index.lower);
                        row.number(ENDS[1].of(field), index.upper);
                    }
                    row.set(SAMPLES, *samples);
                }
                row.set(MESSAGE, message.as_deref());
            }
        }
        (table, warnings)
    }
}
