//! A path of states and controls, as the first guess of a search.

use super::instance::Instance;
use super::shooting::Shooting;

/// The share of the usual margins that about suits the light barrier of a search from an answer.
const NEAR_MARGIN: f64 = 0.03;

/// States and controls at some times. The states are linear in between, the controls constant.
#[derive(Clone, Debug)]
pub(super) struct Sketch {
    pub times: Vec<f64>,
    pub z: Vec<f64>,
}

/// How near to its guess a search stays at first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trust {
    /// A heavy barrier draws it to the middle of the bounds, from where it converges most surely.
    None,
    /// A lighter one leaves it in the basin of its guess.
    Basin,
    /// The same, but only the basin is wanted.
    Rough,
    /// The guess is nearly the answer, of which only the first digits are wanted.
    Answer,
}

impl Trust {
    /// The share of the usual distance that the guess keeps from bounds and constraints.
    pub fn margin(self) -> f64 {
        if self == Self::Answer {
            NEAR_MARGIN
        } else {
            1.0
        }
    }
}

/// Where the iterations start.
pub(super) struct Guess {
    pub z: Vec<f64>,
    pub costates: Vec<f64>,
    pub trust: Trust,
    /// A small but real size for each variable.
    pub sizes: Vec<f64>,
    /// The range of the cost around the starting state.
    pub cost_range: f64,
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

    /// The controls keep this share of their usual margin from the bounds.
    pub fn on_mesh(&self, shooting: &Shooting, margin: f64) -> Vec<f64> {
        let (instance, mesh) = (shooting.instance, shooting.mesh);
        let (n, width) = (instance.n, instance.width);
        let mut z: Vec<f64> = Vec::with_capacity(mesh.times.len() * width);
        for (k, &t) in mesh.times.iter().enumerate() {
            let (before, between) = interpolate(&self.times, &self.z, t);
            z.extend(between.take(n));
            let controls = instance.controls.iter().zip(&before[n..]);
            match mesh.opens.get(k) {
                Some(true) => z.extend(controls.map(|(c, &u)| c.inside_by(u, margin))),
                _ => z.extend_from_within(z.len() - width..z.len() - n),
            }
        }
        z
    }
}

/// Of `rows`, one for each of `times`: the last at or before `t`, and their straight line at `t`.
pub(super) fn interpolate<'r>(
    times: &[f64],
    rows: &'r [f64],
    t: f64,
) -> (&'r [f64], impl Iterator<Item = f64> + use<'r>) {
    let width = rows.len() / times.len();
    let k = times
        .partition_point(|&time| time <= t)
        .clamp(1, times.len() - 1)
        - 1;
    let share = (t - times[k]) / (times[k + 1] - times[k]);
    let (before, after) = rows[k * width..].split_at(width);
    let between = before
        .iter()
        .zip(after)
        .map(move |(a, b)| a + share * (b - a));
    (before, between)
}
