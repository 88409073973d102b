//! What was run, in sentences for a paper.

use std::collections::HashMap;

use limiar_analysis::kinds::AnyAnalysis;
use limiar_analysis::{Account, Scenario};
use limiar_model::{Between, Input, Parameter};
use limiar_table::words;

use super::html::escaped;
use super::tables::{chosen, number};
use super::{by_scenario, inline, model};
use crate::drivers;
use crate::kinds::presentation;
use crate::results::FEW;

/// The paragraph, with `_{…}` for subscripts. What holds for every scenario is said once.
pub(super) fn paragraph(scenarios: &[Scenario], account: &Account, version: &str) -> String {
    let mut sentences = Vec::new();
    let names: Vec<&str> = scenarios
        .iter()
        .filter_map(|scenario| scenario.name.as_deref())
        .collect();
    sentences.extend(
        (names.len() > 1)
            .then(|| format!("The study compares the scenarios {}.", words::list(&names))),
    );
    let qualified = |(sentence, names): (String, Vec<&str>)| match names[..] {
        [] => sentence,
        _ => {
            let is_word = sentence
                .chars()
                .nth(1)
                .is_some_and(|second| second.is_lowercase() || second == ' ');
            let (first, rest) = sentence
                .split_at_checked(usize::from(is_word))
                .unwrap_or(("", &sentence));
            format!("In {}, {}{rest}", words::list(&names), first.to_lowercase())
        }
    };
    sentences.extend(
        by_scenario(scenarios, &model::sentences)
            .into_iter()
            .map(qualified),
    );
    sentences.extend(parameters(scenarios));
    let work = |scenario: &Scenario| {
        let all = format!(
            "{}{}{} {}",
            presentation(scenario).methods(),
            cut_intervals(scenario).unwrap_or_default(),
            varying_settings(scenario).unwrap_or_default(),
            drivers::methods(&scenario.driver)
        );
        inline::within(&scenario.model, &all)
            .split_inclusive(". ")
            .map(|sentence| sentence.trim().to_owned())
            .collect()
    };
    sentences.extend(by_scenario(scenarios, &work).into_iter().map(qualified));
    let failed = account.tally.failed();
    let share = words::share(failed, account.tally.points, "point");
    sentences.extend((failed > 0).then(|| format!("No result was obtained at {share}.")));
    sentences.extend(checked(account));
    sentences.push(format!(
        "All computations were made in double precision with Limiar {version}."
    ));
    sentences.join(" ")
}

fn varying_settings(scenario: &Scenario) -> Option<String> {
    let all = scenario.varying_settings();
    let all = Vec::from_iter(all.map(|own| format!("`{}` with `{}`", own.key, own.text)));
    (!all.is_empty()).then(|| {
        format!(
            " These are the settings of the first point; each point had its own {}.",
            words::list(&all)
        )
    })
}

/// That the intervals of a schedule follow the rows of its inputs, unless the study set their number.
fn cut_intervals(scenario: &Scenario) -> Option<&'static str> {
    let AnyAnalysis::OptimalControl(schedule) = &scenario.analysis else {
        return None;
    };
    let is_held =
        |input: &Input| (input.series.as_ref()).is_none_or(|own| own.between == Between::Held);
    (schedule.settings.get("intervals").is_none() && scenario.model.outside().iter().any(is_held))
        .then_some(" The intervals were cut again where a held input changed.")
}

/// The fixed values: those that all scenarios share, and then each one's own.
fn parameters(scenarios: &[Scenario]) -> Vec<String> {
    let fixed = |scenario: &Scenario| {
        let assignment = |parameter: &Parameter| {
            let model = &scenario.model;
            match model
                .array_of(&parameter.name)
                .filter(|array| array.members.len() > FEW)
            {
                Some(array) => format!(
                    "{} as in the table of parameters",
                    inline::name(model, &array.key())
                ),
                None => format!(
                    "{} = {}",
                    inline::name(model, &parameter.name),
                    number(parameter.value, 15)
                ),
            }
        };
        let parameters = scenario.model.parameters().iter();
        let kept = parameters.filter(|parameter| chosen(scenario, &parameter.name).is_none());
        let mut values = Vec::from_iter(kept.map(assignment));
        values.dedup();
        values
    };
    let values = by_scenario(scenarios, &fixed);
    let mut owned: HashMap<Option<&str>, Vec<&String>> = HashMap::new();
    for (value, names) in &values {
        let owners = names.iter().copied().map(Some);
        for owner in owners.chain(names.is_empty().then_some(None)) {
            owned.entry(owner).or_default().push(value);
        }
    }
    let of = |name: Option<&str>| Some(words::list(owned.get(&name)?));
    let own = |scenario: &Scenario| {
        let name = scenario.name.as_deref()?;
        Some(format!("In {name}, {}.", of(Some(name))?))
    };
    let common = of(None).map(|values| format!("The fixed parameters were {values}."));
    common
        .into_iter()
        .chain(scenarios.iter().filter_map(own))
        .collect()
}

fn checked(account: &Account) -> Option<String> {
    let found = account.accuracy.as_ref()?;
    Some(format!(
        "As a check of accuracy, {} computed again with {}; the largest relative difference was {}, in {}.",
        match (account.tally.points, found.points) {
            (1, _) => "the run was".into(),
            (_, 1) => "one point was".into(),
            (_, points) => format!("{points} points were"),
        },
        found.method,
        number(found.largest_difference, 2),
        found.quantity,
    ))
}

/// The body of the section on the accuracy check.
pub(super) fn accuracy(account: &Account) -> String {
    let verdict = match account.accuracy.as_ref().map(|found| &found.warning) {
        Some(Some(warning)) => format!("Warning: {warning}"),
        Some(None) => "The check raised no warning.".into(),
        None => "No point was computed a second time: the check is for runs that integrate a flow, unless it is turned off.".into(),
    };
    checked(account)
        .into_iter()
        .chain([verdict])
        .map(|sentence| format!("<p>{}</p>\n", escaped(&sentence)))
        .collect()
}
