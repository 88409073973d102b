//! The native back end: a program becomes a loop of straight-line x86-64 vector code.
//!
//! [`trace`] spells the program out in primitive instructions, [`branch`] finds those that can
//! be skipped, [`order`] and [`schedule`] line them up for several vectors, [`allocate`] gives them
//! registers, [`encode`] writes their bytes, and [`kernel`] maps and calls them. Only the call is
//! particular to x86-64 hosts: the rest is plain data, and is never reached on other processors.

mod allocate;
mod branch;
mod encode;
mod instruction;
mod kernel;
mod order;
mod schedule;
mod trace;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::program::Program;
use super::{Backend, Block, LANES, Scratch};
use instruction::{Access, Shape, Span};
use kernel::Kernel;

/// Larger programs stay in the interpreter, which bounds the memory that compiling takes. The step
/// of a chain with the most states that a model may have is below it.
const LARGEST: usize = 500_000;

/// What compiling costs in interpreted scalar steps: once, and for each instruction.
const COST: (usize, usize) = (10_000, 300);

/// What a step costs the interpreter on a block, likewise.
const BLOCK_COST: usize = 6;

/// A kernel for each [`Span`], made when first needed. There is none if mapping it failed.
type Kernels = [OnceLock<Option<Kernel>>; 3];

/// The kernels for one choice of the inputs that are the same at every point.
#[derive(Debug)]
struct Columns {
    /// For each input that is read.
    uniform: Vec<bool>,
    kernels: Kernels,
    next: OnceLock<Box<Columns>>,
}

/// The machine code of one program. Each way to run it returns whether it did; if not, the
/// interpreter must.
#[derive(Debug)]
pub(super) struct Native {
    backend: Backend,
    /// The interpreter's work so far, until compiling has become worth its cost.
    work: AtomicUsize,
    point: OnceLock<Option<Kernel>>,
    rows: Kernels,
    columns: OnceLock<Box<Columns>>,
}

impl Native {
    pub fn lazy() -> Self {
        Self {
            work: AtomicUsize::new(0),
            ..Self::eager(Backend::current())
        }
    }

    pub fn eager(backend: Backend) -> Self {
        Self {
            backend: match backend.is_available() {
                true => backend,
                false => Backend::Interpreted,
            },
            work: AtomicUsize::new(usize::MAX),
            point: OnceLock::new(),
            rows: Kernels::default(),
            columns: OnceLock::new(),
        }
    }

    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// A kernel is made only to be called at once, so having one means that it ran.
    pub fn has_run(&self) -> bool {
        let columns = std::iter::successors(self.columns.get(), |columns| columns.next.get());
        let kernels = columns.flat_map(|columns| &columns.kernels);
        (kernels.chain(&self.rows).chain([&self.point])).any(|k| matches!(k.get(), Some(Some(_))))
    }

    /// Counts a run that would cost the interpreter `weight` scalar steps for each of its own.
    /// Compiling as soon as the interpreter has cost as much wastes at most half.
    #[inline]
    fn is_due(&self, program: &Program, weight: usize) -> bool {
        let size = program.size;
        if !self.backend.is_native() || size.max(program.inputs) > LARGEST {
            return false;
        }
        let cost = COST.0 + COST.1 * size;
        let work = size.saturating_mul(weight).min(cost);
        self.work.load(Relaxed) >= cost || self.work.fetch_add(work, Relaxed) + work >= cost
    }

    fn shape(&self, span: Span) -> Shape {
        let avx512 = self.backend == Backend::NativeAvx512;
        Shape { avx512, span }
    }

    #[inline]
    pub fn point(
        &self,
        program: &Program,
        scratch: &mut Scratch,
        inputs: &[f64],
        outputs: &mut [f64],
    ) -> bool {
        if outputs.len() < program.results.len() || !self.is_due(program, 1) {
            return false;
        }
        let make = || Kernel::new(program, Access::Point, self.shape(Span::Lane));
        let kernel = self.point.get_or_init(make).as_ref();
        kernel.map(|k| k.point(scratch, inputs, outputs)).is_some()
    }

    #[inline]
    pub fn rows(&self, program: &Program, targets: &[usize], block: &mut Block) -> bool {
        if block.rows() > LARGEST || !self.is_due(program, BLOCK_COST) {
            return false;
        }
        let span = match block.lanes() {
            1 => Span::Lane,
            lanes if lanes <= self.shape(Span::Vector).lanes() => Span::Vector,
            _ => Span::Vectors,
        };
        let make = || Kernel::new(program, Access::Rows(targets), self.shape(span));
        let kernel = self.rows[span as usize].get_or_init(make).as_ref();
        kernel.map(|kernel| kernel.rows(block)).is_some()
    }

    pub fn columns(
        &self,
        program: &Program,
        scratch: &mut Scratch,
        inputs: &[&[f64]],
        outputs: &mut [&mut [f64]],
    ) -> bool {
        let count = outputs[0].len();
        if outputs.len() < program.results.len()
            || !self.is_due(program, BLOCK_COST * count.div_ceil(LANES))
        {
            return false;
        }
        let uniform = || program.reads.iter().map(|&i| inputs[i].len() == 1);
        let mut link = &self.columns;
        let columns = loop {
            let columns = link.get_or_init(|| {
                Box::new(Columns {
                    uniform: uniform().collect(),
                    kernels: Kernels::default(),
                    next: OnceLock::new(),
                })
            });
            if uniform().eq(columns.uniform.iter().copied()) {
                break columns;
            }
            link = &columns.next;
        };
        let vector = self.shape(Span::Vector).lanes();
        let span = match count {
            _ if count < vector => Span::Lane,
            _ if count < vector * schedule::COPIES => Span::Vector,
            _ => Span::Vectors,
        };
        let make = || Kernel::new(program, Access::Columns(&columns.uniform), self.shape(span));
        let kernel = columns.kernels[span as usize].get_or_init(make).as_ref();
        kernel
            .map(|k| k.columns(scratch, inputs, outputs))
            .is_some()
    }
}
