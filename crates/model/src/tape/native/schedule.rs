//! Interleaves copies of the ordered instructions for several vectors, since one vector's chain of
//! dependent steps leaves the processor mostly idle, and adds the jumps over branches.

use super::branch::{Branches, LEAST_COST, TRUNK, cost};
use super::instruction::{Access, Code, Id, Instruction, Place, Shape, Span};
use super::order::Order;
use crate::math::Routine;

/// The vectors in one pass of a loop that interleaves them.
pub(super) const COPIES: usize = 4;

/// The fewest and the most instructions of one vector before the next vector's turn. A turn of
/// every vector should fit the processor's window for reordering.
const TURN: (usize, usize) = (8, 16);

/// Instructions in their final order, over new ids.
pub(super) struct Schedule {
    /// Each with the number of the vector that it works on.
    pub steps: Vec<(Instruction, u8)>,
    /// The steps before this one are the same for every point, and run once.
    pub loop_start: usize,
    pub copies: usize,
}

pub(super) fn schedule(list: &[Instruction], access: Access, shape: Shape) -> Schedule {
    let mut shared = vec![false; list.len()];
    for (id, instruction) in list.iter().enumerate() {
        shared[id] = match instruction.code {
            Code::Load(Place::Input(_)) | Code::Store(_) | Code::Amend { .. } => false,
            Code::Load(_) => true,
            _ => matches!(access, Access::Columns(_)) && instruction.reads().all(|of| shared[of]),
        };
    }
    let branches = Branches::new(list, &shared);
    let (once, body): (Vec<usize>, Vec<usize>) =
        (Order::of(list, &shared, &branches).into_iter()).partition(|&id| shared[id]);
    let alive = alive(list, &shared, &body);
    let copies = match shape.span {
        Span::Vectors => COPIES,
        _ => 1,
    };

    let mut writer = Writer {
        list,
        shared: &shared,
        branches: &branches,
        names: vec![[None; COPIES]; list.len()],
        steps: Vec::with_capacity(copies * list.len()),
    };
    writer.interleave(&once, &vec![0; once.len()], 1);
    let loop_start = writer.steps.len();
    writer.branch(&body, &alive, TRUNK, copies);
    Schedule {
        steps: writer.steps,
        loop_start,
        copies,
    }
}

/// The number of values that are alive after each instruction. Masks are scarcer, and count more.
fn alive(list: &[Instruction], shared: &[bool], body: &[usize]) -> Vec<usize> {
    let weight = |id: usize| if list[id].code.gives_mask() { 3 } else { 1 };
    let (mut seen, mut counts, mut count) = (vec![false; list.len()], vec![0; body.len()], 0);
    for (at, &id) in body.iter().enumerate().rev() {
        counts[at] = count;
        count -= if seen[id] { weight(id) } else { 0 };
        for of in list[id].reads() {
            if !shared[of] && !list[of].is_load() && !std::mem::replace(&mut seen[of], true) {
                count += weight(of);
            }
        }
    }
    counts
}

struct Writer<'a> {
    list: &'a [Instruction],
    shared: &'a [bool],
    branches: &'a Branches,
    /// The new id of each instruction, for each vector.
    names: Vec<[Option<Id>; COPIES]>,
    steps: Vec<(Instruction, u8)>,
}

