//! `treatments`: how often a policy treats.

use limiar_model::course::{Campaigns, Course, Simulator, Watch};
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Schedule, Scratch, Tape, significant};
use limiar_ode::Method;
use limiar_plot::{Axis, Bars, Figure, Panel};

use super::runner::Runner;
use super::{Quantity, findings};
use crate::analysis::{Accuracy, Analysis, Batch, Effort, Kind, Setup, Stopped};
use crate::figures::{self, Album};
use crate::results::Results;
use crate::table::{Cell, Column, Table};

pub const KIND: Kind = Kind {
    name: "treatments",
    about: "How often a rule treats: the time between campaigns, and the applications in each.",
    keys: &[
        Key::required("until", Shape::Number, "The time at the end."),
        Key::optional(
            "transient",
            Shape::Number,
            "Only what follows this time counts (default 0).",
        ),
        Key::optional(
            "rule",
            Shape::Text,
            "The rule whose events are the treatments, if the model has several.",
        ),
    ],
    build,
};

const NO_CAMPAIGNS: &str = "no recurring campaigns";

struct Treatments {
    runner: Runner,
    rule: usize,
    columns: Vec<Column>,
    /// The length of the step that `interval_steps` counts, from the model's inputs.
    step: Tape,
    simulator: Box<dyn Simulator>,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let runner = Runner::new(KIND.name, setup.model.clone(), settings, setup);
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
    let mut columns = vec![
        Column::text("regime").about("regime"),
        Column::number("interval")
            .label("Δt")
            .unit(unit)
            .about("time between campaigns")
            .lack(NO_CAMPAIGNS),
        Column::number("interval_steps").about("steps between campaigns"),
        Column::number("applications")
            .label("m_{a}")
            .about("applications per campaign")
            .lack(NO_CAMPAIGNS),
        Column::count("treatments").about("treatments"),
        Column::number("treatment_rate")
            .unit(per_time.as_deref())
            .about("treatment rate"),
    ];
    for state in model.states() {
        columns.extend(["mean", "max"].map(|s| Column::statistic(&state.name, &state.caption, s)));
    }
    let mut watch = Watch::default().campaigns(rule);
    (watch.mean, watch.max) = (true, true);
    Some(Box::new(Treatments {
        rule,
        columns,
        step: Tape::new(&graph, &[step]),
        simulator: runner.simulator(&runner.solver, watch),
        runner,
    }))
}

fn chosen_rule(settings: &Settings, setup: &mut Setup<'_>) -> Option<usize> {
    let rules = setup.model.rules();
    let names: Vec<&str> = rules.iter().map(|rule| rule.name.as_str()).collect();
    let place = settings.place_of("rule");
    match (settings.text("rule"), &names[..]) {
        (_, []) if setup.model.states().is_empty() => {}
        (_, []) => {
            (setup
                .problems
                .add(place, "`treatments` needs a model with a rule"))
            .hint("add a table such as [rules.treat], or use a model such as `pest-ipm`");
        }
        (None, [_]) => return Some(0),
        (None, _) => {
            let hint = format!(
                "say which one treats, with `rule = \"{}\"`",
                names.join("\"` or `rule = \"")
            );
            setup
                .problems
                .add(place, "the model has several rules")
                .hint(hint);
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

impl Treatments {
    /// The figure of a single policy: each state's mean and maximum.
    fn levels(&self, summary: &Table) -> Figure {
        let states = self.runner.model.states();
        let names = states
            .iter()
            .map(|state| figures::legend(&Column::of(&state.name, &state.caption)));
        let mut panel = Panel::new(
            Axis::categories(names.collect::<Vec<_>>()),
            "Value after the transient",
        );
        for (statistic, label) in [("mean", "mean"), ("max", "maximum")] {
            let values = states
                .iter()
                .flat_map(|state| summary.pick(&format!("{}_{statistic}", state.name), &[0]));
            panel.push(Bars::new(values.collect::<Vec<_>>()).label(label));
        }
        panel.into()
    }
}

impl Analysis for Treatments {
    fn summary(&self) -> Vec<Column> {
        self.columns.clone()
    }

    fn effort(&self) -> Effort {
        self.runner.effort()
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let (runner, points) = (&self.runner, batch.points());
        let (mut scratch, mut step) = (Scratch::default(), [0.0]);
        for (point, course) in runner
            .courses(&*self.simulator, points, &[])
            .iter()
            .enumerate()
        {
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
            let treatments = tally.treatments as f64;
            let cells = [
                Cell::from(tally.regime().name()),
                // Twelve digits, since it is a difference of much larger times.
                tally.interval().map(|time| significant(time, 12)).into(),
                tally
                    .interval()
                    .map(|_| steps / (tally.starts - 1) as f64)
                    .into(),
                tally.applications().into(),
                treatments.into(),
                (treatments / (runner.until - runner.transient)).into(),
            ];
            let states = course
                .mean
                .iter()
                .zip(&course.max)
                .flat_map(|(&mean, &max)| [mean, max]);
            batch.summary(point, cells.into_iter().chain(states.map(Cell::from)));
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
            for (i, state) in self.runner.model.states().iter().enumerate() {
                for (statistic, value) in [("mean", course.mean[i]), ("max", course.max[i])] {
                    let name = format!("{}_{statistic}", state.name);
                    quantities.push(Quantity::of_state(name, value, course, i).tolerating(0.01));
                }
            }
            quantities
        })
    }

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        findings::treatments(results)
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        let summary = results.summary();
        if summary.rows() == 1 {
            return album.add("levels", self.levels(summary));
        }
        let exists = |name: &str| summary.numbers(name).iter().any(|x| !x.is_nan());
        let scouts = |scenario: &crate::study::Scenario| {
            scenario.model.rules().iter().any(Campaigns::scouts)
        };
        let has_campaigns = exists("applications") && results.study.scenarios.iter().any(scouts);
        let is_shown = |column: &&Column| match column.name.as_str() {
            "interval" => exists("interval"),
            "applications" => has_campaigns,
            "treatment_rate" => !has_campaigns,
            _ => false,
        };
        album.sweep(
            results,
            &Vec::from_iter(self.columns.iter().filter(is_shown).cloned()),
        );
    }

    fn methods(&self) -> String {
        let rule = self.runner.model.rules().get(self.rule);
        let campaign = match rule.is_some_and(Campaigns::scouts) {
            true => "A campaign is a run of treatments at consecutive scoutings.",
            false => "Each treatment is a campaign of its own.",
        };
        format!(
            "{} {campaign} The interval Δt is the mean time from the start of one campaign to the start of the next, \
             and mₐ is the mean number of applications in a campaign.",
            self.runner.methods()
        )
    }
}
