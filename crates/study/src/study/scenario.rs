//! One scenario: a model, a driver and an analysis, checked against each other.

use limiar_model::document::{Key, Place, Problems, Shape, Table as Settings, Value};
use limiar_model::{MODEL_KEYS, Model, Node, Schedule, Tape};

use super::resolve::Variant;
use super::set::is_set;
use super::tied::Tied;
use crate::analysis::{Analysis, Batch, Kind, Setup, kinds};
use crate::driver::{DRIVERS, Driver, Sweep, parameters};
use crate::formulas::{self, RowTape};
use crate::source::Inputs;
use crate::table::{Column, Schema};

/// All that is needed to run the points of one scenario.
pub struct Scenario {
    /// Absent in a study without `[scenarios]`.
    pub name: Option<String>,
    pub model: Model,
    pub kind: &'static Kind,
    pub analysis: Box<dyn Analysis>,
    pub driver: Box<dyn Driver>,
    /// The analysis's columns, then `[outputs]`, `status` and `message`.
    pub summary: Schema,
    /// The analysis's detail tables, if the driver keeps them.
    pub details: Option<Vec<Schema>>,
    outputs: RowTape,
    tied: Tied,
}

/// The model in a scenario's tables.
pub fn model_of(whole: &Settings, problems: &mut Problems) -> Model {
    let mut tables = whole.clone();
    tables
        .entries
        .retain(|entry| MODEL_KEYS.iter().any(|key| key.name == entry.name));
    Model::read(&tables, problems)
}

impl Scenario {
    pub(super) fn new(
        variant: &Variant,
        inputs: &mut Inputs,
        warnings: &mut Vec<String>,
        problems: &mut Problems,
    ) -> Option<Scenario> {
        let (whole, before) = (&variant.whole, problems.len());
        let model = model_of(whole, problems);
        let mut setup = Setup {
            model: &model,
            is_sound: problems.len() == before,
            varied: Vec::new(),
            points: 1,
            corners: vec![model.defaults()],
            problems,
            warnings,
            inputs,
        };
        let mut driver = driver(whole, &mut setup);
        (setup.varied, setup.points) = (driver.keys().to_vec(), driver.size());
        setup.corners = corners(&model, driver.as_ref());
        check_intervals(whole, &mut setup);
        warn_of_unused_values(variant, &mut setup);
        let (kind, analysis) = analysis(whole, &mut setup)?;
        let tied = Tied::new(analysis.as_ref(), &mut setup);
        let mut columns = analysis.summary();
        let own = columns.len();
        let outputs = formulas::outputs(&mut columns, &mut setup);
        for (entry, i) in whole.entries_of("outputs").iter().zip(own..) {
            let taken = columns[..i.min(columns.len())].iter().chain(driver.keys());
            if taken
                .map(|c| c.name.as_str())
                .chain(RESERVED)
                .any(|name| name == entry.name)
            {
                (setup.problems.add(
                    &entry.place,
                    format!("there is already a column `{}`", entry.name),
                ))
                .hint("give the output another name");
            }
        }
        driver.bind(&columns, &mut setup);
        columns.extend([Column::text("status"), Column::text("message")]);
        Some(Scenario {
            name: variant.name.clone(),
            kind,
            summary: Schema::new("summary", columns),
            details: driver.keeps_details().then(|| analysis.tables()),
            analysis,
            driver,
            outputs,
            tied,
            model,
        })
    }

    /// Fills in the `[outputs]` of a batch that the analysis has finished.
    pub fn add_outputs(&self, batch: &mut Batch<'_>) {
        self.tied.enforce(&self.model, batch);
        let results = self.outputs.eval(batch.points(), &batch.rows.summary);
        let values = &mut batch.rows.summary.values;
        let first = values.len() - 2 - results.len();
        for (values, numbers) in values[first..].iter_mut().zip(results) {
            values.numbers = numbers;
        }
    }
}

const RESERVED: [&str; 3] = ["scenario", "status", "message"];

fn driver(whole: &Settings, setup: &mut Setup<'_>) -> Box<dyn Driver> {
    let mut given = DRIVERS
        .iter()
        .filter_map(|kind| Some((kind, whole.entry(kind.name)?)));
    let built = given.next().and_then(|(kind, entry)| {
        for (other, entry) in given {
            let message = format!(
                "a study cannot have both [{}] and [{}]",
                kind.name, other.name
            );
            setup
                .problems
                .add(&entry.place, message)
                .hint("keep one; [scenarios] go with any of them");
        }
        let Some(settings) = entry.item.table() else {
            setup.problems.add(
                &entry.item.place,
                format!("`{}` must be a table", kind.name),
            );
            return None;
        };
        (kind.build)(settings, setup)
    });
    built.unwrap_or_else(|| Box::new(Sweep::default()))
}

