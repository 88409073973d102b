//! Spells a program out in primitive instructions, by running each operation's one definition on
//! values that record what is done to them.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use super::instruction::{Access, Code, Id, Instruction, Place, Test};
use crate::math::{Real, Routine};
use crate::tape::program::{Program, Work};

/// The instructions of a program, each after its operands. Some may be unused.
pub(super) fn trace(program: &Program, access: Access, avx512: bool) -> Vec<Instruction> {
    let trace = Trace {
        list: RefCell::default(),
        known: RefCell::new(HashMap::with_capacity(2 * program.steps.len())),
        avx512,
    };
    let load = |place| trace.value(Code::Load(place), &[]);
    let zero = load(Place::Constant(0));
    let mut slots = vec![zero; program.inputs + program.temporaries];
    for (nth, &input) in program.reads.iter().enumerate() {
        slots[input] = match access {
            // The copy is made once, before the loop.
            Access::Columns(uniform) if uniform[nth] => {
                load(Place::Uniform(nth as u32)).unary(Code::Copy)
            }
            Access::Columns(_) => load(Place::Input(nth as u32)),
            _ => load(Place::Input(input as u32)),
        };
    }
    for &(target, work) in &program.steps {
        let at = |slot: u32| slots[slot as usize];
        slots[target as usize] = match work {
            Work::Constant(value) => zero.constant(value),
            Work::Copy(a) => at(a),
            Work::Unary(f, a) => f.of(at(a)),
            Work::Binary(f, a, b) => f.of(at(a), at(b)),
            Work::Select(c, a, b) => Value::select(at(c).is(0.0), at(b), at(a)),
            Work::Draw(routine, operands) => Value::call(routine, &operands.map(at)),
        };
    }
    let mut is_read = vec![false; trace.list.borrow().len()];
    for instruction in trace.list.borrow().iter() {
        instruction.reads().for_each(|id| is_read[id] = true);
    }
    for (nth, &slot) in program.results.iter().enumerate() {
        let place = match access {
            // Of two assignments to a row, the later one holds.
            Access::Rows(rows) if rows[nth + 1..].contains(&rows[nth]) => continue,
            Access::Rows(rows) => Place::Input(rows[nth] as u32),
            _ => Place::Output(nth as u32),
        };
        let value = slots[slot as usize];
        let instruction = value.instruction();
        let code_of = |nth: usize| trace.list.borrow()[instruction.operands()[nth] as usize].code;
        let keeps = |nth: usize| code_of(nth) == Code::Load(place);
        // A store waits for the readers of its row, so it must not read another row itself.
        let is_input = |nth: usize| matches!(code_of(nth), Code::Load(Place::Input(_)));
        match instruction.code {
            Code::Select
                if !is_read[value.id as usize]
                    && (keeps(1) || keeps(2))
                    && is_input(1) != is_input(2) =>
            {
                let holds = keeps(1);
                trace.value(Code::Amend { place, holds }, instruction.operands())
            }
            Code::Load(source) if source == place => continue,
            Code::Load(Place::Input(_)) => value.unary(Code::Copy).unary(Code::Store(place)),
            _ => value.unary(Code::Store(place)),
        };
    }
    trace.list.take()
}

struct Trace {
    list: RefCell<Vec<Instruction>>,
    known: RefCell<HashMap<Instruction, Id>>,
    avx512: bool,
}

impl Trace {
    /// The result of an instruction, which is recorded unless an equal one was.
    fn value(&self, code: Code, operands: &[Id]) -> Value<'_> {
        let instruction = Instruction::new(code, operands);
        let (mut known, mut list) = (self.known.borrow_mut(), self.list.borrow_mut());
        let id = *known.entry(instruction).or_insert_with(|| {
            list.push(instruction);
            list.len() as Id - 1
        });
        Value { trace: self, id }
    }
}

#[derive(Clone, Copy)]
struct Value<'a> {
    trace: &'a Trace,
    id: Id,
}

