//! The parameters, and the first rows of the results.

use std::collections::HashSet;

use limiar_analysis::Scenario;
use limiar_model::Parameter;
use limiar_table::{Cell, Column, Content, Schema, Values, words};

use super::by_scenario;
use super::equations::symbol;
use super::html::{self, escaped, marked_up};
use super::mathml::Typesetter;
use crate::kinds::presentation;
use crate::results::Results;

/// How many rows of each table are shown.
const ROWS: usize = 8;

pub(super) fn number(value: f64, digits: usize) -> String {
    words::digits(value, digits).replace('-', "−")
}

/// What a scenario does with a parameter, or a state's start, unless it leaves it as it is.
pub(super) fn chosen(scenario: &Scenario, name: &str) -> Option<String> {
    let driver = &scenario.driver;
    let members = driver.ensemble.iter().flat_map(|own| own.over.ranges());
    let mut keys =
        (driver.keys().iter().chain(driver.over())).zip(driver.ranges().into_iter().chain(members));
    match keys.find(|(key, _)| key.name == name) {
        Some((_, (low, high))) => Some(format!(
            "varied from {} to {}",
            number(low, 7),
            number(high, 7)
        )),
        None => presentation(scenario).chooses(name),
    }
}

pub(super) fn parameters(scenarios: &[Scenario]) -> String {
    let (mut all, mut seen) = (Vec::new(), HashSet::new());
    for scenario in scenarios {
        for parameter in scenario.model.parameters() {
            if seen.insert(&parameter.name) {
                all.push((scenario, parameter));
            }
        }
    }
    let row = |&(first, Parameter { name, caption, .. }): &(&Scenario, &Parameter)| {
        let value = |scenario: &Scenario| {
            let fixed = scenario
                .model
                .parameter(name)
                .map(|index| number(scenario.model.parameters()[index].value, 15));
            fixed
                .map(|fixed| chosen(scenario, name).unwrap_or(fixed))
                .into_iter()
                .collect()
        };
        let form = |(value, names): (String, Vec<&str>)| match names[..] {
            [] => value,
            _ => format!(
                "{value} <span class=\"faint\">({})</span>",
                escaped(&names.join(", "))
            ),
        };
        let values: Vec<String> = by_scenario(scenarios, &value)
            .into_iter()
            .map(form)
            .collect();
        let unit = caption
            .unit
            .as_deref()
            .map(|unit| format!(" ({})", marked_up(unit)));
        vec![
            format!(
                "<math>{}</math>",
                Typesetter(&|name| symbol(&first.model, name)).name(name)
            ),
            format!("<code>{}</code>", escaped(name)),
            values.join("<br>"),
            escaped(caption.about.as_deref().unwrap_or_default()) + &unit.unwrap_or_default(),
        ]
    };
    match all[..] {
        [] => String::new(),
        _ => html::table(
            &["Symbol", "Name", "Value", "Meaning"].map(String::from),
            &all.iter().map(row).collect::<Vec<_>>(),
        ),
    }
}

pub(super) fn heads(results: &Results<'_>) -> String {
    let head = |schema: &Schema| {
        let (table, name, all) = (
            results.read(schema, ROWS, 1),
            schema.name,
            results.rows(schema.name),
        );
        let cells = |row: usize| {
            let cell = |(column, values): (&Column, &Values)| match values.cell(row) {
                Cell::Text(text) => escaped(text),
                Cell::Number(value) if value.is_nan() => String::new(),
                Cell::Number(value) if column.is_date => words::date(value),
                Cell::Number(value) if column.content == Content::Flag => {
                    (value != 0.0).to_string()
                }
                Cell::Number(value) => number(
                    value,
                    if column.content == Content::Count {
                        15
                    } else {
                        6
                    },
                ),
            };
            schema.columns.iter().zip(&table.values).map(cell).collect()
        };
        let shown = if all > ROWS {
            format!("the first {ROWS} of ")
        } else {
            String::new()
        };
        let headings: Vec<String> = schema
            .columns
            .iter()
            .map(|column| escaped(&column.name))
            .collect();
        format!(
            "<h3><a href=\"{name}.csv\">{name}.csv</a> <span class=\"faint\">{shown}{}</span></h3>\n{}",
            words::count(all, "row"),
            html::table(&headings, &(0..table.rows()).map(cells).collect::<Vec<_>>()),
        )
    };
    results.schemas.all().map(head).collect()
}
