//! First guesses, from a rough simulation of many constant controls and a few random schedules.

use limiar_model::random;

use super::flow::{Accuracy, Flow, Legs, Scheme};
use super::function::Order;
use super::instance::{Control, Instance};
use super::scales::Scales;
use super::shooting::Shooting;

/// The constant controls that are simulated: half a block, so the random schedules share it.
const CONSTANTS: usize = 32;
/// The rough simulation keeps the states at the ends of this many segments.
const SEGMENTS: usize = 40;
/// A random schedule keeps each value for this many segments.
const PIECE: usize = 8;
/// A first guess needs only the shape of its path, and wild candidates must cost little.
const ROUGH: Accuracy = Accuracy {
    states: 1e-3,
    cost: None,
    work: 128,
};
/// Bounds this many times a control's size stand for no bounds.
const WIDE: f64 = 1e3;
/// A state's size is at most this many times what it reaches in the first segment.
const GROWTH: f64 = 1e4;
/// A path that passes this many times a state's size is no use as a guess.
const EXPLODED: f64 = 1e8;

/// States and controls at some times. The states are linear in between, the controls constant.
#[derive(Clone, Debug)]
pub(super) struct Sketch {
    pub times: Vec<f64>,
    pub z: Vec<f64>,
}

/// Where the iterations start.
pub(super) struct Guess {
    pub z: Vec<f64>,
    /// A small but real size for each variable.
    pub sizes: Vec<f64>,
    /// The range of the cost around the starting state.
    pub cost_range: f64,
}

pub(super) struct Guesses {
    /// The best of the constant controls.
    pub constant: Sketch,
    /// Random schedules. Where they make the states explode, those are held at their start.
    pub others: Vec<Sketch>,
    sizes: Vec<f64>,
}

/// The value at a share of a control's range. A range far wider than the control's own size is
/// covered on a logarithmic scale.
fn spread(control: &Control, share: f64) -> f64 {
    let Control {
        low, high, size, ..
    } = *control;
    if high - low <= WIDE * size {
        return low + share * (high - low);
    }
    let centre = 0f64.clamp(low, high);
    let signed = match (low < centre, centre < high) {
        (true, true) => 2.0 * share - 1.0,
        (true, false) => -share,
        (false, _) => share,
    };
    (centre + 0.1 * size * libm::sinh(7.0 * signed)).clamp(low, high)
}

/// The controls of one simulated candidate in one segment.
fn candidate(instance: &Instance, lane: usize, segment: usize) -> impl Iterator<Item = f64> {
    instance
        .controls
        .iter()
        .enumerate()
        .map(move |(j, control)| {
            let piece = if lane < CONSTANTS { 0 } else { segment / PIECE };
            let draw = random::uniform(1, &[lane as u64, piece as u64, j as u64]);
            let share = match lane {
                // The corners first, then a Latin hypercube.
                0..4 => (lane >> (j % 2) & 1) as f64,
                4..CONSTANTS => {
                    let stride = [1, 11, 5, 17, 3, 13, 9, 19][j % 8];
                    (((lane - 4) * stride % (CONSTANTS - 4)) as f64 + draw) / (CONSTANTS - 4) as f64
                }
                _ => draw,
            };
            control.inside(spread(control, share))
        })
}

impl Guesses {
    pub fn new(instance: &Instance) -> Self {
        let (n, width) = (instance.n, instance.width);
        let lanes = CONSTANTS + instance.problem.starts.saturating_sub(1);
        let length = (instance.until - instance.from) / SEGMENTS as f64;
        let times: Vec<f64> = (0..=SEGMENTS)
            .map(|k| instance.from + k as f64 * length)
            .collect();
        let (paths, scores) = simulate(instance, &times, lanes);

        let mut sizes = instance.sizes.clone();
        for (i, size) in sizes
            .iter_mut()
            .enumerate()
            .filter(|(_, size)| **size == 0.0)
        {
            let largest = |path: &Vec<f64>| path.chunks(width).fold(0.0, |a, z| z[i].abs().max(a));
            let mut reached: Vec<f64> = paths
                .iter()
                .map(largest)
                .filter(|x| x.is_normal())
                .collect();
            reached.sort_by(f64::total_cmp);
            // Unstable dynamics reach sizes that a controlled path never will.
            let early = |path: &Vec<f64>| path[width + i].abs();
            let early = paths.iter().map(early).fold(0.0, f64::max);
            let cap = if early.is_normal() {
                GROWTH * early
            } else {
                f64::INFINITY
            };
            *size = reached
                .get(reached.len() / 4)
                .map_or(1.0, |size| size.min(cap));
        }
        sizes.extend(instance.controls.iter().map(|control| control.size));

        let sketch = |lane: usize| {
            let mut z = paths[lane].clone();
            let is_tame = |z: &[f64]| (0..n).all(|i| z[i].abs() < EXPLODED * sizes[i].max(1.0));
            if !z.chunks(width).all(is_tame) {
                (z.chunks_mut(width)).for_each(|z| z[..n].copy_from_slice(&instance.start));
            }
            Sketch {
                times: times.clone(),
                z,
            }
        };
        let rank = |&a: &usize, &b: &usize| {
            (scores[a].0.total_cmp(&scores[b].0)).then(scores[a].1.total_cmp(&scores[b].1))
        };
        Self {
            constant: sketch((0..CONSTANTS).min_by(rank).unwrap_or(0)),
            others: (CONSTANTS..lanes).map(sketch).collect(),
            sizes,
        }
    }

