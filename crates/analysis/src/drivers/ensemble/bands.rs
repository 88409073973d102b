//! `bands`: the quantiles of the runs' trajectories at each time.

use std::ops::Range;

use limiar_table::{Column, Schema, Statistic, Table, columns, words};
use rayon::prelude::*;

use super::{BANDS_TABLE, RUNS};
use crate::columns::T;
use crate::kinds::AnyAnalysis;
use crate::sample;
use crate::setup::Setup;

/// The share of the runs that lies below each band, and the ending of its column.
pub const QUANTILES: [(f64, Statistic); 5] = [
    (0.05, Statistic("_q05")),
    (0.25, Statistic("_q25")),
    (0.5, Statistic("_q50")),
    (0.75, Statistic("_q75")),
    (0.95, Statistic("_q95")),
];

/// Quantiles need every value at hand. A point may hold this many, about 100 MB, or so many for each
/// cell of its runs' summaries; but the values of `LEAST_RUNS` runs in any case.
const HELD: f64 = 1.2e7;
const HELD_PER_CELL: f64 = 4.0;
const LEAST_RUNS: f64 = 200.0;
/// The values from which the quantiles of one point are worth sharing among threads.
const SHARED: usize = 1 << 16;

/// What the bands of an ensemble are made from.
pub struct Banding {
    pub time: Column,
    pub quantities: Vec<Column>,
    rows: f64,
    /// The runs of the ensemble, and the share of them that is used.
    runs: f64,
    share: f64,
}

impl Banding {
    /// For `runs` runs with summaries of some `width`, if the analysis records a trajectory.
    pub fn new(
        analysis: &AnyAnalysis,
        runs: usize,
        width: usize,
        setup: &mut Setup<'_>,
    ) -> Option<Self> {
        let AnyAnalysis::Trajectory(own) = analysis else {
            return None;
        };
        let (quantities, runs) = (columns![..&own.states, ..&own.recorded], runs as f64);
        let rows = Some(own.times.len() as f64).filter(|&rows| rows > 0.0)?;
        let room = HELD.max(HELD_PER_CELL * runs * width as f64);
        let used = (room / (rows * quantities.len() as f64))
            .max(LEAST_RUNS)
            .min(runs);
        if used < runs {
            setup.warnings.push(format!(
                "to bound the memory, bands.csv rests on an even spread of about {} of the {}; with a longer `record_every` it takes more",
                words::digits(used, 2),
                words::count(runs as usize, "run")
            ));
        }
        Some(Self {
            time: setup.time(),
            quantities,
            rows,
            runs,
            share: used / runs,
        })
    }

    pub fn schema(&self) -> Schema {
        let quantiles = Statistic::columns(&QUANTILES.map(|own| own.1), &self.quantities);
        Schema::new(BANDS_TABLE, columns![&self.time, ..quantiles, RUNS])
    }

    /// The cells of one point's bands, and the values that are held for them.
    pub fn cells(&self) -> [f64; 2] {
        [QUANTILES.len() as f64, self.share * self.runs]
            .map(|each| each * self.rows * self.quantities.len() as f64)
    }

    /// Whether a run counts. Steps of the golden ratio fall in with no period of the members.
    pub fn uses(&self, run: usize) -> bool {
        self.share >= 1.0 || (run as f64 * std::f64::consts::GOLDEN_RATIO).fract() < self.share
    }
}

/// The trajectories of one point so far.
#[derive(Default)]
pub struct Bands {
    /// The times of the first run, and whether all runs have each.
    times: Vec<f64>,
    is_shared: Vec<bool>,
    runs: usize,
    /// Run after run, and in each quantity after quantity: its value at each time.
    values: Vec<f64>,
}

impl Bands {
    /// Adds the `rows` of a run. Of two at one time, the one after the jump counts.
    pub fn add(
        &mut self,
        banding: &Banding,
        times: &[f64],
        quantities: &[&[f64]],
        rows: Range<usize>,
    ) {
        let times = &times[rows.clone()];
        if self.runs == 0 {
            self.times = times.to_vec();
            self.times.dedup();
            self.is_shared = vec![true; self.times.len()];
            let expected = (banding.share * banding.runs) as usize + 8;
            (self.values).reserve(expected * self.times.len() * quantities.len());
        }
        self.runs += 1;
        // Nearly every run has the times of the first, and no others.
        if times == self.times {
            (quantities.iter()).for_each(|own| self.values.extend_from_slice(&own[rows.clone()]));
            return;
        }
        let row_at = |&t: &f64| {
            let row = times.partition_point(|&own| own <= t).checked_sub(1)?;
            (times[row] == t).then_some(rows.start + row)
        };
        let found = Vec::from_iter(self.times.iter().map(row_at));
        (self.is_shared.iter_mut().zip(&found))
            .for_each(|(is_shared, row)| *is_shared &= row.is_some());
        for own in quantities {
            (self.values).extend(found.iter().map(|row| row.map_or(f64::NAN, |row| own[row])));
        }
    }

    /// Appends a row for each time that every run has, and gives how many that were.
    pub fn write(self, banding: &Banding, table: &mut Table) -> usize {
        let (width, shares) = (banding.quantities.len(), QUANTILES.map(|own| own.0));
        let shared = Vec::from_iter((0..self.times.len()).filter(|&at| self.is_shared[at]));
        let quantiles = |sample: &mut Vec<f64>, cell: usize| {
            let first = cell % width * self.times.len() + shared[cell / width];
            sample.clear();
            sample.extend(
                self.values[first..]
                    .iter()
                    .step_by(self.times.len() * width),
            );
            match sample.iter().any(|x| x.is_nan()) {
                true => shares.map(|_| f64::NAN),
                false => sample::quantiles(sample, shares),
            }
        };
        let cells = (0..shared.len() * width)
            .into_par_iter()
            .with_min_len(SHARED / self.runs.max(1));
        let found: Vec<_> = cells.map_init(Vec::new, quantiles).collect();
        for (&at, found) in shared.iter().zip(found.chunks(width)) {
            let mut row = table.add_row();
            row.set(T, self.times[at]);
            for (quantity, values) in banding.quantities.iter().zip(found) {
                for ((_, ending), &value) in QUANTILES.iter().zip(values) {
                    row.number(ending.of(quantity), value);
                }
            }
            row.set(RUNS, self.runs);
        }
        shared.len()
    }
}
