//! The bytes of x86-64 instructions, in the VEX and EVEX encodings of Intel's Software Developer's
//! Manual, volume 2, chapter 2.
//!
//! A kernel is a System V function of (inputs, outputs, frame, last, constants) in rdi, rsi, rdx,
//! rcx and r8. Its loop counts the byte offset of its first point in r9, from 0 to `last`.

use std::collections::HashMap;

use super::instruction::{Access, Code, Place, Shape};
use super::schedule::COPIES;
use crate::math::Routine;

/// A vector register, or from [`MASKS`] on one of AVX-512's masks.
pub(super) type Register = u8;
pub(super) const MASKS: usize = 32;

/// A place, and which of the interleaved vectors there.
pub(super) type Home = (Place, u8);

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Register(Register),
    Memory(Home),
}

const RAX: u8 = 0;
const FRAME: u8 = 2;
const OUTPUTS: u8 = 6;
const INPUTS: u8 = 7;
const CONSTANTS: u8 = 8;

/// `base + offset`, plus r9 if it is indexed.
#[derive(Clone, Copy)]
struct Address {
    base: u8,
    indexed: bool,
    offset: i32,
    /// Whether it holds one number, for every lane.
    single: bool,
}

/// The r/m operand.
#[derive(Clone, Copy)]
enum Source {
    Register(Register),
    Memory(Address),
}

/// The prefix (1 is 66, 3 is F2), the map (1 is 0F, 2 is 0F38, 3 is 0F3A) and the opcode.
#[derive(Clone, Copy)]
struct Opcode(u8, u8, u8);

/// How an EVEX instruction uses its operands.
#[derive(Clone, Copy, Default)]
struct Use {
    mask: u8,
    /// The instruction moves one number anyway, so it takes no broadcast flag.
    moves: bool,
}

pub(super) struct Assembler<'a> {
    pub shape: Shape,
    access: Access<'a>,
    pub code: Vec<u8>,
    pub constants: Vec<u64>,
    offsets: HashMap<u64, usize>,
    /// The column that rax points to.
    column: Option<Place>,
    loop_start: usize,
}

impl<'a> Assembler<'a> {
    pub fn new(access: Access<'a>, shape: Shape) -> Self {
        Self {
            shape,
            access,
            code: vec![0xF3, 0x0F, 0x1E, 0xFA, 0x45, 0x31, 0xC9], // endbr64; xor r9d, r9d
            constants: Vec::new(),
            offsets: HashMap::new(),
            column: None,
            loop_start: 0,
        }
    }

    pub fn begin_loop(&mut self) {
        (self.loop_start, self.column) = (self.code.len(), None);
    }

    /// The last pass starts at `last` exactly, so over columns it may overlap the one before.
    pub fn end_loop(&mut self, copies: usize) {
        let stride = ((8 * self.shape.lanes() * copies) as i32).to_le_bytes();
        self.code.extend([0x49, 0x39, 0xC9, 0x72, 0x04]); // cmp r9, rcx; jb +4
        self.code.extend([0xC5, 0xF8, 0x77, 0xC3]); // vzeroupper; ret
        self.code.extend([0x49, 0x81, 0xC1].iter().chain(&stride)); // add r9, stride
        self.code.extend([0x49, 0x39, 0xC9, 0x4C, 0x0F, 0x47, 0xC9]); // cmp r9, rcx; cmova r9, rcx
        if let Access::Rows(_) = self.access {
            self.code.extend([0x48, 0x81, 0xC7].iter().chain(&stride)); // add rdi, stride
        }
        let back = self.loop_start as i32 - (self.code.len() as i32 + 5);
        self.code.extend([0xE9].iter().chain(&back.to_le_bytes())); // jmp
    }

