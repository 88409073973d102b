//! A flow as the local dynamics.

use std::ops::Range;

use limiar_ode::{SiteScratch, Sites};

use super::band::{Band, Stop};
use crate::{Fault, Lattice};

pub(super) struct Flow {
    solver: Sites,
    states: usize,
    /// The model's inputs, of which the parameters and the equilibrium are read.
    uniform: Vec<f64>,
}

impl Flow {
    pub fn new(lattice: &Lattice, uniform: Vec<f64>) -> Self {
        Self {
            solver: Sites::new(&lattice.model, &lattice.solver),
            states: lattice.model.states().len(),
            uniform,
        }
    }

    /// Integrates some sites of a band, whose last field is the solver's step size at each site.
    pub fn advance(
        &self,
        scratch: &mut SiteScratch,
        band: &mut Band,
        sites: Range<usize>,
        [from, until]: [f64; 2],
    ) -> Result<(), Stop> {
        let mut fields: Vec<&mut [f64]> = (band.fields.iter_mut())
            .map(|field| field.get_mut(sites.clone()).unwrap_or_default())
            .collect();
        let steps = fields.pop().unwrap_or_default();
        let (states, others) = fields.split_at_mut(self.states);
        let mut inputs: Vec<&[f64]> = self.uniform.chunks(1).collect();
        for (input, field) in inputs[self.states..].iter_mut().zip(others) {
            if !field.is_empty() {
                *input = field;
            }
        }
        let advanced = (self.solver).advance(scratch, states, &inputs, steps, from, until);
        advanced.map_err(|(site, failure)| Stop {
            fault: Fault::Dynamics(failure.fault),
            what: failure.message,
            site: band.top * band.cols + sites.start + site,
        })
    }
}
