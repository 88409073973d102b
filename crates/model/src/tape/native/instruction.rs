//! The instructions between a program and machine code.

use crate::math::Routine;

/// Where a kernel finds its inputs and leaves its results.
#[derive(Clone, Copy, Debug)]
pub(super) enum Access<'a> {
    /// One point, from a slice to a slice.
    Point,
    /// The rows of a block, in place, with each result's row.
    Rows(&'a [usize]),
    /// A slice for each result and each input that is read, and which of those inputs hold one
    /// value for all points.
    Columns(&'a [bool]),
}

/// How many points one pass of a kernel's loop takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Span {
    Lane,
    Vector,
    /// Several vectors, interleaved so that each fills the others' latencies.
    Vectors,
}

/// The instruction set, AVX-512 or AVX2, and the span.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub avx512: bool,
    pub span: Span,
}

impl Shape {
    /// The points in one register.
    pub fn lanes(self) -> usize {
        match self.span {
            Span::Lane => 1,
            _ if self.avx512 => 8,
            _ => 4,
        }
    }

    /// The size of one register. A single lane fills both halves of 128 bits.
    pub fn bytes(self) -> usize {
        8 * self.lanes().max(2)
    }
}

/// An instruction's position in its list, which also names its result.
pub(super) type Id = u32;

/// A place in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Constant(u64),
    /// An element of the inputs, a row, or a column, as the [`Access`] has it.
    Input(u32),
    /// An input column with one value.
    Uniform(u32),
    Output(u32),
    /// A slot of the frame, where registers are spilled.
    Frame(u32),
}

/// A comparison, by its x86 number. All are false on NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Test {
    Equal = 0x00,
    Less = 0x11,
    LessEqual = 0x12,
    GreaterEqual = 0x1D,
    Greater = 0x1E,
}

/// What an instruction does. The operations are those of [`crate::math::Real`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Code {
    /// A value that is already in memory.
    Load(Place),
    Store(Place),
    /// Stores a choice, of (mask, otherwise, then), whose other branch is what the place holds. So
    /// the store itself can be skipped.
    Amend {
        place: Place,
        holds: bool,
    },
    Copy,
    Add,
    Sub,
    Mul,
    Div,
    Lesser,
    Greater,
    Sqrt,
    Floor,
    Scale,
    AndBits,
    XorBits,
    AddBits,
    ShiftUp,
    ShiftDown,
    Compare(Test),
    Both,
    Either,
    /// The second mask and not the first.
    OnlySecond,
    /// Of (mask, otherwise, then).
    Select,
    /// The scheduler turns a routine into stores and the next two.
    Routine(Routine),
    /// Applies a routine to the first slots of the frame. Each operand has a slot for each vector
    /// that can be interleaved, and the results take the place of the first.
    Call(Routine),
    /// Takes a result from such a slot.
    Take(u32),
    /// Notes whether a mask holds, or fails, in any lane.
    Poll {
        holds: bool,
    },
    /// Jumps to the matching `Join` unless a poll just before found a lane.
    Skip,
    Join,
}

impl Code {
    pub fn gives_mask(self) -> bool {
        matches!(
            self,
            Code::Compare(_) | Code::Both | Code::Either | Code::OnlySecond
        )
    }

    /// The code that gives the same result with its two operands exchanged.
    pub fn mirrored(self) -> Option<Code> {
        use Code::{Add, AddBits, AndBits, Both, Compare, Either, Mul, XorBits};
        match self {
            Add | Mul | AndBits | XorBits | AddBits | Both | Either => Some(self),
            Compare(Test::Equal) => Some(self),
            Compare(Test::Less) => Some(Compare(Test::Greater)),
            Compare(Test::LessEqual) => Some(Compare(Test::GreaterEqual)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Instruction {
    pub code: Code,
    operands: [Id; 3],
    count: u8,
}

impl Instruction {
    pub fn new(code: Code, operands: &[Id]) -> Self {
        let mut all = [0; 3];
        all[..operands.len()].copy_from_slice(operands);
        Self {
            code,
            operands: all,
            count: operands.len() as u8,
        }
    }

    pub fn operands(&self) -> &[Id] {
        &self.operands[..self.count as usize]
    }

    pub fn operands_mut(&mut self) -> &mut [Id] {
        &mut self.operands[..self.count as usize]
    }

    /// The operands as indices, each once.
    pub fn reads(&self) -> impl Iterator<Item = usize> {
        let operands = self.operands();
        let first = move |&(i, id): &(usize, &Id)| !operands[..i].contains(id);
        let distinct = operands.iter().enumerate().filter(first);
        distinct.map(|(_, &id)| id as usize)
    }

    /// The place that it writes to.
    pub fn target(&self) -> Option<Place> {
        match self.code {
            Code::Store(place) | Code::Amend { place, .. } => Some(place),
            _ => None,
        }
    }

    pub fn is_load(&self) -> bool {
        matches!(self.code, Code::Load(_))
    }
}
