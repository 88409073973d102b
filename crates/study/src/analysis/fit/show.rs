//! The findings and figures of `fit`.

use limiar_plot::{Axis, Colour, Figure, Label, Line, Panel, Points, Reference};

use super::{Fitting, MODEL_FILE};
use crate::analysis::Analysis;
use crate::figures::{Album, Slice, axis, points, symbol};
use crate::results::Results;
use crate::table::{Column, Table};
use crate::words;

/// The most fits that are described or drawn one by one, and the most panels.
const FITS: usize = 4;
const PANELS: usize = 9;

pub fn findings(fitting: &Fitting, results: &Results<'_>) -> Vec<String> {
    let summary = results.summary();
    let Some(estimates) = results.table("estimates") else {
        return results.ranges(&fitting.summary());
    };
    let mut fits: Vec<usize> = (0..summary.rows())
        .filter(|&row| results.is_ok(row) && summary.number("rss", row).is_some())
        .collect();
    let aic = |row: usize| summary.number("aic", row).unwrap_or(f64::NEG_INFINITY);
    let mut findings = Vec::new();
    if let Some(&best) = fits
        .iter()
        .min_by(|&&a, &&b| aic(a).total_cmp(&aic(b)))
        .filter(|_| fits.len() > 1)
    {
        if same_counts(results) {
            findings.push(format!(
                "Of {}, {} has the lowest AIC.",
                words::count(fits.len(), "fit"),
                results.describe(summary, best)
            ));
        }
        if fits.len() > FITS {
            findings.extend(results.ranges(&headline(fitting)));
            fits = vec![best];
        }
    }
    for row in fits {
        let place = results.heading(summary, row);
        let number = |name| summary.number(name, row).map(|x| words::digits(x, 6));
        findings.push(format!(
            "{place}The fit to {} has a residual sum of squares of {}{}.",
            words::count(
                summary.number("observations", row).unwrap_or(0.0) as usize,
                "count"
            ),
            number("rss").unwrap_or_default(),
            number("aic")
                .map(|aic| format!(" and an AIC of {aic}"))
                .unwrap_or_default(),
        ));
        let own = results.rows_at(estimates, summary, row).into_iter();
        findings.extend(own.map(|own| format!("{place}{}", estimate(results, estimates, own))));
        let file = match summary.rows() {
            1 => MODEL_FILE.to_owned(),
            _ => MODEL_FILE.replace('.', &format!("-{}.", row + 1)),
        };
        findings.push(format!(
            "{place}The fitted model is in {file}, for another study's `model`."
        ));
    }
    findings.extend(
        (fitting.counts.origin.as_ref())
            .map(|origin| format!("Time counts the days since {origin}.")),
    );
    findings
}

/// Whether every fit is to the same counts, without which their criteria cannot be compared.
fn same_counts(results: &Results<'_>) -> bool {
    results.table("fitted").is_some_and(|fitted| {
        let mut each = results.points(fitted).into_iter().map(|rows| {
            let mut counts = fitted.pick("observed", &rows);
            counts.sort_by(f64::total_cmp);
            counts
        });
        each.next()
            .is_some_and(|first| each.all(|other| other == first))
    })
}

fn estimate(results: &Results<'_>, estimates: &Table, row: usize) -> String {
    let name = estimates.text("parameter", row).unwrap_or_default();
    let is_state = results.scenario(estimates, row).model.state(name).is_some();
    let number = |column, digits| {
        estimates
            .number(column, row)
            .map(|x| words::digits(x, digits))
    };
    let precision = match (number("std_error", 3), estimates.text("note", row)) {
        (Some(error), _) => {
            let [lower, upper] =
                ["lower", "upper"].map(|end| number(end, 4).unwrap_or("infinity".into()));
            format!(" ± {error} (95% interval {lower} to {upper})")
        }
        (_, Some("at-bound")) => ", at a bound of its range".into(),
        _ => ", which the data do not determine".into(),
    };
    let relation = if is_state { "starts at" } else { "=" };
    format!(
        "{name} {relation} {}{precision}.",
        number("value", 6).unwrap_or_default()
    )
}

