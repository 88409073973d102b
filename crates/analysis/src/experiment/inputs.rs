//! Gives a model's `[inputs]` their data.

use std::collections::HashSet;

use limiar_input::{Error, Gap, INPUT_KEYS, InputOptions, Readings, TableOptions};
use limiar_model::calendar::date_text;
use limiar_model::document::{Entry, Item, Problems, Shape, Table};
use limiar_model::{Dynamics, Graph, Model, Node, Scope, Symbol, Tape};
use limiar_table::words;

use crate::setup::{DataFiles, Setup};

/// The gaps that are left in each input, with its name and its `file`.
#[derive(Default)]
pub struct Gaps(Vec<(String, Item, Vec<Gap>)>);

/// Reads each table of `[inputs]`, and attaches its columns.
pub fn load(
    model: &mut Model,
    files: &mut dyn DataFiles,
    warnings: &mut Vec<String>,
    problems: &mut Problems,
) -> Gaps {
    let mut gaps = Gaps::default();
    for settings in tables(model, problems) {
        let Some(file) = settings.get("file") else {
            continue;
        };
        let (options, path) = (TableOptions::from_table(&settings, problems), path(file));
        let Some(bytes) = files.data(file, problems) else {
            continue;
        };
        let columns = settings.entries_of("columns");
        let read = limiar_input::Table::read(&bytes, &options).and_then(|table| {
            warnings.extend(table.notes().iter().map(|note| format!("{path}: {note}")));
            let names = Vec::from_iter(columns.iter().filter_map(heading));
            table.readings(path, &names, &InputOptions::from_table(&settings))
        });
        let all = read.map_err(|error| report(file, &error, problems));
        let all = all.unwrap_or_default();
        if let Some(first) = all.first().filter(|_| model.calendar().is_none()) {
            refuse_dates(first, file, problems);
        }
        for (column, readings) in columns.iter().zip(all) {
            warnings.extend(readings.notes.iter().map(|note| format!("{path}: {note}")));
            model.attach(&column.name, readings.series);
            gaps.0
                .push((column.name.clone(), file.clone(), readings.gaps));
        }
    }
    gaps
}

/// The tables under `[inputs]` whose keys are sound.
fn tables(model: &Model, problems: &mut Problems) -> Vec<Table> {
    let Some(mut inputs) = model.document().get("inputs").cloned() else {
        return Vec::new();
    };
    if inputs
        .table()
        .is_none_or(|table| table.text("file").is_some())
    {
        (problems.add(&inputs.place, "each table of inputs needs a name"))
            .hint("write [inputs.weather], and below it `file` and `columns`");
        return Vec::new();
    }
    let before = problems.len();
    inputs.conform("inputs", Shape::Map(&Shape::Table(INPUT_KEYS)), problems);
    let entries = inputs.table().filter(|_| problems.len() == before);
    let entries = entries.into_iter().flat_map(|table| &table.entries);
    Vec::from_iter(entries.filter_map(|entry| entry.item.table().cloned()))
}

fn path(file: &Item) -> &str {
    file.text().unwrap_or_default()
}

/// What the file calls an entry of `columns`.
fn heading(column: &Entry) -> Option<&str> {
    (column.item.text()).or_else(|| column.item.table()?.text("column"))
}

fn report(file: &Item, error: &Error, problems: &mut Problems) {
    let message = format!("{}: {error}", path(file));
    problems.add(&file.place, message).hint = error.hint.clone();
}

fn refuse_dates(readings: &Readings, file: &Item, problems: &mut Problems) {
    if readings.series.is_dated {
        let first = date_text(readings.series.times[0].ceil());
        let message = format!(
            "the times of {} are dates, but there is no [calendar]",
            path(file)
        );
        (problems.add(&file.place, message)).hint(format!(
            "add [calendar] with the day on which t = 0, such as start = {first}"
        ));
    }
}

impl Gaps {
    /// Refuses a gap that no point of the study gets past. Any other fails the points that meet it.
    pub fn check(&self, whole: &Table, setup: &mut Setup<'_>) {
        if !setup.is_sound || self.0.iter().all(|own| own.2.is_empty()) {
            return;
        }
        let model = &setup.model.with_integrals();
        let mut graph = model.graph().clone();
        let Some([from, until]) = span(whole, model, &mut graph) else {
            return;
        };
        let (read, mut reported) = (model.reads(), HashSet::new());
        for (k, input) in model.outside().iter().enumerate() {
            let own = self.0.iter().find(|own| own.0 == input.name);
            let Some((_, file, gaps)) = own.filter(|_| read.contains(&Symbol::Input(k))) else {
                continue;
            };
            let start = model.calendar().filter(|_| input.is_dated());
            let start = start.unwrap_or_else(|| graph.constant(0.0));
            let shift = graph.sub(start, input.lag);
            let ends = [from, until].map(|end| graph.add(end, shift));
            let tape = Tape::new(&graph, &ends);
            let values = |corner: &Vec<f64>| tape.values(&model.inputs(&[], corner, 0.0));
            let spans = Vec::from_iter(setup.corners.iter().map(values));
            let is_met = |gap: &&Gap| {
                spans
                    .iter()
                    .all(|own| own[0] < gap.until && own[1] > gap.from)
            };
            let error = first_of(gaps.iter().filter(is_met));
            // An absent day is a gap in every column, and one message tells of it.
            if let Some(error) = error.filter(|error| reported.insert((path(file), error.line))) {
                report(file, &error, setup.problems);
            }
        }
    }
}

/// The times at which a run starts and ends, if `[analysis]` gives them.
fn span(whole: &Table, model: &Model, graph: &mut Graph) -> Option<[Node; 2]> {
    let (settings, zero) = (whole.table("analysis")?, graph.constant(0.0));
    let steps = settings
        .get("steps")
        .filter(|_| model.dynamics() == Dynamics::Map);
    // The analysis reports the mistakes in its own settings.
    let mut unreported = Problems::default();
    let mut time = |item| model.formula(item, Scope::Parameters, graph, &mut unreported);
    let from = settings.get("from").map_or(Some(zero), &mut time)?;
    Some([from, time(settings.get("until").or(steps)?)?])
}

/// The error of the first gap, with a word on the others, so that they are not met one by one.
fn first_of<'a>(mut gaps: impl Iterator<Item = &'a Gap>) -> Option<Error> {
    let mut error = gaps.next()?.error.clone();
    if let (Some(hint), Some(longest)) = (&mut error.hint, gaps.map(|gap| gap.rows).max()) {
        let longest = words::count(longest, "row");
        *hint += &format!("; the run meets later gaps too, of up to {longest}");
    }
    Some(error)
}
