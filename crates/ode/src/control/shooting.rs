//! The problem as finitely many unknowns, by multiple shooting (Bock and Plitt, 1984).
//!
//! The unknowns `z` are the states at the start of each stage and its controls, stage after
//! stage, and at the end the final states with a copy of the last controls.

use std::ops::Range;

use limiar_model::LANES;

use super::flow::{Accuracy, Flow, Legs, Scheme, Sensitivities, grouped};
use super::function::{Function, Order};
use super::instance::Instance;
use super::mesh::Mesh;

/// A place where a formula is evaluated.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub stage: usize,
    /// Whether it sees the states at the end of the stage, not those at its start.
    pub at_end: bool,
}

impl Site {
    /// Where in `z` it finds variable `j`.
    #[inline]
    pub fn index(self, j: usize, n: usize, width: usize) -> usize {
        (self.stage + usize::from(self.at_end && j < n)) * width + j
    }
}

/// A constraint at one site.
#[derive(Clone, Copy, Debug)]
pub(super) struct Demand {
    pub site: Site,
    pub constraint: usize,
    pub is_equality: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Values {
    pub cost: f64,
    /// For each stage, where its integration ends less where the next one starts.
    pub defects: Vec<f64>,
    /// The excess of each demand.
    pub excess: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Derivatives {
    /// Those of the stages. The demands at their starts add to the Hessians.
    pub stages: Sensitivities,
    /// For each stage, the Hessian of the demands and of the final cost at its end.
    pub at_end: Vec<f64>,
    /// The gradient of the cost, laid out as `z`.
    pub cost: Vec<f64>,
    /// The gradient of each demand in the variables of its site.
    pub demands: Vec<f64>,
}

pub(super) struct Shooting<'a> {
    pub instance: &'a Instance<'a>,
    pub mesh: &'a Mesh,
    pub flow: Flow<'a>,
    pub demands: Vec<Demand>,
    /// The demands of each constraint.
    ranges: Vec<Range<usize>>,
    schemes: Vec<Scheme>,
    groups: Vec<(Scheme, Vec<usize>)>,
    ends: Vec<f64>,
    /// The explicit steps of all the evaluations so far.
    pub work: usize,
}

impl<'a> Shooting<'a> {
    pub fn new(instance: &'a Instance<'a>, mesh: &'a Mesh) -> Self {
        let (problem, stages) = (instance.problem, mesh.stages());
        let formulas = &problem.formulas;
        let is_constant = !mesh.opens[1..].contains(&true);
        let has_held = instance.outside.rows().any(|row| row.1);
        let (mut demands, mut ranges) = (Vec::new(), Vec::new());
        for (constraint, stated) in problem.statement.constraints.iter().enumerate() {
            let (first, reads) = (demands.len(), &formulas.conditions[constraint]);
            let may_jump = reads.reads_time && (formulas.clock.is_some() || has_held);
            for stage in 0..stages {
                // An inequality holds at both ends of every stage. An equality can hold only
                // once for each value of the controls, unless one value is to serve throughout.
                let opens = mesh.opens[stage] || (stated.is_equality && is_constant);
                let wanted = match (stated.is_equality, reads.reads_controls) {
                    _ if stated.is_final => [false, stage + 1 == stages],
                    (true, true) => [opens, false],
                    (true, false) => [false, mesh.closes(stage) || is_constant],
                    (false, true) => [opens || may_jump, reads.reads_states || reads.reads_time],
                    (false, false) => [may_jump && stage > 0, true],
                };
                for at_end in [false, true]
                    .into_iter()
                    .filter(|&end| wanted[end as usize])
                {
                    demands.push(Demand {
                        site: Site { stage, at_end },
                        constraint,
                        is_equality: stated.is_equality,
                    });
                }
            }
            ranges.push(first..demands.len());
        }
        let schemes = vec![Scheme::CHEAPEST; stages];
        Self {
            instance,
            mesh,
            flow: Flow::new(instance),
            demands,
            ranges,
            groups: grouped(&schemes),
            schemes,
            ends: vec![0.0; stages * (instance.n + 1)],
            work: 0,
        }
    }

