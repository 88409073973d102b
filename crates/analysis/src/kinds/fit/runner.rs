//! The model as a fit runs it: sampled at the times of the counts, with its sensitivities.

use limiar_model::course::{Course, Fault, Point, Simulator, Watch};
use limiar_model::document::{Item, Place, Problems, Table as Settings, Value};
use limiar_model::{Dynamics, Model, Node, Scope, Scratch, Symbol, Tape, overlay};
use limiar_ode::{Flow, Solver};
use limiar_table::Column;

use super::counts::Counts;
use super::series::formula;
use super::unknowns::{Unknown, Unknowns};
use crate::setup::Setup;
use crate::simulation::simulator;

/// A compiled model, and formulas that are read off its samples.
pub struct Observer {
    pub model: Model,
    /// A plain curve has none.
    pub simulator: Option<Box<dyn Simulator>>,
    /// Its inputs are the model's, and then the recorded definitions.
    tape: Tape,
    formulas: usize,
    /// The parameter that takes the times, in a plain curve.
    along: Option<usize>,
}

impl Observer {
    /// Observes each formula and then, for each of `directions`, the formulas' derivatives.
    fn new(
        plain: &Model,
        formulas: &[Item],
        directions: &[Symbol],
        counts: &Counts,
        solver: &Solver,
    ) -> Option<Self> {
        let n = plain.states().len();
        let model = plain.with_tangents(if n == 0 { &[] } else { directions });
        let (mut graph, mut known) = (model.graph().clone(), Problems::default());
        let read = |item: &Item| {
            let is_it = |name: &str| Some(name) == item.text() && directions.is_empty();
            match model.recorded().position(|own| is_it(&own.name)) {
                Some(k) if n > 0 => Some(graph.input(model.input_count() + k)),
                _ => model.formula(item, Scope::Everything, &mut graph, &mut known),
            }
        };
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
            simulator: (n > 0).then(|| simulator(&model, solver, watch)),
            tape: Tape::new(&graph, &nodes),
            formulas: nodes.len(),
            along: counts.along.as_ref().and_then(|along| along.1),
            model,
        })
    }

    /// Runs the points, which for a plain curve takes nothing.
    pub fn courses(&self, points: &[Point<'_>]) -> Vec<Course> {
        match &self.simulator {
            Some(simulator) => simulator.run(points),
            None => vec![Course::default(); points.len()],
        }
    }

    /// Each formula's value at each of a point's times, if its course got through them.
    pub fn read(
        &self,
        course: &Course,
        point: &Point<'_>,
        scratch: &mut Scratch,
    ) -> Option<Vec<Vec<f64>>> {
        if course.failure.is_some() {
            return None;
        }
        let (model, times) = (&self.model, point.times);
        let width = course.samples.len() / times.len();
        let column = |i: usize| {
            course
                .samples
                .chunks(width)
                .map(|record| record[i])
                .collect()
        };
        let records: Vec<Vec<f64>> = (0..width).map(column).collect();
        let (states, recorded) = records.split_at(model.states().len());
        let mut inputs = Vec::from_iter(states.iter().map(Vec::as_slice));
        inputs.extend(point.parameters.chunks(1));
        inputs.resize(model.input_count(), &[]);
        inputs.extend(recorded.iter().map(Vec::as_slice));
        for symbol in self
            .along
            .map(Symbol::Parameter)
            .into_iter()
            .chain([Symbol::Time])
        {
            inputs[model.input(symbol)] = times;
        }
        let mut columns = vec![vec![0.0; times.len()]; self.formulas];
        let mut outputs: Vec<&mut [f64]> = columns.iter_mut().map(Vec::as_mut_slice).collect();
        self.tape.eval_columns(scratch, &inputs, &mut outputs);
        Some(columns)
    }
}

pub struct Runner {
    /// Observes the series, and then the states.
    pub plain: Observer,
    /// Observes the series and their slopes, by the variational equations if the model has them.
    pub tangent: Option<Observer>,
    pub solver: Solver,
    /// The parameter of the observers' models that holds each entry of `estimate`.
    pub parameters: Vec<usize>,
}

