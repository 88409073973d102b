//! The distributions that formulas draw from.
//!
//! A draw is a function of its arguments and of its *luck*, a uniform number between 0 and 1. All
//! but the gamma and the negative binomial are the quantile at that luck, so with the same luck a
//! larger mean never gives a smaller draw. Those two come close to that.

use super::quantiles::{count, each, normal};
use super::{exp, log, log1p};
use crate::{random, significant};

/// How far rounding may take a count from a whole number, as in 0.1 × 30: this much, and a few
/// units in its last place.
const ROUNDING: f64 = 1e-9;

/// A distribution, with the arguments that formulas give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Law {
    /// `rand()`
    Uniform,
    /// `normal(mean, sd)`
    Normal,
    /// `lognormal(meanlog, sdlog)`
    Lognormal,
    /// `gamma(shape, scale)`
    Gamma,
    /// `poisson(mean)`
    Poisson,
    /// `binomial(n, p)`
    Binomial,
    /// `negbinomial(mean, k)`, whose variance is mean + mean²/k.
    NegativeBinomial,
}

/// What an argument may be.
#[derive(Clone, Copy)]
enum Domain {
    Any,
    NotNegative,
    Positive,
    Whole,
    Share,
}

impl Domain {
    #[inline(always)]
    fn has(self, x: f64) -> bool {
        match self {
            Domain::Any => !x.is_nan(),
            Domain::NotNegative => x >= 0.0,
            Domain::Positive => x > 0.0,
            Domain::Whole => (x - whole(x).abs()).abs() <= ROUNDING + 4.0 * f64::EPSILON * x,
            Domain::Share => (0.0..=1.0).contains(&x),
        }
    }

    fn words(self) -> &'static str {
        match self {
            Domain::Any => "a number",
            Domain::NotNegative => "0 or more",
            Domain::Positive => "above 0",
            Domain::Whole => "a whole number, 0 or more, such as round(…) gives",
            Domain::Share => "from 0 to 1",
        }
    }
}

/// The nearest whole number to one that is near it.
#[inline(always)]
fn whole(x: f64) -> f64 {
    (x + 0.25).floor()
}

impl Law {
    /// Every one.
    pub const ALL: &[Law] = &[
        Law::Uniform,
        Law::Normal,
        Law::Lognormal,
        Law::Gamma,
        Law::Poisson,
        Law::Binomial,
        Law::NegativeBinomial,
    ];

