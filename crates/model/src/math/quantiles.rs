//! The quantiles of the normal, Poisson and binomial distributions, in several lanes at a time. What
//! most draws need has no branch within a lane, and a lane's result does not depend on the others.

use super::{exp, log, log1p, polynomial};

/// Numerators and denominators of Wichura's (1988) algorithm AS 241, which is good to 16 digits:
/// within 0.425 of ½, down to e⁻²⁵, and beyond.
const CENTRE: [[f64; 8]; 2] = [
    [
        3.3871328727963665,
        133.14166789178438,
        1971.5909503065513,
        13731.69376550946,
        45921.95393154987,
        67265.7709270087,
        33430.57558358813,
        2509.0809287301227,
    ],
    [
        1.0,
        42.31333070160091,
        687.1870074920579,
        5394.196021424751,
        21213.794301586597,
        39307.89580009271,
        28729.085735721943,
        5226.495278852854,
    ],
];
const TAIL: [[f64; 8]; 2] = [
    [
        1.4234371107496835,
        4.630337846156546,
        5.769497221460691,
        3.6478483247632045,
        1.2704582524523684,
        0.2417807251774506,
        0.022723844989269184,
        0.0007745450142783414,
    ],
    [
        1.0,
        2.053191626637759,
        1.6763848301838038,
        0.6897673349851,
        0.14810397642748008,
        0.015198666563616457,
        0.0005475938084995345,
        1.0507500716444169e-09,
    ],
];
const FAR_TAIL: [[f64; 8]; 2] = [
    [
        6.657904643501103,
        5.463784911164114,
        1.7848265399172913,
        0.29656057182850487,
        0.026532189526576124,
        0.0012426609473880784,
        2.7115555687434876e-05,
        2.0103343992922881e-07,
    ],
    [
        1.0,
        0.599832206555888,
        0.1369298809227358,
        0.014875361290850615,
        0.0007868691311456133,
        1.8463183175100548e-05,
        1.421511758316446e-07,
        2.0442631033899397e-15,
    ],
];

/// Below this mean, counting up from 0 is quicker than the expansion and its checks.
const SMALL_MEAN: f64 = 20.0;

/// Sums of probabilities end at terms this much smaller, which no luck can tell from 0.
const NEGLIGIBLE: f64 = 1e-19;

/// Past this variance the expansion's error is below its rounding.
const HUGE_VARIANCE: f64 = 1e12;

/// A value for each lane, in a loop that vectorises.
#[inline(always)]
pub(super) fn each<const N: usize>(value: impl Fn(usize) -> f64) -> [f64; N] {
    let mut values = [0.0; N];
    for (i, slot) in values.iter_mut().enumerate() {
        *slot = value(i);
    }
    values
}

#[inline(always)]
fn any<const N: usize>(holds: impl Fn(usize) -> bool) -> bool {
    let mut found = false;
    for i in 0..N {
        found |= holds(i);
    }
    found
}

#[inline(always)]
fn ratio(x: f64, [above, below]: [[f64; 8]; 2]) -> f64 {
    polynomial(x, above) / polynomial(x, below)
}

/// The standard normal quantile at each u.
#[inline(always)]
pub(super) fn normal<const N: usize>(u: &[f64; N]) -> [f64; N] {
    let is_central = |i: usize| (u[i] - 0.5).abs() <= 0.425;
    let centre = each(
        #[inline(always)]
        |i| (u[i] - 0.5) * ratio(0.180625 - (u[i] - 0.5) * (u[i] - 0.5), CENTRE),
    );
    if !any::<N>(|i| !is_central(i)) {
        return centre;
    }
    let depth: [f64; N] = each(
        #[inline(always)]
        |i| (-log(if u[i] < 0.5 { u[i] } else { 1.0 - u[i] })).sqrt(),
    );
    let mut tail: [f64; N] = each(
        #[inline(always)]
        |i| ratio(depth[i] - 1.6, TAIL),
    );
    if any::<N>(|i| depth[i] > 5.0) {
        tail = each(|i| match depth[i] > 5.0 {
            true => ratio(depth[i] - 5.0, FAR_TAIL),
            false => tail[i],
        });
    }
    each(|i| match is_central(i) {
        true => centre[i],
        false => tail[i].copysign(u[i] - 0.5),
    })
}

