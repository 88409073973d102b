//! Exact derivatives of a Runge–Kutta integration, by its discrete adjoint.
//!
//! The Hessian of λᵀx(end) + cost is Σ Zᵀ ∇²(wᵀf) Z over all the points at which the rates f are
//! evaluated. Z is the derivative of the point by the leg's start and controls, which runs
//! forward, and w is the adjoint of the rates there, which runs backward (Quirynen, Houska and
//! Diehl, 2017).

use limiar_model::LANES;

use super::lanes::{Lanes, ZERO};
use super::scheme::MOST_POINTS;
use super::{Flow, Legs, Scheme, scatter};
use crate::control::function::{Order, Row};

/// The derivatives of each leg by its states and controls.
#[derive(Default)]
pub(in crate::control) struct Sensitivities {
    /// The Jacobian of the final states, with the gradient of the cost as a last line.
    pub jacobians: Vec<f64>,
    /// The Hessian of λᵀx(end) + cost.
    pub hessians: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Memory {
    /// w at every point of every step.
    weights: Vec<Row>,
    /// λ, then the adjoint of each point of a step, then a spare vector.
    adjoints: Vec<Row>,
    jacobian: Vec<Row>,
    /// The derivatives of the rates at each point of a step.
    rates: Vec<Row>,
    /// The states' lines of Z.
    point: Vec<Row>,
    product: Vec<Row>,
    hessian: Vec<Row>,
}

struct Passes<'a, 'b>(&'a mut Flow<'b>, Scheme, &'a mut Memory);

impl pulp::WithSimd for Passes<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let Passes(flow, scheme, memory) = self;
        flow.backward(scheme, memory);
        flow.forward(scheme, memory);
    }
}

