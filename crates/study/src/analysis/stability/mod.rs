//! Where a model settles: `equilibria`, `bifurcations`, `cycle` and `sensitivity`.

mod bifurcations;
mod cycle;
mod equilibria;
mod sensitivity;

use limiar_model::document::{Key, Place, Shape, Table as Settings};
use limiar_model::{Model, Symbol};
use limiar_stability::{Region, System, Unfit};

use super::{Batch, Kind, Setup};
use crate::results::Results;
use crate::table::{Column, Content, Table};
use crate::words;

pub const KINDS: &[Kind] = &[
    equilibria::KIND,
    bifurcations::KIND,
    cycle::KIND,
    sensitivity::KIND,
];

const BOX: Key = Key::optional(
    "box",
    Shape::Map(&Shape::Range),
    "The range of each state to search, faces included. What is left out is chosen from the model.",
);

/// Findings and warnings name the points of a study of up to this many.
const FEW: usize = 6;

/// Compiles the equations for `kind`, and warns of what that leaves out.
fn system(kind: &str, place: &Place, setup: &mut Setup<'_>) -> Option<System> {
    if !setup.needs_states(kind, place) {
        return None;
    }
    let model = setup.model;
    let system = System::new(model)
        .map_err(|unfit| refuse(&unfit, place, setup))
        .ok()?;
    let quoted = |name: &str| format!("`{name}`");
    let rules: Vec<String> = model
        .rules()
        .iter()
        .map(|rule| quoted(&rule.name))
        .collect();
    if !rules.is_empty() {
        setup.warnings.push(format!(
            "`{kind}` looks at the equations alone: {} {} left out",
            if rules.len() == 1 {
                "the rule"
            } else {
                "the rules"
            },
            words::list(&rules) + if rules.len() == 1 { " is" } else { " are" },
        ));
    }
    let held: Vec<String> = (model.symbols_of(model.equations()).into_iter())
        .filter(|symbol| matches!(symbol, Symbol::Held(_)))
        .map(|symbol| quoted(&model.name(symbol)))
        .collect();
    if !held.is_empty() {
        setup.warnings.push(format!(
            "`{kind}` takes the held {} as always up to date: the delay between readings is left out, and it can change stability",
            words::list(&held)
        ));
    }
    Some(system)
}

fn refuse(unfit: &Unfit, place: &Place, setup: &mut Setup<'_>) {
    let document = setup.model.document();
    let equation = match unfit {
        Unfit::Varies { state, .. } => ["rates", "next"]
            .iter()
            .find_map(|name| document.table(name)?.get(state)),
        _ => None,
    };
    (setup.problems.add(
        equation.map_or(place, |item| &item.place),
        unfit.to_string(),
    ))
    .hint("use the kind `trajectory`, or put a parameter in its place to study the unforced model");
}

/// Reads `box`.
pub(super) fn region(settings: &Settings, setup: &mut Setup<'_>) -> Region {
    let mut region = Region::default();
    for entry in settings.entries_of("box") {
        match (setup.state(&entry.name, &entry.place), entry.item.range()) {
            (Some(_), Some((low, high)))
                if low == f64::INFINITY
                    || high == f64::NEG_INFINITY
                    || (high - low).is_infinite() && low.is_finite() && high.is_finite() =>
            {
                (setup.problems.add(
                    &entry.item.place,
                    format!(
                        "the range of `{}` is beyond the numbers that can be searched",
                        entry.name
                    ),
                ))
                .hint("leave it out to have it chosen from the model");
            }
            (Some(state), Some((low, high))) => region = region.with(state, low, high),
            _ => {}
        }
    }
    region
}

/// The summary's columns for the box that was searched.
fn box_columns(states: &[Column]) -> impl Iterator<Item = Column> {
    let ends = |state: &Column| {
        ["low", "high"].map(|end| Column::number(format!("box_{}_{end}", state.name)))
    };
    states.iter().flat_map(ends)
}

