//! The Runge–Kutta methods that carry the states across a stage.

/// A diagonally implicit method, or an explicit one if `diagonal` is 0.
pub(super) struct Tableau {
    pub diagonal: f64,
    /// The coefficients below the diagonal.
    pub a: &'static [&'static [f64]],
    pub b: &'static [f64],
    pub c: &'static [f64],
}

pub(super) const MOST_POINTS: usize = 5;

const CLASSICAL: Tableau = Tableau {
    diagonal: 0.0,
    a: &[&[], &[0.5], &[0.0, 0.5], &[0.0, 0.0, 1.0]],
    b: &[1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0],
    c: &[0.0, 0.5, 0.5, 1.0],
};

/// The L-stable SDIRK method of order 4 (Hairer and Wanner, Solving Ordinary Differential
/// Equations II, section IV.6).
const STIFF: Tableau = Tableau {
    diagonal: 0.25,
    a: &[
        &[],
        &[0.5],
        &[17.0 / 50.0, -1.0 / 25.0],
        &[371.0 / 1360.0, -137.0 / 2720.0, 15.0 / 544.0],
        &[25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0],
    ],
    b: &[25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0, 0.25],
    c: &[0.25, 0.75, 11.0 / 20.0, 0.5, 1.0],
};

/// A method and a number of equal steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::control) struct Scheme {
    pub is_stiff: bool,
    pub steps: usize,
}

impl Scheme {
    pub const CHEAPEST: Self = Self {
        is_stiff: false,
        steps: 1,
    };
    /// An implicit step costs about as much as this many explicit ones.
    const STIFF_COST: usize = 8;

    pub(super) fn tableau(self) -> &'static Tableau {
        if self.is_stiff { &STIFF } else { &CLASSICAL }
    }

    /// The work of crossing a stage, in explicit steps.
    pub fn cost(self) -> usize {
        self.steps * if self.is_stiff { Self::STIFF_COST } else { 1 }
    }

    /// The schemes that cost at most `most`, from the cheapest up.
    pub(super) fn ladder(most: usize) -> impl Iterator<Item = Self> {
        (0..=most.ilog2())
            .flat_map(|power| [(false, 1 << power), (true, (1 << power) / Self::STIFF_COST)])
            .filter(|&(_, steps)| steps > 0)
            .map(|(is_stiff, steps)| Self { is_stiff, steps })
    }

    /// Whether it is worth trying on a stage that is `stiffness` times as long as the shortest
    /// time scale. An explicit method must be stable even where nothing moves, because the
    /// derivatives would not be.
    pub(super) fn suits(self, stiffness: f64) -> bool {
        match self.is_stiff {
            true => stiffness > 4.0,
            false => stiffness <= 2.0 * self.steps as f64,
        }
    }
}