impl Flow<'_> {
    /// Differentiates the legs `which`. Leg k's λ is `costates[k n..]`.
    pub fn differentiate(
        &mut self,
        legs: Legs,
        which: &[usize],
        scheme: Scheme,
        costates: &[f64],
        out: &mut Sensitivities,
    ) {
        let (n, width) = (self.n, self.formulas.inputs.variables.len());
        out.jacobians.resize(legs.from.len() * (n + 1) * width, 0.0);
        out.hessians.resize(legs.from.len() * width * width, 0.0);
        let mut memory = std::mem::take(&mut self.tangents);
        for (rows, count) in [
            (&mut memory.adjoints, (MOST_POINTS + 2) * n),
            (&mut memory.jacobian, (n + 1) * width),
            (&mut memory.rates, MOST_POINTS * (n + 1) * width),
            (&mut memory.point, n * width),
            (&mut memory.product, width * width),
            (&mut memory.hessian, width * width),
        ] {
            rows.resize(count, ZERO);
        }
        for which in which.chunks(LANES) {
            self.load(legs, which);
            self.run(scheme, true);
            for (i, row) in memory.adjoints[..n].iter_mut().enumerate() {
                (row.iter_mut().zip(which)).for_each(|(to, leg)| *to = costates[leg * n + i]);
            }
            // The widest vectors that the processor has. Nothing is fused, so the bits are the same.
            pulp::Arch::new().dispatch(Passes(self, scheme, &mut memory));
            scatter(&memory.jacobian, which, &mut out.jacobians);
            scatter(&memory.hessian, which, &mut out.hessians);
        }
        self.tangents = memory;
    }

    /// Puts a remembered point in the block, and returns its place in `visited`.
    #[inline(always)]
    fn revisit(&mut self, scheme: Scheme, step: usize, point: usize) -> usize {
        let tableau = scheme.tableau();
        self.set_time((step as f64 + tableau.c[point]) / scheme.steps as f64);
        let place = (step * tableau.b.len() + point) * self.n;
        for i in 0..self.n {
            self.lanes
                .copy(self.block.row_mut(i), &self.visited[place + i]);
        }
        place
    }

    /// wᵢ = h (bᵢ λ + Σⱼ aⱼᵢ νⱼ), where νᵢ = Jᵢᵀ wᵢ + h bᵢ ∇L; then λ ← λ + Σ νᵢ.
    #[inline(always)]
    fn backward(&mut self, scheme: Scheme, memory: &mut Memory) {
        let (tableau, lanes, n) = (scheme.tableau(), self.lanes, self.n);
        let (function, h) = (&self.formulas.rates, self.step_length(scheme));
        let points = tableau.b.len();
        memory.weights.resize(self.visited.len(), ZERO);
        let (costate, rest) = memory.adjoints.split_at_mut(n);
        let (spare, adjoints) = rest.split_at_mut(n);
        for step in (0..scheme.steps).rev() {
            for point in (0..points).rev() {
                let place = self.revisit(scheme, step, point);
                let weights = &mut memory.weights[place..][..n];
                let share = lanes.scaled(&h, tableau.b[point]);
                lanes.fill(weights, 0.0);
                lanes.add_scaled(weights, &share, costate);
                for later in (point + 1..points).filter(|&j| tableau.a[j][point] != 0.0) {
                    let factor = lanes.scaled(&h, tableau.a[later][point]);
                    lanes.add_scaled(weights, &factor, &adjoints[later * n..][..n]);
                }
                function.run(&mut self.block, Order::Slopes);
                let adjoint = &mut adjoints[point * n..][..n];
                lanes.fill(adjoint, 0.0);
                for (i, j, slope) in function.slopes(&self.block).filter(|entry| entry.1 < n) {
                    lanes.add_product(&mut adjoint[j], weights.get(i).unwrap_or(&share), slope);
                }
                if scheme.is_stiff {
                    let implicit = lanes.scaled(&h, tableau.diagonal);
                    self.invert(&implicit);
                    lanes.copy_all(spare, adjoint);
                    lanes.fill(adjoint, 0.0);
                    for (factor, line) in spare.iter().zip(self.inverse.chunks(n)) {
                        lanes.add_scaled(adjoint, factor, line);
                    }
                    lanes.add_scaled(weights, &implicit, adjoint);
                }
            }
            for (i, adjoint) in adjoints[..points * n].iter().enumerate() {
                lanes.update(&mut costate[i % n], adjoint, |sum, term| sum + term);
            }
        }
    }

    #[inline(always)]
    fn forward(&mut self, scheme: Scheme, memory: &mut Memory) {
        let (tableau, lanes, n) = (scheme.tableau(), self.lanes, self.n);
        let (function, h) = (&self.formulas.rates, self.step_length(scheme));
        let width = self.formulas.inputs.variables.len();
        let size = (n + 1) * width;
        lanes.fill(&mut memory.hessian, 0.0);
        lanes.fill(&mut memory.jacobian, 0.0);
        (0..n).for_each(|i| memory.jacobian[i * width + i].fill(1.0));
        for step in 0..scheme.steps {
            for (point, &b) in tableau.b.iter().enumerate() {
                let place = self.revisit(scheme, step, point);
                for (i, weight) in memory.weights[place..][..n].iter().enumerate() {
                    lanes.copy(function.weight(&mut self.block, i), weight);
                }
                *function.weight(&mut self.block, n) = lanes.scaled(&h, b);
                function.run(&mut self.block, Order::Curvatures);

                lanes.copy_all(&mut memory.point, &memory.jacobian);
                for (&a, rates) in tableau.a[point].iter().zip(memory.rates.chunks(size)) {
                    if a != 0.0 {
                        lanes.add_scaled(&mut memory.point, &lanes.scaled(&h, a), rates);
                    }
                }
                if scheme.is_stiff {
                    self.add_implicit_part(&lanes.scaled(&h, tableau.diagonal), memory);
                }
                let rates = &mut memory.rates[point * size..][..size];
                lanes.fill(rates, 0.0);
                for (i, j, slope) in function.slopes(&self.block) {
                    add_line(
                        lanes,
                        &mut rates[i * width..][..width],
                        slope,
                        &memory.point,
                        j,
                    );
                }
                self.add_curvature(memory);
            }
            for (&b, rates) in tableau.b.iter().zip(memory.rates.chunks(size)) {
                lanes.add_scaled(&mut memory.jacobian, &lanes.scaled(&h, b), rates);
            }
        }
        for i in 0..width {
            (0..i).for_each(|j| memory.hessian[i * width + j] = memory.hessian[j * width + i]);
        }
    }

    /// Z ← (I − γhJ)⁻¹ (Z + γh ∂f/∂u)
    fn add_implicit_part(&mut self, implicit: &Row, memory: &mut Memory) {
        let (lanes, n, width) = (self.lanes, self.n, self.formulas.inputs.variables.len());
        self.invert(implicit);
        let explicit = &mut memory.product[..n * width];
        lanes.copy_all(explicit, &memory.point);
        for (i, j, slope) in self.formulas.rates.slopes(&self.block) {
            if i < n && j >= n {
                lanes.add_product(&mut explicit[i * width + j], implicit, slope);
            }
        }
        lanes.multiply(&mut memory.point, &self.inverse, explicit, n);
    }

    /// Adds Zᵀ H Z to the upper triangle of the Hessian.
    #[inline(always)]
    fn add_curvature(&self, memory: &mut Memory) {
        let (lanes, n, width) = (self.lanes, self.n, self.formulas.inputs.variables.len());
        let (point, product) = (&memory.point, &mut memory.product);
        lanes.fill(product, 0.0);
        for (i, j, curvature) in self.formulas.rates.curvatures(&self.block) {
            add_line(
                lanes,
                &mut product[i * width..][..width],
                curvature,
                point,
                j,
            );
            if i != j {
                add_line(
                    lanes,
                    &mut product[j * width..][..width],
                    curvature,
                    point,
                    i,
                );
            }
        }
        for (i, line) in memory.hessian.chunks_mut(width).enumerate() {
            for (point, product) in point.chunks(width).zip(product.chunks(width)) {
                lanes.add_scaled(&mut line[i..], &point[i], &product[i..]);
            }
            for j in (i..width).filter(|_| i >= n) {
                lanes.update(&mut line[j], &product[i * width + j], |sum, term| {
                    sum + term
                });
            }
        }
    }
}

/// Adds `factor` times line j of Z, of which `point` has the states' lines. A control's line is
/// that of the identity.
#[inline(always)]
fn add_line(lanes: Lanes, to: &mut [Row], factor: &Row, point: &[Row], j: usize) {
    match point.get(j * to.len()..(j + 1) * to.len()) {
        Some(line) => lanes.add_scaled(to, factor, line),
        None => lanes.update(&mut to[j], factor, |sum, term| sum + term),
    }
}
