//! Runs a program step by step, on one point or on a block with vector instructions.

use super::Backend;
use super::block::{Block, Row};
use super::program::{Program, Slot, Work};
use crate::math::Routine;
use crate::{Binary, Unary};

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
            Work::Unary(f, a) => f.of(at(a)),
            Work::Binary(f, a, b) => f.of(at(a), at(b)),
            Work::Select(c, a, b) => select(at(c), at(a), at(b)),
            Work::Draw(routine, operands) => routine.of(operands.map(at)),
        };
    }
    for (output, &slot) in outputs.iter_mut().zip(&program.results) {
        *output = memory[slot as usize];
    }
}

/// Leaves the results in the block's temporaries.
pub(super) fn lanes(program: &Program, block: &mut Block, backend: Backend) {
    backend.arch().dispatch(Lanes {
        program,
        block,
        backend,
    });
}

/// Replaces the first operand of a routine by its result, in each lane.
#[inline(never)]
pub(super) fn call(
    routine: Routine,
    values: &mut [f64],
    [second, third]: [&[f64]; 2],
    backend: Backend,
) {
    match values {
        [x] => *x = routine.of([*x, second[0], third[0]]),
        _ => backend
            .arch()
            .dispatch(Call(routine, values, second, third)),
    }
}

/// A closure would not do: one this large is not inlined, and so loses the vector instructions.
struct Call<'a>(Routine, &'a mut [f64], &'a [f64], &'a [f64]);

impl pulp::WithSimd for Call<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let Call(routine, values, second, third) = self;
        routine.over(values, second, third);
    }
}

struct Lanes<'a> {
    program: &'a Program,
    block: &'a mut Block,
    backend: Backend,
}

/// `target ← f(operands)` in each lane. The target is not an operand, so the loop vectorises.
#[inline(always)]
fn each<const N: usize>(
    memory: &mut [Row],
    lanes: usize,
    target: usize,
    operands: [usize; N],
    f: impl Fn([f64; N]) -> f64,
) {
    let (before, rest) = memory.split_at_mut(target);
    let (results, after) = rest.split_at_mut(1);
    let (before, after) = (&*before, &*after);
    let row = |k: usize| match operands[k.min(N - 1)] {
        row if row < target => &before[row].0,
        row => &after[row - target - 1].0,
    };
    let arguments = row(0).iter().zip(row(1)).zip(row(2));
    for (result, ((&a, &b), &c)) in results[0].0[..lanes].iter_mut().zip(arguments) {
        *result = f(std::array::from_fn(|k| [a, b, c][k]));
    }
}

impl pulp::WithSimd for Lanes<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let Lanes {
            program,
            block,
            backend,
        } = self;
        let (lanes, shift) = (block.lanes(), block.rows() - program.inputs);
        // Whole vectors are quicker than a ragged end, unless the lanes are very few.
        let lanes = lanes.next_multiple_of(if lanes > 4 { 16 } else { 1 });
        let memory = block.memory_with(program.temporaries);
        let row = |slot: Slot| match slot as usize {
            input if input < program.inputs => input,
            temporary => temporary + shift,
        };
        for &(target, work) in &program.steps {
            let target = row(target);
            let called = |memory: &mut [Row], routine, [x, a, b]: [Slot; 3]| {
                let mut values = memory[row(x)];
                let others = [a, b].map(|slot| &memory[row(slot)].0[..]);
                call(routine, &mut values.0[..lanes], others, backend);
                memory[target] = values;
            };
            // Gives each listed operation a loop of its own.
            macro_rules! vectorised {
                ($f:ident: $kind:ident $x:tt, $($name:ident)+; $($rest:tt)*) => {
                    match $f {
                        $($kind::$name => vectorised!(@each $kind::$name, $x),)+
                        $($rest)*
                    }
                };
                (@each $f:expr, ($($x:ident),+)) => {
                    each(memory, lanes, target, [$(row($x)),+],
                        #[inline(always)] |[$($x),+]| $f.of($($x),+))
                };
            }
            match work {
                Work::Constant(value) => memory[target].0[..lanes].fill(value),
                Work::Copy(a) => each(memory, lanes, target, [row(a)], |[a]| a),
                Work::Unary(f, a) => vectorised!(f: Unary(a),
                    Neg Abs Sqrt Floor Not Exp Expm1 Log Log1p Tanh
                    Log10 Asin Acos Atan Sinh Cosh SineExcess;
                    Unary::Sin => called(memory, Routine::Sin, [a; 3]),
                    Unary::Cos => called(memory, Routine::Cos, [a; 3]),
                    Unary::Tan => called(memory, Routine::Tan, [a; 3]),
                    Unary::Lgamma => called(memory, Routine::Lgamma, [a; 3]),
                ),
                Work::Binary(f, a, b) => vectorised!(f: Binary(a, b),
                    Add Sub Mul Div Pow Min Max Less LessEqual Equal And Or Chain;
                    Binary::Polygamma => called(memory, Routine::Polygamma, [a, b, b]),
                    Binary::Luck => called(memory, Routine::Luck, [a, b, b]),
                ),
                Work::Draw(routine, operands) => called(memory, routine, operands),
                Work::Select(c, a, b) => {
                    let rows = [row(c), row(a), row(b)];
                    each(memory, lanes, target, rows, |[c, a, b]| select(c, a, b));
                }
            }
        }
    }
}
