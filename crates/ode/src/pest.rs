//! The closed forms of the built-in model `pest` (Silveira, 2014, chapter 2):
//!
//! ```text
//! dn/dt = f (a − n) − (b + c1) n − n p / (1 + n)
//! df/dt = b d n − c2 f
//! dp/dt = e n p / (1 + n) − c3 p
//! ```
//!
//! ```
//! use limiar_ode::pest::{Outcome, Pest};
//!
//! assert_eq!(Pest::SET_A.outcome(), Outcome::Coexistence);
//! assert_eq!(Pest::SET_B.outcome(), Outcome::Oscillation);
//! assert!(Pest { a: 7.098996498, ..Pest::SET_A }.liu().unwrap().margin().abs() < 1e-7);
//! ```

use limiar_model::Model;

/// The parameters, all of which the formulas take to be positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pest {
    /// The carrying capacity of the larvae.
    pub a: f64,
    /// The maturation rate.
    pub b: f64,
    /// The mortality of the larvae.
    pub c1: f64,
    /// The mortality of the females.
    pub c2: f64,
    /// The mortality of the enemies.
    pub c3: f64,
    /// The share of females, scaled.
    pub d: f64,
    /// The conversion of larvae into enemies.
    pub e: f64,
}

/// A state of the model.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Densities {
    /// Larvae.
    pub n: f64,
    /// Adult females.
    pub f: f64,
    /// Natural enemies.
    pub p: f64,
}

impl From<Densities> for [f64; 3] {
    fn from(state: Densities) -> Self {
        [state.n, state.f, state.p]
    }
}

/// Which equilibrium is stable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// E0, for R0 ≤ 1.
    Extinction,
    /// E1, for R0 > 1 and R1 ≤ 1.
    PestAlone,
    /// E2, for R0 > 1, R1 > 1 and R2 < 1.
    Coexistence,
    /// None: E2 exists, and has lost its stability at a Hopf point.
    Oscillation,
}

/// The characteristic polynomial λ³ + p2 λ² + p1 λ + p0 at E2, for the criterion of Liu (1994).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Liu {
    /// The constant term.
    pub p0: f64,
    /// The coefficient of λ.
    pub p1: f64,
    /// The coefficient of λ².
    pub p2: f64,
}

impl Liu {
    /// p1 p2 − p0. With p0 and p1 positive, it is 0 at a Hopf point.
    pub fn margin(&self) -> f64 {
        self.p1 * self.p2 - self.p0
    }

    /// Whether every root has a negative real part (Routh–Hurwitz).
    pub fn is_stable(&self) -> bool {
        self.p0 > 0.0 && self.p2 > 0.0 && self.margin() > 0.0
    }

    /// √p1, which at a Hopf point is the frequency of the oscillation.
    pub fn frequency(&self) -> Option<f64> {
        (self.p0 > 0.0 && self.p1 > 0.0).then(|| self.p1.sqrt())
    }
}

impl Pest {
    /// The default set, for which coexistence is stable.
    pub const SET_A: Pest = Pest {
        a: 2.0,
        b: 0.7,
        c1: 0.2,
        c2: 0.3,
        c3: 0.2,
        d: 0.7,
        e: 0.4,
    };
    /// The set that oscillates.
    pub const SET_B: Pest = Pest {
        a: 8.0,
        ..Self::SET_A
    };

    /// The values of these seven among a model's parameters, if it has them all.
    pub fn of(model: &Model, parameters: &[f64]) -> Option<Self> {
        let value = |name| parameters.get(model.parameter(name)?).copied();
        Some(Self {
            a: value("a")?,
            b: value("b")?,
            c1: value("c1")?,
            c2: value("c2")?,
            c3: value("c3")?,
            d: value("d")?,
            e: value("e")?,
        })
    }

    /// R0 = a b d / ((b + c1) c2): the pest persists above 1.
    pub fn r0(&self) -> f64 {
        self.a * self.b * self.d / ((self.b + self.c1) * self.c2)
    }

    /// R1 = (e / c3) a (R0 − 1) / (R0 + a (R0 − 1)): the enemy invades E1 above 1.
    pub fn r1(&self) -> f64 {
        let excess = self.a * (self.r0() - 1.0);
        self.e / self.c3 * excess / (self.r0() + excess)
    }

    /// R2, which may be negative: E2 is stable below 1.
    pub fn r2(&self) -> f64 {
        let [a, b, c1, c2, c3, d, e] = self.values();
        let gain = e - c3;
        let first = gain * (a * b * d * gain + c2 * c3 * (b + c1)) + b * d * c3 * c3;
        let second = c3 * (gain * (a * b * d - c2 * (b + c1)) - b * d * c3);
        (first + e * c2 * c2 * gain) * (second - b * d * e * c3) * c2 / (first * second * gain)
    }

    /// Extinction.
    pub fn e0(&self) -> Densities {
        Densities::default()
    }

    /// The pest alone, if R0 > 1.
    pub fn e1(&self) -> Option<Densities> {
        let n = self.a * (1.0 - 1.0 / self.r0());
        (self.r0() > 1.0).then(|| Densities {
            n,
            f: self.females(n),
            p: 0.0,
        })
    }

    /// Coexistence, if R0 > 1 and R1 > 1.
    pub fn e2(&self) -> Option<Densities> {
        let n = self.c3 / (self.e - self.c3);
        let f = self.females(n);
        let p = (f * (self.a - n) - (self.b + self.c1) * n) * (1.0 + n) / n;
        (self.r0() > 1.0 && self.r1() > 1.0).then_some(Densities { n, f, p })
    }

    /// The characteristic polynomial at E2, if that exists.
    pub fn liu(&self) -> Option<Liu> {
        let Densities { n, f, p } = self.e2()?;
        let meetings = p / ((1.0 + n) * (1.0 + n));
        let loss = f + self.b + self.c1 + meetings;
        let predation = self.c3 * meetings;
        Some(Liu {
            p0: self.c2 * predation,
            p1: self.c2 * loss - self.b * self.d * (self.a - n) + predation,
            p2: loss + self.c2,
        })
    }

    /// Where small disturbances lead.
    pub fn outcome(&self) -> Outcome {
        match (self.e1(), self.e2()) {
            (None, _) => Outcome::Extinction,
            (_, None) => Outcome::PestAlone,
            _ if self.r2() < 1.0 => Outcome::Coexistence,
            _ => Outcome::Oscillation,
        }
    }

    pub(crate) fn values(&self) -> [f64; 7] {
        [self.a, self.b, self.c1, self.c2, self.c3, self.d, self.e]
    }

    fn females(&self, larvae: f64) -> f64 {
        self.b * self.d * larvae / self.c2
    }
}
