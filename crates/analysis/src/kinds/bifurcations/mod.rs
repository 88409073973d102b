//! `bifurcations`: every branch over a range of one parameter.

mod caveats;
mod plane;
mod range;
mod regions;
mod second;

use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Dynamics, keys};
use limiar_ode::cycle::{CycleDiagram, CycleRemark, NotAFlow, Shooting};
use limiar_stability::{BifurcationKind, Diagram, Remark, Scan, System};
use limiar_table::{Column, Field, Row, Schema, Text, columns, fields, tables};

use super::cycle;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{BRANCH, INCOMPLETE, MAX, MIN, STABLE, TYPE};
use crate::setup::Setup;
use crate::stability::{BOX, box_columns, region, system, tell};

pub use plane::Plane;
pub use regions::{NOTHING, UNKNOWN};
pub use second::Second;

pub(super) const ABOUT: &str = "Every branch of equilibria over a range of one parameter, its bifurcations, and the cycles born at them.";
const SECOND_KEYS: &[Key] = keys! {
    /// The second parameter.
    required "parameter": Shape::Text;
    /// One end of its range.
    required "from": Shape::Number;
    /// The other end.
    required "to": Shape::Number;
};
pub(super) const KEYS: &[Key] = keys! {
    /// The parameter to vary.
    required "parameter": Shape::Text;
    /// One end of its range.
    required "from": Shape::Number;
    /// The other end.
    required "to": Shape::Number;
    /// Follows each bifurcation in a second parameter too, and maps what is stable between the curves.
    optional "second": Shape::Table(SECOND_KEYS);
    (BOX);
    /// Whether cycles are followed from Hopf points and flips (default true).
    optional "cycles": Shape::Flag;
    /// The longest doubled cycle that is followed, in steps of a map or laps of a flow (default 8).
    optional "max_period": Shape::Count(1, 64);
};

tables!(
    BRANCHES_TABLE = "branches",
    BIFURCATIONS_TABLE = "bifurcations"
);
tables!(REGIONS_TABLE = "regions", CYCLES_TABLE = "cycles");
tables!(
    CURVES_TABLE = "curves",
    SPECIAL_TABLE = "special",
    PLANE_TABLE = "plane"
);

fields! {
    CURVES: usize = "curves";
    SPECIAL_POINTS: usize = "special_points";
    CURVE: usize = "curve";
    BRANCHES: usize = "branches";
    BIFURCATIONS: usize = "bifurcations";
    FOLDS: usize = "folds";
    BRANCH_POINTS: usize = "branch_points";
    HOPF_POINTS: usize = "hopf_points";
    FLIPS: usize = "flips";
    NEIMARK_SACKER_POINTS: usize = "neimark_sacker_points";
    PERIOD: usize = "period", optional = true;
    FREQUENCY: f64 = "frequency";
    CRITICALITY: Text = "criticality";
    LYAPUNOV_COEFFICIENT: f64 = "lyapunov_coefficient";
    BORDERS_STABILITY: bool = "borders_stability";
    FROM: f64 = "from";
    TO: f64 = "to";
    ATTRACTORS: Text = "attractors";
    ENDS_IN: Text = "ends_in";
    BIFURCATION: Text = "bifurcation";
}

/// The curves in two parameters take about as long as this many diagrams.
const PLANE_DIAGRAMS: f64 = 25.0;

/// A bifurcation diagram.
pub struct Bifurcations {
    /// The equations.
    pub system: System,
    /// For a flow whose cycles are followed.
    pub shooting: Option<Shooting>,
    /// The range of the parameter, and the `box`.
    pub scan: Scan,
    /// The column of that parameter.
    pub parameter: Column,
    /// The second parameter, if curves are followed.
    pub second: Option<Second>,
    /// The columns of the states.
    pub states: Vec<Column>,
    time: Column,
    points: usize,
    /// For the branches of equilibria.
    seconds: Option<f64>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Bifurcations> {
    let region = region(settings, setup);
    let system = system(&settings.place, setup);
    let model = setup.model;
    let first = range::read(settings, system.as_ref(), setup);
    let second = settings
        .table("second")
        .map(|own| range::read(own, system.as_ref(), setup));
    let (mut scan, parameter) = first?;
    let second = match second {
        Some(read) => Some(read.map(|(scan, parameter)| Second { scan, parameter })?),
        None => None,
    };
    if second
        .as_ref()
        .is_some_and(|own| own.scan.parameter == scan.parameter)
    {
        let message = format!("`{}` is the first parameter already", parameter.name);
        setup.mistake(
            settings.place_of("second"),
            message,
            "name another one in `second`",
        );
        return None;
    }
    let scans = Vec::from_iter(
        [&scan]
            .into_iter()
            .chain(second.as_ref().map(|own| &own.scan)),
    );
    range::check_demands(&scans, setup);
    let has_cycles = settings.flag("cycles").unwrap_or(true);
    scan.region = region;
    scan.max_period = if has_cycles {
        settings.count("max_period").unwrap_or(scan.max_period)
    } else {
        1
    };
    let shooting = match has_cycles.then(|| Shooting::new(model)) {
        Some(Err(unfit @ NotAFlow::Delayed)) => {
            setup.warnings.push(format!(
                "{unfit}, so the diagram has only equilibria: the kind `orbit` shows what runs settle on, \
                 and `cycles = false` silences this"
            ));
            None
        }
        Some(Err(unfit @ (NotAFlow::Held(_) | NotAFlow::TooLarge(_))))
            if model.dynamics() == Dynamics::Flow =>
        {
            setup.warnings.push(format!("cycles are left out: {unfit}"));
            None
        }
        other => other.and_then(Result::ok),
    };
    let system = system?;
    Some(Bifurcations {
        seconds: system.diagram_seconds(&model.defaults(), &scan),
        system,
        shooting,
        scan,
        parameter,
        second,
        states: setup.states(),
        time: setup.time(),
        points: setup.points,
    })
}

/// A type of bifurcation as it reads in a legend or a sentence.
pub fn in_words(kind: &str) -> &str {
    match kind {
        "branch-point" => "branch point",
        "hopf" => "Hopf point",
        "neimark-sacker" => "Neimark–Sacker point",
        "bogdanov-takens" => "Bogdanov–Takens point",
        "bautin" => "Bautin point",
        other => other,
    }
}

impl Bifurcations {
    fn is_map(&self) -> bool {
        self.system.model().dynamics() == Dynamics::Map
    }

