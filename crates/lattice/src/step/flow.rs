//! A flow as the local dynamics.

use std::ops::Range;

use limiar_model::algebra::Algebra;
use limiar_model::{Between, Op, Symbol};
use limiar_ode::{SiteScratch, Sites};

use super::band::{Assignment, Band, Stop};
use super::uniform::Uniform;
use crate::setting::Binding;
use crate::{Failure, Fault, Lattice};

pub(super) struct Flow {
    solver: Sites,
    states: usize,
    /// Makes the draws in the rates as a step starts. They last through it, as further inputs.
    pub draws: Option<Assignment>,
    /// Each input that runs in straight lines, and the further inputs with the slope of its line
    /// and the time at which it has its value.
    lines: Vec<(usize, usize)>,
    /// The number of inputs, with the further ones.
    pub inputs: usize,
}

/// A stretch of a step in which no table turns to another row.
pub(super) struct Leg {
    span: [f64; 2],
    uniform: Vec<f64>,
}

impl Flow {
    pub fn new(lattice: &Lattice, binding: &mut Binding) -> Self {
        let (mut model, own) = (lattice.model.clone(), &lattice.model);
        let (graph, rates) = (own.graph(), own.equations());
        let mut drawn = graph.draws_of(rates);
        let kept = own.keeping(graph, rates).into_iter().map(|kept| kept.1);
        drawn.extend(kept.filter(|&node| matches!(graph.op(node), Op::Select(..))));
        drawn.sort_unstable();
        let first = model.add_kept(drawn.len());
        let mut lines = Vec::new();
        for symbol in own.symbols_of(rates) {
            if let Symbol::Input(k) = symbol
                && own.outside()[k]
                    .series
                    .as_ref()
                    .is_some_and(|s| s.between == Between::Linear)
            {
                lines.push((own.input(symbol), model.add_kept(2)));
            }
        }
        let model = model.with_equations(|graph, _, rates| {
            let along = Algebra::on(graph, |algebra| {
                let (row, t) = (|input| algebra.row(input), own.input(Symbol::Time));
                let line = |&(input, slope): &(usize, usize)| {
                    (
                        input,
                        (row(input) + row(slope) * (row(t) - row(slope + 1))).node,
                    )
                };
                Vec::from_iter(lines.iter().map(line))
            });
            let held = graph.rewrite(rates, |graph, node, _| {
                Some(graph.input(first + drawn.binary_search(&node).ok()?))
            });
            rates.copy_from_slice(&graph.substitute(&held, &along));
        });
        let read = model.graph().inputs_of(model.equations());
        let draws = Vec::from_iter((first..).zip(drawn).filter(|draw| read.contains(&draw.0)));
        Self {
            solver: Sites::new(&model, &lattice.solver),
            states: model.states().len(),
            draws: (!draws.is_empty()).then(|| Assignment::new(binding, &draws, rates)),
            lines,
            inputs: model.input_count(),
        }
    }

    /// Cuts a step at the rows of its tables, so that none is skipped.
    pub fn legs(&self, uniform: &Uniform, [mut from, end]: [f64; 2]) -> Result<Vec<Leg>, Failure> {
        let (feeds, mut legs) = (uniform.feeds(), Vec::new());
        while from < end {
            let (mut values, mut until) = (uniform.starting(from)?, end);
            values.resize(self.inputs, 0.0);
            for feed in &feeds {
                let piece = feed
                    .piece(from)
                    .ok_or_else(|| Failure::NoData(feed.lack(from, end)))?;
                if piece.until > from && piece.until + feed.blur(end) < end {
                    until = until.min(piece.until);
                }
                if let Some(&(_, slope)) = self.lines.iter().find(|line| line.0 == feed.row) {
                    values[slope..][..2].copy_from_slice(&[piece.slope, from]);
                }
            }
            legs.push(Leg {
                span: [from, until],
                uniform: values,
            });
            from = until;
        }
        Ok(legs)
    }

    /// Integrates some sites of a band, whose last field is the solver's step size at each site.
    pub fn advance(
        &self,
        scratch: &mut SiteScratch,
        band: &mut Band,
        sites: Range<usize>,
        leg: &Leg,
    ) -> Result<(), Stop> {
        let [from, until] = leg.span;
        let mut fields: Vec<&mut [f64]> = (band.fields.iter_mut())
            .map(|field| field.get_mut(sites.clone()).unwrap_or_default())
            .collect();
        let steps = fields.pop().unwrap_or_default();
        let (states, others) = fields.split_at_mut(self.states);
        let mut inputs: Vec<&[f64]> = leg.uniform.chunks(1).collect();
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
