//! The total and the extremes of a field.

/// The total and the extremes of a field at one step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Census {
    /// The sum over all sites.
    pub total: f64,
    /// The least value at a site.
    pub min: f64,
    /// The greatest value at a site.
    pub max: f64,
}

/// Values are added in this many separate sums, whatever the width of the vectors.
const SUMS: usize = 16;

impl Census {
    pub(crate) const EMPTY: Census = Census {
        total: 0.0,
        min: f64::INFINITY,
        max: f64::NEG_INFINITY,
    };

    /// A value that is not a number shows in the total only.
    pub(crate) fn of(values: &[f64]) -> Census {
        pulp::Arch::new().dispatch(Count(values))
    }

    #[inline(always)]
    pub(crate) fn join(self, other: Census) -> Census {
        Census {
            total: self.total + other.total,
            min: lower(self.min, other.min),
            max: higher(self.max, other.max),
        }
    }

    /// The greatest absolute value at a site.
    pub(crate) fn size(&self) -> f64 {
        self.max.max(-self.min)
    }
}

#[inline(always)]
fn lower(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn higher(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

struct Count<'a>(&'a [f64]);

impl pulp::WithSimd for Count<'_> {
    type Output = Census;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Census {
        let Census { total, min, max } = Census::EMPTY;
        let (mut totals, mut mins, mut maxes) = ([total; SUMS], [min; SUMS], [max; SUMS]);
        let (groups, rest) = self.0.as_chunks::<SUMS>();
        for group in groups {
            for k in 0..SUMS {
                totals[k] += group[k];
                mins[k] = lower(mins[k], group[k]);
                maxes[k] = higher(maxes[k], group[k]);
            }
        }
        // Keeps the compiler from shaping the loop above after the scalar work below.
        let (totals, mins, maxes) = std::hint::black_box((totals, mins, maxes));
        let lanes = (0..SUMS).map(|k| (totals[k], mins[k], maxes[k]));
        (lanes.chain(rest.iter().map(|&x| (x, x, x))))
            .fold(Census::EMPTY, |census, (total, min, max)| {
                census.join(Census { total, min, max })
            })
    }
}
