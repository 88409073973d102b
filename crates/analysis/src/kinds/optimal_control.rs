//! `optimal-control`: the schedule of some parameters that makes a cost least.

use limiar_model::course::Fault;
use limiar_model::document::Table as Settings;
use limiar_ode::control::{Problem, Solution, Verdict};
use limiar_stability::Watch;
use limiar_table::{Column, Schema, Statistic, columns, fields, tables, words};

use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{FINAL, MEAN, T};
use crate::setup::Setup;

pub(super) use limiar_ode::control::KEYS;

pub(super) const ABOUT: &str = "The schedule of some parameters of a flow that makes a cost least, within bounds and constraints, with the evidence that it does.";

tables!(CONTROL_TABLE = "control", PATH_TABLE = "path");

fields! {
    COST: f64 = "cost", label = "J", about = "least cost";
    RESIDUAL: f64 = "residual", about = "residual of the optimality conditions";
    ITERATIONS: usize = "iterations";
    VIOLATION: f64 = "violation", about = "largest violation of a constraint";
    COST_CHECK: f64 = "cost_check", about = "cost by an independent integration";
    CONSTANT_COST: f64 = "constant_cost", label = "J_{const}", about = "cost of the best constant controls";
    STARTS: usize = "starts";
    STARTS_AGREEING: usize = "starts_agreeing";
}

/// The best constant value of a control.
pub const CONSTANT: Statistic = Statistic("_constant");

/// With fewer intervals than this, the table `path` shows the states inside them.
const FEW_INTERVALS: usize = 100;

/// A problem of optimal control.
pub struct OptimalControl {
    /// Its compiled form.
    pub problem: Problem,
    /// The column of time.
    pub time: Column,
    /// The columns of the states.
    pub states: Vec<Column>,
    /// Those of the controls.
    pub controls: Vec<Column>,
    /// Those of the costates.
    pub costates: Vec<Column>,
    /// The fewest and the most intervals of any point.
    pub intervals: (usize, usize),
    /// Whether they are cut again where a held input changes.
    pub is_cut: bool,
    /// The number of first guesses.
    pub starts: usize,
    /// Its `[analysis]`.
    pub settings: Settings,
    /// Whether it is solved at one point only.
    is_alone: bool,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<OptimalControl> {
    let model = setup.model;
    for control in settings.entries_of("controls").iter() {
        if setup.is_varied(&control.name) {
            let message = format!(
                "`{}` is both a control and varied by the study",
                control.name
            );
            let hint = "to vary a bound, make it a parameter, as in `u = [0, \"u_max\"]`";
            setup.mistake(&control.place, message, hint);
        }
    }
    let problem = Problem::read(model, settings, setup.problems)?;
    let counts: Vec<_> = setup
        .corners
        .iter()
        .map(|corner| problem.intervals(corner))
        .collect();
    if let Some(Err(why)) = counts.first().filter(|_| counts.iter().all(Result::is_err)) {
        setup.mistake(&settings.place, why.message.clone(), why.hint.clone());
    }
    let counts = counts.iter().flatten().copied();
    let states = setup.states();
    let costate = |state: &Column| {
        let symbol = state
            .caption
            .label
            .as_ref()
            .filter(|label| !label.contains('{'));
        let label = format!("λ_{{{}}}", symbol.unwrap_or(&state.name));
        Column::number(format!("lambda_{}", state.name))
            .label(label)
            .about("costate")
    };
    let controls = problem.controls().iter().map(|&i| &model.parameters()[i]);
    Some(OptimalControl {
        time: setup.time(),
        costates: states.iter().map(costate).collect(),
        states,
        controls: controls
            .map(|control| Column::of(&control.name, &control.caption))
            .collect(),
        intervals: (counts.clone().min().unwrap_or(1), counts.max().unwrap_or(1)),
        is_cut: problem.cuts_intervals(),
        starts: settings.count("starts").unwrap_or(4),
        settings: settings.clone(),
        is_alone: setup.points == 1,
        problem,
    })
}

impl OptimalControl {
    fn has_path(&self) -> bool {
        self.intervals.0 < FEW_INTERVALS
    }

