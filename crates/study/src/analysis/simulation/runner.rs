//! What runs in time share: a flow or a map, its solver and a span of time.

use limiar_maps::Map;
use limiar_model::course::{Course, Point, Simulator, Watch};
use limiar_model::document::Table as Settings;
use limiar_model::{Dynamics, Model, Node, Schedule, Tape};
use limiar_ode::{Flow, Method, Solver};

use super::{Check, Quantity, steps};
use crate::analysis::{Accuracy, Batch, Effort, Setup};
use crate::words;

/// Compiles a flow or a map.
pub fn simulator(model: &Model, solver: &Solver, watch: Watch) -> Box<dyn Simulator> {
    match model.dynamics() {
        Dynamics::Map => Box::new(Map::new(model, watch)),
        _ => Box::new(Flow::new(model, solver, watch)),
    }
}

pub struct Runner {
    pub model: Model,
    pub solver: Solver,
    pub from: f64,
    pub until: f64,
    pub transient: f64,
    /// The most times that rules are looked at and held values read, over the sweep's corners.
    pub looks: f64,
}

impl Runner {
    /// Reads `from`, `until` and `transient`, and checks them against the model.
    pub fn new(kind: &str, model: Model, settings: &Settings, setup: &mut Setup<'_>) -> Self {
        let times = ["transient", "until"].map(|key| settings.number(key));
        Self::over(kind, model, times, settings, setup)
    }

    /// The same for an analysis that chooses the ends of the transient and of the run itself.
    pub fn over(
        kind: &str,
        model: Model,
        [transient, until]: [Option<f64>; 2],
        settings: &Settings,
        setup: &mut Setup<'_>,
    ) -> Self {
        setup.needs_states(kind, &settings.place);
        let from = settings.number("from").unwrap_or(0.0);
        let mut runner = Self {
            solver: Solver::read(&model, setup.problems),
            model,
            from,
            until: until.unwrap_or(from),
            transient: transient.unwrap_or(from),
            looks: 0.0,
        };
        if runner.is_map() {
            steps::check(&mut runner, settings, setup);
        }
        if until.is_some() && runner.check_span(settings, setup) && setup.is_sound {
            runner.check_steps(settings, setup);
        }
        runner
    }

    pub fn is_map(&self) -> bool {
        self.model.dynamics() == Dynamics::Map
    }

    fn check_span(&self, settings: &Settings, setup: &mut Setup<'_>) -> bool {
        let [from, until, transient] =
            [self.from, self.until, self.transient].map(|t| words::digits(t, 9));
        let (key, message, hint): (_, _, String) = if self.until <= self.from {
            let message = format!("the run ends at {until}, but starts at {from}");
            (
                "until",
                message,
                "`until` must be later than the start".into(),
            )
        } else if self.transient >= self.until {
            let message =
                format!("the transient lasts until {transient}, but the run ends at {until}");
            (
                "transient",
                message,
                "shorten `transient`, or raise `until`".into(),
            )
        } else if self.transient < self.from {
            let message = format!("the transient ends at {transient}, before the run starts");
            (
                "transient",
                message,
                format!("it is the time at which the transient ends, from {from} to {until}"),
            )
        } else {
            return true;
        };
        setup
            .problems
            .add(settings.place_of(key), message)
            .hint(hint);
        false
    }

    /// Refuses a step or an interval with which no run could end, and counts the looks.
    fn check_steps(&mut self, settings: &Settings, setup: &mut Setup<'_>) {
        let (model, span) = (&self.model, self.span());
        let budget = self.solver.step_budget() as f64;
        let too_many = |what: &str, every: f64| {
            let (every, steps) = (words::number(every), words::digits(span / every, 2));
            let limit = words::digits(budget, 2);
            format!(
                "{what} of {every} takes {steps} steps to reach `until`, which passes the limit of {limit}"
            )
        };
        let lengthen = "lengthen it, shorten the run, or raise `max_steps` in [solver]";
        if let Some(step) = self.solver.step.filter(|step| span / step > budget) {
            let place = model
                .document()
                .table("solver")
                .unwrap_or(settings)
                .place_of("step");
            setup
                .problems
                .add(place, too_many("a step", step))
                .hint(lengthen);
        }
        let rules = model.rules().iter().filter_map(|rule| match rule.schedule {
            Schedule::Every(every) => Some((
                &rule.name,
                &rule.place,
                every,
                rule.start.or(rule.stop).is_some(),
            )),
            _ => None,
        });
        let held = model
            .held()
            .iter()
            .map(|held| (&held.name, &held.place, held.every, false));
        for (name, place, every, is_brief) in rules.chain(held) {
            let intervals = setup.corners.iter().map(|corner| self.value(every, corner));
            let shortest = intervals.fold(f64::INFINITY, f64::min);
            if shortest <= 0.0 {
                let message = format!(
                    "the `every` of `{name}` comes to {}",
                    words::number(shortest)
                );
                let read: Vec<String> = model
                    .symbols_of(&[every])
                    .iter()
                    .map(|&s| format!("`{}`", model.name(s)))
                    .collect();
                let hint = format!("it must be above 0: change {}", words::list(&read));
                setup.problems.add(place, message).hint(hint);
            } else if span / shortest > budget && !is_brief {
                setup
                    .problems
                    .add(place, too_many("an interval", shortest))
                    .hint(lengthen);
            } else {
                self.looks += (span / shortest).min(if is_brief { 1e6 } else { budget });
            }
        }
    }

