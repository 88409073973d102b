//! A model with its `[space]`, `[move]` and samples, and what they come to at one point.

use std::sync::{Arc, OnceLock};

use limiar_model::document::{Item, Place, Problems, Shape, Table};
use limiar_model::{Dynamics, Graph, Model, Node, Rule, Symbol};
use limiar_ode::Solver;
use limiar_simulate::Timetable;
use limiar_stability::{Region, System, Unfit};

use crate::grid::Edge;
use crate::movement::{Limit, Movement};
use crate::sample::{Sample, SampleSettings};
use crate::setting::{Binding, Reader, Setting};
use crate::timing::in_steps;
use crate::{Failure, Grid, SPACE_KEYS};

/// The most sites that a lattice may have: 16,384 × 16,384.
pub const MAX_SITES: usize = 1 << 28;

/// The most sites times states and held values. They take 8 bytes each.
pub const MAX_VALUES: usize = 1 << 30;

/// A checked lattice model. Its size, its fractions and all its other numbers may depend on
/// parameters, whose values come with each run.
#[derive(Clone, Debug)]
pub struct Lattice {
    pub(crate) model: Model,
    pub(crate) solver: Solver,
    pub(crate) system: Arc<OnceLock<Result<System, Unfit>>>,
    /// The model's graph, with the formulas of the lattice.
    graph: Graph,
    size: [Setting; 2],
    neighbours: Option<Setting>,
    edge: Edge,
    move_every: Option<Setting>,
    movements: Vec<Movement>,
    /// The rules and then the readings of the held values, each with its sample.
    pub(crate) actions: Vec<(Rule, Option<SampleSettings>)>,
}

/// A lattice at one point.
pub(crate) struct Landscape<'a> {
    pub binding: Binding<'a>,
    pub grid: Grid,
    /// The model's time that one step takes.
    pub step: f64,
    pub movements: Vec<Movement>,
    /// What the run must check at every site.
    pub limits: Vec<Limit>,
    /// When and where each of [`Lattice::actions`] acts.
    pub actions: Vec<(Timetable, Option<Sample>)>,
}

impl Landscape<'_> {
    pub fn checked(mut self) -> Result<Self, Problems> {
        std::mem::take(&mut self.binding.problems).or_ok(Some(self))
    }
}

fn table_of(model: &Model, name: &str, shape: Shape, problems: &mut Problems) -> Option<Table> {
    let mut item = model.document().get(name)?.clone();
    item.conform(name, shape, problems);
    item.table().cloned()
}

