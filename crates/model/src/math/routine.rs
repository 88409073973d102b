//! The operations that branch or loop. Machine code calls them, on several lanes at a time.

use super::circular::{self, REDUCIBLE, sin_cos};
use super::{Law, gamma, laws};

/// The lanes that a draw works on together.
const GROUP: usize = 16;

/// An operation of up to three numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Routine {
    Sin,
    Cos,
    Tan,
    Lgamma,
    Polygamma,
    Luck,
    Draw(Law),
}

impl Routine {
    /// Machine code names one by its place here.
    pub const ALL: [Routine; 13] = [
        Routine::Sin,
        Routine::Cos,
        Routine::Tan,
        Routine::Lgamma,
        Routine::Polygamma,
        Routine::Luck,
        Routine::Draw(Law::Uniform),
        Routine::Draw(Law::Normal),
        Routine::Draw(Law::Lognormal),
        Routine::Draw(Law::Gamma),
        Routine::Draw(Law::Poisson),
        Routine::Draw(Law::Binomial),
        Routine::Draw(Law::NegativeBinomial),
    ];

    /// The result for one lane. Operands that it does not take may be anything.
    #[inline(always)]
    pub fn of(self, [x, a, b]: [f64; 3]) -> f64 {
        match self {
            Routine::Sin => circular::sin(x),
            Routine::Cos => circular::cos(x),
            Routine::Tan => circular::tan(x),
            Routine::Lgamma => libm::lgamma(x),
            Routine::Polygamma => gamma::polygamma(x, a),
            Routine::Luck => laws::luck(x, a),
            Routine::Draw(law) => law.apply(x, a, b),
        }
    }

    /// Replaces each of `values`, the first operand, by the result. The others are at least as long.
    #[inline(always)]
    pub fn over(self, values: &mut [f64], second: &[f64], third: &[f64]) {
        let reducible = |all: bool, x: &f64| all & (x.abs() < REDUCIBLE);
        let mut done = 0;
        match self {
            Routine::Sin | Routine::Cos | Routine::Tan if values.iter().fold(true, reducible) => {
                for x in values {
                    let (sine, cosine) = sin_cos(*x);
                    *x = match self {
                        Routine::Sin => sine,
                        Routine::Cos => cosine,
                        _ => sine / cosine,
                    };
                }
                return;
            }
            // A key is the same in every lane, and a map's time too, so its part is hashed once.
            Routine::Luck
                if let [a, rest @ ..] = &second[..values.len()]
                    && !rest.iter().fold(false, |any, b| any | (a != b)) =>
            {
                return values.iter_mut().for_each(|x| *x = laws::luck(*x, *a));
            }
            Routine::Luck => {
                return (values.iter_mut().zip(second)).for_each(|(x, &a)| *x = laws::luck(*x, a));
            }
            Routine::Draw(law) => {
                let arguments = second.as_chunks().0.iter().zip(third.as_chunks().0);
                for (luck, (a, b)) in values.as_chunks_mut::<GROUP>().0.iter_mut().zip(arguments) {
                    *luck = law.draw(luck, a, b);
                    done += GROUP;
                }
            }
            _ => {}
        }
        for (i, x) in values.iter_mut().enumerate().skip(done) {
            *x = self.of([*x, second[i], third[i]]);
        }
    }
}
