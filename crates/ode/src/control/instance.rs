//! A problem with values for its parameters.

use limiar_model::Tape;

use super::function::Order;
use super::mesh::{self, LEAST_STAGES, MOST_JUMPS, Mesh};
use super::outside::Outside;
use super::progress::Progress;
use super::read::{Refusal, most_intervals, refuse_bounds, refuse_intervals, refuse_span};
use super::{Problem, Unsolvable};

/// A guess stays this share of the range inside the bounds, where the barrier is mild.
const MARGIN: f64 = 0.02;

#[derive(Clone, Copy, Debug)]
pub(super) struct Control {
    pub low: f64,
    pub high: f64,
    /// The value that would change some state by its own size over the whole time.
    pub size: f64,
    /// A generous size, beside which a far larger value counts as running away.
    pub reach: f64,
}

impl Control {
    /// Whether it lacks a bound.
    pub fn is_open(&self) -> bool {
        self.low.is_infinite() || self.high.is_infinite()
    }

    /// The nearest value that is well within the bounds.
    pub fn inside(&self, value: f64) -> f64 {
        self.inside_by(value, 1.0)
    }

    /// The same with only a share of the usual margin.
    pub fn inside_by(&self, value: f64, share: f64) -> f64 {
        let margin = |limit: f64| match limit.is_finite() {
            true => {
                share * (MARGIN * (self.high - self.low)).min(self.size.max(1e-3 * limit.abs()))
            }
            false => 0.0,
        };
        (value.max(self.low + margin(self.low))).min(self.high - margin(self.high))
    }
}

pub(super) struct Instance<'a> {
    pub problem: &'a Problem,
    pub parameters: &'a [f64],
    /// The number of states.
    pub n: usize,
    /// The number of states and controls.
    pub width: usize,
    pub start: Vec<f64>,
    /// The size of each state as far as the start shows it, or 0.
    pub sizes: Vec<f64>,
    pub controls: Vec<Control>,
    pub from: f64,
    pub until: f64,
    pub intervals: usize,
    pub progress: Progress<'a>,
    pub outside: Outside,
    /// When the formulas jump or an input has a row, and whether a held input jumps then.
    jumps: Vec<(f64, bool)>,
}

fn check(refusal: Refusal) -> Result<(), Unsolvable> {
    refusal.map_or(Ok(()), |(message, hint)| {
        Err(Unsolvable::new(message, hint))
    })
}

impl<'a> Instance<'a> {
    pub fn new(problem: &'a Problem, parameters: &'a [f64]) -> Result<Self, Unsolvable> {
        let (model, formulas) = (&problem.statement.model, &problem.formulas);
        let (n, width) = (formulas.inputs.states, formulas.inputs.variables.len());
        let mut inputs = model.inputs(&[], parameters, 0.0);
        let numbers = problem.numbers.values(&inputs);
        let (from, until, intervals) = (numbers[0], numbers[1], numbers[2]);
        check(refuse_span(from, until))?;
        check(refuse_intervals(intervals, width))?;
        let mut controls = Vec::new();
        for (&index, ends) in problem.controls().iter().zip(numbers[3..].chunks(2)) {
            check(refuse_bounds(
                &model.parameters()[index].name,
                ends[0],
                ends[1],
            ))?;
            controls.push(Control {
                low: ends[0],
                high: ends[1],
                size: 1.0,
                reach: 1.0,
            });
        }
        let most = MOST_JUMPS.min(most_intervals(width));
        let outside = Outside::new(&formulas.feeds, &inputs, [from, until], most)?;
        outside.fill(&mut inputs, from);
        let start = Tape::new(model.graph(), &model.initial()).values(&inputs);
        if let Some(i) = start.iter().position(|x| !x.is_finite()) {
            let message = format!("`{}` starts at {}", model.states()[i].name, start[i]);
            return Err(Unsolvable::new(
                message,
                "check its formula under [initial]",
            ));
        }
        let mut instance = Self {
            problem,
            parameters,
            n,
            width,
            start,
            sizes: Vec::new(),
            controls,
            from,
            until,
            intervals: intervals as usize,
            progress: Progress::new(&|_| true, 1),
            jumps: outside.rows().collect(),
            outside,
        };
        if let Some(clock) = &formulas.clock {
            let jumps = mesh::jumps(clock, |t| instance.inputs(&[], t), [from, until])?;
            (instance.jumps).extend(jumps.into_iter().map(|time| (time, false)));
        }
        instance.jumps.sort_by(|a, b| a.0.total_cmp(&b.0));
        instance.find_sizes();
        Ok(instance)
    }

    /// The mesh of the answer. The best schedule jumps where a held input does, so intervals that the
    /// user did not choose are cut there.
    pub fn mesh(&self) -> Mesh {
        match self.problem.has_intervals {
            true => self.mesh_of(self.intervals, LEAST_STAGES),
            false => Mesh::new(
                self.from,
                self.until,
                self.intervals,
                LEAST_STAGES,
                &self.jumps,
            ),
        }
    }

