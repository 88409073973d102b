//! `optimal-control`: the schedule of some parameters that makes a cost least.

use limiar_model::document::{Entry, Item, Table as Settings};
use limiar_ode::control::{KEYS, Problem, Solution, Verdict};

use super::{schedule_figures, schedule_findings};
use crate::analysis::{Analysis, Batch, Effort, Kind, Setup, Stopped};
use crate::figures::Album;
use crate::results::Results;
use crate::table::{Cell, Column, Schema};
use crate::words;

pub const KIND: Kind = Kind {
    name: "optimal-control",
    about: "The schedule of some parameters of a flow that makes a cost least, within bounds and constraints, with the evidence that it does.",
    keys: KEYS,
    build,
};

/// With fewer intervals than this, the table `path` shows the states inside them.
const FEW_INTERVALS: usize = 100;

pub(super) struct Schedule {
    pub problem: Problem,
    pub time: Column,
    pub states: Vec<Column>,
    pub controls: Vec<Column>,
    pub costates: Vec<Column>,
    /// The fewest and the most intervals of any point.
    intervals: (usize, usize),
    starts: usize,
    /// The problem, as a sentence.
    statement: String,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let model = setup.model;
    for control in settings.entries_of("controls").iter() {
        if setup.is_varied(&control.name) {
            (setup.problems)
                .add(
                    &control.place,
                    format!(
                        "`{}` is both a control and varied by the study",
                        control.name
                    ),
                )
                .hint("to vary a bound, make it a parameter, as in `u = [0, \"u_max\"]`");
        }
    }
    let problem = Problem::read(model, settings, setup.problems)?;
    let counts: Vec<_> = setup
        .corners
        .iter()
        .map(|corner| problem.intervals(corner))
        .collect();
    if let Some(Err(why)) = counts.first().filter(|_| counts.iter().all(Result::is_err)) {
        (setup.problems.add(&settings.place, why.message.clone())).hint(why.hint.clone());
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
    Some(Box::new(Schedule {
        time: setup.time(),
        costates: states.iter().map(costate).collect(),
        states,
        controls: controls
            .map(|control| Column::of(&control.name, &control.caption))
            .collect(),
        intervals: (counts.clone().min().unwrap_or(1), counts.max().unwrap_or(1)),
        starts: settings.count("starts").unwrap_or(4),
        statement: statement(settings),
        problem,
    }))
}

fn statement(settings: &Settings) -> String {
    let formula = |item: &Item| format!("`{}`", words::written(item));
    let each = |key| settings.list(key).iter().map(formula);
    let from = each("from").next().unwrap_or("0".into());
    let until = String::from_iter(each("until"));
    let costs = (each("running_cost").map(|cost| format!("the integral of {cost}")))
        .chain(each("final_cost").map(|cost| format!("the final value of {cost}")));
    let bounded = |control: &Entry| {
        let ends = Vec::from_iter(control.item.list().iter().map(formula));
        format!("`{}` from {}", control.name, ends.join(" to "))
    };
    let controls = Vec::from_iter(settings.entries_of("controls").iter().map(bounded));
    let constraints = (each("constraints").map(|holds| holds + " throughout"))
        .chain(each("final_constraints").map(|holds| holds + " at the end"));
    let subject = match Vec::from_iter(constraints) {
        constraints if constraints.is_empty() => String::new(),
        constraints => format!(", subject to {}", words::list(&constraints)),
    };
    format!(
        "Over t = {from} to {until}, {} was minimised by the choice of {}{subject}.",
        Vec::from_iter(costs).join(" plus "),
        words::list(&controls)
    )
}

fn summary_row(solution: &Solution) -> Vec<Cell<'static>> {
    let (evidence, constant, times) = (
        &solution.evidence,
        solution.constant.as_ref(),
        &solution.times,
    );
    let mut cells = vec![
        solution.cost.into(),
        solution.residual.into(),
        solution.iterations.into(),
        evidence.cost.map(|_| evidence.violation).into(),
        evidence.cost.into(),
        constant.map(|constant| constant.cost).into(),
        solution.attempts.len().into(),
        (solution
            .attempts
            .iter()
            .filter(|attempt| attempt.agrees)
            .count())
        .into(),
    ];
    cells.extend(
        solution
            .states
            .iter()
            .map(|state| Cell::from(state.last().copied())),
    );
    for (j, values) in solution.controls.iter().enumerate() {
        let total: f64 = times
            .windows(2)
            .zip(values)
            .map(|(t, u)| (t[1] - t[0]) * u)
            .sum();
        cells.push((total / (times[times.len() - 1] - times[0])).into());
        cells.push(constant.map(|constant| constant.controls[j]).into());
    }
    cells
}