    fn legs<'z>(&self, z: &'z [f64]) -> Legs<'z>
    where
        'a: 'z,
    {
        Legs {
            from: &self.mesh.times[..self.mesh.stages()],
            until: &self.mesh.times[1..],
            z,
        }
    }

    pub fn last(&self) -> Site {
        Site {
            stage: self.mesh.stages() - 1,
            at_end: true,
        }
    }

    /// Takes a scheme for each stage.
    pub fn adopt(&mut self, schemes: Vec<Scheme>) {
        (self.groups, self.schemes) = (grouped(&schemes), schemes);
    }

    /// Chooses each stage's scheme. Returns whether any changed, and whether all are accurate.
    pub fn refine(&mut self, z: &[f64], accuracy: Accuracy) -> (bool, bool) {
        let (legs, mut schemes) = (self.legs(z), self.schemes.clone());
        let all: Vec<usize> = (0..schemes.len()).collect();
        let failed = (self.flow).refine(legs, &all, accuracy, &mut schemes, &mut self.ends);
        for &leg in &failed {
            let end = &self.ends[leg * (self.instance.n + 1)..][..=self.instance.n];
            if !end.iter().all(|x| x.is_finite()) {
                schemes[leg] = self.schemes[leg];
            }
        }
        let changed = schemes != self.schemes;
        self.adopt(schemes);
        (changed, failed.is_empty())
    }

    /// Puts at most a block's worth of sites in the lanes.
    pub fn load(&mut self, z: &[f64], sites: impl ExactSizeIterator<Item = Site>) {
        let (n, width) = (self.instance.n, self.instance.width);
        let (inputs, block) = (&self.flow.formulas.inputs, &mut self.flow.block);
        let lanes = sites.len();
        block.set_lanes(lanes);
        for (lane, site) in sites.enumerate() {
            for (j, &row) in inputs.variables.iter().enumerate() {
                block.row_mut(row)[lane] = z[site.index(j, n, width)];
            }
            block.row_mut(inputs.time)[lane] = self.mesh.inside(site.stage, site.at_end);
        }
        self.flow.feed(lanes);
    }

