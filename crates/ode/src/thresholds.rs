//! The control thresholds of the pest model (Silveira, 2014, chapter 5).
//!
//! With G the pest model's rates, Pontryagin's conditions make the cost rate
//! w(y) = d₁G₁ + d₂G₂ − d₃G₃ stationary at the thresholds δ:
//!
//! ```text
//! δ1 = a − c2 d2/d1 = c3 d3/(d1 + d3 (e − c3))
//! δ3 = (1 + δ1)² (d2 b d − d1 (b + c1 + δ2))/(d1 + d3 e)
//! ```
//!
//! The two forms of δ1 tie d3 to the other weights. The conditions leave δ2 free; its published
//! value is d1 (b + c1) δ1/(d2 b d). The point is a saddle of w, not a minimum.
//!
//! ```
//! use limiar_ode::pest::Pest;
//! use limiar_ode::thresholds::{Design, Shape};
//!
//! let design = Design::new(Pest::SET_A, 0.2, 1.0);
//! assert!((design.thresholds().delta1 - 0.5).abs() < 1e-12);
//! assert!(design.objection().is_none());
//! assert_eq!(design.curvature().map(|c| c.shape), Some(Shape::Saddle));
//! ```

use nalgebra::DMatrix;

use crate::pest::Pest;

/// A stated d3 agrees with the tied one within this share, which allows for six printed digits.
const AGREEMENT: f64 = 1e-5;

/// The pest model's parameters and the weights of the cost.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// The pest model's parameters.
    pub pest: Pest,
    /// The weight of the larvae.
    pub d1: f64,
    /// The weight of the females.
    pub d2: f64,
    /// The weight of the enemies, if it is stated. It is admissible only if it is the tied one.
    pub d3: Option<f64>,
    /// The threshold of the females, if it is not to be the published one.
    pub delta2: Option<f64>,
}

/// The values of the closed forms. They mean nothing unless the weights are admissible.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Thresholds {
    /// Larvae above this are removed.
    pub delta1: f64,
    /// Females above this are removed.
    pub delta2: f64,
    /// Enemies are released up to this.
    pub delta3: f64,
    /// The weight of the enemies that d1 and d2 imply.
    pub d3: f64,
}

/// Why weights are not admissible.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Objection {
    /// The first condition that fails, such as `delta1 > 0`.
    pub condition: &'static str,
    /// A sentence that names it, and the values that would work.
    pub message: String,
}

/// The kind of a stationary point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Every curvature is positive.
    Minimum,
    /// Every curvature is negative.
    Maximum,
    /// There are curvatures of both signs.
    Saddle,
    /// Some curvature is 0 and the others do not decide.
    Degenerate,
}

/// The cost rate around the thresholds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curvature {
    /// w(δ)
    pub cost_rate: f64,
    /// The eigenvalues of its Hessian, in rising order.
    pub eigenvalues: [f64; 3],
    /// What they make of the point.
    pub shape: Shape,
}

impl Design {
    /// The design with the tied d3 and the published δ2.
    pub fn new(pest: Pest, d1: f64, d2: f64) -> Self {
        Self {
            pest,
            d1,
            d2,
            d3: None,
            delta2: None,
        }
    }

    /// The closed forms.
    pub fn thresholds(&self) -> Thresholds {
        let [a, b, c1, c2, c3, d, e] = self.pest.values();
        let (d1, d2) = (self.d1, self.d2);
        let delta1 = a - c2 * d2 / d1;
        let d3 = d1 * delta1 / (c3 - delta1 * (e - c3));
        let delta2 = (self.delta2).unwrap_or(d1 * (b + c1) * delta1 / (d2 * b * d));
        let delta3 =
            (1.0 + delta1) * (1.0 + delta1) * (d2 * b * d - d1 * (b + c1 + delta2)) / (d1 + d3 * e);
        Thresholds {
            delta1,
            delta2,
            delta3,
            d3,
        }
    }

    /// The open range of d1/d2 in which d3 and every threshold are positive, if there is one.
    pub fn admissible_ratios(&self) -> Option<(f64, f64)> {
        let [a, b, c1, c2, c3, d, e] = self.pest.values();
        // δ1 = a − c2/r rises with r = d1/d2, and d3 > 0 needs δ1 (e − c3) < c3.
        let excess = a * (e - c3) - c3;
        let by_d3 = if excess > 0.0 {
            c2 * (e - c3) / excess
        } else {
            f64::INFINITY
        };
        // δ3 > 0 needs r (b + c1 + δ2) < b d, and the published δ2 is (b + c1)(a r − c2)/(b d).
        let (loss, gain) = (b + c1, b * d);
        let by_delta3 = match self.delta2 {
            Some(delta2) => gain / (loss + delta2),
            None => {
                let (square, linear) = (loss * a / gain, loss * (1.0 - c2 / gain));
                2.0 * gain / (linear + (linear * linear + 4.0 * square * gain).sqrt())
            }
        };
        let (low, high) = (c2 / a, by_d3.min(by_delta3));
        (low < high && gain > 0.0 && self.delta2.is_none_or(|delta2| delta2 > 0.0))
            .then_some((low, high))
    }

