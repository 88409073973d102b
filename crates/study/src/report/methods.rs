//! What was run, in sentences for a paper.

use limiar_model::document::{Entry, Item};
use limiar_model::{Dynamics, Model, Parameter};

use super::by_scenario;
use super::equations::symbol;
use super::html::escaped;
use super::tables::{number, varied};
use crate::folder::Manifest;
use crate::study::{Scenario, Study};
use crate::words;

/// The paragraph, with `_{…}` for subscripts. What holds for every scenario is said once.
pub(super) fn paragraph(study: &Study, manifest: &Manifest) -> String {
    let scenarios = &study.scenarios;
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
        by_scenario(scenarios, &|scenario| {
            [vec![model(&scenario.model)], start_and_rules(scenario)].concat()
        })
        .into_iter()
        .map(qualified),
    );
    sentences.extend(parameters(scenarios));
    let work = |scenario: &Scenario| {
        let all = format!(
            "{} {}",
            scenario.analysis.methods(),
            scenario.driver.methods()
        );
        all.split_inclusive(". ")
            .map(|sentence| sentence.trim().to_owned())
            .collect()
    };
    sentences.extend(by_scenario(scenarios, &work).into_iter().map(qualified));
    let failed = manifest.tally.failed();
    sentences.extend((failed > 0).then(|| {
        format!(
            "No result was obtained at {} of {}.",
            words::whole(failed),
            words::count(manifest.tally.points, "point")
        )
    }));
    sentences.extend(checked(manifest));
    sentences.push(format!(
        "All computations were made in double precision with Limiar {}.",
        manifest.product_version
    ));
    sentences.join(" ")
}

fn model(model: &Model) -> String {
    let kind = match model.dynamics() {
        Dynamics::Flow => "ordinary differential equation",
        Dynamics::Map => "difference equation",
        Dynamics::None => return String::new(),
    };
    let state = |state: &limiar_model::State| match &state.caption.about {
        Some(about) => format!("{} ({about})", symbol(model, &state.name)),
        None => symbol(model, &state.name).to_string(),
    };
    let states: Vec<String> = model.states().iter().map(state).collect();
    let place = if model.is_lattice() {
        " at each site of a lattice"
    } else {
        ""
    };
    format!(
        "The model has {} for {}{place}.",
        words::count(states.len(), kind),
        words::list(&states)
    )
}

/// The starting values and the rules, in the formulas of the file, if the analysis runs over time.
fn start_and_rules(scenario: &Scenario) -> Vec<String> {
    let document = scenario.model.document();
    let formula = |item: &Item| {
        let item = item
            .table()
            .and_then(|table| table.get("value"))
            .unwrap_or(item);
        let text = item
            .text()
            .map_or_else(|| item.value.to_string(), str::to_owned);
        text.replace(">=", "≥").replace("<=", "≤").replace('*', " ")
    };
    let assignments = |entries: &[Entry], sign: &str| {
        let one = |entry: &Entry| {
            format!(
                "{} {sign} {}",
                symbol(&scenario.model, &entry.name),
                formula(&entry.item)
            )
        };
        words::list(&entries.iter().map(one).collect::<Vec<_>>())
    };
    let rule = |entry: &Entry| {
        let settings = entry.item.table()?;
        let clause =
            |(key, words): (&str, &str)| Some(format!(" {words} {}", formula(settings.get(key)?)));
        let when: String = [
            ("every", "at intervals of"),
            ("at", "at t ="),
            ("when", "when"),
        ]
        .into_iter()
        .filter_map(clause)
        .collect();
        let set = Some(settings.entries_of("set")).filter(|set| !set.is_empty())?;
        Some(format!(
            "The rule “{}” set {}{when}.",
            entry.name,
            assignments(set, "←")
        ))
    };
    if !OVER_TIME.contains(&scenario.kind.name) {
        return Vec::new();
    }
    let start = format!(
        "The starting values were {}.",
        assignments(document.entries_of("initial"), "=")
    );
    [start]
        .into_iter()
        .chain(document.entries_of("rules").iter().filter_map(rule))
        .collect()
}

/// The analyses that follow the model from its start, with its rules.
const OVER_TIME: [&str; 5] = [
    "trajectory",
    "treatments",
    "orbit",
    "lattice",
    "optimal-control",
];

/// The fixed values: those that all scenarios share, and then each one's own.
fn parameters(scenarios: &[Scenario]) -> Vec<String> {
    let fixed = |scenario: &Scenario| {
        let assignment = |parameter: &Parameter| {
            format!(
                "{} = {}",
                symbol(&scenario.model, &parameter.name),
                number(parameter.value, 15)
            )
        };
        let parameters = scenario.model.parameters().iter();
        parameters
            .filter(|parameter| varied(scenario, &parameter.name).is_none())
            .map(assignment)
            .collect()
    };
    let values = by_scenario(scenarios, &fixed);
    let of = |name: Option<&str>| {
        let holds = |names: &[&str]| name.map_or(names.is_empty(), |name| names.contains(&name));
        let own: Vec<&String> = values
            .iter()
            .filter(|(_, names)| holds(names))
            .map(|(value, _)| value)
            .collect();
        (!own.is_empty()).then(|| words::list(&own))
    };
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

fn checked(manifest: &Manifest) -> Option<String> {
    let found = manifest.accuracy.as_ref()?;
    Some(format!(
        "As a check of accuracy, {} computed again with {}; the largest relative difference was {}, in {}.",
        if manifest.tally.points == 1 {
            "the run was".into()
        } else if found.points == 1 {
            "one point was".into()
        } else {
            format!("{} points were", found.points)
        },
        found.method,
        number(found.largest_difference, 2),
        found.quantity,
    ))
}

/// The body of the section on the accuracy check.
pub(super) fn accuracy(manifest: &Manifest) -> String {
    let verdict = match manifest.accuracy.as_ref().map(|found| &found.warning) {
        Some(Some(warning)) => format!("Warning: {warning}"),
        Some(None) => "The check raised no warning.".into(),
        None => "No point was computed a second time: the check is for runs that integrate a flow, unless it is turned off.".into(),
    };
    checked(manifest)
        .into_iter()
        .chain([verdict])
        .map(|sentence| format!("<p>{}</p>\n", escaped(&sentence)))
        .collect()
}
