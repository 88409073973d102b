//! The cycles of random food webs: the same in any units, order, box or range, and stable only if
//! a simulation stays on them.

use limiar_model::Model;
use limiar_model::course::{Point, Simulator, Watch};
use limiar_model::random::uniform;
use limiar_ode::cycle::{CycleBranch, CycleDiagram, CyclePoint, CycleRemark, Shooting};
use limiar_ode::{Flow, Solver};
use limiar_stability::{BifurcationKind, Region, Scan, System, without_cancellation};

const RANGE: (f64, f64) = (0.5, 9.0);

/// A prey with the capacity K, its predator, and perhaps a third species or stage.
struct Web {
    seed: u64,
    rates: Vec<String>,
}

/// A way to write a web down.
#[derive(Clone, Copy, Default)]
struct Spelling {
    is_rescaled: bool,
    is_reversed: bool,
}

impl Web {
    fn new(seed: u64) -> Self {
        let draw = |k: u64, low: f64, high: f64| low * (high / low).powf(uniform(seed, &[k]));
        let pick = |k: u64, count: f64| (uniform(seed, &[k]) * count) as usize;
        let (h, m, speed) = (draw(0, 0.5, 1.5), draw(1, 0.25, 0.55), draw(2, 0.1, 2.0));
        let eaten = [
            format!("X/({h} + X)"),
            format!("(1 - exp(-X/{h}))"),
            format!("X^2/({h} + X^2)"),
            format!("X/({h} + X + {}*X^2)", draw(3, 0.005, 0.05)),
        ][pick(4, 4.0)]
        .clone();
        let allee = format!("*X/({} + X)", draw(5, 0.02, 0.2));
        let prey = format!("X*(1 - X/K){} - {eaten}*Y", ["", "", &allee][pick(6, 3.0)]);
        let crowding = [0.0, draw(7, 0.002, 0.03)][pick(8, 2.0)];
        let deaths = format!("{m}*Y + {crowding}*Y^2");
        let predator = format!("{speed}*({eaten}*Y - ({deaths}))");
        let (a, d) = (draw(9, 0.1, 0.4), draw(10, 0.6, 1.6));
        let rates = match pick(11, 5.0) {
            0 => vec![
                format!("{prey} - {a}*X*Z"),
                predator,
                format!("{a}*Z*(X - {d})"),
            ],
            1 => vec![
                prey,
                format!("{speed}*({}*Z - ({deaths}))", 2.0 * d),
                format!("{eaten}*Y - {}*Z", 2.0 * d),
            ],
            2 => vec![
                prey,
                format!("{predator} - {a}*Y*Z"),
                format!("{a}*Z*(Y - {d} - Z)"),
            ],
            _ => vec![prey, predator],
        };
        Self { seed, rates }
    }

    /// The model, and the units of its time and of each species.
    fn model(&self, spelling: Spelling) -> (Model, [f64; 4]) {
        let units: [f64; 4] = std::array::from_fn(|k| match spelling.is_rescaled {
            true => 10f64.powf(8.0 * uniform(self.seed, &[20 + k as u64]) - 4.0),
            false => 1.0,
        });
        let mut species = Vec::from_iter(
            ["x", "y", "z"]
                .into_iter()
                .zip(&units[1..])
                .zip(&self.rates),
        );
        let mut text = String::from("parameters.K = 1\n");
        if spelling.is_reversed {
            species.reverse();
        }
        for ((name, unit), rate) in species {
            let upper = name.to_uppercase();
            text += &format!(
                "initial.{name} = {:e}\ndefine.{upper} = '{name}/{unit:e}'\n",
                0.7 * unit
            );
            text += &format!("rates.{name} = '{:e}*({rate})'\n", unit / units[0]);
        }
        (Model::from_toml(&text).unwrap(), units)
    }

    /// The cycles, with periods in the web's own unit of time.
    fn cycles(&self, spelling: Spelling, scan: &Scan) -> CycleDiagram {
        let (model, units) = self.model(spelling);
        let equilibria = System::new(&model).unwrap().diagram(&[1.0], scan);
        let mut found = Shooting::new(&model)
            .unwrap()
            .diagram(&[1.0], scan, &equilibria);
        let cycles = found
            .branches
            .iter_mut()
            .flat_map(|piece| &mut piece.points);
        cycles.for_each(|cycle| cycle.period /= units[0]);
        found
    }
}

/// The period and the stability of each cycle at one value, unless a piece ends beside it.
fn cycles_at(found: &CycleDiagram, value: f64) -> Option<Vec<(f64, bool)>> {
    let mut cycles = Vec::new();
    for piece in &found.branches {
        let ends = [&piece.points[0], &piece.points[piece.points.len() - 1]];
        if ends.iter().any(|end| (end.parameter - value).abs() < 0.02) {
            return None;
        }
        for pair in piece.points.windows(2) {
            let share = (value - pair[0].parameter) / (pair[1].parameter - pair[0].parameter);
            let period = pair[0].period + share * (pair[1].period - pair[0].period);
            cycles.extend(
                (0.0..1.0)
                    .contains(&share)
                    .then_some((period, piece.is_stable)),
            );
        }
    }
    cycles.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some(cycles)
}

