//! The findings and figures of `turing`.

use limiar_analysis::Analysis;
use limiar_analysis::kinds::turing::*;
use limiar_table::{Table, columns, words};

use super::Presentation;
use super::lattice::{FEW_POINTS, TOLD};
use crate::figures::{Chart, FigureSet};
use crate::results::Results;

impl Presentation for Turing {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let summary = results.summary();
        let found = |&row: &usize| summary.number(GROWTH, row).is_some();
        let rows: Vec<usize> = (0..summary.rows()).filter(found).collect();
        if rows.len() <= TOLD {
            let told = |&row: &usize| Some(results.sentence(row, &clause(summary, row)?));
            return rows.iter().filter_map(told).collect();
        }
        let [stable, turing, local] = ["none", "turing", "local"]
            .map(|word| words::whole(summary.with_word(INSTABILITY, word, &rows).len()));
        let tally = format!(
            "Of {}, the equilibrium is stable at {stable}, forms a Turing pattern at {turing}, and is unstable even without movement at {local}.",
            words::count(rows.len(), "point")
        );
        [vec![tally], results.ranges(&self.summary()[..2])].concat()
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        if results.summary().rows() <= FEW_POINTS {
            let chart = Chart::new(DISPERSION_TABLE).x([S]).y([GROWTH]).y_line(1.0);
            set.chart(results, "dispersion", chart);
        }
        if !results.swept().is_empty() {
            set.sweep(results, &columns![GROWTH, WAVELENGTH, INSTABILITY]);
        }
    }

    fn methods(&self) -> String {
        "One step of movement and local dynamics was linearised, with exact derivatives, at the \
         uniform equilibrium. The largest modulus of its multipliers was maximised over all \
         wavenumbers of an unbounded lattice."
            .into()
    }
}

fn clause(summary: &Table, row: usize) -> Option<String> {
    let growth = words::digits(summary.number(GROWTH, row)?, 6);
    let uniform = summary.number(UNIFORM_GROWTH, row)?;
    let fastest = match summary.number(WAVELENGTH, row) {
        Some(length) => format!("waves {} sites long", words::digits(length, 3)),
        None => "uniform changes".into(),
    };
    let verdict = match summary.number(UNSTABLE, row)? {
        0.0 => "is stable to waves of every length. The slowest to fade",
        _ if uniform > 1.0 => "is unstable even without movement. The fastest to grow",
        _ => "is stable alone, but movement makes a Turing pattern. The fastest to grow",
    };
    Some(format!(
        "the equilibrium {verdict} are {fastest}, by a factor of {growth} a step"
    ))
}
