//! An optimal control problem as the user states it, checked against a model.

use limiar_model::document::{Item, Key, Problems, Shape, Table};
use limiar_model::keys;
use limiar_model::{Binary, Graph, Model, Node, Op, Scope, Tape};

use super::evidence::Checker;
use super::formulas::Formulas;
use super::read::Reader;

/// The settings of a problem.
pub const KEYS: &[Key] = keys! {
    /// The starting time (default 0).
    optional "from": Shape::Formula;
    /// The final time.
    required "until": Shape::Formula;
    /// The number of equal intervals on which each control is constant. The default is 300, which are cut again
    /// where a held input changes.
    optional "intervals": Shape::Formula;
    /// The parameters that become functions of time, each with its bounds, as in `{ u = [0, 1] }`. A bound may be
    /// `inf`, `-inf` or a formula of other parameters.
    required "controls": Shape::Map(&Shape::Any);
    /// The cost per unit of time, whose integral is minimised.
    optional "running_cost": Shape::Formula;
    /// A cost of the final state, which is added to that integral.
    optional "final_cost": Shape::Formula;
    /// What must hold all along, such as `"f <= 1"` or `"u + v == 1"`.
    optional "constraints": Shape::List(&Shape::Text);
    /// What must hold at the final time, such as `"x == 1"`.
    optional "final_constraints": Shape::List(&Shape::Text);
    /// The number of first guesses that are tried (default 4).
    optional "starts": Shape::Count(1, 1000);
    /// The most iterations for each start (default 500).
    optional "max_iterations": Shape::Count(1, 100_000);
};

/// A condition `excess ≤ 0`, or `excess = 0`.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub text: String,
    pub excess: Node,
    pub is_equality: bool,
    pub is_final: bool,
}

impl Constraint {
    /// By how much it is broken at this value of its excess; at most 0 if it holds.
    pub fn violation(&self, excess: f64) -> f64 {
        if self.is_equality {
            excess.abs()
        } else {
            excess
        }
    }
}

/// What the user wrote, as nodes of a clone of the model's graph.
#[derive(Clone, Debug)]
pub(super) struct Statement {
    pub model: Model,
    pub graph: Graph,
    /// The index of each control among the parameters.
    pub controls: Vec<usize>,
    pub running_cost: Node,
    /// The same as it is written.
    pub written_cost: Option<Item>,
    pub final_cost: Node,
    pub constraints: Vec<Constraint>,
}

/// Minimise ∫ L(x, u, t) dt + Φ(x(T)) over bounded controls u(t), subject to a model's equations
/// and to constraints along the path and at its end. It is compiled once, and can then be solved
/// for any values of the other parameters.
pub struct Problem {
    pub(super) statement: Statement,
    pub(super) formulas: Formulas,
    pub(super) checker: Checker,
    /// `from`, `until`, `intervals`, and then the two bounds of each control.
    pub(super) numbers: Tape,
    /// Whether `intervals` is given.
    pub(super) has_intervals: bool,
    pub(super) starts: usize,
    pub(super) max_iterations: usize,
}

impl Problem {
    /// Reads settings that are written as in a study's `[analysis]`.
    pub fn from_toml(model: &Model, settings: &str) -> Result<Self, Problems> {
        let mut problems = Problems::default();
        let problem = Table::parse("settings", settings, &mut problems).and_then(|table| {
            let table = table.checked(KEYS, &mut problems);
            Self::read(model, &table, &mut problems)
        });
        problems.or_ok(problem)
    }

    /// Reads settings that have been checked against [`KEYS`], recording every mistake.
    pub fn read(model: &Model, settings: &Table, problems: &mut Problems) -> Option<Self> {
        let before = problems.len();
        let mut reader = Reader {
            model,
            graph: model.graph().clone(),
            controls: Vec::new(),
            problems,
        };
        reader.check_model(settings);
        let entries = settings.entries_of("controls");
        reader.controls = entries.iter().filter_map(|e| reader.control(e)).collect();
        let mut numbers = Vec::new();
        for (key, default) in [("from", 0.0), ("until", f64::NAN), ("intervals", 300.0)] {
            numbers.push(match settings.get(key) {
                Some(item) => reader.fixed(item, Scope::Parameters),
                None => reader.graph.constant(default),
            });
        }
        numbers.extend(entries.iter().flat_map(|entry| reader.bounds(entry)));
        let (running_cost, final_cost) = reader.costs(settings);
        let mut constraints = Vec::new();
        for (key, is_final) in [("constraints", false), ("final_constraints", true)] {
            for item in settings.list(key) {
                reader.constraint(item, is_final, &mut constraints);
            }
        }
        settings.get("until")?;
        if settings.get("controls").is_some() && entries.is_empty() {
            (reader.problems)
                .add(settings.place_of("controls"), "there is no control")
                .hint("name a parameter and its bounds, as in `controls = { u = [0, 1] }`");
        }
        reader.check_numbers(settings, &numbers);
        reader.check_use(entries);
        if reader.problems.len() > before || entries.is_empty() {
            return None;
        }
        let statement = Statement {
            model: model.clone(),
            graph: reader.graph,
            controls: reader.controls,
            running_cost,
            written_cost: settings.get("running_cost").cloned(),
            final_cost,
            constraints,
        };
        Some(Self {
            numbers: Tape::new(&statement.graph, &numbers),
            formulas: Formulas::new(&statement),
            checker: Checker::new(&statement),
            statement,
            has_intervals: settings.get("intervals").is_some(),
            starts: settings.count("starts").unwrap_or(4),
            max_iterations: settings.count("max_iterations").unwrap_or(500),
        })
    }

    /// The index of each control among the model's parameters.
    pub fn controls(&self) -> &[usize] {
        &self.statement.controls
    }

    /// Whether it reads inputs, and cuts its intervals again where a held one changes.
    pub fn cuts_intervals(&self) -> bool {
        !self.has_intervals && !self.formulas.feeds.inputs().is_empty()
    }

    /// The limits that constraints such as `f <= 1` put on single states along the path: the index
    /// of the state, and the limit.
    pub fn state_limits(&self) -> Vec<(usize, f64)> {
        let Statement { graph, model, .. } = &self.statement;
        let limit = |state: Node, number: Node| match graph.op(state) {
            Op::Input(i) if i < model.states().len() => Some((i, graph.value(number)?)),
            _ => None,
        };
        let along = self.statement.constraints.iter().filter(|c| !c.is_final);
        along
            .filter_map(|constraint| match graph.op(constraint.excess) {
                Op::Binary(Binary::Sub, a, b) => limit(a, b).or_else(|| limit(b, a)),
                _ => None,
            })
            .collect()
    }
}