/// The least count whose distribution function reaches u. It is binomial if `trials` gives n and a
/// p of at most ½, and else Poisson, which is the same with p = 0.
#[inline(always)]
pub(super) fn count<const N: usize>(
    u: &[f64; N],
    mean: &[f64; N],
    trials: Option<(&[f64; N], &[f64; N])>,
) -> [f64; N] {
    let (p, is_small) = (trials.map_or([0.0; N], |t| *t.1), |i: usize| {
        mean[i] < SMALL_MEAN
    });
    let mut counts = [0.0; N];
    if any::<N>(is_small) {
        let log_of_none = match trials {
            Some((n, _)) => each(
                #[inline(always)]
                |i| n[i] * log1p(-p[i]),
            ),
            None => each::<N>(|i| -mean[i]),
        };
        let none: [f64; N] = each(
            #[inline(always)]
            |i| exp(log_of_none[i]),
        );
        counts = from_zero(
            u,
            mean,
            &p,
            each(|i| if is_small(i) { none[i] } else { 0.0 }),
        );
    }
    if any::<N>(|i| !is_small(i)) {
        let (guess, clearance) = expansion(&normal(u), mean, &p);
        counts = each(|i| if is_small(i) { counts[i] } else { guess[i] });
        let is_doubtful =
            |i: usize| !is_small(i) & (clearance[i] < 0.0) & (mean[i] < HUGE_VARIANCE);
        if any::<N>(is_doubtful) {
            for i in (0..N).filter(|&i| is_doubtful(i)) {
                let most = trials.map_or(f64::INFINITY, |(n, _)| n[i]);
                counts[i] = search(u[i], mean[i], p[i], guess[i].clamp(0.0, most));
            }
        }
    }
    counts
}

/// Takes the probabilities of 0, 1, 2, … from u until it is used up. `chance` is that of 0.
#[inline(always)]
fn from_zero<const N: usize>(
    u: &[f64; N],
    mean: &[f64; N],
    p: &[f64; N],
    mut chance: [f64; N],
) -> [f64; N] {
    let (mut counts, mut left, mut k) = ([0.0; N], *u, 0.0);
    let scale: [f64; N] = each(|i| 1.0 / (1.0 - p[i]));
    loop {
        // Asking whether all lanes are done costs as much as a turn.
        for _ in 0..4 {
            let inverse = 1.0 / (k + 1.0);
            for i in 0..N {
                left[i] -= chance[i];
                chance[i] *= (mean[i] - k * p[i]) * (scale[i] * inverse);
                counts[i] += if (left[i] > 0.0) & (chance[i] > NEGLIGIBLE) {
                    1.0
                } else {
                    0.0
                };
            }
            k += 1.0;
        }
        if !any::<N>(|i| counts[i] == k) {
            return counts;
        }
    }
}

/// The count by a Cornish–Fisher expansion about the normal quantile w, as Giles (2016) has it for
/// the Poisson, and by how much its distance from another count exceeds its error.
#[inline(always)]
fn expansion<const N: usize>(w: &[f64; N], mean: &[f64; N], p: &[f64; N]) -> ([f64; N], [f64; N]) {
    let (mut guess, mut clearance) = ([0.0; N], [0.0; N]);
    for i in 0..N {
        let (w, mean, p, q) = (w[i], mean[i], p[i], 1.0 - p[i]);
        let (sd, square) = ((mean * q).sqrt(), w * w);
        let inverse = 1.0 / sd;
        let skew = (2.0 + 2.0 * p + (q - p) * square) * (1.0 / 6.0);
        let next = w * ((14.0 * p * q - 2.0) - (1.0 + 2.0 * p * q) * square) * (1.0 / 72.0);
        let beyond = (mean - mean.floor()) + (sd * w + (skew + next * inverse));
        // About twice the greatest error, for any p and any mean that is not small.
        let error = (4.0 + square * (2.0 + square)) * (inverse * inverse) * (1.0 / 80.0);
        guess[i] = if mean < f64::INFINITY {
            mean.floor() + beyond.floor()
        } else {
            mean
        };
        clearance[i] = 0.5 - (beyond - beyond.floor() - 0.5).abs() - error;
    }
    (guess, clearance)
}

/// The count itself, from a guess k. Summing both tails from there takes some tens of standard
/// deviations of terms, and is needed about once in ten times the variance.
#[cold]
fn search(u: f64, mean: f64, p: f64, mut k: f64) -> f64 {
    // The probability of k + 1 over that of k. Weights are over the probability of the guess.
    let growth = |k: f64| (mean - k * p) / ((k + 1.0) * (1.0 - p));
    let (mut below, mut weight, mut j) = (1.0, 1.0, k);
    while j > 0.0 && weight > NEGLIGIBLE * below {
        j -= 1.0;
        weight /= growth(j);
        below += weight;
    }
    let (mut above, mut weight, mut j) = (0.0, growth(k), k);
    while weight > NEGLIGIBLE * above {
        above += weight;
        j += 1.0;
        weight *= growth(j);
    }
    // The distribution function less u, in a form that keeps its digits in either tail.
    let (mut excess, mut weight) = (below * (1.0 - u) - above * u, 1.0);
    while excess < 0.0 && weight * growth(k) > 0.0 {
        weight *= growth(k);
        excess += weight;
        k += 1.0;
    }
    while k > 0.0 && excess >= weight {
        excess -= weight;
        k -= 1.0;
        weight /= growth(k);
    }
    k
}
