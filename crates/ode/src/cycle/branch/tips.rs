//! What the end of an arc is, and where to look for the cycles beyond it.

use limiar_stability::continuation::{Trace, parameter_scale};
use limiar_stability::{Bifurcation, BifurcationKind, Factors, Kind};

use super::arcs::Tip;
use super::follow::{GONE, Lineage, RESTING, SMALL, Stop, endless, length};
use super::starts::{Guess, Start};
use super::{Continuation, UPRIGHT};
use crate::cycle::mesh::Mesh;
use crate::cycle::orbit::Orbit;

/// The steps that an arc must have made for it to be worth going on where it was lost.
const HEADWAY: usize = 6;
/// How far beside a lost end, in units of the parameter, runs look for the cycle that takes over.
const BESIDE: f64 = 1e-3;

impl Orbit<'_> {
    /// Whether Newton's method leads from some node to a saddle just beside it.
    fn passes_saddle(&self, mesh: &Mesh) -> bool {
        let (system, sizes) = (&self.shooting.system, self.sizes(mesh));
        let saddle = |(node, sizes): (&Vec<f64>, &Vec<f64>)| {
            let mut state = node.clone();
            for _ in 0..4 {
                let factors = Factors::new(system.jacobian(&state, &self.parameters), sizes)?;
                let step = factors.solve(&self.rates(&state))?;
                state.iter_mut().zip(step).for_each(|(x, step)| *x -= step);
                let is_near = |i: usize| (state[i] - node[i]).abs() <= SMALL * mesh.peak(i);
                (0..state.len()).all(is_near).then_some(())?;
            }
            let kind = system.spectrum(&state, &self.parameters).kind();
            matches!(kind, Kind::Saddle | Kind::SaddleFocus).then_some(())
        };
        mesh.nodes
            .iter()
            .zip(&sizes)
            .any(|node| saddle(node).is_some())
    }
}

impl Continuation<'_> {
    /// The fold of equilibria that lies just `ahead` of a value, if a cycle creeps past it. The cycle
    /// ends there, as the equilibria appear on it.
    fn fold_on(&self, mesh: &Mesh, value: f64, ahead: f64) -> Option<f64> {
        let reach = BESIDE * parameter_scale(value, self.scan.from, self.scan.to);
        let is_on = |fold: &&Bifurcation| {
            let is_near = |node: &&Vec<f64>| {
                (0..node.len()).all(|i| {
                    (node[i] - fold.state[i]).abs()
                        <= RESTING * mesh.peak(i).max(SMALL * self.extents[i])
                })
            };
            fold.kind == BifurcationKind::Fold
                && (0.0..reach).contains(&((fold.parameter - value) * ahead.signum()))
                && mesh.nodes.iter().filter(is_near).count() > 1
        };
        Some(self.equilibria.bifurcations.iter().find(is_on)?.parameter)
    }

    /// How the arc that is about to be added ends on one side. Lists what may lie beyond.
    pub fn examine(
        &mut self,
        orbit: &mut Orbit,
        trace: &Trace,
        (side, stop): (usize, Stop),
        lineage: &mut Lineage,
    ) -> Tip {
        if matches!(stop, Stop::Known | Stop::Closed) {
            return Tip::Meets;
        }
        let end = side * (trace.samples.len() - 1);
        let (sample, inner) = (&trace.samples[end], &trace.samples[end.abs_diff(1)].point);
        let (point, value) = (&sample.point, sample.parameter());
        let [size, size_before] = [point, inner].map(|point| length(&orbit.shape(point)));
        let [split_before, split] =
            [inner, point].map(|p| orbit.split(p).map_or(f64::NAN, |gap| length(&gap)));
        let before = orbit.unpack(inner);
        let (mut mesh, last) = (orbit.unpack(point), point.len() - 1);
        let mut fading = orbit.rare(&mesh, GONE[1]);
        fading.retain(|&i| mesh.peak(i) < before.peak(i));
        let (shooting, parameters) = (self.shooting, &orbit.parameters);
        let guess = |mesh, lineage: &Lineage| Guess {
            value,
            mesh,
            lineage: lineage.clone(),
        };
        let scale = parameter_scale(value, self.scan.from, self.scan.to);
        let is_upright = sample.tangent[last].abs() < UPRIGHT * scale;
        let is_interrupted =
            matches!(stop, Stop::Squeezed | Stop::Waits) || (stop == Stop::Lost && !is_upright);
        let goes_on = is_interrupted && !orbit.nears_underflow(&mesh);
        let has_headway = trace.samples.len() > HEADWAY;

        let (growth, pace) = (mesh.period / lineage.period, sample.tangent[last] / scale);
        let is_endless = (pace / sample.tangent[last - 1]).abs() < endless(growth);
        if stop == Stop::Endless
            || is_upright
            || is_endless
            || (growth > 2.0 && !(goes_on && has_headway))
        {
            let fold = self.fold_on(&mesh, value, value - inner[last]);
            if stop == Stop::Endless || fold.is_some() || orbit.lingers(&mesh) {
                return Tip::Homoclinic(fold.unwrap_or(value));
            }
        }
        if split < SMALL.min(0.3 * size).min(split_before) {
            lineage.laps = lineage.laps.max(2);
            let mut parent = Lineage::new(lineage.floors.clone(), 0.5 * mesh.period);
            parent.laps = lineage.laps / 2;
            if let Some(lap) = shooting.respace(parameters, &mesh, 0.5) {
                self.starts.push_front(Start::Parent(guess(lap, &parent)));
            }
            return Tip::Junction(BifurcationKind::Flip);
        }
        if size < SMALL.min(size_before) && !orbit.lingers(&mesh) {
            return Tip::Junction(BifurcationKind::Hopf);
        }
        if !fading.is_empty() && (is_upright || stop == Stop::Degenerates) {
            for node in &mut mesh.nodes {
                fading.iter().for_each(|&i| node[i] = 0.0);
            }
            self.starts.push_front(Start::Parent(guess(mesh, lineage)));
            return Tip::Junction(BifurcationKind::BranchPoint);
        }
        if has_headway {
            let tip = (self.arcs.len(), side);
            let heading = [sample.tangent[last - 1], sample.tangent[last]];
            let mended = goes_on.then(|| shooting.mend(parameters, &mesh)).flatten();
            match mended.map(|mesh| Start::Resume(guess(mesh, lineage), heading, tip)) {
                Some(start) if stop != Stop::Waits => self.starts.push_front(start),
                start => self.starts.extend(start),
            }
            let beside = [-BESIDE, BESIDE].map(|by| value + by * scale).into_iter();
            let inside = beside.filter(|value| (self.scan.from..self.scan.to).contains(value));
            (self.starts)
                .extend(inside.map(|value| Start::Run(value, mesh.nodes[0].clone(), Some(tip))));
        }
        // A saddle that attracts slowly and repels fast stops the parameter before the cycle lingers.
        if (is_upright || growth > 2.0) && orbit.passes_saddle(&mesh) {
            self.saddles.push(value);
        }
        if is_upright { Tip::Upright } else { Tip::Lost }
    }
}
