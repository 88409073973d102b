//! Bands of rows, which threads share, and the work that is done on each of their tiles.

use std::ops::Range;
use std::slice::Chunks;

use limiar_model::{Draws, Node, Scratch, Tape, course};
use limiar_ode::SiteScratch;

use super::flow::{Flow, Leg};
use super::stencil::Stencil;
use super::window::Window;
use crate::setting::Binding;
use crate::{Census, Fault};

/// What went wrong, and the index of the site.
pub(super) struct Stop {
    pub fault: Fault,
    pub what: String,
    pub site: usize,
}

/// Some rows of every field. The fields are numbered like the model's inputs, and are empty
/// for inputs that do not vary from site to site.
pub(super) struct Band<'a> {
    pub fields: Vec<&'a mut [f64]>,
    /// The lattice's row, from 0, that is the band's first.
    pub top: usize,
    pub rows: usize,
    pub cols: usize,
}

/// New values of some fields, each from the site's own old values.
pub(super) struct Assignment {
    tape: Tape,
    pub fields: Vec<usize>,
    /// The model's draws, if one may be out of range. The tape then ends with their fault.
    draws: Option<Draws>,
}

impl Assignment {
    /// Binds the parameters. It fails where a draw that `watched` rests on is out of range.
    pub fn new(binding: &mut Binding, assignments: &[(usize, Node)], watched: &[Node]) -> Self {
        let (fields, mut values): (_, Vec<Node>) = assignments.iter().copied().unzip();
        let draws = binding.model.draws();
        let fault = draws.fault(&mut binding.graph, watched);
        values.extend(fault.iter().flatten());
        let values = binding.bind_all(&values);
        Self {
            tape: Tape::new(&binding.graph, &values),
            fields,
            draws: fault.map(|_| draws.clone()),
        }
    }

    /// The new values at `count` sites from the lattice's site `first` on, field after field.
    pub fn values<'a>(
        &self,
        inputs: &[&[f64]],
        [first, count]: [usize; 2],
        scratch: &mut Scratch,
        results: &'a mut Vec<f64>,
    ) -> Result<Chunks<'a, f64>, Stop> {
        let length = (self.fields.len() + 3 * usize::from(self.draws.is_some())) * count;
        results.resize(results.len().max(length), 0.0);
        let mut outputs: Vec<&mut [f64]> = results[..length].chunks_mut(count).collect();
        self.tape.eval_columns(scratch, inputs, &mut outputs);
        if let (Some(draws), [.., keys, a, b]) = (&self.draws, &outputs[..])
            && let Some(site) = keys.iter().position(|&key| key != 0.0)
        {
            return Err(Stop {
                fault: Fault::Dynamics(course::Fault::Invalid),
                what: draws
                    .explain([keys[site], a[site], b[site]])
                    .unwrap_or_default(),
                site: first + site,
            });
        }
        Ok(results.chunks(count))
    }
}

/// A part of a step that a tile can take without waiting for the others. Most come with the
/// [uniform](super::uniform) inputs.
#[derive(Clone, Copy)]
pub(super) enum Task<'a> {
    /// It must be the first task of a pass.
    Move(&'a Stencil, &'a [f64]),
    Assign(&'a Assignment, &'a [f64]),
    Flow(&'a Flow, &'a Leg),
    /// Takes a census of these fields.
    Count(&'a [usize]),
}

/// The working memory of a band.
#[derive(Default)]
pub(super) struct Worker {
    pub window: Option<Window>,
    /// Tile after tile, the census of each counted field.
    pub counts: Vec<Census>,
    scratch: Scratch,
    flow: SiteScratch,
    results: Vec<f64>,
}

impl Worker {
    /// Does all the tasks on one tile after another, while it is in the cache.
    pub fn pass(&mut self, band: &mut Band, tile_rows: usize, tasks: &[Task]) -> Result<(), Stop> {
        self.counts.clear();
        for first in (0..band.rows).step_by(tile_rows) {
            let rows = first..band.rows.min(first + tile_rows);
            let sites = rows.start * band.cols..rows.end * band.cols;
            for task in tasks {
                match *task {
                    Task::Move(stencil, uniform) => {
                        let window = self.window.as_mut().expect("a stencil has windows");
                        window.apply(stencil, band, rows.clone(), uniform, &mut self.scratch)?;
                    }
                    Task::Assign(assignment, uniform) => {
                        self.assign(assignment, band, sites.clone(), uniform)?;
                    }
                    Task::Flow(flow, leg) => {
                        flow.advance(&mut self.flow, band, sites.clone(), leg)?;
                    }
                    Task::Count(fields) => {
                        let census =
                            |&field: &usize| Census::of(&band.fields[field][sites.clone()]);
                        self.counts.extend(fields.iter().map(census));
                    }
                }
            }
        }
        Ok(())
    }

    fn assign(
        &mut self,
        assignment: &Assignment,
        band: &mut Band,
        sites: Range<usize>,
        uniform: &[f64],
    ) -> Result<(), Stop> {
        let inputs: Vec<&[f64]> = (band.fields.iter().enumerate())
            .map(|(i, field)| {
                field
                    .get(sites.clone())
                    .or(uniform.get(i..=i))
                    .unwrap_or_default()
            })
            .collect();
        let part = [band.top * band.cols + sites.start, sites.len()];
        let results = assignment.values(&inputs, part, &mut self.scratch, &mut self.results)?;
        for (&field, values) in assignment.fields.iter().zip(results) {
            band.fields[field][sites.clone()].copy_from_slice(values);
        }
        Ok(())
    }
}
