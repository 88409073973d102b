//! Curves of bifurcations in two parameters, and the parts of the plane between them.

mod follower;
mod locus;
mod patches;
mod special;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::seeds::Seed;
use super::slices::floors;
use super::{Diagram, Remark, Scan};
use crate::progress::Progress;
use crate::search::Probe;
use crate::{BifurcationKind, System, Watch};
use follower::Follower;
pub use patches::Span;
use patches::UNROUND;
pub use special::SpecialKind;

/// The first diagrams are made at these shares of the second range. Most curves reach an edge, and a range
/// that begins near 0 often holds much there.
const LEVELS: [f64; 6] = [0.0, 0.03, 0.23, 0.48, 0.73, 1.0];
/// Diagrams along the second parameter, at these shares of the first range, cut the curves that lie level.
const UPRIGHTS: [f64; 3] = [0.0021, UNROUND, 0.9983];
/// The most diagrams along either parameter.
const MOST_DIAGRAMS: usize = 100;
/// About so many diagrams make half of the work, for the progress that is reported.
const USUAL_DIAGRAMS: f64 = 12.0;
/// Curves are followed this many times further than a box that was chosen, since their parameters may still
/// change as a state runs off.
const FURTHER: f64 = 1e3;
/// A state below this share of the box is 0 but for rounding, and tells nothing of its usual size.
const ROUNDING: f64 = 1e-12;
/// The most work for following curves.
const SECONDS: f64 = 120.0;

/// A bifurcation at some values of both parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The first parameter and the second.
    pub parameters: [f64; 2],
    /// The state; of a cycle, the one whose first coordinate is largest.
    pub state: Vec<f64>,
    /// As [`Bifurcation::frequency`](crate::Bifurcation::frequency).
    pub frequency: Option<f64>,
    /// Whether no other disturbance grows, so that the solutions are stable on one side.
    pub borders_stability: bool,
}

/// The places at which one type of bifurcation occurs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BifurcationCurve {
    /// That type.
    pub kind: BifurcationKind,
    /// 1 for equilibria, else the period of a map's cycle.
    pub period: usize,
    /// In order along it.
    pub points: Vec<CurvePoint>,
}

/// A special point of a curve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SpecialPoint {
    /// Its type.
    pub kind: SpecialKind,
    /// The index of the curve: one of Hopf points for a Bautin point, else one of folds.
    pub curve: usize,
    /// Where it is.
    pub point: CurvePoint,
}

/// The bifurcations over a rectangle of two parameters.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Curves {
    /// The curves.
    pub curves: Vec<BifurcationCurve>,
    /// The special points of a flow's curves, by rising first parameter.
    pub special: Vec<SpecialPoint>,
    /// The plane between the curves.
    pub spans: Vec<Span>,
    /// Diagrams along the first parameter, each with its [`Span::level`]. Unless the work was cut short, one
    /// passes through every patch that is not too narrow.
    pub diagrams: Vec<(f64, Diagram)>,
    /// The places from or beyond which a curve could not be followed.
    pub lost: Vec<(BifurcationKind, [f64; 2])>,
    /// Whether the work reached a limit, so that curves may be missing.
    pub is_cut_short: bool,
}

