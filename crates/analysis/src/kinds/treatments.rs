//! `treatments`: how often a policy treats.

use limiar_model::course::{Campaigns, Course, Simulator, Watch};
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Schedule, Scratch, Tape, keys, significant};
use limiar_ode::Method;
use limiar_table::{Column, Statistic, Text, columns, fields};

use crate::accuracy::Accuracy;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{MAX, MEAN};
use crate::setup::Setup;
use crate::simulation::{Quantity, Runner};

pub(super) const ABOUT: &str =
    "How often a rule treats: the time between campaigns, and the applications in each.";
pub(super) const KEYS: &[Key] = keys! {
    /// The time at the end.
    required "until": Shape::Number;
    /// Only what follows this time counts (default 0).
    optional "transient": Shape::Number;
    /// The rule whose events are the treatments, if the model has several.
    optional "rule": Shape::Text;
};

fields! {
    REGIME: Text = "regime", about = "regime";
    INTERVAL: f64 = "interval", label = "Δt", about = "time between campaigns", lack = NO_CAMPAIGNS;
    INTERVAL_STEPS: f64 = "interval_steps", about = "steps between campaigns";
    APPLICATIONS: f64 = "applications", label = "m_{a}", about = "applications per campaign", lack = NO_CAMPAIGNS;
    TREATMENTS: usize = "treatments", about = "treatments";
    TREATMENT_RATE: f64 = "treatment_rate", about = "treatment rate";
}

const NO_CAMPAIGNS: &str = "no recurring campaigns";

/// The campaigns of one rule.
pub struct Treatments {
    /// The model and the span.
    pub runner: Runner,
    /// The rule that treats.
    pub rule: usize,
    columns: Vec<Column>,
    /// The columns of the states.
    pub states: Vec<Column>,
    /// The length of the step that `interval_steps` counts, from the model's inputs.
    step: Tape,
    simulator: Box<dyn Simulator>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Treatments> {
    let runner = Runner::new(setup.model.clone(), settings, setup);
    let rule = chosen_rule(settings, setup).unwrap_or(0);
    let (model, unit) = (&runner.model, setup.time_unit());
    let mut graph = model.graph().clone();
    let scouting = model
        .rules()
        .get(rule)
        .filter(|rule| Campaigns::scouts(rule));
    let step = match (scouting.map(|rule| &rule.schedule), runner.solver.step) {
        _ if runner.is_map() => graph.constant(1.0),
        (Some(Schedule::Every(interval)), _) => *interval,
        (_, Some(step)) if runner.solver.method == Method::Rk4 => graph.constant(step),
        _ => graph.constant(f64::NAN),
    };
    let per_time = unit.map(|unit| format!("1/{unit}"));
    let states = setup.states();
    let columns = columns![
        REGIME,
        INTERVAL.column().unit(unit),
        INTERVAL_STEPS,
        APPLICATIONS,
        TREATMENTS,
        TREATMENT_RATE.column().unit(per_time.as_deref()),
        ..Statistic::columns(&[MEAN, MAX], &states)
    ];
    let mut watch = Watch::default().campaigns(rule).undecided();
    (watch.mean, watch.max) = (true, true);
    Some(Treatments {
        rule,
        columns,
        states,
        step: Tape::new(&graph, &[step]),
        simulator: runner.simulator(&runner.solver, watch),
        runner,
    })
}

fn chosen_rule(settings: &Settings, setup: &mut Setup<'_>) -> Option<usize> {
    let rules = setup.model.rules();
    let names: Vec<&str> = rules.iter().map(|rule| rule.name.as_str()).collect();
    let place = settings.place_of("rule");
    match (settings.text("rule"), &names[..]) {
        (_, []) if setup.model.states().is_empty() => {}
        (_, []) => {
            let hint = "add a table such as [rules.treat], or use a model such as `pest-ipm`";
            setup.mistake(place, "`treatments` needs a model with a rule", hint);
        }
        (None, [_]) => return Some(0),
        (None, _) => {
            let hint = format!(
                "say which one treats, with `rule = \"{}\"`",
                names.join("\"` or `rule = \"")
            );
            setup.mistake(place, "the model has several rules", hint);
        }
        (Some(name), _) => match names.iter().position(|known| *known == name) {
            Some(index) => return Some(index),
            None => (setup
                .problems
                .add(place, format!("there is no rule `{name}`")))
            .suggest(name, names),
        },
    }
    None
}

impl Analysis for Treatments {
    fn summary(&self) -> Vec<Column> {
        self.columns.clone()
    }

    fn effort(&self) -> Effort {
        self.runner.effort()
    }

    fn follows(&self, key: &str) -> bool {
        self.runner.follows(key)
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let (runner, points) = (&self.runner, batch.points());
        let (mut scratch, mut step) = (Scratch::default(), [0.0]);
        let runs = Vec::from_iter((0..points.len()).map(|point| runner.point(batch, point)));
        for (point, course) in runner.run(&*self.simulator, &runs).iter().enumerate() {
            let (true, Some(tally)) = (runner.report(batch, point, course), course.campaigns)
            else {
                continue;
            };
            let inputs = runner.model.inputs(&[], &points[point], 0.0);
            self.step.eval(&mut scratch, &inputs, &mut step);
            // The starts are whole steps apart, which the division should not blur.
            let steps = tally.duration / step[0];
            let is_whole = (steps - steps.round()).abs() < 1e-6;
            let steps = if is_whole { steps.round() } else { steps };
            let (interval, span) = (tally.interval(), runs[point].until - runs[point].transient);
            (batch.summary(point).set(REGIME, tally.regime().name()))
                // Twelve digits, since it is a difference of much larger times.
                .set(INTERVAL, interval.map(|time| significant(time, 12)))
                .set(
                    INTERVAL_STEPS,
                    interval.map(|_| steps / (tally.starts - 1) as f64),
                )
                .set(APPLICATIONS, tally.applications())
                .set(TREATMENTS, tally.treatments as usize)
                .set(TREATMENT_RATE, tally.treatments as f64 / span)
                .statistic(MEAN, &self.states, &course.mean)
                .statistic(MAX, &self.states, &course.max);
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], total: usize) -> Option<Accuracy> {
        let watch = Watch::default().statistics().campaigns(self.rule);
        self.runner.verify(points, total, watch, |course: &Course| {
            let tally = course.campaigns.unwrap_or_default();
            // One campaign more or less is no error: the run ends somewhere within a cycle.
            let slack = 1.0 / tally.starts.max(1) as f64;
            let mut quantities = vec![
                Quantity::new("interval", tally.interval().unwrap_or(f64::NAN)).tolerating(0.01),
                Quantity::new("applications", tally.applications().unwrap_or(f64::NAN))
                    .tolerating(0.02),
                Quantity::new("treatments", tally.treatments as f64)
                    .tolerating(0.02 + slack.min(0.5)),
            ];
            for (i, state) in self.states.iter().enumerate() {
                for (statistic, value) in [(MEAN, course.mean[i]), (MAX, course.max[i])] {
                    let name = statistic.of(state).to_string();
                    quantities.push(Quantity::of_state(name, value, course, i).tolerating(0.01));
                }
            }
            quantities
        })
    }
}
