//! What an analysis or a driver can ask while it is being built.

use limiar_input::TableOptions;
use limiar_model::document::{Item, Place, Problems};
use limiar_model::{Dynamics, Graph, Model, Node, Schedule, Tape};
use limiar_table::Column;

use crate::columns::T;

/// The data files that a study names.
pub trait DataFiles {
    /// The bytes of the file at the path in `item`, or else a problem.
    fn data(&mut self, item: &Item, problems: &mut Problems) -> Option<Vec<u8>>;
}

/// A time that a rule or a held value gives, at each corner of the study.
pub struct Timer<'a> {
    /// `every`, `offset` or `at`.
    pub key: &'static str,
    pub name: &'a str,
    pub place: &'a Place,
    pub formula: Node,
    pub values: Vec<f64>,
    /// Whether its rule has a `start` or a `stop`.
    pub is_brief: bool,
}

/// The scenario that is being checked.
pub struct Setup<'a> {
    /// The model. Where it has mistakes, its formulas are NaN.
    pub model: &'a Model,
    /// The `kind` of the analysis, once it is known.
    pub kind: &'static str,
    /// Whether the model was read without a mistake.
    pub is_sound: bool,
    /// The columns that the driver varies.
    pub varied: Vec<Column>,
    /// The number of points.
    pub points: usize,
    /// Parameter values at the first point, and at the ends of each varied parameter's range.
    pub corners: Vec<Vec<f64>>,
    pub problems: &'a mut Problems,
    /// Remarks that do not stop the run, such as what an analysis leaves out.
    pub warnings: &'a mut Vec<String>,
    pub files: &'a mut dyn DataFiles,
}

fn path_of(setting: &Item) -> &Item {
    setting
        .table()
        .and_then(|table| table.get("file"))
        .unwrap_or(setting)
}

impl<'a> Setup<'a> {
    /// The values of an expression of the parameters at the corners.
    pub fn at_corners(&self, graph: &Graph, formula: Node) -> Vec<f64> {
        let tape = Tape::new(graph, &[formula]);
        let value = |corner: &Vec<f64>| tape.values(&self.model.inputs(&[], corner, 0.0))[0];
        self.corners.iter().map(value).collect()
    }

