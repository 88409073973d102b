//! Runs a stencil down a band of rows, one tile at a time.
//!
//! A tile's old values are copied, with a halo, into planes that stay in the cache. The new values
//! can then overwrite the fields, so that a lattice needs one copy of them, and each step takes
//! them through memory once.

use std::ops::Range;

use limiar_model::Scratch;

use super::band::{Band, Stop};
use super::plane::{LINE, Plane};
use super::stencil::{Stage, Stencil, Tap};
use crate::grid::{Edge, Offset};
use crate::{Fault, Grid};

pub(super) struct Window {
    grid: Grid,
    halo: isize,
    /// The distance between rows of a plane.
    stride: usize,
    /// Only the planes in use have values.
    planes: Vec<Plane>,
    /// Where a stencil that runs by rows puts the next tile's rows of each loaded plane.
    next: Vec<Plane>,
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
        let stride = (grid.cols + 2 * stencil.halo).next_multiple_of(LINE);
        let zeros = || Plane::zeros((tile_rows + 2 * stencil.halo) * stride, stencil.halo);
        let mut planes: Vec<Plane> = stencil.taps.iter().map(|_| Plane::default()).collect();
        let read = stencil.taps.iter().flatten().map(|tap| &tap.plane);
        let written = stencil.stages.iter().flat_map(|stage| &stage.planes);
        let results = stencil.result.planes.iter().filter(|_| !stencil.by_rows);
        for &plane in read.chain(written).chain(results) {
            if planes[plane].is_empty() {
                planes[plane] = zeros();
            }
        }
        let fetched = stencil.loaded.iter().filter(|_| stencil.by_rows);
        Self {
            grid,
            halo: stencil.halo as isize,
            stride,
            planes,
            next: fetched.map(|_| zeros()).collect(),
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
    pub fn keep_borders(&mut self, stencil: &Stencil, fields: &[Plane], rows: Range<usize>) {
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

    /// Copies the old values of the tile `rows` and its halo, as far as the last tile has not.
    fn load(&mut self, stencil: &Stencil, band: &Band, rows: Range<usize>) {
        let (halo, cols, stride) = (self.halo as usize, self.grid.cols, self.stride);
        let shared =
            self.last_height as usize * stride..(self.last_height as usize + 2 * halo) * stride;
        let is_first = rows.start == 0;
        for (k, (border, &index)) in self.borders.iter().zip(&stencil.loaded).enumerate() {
            let plane = &mut self.planes[index];
            match self.next.get_mut(k) {
                _ if is_first => {}
                Some(next) => {
                    next[..shared.len()].copy_from_slice(&plane[shared.clone()]);
                    std::mem::swap(plane, next);
                }
                None => plane.copy_within(shared.clone(), 0),
            }
            for row in if is_first { 0 } else { 2 * halo }..rows.len() + 2 * halo {
                let old = match (rows.start + row).checked_sub(halo) {
                    None => Some(&border[row * cols..]),
                    Some(below) if below >= band.rows => {
                        Some(&border[(halo + below - band.rows) * cols..])
                    }
                    Some(_) if stencil.by_rows && !is_first => None,
                    Some(own) => Some(&band.fields[index][own * cols..]),
                };
                let copy = &mut plane[row * stride..][..stride];
                if let Some(old) = old {
                    copy[halo..halo + cols].copy_from_slice(&old[..cols]);
                }
                if self.grid.edge == Edge::Periodic {
                    for k in 0..halo {
                        copy[halo - 1 - k] = copy[halo + cols - 1 - k % cols];
                        copy[halo + cols + k] = copy[halo + k % cols];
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

    /// The inputs of the stencil's tapes for `count` consecutive places of the planes.
    fn inputs<'a>(
        &'a self,
        stencil: &Stencil,
        uniform: &'a [f64],
        start: usize,
        count: usize,
    ) -> Vec<&'a [f64]> {
        let column = |(input, tap): (usize, &Option<Tap>)| match tap {
            // A tap that this stage does not read may lie beyond its plane.
            Some(tap) => start
                .checked_add_signed(tap.offset.0 * self.stride as isize + tap.offset.1)
                .and_then(|first| self.planes[tap.plane].get(first..first + count))
                .unwrap_or_default(),
            None => uniform.get(input..=input).unwrap_or_default(),
        };
        let mut inputs = Vec::with_capacity(stencil.taps.len() + stencil.loaded.len());
        inputs.extend(stencil.taps.iter().enumerate().map(column));
        inputs
    }

    /// Runs a stage over its whole rectangle at once, gaps between the rows included.
    fn fill(&mut self, stencil: &Stencil, stage: &Stage, uniform: &[f64], scratch: &mut Scratch) {
        let (reach, cols) = (stage.reach as isize, self.grid.cols as isize);
        let start = self.at((-reach, -reach));
        let end = self.at((self.last_height - 1 + reach, cols - 1 + reach)) + 1;
        let mut planes: Vec<Plane> = (stage.planes.iter())
            .map(|&plane| std::mem::take(&mut self.planes[plane]))
            .collect();
        let mut outputs: Vec<&mut [f64]> = planes.iter_mut().map(|p| &mut p[start..end]).collect();
        let inputs = self.inputs(stencil, uniform, start, end - start);
        stage.tape.eval_columns(scratch, &inputs, &mut outputs);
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

    /// The first site of the tile at which a fraction or a signal is out of range, and how.
    fn broken_limit(
        &self,
        stencil: &Stencil,
        uniform: &[f64],
        scratch: &mut Scratch,
    ) -> Option<(usize, String)> {
        let (sound, watched) = stencil.sound.as_ref()?;
        let (site, place) = self.first_unsound(*sound)?;
        let mut values = vec![0.0; stencil.limits.len()];
        let mut outputs: Vec<&mut [f64]> = values.chunks_mut(1).collect();
        let inputs = self.inputs(stencil, uniform, place, 1);
        watched.eval_columns(scratch, &inputs, &mut outputs);
        let mut limits = stencil.limits.iter().zip(values);
        let why = limits.find_map(|(limit, value)| limit.refuses(value));
        Some((site, why.unwrap_or_default()))
    }

    /// Moves the tile `rows` of a band. Tiles must come in order.
    pub fn apply(
        &mut self,
        stencil: &Stencil,
        band: &mut Band,
        rows: Range<usize>,
        uniform: &[f64],
        scratch: &mut Scratch,
    ) -> Result<(), Stop> {
        let cols = self.grid.cols;
        self.load(stencil, band, rows.clone());
        self.mark_walls(stencil, band.top + rows.start);
        for stage in &stencil.stages {
            self.fill(stencil, stage, uniform, scratch);
        }
        if let Some((site, what)) = self.broken_limit(stencil, uniform, scratch) {
            return Err(Stop {
                fault: Fault::Movement,
                what,
                site: (band.top + rows.start) * cols + site,
            });
        }
        if stencil.by_rows {
            self.finish_by_rows(stencil, band, rows, uniform, scratch);
            return Ok(());
        }
        self.fill(stencil, &stencil.result, uniform, scratch);
        for (&state, &plane) in stencil.states.iter().zip(&stencil.result.planes) {
            let new = self.planes[plane][self.at((0, 0))..].chunks(self.stride);
            let field = band.fields[state][rows.start * cols..rows.end * cols].chunks_mut(cols);
            for (row, new) in field.zip(new) {
                row.copy_from_slice(&new[..cols]);
            }
        }
        Ok(())
    }

    /// Writes each row's new values to the fields, and fetches a row of the next tile meanwhile.
    fn finish_by_rows(
        &mut self,
        stencil: &Stencil,
        band: &mut Band,
        rows: Range<usize>,
        uniform: &[f64],
        scratch: &mut Scratch,
    ) {
        let (cols, mut next) = (self.grid.cols, std::mem::take(&mut self.next));
        for (k, row) in (0..).zip(rows.clone()) {
            let mut inputs = self.inputs(stencil, uniform, self.at((k, 0)), cols);
            let mut outputs = Vec::with_capacity(stencil.states.len() + next.len());
            let ahead = (rows.len() - 1 + self.halo as usize) * cols;
            for (index, field) in band
                .fields
                .iter_mut()
                .enumerate()
                .filter(|(_, f)| !f.is_empty())
            {
                let (own, below) = field[row * cols..].split_at_mut(cols);
                if stencil.states.contains(&index) {
                    outputs.push(own);
                }
                if stencil.loaded.contains(&index) {
                    // Past the band's end any row will do: `load` takes those from the border.
                    inputs.push(
                        below
                            .get(ahead..ahead + cols)
                            .unwrap_or(&self.borders[0][..cols]),
                    );
                }
            }
            let place = self.at((k + self.halo, 0));
            outputs.extend(next.iter_mut().map(|plane| &mut plane[place..place + cols]));
            (stencil.result.tape).eval_columns(scratch, &inputs, &mut outputs);
        }
        self.next = next;
    }
}
