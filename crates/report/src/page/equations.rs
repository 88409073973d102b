//! The model, typeset.

use limiar_analysis::Scenario;
use limiar_model::document::{Entry, Item, Table as Document, Value};
use limiar_model::{Between, Input, Model, expr};
use limiar_plot::Label;
use limiar_table::{Column, words};

use super::by_scenario;
use super::html::escaped;
use super::mathml::{DEE, Typesetter, date, operator, stem, text};
use crate::figures;
use crate::kinds::presentation;

/// A parameter that is a formula is a definition too.
pub(super) const DEFINITIONS: &[&str] = &["parameters", "define"];

/// The symbol of one of a model's names.
pub(super) fn symbol(model: &Model, name: &str) -> Label {
    let array = || {
        model
            .arrays()
            .iter()
            .find(|array| array.name == name)
            .map(|own| &own.caption)
    };
    let input = || {
        model
            .outside()
            .iter()
            .find(|input| input.name == name)
            .map(|own| &own.caption)
    };
    let column =
        Column::named(model, name).or_else(|| Some(Column::of(name, array().or_else(input)?)));
    figures::symbol(&column.unwrap_or_else(|| Column::number(name)))
}

/// Whether an entry of [`DEFINITIONS`] is a formula, and not a number that the table of parameters has.
pub(super) fn is_definition(model: &Model, table: &str, entry: &Entry) -> bool {
    fn has_formula(item: &Item) -> bool {
        match &item.value {
            Value::List(items) => items.iter().any(has_formula),
            Value::Table(table) => table.get("value").is_some_and(has_formula),
            other => matches!(other, Value::Text(_)),
        }
    }
    table != "parameters"
        || model.definition(&entry.name).is_some()
        || (entry.name.contains('[') && has_formula(&entry.item))
}

