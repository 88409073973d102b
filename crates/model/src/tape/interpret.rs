//! Runs a program step by step, on one point or on a block with vector instructions.

use std::sync::LazyLock;

use super::block::{Block, GROUP, Row};
use super::program::{Program, Slot, Work};
use crate::{Binary, Unary};

/// The vector instructions to compute with. They change the speed and never the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Width {
    /// What every processor of the target has.
    Baseline,
    /// 256 bits.
    Avx2,
    /// The widest that this processor has.
    Widest,
}

impl Width {
    /// Every choice.
    pub const ALL: &[Width] = &[Width::Baseline, Width::Avx2, Width::Widest];

    /// The widest, unless the environment variable `LIMIAR_VECTOR` is `baseline` or `avx2`.
    pub fn current() -> Self {
        static CHOICE: LazyLock<Width> =
            LazyLock::new(|| match std::env::var("LIMIAR_VECTOR").as_deref() {
                Ok("baseline") => Width::Baseline,
                Ok("avx2") => Width::Avx2,
                _ => Width::Widest,
            });
        *CHOICE
    }

    fn arch(self) -> pulp::Arch {
        match self {
            Width::Baseline => pulp::Arch::Scalar,
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => pulp::x86::V3::try_new().map_or(pulp::Arch::Scalar, pulp::Arch::V3),
            _ => pulp::Arch::new(),
        }
    }
}

#[inline(always)]
fn select(condition: f64, then: f64, otherwise: f64) -> f64 {
    if condition != 0.0 { then } else { otherwise }
}

pub(super) fn scalar(
    program: &Program,
    memory: &mut Vec<f64>,
    inputs: &[f64],
    outputs: &mut [f64],
) {
    memory.resize(memory.len().max(program.inputs + program.temporaries), 0.0);
    memory[..program.inputs].copy_from_slice(&inputs[..program.inputs]);
    for &(target, work) in &program.steps {
        let at = |slot: Slot| memory[slot as usize];
        memory[target as usize] = match work {
            Work::Constant(value) => value,
            Work::Copy(a) => at(a),
            Work::Unary(f, a) => f.apply(at(a)),
            Work::Binary(f, a, b) => f.apply(at(a), at(b)),
            Work::Select(c, a, b) => select(at(c), at(a), at(b)),
        };
    }
    for (output, &slot) in outputs.iter_mut().zip(&program.results) {
        *output = memory[slot as usize];
    }
}

/// Leaves the results in the block's temporaries.
pub(super) fn lanes(program: &Program, block: &mut Block, width: Width) {
    assert!(program.inputs <= block.rows(), "the block has too few rows");
    width.arch().dispatch(Lanes { program, block });
}

struct Lanes<'a> {
    program: &'a Program,
    block: &'a mut Block,
}

/// `target ← f(operands)` in each lane. Groups of fixed length let the compiler vectorise it.
#[inline(always)]
fn each<const N: usize>(
    memory: &mut [Row],
    groups: usize,
    target: usize,
    operands: [usize; N],
    f: impl Fn([f64; N]) -> f64,
) {
    for group in 0..groups {
        let mut values = [[0.0; GROUP]; N];
        for k in 0..N {
            values[k] = memory[operands[k]].0.as_chunks().0[group];
        }
        let results = &mut memory[target].0.as_chunks_mut::<GROUP>().0[group];
        for (lane, result) in results.iter_mut().enumerate() {
            let mut arguments = [0.0; N];
            for k in 0..N {
                arguments[k] = values[k][lane];
            }
            *result = f(arguments);
        }
    }
}

impl pulp::WithSimd for Lanes<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let Lanes { program, block } = self;
        let (lanes, shift) = (block.lanes(), block.rows() - program.inputs);
        let groups = lanes.div_ceil(GROUP);
        let memory = block.memory_with(program.temporaries);
        let row = |slot: Slot| match slot as usize {
            input if input < program.inputs => input,
            temporary => temporary + shift,
        };
        for &(target, work) in &program.steps {
            let target = row(target);
            // Gives each listed operation a loop of its own. The others call libm lane by lane.
            macro_rules! vectorised {
                ($f:ident: $kind:ident($($x:ident),+), $($name:ident)+) => {{
                    let rows = [$(row($x)),+];
                    match $f {
                        $($kind::$name => each(memory, groups, target, rows,
                            #[inline(always)] |x| vectorised!(@apply $kind, $kind::$name, x)),)+
                        _ => for lane in 0..lanes {
                            let x = rows.map(|row| memory[row].0[lane]);
                            memory[target].0[lane] = vectorised!(@apply $kind, $f, x);
                        }
                    }
                }};
                (@apply Unary, $f:expr, $x:ident) => { $f.apply($x[0]) };
                (@apply Binary, $f:expr, $x:ident) => { $f.apply($x[0], $x[1]) };
            }
            match work {
                Work::Constant(value) => each(memory, groups, target, [], |[]| value),
                Work::Copy(a) => each(memory, groups, target, [row(a)], |[a]| a),
                Work::Unary(f, a) => vectorised!(f: Unary(a), Neg Abs Sqrt Floor Not Exp),
                Work::Binary(f, a, b) => vectorised!(f: Binary(a, b),
                    Add Sub Mul Div Min Max Less LessEqual Equal And Or Chain),
                Work::Select(c, a, b) => {
                    let rows = [row(c), row(a), row(b)];
                    each(memory, groups, target, rows, |[c, a, b]| select(c, a, b));
                }
            }
        }
    }
}