fn corners(model: &Model, driver: &dyn Driver) -> Vec<Vec<f64>> {
    let ranges: Vec<(usize, (f64, f64))> = (driver.keys().iter().zip(driver.ranges()))
        .filter_map(|(key, range)| Some((model.parameter(&key.name)?, range)))
        .collect();
    let mut first = model.defaults();
    match driver.searches() {
        true => ranges.iter().for_each(|&(i, (low, _))| first[i] = low),
        false => first = parameters(model, driver, 0..1).swap_remove(0),
    }
    let mut corners = vec![first.clone()];
    for (i, (low, high)) in ranges {
        for end in [low, high].into_iter().filter(|&end| end != first[i]) {
            corners.push_mut(first.clone())[i] = end;
        }
    }
    corners
}

/// Warns of a value from a scenario or a `--set` that the driver's own values replace.
fn warn_of_unused_values(variant: &Variant, setup: &mut Setup<'_>) {
    let sweep = variant.whole.table("sweep");
    let is_case = |name| sweep.is_some_and(|sweep| sweep.get(name).is_none());
    for entry in variant.whole.entries_of("parameters") {
        let name = &entry.name;
        let warning = match &variant.name {
            _ if !setup.is_varied(name) => continue,
            _ if is_set(entry) && is_case(name) => format!(
                "--set {name} has no effect, because the study takes `{name}` from its cases; change it there"
            ),
            Some(scenario) if variant.fixed.contains(name) => format!(
                "the scenario `{scenario}` sets `{name}`, which has no effect because the study varies it; to hold a swept parameter fixed, add sweep.{name} = false to the scenario"
            ),
            _ => continue,
        };
        setup.warnings.push(warning);
    }
}

/// Refuses an `every` that the study's own values make zero or negative.
fn check_intervals(whole: &Settings, setup: &mut Setup<'_>) {
    let model = setup.model;
    let rules = model.rules().iter().filter_map(|rule| match rule.schedule {
        Schedule::Every(every) => Some((&rule.name, &rule.place, every)),
        _ => None,
    });
    let held = model
        .held()
        .iter()
        .map(|held| (&held.name, &held.place, held.every));
    let timed: Vec<(&String, &Place, Node)> =
        rules.chain(held).filter(|_| setup.is_sound).collect();
    for (name, place, every) in timed {
        let tape = Tape::new(model.graph(), &[every]);
        let mut values = setup
            .corners
            .iter()
            .map(|point| tape.values(&model.inputs(&[], point, 0.0))[0]);
        if let Some(bad) = values.find(|value| !(value.is_finite() && *value > 0.0)) {
            let names: Vec<String> = model
                .symbols_of(&[every])
                .iter()
                .map(|&s| model.name(s))
                .collect();
            let given = |section| whole.table(section)?.get(names.first()?);
            let place = given("sweep")
                .or(given("parameters"))
                .map_or(place, |item| &item.place);
            (setup.problems.add(
                place,
                format!("`every` of `{name}` comes to {bad}, and must be above 0"),
            ))
            .hint(format!("change the values of `{}`", names.join("`, `")));
        }
    }
}

fn analysis(whole: &Settings, setup: &mut Setup<'_>) -> Option<(&'static Kind, Box<dyn Analysis>)> {
    let names = || kinds().map(|kind| kind.name);
    let Some(settings) = whole.table("analysis") else {
        let hint = match whole.get("analysis").map(|item| &item.value) {
            Some(Value::List(_)) => {
                "write [analysis] once, in single brackets; [scenarios] can hold others"
            }
            _ => "add [analysis], with lines such as kind = \"trajectory\" and until = 100",
        };
        (setup.problems.add(
            whole.place_of("analysis"),
            "there is no [analysis] table, so nothing can be run",
        ))
        .hint(hint);
        return None;
    };
    let word = settings.text("kind");
    let Some(kind) = kinds().find(|kind| Some(kind.name) == word) else {
        let message = word.map_or("[analysis] needs a `kind`".into(), |word| {
            format!("unknown kind `{word}`")
        });
        setup
            .problems
            .add(settings.place_of("kind"), message)
            .suggest(word.unwrap_or_default(), names());
        return None;
    };
    let keys = [&[Key::required("kind", Shape::Text, "")], kind.keys].concat();
    let settings = settings.checked(&keys, setup.problems);
    Some((kind, (kind.build)(&settings, setup)?))
}