    pub fn guess(&self, shooting: &mut Shooting, sketch: &Sketch) -> Guess {
        let held = Sketch::held(shooting.instance).on_mesh(shooting);
        Guess {
            z: sketch.on_mesh(shooting),
            cost_range: Scales::measure(shooting, &held, &self.sizes).cost_range,
            sizes: self.sizes.clone(),
        }
    }
}

/// Each candidate's states and controls at `times`, and its violation and cost.
fn simulate(instance: &Instance, times: &[f64], lanes: usize) -> (Vec<Vec<f64>>, Vec<(f64, f64)>) {
    let (n, width, problem) = (instance.n, instance.width, instance.problem);
    let mut flow = Flow::new(&problem.formulas, instance.parameters);
    flow.sizes.clone_from(&instance.sizes);
    let (mut paths, mut scores) = (vec![Vec::new(); lanes], vec![(0.0, 0.0); lanes]);
    let (mut z, mut ends) = (vec![0.0; lanes * width], vec![f64::NAN; lanes * (n + 1)]);
    (z.chunks_mut(width)).for_each(|z| z[..n].copy_from_slice(&instance.start));
    let (mut alive, mut schemes): (Vec<usize>, _) =
        ((0..lanes).collect(), vec![Scheme::CHEAPEST; lanes]);
    for (segment, span) in times.windows(2).enumerate() {
        for (lane, z) in z.chunks_mut(width).enumerate() {
            (z[n..].iter_mut().zip(candidate(instance, lane, segment))).for_each(|(z, u)| *z = u);
            paths[lane].extend_from_slice(z);
        }
        let legs = Legs {
            from: &vec![span[0]; lanes],
            until: &vec![span[1]; lanes],
            z: &z,
        };
        flow.refine(legs, &alive, ROUGH, &mut schemes, &mut ends);
        for ((z, end), score) in z.chunks_mut(width).zip(ends.chunks(n + 1)).zip(&mut scores) {
            z[..n].copy_from_slice(&end[..n]);
            score.1 += end[n];
        }
        alive.retain(|lane| z[lane * width..][..n].iter().all(|x| x.abs() < 1e150));
        score(
            &mut flow,
            instance,
            &z,
            span[1],
            segment + 1 == SEGMENTS,
            &mut scores[..CONSTANTS],
        );
    }
    for (lane, (path, score)) in paths.iter_mut().zip(&mut scores).enumerate() {
        path.extend_from_slice(&z[lane * width..][..width]);
        if !(alive.contains(&lane) && (score.0 + score.1).is_finite()) {
            *score = (f64::INFINITY, f64::INFINITY);
        }
    }
    (paths, scores)
}

/// Adds the violations at one time to the scores, and at the last time the final cost.
fn score(
    flow: &mut Flow,
    instance: &Instance,
    z: &[f64],
    t: f64,
    is_last: bool,
    scores: &mut [(f64, f64)],
) {
    let (formulas, block) = (flow.formulas, &mut flow.block);
    block.set_lanes(scores.len());
    block.row_mut(formulas.inputs.time).fill(t);
    for (j, &row) in formulas.inputs.variables.iter().enumerate() {
        (block.row_mut(row).iter_mut().zip(z.chunks(instance.width)))
            .for_each(|(to, z)| *to = z[j]);
    }
    for (stated, condition) in instance
        .problem
        .statement
        .constraints
        .iter()
        .zip(&formulas.conditions)
    {
        if is_last || !stated.is_final {
            condition.excess.run(block, Order::Values);
            for (score, &excess) in scores.iter_mut().zip(condition.excess.value(block, 0)) {
                // Unlike `max`, this keeps what is not a number.
                score.0 += stated.violation(excess).clamp(0.0, f64::INFINITY);
            }
        }
    }
    if is_last {
        formulas.final_cost.run(block, Order::Values);
        let costs = formulas.final_cost.value(block, 0);
        (scores.iter_mut().zip(costs)).for_each(|(score, cost)| score.1 += cost);
    }
}

impl Sketch {
    /// The states held at their start, which suits unstable dynamics.
    pub fn held(instance: &Instance) -> Self {
        Self {
            times: vec![instance.from, instance.until],
            z: [instance.start.clone(), instance.resting_controls()]
                .concat()
                .repeat(2),
        }
    }

    fn on_mesh(&self, shooting: &Shooting) -> Vec<f64> {
        let (instance, mesh) = (shooting.instance, shooting.mesh);
        let (n, width) = (instance.n, instance.width);
        let mut z: Vec<f64> = Vec::with_capacity(mesh.times.len() * width);
        for (k, &t) in mesh.times.iter().enumerate() {
            let segment = self
                .times
                .partition_point(|&time| time <= t)
                .clamp(1, self.times.len() - 1)
                - 1;
            let share = (t - self.times[segment]) / (self.times[segment + 1] - self.times[segment]);
            let (before, after) = self.z[segment * width..].split_at(width);
            z.extend((0..n).map(|i| before[i] + share * (after[i] - before[i])));
            match mesh.opens.get(k) {
                Some(true) => z.extend(
                    (instance.controls.iter().zip(&before[n..])).map(|(c, &u)| c.inside(u)),
                ),
                _ => z.extend_from_within(z.len() - width..z.len() - n),
            }
        }
        z
    }
}
