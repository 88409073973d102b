//! Movement as graphs over shifted planes.
//!
//! Every state's new value is a sum of terms that are not negative: what stays, and what each
//! neighbour sends. What a neighbour sends may take work of its own, so there are up to three
//! stages, each of which fills planes that the next reads with a shift. Constant fractions need
//! only the last.

use limiar_model::algebra::{Algebra, Term};
use limiar_model::{Node, Op, Tape};

use crate::Grid;
use crate::grid::{Edge, NEIGHBOURS, Offset};
use crate::movement::{Limit, Motion, Movement, pairwise};

/// What an input of the tapes reads: a plane, with a shift.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tap {
    pub plane: usize,
    pub offset: Offset,
}

/// A tape that fills some planes, on a tile and `reach` sites around it.
pub(super) struct Stage {
    pub reach: usize,
    pub tape: Tape,
    pub planes: Vec<usize>,
}

/// One movement of every state. Planes are numbered like the inputs that read them unshifted,
/// so the model's own come first.
pub(super) struct Stencil {
    /// How far from a site the old values matter.
    pub halo: usize,
    /// What each input reads, if it is read and is not the same everywhere.
    pub taps: Vec<Option<Tap>>,
    /// The planes that are copies of the lattice's fields.
    pub loaded: Vec<usize>,
    /// The plane that is 1 beyond the edge, and the one that counts a site's neighbours there.
    pub outside: usize,
    pub walls: usize,
    pub stages: Vec<Stage>,
    /// The last stage, which gives the new values of `states`, in rising order.
    pub result: Stage,
    pub states: Vec<usize>,
    /// Whether the last stage runs row by row, straight into the fields. It then also copies one
    /// further input to one further output for each loaded plane: fetching the next tile hides
    /// behind the arithmetic that way, whereas a copy on its own waits for memory.
    pub by_rows: bool,
    /// The plane that is 0 where a limit is broken, and a tape of the limits' values.
    pub sound: Option<(usize, Tape)>,
    pub limits: Vec<Limit>,
}

pub(super) struct Builder<'a> {
    algebra: &'a Algebra,
    grid: Grid,
    /// The number of the model's inputs, and those of them that are the same at every site.
    inputs: usize,
    uniform: Vec<usize>,
    taps: Vec<Tap>,
    /// The planes to fill two sites and one site around the tile, with their formulas.
    early: [Vec<(usize, Node)>; 2],
    outside: usize,
    walls: usize,
}

/// Rows of at least this length are worth a call of the tape each.
const LONG_ROW: usize = 256;

const HERE: Offset = (0, 0);

impl<'a> Builder<'a> {
    pub fn new(algebra: &'a Algebra, grid: Grid, inputs: usize, uniform: Vec<usize>) -> Self {
        let unshifted = |plane| Tap {
            plane,
            offset: HERE,
        };
        Self {
            algebra,
            grid,
            inputs,
            uniform,
            taps: (0..inputs + 2).map(unshifted).collect(),
            early: Default::default(),
            outside: inputs,
            walls: inputs + 1,
        }
    }

