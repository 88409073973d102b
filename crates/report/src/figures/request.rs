//! From a `[[figure]]` to a chart, with its columns checked against the study's tables.

use limiar_analysis::columns::{FINAL, MEAN, SCENARIO, SUMMARY};
use limiar_analysis::{Experiment, Scenario, Schemas};
use limiar_model::document::{Item, Problems, Table as Document, Value};
use limiar_model::{Model, Scope, expr};
use limiar_table::{Content, Schema, words};

use super::{Chart, Choice, Mark};
use crate::results::{Chain, FEW};

/// The most columns on one axis of a figure.
const MOST_COLUMNS: usize = 24;

pub(super) const MARKS: [&str; 6] = ["line", "steps", "held", "points", "dots", "bars"];

/// The chart of a `[[figure]]`, unless it stands for default figures.
pub(super) fn chart(
    settings: &Document,
    experiment: &Experiment,
    problems: &mut Problems,
) -> Option<Chart> {
    let Experiment { scenarios, schemas } = experiment;
    if ["table", "x", "y", "z"]
        .iter()
        .all(|key| settings.get(key).is_none())
    {
        for entry in [
            "series", "panels", "select", "mark", "together", "x_lines", "y_lines", "contours",
        ]
        .iter()
        .filter_map(|key| settings.entry(key))
        {
            problems
                .add(
                    &entry.place,
                    format!("`{}` has no effect on the default figures", entry.name),
                )
                .hint("say what to draw with `x` and `y`");
        }
        return None;
    }
    let schema = table(settings, schemas, problems)?;
    let texts = |key: &str| settings.list(key).iter().filter_map(Item::text);
    let mut chart = Chart::new(schema.name);
    [chart.x, chart.y, chart.z, chart.series, chart.panels] =
        ["x", "y", "z", "series", "panels"].map(|key| texts(key).map(str::to_owned).collect());
    chart.together = settings.flag("together");
    use Mark::{Bars, Dots, Held, Line, Points, Steps};
    let marks = [Line, Steps, Held, Points, Dots, Bars];
    chart.mark = MARKS
        .iter()
        .position(|&mark| Some(mark) == settings.text("mark"))
        .map(|nth| marks[nth]);
    [chart.x_lines, chart.y_lines, chart.contours] = ["x_lines", "y_lines", "contours"]
        .map(|key| lines(settings.list(key), scenarios, problems));
    for entry in settings.entries_of("select") {
        let Some(column) = schema.column(&entry.name) else {
            continue;
        };
        let choice = |item: &Item| match (&item.value, column.content) {
            (Value::Text(text), Content::Text) => {
                let names = scenarios
                    .iter()
                    .filter_map(|scenario| scenario.name.as_deref());
                if *column == SCENARIO && !names.clone().any(|name| name == text) {
                    problems
                        .add(&item.place, format!("there is no scenario `{text}`"))
                        .suggest(text, names);
                }
                Some(Choice::Text(text.clone()))
            }
            (Value::Flag(flag), Content::Flag) => Some(Choice::Number(f64::from(u8::from(*flag)))),
            (Value::Number(value), Content::Number | Content::Count) if value.is_finite() => {
                Some(Choice::Number(*value))
            }
            (value, content) => {
                let holds = match content {
                    Content::Text => "text in quotes",
                    Content::Flag => "true or false",
                    Content::Number | Content::Count => "numbers",
                };
                problems
                    .add(&item.place, format!("`{}` is never {value}", column.name))
                    .hint(format!("it holds {holds}"));
                None
            }
        };
        chart = chart.select(&entry.name, entry.item.list().iter().filter_map(choice));
    }
    complete(&mut chart, schema, schemas);
    for names in [&mut chart.y, &mut chart.z] {
        sum_long_arrays(names, scenarios);
    }
    check_roles(&chart, schema, settings, problems);
    Some(chart)
}

/// The table that a `[[figure]]` names, or else the one with most of its columns.
fn table<'a>(
    settings: &Document,
    schemas: &'a Schemas,
    problems: &mut Problems,
) -> Option<&'a Schema> {
    let listed = ["x", "y", "z", "series", "panels"]
        .into_iter()
        .flat_map(|key| settings.list(key));
    let selected = settings
        .entries_of("select")
        .iter()
        .map(|entry| (entry.name.as_str(), &entry.place));
    let named: Vec<_> = listed
        .filter_map(|item| Some((item.text()?, &item.place)))
        .chain(selected)
        .collect();
    let schema = match settings.text("table") {
        Some(name) => schemas
            .all()
            .find(|schema| schema.name.0 == name.trim_end_matches(".csv"))
            .or_else(|| {
                (problems.add(
                    settings.place_of("table"),
                    format!("the study has no table `{name}`"),
                ))
                .suggest(name, schemas.all().map(|schema| schema.name.0));
                None
            }),
        None => schemas.all().min_by_key(|schema| {
            named
                .iter()
                .filter(|(name, _)| schema.column(name).is_none())
                .count()
        }),
    }?;
    for (name, place) in named
        .into_iter()
        .filter(|(name, _)| schema.column(name).is_none())
    {
        let problem = problems.add(
            place,
            format!("the table `{}` has no column `{name}`", schema.name),
        );
        match schemas.all().find(|other| other.column(name).is_some()) {
            Some(other) => {
                _ = problem.hint(format!(
                    "it is in the table `{}`, and a [[figure]] draws from one table",
                    other.name
                ))
            }
            None => problem.suggest(
                name,
                schema.columns.iter().map(|column| column.name.as_str()),
            ),
        }
    }
    Some(schema)
}

