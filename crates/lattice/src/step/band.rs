//! Bands of rows, which threads share, and the work that is done on each of their tiles.

use std::ops::Range;

use limiar_model::{Graph, Node, Scratch, Tape};
use limiar_ode::SiteScratch;

use super::flow::Flow;
use super::stencil::Stencil;
use super::window::Window;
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
    fields: Vec<usize>,
}

impl Assignment {
    pub fn new(graph: &Graph, assignments: &[(usize, Node)]) -> Self {
        let (fields, values): (_, Vec<Node>) = assignments.iter().copied().unzip();
        Self {
            tape: Tape::new(graph, &values),
            fields,
        }
    }
}

/// A part of a step that a tile can take without waiting for the others.
#[derive(Clone, Copy)]
pub(super) enum Task<'a> {
    /// With the time. It must be the first task of a pass.
    Move(&'a Stencil, f64),
    Assign(&'a Assignment, f64),
    /// From one time to another.
    Flow(&'a Flow, [f64; 2]),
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
                    Task::Move(stencil, time) => {
                        let window = self.window.as_mut().expect("a stencil has windows");
                        window.apply(stencil, band, rows.clone(), time, &mut self.scratch)?;
                    }
                    Task::Assign(assignment, time) => {
                        self.assign(assignment, band, sites.clone(), time);
                    }
                    Task::Flow(flow, span) => {
                        flow.advance(&mut self.flow, band, sites.clone(), span)?;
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

    fn assign(&mut self, assignment: &Assignment, band: &mut Band, sites: Range<usize>, t: f64) {
        let length = assignment.fields.len() * sites.len();
        self.results.resize(self.results.len().max(length), 0.0);
        // With the parameters bound, the time is the only input without a field that is read.
        let inputs: Vec<&[f64]> = (band.fields.iter())
            .map(|field| field.get(sites.clone()).unwrap_or(std::slice::from_ref(&t)))
            .collect();
        let mut outputs: Vec<&mut [f64]> = self.results[..length].chunks_mut(sites.len()).collect();
        (assignment.tape).eval_columns(&mut self.scratch, &inputs, &mut outputs);
        for (&field, values) in assignment.fields.iter().zip(outputs) {
            band.fields[field][sites.clone()].copy_from_slice(values);
        }
    }
}