    /// Why the weights are not admissible; nothing if they are.
    pub fn objection(&self) -> Option<Objection> {
        let Thresholds {
            delta1,
            delta2,
            delta3,
            d3,
        } = self.thresholds();
        let positives = [
            ("d1 > 0", self.d1),
            ("d2 > 0", self.d2),
            ("delta1 > 0", delta1),
            ("d3 > 0", d3),
            ("delta2 > 0", delta2),
            ("delta3 > 0", delta3),
        ];
        if let Some((condition, value)) = positives
            .into_iter()
            .find(|p| !(p.1 > 0.0 && p.1.is_finite()))
        {
            let found = match value.is_finite() {
                true => format!("it is {}", short(value)),
                false => "it is not finite".into(),
            };
            let message = format!(
                "the weights are not admissible: {condition} fails ({found}); {}",
                self.remedy()
            );
            return Some(Objection { condition, message });
        }
        let stated = self
            .d3
            .filter(|stated| (stated - d3).abs() > AGREEMENT * d3 || stated.is_nan())?;
        Some(Objection {
            condition: "d3 = its tied value",
            message: format!(
                "the weights are not admissible: d3 is tied to d1 and d2, so it must be {}, not {stated}; leave it out",
                short(d3)
            ),
        })
    }

    fn remedy(&self) -> String {
        let published = Self {
            delta2: None,
            ..*self
        };
        match self.admissible_ratios() {
            Some((low, high)) if self.d2 > 0.0 => format!(
                "d1/d2 must lie between {} and {}, so with d2 = {} choose d1 between {} and {}",
                short(low), short(high), self.d2, short(low * self.d2), short(high * self.d2)
            ),
            Some((low, high)) => format!("d1/d2 must lie between {} and {}", short(low), short(high)),
            None if published.admissible_ratios().is_some() => {
                let Pest { a, b, c1, c2, d, .. } = self.pest;
let most = a * b * d / c2 - b - c1;
                format!("no weights work unless delta2 lies between 0 and {}", short(most))
            }
            None => "no weights work with these parameters: the pest must persist (R0 > 1), and c2 and c3 be positive".into(),
        }
    }

    /// The cost rate and its Hessian at the thresholds, if the weights are admissible.
    pub fn curvature(&self) -> Option<Curvature> {
        if self.objection().is_some() {
            return None;
        }
        let [a, b, c1, c2, c3, d, e] = self.pest.values();
        let (d1, d2) = (self.d1, self.d2);
        let Thresholds {
            delta1: n,
            delta2: f,
            delta3: p,
            d3,
        } = self.thresholds();
        let eaten = n * p / (1.0 + n);
        let cost_rate = d1 * (f * (a - n) - (b + c1) * n - eaten) + d2 * (b * d * n - c2 * f)
            - d3 * (e * eaten - c3 * p);
        let cross = -(d1 + d3 * e) / ((1.0 + n) * (1.0 + n));
        let own = -2.0 * cross * p / (1.0 + n);
        let hessian =
            DMatrix::from_row_slice(3, 3, &[own, -d1, cross, -d1, 0.0, 0.0, cross, 0.0, 0.0]);
        if hessian.iter().any(|x| !x.is_finite()) {
            return None;
        }
        let found = hessian.symmetric_eigenvalues();
        let rounding = 8.0 * f64::EPSILON * found.amax();
        let mut eigenvalues = [0, 1, 2].map(|i| {
            if found[i].abs() > rounding {
                found[i]
            } else {
                0.0
            }
        });
        eigenvalues.sort_by(f64::total_cmp);
        let shape = match (eigenvalues[0], eigenvalues[2]) {
            (least, _) if least > 0.0 => Shape::Minimum,
            (_, most) if most < 0.0 => Shape::Maximum,
            (least, most) if least < 0.0 && most > 0.0 => Shape::Saddle,
            _ => Shape::Degenerate,
        };
        Some(Curvature {
            cost_rate,
            eigenvalues,
            shape,
        })
    }
}

/// A number to six significant digits.
fn short(value: f64) -> f64 {
    limiar_model::significant(value, 6)
}
