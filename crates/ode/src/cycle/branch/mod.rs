//! The branches of cycles in a bifurcation diagram.
//!
//! [`starts`] and [`runs`] find a first cycle, and [`follow`] makes an arc of the branch through it.
//! [`pieces`] cuts that at its bifurcations, and [`tips`] tells what its ends are. [`arcs`] keeps the
//! arcs, so that no cycle is followed twice, and joins them into branches.

mod arcs;
mod follow;
mod pieces;
mod runs;
mod starts;
mod tips;

use std::collections::VecDeque;

use limiar_stability::{BifurcationKind, Diagram, Scan};

use super::Shooting;
use super::work::Work;
use arcs::Arcs;
use starts::Start;

/// The most arcs and steps in a diagram. A smooth branch takes a hundredth of those steps, so that
/// only a hopeless search ends here, after some tens of seconds.
const MAX_ARCS: usize = 64;
const MAX_STEPS: u64 = 20_000_000;
/// After so many steps an arc waits until the others have had their turn.
const ARC_STEPS: u64 = 2_000_000;
/// The accuracy of a cycle on a branch, well above that of the integration.
const TOLERANCE: f64 = 1e-7;
/// The parameter's change for each unit of length along a branch that stands upright.
const UPRIGHT: f64 = 1e-4;
/// The integrations in a diagram with one ordinary branch.
const USUAL: f64 = 150.0;

/// One cycle of a branch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CyclePoint {
    /// The value of the parameter.
    pub parameter: f64,
    /// Its period.
    pub period: f64,
    /// Each state's least value.
    pub min: Vec<f64>,
    /// Each state's greatest value.
    pub max: Vec<f64>,
    /// The bifurcation that it is, if any.
    pub bifurcation: Option<BifurcationKind>,
}

/// A piece of a branch of cycles, from one bifurcation or end to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CycleBranch {
    /// The pieces of one curve share this number.
    pub curve: usize,
    /// Whether its cycles are stable.
    pub is_stable: bool,
    /// In order along it.
    pub points: Vec<CyclePoint>,
}

/// Why a branch of cycles ends inside the range, mostly with the parameter's value there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum CycleRemark {
    /// The period grows without bound, as the cycle closes in on one or more equilibria.
    Homoclinic(f64),
    /// It could not be followed further.
    Lost(f64),
    /// No cycle could be found beside this Hopf point.
    NotStarted(f64),
    /// The cycle changes while the parameter stands still, as in a canard explosion, and the
    /// cycles beyond that were not found.
    Explosion(f64),
    /// The search reached the bound on its work, so cycles may be missing.
    CutShort,
}

/// The cycles over a range of one parameter.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CycleDiagram {
    /// The pieces of the branches.
    pub branches: Vec<CycleBranch>,
    /// Where branches end.
    pub remarks: Vec<CycleRemark>,
}

/// The search for the cycles of one diagram.
struct Continuation<'a> {
    shooting: &'a Shooting,
    work: &'a Work<'a>,
    parameters: &'a [f64],
    scan: &'a Scan,
    equilibria: &'a Diagram,
    /// The size of each state in the box.
    extents: Vec<f64>,
    /// Where branches may yet begin.
    starts: VecDeque<Start<'a>>,
    /// The values at which a run has looked for a cycle.
    tried: Vec<f64>,
    /// The values at which an arc was left beside a saddle.
    saddles: Vec<f64>,
    arcs: Arcs,
    remarks: Vec<CycleRemark>,
}

impl Shooting {
    /// Follows the cycles from each Hopf point of a diagram, and those that branch off a stable
    /// cycle as its period doubles (up to `scan.max_period` laps) or a species invades it. It also
    /// follows the cycles that runs lead to: at the ends of the range, and where nothing else is stable.
    pub fn diagram(&self, parameters: &[f64], scan: &Scan, equilibria: &Diagram) -> CycleDiagram {
        let found = self.diagram_watched(parameters, scan, equilibria, &|_| true);
        found.unwrap_or_default()
    }

    /// [`Shooting::diagram`], which often tells `watcher` roughly what share is done. It gives
    /// nothing if that returns false.
    pub fn diagram_watched(
        &self,
        parameters: &[f64],
        scan: &Scan,
        equilibria: &Diagram,
        watcher: &dyn Fn(f64) -> bool,
    ) -> Option<CycleDiagram> {
        // The diagram of an empty range has no box, and one state cannot oscillate.
        if equilibria.bounds.len() < 2 {
            return Some(CycleDiagram::default());
        }
        let extent = |(low, high): &(f64, f64)| match low.abs().max(high.abs()) {
            size if size > 0.0 => size,
            _ => 1.0,
        };
        let extents = Vec::from_iter(equilibria.bounds.iter().map(extent));
        let work = Work::new(watcher, USUAL);
        let mut search = Continuation {
            shooting: self,
            work: &work,
            parameters,
            scan,
            equilibria,
            arcs: Arcs::new(scan, &extents),
            extents,
            starts: VecDeque::new(),
            tried: Vec::new(),
            saddles: Vec::new(),
            remarks: Vec::new(),
        };
        search.list_hopf_points();
        while let Some(start) = search.starts.pop_front().or_else(|| search.next_run()) {
            if work.is_cancelled() {
                break;
            }
            if search.is_done(&start) {
                continue;
            }
            if work.steps() > MAX_STEPS || search.arcs.len() >= MAX_ARCS {
                search.remarks.push(CycleRemark::CutShort);
                break;
            }
            work.allow(ARC_STEPS);
            search.begin(start);
        }
        let mut found = search.arcs.into_diagram();
        for remark in &mut found.remarks {
            if let CycleRemark::Explosion(value) | CycleRemark::Lost(value) = *remark
                && search.saddles.contains(&value)
            {
                *remark = CycleRemark::Homoclinic(value);
            }
        }
        found.remarks.extend(search.remarks);
        found.remarks.dedup();
        (!work.is_cancelled()).then_some(found)
    }
}