impl Lattice {
    /// Reads the lattice of a model, and records the mistakes that no parameter value can mend.
    pub fn read(model: &Model, problems: &mut Problems) -> Option<Lattice> {
        let document = model.document();
        if !model.is_lattice() {
            problems
                .add(document.place_of("move"), "the model has no lattice")
                .hint("add a [space] table, with size = [50, 50] for example");
            return None;
        }
        if model.states().is_empty() {
            problems
                .add(document.place_of("space"), "a lattice needs states")
                .hint("declare them under [initial]");
        }
        let before = problems.len();
        if !model.delays().is_empty() || document.get("noise").is_some() {
            problems
                .add(
                    document.place_of("space"),
                    "a lattice cannot have delays or [noise]",
                )
                .hint("keep the past in further states, and write noise as a draw");
        }
        let space =
            table_of(model, "space", Shape::Table(SPACE_KEYS), problems).unwrap_or_default();
        let moves = table_of(model, "move", Shape::Map(&Shape::Any), problems).unwrap_or_default();
        let solver = Solver::read(model, problems);
        let mut reader = Reader {
            model,
            graph: model.graph().clone(),
            problems,
        };
        let size = reader.extent("size", space.get("size"));
        let neighbours = reader.setting(space.get("neighbours"));
        let move_every = reader.setting(space.get("move_every"));
        let movements = (moves.entries.iter())
            .filter_map(|entry| Movement::read(&mut reader, entry))
            .collect();
        let mut sample = |item: &Option<Item>| SampleSettings::read(&mut reader, item.as_ref()?);
        let actions = [model.rules(), &model.readings()].concat();
        let actions = actions
            .iter()
            .map(|a| (a.clone(), sample(&a.sample)))
            .collect();
        let lattice = Lattice {
            model: model.clone(),
            solver,
            system: Arc::default(),
            graph: reader.graph,
            size: size?,
            neighbours,
            edge: match space.text("edge") {
                Some("absorbing") => Edge::Absorbing,
                Some("periodic") => Edge::Periodic,
                _ => Edge::Reflecting,
            },
            move_every,
            movements,
            actions,
        };
        problems.append(lattice.bind(None, Vec::new()).binding.problems);
        (problems.len() == before && !model.states().is_empty()).then_some(lattice)
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The grid at these parameter values, if every setting is in range there.
    pub fn grid(&self, parameters: &[f64]) -> Result<Grid, Problems> {
        self.landscape(parameters).map(|landscape| landscape.grid)
    }

    /// Like [`Lattice::grid`], and also looks for the equilibrium if a formula needs it.
    pub fn check(&self, parameters: &[f64]) -> Result<Grid, Failure> {
        self.landscape_to_run(parameters)
            .map(|landscape| landscape.grid)
    }

    /// How a flow is integrated.
    pub fn solver(&self) -> Solver {
        self.solver
    }

    /// The same lattice, integrated another way.
    #[must_use]
    pub fn with_solver(&self, solver: Solver) -> Lattice {
        Lattice {
            solver,
            ..self.clone()
        }
    }

    pub(crate) fn landscape<'a>(
        &'a self,
        parameters: &'a [f64],
    ) -> Result<Landscape<'a>, Problems> {
        self.bind(Some(parameters), Vec::new()).checked()
    }

    /// The landscape with `equilibrium(x)` bound too, if a formula needs it at this point.
    pub(crate) fn landscape_to_run<'a>(
        &'a self,
        parameters: &'a [f64],
    ) -> Result<Landscape<'a>, Failure> {
        let mut landscape = self.landscape(parameters)?;
        let mut formulas = self.formulas();
        formulas.extend(self.model.initial());
        let formulas = landscape.binding.bind_all(&formulas);
        let is_equilibrium =
            |&input: &usize| matches!(self.model.symbol(input), Symbol::Equilibrium(_));
        if !landscape
            .binding
            .graph
            .inputs_of(&formulas)
            .iter()
            .any(is_equilibrium)
        {
            return Ok(landscape);
        }
        let equilibrium = self.equilibrium(parameters, &Region::default())?;
        Ok(self.bind(Some(parameters), equilibrium).checked()?)
    }

    /// The formulas that a step evaluates at each site.
    pub(crate) fn formulas(&self) -> Vec<Node> {
        let rules = self.actions.iter().map(|action| &action.0);
        (self.movements.iter().flat_map(|m| m.motion.nodes()))
            .chain(self.model.equations().iter().copied())
            .chain(rules.flat_map(|rule| rule.set.iter().map(|set| set.1).chain(rule.when)))
            .collect()
    }

    /// Works out every setting, with stand-ins for those that are wrong or not known.
    pub(crate) fn bind<'a>(
        &'a self,
        parameters: Option<&'a [f64]>,
        equilibrium: Vec<f64>,
    ) -> Landscape<'a> {
        let mut binding = Binding {
            model: &self.model,
            graph: self.graph.clone(),
            parameters,
            equilibrium,
            problems: Problems::default(),
        };
        let [rows, cols] = binding.extent("size", &self.size).unwrap_or([1, 1]);
        self.check_size(rows, cols, &self.size[0].place, &mut binding.problems);
        let neighbours = self.neighbours.as_ref().and_then(|neighbours| {
            binding.number("neighbours", neighbours, |k| k == 4.0 || k == 8.0, "4 or 8")
        });
        let step = match (&self.move_every, self.model.dynamics()) {
            (None, _) => Some(1.0),
            (Some(time), Dynamics::Flow) => {
                let fits = |time: f64| time > 0.0 && time.is_finite();
                binding.number("move_every", time, fits, "a time above 0")
            }
            (Some(time), _) => {
                let wanted = "left out for a map, which moves once in each generation";
                binding.number("move_every", time, |time| time == 1.0, wanted)
            }
        };
        let (movements, limits): (_, Vec<_>) =
            self.movements.iter().map(|m| m.bind(&mut binding)).unzip();
        let bind = |(rule, sample): &(Rule, Option<SampleSettings>)| {
            let times = in_steps(rule, step, &mut binding);
            (times, sample.as_ref().map(|s| s.bind(&mut binding)))
        };
        let actions = self.actions.iter().map(bind).collect();
        Landscape {
            binding,
            grid: Grid {
                rows,
                cols,
                neighbours: neighbours.map_or(4, |k| k as usize),
                edge: self.edge,
            },
            step: step.unwrap_or(1.0),
            movements,
            limits: limits.concat(),
            actions,
        }
    }

    fn check_size(&self, rows: usize, cols: usize, place: &Place, problems: &mut Problems) {
        let fields = self.model.states().len() + self.model.held().len();
        let limit = match rows.saturating_mul(cols) {
            sites if sites > MAX_SITES => format!("{MAX_SITES} sites"),
            sites if sites * fields > MAX_VALUES => {
                format!("{MAX_VALUES} values, with its {fields} fields")
            }
            _ => return,
        };
        problems
            .passed_limit(
                place,
                format!("a lattice of {rows} × {cols} passes the limit of {limit}"),
            )
            .hint("make `size` smaller");
    }
}