    /// Its name in formulas.
    pub fn name(self) -> &'static str {
        self.signature().0
    }

    /// The names of its arguments.
    pub fn arguments(self) -> Vec<&'static str> {
        Vec::from_iter(self.signature().1.iter().map(|argument| argument.0))
    }

    #[inline(always)]
    fn signature(self) -> (&'static str, &'static [(&'static str, Domain)]) {
        use Domain::{Any, NotNegative, Positive, Share, Whole};
        match self {
            Law::Uniform => ("rand", &[]),
            Law::Normal => ("normal", &[("mean", Any), ("sd", NotNegative)]),
            Law::Lognormal => ("lognormal", &[("meanlog", Any), ("sdlog", NotNegative)]),
            Law::Gamma => ("gamma", &[("shape", NotNegative), ("scale", NotNegative)]),
            Law::Poisson => ("poisson", &[("mean", NotNegative)]),
            Law::Binomial => ("binomial", &[("n", Whole), ("p", Share)]),
            Law::NegativeBinomial => ("negbinomial", &[("mean", NotNegative), ("k", Positive)]),
        }
    }

    /// What is wrong with the first of these arguments that is known and out of its range.
    pub fn refuses(self, arguments: [Option<f64>; 2]) -> Option<String> {
        let (name, own) = self.signature();
        own.iter().zip(arguments).find_map(|(&(what, domain), x)| {
            let x = significant(x.filter(|&x| !domain.has(x))?, 12);
            let shown = match x {
                _ if x.is_nan() => "not a number".into(),
                _ if x == 0.0 || (1e-4..1e12).contains(&x.abs()) => format!("{x}"),
                _ => format!("{x:e}"),
            };
            let wanted = domain.words();
            Some(format!(
                "the {what} of `{name}` is {shown}, but it must be {wanted}"
            ))
        })
    }

    /// The draw with this luck, or NaN if an argument is out of its range. Those that it does not
    /// take may be anything. Every back end gives these same bits.
    pub fn apply(self, luck: f64, a: f64, b: f64) -> f64 {
        self.draw(&[luck], &[a], &[b])[0]
    }

    /// The same in several lanes.
    #[inline(always)]
    pub(super) fn draw<const N: usize>(self, u: &[f64; N], a: &[f64; N], b: &[f64; N]) -> [f64; N] {
        // A lane that is idle or at fault may hold anything, and must not keep a loop going.
        let mut faults = each::<N>(|i| f64::from(!((u[i] > 0.0) & (u[i] < 1.0))));
        for (&(_, domain), x) in self.signature().1.iter().zip([a, b]) {
            faults = each(|i| if domain.has(x[i]) { faults[i] } else { 1.0 });
        }
        let sound = |x: &[f64; N], or: f64| each(|i| if faults[i] == 0.0 { x[i] } else { or });
        let (u, a, b): ([f64; N], [f64; N], [f64; N]) =
            (sound(u, 0.5), sound(a, 0.0), sound(b, 1.0));
        let mut z = [0.0; N];
        if !matches!(self, Law::Uniform | Law::Poisson | Law::Binomial) {
            z = normal(&u);
        }
        let values = match self {
            Law::Uniform => u,
            Law::Normal => each(|i| a[i] + b[i] * z[i]),
            Law::Lognormal => each(
                #[inline(always)]
                |i| exp(a[i] + b[i] * z[i]),
            ),
            Law::Gamma => each(|i| b[i] * gamma(a[i], u[i], z[i])),
            Law::Poisson => count(&u, &a, None),
            Law::Binomial => {
                // Counts the rarer outcome.
                let (n, turned) = (each::<N>(|i| whole(a[i])), |i: usize| b[i] > 0.5);
                let p = each(|i| if turned(i) { 1.0 - b[i] } else { b[i] });
                let u = each(|i| if turned(i) { 1.0 - u[i] } else { u[i] });
                let rarer = count(&u, &each(|i| n[i] * p[i]), Some((&n, &p)));
                each(|i| if turned(i) { n[i] - rarer[i] } else { rarer[i] })
            }
            Law::NegativeBinomial => {
                let mean = each(|i| match a[i].max(b[i]) < f64::INFINITY {
                    true => a[i] * (gamma(b[i], u[i], z[i]) / b[i]),
                    false => a[i],
                });
                count(&each(|i| luck(u[i], -1.0)), &mean, None)
            }
        };
        sound(&values, f64::NAN)
    }
}

/// A uniform number, strictly between 0 and 1, for each pair. 1 minus it is exact.
#[inline(always)]
pub(super) fn luck(a: f64, b: f64) -> f64 {
    // Adding 0 makes −0 the same as 0.
    let bits = random::bits((a + 0.0).to_bits(), &[(b + 0.0).to_bits()]);
    let u = f64::from_bits(1f64.to_bits() | bits >> 12) - (1.0 - 0.5 * f64::EPSILON);
    if a.is_nan() | b.is_nan() { f64::NAN } else { u }
}

/// A gamma variate of scale 1, by the rejection method of Marsaglia and Tsang (2000). The first
/// proposal, which 95% of draws or more accept, comes from `z`, the normal quantile at `u`.
fn gamma(shape: f64, u: f64, mut z: f64) -> f64 {
    if shape == 0.0 || shape == f64::INFINITY {
        return shape;
    }
    if shape < 1.0 {
        return gamma(shape + 1.0, u, z) * exp(log(luck(u, 0.0)) / shape);
    }
    let d = shape - 1.0 / 3.0;
    let mut turn = 1.0;
    loop {
        let (y, test, square) = (z / (3.0 * d.sqrt()), luck(u, turn), z * z);
        // ln v + 1 − v for v = (1 + y)³, in a form that keeps its digits for a large shape.
        let loss = || 3.0 * (log1p(y) - y) - y * y * (3.0 + y);
        if y > -1.0
            && (test < 1.0 - 0.0331 * square * square || log(test) < 0.5 * square + d * loss())
        {
            return d * ((1.0 + y) * (1.0 + y) * (1.0 + y));
        }
        [z] = normal(&[luck(u, turn + 1.0)]);
        turn += 2.0;
    }
}
