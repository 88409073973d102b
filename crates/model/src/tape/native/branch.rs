//! Finds the work that only one branch of a choice needs. A kernel jumps over it when no lane
//! takes that branch; whatever the registers then hold is not chosen.

use super::instruction::{Code, Instruction};

/// Deeper branches count as part of the one around them, which keeps the analysis linear.
const DEEPEST: usize = 4;

/// Cheaper work is not worth a jump.
pub(super) const LEAST_COST: usize = 12;

/// The branch that is always taken.
pub(super) const TRUNK: usize = 0;

/// The work for the lanes where a mask holds, or fails, among those of a parent branch.
#[derive(Default)]
pub(super) struct Branch {
    pub parent: usize,
    depth: usize,
    pub mask: usize,
    pub holds: bool,
    /// Its instructions that choices outside it read.
    pub results: Vec<usize>,
    /// The instructions outside it that it reads, or that one within it does.
    pub needs: Vec<usize>,
}

pub(super) struct Branches {
    pub all: Vec<Branch>,
    /// The branch of each instruction, if it is used at all.
    of: Vec<Option<usize>>,
}

/// Roughly the time of an instruction, in additions.
pub(super) fn cost(code: Code) -> usize {
    match code {
        Code::Load(_) => 0,
        Code::Div | Code::Sqrt => 10,
        Code::Circular(_) => 50,
        _ => 1,
    }
}

impl Branches {
    /// Each instruction goes to the innermost branch that holds all its uses. Those that are
    /// `shared` run before the loop, and so stay in the trunk.
    pub fn new(list: &[Instruction], shared: &[bool]) -> Self {
        let mut branches = Branches {
            all: vec![Branch::default()],
            of: vec![None; list.len()],
        };
        let mut known = std::collections::HashMap::new();
        for (id, instruction) in list.iter().enumerate().rev() {
            let is_store = matches!(instruction.code, Code::Store(_));
            if is_store || (branches.is_used(id) && (shared[id] || instruction.is_load())) {
                branches.of[id] = Some(TRUNK);
            }
            let Some(parent) = branches.of[id] else {
                continue;
            };
            let (operands, depth) = (instruction.operands(), branches.all[parent].depth + 1);
            for (nth, &operand) in operands.iter().enumerate() {
                let (mask, holds, mut user) = (operands[0] as usize, nth == 2, parent);
                if instruction.code == Code::Select && nth > 0 && depth <= DEEPEST {
                    user = *known.entry((parent, mask, holds)).or_insert_with(|| {
                        branches.all.push(Branch {
                            parent,
                            depth,
                            mask,
                            holds,
                            ..Branch::default()
                        });
                        branches.all.len() - 1
                    });
                }
                let others = branches.of[operand as usize].unwrap_or(user);
                branches.of[operand as usize] = Some(branches.around_both(user, others));
            }
        }
        branches.drop_cheap(list);
        branches.connect(list);
        branches
    }

    pub fn is_used(&self, id: usize) -> bool {
        self.of[id].is_some()
    }

    pub fn of(&self, id: usize) -> usize {
        self.of[id].unwrap_or(TRUNK)
    }

    /// A branch and those around it, from the inside out, without the trunk.
    pub fn outward(&self, branch: usize) -> impl Iterator<Item = usize> {
        let all = std::iter::successors(Some(branch), |&inner| Some(self.all[inner].parent));
        all.take_while(|&branch| branch != TRUNK)
    }

    pub fn contains(&self, outer: usize, inner: usize) -> bool {
        outer == TRUNK || self.outward(inner).any(|branch| branch == outer)
    }

    fn around_both(&self, a: usize, b: usize) -> usize {
        let common = self.outward(a).find(|&outer| self.contains(outer, b));
        common.unwrap_or(TRUNK)
    }

    fn drop_cheap(&mut self, list: &[Instruction]) {
        let mut costs = vec![0; self.all.len()];
        for (id, instruction) in list.iter().enumerate() {
            (self.outward(self.of(id))).for_each(|branch| costs[branch] += cost(instruction.code));
        }
        for id in 0..list.len() {
            let costly = self
                .outward(self.of(id))
                .find(|&branch| costs[branch] >= LEAST_COST);
            self.of[id] = self.of[id].and(costly.or(Some(TRUNK)));
        }
    }

    fn connect(&mut self, list: &[Instruction]) {
        for (id, instruction) in list.iter().enumerate() {
            let is_used = self.is_used(id);
            for operand in instruction.reads().filter(|_| is_used) {
                let (mut user, source) = (self.of(id), self.of(operand));
                if !self.contains(source, user) {
                    self.all[source].results.push(operand);
                }
                while !self.contains(user, source) {
                    self.all[user].needs.push(operand);
                    user = self.all[user].parent;
                }
            }
        }
    }
}
