//! The findings and figures of `bifurcations`.

mod curves;
mod diagram;
mod findings;
mod plane;

use limiar_analysis::FEW;
use limiar_analysis::kinds::AnyAnalysis;
use limiar_analysis::kinds::bifurcations::*;
use limiar_table::{Column, Table, words};

use super::stability::{box_finding, spectrum_method};
use super::{Presentation, cycle};
use crate::figures::FigureSet;
use crate::results::Results;

impl Presentation for Bifurcations {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let mut findings = match results.summary().rows() <= FEW {
            true => findings::each_point(results),
            false => findings::whole_sweep(results),
        };
        let summary = results.summary();
        let is_delayed = |row: usize| matches!(&results.scenario(summary, row).analysis, AnyAnalysis::Bifurcations(own) if own.system.has_delays());
        if (0..summary.rows()).any(is_delayed) {
            findings.push(
                "With delays, cycles are not followed: the diagram shows only equilibria.".into(),
            );
        }
        findings.push(box_finding(
            results,
            &self.states,
            self.scan.region.is_complete(self.states.len()),
        ));
        findings
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        set.add("plane", curves::figure(results).unwrap_or_default());
        set.add("regions", plane::figure(results).unwrap_or_default());
        diagram::add(results, set);
    }

    fn chooses(&self, name: &str) -> Option<String> {
        let range = words::from_to(self.scan.from, self.scan.to, 7);
        (name == self.parameter.name).then(|| format!("varied {range}"))
    }

    fn methods(&self) -> String {
        let cycles = self
            .shooting
            .as_ref()
            .map(|_| format!(" {}, and continued in the same way.", cycle::METHOD));
        let (values, how) =
            spectrum_method(self.system.has_delays(), self.system.model().dynamics());
        let curves = self.second.as_ref().map(|second| {
            format!(
                " Each bifurcation was then continued in `{}` as well ({}), by a minimally extended system, and what is \
                 stable between the curves was taken from diagrams that cross them.",
                second.parameter.name,
                words::from_to(second.scan.from, second.scan.to, 7)
            )
        });
        format!(
            "Branches of equilibria were followed by pseudo-arclength continuation in `{}` ({}), from every equilibrium \
             found at a series of values and from each branch point. Bifurcations were located by Brent's method on \
             {values}, and their criticality was taken from the first Lyapunov coefficient.{how}{}{}",
            self.parameter.name,
            self.chooses(&self.parameter.name).unwrap_or_default(),
            cycles.unwrap_or_default(),
            curves.unwrap_or_default()
        )
    }
}

/// The column of the parameter that a row's scenario varies.
fn varied_in<'a>(results: &Results<'_>, table: &'a Table, row: usize) -> Option<&'a Column> {
    let model = &results.scenario(table, row).model;
    let mut own = table.schema.columns.iter().skip(results.schemas.keys.len());
    own.find(|column| {
        model.parameter(&column.name).is_some() && table.number(*column, row).is_some()
    })
}
