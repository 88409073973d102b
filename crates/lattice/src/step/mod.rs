//! A lattice under way.

mod band;
mod flow;
mod plane;
mod program;
mod sites;
mod start;
mod stencil;
mod uniform;
mod window;

use limiar_model::{Node, Symbol, course};
use limiar_simulate::{Chance, Supply};

use crate::bytes::{Loader, Saver};
use crate::sample::Sampler;
use crate::{Census, Failure, Fault, Grid, Lattice};
use band::{Stop, Task};
use flow::Leg;
use plane::Plane;
use program::{Action, Extra, Local, Program};
use sites::Sites;
use uniform::Uniform;

/// The fields of a lattice at some step.
///
/// One step does, in this order:
/// 1. Every state moves, all from the same old fields.
/// 2. The held values that are due are read, in the order of the file.
/// 3. The local dynamics run at each site: the map once, or the flow for `move_every`.
/// 4. The rules that are due apply, in the order of the file.
///
/// A large lattice is shared among the threads of the current rayon pool. The result is the same,
/// bit for bit, on any number of them.
pub struct Run {
    program: Program,
    state: State,
    names: Vec<String>,
    /// The time that a step takes.
    duration: f64,
    supply: Supply,
    uniform: Uniform,
    /// The fields that last from one step to the next.
    lasting: Vec<usize>,
    step: u64,
    census: Vec<Census>,
}

/// What a step changes.
struct State {
    grid: Grid,
    sites: Sites,
    extra: Extra,
    chance: Chance,
    sampler: Sampler,
}

/// The uniform inputs of a step, where it needs them.
#[derive(Default)]
struct Times {
    start: Vec<f64>,
    legs: Vec<Leg>,
    end: Vec<f64>,
}

impl Stop {
    fn at(self, grid: Grid, step: u64) -> Failure {
        Failure::AtSite {
            fault: self.fault,
            what: self.what,
            site: grid.site(self.site),
            step,
        }
    }
}

impl Lattice {
    /// Starts a run. `files` holds the fields of the states that start from a file, in the order
    /// of the states. Rules with `at = 0` have applied when this returns.
    ///
    /// # Panics
    /// If one of those fields is missing, or does not have the size of [`Lattice::grid`].
    pub fn start(&self, parameters: &[f64], files: &[&[f64]]) -> Result<Run, Failure> {
        let model = &self.model;
        let mut landscape = self.landscape_to_run(parameters)?;
        let grid = landscape.grid;
        let wanted = model.states().iter().filter(|s| s.file.is_some()).count();
        assert!(
            files.len() == wanted && files.iter().all(|file| file.len() == grid.sites()),
            "each state that starts from a file needs a value for every site"
        );
        let program = Program::new(self, &mut landscape);
        let (chance, extra) = (Chance::new(model, parameters), program.extra);
        let mut uniform = |formulas: &[Node]| {
            let binding = &mut landscape.binding;
            let bound = binding.bind_all(formulas);
            Uniform::new(model, &binding.graph, &bound, binding.inputs(parameters))
        };
        let (first, uniform) = (
            uniform(&model.initial()).starting(0.0)?,
            uniform(&self.formulas()),
        );

        let mut fields = start::initial(&mut landscape, chance, files, &first)
            .map_err(|stop| stop.at(grid, 0))?;
        fields.resize_with(extra.step_size + 1, Plane::default);
        let is_flow = matches!(program.local, Local::Flow(_));
        let held = (0..model.held().len()).map(|i| model.input(Symbol::Held(i)));
        let lasting: Vec<usize> = (0..model.states().len())
            .chain(held)
            .chain(model.kept())
            .chain(is_flow.then_some(extra.step_size))
            .collect();
        let supply = start::supply(&mut landscape, &self.formulas(), chance);
        let actions = || program.held.iter().chain(&program.rules);
        let gate = actions().any(|a| a.sample.is_some()).then_some(extra.gate);
        let marks = actions().any(|a| a.marks).then_some(extra.undecided);
        let drawn = match &program.local {
            Local::Flow(flow) => flow.draws.as_ref().map_or(&[][..], |draws| &draws.fields),
            _ => &[],
        };
        let used = (lasting
            .iter()
            .chain(&program.counted)
            .chain(drawn)
            .chain(&gate)
            .chain(&marks))
        .copied()
        .chain(supply.at(0).map(|(input, _)| input));
        for field in used {
            if fields[field].is_empty() {
                fields[field] = Plane::zeros(grid.sites(), 0);
            }
        }
        let sites = Sites::new(grid, fields, program.stencil.as_ref(), is_flow);
        let mut run = Run {
            state: State {
                grid,
                sites,
                extra,
                chance,
                sampler: Sampler::default(),
            },
            names: model.states().iter().map(|s| s.name.clone()).collect(),
            duration: landscape.step,
            supply,
            uniform,
            lasting,
            step: 0,
            census: vec![Census::EMPTY; program.counted.len()],
            program,
        };
        run.take(0)?;
        Ok(run)
    }
}

