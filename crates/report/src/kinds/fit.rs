//! The findings and figures of `fit`.

use limiar_analysis::columns::{PARAMETER, QUANTITY, T, VALUE};
use limiar_analysis::kinds::fit::*;
use limiar_analysis::{Analysis, file_name};
use limiar_model::Dynamics;
use limiar_plot::{Axis, Colour, Figure, Label, Line, Panel, Points, Reference};
use limiar_table::{Column, Field, Table, words};

use super::{Presentation, describe_span};
use crate::figures::{FigureSet, Part, Slice, axis, points, symbol};
use crate::results::Results;

/// The most fits that are described or drawn one by one, and the most panels.
const FITS: usize = 4;
const PANELS: usize = 9;

impl Presentation for Fitting {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let summary = results.summary();
        let Some(estimates) = results.table(ESTIMATES_TABLE) else {
            return results.ranges(&self.summary());
        };
        let mut fits: Vec<usize> =
            summary.rows_where(|row| results.is_ok(row) && summary.number(RSS, row).is_some());
        let aic = |row: usize| summary.number(AIC, row).unwrap_or(f64::NEG_INFINITY);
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
                findings.extend(results.ranges(&headline(self)));
                fits = vec![best];
            }
        }
        for row in fits {
            let place = results.heading(summary, row);
            let number = |name: Field<f64>| summary.number(name, row).map(|x| words::digits(x, 6));
            let counts = summary.number(OBSERVATIONS, row).unwrap_or(0.0) as usize;
            let (counts, rss) = (
                words::count(counts, "count"),
                number(RSS).unwrap_or_default(),
            );
            let aic = number(AIC).map_or(String::new(), |aic| format!(" and an AIC of {aic}"));
            findings.push(format!(
                "{place}The fit to {counts} has a residual sum of squares of {rss}{aic}."
            ));
            let own = results.rows_at(estimates, summary, row).into_iter();
            findings.extend(own.map(|own| format!("{place}{}", estimate(results, estimates, own))));
            let file = file_name(MODEL_FILE, (summary.rows() > 1).then_some(row));
            findings.push(format!(
                "{place}The fitted model is in {file}, for another study's `model`."
            ));
        }
        findings.extend(
            (self.counts.origin.as_ref())
                .map(|origin| format!("Time counts the days since {origin}.")),
        );
        findings
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        if let Some((fitted, curve)) = results.table(FITTED_TABLE).zip(results.table(CURVE_TABLE)) {
            let plots = FitPlots {
                fitting: self,
                results,
                fitted,
                curve,
                fits: points(results, fitted, FITS),
            };
            let fits = Part::of(&plots.fits, "fit");
            let is_state = |column: &&Column| self.unknowns.original.state(&column.name).is_some();
            let is_counted = |column: &&Column| {
                fitted
                    .get(QUANTITY)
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
                    .map(|column| plots.course(column)),
            );
            figure.description = "The counts and the fitted model.".into();
            set.add_part(
                "fit",
                figure,
                &[fits, Part::new(PANELS, counted.len(), "counted variable")],
            );
            let panels = counted
                .iter()
                .take(PANELS / 2)
                .flat_map(|column| [T, FITTED].map(|x| plots.residuals(column, x)));
            let mut figure = Figure::new(panels).columns(2);
            figure.description = "The residuals (count less model, on the scale of the fit) against time and against the fitted value.".into();
            let shown = Part::new(PANELS / 2, counted.len(), "counted variable");
            set.add_part("residuals", figure, &[fits, shown]);
        }
        set.sweep(results, &headline(self));
    }

    fn chooses(&self, name: &str) -> Option<String> {
        let mut unknowns = self.unknowns.each.iter();
        unknowns
            .any(|unknown| unknown.column.name == name)
            .then(|| "estimated".into())
    }

    fn methods(&self) -> String {
        let unknowns: Vec<String> = (self.unknowns.each.iter())
            .map(|unknown| {
                unknown.role().to_owned() + &describe_span(&unknown.column.name, &unknown.span)
            })
            .collect();
        let series = self.counts.series.iter();
        let series = Vec::from_iter(series.map(|series| format!("`{}`", series.column.name)));
        let scale = match self.counts.offset {
            None => "the counts".into(),
            Some(0.0) => "the logarithms of the counts".into(),
            Some(offset) => format!("ln(count + {offset})"),
        };
        let weighted = if self.counts.series.iter().any(|series| series.weight != 1.0) {
            "weighted "
        } else {
            ""
        };
        format!(
            "The model was fitted to {} of {} by {weighted}least squares on {scale}, with a bounded Levenberg–Marquardt method from {}, to estimate {}. {} Standard errors come from the linearised model, and 95% intervals from Student's t distribution.",
            words::count(self.counts.all.len(), "count"),
            words::list(&series),
            words::count(self.starts, "start"),
            words::list(&unknowns),
            slopes(self).unwrap_or_default(),
        )
    }
}