    /// The types that are counted, with their columns.
    fn counted(&self) -> Vec<(BifurcationKind, Field<usize>)> {
        use BifurcationKind::{BranchPoint, Flip, Fold, Hopf, NeimarkSacker};
        let mut kinds = vec![(Fold, FOLDS), (BranchPoint, BRANCH_POINTS)];
        match self.is_map() {
            true => kinds.extend([(Flip, FLIPS), (NeimarkSacker, NEIMARK_SACKER_POINTS)]),
            false => kinds.push((Hopf, HOPF_POINTS)),
        }
        kinds
    }

    fn write(&self, batch: &mut Batch<'_>, point: usize, diagram: &Diagram, cycles: &CycleDiagram) {
        let place = |row: &mut Row<'_>, value: f64, state: &[f64], period: usize| {
            row.number(&self.parameter, value);
            row.numbers(&self.states, state.iter().map(|x| x + 0.0));
            if self.is_map() {
                row.set(PERIOD, period);
            }
        };
        let mut branch = 0_usize;
        for pieces in diagram.branches.chunk_by(|a, b| a.curve == b.curve) {
            // Each step of a cycle is a line of its own.
            for step in 0..pieces[0].period {
                branch += 1;
                for piece in pieces {
                    for (value, orbit) in &piece.points {
                        let mut row = batch.row(BRANCHES_TABLE, point);
                        place(row.set(BRANCH, branch), *value, &orbit[step], piece.period);
                        row.set(STABLE, piece.is_stable);
                    }
                }
            }
        }
        for found in &diagram.bifurcations {
            let mut row = batch.row(BIFURCATIONS_TABLE, point);
            place(&mut row, found.parameter, &found.state, found.period);
            row.set(TYPE, found.kind.name())
                .set(FREQUENCY, found.frequency)
                .set(CRITICALITY, found.criticality.map(|onset| onset.name()))
                .set(LYAPUNOV_COEFFICIENT, found.coefficient)
                .set(BORDERS_STABILITY, found.borders_stability);
        }
        for piece in &cycles.branches {
            for cycle in &piece.points {
                let is_endless =
                    (cycles.remarks).contains(&CycleRemark::Homoclinic(cycle.parameter));
                let kind = cycle.bifurcation.map(BifurcationKind::name);
                (batch.row(CYCLES_TABLE, point).set(BRANCH, piece.curve + 1))
                    .number(&self.parameter, cycle.parameter)
                    .set(cycle::PERIOD, cycle.period)
                    .statistic(MIN, &self.states, &cycle.min)
                    .statistic(MAX, &self.states, &cycle.max)
                    .set(STABLE, piece.is_stable)
                    .set(BIFURCATION, kind.or(is_endless.then_some("homoclinic")));
            }
        }
    }
}

impl Analysis for Bifurcations {
    fn summary(&self) -> Vec<Column> {
        let counts = self.counted().into_iter().map(|kind| kind.1);
        columns![
            BRANCHES,
            BIFURCATIONS,
            ..counts,
            ..self.second.iter().flat_map(|_| [CURVES, SPECIAL_POINTS]),
            ..box_columns(&self.states)
        ]
    }

