//! `cases`: a table of points, in `[sweep]` or in the `over` of `[ensemble]`.

use limiar_input::TableOptions;
use limiar_model::Model;
use limiar_model::document::{Item, Problems, Table as Settings, Value, suggest};
use limiar_table::{Column, Content, Table, Values};

use super::axis::{ends, key};
use super::{ensemble, listed, sweep};
use crate::setup::{DataFiles, Setup};

/// How the name of a column that sets a starting value begins.
const START: &str = "initial.";
/// The columns of a fit's draws that are numbers, and are meant as labels.
const OF_A_FIT: [&str; 3] = ["draw", "group", "dispersion"];
/// The most columns of a table that a hint names.
const NAMED: usize = 10;

/// The name of the column that would set each state's start.
fn starts(model: &Model) -> Vec<String> {
    let states = model.states().iter().filter(|state| state.file.is_none());
    states
        .map(|state| format!("{START}{}", state.name))
        .collect()
}

/// A scenario's tables with a parameter for each start that its cases set, if they set any. The
/// mistakes in those files are left for [`read`].
pub fn with_starts(whole: &Settings, model: &Model, files: &mut dyn DataFiles) -> Option<Settings> {
    let (starts, mut changed) = (starts(model), None);
    let names = Vec::from_iter(starts.iter().map(String::as_str));
    for kind in [&sweep::KIND, &ensemble::KIND] {
        let mut cases = || {
            let table = kind.varied(whole)?;
            let (item, ignored) = (table.get("cases")?, &mut Problems::default());
            let (_, options) = TableOptions::from_item(item, ignored)?;
            let path = item
                .table()
                .and_then(|table| table.get("file"))
                .unwrap_or(item);
            let file = limiar_input::Table::read(&files.data(path, ignored)?, &options);
            Some((file.ok()?, &item.place))
        };
        let Some((file, place)) = cases() else {
            continue;
        };
        for start in file
            .columns()
            .filter_map(|column| column.name_among(&names))
        {
            let changed = changed.get_or_insert_with(|| whole.clone());
            changed.set(&["parameters", names[start]], Value::Number(0.0), place);
        }
    }
    changed
}

/// Gives the column of a start the caption of its state.
fn as_start(mut key: Column, model: &Model) -> Column {
    if let Some(state) = key
        .name
        .strip_prefix(START)
        .and_then(|name| Column::named(model, name))
    {
        key.caption = state.caption;
        key.caption.label.get_or_insert(state.name);
        key.subscript = Some("0");
    }
    key
}

/// The cases that a setting names, with a column for each key.
pub fn read(item: &Item, setup: &mut Setup<'_>) -> Option<Table> {
    let file = setup.table(item)?;
    let names = Vec::from_iter(setup.model.parameters().iter().map(|p| p.name.as_str()));
    let starts = starts(setup.model);
    let mut cases = listed(&[], &[]);
    for column in file.columns() {
        let mut values = Values::default();
        let heading = match column.name_among(&names) {
            Some(parameter) => {
                values.numbers = (column.complete_numbers())
                    .map_err(|error| setup.data_problem(item, &error))
                    .ok()?;
                let all = &values.numbers;
                let key = key(parameter, ends(all), all.iter().copied(), item, setup);
                as_start(key, setup.model)
            }
            None => {
                let name = column.name();
                if column.numbers().is_ok() && !OF_A_FIT.contains(&name) {
                    let near = suggest(
                        name,
                        names
                            .iter()
                            .copied()
                            .chain(starts.iter().map(String::as_str)),
                    );
                    let own = format!("{START}{name}");
                    let near = Some(&*own).filter(|_| starts.contains(&own)).or(near);
                    let near = near.map(|near| format!("; did you mean `{near}`?"));
                    setup.warnings.push(format!(
                        "the column `{name}` of the cases is not a parameter, so it is only a label{}",
                        near.unwrap_or_default()
                    ));
                }
                column.texts().for_each(|text| values.push(text.into()));
                Column::new(name, Content::Text)
            }
        };
        cases.schema.columns.push(heading);
        cases.values.push(values);
    }
    let is_label = |column: &Column| column.content == Content::Text;
    if cases.rows() == 0 || cases.schema.columns.iter().all(is_label) {
        let hint = format!(
            "give a row for each case, under headings from: {}; the table has `{}`",
            names.join(", "),
            Vec::from_iter(
                file.columns()
                    .take(NAMED)
                    .map(|column| column.name().escape_debug().to_string())
            )
            .join("`, `")
        );
        setup.mistake(&item.place, "the cases set no parameter", hint);
        return None;
    }
    Some(cases)
}
