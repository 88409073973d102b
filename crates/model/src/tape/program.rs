//! From a graph to a straight list of steps over few slots.

use crate::math::Routine;
use crate::{Binary, Graph, Node, Op, Unary};

/// A place for a value: an input below [`Program::inputs`], a temporary from there on.
pub(super) type Slot = u32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Work {
    Constant(f64),
    Copy(Slot),
    Unary(Unary, Slot),
    Binary(Binary, Slot, Slot),
    Select(Slot, Slot, Slot),
    Draw(Routine, [Slot; 3]),
}

#[derive(Clone, Debug)]
pub(super) struct Program {
    /// Each step's target and work. A target is a temporary, and none of the step's operands.
    pub steps: Vec<(Slot, Work)>,
    /// The inputs that are read.
    pub reads: Vec<usize>,
    /// One more than the last input that is read.
    pub inputs: usize,
    pub temporaries: usize,
    /// The temporary that holds each output at the end.
    pub results: Vec<Slot>,
    /// Roughly the number of instructions once its functions are spelt out.
    pub size: usize,
}

impl Work {
    fn size(self) -> usize {
        use Unary::{Abs, Floor, Neg, Not, Sqrt};
        match self {
            Work::Unary(Neg | Abs | Sqrt | Floor | Not, _) => 1,
            Work::Unary(..) | Work::Binary(Binary::Polygamma | Binary::Luck, ..) => 40,
            Work::Binary(Binary::Pow, ..) | Work::Draw(..) => 140,
            _ => 1,
        }
    }
}

impl Program {
    pub fn new(graph: &Graph, outputs: &[Node]) -> Self {
        let nodes = graph.reachable(outputs);
        let reads = graph.inputs_of(outputs);
        let inputs = reads.last().map_or(0, |last| last + 1);
        let mut uses = vec![0u32; graph.size()];
        let operands = nodes.iter().flat_map(|&node| graph.op(node).operands());
        for node in operands.chain(outputs.iter().copied()) {
            uses[node.index()] += 1;
        }

        let mut slots: Vec<Slot> = vec![0; graph.size()];
        let (mut steps, mut free, mut next) = (Vec::new(), Vec::new(), inputs as Slot);
        let mut emit = |work: Work, free: &mut Vec<Slot>| {
            let target = free.pop().unwrap_or_else(|| {
                next += 1;
                next - 1
            });
            steps.push((target, work));
            target
        };
        for node in nodes {
            let slot = |of: Node| slots[of.index()];
            let work = match graph.op(node) {
                Op::Input(index) => {
                    slots[node.index()] = index as Slot;
                    continue;
                }
                Op::Constant(value) => Work::Constant(value),
                Op::Unary(f, a) => Work::Unary(f, slot(a)),
                Op::Binary(f, a, b) => Work::Binary(f, slot(a), slot(b)),
                Op::Select(c, a, b) => Work::Select(slot(c), slot(a), slot(b)),
                Op::Draw(law, luck, a, b) => Work::Draw(Routine::Draw(law), [luck, a, b].map(slot)),
            };
            slots[node.index()] = emit(work, &mut free);
            for operand in graph.op(node).operands() {
                let slot = slots[operand.index()];
                uses[operand.index()] -= 1;
                if uses[operand.index()] == 0 && slot as usize >= inputs {
                    free.push(slot);
                }
            }
        }
        // An input is copied out, because an update may overwrite its row before it is stored.
        let result = |output: &Node| match slots[output.index()] {
            slot if (slot as usize) < inputs => emit(Work::Copy(slot), &mut free),
            slot => slot,
        };
        let results = outputs.iter().map(result).collect();
        Self {
            size: steps.iter().map(|step| step.1.size()).sum(),
            steps,
            reads,
            inputs,
            temporaries: next as usize - inputs,
            results,
        }
    }
}