impl Runner {
    /// Compiles the model, unless the study has mistakes.
    pub fn new(unknowns: &Unknowns, counts: &Counts, setup: &mut Setup<'_>) -> Option<Self> {
        let mut solver = Solver::read(setup.model, setup.problems);
        if !setup.problems.is_empty() {
            return None;
        }
        let (model, mut formulas) = enlarged(unknowns, counts, setup)?;
        let parameter = |own: &Unknown| model.parameter(&own.parameter());
        let parameters: Vec<usize> = unknowns
            .entries
            .iter()
            .map(parameter)
            .collect::<Option<_>>()?;
        let directions = Vec::from_iter(parameters.iter().copied().map(Symbol::Parameter));
        if setup.model.dynamics() == Dynamics::Flow
            && solver.max_steps.is_none()
            && solver.step.is_none()
        {
            solver.max_steps = step_limit(solver, counts, setup);
        }
        let has_tangents = !needs_records(counts) && model.has_tangents(&directions);
        let tangent =
            has_tangents.then(|| Observer::new(&model, &formulas, &directions, counts, &solver));
        let states = setup.model.states().iter();
        formulas.extend(states.map(|state| formula(&state.name, &Place::default())));
        Some(Self {
            plain: Observer::new(&model, &formulas, &[], counts, &solver)?,
            tangent: tangent.flatten(),
            solver,
            parameters,
        })
    }

    /// About how many steps one run takes.
    pub fn steps(&self, counts: &Counts) -> f64 {
        let span = counts.extent().1;
        match self.plain.model.dynamics() {
            Dynamics::Map => span,
            Dynamics::None => 0.0,
            _ => self.solver.step.map_or(300.0, |step| span / step),
        }
    }
}

/// Whether what is observed reads an input or the past, which only a run itself can record.
fn needs_records(counts: &Counts) -> bool {
    let mut reads = counts.series.iter().flat_map(|series| &series.reads);
    reads.any(|own| !matches!(own, Symbol::State(_) | Symbol::Parameter(_) | Symbol::Time))
}

/// The study's model with a parameter, after its own, for each start that is estimated or that a
/// group sets; and what is observed as formulas of that model.
fn enlarged(
    unknowns: &Unknowns,
    counts: &Counts,
    setup: &mut Setup<'_>,
) -> Option<(Model, Vec<Item>)> {
    let (original, nowhere) = (setup.model, &Place::default());
    let mut layer = Settings::default();
    let names = unknowns.entries.iter().map(Unknown::parameter);
    for name in names.chain(counts.groups.set.iter().cloned()) {
        if original.parameter(&name).is_none() {
            layer.set(&["parameters", &name], Value::Number(1.0), nowhere);
        }
    }
    let mut formulas = Vec::from_iter(counts.series.iter().map(|series| series.formula.clone()));
    if needs_records(counts) {
        let is_free = |name: &String| Column::named(original, name).is_none();
        let mut names = (0..)
            .map(|i| format!("observed_by_fit_{i}"))
            .filter(is_free);
        for (item, name) in formulas.iter_mut().zip(&mut names) {
            layer.set(&["define", &name, "value"], item.value.clone(), &item.place);
            layer.set(&["define", &name, "record"], Value::Flag(true), nowhere);
            *item = formula(&name, &item.place);
        }
        // A plain curve of the weather needs a run too, and a run needs a state.
        if let Some(name) = names.next().filter(|_| original.states().is_empty()) {
            (["initial", "rates"].iter())
                .for_each(|table| layer.set(&[table, &name], Value::Number(0.0), nowhere));
        }
    }
    let mut document = original.document().clone();
    overlay(&mut document, &layer);
    let mut model = Model::read(&document, setup.problems);
    for input in original.outside() {
        if let Some(series) = &input.series {
            model.attach(&input.name, (**series).clone());
        }
    }
    setup.problems.is_empty().then_some((model, formulas))
}

/// The steps after which a trial is given up, so that wild values cost little. It is far more than
/// the model takes as it stands, and than any motion that the counts could resolve.
fn step_limit(mut pilot: Solver, counts: &Counts, setup: &Setup<'_>) -> Option<u64> {
    pilot.max_steps = Some(100_000);
    let (groups, mut most) = (&counts.groups, Some(0));
    let parameters =
        (0..groups.each.len()).map(|i| groups.parameters(i, setup.model, &setup.corners[0]));
    let parameters = Vec::from_iter(parameters);
    let points = (parameters.iter().zip(&groups.each))
        .filter_map(|(own, group)| Some(Point::new(own, *group.times.last()?).from(group.from)));
    for course in Flow::new(setup.model, &pilot, Watch::default()).run(&Vec::from_iter(points)) {
        most = most.max(match course.failure {
            Some(failure) if failure.fault == Fault::TooManySteps => return None,
            Some(_) => pilot.max_steps,
            None => Some(3000 + 50 * counts.extent().0 as u64 + 20 * course.steps.tried),
        });
    }
    most
}