    /// Applies a routine to so many slots of the frame. No vector register survives.
    pub fn call(&mut self, routine: Routine, slots: usize) {
        let which = Routine::ALL.iter().position(|&own| own == routine);
        let arguments = [
            (0xBE, slots * self.shape.lanes()),              // mov esi
            (0xBA, COPIES * self.shape.bytes() / 8),         // mov edx
            (0xB9, which.expect("every routine is listed")), // mov ecx
        ];
        let function = (super::kernel::entry() as u64).to_le_bytes();
        // Seven pushes (rdi, rsi, rdx, rcx, r8, r9, rax) align the stack to 16 bytes.
        self.code
            .extend([0x57, 0x56, 0x52, 0x51, 0x41, 0x50, 0x41, 0x51, 0x50]);
        self.code.extend([0x48, 0x89, 0xD7]); // mov rdi, rdx
        for (opcode, value) in arguments {
            self.code.push(opcode);
            self.code.extend((value as u32).to_le_bytes());
        }
        self.code.extend([0x48, 0xB8].iter().chain(&function)); // mov rax
        self.code.extend([0xC5, 0xF8, 0x77, 0xFF, 0xD0]); // vzeroupper; call rax
        self.code
            .extend([0x58, 0x41, 0x59, 0x41, 0x58, 0x59, 0x5A, 0x5E, 0x5F]);
    }

    /// Gathers in r10 a bit for each lane where a mask holds, or fails.
    pub fn poll(&mut self, mask: Register, holds: bool, is_first: bool) {
        let target = if is_first { 10 } else { 11 };
        match self.shape.avx512 {
            true => self.vex(
                Opcode(0, 1, 0x93),
                false,
                target,
                0,
                Source::Register(mask % 8),
            ), // kmovw
            false => self.vex(Opcode(1, 1, 0x50), true, target, 0, Source::Register(mask)), // vmovmskpd
        }
        if !holds {
            self.code.extend([0x41, 0xF7, 0xD0 | target & 7]); // not
        }
        if !is_first {
            self.code.extend([0x45, 0x09, 0xDA]); // or r10d, r11d
        }
    }

    /// A jump that is taken if the polls found no lane. Returns it, for [`Assembler::join`].
    pub fn skip(&mut self) -> usize {
        let lanes = u8::MAX >> (8 - self.shape.lanes());
        self.code.extend([0x41, 0xF6, 0xC2, lanes]); // test r10b, lanes
        self.code.extend([0x0F, 0x84, 0, 0, 0, 0]); // jz
        self.code.len()
    }

    /// Makes a jump land here.
    pub fn join(&mut self, jump: usize) {
        let distance = (self.code.len() - jump) as u32;
        self.code[jump - 4..jump].copy_from_slice(&distance.to_le_bytes());
        self.column = None;
    }

    /// Whether an instruction can take its last operand from a place.
    pub fn can_read(&self, code: Code, place: Place) -> bool {
        match code {
            Code::Store(_) | Code::Poll { .. } => false,
            Code::Copy => true,
            Code::Both | Code::Either | Code::OnlySecond => !self.shape.avx512,
            Code::ShiftUp | Code::ShiftDown => self.shape.avx512,
            _ => self.shape.avx512 || !self.is_single(place),
        }
    }

    fn is_single(&self, place: Place) -> bool {
        match place {
            // AVX2 has no broadcast operands, so its constants are written out for each lane.
            Place::Constant(_) => self.shape.avx512,
            Place::Uniform(_) => true,
            Place::Input(_) | Place::Output(_) => self.shape.lanes() == 1,
            Place::Frame(_) => false,
        }
    }

