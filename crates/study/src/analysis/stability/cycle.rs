//! `cycle`: the periodic orbit that a flow's start leads to.

use limiar_model::Model;
use limiar_model::course::{Point, Simulator, Watch};
use limiar_model::document::{Place, Table as Settings};
use limiar_ode::cycle::{NoCycle, NotAFlow, Shooting};
use limiar_ode::{Flow, Method, Solver};
use limiar_plot::{Band, Dash, Figure, Line, Panel};

use super::{Caveat, FEW};
use crate::analysis::{Accuracy, Analysis, Batch, Effort, Kind, Setup, Stopped, Uses};
use crate::figures::{self, Album, Chart};
use crate::results::Results;
use crate::table::{Cell, Column, Content, Schema};
use crate::words;

pub const KIND: Kind = Kind {
    name: "cycle",
    about: "The cycle that a flow's start leads to: its period, extremes and Floquet multipliers.",
    keys: &[],
    build,
};

pub const METHOD: &str = "Cycles were found by multiple shooting with the variational equations";

/// The rows of one cycle in its table, less one.
const INTERVALS: usize = 400;

struct Cycles {
    finder: Finder,
    states: Vec<Column>,
    time: Column,
    points: usize,
}

/// Shooting, with what a study needs around it.
pub struct Finder {
    pub shooting: Shooting,
    model: Model,
    is_checked: bool,
}