/// Negation is carried along and costs no instruction: a choice exchanges its branches.
#[derive(Clone, Copy)]
enum Mask<'a> {
    Fixed(bool),
    Holds(Value<'a>),
    Fails(Value<'a>),
}

impl<'a> Value<'a> {
    fn instruction(self) -> Instruction {
        self.trace.list.borrow()[self.id as usize]
    }

    fn fixed(self) -> Option<f64> {
        match self.instruction().code {
            Code::Load(Place::Constant(bits)) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    fn unary(self, code: Code) -> Self {
        self.trace.value(code, &[self.id])
    }

    fn binary(self, code: Code, other: Self) -> Self {
        self.trace.value(code, &[self.id, other.id])
    }

    /// An instruction, or the result of `fold` if both operands are constants.
    fn folded(self, code: Code, other: Self, fold: fn(f64, f64) -> f64) -> Self {
        match (self.fixed(), other.fixed()) {
            (Some(a), Some(b)) => self.constant(fold(a, b)),
            _ => self.binary(code, other),
        }
    }

    /// The choice by this mask. Some choices by a comparison are a single instruction.
    fn choose(self, then: Self, otherwise: Self) -> Self {
        let (test, sides) = (self.instruction(), [then.id, otherwise.id]);
        let is_less = |a, b| test == Instruction::new(Code::Compare(Test::Less), &[a, b]);
        if is_less(sides[0], sides[1]) {
            return then.lesser(otherwise);
        }
        if is_less(sides[1], sides[0]) {
            return then.greater(otherwise);
        }
        // `Min` and `Max` keep a first operand that is NaN. With a constant that has no equal but
        // itself as the second, exchanging the two does that.
        let (extreme, x) = (then.instruction(), otherwise.id);
        if let (Code::Lesser | Code::Greater, &[a, b]) = (extreme.code, extreme.operands())
            && a == x
            && test == Instruction::new(Code::Compare(Test::Equal), &[x, x])
            && (Value { id: b, ..self }.fixed()).is_some_and(|bound| bound.abs() > 0.0)
        {
            return self.trace.value(extreme.code, &[b, a]);
        }
        self.trace
            .value(Code::Select, &[self.id, otherwise.id, then.id])
    }

    fn compare(self, test: Test, other: Self, fold: fn(f64, f64) -> bool) -> Mask<'a> {
        let with = |id| Value { id, ..self };
        let choice = self.instruction();
        match (self.fixed(), other.fixed(), choice.code, choice.operands()) {
            (Some(a), Some(b), ..) => return Mask::Fixed(fold(a, b)),
            // A test of a choice between constants, as a truth value is, is that choice's mask.
            (_, Some(b), Code::Select, &[mask, otherwise, then]) => {
                match [then, otherwise].map(|id| with(id).fixed().map(|a| fold(a, b))) {
                    [Some(true), Some(false)] => return Mask::Holds(with(mask)),
                    [Some(false), Some(true)] => return Mask::Fails(with(mask)),
                    _ => {}
                }
            }
            _ => {}
        }
        Mask::Holds(self.binary(Code::Compare(test), other))
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Value<'_> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.folded(Code::$name, other, f64::$method)
            }
        }

        impl $name<f64> for Value<'_> {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul);

impl Div for Value<'_> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        match other.fixed() {
            // The inverse of a power of two is exact.
            Some(b) if b.is_normal() && b.to_bits() << 12 == 0 => self * b.recip(),
            _ => self.folded(Code::Div, other, f64::div),
        }
    }
}

impl Not for Mask<'_> {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Mask::Fixed(holds) => Mask::Fixed(!holds),
            Mask::Holds(mask) => Mask::Fails(mask),
            Mask::Fails(mask) => Mask::Holds(mask),
        }
    }
}

impl BitAnd for Mask<'_> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        use Mask::{Fails, Fixed, Holds};
        match (self, other) {
            (Fixed(true), mask) | (mask, Fixed(true)) => mask,
            (Fixed(false), _) | (_, Fixed(false)) => Fixed(false),
            (Holds(a), Holds(b)) => Holds(a.binary(Code::Both, b)),
            (Fails(a), Fails(b)) => Fails(a.binary(Code::Either, b)),
            (Fails(a), Holds(b)) | (Holds(b), Fails(a)) => Holds(a.binary(Code::OnlySecond, b)),
        }
    }
}

impl BitOr for Mask<'_> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl<'a> Real for Value<'a> {
    type Mask = Mask<'a>;

    fn constant(self, value: f64) -> Self {
        let place = Place::Constant(value.to_bits());
        self.trace.value(Code::Load(place), &[])
    }

    fn sqrt(self) -> Self {
        self.unary(Code::Sqrt)
    }

    fn floor(self) -> Self {
        match self.fixed() {
            Some(x) => self.constant(x.floor()),
            None => self.unary(Code::Floor),
        }
    }

    fn lesser(self, other: Self) -> Self {
        self.folded(Code::Lesser, other, f64::lesser)
    }

    fn greater(self, other: Self) -> Self {
        self.folded(Code::Greater, other, f64::greater)
    }

    fn less(self, other: Self) -> Mask<'a> {
        self.compare(Test::Less, other, f64::less)
    }

    fn less_equal(self, other: Self) -> Mask<'a> {
        self.compare(Test::LessEqual, other, f64::less_equal)
    }

    fn equal(self, other: Self) -> Mask<'a> {
        self.compare(Test::Equal, other, f64::equal)
    }

    fn select(mask: Mask<'a>, then: Self, otherwise: Self) -> Self {
        match mask {
            Mask::Fixed(true) => then,
            Mask::Holds(mask) => mask.choose(then, otherwise),
            _ => Self::select(!mask, otherwise, then),
        }
    }

    fn and_bits(self, bits: u64) -> Self {
        let bits = self.constant(f64::from_bits(bits));
        self.folded(Code::AndBits, bits, |a, b| a.and_bits(b.to_bits()))
    }

    fn xor_bits(self, other: Self) -> Self {
        self.folded(Code::XorBits, other, f64::xor_bits)
    }

    fn add_bits(self, bits: u64) -> Self {
        let bits = self.constant(f64::from_bits(bits));
        self.folded(Code::AddBits, bits, |a, b| a.add_bits(b.to_bits()))
    }

    fn shift_up(self) -> Self {
        self.unary(Code::ShiftUp)
    }

    fn shift_down(self) -> Self {
        match self.fixed() {
            Some(x) => self.constant(x.shift_down()),
            None => self.unary(Code::ShiftDown),
        }
    }

    fn call(routine: Routine, operands: &[Self]) -> Self {
        let ids = Vec::from_iter(operands.iter().map(|operand| operand.id));
        operands[0].trace.value(Code::Routine(routine), &ids)
    }

    fn scale(self, k: Self) -> Self {
        match self.trace.avx512 {
            true => self.binary(Code::Scale, k),
            false => self.scale_by_halves(k),
        }
    }
}
