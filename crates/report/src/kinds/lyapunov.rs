//! The findings and figures of `lyapunov`.

use limiar_analysis::columns::SUMMARY;
use limiar_analysis::kinds::lyapunov::*;
use limiar_plot::{Axis, Bars, Panel};
use limiar_table::{Column, Table, words};

use super::running::method;
use super::{Presentation, by_scenario};
use crate::figures::{self, Chart, FigureSet, Part};
use crate::results::Results;

impl Presentation for LyapunovSpectrum {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let summary = results.summary();
        by_scenario::<Self>(results, |rows, _| {
            if let [row] = *rows {
                return one_point(&self.exponents(), summary, row);
            }
            let range = words::range(summary.pick(&self.exponents()[0], rows));
            let chaotic = Vec::from_iter(
                rows.iter()
                    .copied()
                    .filter(|&row| summary.holds(CHAOTIC, row)),
            );
            let place = results.among(&chaotic);
            let verdict = match chaotic.len() {
                0 => "No point is chaotic.".into(),
                count => format!(
                    "The motion is chaotic at {}{place}.",
                    words::share(count, rows.len(), "point")
                ),
            };
            range
                .map(|range| format!("The largest exponent {range}."))
                .into_iter()
                .chain([verdict])
                .collect()
        })
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        let (summary, mut exponents) = (results.summary(), self.exponents());
        let part = Part::new(4, exponents.len(), "exponent");
        exponents.truncate(4);
        match results.swept() {
            [key] if summary.text(key, 0).is_none() => {
                let chart = Chart::new(SUMMARY).x([&key.name]).y(&exponents);
                let mut figure = chart.y_line(0.0).figure(results);
                figure.columns = Some(1);
                set.add_part("exponents", figure, &[part]);
            }
            [] if summary.rows() == 1 => {
                let columns = self.exponents();
                let values = Vec::from_iter(
                    columns
                        .iter()
                        .map(|column| summary.number(column, 0).unwrap_or(f64::NAN)),
                );
                let names = Axis::categories(columns.iter().map(figures::symbol));
                let panel = Panel::new(names, "Lyapunov exponent").with(Bars::new(values));
                set.add("exponents", panel.into());
            }
            _ => set.sweep(results, &[exponents.swap_remove(0), CHAOTIC.column()]),
        }
    }

    fn methods(&self) -> String {
        let [transient, until] =
            [self.runner.transient, self.runner.until].map(|t| words::digits(t, 9));
        let how = if self.runner.is_map() {
            "at every step"
        } else {
            "continuously"
        };
        format!(
            "{}, together with an orthonormal frame of tangents whose QR factors were updated {how} from the exact Jacobian. \
             The Lyapunov exponents are the mean rates of stretching from t = {transient} to {until}, and the standard error \
             is from the means of 16 equal stretches.",
            method(&self.runner)
        )
    }
}

fn one_point(exponents: &[Column], summary: &Table, row: usize) -> Vec<String> {
    let value = |column| {
        summary
            .number(column, row)
            .map_or("−∞".into(), words::number)
    };
    let values = Vec::from_iter(exponents.iter().map(value));
    let error = summary
        .number(LYAPUNOV_ERROR, row)
        .filter(|&error| error > 1e-6)
        .map(|error| format!(" (the largest ± {})", words::digits(error, 1)));
    let subject = if values.len() == 1 {
        "exponent is"
    } else {
        "exponents are"
    };
    let mut sentences = vec![format!(
        "The Lyapunov {subject} {}{}.",
        words::list(&values),
        error.unwrap_or_default()
    )];
    let dimension = summary
        .number(DIMENSION, row)
        .map(|d| format!(", with a Kaplan–Yorke dimension of {}", words::digits(d, 3)));
    sentences.push(match summary.number(CHAOTIC, row) {
        Some(1.0) => format!("The motion is chaotic{}.", dimension.unwrap_or_default()),
        _ => "There is no sign of chaos.".into(),
    });
    sentences
}
