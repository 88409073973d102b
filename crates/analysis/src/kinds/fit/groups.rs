//! The cages, plots or years of a table, each of which is a run of the model.

use std::collections::{BTreeMap, HashMap};

use limiar_input::{Column, Table};
use limiar_model::Model;
use limiar_model::document::{Item, Table as Settings};

use super::series::{heading, report};
use crate::setup::Setup;

/// One run of the model.
#[derive(Clone, Default)]
pub struct Group {
    /// What its rows hold in the columns of `group`, such as "5", and with their names: "cage 5".
    pub label: String,
    pub title: String,
    /// The value of each of [`Groups::set`].
    pub values: Vec<f64>,
    /// The time of its start, and those of its counts in rising order, at the study's first point.
    pub from: f64,
    pub times: Vec<f64>,
}

impl Group {
    /// " in cage 5", or nothing in a fit without groups.
    pub fn within(&self) -> String {
        match self.title.as_str() {
            "" => String::new(),
            title => format!(" in {title}"),
        }
    }
}

/// The groups of a fit. Without `group`, all rows are one.
#[derive(Default)]
pub struct Groups {
    /// The columns that tell them apart.
    pub by: Vec<String>,
    /// The parameters that columns set. The start of `N` is `initial.N`.
    pub set: Vec<String>,
    /// In the order of their labels.
    pub each: Vec<Group>,
    /// The group of each line of the data.
    lines: HashMap<usize, usize>,
}

/// The parameter that holds the start of a state.
pub fn start_of(state: &str) -> String {
    format!("initial.{state}")
}

/// Whether `estimate` names this parameter, or this start.
pub fn is_estimated(parameter: &str, settings: &Settings) -> bool {
    let name = parameter.strip_prefix("initial.").unwrap_or(parameter);
    (settings.table("estimate")).is_some_and(|own| own.get(name).is_some())
}