/// Checks that two diagrams agree between two values: in their stable cycles, or in all.
fn compare(
    found: [&CycleDiagram; 2],
    (from, to): (f64, f64),
    is_whole: bool,
) -> Result<(), String> {
    for value in (0..40).map(|k| from + (to - from) * (f64::from(k) + 0.5) / 40.0) {
        let [Some(mut a), Some(mut b)] = found.map(|found| cycles_at(found, value)) else {
            continue;
        };
        [&mut a, &mut b]
            .into_iter()
            .for_each(|cycles| cycles.retain(|cycle| is_whole || cycle.1));
        let agree =
            |(a, b): (&(f64, bool), &(f64, bool))| a.1 == b.1 && (a.0 / b.0 - 1.0).abs() < 0.005;
        if a.len() != b.len() || !a.iter().zip(&b).all(agree) {
            return Err(format!("at {value}: {a:?} and {b:?}"));
        }
    }
    Ok(())
}

/// Checks the middle of each piece against runs from all over its cycle's extent.
fn simulate(model: &Model, found: &CycleDiagram) -> Result<(), String> {
    /// An absent species is given this chance to invade.
    const RARE: f64 = 1e-6;
    let flow = Flow::new(
        &without_cancellation(model),
        &Solver::default(),
        Watch::default().statistics(),
    );
    for piece in found.branches.iter().filter(|piece| piece.points.len() > 8) {
        let ends = [&piece.points[0], &piece.points[piece.points.len() - 1]];
        let gap = |cycle: &&CyclePoint| {
            (cycle.parameter - 0.5 * (ends[0].parameter + ends[1].parameter)).abs()
        };
        let cycle = piece
            .points
            .iter()
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))
            .unwrap();
        let (values, states) = ([cycle.parameter], 0..cycle.min.len());
        let extent = |i: usize| cycle.max[i] - cycle.min[i];
        let state =
            |run: u64, i: usize| (cycle.min[i] + extent(i) * uniform(run, &[i as u64])).max(RARE);
        let starts = Vec::from_iter(
            (0..16).map(|run| Vec::from_iter(states.clone().map(|i| state(run, i)))),
        );
        let is_reached = |laps: f64| {
            let run = |start| {
                Point::new(&values, laps * cycle.period)
                    .start(start)
                    .transient((laps - 2.0) * cycle.period)
            };
            let courses = flow.run(&Vec::from_iter(starts.iter().map(|start| run(start))));
            courses
                .iter()
                .filter(|run| run.failure.is_none())
                .any(|run| {
                    let gap = |i: usize| {
                        (run.max[i] - cycle.max[i]).abs() + (run.min[i] - cycle.min[i]).abs()
                    };
                    states
                        .clone()
                        .all(|i| gap(i) < 2e-3 * extent(i) + 0.1 * RARE)
                })
        };
        if [100.0, 3000.0]
            .into_iter()
            .all(|laps| is_reached(laps) != piece.is_stable)
        {
            return Err(format!("stable is {} at {cycle:?}", piece.is_stable));
        }
    }
    Ok(())
}

/// Returns whether the web has any cycle.
fn check(web: &Web) -> Result<bool, String> {
    let (plain, scan) = (Spelling::default(), Scan::new(0, RANGE.0, RANGE.1));
    let found = web.cycles(plain, &scan);
    if let Some(remark) = found.remarks.iter().find(|remark| {
        !matches!(
            remark,
            CycleRemark::Homoclinic(_) | CycleRemark::Explosion(_)
        )
    }) {
        return Err(format!("{remark:?}"));
    }
    let other = Spelling {
        is_rescaled: true,
        is_reversed: true,
    };
    compare([&found, &web.cycles(other, &scan)], RANGE, true)
        .map_err(|e| format!("other units, {e}"))?;
    let mut boxed = scan.clone();
    boxed.region =
        (0..web.rates.len()).fold(Region::default(), |region, i| region.with(i, 0.0, 300.0));
    compare([&found, &web.cycles(plain, &boxed)], RANGE, true)
        .map_err(|e| format!("another box, {e}"))?;
    let from = 1.0 + 5.0 * uniform(web.seed, &[30]);
    let (part, to) = (
        web.cycles(plain, &Scan::new(0, from, from + 2.5)),
        from + 2.5,
    );
    // No run at an end of the range can find a cycle that is stable only inside it.
    let is_inside = |piece: &CycleBranch| {
        let mut cycles = piece.points.iter();
        piece.is_stable
            && cycles.all(|c| {
                (from..to).contains(&c.parameter) && c.bifurcation != Some(BifurcationKind::Hopf)
            })
    };
    if !found.branches.iter().any(is_inside) {
        compare([&found, &part], (from, to), false).map_err(|e| format!("from {from}, {e}"))?;
    }
    simulate(&web.model(plain).0, &found)?;
    Ok(!found.branches.is_empty())
}

#[test]
fn random_webs_have_the_same_cycles_however_they_are_asked_for() {
    let mut cycling = 0;
    for web in (0..6).map(Web::new) {
        let fail = |fault| panic!("seed {}, {fault}: {:?}", web.seed, web.rates);
        cycling += usize::from(check(&web).unwrap_or_else(fail));
    }
    assert!(cycling >= 4, "{cycling}");
}
