//! `cycle`: the periodic orbit that a flow's start leads to.

use limiar_model::Model;
use limiar_model::course::{Point, Simulator, Watch};
use limiar_model::document::{Key, Place, Table as Settings};
use limiar_ode::cycle::{NoCycle, NotAFlow, Shooting};
use limiar_ode::{Flow, Method, Solver};
use limiar_table::{Column, Schema, Statistic, columns, fields, tables};

use crate::accuracy::Accuracy;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{INCOMPLETE, MAX, MEAN, MIN, STABLE, T};
use crate::setup::Setup;
use crate::stability::{Caveat, state_text, system, tell};

pub(super) const ABOUT: &str =
    "The cycle that a flow's start leads to: its period, extremes and Floquet multipliers.";
pub(super) const KEYS: &[Key] = &[];

tables!(CYCLE_TABLE = "cycle");

fields! {
    PERIOD: f64 = "period";
}

/// The columns of the modulus and the angle of a Floquet multiplier, counted from 1.
pub fn multiplier(k: usize) -> [Column; 2] {
    let modulus = Column::number(format!("multiplier_{k}")).label(format!("|μ_{{{k}}}|"));
    [modulus, Column::number(format!("angle_{k}"))]
}

/// The rows of one cycle in its table, less one.
const INTERVALS: usize = 400;

/// A search for the cycle that the start leads to.
pub struct CycleSearch {
    finder: CycleFinder,
    /// The columns of the states.
    pub states: Vec<Column>,
    /// The column of time.
    pub time: Column,
    points: usize,
}

/// Shooting, with what a study needs around it.
pub(super) struct CycleFinder {
    pub shooting: Shooting,
    model: Model,
    is_checked: bool,
}

impl CycleFinder {
    /// For a model that `system` has accepted.
    pub fn new(place: &Place, setup: &mut Setup<'_>) -> Option<Self> {
        let is_checked = Solver::read(setup.model, setup.problems).check;
        let shooting = Shooting::new(setup.model).map_err(|unfit| {
            let hint = match unfit {
                NotAFlow::Map => {
                    "the kind `orbit` gives a map's period, and `bifurcations` follows its cycles"
                }
                _ => "use the kind `trajectory`",
            };
            setup.mistake(place, unfit.to_string(), hint);
        });
        Some(Self {
            shooting: shooting.ok()?,
            model: setup.model.without_rules(),
            is_checked,
        })
    }

    /// The status and message of a point without a cycle.
    pub fn explain(&self, none: &NoCycle) -> (&'static str, String) {
        match none {
            NoCycle::Settles(state) | NoCycle::Stuck(state) => (
                "no-cycle",
                format!("no cycle: {none}, {}", state_text(&self.model, state)),
            ),
            NoCycle::Failed(failure) => (failure.fault.status(), format!("no cycle: {none}")),
            NoCycle::CutShort(_) => (INCOMPLETE, none.to_string()),
            _ => ("no-cycle", format!("no cycle: {none}")),
        }
    }

