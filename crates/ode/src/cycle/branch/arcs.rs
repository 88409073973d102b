//! The arcs that have been followed, and the branches that they make.
//!
//! The nodes of one cycle can lie anywhere along it. So cycles are compared by what does not depend
//! on that: the parameter, the period and the extremes.

use limiar_stability::continuation::parameter_scale;
use limiar_stability::{BifurcationKind, Scan};

use super::{CycleBranch, CycleDiagram, CyclePoint, CycleRemark};

/// A cycle is on an arc if it is within this share of a chord of it. Steps turn too little for the
/// arc to leave the chord further. `BLUR` is the error of a cycle itself.
const ON_CHORD: f64 = 0.15;
const BLUR: f64 = 1e-5;
/// The cosine above which a step runs along an arc, and not across it as at a pitchfork.
const PARALLEL: f64 = 0.7;
/// An arc that ends at a junction matches it to this relative distance. Flips come closer together
/// than Hopf points, and the arc may have ended at one that is not known.
const SAME_JUNCTION: f64 = 0.1;
const SAME_FLIP: f64 = 0.02;
/// The two ends of a canard explosion have the same parameter to this share of its scale.
const SAME_EXPLOSION: f64 = 2e-5;

/// How an arc ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tip {
    /// At an end of the range, or at its own other end.
    Edge,
    /// Just short of a bifurcation of this kind on another branch.
    Junction(BifurcationKind),
    /// The period grows without bound as the parameter nears this value.
    Homoclinic(f64),
    /// Just short of another tip.
    Meets,
    /// At another tip.
    Joined(TipId),
    /// The cycle changes while the parameter stands still.
    Upright,
    Lost,
}

/// An arc and one of its sides.
pub(super) type TipId = (usize, usize);

/// A part of a branch that was followed in one go.
pub(super) struct Arc {
    pub pieces: Vec<CycleBranch>,
    pub tips: [Tip; 2],
}

impl Arc {
    fn piece(&mut self, side: usize) -> &mut CycleBranch {
        let last = self.pieces.len() - 1;
        &mut self.pieces[side * last]
    }

    fn end(&self, side: usize) -> &CyclePoint {
        let points = &self.pieces[side * (self.pieces.len() - 1)].points;
        &points[side * (points.len() - 1)]
    }

    fn end_mut(&mut self, side: usize) -> &mut CyclePoint {
        let points = &mut self.piece(side).points;
        let last = points.len() - 1;
        &mut points[side * last]
    }

    fn extend(&mut self, side: usize, cycle: CyclePoint) {
        let points = &mut self.piece(side).points;
        points.insert(side * points.len(), cycle);
    }

    fn chords(&self) -> impl Iterator<Item = &[CyclePoint]> {
        self.pieces.iter().flat_map(|piece| piece.points.windows(2))
    }
}

pub(super) struct Arcs {
    range: (f64, f64),
    /// The size of each state in the box.
    extents: Vec<f64>,
    arcs: Vec<Arc>,
    /// The Hopf points, flips and branch points, as cycles of the branch that leaves each.
    junctions: Vec<CyclePoint>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn place(cycle: &CyclePoint) -> [f64; 2] {
    [cycle.parameter, cycle.period]
}

impl Arcs {
    pub fn new(scan: &Scan, extents: &[f64]) -> Self {
        Self {
            range: (scan.from, scan.to),
            extents: extents.to_vec(),
            arcs: Vec::new(),
            junctions: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.arcs.len()
    }

    pub fn pieces(&self) -> impl Iterator<Item = &CycleBranch> {
        self.arcs.iter().flat_map(|arc| &arc.pieces)
    }

    fn tips(&self) -> impl Iterator<Item = (TipId, Tip)> + use<'_> {
        let sides = (0..self.len()).flat_map(|arc| [(arc, 0), (arc, 1)]);
        sides.map(|(arc, side)| ((arc, side), self.arcs[arc].tips[side]))
    }

