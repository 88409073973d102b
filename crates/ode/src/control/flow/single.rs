//! One leg at a time, for a simulation in which each leg starts where the last one ended.

use limiar_model::Scratch;

use super::{Flow, Legs, Scheme};
use crate::control::mesh::INSET;
use crate::control::riccati::add_scaled;

#[derive(Default)]
pub(super) struct Memory {
    scratch: Scratch,
    inputs: Vec<f64>,
    rates: Vec<f64>,
}

impl Flow<'_> {
    /// Readies [`Flow::cross`] for the present parameters and widths of corners.
    pub fn prepare_single(&mut self) {
        let rows = 0..self.formulas.inputs.free;
        self.single.inputs = rows.map(|row| self.block.row(row)[0]).collect();
        self.single
            .rates
            .resize(super::MOST_POINTS * (self.n + 1), 0.0);
    }

    /// [`Flow::advance`] for the first leg alone, without the overhead of lanes.
    pub fn cross(&mut self, legs: Legs, scheme: Scheme, end: &mut [f64]) {
        if scheme.is_stiff {
            return self.advance(legs, &[0], scheme, end);
        }
        let (n, formulas, tableau) = (self.n, self.formulas, scheme.tableau());
        let Memory {
            scratch,
            inputs,
            rates,
        } = &mut self.single;
        for (&input, &control) in formulas.inputs.variables[n..].iter().zip(&legs.z[n..]) {
            inputs[input] = control;
        }
        end[..n].copy_from_slice(&legs.z[..n]);
        end[n] = 0.0;
        let (length, share) = (legs.until[0] - legs.from[0], 1.0 / scheme.steps as f64);
        let h = share * length;
        for step in 0..scheme.steps {
            for (point, (a, c)) in tableau.a.iter().zip(tableau.c).enumerate() {
                let elapsed = ((step as f64 + c) * share).clamp(INSET, 1.0 - INSET);
                let t = legs.from[0] + elapsed * length;
                inputs[formulas.inputs.time] = t;
                self.outside.fill(inputs, t);
                for i in 0..n {
                    let terms = a.iter().enumerate();
                    inputs[i] = terms.fold(end[i], |x, (j, a)| x + a * h * rates[j * (n + 1) + i]);
                }
                formulas
                    .single
                    .eval(scratch, inputs, &mut rates[point * (n + 1)..][..=n]);
            }
            for (point, b) in tableau.b.iter().enumerate() {
                add_scaled(end, b * h, &rates[point * (n + 1)..]);
            }
        }
    }
}