    /// The value of an expression of the parameters. For work that is done a few times.
    pub fn value(&self, node: Node, parameters: &[f64]) -> f64 {
        Tape::new(self.model.graph(), &[node]).values(&self.model.inputs(&[], parameters, 0.0))[0]
    }

    pub fn span(&self) -> f64 {
        self.until - self.from
    }

    pub fn simulator(&self, solver: &Solver, watch: Watch) -> Box<dyn Simulator> {
        simulator(&self.model, solver, watch)
    }

    pub fn courses(
        &self,
        simulator: &dyn Simulator,
        points: &[Vec<f64>],
        times: &[f64],
    ) -> Vec<Course> {
        let point = |values| {
            Point::new(values, self.until)
                .from(self.from)
                .transient(self.transient)
                .sampled(times)
        };
        simulator.run(
            &points
                .iter()
                .map(Vec::as_slice)
                .map(point)
                .collect::<Vec<_>>(),
        )
    }

    /// Passes on a course's failure and remarks. Returns whether it reached the end.
    pub fn report(&self, batch: &mut Batch<'_>, point: usize, course: &Course) -> bool {
        for &rule in &course.true_from_start {
            let name = &self.model.rules()[rule].name;
            let message = format!(
                "the condition of the rule `{name}` holds from the start, so the rule waits until it has been false; \
                 to act whenever it holds, give the rule an `every`"
            );
            batch.warn(point, &message);
        }
        if let Some(failure) = &course.failure {
            batch.fail(point, failure.fault.status(), &failure.message);
        }
        course.failure.is_none()
    }

    pub fn effort(&self) -> Effort {
        let (model, span) = (&self.model, self.span());
        let rates = Tape::new(model.graph(), model.equations()).operations() as f64;
        let states = model.states().len() as f64;
        let fixed = self.solver.step.map_or(0.0, |step| span / step);
        // Without running it, the best guess at a model's pace is that its unit of time suits it.
        let free = (5.0 * span)
            .clamp(200.0, 1e5)
            .max(1.3 * self.looks)
            .max(fixed);
        let explicit = 2e-11 * (9.0 * rates + 110.0 * states + 100.0);
        let (steps, each) = match self.solver.method {
            _ if self.is_map() => (span, 5e-11 * (rates + 10.0 * states + 10.0)),
            Method::Rk4 => (
                fixed.max(self.looks),
                2e-11 * (4.0 * rates + 25.0 * states + 30.0),
            ),
            Method::Auto => (free, explicit),
            Method::Stiff => (free, 2.5 * explicit),
            _ => (free, 1e-5 + 1e-7 * rates),
        };
        Effort {
            seconds: 2e-6 + steps * each,
            steps,
            in_lanes: !matches!(self.solver.method, Method::Dopri5 | Method::Dop853),
            ..Effort::default()
        }
    }

    /// The accuracy check, on the quantities that `read` takes from a course.
    pub fn verify(
        &self,
        points: &[Vec<f64>],
        total: usize,
        watch: Watch,
        read: impl Fn(&Course) -> Vec<Quantity> + Sync,
    ) -> Option<Accuracy> {
        let check =
            Check::new(&self.model, &self.solver, points, total).over(self.from, self.until);
        check.run(|solver, points| {
            let courses = self.courses(&*self.simulator(solver, watch), points, &[]);
            let measured = |course: Course| {
                course
                    .failure
                    .clone()
                    .map_or_else(|| Ok(read(&course)), Err)
            };
            courses.into_iter().map(measured).collect()
        })
    }

    /// How the model was run, for the methods section.
    pub fn methods(&self) -> String {
        let [from, until] = [self.from, self.until].map(|t| words::digits(t, 9));
        let mut text = match self.is_map() {
            true => format!("The map was iterated from t = {from} to {until}."),
            false => format!(
                "The equations were integrated from t = {from} to {until} with {}.",
                self.solver
            ),
        };
        let mut rules = self.model.rules().iter();
        if !self.is_map() && rules.any(|rule| matches!(rule.schedule, Schedule::Crossing)) {
            text += " The instants at which conditions turn true were located on the method's interpolant.";
        }
        if self.transient > self.from {
            text += &format!(
                " The time up to t = {} was left out as a transient.",
                words::digits(self.transient, 9)
            );
        }
        text
    }
}