    /// A mesh of equal intervals.
    pub fn mesh_of(&self, intervals: usize, least_stages: usize) -> Mesh {
        let jumps = Vec::from_iter(self.jumps.iter().map(|jump| (jump.0, false)));
        Mesh::new(self.from, self.until, intervals, least_stages, &jumps)
    }

    /// The model's own value of each control, or the nearest within its bounds.
    pub fn resting_controls(&self) -> Vec<f64> {
        let pairs = self.controls.iter().zip(self.problem.controls());
        pairs
            .map(|(control, &index)| control.inside(self.parameters[index]))
            .collect()
    }

    /// The inputs of the statement's formulas for states and controls `z`.
    pub fn inputs(&self, z: &[f64], t: f64) -> Vec<f64> {
        let mut inputs = self.problem.statement.model.inputs(&[], self.parameters, t);
        let variables = &self.problem.formulas.inputs.variables;
        (variables.iter().zip(z)).for_each(|(&input, &value)| inputs[input] = value);
        self.outside.fill(&mut inputs, t);
        inputs
    }

    /// The statement's roots, as they are written, at states and controls `z`.
    pub fn roots(&self, z: &[f64], t: f64) -> Vec<f64> {
        self.problem.checker.roots.values(&self.inputs(z, t))
    }

    fn find_sizes(&mut self) {
        let (formulas, n) = (&self.problem.formulas, self.n);
        let mut block = formulas.block(self.parameters);
        let z = [self.start.clone(), self.resting_controls()].concat();
        for (row, value) in self.inputs(&z, self.from).into_iter().enumerate() {
            block.row_mut(row)[0] = value;
        }
        block.set_lanes(1);
        // A state that starts at 0 takes its size from how far it is from where it should be.
        let mut distances = vec![0.0; n];
        let mut note = |i: usize, distance: f64| {
            if i < n && distance.is_normal() {
                distances[i] = distance.abs().max(distances[i]);
            }
        };
        for (stated, condition) in self
            .problem
            .statement
            .constraints
            .iter()
            .zip(&formulas.conditions)
        {
            condition.excess.run(&mut block, Order::Slopes);
            let excess = condition.excess.value(&block, 0)[0];
            if stated.is_equality || excess > 0.0 {
                (condition.excess.slopes(&block))
                    .for_each(|(_, i, slope)| note(i, excess / slope[0]));
            }
        }
        for (costs, output, outputs) in [(&formulas.rates, n, n + 1), (&formulas.final_cost, 0, 1)]
        {
            (0..outputs).for_each(|i| costs.weight(&mut block, i)[0] = f64::from(i == output));
            costs.run(&mut block, Order::Curvatures);
            for (_, i, slope) in costs.slopes(&block).filter(|entry| entry.0 == output) {
                let own = costs
                    .curvatures(&block)
                    .find(|entry| (entry.0, entry.1) == (i, i));
                note(i, own.map_or(0.0, |own| slope[0] / own.2[0]));
            }
        }
        let or_distance =
            |(start, distance): (&f64, f64)| if *start == 0.0 { distance } else { start.abs() };
        self.sizes = self.start.iter().zip(distances).map(or_distance).collect();

        formulas.rates.run(&mut block, Order::Slopes);
        for (j, control) in self.controls.iter_mut().enumerate() {
            let size = (formulas.rates.slopes(&block))
                .filter(|&(i, by, _)| i < self.n && by == self.n + j)
                .map(|(i, _, slope)| (self.sizes[i] / (self.until - self.from) / slope[0]).abs())
                .filter(|size| size.is_normal())
                .reduce(f64::max);
            let width = Some(control.high - control.low).filter(|width| width.is_normal());
            control.size = size
                .or(width)
                .unwrap_or(1.0)
                .min(width.unwrap_or(f64::INFINITY));
            let limits = [control.low, control.high].map(f64::abs).into_iter();
            control.reach =
                (limits.filter(|x| x.is_finite())).fold(control.size.max(1.0), f64::max);
        }
    }

    /// Why nothing can be computed from the start.
    pub fn diagnose(&self) -> Unsolvable {
        let statement = &self.problem.statement;
        let z = [self.start.clone(), self.resting_controls()].concat();
        let values = self.roots(&z, self.from);
        let rates = statement
            .model
            .states()
            .iter()
            .map(|s| format!("the rate of `{}`", s.name));
        let names = rates
            .chain(["`running_cost`".into(), "`final_cost`".into()])
            .chain(
                statement
                    .constraints
                    .iter()
                    .map(|c| format!("the constraint `{}`", c.text)),
            );
        match names.zip(values).find(|(_, value)| !value.is_finite()) {
            Some((name, value)) => Unsolvable::new(
                format!("{name} is {value} at the start"),
                "look for a logarithm, a root or a division that the starting values do not allow",
            ),
            None => Unsolvable::new(
                "the formulas or their derivatives are not finite along any first guess",
                "a root has no slope at 0, so start a little above it; if a state explodes, use more `intervals`",
            ),
        }
    }
}
