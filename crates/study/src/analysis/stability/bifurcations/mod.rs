//! `bifurcations`: every branch over a range of one parameter.

mod diagram;
mod findings;
mod plane;
mod regions;

use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Dynamics, Symbol};
use limiar_ode::cycle::{CycleDiagram, CycleRemark, NotAFlow, Shooting};
use limiar_stability::{BifurcationKind, Diagram, Scan, System};

use super::BOX;
use crate::analysis::{Analysis, Batch, Effort, Kind, Setup, Stopped, Uses};
use crate::figures::Album;
use crate::results::Results;
use crate::table::{Cell, Column, Schema, Table};
use crate::words;

pub const KIND: Kind = Kind {
    name: "bifurcations",
    about: "Every branch of equilibria over a range of one parameter, its bifurcations, and the cycles born at them.",
    keys: &[
        Key::required("parameter", Shape::Text, "The parameter to vary."),
        Key::required("from", Shape::Number, "One end of its range."),
        Key::required("to", Shape::Number, "The other end."),
        BOX,
        Key::optional(
            "cycles",
            Shape::Flag,
            "Whether cycles are followed from Hopf points and flips (default true).",
        ),
        Key::optional(
            "max_period",
            Shape::Count(1, 64),
            "The longest cycle of a map that is followed (default 8).",
        ),
    ],
    build,
};

/// The positions in `tables`.
const BRANCHES: usize = 0;
const BIFURCATIONS: usize = 1;
const REGIONS: usize = 2;
const CYCLES: usize = 3;

struct Bifurcations {
    system: System,
    /// For a flow whose cycles are followed.
    shooting: Option<Shooting>,
    scan: Scan,
    parameter: Column,
    states: Vec<Column>,
    time: Column,
    points: usize,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let region = super::region(settings, setup);
    let system = super::system(KIND.name, &settings.place, setup);
    let (model, place) = (setup.model, settings.place_of("parameter"));
    let name = settings.text("parameter")?;
    if model.definition(name).is_some() {
        (setup.problems.add(
            place,
            format!("`{name}` is a formula, so it cannot be varied"),
        ))
        .hint(format!(
            "vary a parameter that it is made of, or give `{name}` a number under [parameters]"
        ));
        return None;
    }
    let index = setup.parameter(name, place)?;
    let parameter = &model.parameters()[index];
    if setup.is_varied(name) {
        (setup.problems.add(
            place,
            format!("`{name}` is varied twice: by `bifurcations` and around it"),
        ))
        .hint("sweep a second parameter, to draw the stability regions of the plane");
        return None;
    }
    let mut read = model.equations().to_vec();
    read.extend(model.held().iter().map(|held| held.value));
    if setup.is_sound
        && system.is_some()
        && !model.symbols_of(&read).contains(&Symbol::Parameter(index))
    {
        (setup.problems.add(place, format!("the equations do not depend on `{name}`, so no equilibrium can change with it")))
            .hint("rules and the start are left out of a diagram; to vary those, sweep `trajectory` or `treatments`");
    }
    let [from, to] = ["from", "to"].map(|key| {
        let value = settings.number(key)?;
        if let Some(reason) = parameter.refuses(value) {
            setup.problems.add(settings.place_of(key), reason);
        }
        Some(value)
    });
    let mut scan = Scan::new(index, from?, to?);
    let width = scan.to - scan.from;
    if !(width.is_normal() && width > 1e-12 * scan.to.abs()) {
        let fault = if width.is_finite() {
            "has no width"
        } else {
            "is too wide"
        };
        (setup.problems.add(
            settings.place_of("to"),
            format!("the range of `{name}` {fault}"),
        ))
        .hint("`from` and `to` must differ; for one value, use the kind `equilibria`");
    }
    let has_cycles = settings.flag("cycles").unwrap_or(true);
    scan.region = region;
    scan.max_period = if has_cycles {
        settings.count("max_period").unwrap_or(scan.max_period)
    } else {
        1
    };
    let shooting = match has_cycles.then(|| Shooting::new(model)) {
        Some(Err(unfit @ NotAFlow::Held(_))) if model.dynamics() == Dynamics::Flow => {
            setup.warnings.push(format!("cycles are left out: {unfit}"));
            None
        }
        other => other.and_then(Result::ok),
    };
    Some(Box::new(Bifurcations {
        system: system?,
        shooting,
        scan,
        parameter: Column::of(name, &parameter.caption),
        states: setup.states(),
        time: setup.time(),
        points: setup.points,
    }))
}

