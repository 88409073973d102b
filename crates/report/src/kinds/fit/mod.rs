//! How `fit` is shown.

mod figures;
mod findings;
mod profiles;

use std::any::Any;

use limiar_analysis::Analysis;
use limiar_analysis::kinds::fit::*;
use limiar_model::Dynamics;
use limiar_table::{Column, Table, TableName, words};

use super::{Presentation, describe_span};
use crate::figures::FigureSet;
use crate::results::Results;

/// The most fits that are described or drawn one by one.
const FITS: usize = 4;

impl Presentation for Fitting {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        findings::findings(self, results)
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        figures::add(self, results, set);
        profiles::add(results, set);
        set.sweep(results, &headline(self));
    }

    fn chooses(&self, name: &str) -> Option<String> {
        let (counts, unknowns) = (&self.counts, &self.unknowns);
        let is_set = |set: &String| set.strip_prefix("initial.").unwrap_or(set) == name;
        let is_along = |along: &(Column, Option<usize>)| along.1.is_some() && along.0.name == name;
        if unknowns.each.iter().any(|own| own.name == name) {
            Some("estimated".into())
        } else {
            (counts.groups.set.iter().any(is_set) || counts.along.iter().any(is_along))
                .then(|| "from the data".into())
        }
    }

    fn methods(&self) -> String {
        let (counts, groups) = (&self.counts, &self.counts.groups);
        let unknowns = self.unknowns.entries.iter().map(|own| {
            let each = if own.is_each { " for each group" } else { "" };
            format!(
                "{}{}{each}",
                own.role(),
                describe_span(&own.column.name, &own.span)
            )
        });
        let dispersion = counts
            .has(Errors::NegBinomial)
            .then(|| "the dispersion".into());
        let mut sentences = vec![format!(
            "The model was fitted to {} of {} by {}, with a bounded Levenberg–Marquardt method from {}, to estimate {}.",
            words::count(counts.all.len(), "count"),
            series(self, None),
            criterion(self),
            words::count(self.starts, "start"),
            words::list(&Vec::from_iter(unknowns.chain(dispersion))),
        )];
        if !groups.by.is_empty() {
            let set =
                Vec::from_iter(
                    groups
                        .set
                        .iter()
                        .map(|name| match name.strip_prefix("initial.") {
                            Some(state) => format!("the start of `{state}`"),
                            None => format!("`{name}`"),
                        }),
                );
            let set =
                (!set.is_empty()).then(|| format!(", with {} from the data", words::list(&set)));
            let (count, by) = (
                words::count(groups.each.len(), "group"),
                words::list(&groups.by),
            );
            sentences.push(format!(
                "It was run for each of {count}, by {by}{}.",
                set.unwrap_or_default()
            ));
        }
        sentences.extend(slopes(self));
        sentences.push(match counts.are_normal() {
            true => "Standard errors come from the linearised model, and 95% intervals from Student's t distribution.".into(),
            false => "Standard errors come from Fisher's information.".into(),
        });
        sentences.push("Profile intervals (95%) end where the log-likelihood has fallen by 1.92, with all else fitted again.".into());
        if self.draws > 0 {
            sentences.push(format!(
                "The uncertainty was carried in {}, each of them a new fit after noise of the size of the errors was added to the residuals (randomised maximum likelihood).",
                words::count(self.draws, "draw")
            ));
        }
        sentences.join(" ")
    }
}

/// The names of the series, or of those with some errors.
fn series(fitting: &Fitting, errors: Option<Errors>) -> String {
    let own = (fitting.counts.series.iter())
        .filter(|own| errors.is_none_or(|errors| own.errors == errors));
    words::list(&Vec::from_iter(
        own.map(|own| format!("`{}`", own.column.name)),
    ))
}

/// What was made as good as it can be.
fn criterion(fitting: &Fitting) -> String {
    let counts = &fitting.counts;
    if counts.are_normal() {
        let scale = match counts.offset {
            None => "the counts".into(),
            Some(0.0) => "the logarithms of the counts".into(),
            Some(offset) => format!("ln(count + {offset})"),
        };
        let is_weighted = counts.series.iter().any(|series| series.weight != 1.0);
        return format!(
            "{}least squares on {scale}",
            if is_weighted { "weighted " } else { "" }
        );
    }
    let mut kinds = vec![
        (Errors::Poisson, "Poisson"),
        (Errors::NegBinomial, "negative binomial"),
        (Errors::Normal, "normal"),
    ];
    kinds.retain(|kind| counts.has(kind.0));
    let each = kinds.iter().map(|&(errors, name)| match kinds.len() {
        1 => format!("{name} errors"),
        _ => format!("{name} errors for {}", series(fitting, Some(errors))),
    });
    format!(
        "maximum likelihood with {}",
        words::list(&Vec::from_iter(each))
    )
}

/// How the model and its slopes were worked out.
fn slopes(fitting: &Fitting) -> Option<String> {
    let (runner, dynamics) = (fitting.runner.as_ref()?, fitting.model.dynamics());
    let slopes = match runner.tangent {
        Some(_) if dynamics == Dynamics::None => "symbolic derivatives",
        Some(_) => "the variational equations",
        None => "central differences",
    };
    Some(match dynamics {
        Dynamics::Flow => format!(
            "The equations were integrated with {}, and sensitivities came from {slopes}.",
            runner.solver
        ),
        _ => format!("Sensitivities came from {slopes}."),
    })
}

/// The columns that are shown over a sweep.
fn headline(fitting: &Fitting) -> Vec<Column> {
    let of_groups = fitting
        .unknowns
        .each
        .iter()
        .filter(|own| own.group.is_some());
    let of_groups = Vec::from_iter(of_groups.map(|own| &own.column));
    let mut columns = fitting.summary();
    columns.retain(|column| *column != RESIDUAL_SD && *column != OBSERVATIONS);
    columns.retain(|column| !column.is_extra && !of_groups.contains(&column));
    columns
}

/// The fit that a row belongs to, which in a study of scenarios need not be the first.
fn fitting_of<'a>(results: &Results<'a>, table: &Table, row: usize) -> Option<&'a Fitting> {
    (&*results.scenario(table, row).analysis as &dyn Any).downcast_ref()
}

/// A table with rows. The folder of an earlier release may not have it at all.
fn filled<'r>(results: &'r Results<'_>, name: TableName) -> Option<&'r Table> {
    (results.rows(name) > 0).then(|| results.table(name))?
}

/// The label of a row's group, if its fit has groups.
fn group_of<'t>(results: &Results<'_>, table: &'t Table, row: usize) -> Option<&'t str> {
    fitting_of(results, table, row)?.counts.groups.by.first()?;
    table.text(GROUP, row)
}

/// What a row's group is called, such as "cage 5".
fn title_of(results: &Results<'_>, table: &Table, row: usize) -> Option<String> {
    let (label, fitting) = (
        group_of(results, table, row)?,
        fitting_of(results, table, row)?,
    );
    let group = fitting
        .counts
        .groups
        .each
        .iter()
        .find(|own| own.label == label)?;
    Some(group.title.clone())
}
