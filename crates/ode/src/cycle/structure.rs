//! Which states act on which.

use limiar_model::Model;

/// The paths through a model's equations.
#[derive(Debug)]
pub(super) struct Structure {
    /// For each state, whether each state acts on it, directly or through others.
    sources: Vec<Vec<bool>>,
    /// The states in feedback loops, and those on a path from one loop to another. Only they can
    /// keep a cycle going. Each of the others rests or is driven, and has a multiplier of its own.
    pub core: Vec<usize>,
}

impl Structure {
    pub fn new(model: &Model) -> Self {
        let n = model.states().len();
        let reads = |&rate| {
            let inputs = model.graph().inputs_of(&[rate]).into_iter();
            Vec::from_iter(inputs.filter(|&j| j < n))
        };
        let reads = Vec::from_iter(model.equations().iter().map(reads));
        let sources_of = |i: usize| {
            let (mut seen, mut open) = (vec![false; n], vec![i]);
            while let Some(j) = open.pop() {
                if !std::mem::replace(&mut seen[j], true) {
                    open.extend(&reads[j]);
                }
            }
            seen
        };
        let sources = Vec::from_iter((0..n).map(sources_of));
        let is_in_loop = |&i: &usize| (0..n).any(|j| j != i && sources[i][j] && sources[j][i]);
        let looped = Vec::from_iter((0..n).filter(is_in_loop));
        let is_between = |&i: &usize| {
            looped.iter().any(|&j| sources[i][j]) && looped.iter().any(|&j| sources[j][i])
        };
        let core = Vec::from_iter((0..n).filter(|i| looped.is_empty() || is_between(i)));
        Self { sources, core }
    }

    /// Whether a change in state `from` can ever change state `to`.
    pub fn acts(&self, from: usize, to: usize) -> bool {
        self.sources[to][from]
    }

    /// The states outside the core.
    pub fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.sources.len()).filter(|i| self.core.binary_search(i).is_err())
    }
}