/// The column of the parameter that a row's scenario varies.
fn varied_in<'a>(results: &Results<'_>, table: &'a Table, row: usize) -> Option<&'a Column> {
    let model = &results.scenario(table, row).model;
    let mut own = table
        .schema
        .columns
        .iter()
        .skip(results.study.layout.keys.len());
    own.find(|column| {
        model.parameter(&column.name).is_some() && table.number(&column.name, row).is_some()
    })
}

/// A type of bifurcation as it reads in a legend or a sentence.
fn in_words(kind: &str) -> &str {
    match kind {
        "branch-point" => "branch point",
        "hopf" => "Hopf point",
        "neimark-sacker" => "Neimark–Sacker point",
        other => other,
    }
}

impl Bifurcations {
    fn is_map(&self) -> bool {
        self.system.model().dynamics() == Dynamics::Map
    }

    /// The types that are counted, with their columns.
    fn counted(&self) -> Vec<(BifurcationKind, &'static str)> {
        let mut kinds = vec![
            (BifurcationKind::Fold, "folds"),
            (BifurcationKind::BranchPoint, "branch_points"),
        ];
        match self.is_map() {
            true => kinds.extend([
                (BifurcationKind::Flip, "flips"),
                (BifurcationKind::NeimarkSacker, "neimark_sacker_points"),
            ]),
            false => kinds.push((BifurcationKind::Hopf, "hopf_points")),
        }
        kinds
    }

    fn counts(&self) -> Vec<Column> {
        let kinds = self.counted().into_iter().map(|kind| kind.1);
        ["branches", "bifurcations"]
            .into_iter()
            .chain(kinds)
            .map(Column::count)
            .collect()
    }

    fn write(&self, batch: &mut Batch<'_>, point: usize, diagram: &Diagram, cycles: &CycleDiagram) {
        let period = |period: usize| self.is_map().then_some(Cell::from(period));
        let numbers = |values: &[f64]| {
            values
                .iter()
                .map(|&x| Cell::from(x + 0.0))
                .collect::<Vec<_>>()
        };
        let mut branch = 0_usize;
        for pieces in diagram.branches.chunk_by(|a, b| a.curve == b.curve) {
            // Each step of a cycle is a line of its own.
            for step in 0..pieces[0].period {
                branch += 1;
                for piece in pieces {
                    for (value, orbit) in &piece.points {
                        let cells = [branch.into(), Cell::from(*value)]
                            .into_iter()
                            .chain(numbers(&orbit[step]));
                        batch.row(
                            BRANCHES,
                            point,
                            cells
                                .chain([piece.is_stable.into()])
                                .chain(period(piece.period)),
                        );
                    }
                }
            }
        }
        for found in &diagram.bifurcations {
            let cells = [found.kind.name().into(), Cell::from(found.parameter)]
                .into_iter()
                .chain(numbers(&found.state));
            let onset = [
                found.frequency.into(),
                found
                    .criticality
                    .map(|criticality| criticality.name())
                    .into(),
                found.coefficient.into(),
                found.borders_stability.into(),
            ];
            batch.row(
                BIFURCATIONS,
                point,
                cells.chain(onset).chain(period(found.period)),
            );
        }
        for piece in &cycles.branches {
            for cycle in &piece.points {
                let extremes = cycle
                    .min
                    .iter()
                    .zip(&cycle.max)
                    .flat_map(|(&low, &high)| [low, high]);
                let cells = [(piece.curve + 1) as f64, cycle.parameter, cycle.period]
                    .into_iter()
                    .chain(extremes);
                let is_endless = cycles
                    .remarks
                    .contains(&CycleRemark::Homoclinic(cycle.parameter));
                let kind = cycle
                    .bifurcation
                    .map(BifurcationKind::name)
                    .or(is_endless.then_some("homoclinic"));
                batch.row(
                    CYCLES,
                    point,
                    cells
                        .map(Cell::from)
                        .chain([piece.is_stable.into(), kind.into()]),
                );
            }
        }
    }
}