impl State {
    /// Adds an action to the tasks of this pass. A sample needs the whole lattice, so it ends the
    /// pass and the action begins the next.
    fn queue<'a>(
        &mut self,
        tasks: &mut Vec<Task<'a>>,
        action: &'a Action,
        step: u64,
        uniform: &'a [f64],
    ) -> Result<(), Stop> {
        if let Some(sample) = action.sample {
            tasks.extend(action.poll.iter().map(|poll| Task::Assign(poll, uniform)));
            self.sites.pass(tasks)?;
            tasks.clear();
            let gate = &mut self.sites.fields[self.extra.gate];
            let stream = self.chance.stream(action.purpose, step);
            self.sampler.decide(sample, self.grid, stream, gate);
        }
        tasks.push(Task::Assign(&action.act, uniform));
        Ok(())
    }

    /// Takes the step numbered `step`. Of step 0 there are only the rules.
    fn take(
        &mut self,
        program: &Program,
        step: u64,
        Times { start, legs, end }: &Times,
    ) -> Result<(), Stop> {
        let mut tasks = Vec::new();
        if let Some(done) = step.checked_sub(1) {
            tasks.extend(program.stencil.iter().map(|s| Task::Move(s, start)));
            for held in (program.held.iter()).filter(|a| done == 0 || a.times.is_due(done as f64)) {
                self.queue(&mut tasks, held, step, start)?;
            }
            match &program.local {
                Local::Fused => {}
                Local::Map(map) => tasks.push(Task::Assign(map, start)),
                Local::Flow(flow) => {
                    tasks.extend(flow.draws.iter().map(|draws| Task::Assign(draws, start)));
                    tasks.extend(legs.iter().map(|leg| Task::Flow(flow, leg)));
                }
            }
        }
        tasks.extend(program.untreated.iter().map(|a| Task::Assign(a, end)));
        for rule in program.rules.iter().filter(|a| a.times.is_due(step as f64)) {
            self.queue(&mut tasks, rule, step, end)?;
        }
        tasks.push(Task::Count(&program.counted));
        self.sites.pass(&tasks)
    }
}

impl Run {
    /// Takes the next step. After a failure the fields are partly old and partly new.
    pub fn advance(&mut self) -> Result<(), Failure> {
        self.take(self.step + 1)
    }

    fn take(&mut self, step: u64) -> Result<(), Failure> {
        for (input, value) in self.supply.at(step) {
            self.state.sites.fill(input, value);
        }
        let taken = self.state.take(&self.program, step, &self.times(step)?);
        (taken.and_then(|()| self.count())).map_err(|stop| stop.at(self.state.grid, step))?;
        self.step = step;
        Ok(())
    }

    fn times(&self, step: u64) -> Result<Times, Failure> {
        let (mut times, end) = (Times::default(), step as f64 * self.duration);
        if let Some(start) = step.checked_sub(1).map(|done| done as f64 * self.duration) {
            times.start = self.uniform.starting(start)?;
            if let Local::Flow(flow) = &self.program.local {
                times.legs = flow.legs(&self.uniform, [start, end])?;
            }
        }
        if self
            .program
            .rules
            .iter()
            .any(|a| a.times.is_due(step as f64))
        {
            times.end = self.uniform.ending(end)?;
        }
        Ok(times)
    }

    /// Joins the tiles' counts. A value that is not finite shows in its total, at no further cost.
    fn count(&mut self) -> Result<(), Stop> {
        self.state.sites.census(&mut self.census);
        let Some(state) = self.census.iter().position(|c| !c.total.is_finite()) else {
            return Ok(());
        };
        let (field, name) = (self.field(state), &self.names[state]);
        let site = field.iter().position(|value| !value.is_finite());
        let largest = || (field.iter()).position(|value| value.abs() == self.census[state].size());
        let (fault, what) = match site {
            Some(site) => course::Fault::of(field[site]),
            None => (
                course::Fault::Overflow,
                "so large that its total is infinite",
            ),
        };
        Err(Stop {
            fault: Fault::Dynamics(fault),
            what: format!("`{name}` is {what}"),
            site: site.or_else(largest).unwrap_or(0),
        })
    }

    /// The grid.
    pub fn grid(&self) -> Grid {
        self.state.grid
    }

    /// The number of steps taken.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// The model's time.
    pub fn time(&self) -> f64 {
        self.step as f64 * self.duration
    }

    /// The values of a state, row after row.
    ///
    /// # Panics
    /// If the model has no such state.
    pub fn field(&self, state: usize) -> &[f64] {
        &self.state.sites.fields[..self.names.len()][state]
    }

    /// Each state's total and extremes.
    pub fn census(&self) -> &[Census] {
        &self.census[..self.names.len()]
    }

    /// The share of the sites at which a rule applied in the last step or, in a model without
    /// rules, at which a held value was not 0. A model with neither has none.
    pub fn treated_share(&self) -> Option<f64> {
        let treated = self.census.get(self.names.len())?;
        Some(treated.total / self.grid().sites() as f64)
    }

    /// A rule or a held value of `model` whose condition has met a value that is not a number, and
    /// so counted as false, since the run was started or loaded.
    pub fn undecided(&self, model: &limiar_model::Model) -> Option<String> {
        let marks = &self.state.sites.fields[self.state.extra.undecided];
        limiar_simulate::marked_part(model, *marks.iter().find(|&&mark| mark != 0.0)?)
    }

    pub(crate) fn save(&self, saver: &mut Saver) {
        saver.count(self.step);
        for census in &self.census {
            saver.numbers(&[census.total, census.min, census.max]);
        }
        for &field in &self.lasting {
            saver.numbers(&self.state.sites.fields[field]);
        }
    }

    pub(crate) fn load(&mut self, loader: &mut Loader) -> Option<()> {
        self.step = loader.count()?;
        for census in &mut self.census {
            let mut numbers = [0.0; 3];
            loader.numbers(&mut numbers)?;
            [census.total, census.min, census.max] = numbers;
        }
        let fields = &mut self.state.sites.fields;
        (self.lasting.iter()).try_for_each(|&field| loader.numbers(&mut fields[field]))
    }
}
