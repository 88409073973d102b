//! Runs a stencil down a band of rows, one tile at a time.
//!
//! A tile's old values are copied, with a halo, into planes that stay in the cache. The new values
//! can then overwrite the fields, so that a lattice needs one copy of them, and each step takes
//! them through memory once.

use std::ops::Range;

use limiar_model::{Scratch, Tape};

use super::band::{Band, Stop};
use super::stencil::{Stage, Stencil, Tap};
use crate::grid::{Edge, Offset};
use crate::{Fault, Grid};

/// Rows of at least this length are worth a call of the tape each, which saves a copy.
const LONG_ROW: usize = 256;

pub(super) struct Window {
    grid: Grid,
    halo: isize,
    /// The distance between rows of a plane.
    stride: usize,
    /// Only the planes in use have values.
    planes: Vec<Vec<f64>>,
    /// For each loaded plane, the old rows above the band and below it, which other threads are
    /// about to overwrite.
    borders: Vec<Vec<f64>>,
    /// The height of the last tile, whose final rows are the halo of the next.
    last_height: isize,
    /// The rows of the planes that were inside the lattice when its walls were last marked.
    inside: Option<Range<isize>>,
}

impl Window {
    pub fn new(stencil: &Stencil, grid: Grid, tile_rows: usize) -> Self {
        let stride = grid.cols + 2 * stencil.halo;
        let mut planes = vec![Vec::new(); stencil.taps.len()];
        let read = stencil.taps.iter().flatten().map(|tap| &tap.plane);
        let written = stencil.stages.iter().flat_map(|stage| &stage.planes);
        let results = (stencil.result.planes.iter()).filter(|_| grid.cols < LONG_ROW);
        for &plane in read.chain(written).chain(results) {
            planes[plane].resize((tile_rows + 2 * stencil.halo) * stride, 0.0);
        }
        Self {
            grid,
            halo: stencil.halo as isize,
            stride,
            planes,
            borders: vec![vec![0.0; 2 * stencil.halo * grid.cols]; stencil.loaded.len()],
            last_height: 0,
            inside: None,
        }
    }

    /// Where a plane holds a site, given from the tile's first.
    fn at(&self, (row, col): Offset) -> usize {
        (row + self.halo) as usize * self.stride + (col + self.halo) as usize
    }

    /// Copies the rows around the band `rows`. No thread may have begun the step.
    pub fn keep_borders(&mut self, stencil: &Stencil, fields: &[Vec<f64>], rows: Range<usize>) {
        let (first, end, cols) = (rows.start as isize, rows.end as isize, self.grid.cols);
        for (border, &plane) in self.borders.iter_mut().zip(&stencil.loaded) {
            let around = (first - self.halo..first).chain(end..end + self.halo);
            for (copy, row) in border.chunks_mut(cols).zip(around) {
                if let Some(row) = self.grid.row_at(row) {
                    copy.copy_from_slice(&fields[plane][row * cols..][..cols]);
                }
            }
        }
    }

    fn load(&mut self, stencil: &Stencil, band: &Band, rows: Range<usize>) {
        let (halo, cols, stride) = (self.halo as usize, self.grid.cols, self.stride);
        let carried = self.last_height as usize * stride;
        for (border, &index) in self.borders.iter().zip(&stencil.loaded) {
            let plane = &mut self.planes[index];
            let mut first = 0;
            if rows.start > 0 {
                plane.copy_within(carried..carried + 2 * halo * stride, 0);
                first = 2 * halo;
            }
            for row in first..rows.len() + 2 * halo {
                let old = match (rows.start + row).checked_sub(halo) {
                    None => &border[row * cols..],
                    Some(own) if own < band.rows => &band.fields[index][own * cols..],
                    Some(below) => &border[(halo + below - band.rows) * cols..],
                };
                let copy = &mut plane[row * stride..][..stride];
                copy[halo..halo + cols].copy_from_slice(&old[..cols]);
                if self.grid.edge == Edge::Periodic {
                    for k in 0..halo {
                        copy[halo - 1 - k] = old[cols - 1 - k % cols];
                        copy[halo + cols + k] = old[k % cols];
                    }
                }
            }
        }
        self.last_height = rows.len() as isize;
    }

    /// Marks what is beyond the edge, for a tile that starts at the lattice's row `top`.
    fn mark_walls(&mut self, stencil: &Stencil, top: usize) {
        let (halo, cols) = (self.halo, self.grid.cols as isize);
        let below = (self.grid.rows - top) as isize;
        let inside = (-(top as isize)).max(-halo)..below.min(self.last_height + halo);
        if self.inside.replace(inside.clone()) == Some(inside.clone()) {
            return;
        }
        let beyond = |row, col| !(inside.contains(&row) && (0..cols).contains(&col));
        for (row, marks) in (-halo..).zip(self.planes[stencil.outside].chunks_mut(self.stride)) {
            marks.fill(1.0);
            if inside.contains(&row) {
                marks[halo as usize..][..cols as usize].fill(0.0);
            }
        }
        for (row, counts) in (-halo..).zip(self.planes[stencil.walls].chunks_mut(self.stride)) {
            let count = |col: isize| {
                let offsets = self.grid.offsets().iter();
                offsets.filter(|d| beyond(row + d.0, col + d.1)).count() as f64
            };
            counts.fill(count(1));
            counts[halo as usize] = count(0);
            counts[(halo + cols - 1) as usize] = count(cols - 1);
        }
    }

