//! `[uncertainty]`: which parameters matter, over their whole ranges.

mod show;

use limiar_estimate::indices::{Hypercube, Index, NoIndices, Sobol};
use limiar_model::document::{Item, Key, Shape, Table as Settings};

use super::vary::{self, Varied};
use super::{Conclusion, Driver, DriverKind, Points};
use crate::analysis::Setup;
use crate::figures::Album;
use crate::ranges::RANGES;
use crate::results::Results;
use crate::table::{Cell, Column, Content, Schema, Table};
use crate::words;

const SAMPLES: usize = 1024;

pub const KIND: DriverKind = DriverKind {
    name: "uncertainty",
    about: "Samples parameters over their ranges, and says how much each matters to some columns of the summary.",
    keys: &[
        Key::optional(
            "method",
            Shape::Choice(&["sobol", "prcc"]),
            "`sobol` (the default) for shares of the variance, or `prcc` for partial rank correlations over a Latin hypercube.",
        ),
        Key::optional(
            "samples",
            Shape::Count(16, 1 << 22),
            "The number of samples (default 1024). With k parameters, `sobol` makes k + 2 runs for each, and does best with a power of two.",
        ),
        Key::required(
            "vary",
            RANGES,
            "The range of each parameter, as in { a = [1, 3] }.",
        ),
        Key::optional(
            "of",
            Shape::List(&Shape::Text),
            "The columns of the summary to explain. The default is those of [outputs], or else all that are numbers.",
        ),
    ],
    build,
};

enum Design {
    Sobol(Sobol),
    Prcc(Hypercube),
}

struct Uncertainty {
    varied: Varied,
    design: Design,
    samples: usize,
    seed: u64,
    /// The setting `of`, and the columns that it turns out to name.
    of: Option<Item>,
    outputs: Vec<Column>,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Driver>> {
    let before = setup.problems.len();
    let settings = settings.checked(KIND.keys, setup.problems);
    let varied = Varied::read(&settings, before, setup);
    let (samples, seed) = (settings.count("samples").unwrap_or(SAMPLES), setup.seed());
    let design = match settings.text("method") {
        Some("prcc") => {
            let least = 4 * (varied.keys.len() + 2);
            if samples < least {
                let message = format!(
                    "{samples} samples are too few for {}",
                    words::count(varied.keys.len(), "parameter")
                );
                (setup.problems.add(settings.place_of("samples"), message))
                    .hint(format!("take at least {least}"));
            }
            Design::Prcc(Hypercube::new(varied.spans.clone(), samples, seed))
        }
        _ => Design::Sobol(Sobol::new(varied.spans.clone(), samples, seed)),
    };
    Some(Box::new(Uncertainty {
        varied,
        design,
        samples,
        seed,
        of: settings.get("of").cloned(),
        outputs: Vec::new(),
    }))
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
    /// The names of the indices that each parameter has.
    fn measures(&self) -> &'static [&'static str] {
        match self.design {
            Design::Sobol(_) => &["first", "total"],
            Design::Prcc(_) => &["prcc"],
        }
    }

    fn schema(&self) -> Schema {
        let with_interval = |name: &&str| {
            ["", "_lower", "_upper"].map(|end| Column::number(format!("{name}{end}")))
        };
        let names = [Column::text("output"), Column::text("parameter")];
        let indices = self.measures().iter().flat_map(with_interval);
        let last = [Column::count("samples"), Column::text("message")];
        Schema::new("indices", names.into_iter().chain(indices).chain(last))
    }

    /// Each parameter's indices, and the number of samples that they rest on.
    fn indices(&self, outputs: &[f64]) -> Result<(Vec<Vec<Index>>, usize), NoIndices> {
        Ok(match &self.design {
            Design::Sobol(design) => {
                let found = design.indices(outputs)?;
                (
                    found.each.iter().map(|s| vec![s.first, s.total]).collect(),
                    found.samples,
                )
            }
            Design::Prcc(design) => {
                let found = design.prcc(outputs)?;
                (
                    found.each.iter().map(|&index| vec![index]).collect(),
                    found.samples,
                )
            }
        })
    }
}