    fn tap(&mut self, plane: usize, offset: Offset) -> Term<'a> {
        let tap = Tap { plane, offset };
        let input = self.taps.iter().position(|known| *known == tap);
        let input = input.unwrap_or_else(|| {
            self.taps.push(tap);
            self.taps.len() - 1
        });
        self.algebra.row(input)
    }

    fn new_plane(&mut self) -> usize {
        let plane = self.taps.len();
        self.tap(plane, HERE);
        plane
    }

    /// A plane that holds `value` up to `reach` sites around the tile.
    fn plane(&mut self, reach: usize, Term { node, .. }: Term) -> usize {
        if let Some(known) = self.early[2 - reach].iter().find(|known| known.1 == node) {
            return known.0;
        }
        let plane = self.new_plane();
        self.early[2 - reach].push((plane, node));
        plane
    }

    /// Like [`Self::plane`], with 0 beyond the edge.
    fn inner_plane(&mut self, reach: usize, value: Term<'a>) -> usize {
        match value.op() {
            Op::Input(input) if input < self.inputs && !self.uniform.contains(&input) => input,
            _ if self.grid.edge == Edge::Periodic => self.plane(reach, value),
            _ => {
                let masked = self.tap(self.outside, HERE).pick(0.0, value);
                self.plane(reach, masked)
            }
        }
    }

    /// The sum of a term over the neighbours.
    fn around(&mut self, mut term: impl FnMut(&mut Self, Offset) -> Term<'a>) -> Term<'a> {
        let offsets = self.grid.offsets().iter();
        pairwise(&Vec::from_iter(offsets.map(|&offset| term(self, offset))))
    }

    fn is_uniform(&self, term: Term) -> bool {
        term.inputs()
            .iter()
            .all(|input| self.uniform.contains(input))
    }

    /// Σ fraction(y) u(y), over the sites y that `gather` adds up.
    fn sent(
        &mut self,
        state: usize,
        fraction: Term<'a>,
        gather: impl FnOnce(&mut Self, usize) -> Term<'a>,
    ) -> Term<'a> {
        if fraction.value() == Some(0.0) {
            fraction
        } else if self.is_uniform(fraction) {
            fraction * gather(self, state)
        } else {
            let plane = self.inner_plane(1, fraction * self.algebra.row(state));
            gather(self, plane)
        }
    }

    /// u′(x) = (1 − μ − Σε) u(x) + Σ μ(y) u(y)/K + Σ ε_d(x − d) u(x − d)
    fn fractions(&mut self, state: usize, spread: Term<'a>, winds: [Term<'a>; 4]) -> Term<'a> {
        let each = 1.0 / self.grid.neighbours as f64 * spread;
        let gone = spread + pairwise(&winds);
        let mut kept = (1.0 - gone).max(0.0) * self.algebra.row(state);
        if !self.is_uniform(gone) {
            // The earlier stage works out the fractions anyway.
            let plane = self.plane(1, kept);
            kept = self.tap(plane, HERE);
        }
        if self.grid.edge == Edge::Reflecting {
            let (outside, walls) = (self.outside, self.walls);
            let mut stopped = |fraction, marks, offset| {
                self.sent(state, fraction, |this, plane| {
                    this.tap(marks, offset) * this.tap(plane, HERE)
                })
            };
            let blown = [0, 1, 2, 3].map(|d| stopped(winds[d], outside, NEIGHBOURS[d]));
            kept = kept + (stopped(each, walls, HERE) + pairwise(&blown));
        }
        let spread = self.sent(state, each, |this, plane| {
            this.around(|this, offset| this.tap(plane, offset))
        });
        let blown = [0, 1, 2, 3].map(|d| {
            let upwind = NEIGHBOURS[d ^ 1];
            self.sent(state, winds[d], |this, plane| this.tap(plane, upwind))
        });
        kept + (spread + pairwise(&blown))
    }

    /// The signal's plane, its sum over the neighbours, and a plane of Ω with 1 in place of 0.
    fn signal(&mut self, signal: Node) -> (usize, Term<'a>, usize) {
        let plane = self.inner_plane(2, self.algebra.term(signal));
        let nearby = self.around(|this, offset| this.tap(plane, offset));
        let total = self.tap(plane, HERE) + nearby;
        (plane, nearby, self.plane(1, total.pick(total, 1.0)))
    }

    /// s(x)/Ω(y), for the site y at `offset`. It is at most 1, whereas u(y)/Ω(y), which would
    /// save divisions, overflows at a front where the signal is tiny.
    fn pull(&mut self, signal: usize, total: usize, offset: Offset) -> Term<'a> {
        self.tap(signal, HERE) / self.tap(total, offset)
    }

    /// u′(x) = Σ u(y) s(x)/Ω(y), over x and its neighbours; u(x) stays where Ω(x) = 0.
    fn toward(&mut self, state: usize, signal: Node) -> Term<'a> {
        let (signal, nearby, total) = self.signal(signal);
        let kept = nearby.pick(self.pull(signal, total, HERE), 1.0) * self.algebra.row(state);
        kept + self.around(|this, y| this.pull(signal, total, y) * this.tap(state, y))
    }

    /// u′(x) = (u(x) Σ s(y)/Ω(x) + Σ u(y) (1 − s(x)/Ω(y)))/K, over the neighbours y.
    fn away(&mut self, state: usize, signal: Node) -> Term<'a> {
        let (signal, nearby, total) = self.signal(signal);
        let mut stays = nearby / self.tap(total, HERE);
        if self.grid.edge == Edge::Reflecting {
            stays = stays + self.tap(self.walls, HERE);
        }
        let kept = stays * self.algebra.row(state);
        let sent = self.around(|this, y| (1.0 - this.pull(signal, total, y)) * this.tap(state, y));
        1.0 / self.grid.neighbours as f64 * (kept + sent)
    }

    /// Compiles the movements, and after them the formulas `then` of the moved states: one for
    /// each state, or none.
    pub fn build(mut self, movements: &[Movement], limits: Vec<Limit>, then: &[Node]) -> Stencil {
        let (algebra, mut results) = (self.algebra, Vec::new());
        for &Movement { state, motion, .. } in movements {
            let moved = match motion {
                Motion::Fractions { spread, winds } => {
                    self.fractions(state, algebra.term(spread), winds.map(|w| algebra.term(w)))
                }
                Motion::Toward(signal) => self.toward(state, signal),
                Motion::Away(signal) => self.away(state, signal),
            };
            results.push((state, moved.node));
        }
        if !then.is_empty() {
            results = (0..)
                .zip(algebra.0.borrow_mut().substitute(then, &results))
                .collect();
        }
        results.retain(|&(state, value)| value != algebra.row(state).node);
        results.sort_unstable();
        let (states, mut values): (Vec<usize>, Vec<Node>) = results.into_iter().unzip();

        let kept = limits.iter().map(|limit| limit.kept(algebra));
        let sound = kept.reduce(|a, b| a & b).map(|sound| self.plane(1, sound));
        let watched: Vec<Node> = limits.iter().map(|limit| limit.value).collect();
        let targets = states.iter().map(|_| self.new_plane()).collect();

        let graph = &mut algebra.0.borrow_mut();
        let early = self.early.iter().flatten().map(|plane| plane.1);
        let mut taps = vec![None; self.taps.len()];
        let roots: Vec<Node> = early.chain(values.clone()).chain(watched.clone()).collect();
        for input in graph.inputs_of(&roots) {
            taps[input] = (!self.uniform.contains(&input)).then_some(self.taps[input]);
        }
        let is_read = |plane: &usize| taps.iter().flatten().any(|tap| tap.plane == *plane);
        let loaded: Vec<usize> = (0..self.inputs).filter(is_read).collect();
        let by_rows = self.grid.cols >= LONG_ROW;
        if by_rows {
            values.extend((0..loaded.len()).map(|k| graph.input(taps.len() + k)));
        }
        let is_taxis = |m: &Movement| !matches!(m.motion, Motion::Fractions { .. });
        let stage = |reach, planes, values: &[Node]| Stage {
            reach,
            tape: Tape::new(graph, values),
            planes,
        };
        Stencil {
            halo: 1 + usize::from(movements.iter().any(is_taxis)),
            loaded,
            by_rows,
            taps,
            outside: self.outside,
            walls: self.walls,
            stages: (self.early.iter().zip([2, 1]))
                .filter(|(planes, _)| !planes.is_empty())
                .map(|(planes, reach)| {
                    let (planes, values): (_, Vec<Node>) = planes.iter().copied().unzip();
                    stage(reach, planes, &values)
                })
                .collect(),
            result: stage(0, targets, &values),
            states,
            sound: sound.map(|plane| (plane, Tape::new(graph, &watched))),
            limits,
        }
    }
}
