//! `limiar describe`.

use limiar::model::document::{Entry, Item, Value};
use limiar::model::{Array, Caption, Dynamics, Model, Tape};
use limiar::stability::{Complex, Equilibria, Equilibrium, Region, System};
use limiar::study::words::{digits, list};

/// Equilibria past this many are only counted.
const SHOWN: usize = 40;
/// A longer cell runs on, and does not push the other rows off the screen.
const WIDEST: usize = 60;
/// The most members of an array, and roots of a delayed model, that are listed.
const MEMBERS: usize = 12;
const ROOTS: usize = 4;

type Rows = Vec<Vec<String>>;

/// A model's equations, parameters, equilibria and their stability, for the terminal.
pub fn describe(model: &Model) -> String {
    let document = model.written();
    let heading: Vec<&str> = ["title", "about"]
        .iter()
        .filter_map(|key| document.text(key))
        .collect();
    let start = model.start(&model.defaults());
    let states = model.states().iter().zip(start).map(|(state, value)| {
        let written = written(model, "initial", &state.name);
        let value = if model.is_lattice() {
            written
        } else {
            digits(value, 7)
        };
        vec![
            state.name.clone(),
            format!("= {value}"),
            meaning(&state.caption),
        ]
    });
    let parameters = model.parameters().iter().map(|parameter| {
        vec![
            parameter.name.clone(),
            format!("= {}", digits(parameter.value, 10)),
            meaning(&parameter.caption),
        ]
    });
    let mut parts = vec![
        heading.join("\n"),
        section("Indices", listing(model, "indices")),
        section("Equations", equations(model)),
        section("Noise", listing(model, "noise")),
        section("Start", abridged(model, states)),
        section("History", listing(model, "history")),
        section("Parameters", abridged(model, parameters)),
        definitions(model),
    ];
    for (title, name) in [
        ("Calendar", "calendar"),
        ("Inputs", "inputs"),
        ("Rules", "rules"),
        ("Held values", "held"),
        ("Lattice", "space"),
        ("Movement", "move"),
    ] {
        let entries = document.entries_of(name).iter();
        parts.push(section(
            title,
            entries
                .map(|entry| vec![entry.name.clone(), settings(&entry.item)])
                .collect(),
        ));
    }
    if model.dynamics() != Dynamics::None {
        parts.push(equilibria(model));
    }
    parts.retain(|part| !part.is_empty());
    parts.join("\n\n")
}

/// The entries of a table as they were typed.
fn listing(model: &Model, table: &str) -> Rows {
    let row = |entry: &Entry| vec![entry.name.clone(), format!("= {}", formula(&entry.item))];
    model.written().entries_of(table).iter().map(row).collect()
}

/// Rows that start with a name, with only the first and the last of a long array's.
fn abridged(model: &Model, rows: impl Iterator<Item = Vec<String>>) -> Rows {
    let shown = |row: Vec<String>| {
        let array = model
            .array_of(&row[0])
            .filter(|own| own.members.len() > MEMBERS);
        match array.map_or(&[][..], |own| &own.members) {
            [_, second, ..] if *second == row[0] => Some(vec!["…".into()]),
            [first, .., last] if *first != row[0] && *last != row[0] => None,
            _ => Some(row),
        }
    };
    rows.filter_map(shown).collect()
}

/// Rows in aligned columns under a title; nothing if there are none.
fn section(title: &str, rows: Rows) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| Some(row.get(column)?.chars().count()))
            .max()
            .unwrap_or(0)
            .min(WIDEST)
    };
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .enumerate()
            .map(|(column, cell)| format!("  {cell:0$}", width(column)));
        format!("\n{}", cells.collect::<String>().trim_end())
    };
    match rows.is_empty() {
        true => String::new(),
        false => title.to_owned() + &rows.iter().map(line).collect::<String>(),
    }
}

/// A value as the file has it, without quotes.
fn settings(item: &Item) -> String {
    match &item.value {
        Value::Text(text) => text.split_whitespace().collect::<Vec<_>>().join(" "),
        Value::Table(table) => {
            let entry = |entry: &Entry| match entry.item.table() {
                Some(_) => format!("{} {{ {} }}", entry.name, settings(&entry.item)),
                None => format!("{} = {}", entry.name, settings(&entry.item)),
            };
            table
                .entries
                .iter()
                .map(entry)
                .collect::<Vec<_>>()
                .join("; ")
        }
        other => other.to_string(),
    }
}

fn written(model: &Model, section: &str, name: &str) -> String {
    let item = model
        .document()
        .table(section)
        .and_then(|table| table.get(name));
    item.map(formula).unwrap_or_default()
}

fn formula(item: &Item) -> String {
    settings(
        item.table()
            .and_then(|table| table.get("value"))
            .unwrap_or(item),
    )
}

fn meaning(caption: &Caption) -> String {
    let unit = caption.unit.as_ref().map(|unit| format!("({unit})"));
    [caption.about.clone(), unit]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ")
}

fn equations(model: &Model) -> Rows {
    let (rates, next) = (listing(model, "rates"), listing(model, "next"));
    let rate = |row: Vec<String>| vec![format!("d{}/dt", row[0]), row[1].clone()];
    let step = |row: Vec<String>| vec![row[0].clone(), row[1].replacen('=', "←", 1)];
    Vec::from_iter(
        rates
            .into_iter()
            .map(rate)
            .chain(next.into_iter().map(step)),
    )
}