impl System {
    /// Follows the bifurcations of [`System::diagram`] as the parameter of `second` changes too. The box and
    /// the longest cycle are those of `first`. It gives nothing if it is told to stop.
    ///
    /// ```
    /// use limiar_model::Model;
    /// use limiar_stability::{Scan, SpecialKind, System};
    ///
    /// let text = "parameters = { a = 0, b = 1 }\ninitial.x = -1\nrates.x = 'a + b*x - x^3'";
    /// let system = System::new(&Model::from_toml(text)?)?;
    /// let scans = [Scan::new(0, -1.0, 1.0), Scan::new(1, -1.0, 1.0)];
    /// let found = system.curves(&[0.0, 1.0], &scans[0], &scans[1], &|_| true).unwrap();
    /// assert_eq!(found.special[0].kind, SpecialKind::Cusp);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn curves(
        &self,
        parameters: &[f64],
        first: &Scan,
        second: &Scan,
        watch: Watch,
    ) -> Option<Curves> {
        if !first.has_width() || !second.has_width() || first.parameter == second.parameter {
            return Some(Curves::default());
        }
        let second = &Scan {
            region: first.region.clone(),
            max_period: first.max_period,
            ..*second
        };
        let done = AtomicUsize::new(0);
        let watch =
            |_: f64| watch(1.0 - USUAL_DIAGRAMS / (USUAL_DIAGRAMS + done.load(Relaxed) as f64));
        let diagrams =
            |along: &Scan, fixed: &Scan, values: &[f64]| -> Option<Vec<(f64, Diagram)>> {
                let diagram = |&value: &f64| {
                    let mut parameters = parameters.to_vec();
                    parameters[fixed.parameter] = value;
                    let diagram = self.diagram_watched(&parameters, along, &watch)?;
                    done.fetch_add(1, Relaxed);
                    Some((value, diagram))
                };
                values.par_iter().map(diagram).collect()
            };
        let mut across = diagrams(
            first,
            second,
            &LEVELS.map(|share| patches::level(second, share)),
        )?;
        let mut places = UPRIGHTS
            .map(|share| first.from + share * (first.to - first.from))
            .to_vec();
        let upright = diagrams(second, first, &places)?;

        let mut middle = parameters.to_vec();
        [first, second]
            .iter()
            .for_each(|scan| middle[scan.parameter] = scan.from + UNROUND * (scan.to - scan.from));
        let all = Vec::from_iter(across.iter().chain(&upright).map(|own| &own.1));
        let (floors, bounds) = self.extent(&all, first, &middle);
        let progress = Progress::new(&watch, SECONDS);
        let budget = progress.budget(SECONDS);
        let mut follower = Follower {
            system: self,
            parameters,
            scans: [first, second],
            floors: &floors,
            bounds,
            probe: Probe::new(self, &[middle]),
            budget: &budget,
            traces: Vec::new(),
            found: Curves::default(),
        };
        let sow = |follower: &mut Follower, diagrams: &[(f64, Diagram)], is_upright: bool| {
            for (value, diagram) in diagrams {
                follower.found.is_cut_short |= diagram.remarks.contains(&Remark::CutShort);
                for found in &diagram.bifurcations {
                    follower.sow(
                        found,
                        if is_upright {
                            [*value, found.parameter]
                        } else {
                            [found.parameter, *value]
                        },
                    );
                }
            }
        };
        sow(&mut follower, &across, false);
        sow(&mut follower, &upright, true);
        // The diagrams that tell what is stable between the curves may show further curves.
        loop {
            follower.found.spans = patches::spans(&follower.found.curves, first, second);
            let mut wanted = patches::witnesses(
                &follower.found.spans,
                &Vec::from_iter(across.iter().map(|own| own.0)),
            );
            wanted.truncate(MOST_DIAGRAMS - across.len());
            let mut standing = patches::uprights(&follower.found.spans, &places);
            standing.truncate(MOST_DIAGRAMS - places.len());
            if (wanted.is_empty() && standing.is_empty()) || follower.found.is_cut_short {
                break;
            }
            let more = diagrams(first, second, &wanted)?;
            sow(&mut follower, &more, false);
            sow(&mut follower, &diagrams(second, first, &standing)?, true);
            across.extend(more);
            places.extend(standing);
        }
        follower.found.diagrams = across;
        Some(follower.finish()).filter(|_| !progress.is_cancelled())
    }

    /// The small sizes of the states in some diagrams, and the box in which curves are followed.
    fn extent(
        &self,
        diagrams: &[&Diagram],
        scan: &Scan,
        parameters: &[f64],
    ) -> (Vec<f64>, Vec<(f64, f64)>) {
        let widest = |i: usize| {
            let ranges = diagrams.iter().map(|diagram| diagram.bounds[i]);
            ranges.fold((f64::MAX, f64::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)))
        };
        let mut bounds = Vec::from_iter((0..self.len()).map(widest));
        let clean = |(&x, (low, high)): (&f64, &(f64, f64))| {
            if x.abs() < ROUNDING * (high - low) {
                0.0
            } else {
                x
            }
        };
        let branches = diagrams.iter().flat_map(|diagram| &diagram.branches);
        let seeds = branches
            .flat_map(|branch| &branch.points)
            .map(|(parameter, orbit)| Seed {
                orbit: vec![orbit[0].iter().zip(&bounds).map(clean).collect()],
                parameter: *parameter,
                is_certain: false,
            });
        let floors = floors(&Vec::from_iter(seeds), &self.typical(parameters), &bounds);
        for (i, (low, high)) in bounds.iter_mut().enumerate() {
            let given = scan
                .region
                .range(i)
                .unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
            (*low, *high) = (
                given.0.max(low.min(FURTHER * *low)),
                given.1.min(high.max(FURTHER * *high)),
            );
        }
        (floors, bounds)
    }
}