impl Finder {
    /// For a model that `super::system` has accepted.
    pub fn new(place: &Place, setup: &mut Setup<'_>) -> Option<Self> {
        let is_checked = Solver::read(setup.model, setup.problems).check;
        let shooting = Shooting::new(setup.model).map_err(|unfit| {
            setup.problems.add(place, unfit.to_string()).hint(match unfit {
                NotAFlow::Map => "the kind `orbit` gives a map's period, and `bifurcations` follows its cycles",
                _ => "use the kind `trajectory`",
            });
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
                format!(
                    "no cycle: {none}, {}",
                    super::state_text(&self.model, state)
                ),
            ),
            NoCycle::Failed(failure) => (failure.fault.status(), format!("no cycle: {none}")),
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

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    super::system(KIND.name, &settings.place, setup)?;
    Some(Box::new(Cycles {
        finder: Finder::new(&settings.place, setup)?,
        states: setup.states(),
        time: setup.time(),
        points: setup.points,
    }))
}

/// The column `period`, then each state's columns for some statistics.
pub fn columns(states: &[Column], time: &Column, statistics: &[&str]) -> Vec<Column> {
    let of = |state: &Column| -> Vec<Column> {
        statistics
            .iter()
            .map(|statistic| Column::statistic(&state.name, &state.caption, statistic))
            .collect()
    };
    let period = Column::number("period").unit(time.caption.unit.as_deref());
    [period]
        .into_iter()
        .chain(states.iter().flat_map(of))
        .collect()
}

impl Cycles {
    /// Each state's range, and the period, over the one parameter that each scenario sweeps.
    fn ranges(&self, results: &Results<'_>, album: &mut Album) -> Option<()> {
        let table = results.summary();
        let mut sweeps = Vec::new();
        for slice in figures::slices(table, 0..table.rows(), &["scenario"], 12) {
            match super::swept_in(results, table, &slice.rows)[..] {
                [(swept, 4..)] if swept.content != Content::Text => sweeps.push((swept, slice)),
                _ => return None,
            }
        }
        let is_shared = sweeps.iter().all(|sweep| sweep.0 == sweeps[0].0);
        let period = columns(&[], &self.time, &[]).remove(0);
        for column in self.states.iter().take(10).chain([&period]) {
            let panel = |(swept, slice): &(&Column, figures::Slice)| {
                let x = table.pick(&swept.name, &slice.rows);
                let mut panel = Panel::new(
                    figures::swept_axis(table, swept, &slice.rows),
                    figures::axis(column).shared(),
                );
                if is_shared {
                    panel = panel.title(slice.label.clone());
                }
                if *column == period {
                    return panel.with(Line::new(x, table.pick("period", &slice.rows)));
                }
                let [low, high, mean] = ["min", "max", "mean"]
                    .map(|end| table.pick(&format!("{}_{end}", column.name), &slice.rows));
                (panel.with(Band::new(x.clone(), low.clone(), high.clone())))
                    .with(Line::new(x.clone(), low).label("extremes"))
                    .with(Line::new(x.clone(), high).label("extremes"))
                    .with(Line::new(x, mean).label("mean").dash(Dash::Dotted))
            };
            let figure = Figure::new(sweeps.iter().map(panel).collect::<Vec<_>>());
            album.add(&format!("cycle-{}", column.name), figure);
        }
        Some(())
    }
}

impl Analysis for Cycles {
    fn summary(&self) -> Vec<Column> {
        let multiplier = |k: usize| {
            [
                Column::number(format!("multiplier_{k}")).label(format!("|μ_{{{k}}}|")),
                Column::number(format!("angle_{k}")),
            ]
        };
        (columns(&self.states, &self.time, &["min", "max", "mean"]).into_iter())
            .chain([Column::flag("stable")])
            .chain((1..=self.states.len()).flat_map(multiplier))
            .collect()
    }

    fn tables(&self) -> Vec<Schema> {
        vec![Schema::new(
            "cycle",
            [self.time.clone()].into_iter().chain(self.states.clone()),
        )]
    }

    fn effort(&self) -> Effort {
        Effort {
            seconds: 0.01 * self.states.len() as f64,
            steps: 3e4,
            cells: (INTERVALS * (self.states.len() + 1)) as f64,
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        for (point, parameters) in batch.points().iter().enumerate() {
            let cycle = match self.finder.shooting.find(parameters) {
                Ok(cycle) => cycle,
                Err(none) => {
                    let (status, message) = self.finder.explain(&none);
                    batch.fail(point, status, &message);
                    continue;
                }
            };
            let statistics =
                (0..self.states.len()).flat_map(|i| [cycle.min[i], cycle.max[i], cycle.mean[i]]);
            let multipliers =
                cycle
                    .multipliers
                    .iter()
                    .flat_map(|z| match libm::hypot(z.re, z.im) {
                        0.0 => [0.0, f64::NAN],
                        modulus => [modulus, libm::atan2(z.im + 0.0, z.re)],
                    });
            let cells = [cycle.period].into_iter().chain(statistics).map(Cell::from);
            batch.summary(
                point,
                cells
                    .chain([cycle.is_stable.into()])
                    .chain(multipliers.map(Cell::from)),
            );
            if batch.wants_details() {
                for (k, state) in self
                    .finder
                    .shooting
                    .course(&cycle, parameters, INTERVALS)
                    .into_iter()
                    .enumerate()
                {
                    batch.row(
                        0,
                        point,
                        [cycle.period * k as f64 / INTERVALS as f64]
                            .into_iter()
                            .chain(state),
                    );
                }
            }
            let family = "the cycle is not isolated: it is one of a family of closed orbits, and the start picks which";
            let invaded =
                "the cycle is not stable: a species that is absent from the start could invade it";
            let caveat = (!cycle.is_stable)
                .then(|| Caveat::plain(if cycle.is_isolated { invaded } else { family }));
            super::tell(batch, point, self.points, caveat.as_slice());
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], _total: usize) -> Option<Accuracy> {
        self.finder.verify(points)
    }

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let table = results.summary();
        let rows: Vec<usize> = (0..table.rows())
            .filter(|&row| table.number("period", row).is_some())
            .collect();
        if rows.is_empty() {
            return vec!["No cycle was found.".into()];
        }
        if table.rows() > FEW {
            let count = format!(
                "{} of {} have a cycle.",
                words::whole(rows.len()),
                words::count(table.rows(), "point")
            );
            return [
                vec![count],
                results.ranges(&columns(&self.states, &self.time, &["min", "max"])),
            ]
            .concat();
        }
        let sentences = |&row: &usize| {
            let number =
                |name: &str, digits| table.number(name, row).map(|x| words::digits(x, digits));
            let range = |state: &Column| {
                let [low, high] =
                    ["min", "max"].map(|end| number(&format!("{}_{end}", state.name), 6));
                Some(format!("{} from {} to {}", state.name, low?, high?))
            };
            let multiplier = |k| {
                number(&format!("multiplier_{k}"), 6)
                    .filter(|text| text != "0")
                    .unwrap_or("nearly 0".into())
            };
            [
                format!(
                    "{}{} of period {}, with {}.",
                    results.heading(table, row),
                    if table.number("stable", row) == Some(1.0) {
                        "A stable cycle"
                    } else {
                        "A closed orbit"
                    },
                    number("period", 8).unwrap_or_default(),
                    words::list(&self.states.iter().filter_map(range).collect::<Vec<_>>()),
                ),
                format!(
                    "The moduli of its Floquet multipliers are {}.",
                    words::list(&(1..=self.states.len()).map(multiplier).collect::<Vec<_>>())
                ),
            ]
        };
        rows.iter().flat_map(sentences).collect()
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        if self.ranges(results, album).is_some() {
            return;
        }
        let names: Vec<&str> = self
            .states
            .iter()
            .map(|state| state.name.as_str())
            .collect();
        album.sweep(results, &columns(&self.states, &self.time, &["max"]));
        album.chart(
            results,
            "cycle",
            Chart::new("cycle").x(["t"]).y(&names).together(false),
        );
        album.chart(
            results,
            "portrait",
            Chart::new("cycle")
                .x(&names[..1])
                .y(&names[1..])
                .together(false),
        );
    }

    fn uses(&self) -> Uses {
        Uses::Start
    }

    fn methods(&self) -> String {
        format!(
            "{METHOD}, from a guess that a run from the start gave, at a relative tolerance of 1e-12."
        )
    }
}