/// A column in some rows of the summary, with NaN where the run failed.
fn sound(summary: &Table, name: &str, rows: &[usize]) -> Vec<f64> {
    let mut values = summary.pick(name, rows);
    if let Some(status) = summary
        .get("status")
        .filter(|status| status.words() != ["ok"])
    {
        let failed = values
            .iter_mut()
            .zip(rows)
            .filter(|(_, row)| status.cell(**row) != Cell::Text("ok"));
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

impl Driver for Uncertainty {
    fn ranges(&self) -> Vec<(f64, f64)> {
        self.varied.ranges()
    }

    fn bind(&mut self, summary: &[Column], setup: &mut Setup<'_>) {
        let Some(of) = &self.of else {
            let own = setup.model.document().entries_of("outputs").len();
            let first = if own == 0 { 0 } else { summary.len() - own };
            let is_output = |column: &&Column| {
                column.content != Content::Text && !setup.is_varied(&column.name)
            };
            self.outputs = summary[first..].iter().filter(is_output).cloned().collect();
            return;
        };
        if of.list().is_empty() {
            (setup.problems.add(&of.place, "`of` names no column"))
                .hint("name one, or take `of` out");
        }
        for item in of.list() {
            let column = vary::column(item, summary, setup.problems);
            self.outputs.extend(
                column
                    .filter(|column| !self.outputs.contains(column))
                    .cloned(),
            );
        }
    }

    fn tables(&self) -> Vec<Schema> {
        vec![self.schema()]
    }

    fn keeps_details(&self) -> bool {
        false
    }

    fn conclude(&self, summary: &Table) -> Conclusion {
        let (mut table, mut conclusion) = (Table::new(self.schema()), Conclusion::default());
        let rows: Vec<usize> = (0..self.size()).collect();
        for Column { name, .. } in &self.outputs {
            let values = sound(summary, name, &rows);
            let found = self.indices(&values);
            let missing = values.iter().filter(|value| value.is_nan()).count();
            let lack = format!(
                "`{name}` has no value in {} of {} ({}%)",
                words::whole(missing),
                words::count(rows.len(), "run"),
                words::digits(100.0 * missing as f64 / rows.len() as f64, 2),
            );
            let message = found.as_ref().err().map(|&why| why_none(why));
            conclusion.warnings.extend(match (&found, missing) {
                (Ok(_), 0) => None,
                (Ok((_, samples)), _) => Some(format!(
                    "{lack}; its indices rest on the {} without a gap, and say nothing of the rest",
                    words::count(*samples, "sample")
                )),
                (Err(why), 0) => Some(format!("`{name}` has no indices: {}", why_none(*why))),
                (Err(why), _) => Some(format!("{lack}, and has no indices: {}", why_none(*why))),
            });
            for (i, key) in self.varied.keys.iter().enumerate() {
                let mut cells = vec![Cell::Text(name), Cell::Text(&key.name)];
                if let Ok((each, samples)) = &found {
                    let numbers = each[i]
                        .iter()
                        .flat_map(|index| [index.value, index.lower, index.upper]);
                    cells.extend(numbers.map(Cell::from).chain([Cell::from(*samples)]));
                }
                cells.resize(table.values.len() - 1, Cell::MISSING);
                table.push(cells.into_iter().chain([message.as_deref().into()]));
            }
        }
        conclusion.tables.push(table);
        conclusion
    }

    fn findings(&self, results: &Results<'_>) -> Option<Vec<String>> {
        Some(show::findings(results))
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) -> bool {
        show::figures(self, results, album);
        false
    }

    fn methods(&self) -> String {
        let (varied, seed) = (self.varied.describe(), self.seed);
        let (samples, runs) = (
            words::count(self.samples, "sample"),
            words::count(self.size(), "run"),
        );
        let method = match self.design {
            Design::Sobol(_) => format!(
                "First-order and total Sobol indices were estimated from {samples} ({runs}) of a scrambled Sobol sequence, with the estimators of Saltelli et al. (2010)."
            ),
            Design::Prcc(_) => format!(
                "Partial rank correlation coefficients were computed over a Latin hypercube of {samples} (Marino et al. 2008)."
            ),
        };
        format!(
            "Parameters were drawn independently and uniformly, with seed {seed}: {varied}. {method} Intervals are 95% percentile intervals from 999 bootstrap resamples of groups of samples."
        )
    }
}