    fn write(&self, batch: &mut Batch<'_>, point: usize, solution: &Solution) {
        let (evidence, times) = (&solution.evidence, &solution.times);
        let (attempts, constant) = (&solution.attempts, solution.constant.as_ref());
        let mean = |values: &Vec<f64>| {
            let areas = (times.windows(2).zip(values)).map(|(t, u)| (t[1] - t[0]) * u);
            areas.sum::<f64>() / (times[times.len() - 1] - times[0])
        };
        let last = solution.states.iter().flat_map(|state| state.last());
        (batch.summary(point).set(COST, solution.cost))
            .set(RESIDUAL, solution.residual)
            .set(ITERATIONS, solution.iterations)
            .set(VIOLATION, evidence.cost.map(|_| evidence.violation))
            .set(COST_CHECK, evidence.cost)
            .set(CONSTANT_COST, constant.map(|constant| constant.cost))
            .set(STARTS, attempts.len())
            .set(
                STARTS_AGREEING,
                attempts.iter().filter(|a| a.agrees).count(),
            )
            .statistic(FINAL, &self.states, last)
            .statistic(MEAN, &self.controls, solution.controls.iter().map(mean))
            .statistic(
                CONSTANT,
                &self.controls,
                constant.iter().flat_map(|c| &c.controls),
            );
        let nodes = solution.nodes.iter().map(|&k| (CONTROL_TABLE, k));
        let path = (0..times.len()).filter(|_| self.has_path());
        for (table, k) in nodes.chain(path.map(|k| (PATH_TABLE, k))) {
            let at = |column: &Vec<f64>| column[k];
            (batch.row(table, point).set(T, times[k]))
                .numbers(&self.states, solution.states.iter().map(at))
                .numbers(&self.controls, solution.controls.iter().map(at))
                .numbers(&self.costates, solution.costates.iter().map(at));
        }
    }
}

/// What to know of an optimal schedule. Only a point that is `alone` gets its own numbers.
fn warnings(solution: &Solution, alone: bool) -> Vec<String> {
    let mut warnings = Vec::new();
    let dissent = |verdict| (solution.attempts.iter()).any(|a| !a.agrees && a.verdict == verdict);
    if dissent(Verdict::Optimal) {
        warnings.push("the starts disagree: they end in different local minima. The cheapest is reported, and more `starts` may find a cheaper one".into());
    } else if solution.attempts.iter().any(|attempt| !attempt.agrees) {
        warnings.push(
            "the starts disagree: some did not reach a minimum, so fewer confirm this one".into(),
        );
    }
    if let Some((constraint, _)) = &solution.evidence.breach {
        let size = match alone {
            true => format!(", by {}", words::digits(solution.evidence.violation, 2)),
            false => " (see `violation`)".into(),
        };
        warnings.push(format!(
            "`{constraint}` is broken between the points where it is imposed{size}; use more `intervals`"
        ));
    }
    if let Some(finer) = &solution.evidence.finer {
        let (cost, gain) = (solution.cost, solution.cost - finer.cost);
        let percent = 100.0 * gain / cost.abs().max(finer.cost.abs());
        warnings.push(match alone {
            true => format!(
                "the intervals are too coarse: cutting each in two lowers the cost from {} to {} (by {}%), and a finer grid may lower it further; {}",
                words::digits(cost, 6), words::digits(finer.cost, 6), words::digits(percent, 2), finer.advice
            ),
            false => format!(
                "the intervals are too coarse: cutting each in two lowers the cost by over {}%; use more `intervals`",
                words::digits(libm::exp10(libm::log10(percent).floor().min(1.0)), 1)
            ),
        });
    }
    if solution.evidence.restarted {
        warnings.push("the dynamics are so unstable that the schedule needs feedback: applied blindly it drifts away, so `cost_check` restarts from the computed states at each interval".into());
    }
    warnings
}

impl Analysis for OptimalControl {
    fn summary(&self) -> Vec<Column> {
        let costs = columns![
            COST,
            RESIDUAL,
            ITERATIONS,
            VIOLATION,
            COST_CHECK,
            CONSTANT_COST
        ];
        let states = Statistic::columns(&[FINAL], &self.states);
        let controls = Statistic::columns(&[MEAN, CONSTANT], &self.controls);
        columns![..costs, STARTS, STARTS_AGREEING, ..states, ..controls]
    }

    fn tables(&self) -> Vec<Schema> {
        let columns = columns![
            &self.time,
            ..&self.states,
            ..&self.controls,
            ..&self.costates
        ];
        let mut tables = vec![Schema::new(CONTROL_TABLE, columns.clone())];
        tables.extend(self.has_path().then(|| Schema::new(PATH_TABLE, columns)));
        tables
    }

    fn effort(&self) -> Effort {
        let stages = self.intervals.1.max(FEW_INTERVALS) as f64;
        let width = (self.states.len() + self.controls.len()) as f64;
        let iterations = 20.0 * (self.starts + 1) as f64;
        Effort {
            seconds: iterations * stages * (5e-7 + 5e-9 * width.powi(3)),
            // The iterations, and the steps within each, vary a hundredfold between problems.
            is_unforeseeable: true,
            steps: iterations * stages * 4.0,
            cells: stages * (2.0 * width + 1.0),
            memory: self.starts.min(8) as f64 * stages * (40.0 * width * width + 600.0),
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        for (point, parameters) in batch.points().iter().enumerate() {
            let solve = |watch: Watch<'_>| {
                Some(self.problem.solve_watched(parameters, watch)).filter(|_| watch(1.0))
            };
            let solution = match batch.watched(point, solve)? {
                Ok(solution) => solution,
                Err(why) => {
                    let fault = if why.lacks_data {
                        Fault::NoData
                    } else {
                        Fault::Invalid
                    };
                    batch.fail(point, fault.status(), &why.to_string());
                    continue;
                }
            };
            self.write(batch, point, &solution);
            let status = match solution.verdict {
                Verdict::Optimal => {
                    warnings(&solution, self.is_alone)
                        .iter()
                        .for_each(|warning| batch.warn(point, warning));
                    continue;
                }
                Verdict::Infeasible => "infeasible",
                Verdict::Unbounded => "unbounded",
                _ => "unconverged",
            };
            batch.fail(point, status, solution.reason.as_deref().unwrap_or(status));
        }
        Ok(())
    }
}