    fn address(&mut self, (place, copy): Home) -> Address {
        let (bytes, single) = (self.shape.bytes(), self.is_single(place));
        let along = copy as usize * bytes;
        let side = match place {
            Place::Output(_) => OUTPUTS,
            _ => INPUTS,
        };
        let (base, indexed, offset) = match place {
            Place::Frame(slot) => (FRAME, false, slot as usize * bytes),
            Place::Constant(bits) => {
                let offset = self.offsets.entry(bits).or_insert_with(|| {
                    let (at, times) = (self.constants.len(), if single { 1 } else { bytes / 8 });
                    self.constants.resize(at + times, bits);
                    8 * at
                });
                (CONSTANTS, false, *offset)
            }
            Place::Input(i) | Place::Uniform(i) | Place::Output(i) => match self.access {
                Access::Point => (side, false, 8 * i as usize),
                Access::Rows(_) => (side, false, 8 * crate::LANES * i as usize + along),
                Access::Columns(_) => {
                    if self.column.replace(place) != Some(place) {
                        self.code.extend([0x48, 0x8B]); // mov rax, [side + 8 i]
                        let pointer = Address {
                            base: side,
                            indexed: false,
                            offset: 8 * i as i32,
                            single,
                        };
                        self.operands(RAX, Source::Memory(pointer), 1);
                    }
                    (RAX, place != Place::Uniform(i), along)
                }
            },
        };
        Address {
            base,
            indexed,
            offset: offset as i32,
            single,
        }
    }

    pub fn load(&mut self, target: Register, home: Home) {
        let address = self.address(home);
        let source = Source::Memory(address);
        let opcode = match (address.single, self.shape.lanes()) {
            _ if target as usize >= MASKS => return self.mask(0x90, false, target, 0, source),
            (false, _) => Opcode(1, 1, 0x10), // vmovupd
            (true, 1) => Opcode(3, 1, 0x12),  // vmovddup
            (true, _) => Opcode(1, 2, 0x19),  // vbroadcastsd
        };
        self.vector(opcode, target, 0, source, MOVE);
    }

    pub fn store(&mut self, home: Home, source: Register) {
        let address = self.address(home);
        let target = Source::Memory(address);
        let opcode = match address.single {
            _ if source as usize >= MASKS => return self.mask(0x91, false, source, 0, target),
            false => Opcode(1, 1, 0x11), // vmovupd
            true => Opcode(3, 1, 0x11),  // vmovsd
        };
        self.vector(opcode, source, 0, target, MOVE);
    }

    /// `target ← code(operands)`, where all operands but the last are registers.
    pub fn compute(&mut self, code: Code, target: Register, operands: &[Operand]) {
        let register = |nth: usize| match operands[..operands.len() - 1].get(nth) {
            Some(&Operand::Register(register)) => register,
            _ => 0,
        };
        let source = match operands[operands.len() - 1] {
            Operand::Memory(home) if code == Code::Copy => return self.load(target, home),
            Operand::Memory(home) => Source::Memory(self.address(home)),
            Operand::Register(register) => Source::Register(register),
        };
        let (avx512, first) = (self.shape.avx512, register(0));
        let (mut reg, mut other, mut how, mut immediate) = (target, first, Use::default(), None);
        let (map, opcode) = match code {
            Code::Copy => (1, 0x28),
            Code::Sqrt => (1, 0x51),
            Code::Add => (1, 0x58),
            Code::Mul => (1, 0x59),
            Code::Sub => (1, 0x5C),
            Code::Lesser => (1, 0x5D),
            Code::Div => (1, 0x5E),
            Code::Greater => (1, 0x5F),
            Code::Scale => (2, 0x2C),
            Code::Both if avx512 => return self.mask(0x41, true, target, first, source),
            Code::OnlySecond if avx512 => return self.mask(0x42, true, target, first, source),
            Code::Either if avx512 => return self.mask(0x45, true, target, first, source),
            Code::AndBits | Code::Both => (1, 0x54),
            Code::OnlySecond => (1, 0x55),
            Code::Either => (1, 0x56),
            Code::XorBits => (1, 0x57),
            Code::AddBits => (1, 0xD4),
            Code::Floor => {
                immediate = Some(9);
                (3, 0x09)
            }
            Code::ShiftUp | Code::ShiftDown => {
                let direction = if code == Code::ShiftUp { 6 } else { 2 };
                (reg, other, immediate) = (direction, target, Some(52));
                (1, 0x73)
            }
            Code::Compare(test) => {
                (reg, immediate) = (target % MASKS as u8, Some(test as u8));
                (1, 0xC2)
            }
            Code::Select if avx512 => {
                (other, how.mask) = (register(1), first % 8);
                (2, 0x65)
            }
            Code::Select => {
                (other, immediate) = (register(1), Some(first << 4));
                (3, 0x4B)
            }
            _ => unreachable!("{code:?} computes nothing"),
        };
        self.vector(Opcode(1, map, opcode), reg, other, source, how);
        self.code.extend(immediate);
    }

