//! The gradient of the cost of a given schedule.

use super::flow::{Accuracy, Legs, Scheme, Sensitivities};
use super::instance::Instance;
use super::mesh::LEAST_STAGES;
use super::riccati::add_scaled;
use super::shooting::{Derivatives, Shooting};
use super::{Problem, Unsolvable};

impl Problem {
    /// The cost of a schedule and its derivative by each value in it, by one integration forward
    /// and the adjoint of that integration backward. `schedule` has the controls of the first
    /// interval, then those of the second, and so on. Bounds and constraints play no part.
    ///
    /// # Panics
    /// If the values are not as many as the model's parameters.
    pub fn gradient(
        &self,
        parameters: &[f64],
        schedule: &[f64],
    ) -> Result<(f64, Vec<f64>), Unsolvable> {
        let instance = Instance::new(self, parameters)?;
        let (n, width, m) = (instance.n, instance.width, instance.controls.len());
        if schedule.len() != instance.intervals * m {
            let message = format!("the schedule has {} values", schedule.len());
            return Err(Unsolvable::new(
                message,
                "give one for each control and interval",
            ));
        }
        let mesh = instance.mesh_of(instance.intervals, LEAST_STAGES);
        let mut shooting = Shooting::new(&instance, &mesh);
        let accuracy = Accuracy {
            states: 1e-8,
            cost: None,
            work: 4096,
        };
        let (mut z, mut end, mut schemes) = (instance.start.clone(), vec![0.0; n + 1], Vec::new());
        let (mut interval, mut scheme) = (0, [Scheme::CHEAPEST]);
        for k in 0..mesh.stages() {
            z.extend(&schedule[interval * m..][..m]);
            let legs = Legs {
                from: &mesh.times[k..],
                until: &mesh.times[k + 1..],
                z: &z[k * width..],
            };
            shooting
                .flow
                .refine(legs, &[0], accuracy, &mut scheme, &mut end);
            schemes.push(scheme[0]);
            z.extend(&end[..n]);
            interval += usize::from(mesh.closes(k));
        }
        z.extend(&schedule[schedule.len() - m..]);
        shooting.adopt(schemes);

        let (mut values, mut derivatives) = (Default::default(), Derivatives::default());
        let zeros = vec![0.0; z.len() + shooting.demands.len()];
        if !(shooting.evaluate(&z, &mut values)
            && shooting.differentiate(&z, &zeros, &zeros, &mut derivatives))
        {
            return Err(Unsolvable::new(
                "the cost or its gradient is not finite",
                "try a milder schedule",
            ));
        }
        let Derivatives {
            cost: mut slopes,
            stages: Sensitivities { jacobians, .. },
            ..
        } = derivatives;
        let mut gradient = vec![0.0; schedule.len()];
        for k in (0..mesh.stages()).rev() {
            interval -= usize::from(mesh.closes(k));
            let (here, costates) = slopes[k * width..].split_at_mut(width);
            for (line, &costate) in jacobians[k * (n + 1) * width..]
                .chunks(width)
                .zip(&costates[..n])
            {
                add_scaled(here, costate, line);
            }
            add_scaled(&mut gradient[interval * m..][..m], 1.0, &here[n..]);
        }
        Ok((values.cost, gradient))
    }
}
