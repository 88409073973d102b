//! The drivers of one scenario, one inside the other.

use limiar_model::Model;
use limiar_model::document::Table as Settings;
use limiar_table::{Cell, Column, Content, Schema, columns};

use super::ensemble::{self, Ensemble};
use super::find::{self, CHANGE, Find};
use super::optimise::{self, Optimise};
use super::uncertainty::{self, Uncertainty};
use super::{DRIVERS, DriverKind, Named, Points, Search, Setter, Sweep, Varied, parameters, sweep};
use crate::setup::Setup;

/// A driver that works at each point of the sweep. Whoever presents results must match on all.
pub enum AnyDriver {
    /// `[uncertainty]`.
    Uncertainty(Box<Uncertainty>),
    /// `[optimise]`.
    Optimise(Box<Optimise>),
    /// `[find]`.
    Find(Box<Find>),
}

impl AnyDriver {
    /// The parameters under its `vary`.
    pub fn varied(&self) -> &Varied {
        match self {
            Self::Uncertainty(driver) => &driver.varied,
            Self::Optimise(driver) => &driver.varied,
            Self::Find(driver) => &driver.varied,
        }
    }

    /// The number of its samples or trials.
    pub fn size(&self) -> usize {
        match self {
            Self::Uncertainty(driver) => driver.size(),
            Self::Optimise(driver) => driver.evaluations,
            Self::Find(driver) => driver.size(),
        }
    }
}

/// All that chooses a scenario's runs. As [`Points`] it is the sweep and the driver inside it; each
/// such point is one run, or an ensemble of them.
pub struct Drivers {
    /// `[sweep]`, or one point without keys.
    pub sweep: Sweep,
    /// The driver inside it.
    pub inner: Option<AnyDriver>,
    /// `[ensemble]`.
    pub ensemble: Option<Ensemble>,
    keys: Vec<Column>,
}

/// A driver's table, if the study has it.
fn settings<'a>(
    kind: &DriverKind,
    whole: &'a Settings,
    setup: &mut Setup<'_>,
) -> Option<&'a Settings> {
    let item = whole.get(kind.name)?;
    if item.table().is_none() {
        (setup.problems).add(&item.place, format!("`{}` must be a table", kind.name));
    }
    item.table()
}

fn inner(whole: &Settings, setup: &mut Setup<'_>) -> Option<AnyDriver> {
    let kinds = [&uncertainty::KIND, &optimise::KIND, &find::KIND].into_iter();
    let mut given = kinds.filter_map(|kind| Some((kind, whole.entry(kind.name)?)));
    let (kind, _) = given.next()?;
    for (other, entry) in given {
        let message = format!(
            "a study cannot have both [{}] and [{}]",
            kind.name, other.name
        );
        let hint = "keep one; [sweep], [ensemble] and [scenarios] go with any of them";
        setup.mistake(&entry.place, message, hint);
    }
    let settings = settings(kind, whole, setup)?;
    Some(match kind.name {
        "uncertainty" => AnyDriver::Uncertainty(uncertainty::build(settings, setup).into()),
        "optimise" => AnyDriver::Optimise(optimise::build(settings, setup).into()),
        _ => AnyDriver::Find(find::build(settings, setup).into()),
    })
}

impl Drivers {
    /// Reads them before the analysis is built, and even if the study has other mistakes.
    pub(crate) fn read(whole: &Settings, setup: &mut Setup<'_>) -> Self {
        let sweep = settings(&sweep::KIND, whole, setup).map(|own| sweep::build(own, setup));
        let mut drivers = Self {
            sweep: sweep.unwrap_or_default(),
            inner: inner(whole, setup),
            ensemble: settings(&ensemble::KIND, whole, setup)
                .map(|own| ensemble::build(own, setup)),
            keys: Vec::new(),
        };
        drivers.keys = columns![..drivers.swept(), ..drivers.varied()];
        drivers.refuse_repeats(whole, setup);
        drivers
    }