/// Each part of the model once, or once for each of its forms if scenarios differ in it.
pub(super) fn all(scenarios: &[Scenario]) -> String {
    let parts: [(&str, &[&str]); 13] = [
        ("Indices", &["indices"]),
        ("Dynamics", &["rates", "next"]),
        ("Noise (Itô)", &["noise"]),
        ("Definitions", DEFINITIONS),
        ("Calendar", &["calendar"]),
        ("Inputs", &["inputs"]),
        ("Held values", &["held"]),
        ("Integrated over time", &["integrals"]),
        ("Rules", &["rules"]),
        ("Movement", &["move"]),
        ("Start", &["initial"]),
        ("Before the start", &["history"]),
        ("Outputs", &["outputs"]),
    ];
    let part = |(heading, keys): (&str, &[&str])| -> String {
        let typeset = |scenario: &Scenario| {
            let model = &scenario.model;
            let setter = Typesetter(&|name| symbol(model, name));
            let entries = keys.iter().flat_map(|&key| {
                let entries = model.written().entries_of(key).iter();
                entries.map(move |entry| (key, entry))
            });
            let lines: Vec<String> = entries
                .filter(|(key, entry)| is_definition(model, key, entry))
                .map(
                    |(key, entry)| match presentation(scenario).chooses(&entry.name) {
                        Some(role) if key == "initial" => line(
                            &(setter.key(&entry.name) + AT_ZERO + &text(&format!(" is {role}"))),
                            None,
                        ),
                        _ => equation(&setter, model, key, entry),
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
fn equation(setter: &Typesetter<'_>, model: &Model, key: &str, entry: &Entry) -> String {
    let (name, value) = (setter.key(&entry.name), setter.item(&entry.item));
    let empty = Document::default();
    let settings = entry.item.table().unwrap_or(&empty);
    let equals = operator("=");
    let math = match key {
        "rates" => setter.rate(&entry.name) + &equals + &value,
        "indices" => return index(setter, model, entry),
        "noise" => {
            let (drift, size) = (
                format!("<mo>⋯</mo>{DEE}<mi>t</mi><mo>+</mo>"),
                setter.factor(&entry.item),
            );
            let own = format!("{DEE}<msub><mi>W</mi><mrow>{name}</mrow></msub>");
            setter.change(&entry.name) + &equals + &drift + &size + &own
        }
        "history" => name + "<mrow><mo>(</mo><mi>t</mi><mo>)</mo></mrow>" + &equals + &value,
        "calendar" => {
            "<mi>t</mi>".to_owned()
                + &text(&format!(" counts the days from {}", start(&entry.item)))
        }
        "inputs" => {
            let input = |column: &Entry| {
                let about = column.item.table().and_then(|own| own.text("about"));
                let source = text(&format!(" is {}", source(model, column, settings)));
                line(&(setter.key(&column.name) + &source), about)
            };
            return settings.entries_of("columns").iter().map(input).collect();
        }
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

/// The column of a file that an input is, in words.
pub(super) fn source(model: &Model, input: &Entry, settings: &Document) -> String {
    let column = input
        .item
        .table()
        .map_or(Some(&input.item), |own| own.get("column"));
    let is_it = |own: &&Input| {
        let array = model.array_of(&own.name).map(|array| &array.name);
        array.unwrap_or(&own.name) == stem(&input.name)
    };
    let series = model
        .outside()
        .iter()
        .find(is_it)
        .and_then(|own| own.series.as_ref());
    let between = match series.map(|series| series.between) {
        Some(Between::Held) => " (held from row to row)",
        Some(_) => " (interpolated linearly)",
        None => "",
    };
    let [column, file] =
        [column, settings.get("file")].map(|item| item.map(words::written).unwrap_or_default());
    format!("the column “{column}” of {file}{between}")
}

/// A calendar's `start`, in words.
pub(super) fn start(start: &Item) -> String {
    let Some(parts) = start.table() else {
        return words::written(start);
    };
    let [year, month, day] =
        ["year", "month", "day"].map(|key| parts.get(key).map(words::written).unwrap_or_default());
    let numbers: Result<Vec<_>, _> = [&month, &day]
        .into_iter()
        .map(|part| expr::parse(part))
        .collect();
    let day = (numbers.ok().and_then(|numbers| date(&numbers)))
        .unwrap_or(format!("day {day} of month {month}"));
    match parts.number("year") {
        Some(_) => format!("{day} {year}"),
        None => format!("{day} of the year that “{year}” gives"),
    }
}

/// The entry of `[indices]` that gives an index its members, which is another's for a second name.
pub(super) fn members<'a>(model: &'a Model, index: &'a Entry) -> &'a Item {
    let indices = model.written().table("indices");
    let twin = |item: &&'a Item| indices?.get(item.text()?);
    let twins = std::iter::successors(Some(&index.item), twin);
    twins
        .take(indices.map_or(1, |own| own.entries.len()))
        .last()
        .unwrap_or(&index.item)
}

fn index(setter: &Typesetter<'_>, model: &Model, entry: &Entry) -> String {
    let (name, item) = (setter.name(&entry.name), members(model, entry));
    let (first, last) = match &item.value {
        Value::List(members) => {
            let members = Vec::from_iter(members.iter().map(words::written)).join(", ");
            return line(
                &(name + &operator("∈") + &text(&format!("{{{members}}}"))),
                None,
            );
        }
        Value::Table(range) => (range.get("from"), range.get("to")),
        _ => (None, Some(item)),
    };
    let [first, last] =
        [first, last].map(|end| end.map_or("<mn>1</mn>".into(), |end| setter.item(end)));
    line(
        &format!("{name}<mo>=</mo>{first}<mo>,</mo><mo>…</mo><mo>,</mo>{last}"),
        None,
    )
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
        ("offset", ", first at "),
        ("at", ", at "),
        ("start", ", from "),
        ("stop", ", until "),
        ("when", ", when "),
    ];
    let heading = text(name) + &clauses(setter, settings, &keys) + &text(":");
    let change = |entry: &Entry| {
        let math = setter.key(&entry.name) + &operator("←") + &setter.item(&entry.item);
        line(&format!(r#"<mspace width="2em"></mspace>{math}"#), None)
    };
    let changes = String::from_iter(settings.entries_of("set").iter().map(change));
    line(&heading, settings.text("about")) + &changes
}