    fn end(&self, (arc, side): TipId) -> &CyclePoint {
        self.arcs[arc].end(side)
    }

    pub fn is_loose(&self, (arc, side): TipId) -> bool {
        matches!(self.arcs[arc].tips[side], Tip::Upright | Tip::Lost)
    }

    /// Whether this is the last cycle of an arc.
    pub fn ends_at(&self, cycle: &CyclePoint) -> bool {
        self.tips()
            .any(|(id, _)| self.distance(self.end(id), cycle) < BLUR)
    }

    fn scale(&self, value: f64) -> f64 {
        parameter_scale(value, self.range.0, self.range.1)
    }

    /// The relative differences of two cycles from a third. A state is measured by its own size, so
    /// that a rare species is far from an absent one.
    fn offsets(&self, others: [&CyclePoint; 2], from: &CyclePoint) -> [Vec<f64>; 2] {
        let size = |i: usize| {
            let sizes = [others[0], others[1], from].map(|c| c.max[i].max(-c.min[i]));
            sizes.into_iter().fold(1e-9 * self.extents[i], f64::max)
        };
        others.map(|cycle| {
            let extremes = (0..self.extents.len()).flat_map(|i| {
                [cycle.min[i] - from.min[i], cycle.max[i] - from.max[i]].map(|gap| gap / size(i))
            });
            let parameter = (cycle.parameter - from.parameter) / self.scale(from.parameter);
            let period = libm::log(cycle.period / from.period);
            extremes.chain([parameter, period]).collect()
        })
    }

    fn distance(&self, a: &CyclePoint, b: &CyclePoint) -> f64 {
        let [gap, _] = self.offsets([a, b], b);
        dot(&gap, &gap).sqrt()
    }

    /// If a cycle is near the chord from `a` to `b`: how near, and at what share of the chord.
    fn beside(&self, a: &CyclePoint, b: &CyclePoint, cycle: &CyclePoint) -> Option<(f64, f64)> {
        let [chord, offset] = self.offsets([b, cycle], a);
        let square = dot(&chord, &chord);
        let share = dot(&offset, &chord) / square;
        let gaps = offset
            .iter()
            .zip(&chord)
            .map(|(x, c)| x - share.clamp(0.0, 1.0) * c);
        let gap = gaps.map(|gap| gap * gap).sum::<f64>().sqrt();
        (gap < ON_CHORD * square.sqrt() + BLUR).then_some((gap, share))
    }

    /// Whether a step may pass a cycle, going by the parameter and the period of each.
    pub fn may_pass(&self, a: [f64; 2], b: [f64; 2], cycle: [f64; 2]) -> bool {
        let sizes = [self.scale(cycle[0]), cycle[1]];
        (0..2).all(|k| {
            let margin = (a[k] - b[k]).abs() + 1e-3 * sizes[k];
            (a[k].min(b[k]) - margin..=a[k].max(b[k]) + margin).contains(&cycle[k])
        })
    }

    /// Whether a step passes a cycle.
    pub fn passes(&self, a: &CyclePoint, b: &CyclePoint, cycle: &CyclePoint) -> bool {
        (self.beside(a, b, cycle)).is_some_and(|(_, share)| (0.0..=1.0).contains(&share))
    }

    /// Whether a cycle with this parameter and period may be on an arc.
    pub fn may_hold(&self, cycle: [f64; 2]) -> bool {
        let mut chords = self.arcs.iter().flat_map(Arc::chords);
        chords.any(|ends| self.may_pass(place(&ends[0]), place(&ends[1]), cycle))
    }