/// How the model and its slopes were worked out.
fn slopes(fitting: &Fitting) -> Option<String> {
    let runner = fitting.runner.as_ref()?;
    let slopes = match runner.tangent {
        Some(_) => "the variational equations",
        None => "central differences",
    };
    Some(match fitting.unknowns.original.dynamics() {
        Dynamics::Map => format!("Sensitivities came from {slopes}."),
        _ => format!(
            "The equations were integrated with {}, and sensitivities came from {slopes}.",
            runner.solver
        ),
    })
}

/// Whether every fit is to the same counts, without which their criteria cannot be compared.
fn same_counts(results: &Results<'_>) -> bool {
    results.table(FITTED_TABLE).is_some_and(|fitted| {
        let mut each = results.points(fitted).into_iter().map(|rows| {
            let mut counts = fitted.pick(OBSERVED, &rows);
            counts.sort_by(f64::total_cmp);
            counts
        });
        each.next()
            .is_some_and(|first| each.all(|other| other == first))
    })
}

fn estimate(results: &Results<'_>, estimates: &Table, row: usize) -> String {
    let name = estimates.text(PARAMETER, row).unwrap_or_default();
    let is_state = results.scenario(estimates, row).model.state(name).is_some();
    let number = |column: Field<f64>, digits| {
        estimates
            .number(column, row)
            .map(|x| words::digits(x, digits))
    };
    let precision = match (number(STD_ERROR, 3), estimates.text(NOTE, row)) {
        (Some(error), _) => {
            let [lower, upper] =
                [LOWER, UPPER].map(|end| number(end, 4).unwrap_or("infinity".into()));
            format!(" ± {error} (95% interval {lower} to {upper})")
        }
        (_, Some("at-bound")) => ", at a bound of its range".into(),
        (_, Some("no-effect")) => ", where small changes of it have no effect".into(),
        _ => ", which the data do not determine".into(),
    };
    let relation = if is_state { "starts at" } else { "=" };
    format!(
        "{name} {relation} {}{precision}.",
        number(VALUE, 6).unwrap_or_default()
    )
}

fn headline(fitting: &Fitting) -> Vec<Column> {
    let mut columns = fitting.summary();
    columns.retain(|column| *column != RESIDUAL_SD && *column != OBSERVATIONS);
    columns
}

struct FitPlots<'a> {
    fitting: &'a Fitting,
    results: &'a Results<'a>,
    fitted: &'a Table,
    curve: &'a Table,
    fits: Vec<Slice>,
}

impl FitPlots<'_> {
    fn rows(&self, fit: &Slice, quantity: &Column) -> Vec<usize> {
        self.fitted.with_word(QUANTITY, &quantity.name, &fit.rows)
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
            [T, OBSERVED].map(|name| self.fitted.pick(name, &self.rows(fit, quantity)))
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
            let [x, y] = [self.curve.pick(T, &rows), self.curve.pick(quantity, &rows)];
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

    fn residuals(&self, quantity: &Column, against: Field<f64>) -> Panel {
        let x = match against.name == T.name {
            true => self.time(),
            false => self.scale(Axis::new(Label::from("Fitted ") + symbol(quantity))),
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
                self.fitted.pick(RESIDUAL, &rows),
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
