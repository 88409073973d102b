//! How an observation scatters about the model, written so that least squares maximises the likelihood.
//!
//! Minus twice the log-likelihood of an observation is r² + c. The deviance residual r is 0 where
//! the mean equals the observation, and c does not depend on the mean (McCullagh and Nelder,
//! "Generalized linear models", 1989).

use std::f64::consts::TAU;

/// The residual of a count of 0 is infinitely steep at a mean of 0, and flat below it. For a descent
/// that corner is rounded over this width, which is far below any mean that counts could show.
const CORNER: f64 = 1e-6;
/// From here on, four terms of Stirling's series are as exact as a double.
const STIRLING: f64 = 20.0;
/// Below this, six terms of the series of u − ln(1 + u) are more exact than the difference.
const SMALL: f64 = 5e-3;

/// The distribution of an observation about the model's value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Errors {
    /// Normal, with one unknown variance for all such observations.
    #[default]
    Normal,
    /// A count whose variance is its mean.
    Poisson,
    /// A count whose variance is mean + mean²/k, with one unknown dispersion k for all such counts.
    NegBinomial,
}

/// What sets the size of the errors: the dispersion k, and the standard deviation σ of normal ones.
pub(super) type Spreads = [f64; 2];
pub(super) const DISPERSION: usize = 0;
pub(super) const SIGMA: usize = 1;

/// One observation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Datum {
    pub errors: Errors,
    pub value: f64,
}

impl Datum {
    /// Which of the [`Spreads`] sets the size of its error.
    pub fn spread(self) -> Option<usize> {
        match self.errors {
            Errors::Normal => Some(SIGMA),
            Errors::Poisson => None,
            Errors::NegBinomial => Some(DISPERSION),
        }
    }

    /// The variance of a count over its mean.
    fn crowding(self, mean: f64, spreads: Spreads) -> f64 {
        match self.errors {
            Errors::NegBinomial => 1.0 + mean / spreads[DISPERSION],
            _ => 1.0,
        }
    }

    pub fn variance(self, gives: f64, spreads: Spreads) -> f64 {
        let mean = self.mean(gives).0;
        match self.errors {
            Errors::Normal => spreads[SIGMA] * spreads[SIGMA],
            _ => mean * self.crowding(mean, spreads),
        }
    }

    /// The mean that a descent takes a count to have, and its slope by what the model gives.
    fn mean(self, gives: f64) -> (f64, f64) {
        if self.errors == Errors::Normal || self.value > 0.0 {
            return (gives, 1.0);
        }
        let root = libm::hypot(gives, CORNER);
        let rise = CORNER * CORNER / (2.0 * (root + gives.abs()));
        let mean = gives.max(0.0) + rise;
        (mean, mean / root)
    }

    /// The deviance residual, and its slope by what the model `gives`: the mean of a count, or else
    /// its distance from the observation. A mean below 0 counts as 0.
    pub fn exact_residual(self, gives: f64, spreads: Spreads) -> (f64, f64) {
        let (count, k) = (self.value, spreads[DISPERSION]);
        let mean = match gives {
            _ if self.errors == Errors::Normal => {
                return (gives / spreads[SIGMA], 1.0 / spreads[SIGMA]);
            }
            ..=0.0 if count > 0.0 => return (f64::NEG_INFINITY, 0.0),
            ..=0.0 => return (0.0, 0.0),
            mean => mean,
        };
        let (gap, crowding) = (mean - count, self.crowding(mean, spreads));
        let half = match self.errors {
            Errors::Poisson => divergence(count, mean, gap),
            _ => {
                let (both, gap) = ((count + k) / (mean + k), gap / crowding);
                divergence(count, both * mean, gap) + divergence(k, both * k, -gap)
            }
        };
        match (2.0 * half).sqrt().copysign(gap) {
            0.0 => (0.0, 1.0 / (mean * crowding).sqrt()),
            residual => (residual, gap / mean / crowding / residual),
        }
    }