    /// Refuses a parameter that two levels vary, or that has the name of an ensemble's column.
    fn refuse_repeats(&self, whole: &Settings, setup: &mut Setup<'_>) {
        let levels = [self.swept(), self.varied(), self.over()];
        let is_parameter = |key: &&Column| key.content != Content::Text;
        for (level, keys) in levels.iter().enumerate() {
            let outer = || {
                levels[..level]
                    .iter()
                    .copied()
                    .flatten()
                    .filter(is_parameter)
            };
            for Column { name, .. } in keys.iter().filter(is_parameter) {
                let place = DRIVERS.iter().rev().find_map(|kind| {
                    let table = kind.varied(whole)?;
                    Some(&table.entry(name)?.place)
                });
                let place = place.unwrap_or(whole.place_of("sweep"));
                if self.ensemble.is_some() && ensemble::COUNTS.iter().any(|own| own.name == name) {
                    let message = format!("[ensemble] has a column `{name}` of its own");
                    setup.mistake(place, message, "give the parameter another name");
                } else if outer().any(|other| other.name == *name) {
                    let message = format!("`{name}` is varied by two drivers");
                    setup.mistake(place, message, "take it out of one of them");
                }
            }
        }
    }

    /// Renames the labels of cases that have the name of a column of `results`, or of another key.
    pub(crate) fn rename_labels(&mut self, results: &[Column], warnings: &mut Vec<String>) {
        let mut taken = columns![..results, ..self.varied()];
        if let Some(Ensemble { over, .. }) = &mut self.ensemble {
            taken.extend(columns![..ensemble::COUNTS]);
            over.rename_labels(&columns![..&taken, ..self.sweep.keys()], warnings);
            taken.extend_from_slice(over.keys());
        }
        self.sweep.rename_labels(&taken, warnings);
        self.keys = columns![..self.swept(), ..self.varied()];
    }

    /// Checks the settings that name columns of the summary, once these are known, and adds to them.
    /// `asked` are those that the study has named itself.
    pub(crate) fn bind(
        &mut self,
        summary: &mut Vec<Column>,
        asked: &[Column],
        setup: &mut Setup<'_>,
    ) {
        let is_taken = self
            .keys
            .iter()
            .chain(&*summary)
            .any(|column| *column == CHANGE);
        if matches!(self.inner, Some(AnyDriver::Find(_))) && !is_taken {
            summary.insert(0, CHANGE.column());
        }
        let ensemble = self.ensemble.as_ref();
        let named = Named {
            summary,
            over: ensemble.map_or(&[], |ensemble| ensemble.over.keys()),
            of_runs: ensemble.map_or(&[], |ensemble| &ensemble.columns),
        };
        match &mut self.inner {
            Some(AnyDriver::Uncertainty(driver)) => driver.bind(named, asked, setup),
            Some(AnyDriver::Optimise(driver)) => driver.bind(named, setup),
            Some(AnyDriver::Find(driver)) => _ = driver.bind(named, setup),
            None => {}
        }
    }

    /// The columns that tell the rows of the summary apart: the sweep's, then the inner driver's.
    pub fn keys(&self) -> &[Column] {
        &self.keys
    }

    /// The keys of the sweep.
    pub fn swept(&self) -> &[Column] {
        self.sweep.keys()
    }

    fn varied(&self) -> &[Column] {
        self.inner
            .as_ref()
            .map_or(&[], |inner| &inner.varied().keys)
    }

    /// The keys of an ensemble's members.
    pub fn over(&self) -> &[Column] {
        self.ensemble
            .as_ref()
            .map_or(&[], |ensemble| ensemble.over.keys())
    }

    /// The least and the greatest value of each of [`Drivers::keys`], where it is a number.
    pub fn ranges(&self) -> Vec<(f64, f64)> {
        let inner = self.inner.iter().flat_map(|inner| inner.varied().ranges());
        self.sweep.ranges().into_iter().chain(inner).collect()
    }

    /// The number of points, or of trials if it searches.
    pub fn size(&self) -> usize {
        (self.sweep.size()).saturating_mul(self.inner.as_ref().map_or(1, AnyDriver::size))
    }

    /// The number of runs at each.
    pub fn runs(&self) -> usize {
        self.ensemble.as_ref().map_or(1, Ensemble::size)
    }

    /// The number of parts that need nothing from each other: the points, or else the searches.
    pub fn parts(&self) -> usize {
        if self.searches() {
            self.sweep.size()
        } else {
            self.size()
        }
    }

    /// The number of runs among which an analysis should share out its rows, roughly. Of a search
    /// only the answers are recorded, but a lone `[optimise]` keeps the rows that it has always had.
    pub(crate) fn recorded(&self) -> usize {
        let is_alone = self.swept().is_empty() && self.ensemble.is_none();
        match self.inner {
            Some(AnyDriver::Optimise(_)) if is_alone => self.size(),
            _ if self.searches() => self.parts().saturating_mul(self.runs()).max(2),
            _ => self.size().saturating_mul(self.runs()),
        }
    }

