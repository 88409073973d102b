//! First guesses, from a rough simulation of many constant controls and random schedules.

use limiar_model::{LANES, random};

use super::flow::{Accuracy, Flow, Legs, Scheme};
use super::function::Order;
use super::instance::{Control, Instance};
use super::scales::Scales;
use super::shooting::Shooting;
use super::sketch::{Guess, Sketch, Trust};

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
/// In the distance between candidates the controls count this much: basins are made of states.
const CONTROL_WEIGHT: f64 = 0.1;
/// How many times its size a control without near bounds is tried at: mostly, and at the most.
const NEAR: f64 = 55.0;
const FAR: f64 = 1e6;
/// The power of its rank by which a start is chosen, in turn: from a cheap one to a distant one.
const THRIFT: [f64; 3] = [6.0, 3.0, 1.0];
/// The rough searches for each start but the first.
pub(super) const ROUGH_SEARCHES: usize = 3;

pub(super) struct Guesses {
    /// The best of the constant controls.
    pub constant: Sketch,
    /// Schedules unlike it and each other. Where they make the states explode, those are held at their start.
    pub others: Vec<Sketch>,
    sizes: Vec<f64>,
}

/// The value at a share of a control's range. A range far wider than the control's own size is
/// covered on a logarithmic scale: near that size, or `far` beyond it, since the size is too small
/// if the control acts on a state that starts near 0.
fn spread(control: &Control, share: f64, far: bool) -> f64 {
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
    let top = match far {
        true => (high - low).min(FAR * size),
        false => NEAR * size,
    };
    let stretch = libm::asinh(top / (0.1 * size));
    (centre + 0.1 * size * libm::sinh(stretch * signed)).clamp(low, high)
}

/// The controls of one simulated candidate in one segment.
fn candidate(instance: &Instance, lane: usize, segment: usize) -> impl Iterator<Item = f64> {
    let draw =
        move |piece: usize, j: usize| random::uniform(1, &[lane as u64, piece as u64, j as u64]);
    // Many pieces average out, so every other schedule has just two, of which the first is often
    // short: a push that may carry the states into another basin.
    let push = SEGMENTS as f64 * draw(SEGMENTS, 0) * draw(SEGMENTS, 0);
    let piece = match lane {
        ..CONSTANTS => 0,
        _ if lane.is_multiple_of(2) => usize::from(segment as f64 > push),
        _ => segment / PIECE,
    };
    (instance.controls.iter().enumerate()).map(move |(j, control)| {
        let draw = draw(piece, j);
        let share = match lane {
            // The corners first, then a Latin hypercube.
            0..4 => (lane >> (j % 2) & 1) as f64,
            4..CONSTANTS => {
                let stride = [1, 11, 5, 17, 3, 13, 9, 19][j % 8];
                (((lane - 4) * stride % (CONSTANTS - 4)) as f64 + draw) / (CONSTANTS - 4) as f64
            }
            // Half of the pushes are followed by rest.
            _ if lane.is_multiple_of(4) && piece == 1 => return control.inside(0.0),
            _ => draw,
        };
        control.inside(spread(control, share, lane % 3 == 2))
    })
}

impl Guesses {
    pub fn new(instance: &Instance) -> Self {
        let (n, width) = (instance.n, instance.width);
        let count = ROUGH_SEARCHES * (instance.problem.starts - 1);
        let lanes = CONSTANTS + CONSTANTS.max(count);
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
        let mut order: Vec<usize> = (0..lanes).collect();
        order.sort_by(rank);
        let first = order.iter().position(|&lane| lane < CONSTANTS).unwrap_or(0);
        let ranked = order.iter().map(|&lane| sketch(lane)).collect();
        let mut guesses = Self {
            constant: sketch(order[first]),
            others: Vec::new(),
            sizes,
        };
        guesses.others = guesses
            .unlike(instance, ranked, first, count + 1)
            .split_off(1);
        guesses
    }

    /// Up to `count` of the sketches, which come best first: the one at `first`, and then each time
    /// the one that is farthest from all before it, once that is discounted by its rank. Starts that
    /// are alike would agree whether or not their minimum is the least.
    pub fn unlike(
        &self,
        instance: &Instance,
        ranked: Vec<Sketch>,
        first: usize,
        count: usize,
    ) -> Vec<Sketch> {
        // On this scale a state that explodes does not outweigh all else.
        let weight = |i: usize| if i < instance.n { 1.0 } else { CONTROL_WEIGHT };
        let place = |sketch: &Sketch| -> Vec<f64> {
            let each = sketch.z.iter().zip(self.sizes.iter().enumerate().cycle());
            each.map(|(z, (i, size))| weight(i) * libm::asinh(z / size))
                .collect()
        };
        let places: Vec<Vec<f64>> = ranked.iter().map(place).collect();
        let (mut chosen, mut distances) = (Vec::new(), vec![f64::INFINITY; ranked.len()]);
        let mut rest: Vec<usize> = (0..ranked.len()).rev().collect();
        let mut next = (first < ranked.len()).then_some(first);
        for thrift in THRIFT.into_iter().cycle().take(count) {
            let Some(last) = next else { break };
            chosen.push(ranked[last].clone());
            rest.retain(|&i| i != last);
            for &i in &rest {
                let gaps = places[i].iter().zip(&places[last]);
                distances[i] = distances[i].min(gaps.map(|(a, b)| (a - b).abs()).sum());
            }
            let merit = |i: usize| distances[i] * libm::pow((ranked.len() - i) as f64, thrift);
            next = (rest.iter().copied()).max_by(|&a, &b| merit(a).total_cmp(&merit(b)));
        }
        chosen
    }

    pub fn guess(&self, shooting: &mut Shooting, sketch: &Sketch, trust: Trust) -> Guess {
        let held = Sketch::held(shooting.instance).on_mesh(shooting, 1.0);
        Guess {
            z: sketch.on_mesh(shooting, trust.margin()),
            costates: vec![0.0; shooting.mesh.times.len() * shooting.instance.n],
            trust,
            cost_range: Scales::measure(shooting, &held, &self.sizes).cost_range,
            sizes: self.sizes.clone(),
        }
    }
}

/// Each candidate's states and controls at `times`, and its violation and cost.
fn simulate(instance: &Instance, times: &[f64], lanes: usize) -> (Vec<Vec<f64>>, Vec<(f64, f64)>) {
    let (n, width) = (instance.n, instance.width);
    let mut flow = Flow::new(instance);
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
        if !instance.progress.advance(0.0) {
            alive.clear();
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
        for (z, scores) in z.chunks(LANES * width).zip(scores.chunks_mut(LANES)) {
            let is_last = segment + 1 == SEGMENTS;
            score(&mut flow, instance, z, span[1], is_last, scores);
        }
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
    (instance.outside).fill_lanes(block, formulas.inputs.time, scores.len());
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
