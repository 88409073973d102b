//! What runs in time share: a flow or a map, its solver and a span of time.

use limiar_maps::Map;
use limiar_model::course::{Course, Failure, Fault, Feeds, Point, Simulator, Watch};
use limiar_model::document::Table as Settings;
use limiar_model::{Dynamics, Input, Model, Tape};
use limiar_ode::{Flow, Method, Solver};
use limiar_table::words;

use super::{Check, Quantity, noise, steps};
use crate::accuracy::Accuracy;
use crate::analysis::Effort;
use crate::batch::Batch;
use crate::setup::Setup;

/// The seconds that it takes to look up an input or a delayed value for one step, outside the lanes.
const LOOKUP: f64 = 1e-7;

/// Compiles a flow or a map.
pub fn simulator(model: &Model, solver: &Solver, watch: Watch) -> Box<dyn Simulator> {
    match model.dynamics() {
        Dynamics::Map => Box::new(Map::new(model, watch)),
        _ => Box::new(Flow::new(model, solver, watch)),
    }
}

/// A flow or a map over a span of time.
pub struct Runner {
    /// With whatever the analysis adds to it.
    pub model: Model,
    /// Its `[solver]`.
    pub solver: Solver,
    /// The time at the start.
    pub from: f64,
    /// The time at the end.
    pub until: f64,
    /// The time from which results count.
    pub transient: f64,
    /// Whether that time is given, and does not move with the start.
    has_transient: bool,
    /// Whether the step of the noise follows from the span.
    has_own_step: bool,
    /// The most times that rules are looked at and held values read, over the sweep's corners.
    pub(crate) looks: f64,
}

impl Runner {
    /// Reads `from`, `until` and `transient`, and checks them against the model.
    pub(crate) fn new(model: Model, settings: &Settings, setup: &mut Setup<'_>) -> Self {
        let times = ["transient", "until"].map(|key| settings.number(key));
        Self::over(model, times, settings, setup)
    }

    /// The same for an analysis that chooses the ends of the transient and of the run itself.
    pub(crate) fn over(
        model: Model,
        [transient, until]: [Option<f64>; 2],
        settings: &Settings,
        setup: &mut Setup<'_>,
    ) -> Self {
        setup.needs_states(&settings.place);
        let from = settings.number("from").unwrap_or(0.0);
        let mut runner = Self {
            solver: Solver::read(&model, setup.problems),
            model,
            from,
            until: until.unwrap_or(from),
            transient: transient.unwrap_or(from),
            has_transient: transient.is_some(),
            has_own_step: false,
            looks: 0.0,
        };
        if runner.is_map() {
            steps::check(&mut runner, settings, setup);
        }
        if runner.solver.check && runner.model.draws_at_crossings() {
            let warning = "the accuracy is not checked, since a draw at a crossing gets other luck with another solver; \
                           `check = false` in [solver] silences this";
            setup.warnings.push(warning.into());
        }
        runner.has_own_step = runner.model.has_noise() && runner.solver.step.is_none();
        if runner.has_own_step {
            runner.solver.step = Some(runner.span() / noise::STEPS);
        }
        if until.is_some() && runner.check_span(settings, setup) && setup.is_sound {
            runner.check_steps(settings, setup);
        }
        runner
    }

    /// Whether time counts steps.
    pub fn is_map(&self) -> bool {
        self.model.dynamics() == Dynamics::Map
    }