impl Writer<'_> {
    fn push(&mut self, instruction: Instruction, copy: usize) -> Option<Id> {
        self.steps.push((instruction, copy as u8));
        Some(self.steps.len() as Id - 1)
    }

    /// An instruction over new ids. The loads that it reads are written when first met.
    fn renamed(&mut self, id: usize, copy: usize) -> Instruction {
        let mut instruction = self.list[id];
        for operand in instruction.operands_mut() {
            let of = *operand as usize;
            let copy = if self.shared[of] { 0 } else { copy };
            let name = self.names[of][copy].or_else(|| self.push(self.list[of], copy));
            self.names[of][copy] = name;
            *operand = name.unwrap_or_default();
        }
        instruction
    }

    /// Writes a stretch of the order that lies within a branch.
    fn branch(&mut self, ids: &[usize], alive: &[usize], outer: usize, copies: usize) {
        let branches = self.branches;
        let inner = |id: usize| {
            let mut around = branches.outward(branches.of(id));
            around.find(|&branch| branches.all[branch].parent == outer)
        };
        let (mut start, mut end) = (0, 0);
        for stretch in ids.chunk_by(|&a, &b| inner(a) == inner(b)) {
            let (from, work) = (end, stretch.iter().map(|&id| cost(self.list[id].code)));
            end += stretch.len();
            let Some(branch) = inner(stretch[0]).filter(|_| work.sum::<usize>() >= LEAST_COST)
            else {
                continue;
            };
            self.interleave(&ids[start..from], &alive[start..from], copies);
            let (mask, holds) = (branches.all[branch].mask, branches.all[branch].holds);
            for copy in 0..copies {
                let name = self.names[mask][if self.shared[mask] { 0 } else { copy }];
                let name = name.expect("a branch follows its mask");
                self.push(Instruction::new(Code::Poll { holds }, &[name]), copy);
            }
            self.push(Instruction::new(Code::Skip, &[]), 0);
            self.branch(stretch, &alive[from..end], branch, copies);
            self.push(Instruction::new(Code::Join, &[]), 0);
            start = end;
        }
        self.interleave(&ids[start..], &alive[start..], copies);
    }

    /// Writes instructions without a jump. All vectors share a call.
    fn interleave(&mut self, ids: &[usize], alive: &[usize], copies: usize) {
        let mut start = 0;
        for (at, &id) in ids.iter().enumerate() {
            if let Code::Routine(f) = self.list[id].code {
                self.stagger(&ids[start..at], &alive[start..at], copies);
                self.call(f, id, copies);
                start = at + 1;
            }
        }
        self.stagger(&ids[start..], &alive[start..], copies);
    }

    /// Changes vectors every few instructions, where the fewest registers are in use. Each vector
    /// is a turn behind the one before, so that they do not all want the divider at once.
    fn stagger(&mut self, ids: &[usize], alive: &[usize], copies: usize) {
        let (mut turns, mut start) = (Vec::new(), 0);
        while start < ids.len() {
            let ends = ids.len().min(start + TURN.0)..=ids.len().min(start + TURN.1);
            let end = ends.min_by_key(|&end| alive[end - 1]).unwrap_or(ids.len());
            turns.push(&ids[start..end]);
            start = end;
        }
        for time in 0..turns.len() + copies {
            for copy in 0..copies {
                let turn = time.checked_sub(copy).and_then(|at| turns.get(at));
                turn.iter().for_each(|turn| self.write(turn, copy));
            }
        }
    }

    fn call(&mut self, f: Routine, id: usize, copies: usize) {
        for copy in 0..copies {
            for (nth, &operand) in self.renamed(id, copy).operands().iter().enumerate() {
                let slot = Place::Frame((nth * COPIES + copy) as u32);
                self.push(Instruction::new(Code::Store(slot), &[operand]), copy);
            }
        }
        self.push(Instruction::new(Code::Call(f), &[]), copies - 1);
        for copy in 0..copies {
            let take = Instruction::new(Code::Take(copy as u32), &[]);
            self.names[id][copy] = self.push(take, copy);
        }
    }

    fn write(&mut self, turn: &[usize], copy: usize) {
        for &id in turn {
            let mut instruction = self.renamed(id, copy);
            if let Code::Amend { place, .. } = instruction.code {
                instruction.code = Code::Select;
                let choice = self.push(instruction, copy);
                instruction = Instruction::new(Code::Store(place), choice.as_slice());
            }
            self.names[id][copy] = self.push(instruction, copy);
        }
    }
}