/// A sentence on the widest box in the summary.
fn box_finding(results: &Results<'_>, states: &[Column], region: &Region) -> String {
    let range = |state: &Column| {
        let end = |end: &str, pick: fn(f64, f64) -> f64| {
            let values = results
                .summary()
                .numbers(&format!("box_{}_{end}", state.name));
            words::digits(values.iter().copied().fold(f64::NAN, pick), 6)
        };
        format!(
            "{} in [{}, {}]",
            state.name,
            end("low", f64::min),
            end("high", f64::max)
        )
    };
    let ranges = states.iter().map(range).collect::<Vec<_>>().join(", ");
    match (region.is_complete(states.len()), results.summary().rows()) {
        (true, _) => format!("The box was {ranges}."),
        (false, 1) => {
            format!("The box was chosen from the model: {ranges}. Set `box` to change it.")
        }
        (false, _) => format!(
            "The box was chosen from the model at each point, within {ranges}. Set `box` to change it."
        ),
    }
}

/// "n = 1, f = 1.633".
fn state_text(model: &Model, state: &[f64]) -> String {
    let part = |(state, x): (&limiar_model::State, &f64)| {
        format!("{} = {}", state.name, words::digits(*x, 6))
    };
    model
        .states()
        .iter()
        .zip(state)
        .map(part)
        .collect::<Vec<_>>()
        .join(", ")
}

/// The state in a row of a table.
fn state_in(results: &Results<'_>, table: &Table, row: usize) -> String {
    let model = &results.scenario(table, row).model;
    let value = |state: &limiar_model::State| table.number(&state.name, row).unwrap_or(f64::NAN);
    state_text(model, &model.states().iter().map(value).collect::<Vec<_>>())
}

/// Something to say of a point that did not fail.
struct Caveat {
    /// With the point's own numbers.
    exact: String,
    /// Without them, for a sweep.
    general: &'static str,
}

impl Caveat {
    fn plain(text: &'static str) -> Self {
        Self {
            exact: text.into(),
            general: text,
        }
    }
}

/// Warns of each caveat, and keeps them as the point's `message`.
fn tell(batch: &mut Batch<'_>, point: usize, points: usize, caveats: &[Caveat]) {
    let mut told: Vec<&str> = Vec::new();
    for caveat in caveats {
        let text = if points <= FEW && told.len() < 5 {
            &caveat.exact
        } else {
            caveat.general
        };
        if !told.contains(&text) {
            batch.warn(point, text);
            told.push(text);
        }
    }
    if !caveats.is_empty() {
        let mut exact: Vec<&str> = caveats
            .iter()
            .take(20)
            .map(|caveat| caveat.exact.as_str())
            .collect();
        exact.dedup();
        batch.fail(point, "ok", &exact.join("; "));
    }
}

/// The swept number with the most values in some rows, if it has `least`; and the other columns
/// that tell points apart there.
fn longest_sweep<'a>(
    results: &Results<'a>,
    table: &Table,
    rows: &[usize],
    least: usize,
) -> Option<(&'a Column, Vec<&'a str>)> {
    let varied = swept_in(results, table, rows);
    let numeric = varied
        .iter()
        .rev()
        .filter(|swept| swept.0.content != Content::Text && swept.1 >= least);
    let longest = numeric.max_by_key(|swept| swept.1)?.0;
    let others = varied
        .iter()
        .map(|other| other.0.name.as_str())
        .filter(|name| *name != longest.name);
    Some((longest, ["scenario"].into_iter().chain(others).collect()))
}

/// The swept columns that take more than one value in some rows, with the number that they take.
fn swept_in<'a>(results: &Results<'a>, table: &Table, rows: &[usize]) -> Vec<(&'a Column, usize)> {
    let count = |column: &'a Column| {
        (
            column,
            table.groups(rows.iter().copied(), &[&column.name]).len(),
        )
    };
    results
        .swept()
        .iter()
        .map(count)
        .filter(|swept| swept.1 > 1)
        .collect()
}