    /// The same with the corner at a mean of 0 rounded off.
    pub fn residual(self, gives: f64, spreads: Spreads) -> (f64, f64) {
        let (mean, rise) = self.mean(gives);
        let (residual, slope) = self.exact_residual(mean, spreads);
        (residual, slope * rise)
    }

    /// The residual's standard deviation, going by its slope. It turns that slope into the root of
    /// Fisher's information.
    pub fn noise(self, gives: f64, spreads: Spreads) -> f64 {
        match self.exact_residual(self.mean(gives).0, spreads).1 {
            0.0 => 0.0,
            slope => 1.0 / (slope * self.variance(gives, spreads).sqrt()),
        }
    }

    /// The part of c that the spreads change. For a count it is positive, and falls to 0 as k grows.
    pub fn price(self, spreads: Spreads) -> f64 {
        let (count, k) = (self.value, spreads[DISPERSION]);
        match self.errors {
            Errors::Normal => 2.0 * libm::log(spreads[SIGMA]),
            Errors::Poisson => 0.0,
            Errors::NegBinomial => {
                libm::log1p(count / k) + 2.0 * (stirling_error(k) - stirling_error(count + k))
            }
        }
    }

    /// Minus twice the log-likelihood, less its constant.
    pub fn misfit(self, gives: f64, spreads: Spreads) -> f64 {
        let residual = self.residual(gives, spreads).0;
        residual * residual + self.price(spreads)
    }

    /// That constant.
    pub fn constant(self) -> f64 {
        match (self.errors, self.value) {
            (Errors::Normal, _) => libm::log(TAU),
            (_, 0.0) => 0.0,
            (_, count) => libm::log(TAU * count) + 2.0 * stirling_error(count),
        }
    }
}

/// x ln(x/m) + m − x, given `gap` = m − x, without the loss of digits where the two are close.
fn divergence(x: f64, m: f64, gap: f64) -> f64 {
    let u = gap / x;
    if x == 0.0 {
        m
    } else if u.abs() < SMALL {
        let series = [7.0, 6.0, 5.0, 4.0, 3.0, 2.0].iter();
        gap * u * series.fold(0.0, |sum, power| 1.0 / power - u * sum)
    } else {
        gap - x * libm::log(m / x)
    }
}

/// ln Γ(x) less Stirling's formula for it.
fn stirling_error(x: f64) -> f64 {
    if x < STIRLING {
        return libm::lgamma(x) - (x - 0.5) * libm::log(x) + x - 0.5 * libm::log(TAU);
    }
    let y = 1.0 / (x * x);
    (1.0 / 12.0 - y * (1.0 / 360.0 - y * (1.0 / 1260.0 - y / 1680.0))) / x
}

#[test]
fn residuals_give_the_probabilities_and_have_their_slopes() {
    use libm::{lgamma, log};
    for (value, mean, k) in [
        (0.0, 0.3, 2.0),
        (1.0, 1e-9, 0.5),
        (7.0, 7.0, 30.0),
        (250.0, 250.5, 0.05),
        (40.0, 3000.0, 900.0),
    ] {
        let poisson = value * log(mean) - mean - lgamma(value + 1.0);
        let mixed = lgamma(value + k) - lgamma(k) - lgamma(value + 1.0)
            + k * log(k / (k + mean))
            + value * log(mean / (k + mean));
        for (errors, expected) in [(Errors::Poisson, poisson), (Errors::NegBinomial, mixed)] {
            let (datum, spreads) = (Datum { errors, value }, [k, 1.0]);
            let found = -0.5 * (datum.misfit(mean, spreads) + datum.constant());
            assert!((found - expected).abs() < 1e-10, "{datum:?}");
            let [below, at, above] =
                [0.9999, 1.0, 1.0001].map(|share| datum.residual(share * mean, spreads));
            let slope = (above.0 - below.0) / (2e-4 * mean);
            assert!((slope / at.1 - 1.0).abs() < 1e-6, "{datum:?}");
        }
    }
}