    /// An instruction on 16-bit masks.
    fn mask(&mut self, opcode: u8, long: bool, reg: Register, other: Register, source: Source) {
        let source = match source {
            Source::Register(register) => Source::Register(register % 8),
            memory => memory,
        };
        self.vex(Opcode(0, 1, opcode), long, reg % 8, other % 8, source);
    }

    fn vex(&mut self, opcode: Opcode, long: bool, reg: u8, other: u8, source: Source) {
        let (Opcode(prefix, map, opcode), (x, b)) = (opcode, source.extensions());
        let (r, last) = (reg >> 3, (!other & 15) << 3 | u8::from(long) << 2 | prefix);
        match (x, b, map) {
            (0, 0, 1) => self.code.extend([0xC5, !r << 7 | last]),
            _ => self
                .code
                .extend([0xC4, !(r << 2 | x << 1 | b) << 5 | map, last]),
        }
        self.code.push(opcode);
        self.operands(reg, source, 1);
    }

    fn vector(&mut self, opcode: Opcode, reg: u8, other: u8, source: Source, how: Use) {
        let bytes = self.shape.bytes();
        if !self.shape.avx512 {
            return self.vex(opcode, bytes == 32, reg, other, source);
        }
        let (Opcode(prefix, map, opcode), (x, b)) = (opcode, source.extensions());
        let single = matches!(source, Source::Memory(address) if address.single);
        let (length, broadcast) = (bytes as u8 / 32, u8::from(single && !how.moves));
        self.code.extend([
            0x62,
            !((reg >> 3 & 1) << 3 | x << 2 | b << 1 | reg >> 4) << 4 | map,
            0x80 | (!other & 15) << 3 | 4 | prefix,
            length << 5 | broadcast << 4 | (!other >> 4 & 1) << 3 | how.mask,
            opcode,
        ]);
        self.operands(reg, source, if single { 8 } else { bytes as i32 });
    }

    /// The ModR/M byte and what follows it. A one-byte offset counts in `unit`s.
    fn operands(&mut self, reg: u8, source: Source, unit: i32) {
        let reg = (reg & 7) << 3;
        let address = match source {
            Source::Register(register) => return self.code.push(0xC0 | reg | register & 7),
            Source::Memory(address) => address,
        };
        let (base, offset) = (address.base & 7, address.offset);
        let (mode, bytes) = match i8::try_from(offset / unit) {
            Ok(short) if offset % unit == 0 => (0x40, &short.to_le_bytes()[..]),
            _ => (0x80, &offset.to_le_bytes()[..]),
        };
        match address.indexed {
            true => self.code.extend([mode | reg | 4, 1 << 3 | base]),
            false => self.code.push(mode | reg | base),
        }
        self.code.extend(bytes);
    }
}

const MOVE: Use = Use {
    mask: 0,
    moves: true,
};

impl Source {
    /// The prefix bits X and B.
    fn extensions(self) -> (u8, u8) {
        match self {
            Source::Register(register) => (register >> 4, register >> 3 & 1),
            Source::Memory(address) => (u8::from(address.indexed), address.base >> 3),
        }
    }
}