    /// Every such time, unless the model has mistakes.
    pub fn timers(&self) -> Vec<Timer<'a>> {
        let (model, mut timers) = (self.model, Vec::new());
        let mut add = |key, name, place, formula, is_brief| {
            let values = self.at_corners(model.graph(), formula);
            timers.extend(self.is_sound.then_some(Timer {
                key,
                name,
                place,
                formula,
                values,
                is_brief,
            }));
        };
        for rule in model.rules() {
            let (key, times) = match &rule.schedule {
                Schedule::Every(every) => ("every", std::slice::from_ref(every)),
                Schedule::At(at) => ("at", &at[..]),
                Schedule::Crossing => continue,
            };
            let is_brief = rule.start.or(rule.stop).is_some();
            (times.iter()).for_each(|&time| add(key, &*rule.name, &rule.place, time, is_brief));
            (rule.offset.iter())
                .for_each(|&time| add("offset", &rule.name, &rule.place, time, is_brief));
        }
        for held in model.held() {
            add("every", &held.name, &held.place, held.every, false);
        }
        timers
    }

    /// The bytes of a data file and how to read them, from a setting that is a path or
    /// `{ file = …, decimal = … }`. They become part of the study's fingerprint and its manifest.
    pub fn file(&mut self, setting: &Item) -> Option<(Vec<u8>, TableOptions)> {
        let (_, options) = TableOptions::from_item(setting, self.problems)?;
        Some((self.files.data(path_of(setting), self.problems)?, options))
    }

    /// The user's table that such a setting names.
    pub fn table(&mut self, setting: &Item) -> Option<limiar_input::Table> {
        let (bytes, options) = self.file(setting)?;
        let table = limiar_input::Table::read(&bytes, &options)
            .map_err(|error| self.data_problem(setting, &error))
            .ok()?;
        self.data_notes(setting, table.notes());
        Some(table)
    }

    /// Records a mistake in the study, with what to do about it.
    pub fn mistake(&mut self, place: &Place, message: impl Into<String>, hint: impl Into<String>) {
        self.problems.add(place, message).hint(hint);
    }

    /// Records a mistake in the data file that such a setting names.
    pub fn data_problem(&mut self, setting: &Item, error: &limiar_input::Error) {
        let path = path_of(setting);
        let message = format!("{}: {error}", path.text().unwrap_or_default());
        self.problems.add(&path.place, message).hint = error.hint.clone();
    }

    /// Records what the reader of such a file chose or left out.
    pub fn data_notes(&mut self, setting: &Item, notes: &[String]) {
        let path = path_of(setting).text().unwrap_or_default();
        self.warnings
            .extend(notes.iter().map(|note| format!("{path}: {note}")));
    }

    pub fn is_varied(&self, parameter: &str) -> bool {
        self.varied.iter().any(|column| column.name == parameter)
    }

    /// Whether the study has something of its own by this name.
    pub fn is_taken(&self, name: &str) -> bool {
        let is_in = |table| {
            self.model
                .document()
                .table(table)
                .is_some_and(|own| own.get(name).is_some())
        };
        self.is_varied(name)
            || Column::named(self.model, name).is_some()
            || ["outputs", "integrals"].into_iter().any(is_in)
    }

    /// The parameter `seed` at the first point.
    pub fn seed(&self) -> u64 {
        limiar_simulate::seed(self.model, &self.corners[0])
    }

    /// The column `t`.
    pub fn time(&self) -> Column {
        T.column().unit(self.time_unit())
    }

    pub fn time_unit(&self) -> Option<&str> {
        self.model.document().text("time_unit")
    }

    /// A column for each state.
    pub fn states(&self) -> Vec<Column> {
        Column::states(self.model)
    }

    /// The index of the parameter that `name` is, or a problem at `place`.
    pub fn parameter(&mut self, name: &str, place: &Place) -> Option<usize> {
        let found = self.model.parameter(name);
        if found.is_some_and(|i| self.model.parameters()[i].is_size) {
            let message = format!("`{name}` decides the members of an array, so it cannot vary");
            let hint = format!(
                "give each value one of the [scenarios], as in [scenarios.long] with parameters.{name} = 40"
            );
            self.mistake(place, message, hint);
            return None;
        } else if found.is_none() {
            let problem = self
                .problems
                .add(place, format!("`{name}` is not a parameter"));
            if self.model.state(name).is_some() {
                problem.hint(format!(
                    "to vary its start, add a parameter `{name}0` and write {name} = \"{name}0\" under [initial]"
                ));
            } else if let Some(array) = self.model.arrays().iter().find(|own| own.name == name) {
                problem.hint(format!(
                    "name one of its members, such as `{}`; to vary them together, make them a formula of another parameter",
                    array.members.first().unwrap_or(&array.name)
                ));
            } else {
                problem.suggest(
                    name,
                    self.model.parameters().iter().map(|p| p.name.as_str()),
                );
            }
        }
        found
    }

    /// The index of the state that `name` is, or a problem at `place`.
    pub fn state(&mut self, name: &str, place: &Place) -> Option<usize> {
        let found = self.model.state(name);
        if found.is_none() {
            let names = self.model.states().iter().map(|state| state.name.as_str());
            (self.problems.add(place, format!("`{name}` is not a state"))).suggest(name, names);
        }
        found
    }

    /// Whether the model has states. If not, records that the analysis needs some.
    pub fn needs_states(&mut self, place: &Place) -> bool {
        let has_states = self.model.dynamics() != Dynamics::None;
        if !has_states {
            let message = format!("`{}` needs a model with states", self.kind);
            (self.problems.add(place, message))
                .hint("name a `model`, or add [initial] and [rates] or [next]");
        }
        has_states
    }
}
