//! An analysis whose settings differ from point to point, as with `until = "20*T"` in a sweep of T.
//!
//! It is built anew for each set of values, but for those that it [follows](Analysis::follows)
//! by itself, so that its points can still share lanes.

use std::collections::{BTreeMap, HashMap};

use limiar_model::document::{Item, Problems};
use limiar_model::{Model, Scratch};
use limiar_table::{Column, Schema, words};

use super::settings::{Formula, Written};
use crate::accuracy::Accuracy;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::kinds::{AnyAnalysis, Kind};
use crate::setup::{DataFiles, Setup};

/// The data files that have been read, by their paths, and where to find others.
struct Kept<'a>(&'a mut HashMap<String, Vec<u8>>, &'a mut dyn DataFiles);

impl DataFiles for Kept<'_> {
    fn data(&mut self, item: &Item, problems: &mut Problems) -> Option<Vec<u8>> {
        let bytes = self.1.data(item, problems)?;
        self.0.insert(item.text()?.to_owned(), bytes.clone());
        Some(bytes)
    }
}

impl DataFiles for &HashMap<String, Vec<u8>> {
    fn data(&mut self, item: &Item, _: &mut Problems) -> Option<Vec<u8>> {
        self.get(item.text()?).cloned()
    }
}

/// All that it takes to build a scenario's analysis for a point.
struct Builder {
    kind: &'static Kind,
    written: Written,
    model: Model,
    varied: Vec<Column>,
    points: usize,
}

impl Builder {
    fn build(&self, point: &[f64], files: &mut dyn DataFiles) -> Result<AnyAnalysis, Problems> {
        let mut problems = Problems::default();
        let settings = self.written.at(&self.model, point, &mut problems);
        let mut setup = Setup {
            model: &self.model,
            kind: self.kind.name,
            is_sound: true,
            varied: self.varied.clone(),
            points: self.points,
            corners: vec![point.to_vec()],
            problems: &mut problems,
            warnings: &mut Vec::new(),
            files,
        };
        let built = (self.kind.build)(&settings, &mut setup);
        built.filter(|_| problems.is_empty()).ok_or(problems)
    }
}

/// Stands in for the analysis of such a scenario.
pub(super) struct Varying {
    builder: Builder,
    files: HashMap<String, Vec<u8>>,
    /// The analysis of the first point, and the values of the formulas there.
    first: (AnyAnalysis, Vec<f64>),
    /// The formulas that read a varied parameter.
    varying: Vec<usize>,
    /// The most that a corner of the study takes.
    effort: Effort,
}

const OTHER_COLUMNS: &str = "the settings would give these points other columns than the first";

impl Varying {
    /// Gives nothing if the settings are the same at every point. Checks them at the corners.
    pub fn new(kind: &'static Kind, written: Written, setup: &mut Setup<'_>) -> Option<Self> {
        let varies = |&k: &usize| written.formulas[k].reads.iter().any(|q| setup.is_varied(q));
        let varying = Vec::from_iter((0..written.formulas.len()).filter(varies));
        if varying.is_empty() || !setup.problems.is_empty() {
            return None;
        }
        let builder = Builder {
            kind,
            written,
            model: setup.model.clone(),
            varied: setup.varied.clone(),
            points: setup.points,
        };
        let (mut files, point) = (HashMap::new(), &setup.corners[0]);
        let first = builder
            .build(point, &mut Kept(&mut files, setup.files))
            .ok()?;
        let values = (builder.written).values(setup.model, point, &mut Scratch::default());
        let mut own = Self {
            effort: first.effort(),
            first: (first, values),
            builder,
            files,
            varying,
        };
        for corner in &setup.corners[1..] {
            match own.built_for(corner) {
                Ok(other) => own.effort = own.effort.or_more(other.effort()),
                Err(problems) => {
                    setup.problems.append(problems);
                    break;
                }
            }
        }
        Some(own)
    }

