//! Indices and functions in a study: the arrays that come from files, and the tables beyond the model's.

use limiar_analysis::{DataFiles, model_of};
use limiar_input::{Field, TableOptions};
use limiar_model::document::{Entry, Item, Problems, Shape, Table, Value};
use limiar_model::{Axis, Notation};

use super::resolve::Resolved;
use crate::source::NamedFiles;

/// A key without its subscripts.
pub fn stem(key: &str) -> &str {
    key.split('[').next().unwrap_or(key).trim_end()
}

/// A scenario's tables with an entry for each member, to look names up in. No file is read, and no
/// mistake is told.
pub fn members(whole: &Table) -> Table {
    let mut untold = Problems::default();
    let mut notation = Notation::read(whole, None, &mut untold);
    let mut study = whole.clone();
    notation.write_study(&mut study, &mut untold);
    for model in ["parameters", "initial", "rules"] {
        (notation.expanded().entry(model).into_iter()).for_each(|own| study.insert(own.clone()));
    }
    study
}

/// A scenario's indices and functions, with the arrays of its data files.
pub fn read(whole: &Table, files: &mut NamedFiles, problems: &mut Problems) -> Notation {
    let mut array =
        |entry: &Entry, axes: &[Axis], problems: &mut Problems| array(entry, axes, files, problems);
    Notation::read(whole, Some(&mut array), problems)
}

fn array(
    entry: &Entry,
    axes: &[Axis],
    files: &mut NamedFiles,
    problems: &mut Problems,
) -> Option<Vec<f64>> {
    let mut settings = entry.item.table()?.clone();
    let mut column = settings.remove("column").map(|column| column.item);
    let is_sound = (column.iter_mut()).all(|item| item.conform("column", Shape::Text, problems));
    let (path, place) = (settings.get("file")?.clone(), entry.item.place.clone());
    let value = Value::Table(settings);
    let (name, mut options) = TableOptions::from_item(&Item { place, value }, problems)?;
    if let Some(column) = &column {
        options.values = Some(column.text().filter(|_| is_sound)?.to_owned());
    }
    match Field::read_array(&files.data(&path, problems)?, &options, &entry.name, axes) {
        Ok(Field { values, notes, .. }) => {
            for note in notes.iter().map(|note| format!("{name}: {note}")) {
                (files.notes).extend((!files.notes.contains(&note)).then_some(note));
            }
            Some(values)
        }
        Err(error) => {
            let message = format!("{name}: {error}");
            problems.add(&path.place, message).hint = error.hint;
            None
        }
    }
}

/// Writes out all but the models' own tables, which a model writes out as it is read. Gives nothing
/// if that meets a mistake, whose stand-in would cause others.
pub fn write_out(
    resolved: &mut Resolved,
    files: &mut NamedFiles,
    problems: &mut Problems,
) -> Option<()> {
    let (mut largest, mut is_sound): (Option<(usize, Notation)>, _) = (None, true);
    for scenario in &mut resolved.scenarios {
        let mut notation = read(&scenario.whole, files, problems);
        let mut found = Problems::default();
        notation.write_study(&mut scenario.whole, &mut found);
        if !found.is_empty() {
            model_of(&scenario.whole, problems);
            problems.append(found);
            is_sound = false;
        }
        let size = notation.arrays().iter().map(|own| own.members.len()).sum();
        if largest.as_ref().is_none_or(|largest| size > largest.0) {
            largest = Some((size, notation));
        }
    }
    // The scenarios share their figures, which show the members of the largest.
    let (mut figures, before) = (resolved.presentation.clone(), problems.len());
    figures.entries.retain(|entry| entry.name == "figure");
    largest?.1.write_study(&mut figures, problems);
    (figures.entries.into_iter()).for_each(|entry| resolved.presentation.insert(entry));
    (is_sound && problems.len() == before).then_some(())
}
