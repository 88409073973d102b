//! One scenario: a model, a driver and an analysis, checked against each other.

use std::collections::HashSet;

use limiar_model::document::{Key, Problems, Shape, Table as Settings, Value};
use limiar_model::{MODEL_KEYS, Model};
use limiar_table::{Column, Schema, columns};

use super::bounds::FormulaBounds;
use super::settings::{Formula, Written};
use super::varying::Varying;
use super::{dates, inputs};
use crate::analysis::Analysis;
use crate::batch::Batch;
use crate::columns::{MESSAGE, SCENARIO, STATUS, SUMMARY};
use crate::drivers::{Drivers, ensemble, with_starts};
use crate::features::FEATURES;
use crate::formulas::{self, RowTape};
use crate::kinds::{AnyAnalysis, KINDS, Kind};
use crate::setup::{DataFiles, Setup};

/// What messages call the file of a `--set`.
pub const SET_FILE: &str = "--set";

/// The tables of one scenario.
pub struct Variant {
    /// Absent in a study without `[scenarios]`.
    pub name: Option<String>,
    /// Its tables, with its model written out.
    pub whole: Settings,
    /// The parameters to which the scenario gives a value of its own.
    pub fixed: Vec<String>,
}

/// All that is needed to run the points of one scenario.
pub struct Scenario {
    /// Absent in a study without `[scenarios]`.
    pub name: Option<String>,
    /// Its model.
    pub model: Model,
    /// The kind of its analysis.
    pub kind: &'static Kind,
    /// What is worked out at each point, with the settings of the first.
    pub analysis: AnyAnalysis,
    /// What chooses the points.
    pub driver: Drivers,
    /// The row of a point: that of its run, or else the statistics of its ensemble.
    pub summary: Schema,
    /// The detail tables of the analysis, or else of the ensemble, if the driver keeps them.
    pub details: Option<Vec<Schema>>,
    /// The row of one run: the analysis's columns, then `[outputs]`, `status` and `message`.
    pub(crate) run: Schema,
    /// The analysis's detail tables.
    tables: Vec<Schema>,
    asked: Vec<Column>,
    outputs: RowTape,
    bounds: FormulaBounds,
    varying: Option<Varying>,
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
        files: &mut dyn DataFiles,
        warnings: &mut Vec<String>,
        problems: &mut Problems,
    ) -> Option<Scenario> {
        let (mut whole, before) = (variant.whole.clone(), problems.len());
        limiar_model::calendar::read_dates(&mut whole);
        let whole = &whole;
        let mut model = model_of(whole, problems);
        if let Some(changed) = with_starts(whole, &model, files) {
            model = model_of(&changed, &mut Problems::default());
        }
        let gaps = inputs::load(&mut model, files, warnings, problems);
        let mut setup = Setup {
            model: &model,
            kind: "",
            is_sound: problems.len() == before,
            varied: Vec::new(),
            points: 1,
            corners: vec![model.defaults()],
            problems,
            warnings,
            files,
        };
        let mut driver = Drivers::read(whole, &mut setup);
        setup.varied = columns![..driver.keys(), ..driver.over()];
        setup.points = driver.recorded();
        setup.corners = driver.corners(&model);
        gaps.check(whole, &mut setup);
        check_intervals(whole, &mut setup);
        dates::warn(whole, setup.warnings);
        warn_of_unused_values(variant, &mut setup);
        let (kind, analysis, varying) = analysis(whole, &mut setup)?;
        let bounds = FormulaBounds::new(&*analysis, &mut setup);
        let mut columns = analysis.summary();
        let (tables, named) = (analysis.tables(), variant.name.as_ref().map(|_| SCENARIO));
        let mut results = columns![..&columns, STATUS, MESSAGE, ..named];
        results.extend(tables.iter().flat_map(|table| table.columns.clone()));
        driver.rename_labels(&results, setup.warnings);
        let own = columns.len();
        let outputs = formulas::outputs(&mut columns, &mut setup);
        let taken = columns[..own]
            .iter()
            .chain(driver.keys())
            .chain(driver.over());
        let taken: HashSet<&str> = taken.map(|c| c.name.as_str()).chain(RESERVED).collect();
        for entry in whole.entries_of("outputs") {
            if taken.contains(entry.name.as_str()) {
                let message = format!("there is already a column `{}`", entry.name);
                setup.mistake(&entry.place, message, "give the output another name");
            }
        }
        let run = Schema::new(SUMMARY, columns![..&columns, STATUS, MESSAGE]);
        let (mut asked, mut details) = (columns[own..].to_vec(), tables.clone());
        let keeps_details = driver.keeps_details();
        if let Some(ensemble) = &mut driver.ensemble {
            columns = ensemble.bind(&analysis, &columns, &asked, keeps_details, &mut setup);
            (asked, details) = (ensemble.statistics.clone(), ensemble.tables());
        }
        driver.bind(&mut columns, &asked, &mut setup);
        Some(Scenario {
            name: variant.name.clone(),
            kind,
            summary: Schema::new(SUMMARY, columns![..columns, STATUS, MESSAGE]),
            details: keeps_details.then_some(details),
            run,
            tables,
            asked,
            analysis,
            driver,
            outputs,
            bounds,
            varying,
            model,
        })
    }

    /// The analysis, with each point's own settings.
    pub(crate) fn work(&self) -> &dyn Analysis {
        (self.varying.as_ref()).map_or(&*self.analysis, |varying| varying)
    }

    /// The settings of the analysis that differ from point to point.
    pub fn varying_settings(&self) -> impl Iterator<Item = &Formula> {
        self.varying.iter().flat_map(Varying::formulas)
    }

    /// "set B: ", or nothing in a study without scenarios.
    pub fn prefix(&self) -> String {
        self.name
            .as_ref()
            .map_or(String::new(), |name| format!("{name}: "))
    }

    /// The columns of the summary that the study has named: its `[outputs]`, or else the statistics
    /// of its ensemble.
    pub fn outputs(&self) -> &[Column] {
        &self.asked
    }

    /// The analysis's detail tables, if a run that keeps details has any use for them.
    pub(crate) fn recorded(&self, keeps_details: bool) -> Option<&[Schema]> {
        let is_used = self
            .driver
            .ensemble
            .as_ref()
            .is_none_or(ensemble::Ensemble::has_bands);
        (keeps_details && is_used).then_some(&self.tables)
    }

    /// Fills in the `[outputs]` of a batch that the analysis has finished.
    pub(crate) fn add_outputs(&self, batch: &mut Batch<'_>) {
        self.bounds.enforce(&self.model, batch);
        let results = self.outputs.eval(batch.points(), &batch.rows.summary);
        let values = &mut batch.rows.summary.values;
        let first = values.len() - 2 - results.len();
        for (values, numbers) in values[first..].iter_mut().zip(results) {
            values.numbers = numbers;
        }
    }
}