    /// Evaluates `tape` at consecutive places of the planes, from `start`.
    fn eval(
        &self,
        (stencil, time): (&Stencil, &f64),
        tape: &Tape,
        start: usize,
        scratch: &mut Scratch,
        outputs: &mut [&mut [f64]],
    ) {
        let count = outputs.first().map_or(0, |output| output.len());
        let column = |tap: &Option<Tap>| match tap {
            // A tap that this stage does not read may lie beyond its plane.
            Some(tap) => start
                .checked_add_signed(tap.offset.0 * self.stride as isize + tap.offset.1)
                .and_then(|first| self.planes[tap.plane].get(first..first + count))
                .unwrap_or_default(),
            None => std::slice::from_ref(time),
        };
        let inputs: Vec<&[f64]> = stencil.taps.iter().map(column).collect();
        tape.eval_columns(scratch, &inputs, outputs);
    }

    /// Runs a stage over its whole rectangle at once, gaps between the rows included.
    fn fill(&mut self, at: (&Stencil, &f64), stage: &Stage, scratch: &mut Scratch) {
        let (reach, cols) = (stage.reach as isize, self.grid.cols as isize);
        let start = self.at((-reach, -reach));
        let end = self.at((self.last_height - 1 + reach, cols - 1 + reach)) + 1;
        let mut planes: Vec<Vec<f64>> = (stage.planes.iter())
            .map(|&plane| std::mem::take(&mut self.planes[plane]))
            .collect();
        let mut outputs: Vec<&mut [f64]> = planes.iter_mut().map(|p| &mut p[start..end]).collect();
        self.eval(at, &stage.tape, start, scratch, &mut outputs);
        for (&index, plane) in stage.planes.iter().zip(planes) {
            self.planes[index] = plane;
        }
    }

    /// The first site of the tile, and its place in the planes, at which `sound` is 0.
    fn first_unsound(&self, sound: usize) -> Option<(usize, usize)> {
        (0..self.last_height).find_map(|row| {
            let start = self.at((row, 0));
            let marks = &self.planes[sound][start..][..self.grid.cols];
            // Without an early exit the usual case is vectorised.
            if marks.iter().fold(true, |all, &mark| all & (mark != 0.0)) {
                return None;
            }
            let col = marks.iter().position(|&mark| mark == 0.0)?;
            Some((row as usize * self.grid.cols + col, start + col))
        })
    }

    /// Moves the tile `rows` of a band. Tiles must come in order.
    pub fn apply(
        &mut self,
        stencil: &Stencil,
        band: &mut Band,
        rows: Range<usize>,
        time: f64,
        scratch: &mut Scratch,
    ) -> Result<(), Stop> {
        let (at, cols) = ((stencil, &time), self.grid.cols);
        self.load(stencil, band, rows.clone());
        self.mark_walls(stencil, band.top + rows.start);
        for stage in &stencil.stages {
            self.fill(at, stage, scratch);
        }
        if let Some((sound, watched)) = &stencil.sound
            && let Some((site, place)) = self.first_unsound(*sound)
        {
            let mut values = vec![0.0; stencil.limits.len()];
            let mut outputs: Vec<&mut [f64]> = values.chunks_mut(1).collect();
            self.eval(at, watched, place, scratch, &mut outputs);
            let mut limits = stencil.limits.iter().zip(values);
            let why = limits.find_map(|(limit, value)| limit.refuses(value));
            return Err(Stop {
                fault: Fault::Movement,
                what: why.unwrap_or_default(),
                site: (band.top + rows.start) * cols + site,
            });
        }
        if cols < LONG_ROW {
            self.fill(at, &stencil.result, scratch);
            for (&state, &plane) in stencil.states.iter().zip(&stencil.result.planes) {
                let new = self.planes[plane][self.at((0, 0))..].chunks(self.stride);
                let field = band.fields[state][rows.start * cols..rows.end * cols].chunks_mut(cols);
                field
                    .zip(new)
                    .for_each(|(row, new)| row.copy_from_slice(&new[..cols]));
            }
            return Ok(());
        }
        for (k, row) in (0..).zip(rows) {
            let mut outputs: Vec<&mut [f64]> = (band.fields.iter_mut().enumerate())
                .filter(|(state, _)| stencil.states.contains(state))
                .map(|(_, field)| &mut field[row * cols..][..cols])
                .collect();
            let start = self.at((k, 0));
            self.eval(at, &stencil.result.tape, start, scratch, &mut outputs);
        }
        Ok(())
    }
}
