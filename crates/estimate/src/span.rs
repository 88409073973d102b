//! The values that one parameter may take.

#[derive(Clone, Copy, Debug, PartialEq)]
enum Scale {
    Linear,
    Log,
    Whole,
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

    /// The least value.
    pub fn low(&self) -> f64 {
        self.low
    }

    /// The greatest value.
    pub fn high(&self) -> f64 {
        self.high
    }

    /// Whether it was made by [`Span::log`].
    pub fn is_log(&self) -> bool {
        self.scale == Scale::Log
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
        };
        value.max(low).min(high)
    }
}
