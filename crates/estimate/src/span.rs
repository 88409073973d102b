//! The values that one parameter may take.

#[derive(Clone, Copy, Debug, PartialEq)]
enum Scale {
    Linear,
    Log,
    Whole,
    /// The values, or their logarithms, are normal.
    Normal {
        mean: f64,
        sd: f64,
        is_log: bool,
    },
}

/// A normal distribution ends this many standard deviations out. Less than one value in 10⁹ lies
/// beyond, which no design is large enough to draw.
const TAIL: f64 = 6.2;

/// The chance of a standard normal value below `z`.
fn below(z: f64) -> f64 {
    0.5 * libm::erfc(-z * std::f64::consts::FRAC_1_SQRT_2)
}

/// The inverse of [`below`], up to a chance of one half. The logarithm of `below` is concave, so
/// Newton's method rises to the answer from a start under it.
fn lower_quantile(chance: f64) -> f64 {
    let target = libm::log(chance);
    let step = |z: f64, _| {
        let density = libm::exp(-0.5 * z * z) / std::f64::consts::TAU.sqrt();
        z + (target - libm::log(below(z))) * below(z) / density
    };
    (0..7).fold(-(-2.0 * target).sqrt(), step)
}

/// A range of values, and how samples are spread over it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    low: f64,
    high: f64,
    scale: Scale,
}

impl Span {
    /// Values spread evenly from `low` to `high`.
    pub fn linear(low: f64, high: f64) -> Self {
        let scale = Scale::Linear;
        Self { low, high, scale }
    }

    /// Values whose logarithms are spread evenly. `low` must be above 0.
    pub fn log(low: f64, high: f64) -> Self {
        let scale = Scale::Log;
        Self { low, high, scale }
    }

    /// The whole numbers from `low` to `high`, each as likely as another.
    pub fn whole(low: f64, high: f64) -> Self {
        let (low, high, scale) = (low.ceil(), high.floor(), Scale::Whole);
        Self { low, high, scale }
    }

    /// A normal distribution. `sd` must be above 0.
    pub fn normal(mean: f64, sd: f64) -> Self {
        let (low, high, is_log) = (mean - TAIL * sd, mean + TAIL * sd, false);
        let scale = Scale::Normal { mean, sd, is_log };
        Self { low, high, scale }
    }

    /// Values whose logarithms are normal with this `mean` and `sd`.
    pub fn lognormal(mean: f64, sd: f64) -> Self {
        let [low, high] = [mean - TAIL * sd, mean + TAIL * sd].map(libm::exp);
        let scale = Scale::Normal {
            mean,
            sd,
            is_log: true,
        };
        Self { low, high, scale }
    }

    /// The part of it from `low` to `high`. A distribution is truncated there.
    #[must_use]
    pub fn within(self, low: f64, high: f64) -> Self {
        let (low, high) = (self.low.max(low), self.high.min(high));
        Self { low, high, ..self }
    }

    /// The least value.
    pub fn low(&self) -> f64 {
        self.low
    }

    /// The greatest value.
    pub fn high(&self) -> f64 {
        self.high
    }

    /// Whether it was made by [`Span::log`] or [`Span::lognormal`].
    pub fn is_log(&self) -> bool {
        matches!(self.scale, Scale::Log | Scale::Normal { is_log: true, .. })
    }

    /// The value a `share` of the way along, which is exactly an end at 0 and at 1.
    pub fn at(&self, share: f64) -> f64 {
        let Self { low, high, scale } = *self;
        let value = match scale {
            _ if share <= 0.0 => low,
            _ if share >= 1.0 => high,
            Scale::Linear => low * (1.0 - share) + high * share,
            Scale::Log => libm::exp(libm::log(low) * (1.0 - share) + libm::log(high) * share),
            Scale::Whole => (low + share * (high - low + 1.0)).floor(),
            Scale::Normal { mean, sd, is_log } => {
                let [from, to] =
                    [low, high].map(|x| (if is_log { libm::log(x) } else { x } - mean) / sd);
                // Each tail is counted from its own side, where a small chance keeps its digits.
                let under =
                    |sign: f64| below(sign * from) * (1.0 - share) + below(sign * to) * share;
                let sign = if under(1.0) <= 0.5 { 1.0 } else { -1.0 };
                let value = mean + sd * sign * lower_quantile(under(sign));
                if is_log { libm::exp(value) } else { value }
            }
        };
        value.max(low).min(high)
    }
}