    /// Loads demands, or the final cost if there are none. What is final sees the final time.
    fn load_demands(&mut self, z: &[f64], demands: &[Demand]) -> &'a Function {
        let problem = self.instance.problem;
        let constraint = demands.first().map(|demand| demand.constraint);
        match constraint {
            Some(_) => self.load(z, demands.iter().map(|demand| demand.site)),
            None => self.load(z, [self.last()].into_iter()),
        }
        if constraint.is_none_or(|c| problem.statement.constraints[c].is_final) {
            let time = self.flow.block.row_mut(problem.formulas.inputs.time);
            time[0] = self.mesh.times[self.mesh.stages()];
            self.flow.feed(1);
        }
        constraint.map_or(&problem.formulas.final_cost, |c| {
            &problem.formulas.conditions[c].excess
        })
    }

    /// The demands in blocks that each belong to one constraint.
    fn blocks(&self) -> Vec<Range<usize>> {
        let split = |all: &Range<usize>| {
            let end = all.end;
            (all.clone().step_by(LANES)).map(move |first| first..end.min(first + LANES))
        };
        self.ranges.iter().flat_map(split).collect()
    }

    /// Returns whether every value is finite.
    pub fn evaluate(&mut self, z: &[f64], values: &mut Values) -> bool {
        let legs = self.legs(z);
        for (scheme, which) in &self.groups {
            self.flow.advance(legs, which, *scheme, &mut self.ends);
            self.work += scheme.cost() * which.len();
        }
        self.tally(z, values)
    }

    /// Integrates one stage, and returns the states at its end.
    pub fn cross(&mut self, z: &[f64], stage: usize) -> &[f64] {
        let (n, times) = (self.instance.n, &self.mesh.times[stage..]);
        let legs = Legs {
            from: times,
            until: &times[1..],
            z: &z[stage * self.instance.width..],
        };
        let end = &mut self.ends[stage * (n + 1)..][..=n];
        self.flow.cross(legs, self.schemes[stage], end);
        self.work += 2 * self.schemes[stage].cost();
        &end[..n]
    }

    /// What [`Shooting::evaluate`] does once every stage has been integrated.
    pub fn tally(&mut self, z: &[f64], values: &mut Values) -> bool {
        let (n, width) = (self.instance.n, self.instance.width);
        let function = self.load_demands(z, &[]);
        function.run(&mut self.flow.block, Order::Values);
        values.cost = function.value(&self.flow.block, 0)[0];
        values.defects.clear();
        for (end, next) in self
            .ends
            .chunks_exact(n + 1)
            .zip(z.chunks_exact(width).skip(1))
        {
            values.cost += end[n];
            (values.defects).extend(end[..n].iter().zip(next).map(|(end, next)| end - next));
        }
        values.excess.clear();
        let demands = std::mem::take(&mut self.demands);
        for block in self.blocks() {
            let function = self.load_demands(z, &demands[block.clone()]);
            function.run(&mut self.flow.block, Order::Values);
            (values.excess).extend(&function.value(&self.flow.block, 0)[..block.len()]);
        }
        self.demands = demands;
        values.cost.is_finite()
            && (values.defects.iter().chain(&values.excess)).all(|x| x.is_finite())
    }

    /// Differentiates the Lagrangian, given the costates and the demands' multipliers. Returns
    /// whether every derivative is finite.
    pub fn differentiate(
        &mut self,
        z: &[f64],
        costates: &[f64],
        multipliers: &[f64],
        out: &mut Derivatives,
    ) -> bool {
        let (n, width, legs) = (self.instance.n, self.instance.width, self.legs(z));
        for (scheme, which) in &self.groups {
            (self.flow).differentiate(legs, which, *scheme, &costates[n..], &mut out.stages);
            self.work += 10 * scheme.cost() * which.len();
        }
        out.cost.clear();
        for jacobian in out.stages.jacobians.chunks_exact((n + 1) * width) {
            out.cost.extend(&jacobian[n * width..]);
        }
        out.cost.resize(z.len(), 0.0);
        for (zeros, count) in [
            (&mut out.at_end, out.stages.hessians.len()),
            (&mut out.demands, self.demands.len() * width),
        ] {
            zeros.clear();
            zeros.resize(count, 0.0);
        }

        let function = self.load_demands(z, &[]);
        function.weight(&mut self.flow.block, 0)[0] = 1.0;
        self.add_curvatures(function, [self.last()].into_iter(), out);
        for (_, j, slope) in function.slopes(&self.flow.block) {
            out.cost[self.last().index(j, n, width)] += slope[0];
        }
        let demands = std::mem::take(&mut self.demands);
        for block in self.blocks() {
            let function = self.load_demands(z, &demands[block.clone()]);
            let weights = &mut function.weight(&mut self.flow.block, 0)[..block.len()];
            weights.copy_from_slice(&multipliers[block.clone()]);
            let sites = demands[block.clone()].iter().map(|demand| demand.site);
            self.add_curvatures(function, sites, out);
            for (_, j, slopes) in function.slopes(&self.flow.block) {
                (block.clone().zip(slopes))
                    .for_each(|(d, &slope)| out.demands[d * width + j] = slope);
            }
        }
        self.demands = demands;
        let Sensitivities {
            jacobians,
            hessians,
        } = &out.stages;
        [jacobians, hessians, &out.at_end, &out.cost, &out.demands]
            .iter()
            .all(|part| part.iter().fold(true, |all, x| all & x.is_finite()))
    }

    fn add_curvatures(
        &mut self,
        function: &Function,
        sites: impl Iterator<Item = Site> + Clone,
        out: &mut Derivatives,
    ) {
        let width = self.instance.width;
        function.run(&mut self.flow.block, Order::Curvatures);
        for (i, j, curvatures) in function.curvatures(&self.flow.block) {
            for (site, curvature) in sites.clone().zip(curvatures) {
                let hessian = out.hessian(site, width);
                hessian[i * width + j] += curvature;
                hessian[j * width + i] = hessian[i * width + j];
            }
        }
    }
}

impl Derivatives {
    /// The Hessian in the variables of a site.
    pub fn hessian(&mut self, site: Site, width: usize) -> &mut [f64] {
        let all = if site.at_end {
            &mut self.at_end
        } else {
            &mut self.stages.hessians
        };
        &mut all[site.stage * width * width..][..width * width]
    }
}