    fn tables(&self) -> Vec<Schema> {
        let (parameter, states) = (&self.parameter, &self.states);
        let period = self.is_map().then_some(PERIOD);
        let branches = columns![BRANCH, parameter, ..states, STABLE, ..period];
        let onset = columns![FREQUENCY, CRITICALITY, LYAPUNOV_COEFFICIENT];
        let points = columns![
            TYPE,
            parameter,
            ..states,
            ..onset,
            BORDERS_STABILITY,
            ..period
        ];
        let mut tables = vec![
            Schema::new(BRANCHES_TABLE, branches),
            Schema::new(BIFURCATIONS_TABLE, points),
            Schema::new(REGIONS_TABLE, columns![FROM, TO, ATTRACTORS, ENDS_IN]),
        ];
        if self.shooting.is_some() {
            let own = cycle::cycle_columns(states, &self.time, &[MIN, MAX]);
            let cycles = columns![BRANCH, parameter, ..own, STABLE, BIFURCATION];
            tables.push(Schema::new(CYCLES_TABLE, cycles));
        }
        tables.extend(
            self.second
                .iter()
                .flat_map(|second| self.curve_tables(second)),
        );
        tables
    }

    fn effort(&self) -> Effort {
        let n = self.states.len();
        let diagrams = if self.second.is_some() {
            PLANE_DIAGRAMS
        } else {
            1.0
        };
        // How many cycles there are, and how stiff, shows only as they are followed.
        Effort {
            seconds: diagrams * self.seconds.unwrap_or(1.0)
                + self
                    .shooting
                    .as_ref()
                    .map_or(0.0, |_| 0.02 * n as f64 + 1e-3 * (n * n) as f64),
            cells: diagrams.sqrt() * 800.0 * (n + 4) as f64,
            ..Effort::of_search(
                self.seconds
                    .filter(|_| self.shooting.is_none() && self.second.is_none()),
            )
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let scans = Vec::from_iter(
            [&self.scan]
                .into_iter()
                .chain(self.second.as_ref().map(|own| &own.scan)),
        );
        // The curves, if any are followed, get most of the progress bar.
        let whole = if self.second.is_some() { 0.2 } else { 1.0 };
        for (point, parameters) in batch.points().iter().enumerate() {
            let alone = std::slice::from_ref(parameters);
            if let Some((demand, _, message)) = range::unmet(self.system.model(), &scans, alone) {
                batch.fail(
                    point,
                    "invalid",
                    &format!("{:?}: {message}; {}", demand.place, demand.hint),
                );
                continue;
            }
            // The cycles, if any are followed, get half of the rest.
            let has_cycles = self.shooting.is_some() && batch.wants_details();
            let part = if has_cycles { 0.5 * whole } else { whole };
            let diagram = batch.watched(point, |watch| {
                (self.system).diagram_watched(parameters, &self.scan, &|share| watch(part * share))
            })?;
            let mut row = batch.summary(point);
            row.set(
                BRANCHES,
                diagram.branches.last().map_or(0, |last| last.curve + 1),
            );
            row.set(BIFURCATIONS, diagram.bifurcations.len());
            for (kind, field) in self.counted() {
                let found = diagram.bifurcations.iter();
                row.set(field, found.filter(|found| found.kind == kind).count());
            }
            let bounds = diagram.bounds.iter().flat_map(|&(low, high)| [low, high]);
            row.numbers(&box_columns(&self.states), bounds);
            let mut cycles = CycleDiagram::default();
            if batch.wants_details() {
                if let Some(shooting) = &self.shooting {
                    cycles = batch.watched(point, |watch| {
                        let watch = |share| watch(part + (whole - part) * share);
                        shooting.diagram_watched(parameters, &self.scan, &diagram, &watch)
                    })?;
                }
                self.write(batch, point, &diagram, &cycles);
                for region in self.regions(parameters, &diagram, &cycles) {
                    (batch.row(REGIONS_TABLE, point).set(FROM, region.from))
                        .set(TO, region.to)
                        .set(ATTRACTORS, &*region.attractors)
                        .set(ENDS_IN, region.ends_in);
                }
            }
            let (mut caveats, mut lacks_curves) = (self.caveats(&diagram, &cycles), false);
            if let Some(second) = &self.second {
                let curves = batch.watched(point, |watch| {
                    let watch = |share| watch(whole + (1.0 - whole) * share);
                    (self.system).curves(parameters, &self.scan, &second.scan, &watch)
                })?;
                caveats.extend(self.write_curves(second, batch, point, &curves));
                lacks_curves = curves.is_cut_short;
            }
            tell(batch, point, self.points, &caveats);
            if diagram.remarks.contains(&Remark::CutShort) {
                batch.fail(point, INCOMPLETE, caveats::CUT_SHORT);
            } else if let Some(message) = self.doubt(&diagram) {
                batch.fail(point, INCOMPLETE, &message);
            } else if lacks_curves {
                batch.fail(point, INCOMPLETE, second::CUT_SHORT);
            } else if cycles.remarks.contains(&CycleRemark::CutShort) {
                batch.fail(point, INCOMPLETE, caveats::CYCLES_CUT_SHORT);
            }
        }
        Ok(())
    }
}
