//! The model as a fit runs it: sampled at the times of the counts, with its sensitivities.

use limiar_model::course::{Course, Fault, Point, Simulator, Watch};
use limiar_model::document::{Item, Problems};
use limiar_model::{Dynamics, Model, Node, Scope, Scratch, Symbol, Tape};
use limiar_ode::{Flow, Solver};
use limiar_table::words;

use super::counts::Counts;
use super::unknowns::Unknowns;
use crate::accuracy::Accuracy;
use crate::setup::Setup;
use crate::simulation::{Check, Quantity, simulator};

/// A compiled model, and formulas that are read off its samples.
pub struct Observer {
    model: Model,
    pub simulator: Box<dyn Simulator>,
    tape: Tape,
    formulas: usize,
}

impl Observer {
    /// Observes each formula and then, for each of `directions`, the formulas' derivatives.
    fn new(
        plain: &Model,
        formulas: &[Item],
        directions: &[Symbol],
        solver: &Solver,
    ) -> Option<Self> {
        let (model, n) = (plain.with_tangents(directions), plain.states().len());
        let (mut graph, mut known) = (model.graph().clone(), Problems::default());
        let read = |item| model.formula(item, Scope::Everything, &mut graph, &mut known);
        let values: Vec<Node> = formulas.iter().map(read).collect::<Option<_>>()?;
        let mut nodes = values.clone();
        for (k, &by) in directions.iter().enumerate() {
            let mut speeds: Vec<_> = (0..n).map(|i| (i, graph.input((k + 1) * n + i))).collect();
            speeds.push((model.input(by), graph.constant(1.0)));
            nodes.extend(graph.directional(&values, &speeds));
        }
        let mut watch = Watch::default().samples();
        watch.undecided = directions.is_empty();
        Some(Self {
            simulator: simulator(&model, solver, watch),
            tape: Tape::new(&graph, &nodes),
            formulas: nodes.len(),
            model,
        })
    }

    /// Each formula's value at each of the times, if the course got through them.
    pub fn read(
        &self,
        course: &Course,
        parameters: &[f64],
        times: &[f64],
        scratch: &mut Scratch,
    ) -> Option<Vec<Vec<f64>>> {
        if course.failure.is_some() {
            return None;
        }
        let records = || course.samples.chunks(course.samples.len() / times.len());
        let state = |i: usize| records().map(|record| record[i]).collect();
        let states: Vec<Vec<f64>> = (0..self.model.states().len()).map(state).collect();
        let mut inputs: Vec<&[f64]> = states
            .iter()
            .map(Vec::as_slice)
            .chain(parameters.chunks(1))
            .collect();
        inputs.resize(self.model.input_count(), &[]);
        inputs[self.model.input(Symbol::Time)] = times;
        let mut columns = vec![vec![0.0; times.len()]; self.formulas];
        let mut outputs: Vec<&mut [f64]> = columns.iter_mut().map(Vec::as_mut_slice).collect();
        self.tape.eval_columns(scratch, &inputs, &mut outputs);
        Some(columns)
    }
}

pub struct Runner {
    /// Observes the series, and then the states.
    pub plain: Observer,
    /// Observes the series and their slopes, by the variational equations.
    pub tangent: Option<Observer>,
    pub solver: Solver,
    span: f64,
}

impl Runner {
    /// Compiles the model, unless the study has mistakes.
    pub fn new(unknowns: &Unknowns, counts: &Counts, setup: &mut Setup<'_>) -> Option<Self> {
        let model = &unknowns.model;
        let mut solver = Solver::read(setup.model, setup.problems);
        if !setup.problems.is_empty() {
            return None;
        }
        let directions: Vec<Symbol> = (unknowns.each.iter())
            .map(|unknown| Symbol::Parameter(unknown.parameter))
            .collect();
        if model.dynamics() == Dynamics::Flow && solver.max_steps.is_none() && solver.step.is_none()
        {
            solver.max_steps = step_limit(setup.model, solver, &setup.corners[0], counts);
        }
        let mut formulas: Vec<Item> = counts
            .series
            .iter()
            .map(|series| series.formula.clone())
            .collect();
        let tangent = Observer::new(model, &formulas, &directions, &solver);
        for state in model.states() {
            formulas.push(super::counts::formula(&state.name, &Default::default()));
        }
        Some(Self {
            plain: Observer::new(model, &formulas, &[], &solver)?,
            tangent,
            solver,
            span: counts.until() - counts.from,
        })
    }

    /// About how many steps one run takes.
    pub fn steps(&self) -> f64 {
        match self.plain.model.dynamics() {
            Dynamics::Map => self.span,
            _ => self.solver.step.map_or(300.0, |step| self.span / step),
        }
    }

    /// Checks the fitted values, for parameters that `fitted` gives if they are needed.
    pub fn verify(
        &self,
        counts: &Counts,
        fitted: impl FnOnce() -> Option<Vec<f64>>,
    ) -> Option<Accuracy> {
        let model = &self.plain.model;
        if !self.solver.check || model.dynamics() != Dynamics::Flow || self.span == 0.0 {
            return None;
        }
        let (points, times) = ([fitted()?], &counts.times);
        let check = Check::new(model, &self.solver, &points, 1).over(counts.from, counts.until());
        check.run(|solver, points| {
            let flow = Flow::new(model, solver, Watch::default().samples());
            let course = courses(&flow, points, counts, times).swap_remove(0);
            let columns = self
                .plain
                .read(&course, &points[0], times, &mut Scratch::default());
            let mut quantities = Vec::new();
            for (series, column) in counts.series.iter().zip(columns.unwrap_or_default()) {
                let size = column.iter().fold(0.0, |size, x| x.abs().max(size));
                let name = |time: &f64| {
                    let time = words::digits(*time, 7);
                    format!("the fitted {} at t = {time}", series.column.name)
                };
                let quantity = |(time, value)| Quantity::new(name(time), value).scale(0.01 * size);
                quantities.extend(times.iter().zip(column).map(quantity));
            }
            vec![course.failure.map_or(Ok(quantities), Err)]
        })
    }
}

/// Runs from the start to the last count, with samples at `times`.
pub fn courses(
    simulator: &dyn Simulator,
    parameters: &[Vec<f64>],
    counts: &Counts,
    times: &[f64],
) -> Vec<Course> {
    let point = |values| {
        Point::new(values, counts.until())
            .from(counts.from)
            .sampled(times)
    };
    let points = parameters.iter().map(Vec::as_slice).map(point);
    simulator.run(&Vec::from_iter(points))
}

/// The steps after which a trial is given up, so that wild values cost little. It is far more than
/// the model takes as it stands, and than any motion that the counts could resolve.
fn step_limit(
    model: &Model,
    mut pilot: Solver,
    parameters: &[f64],
    counts: &Counts,
) -> Option<u64> {
    pilot.max_steps = Some(100_000);
    let point = Point::new(parameters, counts.until()).from(counts.from);
    let course = Flow::new(model, &pilot, Watch::default()).run_one(point);
    match course.failure {
        Some(failure) if failure.fault == Fault::TooManySteps => None,
        Some(_) => pilot.max_steps,
        None => Some(3000 + 50 * counts.times.len() as u64 + 20 * course.steps.tried),
    }
}
