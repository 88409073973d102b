//! Machine code in executable memory, and the checks that make calling it safe. The memory is
//! writable first and executable afterwards, never both.

#![allow(unsafe_code)]

use memmap2::{Mmap, MmapMut};

use super::allocate::allocate;
use super::encode::Assembler;
use super::instruction::{Access, Shape};
use super::{schedule::schedule, trace::trace};
use crate::math::Routine;
use crate::tape::block::Row;
use crate::tape::program::Program;
use crate::tape::{Backend, Block, LANES, Scratch, interpret};

/// The memory that a kernel reads and writes.
#[derive(Debug)]
enum Needs {
    Point {
        inputs: usize,
        outputs: usize,
    },
    Rows(usize),
    /// Each input that is read, with whether it is uniform.
    Columns {
        reads: Vec<(usize, bool)>,
        outputs: usize,
    },
}

#[derive(Debug)]
pub(super) struct Kernel {
    code: Mmap,
    constants: Vec<u64>,
    needs: Needs,
    /// The size of the frame in rows.
    frame: usize,
    /// The points in one pass of the loop. It divides [`LANES`].
    stride: usize,
}

impl Kernel {
    /// Nothing if the system refuses executable memory. The processor must have the shape's
    /// instructions.
    #[cold]
    pub fn new(program: &Program, access: Access, shape: Shape) -> Option<Kernel> {
        let schedule = schedule(&trace(program, access, shape.avx512), access, shape);
        let mut assembler = Assembler::new(access, shape);
        let slots = allocate(&schedule, &mut assembler);
        // Jumps and offsets have 32 bits.
        i32::try_from(assembler.code.len().max(slots * shape.bytes())).ok()?;
        let mut memory = MmapMut::map_anon(assembler.code.len()).ok()?;
        memory.copy_from_slice(&assembler.code);
        let (inputs, outputs) = (program.inputs, program.results.len());
        let needs = match access {
            Access::Point => Needs::Point { inputs, outputs },
            Access::Rows(rows) => Needs::Rows(rows.iter().fold(inputs, |n, row| n.max(row + 1))),
            Access::Columns(uniform) => {
                let reads = program.reads.iter().copied().zip(uniform.iter().copied());
                let reads = reads.collect();
                Needs::Columns { reads, outputs }
            }
        };
        Some(Kernel {
            code: memory.make_exec().ok()?,
            constants: assembler.constants,
            needs,
            frame: (slots * shape.bytes()).div_ceil(size_of::<Row>()),
            stride: shape.lanes() * schedule.copies,
        })
    }

    #[inline]
    pub fn point(&self, scratch: &mut Scratch, inputs: &[f64], outputs: &mut [f64]) {
        let fits = |i: usize, o: usize| i <= inputs.len() && o <= outputs.len();
        assert!(
            matches!(self.needs, Needs::Point { inputs, outputs } if fits(inputs, outputs)),
            "an input that the tape reads is missing"
        );
        let frame = scratch.block.memory_with(self.frame).as_mut_ptr();
        // SAFETY: the kernel is for a point, and both slices are as long as it needs.
        unsafe {
            self.call(
                inputs.as_ptr().cast(),
                outputs.as_mut_ptr().cast(),
                frame,
                0,
            )
        }
    }

    #[inline]
    pub fn rows(&self, block: &mut Block) {
        let (rows, lanes) = (block.rows(), block.lanes());
        assert!(matches!(self.needs, Needs::Rows(needed) if needed <= rows));
        // The stride is a power of two.
        let last = lanes.saturating_sub(1) & (LANES - self.stride);
        let memory = block.memory_with(self.frame).as_mut_ptr();
        // SAFETY: the block has the kernel's rows, with the frame after them. `last` is a multiple
        // of the stride, so the last pass ends within a row.
        unsafe { self.call(memory.cast(), memory.cast(), memory.add(rows), last) }
    }

    /// The outputs must be at least one stride long.
    pub fn columns(&self, scratch: &mut Scratch, inputs: &[&[f64]], results: &mut [&mut [f64]]) {
        let Needs::Columns { reads, outputs } = &self.needs else {
            unreachable!("the kernel is not for columns");
        };
        let (count, addresses) = (results[0].len(), &mut scratch.addresses);
        assert!(count >= self.stride);
        addresses.clear();
        addresses.extend(reads.iter().map(|&(input, uniform)| {
            let column = &inputs[input][..if uniform { 1 } else { count }];
            column.as_ptr().expose_provenance()
        }));
        let written = results[..*outputs].iter_mut();
        addresses.extend(written.map(|column| column[..count].as_mut_ptr().expose_provenance()));
        let table = addresses.as_mut_ptr();
        let frame = scratch.block.memory_with(self.frame).as_mut_ptr();
        let last = count - self.stride;
        // SAFETY: the table points to each column that the kernel uses, and the slicing has checked
        // their lengths. The last pass ends at `count`; borrowing keeps outputs apart from inputs,
        // so points that it repeats get the same values again.
        unsafe { self.call(table.cast(), table.add(reads.len()).cast(), frame, last) }
    }

    /// Runs the loop until a pass has started at point `last`.
    ///
    /// # Safety
    /// The pointers must be valid for the kernel's needs and frame, up to the end of that pass.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    unsafe fn call(&self, inputs: *const u8, outputs: *mut u8, frame: *mut Row, last: usize) {
        type Entry = unsafe extern "sysv64" fn(*const u8, *mut u8, *mut Row, usize, *const u64);
        // SAFETY: the mapping holds a function of this type, which touches only what it is given
        // and uses instructions that the processor was found to have.
        unsafe {
            let entry = std::mem::transmute::<*const u8, Entry>(self.code.as_ptr());
            entry(inputs, outputs, frame, 8 * last, self.constants.as_ptr());
        }
    }

    #[cfg(not(target_arch = "x86_64"))]
    unsafe fn call(&self, _: *const u8, _: *mut u8, _: *mut Row, _: usize) {
        let _ = (&self.code, &self.constants, apply as unsafe fn(_, _, _, _));
        unreachable!("no native back end is available on this processor");
    }
}

/// Applies the routine numbered `which` to `count` lanes, whose operands are `stride` apart.
///
/// # Safety
/// `values` must point to three strides of numbers that nothing else uses meanwhile.
unsafe fn apply(values: *mut f64, count: usize, stride: usize, which: usize) {
    // SAFETY: as the caller promises.
    let values = unsafe { std::slice::from_raw_parts_mut(values, 3 * stride) };
    let (first, rest) = values.split_at_mut(stride);
    let others = rest.split_at(stride).into();
    interpret::call(
        Routine::ALL[which],
        &mut first[..count],
        others,
        Backend::current(),
    );
}

/// The address of the function that a kernel calls, on its frame, for a routine.
#[cfg(target_arch = "x86_64")]
pub(super) fn entry() -> usize {
    unsafe extern "sysv64" fn entry(values: *mut f64, count: usize, stride: usize, which: usize) {
        // SAFETY: a kernel passes the first slots of its frame, which are kept for this.
        unsafe { apply(values, count, stride, which) }
    }
    entry as *const () as usize
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) fn entry() -> usize {
    0
}
