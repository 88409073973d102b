//! What must hold for any community. `SEEDS=100..2000` tries other seeds than the usual few.

use limiar_model::{Scratch, Tape};
use limiar_stability::{BifurcationKind, Diagram, Region, Scan, System, modulus};

use crate::communities::{Community, SPELLINGS};

/// Tries the first seeds and some that are known to be hard, and reports all that fail.
fn for_seeds(usual: u64, hard: &[u64], check: impl Fn(u64) -> Result<(), String>) {
    let range = std::env::var("SEEDS").unwrap_or(format!("0..{usual}"));
    let (from, to) = range.split_once("..").unwrap();
    let seeds = from.parse().unwrap()..to.parse().unwrap();
    let failure = |seed| Some(format!("seed {seed}: {}", check(seed).err()?));
    let failures: Vec<String> = seeds
        .chain(hard.iter().copied())
        .filter_map(failure)
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The range in which diagrams are compared.
const RANGE: [f64; 2] = [0.1, 3.0];

fn diagram(community: &Community, [from, to]: [f64; 2]) -> Diagram {
    let unit = community.units[3];
    let mut scan = Scan::new(0, from * unit, to * unit);
    // Which longer cycles are followed depends on the flips that the range holds.
    scan.max_period = 1;
    community.system().diagram(&[1.0], &scan)
}

/// The stability of each branch that passes a value, in order.
fn passing(diagram: &Diagram, value: f64) -> Vec<bool> {
    let mut crossed = Vec::new();
    for branch in &diagram.branches {
        let steps = branch.points.windows(2);
        let crossings = steps.filter(|pair| (pair[0].0 < value) != (pair[1].0 < value));
        crossed.extend(crossings.map(|_| branch.is_stable));
    }
    crossed.sort_unstable();
    crossed
}

fn values(community: &Community) -> impl Iterator<Item = f64> {
    (100..104).map(|k| community.draw(k, RANGE[0] + 0.001, RANGE[1] - 0.001))
}

/// Whether a community that is written otherwise has the same diagram over another range.
fn agrees(
    plain: &Community,
    expected: &Diagram,
    other: &Community,
    range: [f64; 2],
) -> Result<(), String> {
    let (found, unit) = (diagram(other, range), other.units[3]);
    let listed = |diagram: &Diagram, unit: f64| -> Vec<(BifurcationKind, f64)> {
        let all = (diagram.bifurcations.iter()).map(|at| (at.kind, at.parameter / unit));
        all.filter(|at| RANGE[0] < at.1 && at.1 < RANGE[1])
            .collect()
    };
    let (mut extra, mut missing) = (listed(&found, unit), listed(expected, 1.0));
    missing.retain(|a| {
        let same = (extra.iter()).position(|b| a.0 == b.0 && (a.1 - b.1).abs() < 1e-6 * a.1);
        same.map(|k| extra.remove(k)).is_none()
    });
    let differs = values(plain).find(|&p| passing(expected, p) != passing(&found, p * unit));
    if extra.is_empty() && missing.is_empty() && differs.is_none() && found.is_complete() {
        return Ok(());
    }
    extra.truncate(9);
    Err(format!(
        "missing {missing:?}, extra {extra:?}, other branches at {differs:?}, {:?} over {range:?} in\n{}",
        found.remarks,
        other.text()
    ))
}

#[test]
fn a_diagram_does_not_depend_on_range_units_order_or_spelling() {
    for_seeds(20, &[86, 492, 735, 766], |seed| {
        let plain = Community::new(seed, 3);
        let expected = diagram(&plain, RANGE);
        let (mut scaled, mut respelt) = (plain.clone(), plain.clone());
        scaled.units = [0, 1, 2, 3, 4].map(|i| 10_f64.powf(plain.draw(110 + i, -5.0, 5.0)));
        scaled.order.rotate_left(1);
        respelt.spelling = 1 + seed as usize / 2 % (SPELLINGS - 1);
        agrees(&plain, &expected, &plain, [0.0, plain.draw(120, 3.0, 12.0)])?;
        agrees(&plain, &expected, &scaled, RANGE)?;
        agrees(&plain, &expected, &respelt, RANGE)
    });
}

#[test]
fn branches_pass_through_the_equilibria_of_a_separate_search() {
    for_seeds(20, &[], |seed| {
        let mut community = Community::new(seed, 3);
        community.spelling = seed as usize / 10 % SPELLINGS;
        let (system, diagram) = (community.system(), diagram(&community, RANGE));
        values(&community).try_for_each(|p| {
            let found = system.equilibria(&[p], &Region::default()).points;
            let mut expected: Vec<bool> = found.iter().map(|e| e.spectrum.is_stable()).collect();
            expected.sort_unstable();
            let crossed = passing(&diagram, p);
            match crossed == expected {
                true => Ok(()),
                false => Err(format!(
                    "{crossed:?} for {expected:?} at {p} in\n{}",
                    community.text()
                )),
            }
        })
    });
}

/// The model's own rates, or changes over a step, with nothing of the stability code.
fn changes(system: &System, is_map: bool, p: f64) -> impl FnMut(&[f64]) -> Vec<f64> {
    let model = system.model();
    let (tape, mut scratch) = (
        Tape::new(model.graph(), model.equations()),
        Scratch::default(),
    );
    move |state| {
        let mut values = vec![0.0; state.len()];
        tape.eval(&mut scratch, &model.inputs(state, &[p], 0.0), &mut values);
        (values
            .iter()
            .zip(state)
            .map(|(v, x)| v - x * f64::from(is_map)))
        .collect()
    }
}

/// Adds the points of a cell at which every free state's change passes through 0, by halving it.
fn scan_cell(
    change: &mut dyn FnMut(&[f64]) -> Vec<f64>,
    free: &[usize],
    cell: [[f64; 2]; 2],
    roots: &mut Vec<[f64; 2]>,
) {
    let corners = 0..1_usize << free.len();
    let corner = |bits: usize| {
        let mut point = [0.0; 2];
        (0..free.len()).for_each(|k| point[free[k]] = cell[k][bits >> k & 1]);
        point
    };
    let values: Vec<Vec<f64>> = corners.clone().map(|bits| change(&corner(bits))).collect();
    let passes =
        |&i: &usize| values.iter().any(|v| v[i] > 0.0) && values.iter().any(|v| v[i] <= 0.0);
    if !free.iter().all(passes) {
        return;
    }
    if cell[0][1] - cell[0][0] < 1e-10 * cell[0][1] {
        return roots.push(corner(0));
    }
    for bits in corners {
        let half = |k: usize| {
            let mut ends = cell[k];
            ends[1 - (bits >> k & 1)] = 0.5 * (ends[0] + ends[1]);
            ends
        };
        scan_cell(change, free, [half(0), half(1)], roots);
    }
}

#[test]
fn equilibria_include_those_of_a_dense_scan() {
    for_seeds(40, &[], |seed| {
        let community = Community::new(seed, 2);
        let (system, n, p) = (
            community.system(),
            community.species,
            community.draw(100, 0.1, 3.0),
        );
        let mut changes = changes(&system, community.is_map, p);
        let found = system.equilibria(&[p], &Region::default()).points;
        let mut roots = vec![[0.0; 2]];
        let faces: [(&[usize], [usize; 2]); 2] = [(&[0], [40_000, 1]), (&[0, 1], [400, 60])];
        for (free, cells) in &faces[..n] {
            // From 0.001 to 100, evenly in the logarithm.
            let ends = |k: usize, i: usize| {
                [i, i + 1].map(|i| 10_f64.powf(5.0 * i as f64 / cells[k] as f64 - 3.0))
            };
            for i in 0..cells[0] * cells[1] {
                let cell = [ends(0, i % cells[0]), ends(1, i / cells[0])];
                scan_cell(&mut |point| changes(&point[..n]), free, cell, &mut roots);
            }
        }
        let is_listed = |root: &&[f64; 2]| {
            let is_same =
                |state: &[f64]| (0..n).all(|i| (state[i] - root[i]).abs() <= 1e-4 * root[i]);
            found.iter().filter(|e| is_same(&e.state)).count() == 1
        };
        let missed = roots.iter().find(|root| !is_listed(root));
        let mut states = found.iter().map(|e| &e.state);
        match (
            missed,
            states.find(|state| changes(state).iter().any(|v| v.abs() > 1e-9)),
        ) {
            (None, None) => Ok(()),
            wrong => Err(format!(
                "missed and restless: {wrong:?} at {p} in\n{}",
                community.text()
            )),
        }
    });
}

#[test]
fn a_nudge_dies_away_where_an_equilibrium_is_called_stable_and_only_there() {
    const NUDGE: f64 = 1e-9;
    for_seeds(40, &[], |seed| {
        let community = Community::new(seed, 3);
        let (system, p) = (community.system(), community.draw(100, 0.1, 3.0));
        let mut changes = changes(&system, community.is_map, p);
        for rest in system.equilibria(&[p], &Region::default()).points {
            // The eigenvalues set only the length of the run and of its steps.
            let values = rest.spectrum.values();
            let fastest = values.iter().map(|v| modulus(*v)).fold(0.0, f64::max);
            let (step, rate) = match community.is_map {
                true => (1.0, modulus(values[0]).ln()),
                false => (0.5 / fastest, values[0].re),
            };
            let size = |x: f64| if x == 0.0 { 1.0 } else { x };
            let gap = |state: &[f64]| {
                let parts = (state.iter().zip(&rest.state)).map(|(x, e)| (x - e).abs() / size(*e));
                parts.fold(0.0, f64::max) / NUDGE
            };
            let moved = |state: &[f64], by: f64, along: &[f64]| -> Vec<f64> {
                state.iter().zip(along).map(|(x, v)| x + by * v).collect()
            };
            let nudge: Vec<f64> = (rest
                .state
                .iter()
                .zip([1.0, 0.7, 0.4])
                .map(|(x, share)| share * size(*x)))
            .collect();
            let mut state = moved(&rest.state, NUDGE, &nudge);
            let steps = (25.0 / (rate * step).abs()) as usize + 20;
            if steps > 200_000 {
                continue;
            }
            for _ in 0..steps {
                // Runge and Kutta's fourth-order step, for a flow.
                let stages: &[f64] = if community.is_map {
                    &[1.0]
                } else {
                    &[0.25, 1.0 / 3.0, 0.5, 1.0]
                };
                state = (stages.iter()).fold(state.clone(), |stage, share| {
                    moved(&state, share * step, &changes(&stage))
                });
                if gap(&state) > 1e4 {
                    break;
                }
            }
            if (gap(&state) < 0.1) != rest.spectrum.is_stable() {
                return Err(format!(
                    "{rest:?} led to {state:?} at {p} in\n{}",
                    community.text()
                ));
            }
        }
        Ok(())
    });
}