impl Analysis for Bifurcations {
    fn summary(&self) -> Vec<Column> {
        self.counts()
            .into_iter()
            .chain(super::box_columns(&self.states))
            .collect()
    }

    fn tables(&self) -> Vec<Schema> {
        let period = self.is_map().then(|| Column::count("period"));
        let at = |first: Column| [first, self.parameter.clone()].into_iter();
        let branches = at(Column::count("branch"))
            .chain(self.states.clone())
            .chain([Column::flag("stable")]);
        let points = at(Column::text("type")).chain(self.states.clone()).chain([
            Column::number("frequency"),
            Column::text("criticality"),
            Column::number("lyapunov_coefficient"),
            Column::flag("borders_stability"),
        ]);
        let regions = [
            Column::number("from"),
            Column::number("to"),
            Column::text("attractors"),
            Column::text("ends_in"),
        ];
        let mut tables = vec![
            Schema::new("branches", branches.chain(period.clone())),
            Schema::new("bifurcations", points.chain(period)),
            Schema::new("regions", regions),
        ];
        if self.shooting.is_some() {
            let cycles = at(Column::count("branch")).chain(super::cycle::columns(
                &self.states,
                &self.time,
                &["min", "max"],
            ));
            tables.push(Schema::new(
                "cycles",
                cycles.chain([Column::flag("stable"), Column::text("bifurcation")]),
            ));
        }
        tables
    }

    fn effort(&self) -> Effort {
        let n = self.states.len();
        Effort {
            seconds: 15.0 * super::equilibria::seconds(n)
                + if self.shooting.is_some() {
                    0.02 * n as f64
                } else {
                    0.0
                },
            cells: 800.0 * (n + 4) as f64,
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        for (point, parameters) in batch.points().iter().enumerate() {
            let diagram = self.system.diagram(parameters, &self.scan);
            let count = |kind| {
                diagram
                    .bifurcations
                    .iter()
                    .filter(|found| found.kind == kind)
                    .count()
            };
            let counts = [
                diagram.branches.last().map_or(0, |last| last.curve + 1),
                diagram.bifurcations.len(),
            ]
            .into_iter()
            .chain(self.counted().into_iter().map(|kind| count(kind.0)));
            let bounds = diagram.bounds.iter().flat_map(|&(low, high)| [low, high]);
            batch.summary(point, counts.map(|count| count as f64).chain(bounds));
            let mut cycles = CycleDiagram::default();
            if batch.wants_details() {
                if let Some(shooting) = &self.shooting {
                    cycles = shooting.diagram(parameters, &self.scan, &diagram);
                }
                self.write(batch, point, &diagram, &cycles);
                for region in self.regions(parameters, &diagram, &cycles) {
                    let ends = [region.from, region.to].map(Cell::from);
                    batch.row(
                        REGIONS,
                        point,
                        ends.into_iter()
                            .chain([region.attractors.as_str().into(), region.ends_in.into()]),
                    );
                }
            }
            super::tell(batch, point, self.points, &self.caveats(&diagram, &cycles));
        }
        Ok(())
    }

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let mut findings = match results.summary().rows() <= super::FEW {
            true => findings::each_point(results),
            false => findings::whole_sweep(results),
        };
        findings.push(super::box_finding(results, &self.states, &self.scan.region));
        findings
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        album.add("regions", plane::figure(results).unwrap_or_default());
        diagram::add(results, album);
    }

    fn uses(&self) -> Uses {
        Uses::Equations
    }

    fn chooses(&self, name: &str) -> Option<String> {
        let [from, to] = [self.scan.from, self.scan.to].map(|end| words::digits(end, 7));
        (name == self.parameter.name).then(|| format!("varied from {from} to {to}"))
    }

    fn methods(&self) -> String {
        let cycles = self
            .shooting
            .as_ref()
            .map(|_| format!(" {}, and continued in the same way.", super::cycle::METHOD));
        format!(
            "Branches of equilibria were followed by pseudo-arclength continuation in `{}` ({}), from every equilibrium \
             found at a series of values and from each branch point. Bifurcations were located by Brent's method on the \
             eigenvalues of the symbolic Jacobian, and their criticality was taken from the first Lyapunov coefficient.{}",
            self.parameter.name,
            self.chooses(&self.parameter.name).unwrap_or_default(),
            cycles.unwrap_or_default()
        )
    }
}
