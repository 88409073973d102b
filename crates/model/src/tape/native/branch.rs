//! Finds the work that only one branch of a choice needs. A kernel jumps over it when no lane
//! takes that branch; whatever the registers then hold is not chosen.

use super::instruction::{Code, Id, Instruction};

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
    /// Its stores, and its instructions that choices outside it read.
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
        Code::Amend { .. } => 4,
        Code::Routine(_) => 50,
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
        let mut within = |all: &mut Vec<Branch>, parent: usize, mask: Id, holds: bool| {
            let (depth, mask) = (all[parent].depth + 1, mask as usize);
            if depth > DEEPEST {
                return parent;
            }
            *known.entry((parent, mask, holds)).or_insert_with(|| {
                all.push(Branch {
                    parent,
                    depth,
                    mask,
                    holds,
                    ..Branch::default()
                });
                all.len() - 1
            })
        };
        for (id, instruction) in list.iter().enumerate().rev() {
            let operands = instruction.operands();
            let own = match (instruction.code, branches.of[id]) {
                (Code::Amend { holds, .. }, _) => {
                    within(&mut branches.all, TRUNK, operands[0], holds)
                }
                (Code::Store(_), _) => TRUNK,
                (_, None) => continue,
                _ if shared[id] || instruction.is_load() => TRUNK,
                (_, Some(branch)) => branch,
            };
            branches.of[id] = Some(own);
            for (nth, &operand) in operands.iter().enumerate() {
                let user = match (instruction.code, nth) {
                    (Code::Select, 1 | 2) => within(&mut branches.all, own, operands[0], nth == 2),
                    (Code::Amend { .. }, 0) => TRUNK,
                    _ => own,
                };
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
            let (is_used, own) = (self.is_used(id), self.of(id));
            if instruction.target().is_some() {
                self.all[own].results.push(id);
            }
            for operand in instruction.reads().filter(|_| is_used) {
                let (mut user, source) = (own, self.of(operand));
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