    /// Whether a search finds the points.
    pub fn searches(&self) -> bool {
        matches!(
            self.inner,
            Some(AnyDriver::Optimise(_) | AnyDriver::Find(_))
        )
    }

    /// Whether a row of the summary is among the about one in `stride` that are drawn when there are
    /// too many.
    pub fn is_drawn(&self, row: usize, stride: usize) -> bool {
        match &self.inner {
            None => self.sweep.is_drawn(row, stride),
            Some(AnyDriver::Uncertainty(driver)) => driver.is_drawn(row % driver.size(), stride),
            Some(_) => row.is_multiple_of(stride),
        }
    }

    /// Whether the detail tables of the analysis, or of the ensemble, are kept.
    pub fn keeps_details(&self) -> bool {
        match &self.inner {
            Some(AnyDriver::Uncertainty(_)) => false,
            Some(AnyDriver::Optimise(driver)) => driver.is_single(),
            Some(AnyDriver::Find(_)) | None => true,
        }
    }

    /// The inner driver's own tables, without the scenario. Each starts with the keys of the sweep.
    pub fn tables(&self) -> Vec<Schema> {
        let own = match &self.inner {
            Some(AnyDriver::Uncertainty(driver)) => vec![driver.schema()],
            Some(AnyDriver::Optimise(driver)) => vec![driver.best(), driver.trials()],
            // A curve would have a hundred of these rows for each of its own.
            Some(AnyDriver::Find(driver)) if self.swept().is_empty() => vec![driver.trials()],
            _ => Vec::new(),
        };
        // An analysis may report a swept parameter, and one column then serves both.
        let is_shared = |column: &Column| {
            let is_same = |key: &Column| key.name == column.name && key.content == column.content;
            self.searches() && column.content == Content::Number && self.swept().iter().any(is_same)
        };
        let keyed = |own: &Schema| {
            let rest = own.columns.iter().filter(|column| !is_shared(column));
            Schema::new(own.name, columns![..self.swept(), ..rest])
        };
        own.iter().map(keyed).collect()
    }

    /// The search at a point of the sweep.
    pub(crate) fn search(&self, model: &Model, index: usize) -> Option<Box<dyn Search + '_>> {
        match self.inner.as_ref()? {
            AnyDriver::Optimise(driver) => {
                let values = Setter::new(model, &self.sweep).set(index, &model.defaults());
                Some(driver.search(limiar_simulate::seed(model, &values)))
            }
            AnyDriver::Find(driver) => Some(driver.search()),
            AnyDriver::Uncertainty(_) => None,
        }
    }

    /// Parameter values at the first run, and at the ends of each varied parameter's range.
    pub(crate) fn corners(&self, model: &Model) -> Vec<Vec<f64>> {
        let (mut first, mut ranges) = (parameters(model, self, 0..1).swap_remove(0), self.ranges());
        let searched = self.keys.iter().zip(&ranges).skip(self.swept().len());
        for (key, &(low, _)) in searched.filter(|_| self.searches()) {
            model
                .parameter(&key.name)
                .into_iter()
                .for_each(|i| first[i] = low);
        }
        if let Some(Ensemble { over, .. }) = &self.ensemble {
            first = Setter::new(model, over).set(0, &first);
            ranges.extend(over.ranges());
        }
        let mut corners = vec![first.clone()];
        for (key, (low, high)) in self.keys.iter().chain(self.over()).zip(ranges) {
            let Some(i) = model.parameter(&key.name) else {
                continue;
            };
            for end in [low, high].into_iter().filter(|&end| end != first[i]) {
                corners.push_mut(first.clone())[i] = end;
            }
        }
        corners
    }
}

impl Points for Drivers {
    fn keys(&self) -> &[Column] {
        &self.keys
    }

    fn size(&self) -> usize {
        self.size()
    }

    /// A search has no points before it runs; the middle of its ranges stands for them.
    fn point<'a>(&'a self, index: usize, cells: &mut Vec<Cell<'a>>) {
        let Some(inner) = &self.inner else {
            return self.sweep.point(index, cells);
        };
        self.sweep.point(index / inner.size(), cells);
        match inner {
            AnyDriver::Uncertainty(driver) => driver.point(index % inner.size(), cells),
            _ => cells.extend(
                inner
                    .varied()
                    .spans
                    .iter()
                    .map(|span| Cell::from(span.at(0.5))),
            ),
        }
    }
}