const RESERVED: [&str; 3] = [SCENARIO.name, STATUS.name, MESSAGE.name];

/// Warns of a value from a scenario or a `--set` that the driver's own values replace.
fn warn_of_unused_values(variant: &Variant, setup: &mut Setup<'_>) {
    let sweep = variant.whole.table("sweep");
    let is_case = |name| sweep.is_some_and(|sweep| sweep.get(name).is_none());
    for entry in variant.whole.entries_of("parameters") {
        let name = &entry.name;
        let warning = match &variant.name {
            _ if !setup.is_varied(name) => continue,
            _ if entry.place.file() == Some(SET_FILE) && is_case(name) => format!(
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
    for timer in setup.timers().iter().filter(|timer| timer.key == "every") {
        if let Some(bad) = (timer.values.iter()).find(|value| !(value.is_finite() && **value > 0.0))
        {
            let read = model.symbols_of(&[timer.formula]).into_iter();
            let names = Vec::from_iter(read.map(|symbol| model.name(symbol)));
            let given = |section| whole.table(section)?.get(names.first()?);
            let given = given("sweep").or(given("parameters"));
            let message = format!(
                "`every` of `{}` comes to {bad}, and must be above 0",
                timer.name
            );
            let hint = format!("change the values of `{}`", names.join("`, `"));
            setup.mistake(given.map_or(timer.place, |item| &item.place), message, hint);
        }
    }
}

fn analysis(
    whole: &Settings,
    setup: &mut Setup<'_>,
) -> Option<(&'static Kind, AnyAnalysis, Option<Varying>)> {
    let Some(settings) = whole.table("analysis") else {
        let hint = match whole.get("analysis").map(|item| &item.value) {
            Some(Value::List(_)) => {
                "write [analysis] once, in single brackets; [scenarios] can hold others"
            }
            _ => "add [analysis], with lines such as kind = \"trajectory\" and until = 100",
        };
        let message = "there is no [analysis] table, so nothing can be run";
        setup.mistake(whole.place_of("analysis"), message, hint);
        return None;
    };
    let word = settings.text("kind");
    let Some(kind) = KINDS.iter().find(|kind| Some(kind.name) == word) else {
        let message = word.map_or("[analysis] needs a `kind`".into(), |word| {
            format!("unknown kind `{word}`")
        });
        setup
            .problems
            .add(settings.place_of("kind"), message)
            .suggest(word.unwrap_or_default(), KINDS.iter().map(|kind| kind.name));
        return None;
    };
    let keys = [&[Key::required("kind", Shape::Text, "")], kind.keys].concat();
    let written = Written::read(settings, keys, setup.model, setup.problems)?;
    let settings = written.at(setup.model, &setup.corners[0], setup.problems);
    setup.kind = kind.name;
    let mut applies = true;
    for (feature, handling) in FEATURES.into_iter().zip(kind.handling) {
        applies &= feature.check(handling, &settings, setup);
    }
    let analysis = applies.then(|| (kind.build)(&settings, setup))??;
    Some((kind, analysis, Varying::new(kind, written, setup)))
}
