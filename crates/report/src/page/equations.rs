//! The model, typeset.

use limiar_analysis::Scenario;
use limiar_model::Model;
use limiar_model::document::{Entry, Item, Table as Document};
use limiar_plot::Label;
use limiar_table::{Column, words};

use super::by_scenario;
use super::html::escaped;
use super::mathml::{Typesetter, operator, text};
use crate::figures;
use crate::kinds::presentation;

/// A parameter that is a formula is a definition too.
pub(super) const DEFINITIONS: &[&str] = &["parameters", "define"];

/// The symbol of one of a model's names.
pub(super) fn symbol(model: &Model, name: &str) -> Label {
    figures::symbol(&Column::named(model, name).unwrap_or_else(|| Column::number(name)))
}

/// Each part of the model once, or once for each of its forms if scenarios differ in it.
pub(super) fn all(scenarios: &[Scenario]) -> String {
    let parts: [(&str, &[&str]); 8] = [
        ("Dynamics", &["rates", "next"]),
        ("Definitions", DEFINITIONS),
        ("Held values", &["held"]),
        ("Integrated over time", &["integrals"]),
        ("Rules", &["rules"]),
        ("Movement", &["move"]),
        ("Start", &["initial"]),
        ("Outputs", &["outputs"]),
    ];
    let part = |(heading, keys): (&str, &[&str])| -> String {
        let typeset = |scenario: &Scenario| {
            let model = &scenario.model;
            let setter = Typesetter(&|name| symbol(model, name));
            let entries = keys.iter().flat_map(|&key| {
                let entries = model.document().entries_of(key).iter();
                entries.map(move |entry| (key, entry))
            });
            let lines: Vec<String> = entries
                .filter(|(key, entry)| {
                    *key != "parameters" || model.definition(&entry.name).is_some()
                })
                .map(
                    |(key, entry)| match presentation(scenario).chooses(&entry.name) {
                        Some(role) if key == "initial" => line(
                            &(setter.name(&entry.name) + AT_ZERO + &text(&format!(" is {role}"))),
                            None,
                        ),
                        _ => equation(&setter, key, entry),
                    },
                )
                .collect();
            // Definitions stand alone, so those that scenarios have in common are shown once.
            if keys == DEFINITIONS {
                lines
            } else {
                vec![lines.concat()]
            }
        };
        let form = |body: String, names: &[&str]| match names {
            [] => format!("<h3>{heading}</h3>\n{body}"),
            _ => format!(
                "<h3>{heading} <span class=\"faint\">in {}</span></h3>\n{body}",
                escaped(&words::list(names))
            ),
        };
        let mut texts = by_scenario(scenarios, &typeset);
        texts.sort_by_key(|text| !text.1.is_empty());
        let joined = |alike: &[(String, Vec<&str>)]| {
            form(
                alike.iter().map(|text| text.0.as_str()).collect(),
                &alike[0].1,
            )
        };
        texts.chunk_by(|a, b| a.1 == b.1).map(joined).collect()
    };
    parts.into_iter().map(part).collect()
}

fn line(math: &str, note: Option<&str>) -> String {
    let note = note.map(|note| format!("<span class=\"faint\">{}</span>", escaped(note)));
    format!(
        "<div class=\"equation scroll\"><math>{math}</math>{}</div>\n",
        note.unwrap_or_default()
    )
}

/// One entry of the table `key`.
fn equation(setter: &Typesetter<'_>, key: &str, entry: &Entry) -> String {
    let (name, value) = (setter.name(&entry.name), setter.item(&entry.item));
    let empty = Document::default();
    let settings = entry.item.table().unwrap_or(&empty);
    let equals = operator("=");
    let math = match key {
        "rates" => setter.rate(&entry.name) + &equals + &value,
        "next" => name + &operator("←") + &value,
        "initial" => {
            let start = settings
                .get("file")
                .map_or(value, |file| text(&format!("the field in {}", file.value)));
            name + AT_ZERO + &equals + &start
        }
        "held" => {
            name + &equals + &value + &clauses(setter, settings, &[("every", ", read every ")])
        }
        "move" => {
            let way = |way: &Entry| text(&format!(" {} ", way.name)) + &setter.item(&way.item);
            let ways = Vec::from_iter(settings.entries.iter().map(way));
            name + &text(":") + &ways.join(&text(","))
        }
        "rules" => return rule(setter, &entry.name, settings),
        _ => name + &equals + &value,
    };
    line(&math, settings.text("about"))
}

const AT_ZERO: &str = "<mrow><mo>(</mo><mn>0</mn><mo>)</mo></mrow>";

/// Those of some settings that are given, each after its words.
fn clauses(setter: &Typesetter<'_>, settings: &Document, keys: &[(&str, &str)]) -> String {
    let listed = |item: &Item| {
        let items = item.list().iter().map(|item| setter.item(item));
        Vec::from_iter(items).join(&operator(","))
    };
    let own: String = keys
        .iter()
        .filter_map(|(key, words)| Some(text(words) + &listed(settings.get(key)?)))
        .collect();
    let sample = |entry: &Entry| text(&format!(" {} ", entry.name)) + &setter.item(&entry.item);
    let sample: Vec<String> = settings.entries_of("sample").iter().map(sample).collect();
    if sample.is_empty() {
        own
    } else {
        own + &text(", sampled with") + &sample.join(&text(","))
    }
}

fn rule(setter: &Typesetter<'_>, name: &str, settings: &Document) -> String {
    let keys = [
        ("every", ", every "),
        ("at", ", at "),
        ("start", ", from "),
        ("stop", ", until "),
        ("when", ", when "),
    ];
    let heading = text(name) + &clauses(setter, settings, &keys) + &text(":");
    let change = |entry: &Entry| {
        let math = setter.name(&entry.name) + &operator("←") + &setter.item(&entry.item);
        line(&format!(r#"<mspace width="2em"></mspace>{math}"#), None)
    };
    let changes = String::from_iter(settings.entries_of("set").iter().map(change));
    line(&heading, settings.text("about")) + &changes
}