impl Groups {
    /// The names of the columns in `group`, if the table has them.
    pub(super) fn columns<'t>(
        table: &'t Table,
        settings: &Settings,
        setup: &mut Setup<'_>,
    ) -> Option<Vec<Column<'t>>> {
        let column = |item: &Item| {
            (table.column(item.text()?))
                .map_err(|error| report(&error, &item.place, settings, setup))
                .ok()
        };
        settings.list("group").iter().map(column).collect()
    }

    /// Sorts the `lines` that hold counts into groups.
    pub(super) fn read(
        table: &Table,
        by: &[Column<'_>],
        lines: impl Iterator<Item = usize>,
        settings: &Settings,
        setup: &mut Setup<'_>,
    ) -> Option<Self> {
        if by.is_empty() {
            return Some(Self {
                each: vec![Group::default()],
                ..Self::default()
            });
        }
        let row_of: HashMap<usize, usize> = (0..table.row_count())
            .map(|row| (table.line(row), row))
            .collect();
        let texts = Vec::from_iter(by.iter().map(|column| Vec::from_iter(column.texts())));
        let mut found: BTreeMap<Vec<&str>, Vec<usize>> = BTreeMap::new();
        for line in lines {
            let row = *row_of.get(&line)?;
            let labels = Vec::from_iter(texts.iter().map(|column| column[row]));
            if let Some(empty) = labels.iter().position(|own| matches!(*own, "" | "NA")) {
                let name = by[empty].name();
                let message = format!("line {line} of the data has a count, but no `{name}`");
                let hint = "name the group in every row, or leave such rows out with `rows`";
                setup.mistake(settings.place_of("group"), message, hint);
                return None;
            }
            found.entry(labels).or_default().push(row);
        }
        let mut found = Vec::from_iter(found);
        found.sort_by_cached_key(|own| Vec::from_iter(own.0.iter().map(|label| order(label))));
        let mut groups = Self {
            by: by.iter().map(|column| column.name().to_owned()).collect(),
            ..Self::default()
        };
        for (labels, rows) in &found {
            let titles = (groups.by.iter().zip(labels)).map(|(name, own)| format!("{name} {own}"));
            let title = Vec::from_iter(titles).join(", ");
            if let Some(last) = groups.each.last()
                && last.title.to_lowercase() == title.to_lowercase()
            {
                let (one, other) = (&last.title, &title);
                setup.warnings.push(format!(
                    "{one} and {other} are two groups, though only their letter case differs"
                ));
            }
            (groups.lines).extend(rows.iter().map(|&row| (table.line(row), groups.each.len())));
            groups.each.push(Group {
                label: labels.join(" "),
                title,
                ..Group::default()
            });
        }
        let rows = Vec::from_iter(found.into_iter().map(|own| own.1));
        groups.read_parameters(table, &rows, settings, setup);
        Some(groups)
    }

    /// Takes the values of the columns that are named after parameters, given each group's rows.
    fn read_parameters(
        &mut self,
        table: &Table,
        rows: &[Vec<usize>],
        settings: &Settings,
        setup: &mut Setup<'_>,
    ) {
        let (model, place) = (setup.model, settings.place_of("group"));
        let starts = Vec::from_iter(model.states().iter().map(|state| start_of(&state.name)));
        let mut names = Vec::from_iter(model.parameters().iter().map(|own| own.name.as_str()));
        names.retain(|name| !starts.iter().any(|start| start == name));
        names.extend(starts.iter().map(String::as_str));
        let values = settings.table("data").and_then(|data| data.get("values"));
        let used = settings.entries_of("observe").iter().filter_map(heading);
        let used = used.chain(settings.get("time")).chain(values);
        let used = used.filter_map(|item| Some(table.column(item.text()?).ok()?.name()));
        let used = Vec::from_iter(used);
        for column in table.columns().filter(|own| !used.contains(&own.name())) {
            let Some(name) = column.name_among(&names).map(|i| names[i]) else {
                continue;
            };
            let values = match name {
                _ if is_estimated(name, settings) => Err("it is estimated".to_owned()),
                _ if setup.is_varied(name) => Err("the study varies it".into()),
                _ if self.set.iter().any(|set| set == name) => Err("another does".into()),
                _ => self.values(table, column, rows, name, model),
            };
            match values {
                Ok(values) => {
                    (self.each.iter_mut().zip(values)).for_each(|(own, x)| own.values.push(x));
                    self.set.push(name.to_owned());
                }
                Err(why) if column.name() == name => {
                    let message = format!("the data's column `{name}` cannot set `{name}`: {why}");
                    let hint = "a column that is named after a parameter gives it one value for each group; rename it if that is not meant";
                    setup.mistake(place, message, hint);
                }
                Err(why) => setup.warnings.push(format!(
                    "the data's column `{}` does not set `{name}`: {why}",
                    column.name()
                )),
            }
        }
    }

    /// The one value that a column has in each group. It need not be repeated in every row.
    fn values(
        &self,
        table: &Table,
        column: Column<'_>,
        rows: &[Vec<usize>],
        name: &str,
        model: &Model,
    ) -> Result<Vec<f64>, String> {
        let numbers = column.numbers().map_err(|error| error.to_string())?;
        let value = |(group, rows): (&Group, &Vec<usize>)| {
            let mut given = rows
                .iter()
                .filter_map(|&row| Some((table.line(row), numbers[row]?)));
            let title = &group.title;
            let (line, value) = given.next().ok_or(format!("it has no value for {title}"))?;
            if let Some((later, other)) = given.find(|other| other.1 != value) {
                return Err(format!(
                    "for {title} it has {value} on line {line}, but {other} on line {later}"
                ));
            }
            let parameter = model.parameter(name).map(|i| &model.parameters()[i]);
            let refusal = parameter.and_then(|own| own.refuses(value));
            refusal.map_or(Ok(value), |why| Err(format!("on line {line}, {why}")))
        };
        self.each.iter().zip(rows).map(value).collect()
    }

    /// The group of a line of the data that holds a count.
    pub(super) fn of(&self, line: usize) -> usize {
        self.lines.get(&line).copied().unwrap_or(0)
    }

    /// The parameters of `model` for a group, which start with those of a point of the study.
    pub(super) fn parameters(&self, group: usize, model: &Model, point: &[f64]) -> Vec<f64> {
        let mut parameters = point.to_vec();
        parameters.resize(model.parameters().len(), 0.0);
        for (name, &value) in self.set.iter().zip(&self.each[group].values) {
            if let Some(i) = model.parameter(name) {
                parameters[i] = value;
            }
        }
        parameters
    }
}

/// What sorts "plot 9" before "plot 10", and 7.5 before 12.
fn order(label: &str) -> (String, i64) {
    let is_word = |c: char| !c.is_ascii_digit() && c != '.';
    let stem = match label.parse::<f64>() {
        Ok(_) => "",
        Err(_) => label.trim_end_matches(|c| !is_word(c)),
    };
    let number = label[stem.len()..].parse::<f64>().unwrap_or(0.0);
    (stem.to_lowercase(), (1e6 * number) as i64)
}