    /// Whether a cycle is on an arc, and so is the step to it if it comes from another.
    pub fn holds(&self, cycle: &CyclePoint, from: Option<&CyclePoint>) -> bool {
        self.arcs.iter().any(|arc| {
            let chords = Vec::from_iter(arc.chords());
            let near = chords.iter().enumerate().filter_map(|(k, ends)| {
                let may_pass = self.may_pass(place(&ends[0]), place(&ends[1]), place(cycle));
                Some((
                    k,
                    may_pass.then(|| self.beside(&ends[0], &ends[1], cycle))??,
                ))
            });
            let Some((k, (_, share))) = near.min_by(|a, b| a.1.0.total_cmp(&b.1.0)) else {
                return false;
            };
            let runs_along = |from: &CyclePoint| {
                let [step, chord] = [[from, cycle], [&chords[k][0], &chords[k][1]]]
                    .map(|ends| self.offsets(ends, ends[0])[1].clone());
                dot(&step, &chord).powi(2)
                    > PARALLEL * PARALLEL * dot(&step, &step) * dot(&chord, &chord)
            };
            let is_beyond = (k == 0 && share < 0.0) || (k + 1 == chords.len() && share > 1.0);
            !is_beyond && from.is_none_or(runs_along)
        })
    }

    /// Notes a bifurcation at which a branch of cycles begins. Returns its number.
    pub fn add_junction(&mut self, mut cycle: CyclePoint) -> usize {
        if cycle.bifurcation == Some(BifurcationKind::Flip) {
            cycle.period *= 2.0;
        }
        self.junctions.push(cycle);
        self.junctions.len() - 1
    }

    /// The junction that a tip has reached.
    fn junction(&self, (id, tip): (TipId, Tip)) -> Option<usize> {
        let end = self.end(id);
        let gap = |&k: &usize| {
            let junction = &self.junctions[k];
            let offset = |i: usize| {
                let sum = junction.min[i] + junction.max[i] - end.min[i] - end.max[i];
                0.5 * sum.abs() / self.extents[i].max(end.max[i].max(-end.min[i]))
            };
            (0..self.extents.len()).map(offset).fold(0.0, f64::max)
                + (end.period / junction.period - 1.0).abs()
                + (junction.parameter - end.parameter).abs() / self.scale(end.parameter)
        };
        let is_flip = tip == Tip::Junction(BifurcationKind::Flip);
        let reach = if is_flip { SAME_FLIP } else { SAME_JUNCTION };
        let fits = |k: &usize| self.junctions[*k].bifurcation.map(Tip::Junction) == Some(tip);
        let near = (0..self.junctions.len()).filter(|k| fits(k) && gap(k) < reach);
        near.min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }

    pub fn has_reached(&self, junction: usize) -> bool {
        self.tips().any(|tip| self.junction(tip) == Some(junction))
    }

    /// Adds an arc, and joins its tips to those that they have come to.
    pub fn add(&mut self, arc: Arc) {
        self.arcs.push(arc);
        let new = self.len() - 1;
        // One that meets a tip knows its partner, and an upright one only looks for some.
        let first = usize::from(self.arcs[new].tips[1] == Tip::Meets);
        for own in [(new, first), (new, 1 - first)] {
            let (tip, end) = (self.arcs[new].tips[own.1], self.end(own));
            let fits = |&(id, other): &(TipId, Tip)| match (tip, other) {
                (_, Tip::Joined(_) | Tip::Edge) => false,
                (Tip::Meets, _) => {
                    id != own
                        && (id.0 != new || other == Tip::Meets)
                        && self.may_meet(end, self.end(id))
                }
                (Tip::Upright, Tip::Upright) => {
                    let gap = (self.end(id).parameter - end.parameter).abs();
                    id.0 != new && gap < SAME_EXPLOSION * self.scale(end.parameter)
                }
                _ => false,
            };
            let gap = |id: TipId| self.distance(self.end(id), end);
            let partners = self.tips().filter(fits).map(|other| other.0);
            if let Some(other) = partners.min_by(|&a, &b| gap(a).total_cmp(&gap(b))) {
                let is_upright = self.arcs[other.0].tips[other.1] == Tip::Upright;
                self.join(own, other, is_upright);
            }
        }
    }