/// Each definition's formula, and its value if it reads parameters only.
fn definitions(model: &Model) -> String {
    let inputs = model.inputs(&[], &model.defaults(), 0.0);
    let mut rows = Vec::new();
    for (table, row) in ["parameters", "define"].iter().flat_map(|&table| {
        listing(model, table)
            .into_iter()
            .map(move |row| (table, row))
    }) {
        let Some(definition) = model.definition(&row[0]) else {
            let is_meant = |array: &&Array| row[0].split('[').next() == Some(&array.name);
            let mut members = model
                .arrays()
                .iter()
                .filter(is_meant)
                .flat_map(|own| &own.members);
            if table == "define" || members.any(|member| model.definition(member).is_some()) {
                rows.push(row);
            }
            continue;
        };
        rows.push(row);
        let is_fixed = model.is_constant(model.graph(), definition.value);
        let value = is_fixed.then(|| {
            format!(
                "= {}",
                digits(
                    Tape::new(model.graph(), &[definition.value]).values(&inputs)[0],
                    7
                )
            )
        });
        let note = format!(
            "{}  {}",
            value.unwrap_or_default(),
            meaning(&definition.caption)
        );
        if !note.trim().is_empty() {
            rows.push(vec![String::new(), note]);
        }
    }
    section("Definitions", rows)
}

fn eigenvalues(values: &[Complex<f64>], most: usize) -> String {
    let text = |value: &Complex<f64>| match value.im {
        0.0 => digits(value.re, 5),
        im => format!("{} ± {}i", digits(value.re, 5), digits(im, 5)),
    };
    let mut values = values.iter().filter(|value| value.im >= 0.0);
    let shown = Vec::from_iter(values.by_ref().take(most).map(text)).join(", ");
    shown + if values.next().is_some() { ", …" } else { "" }
}

fn equilibria(model: &Model) -> String {
    let system = match System::new(model) {
        Ok(system) => system,
        Err(unfit) => return format!("Equilibria\n  None are given: {unfit}."),
    };
    let found = system.equilibria(&model.defaults(), &Region::default());
    let names = model.states().iter().map(|state| state.name.as_str());
    let last = match model.dynamics() {
        Dynamics::Map => "multipliers",
        _ if system.has_delays() => "rightmost roots",
        _ => "eigenvalues",
    };
    let roots = if system.has_delays() {
        ROOTS
    } else {
        usize::MAX
    };
    let header = [""]
        .into_iter()
        .chain(names)
        .chain(["stability", "type", last]);
    let mut rows = vec![header.map(String::from).collect()];

    let is_crowded = found.points.len() > SHOWN;
    let shown = (found.points.iter().enumerate())
        .filter(|(_, point)| !is_crowded || point.spectrum.is_stable());
    rows.extend(
        shown
            .take(SHOWN)
            .map(|(number, point)| equilibrium(number, point, roots)),
    );
    let notes: String = notes(model, &found)
        .iter()
        .map(|note| format!("\n  {note}"))
        .collect();
    match rows.len() {
        1 => format!("Equilibria{notes}"),
        _ => section("Equilibria", rows) + &notes,
    }
}

fn equilibrium(number: usize, point: &Equilibrium, roots: usize) -> Vec<String> {
    let spectrum = &point.spectrum;
    let stability = match spectrum.unstable() {
        _ if spectrum.is_stable() => "stable",
        0 => "undecided",
        _ => "unstable",
    };
    let kind = match point.is_isolated {
        true => spectrum.kind().name(),
        false => "not-isolated",
    };
    let mut row = vec![format!("E{number}")];
    row.extend(point.state.iter().map(|&x| digits(x, 7)));
    row.extend([
        stability.into(),
        kind.into(),
        eigenvalues(spectrum.values(), roots),
    ]);
    row
}

/// What the table of equilibria covers and what it leaves out.
fn notes(model: &Model, found: &Equilibria) -> Vec<String> {
    let mut notes = Vec::new();
    match found.points.len() {
        _ if found.is_cut_short => {
            notes.push("The list is incomplete: the search reached the limit of its work.".into())
        }
        0 => notes.push("There is no equilibrium in the box.".into()),
        1..=SHOWN => {}
        all => notes.push(format!("Only stable ones are shown, of {all} in all.")),
    }
    if found.points.iter().any(|point| !point.is_isolated) {
        notes.push("One that is not isolated stands for a whole curve or surface of them.".into());
    }
    let ranges: Vec<String> = (model.states().iter().zip(&found.bounds))
        .map(|(state, &(low, high))| {
            format!(
                "{} in [{}, {}]",
                state.name,
                digits(low, 4),
                digits(high, 4)
            )
        })
        .collect();
    notes.push(format!(
        "The box was chosen from the model: {}.",
        ranges.join(", ")
    ));
    let left_out = [
        (!model.rules().is_empty()).then_some("the rules"),
        (!model.held().is_empty()).then_some("the delay of held values"),
        model.has_noise().then_some("the noise"),
        model.is_lattice().then_some("movement"),
    ];
    let left_out: Vec<&str> = left_out.into_iter().flatten().collect();
    if !left_out.is_empty() {
        notes.push(format!("Left out: {}.", list(&left_out)));
    }
    notes
}