fn warnings(solution: &Solution) -> Vec<String> {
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
        warnings.push(format!(
            "`{constraint}` is broken between the points where it is imposed (see `violation`); use more `intervals`"
        ));
    }
    if solution.evidence.restarted {
        warnings.push("the dynamics are so unstable that the schedule needs feedback: applied blindly it drifts away, so `cost_check` restarts from the computed states at each interval".into());
    }
    warnings
}

impl Analysis for Schedule {
    fn summary(&self) -> Vec<Column> {
        let mut columns = vec![
            Column::number("cost").label("J").about("least cost"),
            Column::number("residual").about("residual of the optimality conditions"),
            Column::count("iterations"),
            Column::number("violation").about("largest violation of a constraint"),
            Column::number("cost_check").about("cost by an independent integration"),
            Column::number("constant_cost")
                .label("J_{const}")
                .about("cost of the best constant controls"),
            Column::count("starts"),
            Column::count("starts_agreeing"),
        ];
        let statistic = |of: &Column, name| Column::statistic(&of.name, &of.caption, name);
        columns.extend(self.states.iter().map(|state| statistic(state, "final")));
        columns.extend(
            self.controls
                .iter()
                .flat_map(|u| [statistic(u, "mean"), statistic(u, "constant")]),
        );
        columns
    }

    fn tables(&self) -> Vec<Schema> {
        let columns = [
            std::slice::from_ref(&self.time),
            &self.states,
            &self.controls,
            &self.costates,
        ]
        .concat();
        let names = ["control", "path"].into_iter();
        let names = names.take(1 + usize::from(self.intervals.0 < FEW_INTERVALS));
        names
            .map(|name| Schema::new(name, columns.clone()))
            .collect()
    }

    fn effort(&self) -> Effort {
        let stages = self.intervals.1.max(FEW_INTERVALS) as f64;
        let width = (self.states.len() + self.controls.len()) as f64;
        let iterations = 20.0 * (self.starts + 1) as f64;
        Effort {
            seconds: iterations * stages * (5e-7 + 5e-9 * width.powi(3)),
            steps: iterations * stages * 4.0,
            cells: stages * (2.0 * width + 1.0),
            memory: self.starts.min(8) as f64 * stages * (40.0 * width * width + 600.0),
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        for (point, parameters) in batch.points().iter().enumerate() {
            let solution = match self.problem.solve(parameters) {
                Ok(solution) => solution,
                Err(why) => {
                    batch.fail(point, "invalid", &why.to_string());
                    continue;
                }
            };
            batch.summary(point, summary_row(&solution));
            let columns = || {
                solution
                    .states
                    .iter()
                    .chain(&solution.controls)
                    .chain(&solution.costates)
            };
            let every: Vec<usize> = (0..solution.times.len()).collect();
            let tables = [&solution.nodes, &every]
                .into_iter()
                .take(self.tables().len());
            for (table, rows) in tables.enumerate() {
                for &k in rows {
                    let values = columns().map(|column| column[k]);
                    batch.row(table, point, [solution.times[k]].into_iter().chain(values));
                }
            }
            let status = match solution.verdict {
                Verdict::Optimal => {
                    warnings(&solution)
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

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        schedule_findings::findings(self, results)
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        schedule_figures::add(self, results, album);
    }

    fn chooses(&self, name: &str) -> Option<String> {
        let mut controls = self.controls.iter();
        controls
            .any(|control| control.name == name)
            .then(|| "a control".into())
    }

    fn methods(&self) -> String {
        let intervals = match self.intervals {
            (fewest, most) if fewest == most => fewest.to_string(),
            (fewest, most) => format!("{fewest} to {most}"),
        };
        format!(
            "{} The controls were constant on each of {intervals} equal intervals. The problem was discretised by multiple shooting, with fourth-order Runge–Kutta steps chosen by an error estimate, and solved from {} by a primal–dual interior-point method with exact first and second derivatives, to a relative residual of 1e-8 (1e-6 for formulas with corners, or where rounding allowed no better). The cost and the constraints were then checked by an independent error-controlled integration at a tolerance of 1e-11.",
            self.statement,
            words::count(self.starts, "start")
        )
    }
}