    fn may_meet(&self, a: &CyclePoint, b: &CyclePoint) -> bool {
        let parameter = (a.parameter - b.parameter).abs() / self.scale(a.parameter);
        parameter + (a.period / b.period - 1.0).abs() < SAME_JUNCTION
    }

    /// Lengthens one arc to the other's end. If stability differs across an explosion, the branch
    /// turns within it, and the stable arc's end stands for the fold.
    fn join(&mut self, mut own: TipId, mut other: TipId, is_explosion: bool) {
        let [is_stable, other_is_stable] =
            [own, other].map(|(arc, side)| self.arcs[arc].piece(side).is_stable);
        if is_explosion && is_stable != other_is_stable {
            if is_stable {
                (own, other) = (other, own);
            }
            self.arcs[other.0].end_mut(other.1).bifurcation = Some(BifurcationKind::Fold);
        }
        let end = self.end(other).clone();
        self.arcs[own.0].extend(own.1, end);
        self.arcs[own.0].tips[own.1] = Tip::Joined(other);
        self.arcs[other.0].tips[other.1] = Tip::Joined(own);
    }

    /// The branches, each from its end with the lower parameter, and why they end.
    pub fn into_diagram(mut self) -> CycleDiagram {
        let mut found = CycleDiagram::default();
        for (id, tip) in Vec::from_iter(self.tips()) {
            let value = self.end(id).parameter;
            if let Some(junction) = self.junction((id, tip)) {
                self.arcs[id.0].extend(id.1, self.junctions[junction].clone());
                continue;
            }
            found.remarks.extend(match tip {
                Tip::Homoclinic(limit) => {
                    self.arcs[id.0].end_mut(id.1).parameter = limit;
                    Some(CycleRemark::Homoclinic(limit))
                }
                Tip::Upright => Some(CycleRemark::Explosion(value)),
                Tip::Lost | Tip::Meets => Some(CycleRemark::Lost(value)),
                // A junction may lie just outside the range or the box.
                Tip::Edge | Tip::Junction(_) | Tip::Joined(_) => None,
            });
        }
        for first in 0..self.len() {
            let mut pieces = self.take_branch(first);
            let ends = pieces.first().zip(pieces.last());
            if ends.is_some_and(|(a, b)| {
                a.points[0].parameter > b.points[b.points.len() - 1].parameter
            }) {
                reverse(&mut pieces);
            }
            let curve = found.branches.last().map_or(0, |last| last.curve + 1);
            found.branches.extend(
                pieces
                    .into_iter()
                    .map(|piece| CycleBranch { curve, ..piece }),
            );
        }
        found
    }

    /// Takes the pieces of an arc and of all that are joined to it, in order.
    fn take_branch(&mut self, first: usize) -> Vec<CycleBranch> {
        let mut pieces = std::mem::take(&mut self.arcs[first].pieces);
        for side in [1, 0] {
            let mut tip = self.arcs[first].tips[side];
            while let Tip::Joined((arc, entry)) = tip
                && !self.arcs[arc].pieces.is_empty()
            {
                let mut more = std::mem::take(&mut self.arcs[arc].pieces);
                if entry == 1 {
                    reverse(&mut more);
                }
                for piece in more {
                    let goes_on = |last: &&mut CycleBranch| {
                        last.is_stable == piece.is_stable && piece.points[0].bifurcation.is_none()
                    };
                    match pieces.last_mut().filter(goes_on) {
                        Some(last) => last.points.extend(piece.points.into_iter().skip(1)),
                        None => pieces.push(piece),
                    }
                }
                tip = self.arcs[arc].tips[1 - entry];
            }
            reverse(&mut pieces);
        }
        pieces
    }
}

fn reverse(pieces: &mut [CycleBranch]) {
    pieces.reverse();
    pieces.iter_mut().for_each(|piece| piece.points.reverse());
}