pub fn figures(fitting: &Fitting, results: &Results<'_>, album: &mut Album) {
    if let Some((fitted, curve)) = results.table("fitted").zip(results.table("curve")) {
        let sheet = Sheet {
            fitting,
            results,
            fitted,
            curve,
            fits: points(results, fitted, FITS),
        };
        let is_state = |column: &&Column| fitting.unknowns.original.state(&column.name).is_some();
        let is_counted = |column: &&Column| {
            fitted
                .get("quantity")
                .is_some_and(|names| names.words().contains(&column.name))
        };
        let all = &curve.schema.columns;
        let counted: Vec<&Column> = all.iter().filter(is_counted).collect();
        let unseen = all
            .iter()
            .filter(|column| is_state(column) && !is_counted(column));

        let mut figure = Figure::new(
            (counted.iter().copied().chain(unseen))
                .take(PANELS)
                .map(|column| sheet.course(column)),
        );
        figure.description = "The counts and the fitted model.".into();
        album.add("fit", figure);
        let panels = counted
            .iter()
            .take(PANELS / 2)
            .flat_map(|column| ["t", "fitted"].map(|x| sheet.residuals(column, x)));
        let mut figure = Figure::new(panels).columns(2);
        figure.description = "The residuals (count less model, on the scale of the fit) against time and against the fitted value.".into();
        album.add("residuals", figure);
    }
    album.sweep(results, &headline(fitting));
}

fn headline(fitting: &Fitting) -> Vec<Column> {
    let mut columns = fitting.summary();
    columns.retain(|column| !["residual_sd", "observations"].contains(&column.name.as_str()));
    columns
}

struct Sheet<'a> {
    fitting: &'a Fitting,
    results: &'a Results<'a>,
    fitted: &'a Table,
    curve: &'a Table,
    fits: Vec<Slice>,
}

impl Sheet<'_> {
    fn rows(&self, fit: &Slice, quantity: &Column) -> Vec<usize> {
        let is_own = |row: &usize| self.fitted.text("quantity", *row) == Some(&quantity.name);
        fit.rows.iter().copied().filter(is_own).collect()
    }

    fn time(&self) -> Axis {
        match &self.fitting.counts.origin {
            Some(origin) => Axis::new(format!("Days since {origin}")),
            None => axis(&self.fitting.time),
        }
    }

    /// A quantity's axis, which is logarithmic if the fit is and nothing drawn can be 0.
    fn scale(&self, axis: Axis) -> Axis {
        if self.fitting.counts.offset == Some(0.0) {
            axis.log()
        } else {
            axis
        }
    }

    fn course(&self, quantity: &Column) -> Panel {
        let is_counted = self
            .fits
            .iter()
            .any(|fit| !self.rows(fit, quantity).is_empty());
        let y = if is_counted {
            self.scale(axis(quantity))
        } else {
            axis(quantity)
        };
        let mut panel = Panel::new(self.time(), y);
        let counts = |fit: &Slice| {
            ["t", "observed"].map(|name| self.fitted.pick(name, &self.rows(fit, quantity)))
        };
        let is_shared = self
            .fits
            .iter()
            .all(|fit| counts(fit) == counts(&self.fits[0]));

        for (i, fit) in self.fits.iter().enumerate() {
            let label = if fit.label.is_empty() {
                "fitted model".into()
            } else {
                fit.label.clone()
            };
            let rows = self.results.rows_at(self.curve, self.fitted, fit.rows[0]);
            let [x, y] = ["t", &quantity.name].map(|name| self.curve.pick(name, &rows));
            panel.push(Line::new(x, y).label(label.clone()));
            let [times, values] = counts(fit);
            match is_shared {
                _ if times.is_empty() => {}
                true if i + 1 < self.fits.len() => {}
                true => panel.push(
                    Points::new(times, values)
                        .open()
                        .colour(Colour::BLACK)
                        .label("counts"),
                ),
                false => panel.push(Points::new(times, values).label(label)),
            }
        }
        panel
    }

    fn residuals(&self, quantity: &Column, against: &str) -> Panel {
        let x = match against {
            "t" => self.time(),
            _ => self.scale(Axis::new(Label::from("Fitted ") + symbol(quantity))),
        };
        let of = if self.fitting.counts.offset.is_some() {
            "Log residual of "
        } else {
            "Residual of "
        };
        let mut panel = Panel::new(x, Axis::new(Label::from(of) + symbol(quantity)).shared())
            .with(Reference::horizontal(0.0));
        for fit in &self.fits {
            let rows = self.rows(fit, quantity);
            let points = Points::new(
                self.fitted.pick(against, &rows),
                self.fitted.pick("residual", &rows),
            );
            panel.push(if fit.label.is_empty() {
                points
            } else {
                points.label(fit.label.clone())
            });
        }
        panel
    }
}
