//! Orders instructions so that few values are alive at once, then interleaves copies of them for
//! several vectors, since one vector's chain of dependent steps leaves the processor mostly idle.

use super::instruction::{Code, Id, Instruction, Layout, Place, Shape, Span};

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

pub(super) fn schedule(list: &[Instruction], layout: Layout, shape: Shape) -> Schedule {
    let mut shared = vec![false; list.len()];
    for (id, instruction) in list.iter().enumerate() {
        shared[id] = match instruction.code {
            Code::Load(Place::Input(_)) | Code::Store(_) => false,
            Code::Load(_) => true,
            _ => matches!(layout, Layout::Columns(_)) && instruction.reads().all(|of| shared[of]),
        };
    }
    let (once, body): (Vec<usize>, Vec<usize>) =
        (Order::of(list, &shared).into_iter()).partition(|&id| shared[id]);
    let alive = alive(list, &shared, &body);
    let copies = match shape.span {
        Span::Vectors => COPIES,
        _ => 1,
    };

    let mut writer = Writer {
        list,
        shared: &shared,
        names: vec![[None; COPIES]; list.len()],
        steps: Vec::with_capacity(copies * list.len()),
    };
    once.iter().for_each(|&id| writer.write(&[id], 1));
    let loop_start = writer.steps.len();
    let is_call = |at: &usize| matches!(list[body[*at]].code, Code::Circular(_));
    let (least, most) = TURN;
    let mut start = 0;
    while start < body.len() {
        // Change vectors every few instructions, where the fewest registers are in use.
        let limit = body.len().min(start + most);
        let end = match (start..limit).find(is_call) {
            Some(call) => call.max(start + 1),
            None => (limit.min(start + least)..=limit)
                .min_by_key(|&end| alive[end - 1])
                .unwrap_or(limit),
        };
        writer.write(&body[start..end], copies);
        start = end;
    }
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

    /// Writes a run of instructions for each vector in turn. A call is a run of its own.
    fn write(&mut self, run: &[usize], copies: usize) {
        if let Code::Circular(f) = self.list[run[0]].code {
            for copy in 0..copies {
                let mut pass = self.renamed(run[0], copy);
                pass.code = Code::Store(Place::Frame(copy as u32));
                self.push(pass, copy);
            }
            self.push(Instruction::new(Code::Call(f), &[]), copies - 1);
            for copy in 0..copies {
                let take = Instruction::new(Code::Take(copy as u32), &[]);
                self.names[run[0]][copy] = self.push(take, copy);
            }
            return;
        }
        for copy in 0..copies {
            for &id in run {
                let instruction = self.renamed(id, copy);
                self.names[id][copy] = self.push(instruction, copy);
            }
        }
    }
}

/// A depth-first order from the stores, deepest operand first (after Sethi and Ullman, 1970), in
/// which an instruction that is the last to read a register goes as soon as it can.
struct Order<'a> {
    list: &'a [Instruction],
    shared: &'a [bool],
    /// The instructions that read each one.
    readers: Vec<Vec<usize>>,
    /// How many of those are still to come.
    waiting: Vec<usize>,
    /// Ties the load of a row to the store that overwrites it, and that store to the load.
    same_row: Vec<Option<usize>>,
    done: Vec<bool>,
    order: Vec<usize>,
}

impl<'a> Order<'a> {
    /// The instructions that the stores need, without loads.
    fn of(list: &'a [Instruction], shared: &'a [bool]) -> Vec<usize> {
        let is_store = |id: &usize| matches!(list[*id].code, Code::Store(_));
        let mut readers = vec![Vec::new(); list.len()];
        for id in (0..list.len()).rev() {
            if is_store(&id) || !readers[id].is_empty() {
                list[id].reads().for_each(|of| readers[of].push(id));
            }
        }
        let (mut depth, mut same_row) = (vec![0u32; list.len()], vec![None; list.len()]);
        let mut loads = std::collections::HashMap::new();
        for (id, instruction) in list.iter().enumerate() {
            depth[id] = instruction.reads().fold(0, |d, of| d.max(depth[of] + 1));
            match instruction.code {
                Code::Load(Place::Input(row)) => drop(loads.insert(row, id)),
                Code::Store(Place::Input(row)) => {
                    if let Some(&load) = loads.get(&row) {
                        (same_row[id], same_row[load]) = (Some(load), Some(id));
                    }
                }
                _ => {}
            }
        }
        let mut order = Order {
            list,
            shared,
            waiting: readers.iter().map(Vec::len).collect(),
            readers,
            same_row,
            done: list.iter().map(Instruction::is_load).collect(),
            order: Vec::with_capacity(list.len()),
        };
        let mut path: Vec<usize> = (0..list.len()).rev().filter(is_store).collect();
        while let Some(&id) = path.last() {
            let missing = list[id].reads().filter(|&of| !order.done[of]);
            match missing.max_by_key(|&of| depth[of]) {
                Some(of) => path.push(of),
                None => {
                    path.pop();
                    order.place(id);
                }
            }
        }
        order.order
    }

    fn is_ready(&self, id: usize) -> bool {
        !self.done[id]
            && self.list[id].reads().all(|of| self.done[of])
            && self.same_row[id].is_none_or(|load| self.waiting[load] == 0)
    }

    /// Whether it is a store or ends a value's life, so that placing it takes no more registers.
    fn is_free(&self, id: usize) -> bool {
        let ends =
            |of: usize| self.waiting[of] == 1 && !self.shared[of] && !self.list[of].is_load();
        matches!(self.list[id].code, Code::Store(_)) || self.list[id].reads().any(ends)
    }

    /// Places an instruction if it is ready, and then those that this makes free. A store that is
    /// not ready is placed after the last reader of its row.
    fn place(&mut self, first: usize) {
        let mut candidates = vec![first];
        while let Some(id) = candidates.pop() {
            if !self.is_ready(id) || (id != first && !self.is_free(id)) {
                continue;
            }
            self.done[id] = true;
            self.order.push(id);
            candidates.extend(&self.readers[id]);
            for of in self.list[id].reads() {
                self.waiting[of] -= 1;
                match self.waiting[of] {
                    0 => candidates.extend(self.same_row[of]),
                    1 => candidates.extend(self.readers[of].iter().find(|&&r| !self.done[r])),
                    _ => {}
                }
            }
        }
    }
}