    /// Whether another integrator retraces the first point's cycle.
    pub fn verify(&self, points: &[Vec<f64>]) -> Option<Accuracy> {
        const PARTS: usize = 8;
        let parameters = points.first().filter(|_| self.is_checked)?;
        let cycle = self.shooting.find(parameters).ok()?;
        let course = self.shooting.course(&cycle, parameters, PARTS);
        let mut solver = Solver::new(Method::Dop853).with_tolerance(1e-11);
        solver.max_steps = Some(1000);
        let flow = Flow::new(&self.model, &solver, Watch::default());
        let (mut largest, mut quantity) = (0.0, 0);
        for pair in course.windows(2) {
            let run =
                flow.run_one(Point::new(parameters, cycle.period / PARTS as f64).start(&pair[0]));
            // An explicit method cannot retrace a stiff cycle.
            if run.failure.is_some() {
                return None;
            }
            for (i, (ours, theirs)) in pair[1].iter().zip(&run.state).enumerate() {
                let difference = (ours - theirs).abs() / cycle.min[i].abs().max(cycle.max[i].abs());
                if difference > largest && difference.is_finite() {
                    (largest, quantity) = (difference, i);
                }
            }
        }
        let quantity = format!("{} along the cycle", self.model.states()[quantity].name);
        Some(Accuracy {
            method: "dop853 of ode_solvers at tolerance 1e-11 over one period".into(),
            points: 1,
            largest_difference: largest,
            warning: (largest > 1e-5)
                .then(|| format!("another integrator differs in {quantity} by {largest:.1e}")),
            quantity,
        })
    }
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<CycleSearch> {
    system(&settings.place, setup)?;
    Some(CycleSearch {
        finder: CycleFinder::new(&settings.place, setup)?,
        states: setup.states(),
        time: setup.time(),
        points: setup.points,
    })
}

/// The column `period`, then each state's columns for some statistics.
pub fn cycle_columns(states: &[Column], time: &Column, statistics: &[Statistic]) -> Vec<Column> {
    let period = PERIOD.column().unit(time.caption.unit.as_deref());
    columns![period, ..Statistic::columns(statistics, states)]
}

impl Analysis for CycleSearch {
    fn summary(&self) -> Vec<Column> {
        let own = cycle_columns(&self.states, &self.time, &[MIN, MAX, MEAN]);
        columns![
            ..own,
            STABLE,
            ..(1..=self.states.len()).flat_map(multiplier)
        ]
    }

    fn tables(&self) -> Vec<Schema> {
        vec![Schema::new(
            CYCLE_TABLE,
            columns![&self.time, ..&self.states],
        )]
    }

    fn effort(&self) -> Effort {
        Effort {
            seconds: 0.01 * self.states.len() as f64 + 3e-4 * self.states.len().pow(2) as f64,
            // Stiffness or chaos makes the search a hundred times longer.
            is_unforeseeable: true,
            is_serial: true,
            steps: 3e4,
            cells: (INTERVALS * (self.states.len() + 1)) as f64,
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        for (point, parameters) in batch.points().iter().enumerate() {
            let shooting = &self.finder.shooting;
            let cycle =
                match batch.watched(point, |watch| shooting.find_watched(parameters, watch))? {
                    Ok(cycle) => cycle,
                    Err(none) => {
                        let (status, message) = self.finder.explain(&none);
                        batch.fail(point, status, &message);
                        continue;
                    }
                };
            let mut row = batch.summary(point);
            row.set(PERIOD, cycle.period).set(STABLE, cycle.is_stable);
            for (statistic, values) in [(MIN, &cycle.min), (MAX, &cycle.max), (MEAN, &cycle.mean)] {
                row.statistic(statistic, &self.states, values);
            }
            for (k, z) in (1..=self.states.len()).zip(&cycle.multipliers) {
                let modulus = libm::hypot(z.re, z.im);
                let angle = (modulus != 0.0).then(|| libm::atan2(z.im + 0.0, z.re));
                row.numbers(&multiplier(k), [modulus].into_iter().chain(angle));
            }
            if batch.wants_details() {
                let course = shooting.course(&cycle, parameters, INTERVALS);
                for (k, state) in course.iter().enumerate() {
                    let t = cycle.period * k as f64 / INTERVALS as f64;
                    (batch.row(CYCLE_TABLE, point).set(T, t)).numbers(&self.states, state);
                }
            }
            let family = "the cycle is not isolated: it is one of a family of closed orbits, and the start picks which";
            let invaded =
                "the cycle is not stable: a species that is absent from the start could invade it";
            let caveat = (!cycle.is_stable)
                .then(|| Caveat::plain(if cycle.is_isolated { invaded } else { family }));
            tell(batch, point, self.points, caveat.as_slice());
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], _total: usize) -> Option<Accuracy> {
        self.finder.verify(points)
    }
}
