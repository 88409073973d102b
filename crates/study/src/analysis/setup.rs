//! What an analysis or a driver can ask while it is being built.

use limiar_input::TableOptions;
use limiar_model::document::{Item, Place, Problems};
use limiar_model::{Dynamics, Model};

use crate::source::Inputs;
use crate::table::Column;

/// The scenario that is being checked.
pub struct Setup<'a> {
    /// The model. Where it has mistakes, its formulas are NaN.
    pub model: &'a Model,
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
    pub inputs: &'a mut Inputs,
}

/// The parameter `seed` at a point.
pub fn seed(model: &Model, parameters: &[f64]) -> u64 {
    model
        .parameter("seed")
        .map_or(1, |seed| parameters[seed] as i64 as u64)
}

fn path_of(setting: &Item) -> &Item {
    setting
        .table()
        .and_then(|table| table.get("file"))
        .unwrap_or(setting)
}

impl Setup<'_> {
    /// The bytes of a data file and how to read them, from a setting that is a path or
    /// `{ file = …, decimal = … }`. They become part of the study's fingerprint and its manifest.
    pub fn file(&mut self, setting: &Item) -> Option<(Vec<u8>, TableOptions)> {
        let (_, options) = TableOptions::from_item(setting, self.problems)?;
        Some((self.inputs.data(path_of(setting), self.problems)?, options))
    }

    /// The user's table that such a setting names.
    pub fn table(&mut self, setting: &Item) -> Option<limiar_input::Table> {
        let (bytes, options) = self.file(setting)?;
        let table = limiar_input::Table::read(&bytes, &options)
            .map_err(|error| self.data_problem(setting, &error))
            .ok()?;
        self.warnings.extend(table.notes().iter().cloned());
        Some(table)
    }

    /// Records a mistake in the data file that such a setting names.
    pub fn data_problem(&mut self, setting: &Item, error: &limiar_input::Error) {
        let path = path_of(setting);
        let message = format!("{}: {error}", path.text().unwrap_or_default());
        self.problems.add(&path.place, message).hint = error.hint.clone();
    }

    pub fn is_varied(&self, parameter: &str) -> bool {
        self.varied.iter().any(|column| column.name == parameter)
    }

    /// The parameter `seed` at the first point.
    pub fn seed(&self) -> u64 {
        seed(self.model, &self.corners[0])
    }

    /// The column `t`.
    pub fn time(&self) -> Column {
        Column::number("t").unit(self.time_unit())
    }

    pub fn time_unit(&self) -> Option<&str> {
        self.model.document().text("time_unit")
    }

    /// A column for each state.
    pub fn states(&self) -> Vec<Column> {
        let states = self.model.states().iter();
        states
            .map(|state| Column::of(&state.name, &state.caption))
            .collect()
    }

    /// The index of the parameter that `name` is, or a problem at `place`.
    pub fn parameter(&mut self, name: &str, place: &Place) -> Option<usize> {
        let found = self.model.parameter(name);
        if found.is_none() {
            let problem = self
                .problems
                .add(place, format!("`{name}` is not a parameter"));
            if self.model.state(name).is_some() {
                problem.hint(format!(
                    "to vary its start, add a parameter `{name}0` and write {name} = \"{name}0\" under [initial]"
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

    /// Whether the model has states and no `[space]`. If not, records that `kind` needs that.
    pub fn needs_states(&mut self, kind: &str, place: &Place) -> bool {
        let (lack, hint) = if self.model.dynamics() == Dynamics::None {
            (
                "needs a model with states",
                "name a `model`, or add [initial] and [rates] or [next]",
            )
        } else if self.model.is_lattice() {
            (
                "does not run on a lattice",
                "use the kind `lattice`, or take out [space]",
            )
        } else {
            return true;
        };
        self.problems
            .add(place, format!("`{kind}` {lack}"))
            .hint(hint);
        false
    }
}
