//! Orders one vector's instructions so that few values are alive at once, and so that the work of
//! a branch lies together.

use super::branch::{Branches, TRUNK};
use super::instruction::{Code, Instruction, Place};

/// A depth-first order from the stores, deepest operand first (after Sethi and Ullman, 1970), in
/// which an instruction that is the last to read a register goes as soon as it can.
pub(super) struct Order<'a> {
    list: &'a [Instruction],
    shared: &'a [bool],
    branches: &'a Branches,
    /// The instructions that read each one.
    readers: Vec<Vec<usize>>,
    /// How many of those are still to come.
    waiting: Vec<usize>,
    /// Ties the load of a row to the store that overwrites it, and that store to the load.
    same_row: Vec<Option<usize>>,
    done: Vec<bool>,
    order: Vec<usize>,
    /// Those of the trunk that became free while a branch was being placed.
    postponed: Vec<usize>,
}

impl<'a> Order<'a> {
    /// The instructions that the stores need, without loads.
    pub fn of(list: &'a [Instruction], shared: &'a [bool], branches: &'a Branches) -> Vec<usize> {
        let is_store = |id: &usize| list[*id].target().is_some();
        let mut readers = vec![Vec::new(); list.len()];
        for id in (0..list.len()).rev() {
            if branches.is_used(id) {
                list[id].reads().for_each(|of| readers[of].push(id));
            }
        }
        let (mut depth, mut same_row) = (vec![0u32; list.len()], vec![None; list.len()]);
        let mut loads = std::collections::HashMap::new();
        for (id, instruction) in list.iter().enumerate() {
            depth[id] = instruction.reads().fold(0, |d, of| d.max(depth[of] + 1));
            match instruction.code {
                Code::Load(Place::Input(row)) => drop(loads.insert(row, id)),
                Code::Store(Place::Input(row))
                | Code::Amend {
                    place: Place::Input(row),
                    ..
                } => {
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
            branches,
            waiting: readers.iter().map(Vec::len).collect(),
            readers,
            same_row,
            done: list.iter().map(Instruction::is_load).collect(),
            postponed: Vec::new(),
            order: Vec::with_capacity(list.len()),
        };
        let mut path: Vec<usize> = (0..list.len()).rev().filter(is_store).collect();
        let mut entered: Vec<bool> = (0..branches.all.len()).map(|b| b == TRUNK).collect();
        while let Some(&id) = path.last() {
            let branch = &branches.all[branches.of(id)];
            if !std::mem::replace(&mut entered[branches.of(id)], true) {
                // What the branch needs goes first, then its mask, then all of it.
                let whole = branch.results.iter().rev().chain([&branch.mask]);
                path.extend(whole.chain(branch.needs.iter().rev()));
                continue;
            }
            let masks = branches.outward(branches.of(id));
            let needs = list[id].reads().chain(masks.map(|b| branches.all[b].mask));
            let missing = needs.filter(|&of| !order.done[of]);
            match missing.max_by_key(|&of| depth[of]) {
                Some(of) => path.push(of),
                None => {
                    path.pop();
                    order.place(id);
                }
            }
        }
        (0..list.len())
            .filter(is_store)
            .for_each(|id| order.place(id));
        order.order
    }

    fn is_ready(&self, id: usize) -> bool {
        let is_amend = matches!(self.list[id].code, Code::Amend { .. });
        !self.done[id]
            && self.list[id].reads().all(|of| self.done[of])
            && self.same_row[id].is_none_or(|load| self.waiting[load] == usize::from(is_amend))
    }

    /// Whether it is a store or ends a value's life, so that placing it takes no more registers.
    fn is_free(&self, id: usize) -> bool {
        let ends =
            |of: usize| self.waiting[of] == 1 && !self.shared[of] && !self.list[of].is_load();
        self.list[id].target().is_some() || self.list[id].reads().any(ends)
    }

    /// Places an instruction if it is ready, and then those that this makes free. A store that is
    /// not ready is placed after the last reader of its row, or at the very end.
    fn place(&mut self, first: usize) {
        let (branch, mut candidates) = (self.branches.of(first), Vec::new());
        if branch == TRUNK {
            candidates.append(&mut self.postponed);
        }
        candidates.push(first);
        while let Some(id) = candidates.pop() {
            if !self.is_ready(id) || (id != first && !self.is_free(id)) {
                continue;
            }
            if self.branches.of(id) != branch {
                self.postponed
                    .extend((self.branches.of(id) == TRUNK).then_some(id));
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