/// Formulas of parameters, each of which some scenario must be able to work out.
fn lines(items: &[Item], scenarios: &[Scenario], problems: &mut Problems) -> Vec<String> {
    let models = || scenarios.iter().map(|scenario| &scenario.model);
    let parameters = models().flat_map(|model| model.parameters());
    let definitions = models().flat_map(|model| model.definitions());
    let known = (parameters.map(|parameter| parameter.name.as_str()))
        .chain(definitions.map(|definition| definition.name.as_str()));
    let line = |item: &Item| {
        let mut text = words::written(item);
        if item.number().is_some() || known.clone().any(|known| known == text) {
            return text;
        }
        if expr::is_name(&text) {
            (problems.add(&item.place, format!("there is no parameter `{text}`")))
                .suggest(&text, known.clone());
            return text;
        }
        let parts = Vec::from_iter(text.split('-').map(|part| part.parse::<u32>().ok()));
        if let ([Some(year), Some(month), Some(day)], 10) = (&parts[..], text.len()) {
            text = format!("date({year}, {month}, {day})");
        }
        let (place, value) = (item.place.clone(), Value::Text(text.clone()));
        let item = Item { place, value };
        let mistakes = |model: &Model| {
            let mut own = Problems::default();
            model.formula(
                &item,
                Scope::Parameters,
                &mut model.graph().clone(),
                &mut own,
            );
            own
        };
        problems.append(
            models()
                .map(mistakes)
                .min_by_key(Problems::len)
                .unwrap_or_default(),
        );
        text
    };
    items.iter().map(line).collect()
}

/// Puts totals in the place of all the members of a long array, or of their final or mean values.
fn sum_long_arrays(names: &mut Vec<String>, scenarios: &[Scenario]) {
    for array in scenarios.iter().flat_map(|one| Chain::arrays(&one.model)) {
        for ending in ["", FINAL.0, MEAN.0] {
            let members =
                Vec::from_iter(array.members.iter().map(|name| format!("{name}{ending}")));
            let at = names.windows(members.len()).position(|own| own == members);
            if let Some(at) = at.filter(|_| members.len() > FEW) {
                let totals = Chain::all(array).into_iter();
                names.splice(
                    at..at + members.len(),
                    totals.map(|own| own.total.name + ending),
                );
            }
        }
    }
}

/// Fills in the axes that were left out.
fn complete(chart: &mut Chart, schema: &Schema, schemas: &Schemas) {
    let is_key = |name: &str| schemas.keys.iter().any(|key| key.name == name);
    let unused = |chart: &Chart| -> Vec<String> {
        let taken = [&chart.x, &chart.y, &chart.z, &chart.series, &chart.panels];
        let numbers = schema.columns.iter().filter(|column| {
            matches!(column.content, Content::Number | Content::Count) && !column.is_extra
        });
        numbers
            .map(|column| column.name.clone())
            .filter(|name| !taken.iter().any(|names| names.contains(name)))
            .collect()
    };
    let next_axis = |chart: &Chart| {
        unused(chart)
            .into_iter()
            .find(|name| is_key(name) == (schema.name == SUMMARY))
    };
    if chart.x.is_empty() {
        let scenario = schema
            .column(SCENARIO.name)
            .map(|column| column.name.clone());
        chart.x.extend(next_axis(chart).or(scenario));
    }
    if chart.y.is_empty() && chart.z.is_empty() {
        chart.y = unused(chart)
            .into_iter()
            .filter(|name| !is_key(name))
            .take(6)
            .collect();
    } else if chart.y.is_empty() {
        chart.y.extend(next_axis(chart));
    }
}

fn check_roles(chart: &Chart, schema: &Schema, settings: &Document, problems: &mut Problems) {
    let mut refuse = |key: &str, message: String, hint: &str| {
        _ = problems.add(settings.place_of(key), message).hint(hint)
    };
    for (key, names) in [("x", &chart.x), ("y", &chart.y)] {
        if names.is_empty() {
            let hint = "name a column, or sweep a parameter";
            refuse(key, format!("the figure needs `{key}`"), hint);
        }
    }
    let subjects = if chart.z.is_empty() {
        &chart.y
    } else {
        &chart.z
    };
    let panels = chart.x.len() * subjects.len();
    if panels > MOST_COLUMNS {
        let message = format!("the figure passes the limit of {MOST_COLUMNS} pairs of columns");
        refuse("y", message, "spread them over several figures");
    }
    if !chart.z.is_empty() && chart.y.len() > 1 {
        let hint = "give the columns to show as `z`";
        refuse("y", "a map has one column up".into(), hint);
    }
    let is_category = |z: &String| {
        (schema.column(z)).is_some_and(|z| matches!(z.content, Content::Text | Content::Flag))
    };
    if !chart.contours.is_empty() && chart.z.iter().all(is_category) {
        let hint = "give a column of numbers as `z`; `y_lines` draws a level across curves";
        refuse("contours", "`contours` need a heat map".into(), hint);
    }
    for key in ["series", "mark", "together"]
        .into_iter()
        .filter(|key| !chart.z.is_empty() && settings.get(key).is_some())
    {
        let hint = "remove it, or remove `z`; `panels` splits a map";
        refuse(key, format!("a map has no `{key}`"), hint);
    }
    for (key, names) in [("series", &chart.series), ("panels", &chart.panels)] {
        if let Some(name) = names
            .iter()
            .find(|name| chart.x.contains(name) || chart.y.contains(name))
        {
            let hint = "name another swept parameter, or `scenario`";
            refuse(key, format!("`{name}` is already on an axis"), hint);
        }
    }
}
