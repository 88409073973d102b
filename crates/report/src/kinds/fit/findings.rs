//! The estimates in sentences.

use limiar_analysis::columns::{PARAMETER, VALUE};
use limiar_analysis::kinds::fit::*;
use limiar_analysis::{Analysis, file_name};
use limiar_table::{Field, Table, words};

use super::{FITS, fitting_of, headline, title_of};
use crate::results::Results;

/// The most groups whose own estimates are told one by one.
const GROUPS: usize = 8;

pub fn findings(first: &Fitting, results: &Results<'_>) -> Vec<String> {
    let summary = results.summary();
    let Some(estimates) = results.table(ESTIMATES_TABLE) else {
        return results.ranges(&first.summary());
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
            findings.extend(results.ranges(&headline(first)));
            fits = vec![best];
        }
    }
    for row in fits {
        let own = fitting_of(results, summary, row).map(|own| of_fit(own, results, estimates, row));
        let place = results.heading(summary, row);
        findings.extend(own.iter().flatten().map(|own| format!("{place}{own}")));
    }
    let origin = first.counts.origin.as_ref();
    findings.extend(origin.map(|origin| format!("Time counts the days since {origin}.")));
    findings
}

/// The sentences on one row of the summary.
fn of_fit(fitting: &Fitting, results: &Results<'_>, estimates: &Table, row: usize) -> Vec<String> {
    let (summary, groups) = (results.summary(), &fitting.counts.groups);
    let number = |name: Field<f64>| summary.number(name, row).map(|x| words::digits(x, 6));
    let mut counts = words::count(fitting.counts.all.len(), "count");
    if !groups.by.is_empty() {
        counts += &format!(" in {}", words::count(groups.each.len(), "group"));
    }
    let (measure, field) = match fitting.counts.are_normal() {
        true => ("residual sum of squares", RSS),
        false if fitting.added.log_likelihood => ("log-likelihood", LOG_LIKELIHOOD),
        false => ("deviance", RSS),
    };
    let aic = number(AIC).map_or(String::new(), |aic| format!(" and an AIC of {aic}"));
    let value = number(field).unwrap_or_default();
    let mut sentences = vec![format!(
        "The fit to {counts} has a {measure} of {value}{aic}."
    )];
    if !groups.set.is_empty() {
        sentences.push(format!(
            "The data give each group its own {}.",
            words::list(&groups.set)
        ));
    }
    for rows in estimates.groups(results.rows_at(estimates, summary, row), &[PARAMETER]) {
        let name = estimates.text(PARAMETER, rows[0]).unwrap_or_default();
        let relation = fitting.model.state(name).map_or("=", |_| "starts at");
        if rows.len() > GROUPS {
            let role = fitting.model.state(name).map_or("", |_| "the start of ");
            let range = words::range(estimates.pick(VALUE, &rows)).unwrap_or_default();
            sentences.push(format!(
                "Among the groups, {role}{name} {range}; estimates.csv has each."
            ));
            continue;
        }
        for row in rows {
            let title = title_of(results, estimates, row);
            let group = title.map_or(String::new(), |title| format!("In {title}, "));
            sentences.push(format!(
                "{group}{name} {relation} {}.",
                estimate(fitting, estimates, row)
            ));
        }
    }
    let file = file_name(MODEL_FILE, (summary.rows() > 1).then_some(row));
    sentences.push(format!(
        "The fitted model is in {file}, for another study's `model`."
    ));
    if fitting.draws > 0 {
        let draws = words::count(fitting.draws, "draw");
        sentences.push(format!(
            "draws.csv has {draws} of the estimates, for another study's `cases`."
        ));
    }
    sentences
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

/// A value with its interval: the profile's for counts, and where the linearised one does not hold.
fn estimate(fitting: &Fitting, estimates: &Table, row: usize) -> String {
    let number = |field: Field<f64>| estimates.number(field, row);
    let value = number(VALUE).unwrap_or(f64::NAN);
    // Enough digits to tell an end from the value.
    let end = |field: Field<f64>| {
        let x = number(field)?;
        let differs = |&digits: &usize| words::digits(x, digits) != words::digits(value, digits);
        Some(words::digits(x, (4..9).find(differs).unwrap_or(4)))
    };
    let [lower, upper] = [LOWER, UPPER].map(|field| end(field).unwrap_or("infinity".into()));
    let error = number(STD_ERROR).map(|error| format!(" ± {}", words::digits(error, 3)));
    let note = estimates
        .text(PROFILE_NOTE, row)
        .filter(|_| fitting.added.profiles);
    let ends =
        [PROFILE_LOWER, PROFILE_UPPER].map(|field| end(field).filter(|_| fitting.added.profiles));
    let profile = match (ends, note) {
        ([Some(lower), Some(upper)], _) => Some(format!("{lower} to {upper}")),
        ([Some(lower), None], Some("open-above")) => Some(format!("from {lower}, open above")),
        ([None, Some(upper)], Some("open-below")) => Some(format!("up to {upper}, open below")),
        ([Some(lower), None], _) => Some(format!("from {lower}, its upper end not found")),
        ([None, Some(upper)], _) => Some(format!("up to {upper}, its lower end not found")),
        (_, Some("open")) => Some("open on both sides".into()),
        _ => None,
    };
    let profile = profile.map(|profile| format!(" (95% profile interval {profile}"));
    let is_normal = fitting.counts.are_normal();
    let precision = match (error, profile) {
        (Some(_), Some(profile)) if note.is_some() && is_normal => {
            format!("{profile}; the linearised one, {lower} to {upper}, does not hold here)")
        }
        (Some(_), Some(profile)) if note.is_some() => format!("{profile})"),
        (Some(error), Some(profile)) if !is_normal => format!("{error}{profile})"),
        (Some(error), _) => format!("{error} (95% interval {lower} to {upper})"),
        (None, profile) => {
            let why = match estimates.text(NOTE, row) {
                Some("at-bound") => ", at a bound of its range",
                Some("no-effect") => ", where small changes of it have no effect",
                _ => ", which the data do not determine",
            };
            format!("{why}{}", profile.map_or(String::new(), |own| own + ")"))
        }
    };
    format!("{}{precision}", words::digits(value, 6))
}