    fn check_span(&self, settings: &Settings, setup: &mut Setup<'_>) -> bool {
        let [from, until, transient] =
            [self.from, self.until, self.transient].map(|t| words::digits(t, 9));
        if self.until <= self.from {
            let message = format!("the run ends at {until}, but starts at {from}");
            let hint = "`until` must be later than the start";
            setup.mistake(settings.place_of("until"), message, hint);
        } else if self.transient >= self.until {
            let message =
                format!("the transient lasts until {transient}, but the run ends at {until}");
            let hint = "shorten `transient`, or raise `until`";
            setup.mistake(settings.place_of("transient"), message, hint);
        } else if self.transient < self.from {
            let message = format!("the transient ends at {transient}, before the run starts");
            let hint =
                format!("it is the time at which the transient ends, from {from} to {until}");
            setup.mistake(settings.place_of("transient"), message, hint);
        }
        (self.from..self.until).contains(&self.transient)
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
            setup.mistake(place, too_many("a step", step), lengthen);
        }
        for timer in setup.timers().iter().filter(|timer| timer.key == "every") {
            let shortest = timer.values.iter().copied().fold(f64::INFINITY, f64::min);
            // An interval that is not above 0 has a message of its own.
            if shortest > 0.0 && span / shortest > budget && !timer.is_brief {
                setup.mistake(timer.place, too_many("an interval", shortest), lengthen);
            } else if shortest > 0.0 {
                self.looks += (span / shortest).min(if timer.is_brief { 1e6 } else { budget });
            }
        }
    }

    pub(crate) fn span(&self) -> f64 {
        self.until - self.from
    }

    pub(crate) fn simulator(&self, solver: &Solver, watch: Watch) -> Box<dyn Simulator> {
        simulator(&self.model, solver, watch)
    }

    /// Whether each point may have its own value of a setting.
    pub(crate) fn follows(&self, key: &str) -> bool {
        key == "transient" || (["from", "until"].contains(&key) && !self.has_own_step)
    }

    /// The run of one of a batch's points, over its own span.
    pub(crate) fn point<'a>(&self, batch: &Batch<'a>, point: usize) -> Point<'a> {
        let own = |key| batch.setting(key, point);
        let from = own("from").unwrap_or(self.from);
        let transient = if self.has_transient {
            self.transient
        } else {
            from
        };
        Point::new(&batch.points()[point], own("until").unwrap_or(self.until))
            .from(from)
            .transient(own("transient").unwrap_or(transient))
    }

    /// Runs some points. Those whose own span makes no sense fail.
    pub(crate) fn run(&self, simulator: &dyn Simulator, points: &[Point]) -> Vec<Course> {
        let is_sound =
            |p: &&Point| (p.from..p.until).contains(&p.transient) && (p.until - p.from).is_finite();
        let mut courses = simulator
            .run(&Vec::from_iter(points.iter().filter(is_sound).copied()))
            .into_iter();
        let refused = |point: &Point| {
            let [from, transient, until] =
                [point.from, point.transient, point.until].map(words::number);
            let message = format!(
                "`from`, `transient` and `until` come to {from}, {transient} and {until}, but must be finite and in that order"
            );
            let mut course = Course::default();
            course.failure = Some(Failure::new(Fault::Invalid, point.from, message));
            course
        };
        let course = |point| {
            is_sound(&point)
                .then(|| courses.next())
                .flatten()
                .unwrap_or_else(|| refused(point))
        };
        points.iter().map(course).collect()
    }

    /// Runs some points over the span of the first.
    fn courses(&self, simulator: &dyn Simulator, points: &[Vec<f64>]) -> Vec<Course> {
        let point = |values| {
            Point::new(values, self.until)
                .from(self.from)
                .transient(self.transient)
        };
        simulator.run(&Vec::from_iter(points.iter().map(Vec::as_slice).map(point)))
    }

    /// Passes on a course's failure and remarks. Returns whether it reached the end.
    pub(crate) fn report(&self, batch: &mut Batch<'_>, point: usize, course: &Course) -> bool {
        for &rule in &course.true_from_start {
            let name = &self.model.rules()[rule].name;
            let message = format!(
                "the condition of the rule `{name}` holds from the start, so the rule waits until it has been false; \
                 to act whenever it holds, give the rule an `every`"
            );
            batch.warn(point, &message);
        }
        batch.warn_undecided(point, course.undecided.as_deref());
        if let Some(failure) = &course.failure {
            batch.fail(point, failure.fault.status(), &failure.message);
        }
        course.failure.is_none()
    }

    /// For an analysis that makes no plain runs: where a condition could meet a value that is not a
    /// number, it makes them to find out.
    pub(crate) fn report_undecided(&self, batch: &mut Batch<'_>) {
        if limiar_simulate::may_be_undecided(&self.model) {
            let simulator = self.simulator(&self.solver, Watch::default().undecided());
            for (point, course) in self.courses(&*simulator, batch.points()).iter().enumerate() {
                batch.warn_undecided(point, course.undecided.as_deref());
            }
        }
    }

    /// About how many rows of each input a run reads.
    fn rows_of_inputs(&self) -> Vec<f64> {
        let rows = |input: &Input| match input.series.as_ref().map(|series| &series.times[..]) {
            Some(times @ [first, .., last]) if !self.is_map() => {
                times.len() as f64 * (self.span() / (last - first)).min(1.0)
            }
            _ => self.span(),
        };
        let feeds = Feeds::new(&self.model, &self.model.reads());
        feeds.inputs().iter().map(|input| rows(&input.1)).collect()
    }

    pub(crate) fn effort(&self) -> Effort {
        let (model, span) = (&self.model, self.span());
        let rates = Tape::new(model.graph(), model.equations()).operations() as f64;
        let states = model.states().len() as f64;
        let fixed = self.solver.step.map_or(0.0, |step| span / step);
        let rows = self.rows_of_inputs();
        let looks = rows.iter().copied().fold(self.looks, f64::max);
        // Without running it, the best guess at a model's pace is that its unit of time suits it.
        let free = (5.0 * span).clamp(200.0, 1e5).max(1.3 * looks).max(fixed);
        let explicit = 2e-11 * (9.0 * rates + 110.0 * states + 100.0);
        let (steps, each) = match self.solver.method {
            _ if self.is_map() => (span, 5e-11 * (rates + 10.0 * states + 10.0)),
            Method::Rk4 => (
                fixed.max(looks),
                2e-11 * (4.0 * rates + 25.0 * states + 30.0),
            ),
            Method::Auto => (free, explicit),
            Method::Stiff => (free, 2.5 * explicit),
            _ => (free, 1e-5 + 1e-7 * rates),
        };
        let each = each + LOOKUP * model.delays().len() as f64;
        Effort {
            seconds: 2e-6 + steps * each + 2.0 * LOOKUP * rows.iter().sum::<f64>(),
            steps,
            in_lanes: !matches!(self.solver.method, Method::Dopri5 | Method::Dop853),
            ..Effort::default()
        }
    }

    /// The accuracy check, on the quantities that `read` takes from a course.
    pub(crate) fn verify(
        &self,
        points: &[Vec<f64>],
        total: usize,
        watch: Watch,
        read: impl Fn(&Course) -> Vec<Quantity> + Sync,
    ) -> Option<Accuracy> {
        let measure = |solver: &Solver, points: &[Vec<f64>]| {
            let courses = self.courses(&*self.simulator(solver, watch), points);
            let measured =
                |mut course: Course| course.failure.take().map_or_else(|| Ok(read(&course)), Err);
            courses.into_iter().map(measured).collect()
        };
        if self.model.draws_at_crossings() {
            return None;
        }
        if self.model.has_noise() {
            return noise::check(self, points.first()?, total, measure);
        }
        let check = Check::new(&self.model, &self.solver, points, total);
        check.over(self.from, self.until).run(measure)
    }
}