    /// The formulas that differ from point to point.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.varying
            .iter()
            .map(|&k| &self.builder.written.formulas[k])
    }

    /// The analysis of a point, or its mistakes with the values that cause them.
    fn built_for(&self, point: &[f64]) -> Result<AnyAnalysis, Problems> {
        let (model, first) = (&self.builder.model, &self.first.0);
        let mut found = Problems::default();
        match self.builder.build(point, &mut &self.files) {
            Ok(own) if own.summary() == first.summary() && own.tables() == first.tables() => {
                return Ok(own);
            }
            Ok(_) => {
                let key = self.formulas().next().map_or("kind", |formula| formula.key);
                (found.add(self.builder.written.place_of(key), OTHER_COLUMNS))
                    .hint("give the setting one value, or a value in each of some [scenarios]");
            }
            Err(problems) => found = problems,
        }
        let is_read = |key: &&Column| self.formulas().any(|own| own.reads.contains(&key.name));
        let value = |key: &Column| {
            let value = words::number(point[model.parameter(&key.name)?]);
            Some(format!("{} = {value}", key.name))
        };
        let causes = Vec::from_iter(self.builder.varied.iter().filter(is_read).filter_map(value));
        let mut problems = Problems::default();
        for problem in found.sorted() {
            let message = format!("at {}, {}", causes.join(", "), problem.message);
            problems.add(&problem.place, message).hint = problem.hint.clone();
        }
        Err(problems)
    }

    fn values(&self, points: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let (Builder { written, model, .. }, mut scratch) = (&self.builder, Scratch::default());
        Vec::from_iter(
            points
                .iter()
                .map(|point| written.values(model, point, &mut scratch)),
        )
    }

    /// Runs a batch whose points need the same build.
    fn run_alike(&self, batch: &mut Batch<'_>, is_as_first: bool) -> Result<(), Stopped> {
        let values = self.values(batch.points());
        for (&k, formula) in self.varying.iter().zip(self.formulas()) {
            (batch.settings).push((formula.key, values.iter().map(|own| own[k]).collect()));
        }
        if is_as_first {
            return self.first.0.run(batch);
        }
        match self.built_for(&batch.points()[0]) {
            Ok(analysis) => analysis.run(batch),
            Err(problems) => {
                let all = Vec::from_iter(problems.sorted().iter().map(|own| own.message.clone()));
                (0..values.len()).for_each(|point| batch.fail(point, "invalid", &all.join("; ")));
                Ok(())
            }
        }
    }
}

impl Analysis for Varying {
    fn summary(&self) -> Vec<Column> {
        self.first.0.summary()
    }

    fn tables(&self) -> Vec<Schema> {
        self.first.0.tables()
    }

    fn effort(&self) -> Effort {
        self.effort
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let build_of = |values: &[f64]| {
            let own = self.varying.iter().zip(self.formulas());
            let built_in = own.filter(|(_, formula)| !self.first.0.follows(formula.key));
            Vec::from_iter(built_in.map(|(&k, _)| values[k].to_bits()))
        };
        let mut groups: BTreeMap<Vec<u64>, Vec<usize>> = BTreeMap::new();
        for (point, values) in self.values(batch.points()).iter().enumerate() {
            groups.entry(build_of(values)).or_default().push(point);
        }
        let first = build_of(&self.first.1);
        let (builds, parts): (Vec<_>, Vec<_>) = groups.into_iter().unzip();
        batch.in_parts(&parts, |k, part| self.run_alike(part, builds[k] == first))
    }

    fn verify(&self, points: &[Vec<f64>], total: usize) -> Option<Accuracy> {
        let values = self.values(points);
        let alike = points
            .iter()
            .zip(&values)
            .filter(|(_, own)| **own == values[0]);
        let alike = Vec::from_iter(alike.map(|(point, _)| point.clone()));
        self.built_for(points.first()?).ok()?.verify(&alike, total)
    }
}
