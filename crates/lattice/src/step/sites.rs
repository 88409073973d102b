//! The fields of a run, and passes over them on as many threads as pay.

use rayon::prelude::*;

use super::band::{Band, Stop, Task, Worker};
use super::plane::Plane;
use super::stencil::Stencil;
use super::window::Window;
use crate::{Census, Grid};

/// About how many sites a tile has. A map's tile and its window fit the second-level cache; a
/// flow's is small, so that even a small lattice has several to share out.
const MAP_TILE: usize = 4096;
const FLOW_TILE: usize = 512;

/// A map's tile has at least this many rows, since its halo is copied and computed too.
const LEAST_ROWS: usize = 8;

/// Below this many sites, waking a thread takes longer than its share of a map.
const SHARED_MAP: usize = 1 << 15;

/// More bands than threads let a thread that finishes early take over.
const BANDS_PER_THREAD: usize = 4;

pub(super) struct Sites {
    grid: Grid,
    /// See [`Band::fields`].
    pub fields: Vec<Plane>,
    /// This depends on the lattice alone: totals are added tile by tile.
    tile_rows: usize,
    band_rows: usize,
    workers: Vec<Worker>,
}

impl Sites {
    pub fn new(grid: Grid, fields: Vec<Plane>, stencil: Option<&Stencil>, flow: bool) -> Self {
        let tile_rows = match flow {
            true => FLOW_TILE / grid.cols,
            false => LEAST_ROWS.max(MAP_TILE / grid.cols),
        };
        let tile_rows = tile_rows.clamp(1, grid.rows);
        let bands = match rayon::current_num_threads() {
            threads if threads > 1 && (flow || grid.sites() >= SHARED_MAP) => {
                threads * BANDS_PER_THREAD
            }
            _ => 1,
        };
        let band_rows = grid.rows.div_ceil(tile_rows).div_ceil(bands) * tile_rows;
        let worker = |_| {
            let mut worker = Worker::default();
            worker.window = stencil.map(|stencil| Window::new(stencil, grid, tile_rows));
            worker
        };
        Self {
            grid,
            fields,
            tile_rows,
            band_rows,
            workers: (0..grid.rows.div_ceil(band_rows)).map(worker).collect(),
        }
    }

    /// Does the tasks at every site. The first tile that fails is reported, on any number of threads.
    pub fn pass(&mut self, tasks: &[Task]) -> Result<(), Stop> {
        if tasks.is_empty() {
            return Ok(());
        }
        let (Grid { rows, cols, .. }, height) = (self.grid, self.band_rows);
        let mut bands: Vec<Band> = ((0..rows).step_by(height))
            .map(|top| Band {
                fields: Vec::with_capacity(self.fields.len()),
                top,
                rows: height.min(rows - top),
                cols,
            })
            .collect();
        if let Task::Move(stencil, _) = tasks[0] {
            let windows = self.workers.iter_mut().flat_map(|w| &mut w.window);
            for (window, band) in windows.zip(&bands) {
                window.keep_borders(stencil, &self.fields, band.top..band.top + band.rows);
            }
        }
        for field in &mut self.fields {
            let mut parts = field.chunks_mut(height * cols);
            for band in &mut bands {
                band.fields.push(parts.next().unwrap_or_default());
            }
        }
        let work =
            |(worker, band): (&mut Worker, &mut Band)| worker.pass(band, self.tile_rows, tasks);
        let is_heavy =
            rows * cols >= SHARED_MAP || tasks.iter().any(|t| matches!(t, Task::Flow(..)));
        if bands.len() == 1 || !is_heavy {
            return self.workers.iter_mut().zip(&mut bands).try_for_each(work);
        }
        let shared = self.workers.par_iter_mut().zip(&mut bands).with_max_len(1);
        shared.map(work).collect::<Vec<_>>().into_iter().collect()
    }

    /// Joins the counts of the last pass, which ended with a [`Task::Count`] of so many fields.
    pub fn census(&self, census: &mut [Census]) {
        census.fill(Census::EMPTY);
        let fields = census.len();
        for tile in self.workers.iter().flat_map(|w| w.counts.chunks(fields)) {
            for (whole, part) in census.iter_mut().zip(tile) {
                *whole = whole.join(*part);
            }
        }
    }

    /// Sets each site of a field from its index.
    pub fn fill(&mut self, field: usize, value: impl Fn(usize) -> f64 + Sync) {
        let part = |(k, part): (usize, &mut [f64])| {
            for (site, slot) in (k * SHARED_MAP..).zip(part) {
                *slot = value(site);
            }
        };
        let parts = self.fields[field].par_chunks_mut(SHARED_MAP);
        parts.enumerate().for_each(part);
    }
}
