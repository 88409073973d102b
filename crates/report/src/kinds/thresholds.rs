//! The findings and figure of `thresholds`.

use limiar_analysis::kinds::AnyAnalysis;
use limiar_analysis::kinds::thresholds::*;
use limiar_plot::{Figure, Line, Panel, Points};
use limiar_table::{Column, Field, columns, words};

use super::Presentation;
use crate::figures::{self, FigureSet};
use crate::results::Results;

impl Presentation for Thresholds {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let summary = results.summary();
        let rows_where = |flag: f64| -> Vec<usize> {
            summary.rows_where(|row| summary.number(ADMISSIBLE, row) == Some(flag))
        };
        let (good, bad) = (rows_where(1.0), rows_where(0.0));
        let named = |row: usize, sentence: String| results.sentence(row, &sentence);
        let mut findings = Vec::new();
        if summary.rows() <= 4 {
            for &row in &good {
                let [n, f, p, d3] = [DELTA1, DELTA2, DELTA3, D3]
                    .map(|name| words::digits(summary.number(name, row).unwrap_or(f64::NAN), 6));
                findings.push(named(row, format!(
                    "the weights are admissible with d3 = {d3}; remove larvae above δ1 = {n} and females above δ2 = {f}, and release enemies below δ3 = {p}"
                )));
            }
        } else {
            let ends = [RATIO_MIN, RATIO_MAX].map(|field| summary.numbers(field).to_vec());
            let range = match (ends.clone().map(words::single), ends.map(words::range)) {
                ([Some(low), Some(high)], _) => {
                    format!(": d1/d2 must lie between {low} and {high}")
                }
                (_, [Some(low), Some(high)]) => {
                    format!(": d1/d2 must lie above a limit that {low} and below one that {high}")
                }
                _ => String::new(),
            };
            let share = words::share(good.len(), summary.rows(), "point");
            findings.push(format!("The weights are admissible at {share}{range}."));
        }
        // One example of each condition that fails.
        for rows in summary.groups(bad, &[CONDITION]) {
            let row = rows[rows.len() / 2];
            let objection = match &results.scenario(summary, row).analysis {
                AnyAnalysis::Thresholds(own) => own.objection(&results.parameters(summary, row)),
                _ => None,
            };
            let condition = summary.text(CONDITION, row).unwrap_or_default();
            let plain = || format!("the weights are not admissible: {condition}");
            findings.push(named(row, objection.unwrap_or_else(plain)));
        }
        if !good.is_empty() {
            findings.push(
                "The thresholds are a saddle point, not a minimum of the cost J, so for the cheapest policy use the kind `optimal-control` with the model `pest-schedule` (`limiar run optimal-schedule`).".into(),
            );
        }
        findings
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        let summary = results.summary();
        if summary.rows() == 1
            && let Some((curve, own)) = self.over_weight(&results.parameters(summary, 0))
        {
            set.add("thresholds", over_weight(&curve, own));
        }
        set.sweep(results, &columns![CONDITION, DELTA1, DELTA2, DELTA3]);
    }

    fn methods(&self) -> String {
        "The thresholds are the closed-form solution of Pontryagin's stationarity conditions (Silveira, 2014). The point was classified by the eigenvalues of the Hessian of the cost rate.".into()
    }
}

/// The thresholds over the admissible range of d1, with those of the study marked.
fn over_weight(curve: &[Weighted], own: Option<Weighted>) -> Figure {
    let weight = Column::number("d1").about("weight of the larvae");
    let panel = |(i, field): (usize, Field<f64>)| {
        let (x, y): (Vec<f64>, Vec<f64>) = curve.iter().map(|(d1, at)| (*d1, at[i])).unzip();
        let mut panel = Panel::new(figures::axis(&weight), figures::axis(&field.column()));
        panel.push(Line::new(x, y));
        if let Some((d1, at)) = own {
            panel.push(Points::new([d1], [at[i]]));
        }
        panel
    };
    let mut figure = Figure::new([DELTA1, DELTA2, DELTA3].into_iter().enumerate().map(panel));
    figure.description = "The thresholds over the admissible range of d1. A point marks the study's own weights, if they are admissible.".into();
    figure
}
